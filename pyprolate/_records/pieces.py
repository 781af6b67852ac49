"""Cut a record into pieces, each of which is integrated from the points near it.

Lengths are judged in Nyquist steps, of pi over the bandlimit.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._precision import Array

# A record of no more points and Nyquist steps than these is quick to solve whole.
_WHOLE_POINTS, _WHOLE_STEPS = 600, 1200
# No gain bridges a gap of this many Nyquist steps, and fewer points than this between two such
# gaps are not worth a solve.
WIDE_GAP, _LEAST_RUN = 16, 16
# A piece's length in Nyquist steps, and its least number of points. Short pieces are quicker.
_SHORTEST, _LONGEST, _LEAST_POINTS = 32, 256, 64
# Each point in a margin beyond one for each Nyquist step divides the error by about exp(pi).
_SURPLUS, _WIDEST_MARGIN = 10, 128
# A cluster is worth no more points than this for each Nyquist step.
_USEFUL_DENSITY = 4


class Piece(NamedTuple):
    """A part of the interval, and the points that serve it."""

    lower: float
    upper: float
    window: slice
    # The steps of runs of equal steps that end at lower, and that start at upper.
    step_before: float = 0.0
    step_after: float = 0.0
    is_bare_end: bool = False  # of the interval, with only a run beside it


class Record:
    """Increasing points that cover an interval, and a band."""

    def __init__(self, x: Array, lower: float, upper: float, bandlimit: float) -> None:
        self.x, self.lower, self.upper, self.bandlimit = x, lower, upper, bandlimit
        self.length = upper - lower
        self.nyquist_step = math.pi / bandlimit if bandlimit else math.inf

    def around(self, lower: float, upper: float) -> slice:
        """Return the fewest points that cover a part of the interval, as far as any do."""
        start, stop = self.x.searchsorted(lower, "right") - 1, self.x.searchsorted(upper) + 1
        return slice(max(int(start), 0), min(int(stop), len(self.x)))

    def trapezoid(self, lower: float, upper: float, window: slice) -> Array:
        """Return the weights that integrate the broken line, as shares of the interval's length."""
        x = self.x[window]
        clipped = x.clip(lower, upper)
        overlaps = np.diff(clipped)
        middles = ((clipped[:-1] - x[:-1] + overlaps / 2) / np.diff(x)).clip(0, 1)
        overlaps /= self.length
        shares = np.append(overlaps * (1 - middles), 0)
        shares[1:] += overlaps * middles
        # An end may miss the points by a few roundings.
        shares[0] += (clipped[0] - lower) / self.length
        shares[-1] += (upper - clipped[-1]) / self.length
        return shares

    def window(self, lower: float, upper: float) -> slice:
        """Return the points that cover a part of the interval, with a margin on each side."""
        x, cover = self.x, self.around(lower, upper)
        first, last, widest = cover.start, cover.stop - 1, _WIDEST_MARGIN * self.nyquist_step
        before = x[first] - x[x.searchsorted(x[first] - widest) : first + 1][::-1]
        after = x[last : x.searchsorted(x[last] + widest, "right")] - x[last]
        return slice(first - self._margin(before), last + 1 + self._margin(after))

    def _margin(self, distances: Array) -> int:
        steps = distances / self.nyquist_step
        is_useful = np.diff(np.floor(_USEFUL_DENSITY * steps), prepend=0) > 0
        return int(np.minimum(is_useful.cumsum() - steps, _SURPLUS + 1).argmax())

    def pieces(self) -> Iterator[Piece]:
        """Yield pieces in order. Where the points are hopelessly sparse there is none."""
        x, window = self.x, self.window(self.lower, self.upper)
        span = max(x[window.stop - 1] - x[window.start], self.length)
        if window.stop - window.start <= _WHOLE_POINTS and span <= _WHOLE_STEPS * self.nyquist_step:
            yield Piece(self.lower, self.upper, window)
        else:
            yield from self.pieces_within(self.lower, self.upper)

    def pieces_within(self, least: float, greatest: float) -> Iterator[Piece]:
        """Yield those of a part of the interval."""
        x, cover = self.x, self.around(least, greatest)
        is_wide = np.diff(x[cover]) > WIDE_GAP * self.nyquist_step
        borders = cover.start + np.flatnonzero(np.concatenate([[True], is_wide, [True]]))
        is_worthwhile = (np.diff(borders) >= _LEAST_RUN) | (not is_wide.any())
        for start, stop in zip(
            borders[:-1][is_worthwhile], borders[1:][is_worthwhile], strict=True
        ):
            lower = least if start == 0 else max(least, x[start])
            upper = greatest if stop == len(x) else min(greatest, x[stop - 1])
            yield from self._pieces_between(lower, upper)

    def _pieces_between(self, lower: float, end: float) -> Iterator[Piece]:
        x, step = self.x, self.nyquist_step
        while lower < end:
            near = self.window(lower, lower)
            enough = x[min(int(x.searchsorted(lower)) + _LEAST_POINTS, len(x) - 1)] - lower
            length = max(_SHORTEST * step, enough, 2 * (x[near.stop - 1] - lower))
            length = min(length, _LONGEST * step)
            upper = end
            if min(end, x[-1]) - lower > 1.5 * length:
                upper = min(x[min(int(x.searchsorted(lower + length, "right")), len(x) - 1)], end)
            cover = self.around(lower, upper)
            # No rule has less than a node for each period.
            if upper - lower < 2 * step * (cover.stop - cover.start):
                yield Piece(lower, upper, self.window(lower, upper))
            lower = upper
