"""Test what a function gave for an array of nodes against a few small calls.

``x * np.sum([x, x])`` has one value for each node, and every one is wrong.
"""

import enum
import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from .._arguments import bare, is_quad
from .._precision import Array

# It takes a node or an array of them, and where in the batch they stand.
AtSpots: TypeAlias = Callable[[Any, Any], Any]

# Agreement on 0, an infinity or NaN proves little: a product over the nodes underflows.
_WITNESSES = 2
# If there is nothing else, this many nodes are tried for a peak that the array call has lost.
_BLANK_SPOTS = 256
# Loops for arrays and for numbers may round differently, and sum in another order.
_ROUNDING_ULPS = 256
_AROUND = 3
_PLAIN = float, complex
_QUAD_EPSILON = 2.0**-112
# Beyond that, a gap is innocent if moving the node by these ulps changes f by a like amount. That
# is so for a large phase, and for noise.
_NUDGE_ULPS = (2, 7, 17)
_WOBBLES = 16


class Verdict(enum.Enum):
    """What single calls say of the call on an array."""

    PROVED = enum.auto()
    UNPROVED = enum.auto()  # they agree, but every value is 0, infinite or NaN
    CONTRADICTED = enum.auto()
    ONLY_FOR_ARRAYS = enum.auto()  # f refuses a number, or holds data at the nodes


def spot_check(
    f: AtSpots,
    nodes: Array,
    values: Array,
    *,
    may_hold_data: bool = False,
    exact_shape: bool = False,
    again: bool = False,
    only: int = 0,
    known: Any = None,
) -> Verdict:
    """Compare values that have the nodes last with f at single nodes.

    That is only at the ends if they are checked `again`, and may be at `only` one or two.
    `known` may be the value at `first_spot`, which saves a call if it is exactly right.
    """
    n, points = nodes.shape[-1], nodes.T
    first, is_plain = first_spot(n), values.ndim == 1 and values.dtype.char in "dD"
    if again:
        spots = [0, n - 1]
    elif only:
        spots = [first, 5 * n // 8][:only]
    else:
        spots = [0, n - 1, first, 5 * n // 8]
        if values.size and values.dtype.kind not in "OSU":
            spots.append(int(np.abs(values).argmax()) % n)
    witnesses, answered = 0, False
    for is_first_round in (True, False):
        for spot in dict.fromkeys(spots):
            value: Any = values.item(spot) if is_plain else None
            if spot == first and isinstance(known, _PLAIN) and known == value:
                single = value
            elif (single := tried(f, points[spot], spot)) is None:
                continue
            if is_plain and isinstance(single, _PLAIN) and single == value:
                answered = True
                witnesses += 0 < abs(value.real) + abs(value.imag) < math.inf
                continue
            expected, found = values[..., spot], numbers_in(single)
            if found is not None and not found.size:  # as np.gradient gives for a number
                continue
            answered = True
            if found is None or (exact_shape and found.shape != expected.shape):
                return Verdict.CONTRADICTED
            if found.size != expected.size:  # as for ``data * np.cos(x)``
                holds_data = may_hold_data and found.size > expected.size
                return Verdict.ONLY_FOR_ARRAYS if holds_data else Verdict.CONTRADICTED
            found = found.reshape(expected.shape)
            if not _agrees(f, nodes, values, spot, found):
                holds_data = may_hold_data and _goes_by_position(f, nodes, values, spot, found)
                return Verdict.ONLY_FOR_ARRAYS if holds_data else Verdict.CONTRADICTED
            witnesses += bool(_is_telling(expected).any())
        if not answered:
            return Verdict.ONLY_FOR_ARRAYS
        if witnesses >= (only or _WITNESSES) or again or not is_first_round:
            break
        telling = np.flatnonzero(_is_telling(values).reshape(-1, n).any(axis=0))
        spots = spread(telling, 2 * _WITNESSES) or spread(np.arange(n), _BLANK_SPOTS)
    return Verdict.PROVED if witnesses else Verdict.UNPROVED


def nodes_axis(
    f: AtSpots | None, nodes: Array, shape: tuple[int, ...], expected: int
) -> int | None:
    """Return the axis of f's values that has the nodes. If several could, f is asked, if given."""
    n = nodes.shape[-1]
    axes = [axis for axis, length in enumerate(shape) if length == n]
    if len(axes) > 1 and f is not None:
        few = [0, n - 1] if n != 2 else [0, 1, 1]
        other = numbers_in(tried(f, nodes[..., few], few))
        if other is not None and other.ndim == len(shape):
            axes = [axis for axis in axes if other.shape[axis] == len(few)] or axes
    return expected if expected in axes else axes[0] if axes else None


def first_spot(n: int) -> int:
    """Return the node that every first check tries."""
    return 2 * n // 7


def tried(f: AtSpots, argument: Any, where: Any) -> Any:
    """Return what f gives, or None if it raises."""
    try:
        return f(argument, where)
    except TimeoutError:
        raise
    except Exception:  # the user did not ask for this call, so its failure is not theirs
        return None


def spread(spots: Array, count: int) -> list[int]:
    """Return up to so many of the spots, evenly spaced."""
    n, count = len(spots), min(count, len(spots))
    return [spots.item((2 * k + 1) * n // (2 * count)) for k in range(count)]


def numbers_in(given: Any) -> "Array | None":
    """Return a copy that can be subtracted, or None if this is not an array of numbers."""
    if given is None:
        return None
    try:
        array = np.array(bare(given, "f", set()))
        return array if array.dtype.kind in "fc" or is_quad(array.dtype) else array.astype(complex)
    except (TypeError, ValueError, OverflowError):
        return None


def complexes_in(given: Any) -> "Array | None":
    """Return the same as flat complex doubles, to which NumPy cannot cast a quad in one step."""
    if (numbers := numbers_in(given)) is None:
        return None
    return (numbers.astype(float) if is_quad(numbers.dtype) else numbers).astype(complex).ravel()


@np.errstate(all="ignore")
def _is_telling(values: Array) -> Any:
    if values.dtype.kind in "OSU":
        return values != 0
    return (values != 0) & np.isfinite(values)


def _epsilon(array: Array) -> float:
    return _QUAD_EPSILON if is_quad(array.dtype) else float(np.finfo(array.dtype).eps)


def _typical(array: Array) -> Array:
    """Return the median finite size along the last axis. The greatest may be a pole's."""
    sizes = np.where(np.isfinite(array), np.abs(array), 0)
    return np.sort(sizes)[..., sizes.shape[-1] // 2]


def _gap(first: Array, second: Array) -> Any:
    if "c" in (first.dtype.kind, second.dtype.kind):  # NumPy has no complex quad
        first, second = (a.astype(float) if is_quad(a.dtype) else a for a in (first, second))
    return np.abs(first - second)


@np.errstate(all="ignore")
def _agrees(f: AtSpots, nodes: Array, values: Array, spot: int, found: Array) -> bool:
    """Return whether rounding or noise explains any gap between a single call and the array's."""
    expected = numbers_in(values[..., spot])
    if expected is None:
        return False
    is_close = (found == expected) | ((found != found) & (expected != expected))
    if is_close.all():
        return True
    gap, rounding = _gap(found, expected), _ROUNDING_ULPS * max(map(_epsilon, (found, expected)))
    if not (is_close | np.isfinite(gap)).all():
        return False
    is_close |= gap <= rounding * np.abs(expected)
    if not is_close.all() and (numbers := numbers_in(values)) is not None:
        # Near a zero of f, rounding goes by the size of the values around it.
        around = np.abs(numbers[..., max(spot - _AROUND, 0) : spot + _AROUND + 1]).max(axis=-1)
        is_close |= (gap <= rounding * around) & (gap <= rounding * _typical(numbers))
    if is_close.all():
        return True
    node, n = nodes.T[spot], nodes.shape[-1]
    # Towards another node, so as to stay in the interval.
    room = nodes.T[(spot + n // 2) % n] - node
    ulp = _epsilon(nodes) * np.maximum(np.abs(node), _typical(nodes))
    for ulps in _NUDGE_ULPS:
        share = ulps * ulp / np.maximum(np.abs(room), ulps * ulp)
        moved = numbers_in(tried(f, node + np.where(room == 0, 0, share * room)[()], spot))
        if moved is None or moved.size != found.size:
            return False
        wobble = _gap(moved.reshape(found.shape), found)
        is_close |= (gap <= _WOBBLES * wobble) & np.isfinite(wobble)
        if is_close.all():
            return True
    return False


@np.errstate(all="ignore")
def _goes_by_position(f: AtSpots, nodes: Array, values: Array, spot: int, found: Array) -> bool:
    """Return whether a gap is due to the node's position, as in ``data[: x.size] * x``.

    With that node in every position, data leave its own value as it was and change the others.
    A sum over the nodes gives one value everywhere.
    """
    everywhere = [spot] * nodes.shape[-1]
    alone = numbers_in(tried(f, nodes[..., everywhere], everywhere))
    if alone is None or alone.shape != values.shape:
        return False
    own = alone[..., spot]
    scatter = _gap(alone, own[..., np.newaxis]).max()
    return np.array_equal(own, values[..., spot]) and bool(2 * scatter > _gap(found, own).max())
