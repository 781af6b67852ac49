"""Seeded families of transforms with closed forms. Run this file for a long sweep: DRAWS [SEED]."""

import sys
import warnings
from collections.abc import Callable
from typing import NamedTuple

import mpmath as mp
import numpy as np
from numpy import exp, inf, sqrt

import pyprolate

# The elements of a draw.
COUNT = 5
FAMILIES = {}


class Problem(NamedTuple):
    """`exact` takes a t in multiple precision. The kernel "step" is `cumulative`."""

    f: Callable
    a: float
    b: float
    kernel: str
    at: np.ndarray
    exact: Callable
    order: float = 0
    points: tuple | None = None


def family(function):
    FAMILIES[function.__name__] = function
    return function


def spread(rng, low, high, size=None):
    return 10 ** rng.uniform(np.log10(low), np.log10(high), size)


def frequencies(rng, low=1e-3, high=1e4, signed=True):
    t = spread(rng, low, high, COUNT) * (rng.choice([-1, 1], COUNT) if signed else 1)
    t[0] *= rng.random() < 0.8
    return t


def fourier(rng, f, a, b, at, exact, points=None):
    """Return a problem with any of the three kernels, from the transform with exp."""
    kernel, part = [("exp", mp.mpc), ("cos", mp.re), ("sin", mp.im)][rng.integers(3)]
    return Problem(f, a, b, kernel, at, lambda t: part(exact(t)), points=points)


def decay(rate, a, b):
    """Return the integral of exp(-rate x) from a to b."""
    return mp.exp(-rate * a) * -mp.expm1(-rate * (mp.mpf(b) - a)) / rate if rate else mp.mpf(b) - a


@family
def damped_wave(rng):
    rate = complex(rng.uniform(-3, 3), spread(rng, 0.1, 3000))
    a, b = rng.uniform(-2, 2, 2)
    t = frequencies(rng, high=1e14)
    t[1] = rate.imag * rng.uniform(0.99, 1.01)
    return Problem(lambda x: exp(-rate * x), a, b, "exp", t, lambda t: decay(rate - 1j * t, a, b))


@family
def weak_fast_wave(rng):
    height, w = spread(rng, 1e-14, 1e-2), spread(rng, 10, 2e4)
    t = frequencies(rng)
    t[1] = w

    def exact(t):
        return decay(1 - 1j * t, 0, 1) + height * sum(decay(-1j * (t + k), 0, 1) for k in (w, -w))

    return fourier(rng, lambda x: exp(-x) + 2 * height * np.cos(w * x), 0, 1, t, exact)


@family
def far_line(rng):
    c, height = spread(rng, 0.1, 1e5), spread(rng, 1e-10, 10)
    w = c * spread(rng, 1e-5, 1)
    t = frequencies(rng)
    t[1:3] = spread(rng, 0.01, 30, 2) / w

    def exact(t):
        return mp.pi * (mp.exp(-abs(t)) + height * mp.exp(1j * t * c - w * abs(t)))

    def f(x):
        return 1 / (1 + x * x) + height * w / ((x - c) ** 2 + w * w)

    return fourier(rng, f, -inf, inf, t, exact)


@family
def far_bump(rng):
    c, height = spread(rng, 0.1, 1e10), spread(rng, 1e-8, 10)
    w = c * spread(rng, 0.01, 0.1)
    t = frequencies(rng)
    t[1:3] = spread(rng, 0.1, 20, 2) / w

    def exact(t):
        return 1 / (1 - 1j * t) + height * mp.sqrt(mp.pi) * mp.exp(1j * t * c - (w * t) ** 2 / 4)

    return fourier(
        rng, lambda x: exp(-x) + height / w * exp(-(((x - c) / w) ** 2)), 0, inf, t, exact
    )


@family
def onset(rng):
    """A jump, a kink of any order or a singular point, far out on a slow tail."""
    c, height = spread(rng, 0.01, 1e5), spread(rng, 1e-6, 1)
    p = [0, 1, 2, 3, 5, 0.5, 1.5, -0.5, rng.uniform(-0.6, 4)][rng.integers(9)]
    t = frequencies(rng, 0.1 / c, 1e5 / c)

    def f(x):
        u = abs(x - c) / c
        return 1 / (1 + x * x) + np.where(x > c, height * u**p * exp(-u), 0)

    def exact(t):
        echo = c * mp.expj(t * c) * mp.gamma(mp.mpf(p) + 1) / (1 - 1j * t * c) ** (mp.mpf(p) + 1)
        return mp.pi * mp.exp(-abs(t)) + height * echo

    return fourier(rng, f, -inf, inf, t, exact, [c] if rng.random() < 0.2 else None)


@family
def singular_end(rng):
    p, has_log = rng.uniform(-0.97, 3), rng.random() < 0.3

    def exact(t):
        q, z = mp.mpf(p) + 1, 1 - 1j * t
        return mp.gamma(q) / z**q * (mp.digamma(q) - mp.log(z) if has_log else 1)

    def f(x):
        return x**p * exp(-x) * (np.log(x) if has_log else 1)

    return fourier(rng, f, 0, inf, frequencies(rng, high=1e12), exact)


@family
def power_with_sine(rng):
    p = rng.uniform(-1.95, -0.05)

    def exact(t):
        q = mp.mpf(p) + 1
        return t and mp.sign(t) * mp.gamma(q) * mp.sinpi(q / 2) / abs(t) ** q

    return Problem(lambda x: x**p, 0, inf, "sin", frequencies(rng, 1e-8, 1e8), exact)


@family
def singular_ends(rng):
    p = [-0.5, 0.5, rng.uniform(-0.6, 2)][rng.integers(3)]

    def exact(t):
        q = mp.mpf(p) + 1.5
        return mp.sqrt(mp.pi) * mp.gamma(q - 0.5) / mp.gamma(q) * mp.hyp0f1(q, -t * t / 4)

    return fourier(rng, lambda x: (1 - x * x) ** p, -1, 1, frequencies(rng), exact)


@family
def nearly_singular(rng):
    p, offset = rng.uniform(-0.7, 0.6), spread(rng, 1e-15, 1e-3)

    def exact(t):
        q, z = mp.mpf(p) + 1, 1 - 1j * t
        return mp.exp(1j * t + z * offset) * mp.gammainc(q, z * offset) / z**q

    return fourier(
        rng, lambda x: (x - 1 + offset) ** p * exp(1 - x), 1, inf, frequencies(rng), exact
    )


@family
def table(rng):
    knots = np.sort(rng.uniform(-1, 3, rng.integers(3, 60)))
    values = rng.normal(size=len(knots))

    def exact(t):
        x, y = ([mp.mpf(each) for each in column] for column in (knots, values))
        total = (y[-1] * mp.expj(t * x[-1]) - y[0] * mp.expj(t * x[0])) / (1j * t)
        for k in range(len(x) - 1):
            slope = (y[k + 1] - y[k]) / (x[k + 1] - x[k])
            total += slope * (mp.expj(t * x[k + 1]) - mp.expj(t * x[k])) / t**2
        return total

    t, points = spread(rng, 0.01, 1e6, COUNT), knots if rng.random() < 0.7 else None
    return fourier(rng, lambda x: np.interp(x, knots, values), *knots[[0, -1]], t, exact, points)


@family
def endless_wave(rng):
    w = spread(rng, 0.1, 10)

    def exact(t):
        return mp.pi / 4 * (mp.exp(-abs(t - w)) + mp.exp(-abs(t + w)))

    t = w * spread(rng, 0.02, 0.8, 2) ** rng.choice([-1, 1], 2)
    return Problem(lambda x: np.cos(w * x) / (1 + x * x), 0, inf, "cos", t, exact)


def any_order(rng):
    return rng.integers([5, 30, 300, 2001][rng.choice(4, p=[0.5, 0.3, 0.15, 0.05])]) / 2


@family
def hankel_of_decay(rng):
    order = any_order(rng)
    over_x = order > 0 and rng.random() < 0.5

    def exact(t):
        root = mp.sqrt(1 + t * t)
        return (t / (1 + root)) ** order / (order if over_x else root)

    t = frequencies(rng, high=1e8, signed=False)
    return Problem(lambda x: exp(-x) / x**over_x, 0, inf, "bessel", t, exact, order)


@family
def hankel_of_power(rng):
    order, is_spherical = any_order(rng), rng.random() < 0.4
    order = order // 1 if is_spherical else order
    p = rng.uniform(max(-order - 0.95, -6), 0.95 if is_spherical else 0.45)

    def exact(t):
        half = is_spherical / 2
        nu, q = order + half, mp.mpf(p) - half
        value = 2**q / t ** (q + 1) * mp.gamma((nu + q + 1) / 2) * mp.rgamma((nu - q + 1) / 2)
        return value * (mp.pi / (2 * t)) ** half

    kernel, t = "spherical" if is_spherical else "bessel", spread(rng, 1e-4, 1e4, COUNT)
    return Problem(lambda x: x**p, 0, inf, kernel, t, exact, order)


@family
def hankel_of_disk(rng):
    order, p = rng.integers(12) / 2, [0, 0, 1, 0.5, -0.5][rng.integers(5)]
    b = [1, 1.7, inf][rng.integers(3)]

    def exact(t):
        return 2**p * mp.gamma(p + 1) * mp.besselj(order + p + 1, t) / t ** (p + 1)

    def f(x):
        return np.where(x < 1, x ** (order + 1) * abs((1 - x) * (1 + x)) ** p, 0)

    return Problem(f, 0, b, "bessel", spread(rng, 1e-2, 1e4, COUNT), exact, order)


@family
def sommerfeld(rng):
    k, z = complex(1, spread(rng, 1e-8, 0.1) * (rng.random() < 0.7)), spread(rng, 0.01, 10)
    z *= rng.random() < 0.6

    def exact(t):
        return mp.expj(k * mp.hypot(t, z)) / mp.hypot(t, z)

    def f(x):
        root = sqrt((k - x) * (k + x))
        root = np.where(root.imag < 0, -root, root)
        return 1j * x / root * exp(1j * root * z)

    return Problem(f, 0, inf, "bessel", spread(rng, 1e-2, 1e4, COUNT), exact)


@family
def spherical_of_gaussian(rng):
    n = rng.integers(25)

    def exact(t):
        return mp.sqrt(mp.pi) * t**n / 2 ** (n + 2) * mp.exp(-t * t / 4)

    t = frequencies(rng, high=100, signed=False)
    return Problem(lambda x: x ** (n + 2) * exp(-x * x), 0, inf, "spherical", t, exact, n)


def poles(rng, t, places=()):
    """Put some of them on or beside the places, and perhaps off the axis."""
    for k, place in enumerate(places):
        t[k] = place + rng.choice([-1, 0, 1]) * spread(rng, 1e-13, 1e-3)
    heights = rng.choice([-1, 0, 1], COUNT) * spread(rng, 1e-14, 10, COUNT)
    return t + 1j * heights if rng.random() < 0.4 else t


@family
def hilbert_of_line(rng):
    c, w = rng.uniform(-3, 3), spread(rng, 1e-4, 10)

    def exact(t):
        side = mp.sign(t.imag)
        if not side:
            return -mp.pi * (t - c) / ((t - c) ** 2 + mp.mpf(w) ** 2)
        return -mp.pi / (t - c + 1j * side * w)

    t = poles(rng, rng.normal(size=COUNT) * spread(rng, 0.1, 1e6), [0, c])
    points = [c] if rng.random() < 0.3 else None
    return Problem(lambda x: w / ((x - c) ** 2 + w * w), -inf, inf, "cauchy", t, exact, 0, points)


@family
def hilbert_of_power(rng):
    p = rng.uniform(-0.95, -0.05)

    def exact(t):
        if t.imag or t.real < 0:
            return -mp.pi * (-t) ** p / mp.sinpi(p)
        return -mp.pi * t**p * mp.cospi(p) / mp.sinpi(p)

    t = poles(rng, frequencies(rng, 1e-8, 1e8) + 1e-9)
    return Problem(lambda x: x**p, 0, inf, "cauchy", t, exact)


@family
def hilbert_of_kink(rng):
    c = rng.uniform(-0.9, 0.9)

    def exact(t):
        logs = [mp.log(z if t.imag else abs(z)) if z else 0 for z in (-1 - t, c - t, 1 - t)]
        return -2 * mp.mpf(c) + (t - c) * (logs[0] - 2 * logs[1] + logs[2]) + logs[2] - logs[0]

    t, points = (
        poles(rng, rng.uniform(-1.5, 1.5, COUNT), [0, c]),
        [c] if rng.random() < 0.5 else None,
    )
    return Problem(lambda x: 1 + abs(x - c), -1, 1, "cauchy", t, exact, 0, points)


@family
def hilbert_of_semicircle(rng):
    p = rng.choice([-0.5, 0.5])

    def exact(t):
        if t.imag == 0 and abs(t) <= 1:
            return -mp.pi * t * (p > 0)
        root = mp.sqrt(t - 1) * mp.sqrt(t + 1)
        return mp.pi * (root - t) if p > 0 else -mp.pi / root

    t = rng.uniform(-1.5, 1.5, COUNT)
    t[1] = 1 + rng.choice([-1, 1]) * spread(rng, 1e-4, 0.1) * (p < 0 or rng.random() < 0.5)
    return Problem(lambda x: ((1 - x) * (1 + x)) ** p, -1, 1, "cauchy", poles(rng, t, [0]), exact)


@family
def hilbert_of_sinc(rng):
    t = rng.uniform(-100, 100, 2)
    return Problem(
        lambda x: np.sin(x) / x, -inf, inf, "cauchy", t, lambda t: mp.pi * (mp.cos(t) - 1) / t
    )


@family
def running_gamma(rng):
    p, a = rng.uniform(-0.95, 12), [0, inf, spread(rng, 0.01, 30)][rng.integers(3)]
    x = np.append(spread(rng, 1e-9, 300, COUNT - 1), rng.choice([0, inf, 1]))

    def exact(x):
        return mp.sign(x - a) * mp.gammainc(mp.mpf(p) + 1, min(a, x), max(a, x)) if x != a else 0

    return Problem(lambda x: x**p * exp(-x), a, a, "step", x, exact)


@family
def running_cusp(rng):
    c, a = rng.uniform(-1, 1, 2)
    p, odd = [0, 1, -0.5, rng.uniform(-0.6, 3)][rng.integers(4)], int(rng.integers(2))

    def exact(x):
        start, end = (
            mp.sign(z - c) ** (odd + 1) * abs(z - c) ** (mp.mpf(p) + 1) for z in (mp.mpf(a), x)
        )
        return (end - start) / (mp.mpf(p) + 1)

    def f(x):
        return np.sign(x - c) ** odd * abs(x - c) ** p

    return Problem(f, a, a, "step", rng.uniform(-2, 2, COUNT), exact)


@family
def running_wave(rng):
    a, x = rng.choice([0, -inf]), rng.normal(size=COUNT) * spread(rng, 0.1, 1e3)
    return Problem(lambda x: np.sin(x) / x, a, a, "step", x, lambda x: mp.si(x) - mp.si(a))


def solve(problem, unit=1.0, **options):
    """Return the result in a unit of x, which is a power of two and so changes no closed form."""
    f, a, b, kernel, at, _, order, points = problem
    options["points"] = None if points is None else np.multiply(points, unit)
    height = 1.0 if kernel == "cauchy" else 1 / unit

    def scaled(x):
        return height * f(x / unit)

    if kernel == "step":
        return pyprolate.cumulative(scaled, a * unit, at * unit, **options)
    at = at * unit if kernel == "cauchy" else at / unit
    return pyprolate.transform(scaled, a * unit, b * unit, kernel, at, order=order, **options)


def draw(name, seed, **options):
    """Return the result of one draw, in a unit from 1e-30 to 1e30, and its true errors."""
    rng = np.random.default_rng([seed, *name.encode()])
    problem = FAMILIES[name](rng)
    with warnings.catch_warnings(action="ignore"):
        result = solve(problem, 2.0 ** rng.integers(-100, 101), **options)
    with mp.workdps(40):
        pairs = zip(result.value.tolist(), problem.at.tolist(), strict=True)
        return result, np.array([float(abs(v - problem.exact(mp.mpmathify(t)))) for v, t in pairs])


def sweep(draws, first_seed=0, names=FAMILIES, **options):
    """Print, for each family, the seeds of the draws that are wrong and of those that warn."""
    for name in names:
        wrong, warned, evaluations, worst = [], [], [], 0.0
        for seed in range(first_seed, first_seed + -(-draws // len(names))):
            result, errors = draw(name, seed, **options)
            shares = errors[result.converged] / np.maximum(result.error[result.converged], 1e-320)
            worst = max(worst, shares.max(initial=0))
            wrong += [seed] * (not (shares <= 1).all())
            warned += [seed] * (not result.converged.all())
            evaluations.append(result.evaluations)
        print(
            f"{name}: {len(wrong)} wrong {wrong[:5]}, {len(warned)} warned {warned[:5]}; error at "
            f"most {worst:.2g} of the estimate; median of {np.median(evaluations):.0f} evaluations",
            flush=True,
        )


if __name__ == "__main__":
    sweep(*map(int, sys.argv[1:]))
