"""Barycentric interpolation and differentiation at a rule's nodes."""

import math

import numpy as np
import pytest

import pyprolate
from pyprolate import _native
from pyprolate._precision import precision_named
from reference import EPSILON

KINDS = ["lagrange", "gauss", "lobatto"]


def law(rule):
    return float(rule.abs_eigenvalue * (rule.chi - rule.c**2)) / 2


@pytest.mark.parametrize(("c", "n"), [(1, 7), (20, 28), (100, 86), (100, 75), (1000, 670)])
def test_the_error_law(c, n):
    rule = pyprolate.quadrature(c, n=n)
    omega = np.linspace(0, c, 9)[:, None]
    x = np.concatenate([np.cos(np.linspace(0, np.pi, 1500)), [-1, 1]])
    error = np.abs(rule.interpolate(np.exp(1j * omega * rule.nodes), x) - np.exp(1j * omega * x))
    assert 0.8 * law(rule) < error.max() < 1.2 * law(rule)


@pytest.mark.parametrize(("c", "n"), [(1, 8), (20, 29), (100, 87), (1000, 671)])
def test_a_lobatto_rule_does_much_better(c, n):
    rule = pyprolate.quadrature(c, n=n, weights="lobatto")
    x = np.cos(np.linspace(0, np.pi, 1500))
    error = np.abs(rule.interpolate(np.exp(1j * c * rule.nodes), x) - np.exp(1j * c * x))
    assert error.max() < law(rule) / n


@pytest.mark.parametrize("weights", KINDS)
def test_rounding_is_all_that_is_left_up_to_the_ends(precision, weights):
    eps = EPSILON[precision]
    n = pyprolate.min_order(200, eps * 1e-5)
    rule = pyprolate.quadrature(200, n=n, weights=weights, interval=(1, 3), precision=precision)
    near = 10.0 ** -np.arange(1, 17)
    x = np.concatenate([[1, 3], 1 + near, 3 - near, np.linspace(1, 3, 50)]).astype(rule.nodes.dtype)
    error = rule.interpolate(np.sin(200 * rule.nodes), x) - np.sin(200 * x)
    assert float(np.max(np.abs(error))) < 200 * 10 * eps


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
    assert rule.interpolate(values, x) == pytest.approx(expected, abs=8e-15)
    moved = rule.interpolate(values.transpose(0, 2, 1), x, axis=1)
    assert moved == pytest.approx(expected.transpose(0, 2, 3, 1), abs=8e-15)
    assert rule.interpolate(values.T, x, axis=-3).shape == (4, 5, 3, 2)
    assert rule.interpolate(values, []).shape == (2, 3, 0)
    assert isinstance(rule.interpolate(values[0, 1], 0), float)
    assert isinstance(rule.interpolate(1j * values[0, 1], 0), complex)


def test_nan_stays_in_its_place():
    rule = pyprolate.quadrature(5)
    result = rule.interpolate(np.cos(rule.nodes), [0, np.nan, 1])
    assert result == pytest.approx([1, np.nan, np.cos(1)], abs=1e-15, nan_ok=True)


def test_refusals():
    rule = pyprolate.quadrature(5)
    for x in (1.0001, -np.inf):
        with pytest.raises(ValueError, match="x must lie within the interval"):
            rule.interpolate(rule.nodes, [0, x])
    with pytest.raises(TypeError, match="x must be real"):
        rule.interpolate(rule.nodes, 1j)
    with pytest.raises(TypeError, match=r"values must be an array, such as f\(rule.nodes\)"):
        rule.interpolate(np.cos, 0)
    with pytest.raises(ValueError, match="values must have one value for each"):
        rule.interpolate(rule.nodes[1:], 0)
    with pytest.raises(ValueError, match=r"nodes along axis 0; got shape \(2, "):
        rule.differentiate([rule.nodes] * 2, axis=0)
    with pytest.raises(ValueError, match="x must lie within the interval"):
        rule.interpolation_matrix([0, 2])
    with pytest.raises(MemoryError, match="interpolate needs no matrix"):
        pyprolate.quadrature(2e6).interpolation_matrix(np.zeros(10**6))
    with pytest.warns(pyprolate.AccuracyWarning):
        rule = pyprolate.quadrature(100, n=10)
    for call in (
        lambda: rule.interpolate(rule.nodes, 0),
        lambda: rule.interpolation_matrix(0),
        lambda: rule.differentiate(rule.nodes),
        rule.differentiation_matrix,
    ):
        with pytest.raises(ValueError, match="2c/pi to interpolate or differentiate"):
            call()


@pytest.mark.parametrize("weights", KINDS)
@pytest.mark.parametrize("interval", [(-1, 1), (2, 2.5)])
def test_differentiation(precision, interval, weights):
    eps = EPSILON[precision]
    n = pyprolate.min_order(40, eps * 1e-4) + (weights == "lobatto")
    rule = pyprolate.quadrature(40, n=n, weights=weights, interval=interval, precision=precision)
    omega = rule.bandlimit / 2
    values = np.sin(omega * rule.nodes)
    for slopes in (rule.differentiation_matrix() * values).sum(axis=1), rule.differentiate(values):
        error = float(np.max(np.abs(slopes / omega - np.cos(omega * rule.nodes))))
        assert error < 8 * rule.n**2 * eps


def test_the_error_law_of_differentiation():
    rule = pyprolate.quadrature(100, n=86)
    error = rule.differentiation_matrix() @ np.exp(100j * rule.nodes)
    error -= 100j * np.exp(100j * rule.nodes)
    assert 0.05 < np.abs(error).max() / (law(rule) * (rule.chi - rule.c**2)) < 0.5


def test_at_c_of_zero_polynomials_are_exact():
    rule = pyprolate.quadrature(0, n=6)
    assert rule.interpolate(rule.nodes**5, 0.3) == pytest.approx(0.3**5, abs=3e-17)
    assert rule.differentiation_matrix() @ rule.nodes**5 == pytest.approx(
        5 * rule.nodes**4, abs=1e-14
    )
    assert pyprolate.quadrature(0, n=1).differentiation_matrix().tolist() == [[0]]
    assert pyprolate.quadrature(0, n=1).differentiate([3]).tolist() == [0]


def test_shapes_of_derivatives():
    rule = pyprolate.quadrature(5)
    scales = np.arange(6).reshape(2, 1, 3) * (1 + 2j)
    values, expected = (scales * f(rule.nodes)[:, None] for f in (np.sin, np.cos))
    assert rule.differentiate(values, axis=1) == pytest.approx(expected, rel=0, abs=1.5e-12)
    assert rule.differentiate(np.empty((0, rule.n))).shape == (0, rule.n)


@pytest.mark.parametrize("weights", KINDS)
def test_the_interpolation_matrix(precision, weights):
    eps = EPSILON[precision]
    n = pyprolate.min_order(30, eps * 1e-5)
    rule = pyprolate.quadrature(30, n=n, weights=weights, interval=(1, 3), precision=precision)
    x = np.linspace(1, 3, 24).reshape(2, 3, 4).astype(rule.nodes.dtype)
    matrix = rule.interpolation_matrix(x)
    assert (matrix.shape, matrix.dtype) == ((2, 3, 4, n), rule.nodes.dtype)
    error = (matrix * np.sin(30 * rule.nodes)).sum(axis=-1) - np.sin(30 * x)
    assert float(np.max(np.abs(error))) < 30 * 10 * eps
    assert np.all(rule.interpolation_matrix(rule.nodes) == np.eye(n))
    assert np.isnan(rule.interpolation_matrix(np.nan)).tolist() == [True] * n
    assert rule.interpolation_matrix([]).shape == (0, n)


def test_long_rows_of_the_matrix_sum_to_one():
    rows = pyprolate.quadrature(1e5).interpolation_matrix([-0.7, 1e-6, 0.3])
    assert max(abs(math.fsum(row) - 1) for row in rows) < 2 * EPSILON["double"]


@pytest.mark.parametrize("weights", KINDS)
def test_the_c_functions_that_are_not_told_the_weights(weights):
    native = precision_named("double").native
    rule = pyprolate.quadrature(10, n=20, weights=weights, interval=(2, 5))
    values, x, found = np.cos(rule.nodes), np.array([2.01, 3.3]), np.empty(2)
    assert native.interpolate(10, 2, 5, 20, rule.nodes, 1, values, 2, x, found) == 0
    assert found.tolist() == rule.interpolate(values, x).tolist()
    matrix = np.empty(400)
    status = native.differentiation_matrix(10, 20, rule.nodes, matrix)
    assert status == (_native.INVALID_NODES if weights == "lobatto" else 0)
    if weights != "lobatto":
        assert matrix.tolist() == rule.differentiation_matrix().ravel().tolist()


def test_a_node_rounded_to_the_end_does_not_make_a_lobatto_rule():
    with pytest.warns(pyprolate.AccuracyWarning):
        rule = pyprolate.quadrature(0, n=300, interval=(1e12, 1e12 + 3))
    assert rule.nodes[0] == 1e12 < rule.nodes[1]
    values, x, found = np.cos(np.arange(300.0)), np.array([1e12 + 0.7]), np.empty(1)
    native = precision_named("double").native
    assert native.interpolate(0, *rule.interval, 300, rule.nodes, 1, values, 1, x, found) == 0
    assert found == rule.interpolate(values, x)
