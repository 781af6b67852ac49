"""The prolate spheroidal wave functions of order zero."""

from functools import cached_property
from typing import Any, Literal

from .. import _native, algorithms
from .._arguments import Number, choice, real, reals, whole
from .._errors import check
from .._frozen import Frozen, brief, lazily, packed, unpacked
from .._handle import Handle
from .._precision import Array, Precision, PrecisionName, precision_named, times_power_of_i

# In the order of their codes in fortran/core/options.f90.
_NORMS = ("unit", "dlmf", "flammer")


class PSWF(Frozen):
    """The function psi_n, from `pswf`. ``psi(x)`` gives its values at any real array x.

    x may lie outside [-1, 1], where psi can grow to about 1/`abs_eigenvalue`. NaN gives NaN. The
    object is immutable and picklable, and threads may share it.

    Attributes
    ----------
    c, n, norm, precision
        As asked for.
    chi, abs_eigenvalue : scalar
        chi_n and the size of lambda_n.

    Examples
    --------
    >>> psi = pyprolate.pswf(0, 2, norm="dlmf")  # the Legendre polynomial P_2
    >>> psi([0, 0.5, 1, 3]).round(12)
    array([-0.5  , -0.125,  1.   , 13.   ])
    """

    __module__ = "pyprolate"

    c: Any = lazily(lambda psi: psi._property("c"))
    n: int
    norm: str
    precision: PrecisionName
    chi: Any = lazily(lambda psi: psi._property("chi"))
    abs_eigenvalue: Any = lazily(lambda psi: psi._property("abs_eigenvalue"))
    _function: Handle

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a PSWF is made by pyprolate.pswf")

    def _make(self, precision: Precision, c: Any, n: Any, norm: str) -> None:
        size, order = precision.passed(real(c, "c", precision)), whole(n, "n")
        address, status = precision.native.make_pswf(size, order, choice(norm, "norm", _NORMS))
        check(status, c=c, n=n)
        function = Handle(precision, "pswf", address)
        self.__dict__.update(n=order, norm=norm, precision=precision.name, _function=function)

    def _property(self, name: str) -> Any:
        return self._function.precision.scalar(self._function.read(name)[0])

    def __repr__(self) -> str:
        return (
            f"PSWF(c={brief(self.c)}, n={self.n}, norm={self.norm!r}, precision={self.precision!r})"
        )

    def __getstate__(self) -> dict[str, Any]:
        c = packed(self._function.read("c"))
        state = {"c": c, "n": self.n, "norm": str(self.norm), "precision": self.precision}
        return super().__getstate__() | state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        precision = precision_named(state["precision"])
        self._make(precision, unpacked(state["c"], precision)[0], state["n"], state["norm"])

    def _at(self, quantity: int, x: Any, name: str = "x") -> Array:
        address, precision = self._function.address, self._function.precision
        points = reals(x, name, precision)
        values = precision.room(points.shape)
        status = precision.native.evaluate_pswf(
            address, quantity, points.size, precision.raw(points), precision.raw(values)
        )
        if status:
            check(status, **{name: x})
        return values

    def __call__(self, x: Any) -> Any:
        """Return psi at each x."""
        return self._at(_native.PSWF_VALUE, x)[()]

    def derivative(self, x: Any) -> Any:
        """Return the derivative of psi.

        Parameters
        ----------
        x : array_like
            Real points, inside [-1, 1] or not.

        Returns
        -------
        scalar or numpy.ndarray

        Examples
        --------
        At the end of the interval, the differential equation gives the slope:

        >>> psi = pyprolate.pswf(10, 9)
        >>> print(round(psi.derivative(1) / psi(1), 10), round((psi.chi - 10**2) / 2, 10))
        21.9360040187 21.9360040187
        """
        return self._at(_native.PSWF_DERIVATIVE, x)[()]

    def integral(self, x: Any) -> Any:
        """Return the integral of psi from 0 to x.

        Parameters
        ----------
        x : array_like
            Points of [-1, 1].

        Returns
        -------
        scalar or numpy.ndarray

        Examples
        --------
        >>> psi = pyprolate.pswf(30, 0)
        >>> print(abs(2 * psi.integral(1) - psi.abs_eigenvalue * psi(0)) < 1e-15)
        True
        """
        return self._at(_native.PSWF_INTEGRAL, x)[()]

    def tail_integral(self, x: Any) -> Any:
        """Return the integral of psi from x to 1, to relative accuracy where psi has decayed.

        Parameters
        ----------
        x : array_like
            Points of [-1, 1].

        Returns
        -------
        scalar or numpy.ndarray

        Examples
        --------
        >>> psi = pyprolate.pswf(40, 0)
        >>> print(f"{psi.tail_integral(0.99) / psi.tail_integral(0):.4e}")
        7.1077e-17
        """
        return self._at(_native.PSWF_TAIL, x)[()]

    def radial(self, x: Any) -> Any:
        """Return the radial function R_0n of the first kind, ``abs(lambda) psi(x)/(2 psi(1))``.

        This is SciPy's ``pro_rad1(0, n, c, x)[0]``, whatever `norm` is. It keeps its accuracy
        where lambda or psi(1) underflows.

        Parameters
        ----------
        x : array_like
            Real points, inside [-1, 1] or not.

        Returns
        -------
        scalar or numpy.ndarray

        Examples
        --------
        >>> print(f"{pyprolate.pswf(750, 0).radial(1.1):.4e}")
        -1.8159e-03
        """
        return self._at(_native.PSWF_RADIAL, x)[()]

    def radial_derivative(self, x: Any) -> Any:
        """Return the derivative of `radial`, SciPy's ``pro_rad1(0, n, c, x)[1]``.

        Parameters
        ----------
        x : array_like
            Real points, inside [-1, 1] or not.

        Returns
        -------
        scalar or numpy.ndarray

        Examples
        --------
        >>> psi = pyprolate.pswf(10, 9)
        >>> print(round(psi.radial_derivative(1) / psi.radial(1), 10))
        21.9360040187
        """
        return self._at(_native.PSWF_RADIAL_DERIVATIVE, x)[()]

    def fourier(self, omega: Any) -> Any:
        """Return the integral over [-1, 1] of psi(t) exp(i omega t), which is lambda psi(omega/c).

        Parameters
        ----------
        omega : array_like
            Real angular frequencies, within the band or beyond it.

        Returns
        -------
        numpy.complex128 or numpy.ndarray
            In double, whatever the precision: NumPy has no complex quad.

        Examples
        --------
        >>> constant = pyprolate.pswf(0, 0, norm="dlmf")
        >>> print(abs(constant.fourier(5) - 2 * np.sin(5) / 5) < 1e-15)
        True
        """
        return times_power_of_i(self._at(_native.PSWF_FOURIER, omega, "omega"), self.n)

    def roots(self) -> Array:
        """Return the n roots in [-1, 1], increasing: the nodes of ``quadrature(c, n=n)``.

        Returns
        -------
        numpy.ndarray

        Examples
        --------
        >>> print(pyprolate.pswf(0, 2).roots() * np.sqrt(3))
        [-1.  1.]
        """
        precision = self._function.precision
        roots = precision.room((self.n,))
        status = precision.native.pswf_roots(precision.passed(self.c), self.n, precision.raw(roots))
        check(status, c=self.c, n=self.n)
        return roots

    @cached_property
    def legendre_coefficients(self) -> Array:
        """A read-only array: psi is the sum of its k-th entry times the Legendre polynomial P_k.

        Examples
        --------
        >>> psi = pyprolate.pswf(10, 3)
        >>> series = np.polynomial.Legendre(psi.legendre_coefficients)
        >>> print(abs(series(0.3) - psi(0.3)) < 1e-14)
        True
        """
        _, alpha = algorithms.legendre_expansion(self.c, self.n, self.chi, precision=self.precision)
        norm = self._function.read("norm")
        coefficients: Array = alpha if self.norm == "unit" else alpha * norm
        coefficients.setflags(write=False)
        return coefficients


def pswf(
    c: Number,
    n: Number,
    *,
    norm: Literal["unit", "dlmf", "flammer"] = "unit",
    precision: PrecisionName = "double",
) -> PSWF:
    """Return psi_n, the prolate spheroidal wave function of order zero with n roots in [-1, 1].

    Parameters
    ----------
    c : real
        The parameter c, from 0, which gives the Legendre polynomial, to 1e15.
    n : int
        From 0.
    norm : {"unit", "dlmf", "flammer"}
        The integral of psi**2 over [-1, 1] is 1 for "unit", and 2/(2n + 1) for "dlmf", as in
        Mathematica. For "flammer", as in SciPy, the value or slope at 0 is that of P_n.
        In all three, psi(1) > 0.
    precision : {"double", "quad"}
        Quad results have the dtype `quad_dtype()`.

    Returns
    -------
    PSWF

    Examples
    --------
    >>> psi = pyprolate.pswf(30, 0)
    >>> print(f"{psi(0):.10f} {psi(1):.6e}")
    1.7522409557 3.156565e-12
    """
    psi = PSWF.__new__(PSWF)
    psi._make(precision_named(precision), c, n, norm)
    return psi
