"""Interpolation and differentiation on rules so large that far nodes are summed by series."""

import warnings

import numpy as np
import pytest

import pyprolate
from reference import EPSILON, largest
from subprocesses import needs_linux, run_python

KINDS = ["lagrange", "gauss", "lobatto"]


def points_of(rule, count):
    """Return points in no order: all over, among the nodes at the ends, on nodes, and the ends."""
    lower, upper = rule.interval
    shares = np.random.default_rng(1).uniform(size=count).astype(rule.nodes.dtype)
    shares[::3] = shares[::3] ** 8
    shares[::6] = 1 - shares[::6]
    inside = np.minimum(np.maximum(lower * (1 - shares) + upper * shares, lower), upper)
    return np.concatenate([inside, rule.nodes[[0, 7, -1]], np.array([lower, upper])])


def noise(rule, *shape):
    return np.random.default_rng(2).normal(size=(*shape, rule.n)).astype(rule.nodes.dtype)


@pytest.mark.parametrize("weights", KINDS)
@pytest.mark.parametrize("interval", [(-1, 1), (-0.3, 5), (1000, 1001.7)])
@pytest.mark.parametrize("c", [0, 1000])
def test_noise_agrees_with_the_matrices(precision, weights, interval, c):
    """Noise fills every term of every series, which smooth values do not."""
    eps, n = EPSILON[precision], 701
    rule = pyprolate.quadrature(c, n=n, weights=weights, interval=interval, precision=precision)
    values, x = noise(rule), points_of(rule, 400)
    for found, matrix in [
        (rule.interpolate(values, x), rule.interpolation_matrix(x)),
        (rule.differentiate(values), rule.differentiation_matrix()),
    ]:
        error = (found - (matrix * values).sum(axis=1)) / np.abs(matrix).sum(axis=1)
        assert largest(error) < 40 * eps


@pytest.mark.parametrize("weights", KINDS)
@pytest.mark.parametrize("interval", [(-1, 1), (2, 6)])
@pytest.mark.parametrize(("precision", "c"), [("double", 1e3), ("double", 2e5), ("quad", 4e3)])
def test_against_closed_forms(precision, c, weights, interval):
    eps = EPSILON[precision]
    n = pyprolate.min_order(c, eps / c**2)
    rule = pyprolate.quadrature(c, n=n, weights=weights, interval=interval, precision=precision)
    x, reach = points_of(rule, 2000), interval[1]
    least_gap = float(rule.nodes[1] - rule.nodes[0])
    for omega in 1, rule.bandlimit / 2:
        values = np.sin(omega * rule.nodes)
        rounding = eps * float(omega) * reach  # of the nodes and of the phase
        assert largest(rule.interpolate(values, x) - np.sin(omega * x)) < 20 * rounding
        error = rule.differentiate(values) - omega * np.cos(omega * rule.nodes)
        assert largest(error) < 50 * rounding / least_gap
        assert largest(error[n // 4 : -n // 4]) < 4 * rounding * n


def test_nodes_and_constants_are_exact(precision):
    rule = pyprolate.quadrature(3000, precision=precision)
    values, constant = noise(rule), np.full(rule.n, -3.7)
    assert np.all(rule.interpolate(values, rule.nodes[::-1]) == values[::-1])
    assert np.all(rule.interpolate(constant, points_of(rule, 1000)) == -3.7)
    assert np.all(rule.differentiate(constant) == 0)


def test_series_do_not_affect_each_other():
    rule = pyprolate.quadrature(2000)
    values, x = noise(rule, 37), points_of(rule, 500)
    values[3, 5], values[20, 900] = np.nan, np.inf
    together = rule.interpolate(values, x), rule.differentiate(values)
    alone = [rule.interpolate(row, x) for row in values], list(map(rule.differentiate, values))
    for found, expected in zip(together, alone, strict=True):
        np.testing.assert_array_equal(found, expected)
        assert np.flatnonzero(~np.isfinite(found).all(axis=1)).tolist() == [3, 20]


def test_points_that_are_nan_or_all_alike():
    rule = pyprolate.quadrature(2000)
    x = np.full(1001, 0.25)
    x[::100] = np.nan
    found = rule.interpolate(np.exp(rule.nodes), x)
    assert found == pytest.approx(np.exp(x), rel=1e-15, abs=0, nan_ok=True)


@pytest.mark.parametrize("power", [-960, 1023])
def test_intervals_at_the_ends_of_the_range(power):
    unit, size = pyprolate.quadrature(1000), 2.0**power
    rule = pyprolate.quadrature(1000, interval=(-size, size))
    values, x = noise(unit), points_of(unit, 500)
    assert largest(rule.interpolate(values, size * x) - unit.interpolate(values, x)) < 1e-15
    assert largest(rule.differentiate(values) * size / unit.differentiate(values) - 1) < 2e-15


def test_nodes_that_collide_do_not_hang():
    with warnings.catch_warnings(action="ignore", category=pyprolate.AccuracyWarning):
        rule = pyprolate.quadrature(1, n=3000, interval=(1e15, 1e15 + 1))
    assert len(set(rule.nodes)) == 9
    assert np.all(rule.interpolate(rule.nodes, rule.nodes) == rule.nodes)
    assert not np.isfinite(rule.differentiate(rule.nodes)).any()


INTERRUPTED = """
import signal, time
signal.signal(signal.SIGALRM, signal.default_int_handler)
rule = pyprolate.quadrature({c}, precision="quad")
values = np.tile(rule.nodes, (100, 1))
x = np.linspace(-1, 1, {m}).astype(rule.nodes.dtype)
start = time.process_time()
signal.setitimer(signal.ITIMER_REAL, 0.3)
try:
    rule.{call}
except KeyboardInterrupt:
    print(time.process_time() - start < 5)
"""


@needs_linux
@pytest.mark.parametrize(
    ("c", "m", "call"),
    [  # Each needs half a minute or more.
        (1e5, 1, "differentiate(values)"),
        (1e3, 10**5, "interpolate(values, x)"),
    ],
)
def test_ctrl_c(c, m, call):
    assert run_python(INTERRUPTED.format(c=c, m=m, call=call)).strip() == "True"
