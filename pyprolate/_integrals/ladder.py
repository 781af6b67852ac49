"""The rules that `integrate` tries: their sizes, and their nodes and weights on [-1, 1]."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._precision import Array, Precision
from .._rules.plan import Plan
from .._rules.quadrature import plan

# Sizes are powers of this, or one more, so that the same few rules are asked for again.
RUNG = 2 ** (1 / 8)
# Twice a size, once it has been rounded to a rung, is at least this many times that size.
DOUBLED = 1.9
# Planning a rule takes longer than using it, up to about this size.
LARGEST_KEPT = 2**13
_BATCHES_KEPT = 64
# Spare nodes crowd towards the ends, as Gauss-Legendre's do, and resolve a pole near one.
_SPARE_SHARE = 1 / 16
_MOST_SPARE = 2**14
# Nodes move by this times 1 - t**2. Without symmetry no node is at the centre, where sin(x)/x has
# no value, and the two halves of 1/x do not cancel.
_SKEW = 0.00267
_LOG_PRECISION = {"double": 53 * math.log(2), "quad": 113 * math.log(2)}


class Batch(NamedTuple):
    """Nodes to sample in one call: a slice of one rule, or several small rules one after another.

    A row of `weights` is for one rule, and is padded with zeros. With several rules, the same row
    of `positions` says where its nodes are.
    """

    nodes: Array
    weights: Array
    positions: "Array | None"
    gap: float  # from -1 to the nearest node


def _surplus(n: float, precision: Precision) -> float:
    """Return the nodes beyond 2c/pi: Landau and Widom's width of the plunge, or the spare ones."""
    plunge = _LOG_PRECISION[precision.name] * math.log(8 * n) / math.pi**2
    return max(plunge, min(_SPARE_SHARE * n, _MOST_SPARE))


def size_for(frequency: float, precision: Precision) -> float:
    """Return about the least size of a rule that integrates a frequency on [-1, 1]."""
    n = periods = frequency * (1 + 2 * _SKEW) / math.pi
    for _ in range(2):
        n = periods + _surplus(n + 16, precision)
    return n


def rung_from(n: float) -> int:
    """Return the size of the first rung that is about n or more."""
    return round(RUNG ** math.ceil(math.log(n, RUNG) - 0.25))


def after(n: int, least: float) -> int:
    """Return a size above n and about `least`, of the other parity.

    Rules of one parity all have a gap, or all a node, in the middle. They would agree on a jump
    there.
    """
    size = max(rung_from(least), n + 1)
    return size + (size - n + 1) % 2


def planned(n: int, precision: Precision) -> Plan:
    """Return the n-point rule with the widest band at full precision, but for the spare nodes."""
    c = max(0.0, (n - _surplus(n, precision)) * math.pi / 2)
    return plan(c, n=n, weights="gauss", precision=precision.name)


def batches(sizes: tuple[int, ...], precision: Precision, length: int) -> Iterator[Batch]:
    """Yield rules that have at most `length` nodes together, or else one rule in slices."""
    if sum(sizes) <= min(length, LARGEST_KEPT):
        yield _kept(sizes, precision)
        return
    (n,) = sizes
    rule = planned(n, precision)
    for start in range(0, n, length):
        nodes, weights = _skewed(*rule[start : start + length])
        yield Batch(nodes, weights[np.newaxis], None, float(1 + nodes[0]))


@lru_cache(_BATCHES_KEPT)
def _kept(sizes: tuple[int, ...], precision: Precision) -> Batch:
    rules = [_skewed(*planned(n, precision)[:]) for n in sizes]
    weights = np.zeros((len(sizes), max(sizes)), precision.dtype)
    positions = np.empty(weights.shape, np.intp)
    for k, n in enumerate(sizes):
        weights[k, :n] = rules[k][1]
        positions[k] = sum(sizes[:k]) + np.minimum(np.arange(max(sizes)), n - 1)
    nodes = np.concatenate([nodes for nodes, _ in rules])
    return Batch(nodes, weights, positions, min(float(1 + nodes[0]) for nodes, _ in rules))


def _skewed(nodes: Array, weights: Array) -> tuple[Array, Array]:
    shift = _SKEW * nodes
    return nodes + (_SKEW - shift * nodes), weights - 2 * shift * weights
