"""A plan as dask arrays."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import dask.array
import numpy as np
from dask.array.core import normalize_chunks
from dask.array.dispatch import numel_lookup
from dask.base import tokenize

from .._arguments import whole
from .._errors import shown
from .._precision import Array, Precision
from .quad_chunks import as_chunk


@dataclass(frozen=True)
class LazyPairs:
    """Looks to dask like the two rows, nodes and weights, that `pick` gives for some indices."""

    pick: Callable[[range], Array]
    indices: range
    precision: Precision
    identity: Any  # equal for equal rules
    ndim = 2

    @property
    def shape(self) -> tuple[int, int]:
        return 2, len(self.indices)

    @property
    def dtype(self) -> "np.dtype[Any]":
        return self.precision.dtype

    def __getitem__(self, index: tuple[Any, Any]) -> Any:
        # dask may merge a caller's own indexing into this.
        rows, columns = (*index, slice(None))[:2]
        picked = self.indices[columns]
        if isinstance(picked, int):
            return as_chunk(self.pick(range(picked, picked + 1)))[rows, 0]
        return as_chunk(self.pick(picked))[rows]


class _LazyRow(dask.array.Array):
    """Nodes or weights, of which a slice builds only itself. dask would build whole chunks."""

    _source: LazyPairs
    _row: int
    _first_name: str

    def __getitem__(self, index: Any) -> Any:
        sliced = super().__getitem__(index)  # type: ignore[no-untyped-call]
        if isinstance(index, tuple) and len(index) == 1:
            (index,) = index
        # An assignment changes the name, and then the plan no longer gives the entries.
        if not isinstance(index, slice) or self.name != self._first_name or not sliced.size:
            return sliced
        part = replace(self._source, indices=self._source.indices[index])
        return _lazy_rows(part, sliced.chunks[0])[self._row]


def _lazy_rows(source: LazyPairs, lengths: tuple[int, ...]) -> tuple[Any, Any]:
    pairs = dask.array.from_array(
        source,
        chunks=((2,), lengths),
        name=f"pyprolate-{tokenize(source.identity, repr(source.indices), lengths)}",
        asarray=False,
        fancy=False,
        meta=as_chunk(np.empty((0, 0), source.dtype)),
        inline_array=True,
    )

    def row(number: int) -> Any:
        plain = pairs[number]
        if hasattr(plain, "expr"):  # query planning, whose arrays are not made from a graph
            return plain
        lazy = _LazyRow(plain.dask, plain.name, plain.chunks, meta=plain)  # type: ignore[no-untyped-call]
        lazy._source, lazy._row, lazy._first_name = source, number, plain.name
        return lazy

    return row(0), row(1)


def _count(chunk: Array, **options: Any) -> Any:
    return as_chunk(np.asarray(numel_lookup.dispatch(np.ndarray)(np.asarray(chunk), **options)))


def lazy_arrays(source: LazyPairs, chunks: Any) -> tuple[Any, Any]:
    """Return nodes and weights that share their tasks, so that a chunk is built once."""
    if isinstance(chunks, float):
        chunks = whole(chunks, "chunks")
    if isinstance(chunks, int) and chunks < 1 and chunks != -1:
        raise ValueError(f"chunks must be at least 1; got chunks={shown(chunks)}")
    if source.precision.is_quad:  # a mean sums counts too, in the dtype of the chunks
        numel_lookup.register(type(as_chunk(source.precision.empty(0))), _count)
    # Chunks are sized by their bytes, and dask cannot size a quad dtype.
    stand_in = np.dtype(f"V{source.dtype.itemsize}")
    (lengths,) = normalize_chunks(chunks, source.shape[1:], dtype=stand_in)
    return _lazy_rows(source, lengths)
