"""Functions that do not vectorise are called node by node, and the others are checked."""

import ctypes
import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from scipy import integrate, interpolate, special, stats

import pyprolate
from pyprolate._sampling.calling import Integrand
from reference import absolute_error

RULE = pyprolate.rule_for(30, (0, 1))
OTHER = pyprolate.rule_for(50, (0, 1))
PLAN = pyprolate.plan(RULE.c, n=RULE.n, weights="gauss", interval=(0, 1))
WAYS = {
    "rule": RULE.integrate,
    "plan": PLAN.integrate,
    "integrate": lambda f, **options: pyprolate.integrate(f, 0, 1, **options).value,
}
ONES = np.ones(RULE.n)  # so that shapes match by chance
NESTED = (math.cos(30) + math.cos(20) - math.cos(50) - 1) / 600


def inner(x, rule=RULE):
    return rule.integrate(lambda y: np.exp(x + y)) / (math.e - 1)


def in_place(x):
    x *= 2
    return math.cos(x)


def reusing(out):
    def f(x):
        out[0], out[1] = math.cos(x), math.sin(x)
        return out

    return f


X = sympy.Symbol("x")
IN_C = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(math.cos)
UNVECTORISED = {
    "reused array": (reusing(np.empty(2)), [math.sin(1), 1 - math.cos(1)]),
    "reused list": (reusing([0, 0]), [math.sin(1), 1 - math.cos(1)]),
    "ctypes": (IN_C, math.sin(1)),
    "lambdified matrix": (sympy.lambdify(X, sympy.Matrix([1, X])), [[1], [1 / 2]]),
    "lambdified constant": (sympy.lambdify(X, sympy.Integer(2)), 2),
    "sympy": (lambda x: (X**2).subs(X, float(x)), 1 / 3),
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
    "times sum of a list": (lambda x: x * np.sum([x, x]), 2 / 3),
    "hidden sum": (lambda x: x * np.sum(np.asarray(x)), 1 / 3),
    "slight sum": (lambda x: 1 + 1e-13 * x * np.sum(x), 1 + 1e-13 / 3),
    "sorted": (lambda x: np.sort([2 - x, x])[0], 1 / 2),
    "inner product": (lambda x: np.array([x, x]).T @ np.array([x, x]), 2 / 3),
    "mixed in one component": (lambda x: np.array([1 + 0 * x, 1e-20 * x * np.sum(x)]), [1, 0]),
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
    "rows of data": lambda x: np.outer([1, 2], RULE.nodes) * np.cos(x),
    "only data": lambda x: RULE.weights,
    "data by length": lambda x: RULE.nodes[: len(x)] * x,
    "data by size": lambda x: RULE.nodes[: x.size] * x,
    "data by shape": lambda x: np.resize(RULE.nodes, np.shape(x)) * x,
    "matrix on the nodes": lambda x: np.dot(RULE.differentiation_matrix(), np.sin(x)),
    "differences": lambda x: np.gradient(x * x, x),
    "buffer": lambda x, out=np.empty(RULE.n): np.cos(x, out=out),  # noqa: B008
    "in place": lambda x: np.multiply(x, 2, out=x),
    "single precision": lambda x: np.cos(np.outer(x, [1, 2]).astype("f")) @ np.ones(2, "f"),
    "large phase": lambda x: np.cos(1e9 * x**3 * (1 + 2e-16 * np.ndim(x))),
    "interpolant": lambda x: OTHER.interpolate(np.sin(20 * OTHER.nodes), x),
    "basis": pyprolate.basis(30, 25),
    "refuses all but its nodes": lambda x: x if np.size(x) == RULE.n else refuse(KeyError),
    "pickled": lambda x: pickle.loads(pickle.dumps(x)),
    "nested": lambda x: RULE.integrate(lambda y: np.cos(x[:, None] + y)),
}


@pytest.mark.parametrize("way", ["rule", "plan"])
@pytest.mark.parametrize("name", VECTORISED)
@pytest.mark.parametrize(("vectorized", "most_calls"), [(None, 16), (True, 1)])
def test_a_vectorised_function_has_one_large_call(name, way, vectorized, most_calls):
    f, calls = VECTORISED[name], []
    found = WAYS[way](lambda x: calls.append(x) or f(x), vectorized=vectorized)
    assert type(calls[0]) is np.ndarray
    assert len(calls) <= most_calls < RULE.n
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


DISK, BASIS = pyprolate.disk_rule(10), pyprolate.basis(10, 20, interval=(0, 1))
TAKERS = WAYS | {
    "fourier": lambda f, **options: RULE.fourier(f, 0, **options),
    "basis": lambda f, **options: RULE.integrate(
        BASIS.evaluate(BASIS.expand(f, **options), RULE.nodes)
    ),
    "cubature": lambda f, **options: pyprolate.box_rule(5, [(0, 1), (0, 1)]).integrate(
        lambda x, y: f(x), **options
    ),
}


@pytest.mark.parametrize("way", TAKERS)
def test_the_keyword(way):
    for vectorized, expected in ((None, {0, 1}), (True, {1}), (np.True_, {1}), (False, {0})):
        forms = set()
        found = TAKERS[way](lambda x, s=forms: s.add(np.ndim(x)) or x * x, vectorized=vectorized)
        assert abs(found - 1 / 3) < (1e-9 if way == "basis" else 5e-16)
        assert forms == expected
    assert abs(TAKERS[way](lambda x: 2, vectorized=True) - 2) < 1e-8
    with pytest.raises(ValueError, match="vectorized=False"):
        TAKERS[way](lambda x: [1, x], vectorized=True)
    with pytest.raises(TypeError):
        TAKERS[way](math.cos, vectorized=True)
    with pytest.raises(TypeError, match="vectorized must be"):
        TAKERS[way](np.cos, vectorized="no")


def test_as_many_components_as_nodes_are_asked_for_by_the_keyword():
    k = np.arange(1, RULE.n + 1) / 2
    found = RULE.integrate(lambda x: np.cos(k * x), vectorized=False)
    assert np.max(abs(found - np.sin(k) / k)) < 1e-15


@pytest.mark.parametrize("width", [1, 0.003])
def test_a_likelihood_whose_array_call_underflows(width):
    data = 0.45 + width * np.linspace(-1, 1, 5)

    def f(x):
        return np.exp(-x) * np.prod([np.exp(-(((d - x) / width) ** 2) / 2) for d in data])

    expected = integrate.quad(f, 0, 1, points=[0.42, 0.45, 0.48], epsabs=0, epsrel=1e-13)[0]
    assert abs(pyprolate.rule_for(25 / width, (0, 1)).integrate(f) / expected - 1) < 1e-13


LAYOUTS = {
    "first": lambda x, k: np.cos(np.multiply.outer(x, k)),
    "last": lambda x, k: np.cos(np.multiply.outer(k, x)),
    "first, only arrays": lambda x, k: np.cos(x[:, None] * k),
    "last, only arrays": lambda x, k: np.cos(k[:, None] * x[None, :]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_nodes_axis_is_found_when_the_values_are_square(layout):
    line = pyprolate.box_rule(30, [(0, 1)])
    short_last_slice = pyprolate.plan(0, n=2**15 + 3, interval=(0, 1))
    for way, count in (
        (RULE.integrate, RULE.n),
        (line.integrate, line.n),
        (short_last_slice.integrate, 3),
        (WAYS["integrate"], 48),
        (WAYS["integrate"], 256),
    ):
        k = np.linspace(1, 20, count)
        found = way(lambda x, k=k: LAYOUTS[layout](x, k))
        assert np.max(abs(found - np.sin(k) / k)) < 1e-15


@pytest.mark.parametrize("vectorized", [None, True])
@pytest.mark.parametrize("layout", [*LAYOUTS, "squeezed"])
def test_an_integrand_takes_any_lengths_in_any_order(layout, vectorized):
    f = LAYOUTS.get(layout, lambda x, k: np.cos(np.outer(k, x)).squeeze())
    k, rng = np.array([1.0, 2, 3]), np.random.default_rng(1)
    for lengths in ([3, 1, 2, 3, 500], [500, 3, 1, 3]):
        integrand = Integrand(lambda x: f(x, k), vectorized)
        for x in map(rng.random, lengths):
            assert np.array_equal(integrand(x.copy()), np.cos(np.outer(k, x)))
        assert not integrand.node_by_node


@pytest.mark.parametrize("blank", [0, math.nan, math.inf])
def test_blank_values_prove_nothing(blank):
    integrand = Integrand(lambda x: np.where(x > 1, x * np.sum(x), blank))
    integrand(np.linspace(0, 1, 300))
    assert not integrand.node_by_node
    x = np.r_[np.linspace(0, 1, 40), 2, 3, np.linspace(0, 1, 300)]
    assert integrand(x)[40:42].tolist() == [4, 9]
    assert integrand.node_by_node


def test_a_pole_does_not_hide_mixing():
    x = np.geomspace(1e-200, 1, 300)
    assert Integrand(lambda x: 1 / x + np.sum(x))(x)[-1] == 2


def test_a_plan_checks_every_slice():
    plan = pyprolate.plan(0, n=2**15 + 500, interval=(0, 1))
    last = plan[2**15][0]
    found = plan.integrate(lambda x: 1 + 1e9 * np.sum(np.maximum(x - last, 0)) * (x > 0))
    assert found == plan.integrate(lambda x: 1 + 1e9 * np.maximum(x - last, 0))


def test_noise_is_not_taken_for_mixing():
    rng, calls = np.random.default_rng(0), []
    rule = pyprolate.quadrature(1000)
    found = rule.integrate(lambda x: calls.append(x) or 1 + 1e-3 * rng.normal(size=np.shape(x)))
    assert abs(found - 2) < 3e-4
    assert len(calls) <= 21


def test_data_at_a_cubatures_nodes():
    found = DISK.integrate(lambda x, y: np.cos(4 * DISK.nodes[1]) * np.cos(3 * x))
    assert np.shape(found) == ()
    assert abs(found - 2 * math.pi * special.j1(5) / 5) < 2e-15


def test_an_idle_axis_at_a_single_number():
    density = stats.gaussian_kde([0.1, 0.5, 0.7])
    assert abs(OTHER.integrate(density) - density.integrate_box_1d(0, 1)) < 1e-15


def test_numba():
    numba = pytest.importorskip("numba")
    for f in (
        numba.njit(lambda x: math.cos(x)),
        numba.njit("f8[:](f8[:])")(lambda x: np.cos(x)),
        numba.njit("f8(f8)")(lambda x: math.cos(x)),
    ):
        for way in WAYS.values():
            assert abs(way(f) - math.sin(1)) < 5e-16


@pytest.mark.parametrize("way", WAYS)
def test_the_error_is_chosen_without_reading_it(way):
    with pytest.raises(ValueError, match=r"math domain error|nonnegative") as caught:
        WAYS[way](lambda x: math.sqrt(x - 2))
    assert "TypeError" in caught.value.__notes__[0]

    def worded_like_a_refusal(x):
        math.cos(x)
        raise TypeError("0-d float64 dimension")

    with pytest.raises(TypeError, match=r"^0-d"):
        WAYS[way](worded_like_a_refusal)


@pytest.mark.skipif(pyprolate.quad_dtype() == np.longdouble, reason="it has complex numbers")
@pytest.mark.parametrize("f", [mpmath.cos, lambda x: np.exp(1j * x)], ids=["mpmath", "complex"])
def test_a_library_that_cannot_take_quad_is_explained(f):
    rule = pyprolate.rule_for(2, (0, 1), precision="quad")
    for way in (rule.integrate, lambda f: pyprolate.integrate(f, 0, 1, precision="quad")):
        with pytest.raises(TypeError, match=r"not quad nodes.*mpf\(str\(x\)\).*np\.cos"):
            way(f)
    with mpmath.workdps(40):
        found = rule.integrate(lambda x: mpmath.cos(mpmath.mpf(str(x))))
        assert absolute_error(found, str(mpmath.sin(1))) < 1e-33


def test_the_check_in_quad_sees_beyond_a_double():
    rule = pyprolate.rule_for(1, (0, 1), precision="quad")
    found = rule.integrate(lambda x: 1 + x * np.sum(x) / 2**80)
    assert abs((found - 1) * 2**80 * 3 - 1) < 1e-8


@pytest.mark.parametrize("vectorized", [None, False])
@pytest.mark.parametrize("way", WAYS)
def test_a_stream_that_runs_out_is_not_taken_for_the_last_node(way, vectorized):
    stream = iter(range(5))
    with pytest.raises(StopIteration):
        WAYS[way](lambda x: math.cos(x) * next(stream), vectorized=vectorized)
