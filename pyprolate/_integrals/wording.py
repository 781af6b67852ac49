"""Put into words why an integral is in doubt, and what to do about it."""

import math
from typing import Any

import numpy as np

from .. import _native
from .._precision import Array, Precision
from .integrator import Trouble

_MORE_NODES = "raise max_nodes"
_PRINCIPAL_VALUE = (
    "; for the principal value at a simple pole, use pyprolate.transform with the kernel 'cauchy'"
)
# An interval this many of its lengths from 0 loses two digits to the rounding of its nodes.
_FAR = 100


def warning_for(
    trouble: Trouble, ends: tuple[Any, Any], has_tolerance: bool, precision: Precision
) -> str:
    """Return the cause, the place and the remedy."""
    is_path, is_end = isinstance(trouble.place, complex), trouble.place in ends
    place = (trouble.place if is_path else float(trouble.place)) + 0.0
    near = f"{'towards the end' if is_end else 'near'} x = {place:.15g}"
    gave_up = "the integral did not settle"
    gave_up += f" with {trouble.evaluations:,} evaluations" if trouble.evaluations else ""
    at_pole = "" if is_end else "; move the path off that point" if is_path else _PRINCIPAL_VALUE
    rounded = "in double, as by math.cos" if precision.is_quad else "with few digits"
    more_digits = "" if precision.is_quad or is_path else ", or use precision='quad'"
    causes = {
        _native.TROUBLE_DIVERGES: f"the integral seems to diverge {near}{at_pole}",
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
        _native.TROUBLE_FAR_FEATURE: f"the waves of f change near x = {place:.6g}, which is "
        f"too many periods away; {_MORE_NODES}, or integrate that part on its own",
        _native.TROUBLE_BANDLIMIT: "bandlimit needs more nodes than max_nodes allows, so it was "
        f"ignored; if it is right, {_MORE_NODES}",
    }
    cause = causes.get(trouble.code) or _rounding(ends, has_tolerance, precision)
    return f"{cause} (the estimated error is {float(trouble.error):.1e})"


def warning_for_many(converged: Array, first: str) -> str:
    """Return how many integrals are in doubt, with the warning for the first of them."""
    if converged.ndim == 0:
        return first
    count, which = np.count_nonzero(~converged), element_named(converged.argmin(), converged.shape)
    return (
        f"{count:,} of {converged.size:,} integrals did not converge, as the result's `converged` "
        f"shows. In {which}{', the first' if count > 1 else ''}, {first}"
    )


def element_named(flat_index: Any, shape: tuple[int, ...]) -> str:
    """Return an element of an array as the user would index it."""
    return f"element {[int(k) for k in np.unravel_index(flat_index, shape)]}"


def _rounding(ends: tuple[Any, Any], has_tolerance: bool, precision: Precision) -> str:
    remedies = ["loosen it"] if has_tolerance else []
    a, b = ends
    if a != b and _FAR * abs(b / 2 - a / 2) < abs(a) < math.inf:
        remedies.append("shift the variable so that the interval is near 0")
    if not precision.is_quad and not isinstance(a, complex):
        remedies.append("use precision='quad'")
    effect = "keeps the error above the tolerance" if has_tolerance else "leaves almost no digits"
    return f"rounding {effect}; {', or '.join(remedies) or 'scale the problem'}"
