"""A quadrature rule that has been written out."""

import os
import warnings
from collections.abc import Iterator
from functools import cached_property
from typing import IO, Any

import numpy as np

from .._arguments import reals
from .._errors import AccuracyWarning, check, shown
from .._frozen import brief, packed, unpacked
from .._native import TOO_FEW_NODES_TO_INTERPOLATE
from .._precision import Array
from .._sampling.fourier import fourier_sums
from .._sampling.samples import Samples, joined
from .._sampling.sums import WeightedSum
from .description import RuleDescription
from .inaccuracy import warn_of_inaccuracy
from .planning import FortranPlan, plan_for_c

# A frequency that was worked out as the bandlimit may be a few roundings above it.
_BAND_SLACK = 1 + 2.0**-50


class Rule(RuleDescription):
    """Nodes and weights for bandlimited functions, from `quadrature` or `rule_for`.

    A rule is immutable and picklable, and unpacks as ``x, w = rule``. Real scalars are floats in
    double and quad scalars in quad.

    Attributes
    ----------
    nodes, weights : numpy.ndarray
        Read-only. The nodes increase, and on a symmetric interval both are exactly symmetric.
    c, n, interval, precision
        As asked for, or as chosen.
    method : {"phase", "march"}
        The method that built it.
    weight_kind : {"lagrange", "gauss", "lobatto"}
        The kind of weights.
    bandlimit : scalar
        The highest angular frequency that it integrates on its interval: 4c/(b - a), or for a
        tight rule the smaller band that was asked for.
    chi, abs_eigenvalue : scalar
        chi_n and the size of lambda_n.
    error_bound : scalar
        The error on [-1, 1] for a unit sinusoid in the band, rounding aside: a measured law,
        not a theorem. Infinite when n <= 2c/pi. See also `rounding_error`.

    Examples
    --------
    >>> rule = pyprolate.quadrature(100, eps=1e-10)
    >>> x, w = rule
    >>> rule.n, rule.bandlimit, x.shape
    (86, 200.0, (86,))
    """

    __module__ = "pyprolate"

    # fortran/bindings/plain_rule.c sets these too, and `_properties`, and calls `_warn`.
    nodes: Array
    weights: Array
    _pairs: Array
    _warn = warn_of_inaccuracy

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Rule is made by pyprolate.quadrature or pyprolate.rule_for")

    @classmethod
    def _written_out(cls, plan: FortranPlan, threads: Any) -> "Rule":
        rule = cls.__new__(cls)
        rule.__dict__.update(_precision=plan.precision, _properties=plan.properties)
        rule._hold(plan.fill(0, plan.n, threads))
        return rule

    def _hold(self, pairs: Array) -> None:
        pairs.setflags(write=False)
        self.__dict__.update(_pairs=pairs, nodes=pairs[0], weights=pairs[1])

    def __iter__(self) -> Iterator[Array]:
        return iter((self.nodes, self.weights))

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"pairs": packed(self._pairs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._hold(unpacked(state["pairs"], self._precision).reshape(2, self.n))

    def integrate(self, f: Any, axis: int = -1, *, vectorized: bool | None = None) -> Any:
        """Return the integral of f over the rule's interval, by a compensated sum.

        Parameters
        ----------
        f : callable or array_like
            A function, or its values at the nodes: real, complex or array-valued.
        axis : int
            The axis of those values that runs over the nodes.
        vectorized : bool, optional
            True trusts a function to take an array of nodes, and False calls it at each node. By
            default it is called on an array, and a few small calls check the values.

        Returns
        -------
        scalar or numpy.ndarray
            In the rule's precision; complex128 for complex values.

        Examples
        --------
        >>> rule = pyprolate.quadrature(100)
        >>> print(abs(rule.integrate(lambda x: np.cos(150 * x)) - np.sin(150) / 75) < 1e-14)
        True
        """
        total = WeightedSum(self._precision)
        total.add(self.weights, Samples.of(f, self.nodes, axis, vectorized, self._precision))
        return total.result()

    def fourier(self, f: Any, omega: Any, axis: int = -1, *, vectorized: bool | None = None) -> Any:
        """Return the integral of f(x) exp(i omega x) over the rule's interval, for each omega.

        The rule's `bandlimit` must cover the highest frequency in f *plus* ``abs(omega)``.
        With FINUFFT (the extra ``fourier``), m frequencies take O(n log n + m) time;
        without it, O(n m). The sums are in double precision, for a quad rule too, but that is
        first centred in quad, so it loses nothing on an interval far from 0.

        FINUFFT runs on one thread, and takes 400 bytes a node. Beyond 2**20 nodes or frequencies
        it gets them in pieces, which bounds the memory and lets Ctrl-C through, but adds time once
        both numbers are several million. A direct sum takes 2 MB, and also serves frequencies so
        far outside the band that FINUFFT's grid would be huge.

        Parameters
        ----------
        f : callable or array_like
            A function, or its values at the nodes, as for `integrate`.
        omega : array_like
            Real angular frequencies, in any order. NaN gives NaN.
        axis : int
            The axis of f's values that runs over the nodes. The axes of `omega` take its place.
        vectorized : bool, optional
            As for `integrate`.

        Returns
        -------
        complex or numpy.ndarray
            Of complex128.

        Warns
        -----
        AccuracyWarning
            If a frequency lies beyond `bandlimit`.

        Examples
        --------
        >>> rule = pyprolate.rule_for(20 + 500, (0, 1))
        >>> omega = np.linspace(-500, 500, 1000)
        >>> exact = (np.exp(1j * (omega + 20)) - 1) / (1j * (omega + 20))
        >>> print(abs(rule.fourier(lambda x: np.exp(20j * x), omega) - exact).max() < 1e-12)
        True
        """
        precision = self._precision
        frequencies = reals(omega, "omega", precision)
        if np.isinf(frequencies).any():
            raise ValueError(f"omega must not be infinite; got omega={shown(omega)}")
        samples = Samples.of(f, self.nodes, axis, vectorized, precision)
        sizes = np.abs(frequencies.ravel())
        beyond = sizes[sizes > self.bandlimit * _BAND_SLACK]
        if beyond.size:
            warnings.warn(
                f"|omega| reaches {brief(beyond.max())}, beyond the rule's bandlimit of "
                f"{brief(self.bandlimit)}, which must cover it plus the highest frequency in f",
                AccuracyWarning,
                stacklevel=2,
            )
        sums = fourier_sums(self._pairs, samples.rows, frequencies, self.interval, self.bandlimit)
        return samples.in_place_of_nodes(sums)[0]

    def interpolate(self, values: Any, x: Any, axis: int = -1) -> Any:
        """Return the barycentric interpolant of values at the nodes, evaluated at x.

        It is exact at the nodes, and for a constant. For a unit sinusoid of frequency up to *half*
        of `bandlimit`, the error is about ``abs_eigenvalue * (chi - c**2) / 2``, and much less for
        a Lobatto rule; ``rule_for(..., purpose="interpolate")`` chooses n by it. For m points, time
        and memory are O(n + m), so pass all the points in one call. A NaN among the values spoils
        its whole series.

        Parameters
        ----------
        values : array_like
            Values at the nodes: real, complex or array-valued.
        x : array_like
            Points of the interval, its ends included. One that misses it by 4 epsilon times its
            larger end, as ``0.1 * 3`` misses 0.3, counts as that end. NaN gives NaN.
        axis : int
            The axis of `values` that runs over the nodes. The axes of `x` take its place.

        Returns
        -------
        scalar or numpy.ndarray
            In the rule's precision; complex128 for complex values.

        Examples
        --------
        >>> rule = pyprolate.quadrature(100)
        >>> x = np.linspace(-1, 1, 1001)
        >>> print(abs(rule.interpolate(np.sin(90 * rule.nodes), x) - np.sin(90 * x)).max() < 1e-11)
        True
        """
        return self._apply_interpolant(values, axis, x, slopes=False)

    def interpolation_matrix(self, x: Any) -> Array:
        """Return the matrix that takes values at the nodes to their interpolant at x.

        Use it to assemble an operator. To apply one, `interpolate` is faster for large n.

        Parameters
        ----------
        x : array_like
            Points of the interval, its ends included. NaN gives a row of NaN.

        Returns
        -------
        numpy.ndarray
            Of shape ``x.shape + (n,)``.

        Examples
        --------
        >>> rule = pyprolate.quadrature(20)
        >>> ends = rule.interpolation_matrix([-1, 1])
        >>> print(np.round(ends @ np.exp(rule.nodes), 9))
        [0.36787944 2.71828183]
        """
        return self._interpolant_matrix(x, "; Rule.interpolate needs no matrix", slopes=False)

    def differentiate(self, values: Any, axis: int = -1) -> Any:
        """Return the derivative at the nodes, from values there, in O(n) time and memory.

        It differentiates the interpolant of `interpolate`, so it serves frequencies up to *half*
        of `bandlimit`. Where rounding has made nodes coincide, the derivative is not finite.

        Parameters
        ----------
        values : array_like
            Values at the nodes: real, complex or array-valued.
        axis : int
            The axis of `values` that runs over the nodes.

        Returns
        -------
        numpy.ndarray
            Of the shape of `values`, in the rule's precision; complex128 for complex values.

        Examples
        --------
        >>> rule = pyprolate.quadrature(1000)
        >>> slopes = rule.differentiate(np.sin(900 * rule.nodes))
        >>> print(abs(slopes / 900 - np.cos(900 * rule.nodes)).max() < 1e-10)
        True
        """
        return self._apply_interpolant(values, axis, self.nodes, slopes=True)

    def differentiation_matrix(self) -> Array:
        """Return the n by n matrix that takes values at the nodes to derivatives there.

        It is the matrix of `differentiate`, so it serves frequencies up to *half* of `bandlimit`.

        Returns
        -------
        numpy.ndarray

        Examples
        --------
        >>> rule = pyprolate.quadrature(20)
        >>> slopes = rule.differentiation_matrix() @ np.sin(15 * rule.nodes)
        >>> print(abs(slopes - 15 * np.cos(15 * rule.nodes)).max() < 1e-10)
        True
        """
        advice = "; Rule.differentiate needs no matrix"
        return self._interpolant_matrix(self.nodes, advice, slopes=True)

    def _apply_interpolant(self, values: Any, axis: int, x: Any, slopes: bool) -> Any:
        precision = self._precision
        samples = Samples(values, self.n, axis, "values", precision)
        points = reals(x, "x", precision)
        result = precision.room(samples.shape + points.shape)
        arrays = samples.series, precision.raw(samples.rows), precision.raw(result)
        self._call(precision.native.apply_interpolant, slopes, x, points, *arrays)
        return joined(samples.in_place_of_nodes(result))

    def _interpolant_matrix(self, x: Any, advice: str, slopes: bool) -> Array:
        precision = self._precision
        points = reals(x, "x", precision)
        matrix = precision.room((*points.shape, self.n), advice)
        self._call(precision.native.interpolant_matrix, slopes, x, points, precision.raw(matrix))
        return matrix

    def _call(self, routine: Any, slopes: bool, x: Any, points: Array, *rest: Any) -> None:
        raw, plan = self._precision.raw, self._interpolation_plan
        status = routine(
            plan.address, slopes, self.n, raw(self.nodes), points.size, raw(points), *rest
        )
        check(status, x=x, n=self.n, c=self.c, interval=self.interval)

    @cached_property
    def _interpolation_plan(self) -> FortranPlan:
        """The plan of these nodes with the weights from which the barycentric ones follow."""
        if not self.error_bound < np.inf:  # as it is when n <= 2c/pi, and there are no such weights
            check(TOO_FEW_NODES_TO_INTERPOLATE, n=self.n, c=self.c)
        weights = "lobatto" if self.weight_kind == "lobatto" else "gauss"
        return plan_for_c(self._precision, self.c, self.interval, self.n, None, weights, "phase")

    def savetxt(self, path: str | os.PathLike[str] | IO[str]) -> None:
        """Write nodes and weights as two columns, with the digits that read back exactly.

        Parameters
        ----------
        path : path-like or text file
            A name that ends in .gz, .bz2, .xz or .lzma gets a compressed file. A file that exists
            is replaced only once the new one is complete.

        Examples
        --------
        >>> rule = pyprolate.quadrature(10)
        >>> rule.savetxt("rule.txt")
        >>> x, w = np.loadtxt("rule.txt", unpack=True)
        >>> np.array_equal(x, rule.nodes)
        True
        """
        from .text import save_columns  # late, to keep the package quick to import

        save_columns(path, repr(self), self._pairs)
