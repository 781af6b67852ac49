"""Say why the rules of `integrate` did not settle, and what to do about it."""

import math
from sys import float_info
from typing import Any

import numpy as np

from .._frozen import brief
from .._precision import Array
from . import ladder
from .problem import Problem, Trial

# Differences of this order all but remove a function that the rule resolves.
_ORDER = 6
# Roughness is at one place, or a few, if its peak is this many times its mean.
_CONCENTRATED = 50
# This many nodes count as the end, and so does this share of the interval.
_END_NODES = 2 * _ORDER
_END_SHARE = 1e-7
# From one rule to another of twice the size, variation grows this much only if f is unresolved,
_GROWTH = 1.3
# and the largest step shrinks this much only if f is continuous.
_SHRINKAGE = 0.75
# Roughness everywhere, but this far below the values, is noise on a resolved function.
_FAINT = 1e-4
# A smaller rule has too few differences to tell anything from.
_LEAST_TO_JUDGE = 4 * _ORDER

_MORE_NODES = "raise max_nodes"


def singular_end(end: Any) -> str:
    """Return the cause and the remedy for trouble at an end."""
    place = "an end" if end is None else f"the end x = {brief(end)}"
    return (
        f"f seems singular at {place}, or has a thin layer or loses its digits there; "
        "change the variable, or use scipy.integrate.quad"
    )


def likely_cause(problem: Problem, trials: list[Trial]) -> str:
    """Return the cause and the remedy, from another look at the last rule's samples."""
    last = trials[-1]
    coarse = next((trial for trial in reversed(trials) if ladder.DOUBLED * trial.n < last.n), None)
    index, place, peak, mean = _roughest(problem, last.n)
    if peak > _CONCENTRATED * mean:
        end = problem.ends[2 * index > last.n]
        is_near = abs(place - end) < _END_SHARE * problem.radius
        if is_near or min(index, last.n - 1 - index) < _END_NODES:
            return singular_end(end)
        is_continuous = coarse is not None and last.step < _SHRINKAGE * coarse.step
        kind = "a kink" if is_continuous else "a jump, a singularity or a narrow peak"
        blur = min(
            max(float(problem.radius / last.n * _ORDER), float_info.min), float_info.max / 10
        )
        shown = round(float(place), -math.ceil(math.log10(blur))) + 0.0
        return f"f seems to have {kind} near x = {shown}; split the interval there"
    if coarse is None or last.n < _LEAST_TO_JUDGE:
        return f"f may oscillate too fast for so few, or not be smooth; {_MORE_NODES}"
    if peak * problem.radius > _FAINT * last.size:
        if last.variation > _GROWTH * coarse.variation:
            return f"f oscillates too fast for that many, or is noise; {_MORE_NODES}"
        return f"f has many kinks or jumps, or is too fast; split the interval, or {_MORE_NODES}"
    rounded = "in double, as by math.cos" if problem.precision.is_quad else "with few digits"
    return f"f seems noisy, perhaps from being computed {rounded}; loosen eps"


def _roughest(problem: Problem, n: int) -> tuple[int, Any, Any, Any]:
    """Return the index and the place of the largest high difference, its size, and the mean."""
    index, place, start = 0, problem.centre, 0
    peak: Any = 0
    total: Any = 0
    for batch in ladder.batches((n,), problem.precision, problem.nodes_a_call):
        x = problem.points(batch.nodes, 0)
        if len(x) > _ORDER:
            roughness = _roughness(batch.nodes, problem.rows(x))
            total = total + roughness.sum()
            worst = int(roughness.argmax())
            if roughness[worst] > peak:
                peak, middle = roughness[worst], worst + _ORDER // 2
                index, place = start + middle, x[middle]
        start += len(x)
    return index, place, peak, total / n


@np.errstate(all="ignore")
def _roughness(t: Array, rows: Array) -> Array:
    """Return divided differences, scaled to be what plain ones are for equal steps."""
    spacing = (t[_ORDER:] - t[:-_ORDER]) / _ORDER
    for order in range(1, _ORDER + 1):
        rows = order * (rows[..., 1:] - rows[..., :-1]) / (t[order:] - t[:-order])
    roughness: Array = np.abs(rows).reshape(-1, len(spacing)).max(axis=0) * spacing**_ORDER
    return roughness
