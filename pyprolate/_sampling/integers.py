"""Notice a function that overflows an array of integers, as ``10**n`` does from n = 19.

Python's integers, which a loop of SciPy's `quad` passes, grow as they must. NumPy's wrap round.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._precision import Array
from .function import Function
from .spot_checks import complexes_in, tried

# A power with a larger exponent could take for ever in Python's integers.
_LARGEST_EXPONENT = 10**4
# Wrapping round changes a value far more than this, and another algorithm for floats far less.
_SAME = 1e-6


class Integers:
    """Tries f wherever an integer argument is larger than it has been before."""

    def __init__(self, function: Function) -> None:
        self._function, self._largest = function, dict.fromkeys(function.integers, 1)

    def misreading(self, nodes: Array, values: Array) -> str:
        """Return a warning if f has another value at one of these nodes with wider numbers."""
        f = self._function
        for position, largest in self._largest.items():
            sizes = np.abs(f.args[position][f.owners])
            if (size := sizes.max()) <= largest or (numbers := complexes_in(values)) is None:
                continue
            self._largest[position], spots = size, np.flatnonzero(sizes == size)
            heights = np.abs(numbers[spots])
            spot = int(spots[np.where(np.isfinite(heights), heights, 0).argmax()])
            if self._overflows(nodes, spot):
                return (
                    "f overflows NumPy's integers, as 10**n does from n = 19, where "
                    f"args[{position}] is {f.args[position][f.owners[spot]]}. Give floats in "
                    "args, or write 10.0**n"
                )
        return ""

    def _overflows(self, nodes: Array, spot: int) -> bool:
        function = self._function
        (row,) = function.rows(nodes, [spot], False)
        given = [row[1 + position] for position in self._largest]

        def reading(kind: Callable[[Any], Any]) -> Any:
            arguments = list(row)
            for position, integer in zip(self._largest, given, strict=True):
                arguments[1 + position] = kind(integer)
            function.evaluations += 1
            value = complexes_in(tried(lambda *_: function.f(*arguments), None, spot))
            return None if value is None or value.size != 1 else value.item()

        def is_own(value: Any) -> bool:
            return value is not None and (value == own or abs(value - own) < _SAME * abs(own))

        own = reading(lambda integer: integer)
        if own is None or is_own(as_floats := reading(np.float64)):
            return False
        is_small = all(abs(integer) <= _LARGEST_EXPONENT for integer in given)
        exact = reading(int) if is_small else None
        if is_own(exact) or (exact is None and as_floats is None):
            return False
        return is_own(reading(lambda integer: integer))  # or else f is random, or NaN
