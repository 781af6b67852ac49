"""The package's exceptions, and the Fortran status codes that become them."""

import reprlib
import sys
import warnings

from . import _native


class AccuracyWarning(UserWarning):
    """A rule or an integral was made as asked, but is not as accurate as one might expect.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     rule = pyprolate.quadrature(100, n=50)
    >>> caught[0].category.__name__
    'AccuracyWarning'
    """

    __module__ = "pyprolate"


class ConvergenceError(RuntimeError):
    """An iteration did not converge, so there is no result to return.

    Examples
    --------
    >>> issubclass(pyprolate.ConvergenceError, RuntimeError)
    True
    """

    __module__ = "pyprolate"


def warn(message: str) -> None:
    """Give an `AccuracyWarning` at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def shown(value: object) -> str:
    """Return a value as an error message quotes it: short, and never failing."""
    try:
        return reprlib.repr(value)
    except ValueError:  # an integer with more digits than Python will print
        return "a huge number"


def too_large(size: float, advice: str = "") -> MemoryError:
    """Return the error for work that needs `size` bytes."""
    return MemoryError(f"this needs {size / 1e9:,.1f} GB of memory, more than is free{advice}")


def check(status: int, **arguments: object) -> None:
    """Raise the exception for a Fortran status, quoting the caller's own arguments.

    An interrupt never gets here: f2py raises it first.
    """
    if status == 0:
        return
    message, blamed = map(bytes.decode, _native.status_message(status))
    if status == _native.INEXACT_ARITHMETIC:
        raise FloatingPointError(message)
    named = [name for name in arguments if name in blamed.split()]
    if not named:
        named = [name for name, value in arguments.items() if value is not None]
    quoted = ", ".join(f"{name}={shown(arguments[name])}" for name in named)
    if status >= _native.FIRST_INPUT_ERROR:
        raise ValueError(f"{message}; got {quoted}")
    error = MemoryError if status == _native.OUT_OF_MEMORY else ConvergenceError
    raise error(f"{message} for {quoted}")
