"""transform and cumulative, against digital filters, FFTLog and loops of SciPy's quad."""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy import exp, inf, sqrt

import pyprolate

from .isolation import isolated
from .rows import Row, Target, seconds, small
from .timing import Effort, best_times

DISTANCES = np.geomspace(0.01, 100, 300)
FRUGAL: dict[str, Any] = {"thorough": False, "eps": 1e-11}
THIRTEEN_DIGITS = Target("limit", 1e-13)
WAVENUMBER = 1 + 0.01j
# FFTLog gets so many samples over so many decades, and the bias that is best in hindsight.
FFTLOG_SAMPLES, FFTLOG_DECADES, BIASES = 4096, 32, np.arange(-0.9, 1, 0.1)
SHOWN: tuple[Callable[[float], str], ...] = str, seconds, small
# A loop of quad is timed on every so many of the values.
STRIDE = 10


def _pairs() -> dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]]:
    """Return functions, and their transforms with J0."""
    from scipy.special import k0

    return {
        "k/(1 + k^2)": (lambda k: k / (1 + k * k), k0),
        "k exp(-k^2)": (lambda k: k * exp(-k * k), lambda r: exp(-r * r / 4) / 2),
        "exp(-k)": (lambda k: exp(-k), lambda r: 1 / sqrt(1 + r * r)),
        "a wave with a loss of 1%": (
            lambda k: k / sqrt(k * k - WAVENUMBER**2),
            lambda r: exp(1j * WAVENUMBER * r) / r,
        ),
    }


def _fftlog(f: Callable[[Any], Any], bias: float) -> tuple[Any, Any]:
    """Return its own distances within the range of ours, and the transform at those."""
    from scipy.fft import fht

    k = np.logspace(-FFTLOG_DECADES / 2, FFTLOG_DECADES / 2, FFTLOG_SAMPLES)
    by_parts = partial(fht, dln=FFTLOG_DECADES * math.log(10) / (len(k) - 1), mu=0, bias=bias)
    samples, is_wanted = f(k), (DISTANCES[0] <= k) & (k <= DISTANCES[-1])
    values = by_parts(samples.real)
    if np.iscomplexobj(samples):
        values = values + 1j * by_parts(samples.imag)
    return k[is_wanted], (values / k)[is_wanted]


def _measure_hankel(effort: Effort, name: str) -> dict[str, tuple[int, float, float]]:
    """Return each method's evaluations, time, and error over the largest value."""
    import libdlf

    (f, formula), (base, weights, _) = _pairs()[name], libdlf.hankel.key_201_2012()
    ours = partial(pyprolate.transform, f, 0, inf, "bessel", DISTANCES)

    def error(r: Any, values: Any) -> float:
        return float(abs(values - formula(r)).max() / abs(formula(r)).max())

    with warnings.catch_warnings(action="ignore"):
        bias = min(BIASES, key=lambda bias: error(*_fftlog(f, bias)))
    methods: dict[str, Callable[[], Any]] = {
        "ours": lambda: (DISTANCES, ours().value),
        "frugal": lambda: (DISTANCES, ours(**FRUGAL).value),
        "filter": lambda: (DISTANCES, f(base / DISTANCES[:, None]) @ weights / DISTANCES),
        "fht": partial(_fftlog, f, bias),
    }
    counts = ours().evaluations, ours(**FRUGAL).evaluations, DISTANCES.size * base.size
    times = best_times(effort, *methods.values())
    figures = zip(methods.items(), (*counts, FFTLOG_SAMPLES), times, strict=True)
    return {name: (n or 0, time, error(*run())) for (name, run), n, time in figures}


def _measure_loop(effort: Effort, kernel: str, count: int) -> tuple[float, float]:
    """Return our time and a loop's. It has `math`, which is quicker than NumPy on one number."""
    from scipy.integrate import quad

    def spectrum(w: Any, exp: Any = math.exp) -> Any:
        return w * exp(-w) / (1 + w * w)

    def gaussian(x: Any, exp: Any = math.exp) -> Any:
        return exp(-x * x)

    ours: Callable[[], object]
    one: Callable[[float], object]
    if kernel == "cos":
        at = np.linspace(0.1, 200, count)
        ours = partial(pyprolate.transform, spectrum, 0, inf, "cos", at, args=(exp,))
        one = lambda t: quad(spectrum, 0, inf, weight="cos", wvar=t)  # noqa: E731
    elif kernel == "cauchy":  # for which quad takes no infinite end
        at = np.linspace(-5, 5, count)
        ours = partial(pyprolate.transform, gaussian, -10, 10, "cauchy", at, args=(exp,))
        one = lambda t: quad(gaussian, -10, 10, weight="cauchy", wvar=t)  # noqa: E731
    else:
        at = np.linspace(0, 10, count)
        ours = partial(pyprolate.cumulative, gaussian, 0, at, args=(exp,))
        one = partial(quad, gaussian, 0)
    time, loop = best_times(effort, ours, lambda: [one(t) for t in at[::STRIDE].tolist()])
    return time, STRIDE * loop


def _measure_frequencies(effort: Effort, count: int) -> list[float]:
    near = [
        partial(pyprolate.transform, exp, 0, 1, "exp", np.linspace(t, 2 * t, count))
        for t in (1e12, 100)
    ]
    return best_times(effort, *near)


def _measure_table(effort: Effort, count: int, highest: float) -> list[float]:
    knots, w = np.linspace(0, 20, 2 * count), np.linspace(0, highest, count)
    table = partial(np.interp, xp=knots, fp=exp(-knots / 5) * np.sin(knots))
    ours = partial(pyprolate.transform, table, 0, 20, "exp", w, points=knots)
    return best_times(effort, ours, lambda: exp(1j * np.outer(w, knots)))


def _hankel_rows(effort: Effort, name: str, has_targets: bool) -> Iterator[Row]:
    figures = isolated(_measure_hankel, effort, name)
    for ours, peer, most in ("ours", "filter", 4000), ("frugal", "fht", 700):
        case = f"J0 of {name}" + (", thorough=False" if ours == "frugal" else "")
        time = Target("ratio", 60) if ours == "ours" else None
        targets = (Target("limit", most), time, THIRTEEN_DIGITS) if has_targets else (None,) * 3
        for what, shown, target, our, their in zip(
            ("evaluations", "time", "error"),
            SHOWN,
            targets,
            figures[ours],
            figures[peer],
            strict=True,
        ):
            peer_name = "Key's filter of 201 points" if peer == "filter" else "scipy.fft.fht"
            yield Row(f"{case}: {what}", our, target, peer_name, their, shown)


def transforms(effort: Effort) -> Iterator[Row]:
    """transform and cumulative; an error is over the largest of 300 values"""
    for k, name in enumerate(_pairs()):
        yield from _hankel_rows(effort, name, has_targets=k == 0)
    for kernel, case, count, faster in (
        ("cos", "cos of w exp(-w)/(1 + w^2)", 2000, 25),
        ("cauchy", "Cauchy's kernel on exp(-x^2)", 1000, 20),
        ("step", "cumulative of exp(-x^2)", 10_000, 100),
    ):
        values = int(min(count, effort.max_n))
        ours, loop = isolated(_measure_loop, effort, kernel, values)
        yield Row(
            f"{case}, {values} values", ours, Target("faster", faster), "quad in a loop", loop
        )
    count = int(min(1000, effort.max_n))
    high, low = isolated(_measure_frequencies, effort, count)
    yield Row(f"exp(x), {count} frequencies near 1e12", high, Target("ratio", 2), "near 100", low)
    for highest in 10, 1000:
        ours, waves = isolated(_measure_table, effort, count, highest)
        case = f"a table of {2 * count} knots, {count} frequencies up to {highest}"
        yield Row(case, ours, Target("ratio", 2), "exp(1j * outer(w, knots))", waves)
