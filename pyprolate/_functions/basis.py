"""The first prolate functions together, as an orthonormal basis."""

import operator
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments import Number, interval_ends, real, reals, whole
from .._errors import check, shown
from .._frozen import Frozen, brief, packed, unpacked
from .._handle import Handle
from .._native import INVALID_CUTOFF, PSWF_DERIVATIVE, PSWF_VALUE
from .._precision import Array, Precision, PrecisionName, precision_named
from .._rules.quadrature import quadrature
from .._rules.rule import Rule
from .._sampling.samples import Samples, joined
from . import spectrum
from .pswf import PSWF, pswf


class Basis(Frozen):
    """The first prolate functions, orthonormal on an interval, from `basis`.

    ``b(x)`` gives their values at any real array x, inside the interval or not, with the shape
    ``(len(b),) + x.shape``. ``b[k]`` is the `PSWF` psi_k, which lives on [-1, 1]. The object is
    immutable and picklable, and threads may share it.

    Attributes
    ----------
    c, interval, precision
        As asked for.

    Examples
    --------
    >>> b = pyprolate.basis(10, 8)
    >>> len(b), b(np.linspace(-1, 1, 100)).shape
    (8, (8, 100))
    >>> b[-1]
    PSWF(c=10, n=7, norm='unit', precision='double')
    """

    __module__ = "pyprolate"

    c: Any
    interval: tuple[Any, Any]
    precision: PrecisionName
    _count: int
    _numbers: Array  # c and the ends
    _fortran: Handle

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Basis is made by pyprolate.basis")

    def _make(self, precision: Precision, numbers: Array, count: int, given: Any) -> None:
        c, lower, upper = map(precision.passed, numbers)
        address, status = precision.native.make_basis(c, count, lower, upper)
        check(status, **given)
        c, lower, upper = map(precision.scalar, numbers)
        self.__dict__.update(
            c=abs(c),
            interval=(lower, upper),
            precision=precision.name,
            _count=count,
            _numbers=numbers,
            _fortran=Handle(precision, "basis", address),
        )

    def __repr__(self) -> str:
        lower, upper = map(brief, self.interval)
        return (
            f"Basis(c={brief(self.c)}, count={self._count}, interval=({lower}, {upper}), "
            f"precision={self.precision!r})"
        )

    def __getstate__(self) -> dict[str, Any]:
        state = {"numbers": packed(self._numbers), "count": self._count}
        return super().__getstate__() | state | {"precision": self.precision}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        precision = precision_named(state["precision"])
        self._make(precision, unpacked(state["numbers"], precision), state["count"], {})

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, k: int) -> PSWF:
        try:
            n = range(self._count)[operator.index(k)]
        except IndexError:
            raise IndexError(f"the basis has {self._count} functions; got {shown(k)}") from None
        return pswf(self.c, n, precision=self.precision)

    def __iter__(self) -> Iterator[PSWF]:
        return map(self.__getitem__, range(self._count))

    def _at(self, quantity: int, x: Any) -> Array:
        precision = self._fortran.precision
        points = reals(x, "x", precision)
        values = precision.room((self._count, *points.shape))
        arrays = map(precision.raw, (points, values))
        status = precision.native.evaluate_basis(
            self._fortran.address, quantity, 0, self._count, points.size, *arrays
        )
        check(status, x=x)
        return values

    def __call__(self, x: Any) -> Array:
        """Return every function at each x."""
        return self._at(PSWF_VALUE, x)

    def derivative(self, x: Any) -> Array:
        """Return the derivative of every function.

        Parameters
        ----------
        x : array_like
            Real points, inside the interval or not.

        Returns
        -------
        numpy.ndarray
            Of shape ``(len(b),) + x.shape``.

        Examples
        --------
        >>> b = pyprolate.basis(10, 8)
        >>> print(abs(b.derivative(0.3)[5] - b[5].derivative(0.3)) < 1e-13)
        True
        """
        return self._at(PSWF_DERIVATIVE, x)

    def _spectrum(self, function: Callable[..., Array]) -> Array:
        self._fortran.precision.room((2, self._count))  # for the orders and the values
        values = function(self.c, np.arange(self._count), precision=self.precision)
        values.setflags(write=False)
        return values

    @cached_property
    def chi(self) -> Array:
        """A read-only array of the eigenvalues chi_k.

        Examples
        --------
        >>> pyprolate.basis(0, 4).chi
        array([ 0.,  2.,  6., 12.])
        """
        return self._spectrum(spectrum.chi)

    @cached_property
    def abs_eigenvalue(self) -> Array:
        """A read-only array of the sizes of the eigenvalues lambda_k.

        Examples
        --------
        >>> pyprolate.basis(1, 3).abs_eigenvalue.round(4)
        array([1.8967, 0.6281, 0.0882])
        """
        return self._spectrum(spectrum.abs_eigenvalue)

    @cached_property
    def concentration(self) -> Array:
        """A read-only array of the mu_k, each function's share of energy within the interval.

        Examples
        --------
        >>> pyprolate.basis(4, cutoff=0.1).concentration.round(3)
        array([0.996, 0.912, 0.519, 0.11 ])
        """
        return self._spectrum(spectrum.concentration)

    @cached_property
    def rule(self) -> Rule:
        """A gauss `Rule` of the same c and interval, on which the functions are orthonormal.

        Examples
        --------
        >>> b = pyprolate.basis(10, 8, interval=(0, 5))
        >>> x, w = b.rule
        >>> print(abs(b(x) * w @ b(x).T - np.eye(8)).max() < 1e-14)
        True
        """
        n, status = self._fortran.precision.native.basis_rule_order(self._fortran.address)
        check(status)
        return quadrature(
            self.c, n=n, weights="gauss", interval=self.interval, precision=self.precision
        )

    def expand(self, f: Any, axis: int = -1, *, vectorized: bool | None = None) -> Any:
        """Return the coefficients of f: its integrals against the functions, by `rule`.

        They are exact to rounding if f is a combination of the functions, or within their band.

        Parameters
        ----------
        f : callable or array_like
            A function, or its values at ``rule.nodes``: real, complex or array-valued.
        axis : int
            The axis of those values that runs over the nodes. The coefficients take its place.
        vectorized : bool, optional
            As for `Rule.integrate`.

        Returns
        -------
        numpy.ndarray
            In the basis's precision; complex128 for complex values.

        Examples
        --------
        >>> b = pyprolate.basis(10, 4)
        >>> abs(b.expand(b[2])).round(12)
        array([0., 0., 1., 0.])
        """
        precision, rule = self._fortran.precision, self.rule
        samples = Samples.of(f, rule.nodes, axis, vectorized, precision)
        result = precision.room((*samples.shape, self._count))
        status = precision.native.expand_in_basis(
            self._fortran.address,
            rule.n,
            *map(precision.raw, rule),
            samples.series,
            precision.raw(samples.rows),
            self._count,
            precision.raw(result),
        )
        check(status, f=f)
        return joined(samples.in_place_of_nodes(result))

    def evaluate(self, coefficients: Any, x: Any, axis: int = -1) -> Any:
        """Return the sum of the functions times their coefficients.

        Outside the interval this extrapolates, and multiplies an error in coefficient k by up to
        about ``1/sqrt(concentration[k])``.

        Parameters
        ----------
        coefficients : array_like
            One for each function: real, complex or array-valued.
        x : array_like
            Real points, inside the interval or not.
        axis : int
            The axis of `coefficients` that runs over the functions. The axes of `x` take its place.

        Returns
        -------
        scalar or numpy.ndarray
            In the basis's precision; complex128 for complex coefficients.

        Examples
        --------
        >>> b = pyprolate.basis(20, 40)
        >>> coefficients = b.expand(lambda x: np.cos(15 * x))
        >>> print(abs(b.evaluate(coefficients, 0.3) - np.cos(4.5)) < 1e-14)
        True
        """
        precision = self._fortran.precision
        try:
            samples = Samples(coefficients, self._count, axis, "coefficients", precision)
        except ValueError as error:
            raise ValueError(str(error).replace(" nodes ", " functions ", 1)) from None
        points = reals(x, "x", precision)
        result = precision.room(samples.shape + points.shape)
        status = precision.native.evaluate_expansion(
            self._fortran.address,
            self._count,
            samples.series,
            precision.raw(samples.rows),
            points.size,
            *map(precision.raw, (points, result)),
        )
        check(status, x=x)
        return joined(samples.in_place_of_nodes(result))


def _count_above(cutoff: Number | None, c: Number, kind: Precision) -> int:
    level = 2.0 ** (-112 if kind.is_quad else -52) if cutoff is None else cutoff
    count, status = kind.native.count_concentrated(
        kind.passed(real(c, "c", kind)), kind.passed(real(level, "cutoff", kind))
    )
    if cutoff is None and status == INVALID_CUTOFF:  # c is so small that even psi_0 is below it
        return 1
    check(status, c=c, cutoff=cutoff)
    return int(count)


def basis(
    c: Number,
    count: Number | None = None,
    *,
    cutoff: Number | None = None,
    interval: tuple[Number, Number] = (-1, 1),
    precision: PrecisionName = "double",
) -> Basis:
    """Return psi_0 to psi_(count-1) as an orthonormal basis for frequencies up to c on [-1, 1].

    It evaluates them all at once, far faster than a loop over `pswf`. In double its values are
    within 1e-13 of those of `pswf`; unlike those, they have no relative accuracy in the tails.

    Parameters
    ----------
    c : real
        From 0 to 1e15. It keeps its meaning on [-1, 1], so on (a, b) the highest
        angular frequency is 2c/(b - a).
    count : int, optional
        The number of functions.
    cutoff : real, optional
        In place of count: take every function whose concentration mu is above this. With neither,
        it is the precision's machine epsilon, and psi_0 is always taken.
    interval : (real, real)
        The functions are mapped to it, and scaled to be orthonormal on it.
    precision : {"double", "quad"}
        Quad results have the dtype `quad_dtype()`.

    Returns
    -------
    Basis

    Examples
    --------
    >>> pyprolate.basis(100, cutoff=0.5, interval=(0, 10))
    Basis(c=100, count=64, interval=(0, 10), precision='double')
    """
    kind = precision_named(precision)
    if count is not None and cutoff is not None:
        raise ValueError(
            f"count and cutoff cannot both be given; got count={shown(count)}, "
            f"cutoff={shown(cutoff)}"
        )
    numbers = np.array([real(c, "c", kind), *interval_ends(interval, kind)], kind.dtype)
    size = _count_above(cutoff, c, kind) if count is None else whole(count, "count")
    result = Basis.__new__(Basis)
    result._make(kind, numbers, size, {"c": c, "count": count, "interval": interval})
    return result
