"""integrate on seeded families and published batteries: right, honest and frugal."""

import math
import statistics

import pytest

import hard_integrals
import integrals
import published_integrals
from integrals import cases, distance, run
from reference import EPSILON


def name_of(family):
    return family.__name__


def assert_reaches_rounding(case, precision, epsilons):
    value, error, trouble, _ = run(case.f, case.a, case.b, precision=precision)
    assert not trouble
    assert distance(value, case.exact) <= error
    assert error < epsilons * float(EPSILON[precision] * case.size * (1 + case.phase))


@pytest.mark.parametrize("family", integrals.SMOOTH, ids=name_of)
def test_smooth_integrals_reach_rounding_quietly(family):
    for case in cases(family, 100, 4):
        assert_reaches_rounding(case, "double", 100)


@pytest.mark.parametrize("family", integrals.REAL, ids=name_of)
def test_smooth_integrals_in_quad(family):
    for case in cases(family, 8, 2.5):
        assert_reaches_rounding(case, "quad", 1000)


@pytest.mark.parametrize("eps", [None, 1e-3, 1e-8])
@pytest.mark.parametrize("family", integrals.ROUGH, ids=name_of)
def test_rough_integrals_meet_eps_quietly(family, eps):
    for case in cases(family, 60):
        value, error, trouble, _ = run(case.f, case.a, case.b, eps=eps)
        assert not trouble
        assert distance(value, case.exact) <= error < (eps or 1e-10) * case.size


@pytest.mark.parametrize("kind", hard_integrals.KINDS)
def test_hard_integrals_are_honest_and_nearly_all_right(kind):
    right, evaluations = [], []
    for family in hard_integrals.KINDS[kind]:
        for case in cases(family, 64):
            found = run(case.f, case.a, case.b)
            error = distance(found.value, case.exact)
            assert error <= found.error, family.__name__
            right.append(error < 1e-9 * abs(case.exact) and not found.warning)
            evaluations.append(found.evaluations)
    assert statistics.mean(right) >= 0.97
    assert statistics.median(evaluations) <= (20_000 if kind in ("waves", "chirps") else 10_000)


@pytest.mark.parametrize("tolerance", [{"eps": 1e-3}, {"epsrel": 1e-6}, {"epsabs": 1e-7}], ids=str)
def test_hard_integrals_meet_a_tolerance_or_warn(tolerance):
    quiet = []
    for family in hard_integrals.HARD:
        for case in cases(family, 8, seed=1):
            value, error, trouble, _ = run(case.f, case.a, case.b, **tolerance)
            assert distance(value, case.exact) <= error, family.__name__
            allowed = tolerance.get("epsabs") or tolerance.get("epsrel", math.inf) * abs(value)
            assert trouble or error <= allowed
            quiet.append(not trouble or abs(value) * 1e-12 > allowed)
    assert statistics.mean(quiet) > 0.97


@pytest.mark.parametrize("source", published_integrals.BATTERIES, ids=name_of)
def test_published_batteries(source):
    wrong = 0
    for case in published_integrals.battery(source):
        value, error, trouble, _ = run(case.f, case.a, case.b)
        assert distance(value, case.exact) <= error
        is_right = distance(value, case.exact) < 1e-10 * abs(case.exact)
        assert is_right or trouble
        wrong += not is_right
    # A pole 1e-6 from an inverse root at -1 leaves nine digits, since x itself rounds there.
    assert wrong <= (source is published_integrals.quadpack)
