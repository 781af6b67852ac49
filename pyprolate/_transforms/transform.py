"""Integrals of one function against many kernels, or up to many ends."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any, Literal

import numpy as np

from .. import _native
from .._arguments import Number, as_array, choice, ends, real, reals
from .._integrals.exchange import exchange, form_at
from .._integrals.integrator import Trouble
from .._integrals.options import Options, refusal
from .._integrals.result import Integral, reported
from .._integrals.wording import warning_for, warning_for_many
from .._precision import Array, Precision, PrecisionName, precision_named
from .._sampling.calling import Integrand
from .._sampling.function import Function
from .._sampling.refusals import checked_function
from .transformer import Request, Transformer

# In the order of their codes, from KERNEL_EXP.
_KERNELS = "exp", "cos", "sin", "bessel", "spherical", "cauchy"


def transform(
    f: Callable[..., Any],
    a: Number,
    b: Number,
    kernel: Literal["exp", "cos", "sin", "bessel", "spherical", "cauchy"],
    at: Any,
    *,
    order: Number = 0,
    args: Any = (),
    points: Iterable[Number] | None = None,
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
    """Return the integral of f(x) K(x) from a to b for each t in `at`, from one sampling of f.

    The cost does not grow with the frequency, and f is evaluated no more often for many t than for
    one, unless it has endless waves of its own. No factor is implied, such as a Hankel transform's
    x or a Hilbert transform's pi. It is the product that must be integrable.

    Parameters
    ----------
    f : callable
        Real, complex or array-valued, and as free as for `integrate`. A table is `numpy.interp` or
        a spline, with its knots as `points`.
    a, b : real
        Either may be infinite. For a Bessel function neither is negative.
    kernel : {"exp", "cos", "sin", "bessel", "spherical", "cauchy"}
        K(x) is exp(i t x), cos(t x), sin(t x), Bessel's J(t x), the spherical j(t x), or
        1/(x - t), as a principal value where t is inside the interval.
    at : array_like
        The values of t, of any shape. They are at least 0 for a Bessel function, and may be
        complex for "cauchy".
    order : real, optional
        That of the Bessel function, up to 10,000: a multiple of 1/2, or whole for "spherical".
    args, points, max_nodes, thorough, vectorized, progress, precision : optional
        As for `integrate`.
    eps, epsabs, epsrel : real, optional
        As for `integrate`. They hold for each element.
    **refused
        The other keywords of `scipy.integrate.quad` raise an error that says what to write.

    Returns
    -------
    Integral
        Its `value`, `error` and `converged` have the axes of f's values, and then those of `at`.
        The error is absolute, so a transform that is exponentially small has few digits or none.

    Raises
    ------
    ValueError, TypeError
        For a bad argument.

    Warns
    -----
    AccuracyWarning
        Once, with the number of elements that diverge or are in doubt, and the cause for the first.

    Examples
    --------
    >>> t = np.array([0.5, 1, 2])
    >>> value, error = pyprolate.transform(lambda x: 1 / (1 + x * x), 0, np.inf, "cos", t)
    >>> print(abs(value - np.pi / 2 * np.exp(-t)) < error, error.max() < 1e-13)
    [ True  True  True] True
    """
    kind = precision_named(precision)
    if refused:
        raise refusal("transform", next(iter(refused)))
    code = _native.KERNEL_EXP + choice(kernel, "kernel", _KERNELS)
    parts = _parts(at, kind)
    request = Request(
        *ends(a, b, kind, ("a", "b")),
        code,
        real(order, "order", kind),
        parts.reshape(-1, parts.shape[-1]),
        Options(points, None, eps, epsabs, epsrel, max_nodes, thorough),
    )
    given = {"a": a, "b": b, "kernel": kernel, "at": at, "order": order}
    return _run(f, args, vectorized, progress, kind, request, parts.shape[:-1], given)


def cumulative(
    f: Callable[..., Any],
    a: Number,
    x: Any,
    *,
    args: Any = (),
    points: Iterable[Number] | None = None,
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
    """Return the integral of f from a to each x, from one sampling of f.

    Parameters
    ----------
    f : callable
        Real, complex or array-valued, and as free as for `integrate`.
    a : real
        It may be infinite.
    x : array_like of real
        The other ends, of any shape, in any order and on either side of a. Any may be infinite.
    args, points, max_nodes, thorough, vectorized, progress, precision : optional
        As for `integrate`.
    eps, epsabs, epsrel : real, optional
        As for `integrate`. They hold for each element.
    **refused
        The other keywords of `scipy.integrate.quad` raise an error that says what to write.

    Returns
    -------
    Integral
        Its `value`, `error` and `converged` have the axes of f's values, and then those of `x`.

    Raises
    ------
    ValueError, TypeError
        For a bad argument.

    Warns
    -----
    AccuracyWarning
        Once, with the number of elements that diverge or are in doubt, and the cause for the first.

    Examples
    --------
    >>> pyprolate.cumulative(lambda x: 1 / np.sqrt(x), 0, [1, 4, 9]).value.round(12)
    array([2., 4., 6.])
    """
    kind = precision_named(precision)
    if refused:
        raise refusal("cumulative", next(iter(refused)))
    start, uppers = real(a, "a", kind), reals(x, "x", kind)
    options = Options(points, None, eps, epsabs, epsrel, max_nodes, thorough)
    request = Request(start, start, _native.KERNEL_STEP, 0.0, uppers.reshape(-1, 1), options)
    return _run(f, args, vectorized, progress, kind, request, uppers.shape, {"a": a, "x": x})


def _parts(at: Any, precision: Precision) -> Array:
    """Return the real part of each t, and any imaginary one, along a last axis."""
    array = as_array(at, "at")
    if array.dtype.kind != "c":
        return reals(at, "at", precision)[..., np.newaxis]
    return np.stack([reals(part, "at", precision) for part in (array.real, array.imag)], axis=-1)


def _run(
    f: Callable[..., Any],
    args: Any,
    vectorized: bool | None,
    progress: bool | None,
    precision: Precision,
    request: Request,
    shape: tuple[int, ...],
    given: dict[str, Any],
) -> Integral:
    a, b, kernel, _, at, options = request
    is_cumulative = kernel == _native.KERNEL_STEP
    is_unbounded = math.inf in (abs(a), abs(b)) or (is_cumulative and bool(np.isinf(at).any()))
    function = Function(checked_function(f), args if isinstance(args, tuple) else (args,))
    sampled = Integrand(
        function, vectorized, frugal=not options.thorough, is_unbounded=is_unbounded
    )
    with Transformer(precision, request, progress, given) as search:
        form = exchange(search, sampled, False)
        if not function.evaluations:  # the interval is empty, and only a call tells f's shape
            form = form_at(sampled, np.full(1, a, precision.dtype), precision)
            search.start(form)
    values, errors, codes = search.results(form.shape + shape)
    converged, warning = codes == 0, ""
    if np.count_nonzero(codes):
        for k in np.flatnonzero(codes == _native.TROUBLE_NOT_FINITE)[:1]:
            sampled.raise_failure_at(search.places[k % len(at)])
        k = converged.argmin()
        trouble = Trouble(codes.flat[k], search.places[k % len(at)], errors.flat[k])
        limits = a, at[k % len(at), 0] if is_cumulative else b
        first = warning_for(trouble, limits, options.has_tolerance, precision)
        if kernel == _native.KERNEL_CAUCHY:  # which is the usual advice at a pole
            first = re.sub(r"; for the principal value[^(]*", " ", first)
        warning = warning_for_many(converged, first)
    return reported(sampled, values[()], errors[()], converged[()], warning)
