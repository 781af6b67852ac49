"""Lobatto rules, against multiple precision, closed forms and their own error bound."""

import math
import pickle

import gmpy2
import numpy as np
import pytest

import pyprolate
from make_reference import BITS, Prolate
from reference import EPSILON, exact, relative_error
from sweeps import integration_error


def lobatto(c, make=pyprolate.quadrature, **options):
    return make(c, weights="lobatto", **options)


def extremum_and_weight(psi, guess):
    """Newton's method on psi', where psi'' comes from the equation."""
    x = gmpy2.mpfr(gmpy2.mpq(exact(guess)))
    value = psi.at_one
    for _ in range(3 if x < 1 else 0):
        value, slope = psi.at(x)
        x -= (1 - x * x) * slope / (2 * x * slope - (psi.chi - (psi.c * x) ** 2) * value)
    return x, 2 * psi.at_one**2 / ((psi.chi - (psi.c * x) ** 2) * value**2)


SIZES = {
    0: [2, 3, 4, 5, 30, 49, 150, 401],
    1e-8: [2, 3, 31],
    0.5: [2, 3, 4],
    1.57: [2, 3],
    3: [3, 4, 5],
    7: [6, 7, 41, 66, 101, 300],
    50: [33, 34, 36],
    100: [65, 66, 85, 148],
    1000: [638, 639, 668, 1184],
    1e4: [6368, 6407],
}


@pytest.mark.parametrize(("c", "n"), [(c, n) for c, sizes in SIZES.items() for n in sizes])
def test_nodes_and_weights_are_right_to_the_last_place(c, n):
    rules = [lobatto(c, n=n, precision=precision) for precision in EPSILON]
    indices = {n // 2, n - 1, *(n - k for k in (n // 3, n // 9, 60, 26, 25, 12, 5, 3, 2))}
    with gmpy2.context(precision=BITS):
        psi = Prolate(c, n - 1)
        for index in (i for i in indices if n // 2 <= i < n):
            node, weight = extremum_and_weight(psi, rules[1].nodes[index])
            for rule in rules:
                assert relative_error(rule.nodes[index], node) <= EPSILON[rule.precision]
                assert relative_error(rule.weights[index], weight) <= 2 * EPSILON[rule.precision]
    for rule in rules:
        x, w = rule
        assert relative_error(rule.chi, psi.chi) <= EPSILON[rule.precision]
        assert (rule.n, rule.method, rule.weight_kind, x[-1]) == (n, "phase", "lobatto", 1)
        assert np.array_equal([-x[::-1], w[::-1]], [x, w])
        # One extremum between each two roots, so none was found twice or missed.
        roots = pyprolate.quadrature(c, n=n - 1, precision=rule.precision).nodes
        assert np.all((x[:-1] < roots) & (roots < x[1:]))


def test_without_a_band_it_is_gauss_lobatto():
    root = math.sqrt(3 / 7)
    for expected in [
        [[-1, 1], [1, 1]],
        [[-1, 0, 1], [1 / 3, 4 / 3, 1 / 3]],
        [[-1, -root, 0, root, 1], [1 / 10, 49 / 90, 32 / 45, 49 / 90, 1 / 10]],
    ]:
        np.testing.assert_allclose([*lobatto(0, n=len(expected[0]))], expected, rtol=3e-16)
    assert lobatto(0).n == 2
    assert lobatto(0, pyprolate.plan, n=10**6)[0][1] == 2 / (10**6 * (10**6 - 1))


@pytest.mark.parametrize("c", [0.01, 0.3, 0.66, 1.57, 2.5, 4.7, 31.4, 314.1, 3000])
def test_the_bound_is_true_and_close(c):
    first = int(2 * c / math.pi) + 2
    for n in range(first, first + 12):
        rule = lobatto(c, n=n)
        error = integration_error(rule, count=20)
        assert error <= rule.error_bound + rule.rounding_error
        assert rule.error_bound == 5 or rule.error_bound < 1.4 * (error + rule.rounding_error)


@pytest.mark.parametrize("c", [1e-3, 2, 100, 1e9])
@pytest.mark.parametrize("eps", [1e-3, 1e-12, 1e-100])
def test_eps_takes_the_least_n(c, eps):
    plan = lobatto(c, pyprolate.plan, eps=eps)
    assert plan.error_bound < eps
    assert plan.n == 2 or lobatto(c, pyprolate.plan, n=plan.n - 1).error_bound >= eps
    assert plan.eigenvalue == pyprolate.eigenvalue(c, plan.n - 1)


def test_the_ends_are_exact_on_any_interval(precision):
    for a, b in np.sort(np.random.default_rng(8).normal(size=(50, 2))):
        rule = pyprolate.rule_for(30, (a, b), eps=1e-9, endpoints=True, precision=precision)
        assert (rule.nodes[0], rule.nodes[-1]) == (a, b)
        error = rule.integrate(lambda x: np.cos(30 * x)) - (np.sin(30 * b) - np.sin(30 * a)) / 30
        assert abs(error) < 1e-9 * (b - a) / 2 + 1e-15


def test_plans_slices_and_pickles(precision):
    options = {"interval": (0.1, 0.7), "precision": precision}
    rule = lobatto(3e4, **options)
    plan = pickle.loads(pickle.dumps(lobatto(3e4, pyprolate.plan, **options)))
    for part in np.s_[:, :1, 1:40, -1:, 5000:15000, :: rule.n - 1, ::-7]:
        assert np.array_equal(plan[part], [rule.nodes[part], rule.weights[part]])
    assert repr(pickle.loads(pickle.dumps(rule))) == repr(rule)


def test_a_huge_plan_has_the_extrema_of_psi():
    plan = lobatto(1e9, pyprolate.plan, precision="quad")
    psi = pyprolate.pswf(1e9, plan.n - 1, precision="quad")
    x, w = plan[1 :: plan.n // 37]
    potential = plan.chi - (plan.c * x) ** 2
    assert abs((1 - x * x) * psi.derivative(x) / (potential * psi(x))).max() < 3e-34
    assert abs(w * potential * psi(x) ** 2 / (2 * psi(1) ** 2) - 1).max() < 3e-26


def test_what_is_refused_or_warned_of():
    for c, n in [(0, 1), (100, 64), (100, 3)]:
        with pytest.raises(ValueError, match=r"n must exceed 1 \+ 2c/pi for lobatto"):
            lobatto(c, n=n)
    with pytest.raises(ValueError, match=r"method must be auto or phase.*method='march'"):
        lobatto(10, method="march")
    with pytest.warns(pyprolate.AccuracyWarning, match="collide"):
        lobatto(0, pyprolate.plan, n=10**9)
