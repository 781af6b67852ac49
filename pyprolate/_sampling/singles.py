"""Call a function at one node after another."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._precision import Array
from .function import Function
from .horizon import Horizon
from .refusals import ONE_SHAPE, is_arithmetic

# Progress is reported after so many nodes.
_RUN = 2**10
_IMMUTABLE = (float, int, complex, np.generic)
_FAILED: Any = object()


class Singles:
    """f gets NumPy's numbers, which it may use as it would an array, or else Python's.

    If it is `forgiving`, an overflow or a pole gives NaN, as it would with NumPy: a search tries f
    far out and right at its poles. The first such error is kept as `failure`.
    """

    def __init__(
        self, function: Function, *, forgiving: bool, is_unbounded: bool, as_python: bool
    ) -> None:
        self._function, self._forgiving = function, forgiving
        self._horizon = Horizon() if is_unbounded else None
        self.as_python = as_python
        self.failure: Exception | None = None
        self.has_answered = False
        self.called: Any = None  # the nodes of the last batch at which f was called
        self._blank: Any = None  # NaN in the shape of a value

    def __call__(
        self, nodes: Array, kept: Callable[[Any], Any], report: Callable[[int], None] | None
    ) -> Array:
        """Return the values with the nodes last. `kept` makes one safe from the next call."""
        function, horizon, n = self._function, self._horizon, nodes.shape[-1]
        order = np.arange(n) if horizon is None else horizon.outward(nodes, function.owners)
        f, results, failed = function.f, list[Any](), list[int]()

        while (done := len(results)) < n:
            if report is not None:
                report(done)
            as_python = self.as_python
            # Not through map, which would take f's StopIteration for the end of the nodes.
            for row in function.rows(nodes, order[done : done + _RUN], as_python):
                try:
                    value = f(*row) if horizon is None else horizon.sample(len(results), f, row)
                    results.append(value if isinstance(value, _IMMUTABLE) else kept(value))
                except Exception as error:
                    rank = len(results)
                    self.has_answered |= rank > len(failed)
                    results.append(self._after(error, nodes, order[rank : rank + 1], kept))
                    if results[rank] is _FAILED:
                        failed.append(rank)
                    if self.as_python != as_python:
                        break
        self.called = np.delete(order, horizon.skipped) if horizon and horizon.skipped else order
        function.evaluations += len(self.called)
        values = self._stacked(results, failed)
        return values if horizon is None else values[..., np.argsort(order)]

    def _after(self, error: Exception, nodes: Array, spot: Array, kept: Callable[..., Any]) -> Any:
        """Return the value at a node where f has raised, or raise that error."""
        is_nan = is_arithmetic(error)
        if not is_nan and self._may_be_about_form(error, nodes):
            (row,) = self._function.rows(nodes, spot, not self.as_python)
            try:
                value = kept(self._function.f(*row))
            except Exception as other:
                if not is_arithmetic(other):
                    raise error from error.__cause__
                error, is_nan = other, True
            else:
                self.as_python = not self.as_python
                self._function.evaluations += 1
                return value
        if not (self._forgiving and is_nan):
            raise error
        self.failure = self.failure or error
        return _FAILED

    def _may_be_about_form(self, error: Exception, nodes: Array) -> bool:
        if nodes.dtype.char not in "dD":  # Python has no number that holds a quad
            return False
        if self.has_answered:
            return isinstance(error, TypeError)
        return not isinstance(error, MemoryError | OSError)

    def _stacked(self, results: list[Any], failed: list[int]) -> Array:
        if self._blank is None:
            first = next((value for value in results if value is not _FAILED), _FAILED)
            if first is _FAILED:
                assert self.failure is not None
                raise self.failure
            self._blank = np.full(np.shape(first), math.nan)[()]
        self.has_answered = True
        for rank in failed:
            results[rank] = self._blank
        try:
            values = np.array(results)
        except ValueError:
            raise ValueError(ONE_SHAPE) from None
        return np.moveaxis(values, 0, -1) if values.ndim > 1 else values
