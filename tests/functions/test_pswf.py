"""The prolate functions against high-precision values, identities, SciPy and hard inputs."""

import math
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import pyprolate
from make_reference import BITS, Prolate
from reference import CASES, EPSILON, absolute_error, relative_error

# One for each way of holding psi: a table, a table that skips an underflow, and waves.
KINDS = [(0, 3), (1e-30, 2), (0.5, 0), (30, 0), (30, 19), (100, 50), (100, 140), (3000, 7)]
KINDS += [(1, 1001), (2000, 1270), (2000, 1300)]


def tolerance(precision):
    """Of psi's largest value."""
    return 3 * EPSILON[precision]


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
    psi = pyprolate.pswf(case.c, case.n, precision=precision)
    allowed = tolerance(precision)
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
    allowed = tolerance(precision) * max(abs(truth.at(gmpy2.mpfr(0))[0]), *map(abs, values))
    assert max(map(absolute_error, psi(x), values)) <= allowed
    assert absolute_error(psi(-1), (-1) ** n * truth.at_one) <= allowed


def test_tails_keep_their_relative_accuracy(high_precision):
    truth, psi = Prolate(150, 0), pyprolate.pswf(150, 0)
    assert truth.at_one < 1e-60
    assert relative_error(psi(1), truth.at_one) < 4e-16
    for x in np.linspace(0.1, 0.999, 20):
        assert relative_error(psi(x), truth.at(gmpy2.mpfr(x))[0]) < 2e-15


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
            transform(truth, gmpy2.mpfr(c) * (point + h)) for h in (0, truth.c / 2**140)
        )
        slope = (ahead - expected) / (truth.c / 2**140) / truth.abs_lambda
        # Relative to the local height of the wave.
        height = abs(expected / truth.abs_lambda) + abs(slope) / (c + turning * c / abs(point))
        allowed = 4 * EPSILON[precision] * height
        assert absolute_error(psi(point), expected / truth.abs_lambda) <= allowed
        assert absolute_error(psi.derivative(point), slope) <= allowed * (1 + truth.chi)
        found = psi.fourier(omega) / 1j ** (n % 4)
        assert found.imag == 0
        allowed = EPSILON["double"] * height * truth.abs_lambda * 8
        assert absolute_error(found.real, transform(truth, omega)) <= allowed


@pytest.mark.parametrize(("c", "n"), [*KINDS, (1e5, 63700), (10, 2500)])
def test_fourier_and_integral_against_gauss_legendre(c, n):
    psi = pyprolate.pswf(c, n)
    reach = 1.5 * math.hypot(c, n) + 30
    x, w = pyprolate.quadrature(0, n=int(2 * reach) + 100)
    allowed = 5e-16 * (1 + math.sqrt(reach))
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
            allowed = tolerance(precision) * max(1, abs(expected))
            assert absolute_error(psi(x), expected) <= allowed
    omega = np.array([1e-5, 1, n + 1, 10 * n + 3, 1e9])
    expected = 2 * 1j ** (n % 4) * special.spherical_jn(n, omega)
    assert psi.fourier(omega) == pytest.approx(expected, rel=3e-13, abs=1e-300)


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
                abs(np.sum(w * left * right) - int(i == j)) < 10 * (1 + c / 50) * EPSILON[precision]
            )


@pytest.mark.parametrize("c", [0.5, 3, 8])
@pytest.mark.parametrize("n", range(7))
def test_scipy_where_it_is_sound(c, n):
    x = np.linspace(-0.95, 0.95, 39)
    psi, (values, slopes) = pyprolate.pswf(c, n, norm="flammer"), special.pro_ang1(0, n, c, x)
    assert psi(x) == pytest.approx(values, abs=7e-14)
    assert psi.derivative(x) == pytest.approx(slopes, abs=1e-12)


@pytest.mark.parametrize(("c", "n"), KINDS)
def test_norms_and_legendre_coefficients(c, n):
    x = np.linspace(-1, 1, 41)
    unit, dlmf, flammer = (pyprolate.pswf(c, n, norm=norm) for norm in ("unit", "dlmf", "flammer"))
    assert dlmf(x) == pytest.approx(unit(x) / math.sqrt(n + 0.5), rel=1e-15, abs=2e-16)
    central = Fraction(math.comb(n - n % 2, n // 2), 2 ** (n - n % 2)) * (-1) ** (n // 2)
    found = flammer.derivative(0) / n if n % 2 else flammer(0)
    assert relative_error(found, central) < 3e-16
    for psi in unit, dlmf, flammer:
        series = np.polynomial.Legendre(psi.legendre_coefficients)
        assert np.abs(series(x) - psi(x)).max() < 4e-15 * (1 + n) * np.abs(psi(x)).max()


@pytest.mark.parametrize(("c", "n"), KINDS)
def test_roots(c, n, precision):
    psi = pyprolate.pswf(c, n, precision=precision)
    x = psi.roots()
    assert (x.shape, x.dtype) == ((n,), psi(x).dtype)
    assert np.all(x[1:] > x[:-1])
    assert np.all(np.abs(psi(x) / psi.derivative(x)) < EPSILON[precision])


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
    assert np.all(np.abs(found[inside] - expected[inside]) <= 5e-16 * size)
    found, expected = double.fourier(x), quad.fourier(x)
    assert np.all(np.abs(found - expected) < 5e-16)


@pytest.mark.parametrize("c", [0, 1e-160, 1e-8, 0.1, 1.99, 2, 7.3, 10, 19.5, 30, 41.9, 42, 42.1])
def test_psi_0_of_a_window_has_its_digits_at_every_point(c):
    """In double it is one series up to c = 42, and in quad always a table."""
    generator = np.random.default_rng(0)
    x = [0, -1, *generator.uniform(-1, 1, 3000), *(1 - 10 ** generator.uniform(-16, 0, 500))]
    x = np.array([*x, *10 ** generator.uniform(-300, 0, 100)])
    for norm in "unit", "flammer":
        psi, in_quad = (pyprolate.pswf(c, 0, norm=norm, precision=p) for p in ("double", "quad"))
        found, exact = psi(x), in_quad(x)
        size = np.where(c * abs(x) > float(in_quad.chi) ** 0.5, 2 * exact, exact[0])
        assert abs((found - exact) / size).max() < 4 * np.finfo(float).eps
        assert found[:2].tolist() == [float(exact[0]), float(exact[1])]
        assert [psi(each) for each in x[:20]] == found[:20].tolist() == psi(-x)[:20].tolist()
