"""Call a function at nodes: on all at once if it vectorises, and otherwise one at a time."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arguments import as_array
from .._precision import Array
from .watch import Watch

# What code written for a number raises on an array, and the reverse. Any other error is real.
_MISFITS = (TypeError, ValueError, IndexError, AttributeError, AssertionError)
# If f raises on both, these words tell which error is only about the form of its argument.
_WANTS_A_NUMBER = "array|broadcast|shape|mismatch"
_WANTS_AN_ARRAY = "scalar variable|float64|longdouble|QuadPrec|0-d|dimension|unsized"
# Where to compare single calls with the call on all nodes, as shares of their number.
_SPOTS = (0.0, 0.29, 0.62, 1.0)
# The two may round a large phase differently. A wider gap, if innocent, costs only time.
_AGREEMENT = 1e-10


def values_at(f: Callable[[Any], Any], nodes: Array, axis: int) -> Any:
    """Return f's values, with the nodes along `axis`. If f plainly vectorises it is called once."""
    watch = Watch(len(nodes))
    try:
        # f may change its argument, and the nodes may be needed again.
        given = f(watch.follow(nodes.copy() if nodes.flags.writeable else nodes, used=True))
    except Exception as error:
        if not _is_misfit(error):
            raise
        refusal = error
    else:
        return _verified(f, nodes, axis, given, watch)
    finally:
        watch.is_over = True
    return _after_refusal(f, nodes, axis, refusal)


class Integrand:
    """A function that is sampled at one set of nodes after another, which it cannot foresee."""

    def __init__(self, f: Callable[[Any], Any]) -> None:
        self._f = f
        self.vectorises: bool | None = None  # until that is known

    def __call__(self, nodes: Array) -> Array:
        """Return the values, with the nodes along the last axis."""
        f = self._f
        if self.vectorises is False:
            return _node_by_node(f, nodes, -1)
        try:
            given = f(nodes.copy())
        except Exception as error:
            if self.vectorises or not _is_misfit(error):
                raise
            refusal = error
        else:
            if self.vectorises and type(given) is np.ndarray and given.shape == nodes.shape:
                return given
            return self._checked(nodes, given)
        self.vectorises = False
        return _after_refusal(f, nodes, -1, refusal)

    def _checked(self, nodes: Array, given: Any) -> Array:
        shape = _shape(given)
        if nodes.shape in (shape[-1:], shape[:1]):
            values = as_array(given, "f")
            if shape[-1:] != nodes.shape:
                values = np.moveaxis(values, 0, -1)
            if self.vectorises:
                return values
            if _spots_agree(self._f, nodes, values, may_hold_data=False):
                self.vectorises = True if np.count_nonzero(values) else None  # zeros prove nothing
                return values
        self.vectorises = False
        return _after_misshapen(self._f, nodes, -1, given)


def _shape(given: Any) -> tuple[int, ...]:
    try:
        return tuple(given.shape if isinstance(given, np.ndarray) else np.shape(given))
    except ValueError:  # ragged, like [1, x]
        return (0,)


def _is_misfit(error: Exception) -> bool:
    return isinstance(error, _MISFITS) or type(error).__name__ == "ArgumentError"  # of ctypes


def _verified(f: Callable[[Any], Any], nodes: Array, axis: int, given: Any, watch: Watch) -> Any:
    """Return what f gave for all the nodes if that can be trusted, and else call it at each."""
    suspect = watch.suspects(given)
    shape = _shape(given)
    if not shape:
        constant = np.broadcast_to(given, nodes.shape)
        if not watch.touched and _spots_agree(f, nodes, constant):
            return constant
        return _after_misshapen(f, nodes, axis, given)
    if not -len(shape) <= axis < len(shape) or shape[axis] != len(nodes):
        return _after_misshapen(f, nodes, axis, given)
    if suspect and not _spots_agree(f, nodes, np.moveaxis(np.asarray(given), axis, -1)):
        return _node_by_node(f, nodes, axis)
    return given


def _spots_agree(
    f: Callable[[Any], Any], nodes: Array, values: Array, *, may_hold_data: bool = True
) -> bool:
    """Return False if calls at a few single nodes contradict `values`."""
    spots = [round(share * (len(nodes) - 1)) for share in _SPOTS]
    size = 0
    if values.size and values.dtype.kind not in "bOSU":
        largest = int(np.abs(values).argmax())
        spots.append(largest % len(nodes))
        size = abs(values.flat[largest])
    try:
        singles = [f(nodes[spot]) for spot in spots]
    except Exception as error:
        if _is_misfit(error) or isinstance(error, RuntimeError):
            return True  # it takes only arrays, so it was written for them
        raise
    is_real_scalar = values.ndim == 1 and all(isinstance(single, float) for single in singles)
    if is_real_scalar and singles == [values[spot] for spot in spots]:  # usual, and quick
        return True
    expected = np.moveaxis(values[..., spots], -1, 0)
    for single, value in zip(map(np.asarray, singles), expected, strict=True):
        if single.size != np.size(value):  # as for ``data * np.cos(x)``, with data at the nodes
            return may_hold_data and single.shape == values.shape
        if not _are_close(single.ravel(), np.ravel(value), size):
            return False
    return True


@np.errstate(all="ignore")
def _are_close(single: Array, expected: Array, size: Any) -> bool:
    same = (single == expected) | ((single != single) & (expected != expected))
    if size:
        same |= np.abs(single - expected) <= _AGREEMENT * (size if size < np.inf else abs(expected))
    return bool(same.all())


def _after_refusal(f: Callable[[Any], Any], nodes: Array, axis: int, refusal: Exception) -> Array:
    """Call f at each node after it raised on an array. If it raises again, choose the real one."""
    try:
        first = f(nodes[0])
    except _MISFITS as error:
        if re.search(_WANTS_A_NUMBER, str(refusal)) and not re.search(_WANTS_AN_ARRAY, str(error)):
            raise
        refusal.add_note(f"Called with a single node, f raised {error!r}.")
    else:
        return _node_by_node(f, nodes, axis, first)
    raise refusal


def _after_misshapen(f: Callable[[Any], Any], nodes: Array, axis: int, given: Any) -> Array:
    """Call f at each node after an array did not give one value for each."""
    try:
        first = f(nodes[0])
    except _MISFITS as error:
        if not re.search(_WANTS_AN_ARRAY, str(error)):
            raise
        raise ValueError(
            f"f must have one value for each of the {len(nodes)} nodes along axis {axis}, or take "
            f"one node at a time; got shape {_shape(given)}"
        ) from error
    return _node_by_node(f, nodes, axis, first)


def _node_by_node(f: Callable[[Any], Any], nodes: Array, axis: int, *known: Any) -> Array:
    results = [*known, *map(f, nodes[len(known) :])]
    try:
        values = np.array(results)
    except ValueError:
        raise ValueError("f must return values of one shape at every node") from None
    return np.moveaxis(values, 0, axis) if -values.ndim <= axis < values.ndim else values
