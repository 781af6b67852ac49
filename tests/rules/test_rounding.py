"""`rounding_error` against measured errors, and the warnings that follow from it."""

import pickle
import warnings

import numpy as np
import pytest

import pyprolate
from pyprolate._rules.rule_error import plan_error
from reference import DATA_FOLDER

INTERVALS = [(-1, 1), (0.1, 7.3), (1024.1, 1030), (1.7e9, 1.7e9 + 10), (-3e5 - 0.7, -3e5)]
# Small enough that only rounding is left.
EPS = {"double": 1e-25, "quad": 1e-45}


@pytest.mark.parametrize("interval", INTERVALS, ids=str)
@pytest.mark.parametrize("c", [1e-3, 0.5, 30, 300, 3e3, 1e5])
def test_against_the_exact_error_of_the_rounded_rule(c, interval, precision):
    with warnings.catch_warnings(action="ignore", category=pyprolate.AccuracyWarning):  # collisions
        plan = pyprolate.plan(c, eps=EPS[precision], interval=interval, precision=precision)
    ratio = plan_error(plan) / float(plan.rounding_error)
    # A handful of nodes can all round well by luck.
    assert (0.03 if c >= 30 else 0) <= ratio < 1.5


@pytest.mark.parametrize("interval", INTERVALS, ids=str)
@pytest.mark.parametrize("c", [0.5, 3, 30, 300])
def test_against_sinusoids_as_a_caller_computes_them(c, interval):
    rule = pyprolate.quadrature(c, eps=1e-25, interval=interval, weights="gauss")
    omega = np.linspace(0, rule.bandlimit, 200)[1:]
    a, b = np.array(interval).astype(pyprolate.quad_dtype())
    exact = omega.astype(a.dtype)
    integrals = (np.sin(exact * b) - np.sin(exact * a)) / exact
    errors = rule.integrate(lambda x: np.cos(np.outer(omega, x))) - integrals
    assert 0.05 < float(np.abs(errors).max() / ((b - a) / 2)) / rule.rounding_error < 1.5


@pytest.mark.parametrize("method", ["march", "phase"])
@pytest.mark.parametrize(("c", "n"), [(0, 1000), (1, 1000), (100, 130), (3000, 2050)])
def test_with_many_more_nodes_than_the_band_needs(c, n, method, precision):
    plan = pyprolate.plan(c, n=n, method=method, precision=precision)
    assert plan_error(plan) < 2 * float(plan.rounding_error)


def test_rules_plans_and_their_pickles_agree(precision):
    rule, plan = (
        make(40, interval=(3, 5), precision=precision)
        for make in (pyprolate.quadrature, pyprolate.plan)
    )
    assert type(rule.rounding_error) is type(rule.error_bound)
    for other in (plan, *pickle.loads(pickle.dumps([rule, plan]))):
        assert other.rounding_error == rule.rounding_error
    with pytest.raises(AttributeError):
        rule.rounding_error = 0


def test_a_rule_made_to_interpolate_gives_the_interpolants_error():
    with pytest.warns(pyprolate.AccuracyWarning, match="about 4e-12"):
        rule = pyprolate.rule_for(1e4, purpose="interpolate", eps=1e-15)
    x = np.linspace(-1, 1, 20_001)
    error = np.abs(rule.interpolate(np.cos(1e4 * rule.nodes), x) - np.cos(1e4 * x)).max()
    assert 0.1 < error / rule.rounding_error < 1
    assert pickle.loads(pickle.dumps(rule)).rounding_error == rule.rounding_error


def test_pickles_of_format_1_have_it():
    stored = pickle.loads((DATA_FOLDER / "format_1.pickle").read_bytes())
    assert len(stored) > 1
    for old in stored.values() if isinstance(stored, dict) else stored:
        new = pyprolate.plan(old.c, n=old.n, interval=old.interval, precision=old.precision)
        assert old.rounding_error == new.rounding_error > 0


@pytest.mark.parametrize(
    ("arguments", "eps", "precision", "advice"),
    [
        ((20, (1.7e9, 1.7e9 + 10)), 1e-12, "double", "shift the variable.*quad"),
        ((20, (1.7e9, 1.7e9 + 10)), None, "double", "shift the variable.*quad"),
        ((20, (-1001, -1000)), None, "quad", "shift the variable so that the interval is near 0$"),
        ((200,), 1e-30, "double", "eps=1e-30 cannot be met.*quad"),
        ((200,), "1e-30", "double", "cannot be met.*quad"),
        ((200, (1000, 1002)), 1e-30, "double", "cannot be met.*quad"),
        ((200,), 1e-50, "quad", "cannot be met; ask for a larger eps$"),
    ],
)
def test_rule_for_warns_and_says_what_to_do(arguments, eps, precision, advice):
    with pytest.warns(pyprolate.AccuracyWarning, match=advice) as caught:
        pyprolate.rule_for(*arguments, eps=eps, precision=precision)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_warning_starts_at_100_times_eps():
    floor = pyprolate.rule_for(2000).rounding_error
    pyprolate.rule_for(2000, eps=floor / 95)
    with pytest.warns(pyprolate.AccuracyWarning):
        pyprolate.rule_for(2000, eps=floor / 105)


@pytest.mark.filterwarnings("error")
def test_ordinary_calls_are_quiet():
    pyprolate.rule_for(1e6)
    pyprolate.rule_for(200, (10, 11), eps=1e-14)
    pyprolate.rule_for(200, eps=1e-30, precision="quad")
    pyprolate.rule_for(0, (1e6, 1e6 + 1))
    pyprolate.quadrature(100, eps=1e-50)
