"""A plan's slices, up to rules far too large to write out."""

import pickle

import mpmath
import numpy as np
import pytest

import pyprolate
from reference import exact


@pytest.mark.parametrize(
    "arguments",
    [
        {"c": 3000, "n": 1931},
        {"c": 3000, "n": 1930, "interval": (0.2, 9), "weights": "gauss"},
        {"c": 3, "n": 7},
        {"c": 30, "n": 41, "method": "march"},
    ],
    ids=str,
)
def test_any_slice_is_that_slice_of_the_rule(arguments, precision):
    rule = pyprolate.quadrature(**arguments, precision=precision)
    plan = pickle.loads(pickle.dumps(pyprolate.plan(**arguments, precision=precision)))
    assert repr(plan) == repr(rule).replace("Rule", "Plan")
    assert (len(plan), plan.chi, plan.error_bound) == (rule.n, rule.chi, rule.error_bound)
    ends = np.random.default_rng(1).integers(-rule.n - 3, rule.n + 3, (60, 2))
    middle = rule.n // 2
    for start, stop in [*ends, (None, None), (middle, middle + 1), (0, 0), (None, 10**30)]:
        for part, whole in zip(plan[start:stop], rule, strict=True):
            assert part.tobytes() == whole[start:stop].tobytes()
    for step in (-1, 2, -3, 127, 128, -129, 1025, rule.n - 1, 10**30, -(10**30)):
        for start, stop in [*ends[:6], (None, None)]:
            for part, whole in zip(plan[start:stop:step], rule, strict=True):
                assert part.tobytes() == whole[start:stop:step].tobytes()
    assert plan[-1] == (rule.nodes[-1], rule.weights[-1])


def test_a_wide_step_costs_only_its_result(precision):
    plan = pyprolate.plan(1e12, precision=precision)
    step = plan.n // 40
    expected = np.array([plan[i] for i in range(plan.n - 1, -1, -step)]).T
    assert np.array_equal(plan[::-step], expected)
    x, w = plan.to_dask(chunks=10**11)
    assert np.array_equal([x[::-step].compute(), w[::-step].compute()], expected)
    assert np.array_equal(w[::-1][::step][3:].compute(), expected[1, 3:])


def test_bad_indices():
    plan = pyprolate.plan(10, n=20)
    for index in (20, -21):
        with pytest.raises(IndexError, match="20 nodes"):
            plan[index]
    with pytest.raises(ValueError, match="step"):
        plan[::0]
    for index in (1.5, slice(0.5, 2), [1, 2]):
        with pytest.raises(TypeError):
            plan[index]


def test_a_plan_pickles_small():
    assert len(pickle.dumps(pyprolate.plan(1e12, precision="quad"))) < 500


@pytest.mark.parametrize("c", [4e9, 1e12])
def test_indices_beyond_32_bits(c):
    """Inside, psi is a sinusoid of slowly changing frequency, so a weight is the nodes' spacing."""
    plan, quad = (pyprolate.plan(c, eps=1e-20, precision=kind) for kind in ("double", "quad"))
    assert plan.n > 2**31
    for start in (2**31 - 50, plan.n // 2 - 50, plan.n - 2**31):
        x, w = quad[start : start + 100]
        assert np.max(np.abs((x[2:] - x[:-2]) / 2 / w[1:-1] - 1)) < 2e-19
        assert np.max(np.abs(plan[start : start + 100][0] - x)) < 6e-17
        assert np.all(quad[quad.n - start - 100 : quad.n - start][0] == -x[::-1])


def test_a_huge_gauss_legendre_rule_against_its_asymptotic_form():
    n = 10**12 + 1
    plan = pyprolate.plan(0, n=n, precision="quad")
    with mpmath.workdps(50):
        for k in (10**10, n // 3, n // 2):
            # Tricomi's formula, whose error is O(n**-4).
            angle = (k - mpmath.mpf(1) / 4) * mpmath.pi / (n + mpmath.mpf(1) / 2)
            expected = (1 - mpmath.mpf(n - 1) / (8 * n**3)) * mpmath.cos(angle)
            assert abs(exact(plan[n - k][0]) - exact(str(expected))) < 4e-34
