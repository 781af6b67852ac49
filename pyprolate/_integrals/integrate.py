"""Integrate a function whose bandlimit is not known."""

import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Number, real, refuse_unlike_ends, whole
from .._errors import AccuracyWarning, shown
from .._precision import Precision, PrecisionName, precision_named
from .._progress import ProgressBar
from .._sampling.calling import Integrand
from .problem import NotFiniteError, Problem
from .search import ALLOWANCE, Outcome, search

# Rounding that leaves less than two digits is worth a warning even if no eps was given.
_USELESS = 1e-2
# Far beyond any max_nodes, and still a double.
_HIGHEST_FREQUENCY = 1e30


class Integral(NamedTuple):
    """The result of `integrate`."""

    value: Any
    error: Any


def integrate(
    f: Callable[[Any], Any],
    a: Number,
    b: Number,
    *,
    bandlimit: Number | None = None,
    eps: Number | None = None,
    max_nodes: Number | None = None,
    vectorized: bool | None = None,
    progress: bool | None = None,
    precision: PrecisionName = "double",
) -> Integral:
    """Return the integral of a smooth function from a to b, and an estimate of its error.

    It tries prolate rules of growing size until three agree to rounding. An oscillatory integrand
    takes about four evaluations a period. Like any method that samples, it can miss a peak that is
    narrower than a thousandth of the interval, unless `bandlimit` covers it.

    Parameters
    ----------
    f : callable
        Real, complex or array-valued. It is called on arrays of nodes if it vectorises, and
        otherwise on one node at a time. It is not called at a or b.
    a, b : real
        Finite. With b < a the sign changes.
    bandlimit : real, optional
        A hint: the highest angular frequency of f. The search starts no lower, and checks it.
    eps : real, optional
        The error that is enough, relative to the integral of abs(f). By default, rounding's.
    max_nodes : int, optional
        The size of the largest rule to try. By default it is 2**21, or up to 2**27 where f plainly
        oscillates that fast or `bandlimit` says so; 2**18 to 2**23 in quad or a node at a time.
    vectorized : bool, optional
        True trusts a function to take an array of nodes, and False calls it at each node. By
        default it is called on an array, and a few small calls check the values.
    progress : bool, optional
        Whether to show a bar on standard error. By default, on long work at a terminal.
    precision : {"double", "quad"}
        That of the nodes and of the result. Complex results are complex128 in both.

    Returns
    -------
    value : scalar or numpy.ndarray
        The integral. The result is a named tuple.
    error : scalar
        An estimate of its absolute error, rounding included. For an array-valued f, this and `eps`
        are for the largest component.

    Raises
    ------
    ValueError, TypeError
        For a bad argument, such as an infinite end.

    Warns
    -----
    AccuracyWarning
        With the likely cause, if the rules do not settle, if f is not finite, or if rounding keeps
        the error above 100 times `eps`.

    Examples
    --------
    >>> value, error = pyprolate.integrate(lambda x: np.exp(-x) * np.cos(1000 * x), 0, 50)
    >>> print(abs(value - 1 / (1 + 1000**2)) < error < 1e-11)
    True
    """
    kind = precision_named(precision)
    if not callable(f):
        raise TypeError(f"f must be a function; got f={shown(f)}")
    integrand = Integrand(f, vectorized)
    refuse_unlike_ends(a, b, "the interval")
    start, stop = _end(a, "a", kind), _end(b, "b", kind)
    band, tolerance, limit = _options(bandlimit, eps, max_nodes, kind)
    with ProgressBar(progress) as bar:
        if start == stop:
            return Integral(*np.zeros(2, kind.dtype).tolist())
        problem = Problem(integrand, min(start, stop), max(start, stop), kind)
        frequency = min(float(band * problem.radius), _HIGHEST_FREQUENCY)
        trouble: str | None
        try:
            outcome = search(problem, frequency, tolerance, limit, bar)
        except NotFiniteError as failure:
            parts, error, trouble = failure.parts, math.inf, _not_finite(failure.place)
        else:
            parts, error = outcome.trial.parts, outcome.error
            trouble = outcome.trouble or _lost_to_rounding(problem, outcome, tolerance)
    if trouble:
        message = f"{trouble} (the estimated error is {float(error):.1e})"
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    value = problem.value(parts if start < stop else [-part for part in parts])
    return Integral(value, np.array([error], kind.dtype)[0] if kind.is_quad else float(error))


def _end(value: Any, name: str, precision: Precision) -> Any:
    end = real(value, name, precision)
    if not abs(end) < math.inf:
        advice = "; cut the interval where f has died away, or use scipy.integrate.quad"
        raise ValueError(
            f"{name} must be finite{advice * bool(end == end)}; got {name}={shown(value)}"
        )
    return np.array([end], precision.dtype)[0] if precision.is_quad else end


def _options(
    bandlimit: Any, eps: Any, max_nodes: Any, precision: Precision
) -> tuple[Any, Any, int | None]:
    band = 0 if bandlimit is None else real(bandlimit, "bandlimit", precision)
    if not 0 <= band < math.inf:
        raise ValueError(
            f"bandlimit must be finite and at least 0; got bandlimit={shown(bandlimit)}"
        )
    tolerance = 0 if eps is None else real(eps, "eps", precision)
    if eps is not None and not 0 < tolerance < 1:
        raise ValueError(f"eps must be above 0 and below 1; got eps={shown(eps)}")
    limit = None if max_nodes is None else whole(max_nodes, "max_nodes")
    if limit is not None and limit < 1:
        raise ValueError(f"max_nodes must be at least 1; got max_nodes={shown(max_nodes)}")
    return band, tolerance, limit


def _not_finite(place: Any) -> str:
    if place is None:
        return "the sum of the values of f overflows; scale f down"
    return f"f is not finite (NaN or infinite) at x = {float(place)!r}"


def _lost_to_rounding(problem: Problem, outcome: Outcome, eps: Any) -> str | None:
    allowed = ALLOWANCE * eps if eps else _USELESS
    if outcome.error <= allowed * outcome.trial.size:
        return None
    remedies = ["loosen eps"] if eps else []
    if problem.reach > ALLOWANCE * problem.radius:
        remedies.append("shift the variable so that the interval is near 0")
    if not problem.precision.is_quad:
        remedies.append("use precision='quad'")
    shortfall = "keeps the error above eps" if eps else "leaves almost no digits"
    return f"rounding {shortfall}; {', or '.join(remedies) or 'scale the problem'}"
