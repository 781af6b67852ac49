"""The measured error E against the same sums in multiple precision."""

import _thread
import threading
import time

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpfr, mpq

import pyprolate
from pyprolate._rules.rule_error import plan_error, rule_error
from reference import case, exact

OWN_ERROR = {"double": 1e-21, "quad": 5e-34}


def rounded(values, precision):
    """Return exact values as an array of the precision."""
    if precision == "double":
        return np.array([float(v) for v in values])
    texts = [str(mpfr(mpq(v), 200)) for v in values]
    return np.array(texts).astype(pyprolate.quad_dtype())


def reference_rule(c, n, precision, interval=(-1, 1)):
    nodes = case(c, n).nodes
    pairs = [(k.x, k.w_lagrange) for k in nodes] + [(-k.x, k.w_lagrange) for k in nodes if k.x]
    lower, upper = map(exact, interval)
    half = (upper - lower) / 2
    x = rounded([lower + half * (1 + x) for x, _ in pairs], precision)
    return x, rounded([half * w for _, w in pairs], precision)


def true_error(c, x, w, interval=(-1, 1)):
    lower, upper = map(exact, interval)
    half = (upper - lower) / 2
    with gmpy2.context(precision=256):
        x = [mpfr(mpq((exact(v) - lower) / half - 1)) for v in x]
        w = [mpfr(mpq(exact(v) / half)) for v in w]
        errors = [
            gmpy2.fsum(v * gmpy2.cos(omega * t) for t, v in zip(x, w, strict=True))
            - (2 * gmpy2.sin(omega) / omega if c else 2)
            for omega in (mpfr(c) * k / 50 for k in range(1, 101))
        ]
    return float(max(map(abs, errors)))


@pytest.mark.parametrize(("n", "expected"), [(86, 8.09e-12), (112, 2.07e-27)])
def test_known_truncation_errors(n, expected):
    error = rule_error(100, *reference_rule(100, n, "quad"), precision="quad")
    assert float(f"{error:.2e}") == expected


@pytest.mark.parametrize(("c", "n"), [(0, 3), (0.5, 1), (7, 65), (100, 10), (100, 147)])
def test_rounding_of_a_rule_is_measured(c, n, precision):
    x, w = reference_rule(c, n, precision)
    expected = pytest.approx(true_error(c, x, w), rel=1e-10, abs=OWN_ERROR[precision])
    assert rule_error(c, x, w, precision=precision) == expected


@pytest.mark.parametrize(
    "interval",
    [
        (0, 1),
        (-0.1, 7.3),
        (0.3, 0.7),
        (1e6, 1e6 + 0.1),
        (-3, -2),
        (1e-300, 1e-299),
        (-1e308, 1.5e308),
    ],
    ids=str,
)
def test_other_intervals_are_mapped_back_exactly(interval, precision):
    x, w = reference_rule(100, 147, precision, interval)
    truth = true_error(100, x, w, interval)
    expected = pytest.approx(truth, rel=1e-10, abs=OWN_ERROR[precision])
    assert rule_error(100, x, w, interval=interval, precision=precision) == expected


def test_rounding_is_measured_after_many_turns(precision):
    x, w = pyprolate.quadrature(1000, n=768, precision=precision)
    expected = pytest.approx(true_error(1000, x, w), rel=3e-4, abs=0)
    assert rule_error(1000, x, w, precision=precision) == expected


@pytest.mark.parametrize("c", [1e-8, 300, 1e6, 1.2e10, 1e15])
def test_arguments_are_reduced_at_any_bandlimit(c, precision):
    x, w = np.random.default_rng(1).uniform(-1, 1, (2, 37))
    expected = pytest.approx(true_error(c, x, w), rel=1e-12, abs=0)
    assert rule_error(c, x, w, precision=precision) == expected


def test_neither_threads_nor_order_change_a_bit(precision):
    n = 2**16 + 1
    x, w = np.linspace(-1, 1, n), np.full(n, 2 / (n - 1))
    w[[0, -1]] /= 2
    error = rule_error(30, x, w, precision=precision, threads=1)
    omega, h = 0.6 * np.arange(1, 101), 2 / (n - 1)
    trapezoid_error = max(abs(np.sin(omega) * omega * h**2 / 6))
    assert error == pytest.approx(trapezoid_error, rel=4e-7, abs=0)
    order = np.random.default_rng(2).permutation(n)
    assert rule_error(30, x[order], w[order], precision=precision, threads=3) == error


@pytest.mark.parametrize(
    ("c", "options"),
    [(0, {"n": 1}), (100, {"method": "march"}), (6e4, {"weights": "gauss", "interval": (0.3, 7)})],
)
def test_plan_is_measured_as_it_is_delivered(c, options, precision):
    plan = pyprolate.plan(c, precision=precision, **options)
    expected = rule_error(c, *plan[:], interval=plan.interval, precision=precision)
    assert plan_error(plan) == plan_error(plan, threads=1) == expected


def test_long_measurement_can_be_interrupted():
    plan, start = pyprolate.plan(1e9), time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, _thread.interrupt_main).start()
        plan_error(plan)
    assert time.monotonic() - start < 20  # the whole of it takes minutes


@pytest.mark.parametrize(
    ("c", "x", "w", "options", "blamed"),
    [
        (-1, [0], [2], {}, "c"),
        (1, [0], [1, 1], {}, "x and w"),
        (1, [1.5], [2], {}, "x and w"),
        (1, [np.nan], [2], {}, "x and w"),
        (1, [0], [np.inf], {}, "x and w"),
        (1, [0], [17], {}, "x and w"),
        (1, [0], [2], {"interval": (0, 0)}, "interval"),
        (1, [0], [2], {"threads": -1}, "threads"),
    ],
)
def test_bad_input_is_refused(c, x, w, options, blamed, precision):
    with pytest.raises(ValueError, match=f"^{blamed} must"):
        rule_error(c, x, w, precision=precision, **options)
