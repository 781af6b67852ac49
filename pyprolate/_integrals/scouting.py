"""What a few samples outside any rule tell: how fast f oscillates, and what its ends hide."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np

from .._precision import Array
from .problem import DOUBLE_EPSILON, Problem, Trial

# Clusters of four equal steps, at places and with steps in no simple ratio to each other.
_CLUSTERS = 12
_GOLDEN = (math.sqrt(5) - 1) / 2
_JITTER = (np.arange(1, _CLUSTERS + 1) * _GOLDEN) % 1
_INSET = 0.01
_PLACES = (1 - _INSET) * ((2 * np.arange(_CLUSTERS) + 0.5 + _JITTER) / _CLUSTERS - 1)
_SPACINGS = (1 - _JITTER[::-1] / 2).tolist()
_OFFSETS = np.outer(_SPACINGS, [-1.5, -0.5, 0.5, 1.5])
_FIRST_AND_THIRD_DIFFERENCES = np.array([[0.0, -1, 1, 0], [-1, 3, -3, 1]]).T
# Each step is tried only if the one before was too coarse: more than this many radians.
_STEPS = tuple(2.0**-power for power in range(13, 34, 5))
_MOST_RADIANS = 0.5
# A third difference below this many epsilons of the values is rounding.
_NOISE_ULPS = 64
# Where the frequency varies, as in a chirp, the highest is about this far above the mean.
_DEVIATIONS = 2

# The gap beyond a rule's last node is sampled, with as much again inside it, at this many
# Chebyshev points, and at two fewer that approach the end by a constant factor.
_GAP_POINTS = 8
_APPROACH = 16.0
# The first of those stands for the whole gap, where a jump may move it by only a tenth.
_OUTER_WIDTH = 10.0
# Nearer to an end than this, in radii, a formula such as x/(exp(x) - 1) has no digits left.
_NEAREST = 2.0**-44


@np.errstate(all="ignore")
def _scaled(rows: Array) -> tuple[Array, Any]:
    """Return rows of samples as doubles, and the scale that they have been divided by."""
    rows = rows.reshape(-1, rows.shape[-1])
    scale = np.maximum.reduce(np.abs(rows), None)
    if not 0 < scale < math.inf:
        return np.zeros(rows.shape), scale
    return (rows / scale).astype(np.float64, copy=False), scale


@cache
def _clusters(step: float) -> Array:
    return (_PLACES[:, np.newaxis] + step * _OFFSETS).ravel()


def guess_frequency(problem: Problem) -> float:
    """Return about the highest frequency of f, mapped to [-1, 1], or 0 if there is no telling.

    For a sinusoid, the third difference is the first times -(2 sin(omega h/2))**2, whatever the
    phase. The guess only says where the search starts; no error estimate depends on it.
    """
    for step in _STEPS:
        t = _clusters(step).astype(problem.precision.dtype, copy=False)
        rows, _ = _scaled(problem.rows(problem.points(t, _INSET)))
        differences = np.abs(rows.reshape(-1, _CLUSTERS, 4) @ _FIRST_AND_THIRD_DIFFERENCES)
        firsts, thirds = (differences.max(axis=0) if len(rows) > 1 else differences[0]).T.tolist()
        slope = float(problem.reach / problem.radius) * max(firsts) / step  # rounds with the points
        noise = DOUBLE_EPSILON * (_NOISE_ULPS + _NOISE_ULPS / 8 * slope)
        # Sums over the clusters of the slope squared times powers 0, 1, 2 and 4 of the frequency.
        energy = linear = square = fourth = 0.0
        for first, third, spacing in zip(firsts, thirds, _SPACINGS, strict=True):
            energy += first * first
            if third > noise:
                local = first * third / spacing**2
                linear += first * math.sqrt(local)
                square += local
                fourth += third * third
        if not fourth:
            break
        if fourth <= _MOST_RADIANS**4 * energy:
            mean = linear / energy
            radians = mean + _DEVIATIONS * math.sqrt(max(0, square / energy - mean**2))
            return radians * (1 + radians**2 / 24) / step  # which undoes the sine
    return 0.0


@cache
def _gap_rule() -> tuple[Array, Array]:
    """Return distances from an end, in gaps, and a matrix that turns values there into areas.

    Each is a departure from the polynomial through the Chebyshev points, times the width that it
    may have.
    """
    outer = 1 - np.cos(np.pi * (np.arange(_GAP_POINTS) + 0.5) / _GAP_POINTS)
    inner = outer[0] / _APPROACH ** np.arange(1, _GAP_POINTS - 1)
    at_inner, at_outer = (np.vander(x - 1, _GAP_POINTS) for x in (inner, outer))
    interpolation = np.linalg.solve(at_outer.T, at_inner.T)
    departures = np.vstack([-interpolation, np.eye(len(inner))])
    widths = np.concatenate([[_OUTER_WIDTH], _APPROACH * inner[1:]])
    return np.concatenate([outer, inner]), departures * widths


@lru_cache
def _insets(gap: float) -> Array:
    return np.maximum(gap * _gap_rule()[0], _NEAREST)


def hidden_at_ends(problem: Problem, trial: Trial) -> tuple[Any, Any]:
    """Return about what a rule misses beyond its outer nodes, and the worse end.

    No rule sees a jump or a boundary layer there, so all of them agree. This is computed in double,
    and is 0 if the rounding of doubles explains it.
    """
    (a, b), radius = problem.ends, problem.radius
    insets = radius * _insets(trial.gap).astype(problem.precision.dtype, copy=False)
    if radius * _NEAREST < problem.margin:
        insets = np.maximum(insets, problem.margin)
    rows, scale = _scaled(problem.rows(np.concatenate([a + insets, b - insets])))
    if not scale < math.inf:
        return math.inf, None
    missed = np.abs(rows.reshape(-1, len(insets)) @ _gap_rule()[1]).tolist()
    lower, upper = max(map(sum, missed[::2])), max(map(sum, missed[1::2]))
    area = (lower + upper) * trial.gap * radius * problem.precision.scalar(scale)
    return area if area > problem.rounding(trial, DOUBLE_EPSILON) else 0, a if lower >= upper else b
