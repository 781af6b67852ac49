"""Rule.fourier, through FINUFFT and as a direct sum."""

import sys
import tracemalloc

import numpy as np
import pytest

import pyprolate
from pyprolate._sampling import fourier
from reference import EPSILON
from subprocesses import needs_linux, run_python

EPS = EPSILON["double"]
KINDS = ["gauss", "lobatto"]


@pytest.fixture
def plans(monkeypatch):
    """The plans that FINUFFT is asked for."""
    finufft, made = pytest.importorskip("finufft"), []

    class Plan(finufft.Plan):
        def __init__(self, *arguments, **options):
            made.append(arguments)
            super().__init__(*arguments, **options)

    monkeypatch.setattr(finufft, "Plan", Plan)
    return made


@pytest.fixture(params=["finufft", "direct"])
def route(request, monkeypatch):
    if request.param == "direct":
        monkeypatch.setitem(sys.modules, "finufft", None)
        yield request.param
    else:
        made = request.getfixturevalue("plans")
        yield request.param
        assert made


def of_one(omega, lower=-1, upper=1):
    """Return the transform of f = 1."""
    length = upper - lower
    return length * np.exp(0.5j * omega * (lower + upper)) * np.sinc(omega * length / (2 * np.pi))


def frequencies(band, count):
    omega = np.random.default_rng(3).uniform(-band, band, count)
    omega[:12] = [-band, band, *np.linspace(-4, 5, 10)]
    return omega


@pytest.mark.parametrize("weights", KINDS)
@pytest.mark.parametrize("interval", [(-1, 1), (3, 3.7)])
def test_against_a_closed_form(route, precision, weights, interval):
    c, tone = 1000, 700
    rule = pyprolate.quadrature(c, weights=weights, interval=interval, precision=precision)
    omega = frequencies(float(rule.bandlimit) - tone, 600)
    omega[2:12] -= tone
    found = rule.fourier(lambda x: np.cos(tone * x), omega)
    expected = (of_one(omega + tone, *interval) + of_one(omega - tone, *interval)) / 2
    assert found.dtype == np.complex128
    assert np.abs(found - expected).max() < (8 if route == "finufft" else 2) * c * EPS


def test_a_large_rule_and_the_two_routes(plans, monkeypatch):
    c = 1e5
    rule = pyprolate.quadrature(c, weights="gauss")
    omega = frequencies(rule.bandlimit, 60_000)
    assert np.abs(rule.fourier(np.ones(rule.n), omega) - of_one(omega)).max() < 8 * c * EPS
    values = np.random.default_rng(4).normal(size=(rule.n, 2)) @ [1, 1j]
    fast = rule.fourier(values, omega)
    assert len(plans) == 2
    monkeypatch.setitem(sys.modules, "finufft", None)
    assert np.abs(rule.fourier(values, omega[:60]) - fast[:60]).max() < 0.1 * c * EPS


def test_a_problem_in_pieces(plans, monkeypatch):
    monkeypatch.setattr(fourier, "_PIECE", 500)
    rule = pyprolate.quadrature(2000, weights="gauss")
    omega = frequencies(rule.bandlimit, 1100)
    found = rule.fourier(np.outer([1, 2j], np.ones(rule.n)), omega)
    assert np.abs(found - np.outer([1, 2j], of_one(omega))).max() < 2 * 2000 * EPS
    assert len(plans) == 9


def test_quad_keeps_its_digits_far_from_zero():
    rule = pyprolate.quadrature(20, weights="gauss", interval=(1e15, 1e15 + 2), precision="quad")
    omega = np.array([1.0, 32.0])  # whose products with the middle are exact
    expected = np.exp(1j * omega * (1e15 + 1)) * of_one(omega)
    assert np.abs(rule.fourier(np.ones(rule.n), omega) - expected).max() < 4 * EPS


@pytest.mark.parametrize("size", [2.0**-900, 2.0**1000])
def test_intervals_at_the_ends_of_the_range(route, size):
    rule = pyprolate.quadrature(500, weights="gauss", interval=(-size, size))
    omega = frequencies(1000, 500)
    found = rule.fourier(np.ones(rule.n), omega / size) / size
    assert np.abs(found - of_one(omega)).max() < 8 * 500 * EPS


def test_shapes():
    rule = pyprolate.quadrature(10, weights="gauss")
    scales, omega = np.arange(6).reshape(2, 1, 3) + 1j, np.linspace(-9, 9, 20).reshape(4, 5)
    found = rule.fourier(scales * np.ones((rule.n, 1)), omega, axis=1)
    expected = scales[:, None] * of_one(omega)[..., None]
    assert found == pytest.approx(expected, rel=0, abs=2e-14)
    assert rule.fourier(np.ones((2, rule.n)), []).shape == (2, 0)
    assert rule.fourier(np.ones((0, rule.n)), [1, 2]).shape == (0, 2)
    single = rule.fourier(lambda x: 1, 3)
    assert isinstance(single, complex)
    assert single == pytest.approx(of_one(3), rel=0, abs=3e-16)


def test_nan_stays_in_its_place(route):
    rule = pyprolate.quadrature(500, weights="gauss", interval=(0, 2))
    omega, values = frequencies(1000, 500), np.ones((2, rule.n))
    omega[20], values[1, 9] = np.nan, np.inf
    found = rule.fourier(values, omega)
    assert np.flatnonzero(~np.isfinite(found[0])).tolist() == [20]
    assert not np.isfinite(found[1]).any()


def test_frequencies_beyond_the_band(route, precision):
    rule = pyprolate.rule_for(1000.1, (0, 1.3), precision=precision)
    omega = frequencies(1000.1, 900)
    inside = rule.fourier(np.ones(rule.n), omega)  # with no warning, at the very edge
    with pytest.warns(pyprolate.AccuracyWarning, match=r"reaches 1e\+200, beyond the") as caught:
        found = rule.fourier(np.ones(rule.n), [*omega, 1e9, -1e200])
    assert [warning.filename for warning in caught] == [__file__]
    assert found[:-2].tolist() == inside.tolist()
    with pytest.warns(pyprolate.AccuracyWarning, match="plus the highest frequency in f"):
        rule.fourier(np.cos, -1000.2)


def test_refusals():
    rule = pyprolate.quadrature(5)
    with pytest.raises(ValueError, match="omega must not be infinite"):
        rule.fourier(np.cos, [1, np.inf])
    with pytest.raises(TypeError, match="omega must be real"):
        rule.fourier(np.cos, 1j)
    with pytest.raises(ValueError, match="f must have one value for each"):
        rule.fourier(rule.nodes[1:], 1)
    with pytest.raises(MemoryError, match="GB"):
        rule.fourier(np.ones((10**5, rule.n)), np.zeros(10**7))


def test_the_direct_sum_holds_few_terms(monkeypatch):
    monkeypatch.setitem(sys.modules, "finufft", None)
    rule = pyprolate.quadrature(3000)
    omega = frequencies(6000, 2000)
    tracemalloc.start()
    rule.fourier(rule.nodes, omega)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 3e6  # all the terms would take 60 MB


INTERRUPTED = """
import signal, sys
sys.modules["finufft"] = None
signal.signal(signal.SIGALRM, signal.default_int_handler)
rule = pyprolate.quadrature(1e5)
values, omega = np.ones(rule.n), np.linspace(-2e5, 2e5, 10**6)
signal.setitimer(signal.ITIMER_REAL, 0.5)
try:
    rule.fourier(values, omega)
except KeyboardInterrupt:
    print("stopped")
"""


@needs_linux
def test_ctrl_c():
    """The sum would outlast the subprocess's patience."""
    assert run_python(INTERRUPTED).strip() == "stopped"
