"""What an error from a user's function means, and which one the user should see."""

import ctypes
import math
import re
from functools import cache
from itertools import product
from types import FunctionType
from typing import Any

import numpy as np

from .._errors import shown
from .._precision import Array
from .function import Function

_C_FUNCTION: Any = ctypes.CFUNCTYPE(None).__base__
_AT_POLE = re.compile(r"^$|\b0\b|zero|divi|pole|singular", re.IGNORECASE)
ONE_SHAPE = "f must return values of one shape at every node"
NO_RETURN = "f must be a number at every node, but it returned None: is a return statement missing?"


def checked_function(f: Any) -> Any:
    """Return f, or refuse it if it cannot be called with numbers."""
    if type(f) is FunctionType:
        return f
    refuse_compiled(f)
    if not callable(f):
        raise TypeError(f"f must be a function; got f={shown(f)}")
    return f


def refuse_compiled(f: Any) -> None:
    """Say what to write in place of a compiled function in a form that only SciPy can call."""
    if isinstance(f, _C_FUNCTION):
        types = f.argtypes
        is_declared = f.restype is not ctypes.c_int or hasattr(type(f), "_argtypes_")
        if (
            is_declared
            and types
            and types[0] is not ctypes.c_int
            and types[-1] is not ctypes.c_void_p
        ):
            return
        kind = "a ctypes function that is not declared to take and return doubles"
    elif type(f).__name__ == "LowLevelCallable":
        kind = "a LowLevelCallable, which only SciPy can call"
    else:
        return
    raise TypeError(
        f"f must be a function of numbers, but is {kind}. Pass the function itself, with argtypes "
        "= [c_double] and restype = c_double, or a lambda that gives it its other arguments. To "
        "keep Python out of the loop, call prolate_integrate_dp from C: see get_library()"
    )


def refuse_real(f: Function, z: complex) -> None:
    """Raise if f wants a real number: NumPy's complex ones would drop their imaginary part."""
    try:
        f(z, 0)
    except Exception as error:
        if isinstance(error, TypeError) and re.search(
            r"not '?complex|instances.*'complex", str(error)
        ):
            raise TypeError(
                f"f must take complex numbers on a complex path ({_summary(error)}). Use cmath or "
                "NumPy in place of math, and z.real where the real part is meant"
            ) from error


def is_arithmetic(error: Exception) -> bool:
    """Return whether NumPy would have given an infinity or NaN in place of this error."""
    if isinstance(error, ZeroDivisionError):  # with another message, it is f's own complaint
        return _AT_POLE.search(str(error)) is not None
    if isinstance(error, OverflowError):
        return True
    return type(error) is ValueError and _gist(error) in _domain_errors()


@cache
def _domain_errors() -> frozenset[str]:
    """Return the messages of `math` for an argument with no value, which vary with Python."""
    messages = {"gamma function pole"}  # mpmath's
    functions: list[Any] = [math.log, math.log1p, math.sqrt, math.gamma, math.asin, math.acosh]
    functions += math.atanh, math.sin, math.floor, lambda x: math.pow(x, 0.5)
    for function, argument in product(functions, (-2.0, math.inf, math.nan)):
        try:
            function(argument)
        except (ValueError, OverflowError) as error:
            messages.add(_gist(error))
    return frozenset(messages)


def _gist(error: Exception) -> str:
    return str(error).partition(", got ")[0]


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


def explain_quad(f: Function, nodes: Array, error: Exception) -> None:
    """Raise an error that says what to write, if f failed only because the nodes are quad."""
    if nodes.dtype.char in "dD" or (not isinstance(error, TypeError) and _gravity(error) != 1):
        return
    for where in 0, slice(2):
        if _takes(f, nodes[..., where].copy()[()], where):
            return
        if _takes(f, nodes[..., where].astype(np.float64)[()], where):
            raise TypeError(
                f"f takes doubles but not quad nodes ({_summary(error)}). Give mpmath "
                "mpmath.mpf(str(x)), with mp.dps = 40. NumPy has no complex quad, so integrate "
                "np.cos and np.sin in place of a complex exponential. For any other library, use "
                "np.asarray(x).astype(float) or precision='double', which keep 16 digits"
            ) from error


def _takes(f: Function, argument: Any, where: Any) -> bool:
    try:
        f(argument, where)
    except Exception:
        return False
    return True


def _path(error: Exception) -> list[tuple[Any, int]]:
    """Return each function that was running below our call, and its last instruction."""
    path, entry = list[tuple[Any, int]](), error.__traceback__
    while entry:
        if path or entry.tb_frame.f_globals.get("__package__") != __package__:
            path.append((entry.tb_frame.f_code, entry.tb_lasti))
        entry = entry.tb_next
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
