"""Build one rule, by the paper's five algorithms or by the default method, and measure it."""

import time
import warnings
from typing import Any, NamedTuple, TypeAlias

import pyprolate
from pyprolate import algorithms
from pyprolate._rules.rule_error import rule_error

from .experiments import Job, Precision

# A quick rule is built again, to keep its best time, until either limit is reached.
MAX_REPEATS = 5
REPEAT_SECONDS = 0.3
# How far from the paper's n(eps) the march looks for its own.
MAX_ORDER_STEPS = 10

# The paper reports CPU time, which other work on the machine also disturbs least.
clock = time.thread_time


class Measurement(NamedTuple):
    """What a job found. Only the march has stages."""

    abs_lambda: str
    """As text, because quad reaches far below a float."""
    t_total: float
    t_prol: float | None = None
    t_roots: float | None = None
    t_weights: float | None = None
    error: float = float("nan")
    order: int | None = None
    """n(eps), for a job that has an eps."""


Results: TypeAlias = dict[Job, Measurement]


def measure(job: Job) -> Measurement:
    """Do a job, on one thread."""
    c = 0.0 if job.legendre else job.c
    tries, start = [], clock()
    for _ in range(MAX_REPEATS):
        x, w, found = _build(c, job)
        tries.append(found)
        if clock() - start > REPEAT_SECONDS:
            break
    best = min(tries, key=lambda found: found.t_total)
    error = rule_error(job.c, x, w, precision=job.precision, threads=1)
    return best._replace(error=error, order=_order(job, float(best.abs_lambda)))


def _build(c: float, job: Job) -> tuple[Any, Any, Measurement]:
    with warnings.catch_warnings():
        # Experiments 2 and 3 ask for n < 2c/pi on purpose.
        warnings.simplefilter("ignore", pyprolate.AccuracyWarning)
        wall_start, start = time.perf_counter(), clock()
        plan = pyprolate.plan(c, n=job.n, precision=job.precision, method=job.method, threads=1)
        x, w = plan[:]
        seconds, wall_seconds = clock() - start, time.perf_counter() - wall_start
    stages = []
    if job.method == "march":
        # Timing the calls of pyprolate.algorithms would count their checks too. Fortran times the
        # stages by the wall clock, so each gets its share of the CPU time.
        by_wall = plan._fortran_plan().read("t_prol", "t_roots", "t_weights").astype(float)
        stages = (by_wall * seconds / wall_seconds).tolist()
    return x, w, Measurement(str(plan.abs_eigenvalue), seconds, *stages)


def _abs_lambda_by_march(c: float, n: int, precision: Precision) -> float:
    estimate = algorithms.estimate_chi(c, n, precision=precision)
    _, alpha = algorithms.legendre_expansion(c, n, estimate, precision=precision)
    return float(algorithms.abs_eigenvalue(c, n, alpha, precision=precision))


def _order(job: Job, abs_lambda: float) -> int | None:
    """Return the least n with |lambda_n| < eps, given |lambda| at the paper's; None if not near."""
    if job.eps is None:
        return None
    if job.method == "auto":
        return pyprolate.min_order(job.c, job.eps, precision=job.precision)
    started_below = abs_lambda < job.eps
    step = -1 if started_below else 1
    for n in range(job.n + step, job.n + step * MAX_ORDER_STEPS, step):
        if (_abs_lambda_by_march(job.c, n, job.precision) < job.eps) != started_below:
            return max(n, n - step)
    return None
