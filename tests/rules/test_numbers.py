"""Numbers from mpmath, gmpy2 and SymPy arrive with all their digits."""

from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

import pyprolate
from reference import exact

PI = "3.14159265358979323846264338327950288419716939937510"
ROOT_TWO = "1.41421356237309504880168872420969807856967187537694"

with mpmath.workdps(50):
    LONG_MPF = mpmath.mpf("10.1")
NUMBERS = [
    (LONG_MPF, "10.1"),
    (mpmath.mpf("10.1"), 10.1),
    (mpmath.mpf(0), 0),
    (mpmath.pi, PI),
    (gmpy2.mpz(10), 10),
    (gmpy2.mpq(101, 10), "10.1"),
    (gmpy2.mpfr("10.1", 200), "10.1"),
    (gmpy2.mpfr(0), 0),
    (sympy.Integer(10), 10),
    (sympy.Rational(101, 10), "10.1"),
    (sympy.Float("10.1", 50), "10.1"),
    (sympy.Float(0), 0),
    (sympy.pi, PI),
    (sympy.sqrt(2), ROOT_TWO),
]


@pytest.mark.parametrize(("number", "plain"), NUMBERS, ids=repr)
def test_a_real_is_rounded_once(number, plain, precision):
    options = {"precision": precision}
    rule, expected = (pyprolate.quadrature(c, interval=(-1, c), **options) for c in (number, plain))
    assert (rule.c, rule.interval) == (expected.c, expected.interval)
    assert pyprolate.rule_for(number, **options).c == pyprolate.rule_for(plain, **options).c
    assert np.all(
        pyprolate.chi([number, 1], 2, **options) == pyprolate.chi([plain, "1"], 2, **options)
    )
    assert rule.interpolate(rule.nodes, number) == rule.interpolate(rule.nodes, plain)
    assert rule.integrate(lambda x: number) == rule.integrate([plain] * rule.n)
    psi = pyprolate.pswf(number, 1, **options)
    assert psi.chi == pyprolate.pswf(plain, 1, **options).chi
    found, wanted = (pyprolate.integrate(np.cos, end, 20, **options) for end in (number, plain))
    assert found == wanted


def test_a_sign_and_a_range_beyond_double():
    for kind in (mpmath.mpf, gmpy2.mpfr, sympy.Float):
        rule = pyprolate.quadrature(1, eps=kind("1e-400"), interval=(kind(-3), 1), precision="quad")
        assert rule.interval[0] == -3
        assert Fraction(1, 10**420) < exact(rule.error_bound) < Fraction(1, 10**400)


@pytest.mark.parametrize("kind", [mpmath.mpf, gmpy2.mpz, gmpy2.mpq, gmpy2.mpfr, sympy.Integer])
def test_a_whole_number(kind):
    assert pyprolate.plan(1, n=kind(2**20 + 1), threads=kind(1)).n == 2**20 + 1
    assert np.array_equal(pyprolate.chi(1, [kind(2), kind(3)]), pyprolate.chi(1, [2, 3]))
    with pytest.raises(ValueError, match="whole"):
        pyprolate.quadrature(1, n=kind(5) / 2)


NOT_FINITE = [mpmath.inf, -mpmath.inf, mpmath.nan, gmpy2.inf(), gmpy2.nan(), sympy.oo, sympy.nan]
HUGE = [mpmath.mpf("1e999999999999"), gmpy2.mpfr("1e99999999"), sympy.Integer(10) ** 6000]
NOT_REAL = [mpmath.mpc(1, 1), gmpy2.mpc(1, 1), sympy.I, 1 + sympy.I, sympy.zoo, sympy.Symbol("c")]
NOT_REAL += [sympy.true, sympy.Matrix([1]), mpmath.iv.mpf([1, 2])]


def test_what_is_not_a_finite_real_is_refused(precision):
    for values, error in (NOT_FINITE + HUGE, ValueError), (NOT_REAL, TypeError):
        for value in values:
            with pytest.raises(error, match=r"^c must .*; got c="):
                pyprolate.quadrature(value, precision=precision)
    assert pyprolate.quadrature(mpmath.mpf("1e-999999999999"), precision=precision).c == 0
