"""Slepian's sequences against SciPy, high-precision values and their definition."""

import inspect
import itertools
import json
import math
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import windows

import pyprolate
from reference import DATA, EPSILON, absolute_error, exact
from subprocesses import run_python

ROWS = json.loads(DATA.with_name("tapers.json").read_text())
CASES = {key: list(rows) for key, rows in itertools.groupby(ROWS, lambda r: (r["M"], r["NW"]))}
# In epsilons: of a taper's largest sample, and of a ratio.
ALLOWED = {"double": 8, "quad": 3}
MOST_QUAD_SAMPLES = 2_500_000


@pytest.mark.parametrize(("m", "nw"), CASES)
def test_reference_values(m, nw, precision):
    rows = CASES[m, nw]
    if precision == "quad":
        rows = [row for row in rows if m * (row["k"] + 1) <= MOST_QUAD_SAMPLES]
    if not rows:
        pytest.skip("takes several seconds")
    count, allowed = rows[-1]["k"] + 1, ALLOWED[precision] * EPSILON[precision]
    tapers, ratios = pyprolate.dpss(m, nw, count, return_ratios=True, precision=precision)
    assert np.all((ratios >= 0) & (ratios <= 1))
    for row in rows:
        assert absolute_error(ratios[row["k"]], row["ratio"]) <= allowed
        for t, sample in row["samples"]:
            assert absolute_error(tapers[row["k"], t], sample) <= allowed * float(row["largest"])


def test_the_arguments_are_scipys():
    ours, theirs = (inspect.signature(f).parameters for f in (pyprolate.dpss, windows.dpss))
    assert list(ours)[:6] == list(theirs)[:6]
    for name, parameter in theirs.items():
        assert (ours[name].default, ours[name].kind) == (parameter.default, parameter.kind)


@pytest.mark.parametrize("m", [4, 5, 6, 7, 16, 33, 64, 127, 128, 400, 1001])
@pytest.mark.parametrize("sym", [True, False])
def test_scipy_on_a_grid(m, sym):
    norms = (None, 2, "approximate", "subsample")
    for nw, norm in itertools.product((0.3, 1, 1.9, 4, 0.21 * m, 0.47 * m), norms):
        if nw >= m / 2:
            continue
        # Beyond these, an even taper's sum is below SciPy's rounding, and its sign is chance.
        for count in (None, 1, 2, min(m, 40, int(2 * nw) + 4)):
            found, ratios = pyprolate.dpss(m, nw, count, sym, norm, True)
            expected, expected_ratios = windows.dpss(m, nw, count, sym, norm, True)
            assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
            assert np.shape(ratios) == np.shape(expected_ratios)
            assert np.abs(found - expected).max() < 1e-15 * (10 + m * m / 10) * expected.max()
            assert np.abs(ratios - expected_ratios).max() < 1e-14
            assert np.array_equal(found, pyprolate.dpss(m, nw, count, sym, norm))


@pytest.mark.parametrize(("m", "nw"), [(24, 3), (25, 0.5), (200, 30), (301, 140)])
def test_every_taper_has_scipys_sign_where_that_is_not_chance(m, nw):
    found, expected = pyprolate.dpss(m, nw, m), windows.dpss(m, nw, m)
    overlap = np.sum(found * expected, axis=1)
    is_sure = (np.arange(m) % 2 == 1) | (np.abs(expected.sum(axis=1)) > 1e-10)
    assert np.where(is_sure, overlap, abs(overlap)) == pytest.approx(1, rel=0, abs=2e-14)


@pytest.mark.parametrize("m", [0, 1])
@pytest.mark.parametrize("count", [None, 1, 5])
def test_fewer_than_two_samples(m, count):
    assert np.array_equal(pyprolate.dpss(m, 7, count), windows.dpss(m, 7, count))
    found, expected = (f(m, 7, count, return_ratios=True) for f in (pyprolate.dpss, windows.dpss))
    assert all(map(np.array_equal, found, expected))


@pytest.mark.parametrize("m", [310, 716, 722, 723, 1024, 1410, 1444, 1451])
def test_the_widest_band_gives_binomials(m, precision):
    """At W = 1/2 the matrix has whole entries, and the first taper is (1 + z)**(m - 1)."""
    nw = Fraction(m, 2) - Fraction(1, 2**40)
    tapers = pyprolate.dpss(m, nw, 4, precision=precision)
    assert np.abs(tapers.astype(float) @ tapers.astype(float).T - np.eye(4)).max() < 2e-15
    first = np.array([math.comb(m - 1, t) / 2 ** (m - 1) for t in range(m)])
    for taper, expected in zip(tapers, (first, first * (m - 1 - 2 * np.arange(m))), strict=False):
        assert np.abs(taper.astype(float) - expected / np.linalg.norm(expected)).max() < 2e-16


def test_two_samples():
    tapers, ratios = pyprolate.dpss(2, 0.3, 2, return_ratios=True)
    assert np.array_equal(tapers, math.sqrt(0.5) * np.array([[1, 1], [1, -1]]))
    beside = math.sin(0.3 * math.pi) / math.pi
    assert ratios == pytest.approx([0.3 + beside, 0.3 - beside], rel=0, abs=3e-16)


@given(st.integers(2, 400), st.floats(1e-6, 1 - 1e-9), st.floats(0, 1))
def test_the_definition(m, band, share):
    count = max(1, round(m * share**3))
    tapers, ratios = pyprolate.dpss(m, band * m / 2, count, return_ratios=True)
    matrix = band * np.sinc(band * np.subtract.outer(np.arange(m), np.arange(m)))
    assert np.abs(tapers @ matrix - ratios[:, None] * tapers).max() < 1e-14 + 1e-16 * m
    assert np.abs(tapers @ tapers.T - np.eye(count)).max() < 5e-15
    assert np.all(np.diff(ratios) < 4e-15)
    assert np.array_equal(tapers[:, ::-1], tapers * (-1) ** np.arange(count)[:, None])


@given(st.integers(2, 6000), st.floats(-4, -1e-6), st.integers(1, 60))
def test_double_is_quad_rounded(m, log_band, count):
    """Nearer to NW = M/2, the last taper's squares all round to their mean: its sign is a tie."""
    arguments = m, 10**log_band * m / 2, min(count, m)
    double, ratios = pyprolate.dpss(*arguments, return_ratios=True)
    quad = pyprolate.dpss(*arguments, return_ratios=True, precision="quad")
    expected, expected_ratios = (each.astype(float) for each in quad)
    assert np.all(np.abs(double - expected).max(axis=1) < 4e-15 * np.abs(double).max(axis=1))
    assert np.abs(ratios - expected_ratios).max() < 4e-15


@pytest.mark.parametrize(
    ("m", "nw", "count"), [(90_001, 0.5, 2), (150_000, 4, 7), (400_000, 30, 2)]
)
def test_every_sample_of_tapers_that_are_interpolated_in_part(m, nw, count):
    double, quad = (pyprolate.dpss(m, nw, count, precision=name) for name in EPSILON)
    assert np.all(abs(double - quad.astype(float)).max(axis=1) < 4e-15 * abs(double).max(axis=1))


@pytest.mark.parametrize("nw", [5e-324, 1e-300, 1e-30])
def test_a_vanishing_band_gives_grams_polynomials(nw, precision):
    tapers, ratios = pyprolate.dpss(5, nw, 3, return_ratios=True, precision=precision)
    expected = np.array([[1, 1, 1, 1, 1], [2, 1, 0, -1, -2], [2, -1, -2, -1, 2]])
    lengths = np.sqrt([[5], [10], [14]])
    assert np.abs(tapers.astype(float) - expected / lengths).max() < 3e-16
    assert np.abs(ratios.astype(float) - [2 * nw, 0, 0]).max() <= 1e-15 * nw + 1e-323


def test_tens_of_millions_of_samples_are_those_of_psi():
    """Here no square is above 1e-7, and SciPy finds no sign. The two differ by about chi/M**2."""
    m = 2**25
    tapers, t = pyprolate.dpss(m, 1, 2), np.arange(0, m, 100_003)
    for k, taper in enumerate(tapers):
        expected = pyprolate.pswf(m * math.sin(math.pi / m), k)((m - 1 - 2 * t) / m)
        assert np.abs(taper[t] * math.sqrt(m / 2) - expected).max() < 1e-14


@pytest.mark.parametrize("norm", ["approximate", "subsample"])
def test_the_other_norms_in_quad(norm):
    """Two equal samples have a flat interpolant."""
    peak = pyprolate.dpss(2, "0.3", norm=norm, precision="quad")[0]
    expected = 1 if norm == "subsample" else 4 / exact("4.3")
    assert absolute_error(peak, expected) < 2 * EPSILON["quad"]
    double, quad = (pyprolate.dpss(300, 5, 3, norm=norm, precision=p) for p in EPSILON)
    assert np.abs(double - quad.astype(float)).max() < 2e-15


def test_results_go_to_the_namespace():
    namespace = SimpleNamespace(asarray=lambda array, device: (device, array.shape))
    found = pyprolate.dpss(8, 2, 3, return_ratios=True, xp=namespace, device="other")
    assert found == (("other", (3, 8)), ("other", (3,)))


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((-1, 1), ValueError, "M must be a whole number from 0"),
        ((8.5, 1), ValueError, "M must be a whole number; got M=8.5"),
        ((10**30, 1), ValueError, "M must be"),
        *(((8, nw), ValueError, "NW must be above 0") for nw in (0, -1, 4, np.nan, np.inf)),
        ((8, 1j), TypeError, "NW must be a real number"),
        *(((8, 1, count), ValueError, "Kmax must be .* 1 to M") for count in (0, -1, 9)),
        *(((8, 1, 2.5), kind, "Kmax must be a whole number") for kind in (ValueError, TypeError)),
        *(((8, 1, 2, True, norm), ValueError, "norm must be 2") for norm in (1, "peak", [2])),
        ((10**13, 4), MemoryError, "80,000.0 GB"),
        ((10**7, 4, 10**7), MemoryError, "GB"),
        ((4e15, 4, 4e15), MemoryError, "GB"),
    ],
)
def test_refusals(arguments, error, words):
    with pytest.raises(error, match=words):
        pyprolate.dpss(*arguments)


def test_every_kernel_gives_the_same_bits():
    code = """
import hashlib
x = np.linspace(-1, 1, 77)
for precision in "double", "quad":
    results = [pyprolate.dpss(m, 4, 9, precision=precision) for m in (20, 5001)]
    basis = pyprolate.basis(10, 12, precision=precision)
    results += [basis(x), basis.derivative(x)]
    print(hashlib.md5(b"".join(each.tobytes() for each in results)).hexdigest())
"""
    assert len({run_python(code, PROLATE_KERNEL=name) for name in ("baseline", "avx2", "")}) == 1
