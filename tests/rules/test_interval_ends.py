"""A point that misses an end by a few roundings counts as that end, and no other does."""

import numpy as np
import pytest

import pyprolate
from pyprolate._rules.rule_error import rule_error

EPSILON = {"double": 2.0**-52, "quad": 2.0**-112}
INTERVALS = [(0, 0.3), (-1, 1), (-7e9, -7e9 + 1), (0, 1e-290), (-1.7e308, 1.7e308)]


def beyond(ends, epsilons, precision):
    """Return a point below the first of the ends and one above the second."""
    return ends + np.array([-1.0, 1.0]) * (np.abs(ends).max() * (epsilons * EPSILON[precision]))


@pytest.mark.parametrize("interval", INTERVALS, ids=str)
@pytest.mark.parametrize(("weights", "c"), [("gauss", 3), ("lobatto", 3), ("lagrange", 1000)])
def test_interpolation(interval, weights, c, precision):
    rule = pyprolate.quadrature(c, weights=weights, interval=interval, precision=precision)
    ends, values = np.array(interval).astype(rule.nodes.dtype), np.cos(np.arange(rule.n))
    near = np.tile(beyond(ends, 3, precision), 200)  # enough for the multipole method
    assert near[0] < ends[0] < ends[1] < near[1]
    assert np.all(rule.interpolate(values, near) == rule.interpolate(values, np.tile(ends, 200)))
    assert np.all(rule.interpolation_matrix(near[:2]) == rule.interpolation_matrix(ends))
    for far in beyond(ends, 6, precision):
        with pytest.raises(ValueError, match="x must lie within the interval"):
            rule.interpolate(values, far)


def test_an_end_that_was_worked_out():
    rule = pyprolate.rule_for(5, (0, 0.3), purpose="interpolate")
    assert abs(rule.interpolate(np.cos(5 * rule.nodes), 0.1 * 3) - np.cos(1.5)) < 2e-15


@pytest.mark.parametrize("n", [2, 3, 2000])
def test_the_integrals_of_psi(n, precision):
    psi = pyprolate.pswf(10, n, precision=precision)
    ends = np.array([-1.0, 1.0]).astype(psi([0]).dtype)
    for integral in psi.integral, psi.tail_integral:
        assert np.all(integral(np.tile(beyond(ends, 3, precision), 32))[:2] == integral(ends))
        for far in beyond(ends, 6, precision):
            with pytest.raises(ValueError, match="x must lie within"):
                integral(far)


def test_the_error_of_given_nodes(precision):
    rule = pyprolate.quadrature(10, weights="lobatto", precision=precision)
    x, ends = rule.nodes.copy(), rule.nodes[[0, -1]]
    x[[0, -1]] = beyond(ends, 3, precision)
    expected = rule_error(10, *rule, precision=precision)
    assert rule_error(10, x, rule.weights, precision=precision) == expected
    x[[0, -1]] = beyond(ends, 6, precision)
    with pytest.raises(ValueError, match="nodes in the interval"):
        rule_error(10, x, rule.weights, precision=precision)
