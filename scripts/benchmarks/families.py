"""Bases and tapers, against SciPy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import pyprolate

from .isolation import isolated
from .rows import Row, Target
from .timing import Effort, best_times

POINTS = 1024
# (c, count), and the Legendre polynomials that SciPy needs for twelve digits.
BASES = {(100, 83): 154, (1000, 680): 1114}
# (M, NW, Kmax), and how many times as fast as SciPy.
TAPERS = {(256, 4, 7): 10, (1024, 4, 7): 10, (1024, 100, 199): 2, (10**6, 4, 7): 50}


def basis_by_scipy(c: float, count: int, terms: int, x: Any) -> Any:
    """Return the basis, but for its signs, from the eigenvectors of the paper's two matrices."""
    from scipy.linalg import eigh_tridiagonal

    values = np.empty((count, len(x)))
    polynomials = np.polynomial.legendre.legvander(x, terms - 1).T
    for parity in 0, 1:
        k = np.arange(parity, terms, 2.0)
        diagonal = k * (k + 1) + c * c * (2 * k * (k + 1) - 1) / ((2 * k + 3) * (2 * k - 1))
        beside = c * c * (k + 2) * (k + 1) / ((2 * k + 3) * np.sqrt((2 * k + 1) * (2 * k + 5)))
        vectors = eigh_tridiagonal(diagonal, beside[:-1])[1][:, : (count + 1 - parity) // 2]
        values[parity::2] = (vectors.T * np.sqrt(k + 0.5)) @ polynomials[parity::2]
    return values


def _time_basis(effort: Effort, c: float, count: int) -> list[float]:
    x = np.linspace(-1, 1, POINTS)
    peer = partial(basis_by_scipy, c, count, BASES[int(c), count], x)
    assert np.abs(abs(peer()) - abs(pyprolate.basis(c, count)(x))).max() < 1e-11
    return best_times(effort, lambda: pyprolate.basis(c, count)(x), peer)


def basis(effort: Effort) -> Iterator[Row]:
    """A basis, made and evaluated"""
    for c, count in BASES:
        if count <= effort.max_n:
            ours, peer = isolated(_time_basis, effort, c, count)
            case = f"{count} functions at c = {c}, {POINTS} points"
            yield Row(case, ours, Target("faster", 2), "SciPy", peer)


def _time_tapers(effort: Effort, *arguments: Any) -> list[float]:
    from scipy.signal.windows import dpss

    return best_times(effort, partial(pyprolate.dpss, *arguments), partial(dpss, *arguments))


def tapers(effort: Effort) -> Iterator[Row]:
    """Slepian's tapers"""
    for arguments, faster in TAPERS.items():
        if arguments[0] <= max(effort.max_n, POINTS):
            ours, peer = isolated(_time_tapers, effort, *arguments)
            yield Row(f"dpss{arguments}", ours, Target("faster", faster), "SciPy", peer)
