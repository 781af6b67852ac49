"""Barycentric interpolation and differentiation at a rule's nodes."""

import numpy as np
import pytest

import pyprolate
from reference import EPSILON


def law(rule):
    return float(rule.abs_eigenvalue * (rule.chi - rule.c**2)) / 2


@pytest.mark.parametrize(("c", "n"), [(1, 7), (20, 28), (100, 86), (100, 75), (1000, 670)])
def test_the_error_law(c, n):
    rule = pyprolate.quadrature(c, n=n)
    omega = np.linspace(0, c, 9)[:, None]
    x = np.concatenate([np.cos(np.linspace(0, np.pi, 1500)), [-1, 1]])
    error = np.abs(rule.interpolate(np.exp(1j * omega * rule.nodes), x) - np.exp(1j * omega * x))
    assert 0.8 * law(rule) < error.max() < 1.2 * law(rule)


@pytest.mark.parametrize("weights", ["lagrange", "gauss"])
def test_rounding_is_all_that_is_left_up_to_the_ends(precision, weights):
    eps = EPSILON[precision]
    n = pyprolate.min_order(200, eps * 1e-5)
    rule = pyprolate.quadrature(200, n=n, weights=weights, interval=(1, 3), precision=precision)
    near = 10.0 ** -np.arange(1, 17)
    x = np.concatenate([[1, 3], 1 + near, 3 - near, np.linspace(1, 3, 50)]).astype(rule.nodes.dtype)
    error = rule.interpolate(np.sin(200 * rule.nodes), x) - np.sin(200 * x)
    assert float(np.max(np.abs(error))) < 200 * 30 * eps


def test_it_is_exact_at_and_continuous_beside_the_nodes(precision):
    rule = pyprolate.quadrature(30, n=41, precision=precision)
    values = np.random.default_rng(0).normal(size=rule.n).astype(rule.nodes.dtype)
    assert np.all(rule.interpolate(values, rule.nodes) == values)
    assert np.all(rule.interpolate(values, [1e-310, -5e-324]) == values[20])


def test_shapes():
    rule = pyprolate.quadrature(5)
    scales = np.arange(6.0).reshape(2, 3)
    values = scales[..., None] * np.cos(rule.nodes)
    x = np.linspace(-1, 1, 20).reshape(4, 5)
    expected = scales[..., None, None] * np.cos(x)
    assert rule.interpolate(values, x) == pytest.approx(expected, abs=1e-13)
    moved = rule.interpolate(values.transpose(0, 2, 1), x, axis=1)
    assert moved == pytest.approx(expected.transpose(0, 2, 3, 1), abs=1e-13)
    assert rule.interpolate(values.T, x, axis=-3).shape == (4, 5, 3, 2)
    assert rule.interpolate(values, []).shape == (2, 3, 0)
    assert isinstance(rule.interpolate(values[0, 1], 0), float)
    assert isinstance(rule.interpolate(1j * values[0, 1], 0), complex)


def test_nan_stays_in_its_place():
    rule = pyprolate.quadrature(5)
    result = rule.interpolate(np.cos(rule.nodes), [0, np.nan, 1])
    assert result == pytest.approx([1, np.nan, np.cos(1)], abs=1e-14, nan_ok=True)


def test_refusals():
    rule = pyprolate.quadrature(5)
    for x in (1.0001, -np.inf):
        with pytest.raises(ValueError, match="x must lie within the interval"):
            rule.interpolate(rule.nodes, [0, x])
    with pytest.raises(TypeError, match="x must be real"):
        rule.interpolate(rule.nodes, 1j)
    with pytest.raises(ValueError, match="values must have one value for each"):
        rule.interpolate(rule.nodes[1:], 0)
    with pytest.warns(pyprolate.AccuracyWarning):
        rule = pyprolate.quadrature(100, n=10)
    with pytest.raises(ValueError, match="2c/pi"):
        rule.differentiation_matrix()


@pytest.mark.parametrize("interval", [(-1, 1), (2, 2.5)])
def test_differentiation(precision, interval):
    eps = EPSILON[precision]
    rule = pyprolate.quadrature(40, eps=eps * 1e-4, interval=interval, precision=precision)
    omega = rule.bandlimit / 2
    slopes = (rule.differentiation_matrix() * np.sin(omega * rule.nodes)).sum(axis=1)
    error = float(np.max(np.abs(slopes / omega - np.cos(omega * rule.nodes))))
    assert error < 20 * rule.n**2 * eps


def test_the_error_law_of_differentiation():
    rule = pyprolate.quadrature(100, n=86)
    error = rule.differentiation_matrix() @ np.exp(100j * rule.nodes)
    error -= 100j * np.exp(100j * rule.nodes)
    assert 0.05 < np.abs(error).max() / (law(rule) * (rule.chi - rule.c**2)) < 0.5


def test_at_c_of_zero_polynomials_are_exact():
    rule = pyprolate.quadrature(0, n=6)
    assert rule.interpolate(rule.nodes**5, 0.3) == pytest.approx(0.3**5, abs=1e-16)
    assert rule.differentiation_matrix() @ rule.nodes**5 == pytest.approx(
        5 * rule.nodes**4, abs=2e-14
    )
    assert pyprolate.quadrature(0, n=1).differentiation_matrix().tolist() == [[0]]
