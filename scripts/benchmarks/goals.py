"""What the options of rule_for cost, and rules for boxes and disks."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import pyprolate
from pyprolate import _native
from pyprolate._precision import DOUBLE
from pyprolate._rules.planning import FortranPlan

from .rows import Row, Target
from .timing import Effort, best_times

GOALS: list[dict[str, Any]] = [
    {"tight": True},
    {"degree": 20},
    {"degree": 20, "tight": True},
    {"endpoints": True},
    {"purpose": "interpolate"},
]


def goals(effort: Effort) -> Iterator[Row]:
    """The options of rule_for, boxes and disks"""
    for goal in GOALS:
        named = ", ".join(f"{name}={value!r}" for name, value in goal.items())
        options: tuple[int, ...] = ()
        for name, value in goal.items():
            number = _native.PURPOSE_INTERPOLATE if value == "interpolate" else int(value)
            options += getattr(_native, f"OPTION_{name.upper()}"), number
        plan = partial(FortranPlan, DOUBLE, options, eps=1e-12, interval=(-1, 1))
        huge, small = best_times(effort, *(partial(plan, bandlimit=band) for band in (1e12, 1e3)))
        # Four times the digits of n.
        yield Row(f"plan for a band of 1e12, {named}", huge, Target("ratio", 4), "1e3", small)

    n = int(min(1e6, max(effort.max_n, 100)))
    build = partial(pyprolate.quadrature, 1.5 * (n - 50), n=n, threads=1)
    lobatto, gauss = best_times(
        effort, partial(build, weights="lobatto"), partial(build, weights="gauss")
    )
    yield Row(f"Lobatto rule of {n} nodes", lobatto, Target("ratio", 1.2), "gauss", gauss)

    for make in (
        partial(pyprolate.box_rule, 2 * n**0.5, [(-1, 1), (-1, 1)]),
        partial(pyprolate.disk_rule, 2 * n**0.5),
    ):
        rule = make()
        ours, cosines = best_times(effort, make, partial(np.cos, rule.nodes))
        yield Row(f"{rule.region} of {rule.n} nodes", ours, None, "cos of the nodes", cosines)
