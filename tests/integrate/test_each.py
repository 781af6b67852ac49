"""integrate_each: broadcasting, a verdict for each element, and what it refuses."""

import io
import math
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from numpy import cos, exp, inf, pi, sin

import pyprolate
from pyprolate import AccuracyWarning, integrate, integrate_each


def assert_all_right(result, exact, tolerance):
    assert np.shape(result.value) == np.shape(result.error) == np.shape(exact)
    assert np.shape(result.converged) == np.shape(exact)
    assert np.all(result.converged)
    assert np.all(abs(result.value - exact) <= result.error)
    assert np.all(result.error <= tolerance)


@pytest.mark.parametrize("vectorized", [None, True, False])
def test_limits_and_arguments_are_broadcast(vectorized):
    a, b, k = np.array([[[0.0]], [[3.0]]]), [[1], [3], [-2]], np.arange(1, 5)

    def f(x, k, scale, pair, name, table):
        assert np.shape(x) == np.shape(k) == np.shape(x + 0)[:1]
        assert (scale, pair, name, table) == (2, (1, 2), "cos", ["a", 1])
        return scale * cos(k * x)

    result = integrate_each(f, a, b, (k, 2, (1, 2), "cos", ["a", 1]), vectorized=vectorized)
    assert_all_right(result, 2 * (sin(k * b) - sin(k * a)) / k, 1e-13)
    assert result.points is None


def test_shapes_with_one_element_or_none():
    assert_all_right(integrate_each(exp, 0, 1), math.e - 1, 1e-14)
    assert_all_right(integrate_each(lambda x, k: k * x, 0, 1, [2]), [1], 1e-14)
    assert_all_right(integrate_each(lambda x: 1 / 0, 0, np.ones((0, 3))), np.ones((0, 3)), 0)
    assert_all_right(integrate_each(lambda x: 1 / 0, 1, [1, 1]), [0, 0], 0)
    assert_all_right(integrate_each(lambda x: 3, 0, np.arange(9)), 3 * np.arange(9), 1e-13)


def test_each_has_the_result_that_it_has_alone(precision):
    def f(x, c, p):
        return abs(x - c) ** p * exp(-x)

    b, c, p = [1, inf, 5, 2], [0.3, 2.0, 0.0, 3.0], [1.0, 0.5, -0.5, 2.0]
    together = integrate_each(f, 0, b, (c, p), precision=precision)
    for k in range(4):
        alone = integrate(f, 0, b[k], (c[k], p[k]), precision=precision)
        assert abs(together.value[k] - alone.value) <= alone.error
        assert alone.error / 4 < together.error[k] < 4 * alone.error


def test_quad_keeps_its_digits():
    quad = pyprolate.quad_dtype()
    result = integrate_each(
        lambda x, k: k * x * x, 0, ["0.1", Fraction(1, 3)], np.array([3, 81]), precision="quad"
    )
    assert result.value.dtype == result.error.dtype == quad
    assert_all_right(result, np.array(["0.001", "1"]).astype(quad), 1e-31)


def test_a_tolerance_holds_for_each_element():
    scale = np.geomspace(1e-100, 1, 11)
    result = integrate_each(lambda x, s: s * abs(x - 0.3), 0, 1, scale, epsrel=1e-6)
    assert_all_right(result, 0.29 * scale, 0.29e-6 * scale)


@pytest.mark.parametrize("count", [3, 400])
def test_complex_values(count):
    k = np.linspace(1, 50, count)
    result = integrate_each(lambda x, s: exp(s * x), 0, inf, 1j * k - 1)
    assert_all_right(result, 1 / (1 - 1j * k), 1e-12)


def test_values_may_turn_complex_late():
    c = np.r_[np.ones(3000), -1]
    result = integrate_each(lambda x, c: np.emath.sqrt(c) * x, 0, 2, c)
    assert_all_right(result, 2 * np.emath.sqrt(c), 1e-14)


def test_a_function_of_one_number():
    def f(x, c):
        return 1 / (math.exp(x) + c) if x > 0 else 0

    c = np.array([1.0, 2, 3])
    for form in f, np.vectorize(f), lambda x, c: np.vectorize(f)(x, c):
        assert_all_right(integrate_each(form, -1, inf, c), np.log1p(c) / c, 1e-14)


def test_points_are_shared():
    def peak(x):
        return 1 + exp(-(((x - 0.4) * 1e6) ** 2))

    result = integrate_each(peak, 0, [0.2, 1], points=[0.4])
    assert_all_right(result, [0.2, 1 + 1e-6 * math.sqrt(pi)], 1e-14)


def test_those_that_fail_spoil_no_other_and_share_a_warning():
    p = np.array([[1, -0.5, -1], [-2, math.nan, 3]])
    with pytest.warns(AccuracyWarning) as caught:
        result = integrate_each(lambda x, p: x**p, 0, 1, p)
    (warning,) = caught
    assert warning.filename == __file__
    assert str(warning.message).startswith("3 of 6 integrals did not converge")
    assert "element [0, 2], the first, the integral seems to diverge" in str(warning.message)
    assert np.array_equal(result.converged, p > -1)
    assert np.max(abs(result.value[p > -1] - [1 / 2, 2, 1 / 4])) < 1e-14


def test_an_error_from_f_names_its_element():
    with pytest.raises(ValueError, match=r"(?s)(math domain error|nonnegative).*element \[2\]"):
        integrate_each(lambda x, c: math.sqrt(c - x), 0, 1, [2, 1, 0.5])


def test_one_call_of_f_serves_many():
    lengths = []
    k = np.linspace(1, 2, 1000)
    result = integrate_each(lambda x, k: lengths.append(np.size(x)) or cos(k * x), 0, 1, k)
    assert result.evaluations == sum(lengths)
    assert len(lengths) < 50


def test_a_double_integral():
    def inner(x):
        return integrate_each(lambda y, x: exp(x + y), 0, x, x, thorough=False).value

    result = integrate(inner, 0, 1, thorough=False)
    assert abs(result.value - (math.e - 1) ** 2 / 2) <= result.error < 1e-13


def test_many_take_little_memory_and_show_a_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    integrate_each(cos, 0, 1, progress=True)  # so that the bar's imports are not counted
    stream.truncate(0)
    b = np.linspace(1, 2, 50_000)
    tracemalloc.start()
    try:
        result = integrate_each(lambda x, k: k * x, 0, b, b, thorough=False, progress=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert_all_right(result, b**3 / 2, 1e-13)
    assert peak < 8 * result.evaluations / 2
    assert "nodes: 100%" in stream.getvalue()


def test_an_interrupt_ends_the_call_and_harms_no_other():
    calls = iter(range(12))

    def f(x):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return x

    with pytest.raises(KeyboardInterrupt):
        integrate_each(f, 0, np.ones(10**6))
    assert_all_right(integrate_each(cos, 0, [1, 2]), sin([1, 2]), 1e-14)


K = np.array([1.0, 2, 3])
NOT_ELEMENTWISE = {
    "an array in a closure": lambda x: cos(K * x),
    "rows": lambda x: np.stack([x, x]),
    "a list at each node": lambda x: [math.cos(x), 1],
    "a sum": np.sum,
    "too few": lambda x: x[1:],
    "mixing": lambda x: x - np.mean(x),
    "a running sum": np.cumsum,
}


@pytest.mark.parametrize("name", NOT_ELEMENTWISE)
def test_f_must_work_element_by_element(name):
    with pytest.raises(ValueError, match=r"^f must work element by element"):
        integrate_each(NOT_ELEMENTWISE[name], 0, K)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"a": [0, 0]}, r"^b must broadcast.* a \(2,\), b \(3,\)"),
        ({"args": (1, np.ones(4))}, r"^args\[1\] must broadcast.* b \(3,\), args\[1\] \(4,\)"),
        ({"args": ([[1], [2, 3]],)}, r"^args\[0\] must be a rectangular"),
        ({"b": [[1, 2], [math.nan, 3]]}, r"^b must .* got b\[1, 0\]=nan"),
        ({"a": math.nan}, r"^a must .* got a=nan"),
        ({"a": 1j}, r"^a must be real"),
        ({"b": [1, None]}, r"^b must be a real"),
        ({"f": None}, r"^f must be a function"),
        ({"epsrel": -1}, r"^epsrel must .* got epsrel=-1$"),
        ({"thorough": "no"}, r"^thorough must"),
        ({"limit": 50}, r"^integrate_each.*max_nodes"),
    ],
)
def test_a_bad_argument_is_named(arguments, message, precision):
    with pytest.raises((ValueError, TypeError), match=message):
        integrate_each(**{"f": cos, "a": 0, "b": K, "precision": precision} | arguments)


@pytest.mark.parametrize("thorough", [True, False])
@pytest.mark.parametrize("f", [lambda x, p: p[0] * x + p[1], lambda x, p: np.polyval(p, x)])
def test_a_list_that_was_meant_whole_is_refused(f, thorough):
    with pytest.raises(ValueError, match=r"^f must work element by element.*make it a tuple"):
        integrate_each(f, 0, [1, 2], ([1, 2],), thorough=thorough)
    assert_all_right(integrate_each(f, 0, [1, 2], ((1, 2),)), np.array([2.5, 6]), 1e-13)


def test_f_may_need_arrays():
    found = integrate_each(lambda x, k: (k * x)[:, None].sum(axis=1), 0, 1, K)
    assert_all_right(found, K / 2, 1e-13)


OVERFLOWS = {
    "power": lambda x, n: x * 10**n,
    "to 0": lambda x, n: x * 16**n,
    "with math": lambda x, n: math.exp(x) * n**n,
    "under a root": lambda x, n: x * np.sqrt(abs(10**n)),
    "with an index": lambda x, n: x * np.ones(31)[n] * 10**n,
}


@pytest.mark.parametrize("name", OVERFLOWS)
def test_an_integer_that_wraps_round_warns(name, precision):
    orders = [2] * (1 if precision == "quad" or name == "with math" else 3000) + [30, 3]
    with pytest.warns(pyprolate.AccuracyWarning, match=r"overflows NumPy's int.*args\[0\] is 30"):
        integrate_each(OVERFLOWS[name], 0, 1, orders, thorough=False, precision=precision)


def test_integers_that_fit_do_not():
    for f, exact in (
        (lambda x, n: x * 10**n, [5, 5e17]),
        (lambda x, n: x * ~(n > 1), [0.5, 0]),
        (lambda x, n: x * (n & 2), [0, 1]),
        (lambda x, n: x * float(n) ** n, [0.5, 18**18 / 2]),
    ):
        assert np.allclose(integrate_each(f, 0, 1, [1, 18]).value, exact, rtol=1e-14, atol=0)


def test_integrate_points_here_for_an_array_of_limits():
    with pytest.raises(TypeError, match=r"(?s)^b must be a real number.*integrate_each"):
        integrate(cos, 0, [1, 2])
