"""Rules too large to hold."""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import pyprolate
from pyprolate._precision import PrecisionName

from .builders import builder
from .isolation import Pages, isolated
from .memory import STATUS, peak_bytes
from .rows import Row, Target, megabytes, small
from .timing import Effort, best_times

HUGE_C = 1e12
SLICE_LENGTH = 1_000_000
# How far along the rule each slice lies.
PLACES = {"the end": 0.0, "the centre": 0.5}
SLICED: list[tuple[PrecisionName, Pages]] = [
    ("double", "fresh"),
    ("double", "reused"),
    ("quad", "fresh"),
]
STREAMED_C = 1e9


def _time_planning(effort: Effort, precision: PrecisionName) -> float:
    return best_times(effort, partial(pyprolate.plan, HUGE_C, precision=precision))[0]


def _time_slices(effort: Effort, precision: PrecisionName, length: int) -> list[float]:
    huge = pyprolate.plan(HUGE_C, precision=precision, threads=1)
    starts = [int(share * (huge.n - length)) for share in PLACES.values()]
    slices = [partial(huge.__getitem__, slice(start, start + length)) for start in starts]
    return best_times(effort, builder(precision, (length - 50) * math.pi / 2, length), *slices)


def _stream(c: float) -> tuple[float, float, int]:
    omega, start = 1.5 * c, time.perf_counter()
    integral = pyprolate.plan(c).integrate(lambda x: np.cos(omega * x), progress=False)
    error = abs(integral - 2 * math.sin(omega) / omega)
    return time.perf_counter() - start, error, peak_bytes()


def plan(effort: Effort) -> Iterator[Row]:
    """Plans, on one thread"""
    for precision in "double", "quad":
        ours = isolated(_time_planning, effort, precision)
        yield Row(f"plan at c = {HUGE_C:g}, {precision}", ours, Target("limit", 10e-3))

    length = int(min(SLICE_LENGTH, max(effort.max_n, 100)))
    for precision, pages in SLICED:
        whole, *slices = isolated(_time_slices, effort, precision, length, pages=pages)
        for place, ours in zip(PLACES, slices, strict=True):
            case = f"{length} nodes at {place}, {precision}, {pages} pages"
            yield Row(case, ours, Target("ratio", 2), "whole rule", whole)

    if STATUS.exists():
        c = min(STREAMED_C, effort.max_n)
        seconds, error, peak = isolated(_stream, c)
        case = f"integral of cos(1.5 c x) at c = {c:g}"
        yield Row(f"{case}: time", seconds)
        yield Row(f"{case}: whole process", peak, Target("limit", 200e6), shown=megabytes)
        floor = c * math.ulp(1)
        yield Row(f"{case}: error", error, Target("ratio", 1), "c epsilon", floor, small)
