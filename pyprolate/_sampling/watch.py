"""Notice, from a single call, that a function may have mixed the values of different nodes.

``x * np.sum(np.cos(k * x))`` has one value for each node, and every one is wrong. So a function is
given its nodes as an array that behaves like any other, and reports what is done with it. This only
raises a suspicion: calls at single nodes settle it.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._precision import Array

_SERIAL_NUMBERS = itertools.count()


class Watch:
    """What has been done with n nodes, and with the arrays computed from them."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.serial = next(_SERIAL_NUMBERS)
        self.is_over = False  # f has returned, though it may have kept some of the arrays
        self.touched = False
        self.reduced = False  # some result has lost the nodes' axis
        self.unused = 0  # results that went where they cannot be followed, as into np.array([...])

    def follow(self, array: Array, *, used: bool = False) -> "Watched":
        """Return a view of an array that reports here."""
        watched = array.view(Watched)
        watched._watch, watched._used = self, [used]
        self.unused += not used
        return watched

    def suspects(self, result: Any) -> bool:
        """Return whether a function's result may hold something summed over the nodes."""
        if isinstance(result, Watched) and result._watch is self:
            _unwatched(result, [])
            return self.reduced or self.unused > 0
        return self.reduced


class Watched(np.ndarray[Any, Any]):
    """Nodes, or an array computed from them."""

    _watch: Watch | None
    _used: list[bool]  # shared with its views

    def __array_finalize__(self, parent: Any) -> None:
        self._watch = getattr(parent, "_watch", None)
        self._used = getattr(parent, "_used", [True])

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return _reported(getattr(ufunc, method), inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        # A container of another kind may hide a watched array, and `function` would come back here.
        if all(issubclass(kind, np.ndarray) for kind in types):
            return _reported(getattr(function, "_implementation", function), inputs, options)
        return _reported(function, inputs, options)

    def __getitem__(self, index: Any) -> Any:
        if self._watch:
            self._watch.touched = True
        return super().__getitem__(_unwatched(index, []))

    def __setitem__(self, index: Any, values: Any) -> None:
        super().__setitem__(_unwatched(index, []), _unwatched(values, []))

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self.view(np.ndarray).__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))

    def dot(self, other: Any, out: Any = None) -> Any:
        return np.dot(self, other, out)


def note_sum_over(values: Any) -> None:
    """Record that an inner integral sums `values`, which may come from an outer one's nodes."""
    if isinstance(values, Watched) and values._watch:
        _unwatched(values, [])
        values._watch.reduced |= values.ndim == 1


def _unwatched(item: Any, watches: list[Watch]) -> Any:
    """Return an argument with plain arrays in place of watched ones, which count as used."""
    if isinstance(item, Watched):
        if item._watch and not item._watch.is_over:
            watches.append(item._watch)
            item._watch.unused -= not item._used[0]
            item._used[0] = True
        return item.view(np.ndarray)
    if type(item) in (list, tuple):
        return type(item)([_unwatched(part, watches) for part in item])
    return item


def _reported(function: Callable[..., Any], inputs: Any, options: dict[str, Any]) -> Any:
    watches: list[Watch] = []
    plain = [_unwatched(item, watches) for item in inputs]
    result = function(*plain, **{key: _unwatched(item, watches) for key, item in options.items()})
    if not watches:
        return result
    # Where the nodes of nested integrals meet, it is the outer ones that will be summed wrongly.
    watch = watches[0] if len(watches) == 1 else min(watches, key=lambda each: each.serial)
    watch.touched = True
    if type(result) is np.ndarray and watch.n in result.shape:
        return watch.follow(result)
    watch.reduced |= isinstance(result, np.ndarray | np.generic | float) and any(
        watch.n in item.shape for item in plain if isinstance(item, np.ndarray)
    )
    return result
