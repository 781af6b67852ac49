"""Which error the user should see when their function takes the nodes in no form."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._precision import Array


def real_error(on_array: Exception, on_number: Exception) -> Exception:
    """Return the error that is not merely about the form of f's argument, with a note of the other.

    That is the one from the call that got further, since the wrong form stops f at its first use.
    Where both stop at one place, the type decides.
    """
    paths = _path(on_array), _path(on_number)
    is_number = _gravity(on_number) > _gravity(on_array)
    for (code, step), (other_code, other_step) in zip(*paths, strict=False):
        if code is not other_code:
            break
        if step != other_step:
            is_number = other_step > step
            break
    chosen, other = (on_number, on_array) if is_number else (on_array, on_number)
    if repr(chosen) != repr(other):
        form = "an array of nodes" if is_number else "a single node"
        chosen.add_note(f"Called with {form}, f raised {_summary(other)}")
    return chosen


def explain_quad(f: Callable[[Any], Any], nodes: Array, error: Exception) -> None:
    """Raise an error that says what to write, if f failed only because the nodes are quad."""
    if nodes.dtype == np.float64 or (not isinstance(error, TypeError) and _gravity(error) != 1):
        return
    doubles = nodes[..., :2].astype(np.float64)
    for quad, double in ((nodes.T[0], doubles.T[0]), (nodes[..., :2].copy(), doubles)):
        if _takes(f, quad):
            return
        if _takes(f, double):
            raise TypeError(
                f"f takes doubles but not quad nodes ({_summary(error)}). Give mpmath "
                "mpmath.mpf(str(x)), with mp.dps = 40. NumPy has no complex quad, so integrate "
                "np.cos and np.sin in place of a complex exponential. For any other library, use "
                "np.asarray(x).astype(float) or precision='double', which keep 16 digits"
            ) from error


def _takes(f: Callable[[Any], Any], argument: Any) -> bool:
    try:
        f(argument)
    except Exception:
        return False
    return True


def _path(error: Exception) -> list[tuple[Any, int]]:
    """Return each function that was running below our call, and its last instruction."""
    path, entry = [], error.__traceback__
    while entry and (entry := entry.tb_next):
        path.append((entry.tb_frame.f_code, entry.tb_lasti))
    return path


def _gravity(error: Exception) -> int:
    """Return how unlikely an error of this type is to be about the form of an argument."""
    if isinstance(error, TypeError | IndexError | AttributeError | AssertionError):
        return 0
    if isinstance(error, ValueError):
        return 2
    # A library's own class, such as Numba's TypingError or ctypes' ArgumentError.
    return 3 if type(error).__module__ == "builtins" else 1


def _summary(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".strip().partition("\n")[0]
