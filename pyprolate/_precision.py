"""The two precisions: their dtypes, their Fortran routines, and how arrays reach them."""

import math
from functools import cache
from types import SimpleNamespace
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._errors import shown, too_large

Array: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"
PrecisionName: TypeAlias = Literal["double", "quad"]

_BINARY128_FRACTION_BITS = 112
# Bytes that are not worth asking about: any machine that runs Python has them.
_SMALL = 2**20


@cache
def quad_dtype() -> "np.dtype[Any]":
    """Return the dtype of results in quad: IEEE binary128, with 34 digits.

    Returns
    -------
    numpy.dtype
        `numpy.longdouble` where that is binary128, and numpy-quaddtype's elsewhere.

    Raises
    ------
    ImportError
        If it needs numpy-quaddtype, and that is not installed.

    Examples
    --------
    >>> third = np.ones(1, pyprolate.quad_dtype()) / 3
    >>> str(third[0])[:35]
    '0.333333333333333333333333333333333'
    """
    if np.finfo(np.longdouble).nmant == _BINARY128_FRACTION_BITS:
        return np.dtype(np.longdouble)
    # Imported late: it is slow to load, and crashes on some old processors.
    try:
        from numpy_quaddtype import QuadPrecDType
    except ImportError as error:
        raise ImportError(
            "quad precision needs numpy-quaddtype here, since numpy.longdouble is not binary128: "
            "pip install numpy-quaddtype"
        ) from error

    dtype: np.dtype[Any] = QuadPrecDType()
    return dtype


class Precision:
    """A dtype with the Fortran routines of that kind, under their names without a suffix."""

    def __init__(self, name: PrecisionName, dtype: "np.dtype[Any]", suffix: str) -> None:
        self.name = name
        self.is_quad = name == "quad"
        self.dtype = dtype
        self.native = SimpleNamespace(
            **{k.removesuffix(suffix): f for k, f in vars(_native).items() if k.endswith(suffix)}
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return precision_named, (self.name,)

    def empty(self, shape: int | tuple[int, ...]) -> Array:
        """Return a new array for Fortran to fill."""
        return np.empty(shape, self.dtype)

    def room(self, shape: tuple[int, ...], advice: str = "") -> Array:
        """Return a new array that may be large, or refuse at once with the size that it needs."""
        size = math.prod(shape) * self.dtype.itemsize
        try:
            if size < _SMALL or _native.check_memory(size):
                return np.empty(shape, self.dtype)
        except MemoryError:
            pass
        raise too_large(size, advice)

    def scalar(self, entry: Any) -> Any:
        """Return an entry of an array as a float in double, and as a quad scalar in quad."""
        return entry if self.is_quad else float(entry)

    def passed(self, number: Any) -> Any:
        """Return a scalar as the C interface takes it: a double by value, a quad by address."""
        return np.array([number], self.dtype).view(np.float64) if self.is_quad else number

    def raw(self, array: Array) -> Array:
        """Return a contiguous array as flat doubles, without a copy: f2py knows no real(16)."""
        dtype = array.dtype
        if (dtype is not self.dtype and dtype != self.dtype) or not array.flags.c_contiguous:
            raise TypeError(f"Fortran needs a contiguous array of {self.dtype}")
        flat = array if array.ndim == 1 else array.reshape(-1)
        return flat.view(np.float64) if self.is_quad else flat


@cache
def _quad() -> Precision:
    return Precision("quad", quad_dtype(), "_qp")


DOUBLE = Precision("double", np.dtype(np.float64), "_dp")


def precision_named(name: object) -> Precision:
    """Return the precision that a caller asked for."""
    if isinstance(name, str):
        if name == "double":
            return DOUBLE
        if name == "quad":
            return _quad()
    raise ValueError(f"precision must be 'double' or 'quad'; got precision={shown(name)}")


def times_power_of_i(values: Any, n: Any) -> Any:
    """Return i**n times real values, as complex128. Unlike a product, this keeps infinities."""
    signed = np.where(n % 4 >= 2, -1.0, 1.0) * np.asarray(values).astype(np.float64)
    result = np.empty(np.shape(values), np.complex128)
    result.real, result.imag = np.where(n % 2, 0, signed), np.where(n % 2, signed, 0)
    return result[()]
