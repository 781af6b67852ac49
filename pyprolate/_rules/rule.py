"""A quadrature rule that has been written out."""

import os
from collections.abc import Iterator
from typing import IO, Any

from .._arguments import reals
from .._errors import check
from .._frozen import packed, unpacked
from .._precision import Array
from .._sampling.samples import Samples, joined
from .._sampling.sums import WeightedSum
from .description import RuleDescription
from .planning import FortranPlan


class Rule(RuleDescription):
    """Nodes and weights for bandlimited functions, from `quadrature` or `rule_for`.

    A rule is immutable and picklable, and unpacks as ``x, w = rule``. Real scalars are floats in
    double and quad scalars in quad.

    Attributes
    ----------
    nodes, weights : numpy.ndarray
        Read-only. The nodes increase, and on a symmetric interval both are exactly symmetric.
    c, n, interval, precision
        As asked for.
    method : {"phase", "march"}
        The method that built it.
    weight_kind : {"lagrange", "gauss"}
        The kind of weights.
    bandlimit : scalar
        The highest angular frequency that it integrates on its interval, 4c/(b - a).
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

    # fortran/bindings/plain_rule.c sets these too, and `_properties`.
    nodes: Array
    weights: Array
    _pairs: Array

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

    def integrate(self, f: Any, axis: int = -1) -> Any:
        """Return the integral of f over the rule's interval, by a compensated sum.

        Parameters
        ----------
        f : callable or array_like
            A vectorised function, or its values at the nodes: real, complex or array-valued.
        axis : int
            The axis of those values that runs over the nodes.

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
        total.add(self.weights, Samples.of(f, self.nodes, axis, self._precision))
        return total.result()

    def interpolate(self, values: Any, x: Any, axis: int = -1) -> Any:
        """Return the barycentric interpolant of values at the nodes, evaluated at x.

        It is exact at the nodes. For a unit sinusoid of frequency up to *half* of `bandlimit`,
        the error is about ``abs_eigenvalue * (chi - c**2) / 2``. A point costs O(n).

        Parameters
        ----------
        values : array_like
            Values at the nodes: real, complex or array-valued.
        x : array_like
            Points of the interval, its ends included. NaN gives NaN.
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
        precision = self._precision
        samples = Samples(values, self.n, axis, "values", precision)
        points = reals(x, "x", precision)
        result = precision.room(samples.shape + points.shape)
        status = precision.native.interpolate(
            *map(precision.passed, (self.c, *self.interval)),
            self.n,
            precision.raw(self.nodes),
            samples.series,
            precision.raw(samples.rows),
            points.size,
            precision.raw(points),
            precision.raw(result),
        )
        check(status, x=x, n=self.n, c=self.c, interval=self.interval)
        order = list(range(len(samples.shape)))
        position = 1 + axis % len(samples.shape)
        order[position:position] = range(len(samples.shape), result.ndim)
        return joined(result.transpose(order))

    def differentiation_matrix(self) -> Array:
        """Return the n by n matrix that takes values at the nodes to derivatives there.

        It differentiates the interpolant of `interpolate`, so it serves frequencies up to *half*
        of `bandlimit`.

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
        precision = self._precision
        matrix = precision.room((self.n, self.n))
        arrays = map(precision.raw, (self.nodes, matrix))
        status = precision.native.differentiation_matrix(precision.passed(self.c), self.n, *arrays)
        check(status, n=self.n, c=self.c)
        return matrix

    def savetxt(self, path: str | os.PathLike[str] | IO[str]) -> None:
        """Write nodes and weights as two columns, with the digits that read back exactly.

        Parameters
        ----------
        path : path-like or text file
            A file that exists is replaced only once the new one is complete.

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
