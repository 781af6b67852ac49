"""A function that was written for SciPy's quad is read as it was meant, or with a warning."""

import ctypes
import ctypes.util
import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy
from numpy import inf

import pyprolate
from integrals import assert_right
from pyprolate import AccuracyWarning, integrate, integrate_each

RULE = pyprolate.rule_for(100, (0, 1))
PLAN = pyprolate.plan(RULE.c, n=RULE.n, weights="gauss", interval=(0, 1))
BOX = pyprolate.box_rule(100, [(0, 1)])
BASIS = pyprolate.basis(10, 20, interval=(0, 1))
FIXED = {
    "rule": RULE.integrate,
    "plan": PLAN.integrate,
    "fourier": lambda f, **options: RULE.fourier(f, 3, **options),
    "cubature": BOX.integrate,
    "basis": lambda f, **options: BASIS.expand(f, **options)[0],
}
WAYS = FIXED | {
    "integrate": lambda f, **options: integrate(f, 0, 1, **options).value,
    "each": lambda f, **options: integrate_each(f, 0, [1, 0.9], **options).value[0],
}


def assert_alike(way, f, meant, **options):
    assert abs(WAYS[way](f, **options) - WAYS[way](meant)) < 1e-14


def rectified(x):
    return max(0, math.sin(x))


def test_vectorize_truncates_nothing():
    wave = np.vectorize(rectified)
    for f in wave, lambda x: wave(x), lambda x: 1.0 * wave(x):
        assert abs(integrate(f, 0, 10).value - 4) < 1e-14
    bump = np.vectorize(lambda x: max(0, 0.1 - abs(x - 4)))
    assert abs(integrate(lambda x: x + bump(x), 0, 10).value - 50.01) < 1e-13
    plan = pyprolate.plan(0, n=10**5, interval=(0, 14))
    exact = plan.integrate(lambda x: np.maximum(0, np.sin(x)))
    assert abs(plan.integrate(lambda x: 1.0 * wave(x)) - exact) < 1e-14


@pytest.mark.parametrize("way", WAYS)
def test_vectorize_anywhere(way):
    f = np.vectorize(lambda x: max(1, 1.05 - abs(x - 0.45)))
    for form, vectorized in (f, None), (f, True), (lambda x: f(x), None):
        assert_alike(
            way, form, lambda x: np.maximum(1, 1.05 - abs(x - 0.45)), vectorized=vectorized
        )


def test_vectorize_still_broadcasts_and_keeps_its_types():
    power = np.vectorize(math.pow)
    assert np.max(abs(integrate(power, 0, 1, np.array([1, 3])).value - [1 / 2, 1 / 4])) < 1e-15
    assert abs(integrate(np.vectorize(abs, otypes=[int]), 0, 3).value - 3) < 1e-14


SUMS = {
    "plain": lambda x: (x > 0.2) + (x > 0.6),
    "times math": lambda x: ((x > 0.2) + (x > 0.6)) * math.exp(-x),
    "times NumPy": lambda x: np.exp(-x) * ((2 * x > 0.4) + (1 - x < 0.4)),
    "narrow": lambda x: (x < 0.53) + (x > 0.47),
    "boxes": lambda x: (x > 0.1) * (x < 0.7) + ((x > 0.5) & (x < 0.9)),
    "half math": lambda x: (math.sin(x) > 0.2) + (x > 0.6),
    "0 where it matters": lambda x: ((x > 0.2) + (x > 0.6)) - 1,
    "in a branch": lambda x: x if x < 0.5 else (x > 0.6) + (x > 0.7),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", SUMS)
@pytest.mark.parametrize("vectorized", [None, False])
def test_a_sum_of_comparisons_warns(name, way, vectorized):
    with pytest.warns(AccuracyWarning, match=r"adds comparisons.*Write 1\.0 \*") as caught:
        WAYS[way](SUMS[name], vectorized=vectorized)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_plan_still_calls_once_at_each_node_if_told_to():
    plan, calls = pyprolate.plan(0, n=2**15 + 9), []
    plan.integrate(lambda x: calls.append(x) or (1 if x > 0 else 2), vectorized=False)
    assert np.array_equal(calls, plan[:][0])


def test_a_sum_of_comparisons_far_out_warns():
    for f in SUMS["times math"], lambda x: 0 if x < 30 else ((x > 40) + (x > 50)) / x**2:
        with pytest.warns(AccuracyWarning, match="adds comparisons"):
            integrate(f, 0, inf)


def test_a_sum_of_comparisons_is_in_the_report():
    with pytest.warns(AccuracyWarning, match="adds comparisons.*diverge") as caught:
        integrate(lambda x: ((x > 0.2) + (x > 0.6)) / (1 - x), 0, 1)
    assert len(caught) == 1
    with pytest.warns(AccuracyWarning):
        assert not integrate(SUMS["plain"], 0, 1).converged
        assert not integrate_each(lambda x, c: (x > 0.2) + (x > c), 0, 1, [0.6]).converged.any()


MEANT = {
    "difference": (lambda x: (x > 0.2) - (x < 0.2), lambda x: np.sign(x - 0.2)),
    "negated": (lambda x: -(x > 0.2), lambda x: -1.0 * (x > 0.2)),
    "late difference": (
        lambda x: 1 if x < 0.5 else (x < 0.7) - (x > 0.7),
        lambda x: np.sign(0.7 - x),
    ),
    "index": (lambda x: [x, 2][x > 0.5], lambda x: np.where(x > 0.5, 2, x)),
    "repr": (lambda x: Decimal(repr(x)), lambda x: x),
    "not": (lambda x: ~(x > 0.5), lambda x: x <= 0.5),
    "not, with math": (lambda x: ~(x > 0.5) * math.exp(x), lambda x: (x <= 0.5) * np.exp(x)),
    "astype": (lambda x: (x > 0.5).astype(float) * math.exp(x), lambda x: (x > 0.5) * np.exp(x)),
    "item": (lambda x: x.item(), lambda x: x),
    "where": (
        lambda x: np.where(x > 0.5, (x - 0.5) ** 1.5, 0) * math.exp(0 * x),
        lambda x: np.maximum(x - 0.5, 0) ** 1.5,
    ),
    "apart": (lambda x: (x < 0.2) + (x > 0.6), lambda x: abs(x - 0.4) > 0.2),
    "either": (lambda x: np.where((x > 0.2) + (x > 0.6), x, 0), lambda x: x * (x > 0.2)),
    "counted": (lambda x: sum([x > 0.2, x > 0.6]), lambda x: 1.0 * (x > 0.2) + (x > 0.6)),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", MEANT)
def test_either_kind_of_number_is_given_in_silence(name, way):
    with np.errstate(invalid="ignore"):
        assert_alike(way, *MEANT[name])


FORMS = {
    "bare": lambda f: f,
    "vectorize": np.vectorize,
    "with otypes": lambda f: np.vectorize(f, otypes=[float]),
    "wrapped": lambda f: lambda x: np.vectorize(f)(x),
}


@pytest.mark.parametrize("form", FORMS)
def test_poles_and_overflow_are_passed_over(form):
    for c in 0.382, 0.5:
        exact = c * math.log(c) + (1 - c) * math.log(1 - c) - 1
        found = integrate(FORMS[form](lambda x, c=c: math.log(abs(x - c))), 0, 1)
        assert abs(found.value - exact) <= found.error < 1e-12
    found = integrate(FORMS[form](lambda x: 1 / (math.exp(x) + 1)), 0, inf)
    assert abs(found.value - math.log(2)) <= found.error < 1e-14


def test_an_overflow_is_one_whoever_raises_it():
    def guarded(x):
        if x > 700:
            raise OverflowError("too large")
        return 1 / math.cosh(x)

    assert_right(guarded, 0, inf, math.pi / 2, 1e-15)
    assert_right(lambda x: float(1 / abs(Fraction(x) - Fraction(1, 2))) ** 0.5, 0, 1, 8**0.5, 1e-13)


def test_the_error_that_mattered_is_raised():
    with pytest.raises(ValueError, match=r"math domain error|nonnegative"):
        integrate(lambda x: math.sqrt(abs(x - 5) - 0.5) / math.exp(x), 0, inf)
    with pytest.warns(AccuracyWarning, match="not finite"):
        integrate(lambda x: (math.nan if 4 < x < 6 else 1) / math.exp(x), 0, inf)


@pytest.mark.parametrize("form", FORMS)
def test_a_bug_at_a_far_node_is_not_swallowed(form):
    with pytest.raises(ValueError, match="oops"):
        integrate(FORMS[form](lambda x: float("oops") if x > 1e6 else math.exp(-x)), 0, inf)


def test_nor_is_a_raise_under_numba():
    @pytest.importorskip("numba").njit("f8(f8)")
    def f(x):
        if x > 1e6:
            raise ValueError("too far")
        return math.exp(-x)

    with pytest.raises(ValueError, match="too far"):
        integrate(f, 0, inf)


def test_f_is_given_up_where_it_is_0_and_ever_dearer():
    def gumbel(x):
        return float(mpmath.exp(-x - mpmath.exp(-x)))

    def loop(x):
        return math.exp(-x) * (1 + sum(0 for _ in range(int(x))))

    assert_right(gumbel, -inf, inf, 1, 1e-15)
    assert_right(loop, 0, inf, 1, 1e-15)
    found = integrate_each(lambda x, k: k * loop(k * x), 0, inf, [1, 1e-3])
    assert np.max(abs(found.value - 1)) < 1e-15


@pytest.mark.parametrize("library", [math, mpmath])
def test_a_second_bump_is_seen_a_node_at_a_time(library):
    def bumps(x):
        return library.exp(-x * x) + library.exp(-(((x - 1e5) / 1e4) ** 2)) / 1e4

    assert_right(bumps, 0, inf, 1.5 * math.sqrt(math.pi), 1e-14)


@pytest.mark.parametrize("f", [lambda y, x: abs(x - y), lambda y, x: abs(np.subtract.outer(x, y))])
def test_a_nested_integral_with_kinks_is_taken_a_node_at_a_time(f):
    shared = []

    def counted(y, x):
        if np.ndim(x):
            shared.append(np.size(y))
        return f(y, x)

    found = integrate(lambda x: integrate(counted, 0, 1, x).value, 0, 1)
    assert abs(found.value - 1 / 3) < 1e-14
    assert sum(shared) < 5000  # where a mesh with all the kinks has a hundred times as many


def test_a_nested_integral_that_needs_arrays_gets_them():
    def inner(x):
        return integrate(lambda y: abs(x[:, None] - y), 0, 1).value

    assert abs(pyprolate.quadrature(0, n=5, interval=(0, 1)).integrate(inner) - 1 / 3) < 1e-14


@pytest.mark.parametrize("way", WAYS)
def test_a_missing_return_is_named(way):
    for f in lambda x: None, lambda x: math.cos(x) and None, lambda x: x if x < 0.5 else None:
        with pytest.raises(TypeError, match="returned None: is a return statement missing"):
            WAYS[way](f)


@pytest.mark.parametrize("way", WAYS)
def test_a_compiled_function_gets_advice(way):
    double, prototype = ctypes.c_double, ctypes.CFUNCTYPE
    plain = prototype(double, double)(math.cos)
    refused = [
        scipy.LowLevelCallable(plain),
        prototype(double, ctypes.c_int, ctypes.POINTER(double))(lambda n, x: x[0]),
        prototype(double, double, ctypes.c_void_p)(lambda x, data: x),
    ]
    if name := ctypes.util.find_library("m"):
        library = ctypes.CDLL(name)
        library.sin.argtypes = [double]  # and it would be taken to return an int
        refused += library.cos, library.sin
    for f in refused:
        with pytest.raises(TypeError, match=r"(LowLevelCallable|ctypes).*restype = c_double"):
            WAYS[way](f)
    assert_alike(way, plain, np.cos)


def test_an_end_may_have_only_a_float(precision):
    class Two:
        def __float__(self):
            return 2.0

    assert abs(integrate(lambda x: x, 0, Two(), precision=precision).value - 2) < 1e-15
    assert abs(pyprolate.rule_for(1, (0, Two()), precision=precision).weights.sum() - 2) < 1e-14


def test_a_sum_of_comparisons_warns_in_either_precision(precision):
    with pytest.warns(AccuracyWarning, match="adds comparisons"):
        integrate(lambda x: x * ((x < 0.53) + (x > 0.47)), 0, 1, precision=precision)


def test_a_nan_is_told_from_a_far_overflow_in_quad():
    with pytest.warns(AccuracyWarning, match="not finite"):
        integrate(
            lambda x: x * (math.nan if 4 < x < 6 else 1) / math.exp(x), 0, inf, precision="quad"
        )


def test_f_is_given_up_in_quad_too():
    def loop(x):
        assert x < 1e8
        return np.exp(-x * x) * (1 + sum(0 for _ in range(int(x))))

    assert abs(integrate(loop, 0, inf, precision="quad").value - math.sqrt(math.pi) / 2) < 1e-15
