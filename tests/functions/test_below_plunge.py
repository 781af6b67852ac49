"""n < 2c/pi, at bandlimits beyond the reach of any Legendre series, against asymptotic series."""

import functools
import math

import mpmath
import numpy as np
import pytest

import pyprolate
from reference import EPSILON, absolute_error, exact, relative_error

DIGITS = 55


class Waves:
    """psi sqrt(1 - x**2) solves u'' + q u = 0. Two terms of the WKB series err by about 1/n**3."""

    def __init__(self, c, n):
        self.c, self.n = mpmath.mpf(c), n
        if n < 100:  # DLMF 30.9.1
            q = mpmath.mpf(2 * n + 1)
            self.chi = c * q - (q**2 + 5) / 8 - q * (q**2 + 11) / (64 * self.c)
            self.chi -= 5 * (q**4 + 26 * q**2 + 21) / (1024 * self.c**2)
            return
        # Around both turning points and neither end, the phase is (2n + 1) pi.
        self.chi = self.c * (2 * n + 1) * (1 - n / (4 * self.c))
        radius = mpmath.root(self.chi / self.c**2, 4)
        count = int(DIGITS / -mpmath.log10(radius) / 4) + 1
        arc = [radius * mpmath.expjpi(mpmath.mpf(2 * k + 1) / (4 * count)) for k in range(count)]
        for _ in range(9):
            rates = [self.rate(x) for x in arc]
            phase = mpmath.fsum(-1j * x * s for x, s in zip(arc, rates, strict=True)).real / count
            slowness = (
                mpmath.fsum(
                    -1j * x / (s * (1 - x * x)) for x, s in zip(arc, rates, strict=True)
                ).real
                / count
            )
            self.chi -= 2 * (phase - n - 0.5) / slowness
        assert abs(phase - n - 0.5) < 1e-30
        self.amplitude = mpmath.sqrt(2 / (mpmath.pi * slowness))

    def rate(self, x):
        """Return the derivative of the phase."""
        p, delta = 1 - x * x, self.chi - self.c**2
        q = self.c**2 + delta / p + 1 / p**2
        slope = 2 * x * (delta / p**2 + 2 / p**3)
        bend = 2 * (delta / p**2 + 2 / p**3) + 8 * x * x * (delta / p**3 + 3 / p**4)
        return mpmath.sqrt(q) * (1 + 5 * slope**2 / (32 * q**3) - bend / (8 * q**2))

    def psi(self, x):
        """Return psi and its height, between the turning points."""
        phase = mpmath.quad(self.rate, mpmath.linspace(0, x, 5), method="gauss-legendre")
        height = self.amplitude / mpmath.sqrt((1 - mpmath.mpf(x) ** 2) * self.rate(mpmath.mpf(x)))
        return height * mpmath.cos(phase - self.n * mpmath.pi / 2), height

    def radial(self, x):
        """Return R and its height, for x > 1. Far away it is cos(c x - (n + 1) pi/2)/(c x)."""
        x = mpmath.mpf(x)
        ends = [k / (4 * x) for k in range(5)]
        lag = mpmath.quad(
            lambda v: (self.rate(1 / v) - self.c) / v**2, ends, method="gauss-legendre"
        )
        height = 1 / mpmath.sqrt(self.c * (x * x - 1) * self.rate(x))
        return height * mpmath.cos(self.c * x - lag - (self.n + 1) * mpmath.pi / 2), height

    def near_centre(self, x):
        """Return psi over its value or slope at 0, from its Taylor series."""
        terms = [0, mpmath.mpf(x) ** (self.n % 2)]
        for k in range(self.n % 2, 400, 2):
            term = (k * (k + 1) - self.chi) * terms[-1] + (self.c * x) ** 2 * terms[-2]
            terms.append(term * x * x / ((k + 1) * (k + 2)))
        return mpmath.fsum(terms)


waves = functools.cache(Waves)


@pytest.fixture(autouse=True)
def digits():
    with mpmath.workdps(DIGITS):
        yield


@pytest.mark.parametrize(("c", "n"), [(1e13, 10**12), (1e15, 10**13 + 1), (1e15, 3 * 10**14)])
def test_a_large_order(c, n, precision):
    truth, psi = waves(c, n), pyprolate.pswf(c, n, precision=precision)
    chi = pyprolate.chi(c, n, precision=precision)
    assert relative_error(chi, str(truth.chi)) < EPSILON[precision]
    for share in 0.001, 0.4, 0.8:
        x = share * math.sqrt(truth.chi) / c
        value, height = truth.psi(x)
        assert absolute_error(psi(x), str(value)) < 4 * EPSILON[precision] * height


@pytest.mark.parametrize(("c", "n"), [(1e11, 2), (1e11, 7), (1e15, 0), (1e15, 5)])
def test_a_small_order(c, n, precision):
    truth, psi = waves(c, n), pyprolate.pswf(c, n, precision=precision)
    assert relative_error(psi.chi, str(truth.chi)) < EPSILON[precision]
    guesses = np.polynomial.hermite.hermroots([0] * n + [1]) / math.sqrt(c)
    roots = psi.roots()
    assert len(roots) == n
    assert np.all(roots == -roots[::-1])
    for root, guess in list(zip(roots, guesses, strict=True))[(n + 1) // 2 :]:
        expected = mpmath.findroot(truth.near_centre, (guess, guess * (1 + 1e-9)), verify=False)
        assert relative_error(root, str(expected)) < EPSILON[precision]
    x = 4.5 / math.sqrt(c)  # in the tail
    central = psi.derivative(0) if n % 2 else psi(0)
    assert relative_error(exact(psi(x)) / exact(central), str(truth.near_centre(mpmath.mpf(x)))) < (
        4 * EPSILON[precision]
    )


@pytest.mark.parametrize(("c", "n"), [(1e12, 0), (1e15, 5), (1e13, 10**12), (1e15, 3 * 10**14)])
def test_the_radial_function_outside(c, n, precision):
    truth, psi = waves(c, n), pyprolate.pswf(c, n, precision=precision)
    for x in 1.3, 13.1, 1e4:
        value, height = truth.radial(x)
        assert absolute_error(psi.radial(x), str(value)) < 8 * EPSILON[precision] * height
