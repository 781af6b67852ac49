"""The eigenvalues, as functions that broadcast over c and n."""

from typing import Any, Literal

import numpy as np

from .._arguments import Number, choice, real, reals, whole, wholes
from .._errors import check
from .._native import (
    SPECTRUM_ABS_EIGENVALUE,
    SPECTRUM_CHI,
    SPECTRUM_CONCENTRATION,
    SPECTRUM_LEAKAGE,
)
from .._precision import Array, PrecisionName, precision_named, times_power_of_i

# In the order of their codes in fortran/core/options.f90.
_MEASURES = ("leakage", "edge")


def _entry(given: Any, shape: tuple[int, ...], position: int) -> Any:
    return np.broadcast_to(np.asarray(given, dtype=object), shape).flat[position]


def _spectrum(which: int, c: Any, n: Any, precision: PrecisionName) -> Array:
    kind = precision_named(precision)
    bandlimits, orders = reals(c, "c", kind), wholes(n, "n")
    shape = bandlimits.shape
    if orders.shape != shape:
        try:
            shape = np.broadcast_shapes(shape, orders.shape)
        except ValueError:
            raise ValueError(
                f"c and n must broadcast together; got shapes {shape} and {orders.shape}"
            ) from None
    values = kind.room(shape)
    if orders.shape != bandlimits.shape:
        bandlimits, orders = (np.broadcast_to(a, shape).copy() for a in (bandlimits, orders))
    position, status = kind.native.spectrum(
        which, values.size, kind.raw(bandlimits), orders.reshape(-1), kind.raw(values)
    )
    if status:
        check(status, c=_entry(c, shape, position), n=_entry(n, shape, position))
    return values


def chi(c: Any, n: Any, *, precision: PrecisionName = "double") -> Any:
    """Return chi_n, the eigenvalue in ((1 - x**2) psi')' + (chi - c**2 x**2) psi = 0.

    This is SciPy's ``pro_cv(0, n, c)``.

    Parameters
    ----------
    c : array_like
        Values of c, from 0 to 1e15.
    n : array_like
        Whole numbers from 0, which broadcast with c.
    precision : {"double", "quad"}
        Quad results have the dtype `quad_dtype()`.

    Returns
    -------
    scalar or numpy.ndarray

    Examples
    --------
    >>> pyprolate.chi(0, [0, 1, 2, 3])
    array([ 0.,  2.,  6., 12.])
    >>> print(pyprolate.chi(1e10, 0))
    9999999999.25
    """
    return _spectrum(SPECTRUM_CHI, c, n, precision)[()]


def abs_eigenvalue(c: Any, n: Any, *, precision: PrecisionName = "double") -> Any:
    """Return the size of `eigenvalue`, or 0 where that is below the precision's range.

    Parameters
    ----------
    c, n, precision
        As for `chi`.

    Returns
    -------
    scalar or numpy.ndarray

    Examples
    --------
    >>> print(f"{pyprolate.abs_eigenvalue(1e7, 6366252):.4e}")
    8.7469e-11
    """
    return _spectrum(SPECTRUM_ABS_EIGENVALUE, c, n, precision)[()]


def eigenvalue(c: Any, n: Any) -> Any:
    """Return lambda_n: the integral of psi_n(t) exp(i c x t) over [-1, 1] is lambda_n psi_n(x).

    Parameters
    ----------
    c, n
        As for `chi`.

    Returns
    -------
    numpy.complex128 or numpy.ndarray
        i**n times `abs_eigenvalue`.

    Examples
    --------
    >>> pyprolate.eigenvalue(1, [0, 1, 2]).round(4)
    array([ 1.8967+0.j    ,  0.    +0.6281j, -0.0882+0.j    ])
    """
    return times_power_of_i(_spectrum(SPECTRUM_ABS_EIGENVALUE, c, n, "double"), wholes(n, "n"))


def concentration(c: Any, n: Any, *, precision: PrecisionName = "double") -> Any:
    """Return mu_n = c abs(lambda_n)**2 / (2 pi), the share of psi_n's energy within [-1, 1].

    Parameters
    ----------
    c, n, precision
        As for `chi`.

    Returns
    -------
    scalar or numpy.ndarray

    Examples
    --------
    The concentrations sum to 2c/pi:

    >>> print(round(pyprolate.concentration(10 * np.pi, range(50)).sum(), 12))
    20.0
    """
    return _spectrum(SPECTRUM_CONCENTRATION, c, n, precision)[()]


def leakage(c: Any, n: Any, *, precision: PrecisionName = "double") -> Any:
    """Return 1 - mu_n, the share of psi_n's energy outside [-1, 1], to relative accuracy.

    It keeps its digits until it underflows, long after `concentration` has rounded to 1.

    Parameters
    ----------
    c, n, precision
        As for `chi`.

    Returns
    -------
    scalar or numpy.ndarray

    Examples
    --------
    >>> print(pyprolate.concentration(50, 0), f"{pyprolate.leakage(50, 0):.11e}")
    1.0 1.84851342065e-42
    """
    return _spectrum(SPECTRUM_LEAKAGE, c, n, precision)[()]


def min_bandlimit(
    eps: Number,
    n: Number = 0,
    *,
    measure: Literal["leakage", "edge"] = "leakage",
    precision: PrecisionName = "double",
) -> Any:
    """Return the least c at which psi_n is confined to [-1, 1] to within eps.

    The result meets eps, and the number just below it does not. For an eps above 1/2, the leakage
    is judged by mu >= 1 - eps, which has more digits. psi_0(1) starts at 1/sqrt(2), so for a
    larger eps "edge" gives 0.

    Parameters
    ----------
    eps : real
        Below 1, and no less than the precision's least normal number.
    n : int
        From 0. The functions before psi_n are confined better still.
    measure : {"leakage", "edge"}
        What must be at most eps: ``leakage(c, n)``, or ``pswf(c, n)(1)``, the value at the end for
        unit norm. Both only fall as c grows.
    precision : {"double", "quad"}
        A quad result has the dtype `quad_dtype()`.

    Returns
    -------
    scalar

    Examples
    --------
    >>> c = pyprolate.min_bandlimit(1e-12, measure="edge")
    >>> print(f"{c:.4f} {pyprolate.pswf(c, 0)(1):.3e}")
    31.1788 1.000e-12
    """
    kind = precision_named(precision)
    c = kind.empty(1)
    status = kind.native.min_bandlimit(
        kind.passed(real(eps, "eps", kind)),
        whole(n, "n"),
        choice(measure, "measure", _MEASURES),
        kind.raw(c),
    )
    check(status, eps=eps, n=n)
    return kind.scalar(c[0])
