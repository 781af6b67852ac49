"""The functions that make rules and plans."""

import os
from typing import Any, Literal

import numpy as np

from .. import _native
from .._arguments import Number, choice, real, whole
from .._errors import check, shown
from .._native import OPTION_EPS, OPTION_N, OPTION_WEIGHTS, plain_rule
from .._precision import DOUBLE, PrecisionName, precision_named
from .description import PROPERTY_CODES, PURPOSES, WEIGHTS
from .inaccuracy import warn_of_inaccuracy
from .plan import Plan
from .planning import FortranPlan, plan_for_c
from .rule import Rule

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_native.release_threads)

_WEIGHT_CODES = {name: code for code, name in enumerate(WEIGHTS)}
# Defaults, known at no cost by their identity. An equal value merely takes a longer way.
_NO_DEGREE, _INTEGRATE = 0, "integrate"


def quadrature(
    c: Number,
    *,
    n: Number | None = None,
    eps: Number | None = None,
    weights: Literal["lagrange", "gauss", "lobatto"] = "lagrange",
    interval: tuple[Number, Number] = (-1, 1),
    precision: PrecisionName = "double",
    method: Literal["auto", "march", "phase"] = "auto",
    threads: int | None = None,
) -> Rule:
    """Return the prolate rule for c, which integrates frequencies up to 2c on [-1, 1].

    Its nodes are the n roots of the prolate function psi_n. It needs a little over 2c/pi of them,
    where Gauss-Legendre needs a little over c. To start from an integrand, see `rule_for`.

    Parameters
    ----------
    c : real
        From 0, which gives the Gauss-Legendre rule, to 1e15. Like every real argument it may be a
        string, a Fraction, a Decimal or a quad scalar, and is rounded once, to the precision.
    n : int, optional
        The number of nodes.
    eps : real, optional
        In place of n: take the least n > 2c/pi whose `error_bound` is below this. With neither,
        eps is the precision's machine epsilon.
    weights : {"lagrange", "gauss", "lobatto"}
        The paper's weights, or those that about square its error on the same nodes. "lobatto" is
        as accurate as "gauss" with one node fewer: its nodes are the two ends and the extrema of
        psi_(n-1), whose `chi` and `abs_eigenvalue` it has. It needs n - 1 > 2c/pi.
    interval : (real, real)
        Nodes and weights are mapped to it; c and eps keep their meaning on [-1, 1].
    precision : {"double", "quad"}
        Quad arrays have the dtype `quad_dtype()`.
    method : {"auto", "march", "phase"}
        The paper's five algorithms, or the faster and more accurate phase method, which needs
        n > 2c/pi. "auto" takes the phase method where it applies.
    threads : int, optional
        The most threads to use; the result does not depend on it. By default, OMP_NUM_THREADS
        and threadpoolctl decide. Small rules always use one.

    Returns
    -------
    Rule

    Raises
    ------
    ValueError, TypeError
        For a bad argument, or a method or weights that do not apply.
    MemoryError
        If the rule would not fit; `plan` gives it in slices.

    Warns
    -----
    AccuracyWarning
        If n <= 2c/pi, or if nodes collide in this precision.

    Examples
    --------
    >>> x, w = pyprolate.quadrature(1000, eps=1e-10)
    >>> len(x)
    667
    >>> print(abs(w @ np.cos(2000 * x) - np.sin(2000) / 1000) < 1e-10)
    True
    """
    kind = precision_named(precision)
    if kind is DOUBLE and isinstance(weights, str) and isinstance(method, str):
        code = _WEIGHT_CODES.get(weights)
        if code is not None and method == "auto":
            plain: Rule | None = plain_rule(
                Rule, PROPERTY_CODES, False, c, interval, threads,
                OPTION_N, n, OPTION_EPS, eps, OPTION_WEIGHTS, code,
            )  # fmt: skip
            if plain is not None:
                return plain
    rule = Rule._written_out(plan_for_c(kind, c, interval, n, eps, weights, method), threads)
    warn_of_inaccuracy(rule)
    return rule


def rule_for(
    bandlimit: Number,
    interval: tuple[Number, Number] = (-1, 1),
    *,
    eps: Number | None = None,
    degree: int = 0,
    tight: bool = False,
    endpoints: bool = False,
    purpose: Literal["integrate", "interpolate"] = "integrate",
    precision: PrecisionName = "double",
) -> Rule:
    """Return the smallest gauss rule for an integrand whose highest frequency is known.

    Every cos(omega x + phi) with abs(omega) <= bandlimit is integrated to eps times half the
    interval's length, rounding aside. The error for a sum of such sinusoids scales with the sum of
    their amplitudes, which is huge for a function that grows fast outside the interval.

    Parameters
    ----------
    bandlimit : real
        The highest *angular* frequency, in the interval's own units: 2 pi f for f cycles a unit.
        That of a product is the sum of those of its factors.
    interval : (real, real)
        The interval of integration.
    eps : real, optional
        By default, the precision's machine epsilon.
    degree : int
        Cover each sinusoid times any Chebyshev polynomial of the interval up to this degree. With
        a bandlimit of 0, that gives the Gauss-Legendre rule.
    tight : bool
        Save a node or two, and more with a large band or degree, by building the rule for a
        slightly larger `c`. Its `bandlimit` and `error_bound` are still for the band asked for.
    endpoints : bool
        Return the Lobatto rule, whose nodes include both ends. It takes one node more.
    purpose : {"integrate", "interpolate"}
        With "interpolate", it is the error of `Rule.interpolate` for a unit sinusoid that is below
        eps. That takes about twice the nodes, and cannot be `tight`. The rule's `bandlimit` and
        `error_bound` still describe integration, which it does for twice the band.
    precision : {"double", "quad"}
        Quad arrays have the dtype `quad_dtype()`.

    Returns
    -------
    Rule

    Warns
    -----
    AccuracyWarning
        If the rule's `rounding_error` is over 100 times an eps that was given, or if the
        interval's distance from 0 has raised it 100-fold.

    Examples
    --------
    A tone of 50 Hz, squared, over three seconds:

    >>> omega = 2 * np.pi * 50
    >>> rule = pyprolate.rule_for(2 * omega, (0, 3), eps=1e-12)
    >>> print(rule.n, round(rule.integrate(lambda t: np.sin(omega * t) ** 2), 10))
    323 1.5

    A polynomial factor, a smaller rule, and one with the ends:

    >>> rule = pyprolate.rule_for(1, degree=20)
    >>> print(round(rule.integrate(lambda x: np.cos(20 * np.arccos(x))) * 399, 10))
    -2.0
    >>> [pyprolate.rule_for(200, eps=4.7e-10, tight=tight).n for tight in (False, True)]
    [79, 77]
    >>> print(pyprolate.rule_for(200, (0, 3), endpoints=True).nodes[[0, -1]])
    [0. 3.]
    """
    kind = precision_named(precision)
    usual = tight is endpoints is False and degree is _NO_DEGREE and purpose is _INTEGRATE
    options = () if usual else (
        _native.OPTION_DEGREE, whole(degree, "degree"),
        _native.OPTION_TIGHT, _switch(tight, "tight"),
        _native.OPTION_ENDPOINTS, _switch(endpoints, "endpoints"),
        _native.OPTION_PURPOSE, choice(purpose, "purpose", PURPOSES),
    )  # fmt: skip
    if kind is DOUBLE:
        plain: Rule | None = plain_rule(
            Rule, PROPERTY_CODES, True, bandlimit, interval, None, OPTION_EPS, eps, *options
        )
        if plain is not None:
            return plain
    planned = FortranPlan(
        kind, options, bandlimit=bandlimit, eps=eps, interval=interval,
        degree=degree, tight=tight, endpoints=endpoints, purpose=purpose,
    )  # fmt: skip
    rule = Rule._written_out(planned, None)
    warn_of_inaccuracy(rule, eps)
    return rule


def _switch(value: Any, name: str) -> int:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {name}={shown(value)}")
    return int(value)


def plan(
    c: Number,
    *,
    n: Number | None = None,
    eps: Number | None = None,
    weights: Literal["lagrange", "gauss", "lobatto"] = "lagrange",
    interval: tuple[Number, Number] = (-1, 1),
    precision: PrecisionName = "double",
    method: Literal["auto", "march", "phase"] = "auto",
    threads: int | None = None,
) -> Plan:
    """Return the rule of `quadrature` without writing it out, in O(log n) time and memory.

    A rule that the march builds cannot be sliced, and is built whole and held.

    Parameters
    ----------
    c, n, eps, weights, interval, precision, method, threads
        As for `quadrature`.

    Returns
    -------
    Plan

    Examples
    --------
    >>> plan = pyprolate.plan(1e7, eps=1e-10)
    >>> x, w = plan[-3:]
    >>> print(plan.n, x[-1] < 1)
    6366252 True
    """
    planned = plan_for_c(precision_named(precision), c, interval, n, eps, weights, method)
    result = Plan._holding(planned, threads)
    warn_of_inaccuracy(result)
    return result


def min_order(c: Number, eps: Number, *, precision: PrecisionName = "double") -> int:
    """Return the paper's n(eps): the least n with abs(lambda_n) < eps.

    To choose a rule, pass eps to `quadrature`. When eps is loose, this n can be too small for one.

    Parameters
    ----------
    c : real
        From 0 to 1e15.
    eps : real
        Below 1, and within the precision's range.
    precision : {"double", "quad"}
        The precision of the eigenvalues that are compared with eps.

    Returns
    -------
    int

    Examples
    --------
    >>> pyprolate.min_order(1e7, 1e-50)
    6366525
    """
    kind = precision_named(precision)
    n, status = kind.native.min_order(
        kind.passed(real(c, "c", kind)), kind.passed(real(eps, "eps", kind))
    )
    check(status, c=c, eps=eps)
    return int(n)
