"""No tail is dropped on trust, no unit is special, and noise ends the search."""

import math
import statistics
import tracemalloc

import mpmath as mp
import numpy as np
import pytest
from numpy import cos, exp, inf, pi, sin, sqrt
from scipy import special, stats
from scipy.special import j0, j1
from test_kinds import AHEAD, KINDS

import far_integrals
from integrals import assert_right, cases, distance, run
from pyprolate import integrate

ROOT_PI = math.sqrt(pi)
SKEWED = stats.jf_skew_t(8, 4)
AIR, WATER, BEAM = 2 * pi, 2 * pi * sqrt(80), 1e-4 - 1j


def half_space(k):
    return 2j * k * j0(100 * k) / (sqrt(AIR**2 - k * k + 0j) + sqrt(WATER**2 - k * k + 0j))


def lateral_wave(k):
    return (100j * k - 1) * exp(100j * k) / 1e6


def bromwich(w):
    s = 1 / 3000 + 1j * w
    return (exp(3000 * s) * (s**-0.5 + 1e-4 / (s * s + 1))).real / pi


def stationary(k):
    return mp.sqrt(mp.pi) / 2 * mp.cos(mp.mpf(k) ** 2 / 4 - mp.pi / 4)


# Each is f, a, b, the value and a relative tolerance.
FEATURES = {
    "branch point": (
        *(half_space, 0, inf),
        *(2 * (lateral_wave(AIR) - lateral_wave(WATER)) / (WATER**2 - AIR**2), 2e-8),
    ),
    "weak mode": (bromwich, 0, inf, 1 / sqrt(3000 * pi) + 1e-4 * sin(3000), 1e-11),
    "line under a wave": (
        lambda x: cos(5e3 * x) * (1 / (1 + x * x) + 1e-4 / ((x - 1.3) ** 2 + 1e-8)),
        *(-inf, inf, pi * exp(-0.5) * cos(6500), 1e-12),
    ),
    "kink under a wave": (
        *(lambda x: exp(-abs(x - 10) / 10) * cos(1000 * x), -inf, inf),
        *(20 * cos(1e4) / (1 + 1e8), 5e-6),
    ),
    "echo": (
        lambda x: exp(-x / 1e4) * sin(x) + (x > 1e4) * exp(-abs(x - 1e4) / 1e4) * sin(x - 1e4),
        *(0, inf, 2 / (1 + 1e-8), 3e-10),
    ),
    "echo on a border": (
        *(lambda x: sin(x) / x * (1 + (x < 2**16) / 1e3), 0, inf),
        *(mp.pi / 2 + mp.si(2**16) / 1e3, 3e-13),
    ),
    "a million periods out": (
        *(lambda x: sin(x) / x * (1 + (x < 6.3e6) / 1e3), 0, inf),
        *(mp.pi / 2 + mp.si(6.3e6) / 1e3, 3e-12),
    ),
    "jump of the phase": (
        *(lambda x: sin(x + (x > 5e3) / 128) / x, 0, inf),
        mp.si(5e3) + mp.cos(1 / 128) * (mp.pi / 2 - mp.si(5e3)) - mp.sin(1 / 128) * mp.ci(5e3),
        5e-14,
    ),
    "jump on a chirp": (
        *(lambda x: sin(x * x) * (1 + (x < 70) / 1e4), 0, inf),
        *(mp.sqrt(mp.pi / 8) * (1 + mp.fresnels(70 * mp.sqrt(2 / mp.pi)) / 5e3), 2e-11),
    ),
    "faint, broad bump": (
        *(lambda x: sin(x) / x + 1e-6 / 3e5 * exp(-((x / 5e4 - 6) ** 2)), 0, inf),
        *(pi / 2 + 1e-6 * ROOT_PI / 6, 5e-14),
    ),
    "stationary point": (lambda x: cos(x * x) * cos(72 * x), 0, inf, stationary(72), 1e-11),
    "Gaussian beam": (
        *(lambda x: x * j0(100 * x) * exp(-BEAM * x * x), 0, inf),
        *(exp(-2500 / BEAM) / (2 * BEAM), 1e-11),
    ),
    "slow beat": (lambda x: j0(x) * j1(1.0001 * x), 0, inf, 1 / mp.mpf(1.0001), 1e-11),
    "second bump, a node at a time": (
        *(lambda x: math.exp(-x * x) + math.exp(-((x - 50) ** 2)), -inf, inf, 2 * ROOT_PI, 1e-14),
    ),
    "band at an optical frequency": (
        lambda w: 1e-6 / (1 + (1e-6 * w) ** 2) + exp(-(((w - 3e15) / 1e14) ** 2)) / 1e16,
        *(0, inf, pi / 2 + ROOT_PI / 100, 2e-15),
    ),
    "Fermi edge": (
        *(lambda x: x / (exp((x - 1e14) / 2e10) + 1), 0, inf, 5e27 + pi**2 * 4e20 / 6, 2e-15),
    ),
    "endless waves at 0": (lambda x: sin(1e9 / x) ** 2, 0, inf, 5e8 * mp.pi, 1e-14),
    "endless waves at both ends": (lambda x: sin(x + 1 / x) / x, 0, inf, pi * j0(2), 1e-13),
    "sinc at an optical frequency": (lambda x: sin(1e15 * x) / x, 0, inf, mp.pi / 2, 1e-14),
    "cancels under a wave": (
        *(lambda x: x * (sqrt(x * x + 1) - x) * j0(x), 0, inf, 1 - 2 / mp.e, 2e-11),
    ),
    "noise where it has died away": (
        *(lambda x: x**3 * SKEWED.pdf(x), -inf, inf),
        *(SKEWED.moment(3), 1e-14),
    ),
    "nearly singular end": (
        *(lambda t: 1 / sqrt(1 - (1 - 7e-12) * sin(t) ** 2), 0, pi / 2),
        *(special.ellipk(1 - 7e-12), 3e-9),
    ),
}


@pytest.mark.parametrize("name", FEATURES)
def test_right_with_no_hint(name):
    assert_right(*FEATURES[name])


@pytest.mark.parametrize("family", far_integrals.FAR, ids=lambda family: family.__name__)
def test_far_features_in_any_unit(family):
    for case in cases(family, 4 if family in far_integrals.DEAR else 20):
        found = run(case.f, case.a, case.b)
        assert distance(found.value, case.exact) <= found.error
        if family is not far_integrals.nearly_singular_end:
            assert not found.warning
            # The worst is a wave of height 1 whose phase rounds, over 1e5 periods.
            assert distance(found.value, case.exact) < 1e-6 * max(1, abs(case.exact))


@pytest.mark.parametrize("unit", [1e-30, 0.37, 1e30])
def test_no_unit_is_special(unit):
    # These overflow or round differently in another unit, or take long in any.
    left_out = "longest decay", "300 decades", "faint jumps", "long chirp that stops"
    for name, (f, a, b, exact, tolerance) in (KINDS | AHEAD).items():
        if name not in (*left_out, "peak at a million"):
            found = run(lambda x, f=f: f(x / unit) / unit, a * unit, b * unit)
            assert not found.warning, name
            # The division by the unit rounds x once more.
            allowed = min(found.error, max(30 * tolerance, 1e-12) * abs(exact))
            assert distance(found.value, exact) <= allowed, name


def test_what_is_seen_does_not_depend_on_arrays():
    def f(x):
        return 1 / (1 + x * x) + 1 / (1 + (x - 1e5) ** 2) / 1e3

    by_node, by_array = (integrate(f, 0, inf, vectorized=each) for each in (False, True))
    assert (by_node.value, by_node.error) == (by_array.value, by_array.error)


def test_a_kink_is_seen_wherever_the_integrated_panels_end():
    for k in np.geomspace(2000, 4000, 60):
        for c in 0.93, 0.97:
            exact = 2 * mp.cos(mp.mpf(k) * c) / (1 + mp.mpf(k) ** 2)
            found = run(lambda x, k=k, c=c: exp(-abs(x - c)) * cos(k * x), -inf, inf)
            assert distance(found.value, exact) <= found.error < 1e-10


def test_a_power_goes_on_beyond_a_bump_in_the_last_panels():
    for c in np.geomspace(1e11, 2e13, 200):

        def f(x, c=c):
            return 1 / (1 + x * x) + exp(-((100 * (x / c - 1)) ** 2)) / c

        found = run(lambda x, f=f: f(x * 1e20) * 1e20, 0, inf)
        if c < 1e12 or found.value > pi / 2 + 0.017:  # further out it need not be seen
            assert abs(found.value - pi / 2 - ROOT_PI / 100) <= found.error < 1e-13


def test_a_feature_out_of_reach_is_named():
    found = run(lambda x: cos(x * x) * cos(1e5 * x), 0, inf)
    assert "the waves of f change near x = " in found.warning
    assert distance(found.value, stationary(1e5)) <= found.error
    found = run(lambda x: sin(x) / x * (1 + (x < 1e6)), 0, inf, max_nodes=10**4)
    assert "change near x = 1.04858e+06" in found.warning


def test_evidence_is_cheap():
    scales = np.geomspace(1e-30, 1e30, 21)
    for f, most in (lambda x: sin(x) / x, 8_000), (lambda x: j0(x) * j1(1.37 * x), 300_000):
        costs = [run(lambda x, s=s, f=f: f(x / s), 0, inf).evaluations for s in scales]
        assert statistics.median(costs) <= most


def test_a_wave_that_is_nearly_too_fast():
    # Its differences are little above the rounding of the phase.
    found = run(lambda x: cos(2e8 * x), 0.99, 1)
    assert not found.warning
    assert distance(found.value, (mp.sin(2e8) - mp.sin(2e8 * mp.mpf(0.99))) / 2e8) <= found.error


@pytest.mark.parametrize("gap", [2e-15, 1e-14, 1e-13, 1e-12])
def test_a_singular_point_just_outside_or_off_the_interval(gap):
    beyond = mp.mpf(1 + gap)
    exact = 2 * (mp.sqrt(beyond) - mp.sqrt(beyond - 1))
    assert_right(lambda x: 1 / sqrt(1 + gap - x), 0, 1, exact, 1e-22 / gap / 100 + 1e-12)
    found = run(lambda x: gap / ((x - 0.3) ** 2 + gap**2), 0, 1)
    assert abs(found.value - pi) <= found.error < 1e-15 / gap


@pytest.mark.parametrize(
    ("f", "b"),
    [
        (lambda x: sin(x) ** 2 + cos(x) ** 2 - 1, 100),
        (lambda x: (sin(x) ** 2 + cos(x) ** 2 - 1) * exp(-x), inf),
        (lambda x: (x + 1) ** 2 - x * x - 2 * x - 1, 1),
    ],
)
def test_noise_throughout_ends_quickly(f, b):
    found = run(f, 0, b)
    assert "nois" in found.warning or "loses its digits" in found.warning
    assert found.error < 1e-12
    assert found.evaluations < (1e6 if b == inf else 1e4)


def test_a_warning_names_the_true_cause():
    assert "diverge towards the end x = inf" in run(lambda x: 1 - exp(-x * x), 0, inf).warning
    assert "max_nodes" in run(lambda x: j0(x) * j1(1.000001 * x), 0, inf, max_nodes=10**6).warning
    assert "rounding keeps" in run(lambda x: exp(-x), 0, inf, epsabs=1e-20).warning
    assert " 0 evaluations" not in run(lambda x: exp(-x), 0, inf, max_nodes=1).warning


def test_many_components_get_fewer_nodes_at_a_time():
    rates = np.linspace(1, 6000, 10_000)
    tracemalloc.start()
    try:
        found = run(lambda x: cos(np.multiply.outer(rates, x)), 0, 1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert np.abs(found.value - sin(rates) / rates).max() <= found.error < 1e-12
    assert max(found.lengths) * rates.size <= 2**23
    assert peak < 3e8


@pytest.mark.parametrize("power", range(5, 15))
def test_a_bump_in_a_tail_that_is_too_short_for_a_scan(power):
    a, c = 2.0**30, 1.4 * 2.0**-power

    def f(x):
        return (x - a) ** -0.5 + exp(-((10 * ((x - a) / c - 1)) ** 2)) / c

    found = run(f, a, a + 1, epsrel=1e-3)
    assert abs(found.value - 2 - ROOT_PI / 10) <= found.error
