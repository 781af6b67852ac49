"""A plan as dask arrays."""

import copyreg
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dask.array
import numpy as np
from dask.array.core import normalize_chunks
from dask.base import tokenize

from ._arguments import whole
from ._errors import shown
from ._frozen import packed, unpacked
from ._precision import Array, Precision, precision_named


class _QuadChunk(np.ndarray[Any, Any]):
    """A quad array that dask can sum, as it can all that is computed from one.

    dask names the dtype of a sum, which NumPy refuses for a dtype that is not its own.
    """

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return _as_chunk(np.asarray(array)) if array.ndim else np.asarray(array)[()]

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        result = super().__array_function__(function, types, args, kwargs)
        return _as_chunk(result) if type(result) is np.ndarray else result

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
            quad.native.add_weighted(len(ones), series, *map(quad.raw, (ones, rows, sums)))
        total = np.expand_dims(sums[0, ...], tuple(axes)) if keepdims else sums[0, ...]
        if total.ndim:
            return total.view(_QuadChunk)
        # A worker must send this, and numpy-quaddtype 1.0 cannot pickle a scalar.
        copyreg.pickle(quad.dtype.type, _reduce_scalar)
        return total[()]


def _as_chunk(array: Array) -> Array:
    is_quad = array.itemsize == 16 and array.dtype == precision_named("quad").dtype
    return array.view(_QuadChunk) if is_quad else array


def _reduce_scalar(number: Any) -> tuple[Any, ...]:
    return _rebuild_scalar, (packed(np.array([number], precision_named("quad").dtype)),)


def _rebuild_scalar(data: bytes) -> Any:
    return unpacked(data, precision_named("quad"))[0]


@dataclass(frozen=True)
class LazyPairs:
    """Looks to dask like the 2 by n array of nodes and weights that `pick` gives by index."""

    pick: Callable[[range], Array]
    n: int
    precision: Precision
    ndim = 2

    @property
    def shape(self) -> tuple[int, int]:
        return 2, self.n

    @property
    def dtype(self) -> "np.dtype[Any]":
        return self.precision.dtype

    def __getitem__(self, index: tuple[Any, Any]) -> Any:
        # dask may merge a caller's own indexing into this.
        rows, columns = (*index, slice(None))[:2]
        picked = range(self.n)[columns]
        if isinstance(picked, int):
            return _as_chunk(self.pick(range(picked, picked + 1)))[rows, 0]
        return _as_chunk(self.pick(picked))[rows]


def lazy_arrays(source: LazyPairs, identity: Any, chunks: Any) -> tuple[Any, Any]:
    """Return nodes and weights that share their tasks, so that a chunk is built once."""
    if isinstance(chunks, float):
        chunks = whole(chunks, "chunks")
    if isinstance(chunks, int) and chunks < 1 and chunks != -1:
        raise ValueError(f"chunks must be at least 1; got chunks={shown(chunks)}")
    # Chunks are sized by their bytes, and dask cannot size a quad dtype.
    (lengths,) = normalize_chunks(chunks, (source.n,), dtype=np.dtype(f"V{source.dtype.itemsize}"))
    pairs = dask.array.from_array(
        source,
        chunks=((2,), lengths),
        name=f"pyprolate-{tokenize(identity, lengths)}",
        asarray=False,
        fancy=False,
        meta=_as_chunk(np.empty((0, 0), source.dtype)),
        inline_array=True,
    )
    return pairs[0], pairs[1]
