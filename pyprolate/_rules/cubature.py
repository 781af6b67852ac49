"""Rules for boxes, disks and spheres."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .. import _native
from .._arguments import Number, real, reals, refuse_unlike_ends, whole, wholes
from .._errors import check, shown, too_large
from .._frozen import Frozen, packed, unpacked
from .._handle import Handle
from .._precision import Array, Precision, PrecisionName, precision_named
from .._sampling.calling import Integrand, checked_vectorized
from .._sampling.function import Function
from .._sampling.refusals import checked_function, refuse_compiled
from .._sampling.samples import Samples
from .._sampling.sums import WeightedSum
from .inaccuracy import warn_of_rounding


class Cubature(Frozen):
    """Nodes and weights for bandlimited functions on a box, a disk or a sphere.

    It comes from `box_rule`, `disk_rule` or `sphere_rule`, is immutable and picklable, and unpacks
    as ``(x, y), w = cubature``.

    Attributes
    ----------
    nodes : numpy.ndarray
        Read-only, of shape (d, n): one row for each coordinate.
    weights : numpy.ndarray
        Read-only and positive, of shape (n,).
    n : int
        The number of nodes.
    region : {"box", "disk", "sphere"}
        An annulus is a "disk".
    precision : {"double", "quad"}
    error_bound : scalar
        The error for a unit plane wave in the band, over the region's volume or area, rounding
        aside. It covers a polynomial factor of the degree that was asked for.
    rounding_error : scalar
        An estimate of what rounding adds, in the same units.

    Examples
    --------
    >>> disk = pyprolate.disk_rule(20)
    >>> (x, y), w = disk
    >>> print(disk.nodes.shape == (2, disk.n), round(w.sum(), 12))
    True 3.14159265359
    """

    __module__ = "pyprolate"

    nodes: Array
    weights: Array
    n: int
    region: str
    precision: str
    error_bound: Any
    rounding_error: Any
    _rows: Array
    _errors: Array

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Cubature is made by pyprolate.box_rule, disk_rule or sphere_rule")

    def _hold(self, region: str, precision: Precision, rows: Array, errors: Array) -> None:
        rows.setflags(write=False)
        self.__dict__.update(
            _rows=rows,
            _errors=errors,
            nodes=rows[:-1],
            weights=rows[-1],
            n=rows.shape[1],
            region=region,
            precision=precision.name,
            error_bound=precision.scalar(errors[0]),
            rounding_error=precision.scalar(errors[1]),
        )

    def __iter__(self) -> Iterator[Array]:
        return iter((self.nodes, self.weights))

    def __repr__(self) -> str:
        return (
            f"Cubature(region={self.region!r}, d={len(self.nodes)}, n={self.n}, "
            f"error_bound={float(self.error_bound):.1e}, precision={self.precision!r})"
        )

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {
            "region": self.region,
            "precision": self.precision,
            "n": self.n,
            "rows": packed(self._rows),
            "errors": packed(self._errors),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        precision = precision_named(state["precision"])
        rows = unpacked(state["rows"], precision).reshape(-1, state["n"])
        self._hold(state["region"], precision, rows, unpacked(state["errors"], precision))

    def integrate(self, f: Any, *, vectorized: bool | None = None) -> Any:
        """Return the integral of f over the region, by a compensated sum.

        Parameters
        ----------
        f : callable or array_like
            A function ``f(x, y, ...)`` of the coordinates, or its values with the nodes along the
            last axis: real, complex or array-valued.
        vectorized : bool, optional
            True trusts a function to take an array of nodes, and False calls it at each node. By
            default it is called on an array, and a few small calls check the values.

        Returns
        -------
        scalar or numpy.ndarray
            In the rule's precision; complex128 for complex values.

        Examples
        --------
        >>> box = pyprolate.box_rule((30, 20), [(0, 1), (0, 1)])
        >>> print(round(box.integrate(lambda x, y: np.cos(30 * x + 20 * y)), 12))
        -0.002337720861
        """
        precision = precision_named(self.precision)
        values, vectorized = f, checked_vectorized(vectorized)
        refuse_compiled(f)
        if callable(f):
            function = Function(checked_function(f), by_coordinate=True)
            values = Integrand(function, vectorized, own_nodes=True)(self.nodes)
        total = WeightedSum(precision)
        total.add(self.weights, Samples(values, self.n, -1, "f", precision))
        return total.result()


def box_rule(
    bandlimit: Number | Sequence[Number],
    intervals: Sequence[tuple[Number, Number]],
    *,
    eps: Number | None = None,
    degree: int | Sequence[int] = 0,
    precision: PrecisionName = "double",
) -> Cubature:
    """Return a rule for a rectangle, or a box of any dimension: one prolate rule on each axis.

    Every plane wave exp(i k.x) with abs(k[j]) <= bandlimit[j] is integrated to eps times the
    volume, rounding aside. The first axis changes slowest along the nodes.

    Parameters
    ----------
    bandlimit : real or sequence of real
        The highest angular frequency along an axis: one for all, or one for each.
    intervals : sequence of (real, real)
        One for each axis.
    eps : real, optional
        By default, the precision's machine epsilon.
    degree : int or sequence of int
        As for `rule_for`: one for all the axes, or one for each.
    precision : {"double", "quad"}
        Quad arrays have the dtype `quad_dtype()`.

    Returns
    -------
    Cubature

    Raises
    ------
    MemoryError
        At once, if the rule would not fit.

    Warns
    -----
    AccuracyWarning
        As `rule_for` does, if rounding spoils the rule.

    Examples
    --------
    >>> box = pyprolate.box_rule(10, [(0, 1), (0, 2), (-1, 1)], eps=1e-10)
    >>> integral = box.integrate(lambda x, y, z: np.cos(10 * x) * np.cos(3 * y) * np.cos(7 * z))
    >>> print(abs(integral - np.sin(10) / 10 * np.sin(6) / 3 * np.sin(7) / 3.5) < 4e-10)
    True
    """
    kind = precision_named(precision)
    for pair in intervals if isinstance(intervals, list | tuple) else ():
        if isinstance(pair, list | tuple) and len(pair) == 2:
            refuse_unlike_ends(pair[0], pair[1], "an interval")
    ends = reals(intervals, "intervals", kind)
    if ends.ndim != 2 or ends.shape[1] != 2 or not len(ends):
        raise ValueError(
            f"intervals must be one pair (a, b) for each axis; got intervals={shown(intervals)}"
        )
    bands = _for_each_axis(reals(bandlimit, "bandlimit", kind), len(ends), "bandlimit", bandlimit)
    degrees = _for_each_axis(wholes(degree, "degree"), len(ends), "degree", degree)
    options = [number for each in degrees.tolist() for number in (_native.OPTION_DEGREE, each)]
    arguments = len(ends), kind.raw(bands), kind.raw(ends)
    given = {"bandlimit": bandlimit, "interval": intervals, "degree": degree, "eps": eps}
    return _build("box", kind, arguments, options, given)


def disk_rule(
    bandlimit: Number,
    radius: Number = 1,
    center: tuple[Number, Number] = (0, 0),
    *,
    eps: Number | None = None,
    degree: int = 0,
    inner_radius: Number = 0,
    precision: PrecisionName = "double",
) -> Cubature:
    """Return a rule for a disk or an annulus: rings at the nodes of a prolate rule on the radius.

    Every plane wave exp(i k.x) with a wave vector of length up to `bandlimit` is integrated to eps
    times the area, rounding aside. The nodes run ring by ring from the centre.

    Parameters
    ----------
    bandlimit : real
        The highest angular frequency in any direction.
    radius : real
        The disk's radius.
    center : (real, real)
        Its centre.
    eps : real, optional
        By default, the precision's machine epsilon.
    degree : int
        Cover each wave times any polynomial in x and y of this total degree that is at most 1 on
        the region, such as a Zernike polynomial.
    inner_radius : real
        The radius of a hole about the centre, which is left out.
    precision : {"double", "quad"}
        Quad arrays have the dtype `quad_dtype()`.

    Returns
    -------
    Cubature

    Raises
    ------
    MemoryError
        At once, if the rule would not fit.

    Warns
    -----
    AccuracyWarning
        As `rule_for` does, if rounding spoils the rule.

    Examples
    --------
    The far field of a circular aperture is 2 pi J_1(k)/k, here at k = 100:

    >>> (x, y), w = pyprolate.disk_rule(100, eps=1e-12)
    >>> print(round(w @ np.cos(60 * x + 80 * y), 10))
    -0.0048471854

    The mean of r**4 over an annulus from 1 to 2:

    >>> (x, y), w = pyprolate.disk_rule(0, 2, degree=4, inner_radius=1)
    >>> print(round(w @ (x * x + y * y) ** 2 / w.sum(), 12))
    7.0
    """
    kind = precision_named(precision)
    given = {
        "bandlimit": bandlimit, "inner_radius": inner_radius, "radius": radius,
        "center": center, "eps": eps, "degree": degree,
    }  # fmt: skip
    arguments, options = _for_rings(kind, given, 2, "two numbers (x, y)")
    refuse_unlike_ends(inner_radius, radius, "the interval from inner_radius to radius")
    options += _native.OPTION_INNER_RADIUS, real(inner_radius, "inner_radius", kind)
    return _build("disk", kind, arguments, options, given)


def sphere_rule(
    bandlimit: Number,
    radius: Number = 1,
    center: tuple[Number, Number, Number] = (0, 0, 0),
    *,
    eps: Number | None = None,
    degree: int = 0,
    precision: PrecisionName = "double",
) -> Cubature:
    """Return a rule for the surface of a sphere: rings at Gauss-Legendre's nodes in cos(theta).

    Every plane wave exp(i k.x) with a wave vector of length up to `bandlimit` is integrated to eps
    times the area, rounding aside. The nodes run ring by ring, from the least z to the greatest.

    Parameters
    ----------
    bandlimit : real
        The highest angular frequency in any direction. For the power pattern of an antenna on the
        unit sphere of directions, it is the wavenumber times the antenna's diameter.
    radius : real
        The sphere's radius.
    center : (real, real, real)
        Its centre.
    eps : real, optional
        By default, the precision's machine epsilon.
    degree : int
        Cover each wave times any polynomial in x, y and z of this total degree that is at most 1
        on the sphere. With a bandlimit of 0, spherical harmonics up to this degree are exact.
    precision : {"double", "quad"}
        Quad arrays have the dtype `quad_dtype()`.

    Returns
    -------
    Cubature
        Its weights add up to the area.

    Raises
    ------
    MemoryError
        At once, if the rule would not fit.

    Warns
    -----
    AccuracyWarning
        As `rule_for` does, if rounding spoils the rule.

    Examples
    --------
    The mean of a plane wave over all directions is sin(k)/k, here at k = 70:

    >>> (x, y, z), w = pyprolate.sphere_rule(70, eps=1e-12)
    >>> print(round(w @ np.cos(20 * x + 30 * y + 60 * z) / w.sum(), 10), round(np.sin(70) / 70, 10))
    0.0110555812 0.0110555812
    """
    kind = precision_named(precision)
    given = {"bandlimit": bandlimit, "radius": radius, "center": center, "eps": eps}
    given["degree"] = degree
    return _build("sphere", kind, *_for_rings(kind, given, 3, "three numbers (x, y, z)"), given)


def _for_rings(
    precision: Precision, given: dict[str, Any], axes: int, form: str
) -> tuple[tuple[Any, ...], list[Any]]:
    """Return the arguments and the options that the disk and the sphere share."""
    middle = reals(given["center"], "center", precision)
    if middle.shape != (axes,):
        raise ValueError(f"center must be {form}; got center={shown(given['center'])}")
    sizes = (real(given[name], name, precision) for name in ("bandlimit", "radius"))
    arguments = *map(precision.passed, sizes), precision.raw(middle)
    return arguments, [_native.OPTION_DEGREE, whole(given["degree"], "degree")]


def _for_each_axis(values: Array, axes: int, name: str, given: Any) -> Array:
    if values.shape not in ((), (axes,)):
        raise ValueError(
            f"{name} must be one number, or one for each of the {axes} intervals; "
            f"got {name}={shown(given)}"
        )
    return np.broadcast_to(values, axes).copy()


def _build(
    region: str,
    precision: Precision,
    arguments: tuple[Any, ...],
    options: list[Any],
    given: dict[str, Any],
) -> Cubature:
    native, raw, eps = precision.native, precision.raw, given["eps"]
    if eps is not None:
        options = [*options, _native.OPTION_EPS, real(eps, "eps", precision)]
    pairs, size = raw(np.array(options, precision.dtype)), precision.empty(1)
    plan = getattr(native, f"plan_{region}")
    address, status = plan(*arguments, len(options) // 2, pairs, raw(size))
    planned = Handle(precision, "cubature", address)
    if status == _native.OUT_OF_MEMORY:
        raise too_large(float(size[0]))
    check(status, **given)
    properties = planned.read("n", "dimension", "rounding", "error_bound", "rounding_error")
    n, axes, verdict = map(int, properties[:3])
    rows = precision.room((axes + 1, n))
    check(native.fill_cubature(address, n, axes, raw(rows[:-1]), raw(rows[-1])), **given)
    cubature = Cubature.__new__(Cubature)
    cubature._hold(region, precision, rows, properties[3:])
    warn_of_rounding(verdict, cubature.rounding_error, eps, precision, region)
    return cubature
