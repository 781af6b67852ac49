"""`weights_for`: its arguments, its result and its warnings."""

import math
import sys
import warnings
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from .. import _native
from .._arguments import Number, as_array, interval_ends, real, reals
from .._errors import AccuracyWarning, check, shown
from .._precision import DOUBLE, Array
from .corrections import EPSILON
from .pieces import Record
from .solution import Solution, solve

# An end that was worked out, such as 0.1*3 for 0.3, may miss the points by this many roundings.
_SLACK = 4
# The limit of `rule_for` on the bandlimit times the length.
_GREATEST_PHASE = 4e15
# A gap deserves a warning if it leaves an error of this share of a Nyquist step, and any points
# do if they leave this share of the interval.
_NOTABLE_NEAR_GAP, _NOTABLE_OVERALL = 0.05, 0.01


class SampleWeights(NamedTuple):
    """What `weights_for` returns."""

    weights: Array
    error_bound: float
    gain: float

    def __repr__(self) -> str:
        return (
            f"SampleWeights(n={len(self.weights)}, error_bound={self.error_bound:.1e}, "
            f"gain={self.gain:.3g})"
        )


def weights_for(
    x: Any,
    bandlimit: Number,
    interval: tuple[Number, Number] | None = None,
    *,
    eps: Number | None = None,
    max_gain: Number = 2,
) -> SampleWeights:
    """Return weights that integrate a bandlimited signal from its samples at the points x.

    The integral is ``weights @ samples``. Constants are exact. It works in double, in time and
    memory that are linear in the number of points.

    Parameters
    ----------
    x : array_like
        One-dimensional, in any order and with any spacing. Repeated points share a weight equally.
    bandlimit : real
        The highest *angular* frequency, as for `rule_for`. Nyquist's is pi over the step.
    interval : (real, real), optional
        By default, from the least point to the greatest. The points must cover it, and those
        beyond its ends help.
    eps : real, optional
        Spend no more gain once `error_bound` is below this. By default, the error is the least
        that `max_gain` allows.
    max_gain : real
        The most that `gain` may be: from 1, which allows no negative weight, to infinity.

    Returns
    -------
    weights : numpy.ndarray
        One for each point, in the order of x. The three results are a named tuple.
    error_bound : float
        Every cos(omega x + phi) in the band is integrated to this times half the interval's length.
        It allows for rounding in the weights, and in a phase measured from within the interval.
    gain : float
        The sum of abs(weights) over the interval's length. An error in the samples is multiplied
        by at most this, in the signal's mean.

    Raises
    ------
    ValueError, TypeError
        For points that are not finite, not in one dimension or do not cover the interval.

    Warns
    -----
    AccuracyWarning
        If eps cannot be met, or the points are too sparse for the band. It says where.

    Examples
    --------
    A tone of 15 Hz, sampled 100 times a second:

    >>> t, omega = np.linspace(0, 5, 501), 2 * np.pi * 15
    >>> weights, error_bound, gain = pyprolate.weights_for(t, omega)
    >>> print(error_bound < 1e-9, gain <= 2, abs(weights @ np.sin(omega * t)) < 1e-9)
    True True True
    """
    band, most = real(bandlimit, "bandlimit", DOUBLE), real(max_gain, "max_gain", DOUBLE)
    tolerance = None if eps is None else real(eps, "eps", DOUBLE)
    if tolerance is not None and not sys.float_info.min <= tolerance < 1:
        check(_native.INVALID_EPS, eps=eps)
    if not most >= 1:
        raise ValueError(f"max_gain must be a number, at least 1; got max_gain={shown(max_gain)}")
    points, origin = _points(x)
    places = None
    if not (points[1:] > points[:-1]).all():
        points, places, counts = np.unique(points, return_inverse=True, return_counts=True)
    if len(points) < 2 or not math.isfinite(float(points[-1]) - float(points[0])):
        raise ValueError(
            f"x must be finite numbers, at least two of them different, within a finite distance; "
            f"got x={shown(x)}"
        )
    lower, upper = _interval(interval, points, origin)
    if not 0 <= band * (upper - lower) <= _GREATEST_PHASE or band < 0:
        check(_native.INVALID_BANDLIMIT, bandlimit=bandlimit, interval=(lower, upper))

    record = Record(points, lower, upper, band)
    with np.errstate(over="ignore", under="ignore"):
        solution = solve(record, None if tolerance is None else tolerance / 2, most)
        if message := _complaint(record, solution, origin, tolerance, most):
            warnings.warn(message, AccuracyWarning, stacklevel=2)
        weights = solution.shares
        weights *= record.length
        if places is not None:
            weights = (weights / counts)[places]
    if not math.isfinite(solution.gain * record.length):
        check(_native.INVALID_INTERVAL, interval=(lower, upper))
    return SampleWeights(weights, 2 * solution.error, solution.gain)


def _points(x: Any) -> tuple[Array, int]:
    """Return doubles, measured from an origin if integers such as nanoseconds would lose digits."""
    array, origin = as_array(x, "x"), 0
    if array.ndim != 1:
        raise ValueError(f"x must be a one-dimensional array; got one of shape {array.shape}")
    if array.dtype.kind in "mM" or (len(array) and isinstance(array[0], (date, timedelta))):
        raise TypeError(
            f"x must be numbers, not dates or durations, so that the bandlimit has a unit. With "
            f"t = np.array(x), pass (t - t[0]) / np.timedelta64(1, 's'). The bandlimit is then in "
            f"radians a second, and the interval in seconds from t[0]; got x={shown(x)}"
        )
    if array.dtype.kind in "iu" and len(array) and max(-int(array.min()), array.max()) > 2**53:
        origin = int(array.min())
        array = (array - origin).astype(np.uint64)
    return reals(array, "x", DOUBLE), origin


def _interval(interval: Any, points: Array, origin: int) -> tuple[float, float]:
    least, greatest = lower, upper = float(points[0]), float(points[-1])
    if interval is not None:
        lower, upper = interval_ends(interval, DOUBLE)
        if origin and math.isfinite(upper - lower):
            from fractions import Fraction  # late, to keep the package quick to import

            lower, upper = (
                float(Fraction(int(end) if isinstance(end, int | np.integer) else near) - origin)
                for end, near in zip(interval, (lower, upper), strict=True)
            )
    if not sys.float_info.min <= upper - lower < math.inf:
        check(_native.INVALID_INTERVAL, interval=(lower, upper) if interval is None else interval)
    slack = _SLACK * EPSILON * max(abs(origin + lower), abs(origin + upper))
    if lower < least - slack or upper > greatest + slack or lower >= greatest or upper <= least:
        raise ValueError(
            f"interval must lie within the points, which run from {origin + least!r} to "
            f"{origin + greatest!r}; got interval={shown(interval)}"
        )
    return lower, upper


def _complaint(
    record: Record, solution: Solution, origin: int, eps: float | None, max_gain: float
) -> str | None:
    bound = 2 * solution.error
    if eps is not None and bound <= eps:
        return None
    result = f"error_bound is {bound:.1e}"
    if eps is not None:
        result = f"eps={eps:g} cannot be met: {result}"

    notable = _NOTABLE_NEAR_GAP * min(record.nyquist_step / record.length, 1)
    is_poor = solution.error > _NOTABLE_OVERALL
    for lower, upper, error in solution.parts[np.argsort(-solution.parts[:, 2])]:
        if error < notable and not is_poor:
            break
        cover = record.around(lower, upper)
        # The piece at an end of a run may have no length of its own.
        x = (
            record.x[max(cover.start - 1, 0) : cover.stop + 1]
            if lower == upper
            else record.x[cover]
        )
        widest = np.diff(x).argmax()
        left, right = float(x[widest]), float(x[widest + 1])
        if is_poor or right - left > record.nyquist_step:
            return (
                f"the points are too sparse for the band, so {result}; the worst gap is from "
                f"x = {origin + left!r} to {origin + right!r}, and Nyquist's step is "
                f"{record.nyquist_step:.3g}"
            )
    if eps is None:
        return None
    if solution.gain > 1 + (max_gain - 1) / 2 or max_gain == 1:
        return f"{result} at max_gain={max_gain:g}; allow more, or add points beyond the ends"
    return f"{result}, which rounding keeps from being less; ask for a larger eps"
