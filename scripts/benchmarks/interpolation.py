"""Interpolation, derivatives and Fourier transforms, against np.cos on as many points."""

import importlib.util
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import pyprolate
from pyprolate._precision import Array, PrecisionName

from . import memory
from .isolation import isolated
from .rows import Row, Target, megabytes
from .timing import Effort, best_times

SIZES = (10**4, 10**5, 10**6)
FOURIER_SIZE = 60_000
TARGETS = {"interpolate": Target("ratio", 40), "differentiate": Target("ratio", 80)}
FOURIER = Target("ratio", 60)
# Ten times the size may take ten times as much, and half as much again once it leaves the cache.
LINEAR = Target("ratio", 15)
# An FFT has a factor of log n besides.
N_LOG_N = Target("ratio", 18)
SERIES = 32
# Nodes beyond 2c/pi: enough for every digit of a double at these sizes.
SURPLUS = 100


def _problem(
    job: str, n: int, m: int, precision: PrecisionName = "double", series: int = 1
) -> tuple[Callable[[], object], Array]:
    """Return a call with m points in no order, and n + m points for the cosine."""
    rule = pyprolate.quadrature((n - SURPLUS) * np.pi / 2, n=n, precision=precision)
    random = np.random.default_rng(0)
    x = random.uniform(-1, 1, m).astype(rule.nodes.dtype)
    values = random.normal(size=(series, n)).astype(rule.nodes.dtype)
    more = {"interpolate": [x], "differentiate": [], "fourier": [rule.bandlimit * x]}[job]
    # Sorted and small, they are the cosine's quickest case.
    points = np.concatenate([rule.nodes, np.sort(x)])
    return partial(getattr(rule, job), values, *more), points


def _times(effort: Effort, job: str, n: int, m: int, precision: PrecisionName) -> list[float]:
    call, points = _problem(job, n, m, precision)
    return best_times(effort, call, partial(np.cos, points))


def _shared(effort: Effort, n: int) -> list[float]:
    many, one = (_problem("interpolate", n, n, series=series)[0] for series in (SERIES, 1))
    together, alone = best_times(effort, many, one)
    return [together / SERIES, alone]


def _peak(job: str, n: int, m: int) -> int:
    _problem(job, SIZES[0], min(m, SIZES[0]))[0]()  # loads the code
    call, _ = _problem(job, n, m)
    memory.STATUS.with_name("clear_refs").write_text("5")  # lowers the peak to what is held now
    before = memory.peak_bytes()
    call()
    return memory.peak_bytes() - before


def _growth(effort: Effort, job: str) -> Iterator[Row]:
    """Yield the time and the memory at each size, and beside those at a tenth of it."""
    time: float | None = None
    peak: int | None = None
    for n in (n for n in SIZES if n <= effort.max_n):
        m = 0 if job == "differentiate" else n
        case, last_time, last_peak = f"{job}, n = {n}, m = {m}", time, peak
        time, cosine = isolated(_times, effort, job, n, m, "double")
        yield Row(case, time, TARGETS.get(job), "np.cos", cosine)
        if last_time:
            growth = N_LOG_N if job == "fourier" else LINEAR
            yield Row(f"{case}: growth", time, growth, "a tenth the size", last_time)
        if memory.STATUS.exists():
            peak, target = isolated(_peak, job, n, m, pages="fresh"), LINEAR if last_peak else None
            yield Row(f"{case}: memory", peak, target, "a tenth the size", last_peak, megabytes)


def interpolation(effort: Effort) -> Iterator[Row]:
    """interpolate and differentiate, against np.cos on n + m points"""
    for job in TARGETS:
        yield from _growth(effort, job)
    n = SIZES[0]
    if n > effort.max_n:
        return
    for m in n // 50, 100 * n:
        time, cosine = isolated(_times, effort, "interpolate", n, m, "double")
        yield Row(f"interpolate, n = {n}, m = {m}", time, TARGETS["interpolate"], "np.cos", cosine)
    each, alone = isolated(_shared, effort, n)
    yield Row(f"interpolate, n = m = {n}: each of {SERIES} series", each, None, "one alone", alone)
    for job, m in ("interpolate", n), ("differentiate", 0):
        time, cosine = isolated(_times, effort, job, n, m, "quad")
        yield Row(f"{job}, quad, n = {n}, m = {m}", time, None, "np.cos in quad", cosine)


def fourier(effort: Effort) -> Iterator[Row]:
    """Rule.fourier through FINUFFT, against np.cos on n + m points"""
    if not importlib.util.find_spec("finufft"):
        return
    if effort.max_n >= FOURIER_SIZE:
        time, cosine = isolated(_times, effort, "fourier", FOURIER_SIZE, FOURIER_SIZE, "double")
        yield Row(f"fourier, n = m = {FOURIER_SIZE}", time, FOURIER, "np.cos", cosine)
    yield from _growth(effort, "fourier")
