"""Quad arrays that dask can sum, and that its workers can send to one another."""

import copyreg
import sys
from typing import Any, NoReturn

import numpy as np

from .._errors import check
from .._frozen import packed, unpacked
from .._precision import Array, precision_named, quad_dtype


class _QuadChunk(np.ndarray[Any, Any]):
    """A quad array that dask can sum, as it can all that is computed from one.

    dask names the dtype of a sum, which NumPy refuses for a dtype that is not its own.
    """

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return as_chunk(np.asarray(array)) if array.ndim else np.asarray(array)[()]

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        result = super().__array_function__(function, types, args, kwargs)
        return as_chunk(result) if type(result) is np.ndarray else result

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def sum(  # type: ignore[override]
        self, axis: Any = None, dtype: Any = None, keepdims: bool = False, **others: Any
    ) -> Any:
        """Sum with compensation, so that the length of a chunk costs no digits."""
        quad, values = precision_named("quad"), np.asarray(self)
        if dtype is None and values.dtype == quad.dtype:
            dtype = quad.dtype
        if dtype != quad.dtype or any(value is not None for value in others.values()):
            return super().sum(axis=axis, dtype=dtype, keepdims=keepdims, **others)
        axes = range(self.ndim) if axis is None else np.atleast_1d(axis) % max(self.ndim, 1)
        kept = [k for k in range(self.ndim) if k not in axes]
        rows = np.ascontiguousarray(values.transpose(*kept, *axes), quad.dtype)
        sums = np.zeros((2, *(self.shape[k] for k in kept)), quad.dtype)
        if rows.size:
            series = sums.size // 2
            ones = np.ones(rows.size // series, quad.dtype)
            check(quad.native.add_weighted(len(ones), series, *map(quad.raw, (ones, rows, sums))))
        total = np.expand_dims(sums[0, ...], tuple(axes)) if keepdims else sums[0, ...]
        return as_chunk(total) if total.ndim else total[()]


def as_chunk(array: Array) -> Array:
    """Return an array as the class that dask is to work on."""
    if array.dtype.type is np.longdouble and array.dtype == quad_dtype():
        return array.view(_QuadChunk)
    if type(array.dtype).__name__ != "QuadPrecDType":
        return array
    # A worker may have to send an entry, and numpy-quaddtype 1.0 cannot pickle one.
    copyreg.pickle(array.dtype.type, _reduce_scalar)
    return array.view(_QuadChunk)


def _reduce_scalar(number: Any) -> tuple[Any, ...]:
    return _rebuild_scalar, (packed(np.array([number], precision_named("quad").dtype)),)


def _rebuild_scalar(data: bytes) -> Any:
    return unpacked(data, precision_named("quad"))[0]


def _decline(*_: object, **__: object) -> NoReturn:
    raise NotImplementedError  # so distributed turns to pickle


# Its own format for arrays cannot name the dtype, and a worker that is sent one retries for ever.
if "distributed" in sys.modules:
    from distributed.protocol.serialize import dask_serialize

    dask_serialize.register(_QuadChunk, _decline)
