"""Sums of strengths times exp(i omega x): by FINUFFT's type 3 where that pays, or term by term."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._precision import DOUBLE, Array

# FINUFFT cannot be interrupted, so one call gets one series, and at most these many nodes and
# frequencies. It then takes about a second and 400 MB.
_PIECE = 2**20
# Its grid has 4/pi points for each unit of half-length times half-width of the band. A piece within
# a rule's band needs up to 4 for each node, so this turns away only frequencies far outside it.
_LARGEST_GRID = 8 * _PIECE
# More digits than this are lost to rounding in any case.
_TOLERANCE = 1e-14
# Rough costs in nanoseconds. A direct term is a cosine, a sine and a product for each series.
_CALL, _POINT, _GRID_POINT = 500_000, 100, 70
_TERM, _PRODUCT = 35, 0.5
# Terms of a direct sum that are held at once: few enough to stay in the cache.
_TERMS = 2**15


def fourier_sums(pairs: Array, rows: Array, omega: Array, interval: Any, bandlimit: Any) -> Array:
    """Return the sums over the last axis of weights * rows * exp(i omega nodes), as complex128.

    `pairs` holds the nodes and the weights, and `rows` is laid out like `Samples.rows`. The
    result's first axis has length 1, and its last axes are those of `omega`.
    """
    (nodes, weights), (_, *shape, n) = pairs, rows.shape
    sums = DOUBLE.room((1, *shape, *omega.shape, 2)).view(np.complex128)[..., 0]
    series, frequencies = math.prod(shape), omega.ravel()
    flat = sums.reshape(series, omega.size)

    # In the rule's precision, bring the interval to about [-1, 1], where doubles serve best.
    lower, upper = interval
    middle, unit = lower / 2 + upper / 2, _power_of_two_near(upper / 2 - lower / 2)
    x = ((nodes - middle) / unit).astype(np.float64, copy=False)
    strengths = np.zeros((series, n), np.complex128)
    with np.errstate(invalid="ignore", over="ignore"):  # what is not finite shows in the result
        for part, half in zip((strengths.real, strengths.imag), rows, strict=False):
            part[:] = (half * weights).reshape(series, n).astype(np.float64, copy=False)
        scaled = (frequencies * unit).astype(np.float64, copy=False)
        flat[:] = np.nan
        for chosen in _groups(scaled, float(bandlimit * unit)):
            flat[:, chosen] = _sums(x, strengths, scaled[chosen])
        if middle != 0:
            phase = frequencies * middle
            flat *= np.cos(phase).astype(np.float64) + 1j * np.sin(phase).astype(np.float64)
    return sums


def _power_of_two_near(length: Any) -> Any:
    """Return one that is finite, in the precision of `length`. Dividing by it rounds nothing."""
    return length / (2 * np.frexp(length)[0])


def _groups(omega: Array, bandlimit: float) -> Iterator[Array]:
    """Yield the indices of the finite frequencies, in narrow groups since width costs grid."""
    is_near = np.abs(omega) <= 2 * bandlimit
    for wanted in is_near, np.isfinite(omega) & ~is_near:
        (indices,) = np.nonzero(wanted)
        if len(indices) > _PIECE:
            indices = indices[np.argsort(omega[indices])]
        for piece in _pieces(len(indices), _PIECE):
            yield indices[piece]


def _pieces(length: int, most: int) -> Iterator[slice]:
    """Yield as few slices as will do, of nearly one length."""
    count = -(-length // max(most, 1))
    return (slice(k * length // count, (k + 1) * length // count) for k in range(count))


def _sums(x: Array, strengths: Array, omega: Array) -> Array:
    sums = np.zeros((len(strengths), len(omega)), np.complex128)
    for piece in _pieces(len(x), _PIECE):
        near, series = x[piece], len(strengths)
        grid = (near[-1] - near[0]) * (omega.max() - omega.min()) / math.pi
        fast = _CALL + (1 + series) / 2 * (_POINT * (len(near) + len(omega)) + _GRID_POINT * grid)
        direct = len(near) * len(omega) * (_TERM + _PRODUCT * series)
        finufft = _finufft() if grid <= _LARGEST_GRID and fast < direct else None
        if finufft:
            _add_by_finufft(finufft, near, strengths[:, piece], omega, sums)
        else:
            _add_directly(near, strengths[:, piece], omega, sums)
    return sums


def _finufft() -> Any:
    try:
        import finufft  # late, since it is optional and slow to load
    except ImportError:
        return None
    return finufft


def _add_by_finufft(finufft: Any, x: Array, strengths: Array, omega: Array, sums: Array) -> None:
    # Its threads would hang a forked child. From 2.6 it must be told to do its best, and not to
    # raise, where rounding keeps it from the tolerance.
    options = {"nthreads": 1, "showwarn": 0}
    if tuple(map(int, finufft.__version__.split(".")[:2])) >= (2, 6):
        options["allow_tol_too_small"] = 1
    plan = finufft.Plan(3, 1, eps=_TOLERANCE, isign=1, **options)
    plan.setpts(x, s=omega)
    for row, total in zip(strengths, sums, strict=True):
        total += plan.execute(row)


def _add_directly(x: Array, strengths: Array, omega: Array, sums: Array) -> None:
    # With many series, square blocks let the product run at full speed.
    for near in _pieces(len(x), max(_TERMS // len(omega), math.isqrt(_TERMS))):
        for some in _pieces(len(omega), _TERMS // (near.stop - near.start)):
            phase = np.multiply.outer(x[near], omega[some])
            waves = np.empty(phase.shape, np.complex128)
            np.cos(phase, out=waves.real)
            np.sin(phase, out=waves.imag)
            sums[:, some] += strengths[:, near] @ waves
