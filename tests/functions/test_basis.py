"""Bases against single functions, high-precision values and closed forms."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyprolate
from reference import CASES, EPSILON, absolute_error, exact

POINTS = np.r_[np.linspace(-1, 1, 101), 1 - 10.0 ** -np.arange(2, 16)]
# Series, short and at their longest; and one function at a time, for too few or too many.
KINDS = [(0, 1), (0, 9), (1e-300, 5), (1, 1), (10, 2), (10, 30), (100, 83), (1000, 680)]
KINDS += [(1e4, 100), (2500, 1650), (5, 2900), (1e5, 5), (1e15, 3), (3, 3100)]


def singly(b, x, method="__call__", orders=None):
    return np.array([getattr(b[k], method)(x) for k in orders or range(len(b))])


@pytest.mark.parametrize(("c", "count"), KINDS)
def test_rows_are_the_functions(c, count):
    b, x = pyprolate.basis(c, count), np.r_[POINTS, POINTS / math.sqrt(1 + c)]
    orders = sorted({*range(0, count, 1 + count // 100), count - 1})
    assert np.abs(b(x)[orders] - singly(b, x, orders=orders)).max() < 1e-13
    slopes = singly(b, x, "derivative", orders)
    errors = np.abs(b.derivative(x)[orders] - slopes).max(axis=1)
    assert np.all(errors <= 1e-14 * (1 + c) * np.abs(slopes).max(axis=1) + 1e-300)


@pytest.mark.parametrize(("c", "count"), [(0, 9), (1e-300, 5), (1, 1), (10, 30), (100, 12)])
def test_rows_in_quad(c, count):
    b = pyprolate.basis(c, count, precision="quad")
    assert b(POINTS).dtype == pyprolate.quad_dtype()
    assert np.abs(b(POINTS) - singly(b, POINTS)).max() < 5e-33
    slopes = singly(b, POINTS, "derivative")
    assert np.abs(b.derivative(POINTS) - slopes).max() < 2e-33 * np.abs(slopes).max()


@pytest.mark.parametrize("case", [k for k in CASES if k.n < 700 and k.c <= 1e4], ids=str)
def test_reference_values(case):
    values = pyprolate.basis(case.c, case.n + 1)([sample.x for sample in case.samples])[-1]
    assert max(map(absolute_error, values, [sample.psi for sample in case.samples])) < 3e-14


@given(st.floats(-3, 3.3), st.integers(1, 400), st.lists(st.floats(-1, 1), min_size=1, max_size=40))
def test_any_basis(log_c, count, x):
    b, orders = pyprolate.basis(10**log_c, count), [0, count // 2, count - 1]
    values = b(x)
    assert np.abs(values[orders] - singly(b, x, orders=orders)).max() < 1e-13
    assert np.array_equal(values[:, -1], b(x[-1]))
    assert np.array_equal(b(-np.array(x)), values * (-1) ** np.arange(count)[:, None])


@pytest.mark.parametrize(("c", "count"), [(10, 12), (1e5, 3)])
def test_outside_and_not_a_number(c, count, precision):
    b, x = pyprolate.basis(c, count, precision=precision), [-3, 1 + 1e-9, 40, np.inf]
    for method in "__call__", "derivative":
        values = getattr(b, method)([0.3, *x, np.nan])
        assert np.all(values[:, 1:-1] == singly(b, x, method))
        assert np.all(values[:, 0] == getattr(b, method)(0.3))
        assert np.isnan(values[:, -1]).all()


def test_more_points_and_functions_than_are_held_at_once():
    b, x = pyprolate.basis(3, 4), np.linspace(-1.01, 1.01, 2**18 + 77)
    assert np.abs(b(x) - singly(b, x)).max() < 4e-15
    b, x = pyprolate.basis(13_000, 3), x[::25]
    assert b.rule.n > 2**13
    assert np.abs(b.expand(b[2]) - [0, 0, 1]).max() < 2e-15
    assert np.array_equal(b.evaluate([0, 0, 1], x), b[2](x))
    b = pyprolate.basis(400, 300)
    assert np.abs(b.expand(b[290]) - np.eye(300)[290]).max() < 1e-13
    assert np.array_equal(b.evaluate(np.eye(300)[290], POINTS), b(POINTS)[290])


@pytest.mark.parametrize("interval", [(0, 8), (0.1, 0.7), (-1e300, 1e300), (1e-200, 3e-200)])
def test_an_interval(interval):
    standard, b = pyprolate.basis(30, 25), pyprolate.basis(30, 25, interval=interval)
    half = (interval[1] - interval[0]) / 2
    t = np.array([-1, -0.5, 0.25, 1, 1.5])
    x = np.r_[interval[0], interval[0] + half * (1 + t[1:3]), interval[1], interval[1] + half / 2]
    assert b(x) * math.sqrt(half) == pytest.approx(standard(t), rel=1e-13, abs=1e-13)
    if half < 1e100:  # else the slopes underflow
        assert b.derivative(x) * half**1.5 == pytest.approx(standard.derivative(t), 1e-12, 1e-12)
    assert b.rule.interval == b.interval == interval


@pytest.mark.parametrize(("c", "count"), [(0, 7), (1e-9, 20), (1, 1), (10, 8), (10, 40), (100, 83)])
def test_orthonormal_on_its_rule(c, count, precision):
    b = pyprolate.basis(c, count, interval=(-2, 2), precision=precision)
    gram = b.expand(b(b.rule.nodes))
    # Rounding a node next to an end moves the sum by about `count` epsilons.
    assert np.abs(gram - np.eye(count)).max() < (4 + 2 * count) * EPSILON[precision]
    assert b.rule.n < max(count, 2 * c / math.pi) + 60


def test_a_plane_wave_has_the_coefficients_lambda_psi():
    b = pyprolate.basis(20, 45)
    found = b.expand(lambda x: np.exp(20j * 0.3 * x))
    assert np.abs(found - pyprolate.eigenvalue(20, range(45)) * b(0.3)).max() < 1e-14
    assert np.abs(b.evaluate(found, POINTS) - np.exp(6j * POINTS)).max() < 2e-13


def test_expansion_in_quad():
    b = pyprolate.basis(8, 50, precision="quad")
    x = POINTS.astype(pyprolate.quad_dtype())
    assert np.abs(b.evaluate(b.expand(lambda t: np.cos(7 * t)), x) - np.cos(7 * x)).max() < 5e-31


def test_extrapolation():
    """Once its last terms are dropped, as they must be, a sinc is continued far outside."""
    b, x = pyprolate.basis(10, cutoff=1e-18), np.linspace(-1.5, 1.5, 31)
    found = b.evaluate(b.expand(lambda t: np.sinc(10 * t / np.pi)), x)
    assert np.abs(found - np.sinc(10 * x / np.pi)).max() < 1e-6
    high = pyprolate.basis(1, 300)
    assert np.isinf(high(50)[-1])
    assert high.evaluate(np.eye(300)[3], 50) == high[3](50)


def test_axes_and_shapes():
    b, x = pyprolate.basis(5, 6), np.linspace(-1, 1, 12).reshape(3, 4)
    assert b(x).shape == b.derivative(x).shape == (6, 3, 4)
    assert (b(0.5).shape, b([]).shape) == ((6,), (6, 0))
    assert np.array_equal(b(x.T), b(x).transpose(0, 2, 1))
    coefficients = np.random.default_rng(0).standard_normal((2, 6, 5))
    expected = np.einsum("akb,kij->aijb", coefficients, b(x))
    assert np.abs(b.evaluate(coefficients, x, axis=1) - expected).max() < 1e-14
    values = b.evaluate(coefficients, b.rule.nodes, axis=1)
    assert np.abs(b.expand(values, axis=1) - coefficients).max() < 1e-14
    assert np.ndim(b.evaluate(np.ones(6), 0.5)) == 0
    assert np.isnan(b.evaluate(np.zeros(6), np.nan))


@pytest.mark.parametrize("c", [1e-3, 4, 100, 1e6, 1e15])
@pytest.mark.parametrize("cutoff", [1e-300, 1e-10, 5e-4])
def test_cutoff(c, cutoff):
    count = len(pyprolate.basis(c, cutoff=cutoff))
    assert pyprolate.concentration(c, count - 1) > cutoff >= pyprolate.concentration(c, count)


def test_the_default_cutoff(precision):
    b = pyprolate.basis(10, precision=precision)
    assert len(b) == len(pyprolate.basis(10, cutoff=EPSILON[precision]))
    assert len(pyprolate.basis(0, precision=precision)) == 1


def test_members(precision):
    b = pyprolate.basis("10.1", 4, precision=precision)
    for name in "chi", "abs_eigenvalue", "concentration":
        values = getattr(b, name)
        assert np.all(values == getattr(pyprolate, name)("10.1", range(4), precision=precision))
        assert not values.flags.writeable
    assert [(psi.c, psi.n, psi.precision) for psi in b] == [(b.c, n, precision) for n in range(4)]
    assert (b[-1].n, b[np.int8(2)].n) == (3, 2)
    assert repr(b) == f"Basis(c=10.1, count=4, interval=(-1, 1), precision={precision!r})"
    with pytest.raises(AttributeError):
        b.c = 3


def test_pickles(precision):
    b = pyprolate.basis("10.1", cutoff=0.01, interval=("0.1", 3), precision=precision)
    copy = pickle.loads(pickle.dumps(b))
    assert (repr(copy), exact(copy.c), copy.interval) == (repr(b), exact(b.c), b.interval)
    assert np.all(copy([0.3, 4]) == b([0.3, 4]))


def test_shared_between_threads():
    b, x = pyprolate.basis(100, 83), np.linspace(-1.001, 1.001, 2001)
    with ThreadPoolExecutor(8) as pool:
        assert all(np.array_equal(result, b(x)) for result in pool.map(b, 8 * [x]))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda _: pyprolate.basis(-1, 3), ValueError, "c must be .*; got c=-1$"),
        (lambda _: pyprolate.basis(np.nan), ValueError, "c must be"),
        (lambda _: pyprolate.basis(1, 0), ValueError, "count must be .*; got count=0$"),
        (lambda _: pyprolate.basis(1, 2.5), ValueError, "count must be a whole number"),
        (lambda _: pyprolate.basis(1, 1e16), ValueError, "count must be"),
        (lambda _: pyprolate.basis(1, 3, cutoff=0.1), ValueError, "cannot both be given"),
        (lambda _: pyprolate.basis(1, cutoff=0), ValueError, "cutoff must be .*; got cutoff=0$"),
        (lambda _: pyprolate.basis(1, cutoff=0.9), ValueError, "the concentration of psi_0"),
        (lambda _: pyprolate.basis(1, cutoff=np.nan), ValueError, "cutoff must be"),
        (lambda _: pyprolate.basis(1, 3, interval=(1, 0)), ValueError, "interval must be"),
        (lambda _: pyprolate.basis(1, 3, interval=(0, np.inf)), ValueError, "interval must be"),
        (lambda _: pyprolate.basis(1, 3, interval=5), TypeError, "interval must be two"),
        (lambda _: pyprolate.Basis(), TypeError, "pyprolate.basis"),
        (lambda b: b[4], IndexError, "has 4 functions; got 4"),
        (lambda b: b[1.0], TypeError, "integer"),
        (lambda b: b(1j), TypeError, "x must be real"),
        (lambda b: b.expand(np.ones(3)), ValueError, r"each of the \d+ nodes"),
        (lambda b: b.evaluate(np.ones(3), 0), ValueError, "each of the 4 functions"),
        (lambda _: pyprolate.basis(1, 1e7)(np.zeros(10**6)), MemoryError, "80,000.0 GB"),
        (lambda _: pyprolate.basis(1e15).chi, MemoryError, "GB"),
        (lambda _: pyprolate.basis(1e15, 2).expand(np.cos), MemoryError, "GB"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call(pyprolate.basis(3, 4))
