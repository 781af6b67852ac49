"""The five algorithms of Gopal and Rokhlin (2023), one function each.

They are for reading beside the paper and for experiments. To build a rule, call
`pyprolate.quadrature`, which runs all five when given ``method="march"``.

Algorithms 3 to 5 check that their arrays belong to the given `c` and `n`, by solving again, so
they take longer here than the same stages do inside `quadrature`.

Examples
--------
>>> from pyprolate import algorithms
>>> c, n = 100, 86
>>> chi, alpha = algorithms.legendre_expansion(c, n, algorithms.estimate_chi(c, n))
>>> x, dpsi = algorithms.roots(c, n, alpha, chi)
>>> w = algorithms.weights(c, n, alpha, chi, x, dpsi)
>>> print(f"{w @ np.cos(200 * x):.10f} {np.sin(200) / 100:.10f}")
-0.0087329730 -0.0087329730
"""

from typing import Any

from . import _native
from ._arguments import Number, real, reals, whole
from ._errors import check
from ._handle import Handle
from ._precision import Array, Precision, PrecisionName, precision_named

__all__ = ["abs_eigenvalue", "estimate_chi", "legendre_expansion", "roots", "weights"]


def _scalar(value: Number, name: str, kind: Precision) -> Any:
    return kind.passed(real(value, name, kind))


def _vector(values: Any, name: str, kind: Precision) -> tuple[int, Array]:
    """Return the length and the data of a one-dimensional array."""
    array = reals(values, name, kind)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a one-dimensional array; got shape {array.shape}")
    return array.size, kind.raw(array)


def estimate_chi(c: Number, n: Number, *, precision: PrecisionName = "double") -> Any:
    """Algorithm 1: approximate chi_n by Sturm bisection.

    Parameters
    ----------
    c : real
        The parameter c, from 0 to 1e15.
    n : int
        The index of the function, from 0.
    precision : {"double", "quad"}
        The precision of the result.

    Returns
    -------
    scalar
        The eigenvalue chi_n of the differential equation, within 2**-40 of its size.

    Examples
    --------
    >>> print(f"{pyprolate.algorithms.estimate_chi(10, 0):.9f}")
    9.228304297
    """
    kind = precision_named(precision)
    chi = kind.empty(1)
    status = kind.native.estimate_chi(_scalar(c, "c", kind), whole(n, "n"), kind.raw(chi))
    check(status, c=c, n=n)
    return chi[0]


def legendre_expansion(
    c: Number, n: Number, chi: Number, *, precision: PrecisionName = "double"
) -> tuple[Any, Array]:
    """Algorithm 2: find chi_n and the Legendre series of psi_n by Rayleigh quotient iteration.

    Parameters
    ----------
    c, n, precision
        As for `estimate_chi`.
    chi : real
        An estimate of chi_n. It must lie between chi_(n-1) and chi_(n+1).

    Returns
    -------
    chi : scalar
        chi_n, to the full precision.
    alpha : ndarray
        psi_n is the sum of ``alpha[k]`` P_k, with unit norm and psi_n(1) > 0. The array ends
        where the coefficients are far below rounding. Small ones at its start have high
        relative accuracy.

    Examples
    --------
    >>> chi, alpha = pyprolate.algorithms.legendre_expansion(1, 0, 0.3)
    >>> print(f"{chi:.12f}", alpha[:4].round(6))
    0.319000055147 [ 0.706291  0.       -0.075926  0.      ]
    """
    kind = precision_named(precision)
    refined = kind.empty(1)
    length, address, status = kind.native.legendre_expansion(
        _scalar(c, "c", kind), whole(n, "n"), _scalar(chi, "chi", kind), kind.raw(refined)
    )
    series = Handle(kind, "expansion", address)
    check(status, c=c, n=n, chi=chi)
    alpha = kind.room((length,))
    check(kind.native.copy_expansion(series.address, length, kind.raw(alpha)), c=c, n=n)
    return refined[0], alpha


def roots(
    c: Number, n: Number, alpha: Any, chi: Number, *, precision: PrecisionName = "double"
) -> tuple[Array, Array]:
    """Algorithm 3: find the roots of psi_n, marching from one to the next.

    Parameters
    ----------
    c, n, precision
        As for `estimate_chi`.
    alpha, chi
        What `legendre_expansion` gave for this `c` and `n`. Anything else is a `ValueError`.

    Returns
    -------
    x : ndarray
        The n roots, increasing and exactly symmetric.
    dpsi : ndarray
        The derivative of psi_n at each.

    Examples
    --------
    >>> chi, alpha = pyprolate.algorithms.legendre_expansion(0, 2, 6)
    >>> x, dpsi = pyprolate.algorithms.roots(0, 2, alpha, chi)
    >>> x * np.sqrt(3)
    array([-1.,  1.])
    """
    kind = precision_named(precision)
    bandlimit, index = _scalar(c, "c", kind), whole(n, "n")
    length, series = _vector(alpha, "alpha", kind)
    # Fortran refuses a series shorter than n, so a wild n need not be given any memory.
    count = max(0, min(index, length))
    x, dpsi = kind.empty(count), kind.empty(count)
    eigenvalue = _scalar(chi, "chi", kind)
    status = kind.native.roots(
        bandlimit, index, length, series, eigenvalue, count, kind.raw(x), kind.raw(dpsi)
    )
    check(status, c=c, n=n, alpha=alpha, chi=chi)
    return x, dpsi


def weights(
    c: Number,
    n: Number,
    alpha: Any,
    chi: Number,
    x: Any,
    dpsi: Any,
    *,
    precision: PrecisionName = "double",
) -> Array:
    """Algorithm 4: find the weights of the rule whose nodes are the roots of psi_n.

    Parameters
    ----------
    c, n, alpha, chi, precision
        As for `roots`, with n at least 1.
    x, dpsi
        What `roots` gave for them. Anything else is a `ValueError`.

    Returns
    -------
    ndarray
        The n weights: the integrals over [-1, 1] of psi_n(t) / (``dpsi[j]`` (t - ``x[j]``)).

    Examples
    --------
    >>> chi, alpha = pyprolate.algorithms.legendre_expansion(0, 3, 12)
    >>> x, dpsi = pyprolate.algorithms.roots(0, 3, alpha, chi)
    >>> 9 * pyprolate.algorithms.weights(0, 3, alpha, chi, x, dpsi)
    array([5., 8., 5.])
    """
    kind = precision_named(precision)
    count, nodes = _vector(x, "x", kind)
    slope_count, slopes = _vector(dpsi, "dpsi", kind)
    w = kind.empty(count)
    status = _native.INVALID_ROOTS
    if slope_count == count:
        status = kind.native.weights(
            _scalar(c, "c", kind),
            whole(n, "n"),
            *_vector(alpha, "alpha", kind),
            _scalar(chi, "chi", kind),
            count,
            nodes,
            slopes,
            kind.raw(w),
        )
    check(status, c=c, n=n, alpha=alpha, chi=chi, x=x, dpsi=dpsi)
    return w


def abs_eigenvalue(c: Number, n: Number, alpha: Any, *, precision: PrecisionName = "double") -> Any:
    """Algorithm 5: find the modulus of lambda_n from the first Legendre coefficient.

    Parameters
    ----------
    c, n, alpha, precision
        As for `roots`.

    Returns
    -------
    scalar
        The modulus, to high relative accuracy; 0 if it is below the precision's normal range.

    Examples
    --------
    >>> chi = pyprolate.algorithms.estimate_chi(100, 147)
    >>> chi, alpha = pyprolate.algorithms.legendre_expansion(100, 147, chi)
    >>> print(f"{pyprolate.algorithms.abs_eigenvalue(100, 147, alpha):.4e}")
    4.4641e-51
    """
    kind = precision_named(precision)
    value = kind.empty(1)
    status = kind.native.abs_eigenvalue_of_series(
        _scalar(c, "c", kind), whole(n, "n"), *_vector(alpha, "alpha", kind), kind.raw(value)
    )
    check(status, c=c, n=n, alpha=alpha)
    return value[0]
