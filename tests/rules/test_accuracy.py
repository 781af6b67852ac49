"""The digits of the default method where n > 2c/pi, against multiple precision."""

import math

import gmpy2
import numpy as np
import pytest

import pyprolate
from make_reference import BITS, Prolate
from pyprolate._rules.rule_error import rule_error
from reference import CASES, EPSILON, Node, exact, largest, relative_error, ulps

RESOLVED = [case for case in CASES if case.resolved]
# In units of the last place.
NODE_ERROR = 0.55
WEIGHT_ERROR = 1
LEAST_EXPONENT = {"double": -1022, "quad": -16382}


def check_rule(c, n, precision, truth, nodes):
    lagrange = pyprolate.plan(c, n=n, precision=precision)
    gauss = pyprolate.plan(c, n=n, precision=precision, weights="gauss")
    assert lagrange.method == "phase"
    assert ulps(lagrange.chi, truth.chi, precision) <= 0.55
    if exact(truth.abs_lambda) >= exact(2) ** LEAST_EXPONENT[precision]:
        assert ulps(lagrange.abs_eigenvalue, truth.abs_lambda, precision) <= 1
    else:
        assert lagrange.abs_eigenvalue == 0
    for node in nodes:
        (x, w), (gauss_x, gauss_w) = lagrange[node.index], gauss[node.index]
        assert gauss_x == x
        assert ulps(x, node.x, precision) <= NODE_ERROR
        assert ulps(w, node.w_lagrange, precision) <= WEIGHT_ERROR
        assert ulps(gauss_w, node.w_gauss, precision) <= WEIGHT_ERROR


@pytest.mark.parametrize("case", RESOLVED, ids=str)
def test_reference_values(case, precision):
    check_rule(case.c, case.n, precision, case, case.nodes)


@pytest.mark.parametrize("seed", range(60))
def test_random_rules(seed):
    generator = np.random.default_rng(seed)
    c = float(10 ** generator.uniform(-2 if seed % 3 == 0 else 1, 3.7))
    n = int(2 * c / math.pi) + int(10 ** generator.uniform(0, 3))
    half = (n + 1) // 2
    # Evenly spread, and crowded to the end, where the method changes.
    from_end = [1, half, *generator.integers(1, half + 1, 5), *half ** generator.random(5)]
    with gmpy2.context(precision=BITS):
        psi = Prolate(c, n)
        nodes = [Node(n - k, **psi.node(n - k)) for k in set(map(int, from_end))]
    for precision in EPSILON:
        check_rule(c, n, precision, psi, nodes)


@pytest.mark.parametrize("weights", ["lagrange", "gauss", "lobatto"])
def test_small_rules_in_double_against_quad(weights):
    """These move their last pass the furthest, or take a new one."""
    generator = np.random.default_rng(11)
    for c in 10 ** generator.uniform(-1, 3, 120):
        n = int(2 * c / math.pi) + int(10 ** generator.uniform(0.4, 2))
        double, quad = (
            pyprolate.quadrature(c, n=n, weights=weights, precision=name) for name in EPSILON
        )
        for found, truth, most in zip(double, quad, (NODE_ERROR, WEIGHT_ERROR), strict=True):
            assert np.all(abs((found - truth).astype(float)) <= most * np.spacing(abs(found)))
        order = n - (weights == "lobatto")
        assert double.chi == pyprolate.chi(c, order)
        assert double.abs_eigenvalue == pyprolate.abs_eigenvalue(c, order)


@pytest.mark.parametrize(("c", "n"), [(0, 3000), (7, 401), (100, 86), (1e3, 637), (1e5, 63707)])
def test_every_node_and_weight_in_double_against_quad(c, n):
    double, quad = (pyprolate.quadrature(c, n=n, precision=name) for name in EPSILON)
    for found, truth, allowed in zip(double, quad, (NODE_ERROR, WEIGHT_ERROR), strict=True):
        error = (found - truth).astype(float)
        assert largest(error / np.spacing(truth.astype(float))) <= allowed
    assert np.mean(double.nodes != quad.nodes.astype(float)) <= 0.005


@pytest.mark.parametrize("c", [1e5, 1e6])
def test_double_integrates_as_well_as_quad_rounded_to_double(c):
    x, w = pyprolate.quadrature(c, eps=1e-25)
    quad = pyprolate.quadrature(c, n=len(x), precision="quad")
    assert rule_error(c, x, w) <= 3 * rule_error(c, *(a.astype(float) for a in quad))


def test_c_of_zero_is_gauss_legendre():
    x, w = pyprolate.quadrature(0, n=20)
    expected = np.polynomial.legendre.leggauss(20)
    assert largest(x - expected[0]) < 3e-16
    assert largest(w - expected[1]) < 2e-15


def test_a_node_next_to_an_end_at_zero_keeps_its_digits():
    x = pyprolate.quadrature(1e4, n=6405, interval=(0, 1)).nodes
    quad = pyprolate.quadrature(1e4, n=6405, precision="quad").nodes
    assert max(map(relative_error, x, (quad + 1) / 2)) <= EPSILON["double"]
