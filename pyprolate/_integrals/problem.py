"""An integrand on its interval, and what rules find out about it."""

import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._precision import Array, Precision
from .._progress import ProgressBar
from .._sampling.calling import Integrand
from .._sampling.samples import Samples, joined
from .._sampling.sums import WeightedSum
from . import ladder

DOUBLE_EPSILON = math.ulp(1.0)
# A call of f has enough nodes to hide Python's overhead, and few enough values to stay in cache.
_VALUES_A_CALL = 2**15
_LEAST_NODES_A_CALL = 2**8
_VALUES_A_SLOW_CALL = 2**10  # a node at a time, so that the bar moves
# Rounding errors, in epsilons, of a weight times a value; they may all have one sign.
_VALUE_ULPS = {"double": 4, "quad": 32}
# A node is off by about 0.4 epsilon of the larger end, and these errors add at random. A weight
# times a slope is up to 4 steps between samples, near the edge of the band. This is 4 deviations.
_NODE_ULPS = 6


class Trial(NamedTuple):
    """One rule's result. Every measure is the greatest over the components of f."""

    n: int
    parts: list[Any]  # the real parts of the integral, and then any imaginary ones
    size: Any  # the integral of abs(f)
    step: Any  # the largest change from one node to the next
    variation: Any  # the sum of those changes
    drift: Any  # the error from rounded nodes, over their rounding error
    gap: float  # from an end of [-1, 1] to the nearest node


class NotFiniteError(ArithmeticError):
    """A sample at `place` is infinite or NaN; or with no place, the sum is."""

    def __init__(self, place: Any, parts: list[Any]) -> None:
        self.place = place
        self.parts = parts


@cache
def limits(precision: Precision) -> tuple[Any, Any]:
    """Return the machine epsilon and the least positive number."""
    if not precision.is_quad:
        return DOUBLE_EPSILON, math.ulp(0.0)
    half = precision.dtype.type(0.5)
    return half**112, half**16494


class Problem:
    """A function on an interval of positive length, which is sampled as if on [-1, 1]."""

    def __init__(self, f: Integrand, a: Any, b: Any, precision: Precision) -> None:
        self.f = f
        self.ends = a, b
        self.precision = precision
        self.epsilon, least = limits(precision)
        self.centre, self.radius = a / 2 + b / 2, max(b / 2 - a / 2, least)
        self.reach = max(abs(a), abs(b))
        # On a far or a short interval, a node may round to an end.
        self.margin = min(2 * self.epsilon * self.reach, self.radius)
        self.nodes_a_call = _LEAST_NODES_A_CALL
        self._shape: tuple[int, ...] | None = None

    def points(self, t: Array, gap: float) -> Array:
        """Return points that are at least `gap` inside [-1, 1], mapped into the interval."""
        x: Array = self.centre + self.radius * t
        if gap * self.radius < 2 * self.margin:
            x = np.minimum(np.maximum(x, self.ends[0] + self.margin), self.ends[1] - self.margin)
        return x

    def rows(self, x: Array) -> Array:
        """Return the values of f, by real or imaginary half, component and point."""
        given = self.f(x.copy())
        if self._shape == () and given.ndim == 1 and given.dtype is self.precision.dtype:
            return given.reshape(1, 1, -1)  # the usual case needs no conversion
        samples = Samples(given, len(x), -1, "f", self.precision)
        if samples.shape[1:] != self._shape:
            if self._shape is not None or samples.series == 0:
                raise ValueError("f must return values of one shape at every node, and not empty")
            self._shape = samples.shape[1:]
            values = _VALUES_A_SLOW_CALL if self.f.node_by_node else _VALUES_A_CALL
            self.nodes_a_call = max(_LEAST_NODES_A_CALL, values // samples.series)
        if samples.is_complex:  # NumPy has no complex quad
            self.epsilon = DOUBLE_EPSILON
        return samples.rows.reshape(samples.shape[0], -1, len(x))

    def value(self, parts: list[Any]) -> Any:
        """Return the parts of an integral as the caller expects it."""
        assert self._shape is not None
        if self._shape:
            return joined(np.array(parts, self.precision.dtype).reshape(-1, *self._shape))
        return parts[0] if len(parts) == 1 else complex(*map(float, parts))

    def attempt(self, sizes: tuple[int, ...], bar: ProgressBar) -> list[Trial]:
        """Apply rules of these sizes, in a single call of f if they are small."""
        precision = self.precision
        if len(sizes) > 1 and sum(sizes) > min(self.nodes_a_call, ladder.LARGEST_KEPT):
            return [trial for n in sizes for trial in self.attempt((n,), bar)]
        total, measures, done, gap = WeightedSum(precision), None, 0, 1.0
        for batch in ladder.batches(sizes, precision, self.nodes_a_call):
            gap = min(gap, batch.gap)
            x = self.points(batch.nodes, gap)
            rows = self.rows(x)
            measures = _add(rows, batch, total, measures)
            if not sum(measures[0].tolist()) < math.inf:
                raise _not_finite(x, rows)
            done += len(x)
            bar.update(done / sum(sizes), f"{sizes[-1]:,} nodes")
        assert measures is not None
        sums, measured = total.halves().ravel().tolist(), measures.ravel().tolist()
        count = len(sizes)
        return [
            self._trial(n, sums[k::count], measured[k::count], gap) for k, n in enumerate(sizes)
        ]

    def _trial(self, n: int, sums: list[Any], measures: list[Any], gap: float) -> Trial:
        radius = self.radius
        size, variation, rise, step = measures
        parts, size = [radius * part for part in sums], radius * size
        if not (size < math.inf and variation < math.inf):
            raise NotFiniteError(None, parts)
        # The rounded centre shifts every node the same way, which costs the rise of f.
        drift = _NODE_ULPS * step**0.5 * variation**0.5 + rise
        return Trial(n, parts, size, step, variation, drift, gap)

    def rounding(self, trial: Trial, epsilon: Any = None) -> Any:
        """Return the error that rounding alone may cause, by default in the result's precision."""
        if trial.size == 0:
            return trial.size
        epsilon = epsilon or self.epsilon
        values = _VALUE_ULPS["double" if epsilon == DOUBLE_EPSILON else "quad"] * epsilon
        underflow = limits(self.precision)[1] * trial.n * max(1, self.radius)
        return values * trial.size + epsilon * self.reach * trial.drift + underflow


@np.errstate(all="ignore")
def _add(rows: Array, batch: ladder.Batch, total: WeightedSum, earlier: "Array | None") -> Array:
    """Add a batch to the sums, and return each rule's size, variation, rise and step so far."""
    rows = rows[:, :, np.newaxis] if batch.positions is None else rows.take(batch.positions, -1)
    terms = rows * batch.weights
    total.add_rows(_ones(terms.shape[-1], terms.dtype), terms)
    steps = np.abs(rows[..., 1:] - rows[..., :-1]) if rows.shape[-1] > 1 else 0 * rows
    measures = np.empty((4, *terms.shape[:-1]), terms.dtype)
    np.add.reduce(np.abs(terms, out=terms), -1, out=measures[0])
    np.add.reduce(steps, -1, out=measures[1])
    np.abs(rows[..., -1] - rows[..., 0], out=measures[2])
    np.maximum.reduce(steps, -1, out=measures[3])
    measures = measures.reshape(4, -1, len(batch.weights))
    greatest: Array = measures[:, 0] if measures.shape[1] == 1 else measures.max(axis=1)
    if earlier is not None:
        greatest[:3] += earlier[:3]
        greatest[3] = np.maximum(greatest[3], earlier[3])
    return greatest


@np.errstate(all="ignore")
def _not_finite(x: Array, rows: Array) -> NotFiniteError:
    broken = x[~np.isfinite(rows).all(axis=(0, 1))]
    sums = rows.sum(axis=-1).ravel()
    sums[np.isfinite(sums)] = math.nan  # the other components are not known
    return NotFiniteError(broken[0] if len(broken) else None, sums.tolist())


@lru_cache(4)
def _ones(n: int, dtype: "np.dtype[Any]") -> Array:
    return np.ones(n, dtype)
