"""rule_for(..., purpose="interpolate")."""

import numpy as np
import pytest

import pyprolate
from sweeps import interpolation_error


def for_interpolation(*arguments, **options):
    return pyprolate.rule_for(*arguments, purpose="interpolate", **options)


def requests(count, seed):
    generator = np.random.default_rng(seed)
    return (10 ** generator.uniform([-3, -11], [2.7, 0], (count, 2))).tolist()


@pytest.mark.parametrize("endpoints", [False, True])
@pytest.mark.parametrize(("band", "eps"), requests(40, seed=6))
def test_it_meets_eps_and_wastes_no_node(band, eps, endpoints):
    rule = for_interpolation(band, eps=eps, endpoints=endpoints)
    assert (rule.c, rule.bandlimit) == (band, 2 * band)
    assert interpolation_error(rule) < eps
    if rule.n > 1 + endpoints and eps < 0.05:
        fewer = pyprolate.quadrature(band, n=rule.n - 1, weights=rule.weight_kind)
        assert interpolation_error(fewer) > eps / (4 if endpoints else 1.4)


@pytest.mark.parametrize("endpoints", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 7, 30])
@pytest.mark.parametrize(("band", "eps"), requests(8, seed=7))
def test_with_a_polynomial_factor(band, eps, degree, endpoints):
    rule = for_interpolation(band, eps=eps, degree=degree, endpoints=endpoints)
    assert max(interpolation_error(rule, d) for d in (0, degree - 1, degree)) < eps


@pytest.mark.parametrize("degree", [0, 1, 2, 25])
def test_a_polynomial_takes_one_node_more_than_its_degree(degree):
    assert for_interpolation(0, degree=degree).n == degree + 1
    assert for_interpolation(0, degree=degree, endpoints=True).n == max(degree + 1, 2)


@pytest.mark.parametrize("endpoints", [False, True])
@pytest.mark.parametrize("band", [0.7, 2, 20])
def test_in_quad_at_the_least_eps_that_a_rule_serves(band, endpoints):
    def make(eps):
        return for_interpolation(band, eps=eps, endpoints=endpoints, precision="quad")

    rule, eps = make(1e-28), 1e-28
    for step in 10, 2, 1.2, 1.02:
        while make(eps / step).n == rule.n:
            eps /= step
    assert eps / 2 < interpolation_error(rule) < eps


def test_the_band_is_in_the_intervals_units():
    rule = for_interpolation(40, (2, 7), eps=1e-9)
    x = np.linspace(2, 7, 1001)
    assert 1e-10 < abs(rule.interpolate(np.exp(40j * rule.nodes), x) - np.exp(40j * x)).max() < 1e-9


def test_the_rounding_that_is_warned_of_is_the_interpolants():
    pyprolate.rule_for(1e4, eps=1e-14)
    with pytest.warns(pyprolate.AccuracyWarning, match="about 4e-12, so eps=1e-14 cannot be met"):
        rule = for_interpolation(1e4, eps=1e-14)
    x = np.linspace(-1, 1, 300)
    assert (
        4e-13 < abs(rule.interpolate(np.sin(9999 * rule.nodes), x) - np.sin(9999 * x)).max() < 4e-12
    )
