"""Integrate a function of which nothing is known."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .. import _native
from .._arguments import Number, ends
from .._precision import Precision, PrecisionName, precision_named
from .._sampling.calling import Integrand
from .._sampling.function import Function
from .._sampling.refusals import checked_function
from .exchange import Form, exchange, form_at
from .integrator import OneIntegral
from .options import Options, refusal
from .path import along_path, corners_of, is_complex
from .result import Integral, reported  # older pickles look for Integral here
from .wording import warning_for

_REAL = float, int


def integrate(
    f: Callable[..., Any],
    a: Number | complex,
    b: Number | complex,
    args: Any = (),
    *,
    points: Iterable[Number | complex] | None = None,
    via: Iterable[Number | complex] | None = None,
    bandlimit: Number | None = None,
    eps: Number | None = None,
    epsabs: Number | None = None,
    epsrel: Number | None = None,
    max_nodes: Number | None = None,
    thorough: bool = True,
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
        Real, complex or array-valued. It is not called at a, b, 0 or any of `points`. Only if
        a equals b is it tried there, for the shape of the zeros, and it may fail.
    a, b : real or complex
        Either may be infinite. With b < a the sign changes. Complex ends give f complex nodes on
        the line between them. That to an end such as ``complex(1, inf)`` is parallel to an axis.
    args : tuple, optional
        More arguments for f, which is called as ``f(x, *args)``.
    points : sequence of numbers, optional
        Places where f is not smooth or has a narrow peak. Those outside the interval are ignored.
    via : sequence of complex, optional
        The corners of a path of straight legs from a to b. The tolerances are for the whole path.
    bandlimit : real, optional
        A hint: the highest angular frequency of f. The search starts no lower, and checks it.
    eps, epsabs, epsrel : real, optional
        Errors that are enough: relative to the integral of abs(f), absolute, and relative to the
        integral itself. The search ends when any is met. With none, it goes down to rounding.
    max_nodes : int, optional
        The size of the largest rule that the work may amount to: f is evaluated at most about four
        times as often. By default it is 2**21, or up to 2**27 where f plainly oscillates that fast
        or `bandlimit` says so; 2**18 to 2**23 in quad, or if the search is not thorough.
    thorough : bool, optional
        False suits a costly f. It takes only the samples that the tolerance needs, and does not
        search for what they show no sign of, so it sees about as much as SciPy's `quad`.
    vectorized : bool, optional
        Whether f takes an array of nodes. By default that is found out, by a few small calls.
    progress : bool, optional
        Whether to show a bar on standard error. By default, on long work at a terminal.
    precision : {"double", "quad"}
        That of the nodes and of the result. Complex results are complex128 in both, and a complex
        path is in double only.
    **refused
        The other keywords of `scipy.integrate.quad` raise an error that says what to write.

    Returns
    -------
    Integral
        It unpacks as the value and an estimate of its absolute error. For an array-valued f, that
        and the tolerances are for the largest component.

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
        raise refusal("integrate", next(iter(refused)))
    function = Function(checked_function(f), args if isinstance(args, tuple) else (args,))
    options = Options(points, bandlimit, eps, epsabs, epsrel, max_nodes, thorough)
    is_plain = type(a) in _REAL and type(b) in _REAL
    if via is not None or (not is_plain and (is_complex(a) or is_complex(b))):
        corners = corners_of(a, via, b, kind)
        is_unbounded = any(abs(corner) == math.inf for corner in corners)
        sampled = Integrand(
            function, vectorized, frugal=thorough is False, is_unbounded=is_unbounded
        )
        return along_path(sampled, corners, options, progress)
    try:
        lower, upper = limits = ends(a, b, kind, ("a", "b"))
    except TypeError as refused_end:
        if any(isinstance(end, list | tuple | range) or getattr(end, "ndim", 0) for end in (a, b)):
            refused_end.add_note("For an array of limits, call pyprolate.integrate_each.")
        raise
    with OneIntegral(kind, lower, upper, options) as search:
        is_unbounded = math.isinf(lower) or math.isinf(upper)
        sampled = Integrand(function, vectorized, frugal=not thorough, is_unbounded=is_unbounded)
        value, error, trouble = search.result(exchange(search, sampled, progress))
        found = search.points()
    if lower == upper:
        value = _zeros(form_at(sampled, np.full(1, lower, kind.dtype), kind), kind)
    if trouble is None:
        return reported(sampled, value, error, True, "", found)
    if trouble.code == _native.TROUBLE_NOT_FINITE:
        sampled.raise_failure_at(trouble.place)
    warning = warning_for(trouble, limits, options.has_tolerance, kind)
    return reported(sampled, value, error, False, warning, found)


def _zeros(form: Form, precision: Precision) -> Any:
    zeros = form.joined(np.zeros(form.components, precision.dtype))
    return zeros if form.shape or (precision.is_quad and form.halves == 1) else zeros.item()
