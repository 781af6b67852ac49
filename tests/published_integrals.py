"""The usual test integrals, with closed forms or with mpmath's quadrature between known breaks.

The batteries are named after those who published them: Kahaner; Gander and Gautschi, with the
additions that are commonly made to their set; the authors of QUADPACK; Bailey; Ooura and Mori; and
Lucas and Stone. Where a battery has families, the parameters are ours. Each integrand is written
once, for `m`, which is NumPy or mpmath.
"""

from functools import partial
from types import SimpleNamespace

import mpmath as mp
import numpy as np
from numpy import inf, pi
from scipy import special

from integrals import Case

NUMPY = SimpleNamespace(**vars(np) | {"besselj": special.jv})


def case(f, a, b, exact=None, breaks=()):
    if exact is None:
        exact = mp.quad(partial(f, mp), sorted({a, *breaks, b}))
    return Case(partial(f, NUMPY), a, b, exact)


def steps(a, b, count):
    return np.linspace(a, b, count + 1).tolist()


def kahaner():
    def trigonometric(m, x):
        waves = m.cos(x) + 3 * m.sin(x) + 2 * m.cos(2 * x) + 3 * m.sin(2 * x) + 3 * m.cos(3 * x)
        return m.cos(waves)

    def peaks(m, x):
        return sum(m.cosh(10**k * (x - 0.2 * k)) ** (-2 * k) for k in (1, 2, 3))

    yield case(lambda m, x: m.exp(x), 0, 1, mp.e - 1)
    yield case(lambda m, x: 1.0 * (x > 0.3), 0, 1, 1 - mp.mpf(0.3))
    yield case(lambda m, x: m.sqrt(x), 0, 1, mp.mpf(2) / 3)
    yield case(lambda m, x: 0.92 * m.cosh(x) - m.cos(x), -1, 1)
    yield case(lambda m, x: 1 / (x**4 + x**2 + 0.9), -1, 1)
    yield case(lambda m, x: x**1.5, 0, 1, mp.mpf(2) / 5)
    yield case(lambda m, x: 1 / m.sqrt(x), 0, 1, 2)
    yield case(lambda m, x: 1 / (1 + x**4), 0, 1)
    yield case(lambda m, x: 2 / (2 + m.sin(10 * pi * x)), 0, 1, breaks=steps(0, 1, 10))
    yield case(lambda m, x: 1 / (1 + x), 0, 1, mp.log(2))
    yield case(lambda m, x: 1 / (1 + m.exp(x)), 0, 1)
    yield case(lambda m, x: x / (m.exp(x) - 1), 0, 1, mp.quad(lambda x: x / mp.expm1(x), [0, 1]))
    yield case(lambda m, x: m.sin(100 * pi * x) / (pi * x), 0.1, 1, breaks=steps(0.1, 1, 9))
    yield case(lambda m, x: 50**0.5 * m.exp(-50 * pi * x * x), 0, 10, breaks=[0.2, 1])
    yield case(lambda m, x: 25 * m.exp(-25 * x), 0, 10, -mp.expm1(-250))
    yield case(lambda m, x: 50 / pi / (2500 * x * x + 1), 0, 10, mp.atan(500) / pi)
    yield case(
        lambda m, x: 50 * (m.sin(50 * pi * x) / (50 * pi * x)) ** 2,
        *(0.01, 1, None, steps(0.01, 1, 10)),
    )
    yield case(trigonometric, 0, pi, breaks=steps(0, pi, 8))
    yield case(lambda m, x: m.log(x), 0, 1, -1)
    yield case(lambda m, x: 1 / (x * x + 1.005), -1, 1)
    yield case(peaks, 0, 1, breaks=[0.2, 0.38, 0.4, 0.42, 0.59, 0.598, 0.6, 0.602, 0.61])


def gander_gautschi():
    def peaks(m, x):
        return sum(1 / m.cosh(20**k * (x - 0.2 * k)) for k in (1, 2, 3))

    def broken(m, x):
        return (x < 1) * (x + 1) + ((x >= 1) & (x <= 3)) * (3 - x) + 2 * (x > 3)

    exact = mp.fsum(
        2 * mp.atan(mp.tanh(20**k * side / 2)) / 20**k
        for k in (1, 2, 3)
        for side in (mp.mpf(0.2 * k), 1 - mp.mpf(0.2 * k))
    )
    yield case(peaks, 0, 1, exact)
    yield case(
        lambda m, x: 4 * pi**2 * x * m.sin(20 * pi * x) * m.cos(2 * pi * x),
        *(0, 1, None, steps(0, 1, 4)),
    )
    yield case(lambda m, x: 1 / (1 + (230 * x - 30) ** 2), 0, 1, (mp.atan(200) + mp.atan(30)) / 230)
    yield case(lambda m, x: m.floor(m.exp(x)), 0, 3, 60 - mp.log(mp.factorial(20)))
    yield case(broken, 0, 5, 7.5)


def quadpack():
    def each(f, a, b, exact, alphas):
        for alpha in alphas:
            yield case(partial(f, alpha), a, b, exact(mp.mpf(alpha)))

    def power_about(centre):
        c = mp.mpf(centre)
        return (
            *(lambda p, m, x: abs(x - centre) ** p, 0, 1),
            lambda p: (c ** (p + 1) + (1 - c) ** (p + 1)) / (p + 1),
        )

    powers = -0.9, -0.5, -0.1, 0.4, 1.3, 2.6
    yield from each(lambda p, m, x: x**p * m.log(1 / x), 0, 1, lambda p: 1 / (1 + p) ** 2, powers)
    yield from each(
        *(lambda p, m, x: 4.0**-p / ((x - pi / 4) ** 2 + 16.0**-p), 0, 1),
        lambda p: mp.atan((4 - mp.mpf(pi)) * 4 ** (p - 1)) + mp.atan(pi * 4 ** (p - 1)),
        (0, 4, 8, 12),
    )
    yield from each(
        *(lambda p, m, x: m.cos(2**p * m.sin(x)), 0, pi),
        *(lambda p: mp.pi * mp.besselj(0, 2**p) - (mp.pi - pi), (0, 3, 7, 10)),
    )
    yield from each(*power_about(1 / 3), (-0.8, -0.4, 0.3, 1.1, 2.1))
    yield from each(*power_about(pi / 4), (-0.8, -0.4, 0.3, 1.1, 2.1))
    yield from each(
        *(lambda p, m, x: 1 / m.sqrt(1 - x * x) / (x + 1 + 2.0**-p), -1, 1),
        *(lambda p: mp.pi / mp.sqrt((1 + 2**-p) ** 2 - 1), (1, 5, 10, 20)),
    )
    yield from each(
        *(lambda p, m, x: m.sin(x) ** (p - 1), 0, pi / 2),
        *(lambda p: mp.beta(p / 2, 0.5) / 2, (0.1, 0.5, 1.3, 1.9)),
    )
    yield from each(lambda p, m, x: m.log(1 / x) ** (p - 1), 0, 1, mp.gamma, (0.1, 0.5, 1.3, 1.9))
    yield from each(
        *(lambda p, m, x: m.exp(20 * (x - 1)) * m.sin(2**p * x), 0, 1),
        lambda p: ((mp.expj(2**p) - mp.exp(-20)) / mp.mpc(20, 2**p)).imag,
        (0, 3, 6, 9),
    )
    yield from each(
        *(lambda p, m, x: m.cos(2**p * x) / m.sqrt(x * (1 - x)), 0, 1),
        *(lambda p: mp.pi * mp.cos(2**p / 2) * mp.besselj(0, 2**p / 2), (0, 3, 6, 8)),
    )
    yield from each(
        *(lambda p, m, x: m.exp(-(2.0**-p) * x) * m.cos(x) / m.sqrt(x), 0, inf),
        *(lambda p: mp.sqrt(mp.pi / mp.mpc(2**-p, 1)).real, (0, 3, 6)),
    )
    yield from each(
        lambda p, m, x: x * x * m.exp(-(2.0**-p) * x), 0, inf, lambda p: 2 * 8**p, (0, 3, 5)
    )
    yield from each(
        *(lambda p, m, x: x ** (p - 1) / (1 + 10 * x) ** 2, 0, inf),
        *(lambda p: mp.beta(p, 2 - p) / 10**p, (0.1, 0.6, 1.4, 1.9)),
    )
    # A principal value, with the pole subtracted.
    for p in 0, 5, 10:
        k = 2.0**-p

        def subtracted(m, x, k=k):
            return (k / ((x - 1) ** 2 + k * k) - k / (1 + k * k)) / (x - 2)

        exact = -(
            mp.log((16 + k * k) / mp.mpf(1 + k * k)) * k / 2 + mp.atan(4 / k) + mp.atan(1 / k)
        )
        yield case(subtracted, 0, 5, exact / (1 + k * k))


def bailey():
    yield case(lambda m, x: x * m.log(1 + x), 0, 1, 0.25)
    yield case(lambda m, x: x * x * m.atan(x), 0, 1, (mp.pi - 2 + 2 * mp.log(2)) / 12)
    yield case(lambda m, x: m.exp(x) * m.cos(x), 0, pi / 2, (mp.exp(mp.pi / 2) - 1) / 2)
    yield case(
        lambda m, x: m.atan(m.sqrt(2 + x * x)) / ((1 + x * x) * m.sqrt(2 + x * x)),
        *(0, 1, 5 * mp.pi**2 / 96),
    )
    yield case(lambda m, x: m.sqrt(x) * m.log(x), 0, 1, -mp.mpf(4) / 9)
    yield case(lambda m, x: m.sqrt(1 - x * x), 0, 1, mp.pi / 4)
    yield case(lambda m, x: m.sqrt(x) / m.sqrt(1 - x * x), 0, 1, mp.beta(0.75, 0.5) / 2)
    yield case(lambda m, x: m.log(x) ** 2, 0, 1, 2)
    yield case(lambda m, x: m.log(m.cos(x)), 0, pi / 2, -mp.pi * mp.log(2) / 2)
    yield case(lambda m, x: m.sqrt(m.tan(x)), 0, pi / 2, mp.pi / mp.sqrt(2))
    yield case(lambda m, x: 1 / (1 + x * x), 0, inf, mp.pi / 2)
    yield case(lambda m, x: m.exp(-x) / m.sqrt(x), 0, inf, mp.sqrt(mp.pi))
    yield case(lambda m, x: m.exp(-x * x / 2), 0, inf, mp.sqrt(mp.pi / 2))
    yield case(lambda m, x: m.exp(-x) * m.cos(x), 0, inf, 0.5)
    yield case(lambda m, x: m.sin(x) / x, 0, inf, mp.pi / 2)


def ooura_mori():
    yield case(lambda m, x: x * m.sin(x) / (1 + x * x), 0, inf, mp.pi / 2 / mp.e)
    yield case(lambda m, x: m.cos(x) / (1 + x * x), 0, inf, mp.pi / 2 / mp.e)
    yield case(
        lambda m, x: m.log((x * x + 4) / (x * x + 1)) * m.cos(x),
        *(0, inf, mp.pi * (mp.exp(-1) - mp.exp(-2))),
    )
    yield case(lambda m, x: m.sin(x) / m.sqrt(x), 0, inf, mp.sqrt(mp.pi / 2))
    yield case(lambda m, x: m.cos(x) / m.sqrt(x), 0, inf, mp.sqrt(mp.pi / 2))
    yield case(lambda m, x: (m.cos(x) - m.cos(2 * x)) / x, 0, inf, mp.log(2))
    yield case(lambda m, x: m.cos(x) / ((x - 2) ** 2 + 1), -inf, inf, mp.pi * mp.cos(2) / mp.e)
    yield case(lambda m, x: m.sin(x) / (1 + x), 0, inf, (mp.expj(-1) * mp.e1(-1j)).imag)


def lucas_stone():
    for n in 0, 10, 100:
        yield case(lambda m, x, n=n: m.besselj(n, x), 0, inf, 1)
        exact = mp.besseli(n / 2, 0.5) * mp.besselk(n / 2, 0.5)
        yield case(lambda m, x, n=n: m.besselj(n, x) / m.sqrt(1 + x * x), 0, inf, exact)
    yield case(lambda m, x: x * m.besselj(0, x) / (1 + x * x), 0, inf, mp.besselk(0, 1))
    yield case(lambda m, x: m.log(1 + x * x) / 2 * m.besselj(1, x), 0, inf, mp.besselk(0, 1))
    yield case(lambda m, x: (1 - m.exp(-x)) / x / m.log(1 + 2**0.5) * m.besselj(0, x), 0, inf, 1)
    yield case(lambda m, x: m.besselj(0, x) * m.besselj(1, 1.5 * x), 0, inf, 1 / mp.mpf(1.5))
    yield case(lambda m, x: m.besselj(0, x) * m.besselj(5, 2 * x) / x**4, 0, inf, mp.mpf(27) / 4096)
    yield case(
        lambda m, x: x * m.besselj(0, x) * m.besselj(0, 1.1 * x) / (1 + x * x),
        *(0, inf, mp.besseli(0, 1) * mp.besselk(0, 1.1)),
    )


BATTERIES = [kahaner, gander_gautschi, quadpack, bailey, ooura_mori, lucas_stone]


def battery(source):
    with mp.workdps(25):
        return list(source())
