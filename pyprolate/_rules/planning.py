"""A plan that Fortran has made: from the caller's arguments to slices of nodes and weights.

This is the general path. For plain numbers in double, fortran/bindings/plain_rule.c is quicker.
"""

import math
import warnings
from typing import Any

import numpy as np

from .. import _native
from .._arguments import choice, real, whole
from .._errors import AccuracyWarning, check, shown, too_large
from .._precision import Array, Precision
from .description import (
    METHODS,
    PROPERTIES,
    PROPERTY_CODES,
    PURPOSES,
    WEIGHTS,
    RuleDescription,
    property_codes,
)

_USE_PLAN = "; with n > 2c/pi and the phase method, pyprolate.plan gives a rule a slice at a time"
_N, _RESOLVED, _COLLIDE = map(PROPERTIES.index, ("n", "resolved", "nodes_collide"))
_MOST_THREADS = 2**31 - 1


class FortranPlan:
    """Owns one plan in Fortran, which is only read and so may be shared by threads.

    `size` is c, or with `by_bandlimit` the highest frequency on the interval, which `goal` may
    qualify with the arguments of `goal_options`. `properties` holds those that `PROPERTIES` names.
    """

    __slots__ = ("address", "n", "precision", "properties")

    def __init__(
        self,
        precision: Precision,
        size: Any,
        interval: Any = (-1, 1),
        n: Any = None,
        eps: Any = None,
        weights: Any = "lagrange",
        method: Any = "auto",
        *,
        by_bandlimit: bool = False,
        **goal: Any,
    ) -> None:
        self.address = 0
        self.precision = precision
        name = "bandlimit" if by_bandlimit else "c"
        number = precision.passed(real(size, name, precision))
        lower, upper = _ends(interval, precision)
        options = [_native.OPTION_LOWER, lower, _native.OPTION_UPPER, upper]
        if eps is not None:
            options += _native.OPTION_EPS, real(eps, "eps", precision)
        if n is not None:
            options += _native.OPTION_N, whole(n, "n")
        if goal:
            options += goal_options(**goal)
        if not by_bandlimit:
            options += _native.OPTION_WEIGHTS, choice(weights, "weights", WEIGHTS)
            options += _native.OPTION_METHOD, choice(method, "method", METHODS)

        native, count = precision.native, len(options) // 2
        pairs = precision.raw(np.array(options, precision.dtype))
        self.properties = properties = precision.empty(len(PROPERTIES))
        raw = precision.raw(properties)
        make = native.plan_for_bandlimit if by_bandlimit else native.plan_rule
        self.address, status = make(number, count, pairs)
        if status:
            if status == _native.OUT_OF_MEMORY and not by_bandlimit:
                native.plan_memory(number, count, pairs, raw)
                raise too_large(float(properties[0]), _USE_PLAN)
            named = goal if by_bandlimit else {"weights": weights, "method": method}
            check(status, **{name: size}, n=n, eps=eps, interval=interval, **named)
        native.plan_properties(self.address, len(PROPERTIES), PROPERTY_CODES, raw)
        self.n = int(properties[_N])

    def __del__(self) -> None:
        if self.address:
            self.precision.native.free_plan(self.address)

    def fill(self, first: int, count: int, threads: Any, step: int = 1) -> Array:
        """Return `count` nodes from index `first` and their weights, as the rows of one array."""
        precision, team = self.precision, team_code(threads)
        pairs = precision.room((2, count), _USE_PLAN)
        x, w = precision.raw(pairs[0]), precision.raw(pairs[1])
        status = precision.native.fill_rule(self.address, first, step, count, x, w, team)
        if status:
            check(status, threads=threads)
        return pairs

    def read(self, *names: str) -> Array:
        """Return properties that `PROPERTIES` leaves out, named as in the C interface."""
        precision, numbers = self.precision, self.precision.empty(len(names))
        codes = property_codes(names)
        precision.native.plan_properties(self.address, len(names), codes, precision.raw(numbers))
        return numbers

    def warn_of_inaccuracy(self, rule: RuleDescription) -> None:
        """Warn the caller of the public function that calls this, if there is cause."""
        if not self.properties[_RESOLVED]:
            enough = FortranPlan(self.precision, rule.c, weights=rule.weight_kind).n
            _warn(
                f"n={self.n} is not above 2c/pi = {float(rule.c) / (math.pi / 2):.1f}, so this "
                f"rule does not integrate its band; n={enough} is enough for full precision"
            )
        if self.properties[_COLLIDE]:
            remedy = "fewer nodes" if self.precision.is_quad else "precision='quad'"
            _warn(
                f"neighbouring nodes of this rule collide with each other or an end of the "
                f"interval in {self.precision.name} precision; use {remedy}"
            )

    def rounding_verdict(self, eps: Any) -> int:
        """Return whether rounding spoils the rule, as a code; eps is the caller's, or None."""
        precision = self.precision
        wanted = 0.0 if eps is None else real(eps, "eps", precision)
        return int(precision.native.judge_rounding(self.address, precision.passed(wanted))[0])


def goal_options(degree: Any, tight: Any, endpoints: Any, purpose: Any) -> tuple[int, ...]:
    """Return the further arguments of `rule_for` as pairs of a code and its value."""
    return (
        _native.OPTION_DEGREE, whole(degree, "degree"),
        _native.OPTION_TIGHT, _switch(tight, "tight"),
        _native.OPTION_ENDPOINTS, _switch(endpoints, "endpoints"),
        _native.OPTION_PURPOSE, choice(purpose, "purpose", PURPOSES),
    )  # fmt: skip


def warn_of_rounding(verdict: int, error: Any, eps: Any, precision: Precision, region: str) -> None:
    """Warn of a verdict from Fortran, unless it is harmless."""
    if verdict == _native.ROUNDING_HARMLESS:
        return
    if verdict == _native.ROUNDING_FAR_FROM_ZERO:
        extent = "length" if region == "interval" else "size"
        cause = f"because the {region} is far from 0 for its {extent}"
        remedy = f"shift the variable so that the {region} is near 0"
    else:
        cause, remedy = f"so eps={shown(eps)} cannot be met", "ask for a larger eps"
    _warn(
        f"rounding in {precision.name} precision adds an error of about {float(error):.0e}, "
        f"{cause}; {remedy}" + ("" if precision.is_quad else ", or use precision='quad'"),
        stacklevel=4 if region == "interval" else 5,
    )


def team_code(threads: Any) -> int:
    """Return a caller's limit on threads as the C interface takes it, where 0 is no limit."""
    if threads is None:
        return 0
    count = whole(threads, "threads")
    return min(count, _MOST_THREADS) if count > 0 else -1


def _warn(message: str, stacklevel: int = 4) -> None:
    warnings.warn(message, AccuracyWarning, stacklevel=stacklevel)


def _switch(value: Any, name: str) -> int:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {name}={shown(value)}")
    return int(value)


def _ends(interval: Any, precision: Precision) -> tuple[Any, Any]:
    if type(interval) is not tuple or len(interval) != 2:
        ends = np.asarray(interval, dtype=object)
        if ends.shape != (2,):
            error = ValueError if ends.ndim else TypeError
            raise error(f"interval must be two numbers (a, b); got interval={shown(interval)}")
    lower, upper = interval
    return real(lower, "interval", precision), real(upper, "interval", precision)
