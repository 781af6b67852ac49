"""integrate's arguments, the forms of its results, and how it treats f."""

import gc
import io
import math
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy import cos, exp, inf, pi, sin

import pyprolate
from integrals import assert_right, run
from pyprolate import integrate
from subprocesses import needs_linux, run_python


def test_the_forms_of_a_result(precision):
    kind = float if precision == "double" else pyprolate.quad_dtype().type
    result = integrate(lambda x: x, "0.5", Fraction(3, 2), precision=precision)
    assert (type(result.value), type(result.error)) == (kind, kind)
    assert abs(result.value - 1) <= result.error
    assert integrate(lambda x: x, 1.5, 0.5, precision=precision) == (-result.value, result.error)

    value, error = integrate(lambda x: np.stack([x, x * x]), 0, 3, precision=precision)
    assert value.dtype == np.asarray(result.value).dtype
    assert np.all(abs(value - np.array([4.5, 9])) <= error)
    value, error = integrate(lambda x: exp((1j - 1) * x.astype(float)), 0, inf, precision=precision)
    assert type(value) is complex
    assert abs(value - 1 / (1 - 1j)) <= error < 2e-14


def test_equal_ends_give_zeros_of_the_shape_of_f(precision):
    kind = float if precision == "double" else pyprolate.quad_dtype().type

    def positive(x):
        assert np.all(x > 0)

    for f, end in (lambda x: 1 / x, 0), (math.log, 0), (sin, inf), (positive, 0):
        nothing = integrate(f, end, end, precision=precision)
        assert [(type(part), part) for part in nothing] == 2 * [(kind, 0)]
    zeros = integrate(lambda x: np.ones((2, 3, 1)) * x, 1, 1, precision=precision).value
    assert (zeros.shape, zeros.dtype) == ((2, 3), np.dtype(kind))
    assert not zeros.astype(float).any()
    assert type(integrate(lambda x: 1j * x, 1, 1).value) is complex


def test_array_values_with_the_nodes_first_or_last():
    omega = np.arange(1.0, 601).reshape(2, 300)
    exact = (exp(1j * omega) - 1) / (1j * omega)
    for f in (
        lambda x: exp(1j * omega[..., None] * x),
        lambda x: exp(1j * omega * x[:, None, None]),
        lambda x: exp(1j * omega * x),
    ):
        value, error = integrate(f, 0, 1)
        assert np.max(abs(value - exact)) <= error < 1e-12


def test_each_component_may_have_its_own_trouble():
    value, error = integrate(lambda x: [x**-0.5, np.log(x), abs(x - 0.3), 0 * x], 0, 1)
    assert np.max(abs(value - [2, -1, 0.29, 0])) <= error < 5e-14
    value, error = integrate(lambda x: [sin(x) / x, sin(7 * x) / x, exp(-x)], 0, inf)
    assert np.max(abs(value - [pi / 2, pi / 2, 1])) <= error < 1e-11


def test_values_may_turn_complex_part_way():
    def f(x):
        return x**-2 * (1j if x > 1e4 else 1)

    value, error = integrate(f, 2, inf)
    assert abs(value - (0.4999 + 1e-4j)) <= error < 1e-14


def test_args_follow_x():
    assert integrate(lambda x, k, p: k * x**p, 0, 1, (3, 2)).value == pytest.approx(
        1, rel=0, abs=1e-15
    )
    assert integrate(lambda x, k: k * x, 0, 1, args=2).value == pytest.approx(1, rel=0, abs=1e-15)
    assert integrate(lambda x, k: sum(k) * x, 0, 1, [1, 1]).value == pytest.approx(
        1, rel=0, abs=1e-15
    )


def test_f_is_not_called_at_an_end_at_0_or_at_a_point(precision):
    def f(x):
        assert np.all((x > -2) & (x != 0) & (x != 0.5) & (x != 3) & (x < inf))
        return exp(-abs(x - 0.5)) / np.sqrt(abs(x - 0.5))

    exact = mpmath.sqrt(mpmath.pi) * (1 + mpmath.erf(mpmath.sqrt(2.5)))
    found = run(f, -2, inf, points=(p for p in (3, "0.5", 3, -7, inf)), precision=precision)
    assert abs(float(found.value) - exact) < 1e-14
    a, b = 1e12, 1e12 + 1
    assert abs(integrate(lambda x: np.where((a < x) & (x < b), 1, np.nan), a, b).value - 1) < 1e-15


def test_a_point_or_a_bandlimit_finds_a_peak_that_is_too_narrow_otherwise():
    def peak(x):
        return exp(-(((x - 0.4) * 1e5) ** 2))

    area = 1e-5 * math.sqrt(pi)
    assert_right(lambda x: 1 + peak(x), 0, 1, 1 + area, 1e-15, bandlimit=1e6)
    assert_right(lambda x: 1 + peak(x), 1, 0, -1 - area, 1e-15, points=[0.4])
    assert_right(lambda x: exp(-x) + peak(x), 0, inf, 1 + area, 1e-15, points=np.array([0.4]))
    wider = assert_right(
        lambda x: exp(-x) + peak(x / 100), 0, inf, 1 + 100 * area, 1e-13, points=40
    )
    assert wider.evaluations < 2e4


def test_many_points_are_quicker_than_none():
    knots = np.sort(np.random.default_rng(0).uniform(0, 1, 500))
    heights = cos(1e4 * knots)
    problem = lambda x: np.interp(x, knots, heights), knots[0], knots[-1]
    exact = np.trapezoid(heights, knots)
    told, untold = (assert_right(*problem, exact, 1e-12, points=p) for p in (knots[::-1], None))
    assert told.evaluations < untold.evaluations / 3


@pytest.mark.parametrize("name", ["eps", "epsabs", "epsrel"])
def test_a_loose_tolerance_ends_the_search_sooner(name):
    for f, exact in (lambda x: abs(x - 0.3), 0.29), (lambda x: x > 0.3, 0.7):
        loose = assert_right(f, 0, 1, exact, 1e-5, **{name: 1e-5})
        assert loose.error <= 1e-5
        assert loose.evaluations < 0.9 * run(f, 0, 1).evaluations


def test_epsrel_is_relative_to_an_integral_that_cancels():
    found = assert_right(lambda x: abs(x - 0.3) - 0.29 + 1e-7, 0, 1, 1e-7, 1e-3, epsrel=1e-3)
    assert found.error <= 1e-10


def test_math_may_overflow_far_out_and_fail_at_a_pole():
    assert_right(lambda x: x**3 / (math.exp(x) - 1), 0, inf, pi**4 / 15, 2e-15)
    assert_right(lambda x: math.log(abs(x - 0.5)), 0, 1, -1 - math.log(2), 2e-14)
    value, error = integrate(lambda x: [1 / math.cosh(x), math.exp(-x * x)], -inf, inf)
    assert np.max(abs(value - [pi, math.sqrt(pi)])) <= error < 1e-13
    with pytest.raises(ValueError, match=r"math domain error|nonnegative"):
        integrate(lambda x: math.sqrt(0.95 - x), 0, 1)


def test_mpmath_may_fail_at_a_pole_and_is_not_taken_far_out():
    assert_right(lambda x: 1 / mpmath.sqrt(abs(x - 0.5)), 0, 1, math.sqrt(8), 1e-13)
    assert_right(lambda x: mpmath.exp(-mpmath.exp(x)), 0, inf, mpmath.e1(1), 2e-15)


def test_points_that_differ_by_rounding_are_one():
    exact, points = 2 * (math.sqrt(0.3) + math.sqrt(0.7)), [0.3, 0.1 + 0.2, 1 - 1e-16, 0]
    assert_right(lambda x: abs(x - 0.3) ** -0.5, 0, 1, exact, 1e-13, points=points)


def test_the_callers_floating_point_traps_are_not_sprung():
    with np.errstate(all="raise"):
        value, error = integrate(lambda x: 1e-300 * cos(x), 0, 1)
    assert abs(value - 1e-300 * math.sin(1)) <= error < 1e-314


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyError, KeyboardInterrupt])
@pytest.mark.parametrize("vectorized", [True, False])
def test_an_exception_deep_in_the_search_reaches_the_caller(kind, vectorized):
    def f(x):
        if np.any(abs(x - 0.3) < 1e-9):
            raise kind("from f")
        return abs(x - 0.3) ** -0.5

    with pytest.raises(kind, match="from f"):
        integrate(f, 0, 1, vectorized=vectorized)
    assert_right(cos, 0, 1, math.sin(1), 1e-15)


@needs_linux
def test_nothing_leaks():
    code = """
def resident():
    return int(open("/proc/self/statm").read().split()[1]) * 4096

def rounds(count):
    for _ in range(count):
        calls = iter(range(5))
        try:
            pyprolate.integrate(lambda x: next(calls) + abs(x - 3), 0, np.inf, vectorized=True)
        except StopIteration:
            pyprolate.integrate(lambda x: np.sin(x) / abs(x - 3) ** 0.5, 0, np.inf)

rounds(50)
before = resident()
rounds(200)
print(resident() - before)
"""
    # The heap moves by an integrator's arrays. One search's shells lost in each round are 3 MB.
    assert int(run_python(code)) < 1_000_000


def test_integrals_nest_and_share_no_state_between_threads():
    def inner(k):
        return integrate(lambda x: exp(-x) * cos(k * x), 0, inf).value

    assert_right(inner, 0, 3, math.atan(3), 3e-15)
    assert_right(lambda x: integrate(lambda y: exp(-y * y), x, inf).value, 0, inf, 0.5, 2e-15)
    ks = np.geomspace(1, 1e4, 64)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(inner, ks)) == [inner(k) for k in ks]


def test_many_periods_stream_with_a_bar_in_constant_memory(monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    integrate(cos, 0, 1, progress=True)  # so that the bar's imports are not counted
    gc.collect()
    tracemalloc.start()
    try:
        found = run(lambda x: cos(3e7 * x), 0, 1, progress=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert abs(found.value - math.sin(3e7) / 3e7) <= found.error < 1e-10
    assert max(found.lengths) <= 2**15 < 2**23 < found.evaluations
    assert peak < 3e6
    assert "10,000,000 nodes: 100%" in stream.getvalue()


BAD = {
    "f": [None, np.ones(3)],
    "a": [math.nan, None, "one", [0, 1]],
    "b": [math.nan],
    "points": [[math.nan], ["half"], [1j], object()],
    "bandlimit": [-1, inf, math.nan, "wide"],
    "eps": [0, 1, -1e-3, math.nan, 1j],
    "epsabs": [-1, math.nan, inf, "small"],
    "epsrel": [-1, math.nan, inf, [1]],
    "max_nodes": [0, -1, 2.5, inf, True],
    "thorough": ["no", None],
    "vectorized": ["yes"],
    "progress": ["yes", 1, np.ones(2)],
    "precision": ["single"],
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_argument_is_named(name, precision):
    for value in BAD[name]:
        with pytest.raises((ValueError, TypeError), match=rf"^{name} must .*; got {name}=."):
            integrate(**{"f": cos, "a": 0, "b": 1, "precision": precision, name: value})


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [
        ("limit", "max_nodes"),
        ("weight", r"pyprolate\.transform.*multiply f"),
        ("wvar", "multiply f"),
        ("full_output", "AccuracyWarning"),
        ("complex_func", "may be complex"),
        ("tolerance", "$"),
    ],
)
def test_the_other_keywords_of_scipy_say_what_to_write(keyword, advice):
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{keyword}'.*{advice}"):
        integrate(cos, 0, 1, **{keyword: 1})
