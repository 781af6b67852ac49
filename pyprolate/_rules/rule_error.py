"""The paper's error E, for the project's scripts and tests."""

from typing import Any

from .. import _native
from .._arguments import Number, reals
from .._errors import check
from .._precision import PrecisionName, precision_named
from .plan import Plan
from .planning import team_code


def plan_error(plan: Plan, threads: int | None = None) -> float:
    """Return `rule_error` of a planned rule at its own bandlimit, without writing it all out."""
    planned = plan._fortran_plan()
    kind = planned.precision
    error = kind.empty(1)
    status = kind.native.error_of_plan(planned.address, team_code(threads), kind.raw(error))
    check(status, threads=threads)
    return float(error[0])


def rule_error(
    c: Number,
    x: Any,
    w: Any,
    *,
    interval: tuple[Number, Number] = (-1, 1),
    precision: PrecisionName = "double",
    threads: int | None = None,
) -> float:
    """Return the worst error of nodes and weights on 100 cosines of frequencies up to 2c.

    The arrays are first rounded to the precision. The error is that of the rule mapped to [-1, 1].
    """
    kind = precision_named(precision)
    scalars = reals([c, *interval], "c and interval", kind)
    nodes, weights, error = reals(x, "x", kind), reals(w, "w", kind), kind.empty(1)
    status = _native.INVALID_RULE
    if nodes.size == weights.size:
        status = kind.native.error_of_arrays(
            *map(kind.passed, scalars),
            nodes.size,
            kind.raw(nodes),
            kind.raw(weights),
            team_code(threads),
            kind.raw(error),
        )
    check(status, c=c, x=x, w=w, interval=interval, threads=threads)
    return float(error[0])
