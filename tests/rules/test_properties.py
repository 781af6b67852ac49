"""What holds for every c and n, on seeded examples and across each change of method."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyprolate
from reference import relative_error

pytestmark = pytest.mark.filterwarnings("ignore:.*2c/pi:pyprolate.AccuracyWarning")


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


any_c = st.just(0.0) | powers_of_ten(-300, 0) | powers_of_ten(-1, 4) | powers_of_ten(4, 15)
modest_c = st.just(0.0) | powers_of_ten(-300, 0) | powers_of_ten(-1, 3.5)
surplus = st.integers(0, 300) | powers_of_ten(0, 15).map(int)
weight_kinds = st.sampled_from(["lagrange", "gauss"])


def least_resolved(c):
    """2c/pi is rounded here, by up to a fifth at the largest c."""
    return math.floor(2 * c / math.pi * (1 + 4e-16)) + 1


def check_shape(rule):
    x, w = rule
    assert -1 < x[0] <= x[-1] < 1
    assert np.all(x[1:] > x[:-1])
    assert np.all(x == -x[::-1])
    assert np.all(w == w[::-1])
    assert np.all(np.isfinite(w))
    if rule.error_bound < math.inf:
        assert np.all(w > 0)


@given(any_c, surplus, weight_kinds, st.floats(0, 1))
def test_double_is_quad_rounded_anywhere_in_any_rule(c, extra, weights, place):
    n = least_resolved(c) + extra
    quad = pyprolate.plan(c, n=n, weights=weights, precision="quad")
    with warnings.catch_warnings(record=True) as collisions:
        warnings.simplefilter("always")
        double = pyprolate.plan(c, n=n, weights=weights)
    assert relative_error(double.chi, quad.chi) < 2.3e-16
    if quad.abs_eigenvalue > 1e-290:
        assert relative_error(double.abs_eigenvalue, quad.abs_eigenvalue) < 4.5e-16
    for start in (0, int(n**place) - 1, int(place * (n - 1)), n // 2):
        (x, w), (true_x, true_w) = double[start : start + 150], quad[start : start + 150]
        assert true_x[0] > -1
        assert np.all(true_x[1:] > true_x[:-1])
        assert np.all(true_w > 0)
        assert np.all(np.abs(x - true_x) <= 0.55 * np.spacing(np.abs(x)))
        assert np.all(np.abs(w / true_w - 1) < 2.3e-16)
        if not collisions:
            assert x[0] > -1
            assert np.all(x[1:] > x[:-1])


@given(modest_c, st.integers(1, 3000), st.floats(0, 1))
def test_any_rule_is_well_formed_and_within_its_bound(c, n, share):
    rule = pyprolate.quadrature(c, n=n)
    check_shape(rule)
    omega = 2 * c * share
    error = rule.integrate(lambda x: np.cos(omega * x + 1)) - 2 * np.sinc(omega / np.pi) * np.cos(1)
    assert abs(error) <= rule.error_bound + 5e-16 * (2 + math.sqrt(c))


@given(modest_c, st.integers(0, 500), weight_kinds)
def test_the_march_agrees_with_the_phase_method(c, extra, weights):
    n = least_resolved(c) + extra
    march = pyprolate.quadrature(c, n=n, weights=weights, method="march")
    phase = pyprolate.quadrature(c, n=n, weights=weights, method="phase")
    check_shape(march)
    assert np.max(np.abs(march.nodes - phase.nodes)) < 1.2e-16
    assert np.max(np.abs(march.weights / phase.weights - 1)) < 4.5e-16
    assert march.error_bound == pytest.approx(phase.error_bound, rel=2e-14, abs=1e-300)


@given(any_c, powers_of_ten(-300, -0.01))
def test_min_order_is_the_least(c, eps):
    n = pyprolate.min_order(c, eps)
    assert pyprolate.abs_eigenvalue(c, n) < eps
    assert n == 0 or pyprolate.abs_eigenvalue(c, n - 1) >= eps


@pytest.mark.parametrize("c", [0, 0.7, 9, 60, 130, 400])
def test_every_n_across_2c_over_pi_and_into_the_panels(c):
    """The nodes of successive rules interlace, and chi rises, whichever method built them."""
    previous = pyprolate.quadrature(c, n=1)
    for n in range(2, least_resolved(c) + 150):
        rule = pyprolate.quadrature(c, n=n)
        assert rule.method == ("phase" if n > 2 * c / math.pi else "march")
        check_shape(rule)
        assert np.all(rule.nodes[:-1] < previous.nodes)
        assert np.all(previous.nodes < rule.nodes[1:])
        assert rule.chi > previous.chi
        assert rule.abs_eigenvalue <= previous.abs_eigenvalue * (1 + 5e-16)
        assert abs(rule.weights.sum() - 2) <= rule.error_bound + 1e-15
        previous = rule
