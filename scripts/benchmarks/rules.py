"""The time to build a rule, through the whole Python call."""

import math
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import pyprolate
from pyprolate._precision import PrecisionName

from .builders import ORDER, builder, time_builders
from .isolation import Pages, isolated
from .rows import Row, Target
from .timing import Effort, best_times

# Two timings of the same work differ by up to this.
SAME = Target("ratio", 1.05)
# Time a node counts as level if it grows by less than this as n grows tenfold or more.
LINEAR = Target("ratio", 1.5)
IMPORTS = 7


def _against(
    effort: Effort, name: str, c: float, pages: Pages, targets: dict[str, Target | None]
) -> Iterator[Row]:
    n = ORDER[c]
    if n <= effort.max_n:
        ours, *peers = isolated(time_builders, effort, c, n, name, *targets, pages=pages)
        for (peer_name, target), peer in zip(targets.items(), peers, strict=True):
            yield Row(f"n = {n}, {pages} pages", ours, target, peer_name, peer)


def double(effort: Effort) -> Iterator[Row]:
    """A rule in double, on one thread"""
    for c, peer, most in (
        (1e2, "SciPy", 1 / 8),
        (1e3, "fastgl", 1.25),
        (1e4, "fastgl", 1 / 5),
        (1e5, "fastgl", 1 / 25),
        (1e6, "fastgl", 1 / 50),
    ):
        yield from _against(effort, "double", c, "reused", {peer: Target("ratio", most)})
    yield from _against(effort, "double", 1e6, "fresh", {"fastgl": None, "floor": None})
    large = {"fastgl": None, "floor": Target("ratio", 1.25)}
    yield from _against(effort, "double", 1e7, "fresh", large)


def band(effort: Effort) -> Iterator[Row]:
    """rule_for in double, to 1e-10"""
    for bandlimit, most, most_if_tight in (2e3, 1.6, Target("ratio", 1.5)), (2e4, 0.26, None):
        n = pyprolate.rule_for(bandlimit, eps=1e-10).n
        if n <= effort.max_n:
            plain, tight, peer = isolated(_time_band, effort, bandlimit, n)
            yield Row(f"band {bandlimit:g}, n = {n}", plain, Target("ratio", most), "fastgl", peer)
            yield Row(f"band {bandlimit:g}, tight", tight, most_if_tight, "not tight", plain)


def _time_band(effort: Effort, bandlimit: float, n: int) -> list[float]:
    plain = partial(pyprolate.rule_for, bandlimit, eps=1e-10)
    return best_times(effort, plain, partial(plain, tight=True), builder("fastgl", 0, n))


def quad(effort: Effort) -> Iterator[Row]:
    """A rule in quad, on one thread; the peers are in double"""
    for c, peer, most in (1e2, "SciPy", 4), (1e4, "fastgl", 8), (1e6, "fastgl", 1 / 2):
        yield from _against(effort, "quad", c, "reused", {peer: Target("ratio", most)})
    yield from _against(effort, "quad", 1e7, "fresh", {"fastgl": Target("ratio", 1 / 3)})


def march(effort: Effort) -> Iterator[Row]:
    """The march in double"""
    a_node = {}
    for c in 1e5, 1e6, 1e7:
        for row in _against(effort, "march", c, "fresh", {"fastgl": Target("ratio", 25)}):
            a_node[ORDER[c]] = row.ours / ORDER[c]
            yield row
    yield from _linearity(a_node)


def _linearity(a_node: dict[int, float]) -> Iterator[Row]:
    for n in list(a_node)[1:]:
        least = min(a_node)
        yield Row(f"time a node, n = {n}", a_node[n], LINEAR, f"n = {least}", a_node[least])


def scaling(effort: Effort) -> Iterator[Row]:
    """Time a node in double, up to ten times the paper's largest rule"""
    sizes = [n for n in (1_600_000, 16_000_000, 160_000_000) if n <= effort.max_n]
    if sizes:
        times = isolated(_time_sizes, effort, sizes, pages="fresh")
        yield from _linearity({n: t / n for n, t in zip(sizes, times, strict=True)})


def _time_sizes(effort: Effort, sizes: list[int]) -> list[float]:
    # A virtual machine's first use of its memory is tens of times slower than any later one.
    for _ in range(2):
        builder("floor", 0, max(sizes))()
    return best_times(effort, *(builder("double", (n - 50) * math.pi / 2, n) for n in sizes))


def threads(effort: Effort) -> Iterator[Row]:
    """Two threads against one in double"""
    for c in 1e7, 1e6, 1e5, 1e4, 1e2:
        if ORDER[c] <= effort.max_n:
            two, one = isolated(_time_threads, effort, c)
            target = Target("faster", 1) if c == 1e7 else SAME
            yield Row(f"n = {ORDER[c]}", two, target, "one thread", one)


def _time_threads(effort: Effort, c: float) -> list[float]:
    rivals = (builder(name, c, ORDER[c]) for name in ("two threads", "double"))
    return best_times(effort, *rivals)


def eps(effort: Effort) -> Iterator[Row]:
    """Finding n from eps, against the set-up: a plan for a given n"""
    for precision in "double", "quad":
        for c in 1e2, 1e4, 1e7:
            if ORDER[c] <= effort.max_n:
                set_up, *searches = isolated(_time_searches, effort, c, precision)
                for call, ours in zip(("plan(eps=)", "min_order"), searches, strict=True):
                    case = f"{call}, {precision}, n = {ORDER[c]}"
                    yield Row(case, ours, Target("ratio", 3), "set-up", set_up)


def _time_searches(effort: Effort, c: float, precision: PrecisionName) -> list[float]:
    return best_times(
        effort,
        partial(pyprolate.plan, c, n=ORDER[c], precision=precision),
        partial(pyprolate.plan, c, eps=1e-10, precision=precision),
        partial(pyprolate.min_order, c, 1e-10, precision=precision),
    )


# Finding the package first keeps an editable install's check for a rebuild out of the time.
TIME_IMPORTS = """
import importlib.util, time
importlib.util.find_spec("pyprolate")
start = time.perf_counter()
import numpy
middle = time.perf_counter()
import pyprolate
print(time.perf_counter() - middle, middle - start)
"""


def importing(effort: Effort) -> Iterator[Row]:
    """Importing the package"""
    command = [sys.executable, "-P", "-c", TIME_IMPORTS]
    cached = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as pip leaves a package
    runs = [
        map(float, subprocess.check_output(command, env=cached).split()) for _ in range(IMPORTS)
    ]
    ours, numpy = map(min, zip(*runs, strict=True))
    yield Row("on top of NumPy", ours, Target("limit", 15e-3), "NumPy", numpy)
