"""Oscillatory integrals of unknown bandlimit, against scipy.integrate.quad."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import pyprolate

from .isolation import isolated
from .rows import Row, Target, small
from .timing import Effort, best_times

PERIODS = (100, 1_000, 10_000, 100_000)
DAMPING = 3
EVALUATIONS = Target("ratio", 1 / 4)
TIME = Target("ratio", 1 / 10)
# quad never needs so many subintervals for each period.
SUBINTERVALS = 10


def _problem(kind: str, periods: int) -> tuple[Callable[[Any], Any], float]:
    """Return an integrand on [0, 1] and its integral."""
    from scipy.special import fresnel

    omega = 2 * math.pi * periods + 1
    if kind == "tone":
        return lambda x: np.cos(omega * x), math.sin(omega) / omega
    if kind == "damped wave":
        rate = complex(-DAMPING, omega)
        return lambda x: np.exp(-DAMPING * x) * np.cos(omega * x), (np.expm1(rate) / rate).real
    unit = math.sqrt(2 * omega / math.pi)
    return lambda x: np.cos(omega * x * x), fresnel(unit)[1] / unit


def _measure(effort: Effort, kind: str, periods: int) -> list[tuple[float, float]]:
    """Return our evaluations, time and error, each with quad's when asked for our estimate."""
    from scipy.integrate import quad

    f, exact = _problem(kind, periods)
    lengths = []

    def counted(x: Any) -> Any:
        lengths.append(np.size(x))
        return f(x)

    value, estimate = pyprolate.integrate(counted, 0, 1, progress=False)
    peer = partial(quad, f, 0, 1, epsabs=estimate, epsrel=0, limit=SUBINTERVALS * periods)
    peer_value, _, report, *_ = peer(full_output=True)
    ours, theirs = best_times(effort, partial(pyprolate.integrate, f, 0, 1, progress=False), peer)
    return [
        (sum(lengths), report["neval"]),
        (ours, theirs),
        (abs(value - exact), abs(peer_value - exact)),
    ]


def integrals(effort: Effort) -> Iterator[Row]:
    """integrate, against SciPy's quad at the same accuracy"""
    for kind in "tone", "damped wave", "chirp":
        for periods in PERIODS:
            # quad takes many seconds on the longest, so that is run only once.
            if periods > effort.max_n or (periods == PERIODS[-1] and kind != "tone"):
                continue
            counts, times, errors = isolated(_measure, effort, kind, periods)
            case = f"{kind}, {periods} periods"
            yield Row(f"{case}: evaluations", counts[0], EVALUATIONS, "quad", counts[1], str)
            yield Row(f"{case}: time", times[0], TIME, "quad", times[1])
            # An error of exactly 0 has no ratio.
            yield Row(f"{case}: error", errors[0], None, "quad", errors[1] or None, small)
