"""Seeded families of integrals with infinite ends, singular ends or breaks, and their closed forms.

Each has a scale, and where it can a place, from 1e-6 to 1e6.
"""

import mpmath as mp
import numpy as np
from numpy import cos, exp, inf, log, sin
from scipy import special

from integrals import Case, between, decades


def scale_of(random):
    return decades(random, -6, 6)


def sign_of(random):
    return float(random.choice([-1, 1]))


def place_for(random, scale, most=2):
    """0, or up to 10**most scales from it."""
    return float(random.choice([0, 1, 1])) * sign_of(random) * scale * decades(random, -1, most)


def stretched(random, g, a, b, exact):
    """The integral of g, for a variable of any scale, and in either direction."""
    s, height = sign_of(random) * scale_of(random), decades(random, -6, 6)
    return Case(lambda x: height * g(x / s), a * s, b * s, height * s * exact)


def decay(random):
    s = scale_of(random)
    a = place_for(random, s)
    return Case(lambda x: exp(-(x - a) / s), a, inf, mp.mpf(s))


def gamma_density(random):
    p = float(random.choice([random.uniform(-0.9, 1), random.uniform(1, 20)]))
    return stretched(random, lambda x: x**p * exp(-x), 0, inf, mp.gamma(1 + mp.mpf(p)))


def far_gaussian(random):
    s = scale_of(random)
    c = place_for(random, s, 4)
    return Case(lambda x: exp(-(((x - c) / s) ** 2)), -inf, inf, s * mp.sqrt(mp.pi))


def two_gaussians(random):
    c = decades(random, 0, 5)
    width = c * decades(random, -2.5, -0.5)
    exact = (1 + mp.mpf(width)) * mp.sqrt(mp.pi)
    return stretched(
        random, lambda x: exp(-x * x) + exp(-(((x - c) / width) ** 2)), -inf, inf, exact
    )


def damped_wave(random):
    k, shift = decades(random, -1, 4), random.uniform(0.5, 2.5)
    exact = (mp.expj(shift) / mp.mpc(1, -k)).real
    return stretched(random, lambda x: exp(-x) * cos(k * x + shift), 0, inf, exact)


def hankel(random):
    k = decades(random, -1, 4)
    return stretched(random, lambda x: exp(-x) * special.j0(k * x), 0, inf, 1 / mp.hypot(1, k))


def kinked_wave(random):
    k, c = decades(random, -1, 2), decades(random, -1, 1.5)
    exact = 2 / (1 + mp.mpf(k) ** 2)
    return stretched(random, lambda x: exp(-abs(x - c)) * cos(k * (x - c)), -inf, inf, exact)


def power_tail(random):
    p, s = 1 + decades(random, -1.5, 0.7), scale_of(random)
    return Case(lambda x: x**-p, s, inf, mp.mpf(s) ** (1 - mp.mpf(p)) / (mp.mpf(p) - 1))


def logarithmic_tail(random):
    p = 1 + decades(random, -1, 0.5)
    return stretched(random, lambda x: log(x) * x**-p, 1, inf, 1 / (mp.mpf(p) - 1) ** 2)


def beta_prime(random):
    p, q = random.uniform(0.05, 3, 2)
    return stretched(random, lambda x: x ** (p - 1) / (1 + x) ** (p + q), 0, inf, mp.beta(p, q))


def student(random):
    s, p = scale_of(random), float(random.choice([1, random.uniform(0.55, 3)]))
    c = place_for(random, s, 5)
    exact = s * mp.beta(0.5, mp.mpf(p) - 0.5)
    return Case(lambda x: (1 + ((x - c) / s) ** 2) ** -p, -inf, inf, exact)


def wave_over_power(random):
    p = random.uniform(0.1, 1.9)
    exact = mp.gamma(1 - mp.mpf(p)) * mp.cospi(p / 2)
    return stretched(random, lambda x: sin(x) * x**-p, 0, inf, exact)


def wave_from_afar(random):
    a = decades(random, -2, 4)
    return stretched(random, lambda x: exp(1j * x) / x, a, inf, mp.e1(mp.mpc(0, -a)))


def several_waves(random):
    ks = 10 ** random.uniform(0, 2, random.integers(2, 6))
    heights = random.uniform(0.1, 1, len(ks))

    def f(x):
        return sum(height * sin(k * x) for height, k in zip(heights, ks, strict=True)) / x

    return stretched(random, f, 0, inf, mp.pi / 2 * mp.fsum(heights))


def wave_on_a_bump(random):
    k, c = decades(random, -1, 0.8), decades(random, -1, 3.5)
    exact = mp.pi * mp.exp(-k)
    return stretched(random, lambda x: cos(k * (x - c)) / (1 + (x - c) ** 2), -inf, inf, exact)


def bessel_moment(random):
    order = float(random.choice([0, 1, random.uniform(0, 30)]))
    p = random.uniform(-min(order + 0.9, 3), 0.4)
    exact = 2 ** mp.mpf(p) * mp.gamma((order + mp.mpf(p) + 1) / 2)
    exact /= mp.gamma((order - mp.mpf(p) + 1) / 2)
    return stretched(random, lambda x: x**p * special.jv(order, x), 0, inf, exact)


def bessel_beat(random):
    k = 1 + decades(random, -2, 1)
    return stretched(random, lambda x: special.j0(x) * special.j1(k * x), 0, inf, 1 / mp.mpf(k))


def squared_sine(random):
    p = mp.mpf(power := random.uniform(1.1, 2.9))
    exact = -(2 ** (p - 2)) * mp.gamma(1 - p) * mp.cospi((1 - p) / 2)
    return stretched(random, lambda x: sin(x) ** 2 * x**-power, 0, inf, exact)


def squared_bessel(random):
    order, p = int(random.integers(1, 6)), mp.mpf(power := random.uniform(0.2, 2.8))
    exact = mp.gamma(p) * mp.gamma(order + (1 - p) / 2) / 2**p
    exact /= mp.gamma((1 + p) / 2) ** 2 * mp.gamma(order + (1 + p) / 2)
    return stretched(random, lambda x: special.jv(order, x) ** 2 * x**-power, 0, inf, exact)


def wave_beside_power(random):
    k, height = decades(random, -1, 2), decades(random, -4, 1)
    exact = mp.pi / 2 * (1 + mp.mpf(height))
    return stretched(random, lambda x: 1 / (1 + x * x) + height * sin(k * x) / x, 0, inf, exact)


def slow_beat(random):
    k = 1 + decades(random, -3.5, 0)
    return stretched(random, lambda x: sin(x) * sin(k * x) / x**2, 0, inf, mp.pi / 2)


def power_chirp(random):
    p = random.uniform(1.2, 5)
    exact = mp.gamma(1 + 1 / mp.mpf(p)) * mp.sinpi(0.5 / mp.mpf(p))
    return stretched(random, lambda x: sin(x**p), 0, inf, exact)


def placed_chirp(random):
    s = scale_of(random)
    c = place_for(random, s, 2.3)
    return Case(lambda x: cos(((x - c) / s) ** 2), -inf, inf, s * mp.sqrt(mp.pi / 2))


def exponential_chirp(random):
    k = decades(random, -3, 1.5)
    return stretched(random, lambda x: sin(k * exp(x)), 0, inf, mp.pi / 2 - mp.si(k))


def slowing_chirp(random):
    q = random.uniform(0.3, 0.9)
    return stretched(random, lambda x: sin(x**q) / x, 0, inf, mp.pi / 2 / q)


def placed_interval(random):
    s = scale_of(random)
    a = place_for(random, s, 1)
    return a, a + s, mp.mpf(a + s) - a


def jacobi(random):
    (a, b, length), (p, q) = placed_interval(random), random.uniform(-0.95, 2, 2)
    exact = length ** (mp.mpf(p) + q + 1) * mp.beta(1 + mp.mpf(p), 1 + mp.mpf(q))
    return Case(lambda x: (x - a) ** p * (b - x) ** q, a, b, exact)


def power_and_logarithm(random):
    (a, b, length), p, m = placed_interval(random), random.uniform(-0.9, 1), random.integers(1, 3)
    exact = length * mp.factorial(m) / (1 + mp.mpf(p)) ** (m + 1)

    def f(x):
        t = (x - a) / (b - a)
        return t**p * (-log(t)) ** m

    return Case(f, a, b, exact)


def nearly_singular(random):
    p, gap = random.uniform(-0.95, 0.5), decades(random, -18, -2)
    exact = between(lambda x: (x + gap) ** (1 + mp.mpf(p)) / (1 + mp.mpf(p)), 0, 1)
    return stretched(random, lambda x: (x + gap) ** p, 0, 1, exact)


def singular_wave(random):
    p, k = random.uniform(-0.95, 1), decades(random, 0, 4)
    exact = mp.hyp1f1(1 + mp.mpf(p), 2 + mp.mpf(p), mp.mpc(0, k)) / (1 + mp.mpf(p))
    return stretched(random, lambda x: x**p * exp(1j * k * x), 0, 1, exact)


def edge_waves(random):
    k = decades(random, 0, 4)
    exact = mp.pi * mp.besselj(0, k)
    return Case(lambda x: cos(k * x) / np.sqrt(1 - x * x), -1, 1, exact)


def endless_waves(random):
    p, k = random.uniform(-1.5, 2), decades(random, -1, 3)
    q = float(random.choice([1, random.uniform(0.7, 2)]))
    exact = mp.expint((1 + mp.mpf(p)) / q + 1, mp.mpc(0, -k)).imag / q
    return stretched(random, lambda x: x**p * sin(k * x**-q), 0, 1, exact)


def endless_waves_elsewhere(random):
    (a, b, length), k = placed_interval(random), decades(random, -1, 1)
    exact = length * mp.expint(2, mp.mpc(0, -k)).imag
    return Case(lambda x: sin(k * (b - a) / (b - x)), a, b, exact)


def logarithmic_waves(random):
    p, k = random.uniform(-0.8, 1), decades(random, -1, 2)
    exact = (1 / mp.mpc(1 + mp.mpf(p), k)).real
    return stretched(random, lambda x: x**p * cos(k * log(x)), 0, 1, exact)


def inner_point(random):
    a, b, _ = placed_interval(random)
    c = a + (b - a) * float(random.choice([random.uniform(0, 1), 0.5, decades(random, -6, -1)]))
    return a, b, c, (c - mp.mpf(a), b - mp.mpf(c))


def corner(random):
    a, b, c, sides = inner_point(random)
    p = float(random.choice([1, 1, 3, 0.5, random.uniform(0, 3)]))
    exact = sum(side ** (1 + mp.mpf(p)) for side in sides) / (1 + mp.mpf(p))
    return Case(lambda x: abs(x - c) ** p, a, b, exact)


def step(random):
    a, b, c, sides = inner_point(random)
    height = decades(random, -8, 3)
    exact = sum(sides) * mp.expm1(1) + height * sides[1]
    return Case(lambda x: exp((x - a) / (b - a)) + height * (x > c), a, b, exact)


def staircase(random):
    b = decades(random, 0.3, 2)
    exact = mp.floor(b) * (b - (mp.floor(b) + 1) / 2)
    return stretched(random, np.floor, 0, b, exact)


def rectified_wave(random):
    b = decades(random, 0.5, 2.5)
    turns = mp.floor(b / mp.pi)
    return stretched(random, lambda x: abs(sin(x)), 0, b, 2 * turns + 1 - mp.cos(b - turns * mp.pi))


def broken_wave(random):
    k, c, height = decades(random, 0, 4), random.uniform(0, 1), decades(random, -6, 0)
    exact = (mp.expj(k) - 1 + height * (mp.expj(k) - mp.expj(mp.mpf(k) * c))) / mp.mpc(0, k)
    return stretched(random, lambda x: exp(1j * k * x) * (1 + height * (x > c)), 0, 1, exact)


def inner_pole(random):
    a, b, c, sides = inner_point(random)
    p, weights = random.uniform(-0.9, 0), (float(random.choice([0, 1, 1, 2])), 1)
    exact = mp.fdot(weights, [side ** (1 + mp.mpf(p)) for side in sides]) / (1 + mp.mpf(p))
    return Case(lambda x: np.where(x < c, *weights) * abs(x - c) ** p, a, b, exact)


def inner_logarithm(random):
    a, b, c, sides = inner_point(random)
    exact = sum(side * (mp.log(side / (b - a)) - 1) for side in sides)
    return Case(lambda x: log(abs(x - c) / (b - a)), a, b, exact)


def pole_between_numbers(random):
    """The singular point is not a double."""
    c, p = random.uniform(0.1, 3.9), random.uniform(-0.8, -0.1)
    exact = (mp.mpf(c) ** (1 + mp.mpf(p)) + (4 - mp.mpf(c)) ** (1 + mp.mpf(p))) / (
        2 + 2 * mp.mpf(p)
    )
    return Case(lambda x: x * abs(x * x - c) ** p, 0, 2, exact)


def resonance(random):
    a, b, c, sides = inner_point(random)
    width = (b - a) * decades(random, -6, -1)
    exact = sum(mp.atan(side / width) for side in sides) + sum(sides) / (b - a)
    return Case(lambda x: width / ((x - c) ** 2 + width**2) + 1 / (b - a), a, b, exact)


def narrow_peaks(random):
    centres = random.uniform(0.05, 0.95, random.integers(1, 5))
    widths = 10 ** random.uniform(-3, -2.1, len(centres))

    def f(x):
        return cos(x) + sum(
            exp(-(((x - c) / w) ** 2)) for c, w in zip(centres, widths, strict=True)
        )

    return stretched(random, f, 0, 1, mp.sin(1) + mp.sqrt(mp.pi) * mp.fsum(widths))


def long_decay(random):
    s, k = scale_of(random), float(random.choice([0, decades(random, -1, 2)]))
    exact = s / (1 + mp.mpf(k) ** 2)
    return Case(lambda x: exp(-x / s) * cos(k * x / s), 0, s * decades(random, 2, 30), exact)


def long_gaussian(random):
    s = scale_of(random)
    c, cut = place_for(random, s), s * decades(random, 3, 30)
    return Case(lambda x: exp(-(((x - c) / s) ** 2)), -cut, 2 * cut, s * mp.sqrt(mp.pi))


def long_power(random):
    p, cut = random.uniform(0.5, 4), decades(random, 3, 30)
    exact = between(lambda x: (1 + x) ** (1 - mp.mpf(p)) / (1 - mp.mpf(p)), 0, cut)
    return stretched(random, lambda x: (1 + x) ** -p, 0, cut, exact)


def cut_or_not(random):
    return float(random.choice([inf, decades(random, 0, 2.5), decades(random, 0, 2.5)]))


def debye(random):
    b = cut_or_not(random)
    exact = 4 * mp.sqrt(mp.pi) / 3 * mp.erf(b)
    if b < inf:
        t = mp.mpf(b)
        exact += (2 * (1 - mp.exp(-t * t)) / t**3 + (4 * mp.exp(-t * t) - 6) / t) / 3
    return stretched(random, lambda x: 2 * (exp(-x * x) - 1 + x * x) / x**4, 0, b, exact)


def planck(random):
    b = cut_or_not(random)
    exact = mp.pi**2 / 6
    if b < inf:
        exact += b * mp.log1p(-mp.exp(-b)) - mp.polylog(2, mp.exp(-b)).real
    return stretched(random, lambda x: x / (exp(x) - 1), 0, b, exact)


def versine(random):
    b = cut_or_not(random)
    exact = mp.si(b) - (1 - mp.cos(b)) / b if b < inf else mp.pi / 2
    return stretched(random, lambda x: (1 - cos(x)) / x**2, 0, b, exact)


def form_factor(random):
    b = cut_or_not(random)
    exact = (mp.si(b) + mp.cos(b) / b - mp.sin(b) / b / b) / 2 if b < inf else mp.pi / 4
    return stretched(random, lambda x: (sin(x) - x * cos(x)) / x**3, 0, b, exact)


def cancels_far_out(random):
    if random.random() < 0.5:
        return stretched(random, lambda x: log(1 + 1 / x**2), 0, inf, +mp.pi)
    return stretched(random, lambda x: (np.sqrt(1 + x * x) - x) ** 2, 0, inf, mp.mpf(2) / 3)


KINDS = {
    "fast decay": [
        *(decay, gamma_density, far_gaussian, two_gaussians, damped_wave, hankel, kinked_wave)
    ],
    "powers": [power_tail, logarithmic_tail, beta_prime, student],
    "waves": [
        *(wave_over_power, wave_from_afar, several_waves, wave_on_a_bump),
        *(bessel_moment, bessel_beat),
    ],
    "waves on a power": [squared_sine, squared_bessel, wave_beside_power, slow_beat],
    "chirps": [power_chirp, placed_chirp, exponential_chirp, slowing_chirp],
    "singular ends": [jacobi, power_and_logarithm, nearly_singular, singular_wave, edge_waves],
    "endless waves": [endless_waves, endless_waves_elsewhere, logarithmic_waves],
    "kinks and jumps": [corner, step, staircase, rectified_wave, broken_wave],
    "inner singularities": [inner_pole, inner_logarithm, pole_between_numbers],
    "narrow peaks": [resonance, narrow_peaks],
    "generous cuts": [long_decay, long_gaussian, long_power],
    "cancellation": [debye, planck, versine, form_factor, cancels_far_out],
}
HARD = [family for families in KINDS.values() for family in families]
