"""integrate, against SciPy's quad and tanhsinh, and Gauss-Legendre rules that are doubled."""

import math
import statistics
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy import cos, exp, inf, log, pi, sin, sqrt

import pyprolate

from .isolation import isolated
from .rows import Row, Target, small
from .timing import Effort, best_times

DAMPING = 3
# Our time over quad's, by the number of periods.
TIME = {0: 2, 100: 1 / 20, 1_000: 1 / 80, 10_000: 1 / 80, 100_000: 1 / 80}
EVALUATIONS_A_PERIOD = {"tone": Target("limit", 2.6), "chirp": Target("limit", 4)}
LEAST_COUNTED_PERIODS = 5_000
ROUGH_TIME = Target("ratio", 2)
EVALUATIONS = Target("limit", 10_000)
TAIL_EVALUATIONS = {
    "one steady wave": Target("limit", 8_000),
    "Bessel products": Target("limit", 300_000),
}
# quad never needs so many subintervals for each period, or so many more in all.
SUBINTERVALS = 10, 500
# A peer is right if it has as many digits as this, and Gauss-Legendre gives up at so many nodes.
RIGHT = 1e-9
MOST_NODES = 2**22


class Problem(NamedTuple):
    f: Callable[[Any], Any]
    a: float
    b: float
    exact: float


def _wave(kind: str, periods: int) -> Problem:
    from scipy.special import fresnel

    omega = 2 * math.pi * periods + 1
    if kind == "tone":
        return Problem(lambda x: cos(omega * x), 0, 1, math.sin(omega) / omega)
    if kind == "damped wave":
        rate = complex(-DAMPING, omega)
        exact = (np.expm1(rate) / rate).real
        return Problem(lambda x: exp(-DAMPING * x) * cos(omega * x), 0, 1, exact)
    unit = math.sqrt(2 * omega / math.pi)
    return Problem(lambda x: cos(omega * x * x), 0, 1, fresnel(unit)[1] / unit)


def _classes() -> dict[str, list[Problem]]:
    from scipy.special import j0, j1

    c, root = 1 / math.e, math.sqrt(pi)
    return {
        "kinks": [
            Problem(lambda x: np.abs(x - c), 0, 1, (c * c + (1 - c) ** 2) / 2),
            Problem(lambda x: np.minimum(x, pi), 0, 4, 4 * pi - pi * pi / 2),
            Problem(lambda x: exp(-np.abs(x - c)), 0, 1, 2 - exp(-c) - exp(c - 1)),
        ],
        "jumps": [
            Problem(lambda x: np.sign(x - c), 0, 1, 1 - 2 * c),
            Problem(lambda x: exp(x) * (x > c), 0, 1, math.e - exp(c)),
            Problem(lambda x: np.floor(x * x), 0, 2, 5 - sqrt(2) - sqrt(3)),
        ],
        "singular ends": [
            Problem(lambda x: 1 / sqrt(x), 0, 1, 2),
            Problem(lambda x: log(x) / sqrt(x), 0, 1, -4),
            Problem(lambda x: cos(x) / sqrt(1 - x * x), -1, 1, pi * j0(1)),
        ],
        "inner singularities": [
            Problem(lambda x: 1 / sqrt(np.abs(x - c)), 0, 1, 2 * (sqrt(c) + sqrt(1 - c))),
            Problem(lambda x: log(np.abs(x - c)), 0, 1, -c + (1 - c) * log(1 - c) - 1),
            Problem(lambda x: 1e-5 / ((x - 1) ** 2 + 1e-10), 0, 2, 2 * math.atan(1e5)),
        ],
        "decay to infinity": [
            Problem(lambda x: exp(-x * x), -inf, inf, root),
            Problem(lambda x: exp(-x) / sqrt(x), 0, inf, root),
            Problem(lambda x: (1 + x) ** -1.5, 0, inf, 2),
        ],
        "waves to infinity": [
            Problem(lambda x: sin(x) / x, 0, inf, pi / 2),
            Problem(lambda x: sin(x * x), 0, inf, root / sqrt(8)),
            Problem(lambda x: (j1(x) / x) ** 2, 0, inf, 4 / (3 * pi)),
        ],
    }


def _doubled_legendre(problem: Problem, tolerance: float) -> float:
    from fastgl import roots_legendre

    f, a, b, _ = problem
    n, last, value = 16, math.inf, math.nan
    while n <= MOST_NODES and not abs(value - last) <= tolerance:
        x, w = roots_legendre(n)
        n, last, value = 2 * n, value, (b - a) / 2 * float(w @ f(a + (b - a) / 2 * (x + 1)))
    return value


class Figures(NamedTuple):
    evaluations: int
    seconds: float
    error: float


def _compare(effort: Effort, problem: Problem, periods: int, *peers: str) -> dict[str, Figures]:
    """Return our figures and each peer's, which is asked for our estimate of the error."""
    from scipy.integrate import quad, tanhsinh

    f, a, b, exact = problem
    estimate = pyprolate.integrate(f, a, b).error
    limit = SUBINTERVALS[0] * periods + SUBINTERVALS[1]
    methods: dict[str, Callable[[Any], Any]] = {
        "ours": lambda g: pyprolate.integrate(g, a, b).value,
        "quad": lambda g: quad(g, a, b, epsabs=estimate, epsrel=0, limit=limit, full_output=1)[0],
        "tanhsinh": lambda g: tanhsinh(g, a, b, atol=estimate, rtol=0, maxlevel=18).integral,
        "Gauss-Legendre": lambda g: _doubled_legendre(problem._replace(f=g), estimate),
    }
    lengths: list[int] = []

    def counted(x: Any) -> Any:
        lengths.append(np.size(x))
        return f(x)

    names, figures = ("ours", *peers), {}
    with warnings.catch_warnings(action="ignore"):
        times = best_times(effort, *(partial(methods[name], f) for name in names))
        for name, seconds in zip(names, times, strict=True):
            lengths.clear()
            error = abs(methods[name](counted) - exact)
            figures[name] = Figures(sum(lengths), seconds, error)
    return figures


def _measure_wave(effort: Effort, kind: str, periods: int) -> dict[str, Figures]:
    return _compare(effort, _wave(kind, periods), periods, "quad", "tanhsinh", "Gauss-Legendre")


def _measure_math(effort: Effort, periods: int) -> list[float]:
    """Return our time on a tone with NumPy and with `math`, and quad's with `math`."""
    from scipy.integrate import quad

    omega, f = 2 * math.pi * periods + 1, _wave("tone", periods).f

    def g(x: float) -> float:
        return math.cos(omega * x)

    ours = [partial(pyprolate.integrate, each, 0, 1) for each in (f, g)]
    options = {"epsabs": ours[0]().error, "epsrel": 0, "limit": SUBINTERVALS[0] * periods}
    return best_times(effort, *ours, partial(quad, g, 0, 1, full_output=1, **options))


def _measure_class(effort: Effort, name: str) -> list[tuple[dict[str, Figures], float]]:
    return [(_compare(effort, each, 0, "quad"), abs(each.exact)) for each in _classes()[name]]


def _wave_rows(effort: Effort, kind: str, periods: int) -> Iterator[Row]:
    figures = isolated(_measure_wave, effort, kind, periods)
    case, ours = f"{kind}, {periods} periods", figures.pop("ours")
    if periods >= LEAST_COUNTED_PERIODS:
        target = EVALUATIONS_A_PERIOD.get(kind)
        a_period = ours.evaluations / periods
        yield Row(f"{case}: evaluations a period", a_period, target, shown="{:.2f}".format)
    quad = figures["quad"]
    yield Row(f"{case}: evaluations", ours.evaluations, None, "quad", quad.evaluations, str)
    # An error of exactly 0 has no ratio.
    yield Row(f"{case}: error", ours.error, None, "quad", quad.error or None, small)
    for name, peer in figures.items():
        target = Target("ratio", TIME[periods]) if name == "quad" else None
        peer_name = name if peer.error < RIGHT else f"{name}, which is wrong"
        yield Row(f"{case}: time beside {name}", ours.seconds, target, peer_name, peer.seconds)


def _class_rows(effort: Effort, name: str) -> Iterator[Row]:
    measured = isolated(_measure_class, effort, name)
    by_ratio = sorted(measured, key=lambda m: m[0]["ours"].seconds / m[0]["quad"].seconds)
    ours, quad = by_ratio[len(measured) // 2][0].values()
    target = ROUGH_TIME if name in ("kinks", "jumps", "singular ends") else None
    yield Row(f"{name}: time, at the median ratio", ours.seconds, target, "quad", quad.seconds)
    both = "ours", "quad"
    counts = [statistics.median(m[who].evaluations for m, _ in measured) for who in both]
    errors = [max(m[who].error / size for m, size in measured) for who in both]
    yield Row(f"{name}: median evaluations", counts[0], EVALUATIONS, "quad", counts[1], str)
    yield Row(f"{name}: worst relative error", errors[0], None, "quad", errors[1] or None, small)


def _tail_rows() -> Iterator[Row]:
    from scipy.special import j0, j1

    tails: dict[str, list[Callable[[Any], Any]]] = {
        "one steady wave": [lambda x: sin(x) / x, j0, lambda x: cos(3 * x) / (1 + x * x)],
        "Bessel products": [
            lambda x: j0(x) * j1(1.37 * x),
            lambda x: j1(x) * j1(3 * x) / x,
            lambda x: x * j0(x) * j0(2 * x) * j0(2.5 * x),
        ],
    }
    for name, functions in tails.items():
        counts = [
            pyprolate.integrate(lambda x, f=f, unit=unit: f(x / unit), 0, inf).evaluations or 0
            for f in functions
            for unit in np.geomspace(1e-30, 1e30, 11)
        ]
        median, target = statistics.median(counts), TAIL_EVALUATIONS[name]
        yield Row(f"a tail of {name}: median evaluations", median, target, shown=str)


def integrals(effort: Effort) -> Iterator[Row]:
    """integrate, against peers that are asked for the same accuracy"""
    for kind in "tone", "damped wave", "chirp":
        for periods in TIME:
            # quad takes many seconds on the longest, so that is run only once.
            if periods <= effort.max_n and (periods < max(TIME) or kind == "tone"):
                yield from _wave_rows(effort, kind, periods)
    periods = int(min(1_000, effort.max_n))
    *ours, peer = isolated(_measure_math, effort, periods)
    for library, seconds in zip(("NumPy", "math"), ours, strict=True):
        yield Row(f"tone, {periods} periods, with {library}", seconds, None, "quad with math", peer)
    for name in _classes():
        yield from _class_rows(effort, name)
    yield from _tail_rows()
