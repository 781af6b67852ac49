"""Compensated sums of weights times samples."""

from typing import Any

import numpy as np

from .._errors import check
from .._precision import Array, Precision
from .samples import Samples, joined


class WeightedSum:
    """A compensated sum of weights times samples, to which a rule is added a slice at a time."""

    def __init__(self, precision: Precision) -> None:
        self._precision = precision
        self._sums: Array | None = None  # total or error, real or imaginary, then f's own axes
        self._halves = 1

    def add(self, weights: Array, samples: Samples) -> None:
        """Add one slice."""
        self.add_rows(weights, samples.rows)

    def add_rows(self, weights: Array, rows: Array) -> None:
        """Add one slice, laid out like `Samples.rows`."""
        precision, (halves, *shape, n) = self._precision, rows.shape
        if self._sums is None:
            self._sums = np.zeros((2, 2, *shape), precision.dtype)
        if self._sums.shape[2:] != tuple(shape):
            raise ValueError(
                f"f must return values of one shape for every slice of nodes; "
                f"got {self._sums.shape[2:]} and then {tuple(shape)}"
            )
        self._halves = max(self._halves, halves)
        sums = self._sums[:, :halves].copy()
        arrays = map(precision.raw, (weights, rows, sums))
        check(precision.native.add_weighted(n, sums.size // 2, *arrays))
        self._sums[:, :halves] = sums

    def halves(self) -> Array:
        """Return the sum so far, as its real half and, if there is one, its imaginary half."""
        assert self._sums is not None
        return self._sums[0, : self._halves].copy()

    def result(self) -> Any:
        """Return the sum so far."""
        return joined(self.halves())
