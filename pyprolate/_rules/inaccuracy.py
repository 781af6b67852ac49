"""The words for the warnings that a plan in Fortran says it deserves."""

import math
import warnings
from typing import Any

from .. import _native
from .._errors import AccuracyWarning, shown
from .._precision import Precision
from .description import PROPERTIES, RuleDescription

_WARNINGS = PROPERTIES.index("warnings")


def warn_of_inaccuracy(rule: RuleDescription, eps: Any = None) -> None:
    """Warn the caller of the public function that calls this, if there is cause."""
    if not rule._properties[_WARNINGS]:
        return
    codes, precision = int(rule._property("warnings")), rule._precision
    if codes & _native.WARNING_UNRESOLVED:
        _warn(
            f"n={rule.n} is not above 2c/pi = {float(rule.c) / (math.pi / 2):.1f}, so this rule "
            f"does not integrate its band; n={int(rule._property('ample_n'))} is enough for full "
            "precision"
        )
    if codes & _native.WARNING_COLLISION:
        remedy = "fewer nodes" if precision.is_quad else "precision='quad'"
        _warn(
            f"neighbouring nodes of this rule collide with each other or an end of the "
            f"interval in {precision.name} precision; use {remedy}"
        )
    warn_of_rounding(codes, rule.rounding_error, eps, precision, "interval")


def warn_of_rounding(codes: int, error: Any, eps: Any, precision: Precision, region: str) -> None:
    """Warn of rounding if the codes say so. This too is two calls below a public function."""
    if codes & _native.ROUNDING_FAR_FROM_ZERO:
        extent = "length" if region == "interval" else "size"
        cause = f"because the {region} is far from 0 for its {extent}"
        remedy = f"shift the variable so that the {region} is near 0"
    elif codes & _native.ROUNDING_ABOVE_EPS:
        cause, remedy = f"so eps={shown(eps)} cannot be met", "ask for a larger eps"
    else:
        return
    _warn(
        f"rounding in {precision.name} precision adds an error of about {float(error):.0e}, "
        f"{cause}; {remedy}" + ("" if precision.is_quad else ", or use precision='quad'"),
        stacklevel=5,
    )


def _warn(message: str, stacklevel: int = 4) -> None:
    warnings.warn(message, AccuracyWarning, stacklevel=stacklevel)
