"""`leggauss` beside NumPy's, and against multiple precision."""

import mpmath
import numpy as np
import pytest
from numpy.polynomial import legendre

import pyprolate


@pytest.mark.parametrize("deg", [1, 2, True, np.int8(3), np.array(10), np.uint64(101)], ids=repr)
def test_it_takes_the_place_of_numpys(deg):
    ours, theirs = pyprolate.leggauss(deg=deg), legendre.leggauss(int(deg))
    assert type(ours) is tuple
    for mine, other in zip(ours, theirs, strict=True):
        assert (type(mine), mine.dtype, mine.shape) == (np.ndarray, other.dtype, other.shape)
        assert mine.flags.c_contiguous
        assert abs(mine - other).max() < 2e-14  # NumPy's own error
        mine *= 0
    assert abs(pyprolate.leggauss(deg)[1].sum() - 2) < 1e-15


@pytest.mark.parametrize("deg", [0, -3, False, 2.0, 2.5, "3", None, [3], np.float64(4)], ids=repr)
def test_it_refuses_what_numpys_does(deg):
    with pytest.raises((TypeError, ValueError)) as theirs:
        legendre.leggauss(deg)
    with pytest.raises(theirs.type) as ours:
        pyprolate.leggauss(deg)
    assert str(ours.value).startswith(str(theirs.value))


def test_a_rule_too_large_is_refused():
    with pytest.raises(MemoryError, match="GB"):
        pyprolate.leggauss(10**14)


@pytest.mark.parametrize("n", [5, 1000])
def test_every_digit_is_right(n, precision):
    x, w = pyprolate.leggauss(n, precision=precision)
    assert x.flags.writeable
    with mpmath.workprec(200):
        for i in 0, 1, n // 3:
            node, weight = (mpmath.fdiv(*each[i].as_integer_ratio()) for each in (x, w))
            root = node
            for _ in range(3):
                value = mpmath.legendre(n, root)
                slope = n * (mpmath.legendre(n - 1, root) - root * value) / (1 - root**2)
                root -= value / slope
            for found, truth in (node, root), (weight, 2 / ((1 - root**2) * slope**2)):
                last_place = mpmath.ldexp(
                    1, mpmath.frexp(truth)[1] - (53, 113)[precision == "quad"]
                )
                assert abs(found - truth) <= 0.51 * last_place
