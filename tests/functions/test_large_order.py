"""psi_n up to n = 4e15, where a phase of n radians must be right to the last digit."""

import functools
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import pyprolate
from reference import EPSILON, absolute_error, case, exact, relative_error

DIGITS = 60


def allowed(n, precision):
    """Of the wave's local height. Past n = 1e13, the phase uses up the guard digits of quad."""
    return EPSILON[precision] * (2 if precision == "double" else 2 + n / 1e13)


class Asymptotic:
    """psi_n well past the plunge, from the WKB series, with an error of about 1/n**3.

    With x = cos(t), u = psi sqrt(sin t) solves u'' + p u = 0, so u = cos(phase)/sqrt(phase'). On a
    line above the poles of p, the mean of phase' is n + 1/2 and that of 1/phase' gives the norm.
    """

    def __init__(self, c, n):
        self.c, self.n = mpmath.mpf(c), n
        half = n + mpmath.mpf(0.5)

        def root(function, start):
            return half**2 * mpmath.findroot(lambda s: function(s * half**2) / half - 1, start)

        self.level = root(
            lambda level: mpmath.sqrt(level) * mpmath.ellipe(c * c / level) * 2 / mpmath.pi,
            (1 + (c / half) ** 2, 1.1 + (c / half) ** 2),
        ).real
        # Halfway to the turning points; the trapezoidal rule then errs by exp(-2 height count).
        height = min(1, mpmath.acosh(mpmath.sqrt(self.level) / c) / 2) if c else 1
        count = int(1.2 * DIGITS / height)
        line = [mpmath.pi * k / count + 1j * height for k in range(count)]
        for _ in range(3):
            rates = [self.rate(t) for t in line]
            slowness = mpmath.fsum(1 / rate for rate in rates).real / count
            self.level -= 2 * (mpmath.fsum(rates).real / count - half) / slowness
        self.chi = self.level - 0.25
        self.amplitude = mpmath.sqrt(2 / (mpmath.pi * slowness))

    def rate(self, t):
        """Return phase' = sqrt(p) + p**(-1/4) (p**(-1/4))''/2."""
        cos, sin = mpmath.cos_sin(t)
        p = self.level - (self.c * cos) ** 2 + 1 / (4 * sin**2)
        slope = 2 * self.c**2 * sin * cos - cos / (2 * sin**3)
        bend = 2 * self.c**2 * (cos**2 - sin**2) + (1 + 2 * cos**2) / (2 * sin**4)
        return mpmath.sqrt(p) * (1 + 5 * slope**2 / (32 * p**3) - bend / (8 * p**2))

    def at(self, x):
        """Return psi(x) and the height of the wave there."""
        t = mpmath.acos(x)
        # The tolerance of quad is absolute.
        pieces = mpmath.linspace(t, mpmath.pi / 2, 3)
        share = mpmath.quad(lambda s: self.rate(s) / self.n, pieces, method="gauss-legendre")
        height = self.amplitude / mpmath.sqrt(mpmath.sin(t) * self.rate(t))
        return height * mpmath.cos(self.n * (mpmath.pi / 2 - share)), height


@functools.cache
def samples(c, n, points=(0.0078125, 0.3, -0.71, 0.95)):
    """Return chi, and x, psi(x) and the local height at each point."""
    with mpmath.workdps(DIGITS):
        psi = Asymptotic(c, n)
        return exact(str(psi.chi)), [(x, *(exact(str(v)) for v in psi.at(x))) for x in points]


def test_the_series_agrees_with_the_definition():
    known = case(1e6, 10**6)
    inner = known.samples[1]
    chi, [(_, value, height)] = samples(10**6, 10**6, (inner.x,))
    assert relative_error(chi, known.chi) < 1e-24
    assert absolute_error(value, inner.psi) < 3e-20 * height


@pytest.mark.parametrize(
    ("c", "n"),
    [
        (0, 10**15),
        (1000, 10**13 + 1),
        (10**9, 4 * 10**15),
        (10**13, 10**13),
        (3 * 10**14, 10**15 - 1),
        (10**15, 7 * 10**14 + 2),
    ],
)
def test_values_keep_every_digit_of_their_local_height(c, n, precision):
    chi, expected = samples(c, n)
    psi = pyprolate.pswf(c, n, precision=precision)
    assert relative_error(psi.chi, chi) <= EPSILON[precision]
    for x, value, height in expected:
        assert absolute_error(psi(x), value) < allowed(n, precision) * height


def test_a_legendre_polynomial_of_degree_1e15():
    assert (
        relative_error(pyprolate.pswf(0, 10**15, norm="dlmf")(0.3), "1.2778869426576627e-8") < 3e-16
    )


@pytest.mark.parametrize("n", [10**10, 10**12, 10**15])
def test_legendre_polynomials_next_to_the_end(n, precision):
    """Two terms of the series in Bessel functions. Quad has points far closer to 1."""
    psi = pyprolate.pswf(0, n, norm="dlmf", precision=precision)
    last = {"double": 53, "quad": 113}[precision]
    with mpmath.workdps(DIGITS):
        for gap in (k * Fraction(2) ** -bits for bits in range(last, 50, -3) for k in (1, 3)):
            angle = 2 * mpmath.asin(mpmath.sqrt(mpmath.mpf(gap.numerator) / (2 * gap.denominator)))
            phase = (n + mpmath.mpf(0.5)) * angle
            bessel = [mpmath.besselj(k, phase) for k in (0, 1)]
            second_term = (mpmath.cot(angle) - 1 / angle) * bessel[1] / (8 * n + 4)
            value = mpmath.sqrt(angle / mpmath.sin(angle)) * (bessel[0] + second_term)
            error = absolute_error(psi(1 - gap), str(value))
            assert error < allowed(n, precision) * mpmath.hypot(*bessel)


@pytest.mark.parametrize("surplus", [1, 30, 10**4, 10**9])
@pytest.mark.parametrize("c", [1e9, 1e12, 1e15])
def test_double_is_quad_rounded_next_to_the_plunge_and_the_ends(c, surplus):
    """The series holds in neither place."""
    n = int(2 * c / np.pi) + surplus
    double, quad = (pyprolate.pswf(c, n, precision=name) for name in ("double", "quad"))
    x = np.r_[np.random.default_rng(surplus).uniform(0, 1, 30), 1 - 0.5 ** np.arange(2, 54)]
    rate = np.sqrt((float(quad.chi - quad.c**2) + c * c * (1 - x) * (1 + x)) / ((1 - x) * (1 + x)))
    height = np.hypot(double(x), double.derivative(x) / rate)
    error = np.abs((double(x) - quad(x)).astype(float))
    assert np.max(error / height) < allowed(n, "double")
