"""A plan that Fortran has made: from the caller's arguments to slices of nodes and weights.

This is the general path. For plain numbers in double, fortran/bindings/plain_rule.c is quicker.
"""

from typing import Any

import numpy as np

from .. import _native
from .._arguments import choice, interval_ends, real, whole
from .._errors import check, too_large
from .._handle import Handle
from .._precision import Array, Precision
from .description import METHODS, PROPERTIES, PROPERTY_CODES, WEIGHTS

_USE_PLAN = "; with n > 2c/pi and the phase method, pyprolate.plan gives a rule a slice at a time"
_N = PROPERTIES.index("n")
_MOST_THREADS = 2**31 - 1


class FortranPlan(Handle):
    """A plan in Fortran. `properties` holds those that `PROPERTIES` names.

    `given` has the caller's own arguments, for an error to quote. Of those, c or bandlimit, eps and
    interval are read here, and the others come in `options` as pairs of a code and its value.
    """

    def __init__(self, precision: Precision, options: tuple[int, ...], **given: Any) -> None:
        name = "c" if "c" in given else "bandlimit"
        number = precision.passed(real(given[name], name, precision))
        lower, upper = interval_ends(given["interval"], precision)
        request = [_native.OPTION_LOWER, lower, _native.OPTION_UPPER, upper, *options]
        if given.get("eps") is not None:
            request += _native.OPTION_EPS, real(given["eps"], "eps", precision)

        native, pairs = precision.native, precision.raw(np.array(request, precision.dtype))
        self.properties = properties = precision.empty(len(PROPERTIES))
        raw = precision.raw(properties)
        address, status = native.make_plan(name != "c", number, len(request) // 2, pairs, raw)
        super().__init__(precision, "plan", address)
        if status == _native.OUT_OF_MEMORY:
            raise too_large(float(properties[0]), _USE_PLAN)
        if status:
            check(status, **given)
        native.plan_properties(address, len(PROPERTIES), PROPERTY_CODES, raw)
        self.n = int(properties[_N])

    def fill(self, first: int, count: int, threads: Any, step: int = 1) -> Array:
        """Return `count` nodes from index `first` and their weights, as the rows of one array."""
        precision, team = self.precision, team_code(threads)
        pairs = precision.room((2, count), _USE_PLAN)
        x, w = precision.raw(pairs[0]), precision.raw(pairs[1])
        status = precision.native.fill_rule(self.address, first, step, count, x, w, team)
        if status:
            check(status, threads=threads)
        return pairs


def plan_for_c(
    precision: Precision, c: Any, interval: Any, n: Any, eps: Any, weights: Any, method: Any
) -> FortranPlan:
    """Return the plan for these arguments of `quadrature`."""
    options: tuple[int, ...] = () if n is None else (_native.OPTION_N, whole(n, "n"))
    options += (
        _native.OPTION_WEIGHTS, choice(weights, "weights", WEIGHTS),
        _native.OPTION_METHOD, choice(method, "method", METHODS),
    )  # fmt: skip
    return FortranPlan(
        precision, options, c=c, n=n, eps=eps, interval=interval, weights=weights, method=method
    )


def team_code(threads: Any) -> int:
    """Return a caller's limit on threads as the C interface takes it, where 0 is no limit."""
    if threads is None:
        return 0
    count = whole(threads, "threads")
    return min(count, _MOST_THREADS) if count > 0 else -1
