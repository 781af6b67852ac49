"""The prolate functions against high-precision values, identities, SciPy and hard inputs."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import gmpy2
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import pyprolate
from make_reference import BITS, Prolate
from reference import CASES, EPSILON, absolute_error, exact, relative_error

# One for each way of holding psi: a table, a table that skips an underflow, and waves.
KINDS = [(0, 3), (1e-30, 2), (0.5, 0), (30, 0), (30, 19), (100, 50), (100, 140), (3000, 7)]
KINDS += [(1, 1001), (2000, 1270), (2000, 1300)]


def tolerance(c, n, precision):
    """Of psi's largest value. Double has guard digits; quad loses some as c and n grow."""
    return EPSILON[precision] * (4 if precision == "double" else 45 * (1 + c / 100 + n / 100))


def transform(truth, omega):
    """The Fourier transform over i**n, from that of P_k: 2 i**k j_k(omega)."""
    if omega == 0:
        return 2 * truth.alpha[0]
    # The upward recurrence for j_k loses log2(k/omega) bits a step, twice over.
    lost = 2 * len(truth.alpha) * max(1, math.log2(2 * len(truth.alpha) / abs(omega)))
    with gmpy2.context(precision=BITS + int(lost)):
        omega = gmpy2.mpfr(omega)
        previous, bessel, total = gmpy2.cos(omega) / omega, gmpy2.sin(omega) / omega, 0
        for k, a in enumerate(truth.alpha):
            total += 2 * a * bessel * (-1) ** ((k - truth.n) // 2)
            previous, bessel = bessel, (2 * k + 1) / omega * bessel - previous
        return total


@pytest.fixture
def high_precision():
    with gmpy2.context(precision=BITS):
        yield


@pytest.mark.parametrize("case", CASES, ids=str)
def test_reference_values(case, precision):
    if precision == "quad" and not case.resolved and case.n > 1e4:
        pytest.skip("takes half a minute")
    psi = pyprolate.pswf(case.c, case.n, precision=precision)
    allowed = tolerance(case.c, case.n, precision)
    if not case.resolved:  # the walk is n steps long
        allowed += EPSILON[precision] * case.n / 2048
    size = max(case.psi_at_1, *(abs(sample.psi) for sample in case.samples))
    for sample in case.samples:
        assert absolute_error(psi(sample.x), sample.psi) <= allowed * size
        frequency = 1 + math.sqrt(case.chi / max(1 - sample.x**2, 1e-3))
        assert absolute_error(psi.derivative(sample.x), sample.dpsi) <= allowed * size * frequency
    assert absolute_error(psi(1), case.psi_at_1) <= allowed * size
    assert psi.chi == pyprolate.chi(case.c, case.n, precision=precision)
    assert psi.abs_eigenvalue == pyprolate.abs_eigenvalue(case.c, case.n, precision=precision)


@pytest.mark.parametrize(("c", "n"), [(500, 180), (220, 220), (20, 1), (100, 50), *KINDS])
def test_values_all_along_the_interval(c, n, precision, high_precision):
    """The first four break other libraries."""
    truth, psi = Prolate(c, n), pyprolate.pswf(c, n, precision=precision)
    x = np.r_[np.random.default_rng(n).uniform(-1, 1, 12), 1 - 10.0 ** -np.arange(1, 16, 2)]
    values = [truth.at(gmpy2.mpfr(point))[0] for point in x]
    allowed = tolerance(c, n, precision) * max(abs(truth.at(gmpy2.mpfr(0))[0]), *map(abs, values))
    assert max(map(absolute_error, psi(x), values)) <= allowed
    assert absolute_error(psi(-1), (-1) ** n * truth.at_one) <= allowed


def test_tails_keep_their_relative_accuracy(high_precision):
    truth, psi = Prolate(150, 0), pyprolate.pswf(150, 0)
    assert truth.at_one < 1e-60
    assert relative_error(psi(1), truth.at_one) < 1e-14
    for x in np.linspace(0.1, 0.999, 20):
        assert relative_error(psi(x), truth.at(gmpy2.mpfr(x))[0]) < 1e-14


@pytest.mark.parametrize("c", [1e-100, 1e-9, 1e-5, 1e-3, 0.1])
def test_the_slope_of_a_nearly_constant_psi_0(c, high_precision):
    x = np.linspace(0.05, 0.95, 10)
    if c > 1e-50:
        expected = [Prolate(c, 0).at(gmpy2.mpfr(point))[1] for point in x]
    else:
        expected = -(c**2) * x / math.sqrt(18)
    assert max(map(relative_error, pyprolate.pswf(c, 0).derivative(x), expected)) < 2e-15


@pytest.mark.parametrize("c", [1e10, 1e15])
def test_psi_0_at_a_huge_bandlimit_is_nearly_a_gaussian(c):
    """The first correction, from DLMF 30.9, is a multiple of the Hermite polynomial H_4."""
    u = np.linspace(0, 5, 21)
    gaussian = (c / np.pi) ** 0.25 * np.exp(-(u**2) / 2)
    expected = gaussian * (1 - special.eval_hermite(4, u) / (128 * c))
    psi = pyprolate.pswf(c, 0)
    assert psi(u / math.sqrt(c)) == pytest.approx(expected, rel=2e-14, abs=0)
    assert np.all(psi([0.5, 1, 2]) == 0)


@pytest.mark.parametrize(("c", "n"), [(1e-3, 4), (1, 0), (10, 3), (30, 0), (30, 19), (100, 110)])
def test_integral_equation_inside_and_outside(c, n, precision, high_precision):
    truth, psi = Prolate(c, n), pyprolate.pswf(c, n, precision=precision)
    turning = max(1, math.sqrt(truth.chi) / c)
    x = [0.25, 1, 1 + 2**-30, 1.125, -1.5, 3, *(round(turning * k) for k in (2, -7, 50, 1e3, 1e7))]
    for point in x:
        omega = c * point
        expected, ahead = (
            transform(truth, gmpy2.mpfr(c) * (point + h)) for h in (0, truth.c / 2**200)
        )
        slope = (ahead - expected) / (truth.c / 2**200) / truth.abs_lambda
        # Relative to the local height of the wave, in which a rounded c x is a shift.
        height = abs(expected / truth.abs_lambda) + abs(slope) / (c + turning * c / abs(point))
        allowed = (
            EPSILON[precision] * height * (20 + n + abs(omega) / 100 ** (precision == "double"))
        )
        assert absolute_error(psi(point), expected / truth.abs_lambda) <= allowed
        assert absolute_error(psi.derivative(point), slope) <= 10 * allowed * (1 + truth.chi)
        found = psi.fourier(omega) / 1j ** (n % 4)
        assert found.imag == 0
        allowed = EPSILON["double"] * height * truth.abs_lambda * (20 + n + 4 * c)
        assert absolute_error(found.real, transform(truth, omega)) <= allowed


@pytest.mark.parametrize(("c", "n"), [*KINDS, (1e5, 63700), (10, 2500)])
def test_fourier_and_integral_against_gauss_legendre(c, n):
    psi = pyprolate.pswf(c, n)
    reach = 1.5 * math.hypot(c, n) + 30
    x, w = pyprolate.quadrature(0, n=int(2 * reach) + 100)
    allowed = 2e-15 * (1 + math.sqrt(reach))
    omega = np.r_[0, c, -c, np.linspace(-reach, reach, 31)]
    expected = np.exp(1j * np.outer(omega, x)) @ (w * psi(x))
    assert np.abs(psi.fourier(omega) - expected).max() < allowed
    for end in (-1, -0.3, 0, 1e-9, 0.71, 0.9999, 1 - 1e-9, 1):
        assert abs(psi.integral(end) - end / 2 * w @ psi(end * (1 + x) / 2)) < allowed


@pytest.mark.parametrize("n", [0, 1, 2, 7, 40, 1200])
@pytest.mark.parametrize("c", [0, 1e-300])
def test_legendre_polynomials(c, n, precision):
    psi = pyprolate.pswf(c, n, norm="dlmf", precision=precision)
    with mpmath.workprec(200):
        for x in (0.3125, 1, 1.0625, *([-3, 1e6, 2.0**70] if n < 10 else [])):
            expected = Fraction(str(mpmath.legendre(n, x)))
            allowed = tolerance(c, n, precision) * (1 + n / 10) * max(1, abs(expected))
            assert absolute_error(psi(x), expected) <= allowed
    omega = np.array([1e-5, 1, n + 1, 10 * n + 3, 1e9])
    expected = 2 * 1j ** (n % 4) * special.spherical_jn(n, omega)
    assert psi.fourier(omega) == pytest.approx(expected, rel=1e-11, abs=1e-300)


@pytest.mark.parametrize(
    ("c", "orders"), [(7, range(12)), (1500, [0, 1, 2, 500, 953, 955, 998, 1000, 1001, 1002])]
)
@pytest.mark.filterwarnings("ignore:invalid value")  # from numpy-quaddtype, on sums of tiny terms
def test_orthonormal(c, orders, precision):
    x, w = pyprolate.quadrature(0, n=2 * c + 60, precision=precision)
    values = [pyprolate.pswf(c, n, precision=precision)(x) for n in orders]
    for i, left in enumerate(values):
        for j, right in enumerate(values[: i + 1]):
            assert (
                abs(np.sum(w * left * right) - int(i == j)) < 45 * (1 + c / 50) * EPSILON[precision]
            )


@pytest.mark.parametrize("c", [0.5, 3, 8])
@pytest.mark.parametrize("n", range(7))
def test_scipy_where_it_is_sound(c, n):
    x = np.linspace(-0.95, 0.95, 39)
    psi, (values, slopes) = pyprolate.pswf(c, n, norm="flammer"), special.pro_ang1(0, n, c, x)
    assert psi(x) == pytest.approx(values, abs=1e-10)
    assert psi.derivative(x) == pytest.approx(slopes, abs=1e-9)


@pytest.mark.parametrize(("c", "n"), KINDS)
def test_norms_and_legendre_coefficients(c, n):
    x = np.linspace(-1, 1, 41)
    unit, dlmf, flammer = (pyprolate.pswf(c, n, norm=norm) for norm in ("unit", "dlmf", "flammer"))
    assert dlmf(x) == pytest.approx(unit(x) / math.sqrt(n + 0.5), rel=1e-14, abs=1e-15)
    central = Fraction(math.comb(n - n % 2, n // 2), 2 ** (n - n % 2)) * (-1) ** (n // 2)
    found = flammer.derivative(0) / n if n % 2 else flammer(0)
    assert relative_error(found, central) < 1e-15
    for psi in unit, dlmf, flammer:
        series = np.polynomial.Legendre(psi.legendre_coefficients)
        assert np.abs(series(x) - psi(x)).max() < 1e-14 * (1 + n) * np.abs(psi(x)).max()


@pytest.mark.parametrize(("c", "n"), KINDS)
def test_roots(c, n, precision):
    psi = pyprolate.pswf(c, n, precision=precision)
    x = psi.roots()
    assert (x.shape, x.dtype) == ((n,), psi(x).dtype)
    assert np.all(x[1:] > x[:-1])
    assert np.all(np.abs(psi(x) / psi.derivative(x)) < 20 * EPSILON[precision])


@given(
    st.just(0.0) | st.floats(-300, 15).map(lambda e: 10.0**e) | st.floats(0, 3000),
    st.integers(0, 1500),
    st.booleans(),
    st.lists(st.floats(-1, 1) | st.floats(-30, 30) | st.floats(allow_nan=False), max_size=12),
)
def test_double_is_quad_rounded_for_any_function(c, n, past_plunge, x):
    n += int(2 * c / math.pi) * past_plunge
    double, quad = (pyprolate.pswf(c, n, precision=name) for name in ("double", "quad"))
    x = np.array(x)
    found, expected = double(x), quad(x)
    assert not np.isnan(found).any()
    assert np.array_equal(double(-x), (-1) ** n * found)
    inside = np.abs(x) <= 1
    size = max(abs(double(0)), double(1), c**0.25 * (not past_plunge), 1)
    assert np.all(np.abs(found[inside] - expected[inside]) <= 1e-15 * size + 1e-18 * n)
    found, expected = double.fourier(x), quad.fourier(x)
    assert np.all(np.abs(found - expected) < 1e-15)


class TestArguments:
    psi = pyprolate.pswf(10, 3)

    @pytest.mark.parametrize("method", ["__call__", "derivative", "integral", "fourier"])
    def test_any_array(self, method, precision):
        f = getattr(pyprolate.pswf(10, 3, precision=precision), method)
        grid = np.arange(-12, 12).reshape(2, 3, 4) / 16
        expected = f(grid)
        assert expected.shape == grid.shape
        assert np.ndim(f(0.5)) == 0
        assert not isinstance(f(np.array(0.5)), np.ndarray)
        assert f(0.5) == f("0.5") == f(Fraction(1, 2)) == expected[1, 2, 0]
        assert f(np.empty((0, 3))).shape == (0, 3)
        assert np.all(f(grid.T[::-2]) == expected.T[::-2])
        assert np.all(f(grid.astype(np.float32)) == expected)
        assert np.all(f(grid.astype(">f8")) == expected)
        assert np.all(f(np.array([-1, 0, 1], np.int8)) == f([-1.0, 0.0, 1.0]))

    @pytest.mark.parametrize("method", ["__call__", "derivative", "integral", "fourier"])
    @pytest.mark.parametrize("n", [3, 1200])
    def test_nan_stays_in_its_place(self, method, n):
        f, x = getattr(pyprolate.pswf(10, n), method), np.linspace(-1, 1, 21)
        expected = f(x)
        x[11] = expected[11] = np.nan
        assert np.array_equal(f(x), expected, equal_nan=True)

    def test_infinity_and_overflow(self):
        assert np.all(self.psi([np.inf, -np.inf]) == 0)
        assert self.psi.fourier(np.inf) == 0
        assert pyprolate.pswf(1e-308, 30)(np.inf) == 0
        assert pyprolate.pswf(0, 30)(np.inf) == np.inf
        assert list(pyprolate.pswf(1, 301)([50, -50])) == [np.inf, -np.inf]

    def test_quad_points_do_not_pass_through_a_double(self):
        line = pyprolate.pswf(0, 1, norm="dlmf", precision="quad")
        assert relative_error(line("0.1"), "0.1") < 1e-33
        assert exact(pyprolate.pswf("0.1", 0, precision="quad").c) != exact(0.1)

    @pytest.mark.parametrize(
        ("call", "error", "words"),
        [
            (lambda psi: psi.integral([0, 1.5]), ValueError, r"x must lie within \[-1, 1\].*1\.5"),
            (lambda psi: psi(1j), TypeError, "x must be real"),
            (lambda psi: psi([0.5, None]), TypeError, "x must be a real number; got x=None"),
            (lambda psi: psi.fourier("high"), ValueError, "omega must be a real number"),
            (lambda psi: psi(np.ma.masked_less([0, 1], 1)), TypeError, "masked"),
            (lambda _: pyprolate.pswf(-1, 0), ValueError, "c must be .*; got c=-1$"),
            (lambda _: pyprolate.pswf(np.nan, 0), ValueError, "c must be"),
            (lambda _: pyprolate.pswf(1, -1), ValueError, "n must be .*; got n=-1$"),
            (lambda _: pyprolate.pswf(1, 0.5), ValueError, "n must be a whole number"),
            (lambda _: pyprolate.pswf([1, 2], 0), TypeError, "c must be a real number"),
            (lambda _: pyprolate.pswf(1, 0, norm="scipy"), ValueError, "'dlmf' or 'flammer'"),
            (lambda _: pyprolate.pswf(1, 0, precision=32), ValueError, "'double' or 'quad'"),
            (lambda _: pyprolate.pswf(1, 1e14).roots(), MemoryError, "GB"),
            (lambda _: pyprolate.pswf(1, 1e14).legendre_coefficients, MemoryError, "memory"),
            (lambda _: pyprolate.PSWF(), TypeError, "pyprolate.pswf"),
        ],
    )
    def test_refusals(self, call, error, words):
        with pytest.raises(error, match=words):
            call(self.psi)


class TestObject:
    def test_cannot_be_changed(self):
        psi = pyprolate.pswf(10, 3)
        with pytest.raises(AttributeError):
            psi.c = 2
        with pytest.raises(AttributeError):
            del psi.n
        with pytest.raises(ValueError, match="read-only"):
            psi.legendre_coefficients[0] = 1
        assert repr(psi) == "PSWF(c=10, n=3, norm='unit', precision='double')"

    def test_pickles(self, precision):
        psi = pyprolate.pswf("10.1", 3, norm="flammer", precision=precision)
        copy = pickle.loads(pickle.dumps(psi))
        assert (copy.c, copy.n, copy.norm, copy.precision) == (psi.c, 3, "flammer", precision)
        assert np.all(copy([0.3, 2]) == psi([0.3, 2]))

    def test_opens_format_1(self):
        stored = Path(__file__).parent / "data" / "pswf_format_1.pickle"
        double, quad = pickle.loads(stored.read_bytes())
        assert double(0.5) == pyprolate.pswf(10, 3)(0.5)
        assert quad(0.5) == pyprolate.pswf("0.1", 2, norm="dlmf", precision="quad")(0.5)

    def test_shared_between_threads(self):
        psi, x = pyprolate.pswf(2000, 1300), np.linspace(-1.1, 1.1, 20_001)
        with ThreadPoolExecutor(8) as pool:
            results = list(pool.map(psi, 16 * [x]))
        assert all(np.array_equal(result, psi(x)) for result in results)
