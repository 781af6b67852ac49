"""Seeded families of integrals with closed forms, which mpmath evaluates for the exact inputs."""

import warnings
from typing import Any, NamedTuple

import mpmath as mp
import numpy as np
from scipy import special

from pyprolate import AccuracyWarning, integrate


class Case(NamedTuple):
    f: Any
    a: float
    b: float
    exact: Any
    size: float = 0  # at least about the integral of abs(f)
    phase: float = 0  # about the largest of abs(x f'/f), by which rounding x is magnified


def decades(random, low, high):
    return float(10 ** random.uniform(low, high))


def interval(random):
    a = random.uniform(-3, 2)
    return a, a + decades(random, -0.5, 0.7)


def between(antiderivative, a, b):
    return antiderivative(mp.mpf(b)) - antiderivative(mp.mpf(a))


def tone(k, shift, a, b, scale=1.0):
    exact = scale * between(lambda x: mp.sin(k * x + shift) / k, a, b)
    phase = k * max(abs(a), abs(b))
    return Case(lambda x: scale * np.cos(k * x + shift), a, b, exact, scale * (b - a), phase)


def sinusoid(random, top):
    return tone(decades(random, -1, top), random.uniform(0, 6), *interval(random))


def scaled(random, top):
    length, (a, b) = decades(random, -100, 100), interval(random)
    k = decades(random, -1, top) / length
    return tone(k, 1.0, a * length, b * length, decades(random, -180, 180))


def far(random, top):
    a = float(random.choice([-1, 1])) * decades(random, 2, 9)
    return tone(decades(random, -1, min(top, 2)), 0.0, a, a + decades(random, 0, 1))


def two_tones(random, top):
    a, b = interval(random)
    scales = 1.0, decades(random, -14, 0)
    one, two = (tone(decades(random, 0, top), 2.0, a, b, scale) for scale in scales)
    phase = max(one.phase, two.phase)
    return Case(lambda x: one.f(x) + two.f(x), a, b, one.exact + two.exact, 2 * one.size, phase)


def chirp(random, top):
    k, (a, b) = decades(random, 0, top - 1), interval(random)
    unit = mp.sqrt(2 * mp.mpf(k) / mp.pi)
    exact = between(lambda x: mp.fresnelc(unit * x) / unit, a, b)
    return Case(lambda x: np.cos(k * x * x), a, b, exact, b - a, 2 * k * max(a * a, b * b))


def damped(random, top):
    k, rate, b = decades(random, 0, top), decades(random, -1, 2), decades(random, -0.5, 1)
    z = mp.mpc(-rate, k)
    exact = between(lambda x: mp.exp(z * x) / z, 0, b).imag
    size = min(b, 1 / rate)
    return Case(lambda x: np.exp(-rate * x) * np.sin(k * x), 0, b, exact, size, (k + rate) * b)


def polynomial(random, top):
    degree, (a, b) = int(random.integers(0, 200)), interval(random)
    exact = between(lambda x: x ** (degree + 1) / (degree + 1), a, b)
    size = float(sum(abs(mp.mpf(x)) ** (degree + 1) for x in (a, b)) / (degree + 1))
    return Case(lambda x: x**degree, a, b, exact, size, degree**2)


def gaussian(random, top):
    centre, width = random.uniform(0, 1), decades(random, -3, 0.5)
    floor = float(random.choice([0, 1]))
    exact = (
        floor + between(lambda x: mp.erf((x - centre) / width), 0, 1) * width * mp.sqrt(mp.pi) / 2
    )
    return Case(
        lambda x: floor + np.exp(-(((x - centre) / width) ** 2)), 0, 1, exact, exact, 1 / width
    )


def pole_beside(random, top):
    centre, distance = random.uniform(-1.1, 1.1), decades(random, 1 - top, 0)
    exact = between(lambda x: mp.atan((x - centre) / distance), -1, 1)

    def f(x):
        return 1 / (1 + ((x - centre) / distance) ** 2) / distance

    return Case(f, -1, 1, exact, exact, 1 / distance)


def pole_beyond(random, top):
    distance = decades(random, -top - 2, 0)
    exact = between(lambda x: mp.log(x + distance), 0, 1)
    return Case(lambda x: 1 / (x + distance), 0, 1, exact, exact, 1 / distance)


def exponential(random, top):
    rate, (a, b) = float(random.choice([-1, 1])) * decades(random, -1, 1.9), interval(random)
    exact = between(lambda x: mp.exp(rate * x) / rate, a, b)
    return Case(lambda x: np.exp(rate * x), a, b, exact, exact, (7 * rate) ** 2)


def chebyshev(random, top):
    degree = 2 * int(decades(random, 0, top - 1))
    exact = mp.mpf(2) / (1 - degree**2)
    return Case(lambda x: np.cos(degree * np.arccos(x)), -1, 1, exact, 2, degree**2)


def plane_wave(random, top):
    k, (a, b) = decades(random, -1, top), interval(random)
    exact = between(lambda x: mp.expj(k * x) / mp.mpc(0, k), a, b)
    return Case(lambda x: np.exp(1j * k * x), a, b, exact, b - a, 7 * k)


def bessel(random, top):
    k, b = decades(random, 0, top), decades(random, -0.5, 0.5)
    exact = (1 - mp.besselj(0, mp.mpf(k) * b)) / k
    return Case(lambda x: special.j1(k * x), 0, b, exact, b, k * b)


def growing(random, top):
    """Sonine's integral, whose integrand grows exponentially outside the interval."""
    p, q = decades(random, 0, top - 1), decades(random, 0, top - 1)
    exact = 2 * mp.sinc(mp.hypot(p, q))
    return Case(
        lambda x: special.j0(p * np.sqrt(1 - x * x)) * np.cos(q * x), -1, 1, exact, 2, p * p + q
    )


# Those that NumPy can compute in quad, and the rest.
REAL = [sinusoid, scaled, far, two_tones, chirp, damped, polynomial, gaussian]
REAL += [pole_beside, pole_beyond, exponential, chebyshev]
SMOOTH = [*REAL, plane_wave, bessel, growing]


def kink(random):
    at, power = random.uniform(0, 1), int(random.choice([1, 1, 3, 5]))
    exact = (mp.mpf(at) ** (power + 1) + (1 - mp.mpf(at)) ** (power + 1)) / (power + 1)
    return Case(lambda x: abs(x - at) ** power, 0, 1, exact, exact, 1)


def jump(random):
    """Anywhere, beside the middle, or beside an end."""
    offset = decades(random, -9, -2)
    at = float(random.choice([random.uniform(0, 1), 0.5 + offset, offset, 1 - offset]))
    return Case(lambda x: 1.0 + (x > at), 0, 1, 2 - mp.mpf(at), 2, 1)


def faint_kink(random):
    wave, corner, scale = (
        tone(decades(random, 0, 3), 1.0, 0, 1),
        kink(random),
        decades(random, -12, 0),
    )
    return wave._replace(
        f=lambda x: wave.f(x) + scale * corner.f(x), exact=wave.exact + scale * corner.exact
    )


def singular_end(random):
    power, scale = random.uniform(-0.99, 2), decades(random, -8, 0)
    return Case(lambda x: 1 + scale * x**power, 0, 1, 1 + scale / (1 + mp.mpf(power)), 1, 1)


def boundary_layer(random):
    rate = decades(random, 2, 11)
    exact = 1 - mp.expm1(-rate) / rate
    return Case(lambda x: 1 + np.exp(-rate * (1 - x)), 0, 1, exact, 1, 1)


ROUGH = [kink, jump, faint_kink, singular_end, boundary_layer]


def cases(family, count, *arguments, seed=0):
    random = np.random.default_rng([seed, *family.__name__.encode()])
    with mp.workdps(60):
        return [family(random, *arguments) for _ in range(count)]


def distance(value, exact):
    """Return the absolute error of a double, a complex or a quad."""
    with mp.workdps(60):
        return float(
            abs(mp.mpmathify(value if isinstance(value, float | complex) else str(value)) - exact)
        )


class Run(NamedTuple):
    value: Any
    error: Any
    warning: str
    lengths: list[int]  # of each call of f

    @property
    def evaluations(self):
        return sum(self.lengths)


def run(f, a, b, **options):
    """Integrate, noting the calls of f and the one warning that there may be."""
    lengths = []

    def counted(x):
        lengths.append(np.size(x))
        return f(x)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        value, error = integrate(counted, a, b, **options)
    assert len(caught) <= 1
    assert all(warning.filename == __file__ for warning in caught)
    return Run(value, error, str(caught[0].message) if caught else "", lengths)


def assert_right(f, a, b, exact, tolerance, **options):
    """There is no warning, the estimate is honest, and the relative error is within tolerance."""
    found = run(f, a, b, **options)
    assert not found.warning
    assert distance(found.value, exact) <= min(float(found.error), tolerance * abs(exact))
    return found
