"""chi, lambda and mu against high-precision values, identities and SciPy."""

import math

import gmpy2
import mpmath
import numpy as np
import pytest
from scipy import special

import pyprolate
from make_reference import BITS, Prolate
from reference import CASES, EPSILON, exact, relative_error, ulps

EIGENVALUE_ERROR = {name: 2 * epsilon for name, epsilon in EPSILON.items()}
FUNCTIONS = [pyprolate.chi, pyprolate.abs_eigenvalue, pyprolate.eigenvalue, pyprolate.concentration]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_reference_values(case, precision):
    assert ulps(pyprolate.chi(case.c, case.n, precision=precision), case.chi, precision) < 1
    found = pyprolate.abs_eigenvalue(case.c, case.n, precision=precision)
    if case.abs_lambda > 1e-290:
        assert relative_error(found, case.abs_lambda) < EIGENVALUE_ERROR[precision]
    elif precision == "double" and case.abs_lambda < 1e-308:
        assert found == 0


@pytest.mark.parametrize("n", [0, 1, 4])
@pytest.mark.parametrize("c", [1e3, 1e4, 1e5, 1e6])
def test_chi_of_a_low_order_at_a_large_bandlimit(c, n):
    with gmpy2.context(precision=BITS):
        truth = Prolate(c, n).chi
    for precision in EPSILON:
        assert ulps(pyprolate.chi(c, n, precision=precision), truth, precision) < 1


@pytest.mark.parametrize(("c", "n"), [(27, 0), (40, 3), (54, 0), (60, 5), (200, 80), (200, 105)])
def test_eigenvalues_where_mu_is_nearly_one(c, n, precision):
    with gmpy2.context(precision=BITS):
        truth = Prolate(c, n).abs_lambda
    found = pyprolate.abs_eigenvalue(c, n, precision=precision)
    assert relative_error(found, truth) < EIGENVALUE_ERROR[precision]


@pytest.mark.parametrize("c", [1e-3, 1, 30, 999, 1000, 2500])
def test_concentrations_fall_from_one_and_sum_to_the_trace(c):
    mu = pyprolate.concentration(c, np.arange(int(2 * c / math.pi) + 100))
    assert mu[0] <= 1
    assert np.all(mu[1:] <= mu[:-1] * (1 + 5e-16))
    assert math.fsum(mu) == pytest.approx(2 * c / math.pi, rel=1e-15, abs=0)


@pytest.mark.parametrize("c", [1e4, 1e9, 1e15])
def test_the_plunge_at_a_large_bandlimit_has_the_right_sum(c, precision):
    pi = pyprolate.quad_dtype().type("3.14159265358979323846264338327950288")
    reach = int(math.log(c) * -math.log(EPSILON[precision]) / 8) + 30
    first = int(2 * c / math.pi) - reach
    n = np.arange(first, first + 2 * reach)
    mu = pyprolate.concentration(c, n, precision=precision)
    assert mu[0] == 1
    assert np.all(mu[1:] / mu[:-1] - 1 <= 2 * EIGENVALUE_ERROR[precision])
    expected = 2 * c / pi - first
    assert abs(np.sum(mu) - expected) < EPSILON[precision] * 4 * reach + 1e-33 * c


def test_chi_rises_through_every_change_of_method():
    for c in 999, 1000, 20_000:
        first = max(0, int(2 * c / math.pi) - 80)
        for n in np.arange(40), np.arange(first, first + 100):
            chi = pyprolate.chi(c, n)
            gaps = np.diff(chi)
            assert np.all(gaps > 0)
            assert np.all(np.abs(np.diff(gaps)) < 0.2 * gaps[1:])


def test_scipy_where_it_is_sound():
    c, n = np.array([[0.1], [2], [15]]), np.arange(12)
    assert pyprolate.chi(c, n) == pytest.approx(special.pro_cv(0, n, c), rel=4e-14, abs=0)


def test_huge_bandlimit():
    assert pyprolate.chi(1e10, 0) == 1e10 - 0.75
    assert pyprolate.abs_eigenvalue(1e10, 0) == pytest.approx(
        math.sqrt(2 * math.pi / 1e10), rel=3e-16, abs=0
    )
    assert pyprolate.concentration(1e10, 0) == 1


def test_no_bandlimit(precision):
    n = np.array([0, 1, 2, 10**7])
    assert np.all(pyprolate.chi(0, n, precision=precision) == n * (n + 1))
    assert np.all(pyprolate.abs_eigenvalue(0, n, precision=precision) == [2, 0, 0, 0])
    assert np.all(pyprolate.concentration(0, n, precision=precision) == 0)
    assert (
        relative_error(pyprolate.chi(1e-100, 0, precision=precision), exact(1e-100) ** 2 / 3)
        < EPSILON[precision]
    )


def test_eigenvalue_turns_by_i():
    n = np.arange(9)
    found = pyprolate.eigenvalue(5, n)
    assert found.dtype == np.complex128
    assert np.array_equal(found, np.array([1, 1j, -1, -1j])[n % 4] * pyprolate.abs_eigenvalue(5, n))


@pytest.mark.parametrize("function", FUNCTIONS)
def test_broadcasting(function):
    c, n = np.array([[1], [5], [40]], np.float32), np.arange(8.0)[::2]
    table = function(c, n)
    assert table.tolist() == [[function(int(a), int(k)) for k in n] for a in c[:, 0]]
    assert np.isscalar(function(np.array(5), np.uint8(2)))
    assert function([], 0).shape == function(1, []).shape == (0,)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("c", "n", "error", "words"),
    [
        ([1, -2, 3], 0, ValueError, "c must be a number from 0 to 1e15; got c=-2$"),
        (np.array([[1], [np.nan]]), [0, 1], ValueError, "got c=nan$"),
        (np.inf, 0, ValueError, "got c=inf$"),
        (2e15, 0, ValueError, "c must be"),
        (1, [0, -1], ValueError, "n must be a whole number from 0 to 4e15; got n=-1$"),
        (1, [0, 1.5], ValueError, "n must be a whole number; got n=1.5$"),
        (1, [10**30], ValueError, "n must be a whole number from"),
        (1, True, TypeError, "n must be a whole number"),
        (1j, 0, TypeError, "c must be real"),
        (1, [[0], [1, 2]], ValueError, "n must be a rectangular array"),
        ([1, 2], [1, 2, 3], ValueError, r"broadcast together; got shapes \(2,\) and \(3,\)"),
    ],
)
def test_refusals(function, c, n, error, words):
    with pytest.raises(error, match=words):
        function(c, n)


@pytest.mark.parametrize("precision", ["double", "quad"])
@pytest.mark.parametrize(("c", "n"), [(10**13, 10**12), (10**15, 10**14), (10**15, 6 * 10**14)])
def test_chi_far_below_the_plunge_obeys_the_action_integral(c, n, precision):
    """The phase from the centre to the turning point is (n + 1/2) pi/2, but for a WKB term."""
    with mpmath.workdps(50):
        m = mpmath.mpf(str(exact(pyprolate.chi(c, n, precision=precision)) / c**2))
        action = c * (mpmath.ellipe(m) - (1 - m) * mpmath.ellipk(m))
        error = abs(action / ((n + mpmath.mpf(0.5)) * mpmath.pi / 2) - 1)
    assert error < max(2 * EPSILON[precision], 1 / (n * (2 * c / math.pi - n)))


@pytest.mark.parametrize("c", np.geomspace(1e-25, 0.1, 25))
def test_psi_0_at_a_small_c_where_the_slope_is_far_below_the_value(c, precision):
    psi = pyprolate.pswf(c, 0, precision=precision)
    with gmpy2.context(precision=BITS):
        truth = Prolate(c, 0)
        assert ulps(psi.chi, truth.chi, precision) < 1
        assert ulps(psi.derivative(0.75), truth.at(gmpy2.mpfr(0.75))[1], precision) < 8
