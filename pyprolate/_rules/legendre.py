"""Gauss-Legendre rules under NumPy's name."""

import operator
from typing import SupportsIndex

from .._errors import shown
from .._precision import Array, PrecisionName
from .quadrature import quadrature


def leggauss(deg: SupportsIndex, *, precision: PrecisionName = "double") -> tuple[Array, Array]:
    """Return the Gauss-Legendre rule, as `numpy.polynomial.legendre.leggauss` does, in linear time.

    It integrates polynomials of degree up to 2 deg - 1 over [-1, 1] exactly.

    Parameters
    ----------
    deg : int
        The number of nodes, at least 1.
    precision : {"double", "quad"}
        Quad arrays have the dtype `quad_dtype()`.

    Returns
    -------
    x, w : numpy.ndarray
        The nodes in increasing order, and their weights. Both are new and writable.

    Raises
    ------
    TypeError, ValueError
        As in NumPy: if deg is not an integer, even a whole float; and if it is not positive.

    Examples
    --------
    >>> x, w = pyprolate.leggauss(3)
    >>> print(5 * x**2, 9 * w)
    [3. 0. 3.] [5. 8. 5.]
    """
    try:
        n = operator.index(deg)
    except TypeError as error:
        raise TypeError(f"deg must be an integer, received {deg}") from error
    if n <= 0:
        raise ValueError(f"deg must be a positive integer; got deg={shown(deg)}")
    # The rule is dropped, so its arrays can be handed over without a copy.
    pairs = quadrature(0, n=n, weights="gauss", precision=precision)._pairs
    pairs.setflags(write=True)
    return pairs[0], pairs[1]
