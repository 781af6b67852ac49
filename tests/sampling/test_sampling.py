"""Functions that do not vectorise are called node by node, and those that do are called once."""

import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import integrate, interpolate, special

import pyprolate
from reference import absolute_error

RULE = pyprolate.rule_for(30, (0, 1))
OTHER = pyprolate.rule_for(50, (0, 1))
PLAN = pyprolate.plan(RULE.c, n=RULE.n, weights="gauss", interval=(0, 1))
WAYS = {
    "rule": RULE.integrate,
    "plan": PLAN.integrate,
    "integrate": lambda f: pyprolate.integrate(f, 0, 1).value,
}
ONES = np.ones(RULE.n)  # so that shapes match by chance
NESTED = (math.cos(30) + math.cos(20) - math.cos(50) - 1) / 600


def inner(x, rule=RULE):
    return rule.integrate(lambda y: np.exp(x + y)) / (math.e - 1)


def in_place(x):
    x *= 2
    return math.cos(x)


UNVECTORISED = {
    "nested": (lambda x: RULE.integrate(lambda y: np.cos(30 * x + 20 * y)), NESTED),
    "nested, other rule": (lambda x: OTHER.integrate(lambda y: np.cos(30 * x + 20 * y)), NESTED),
    "nested, values": (lambda x: RULE.integrate(np.cos(30 * x + 20 * RULE.nodes)), NESTED),
    "nested, plan": (lambda x: PLAN.integrate(lambda y: np.cos(30 * x + 20 * y)), NESTED),
    "nested, no rule": (lambda x: pyprolate.integrate(lambda y: x * y, 0, 1).value, 1 / 4),
    "nested, limit": (lambda x: pyprolate.integrate(lambda y: y, 0, x).value, 1 / 6),
    "nested, scipy": (lambda x: integrate.quad(lambda y: x * y, 0, 1)[0], 1 / 4),
    "sum": (lambda x: np.sum([x, x * x]), 5 / 6),
    "sum of n terms": (lambda x: np.sum(ONES * x) / RULE.n, 1 / 2),
    "norm": (lambda x: np.linalg.norm([3 * x, 4 * x]), 5 / 2),
    "ragged norm": (lambda x: np.linalg.norm([x, 1]) ** 2, 4 / 3),
    "max": (lambda x: np.max(x), 1 / 2),
    "math": (math.cos, math.sin(1)),
    "mpmath": (mpmath.cos, math.sin(1)),
    "complex mpmath": (mpmath.expj, (np.exp(1j) - 1) / 1j),
    "if": (lambda x: x if x > 0 else -x, 1 / 2),
    "float method": (lambda x: float.fromhex(x.hex()), 1 / 2),
    "in place": (in_place, math.sin(2) / 2),
    "list": (lambda x: [1, x], [1, 1 / 2]),
    "array": (lambda x: x ** np.arange(3), [1, 1 / 2, 1 / 3]),
    "matrix": (lambda x: np.array([[1, x], [0, 2]]), [[1, 1 / 2], [0, 2]]),
    "constant array": (lambda x: np.array([1, 2]), [1, 2]),
    # The rest have one value for each node when they are given an array.
    "times nested": (lambda x: x * inner(x), 1),
    "hidden times nested": (lambda x: np.asarray(x) * inner(x), 1),
    "times sum": (lambda x: x * np.sum(x), 1 / 3),
    "times method": (lambda x: x * x.mean(), 1 / 3),
    "over norm": (lambda x: (1 + x) / np.linalg.norm(1 + x), 1),
    "times norm of a list": (lambda x: x * np.linalg.norm([3 * x, 4 * x]), 5 / 3),
    "times a product": (lambda x: x * (RULE.weights @ (x * RULE.nodes)), 1 / 6),
    "times dot": (lambda x: x * np.dot(RULE.weights, x * RULE.nodes), 1 / 6),
    "if all": (lambda x: x if np.all(x < 2 * np.min(x)) else 0 * x, 1 / 2),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", UNVECTORISED)
def test_a_function_of_one_number(name, way):
    f, expected = UNVECTORISED[name]
    found = WAYS[way](f)
    assert np.shape(found) == np.shape(expected)
    assert np.max(np.abs(found - np.array(expected))) < 2e-15


def masked_assignment(x):
    values = np.zeros_like(x)
    values[x > 0.5] = np.cos(x[x > 0.5])
    values += x
    return values


VECTORISED = {
    "ufuncs": lambda x: np.exp(-x) * special.j0(np.float64(3) * x),
    "where": lambda x: np.where(x > 0.5, x, 0),
    "array": lambda x: np.array([np.cos(x), np.sin(x)]),
    "stack": lambda x: np.stack([x, x * x]),
    "sum of terms": lambda x: np.cos(np.outer([1, 2, 3], x)).sum(axis=0),
    "product": lambda x: np.cos(x[:, None] * [1, 2]) @ [3, 4],
    "norm": lambda x: np.linalg.norm([x, 1 + x], axis=0),
    "polynomial": lambda x: np.polyval([1, 2, 3], x) + np.polynomial.Chebyshev([1, 2])(x),
    "spline": interpolate.CubicSpline([0, 0.5, 1], [1, 0, 2]),
    "vectorize": np.vectorize(math.cos),
    "psi": lambda x: x * pyprolate.pswf(5, 2)(x),
    "masked assignment": masked_assignment,
    "data at the nodes": lambda x: ONES * np.cos(x),
    "pickled": lambda x: pickle.loads(pickle.dumps(x)),
    "nested": lambda x: RULE.integrate(lambda y: np.cos(x[:, None] + y)),
}


@pytest.mark.parametrize("way", ["rule", "plan"])
@pytest.mark.parametrize("name", VECTORISED)
def test_a_vectorised_function_is_called_once(name, way):
    f, calls = VECTORISED[name], []
    found = WAYS[way](lambda x: calls.append(x) or f(x))
    assert len(calls) == 1
    assert np.array_equal(found, RULE.integrate(f(np.array(RULE.nodes))))
    assert type(found) in (np.float64, np.ndarray)


@pytest.mark.parametrize("way", WAYS)
def test_a_check_of_the_whole_array_does_not_slow_a_function(way):
    def f(x):
        calls.append(x)
        assert np.all(x > 0)
        return x

    calls = []
    assert abs(WAYS[way](f) - 0.5) < 3e-16
    assert len(calls) <= 8


@pytest.mark.parametrize("kind", [TypeError, AssertionError, NotImplementedError])
def test_a_function_may_refuse_single_numbers(kind):
    found = pyprolate.integrate(lambda x: x if np.ndim(x) else refuse(kind), 0, 1)
    assert abs(found.value - 0.5) < 3e-16


def test_an_array_kept_from_an_earlier_call_hides_nothing():
    kept = []
    RULE.integrate(lambda x: kept.append(0 * x) or x)
    assert abs(RULE.integrate(lambda x: x * np.max(x + np.mean(kept[0]) * kept[0])) - 1 / 3) < 2e-16
    assert type(kept[0] + 1) is np.ndarray


def test_a_constant_is_not_called_at_every_node():
    calls = []
    assert abs(pyprolate.plan(2e5).integrate(lambda x: calls.append(x) or 3) - 6) < 2e-15
    assert len(calls) < 30


def test_node_by_node_follows_the_axis_and_keeps_quad():
    found = RULE.integrate(lambda x: [float(x), 1], axis=0)
    assert np.max(np.abs(found - [0.5, 1])) < 3e-16
    rule = pyprolate.rule_for(1, (0, 1), precision="quad")
    two_thirds = "0." + 40 * "6"
    assert absolute_error(rule.integrate(lambda x: 2 * x * x if x > 0 else 0), two_thirds) < 5e-33
    assert absolute_error(rule.integrate(lambda x: 2 * x * np.sum(x)), two_thirds) < 5e-33


def test_a_rule_of_one_node():
    rule = pyprolate.quadrature(0, n=1, interval=(0, 2))
    assert rule.integrate(math.exp) == 2 * math.e
    assert rule.integrate(lambda x: x * np.array([1, 2])).tolist() == [2, 4]


def refuse(kind):
    raise kind("the real error")


FAULTY = {
    "always": lambda kind: lambda x: refuse(kind),
    "written for arrays": lambda kind: lambda x: x[:, None] + len(x) + refuse(kind),
    "written for numbers": lambda kind: lambda x: math.cos(x) + refuse(kind),
    "with an if": lambda kind: lambda x: refuse(kind) if x > 0 else 0,
    "at some nodes": lambda kind: lambda x: refuse(kind) if x > 0.9 else 0,
    "nested": lambda kind: lambda x: OTHER.integrate(lambda y: x * y + refuse(kind)),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", FAULTY)
def test_a_real_error_reaches_the_caller(name, way):
    for kind in (ValueError, TypeError, KeyError, ZeroDivisionError, KeyboardInterrupt):
        with pytest.raises(kind, match="the real error"):
            WAYS[way](FAULTY[name](kind))


@pytest.mark.parametrize("way", WAYS)
def test_values_that_fit_neither_way_are_refused(way):
    with pytest.raises(ValueError, match="one value for each"):
        WAYS[way](lambda x: x[1:])
    with pytest.raises(ValueError, match="one value for each"):
        WAYS[way](lambda x: math.cos(x[0]))
    with pytest.raises(ValueError, match="one shape"):
        WAYS[way](lambda x: [1, 2] if x > 0.5 else 1)
    for result in (None, "text", object()):
        with pytest.raises((TypeError, ValueError), match="f must be"):
            WAYS[way](lambda x, result=result: result)
