"""Integrals along straight legs in the complex plane."""

import cmath
import math
from collections.abc import Set
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .. import _native
from .._arguments import plain, real
from .._errors import shown
from .._precision import DOUBLE, Array, Precision
from .._sampling.calling import Integrand
from .._sampling.samples import real_and_imaginary
from .exchange import exchange, form_at
from .integrator import OneIntegral, Trouble
from .options import Options, listed
from .result import Integral, reported
from .wording import warning_for

# One of `points` is on a leg if it is within so many ulps of it.
_ON_LEG_ULPS = 8
# Fortran takes no machine epsilon that is coarser than about twice this many of its own.
_COARSEST = 2.0**31
# With no tolerance, a leg's trouble is the path's unless it leaves nine digits of the other legs.
_HARMLESS = 1e-9
# These leave the error unknown, so no tolerance excuses them.
_INEXCUSABLE = _native.TROUBLE_NOT_FINITE, _native.TROUBLE_OVERFLOW, _native.TROUBLE_BANDLIMIT


class _Leg(NamedTuple):
    """Its variable is the part of z that changes more, so an end rounds as on the real line."""

    start: complex
    end: complex
    is_upright: bool
    slope: float  # of the other part

    @classmethod
    def between(cls, start: complex, end: complex) -> "_Leg":
        if not cmath.isinf(start) and not cmath.isinf(end):
            step = end / 2 - start / 2 or end - start
            is_upright = abs(step.imag) > abs(step.real)
            along, across = _parts(step, is_upright)
            return cls(start, end, is_upright, across / along)
        is_upright = math.isinf(start.imag) or math.isinf(end.imag)
        if _parts(start, is_upright)[1] != _parts(end, is_upright)[1]:
            raise ValueError(
                "a leg to an infinite end must be parallel to an axis, but the path goes from "
                f"{start} to {end}; give via a corner with the finite part of that end"
            )
        return cls(start, end, is_upright, 0.0)

    @property
    def ends(self) -> tuple[float, float]:
        return _parts(self.start, self.is_upright)[0], _parts(self.end, self.is_upright)[0]

    @property
    def derivative(self) -> complex:
        return complex(self.slope, 1) if self.is_upright else complex(1, self.slope)

    @property
    def roundoff(self) -> float:
        """The variable's machine epsilon, in effect: a larger other part rounds more coarsely."""
        along, across = np.abs(_parts(np.array(self[:2]), self.is_upright)).max(axis=1).tolist()
        ratio = min(across / along, _COARSEST) if self.slope else 0
        return math.ldexp(math.ulp(1.0), math.frexp(ratio)[1] if ratio > 1 else 0)

    def at(self, t: Array) -> Array:
        """Return z for values of the variable, each measured from the nearer end."""
        (first, across), (last, last_across) = (_parts(z, self.is_upright) for z in self[:2])
        z = np.empty(len(t), complex)
        along, other = _parts(z, self.is_upright)
        along[:], other[:] = t, across
        if self.slope:
            from_ends = across + (t - first) * self.slope, last_across + (t - last) * self.slope
            other[:] = np.where(abs(t - first) < abs(t - last), *from_ends)
        return z

    def variable_at(self, points: list[complex]) -> list[float]:
        """Return the variable at those points that are on the leg's line."""
        z = np.array(points, complex)
        t = _parts(z, self.is_upright)[0]
        size = abs(z) + (abs(self.start) + abs(self.end) if self.slope else 0)
        found: list[float] = t[abs(self.at(t) - z) <= _ON_LEG_ULPS * np.spacing(size)].tolist()
        return found


def _parts(z: Any, is_upright: bool) -> tuple[Any, Any]:
    return (z.imag, z.real) if is_upright else (z.real, z.imag)


class _LegIntegral(OneIntegral):
    def __init__(self, leg: _Leg, options: Options) -> None:
        super().__init__(DOUBLE, *leg.ends, options)
        self._leg = leg
        self._pairs += _native.OPTION_GRAIN, leg.roundoff

    def wanted(self, count: int) -> tuple[Array, None]:
        return self._leg.at(super().wanted(count)[0]), None


class _Part(NamedTuple):
    """What one leg adds."""

    value: Any
    error: float
    trouble: Trouble | None
    points: Array


def is_complex(end: Any) -> bool:
    """Return whether an end is of a complex type, or is a symbolic number off the real line."""
    if isinstance(end, np.ndarray):
        return np.iscomplexobj(end)
    if hasattr(end, "as_real_imag"):
        return bool(real_and_imaginary(end)[1] != 0)
    return isinstance(end, complex | np.complexfloating) or hasattr(end, "_mpc_")


def corners_of(a: Any, via: Any, b: Any, precision: Precision) -> list[complex]:
    """Return the ends of a path, with its corners between them."""
    if precision.is_quad:
        name, given = ("a", a) if is_complex(a) else ("b", b) if is_complex(b) else ("via", via)
        allowed = "None" if name == "via" else "real"
        raise ValueError(
            f"{name} must be {allowed} in quad, since NumPy has no complex quad; "
            f"got {name}={shown(given)}"
        )
    if callable(via) or (isinstance(via, Set) and len(via) > 1):
        raise TypeError(f"via must list the corners of the path in order; got via={shown(via)}")
    inner = _numbers(via, "via")
    if any(map(cmath.isinf, inner)):
        raise ValueError(f"via must be finite; got via={shown(inner)}")
    return [_number(a, "a"), *inner, _number(b, "b")]


def _numbers(given: Any, name: str) -> list[complex]:
    entries = np.asarray(plain([] if given is None else listed(given), name), object)
    if entries.ndim > 1:
        raise ValueError(f"{name} must be a flat sequence of numbers; got {name}={shown(given)}")
    return [_number(entry, name) for entry in entries.flat]


def _number(given: Any, name: str) -> complex:
    value = plain(given, name)
    parts = real_and_imaginary(value[()] if isinstance(value, np.ndarray) else value)
    z = complex(*(real(part, name, DOUBLE) for part in parts))
    if cmath.isnan(z) or (math.isinf(z.real) and math.isinf(z.imag)):
        raise ValueError(
            f"{name} must have no NaN and at most one infinite part, as in complex(1, inf), which "
            f"1 + 1j * inf is not; got {name}={shown(given)}"
        )
    return z


def along_path(
    f: Integrand, corners: list[complex], options: Options, progress: bool | None
) -> Integral:
    """Return the integral through the corners in turn. The tolerances are for the whole path."""
    legs = [_Leg.between(start, end) for start, end in pairwise(corners) if start != end]
    points = _numbers(options.points, "points")
    options = options._replace(points=None)
    with OneIntegral(DOUBLE, 0.0, 0.0, options) as empty:  # so that errors quote the user's options
        exchange(empty, f, progress)
    if not legs:
        zeros = np.zeros(form_at(f, np.array(corners[:1]), DOUBLE).shape, complex)
        return reported(f, zeros if zeros.ndim else 0j, 0.0, True, "", np.empty(0, complex))
    eps, epsabs, epsrel = (
        0.0 if getattr(options, name) is None else real(getattr(options, name), name, DOUBLE)
        for name in ("eps", "epsabs", "epsrel")
    )
    if options.max_nodes is not None:
        options = options._replace(max_nodes=math.ceil(float(options.max_nodes) / len(legs)))

    def part_of(leg: _Leg, absolute: float, relative: float) -> _Part:
        share = absolute / len(legs) / abs(leg.derivative)
        own = options._replace(points=leg.variable_at(points), epsabs=share, epsrel=relative)
        return _part_of(f, leg, own, progress)

    parts = [part_of(leg, epsabs, epsrel) for leg in legs]
    value, error = _total(parts)
    allowed = max(epsabs, epsrel * _size(value))
    if epsrel and allowed < error < math.inf and len(legs) > 1:  # the legs cancel
        enough = max(epsabs, epsrel * max(_size(value) - error, 0))
        parts = [
            part if part.error <= enough / len(legs) else part_of(leg, enough, 0.0)
            for leg, part in zip(legs, parts, strict=True)
        ]
        value, error = _total(parts)
        allowed = max(epsabs, epsrel * _size(value))
    size = sum(_size(part.value) for part in parts)  # at most the integral of |f|
    allowed = max(allowed, (eps if eps or epsabs or epsrel else _HARMLESS) * size)
    trouble = _worst(parts, error <= allowed < math.inf)
    if not trouble and (epsabs or epsrel) and not eps and error > allowed:
        trouble = Trouble(_native.TROUBLE_ROUNDING, corners[0], error)
    warning = ""
    if trouble:
        ends, trouble = (corners[0], corners[-1]), trouble._replace(error=error)
        warning = warning_for(trouble, ends, options.has_tolerance, DOUBLE)
    found = np.concatenate([part.points for part in parts])
    return reported(f, value, error, not trouble, warning, found)


def _part_of(f: Integrand, leg: _Leg, options: Options, progress: bool | None) -> _Part:
    with _LegIntegral(leg, options) as search:
        value, error, trouble = search.result(exchange(search, f, progress))
        points = leg.at(search.points()[:: 1 if leg.ends[0] < leg.ends[1] else -1])
    if trouble:
        trouble = trouble._replace(place=complex(leg.at(np.array([trouble.place]))[0]))
        if trouble.code == _native.TROUBLE_NOT_FINITE:
            f.raise_failure_at(trouble.place)
    with np.errstate(all="ignore"):
        return _Part(value * leg.derivative, error * abs(leg.derivative), trouble, points)


@np.errstate(all="ignore")
def _total(parts: list[_Part]) -> tuple[Any, float]:
    # Pairwise, so that the rounding of many legs stays within their estimates.
    value = np.stack([part.value for part in parts], axis=-1).sum(axis=-1)
    return value if value.ndim else complex(value), sum(part.error for part in parts)


def _size(value: Any) -> float:
    return float(np.abs(value).max())


def _worst(parts: list[_Part], is_met: bool) -> Trouble | None:
    troubles = [part.trouble for part in parts if part.trouble]
    troubles = [each for each in troubles if not is_met or each.code in _INEXCUSABLE]
    return max(troubles, key=lambda trouble: trouble.error, default=None)
