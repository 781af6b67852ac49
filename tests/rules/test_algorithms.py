"""The paper's five algorithms, against high-precision values, closed forms and Table 1."""

import math
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyprolate
from pyprolate import algorithms
from pyprolate._rules.rule_error import rule_error
from reference import CASES, EPSILON, absolute_error, exact, largest, relative_error
from reproduction.published import TABLE_1

SMALLEST = {"double": Fraction(2) ** -1022, "quad": Fraction(2) ** -16382}
QUICK_CASES = [case for case in CASES if case.n <= 70_000]


class March(NamedTuple):
    chi: object
    alpha: np.ndarray
    x: np.ndarray
    dpsi: np.ndarray
    w: np.ndarray
    abs_lambda: object


def expansion(c, n, precision="double"):
    estimate = algorithms.estimate_chi(c, n, precision=precision)
    return algorithms.legendre_expansion(c, n, estimate, precision=precision)


def march(c, n, precision="double"):
    chi, alpha = expansion(c, n, precision)
    x, dpsi = algorithms.roots(c, n, alpha, chi, precision=precision)
    w = algorithms.weights(c, n, alpha, chi, x, dpsi, precision=precision) if n else x
    return March(
        chi, alpha, x, dpsi, w, algorithms.abs_eigenvalue(c, n, alpha, precision=precision)
    )


@pytest.mark.parametrize("case", QUICK_CASES, ids=str)
def test_reference_values(precision, case):
    c, n, eps = case.c, case.n, EPSILON[precision]
    result = march(c, n, precision)
    # The series is rounded as it is handed on, and its n terms add as a random walk.
    drift = eps * (2 + math.sqrt(n) / 10)

    assert relative_error(algorithms.estimate_chi(c, n, precision=precision), case.chi) < 2**-40
    assert relative_error(result.chi, case.chi) < eps
    if case.abs_lambda >= SMALLEST[precision]:
        assert relative_error(result.abs_lambda, case.abs_lambda) < drift
    else:
        assert result.abs_lambda == 0
    total = sum(map(exact, result.alpha[:0:-1]), exact(result.alpha[0]))
    assert absolute_error(total, case.psi_at_1) < drift * float(np.abs(result.alpha).sum())
    for node in case.nodes:
        assert relative_error(result.x[node.index], node.x) < eps
        assert relative_error(result.dpsi[node.index], node.dpsi) < drift
        assert relative_error(result.w[node.index], node.w_lagrange) < drift


@pytest.mark.parametrize("row", [r for r in TABLE_1 if r.c <= 1e4], ids=lambda r: f"n={r.n}")
def test_table_1(row, precision):
    result = march(row.c, row.n, precision)
    assert float(result.abs_lambda) == pytest.approx(row.abs_lambda, rel=2e-5, abs=0)
    previous = expansion(row.c, row.n - 1, precision)[1]
    assert algorithms.abs_eigenvalue(row.c, row.n - 1, previous, precision=precision) >= row.eps
    above_rounding = row.eps > row.c * EPSILON[precision]
    allowed = row.eps if above_rounding else 10 * getattr(row, f"error_{precision}")
    assert rule_error(row.c, result.x, result.w, precision=precision) < allowed


@pytest.mark.parametrize("c", [0, 5e-324, 1e-300, 1e-160, 1e-30])
def test_vanishing_c_gives_gauss_legendre(c, precision):
    result = march(c, 3, precision)
    eps = EPSILON[precision]
    assert result.chi == 12
    assert relative_error(exact(result.alpha[3]) ** 2, Fraction(7, 2)) < 2 * eps
    assert relative_error(exact(result.x[2]) ** 2, Fraction(3, 5)) < 4 * eps
    assert relative_error(result.w[0], Fraction(5, 9)) < 2 * eps
    assert relative_error(result.w[1], Fraction(8, 9)) < 2 * eps


@pytest.mark.parametrize("n", [0, 1, 2, 3, 7, 16, 17])
@pytest.mark.parametrize("c", [0, 1e-300, 1e-150, 1e-100, 1e-40])
def test_eigenvalue_to_the_end_of_the_range(c, n, precision):
    """For small c, |lambda_n| = 2 (4c)**n n!**3 / ((2n)! (2n+1)!), up to 1 + O(c**2)."""
    f = math.factorial
    truth = 2 * (4 * Fraction(c)) ** n * f(n) ** 3 / (f(2 * n) * f(2 * n + 1))
    chi, alpha = expansion(c, n, precision)
    value = algorithms.abs_eigenvalue(c, n, alpha, precision=precision)
    assert relative_error(value, truth * (truth >= SMALLEST[precision])) < 2 * EPSILON[precision]
    if n == 0 and c > 1e-200:
        assert relative_error(chi, Fraction(c) ** 2 / 3) < 2 * EPSILON[precision]


def test_few_nodes_at_a_huge_bandlimit():
    """There psi_n is a Hermite function of x sqrt(c), and psi_n(1) is far below rounding."""
    c, n = 1e10, 3
    result = march(c, n)
    assert relative_error(result.chi, 7 * Fraction(c) - Fraction(27, 4)) < 2e-16
    assert result.x[2] == pytest.approx(math.sqrt(1.5 / c), rel=1e-10, abs=0)
    assert result.abs_lambda == pytest.approx(math.sqrt(2 * math.pi / c), rel=1e-15, abs=0)
    assert result.dpsi[-1] > 0


@pytest.mark.parametrize("n", range(9))
def test_psi_is_positive_past_its_last_root(n):
    alpha = expansion(3000, n)[1]
    turning_point = math.sqrt((2 * n + 1) / 3000)
    assert np.polynomial.legendre.legval(turning_point, alpha) > 1


@given(c=st.floats(-6, 3.5).map(lambda e: 10**e), n=st.integers(1, 400))
def test_rules_are_well_formed_and_agree_across_precisions(c, n):
    double, quad = march(c, n), march(c, n, "quad")
    assert np.all(np.diff(double.x) > 0)
    assert double.x[-1] < 1
    assert np.array_equal(double.x, -double.x[::-1])
    assert np.array_equal(double.w, double.w[::-1])
    assert np.array_equal(double.dpsi, (-1) ** (n + 1) * double.dpsi[::-1])
    assert quad.x.dtype == quad.w.dtype == quad.alpha.dtype == pyprolate.quad_dtype()
    np.testing.assert_allclose(double.x, quad.x.astype(float), rtol=3e-16)
    np.testing.assert_allclose(double.w, quad.w.astype(float), rtol=2e-15)


@pytest.mark.parametrize(("c", "n"), [(0.5, 1), (3, 2), (100, 5), (100, 63), (1000, 700), (2, 300)])
def test_any_estimate_between_the_neighbours_will_do(c, n):
    below, chi, above = (expansion(c, k)[0] for k in (n - 1, n, n + 1))
    for estimate in np.linspace(below, above, 41)[1:-1]:
        assert algorithms.legendre_expansion(c, n, estimate)[0] == pytest.approx(
            chi, rel=3e-16, abs=0
        )
    for estimate in (below * 0.999, above * 1.001, -1, math.nan, math.inf, 1e300):
        with pytest.raises(ValueError, match=r"^chi must lie between"):
            algorithms.legendre_expansion(c, n, estimate)


def spoiled(array):
    """Yield arrays that are each wrong in one way."""
    yield array[: array.size // 2]
    yield array[:0]
    yield 0 * array
    yield -array
    yield array[::-1] + 1e-3
    yield array.reshape(1, -1)
    for bad in (math.nan, math.inf, 1e300):
        for place in (0, 1, -1):
            copy = array.copy()
            copy[place] = bad
            yield copy


def test_inconsistent_arguments_are_refused(precision):
    c, n = 20, 16
    good = march(c, n, precision)._asdict()
    others = [march(c, n + 1, precision), march(c, n + 2, precision), march(c + 1e-6, n, precision)]
    signatures = {
        algorithms.roots: ("alpha", "chi"),
        algorithms.weights: ("alpha", "chi", "x", "dpsi"),
        algorithms.abs_eigenvalue: ("alpha",),
    }
    for function, names in signatures.items():
        for name in names:
            wrong = [getattr(other, name) for other in others]
            wrong += [0, -1, math.nan, math.inf] if name == "chi" else spoiled(good[name])
            for value in wrong:
                arguments = {key: good[key] for key in names} | {name: value}
                with pytest.raises(ValueError, match=rf"^(\w+ and )?{name} (and \w+ )?must"):
                    function(c, n, **arguments, precision=precision)


def test_a_first_coefficient_without_its_digits_is_refused():
    alpha = expansion(100, 148)[1]
    alpha[0] *= 2
    with pytest.raises(ValueError, match=r"^alpha must"):
        algorithms.abs_eigenvalue(100, 148, alpha)


class TestEachAlgorithmComputesFromWhatItIsGiven:
    """A change of 1000 epsilons is accepted, and has the effect that the formula gives it."""

    c, n = 20, 16

    @pytest.fixture(autouse=True)
    def start(self, precision):
        self.precision, self.nudge = precision, 1024 * EPSILON[precision]
        self.good = march(self.c, self.n, precision)

    def call(self, function, names, **changed):
        arguments = {name: getattr(self.good, name) for name in names} | changed
        return function(self.c, self.n, **arguments, precision=self.precision)

    def weights(self, **changed):
        return self.call(algorithms.weights, ["alpha", "chi", "x", "dpsi"], **changed)

    def nudged(self, array, where=...):
        array = np.array(array)
        array[where] += self.nudge * array[where]
        return array

    def assert_moved(self, found, before, nudges):
        moves = ((found - before) / before).astype(float) / self.nudge
        assert largest(moves - nudges) < 0.005

    def test_estimate_chi_from_c(self):
        """d chi/dc is 2c times the mean of x**2 under psi**2."""
        x, w = np.polynomial.legendre.leggauss(60)
        psi = np.polynomial.legendre.legval(x, self.good.alpha.astype(float))
        below, above = (
            algorithms.estimate_chi(self.c + step, self.n, precision=self.precision)
            for step in (-1e-3, 1e-3)
        )
        assert relative_error((above - below) / 2e-3, 2 * self.c * w @ (x * psi) ** 2) < 2e-9

    def test_legendre_expansion_from_chi(self):
        """Its limit cannot depend on the start, but a start at another eigenvalue must tell."""
        with pytest.raises(ValueError, match=r"^chi must lie between"):
            self.call(algorithms.legendre_expansion, [], chi=expansion(self.c, self.n + 2)[0])

    def test_roots_from_alpha(self):
        x, dpsi = self.call(algorithms.roots, ["chi"], alpha=self.nudged(self.good.alpha))
        self.assert_moved(x, self.good.x, 0)
        self.assert_moved(dpsi, self.good.dpsi, 1)

    def test_roots_from_chi(self):
        """By Green's identity, dx/dchi is minus the integral of psi**2 from 0, over p psi'**2."""
        good = March(*(np.asarray(field).astype(float) for field in self.good))
        square = np.polynomial.Legendre(good.alpha) ** 2
        slopes = -square.integ(lbnd=0)(good.x) / ((1 - good.x**2) * good.dpsi**2)
        x, _ = self.call(algorithms.roots, ["alpha"], chi=self.nudged(self.good.chi))
        self.assert_moved(x, self.good.x, slopes * good.chi / good.x)

    def test_weights_from_each_slope(self):
        for j in 2, 8, 15:
            found = self.weights(dpsi=self.nudged(self.good.dpsi, j))
            self.assert_moved(found, self.good.w, -1.0 * (np.arange(self.n) == j))

    def test_weights_from_alpha(self):
        self.assert_moved(self.weights(alpha=self.nudged(self.good.alpha)), self.good.w, 1)

    def test_weights_from_chi(self):
        found = self.weights(chi=self.nudged(self.good.chi))
        assert largest(found / self.good.w - 1) > self.nudge

    def test_weights_polish_the_roots(self):
        self.assert_moved(self.weights(x=self.nudged(self.good.x)), self.good.w, 0)

    def test_abs_eigenvalue_from_alpha(self):
        """It is 2 alpha_0/psi(0), and psi(0) holds alpha_0 as well."""
        alpha = self.good.alpha.astype(float)
        found = self.call(algorithms.abs_eigenvalue, [], alpha=self.nudged(self.good.alpha, 0))
        share = alpha[0] / np.polynomial.legendre.legval(0, alpha)
        self.assert_moved(np.array(found), self.good.abs_lambda, 1 - share)


def test_lists_and_strided_arrays_are_accepted():
    result = march(20, 16)
    x = np.repeat(result.x, 2)[::2]
    w = algorithms.weights("20", 16.0, [*result.alpha, 0, 0], result.chi, x, list(result.dpsi))
    assert np.array_equal(w, result.w)


CALLS = {
    "estimate_chi": (),
    "legendre_expansion": (1.0,),
    "roots": ([1.0], 1.0),
    "weights": ([1.0], 1.0, [0.0], [1.0]),
    "abs_eigenvalue": ([1.0],),
}


@pytest.mark.parametrize("name", CALLS)
def test_bad_c_and_n_are_refused(name, precision):
    function = getattr(algorithms, name)
    for c in (-1, math.nan, math.inf, 2e15):
        with pytest.raises(ValueError, match=r"^c must .* got c="):
            function(c, 1, *CALLS[name], precision=precision)
    for n in (-1, 1.5, math.nan, 10**30):
        with pytest.raises(ValueError, match=r"^n must .* got n="):
            function(1, n, *CALLS[name], precision=precision)


def test_psi_0_has_no_roots_and_no_rule():
    chi, alpha = expansion(5, 0)
    x, dpsi = algorithms.roots(5, 0, alpha, chi)
    assert x.shape == dpsi.shape == (0,)
    with pytest.raises(ValueError, match=r"^n must .* for a rule"):
        algorithms.weights(5, 0, alpha, chi, x, dpsi)


@pytest.mark.parametrize(("c", "n"), [(1e15, 1e14), (0, 4e15), (1e15, 4e15), (1e12, 6e11)])
def test_a_matrix_that_cannot_fit_is_refused(c, n, precision):
    with pytest.raises(MemoryError):
        algorithms.estimate_chi(c, n, precision=precision)
    with pytest.raises(MemoryError):
        algorithms.legendre_expansion(c, n, 1.0, precision=precision)
    with pytest.raises(ValueError, match=r"^alpha must"):
        algorithms.roots(c, n, [1.0], 1.0, precision=precision)


def test_threads_do_not_disturb_each_other():
    problems = [(10.0 * k, 7 * k + 1) for k in range(40)]
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda problem: march(*problem), problems))
    for problem, result in zip(problems, results, strict=True):
        assert np.array_equal(result.w, march(*problem).w)


def test_a_long_call_can_be_interrupted():
    """Left alone, this call takes over a minute."""
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    start = time.process_time()
    try:
        with pytest.raises(KeyboardInterrupt):
            algorithms.estimate_chi(3e7, 2e7, precision="quad")
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert time.process_time() - start < 5
