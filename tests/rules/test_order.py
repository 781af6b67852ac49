"""Error bounds, and the sizes that eps, min_order and rule_for choose."""

import contextlib
import math

import numpy as np
import pytest

import pyprolate
from reference import CASES, exact


def worst_error(rule):
    """The greatest error over cosines in the band, sampled densely where it peaks: at c and 2c."""
    c = rule.c
    omega = np.concatenate(
        [
            np.linspace(0, 2 * c, 40),
            np.linspace(max(0, c - 3), min(c + 12, 2 * c), 60),
            np.linspace(max(0, 2 * c - 6), 2 * c, 40),
        ]
    )
    integrals = [rule.integrate(np.cos(frequency * rule.nodes)) for frequency in omega]
    return np.max(np.abs(integrals - 2 * np.sinc(omega / np.pi)))


def rounding(c):
    """Each node's rounding moves the phase by about c eps, and these add as a random walk."""
    return 1e-15 * (1 + math.sqrt(c))


def random_requests(count, seed):
    generator = np.random.default_rng(seed)
    for c in [1e-3, 1e5, *10 ** generator.uniform(-3, 4.5, count)]:
        yield float(c), float(10 ** generator.uniform(math.log10(rounding(c)), -2))


@pytest.mark.parametrize("weights", ["lagrange", "gauss"])
@pytest.mark.parametrize(("c", "eps"), list(random_requests(40, seed=5)))
def test_eps_takes_the_least_n_whose_bound_is_true(c, eps, weights):
    rule = pyprolate.quadrature(c, eps=eps, weights=weights)
    error = worst_error(rule)
    assert rule.error_bound < eps
    assert error <= rule.error_bound + rounding(c)
    if weights == "gauss":
        assert rule.error_bound <= 1.3 * (error + rounding(c))
    if rule.n - 1 > 2 * c / math.pi:
        assert pyprolate.plan(c, n=rule.n - 1, weights=weights).error_bound >= eps


@pytest.mark.parametrize("weights", ["lagrange", "gauss"])
@pytest.mark.parametrize("c", [0.55, 0.9, 1.57, 4.7, 31.4, 314.1, 3000])
def test_the_bound_is_true_from_the_first_n_past_2c_over_pi(c, weights):
    first = int(2 * c / math.pi) + 1
    rules = [pyprolate.quadrature(c, n=n, weights=weights) for n in range(first, first + 7)]
    for rule in rules:
        assert worst_error(rule) <= rule.error_bound + rounding(c)
    loosest = next(rule for rule in rules if rule.error_bound < 0.99)
    assert pyprolate.quadrature(c, eps=0.99, weights=weights).n == loosest.n


@pytest.mark.parametrize("weights", ["lagrange", "gauss", "lobatto"])
@pytest.mark.filterwarnings("ignore:neighbouring nodes")
def test_n_changes_just_where_eps_passes_the_bound(weights):
    """The estimates decide most calls, so this is at every distance from where they cannot."""
    generator = np.random.default_rng(3)
    tried = 0
    for exponent in *generator.uniform(-3, 15, 150), *generator.uniform(-140, -3, 30):
        c = float(10**exponent)
        spare = 10 ** generator.uniform(0, 2.3 if exponent > -3 else 0.4)
        n = int(2 * c / math.pi) + int(spare) + (weights == "lobatto") + (c > 1e13)
        bound = pyprolate.plan(c, n=n, weights=weights).error_bound
        if not 1e-300 < bound < 0.2:
            continue
        tried += 1
        for share in 0, 1e-6, 1e-3, 1e-2, 0.1:
            above = math.nextafter(bound * (1 + share), 1)
            assert pyprolate.plan(c, eps=above, weights=weights).n == n
            assert pyprolate.plan(c, eps=bound * (1 - share), weights=weights).n == n + 1
    assert tried > 80


def test_the_bound_holds_in_quad():
    rule = pyprolate.quadrature(100, eps="1e-29", weights="gauss", precision="quad")
    edge = rule.bandlimit
    error = abs(rule.integrate(lambda x: np.cos(edge * x)) - 2 * np.sin(edge) / edge)
    assert rule.error_bound / 1.3 < error < rule.error_bound


def test_the_default_is_machine_epsilon(precision):
    eps = {"double": 2.0**-52, "quad": 2.0**-112}[precision]
    assert pyprolate.plan(50, precision=precision).n == pyprolate.plan(50, eps=eps).n


@pytest.mark.parametrize(
    "case", [k for k in CASES if exact("1e-300") < k.abs_lambda < 0.9], ids=str
)
def test_min_order_steps_at_each_eigenvalue(case):
    size = float(case.abs_lambda)
    assert pyprolate.min_order(case.c, size * (1 - 1e-11)) > case.n
    assert pyprolate.min_order(case.c, size * (1 + 1e-11)) <= case.n


def test_min_order_at_the_extremes(precision):
    assert pyprolate.min_order(0, 1e-300, precision=precision) == 1
    assert pyprolate.min_order(1e7, 1e-3, precision=precision) == 0
    # Half of the plunge is over at 2c/pi - 1/2, where mu = 1/2.
    for c in (1e3, 1e9, 1e15):
        n = pyprolate.min_order(c, math.sqrt(math.pi / c), precision=precision)
        assert abs(n - 2 * c / math.pi) < 1


@pytest.mark.parametrize(
    ("bandlimit", "eps", "optimal"), [(200, 2.1e-10, 77), (2000, 8.7e-13, 659)]
)
def test_rule_for_is_within_three_nodes_of_the_optimal_rule(bandlimit, eps, optimal):
    rule = pyprolate.rule_for(bandlimit, eps=eps)
    assert rule.n <= optimal + 3
    assert (rule.bandlimit, rule.weight_kind) == (bandlimit, "gauss")
    assert worst_error(rule) < eps


@pytest.mark.parametrize(
    ("bandlimit", "a", "b"),
    [
        (0, 0, 1),
        (1e-9, -3, 5),
        (37.3, 0.1, 2.9),
        (50, 1000, 1001),
        (3e202, 0, 1e-200),
        (1e-198, -1e200, 2e200),
        (1e-306, -1.5e308, 1.5e308),
    ],
)
def test_rule_for_keeps_its_promise_on_any_interval(bandlimit, a, b):
    far = pytest.warns(pyprolate.AccuracyWarning, match="far from 0")
    with far if a > 100 * (b - a) else contextlib.nullcontext():
        rule = pyprolate.rule_for(bandlimit, (a, b), eps=1e-9)
    middle, half = a / 2 + b / 2, b / 2 - a / 2
    assert bandlimit <= rule.bandlimit <= bandlimit * (1 + 1e-15)
    assert a < rule.nodes[0] <= rule.nodes[-1] < b
    for omega in np.linspace(0, bandlimit, 50):
        integral = rule.integrate(lambda x, omega=omega: np.exp(1j * omega * x) / 4)
        expected = np.exp(1j * omega * middle) * np.sinc(omega * half / np.pi) / 2
        assert abs(integral / half - expected) < 1e-9 / 4
