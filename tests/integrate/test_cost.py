"""The cost follows the tolerance and the job, and what must be seen is seen at any."""

import math
from itertools import pairwise

import numpy as np
import pytest
from numpy import cos, exp, inf, sin, sqrt

import hard_integrals
import integrals
from integrals import cases, distance, run
from pyprolate import AccuracyWarning, integrate_each

FAMILIES = [
    *integrals.ROUGH,
    hard_integrals.wave_over_power,
    *(
        family
        for kind in ("fast decay", "powers", "singular ends", "inner singularities")
        for family in hard_integrals.KINDS[kind]
    ),
]
ROOT_AND_LOG = -sum((-1) ** k / math.factorial(2 * k) / (2 * k + 1.5) ** 2 for k in range(12))
TOLERANCES = 1e-2, 1e-4, 1e-6, 1e-9, None


@pytest.mark.parametrize("thorough", [True, False])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_a_looser_tolerance_never_costs_more(family, thorough):
    for case in cases(family, 4, seed=2):
        options = {"thorough": thorough, "vectorized": True}
        costs = [run(*case[:3], epsrel=each, **options).evaluations for each in TOLERANCES]
        assert all(loose <= tight for loose, tight in pairwise(costs)), costs


@pytest.mark.parametrize("thorough", [True, False])
@pytest.mark.parametrize(
    ("f", "b", "exact"),
    [
        (lambda x: sqrt(x) * np.log(x) * cos(x), 1, ROOT_AND_LOG),
        (lambda x: x**-0.7 * exp(-x), inf, math.gamma(0.3)),
    ],
)
def test_the_tolerance_ends_the_work_at_an_end(f, b, exact, thorough):
    loose, tight = (run(f, 0, b, epsrel=each, thorough=thorough) for each in (1e-3, None))
    assert abs(loose.value - exact) <= loose.error <= 1e-3 * abs(exact)
    assert loose.evaluations < 0.9 * tight.evaluations


@pytest.mark.parametrize("f", [exp, math.exp, lambda x: cos(3 * x), lambda x: 1 / (2 + x)])
def test_a_costly_smooth_function_takes_few_evaluations(f):
    calls = []
    found = run(lambda x: (f(x), calls.append(np.size(x)))[0], 0, 1, epsrel=1e-8, thorough=False)
    assert abs(found.value - run(f, 0, 1).value) <= found.error + 1e-15 < 2e-8
    assert sum(calls) <= 45


def test_a_costly_function_has_honest_estimates():
    for family in *hard_integrals.KINDS["powers"], *hard_integrals.KINDS["singular ends"]:
        for case in cases(family, 16, seed=2):
            found = run(*case[:3], epsrel=1e-6, thorough=False)
            assert distance(found.value, case.exact) <= found.error, family.__name__


@pytest.mark.parametrize("tolerance", [{}, {"epsrel": 1e-2}, {"epsabs": 1e-6}], ids=str)
@pytest.mark.parametrize(
    ("f", "a", "b"),
    [
        (lambda x: 1 / x, 0, 1),
        (lambda x: x**-1.01, 0, 1),
        (lambda x: (1 - x) ** -2.0, 0, 1),
        (lambda x: 1 / (x - 0.3), 0, 1),
        (lambda x: 1 / (1 + x), 0, inf),
        (lambda x: 1 - exp(-x * x), 0, inf),
        (sin, 0, inf),
        (lambda x: sin(x) ** 2 / x, 0, inf),
    ],
)
def test_a_costly_function_that_diverges_says_so(f, a, b, tolerance):
    assert "diverge" in run(f, a, b, thorough=False, **tolerance).warning


@pytest.mark.parametrize("epsrel", [0.5, 1e-2, 1e-6, None])
def test_the_default_sees_a_peak_of_a_thousandth_at_any_tolerance(epsrel):
    height = 1e4  # so that the peak is most of the integral
    for centre in np.random.default_rng(2).uniform(0.01, 0.99, 100):
        found = run(
            lambda x, c=centre: 1 + height * exp(-(((x - c) / 1e-3) ** 2)), 0, 1, epsrel=epsrel
        )
        assert abs(found.value - 1 - 10 * math.sqrt(math.pi)) <= found.error, centre
        assert not found.warning


@pytest.mark.parametrize("thorough", [True, False])
def test_a_linear_piece_of_a_table_is_cheap(thorough):
    random = np.random.default_rng(2)
    knots, heights = np.sort(random.uniform(1, 2, 1001)), random.normal(size=1001)
    ends = knots[0], knots[-1]
    found = run(lambda x: np.interp(x, knots, heights), *ends, points=knots, thorough=thorough)
    assert abs(found.value - np.trapezoid(heights, knots)) <= found.error < 1e-12
    assert found.evaluations <= 40 * 1000


def test_a_slow_or_divergent_element_holds_up_no_other():
    k, p, batches = np.ones(2000), np.zeros(2000), []
    k[0], p[1] = 1e7, -1

    def f(x, k, p):
        batches.append(bool(np.any((k == 1) & (p == 0))))
        return cos(k * x) * x**p

    with pytest.warns(AccuracyWarning, match=r"1 of 2,000 .* \[1\]"):
        result = integrate_each(f, 0, 1, (k, p), vectorized=True)
    assert np.all((abs(result.value - sin(k) / k) <= result.error)[p == 0])
    last_easy = max(np.flatnonzero(batches))
    assert last_easy < len(batches) / 2


def test_a_change_in_a_wave_that_is_out_of_reach_is_named():
    found = run(lambda x: sin(x) / x * (1 + (x > 1e6)), 0, inf, max_nodes=10**4)
    assert "waves of f change" in found.warning
