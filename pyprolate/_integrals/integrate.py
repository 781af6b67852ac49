"""Integrate a function of which nothing is known."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from .. import _native
from .._arguments import Number, ends, real, reals, whole
from .._errors import AccuracyWarning, shown
from .._precision import Precision, PrecisionName, precision_named
from .._sampling.calling import Integrand
from .exchange import Integrator
from .forgiving import forgiving
from .wording import warning_for

# Integrators that are not in use, with the rules that they have made. A call takes one, so nested
# calls and threads each have their own.
_IDLE: dict[str, list[Integrator]] = {"double": [], "quad": []}
_MOST_IDLE = 8

_IN_PLACE_OF = {
    "limit": "give max_nodes, which bounds the evaluations of f, or leave it out",
    "weight": "multiply f by the weight, as in lambda x: f(x) * np.cos(wvar * x)",
    "full_output": "the result is (value, error), and any trouble is an AccuracyWarning",
    "complex_func": "leave it out, since f may be complex",
}
_IN_PLACE_OF |= dict.fromkeys(("wvar", "wopts"), _IN_PLACE_OF["weight"])
_IN_PLACE_OF |= dict.fromkeys(("limlst", "maxp1"), _IN_PLACE_OF["limit"])


class Integral(NamedTuple):
    """The result of `integrate`."""

    value: Any
    error: Any


def integrate(
    f: Callable[..., Any],
    a: Number,
    b: Number,
    args: Any = (),
    *,
    points: Iterable[Number] | None = None,
    bandlimit: Number | None = None,
    eps: Number | None = None,
    epsabs: Number | None = None,
    epsrel: Number | None = None,
    max_nodes: Number | None = None,
    vectorized: bool | None = None,
    progress: bool | None = None,
    precision: PrecisionName = "double",
    **refused: Any,
) -> Integral:
    """Return the integral of a function from a to b, and an estimate of its error.

    The function may oscillate, be singular at an end or inside, and have kinks, jumps and peaks.
    None of that need be said. A wave takes about two and a half evaluations a period. Like any
    method that samples, it can miss a peak that is narrower than a thousandth of the interval,
    unless `points` or `bandlimit` covers it.

    Parameters
    ----------
    f : callable
        Real, complex or array-valued. It is not called at a, b, 0 or any of `points`.
    a, b : real
        Either may be infinite. With b < a the sign changes.
    args : tuple, optional
        More arguments for f, which is called as ``f(x, *args)``.
    points : sequence of real, optional
        Places where f is not smooth or has a narrow peak. Those outside the interval are ignored.
    bandlimit : real, optional
        A hint: the highest angular frequency of f. The search starts no lower, and checks it.
    eps, epsabs, epsrel : real, optional
        Errors that are enough: relative to the integral of abs(f), absolute, and relative to the
        integral itself. The search ends when any is met. With none, it goes down to rounding.
    max_nodes : int, optional
        The size of the largest rule that the work may amount to: f is evaluated at most about four
        times as often. By default it is 2**21, or up to 2**27 where f plainly oscillates that fast
        or `bandlimit` says so; 2**18 to 2**23 in quad or a node at a time.
    vectorized : bool, optional
        Whether f takes an array of nodes. By default that is found out, by a few small calls.
    progress : bool, optional
        Whether to show a bar on standard error. By default, on long work at a terminal.
    precision : {"double", "quad"}
        That of the nodes and of the result. Complex results are complex128 in both.
    **refused
        The other keywords of `scipy.integrate.quad` raise an error that says what to write.

    Returns
    -------
    value : scalar or numpy.ndarray
        The integral. The result is a named tuple.
    error : scalar
        An estimate of its absolute error, rounding included. For an array-valued f, this and the
        tolerances are for the largest component.

    Raises
    ------
    ValueError, TypeError
        For a bad argument.

    Warns
    -----
    AccuracyWarning
        With the place and the cause, if the integral diverges or does not settle, if f is not
        finite over a stretch, or if the error is above `epsabs`, `epsrel` or 100 times `eps`.

    Examples
    --------
    >>> value, error = pyprolate.integrate(lambda x: np.sin(x) / x, 0, np.inf)
    >>> print(abs(value - np.pi / 2) < error < 1e-12)
    True
    """
    kind = precision_named(precision)
    if refused:
        raise _refusal(next(iter(refused)))
    if not callable(f):
        raise TypeError(f"f must be a function; got f={shown(f)}")
    limits = ends(a, b, kind, ("a", "b"))
    options = _options(kind, points, max_nodes, bandlimit, eps, epsabs, epsrel)

    def given() -> dict[str, Any]:
        names = "a", "b", "points", "bandlimit", "eps", "epsabs", "epsrel", "max_nodes"
        values = a, b, points, bandlimit, eps, epsabs, epsrel, max_nodes
        return dict(zip(names, values, strict=True))

    failures: list[Exception] = []
    sampled = Integrand(forgiving(f, args, limits, failures), vectorized)
    idle = _IDLE[kind.name]
    try:
        integrator = idle.pop()
    except IndexError:
        integrator = Integrator(kind)
    # f is tried far out and close to its poles, where it may overflow.
    with np.errstate(all="ignore"):
        outcome = integrator.run(sampled, limits, options, given, progress)
    if len(idle) < _MOST_IDLE:
        idle.append(integrator)
    if outcome.trouble:
        if failures and outcome.trouble == _native.TROUBLE_NOT_FINITE:
            raise failures[0]
        has_tolerance = any(each is not None for each in (eps, epsabs, epsrel))
        message = warning_for(outcome, limits, has_tolerance, kind)
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return Integral(outcome.value, outcome.error)


def _refusal(keyword: str) -> TypeError:
    advice = f"; {_IN_PLACE_OF[keyword]}" if keyword in _IN_PLACE_OF else ""
    return TypeError(f"integrate() got an unexpected keyword argument {keyword!r}{advice}")


_NUMBERS = {
    "bandlimit": _native.OPTION_BANDLIMIT,
    "eps": _native.OPTION_EPS,
    "epsabs": _native.OPTION_EPSABS,
    "epsrel": _native.OPTION_EPSREL,
}


def _options(precision: Precision, points: Any, max_nodes: Any, *numbers: Any) -> list[Any]:
    """Return the codes and the values of the options that were given, in turn."""
    options: list[Any] = []
    for (name, code), number in zip(_NUMBERS.items(), numbers, strict=False):
        if number is not None:
            options += code, real(number, name, precision)
    if max_nodes is not None:
        options += _native.OPTION_MAX_NODES, float(whole(max_nodes, "max_nodes"))
    if points is not None:
        is_listed = isinstance(points, Iterable) and not hasattr(points, "ndim")
        listed = list(points) if is_listed and not isinstance(points, str) else points
        for point in reals(listed, "points", precision).flat:
            options += _native.OPTION_POINT, point
    return options
