"""The paper's march as a whole, against the phase method and below the plunge."""

import math

import numpy as np
import pytest

import pyprolate
from reference import CASES, EPSILON, largest, relative_error, ulps

UNRESOLVED = [case for case in CASES if case.n >= 1 and not case.resolved and case.c <= 1e4]


@pytest.mark.parametrize("case", UNRESOLVED, ids=str)
def test_too_few_nodes_still_give_the_papers_rule(case, precision):
    with pytest.warns(pyprolate.AccuracyWarning, match="2c/pi"):
        rule = pyprolate.quadrature(case.c, n=case.n, precision=precision)
    assert (rule.method, rule.error_bound) == ("march", math.inf)
    for node in case.nodes:
        assert ulps(rule.nodes[node.index], node.x, precision) <= 1
        assert ulps(rule.weights[node.index], node.w_lagrange, precision) <= 1


def assert_methods_agree(c, n, precision, weights):
    eps = EPSILON[precision]
    phase, march = (
        pyprolate.quadrature(c, n=n, precision=precision, weights=weights, method=method)
        for method in ("phase", "march")
    )
    assert (phase.method, march.method) == ("phase", "march")
    assert np.all(np.abs(phase.nodes - march.nodes) <= eps * np.abs(march.nodes))
    assert largest(phase.weights / march.weights - 1) <= 2 * eps
    assert relative_error(march.chi, phase.chi) <= eps
    if phase.abs_eigenvalue > 1e-300:
        assert relative_error(march.abs_eigenvalue, phase.abs_eigenvalue) <= 2 * eps


def random_pairs(count, seed):
    generator = np.random.default_rng(seed)
    for _ in range(count):
        c = float(10 ** generator.uniform(-2, 3.3))
        yield c, int(2 * c / math.pi) + int(10 ** generator.uniform(0, 3))


# The first n past 2c/pi, where `auto` changes method, and the sizes at which panels first appear.
BORDERS = [(c, int(2 * c / math.pi) + k) for c in (0.3, 1.5, 40, 113, 305, 999.9) for k in (1, 2)]
BORDERS += [(1e-3, n) for n in (*range(48, 58), *range(136, 146))]


@pytest.mark.parametrize("weights", ["lagrange", "gauss"])
@pytest.mark.parametrize(("c", "n"), [*BORDERS, *random_pairs(20, seed=2023)])
def test_the_two_methods_agree(c, n, precision, weights):
    assert_methods_agree(c, n, precision, weights)


@pytest.mark.parametrize(
    "c", [20, 40, 61.5, 67.42725945645724, 90, 160, 184.5, 196.8, 210.9, 221.4, 260]
)
def test_they_agree_at_every_n_while_the_first_panel_grows(c, precision):
    """There the walk hands over next to the centre, within reach of both ends."""
    first = int(2 * c / math.pi) + 1
    for n in range(first, first + 45):
        assert_methods_agree(c, n, precision, "lagrange")
