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
        precision, rows = self._precision, samples.rows
        halves, *shape, n = rows.shape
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

    def result(self) -> Any:
        """Return the sum so far."""
        assert self._sums is not None
        return joined(self._sums[0, : self._halves].copy())
