"""Let a function of one number overflow or meet a pole as it would with NumPy.

The search tries f far out and right at its poles, where `math` raises. It passes over a NaN only
in such a place. Anywhere else it ends in trouble, and the error is raised after all.
"""

import math
import opcode
from collections.abc import Callable
from typing import Any

import numpy as np

_ARITHMETIC = OverflowError, ZeroDivisionError, ValueError
# No simple fraction of the interval, where f might have a pole.
_ORDINARY_SHARE = 0.382


def forgiving(
    f: Callable[..., Any], args: Any, ends: tuple[Any, Any], failures: list[Exception]
) -> Callable[[Any], Any]:
    """Return f with its arguments, and NaN for such an error. The first is put in `failures`."""
    extra = args if isinstance(args, tuple) else (args,)

    def sample(x: Any) -> Any:
        try:
            return f(x, *extra)
        except _ARITHMETIC as error:
            if np.ndim(x) or _is_deliberate(error) or not _fails_again(f, x, extra):
                raise
            failures[:] = failures or [error]
        return np.full(np.shape(f(0 * x + _ordinary_point(*sorted(ends)), *extra)), math.nan)[()]

    return sample


def _is_deliberate(error: Exception) -> bool:
    """Return whether a raise statement made it, and not an operation on numbers."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if last and last.tb_frame.f_globals.get("__name__", "").startswith("mpmath."):
        return False  # its operations are written in Python
    return not last or opcode.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"


def _fails_again(f: Callable[..., Any], x: Any, extra: tuple[Any, ...]) -> bool:
    try:
        f(x, *extra)
    except _ARITHMETIC:
        return True
    return False


def _ordinary_point(lower: Any, upper: Any) -> Any:
    if math.isinf(lower):
        lower = min(upper, 1) - 1
    return lower + _ORDINARY_SHARE * (1 if math.isinf(upper) else upper - lower)
