"""The time to make and evaluate prolate functions, and to find eigenvalues."""

import importlib.util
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
# The most that making psi_0 at c may cost, over ducc0's time.
MAKING_PSI_0 = {10: 1.25, 30: 0.8}
VALUES_OF_PSI_0 = Target("ratio", 0.8)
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


def _time_psi_0(effort: Effort, c: float) -> list[float]:
    from ducc0.misc import experimental

    x = _points(POINTS)
    ours, theirs = partial(pyprolate.pswf, c, 0), partial(experimental.PSWF0, c)
    return best_times(effort, ours, theirs, partial(ours(), x), partial(theirs().eval, x))


def psi_0(effort: Effort) -> Iterator[Row]:
    """psi_0 in double, against ducc0"""
    if not importlib.util.find_spec("ducc0"):
        return
    for c, most in MAKING_PSI_0.items():
        making, peer_making, values, peer_values = isolated(_time_psi_0, effort, c)
        yield Row(f"pswf({c}, 0)", making, Target("ratio", most), "PSWF0", peer_making)
        yield Row(f"c = {c}, {POINTS} points", values, VALUES_OF_PSI_0, "its eval", peer_values)
