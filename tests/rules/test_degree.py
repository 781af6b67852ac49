"""rule_for with a polynomial factor."""

import math
import pickle

import numpy as np
import pytest

import pyprolate
from sweeps import integration_error


def requests(count, seed):
    generator = np.random.default_rng(seed)
    for _ in range(count):
        band, degree, eps = 10 ** generator.uniform([-4, 0, -12], [3, 2.3, -0.1])
        yield float(band), int(degree), float(eps)


@pytest.mark.parametrize("endpoints", [False, True])
@pytest.mark.parametrize("tight", [False, True])
@pytest.mark.parametrize(("band", "degree", "eps"), list(requests(40, seed=2)))
def test_the_bound_is_true_for_every_degree(band, degree, eps, tight, endpoints):
    rule = pyprolate.rule_for(band, eps=eps, degree=degree, tight=tight, endpoints=endpoints)
    error = max(integration_error(rule, d) for d in {0, 1, degree // 2, degree - 1, degree})
    assert (rule.bandlimit, rule.degree) == (band, degree)
    assert rule.error_bound < eps
    assert error <= rule.error_bound + rule.rounding_error


@pytest.mark.parametrize(("band", "degree", "eps"), list(requests(40, seed=3)))
def test_no_node_is_wasted(band, degree, eps):
    eps = min(eps, 1e-2)
    rule = pyprolate.rule_for(band, eps=eps, degree=degree)
    assert rule.n >= pyprolate.rule_for(band, eps=eps, degree=degree, tight=True).n
    if rule.n > 1:
        fewer = pyprolate.quadrature(rule.c, n=rule.n - 1, weights="gauss")
        assert max(integration_error(fewer, d) for d in (degree - 1, degree)) > eps / 1.4


@pytest.mark.parametrize("band", ["1e-6", 3, 150])
def test_the_bound_is_true_and_close_in_quad(band):
    rule = pyprolate.rule_for(band, eps=1e-20, degree=9, precision="quad")
    assert rule.error_bound / 1.3 < integration_error(rule, 9, count=8) < rule.error_bound


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 20, 21, 1001])
def test_without_a_band_it_is_legendre(degree, precision):
    for band in 0, "1e-300":
        for tight in False, True:
            options = {"degree": degree, "tight": tight, "precision": precision}
            rule = pyprolate.rule_for(band, **options)
            assert rule.n == degree // 2 + 1
            assert rule.error_bound < 1e-280
            assert pyprolate.rule_for(band, endpoints=True, **options).n == degree // 2 + 2
    legendre = pyprolate.quadrature(0, n=rule.n, precision=precision)
    assert np.array_equal(pyprolate.rule_for(0, **options).nodes, legendre.nodes)


def test_the_polynomials_are_those_of_the_interval():
    rule = pyprolate.rule_for(1, (2, 6), degree=20)
    assert abs(rule.integrate(np.polynomial.Chebyshev.basis(20, (2, 6))) + 4 / 399) < 1e-14


def test_a_high_degree():
    band, degree = 1e5, 10**6
    rule = pyprolate.rule_for(band, eps=1e-7, degree=degree)
    ample = pyprolate.quadrature(0, n=600_000)
    found, expected = (
        each.integrate(lambda x: np.cos(degree * np.arccos(x)) * np.cos(band * x))
        for each in (rule, ample)
    )
    assert rule.error_bound / 1.1 < abs(found - expected) < rule.error_bound
    assert degree / 2 + band / math.pi < rule.n < (degree + band) / 2


def test_the_degree_counts_in_rounding_and_is_pickled():
    rule = pyprolate.rule_for(0, (16, 18), degree=999)
    errors = [
        rule.integrate(lambda x, d=d: np.cos(d * np.arccos(x - 17))) - 2 / (1 - d * d)
        for d in range(900, 1000, 2)
    ]
    assert 0.05 < np.abs(errors).max() / rule.rounding_error < 1
    copy = pickle.loads(pickle.dumps(rule))
    assert (copy.degree, copy.error_bound) == (999, rule.error_bound)
    assert copy.rounding_error == rule.rounding_error
    with pytest.warns(pyprolate.AccuracyWarning, match="far from 0"):
        pyprolate.rule_for(0, (1e6, 1e6 + 1), degree=10)
