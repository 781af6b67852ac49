"""Many integrals at once, each with a mesh of its own."""

import math
import numbers
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .. import _native
from .._arguments import Number, as_array, is_quad, real, reals, refuse_unlike_ends
from .._precision import Array, Precision, PrecisionName, precision_named
from .._sampling.calling import Integrand
from .._sampling.function import Function
from .._sampling.refusals import checked_function
from .exchange import exchange
from .integrator import ManyIntegrals, Trouble
from .options import Options, refusal
from .result import Integral, reported
from .wording import element_named, warning_for, warning_for_many

_PLAIN = float, int, np.float64, np.ndarray


def integrate_each(
    f: Callable[..., Any],
    a: Any,
    b: Any,
    args: Any = (),
    *,
    points: Iterable[Number] | None = None,
    bandlimit: Number | None = None,
    eps: Number | None = None,
    epsabs: Number | None = None,
    epsrel: Number | None = None,
    max_nodes: Number | None = None,
    thorough: bool = True,
    vectorized: bool | None = None,
    progress: bool | None = None,
    precision: PrecisionName = "double",
    **refused: Any,
) -> Integral:
    """Return an integral for each element of the limits and the arguments, which are broadcast.

    Each has its own nodes, error and verdict, as from `integrate`, but one call of f serves all
    that are waiting. One that diverges does not spoil the others.

    Parameters
    ----------
    f : callable
        Real or complex. It is called as ``f(x, *args)`` with a flat array of nodes, and must work
        element by element. A function of one number will do, but is slower.
    a, b : array_like of real
        Any may be infinite.
    args : tuple, optional
        Each array or list of numbers is broadcast, and f gets the entry that goes with each node.
        Anything else, such as a tuple, is passed as it is.
    points : sequence of real, optional
        As for `integrate`. They are shared by all the integrals.
    bandlimit, eps, epsabs, epsrel, max_nodes, thorough : optional
        As for `integrate`. They hold for each integral.
    vectorized, progress, precision : optional
        As for `integrate`.
    **refused
        The other keywords of `scipy.integrate.quad` raise an error that says what to write.

    Returns
    -------
    Integral
        Its `value`, `error` and `converged` have the broadcast shape.

    Raises
    ------
    ValueError, TypeError
        For a bad argument, or an f that does not work element by element.

    Warns
    -----
    AccuracyWarning
        Once, with the number of integrals that are in doubt, and the cause for the first.

    Examples
    --------
    >>> result = pyprolate.integrate_each(lambda x, p: x**p * np.exp(-x), 0, np.inf, ([1, 3, 5],))
    >>> print(result.value.round(9), result.converged.all())
    [  1.   6. 120.] True
    """
    kind = precision_named(precision)
    if refused:
        raise refusal("integrate_each", next(iter(refused)))
    if type(a) not in _PLAIN or type(b) not in _PLAIN:
        refuse_unlike_ends(a, b, "the intervals")
    arrays = {"a": _limits(a, "a", kind), "b": _limits(b, "b", kind)}
    extra, gathered = list(args) if isinstance(args, tuple) else [args], []
    for position, argument in enumerate(extra):
        if _is_array(argument):
            name = f"args[{position}]"
            arrays[name] = extra[position] = as_array(argument, name)
            gathered.append(position)
    shape = _common_shape(arrays)
    if 0 in shape:  # as when an outer integral checks its f, so this is worth being quick
        empty = kind.empty(shape), kind.empty(shape), np.empty(shape, bool)
        return reported(Integrand(checked_function(f)), *empty, "")
    lower, upper = _flat(arrays["a"], shape), _flat(arrays["b"], shape)
    for position in gathered:
        extra[position] = _flat(extra[position], shape)
    options = Options(points, bandlimit, eps, epsabs, epsrel, max_nodes, thorough)
    function = Function(checked_function(f), tuple(extra), gathered)
    with ManyIntegrals(kind, lower, upper, options) as search:
        is_unbounded = _has_infinity("a", arrays["a"]) | _has_infinity("b", arrays["b"])
        sampled = Integrand(
            function, vectorized, frugal=not thorough, elementwise=True, is_unbounded=is_unbounded
        )
        values, errors, codes, places = search.results(exchange(search, sampled, progress))
    converged, warning = np.logical_not(codes), ""
    if np.count_nonzero(codes):
        for k in np.flatnonzero(codes == _native.TROUBLE_NOT_FINITE).tolist():
            try:
                sampled.raise_failure_at(places[k], k)
            except Exception as error:
                error.add_note(f"That was in {element_named(k, shape)}.")
                raise
        k = int(converged.argmin())
        trouble = Trouble(codes[k], places[k], errors[k])
        first = warning_for(trouble, (lower[k], upper[k]), options.has_tolerance, kind)
        warning = warning_for_many(converged.reshape(shape), first)
    if not shape:
        return reported(sampled, values[0], errors[0], converged[0], warning)
    if len(shape) > 1:
        values, errors, converged = (each.reshape(shape) for each in (values, errors, converged))
    return reported(sampled, values, errors, converged, warning)


def _limits(given: Any, name: str, precision: Precision) -> Array:
    if isinstance(given, float | int):
        return np.array(real(given, name, precision), precision.dtype)
    return reals(given, name, precision)


def _is_array(argument: Any) -> bool:
    if isinstance(argument, np.ndarray | float):
        return getattr(argument, "ndim", 0) > 0
    if isinstance(argument, list | range):
        return all(map(_holds_numbers, argument))
    return hasattr(argument, "__array__") and not callable(argument) and np.ndim(argument) > 0


def _holds_numbers(entry: Any) -> bool:
    if isinstance(entry, list | tuple):
        return all(map(_holds_numbers, entry))
    dtype = getattr(entry, "dtype", None)
    if isinstance(dtype, np.dtype):
        return dtype.kind in "biufc" or is_quad(dtype)
    return isinstance(entry, numbers.Number)


def _common_shape(arrays: dict[str, Array]) -> tuple[int, ...]:
    shape: tuple[int, ...] = ()
    for name, array in arrays.items():
        if array.ndim and array.shape != shape:
            try:
                shape = np.broadcast_shapes(shape, array.shape) if shape else array.shape
            except ValueError:
                shapes = ", ".join(f"{k} {each.shape}" for k, each in arrays.items() if each.ndim)
                raise ValueError(
                    f"{name} must broadcast with the limits and the arguments before it; got the "
                    f"shapes {shapes}. To give f a whole array, put it in a tuple or a closure"
                ) from None
    return shape


def _flat(array: Array, shape: tuple[int, ...]) -> Array:
    if array.shape != shape:
        array, given = np.empty(shape, array.dtype), array
        array[...] = given
    return array.ravel()


def _has_infinity(name: str, limits: Array) -> bool:
    """Return whether any of the limits is infinite, and refuse a NaN."""
    finite = np.count_nonzero(np.isfinite(limits)) if limits.ndim else math.isfinite(limits)
    if finite == limits.size:
        return False
    if (is_nan := np.isnan(limits)).any():
        index = str(np.argwhere(is_nan)[0].tolist()) if limits.ndim else ""
        raise ValueError(f"{name} must be a number or an infinity; got {name}{index}=nan")
    return True
