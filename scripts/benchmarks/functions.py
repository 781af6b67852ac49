"""The time to make and evaluate prolate functions, and to find eigenvalues."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import pyprolate

from .isolation import isolated
from .rows import Row, Target
from .timing import Effort, best_times

POINTS = 100_000
POINTS_AGAINST_MAKING = 4000
# The most that psi_n at c may cost, in cosines.
COSINES = {(30, 0): 1 / 4, (100, 50): 1, (1_000_000, 636_670): 2, (1_000_000, 300_000): 3}
ABOVE_PLUNGE = (1e6, 636_670)
BELOW_PLUNGE = [(1e6, 0), (1e6, 999), (1e6, 300_000), (1e13, 10**12)]
# From c = 1e4 to 1e12, log n grows threefold.
LOGARITHMIC = Target("ratio", 4)


def _points(count: int) -> "np.ndarray[tuple[int, ...], np.dtype[np.float64]]":
    return np.random.default_rng(0).uniform(-1, 1, count)


def _time_values(effort: Effort) -> list[float]:
    x = _points(POINTS)
    rivals = (partial(pyprolate.pswf(c, n), x) for c, n in COSINES)
    return best_times(effort, lambda: np.cos(30 * x), *rivals)


def _time_making(effort: Effort) -> list[float]:
    x = _points(POINTS_AGAINST_MAKING)
    rivals = (partial(pyprolate.pswf, *pair) for pair in [(30, 0), ABOVE_PLUNGE, *BELOW_PLUNGE])
    return best_times(effort, lambda: np.cos(30 * x), *rivals)


def _time_eigenvalues(effort: Effort, name: str) -> list[float]:
    function = getattr(pyprolate, name)
    rivals = (partial(function, c, pyprolate.min_order(c, 1e-10)) for c in (1e4, 1e12))
    return best_times(effort, *rivals)


def functions(effort: Effort) -> Iterator[Row]:
    """Functions and eigenvalues in double"""
    cosines, *times = isolated(_time_values, effort)
    for ((c, n), most), ours in zip(COSINES.items(), times, strict=True):
        case = f"psi_{n} at c = {c:g}, {POINTS} points"
        yield Row(case, ours, Target("ratio", most), "cos(30 x)", cosines)

    cosines, usual, above, *below = isolated(_time_making, effort)
    peer = f"{POINTS_AGAINST_MAKING} cosines"
    yield Row("making psi_0 at c = 30", usual, Target("ratio", 1), peer, cosines)
    for (band, n), ours in zip(BELOW_PLUNGE, below, strict=True):
        case = f"making psi_{n} at c = {band:g}"
        yield Row(case, ours, Target("ratio", 10), "psi_636670 at 1e6", above)

    for name in "chi", "abs_eigenvalue":
        small, huge = isolated(_time_eigenvalues, effort, name)
        yield Row(f"{name} at c = 1e12, n = n(1e-10)", huge, LOGARITHMIC, "c = 1e4", small)
