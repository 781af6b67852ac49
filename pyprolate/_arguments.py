"""Turn what callers pass into what Fortran takes. Fortran judges the ranges."""

import math
import operator
import sys
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

import numpy as np

from ._errors import shown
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


def _refusal(name: str, value: object, allowed: str) -> str:
    return f"{name} must be {allowed}; got {name}={shown(value)}"


def _is_quad(dtype: "np.dtype[Any]") -> bool:
    return type(dtype).__name__ == "QuadPrecDType"


def _is_real(dtype: "np.dtype[Any]") -> bool:
    return dtype.kind in "iuf" or _is_quad(dtype)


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
        exponent = max(-_LARGEST_EXPONENT - bits, min(exponent, _LARGEST_EXPONENT))
        return (-mantissa if negative else mantissa) << max(exponent, 0), 1 << max(-exponent, 0)
    if hasattr(value, "as_integer_ratio"):
        numerator, denominator = value.as_integer_ratio()
        return int(numerator), int(denominator)
    if hasattr(value, "denominator"):
        return operator.index(value.numerator), operator.index(value.denominator)
    return None


def _decimal(value: Any, name: str, allowed: str) -> "Decimal":
    """Return any real scalar, or its text, as a Decimal."""
    import decimal  # late, to keep the package quick to import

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


def as_array(values: Any, name: str) -> Array:
    """Return anything rectangular and unmasked as a plain array."""
    if type(values) is np.ndarray:
        return values
    # Naming np.ma imports it, which is slow; no array is masked unless that has been done.
    if "numpy.ma" in sys.modules and np.ma.is_masked(values):
        raise TypeError(_refusal(name, values, "an array without masked entries"))
    try:
        return np.asarray(values)
    except ValueError:
        raise ValueError(_refusal(name, values, "a rectangular array")) from None


def reals(values: Any, name: str, precision: Precision) -> Array:
    """Return a real array of any shape as a contiguous one of the precision."""
    array = as_array(values, name)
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
            raise ValueError(_refusal(name, value_as_given, "a whole number"))
    return int(max(-_LARGEST_WHOLE, min(value, _LARGEST_WHOLE)))


def wholes(values: Any, name: str) -> Array:
    """Return an array of whole numbers as a contiguous one of int64."""
    array = as_array(values, name)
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
