"""Transforms and cumulative integrals against closed forms, and against `integrate`."""

import math

import mpmath as mp
import numpy as np
import pytest
from numpy import cos, exp, inf, log, pi, sin, sqrt
from scipy import special
from scipy.interpolate import CubicSpline
from transform_families import FAMILIES, draw

import pyprolate
from pyprolate import cumulative, transform
from reference import exact

T = np.array([0.01, 1, 30, 1000])
T0 = np.array([0, 0.01, 1, 30])
WAVY = "endless_wave", "hilbert_of_sinc", "running_wave"


@pytest.mark.parametrize("name", FAMILIES)
def test_families_are_right_in_any_unit(name):
    for seed in range(3 if name in WAVY else 12):
        result, errors = draw(name, seed)
        assert result.converged.all(), seed
        assert (errors <= result.error).all(), seed


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
def test_none_of_ten_thousand_draws_is_silently_wrong(name):
    for seed in range(1000, 1000 + math.ceil(10_000 / len(FAMILIES))):
        result, errors = draw(name, seed)
        assert (errors <= result.error)[result.converged].all(), seed


@pytest.mark.parametrize("seed", [60016, 71332])
def test_a_weak_kink_beside_an_edge_is_not_dropped_with_the_tail(seed):
    result, errors = draw("onset", seed)
    assert (errors <= result.error).all()


def precisely(formula):
    def at(t):
        with mp.workdps(30):
            return np.array([complex(formula(mp.mpf(each))) for each in t])

    return at


def by_quadrature(g, *breaks):
    return precisely(
        lambda t: mp.quad(lambda x: g(x) * mp.cos(t * x), breaks, method="gauss-legendre")
    )


def gaussian(t, centre=0, width=1):
    return sqrt(pi) * width * exp(1j * centre * t - (width * t) ** 2 / 4)


# f, a, b, kernel, t, the transform, and the most that the estimate of the error may be.
# fmt: off
HARD = {
    "Bose's function": (
        lambda x: 1 / (exp(x) - 1), 0, inf, "sin", T,
        precisely(lambda t: mp.pi / 2 * mp.coth(mp.pi * t) - 0.5 / t), 2e-10),
    "cancels at 0": (
        lambda x: (1 - cos(x)) / x**2, 0, 1, "cos", np.array([0, 1, 100.0]),
        by_quadrature(lambda x: mp.sinc(x / 2) ** 2 / 2, 0, 0.25, 0.5, 0.75, 1), 1e-10),
    "cancels at 0, where it is singular": (
        lambda x: (1 - exp(-x)) / x**1.5, 0, inf, "cos", T0,
        lambda t: 2 * sqrt(pi) * (sqrt(1 - 1j * t) - sqrt(-1j * t)).real, 1e-9),
    "cancels inside": (
        lambda x: (1 - cos(x - 0.4)) / (x - 0.4) ** 2, 0, 1, "cos", T0,
        by_quadrature(lambda x: mp.sinc((x - 0.4) / 2) ** 2 / 2, 0, 0.5, 1), 1e-9),
    "a small term cancels": (
        lambda x: 1 + 1e-6 * (1 - cos(x)) / x**2, 0, 1, "cos", T0,
        by_quadrature(lambda x: 1 + 1e-6 * mp.sinc(x / 2) ** 2 / 2, 0, 0.5, 1), 1e-12),
    "cancels far out": (
        lambda x: x * (sqrt(x * x + 1) - x), 0, inf, "bessel", T[1:],
        lambda t: (1 - (1 + t) * exp(-t)) / t**3, 3e-9),
    "dies into noise": (
        lambda x: 1 - np.tanh(x), 0, inf, "sin", T,
        precisely(lambda t: 1 / t - mp.pi / 2 / mp.sinh(mp.pi * t / 2)), 2e-14),
    "overflows once it has died": (
        lambda x: exp(x) / (1 + exp(x)) ** 2, -inf, inf, "cos", T,
        precisely(lambda t: mp.pi * t / mp.sinh(mp.pi * t)), 1e-14),
    "a node at a time": (
        lambda x: 1 / math.cosh(x), 0, inf, "cos", T0,
        lambda t: pi / 2 / np.cosh(pi * t / 2), 1e-14),
    "a logarithm at 0": (special.k0, 0, inf, "cos", T0, lambda t: pi / 2 / sqrt(1 + t * t), 3e-14),
    "a wave in the logarithm": (
        lambda x: cos(3 * log(x)) / sqrt(x), 0, inf, "cos", T,
        precisely(lambda t: (mp.gamma(0.5 + 3j) * mp.cospi(0.25 + 1.5j) / t ** (0.5 + 3j)).real),
        1e-11),
    "only the product is integrable": (lambda x: exp(-x) / x, 0, inf, "sin", T0, np.arctan, 5e-14),
    "only the kernel decays": (lambda x: 1 + 0 * x, 0, inf, "bessel", T, lambda t: 1 / t, 5e-12),
    "zero at every node": (
        lambda x: exp(-((x - 1e4) ** 2)), 0, inf, "exp", T0[[0, 2]],
        lambda t: gaussian(t, 1e4), 1e-10),
    "a second bump": (
        lambda x: exp(-x * x) + exp(-100 * (x - 50) ** 2), -inf, inf, "exp", T0,
        lambda t: gaussian(t) + gaussian(t, 50, 0.1), 5e-13),
    "a narrow peak": (
        lambda x: 1 + exp(-(((x - 0.417) / 1e-3) ** 2)), 0, 1, "cos", T,
        lambda t: sin(t) / t + gaussian(t, 0.417, 1e-3).real, 1e-14),
    "a band at an optical frequency": (
        lambda x: 1e-6 / (1 + (1e-6 * x) ** 2) + exp(-(((x - 3e15) / 1e14) ** 2)) / 1e16, 0, inf,
        "cos", T0[:1], lambda t: pi / 2 + sqrt(pi) / 100, 3e-14),
    "steps without end": (
        lambda x: exp(-np.floor(x)), 0, inf, "exp", T[:3],
        lambda t: np.expm1(1j * t) / (1j * t) / (1 - exp(1j * t - 1)), 5e-14),
    "waves of its own": (
        lambda x: sin(x) / x, 0, inf, "cos", np.array([0, 0.5, 1, 2]),
        lambda t: pi / 4 * (1 + np.sign(1 - t)), 5e-12),
    "Bessel's waves": (special.j1, 0, inf, "bessel", np.array([0.5, 2]), lambda t: t < 1, 5e-12),
    "endless waves at 0": (
        lambda x: sin(1 / x), 0, 1, "cos", T0[:1], lambda t: sin(1) - special.sici(1)[1], 1e-12),
    "near overflow": (
        lambda x: 1e300 * exp(-x), 0, inf, "cos", T0, lambda t: 1e300 / (1 + t * t), 1e288),
    "a principal value at a cusp": (
        lambda x: 1 + sqrt(abs(x)), -1, 4, "cauchy", T0[:1], lambda t: log(4) + 2, 3e-10),
    "a principal value at an onset": (
        lambda x: 1 + sqrt(np.maximum(x - 1, 0)), 0, 2, "cauchy", np.ones(1), lambda t: 2, 5e-10),
    "a pole at an end where f vanishes": (
        lambda x: sqrt(1 - x * x), -1, 1, "cauchy", np.array([-1, 1.0]), lambda t: -pi * t, 1e-10),
    "a pole just off the axis": (
        lambda x: exp(-x * x), -inf, inf, "cauchy", np.array([0, 0.5, 3]) + 1e-12j,
        lambda t: 1j * pi * special.wofz(t), 1e-13),
}
# fmt: on


@pytest.mark.parametrize("name", HARD)
def test_hard_transforms(name):
    f, a, b, kernel, t, formula, most = HARD[name]
    value, error = transform(f, a, b, kernel, t)
    assert (abs(value - formula(t)) <= error + 4e-16 * abs(value)).all()
    assert error.max() < most


def test_one_sampling_serves_every_distance():
    distances = np.geomspace(0.01, 100, 300)
    for options, most in ({}, 4000), ({"thorough": False, "eps": 1e-11}, 700):
        few, many = (
            transform(lambda k: k / (1 + k * k), 0, inf, "bessel", t, **options)
            for t in (distances[[0, -1]], distances)
        )
        assert few.evaluations == many.evaluations <= most
        assert abs(many.value - special.k0(distances)).max() < 3e-14


@pytest.mark.parametrize("t", [1e2, 1e12, 1e16])
def test_a_high_frequency_costs_no_digits(t):
    expected = precisely(lambda t: mp.expm1(1 + 1j * t) / (1 + 1j * t))([t])[0]
    assert abs(transform(exp, 0, 1, "exp", t).value / expected - 1) < 1e-14


def test_a_phase_beyond_twice_the_digits_is_counted_in_the_error():
    t = [1e20, 1e40, 1e280]
    value, error = transform(exp, 0, 1, "exp", t)
    with mp.workdps(320):
        expected = [complex(mp.expm1(1 + 1j * mp.mpf(k)) / (1 + 1j * k)) for k in t]
    assert (abs(value - expected) < error).all()


@pytest.mark.parametrize("order", [0, 0.5, 1, 7.5, 8.5, 40, 999.5, 1000, 10_000])
def test_every_order_keeps_its_digits(order):
    t = np.geomspace(0.3, 1e6, 12) * (1 + order)
    expected = exp(-order * np.arcsinh(1 / t)) / sqrt(1 + t * t)
    value = transform(lambda x: exp(-x), 0, inf, "bessel", t, order=order).value
    assert abs(value / expected - 1).max() < 1e-13 + 1e-15 * order


def test_f_may_overflow_on_the_way_to_0():
    value = transform(lambda x: x**-7.0, 0, inf, "bessel", T, order=8).value
    assert abs(value / (T**6 / 2**7 / math.factorial(7)) - 1).max() < 1e-14


def test_the_half_space_from_1_to_3000_wavelengths():
    air, water, r = 2 * pi, 2 * pi * sqrt(80), np.geomspace(1, 3000, 50)

    def f(k):
        return 2j * k / (sqrt(air**2 - k * k + 0j) + sqrt(water**2 - k * k + 0j))

    lateral = [(1j * k * r - 1) * exp(1j * k * r) / r**3 for k in (air, water)]
    expected = 2 * (lateral[0] - lateral[1]) / (water**2 - air**2)
    value, error = transform(f, 0, inf, "bessel", r)
    assert (abs(value - expected) < error).all()
    assert abs(value / expected - 1).max() < 1e-7


KERNELS = {
    "exp": lambda x, t: exp(1j * t * x),
    "sin": lambda x, t: sin(t * x),
    "bessel": lambda x, t: special.jv(2.5, t * x),
    "spherical": lambda x, t: special.spherical_jn(3, t * x),
    "cauchy": lambda x, t: 1 / (x - t),
}


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_spline_agrees_with_integrate(kernel):
    knots = np.sort(np.random.default_rng(1).uniform(0, 5, 60))
    spline = CubicSpline(knots, sin(3 * knots) + np.random.default_rng(2).normal(0, 0.01, 60))
    t = np.array([0.3, 4, 70, 900]) + (0.1j if kernel == "cauchy" else 0)
    order, (a, b) = {"bessel": 2.5, "spherical": 3}.get(kernel, 0), knots[[0, -1]]
    result = transform(spline, a, b, kernel, t, order=order, points=knots)
    assert result.evaluations < 20 * len(knots)
    for value, each in zip(result.value, t, strict=True):
        product = lambda x, t=each: spline(x) * KERNELS[kernel](x, t)  # noqa: E731
        assert abs(value - pyprolate.integrate(product, a, b, points=knots).value) < 1e-13


def test_poles_on_every_knot_of_a_table():
    knots = np.linspace(-1, 1, 201)
    t = knots[1:-1]
    value = transform(lambda x: np.interp(x, knots, 2 + knots), -1, 1, "cauchy", t, points=knots)
    assert abs(value.value - 2 - (2 + t) * log((1 - t) / (1 + t))).max() < 3e-14


@pytest.mark.parametrize(
    ("f", "a", "x", "formula", "tolerance"),
    [
        (lambda x: exp(-x * x / 2) / sqrt(2 * pi), -inf, [-30, -8, 0, 3, inf], special.ndtr, 1e-11),
        (lambda x: x**5, 0, [1e-30, 1e-3, 1, -2], lambda x: x**6 / 6, 1e-13),
        (sin, 0, [1e-8, 1, 100], lambda x: 2 * sin(x / 2) ** 2, 1e-12),
        (lambda x: 1 / (1 + x * x), 0, [1e-300, 1, 1e300], np.arctan, 1e-15),
        (np.ones_like, 1, [1 - 1e-16, 2], lambda x: x - 1, 1e-15),
        (exp, 0, [1e-10, 1, 100, 700], np.expm1, 1e-12),
        (lambda x: 1 / x, 1, [1e-100, 0.5, 1e100], log, 1e-15),
        (lambda x: 1 / sqrt(1 - x * x), -1, [-0.999, 0, 1], lambda x: np.arccos(-x), 2e-10),
        (
            lambda x: sin(x) / x,
            -inf,
            [-3, 0, 50, inf],
            lambda x: special.sici(x)[0] + pi / 2,
            1e-12,
        ),
    ],
)
def test_each_cumulative_integral_has_its_own_digits(f, a, x, formula, tolerance):
    assert abs(cumulative(f, a, x).value / formula(np.array(x)) - 1).max() < tolerance


def test_a_cumulative_integral_passes_over_noise_at_0():
    value, error = cumulative(lambda x: 1 + (1 - cos(x)) / x**2 / 300, -2, 2)
    assert abs(value - 4 - (special.sici(2)[0] - sin(1) ** 2) / 150) < error < 1e-11


def test_a_point_may_lie_within_rounding_of_the_start():
    value = cumulative(lambda x: abs(x - 0.3), 0.1 * 3, [0, 0.3, 1], points=[0.3]).value
    assert abs(value - [-0.045, 0, 0.245]).max() < 2e-16


def test_a_cumulative_integral_may_end_where_f_sets_in():
    value = cumulative(lambda x: np.maximum(x - 1, 0) ** 3, 0, [0.5, 1, 2]).value
    assert abs(value - [0, 0, 0.25]).max() < 2e-16


@pytest.mark.parametrize("name", ["power_with_sine", "hilbert_of_line", "sommerfeld", "table"])
def test_a_frugal_search_is_as_honest(name):
    for seed in range(20):
        result, errors = draw(name, seed, thorough=False, eps=1e-9)
        assert result.converged.all(), seed
        assert (errors <= result.error).all(), seed


def test_a_frugal_search_does_not_take_a_flank_for_divergence():
    t = np.array([0.1, 30])
    for centre in np.geomspace(3e3, 3e4, 12):
        f = lambda x, c=centre: exp(-x) + exp(-((30 * (x / c - 1)) ** 2))  # noqa: E731
        value = transform(f, 0, inf, "cos", t, thorough=False).value
        assert abs(value - 1 / (1 + t * t) - gaussian(t, centre, centre / 30).real).max() < 1e-9


def test_each_component_has_its_own_digits():
    def f(x):
        return [exp(-x), 1e-20 / (1 + x * x), exp(-x) * (sin(x) ** 2 + cos(x) ** 2 - 1)]

    result = transform(f, 0, inf, "cos", T0)
    expected = [1 / (1 + T0 * T0), 1e-20 * pi / 2 * exp(-T0), 0 * T0]
    assert (abs(result.value - expected) < result.error).all()
    assert (result.error.max(axis=1) < [1e-14, 1e-34, 1e-14]).all()
    assert result.evaluations < 20_000


# f, a, b, kernel, order, t, the transform, and the most that the estimate of the error may be.
# fmt: off
QUAD = {
    "cos": (lambda x: 1 / (1 + x * x), 0, inf, "cos", 0, T0,
             lambda t: mp.pi / 2 * mp.exp(-t), 2e-32),
    "high": (exp, 0, 1, "sin", 0, [1e15],
             lambda t: (mp.expm1(1 + 1j * t) / (1 + 1j * t)).imag, 1e-46),
    "root": (lambda x: 1 / sqrt(x), 0, inf, "sin", 0, T,
             lambda t: mp.sqrt(mp.pi / 2 / t), 1e-29),
    "J0": (lambda x: x / (1 + x * x), 0, inf, "bessel", 0, T,
           lambda t: mp.besselk(0, t), 1e-31),
    "half": (lambda x: exp(-x), 0, inf, "bessel", 0.5, T,
             lambda t: mp.exp(-mp.asinh(1 / t) / 2) / mp.hypot(1, t), 1e-32),
    "J1000": (lambda x: exp(-x), 0, inf, "bessel", 1000, [1e3, 1e6],
              lambda t: mp.exp(-1000 * mp.asinh(1 / t)) / mp.hypot(1, t), 1e-33),
    "spherical": (lambda x: x**5 * exp(-x * x), 0, inf, "spherical", 3, T,
                  lambda t: mp.sqrt(mp.pi) * t**3 / 32 * mp.exp(-t * t / 4), 1e-32),
    "cauchy": (lambda x: 1 / (1 + x * x), -inf, inf, "cauchy", 0, T0,
               lambda t: -mp.pi * t / (1 + t * t), 1e-31),
    "jump": (lambda x: 1.0 * (x > 0.3), 0, 1, "sin", 0, T,
             lambda t: (mp.cos(0.3 * t) - mp.cos(t)) / t, 1e-32),
    "cumulative": (lambda x: exp(-x) / sqrt(x), 0, 0, "", 0, T,
                   lambda t: mp.sqrt(mp.pi) * mp.erf(mp.sqrt(t)), 1e-31),
}
# fmt: on


@pytest.mark.parametrize("name", QUAD)
def test_quad_precision(name):
    f, a, b, kernel, order, t, formula, most = QUAD[name]
    if kernel:
        values, errors = transform(f, a, b, kernel, t, order=order, precision="quad")
    else:
        values, errors = cumulative(f, a, t, precision="quad")
    assert values.dtype == errors.dtype == pyprolate.quad_dtype()
    with mp.workdps(60):
        for value, error, each in zip(values, errors, t, strict=True):
            number = exact(value)
            missed = mp.mpf(number.numerator) / number.denominator - formula(mp.mpf(each))
            assert abs(missed) <= float(error) < most


def test_a_complex_result_in_quad_owns_up_to_its_rounding():
    value, error = transform(lambda x: exp(-x), 0, inf, "exp", 3, precision="quad")
    assert value == complex(0.1, 0.3)
    assert 1e-17 < error < 1e-16
