"""Objects that cannot be changed, and how they are shown and pickled."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from ._precision import Array, Precision

# A pickle holds plain values and little-endian bytes, so it opens on any machine.
_PICKLE_FORMAT = 1


def brief(number: Any) -> str:
    """Return a scalar of either precision as a repr shows it."""
    return repr(float(number)).removesuffix(".0")


def packed(array: Array) -> bytes:
    """Return an array of either precision as the bytes that a pickle holds."""
    return array.tobytes() if np.little_endian else _reversed_items(array).tobytes()


def unpacked(data: bytes, precision: Precision) -> Array:
    """Return the array that `packed` made these bytes from."""
    array = np.frombuffer(data, np.uint8).view(precision.dtype)
    return array.copy() if np.little_endian else _reversed_items(array).view(precision.dtype)[:, 0]


def _reversed_items(array: Array) -> Array:
    return array.view(np.uint8).reshape(-1, array.itemsize)[:, ::-1].copy()


class _OnFirstUse:
    """A member that is worked out when it is first read, since most callers read none."""

    def __init__(self, find: Callable[[Any], Any]) -> None:
        self._find = find

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, holder: Any, owner: type | None = None) -> Any:
        if holder is None:
            return self
        return holder.__dict__.setdefault(self._name, self._find(holder))


def lazily(find: Callable[[Any], Any]) -> Any:
    """Return a member of a class whose value is find(self)."""
    return _OnFirstUse(find)


class Frozen:
    """Subclasses set their members through `__dict__`, and add to the pickled state."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __getstate__(self) -> dict[str, Any]:
        return {"format": _PICKLE_FORMAT}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _PICKLE_FORMAT:
            raise ValueError(f"this {type(self).__name__} was pickled by a newer pyprolate")
