"""Put into words why an integral is in doubt, and what to do about it."""

import math
from typing import Any

from .. import _native
from .._precision import Precision
from .exchange import Outcome

_MORE_NODES = "raise max_nodes"
# An interval this many of its lengths from 0 loses two digits to the rounding of its nodes.
_FAR = 100


def warning_for(
    outcome: Outcome, ends: tuple[Any, Any], has_tolerance: bool, precision: Precision
) -> str:
    """Return the cause, the place and the remedy."""
    place, is_end = float(outcome.place) + 0.0, outcome.place in ends
    near = f"{'towards the end' if is_end else 'near'} x = {place:.15g}"
    gave_up = f"the integral did not settle with {outcome.evaluations:,} evaluations"
    rounded = "in double, as by math.cos" if precision.is_quad else "with few digits"
    more_digits = "" if precision.is_quad else ", or use precision='quad'"
    causes = {
        _native.TROUBLE_DIVERGES: f"the integral seems to diverge {near}",
        _native.TROUBLE_NOT_FINITE: f"f is not finite (NaN or infinite) at x = {place!r}",
        _native.TROUBLE_OVERFLOW: f"the sum of the values of f overflows {near}; scale f down",
        _native.TROUBLE_SLOW_END: f"the integral converges too slowly {near}, or diverges; "
        "change the variable",
        _native.TROUBLE_BLURRED_END: f"f loses its digits {near}, where it is singular or its "
        f"formula cancels; rewrite it, or shift that point to 0{more_digits}",
        _native.TROUBLE_NOISE: f"f seems noisy near x = {place:.6g}, perhaps from being computed "
        f"{rounded}; loosen the tolerance",
        _native.TROUBLE_TOO_FAST: f"{gave_up}: f oscillates too fast for that many near "
        f"x = {place:.6g}; {_MORE_NODES}",
        _native.TROUBLE_ROUGH: f"{gave_up}: f has too many kinks or jumps, as near "
        f"x = {place:.6g}; give them as points, or {_MORE_NODES}",
        _native.TROUBLE_BANDLIMIT: "bandlimit needs more nodes than max_nodes allows, so it was "
        f"ignored; if it is right, {_MORE_NODES}",
    }
    cause = causes.get(outcome.trouble) or _rounding(ends, has_tolerance, precision)
    return f"{cause} (the estimated error is {float(outcome.error):.1e})"


def _rounding(ends: tuple[Any, Any], has_tolerance: bool, precision: Precision) -> str:
    remedies = ["loosen it"] if has_tolerance else []
    a, b = ends
    if _FAR * abs(b / 2 - a / 2) < abs(a) < math.inf:
        remedies.append("shift the variable so that the interval is near 0")
    if not precision.is_quad:
        remedies.append("use precision='quad'")
    effect = "keeps the error above the tolerance" if has_tolerance else "leaves almost no digits"
    return f"rounding {effect}; {', or '.join(remedies) or 'scale the problem'}"
