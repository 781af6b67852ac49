"""Seeded families of integrals whose tails have a feature that a window alone would hide.

The feature lies from 1 to 1e5 periods out, and the unit of x is from 1e-30 to 1e30.
"""

import math

import mpmath as mp
from numpy import cos, exp, inf, pi, sin, sqrt
from scipy import special

from integrals import Case, decades


def in_any_unit(random, g, a, b, exact):
    s = float(random.choice([-1, 1])) * decades(random, -30, 30)
    return Case(lambda x: g(x / s) / s, a * s, b * s, exact)


def far_phase(random):
    return 2 * pi * decades(random, 0, 5)


def branch_point(random):
    """Sommerfeld's integral for a dipole on a half space."""
    water, r = random.uniform(1.5, 9), far_phase(random)
    r /= water

    def f(k):
        return 2j * k * special.j0(k * r) / (sqrt(1 - k * k + 0j) + sqrt(water**2 - k * k + 0j))

    def lateral(k):
        return mp.mpc(-1, k * mp.mpf(r)) * mp.expj(k * mp.mpf(r)) / mp.mpf(r) ** 3

    exact = 2 * (lateral(1) - lateral(mp.sqrt(water**2))) / (mp.mpf(water**2) - 1)
    return in_any_unit(random, f, 0, inf, exact)


def weak_mode(random):
    """Bromwich's integral."""
    t, height = far_phase(random), decades(random, -8, -1)

    def f(w):
        s = 1 / t + 1j * w
        return (exp(s * t) * (s**-0.5 + height / (s * s + 1))).real / pi

    return in_any_unit(random, f, 0, inf, 1 / mp.sqrt(mp.pi * t) + height * mp.sin(t))


def line_under_a_wave(random):
    c = random.uniform(0.5, 3)
    k = far_phase(random) / c
    width, area = random.uniform(0.1, 2) / k, decades(random, -4, 0)

    def f(x):
        return cos(k * x) * (1 / (1 + x * x) + area * width / ((x - c) ** 2 + width**2))

    exact = mp.pi * (mp.exp(-k) + area * mp.exp(-mp.mpf(k) * width) * mp.cos(mp.mpf(k) * c))
    return in_any_unit(random, f, -inf, inf, exact)


def kink_under_a_wave(random):
    k, width = far_phase(random), decades(random, -0.5, 0.5)
    exact = 2 * width * mp.cos(k) / (1 + (mp.mpf(k) * width) ** 2)
    return in_any_unit(random, lambda x: exp(-abs(x - 1) / width) * cos(k * x), -inf, inf, exact)


def echo(random):
    delay, height = far_phase(random), decades(random, -4, 0)

    def f(x):
        later = height * (x > delay) * exp(-abs(x - delay) / delay) * sin(x - delay)
        return exp(-x / delay) * sin(x) + later

    return in_any_unit(random, f, 0, inf, (1 + mp.mpf(height)) / (1 + mp.mpf(delay) ** -2))


def stationary_point(random):
    k = sqrt(2 * far_phase(random))
    exact = mp.sqrt(mp.pi) / 2 * mp.cos(mp.mpf(k) ** 2 / 4 - mp.pi / 4)
    return in_any_unit(random, lambda x: cos(x * x) * cos(k * x), 0, inf, exact)


def gaussian_beam(random):
    r = sqrt(2 * far_phase(random))
    q = complex(decades(random, -1, 0.5) / r**2, -1)
    exact = mp.exp(-(mp.mpf(r) ** 2) / 4 / q) / (2 * q)
    return in_any_unit(random, lambda x: x * special.j0(r * x) * exp(-q * x * x), 0, inf, exact)


def cut_product(random):
    """Two waves, of which a share stops."""
    k, height = random.uniform(1.1, 3), decades(random, -3, 0)
    cut = far_phase(random) / (1 + k)
    stopped = (mp.si((mp.mpf(k) + 1) * cut) + mp.si((mp.mpf(k) - 1) * cut)) / 2

    def f(x):
        return sin(k * x) * cos(x) / x * (1 + height * (x < cut))

    return in_any_unit(random, f, 0, inf, mp.pi / 2 + height * stopped)


def bump_under_a_wave(random):
    c = far_phase(random)
    width, height = c * decades(random, -2, -0.9), decades(random, -3, 1) / c

    def f(x):
        return sin(x) / x + height * exp(-(((x - c) / width) ** 2))

    return in_any_unit(random, f, 0, inf, mp.pi / 2 + mp.sqrt(mp.pi) * height * width)


def second_bump(random):
    c = random.uniform(10, 100)

    def f(x):
        return exp(-x * x) + exp(-((x - c) ** 2))

    return in_any_unit(random, f, -inf, inf, 2 * mp.sqrt(mp.pi))


def far_band(random):
    c = decades(random, 2, 11)
    width = c * decades(random, -2, -0.9)

    def f(x):
        return 1 / (1 + x * x) + exp(-(((x - c) / width) ** 2)) / c

    return in_any_unit(random, f, 0, inf, mp.pi / 2 + mp.sqrt(mp.pi) * width / c)


def far_cut(random):
    p, cut = random.uniform(1.05, 1.5), decades(random, 3, 17)
    exact = (1 - (1 + mp.mpf(cut)) ** (1 - mp.mpf(p))) / (mp.mpf(p) - 1)
    return in_any_unit(random, lambda x: (1 + x) ** -p * (x < cut), 0, inf, exact)


def fermi_edge(random):
    width = decades(random, -6, -2)
    exact = 0.5 + (mp.pi * width) ** 2 / 6
    return in_any_unit(random, lambda x: x / (exp((x - 1) / width) + 1), 0, inf, exact)


def cancels_under_a_wave(random):
    r = decades(random, -1, 1)
    exact = (1 - (1 + mp.mpf(r)) * mp.exp(-r)) / mp.mpf(r) ** 3

    def f(x):
        return x * (sqrt(x * x + 1) - x) * special.j0(r * x)

    return in_any_unit(random, f, 0, inf, exact)


def nearly_singular_end(random):
    m = 1 - decades(random, -14, -3)
    exact = mp.ellipf(mp.mpf(math.pi / 2), m)
    return Case(lambda t: 1 / sqrt(1 - m * sin(t) ** 2), 0, pi / 2, exact)


FAR = [branch_point, weak_mode, line_under_a_wave, kink_under_a_wave, echo, stationary_point]
FAR += [gaussian_beam, cut_product, bump_under_a_wave, second_bump, far_band, far_cut, fermi_edge]
FAR += [cancels_under_a_wave, nearly_singular_end]
DEAR = stationary_point, gaussian_beam, cut_product  # their waves must all be integrated
