"""Turn what callers pass into what Fortran takes. Fortran judges the ranges."""

import math
import operator
from collections import deque
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

import numpy as np

from ._errors import shown, warn
from ._precision import Array, Precision

if TYPE_CHECKING:
    from decimal import Decimal

Number: TypeAlias = SupportsFloat | str

# Beyond every limit in Fortran, which then refuses it, and still an int64.
_LARGEST_WHOLE = 2**62
# So far past quad's 34 that rounding twice is rounding once.
_DECIMAL_DIGITS = 120
# Two to this power is beyond the range of quad, and still quick to write out.
_LARGEST_EXPONENT = 20_000
_PLAIN_TYPES = frozenset((float, int, complex, str, np.float64, np.ndarray))
_SEQUENCES = (list, tuple, deque)


class _NotWholeError(ValueError, TypeError):
    """A count with a fraction, for which Python and SciPy raise a TypeError."""


def _refusal(name: str, value: object, allowed: str) -> str:
    return f"{name} must be {allowed}; got {name}={shown(value)}"


def is_quad(dtype: "np.dtype[Any]") -> bool:
    """Return whether a dtype is numpy-quaddtype's, without importing that."""
    return type(dtype).__name__ == "QuadPrecDType"


def _is_real(dtype: "np.dtype[Any]") -> bool:
    return dtype.kind in "iuf" or is_quad(dtype)


def bare(value: Any, name: str, units: set[str]) -> Any:
    """Return a number, an array or nested lists without their units, which are added to `units`.

    NumPy would drop units and masks in silence. A ratio of like units, such as km/m, is multiplied
    out, and masked entries are refused.
    """
    if type(value) in _PLAIN_TYPES:
        return value
    if isinstance(value, _SEQUENCES):
        if _PLAIN_TYPES.issuperset(map(type, value)):
            return value
        return [bare(entry, name, units) for entry in value]
    if isinstance(value, np.ndarray):
        if np.any(getattr(value, "mask", False)):
            raise TypeError(_refusal(name, value, "an array without masked entries"))
        numbers = getattr(value, "_data", value)  # a masked array may wrap a quantity
        unit: Any = getattr(numbers, "unit", None)  # Astropy's
        if unit is None:
            unit = getattr(numbers, "units", None)
        value = np.asarray(value)
        if hasattr(unit, "is_equivalent") and str(unit) and unit.is_equivalent(""):
            value = unit.to("", value)
    elif hasattr(type(value), "magnitude") and hasattr(type(value), "units"):  # pint's
        unit = value.units
        numbers = value.m_as("") if getattr(value, "unitless", False) else value.magnitude
        value = bare(numbers, name, units)
    else:
        return value
    if unit is not None and str(unit) not in ("", "dimensionless"):
        units.add(str(unit))
    return value


def warn_of_units(name: str, units: set[str]) -> None:
    """Say, at the user's own line, that units have been dropped."""
    named = " and ".join(map(repr, sorted(units)))
    warn(
        f"{name} is in {named}, but pyprolate takes only the numbers: it converts no unit, except "
        "a ratio of like ones, and its results have none. Pass plain numbers in units that agree"
    )


def plain(value: Any, name: str) -> Any:
    """Return an argument as `bare` does, with a warning if it had units."""
    if type(value) in _PLAIN_TYPES:
        return value
    units: set[str] = set()
    try:
        value = bare(value, name, units)
    except RecursionError:  # a list that holds itself
        raise ValueError(_refusal(name, value, "a rectangular array")) from None
    if units:
        warn_of_units(name, units)
    return value


def _ratio(value: Any) -> tuple[int, int] | None:
    """Return a real number as a ratio of integers, or None for anything else.

    Like `float.as_integer_ratio`, it raises ValueError or OverflowError unless that is finite.
    """
    if hasattr(value, "evalf"):  # SymPy
        if getattr(value, "is_Rational", False):
            return value.p, value.q
        if not getattr(value, "is_number", False):
            return None
        value = value.evalf(_DECIMAL_DIGITS)
        if value.is_Number and not value.is_Float:  # zero, an infinity or NaN
            value = float(value)
    elif hasattr(value, "_mpf_") and callable(value):  # a constant of mpmath, such as pi
        value = value(dps=_DECIMAL_DIGITS)

    if hasattr(value, "_mpf_"):  # the floats of mpmath, gmpy2 and SymPy
        negative, mantissa, exponent, bits = map(int, value._mpf_)
        if mantissa == 0 or value != value or abs(value) == math.inf:
            return float(value).as_integer_ratio()
        if exponent + bits < -_LARGEST_EXPONENT:
            return 0, 1
        exponent = min(exponent, _LARGEST_EXPONENT)
        return (-mantissa if negative else mantissa) << max(exponent, 0), 1 << max(-exponent, 0)
    if hasattr(value, "as_integer_ratio"):
        numerator, denominator = value.as_integer_ratio()
        return int(numerator), int(denominator)
    if hasattr(value, "denominator"):
        return operator.index(value.numerator), operator.index(value.denominator)
    if hasattr(value, "__float__") and not isinstance(value, np.ndarray | np.generic):
        try:
            number = float(value)
        except (TypeError, ValueError):  # as for a tensor with several entries
            return None
        return number.as_integer_ratio()
    return None


def _decimal(value: Any, name: str, allowed: str) -> "Decimal":
    """Return any real scalar, or its text, as a Decimal."""
    import decimal  # late, to keep the package quick to import

    value = plain(value, name)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.integer):
        value = int(value)
    context = decimal.Context(_DECIMAL_DIGITS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    if isinstance(value, str | decimal.Decimal):
        try:
            number = context.create_decimal(value.strip() if isinstance(value, str) else value)
        except decimal.DecimalException:
            raise ValueError(_refusal(name, value, allowed)) from None
        return decimal.Decimal("nan") if number.is_nan() else number
    try:
        ratio = None if isinstance(value, bool | np.timedelta64) else _ratio(value)
    except (ValueError, OverflowError):  # NaN or infinite
        return decimal.Decimal(float(value))
    if ratio is None:
        raise TypeError(_refusal(name, value, allowed))
    return context.divide(*ratio)


def real(value: Any, name: str, precision: Precision) -> Any:
    """Return a real scalar, rounded once, ready to be stored in an array of the precision."""
    if isinstance(value, float) or (type(value) is int and abs(value) <= 2**53):
        return float(value)
    number = _decimal(value, name, "a real number")
    if precision.name == "double" or not number.is_finite():
        return float(number)
    return np.array([str(number)]).astype(precision.dtype)[0]


def refuse_unlike_ends(lower: Any, upper: Any, name: str) -> None:
    """Raise if the ends of an interval differ in unit. An end at 0 or infinity needs none."""
    first: set[str] = set()
    second: set[str] = set()
    numbers = bare(lower, name, first), bare(upper, name, second)
    if first == second:
        return
    for number, units in zip(numbers, (first, second), strict=True):
        if not units and np.ndim(number) == 0 and number in (0, math.inf, -math.inf):
            return
    one, other = (" and ".join(map(repr, units)) or "none" for units in (first, second))
    raise ValueError(f"the ends of {name} must have the same unit; got {one} and {other}")


def ends(
    lower: Any, upper: Any, precision: Precision, names: tuple[str, str] = ("interval", "interval")
) -> tuple[Any, Any]:
    """Return the two ends of an interval as `real` does, unless their units differ."""
    if type(lower) not in _PLAIN_TYPES or type(upper) not in _PLAIN_TYPES:
        refuse_unlike_ends(lower, upper, "the interval")
    return real(lower, names[0], precision), real(upper, names[1], precision)


def interval_ends(interval: Any, precision: Precision) -> tuple[Any, Any]:
    """Return `ends` of the argument that is called interval."""
    if type(interval) is not tuple or len(interval) != 2:
        shape = np.asarray(bare(interval, "interval", set()), dtype=object).shape
        if shape != (2,):
            error = ValueError if shape else TypeError
            raise error(_refusal("interval", interval, "two numbers (a, b)"))
    lower, upper = interval
    return ends(lower, upper, precision)


def as_array(values: Any, name: str) -> Array:
    """Return anything rectangular and unmasked as a plain array."""
    return values if type(values) is np.ndarray else _rectangular(plain(values, name), name)


def _rectangular(values: Any, name: str) -> Array:
    try:
        return np.asarray(values)
    except ValueError:
        raise ValueError(_refusal(name, values, "a rectangular array")) from None


def reals(values: Any, name: str, precision: Precision) -> Array:
    """Return a real array of any shape as a contiguous one of the precision."""
    if type(values) is not np.ndarray:
        values = plain(values, name)
    array = _rectangular(values, name)
    if array.dtype is precision.dtype and array.flags.carray:
        return array
    if _is_real(array.dtype):
        return np.require(array, precision.dtype, ("C", "A"))
    if array.dtype.kind not in "OU":
        raise TypeError(_refusal(name, values, "real numbers"))
    entries = np.asarray(values, dtype=object)
    result = precision.empty(entries.shape)
    for index, entry in np.ndenumerate(entries):
        result[index] = real(entry, name, precision)
    return result


def whole(value: Any, name: str) -> int:
    """Return a whole number, which may be written 1e6, clipped to 64 bits."""
    if type(value) is not int:
        value_as_given, value = value, _decimal(value, name, "a whole number")
        if not value.is_finite() or value != value.to_integral_value():
            raise _NotWholeError(_refusal(name, value_as_given, "a whole number"))
    elif abs(value) < _LARGEST_WHOLE:
        return value
    return int(max(-_LARGEST_WHOLE, min(value, _LARGEST_WHOLE)))


def wholes(values: Any, name: str) -> Array:
    """Return an array of whole numbers as a contiguous one of int64."""
    if type(values) is not np.ndarray:
        values = plain(values, name)
    array = _rectangular(values, name)
    if array.dtype.kind == "i":
        return np.require(array, np.int64, ("C", "A"))
    entries = np.asarray(values, dtype=object)
    result = np.fromiter((whole(v, name) for v in entries.flat), np.int64, math.prod(array.shape))
    return result.reshape(array.shape)


def choice(value: object, name: str, options: tuple[str, ...]) -> int:
    """Return the position of a named option, which is its code in Fortran."""
    if isinstance(value, str) and value in options:
        return options.index(value)
    raise ValueError(_refusal(name, value, " or ".join(map(repr, options))))
