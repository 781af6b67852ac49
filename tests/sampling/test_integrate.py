"""pyprolate.integrate: an honest estimate, or a warning that names the cause."""

import io
import math
import sys
import tracemalloc
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import integrals
import pyprolate
from integrals import cases, distance
from pyprolate import AccuracyWarning, integrate
from pyprolate._integrals import ladder
from pyprolate._precision import precision_named
from reference import EPSILON


def name_of(family):
    return family.__name__


def noting_warnings(f, a, b, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        value, error = integrate(np.errstate(all="ignore")(f), a, b, **options)
    assert len(caught) <= 1
    assert all(warning.filename == __file__ for warning in caught)
    return value, error, str(caught[0].message) if caught else ""


class Counted:
    def __init__(self, f):
        self.f, self.lengths = f, []

    def __call__(self, x):
        self.lengths.append(np.size(x))
        return self.f(x)


def assert_reaches_rounding(case, precision, epsilons):
    value, error, trouble = noting_warnings(case.f, case.a, case.b, precision=precision)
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
def test_rough_integrals_are_right_or_warn(family, eps):
    quiet = 0
    for case in cases(family, 60):
        value, error, trouble = noting_warnings(case.f, case.a, case.b, eps=eps, max_nodes=8000)
        assert trouble or distance(value, case.exact) <= error
        assert trouble or not eps or error < 2 * eps * case.size
        quiet += not trouble
    assert quiet >= 20 or eps != 1e-3


HOSTILE = {
    "kink": (lambda x: abs(x - 0.3), 0.29, "kink near x = 0.3;"),
    "jump": (lambda x: x > 0.75, 0.25, "jump.* near x = 0.75;"),
    "jump beside the middle": (lambda x: x > 0.501336, 0.498664, "jump.* near x = 0.501"),
    "logarithm": (np.log, -1, "singular at the end x = 0"),
    "inverse root": (lambda x: (1 - x) ** -0.5, 2, "singular at the end x = 1"),
    "thin layer": (lambda x: 1 + np.exp(-1e11 * x), 1 + 1e-11, "x = 0, or has a thin layer"),
    "single precision": (lambda x: np.cos(x).astype(np.float32), math.sin(1), "noisy"),
    "too fast": (lambda x: np.cos(1e12 * x), 0, "too fast.*max_nodes"),
    "square wave": (lambda x: np.sin(2000 * np.pi * x) > 0, 0.5, "many kinks or jumps"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_the_likely_cause_is_named(name):
    f, exact, cause = HOSTILE[name]
    with pytest.warns(AccuracyWarning, match=cause):
        value, error = integrate(f, 0, 1, max_nodes=10**5)
    assert abs(value - exact) <= error < 0.2


def test_a_kink_ends_in_bounded_work_and_memory():
    f = Counted(lambda x: abs(x - 0.3))
    tracemalloc.start()
    try:
        value, error, trouble = noting_warnings(f, 0, 1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert "kink" in trouble
    assert abs(value - 0.29) <= error < 1e-10
    assert sum(f.lengths) < 1.5e7
    assert peak < 2e7


def test_a_loose_eps_ends_the_search_sooner():
    f = Counted(lambda x: abs(x - 0.3))
    value, error = integrate(f, 0, 1, eps=1e-6)
    assert abs(value - 0.29) <= error <= 0.29e-6
    assert sum(f.lengths) < 5e4


@pytest.mark.parametrize("f", [lambda x: 1 / x, lambda x: x**-2], ids=["odd", "even"])
def test_a_divergent_integral_warns(f):
    assert "singularity" in noting_warnings(f, -1, 1, max_nodes=10**4, eps=1e-2)[2]


@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_a_value_that_is_not_finite_stops_the_search(bad, precision):
    f = Counted(lambda x: np.where(x > 0.5, bad, 1))
    value, error, trouble = noting_warnings(f, 0, 1, precision=precision)
    assert "not finite (NaN or infinite) at x = 0.5" in trouble
    assert np.array_equal([float(value), float(error)], [bad, math.inf], equal_nan=True)
    assert sum(f.lengths) < 600
    assert "an end" in noting_warnings(lambda x: np.where(x < 1e-9, bad, 1), 0, 1, max_nodes=999)[2]


def test_the_ends_of_the_range():
    assert "overflows" in noting_warnings(lambda x: 1e300 + 0 * x, 0, 1e300)[2]
    assert "overflows" in noting_warnings(lambda x: 1e308 * np.cos(100 * x), 0, 1)[2]
    for f, a, b, exact in [
        (lambda x: 1e-300 + 0 * x, -1e308, 1.5e308, 2.5e8),
        (lambda x: 1e302 * np.cos(100 * x), 0, 1, 1e300 * math.sin(100)),
        (lambda x: 1e-320 * np.exp(x), 0, 1, 1e-320 * (math.e - 1)),
        (lambda x: 1 + 0 * x, 1, math.nextafter(1, 2), 2.0**-52),
        (lambda x: 1 + 0 * x, 0, 1e-310, 1e-310),
        (lambda x: 1 + 0 * x, 0, 5e-324, 5e-324),
    ]:
        value, error, _ = noting_warnings(f, a, b)
        assert abs(value - exact) <= error < 1e-10 * abs(exact) + 1e-317


def test_the_callers_floating_point_traps_are_not_sprung():
    with np.errstate(all="raise"):
        value, error = integrate(lambda x: 1e-300 * np.cos(x), 0, 1)
    assert abs(value - 1e-300 * math.sin(1)) <= error < 1e-314


def test_no_node_is_at_an_end_or_the_centre():
    value, error = integrate(lambda x: np.sin(x) / x, -1, 1)
    assert distance(value, 2 * mpmath.si(1)) <= error < 1e-14
    a, b = 1e12, 1e12 + 1
    assert integrate(lambda x: np.where((a < x) & (x < b), 1, np.nan), a, b).value == pytest.approx(
        1, rel=0, abs=1e-15
    )


def test_zeros_do_not_hide_a_peak():
    value, error = integrate(lambda x: np.exp(-((x - 3000) ** 2)), -1e4, 1e4)
    assert abs(value - math.sqrt(math.pi)) <= error < 1e-10
    assert integrate(lambda x: 0 * x, 0, 1) == (0, 0)


def test_a_bandlimit_finds_a_peak_that_is_too_narrow_otherwise():
    value, error = integrate(lambda x: 1 + np.exp(-(((x - 0.4) * 1e5) ** 2)), 0, 1, bandlimit=1e6)
    assert abs(value - 1 - 1e-5 * math.sqrt(math.pi)) <= error < 1e-13


@pytest.mark.parametrize("bandlimit", [0, 1, 2000, 2990, 3000, 1e5, 1e13, 1e300])
def test_a_false_bandlimit_does_no_harm(bandlimit):
    value, error, trouble = noting_warnings(lambda x: np.cos(3000 * x), 0, 1, bandlimit=bandlimit)
    assert abs(value - math.sin(3000) / 3000) <= error < 1e-12
    assert ("bandlimit" in trouble) == bool(trouble) == (bandlimit > 1e5)


def test_rounding_above_eps_warns():
    value, error, trouble = noting_warnings(np.cos, 1.7e9, 1.7e9 + 10, eps=1e-12)
    assert "shift the variable" in trouble
    assert abs(value - math.sin(1.7e9 + 10) + math.sin(1.7e9)) <= error < 1e-4
    assert "quad" in noting_warnings(np.cos, 0, 1, eps=1e-30)[2]
    assert "almost no digits" in noting_warnings(np.cos, 1e15, 1e15 + 10)[2]
    assert integrate(np.cos, 0, 1, eps=1e-30, precision="quad").error < 1e-31


def test_doubles_in_quad_warn():
    with pytest.warns(AccuracyWarning, match="computed in double"):
        integrate(math.cos, 0, 1, precision="quad", max_nodes=3000)


@pytest.mark.parametrize("max_nodes", [1, 2, 3, 7, 30, 200, 1000])
def test_max_nodes_is_kept(max_nodes):
    f = Counted(lambda x: np.cos(1e4 * x))
    value, error, trouble = noting_warnings(f, 0, 1, max_nodes=max_nodes)
    assert int(trouble.split(" with ")[1].split()[0].replace(",", "")) <= max_nodes
    assert abs(value - math.sin(1e4) / 1e4) <= error
    assert sum(f.lengths) < 6 * max_nodes + 150


@pytest.mark.parametrize("periods", [100, 1e3, 1e4, 1e5])
def test_a_tone_takes_few_evaluations(periods):
    omega = 2 * math.pi * periods + 1
    f = Counted(lambda x: np.cos(omega * x))
    value, error = integrate(f, 0, 1)
    assert abs(value - math.sin(omega) / omega) <= error < 1e-14 * math.sqrt(omega)
    assert sum(f.lengths) < 4 * periods + 200


def test_a_large_rule_streams_with_a_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    f = Counted(lambda x: np.cos(1.5e7 * x))
    value, error = integrate(f, 0, 1, progress=True)
    assert abs(value - math.sin(1.5e7) / 1.5e7) <= error < 1e-10
    assert max(f.lengths) <= 2**15 < 2**21 < sum(f.lengths) / 3
    assert " nodes: 100%" in stream.getvalue()


def test_the_forms_of_a_result(precision):
    kind = float if precision == "double" else pyprolate.quad_dtype().type
    result = integrate(lambda x: x, "0.5", Fraction(3, 2), precision=precision)
    assert (type(result.value), type(result.error)) == (kind, kind)
    assert abs(result.value - 1) <= result.error
    assert integrate(lambda x: x, 1.5, 0.5, precision=precision) == (-result.value, result.error)
    nothing = integrate(lambda x: 1 / x, 0, 0, precision=precision)
    assert [(type(part), part) for part in nothing] == 2 * [(kind, 0)]

    value, error = integrate(lambda x: np.stack([x, x * x]), 0, 3, precision=precision)
    assert value.dtype == np.asarray(result.value).dtype
    assert np.all(abs(value - np.array([4.5, 9])) <= error)
    value, error = integrate(lambda x: np.exp(1j * x.astype(float)), 0, 1, precision=precision)
    assert type(value) is complex
    assert abs(value - (np.exp(1j) - 1) / 1j) <= error < 1e-14


def test_array_values_with_the_nodes_first_or_last():
    omega = np.arange(1.0, 601).reshape(2, 300)
    exact = (np.exp(1j * omega) - 1) / (1j * omega)
    for f in (
        lambda x: np.exp(1j * omega[..., None] * x),
        lambda x: np.exp(1j * omega * x[:, None, None]),
        lambda x: np.exp(1j * omega * x),
    ):
        value, error = integrate(f, 0, 1)
        assert np.max(abs(value - exact)) <= error < 1e-12


def test_values_may_turn_complex_part_way():
    def f(x):
        return np.emath.sqrt(x**15) * (1 + np.cos(3e5 * x))

    value, error = integrate(f, -1, 1)
    assert abs(value - (1 + 1j) * (1 / 8.5 + math.sin(3e5) / 3e5)) < 1e-9
    assert abs(value.real - value.imag) <= error < 1e-11


BAD = {
    "f": [None, np.ones(3)],
    "a": [math.nan, -math.inf, None, 1j, "one", [0, 1]],
    "b": [math.nan, math.inf, "1e5000"],
    "bandlimit": [-1, math.inf, math.nan, "wide"],
    "eps": [0, 1, -1e-3, math.nan, 1j],
    "max_nodes": [0, -1, 2.5, math.inf, True],
    "progress": ["yes", 1, np.ones(2)],
    "precision": ["single"],
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_argument_is_named(name, precision):
    for value in BAD[name]:
        with pytest.raises((ValueError, TypeError), match=rf"^{name} must .*; got {name}=."):
            integrate(**{"f": np.cos, "a": 0, "b": 1, "precision": precision, name: value})


def test_an_infinite_end_points_elsewhere():
    with pytest.raises(ValueError, match=r"finite.*scipy\.integrate\.quad"):
        integrate(np.exp, -np.inf, 0)


def test_every_rule_of_the_search_integrates_its_band(precision):
    kind = precision_named(precision)
    for frequency in np.geomspace(30, 1e8, 14):
        rule = ladder.planned(math.ceil(ladder.size_for(frequency, kind)), kind)
        assert rule.error_bound < float(EPSILON[precision])
        assert rule.bandlimit > 0.97 * frequency
