"""A function's values at nodes, real, complex or array-valued, as rows of reals for Fortran."""

import math
import operator
from typing import Any

import numpy as np

from ._arguments import reals
from ._errors import shown
from ._precision import Array, Precision


class Samples:
    """Values with the nodes' axis moved last. Complex ones are a real and an imaginary half."""

    def __init__(self, values: Any, n: int, axis: Any, name: str, precision: Precision) -> None:
        self.is_complex = np.iscomplexobj(values)
        if getattr(values, "dtype", None) == np.bool_:  # an indicator function
            values = values * 1
        if self.is_complex:
            array = np.stack([reals(part(values), name, precision) for part in (np.real, np.imag)])
        else:
            array = reals(values, name, precision)[np.newaxis]
        given = array.shape[1:]
        try:
            position = range(len(given))[operator.index(axis)]
        except TypeError:
            raise TypeError(f"axis must be an integer; got axis={shown(axis)}") from None
        except IndexError:
            position = None
        if position is None or given[position] != n:
            raise ValueError(
                f"{name} must have one value for each of the {n} nodes along axis {axis}; "
                f"got shape {given}"
            )
        self.rows = np.ascontiguousarray(np.moveaxis(array, position + 1, -1))
        self.shape = self.rows.shape[:-1]
        self.series = math.prod(self.shape)

    @classmethod
    def of(cls, f: Any, nodes: Array, axis: Any, precision: Precision) -> "Samples":
        """Return the samples of a callable, which may be constant, or take them as given."""
        if callable(f):
            f = f(nodes)
            if np.ndim(f) == 0:
                f = np.broadcast_to(f, nodes.shape)
        return cls(f, len(nodes), axis, "f", precision)


def joined(halves: Array) -> Any:
    """Return a result laid out like `Samples.rows` as the caller expects it."""
    if len(halves) == 1:
        return halves[0]
    result = np.empty(halves.shape[1:], np.complex128)
    result.real, result.imag = halves.astype(np.float64)
    return result[()]
