"""What integrate cannot do gets a warning with the place and the cause, and an honest estimate."""

import math
import re

import numpy as np
import pytest
from numpy import cos, exp, inf, log, pi, sin, sqrt

from integrals import run
from pyprolate import AccuracyWarning, integrate

DIVERGENT = {
    "double pole": (lambda x: x**-2.0, 0, 1, "the end x = 0"),
    "simple pole": (lambda x: 1 / (1 - x), 0, 1, "the end x = 1"),
    "faint pole": (lambda x: 1 + 1e-10 / x, 0, 1, "the end x = 0"),
    "just too strong": (lambda x: x**-1.001, 0, 1, "the end x = 0"),
    "odd pole": (lambda x: 1 / x, -1, 1, "near x = 0"),
    "inner pole": (lambda x: 1 / (x - 0.3), 0, 1, "near x = 0.3"),
    "pole between numbers": (np.tan, 0, 2, "near x = 1.57079"),
    "slow power": (lambda x: (1 + x) ** -0.5, 0, inf, "the end x = inf"),
    "overflows to 0": (lambda x: x**3 / (1 + x**4), -inf, 0, "the end x = -inf"),
    "faint floor": (lambda x: exp(-x) + 1e-20, 0, inf, "the end x = inf"),
    "exponential": (exp, 0, inf, "the end x = inf"),
    "undamped wave": (sin, 0, inf, "the end x = inf"),
    "whole periods": (lambda x: sin(2 * pi * x), 0, inf, "the end x = inf"),
    "growing wave": (lambda x: x * cos(x), 0, inf, "the end x = inf"),
    "two waves": (lambda x: sin(x) + sin(1.3 * x), 0, inf, "the end x = inf"),
    "damped at first": (lambda x: sin(x) * (1 + 100 / sqrt(x)), 1, inf, "the end x = inf"),
    "faint wave": (lambda x: 1 / (1 + x * x) + 1e-9 * sin(x), 0, inf, "the end x = inf"),
    "slowing wave": (lambda x: sin(sqrt(x)) / sqrt(x), 0, inf, "the end x = inf"),
    "wave with a mean": (lambda x: sin(x) ** 2 / x, 0, inf, "the end x = inf"),
    "logarithmic wave": (lambda x: sin(log(x)) / x, 1, inf, "the end x = inf"),
    "slow logarithmic wave": (lambda x: sin(0.1 * log(x)) / x, 0, 1, "the end x = 0"),
    "another": (lambda x: cos(0.2 * log(x)) / x, 1, inf, "the end x = inf"),
    "endless wave": (lambda x: sin(1 / x) / x**2, 0, 1, "the end x = 0"),
    "one component": (lambda x: np.stack([exp(-x), 1 / (1 + x)]), 0, inf, "the end x = inf"),
}


@pytest.mark.parametrize("name", DIVERGENT)
def test_a_divergent_integral_says_so(name):
    *problem, place = DIVERGENT[name]
    for options in {}, {"epsrel": 1e-3}:
        found = run(*problem, **options)
        assert re.match(f"the integral seems to diverge .*{place}", found.warning)
        assert found.error == inf


# Each is f, a, b, the value, the most that the estimate may be, and the cause.
UNSETTLED = {
    "single precision": (
        *(lambda x: cos(x).astype(np.float32), 0, 1, math.sin(1), 2e-7, "noisy near x = 0."),
    ),
    "too fast": (lambda x: cos(1e12 * x), 0, 1, 0, 1, "too fast.*max_nodes"),
    "many jumps": (lambda x: x % 1 / x**2, 1, inf, 1 - np.euler_gamma, 1e-2, "kinks or jumps"),
    "logarithmic": (lambda x: 1 / (x * log(x) ** 2), 2, inf, 1 / log(2), 1e-4, "slowly.*x = inf"),
    "strong end": (lambda x: log(1 - x) / (1 - x) ** 0.9, 0, 1, -100, 0.03, "digits.*end x = 1"),
}


@pytest.mark.parametrize("name", UNSETTLED)
def test_the_cause_is_named(name):
    f, a, b, exact, most, cause = UNSETTLED[name]
    with pytest.warns(AccuracyWarning, match=cause):
        value, error = integrate(f, a, b, max_nodes=10**5)
    assert abs(value - exact) <= error < most


@pytest.mark.parametrize("tolerance", [{}, {"epsrel": 1e-3}, {"eps": 1e-5}], ids=str)
def test_logarithmic_tails_have_honest_estimates(tolerance):
    for p in np.linspace(1.5, 8, 14):
        found = run(lambda x, p=p: 1 / (x * log(x) ** p), 2, inf, **tolerance)
        assert abs(found.value - log(2) ** (1 - p) / (p - 1)) <= found.error
    for width in np.geomspace(0.3, 30, 14):
        found = run(lambda x, w=width: 1 / (x * (log(x) ** 2 + w * w)), 0, inf, **tolerance)
        assert abs(found.value - pi / width) <= found.error


def test_an_overflow_in_the_tail_leaves_the_best_value():
    found = run(lambda x: np.sinh(0.976 * x) / np.sinh(x), 0, inf)
    assert "not finite" in found.warning
    assert abs(found.value - pi / 2 * np.tan(0.488 * pi)) <= min(found.error, 1e-3)


def test_a_logarithmic_divergence_warns():
    assert "diverges" in run(lambda x: 1 / (x * log(x)), 2, inf).warning


def test_noise_is_left_as_it_is():
    random = np.random.default_rng(0)

    def f(x):
        return 1 + 1e-3 * random.normal(size=np.shape(x))

    found = run(f, 0, 1)
    assert "noisy" in found.warning
    assert abs(found.value - 1) <= found.error < 1e-2
    assert found.evaluations < 1e5
    assert not run(f, 0, 1, epsabs=1e-2).warning


def test_more_work_does_not_spoil_a_formula_that_cancels():
    def debye(x):
        return 2 * (exp(-x * x) - 1 + x * x) / x**4

    for epsrel in 1e-4, 1e-6, 1e-8, 1e-10, 1e-14:
        found = run(debye, 0, 10, epsrel=epsrel, max_nodes=10**8)
        assert abs(found.value - 2.16393846787402137) <= min(found.error, max(epsrel, 5e-10))
    assert "loses its digits towards the end x = 0" in found.warning


@pytest.mark.parametrize("bad", [math.nan, inf])
def test_a_stretch_with_no_value_stops_the_search(bad, precision):
    found = run(lambda x: np.where(x > 0.5, bad, 1), 0, 1, precision=precision)
    assert "not finite (NaN or infinite) at x = 0.5" in found.warning
    assert np.array_equal([float(found.value), float(found.error)], [bad, inf], equal_nan=True)
    assert found.evaluations < 700


@pytest.mark.parametrize(
    ("f", "a", "b", "place"),
    [
        (lambda x: sqrt(0.95 - x), 0, 1, "0.95"),
        (lambda x: np.where(x < 1e-3, np.nan, 1), 0, 1, "0.000"),
        (lambda x: np.where(x > 100, np.nan, x**-2), 1, inf, "10"),
        (lambda x: np.where(abs(x - 5) < 0.5, np.nan, exp(-x)), 0, inf, "4."),
        (lambda x: np.nan * x, -inf, inf, ""),
    ],
)
def test_a_stretch_with_no_value_is_not_taken_for_an_end(f, a, b, place):
    for options in {}, {"epsabs": 1}:
        assert f"not finite (NaN or infinite) at x = {place}" in run(f, a, b, **options).warning


def test_the_ends_of_the_range():
    assert "overflows" in run(lambda x: 1e300 + 0 * x, 0, 1e300).warning
    assert "overflows" in run(lambda x: 1e308 * cos(100 * x), 0, 1).warning
    for f, a, b, exact in [
        (lambda x: 1e-300 + 0 * x, -1e308, 1.5e308, 2.5e8),
        (lambda x: 1e302 * cos(100 * x), 0, 1, 1e300 * math.sin(100)),
        (lambda x: 1e300 / x / x, 1e300, inf, 1),
        (lambda x: 1e-320 * exp(x), 0, 1, 1e-320 * (math.e - 1)),
        (lambda x: 1 + 0 * x, 1, math.nextafter(1, 2), 2.0**-52),
        (lambda x: 1 + 0 * x, 0, 1e-310, 1e-310),
        (lambda x: 1 + 0 * x, 0, 5e-324, 5e-324),
    ]:
        value, error, *_ = run(f, a, b)
        assert abs(value - exact) <= error < 1e-10 * abs(exact) + 1e-317
    assert run(lambda x: 1 / x, 1.7e308, inf).error == inf


def test_rounding_above_a_tolerance_warns():
    value, error, trouble, _ = run(cos, 1.7e9, 1.7e9 + 10, eps=1e-12)
    assert "shift the variable" in trouble
    assert abs(value - math.sin(1.7e9 + 10) + math.sin(1.7e9)) <= error < 1e-4
    assert "quad" in run(cos, 0, 1, eps=1e-30).warning
    assert "above the tolerance" in run(cos, 0, pi, epsrel=1e-3).warning
    assert not run(cos, 0, pi, epsrel=1e-3, epsabs=1e-13).warning
    assert "almost no digits" in run(cos, 1e15, 1e15 + 10).warning
    assert integrate(cos, 0, 1, eps=1e-30, precision="quad").error < 1e-31


def test_doubles_in_quad_warn():
    with pytest.warns(AccuracyWarning, match="computed in double"):
        integrate(math.cos, 0, 1, precision="quad", max_nodes=3000)


@pytest.mark.parametrize("max_nodes", [1, 2, 3, 7, 30, 200, 1000, 10**4])
def test_max_nodes_bounds_the_work(max_nodes):
    for f, b, exact in [
        (lambda x: cos(1e6 * x), 1, math.sin(1e6) / 1e6),
        (lambda x: x % 1, 1000, 500),
        (lambda x: sin(x) * sin(1.0001 * x) / x**2, inf, pi / 2),
    ]:
        found = run(f, 0, b, max_nodes=max_nodes)
        assert "max_nodes" in found.warning
        assert abs(found.value - exact) <= found.error
        assert found.evaluations < 4.5 * max_nodes + 150


@pytest.mark.parametrize("bandlimit", [0, 1, 2000, 2990, 3000, 1e5, 1e13, 1e300])
def test_a_false_bandlimit_does_no_harm(bandlimit):
    value, error, trouble, _ = run(lambda x: cos(3000 * x), 0, 1, bandlimit=bandlimit)
    assert abs(value - math.sin(3000) / 3000) <= error < 1e-12
    assert ("bandlimit" in trouble) == bool(trouble) == (bandlimit > 1e5)
    found = run(lambda x: sin(x) / x, 0, inf, bandlimit=bandlimit)
    assert abs(found.value - pi / 2) <= found.error < 1e-10
