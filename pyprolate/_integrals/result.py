"""What an integral returns."""

from typing import Any, NamedTuple

import numpy as np

from .._arguments import is_quad
from .._errors import warn
from .._frozen import packed, unpacked
from .._precision import precision_named, quad_dtype
from .._sampling.calling import Integrand


class _Pair(NamedTuple):
    value: Any
    error: Any


class Integral(_Pair):
    """The result of an integral: a named tuple of two, with a report beside it.

    For many integrals at once, `value`, `error` and `converged` are arrays. The report is None in
    a result that a release without it has pickled.

    Attributes
    ----------
    value : scalar or numpy.ndarray
        The integral.
    error : scalar or numpy.ndarray
        An estimate of its absolute error, rounding included.
    converged : bool or numpy.ndarray
        Whether there was nothing to warn of.
    evaluations : int
        At how many nodes f was evaluated in all, with the few that checked how it may be called.
    points : numpy.ndarray or None
        From `integrate` alone: the jumps, kinks and singular points that were found, in order.
        Passed back as `points`, they save that search.

    Examples
    --------
    >>> result = pyprolate.integrate(lambda x: abs(x - 0.3), 0, 1)
    >>> value, error = result
    >>> print(round(value, 12), result.converged, result.points.round(9))
    0.29 True [0.3]
    """

    __module__ = "pyprolate"

    converged: Any = None
    evaluations: int | None = None
    points: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        fields = self._asdict() | vars(self)
        return self._restored, ({name: _portable(field) for name, field in fields.items()},)

    @classmethod
    def _restored(cls, stored: dict[str, Any]) -> "Integral":
        """Pickles name this method."""
        fields = {name: _native(field) for name, field in stored.items()}
        result = cls(fields.pop("value"), fields.pop("error"))
        vars(result).update(fields)
        return result


def reported(
    f: Integrand, value: Any, error: Any, converged: Any, warning: str, points: Any = None
) -> Integral:
    """Return a call's result, and give its one warning."""
    if f.doubt:
        converged &= False
        warning = f"{f.doubt}. Besides, {warning}" if warning else f.doubt
    if warning:
        warn(warning)
    result = tuple.__new__(Integral, (value, error))  # skips a call in Python
    result.converged, result.evaluations, result.points = converged, f.function.evaluations, points
    return result


def _portable(field: Any) -> Any:
    """Return quads as bytes: their dtype varies with the machine, and a scalar may not load."""
    dtype = getattr(field, "dtype", None)
    if dtype is None or not (is_quad(dtype) or (dtype.char == "g" and dtype == quad_dtype())):
        return field
    return {"quad": packed(np.array([field], dtype).ravel()), "shape": np.shape(field)}


def _native(field: Any) -> Any:
    if not isinstance(field, dict):
        return field
    return unpacked(field["quad"], precision_named("quad")).reshape(field["shape"])[()]
