"""A function's values at nodes, real, complex or array-valued, as rows of reals for Fortran."""

import math
import operator
from typing import Any

import numpy as np

from .._arguments import as_array, reals
from .._errors import shown
from .._precision import Array, Precision
from .calling import Integrand, checked_vectorized
from .refusals import NO_RETURN, checked_function, refuse_compiled


class Samples:
    """Values with the nodes' axis moved last. Complex ones are a real and an imaginary half."""

    def __init__(self, values: Any, n: int, axis: Any, name: str, precision: Precision) -> None:
        if callable(values):
            raise TypeError(f"{name} must be an array, such as f(rule.nodes), and not a function")
        array = _halves(values, name, precision)
        self.is_complex = len(array) == 2
        given, axis = array.shape[1:], _axis(axis)
        if not -len(given) <= axis < len(given) or given[axis] != n:
            raise ValueError(
                f"{name} must have one value for each of the {n} nodes along axis {axis}; "
                f"got shape {given}"
            )
        self._place = axis % len(given) + 1  # of the nodes' axis, after that of the halves
        if axis != -1:
            array = np.moveaxis(array, self._place, -1)
        self.rows = np.ascontiguousarray(array)
        self.shape = self.rows.shape[:-1]
        self.series = math.prod(self.shape)

    @classmethod
    def of(
        cls, f: Any, nodes: Array, axis: Any, vectorized: Any, precision: Precision
    ) -> "Samples":
        """Return the samples of a function at a rule's nodes, or take them as given."""
        if callable(f):
            return cls.by(integrand_of(f, axis, vectorized), nodes, axis, precision)
        checked_vectorized(vectorized)
        refuse_compiled(f)
        return cls(f, nodes.shape[-1], axis, "f", precision)

    @classmethod
    def by(cls, integrand: Integrand, nodes: Array, axis: int, precision: Precision) -> "Samples":
        """Return the samples of an integrand, for results that have the nodes' place at `axis`."""
        values = integrand(nodes)
        if axis != -1 and -values.ndim <= axis < values.ndim:
            values = np.moveaxis(values, -1, axis)
        return cls(values, nodes.shape[-1], axis, "f", precision)

    def in_place_of_nodes(self, result: Array) -> Array:
        """Return an array of shape ``shape + more``, with `more` moved to where the nodes were."""
        order = list(range(len(self.shape)))
        order[self._place : self._place] = range(len(self.shape), result.ndim)
        return result.transpose(order)


def integrand_of(f: Any, axis: Any, vectorized: Any) -> Integrand:
    """Return a function as a rule or a plan samples it."""
    return Integrand(checked_function(f), vectorized, own_nodes=True, axis=_axis(axis))


def _axis(axis: Any) -> int:
    try:
        return operator.index(axis)
    except TypeError:
        raise TypeError(f"axis must be an integer; got axis={shown(axis)}") from None


def _halves(values: Any, name: str, precision: Precision) -> Array:
    array = as_array(values, name)
    if array.dtype.kind == "b":  # an indicator function
        array = array * 1
    if array.dtype.kind == "c":
        return np.stack([reals(part, name, precision) for part in (array.real, array.imag)])
    if array.dtype.kind == "O":
        if name == "f" and any(entry is None for entry in array.flat):
            raise TypeError(NO_RETURN)
        pairs = [real_and_imaginary(entry) for entry in array.flat]
        if any(imaginary != 0 for _, imaginary in pairs):
            return reals(list(zip(*pairs, strict=True)), name, precision).reshape(2, *array.shape)
        return reals([real for real, _ in pairs], name, precision).reshape(1, *array.shape)
    return reals(values if array.dtype.kind == "U" else array, name, precision)[np.newaxis]


def real_and_imaginary(number: Any) -> tuple[Any, Any]:
    """Return the two parts of a number from any library."""
    if hasattr(number, "as_real_imag") and number.is_number:  # SymPy
        real, imaginary = number.as_real_imag()
        return real, imaginary
    if isinstance(number, complex | np.complexfloating) or hasattr(number, "_mpc_"):
        return number.real, number.imag
    return number, 0


def joined(halves: Array) -> Any:
    """Return a result laid out like `Samples.rows` as the caller expects it."""
    if len(halves) == 1:
        return halves[0]
    result = np.empty(halves.shape[1:], np.complex128)
    result.real, result.imag = halves.astype(np.float64)
    return result[()]
