"""Rule.integrate: the shapes that it takes, and the digits of its sum."""

import math

import numpy as np
import pytest

import pyprolate
from reference import absolute_error


def test_integrate_takes_functions_and_values_of_any_shape():
    rule = pyprolate.quadrature(20, interval=(0, 2))
    omega = np.arange(1.0, 7).reshape(2, 3)
    expected = (np.exp(2j * omega) - 1) / (1j * omega)
    values = np.exp(1j * omega[..., None] * rule.nodes)
    assert rule.integrate(values) == pytest.approx(expected, abs=1e-15)
    assert rule.integrate(np.moveaxis(values, -1, 1), axis=1) == pytest.approx(expected, abs=1e-15)
    assert rule.integrate(values.real.T, axis=0) == pytest.approx(expected.real.T, abs=1e-15)
    assert rule.integrate(lambda x: np.exp(1j * x)) == pytest.approx(expected[0, 0], abs=1e-15)
    assert isinstance(rule.integrate(np.cos), float)
    for constant in (lambda x: 3, [3] * rule.n):
        assert rule.integrate(constant) == pytest.approx(6, abs=1e-15)
    assert rule.integrate(lambda x: x > -1) == pytest.approx(2, abs=1e-15)
    assert rule.integrate(np.empty((0, rule.n))).shape == (0,)


def test_integrate_keeps_quad_digits():
    rule = pyprolate.quadrature(30, precision="quad")
    two_sin_one = "1.682941969615793013305004643260597999245"
    assert absolute_error(rule.integrate(np.cos), two_sin_one) < 4e-34
    assert rule.integrate(np.full(rule.n, 1j)) == 2j


def test_integrate_loses_nothing_in_the_sum():
    x, w = rule = pyprolate.quadrature(1e5)
    values = 1e10 * x + 1
    assert rule.integrate(values) == pytest.approx(math.fsum(w * values), abs=1e-15)


def test_integrate_passes_on_nan_and_infinity():
    rule = pyprolate.quadrature(10)
    assert rule.integrate(lambda x: np.where(x > 0.5, np.inf, 1)) == np.inf
    assert np.isnan(rule.integrate(lambda x: np.where(x > 0.5, np.nan, 1)))


def test_integrate_refuses_values_that_do_not_fit():
    rule = pyprolate.quadrature(1, n=4)
    for values in (np.ones(5), np.ones((4, 3)), 1.0):
        with pytest.raises(ValueError, match="one value for each of the 4 nodes"):
            rule.integrate(values)
    with pytest.raises(ValueError, match="axis 1"):
        rule.integrate(np.ones(4), axis=1)
    with pytest.raises(TypeError, match="axis"):
        rule.integrate(np.ones(4), axis=0.5)
    with pytest.raises(TypeError, match="f must be"):
        rule.integrate(lambda x: None)
    with pytest.raises(TypeError, match="masked"):
        rule.integrate(np.ma.masked_array(np.ones(4), [0, 1, 0, 0]))
