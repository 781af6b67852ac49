"""Stop calling a function that has died away, once it has become dear on the way to infinity.

The search looks as far as 1e45. There `mpmath.exp(-mpmath.exp(x))`, a loop up to x, or an integral
that finds nothing would take for ever to say 0. A function of steady cost is never cut short.
"""

import math
from collections.abc import Callable
from time import perf_counter, process_time
from typing import Any

import numpy as np

from .._arguments import bare, is_quad
from .._precision import Array

# Times below the first number of seconds are too noisy to compare, and f is given up only once a
# call takes the second, and so many times as long as before.
_MEASURABLE_SECONDS, _DEAR_SECONDS, _GROWTH = 5e-5, 2e-3, 10


class _Ray:
    """One direction of one integral. A value is blank if it is 0, infinite or NaN."""

    furthest = -math.inf  # of the values that are not blank
    blank_from = math.inf  # the first node beyond that whose call was measurable
    usual_seconds = 0.0
    limit = math.inf
    value: Any = None  # beyond the limit


class Horizon:
    """The distance in each direction, for each integral, beyond which f keeps its last value."""

    def __init__(self) -> None:
        self.skipped: list[int] = []  # the ranks in this batch at which f was not called
        self._rays: dict[int, _Ray] = {}
        self._places: list[tuple[_Ray, float]] = []
        self._started, self._calls, self._last_seconds = perf_counter(), 0, 0.0

    def outward(self, nodes: Array, owners: "Array | None") -> Array:
        """Return the order in which to sample a batch."""
        if nodes.dtype.kind != "c":
            nodes = nodes.astype(float)
        directions = (nodes.real + nodes.imag > 0) + (0 if owners is None else 2 * owners)
        distances, rays = np.abs(nodes), self._rays
        order = np.lexsort((distances, directions))
        self.skipped = []
        keys = directions[order].tolist()
        rays.update({key: _Ray() for key in set(keys) if key not in rays})
        self._places = list(
            zip(map(rays.__getitem__, keys), distances[order].tolist(), strict=True)
        )
        return order

    def sample(self, rank: int, f: Callable[..., Any], row: tuple[Any, ...]) -> Any:
        """Return the value at the node that has this rank in that order."""
        ray, distance = self._places[rank]
        if distance > ray.limit:
            self.skipped.append(rank)
            return ray.value
        self._calls += 1
        if distance <= ray.furthest:
            return f(*row)
        # Only the processor's clock is proof against a busy machine, but it is slow to read.
        clock = process_time if self._last_seconds >= _MEASURABLE_SECONDS else perf_counter
        start = clock()
        value = f(*row)
        if not _is_blank(value):
            ray.furthest, ray.blank_from, self._last_seconds = distance, math.inf, 0.0
            return value
        # The lesser of two, since a garbage collection or a cache can make any one call slow.
        latest = clock() - start
        seconds, self._last_seconds = min(latest, self._last_seconds), latest
        if ray.blank_from == math.inf and seconds >= _MEASURABLE_SECONDS:
            ray.blank_from, ray.usual_seconds = distance, seconds
            if ray.furthest > -math.inf:
                ray.usual_seconds = min(seconds, (perf_counter() - self._started) / self._calls)
        elif distance > ray.blank_from and seconds >= max(
            _DEAR_SECONDS, _GROWTH * ray.usual_seconds
        ):
            ray.limit, ray.value = ray.blank_from, np.array(bare(value, "f", set()))[()]
        return value


def _is_blank(value: Any) -> bool:
    if isinstance(value, float):
        return not 0 < abs(value) < math.inf
    try:
        array = np.asarray(bare(value, "f", set()))
        numbers = array if is_quad(array.dtype) else array.astype(complex)
        return not 0 < np.abs(numbers).max() < math.inf
    except OverflowError:
        return True
    except (TypeError, ValueError):  # it is refused later
        return False
