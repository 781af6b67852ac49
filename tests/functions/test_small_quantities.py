"""Leakage, tails and the radial function keep their digits, to the ends of the range."""

import json
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import pyprolate
from reference import DATA, EPSILON, exact, relative_error

CASES = json.loads(DATA.with_name("tails.json").read_text())
TINY = {"double": Fraction(1, 2**1022), "quad": Fraction(1, 2**16382)}


def cases_with(name):
    chosen = [case for case in CASES if name in case]
    return pytest.mark.parametrize("case", chosen, ids=lambda k: f"c={k['c']:g},n={k['n']}")


def epsilons(value, truth, precision, height=None):
    """The error as a share of the height, which by default is the truth, or of the least normal."""
    truth = exact(truth)
    height = max(abs(truth) if height is None else height, TINY[precision])
    if np.isinf(value):
        overflows = height > 1 / TINY[precision] and (truth == 0 or (value > 0) == (truth > 0))
        return 0 if overflows else math.inf
    return float(min(abs(exact(value) - truth) / height, 1)) / EPSILON[precision]


def wavenumber(c, chi, x):
    """The local rate of oscillation or growth, kept finite at x = 1 and above 0."""
    return math.sqrt(
        (1 + abs(chi - (c * x) ** 2)) / (abs(1 - x * x) + 1 / (1 + abs(chi - c * c) + c))
    )


@cases_with("leakage")
def test_leakage(case, precision):
    found = pyprolate.leakage(case["c"], case["n"], precision=precision)
    assert epsilons(found, case["leakage"], precision) < 8


@cases_with("inside")
def test_psi_and_its_tail(case, precision):
    psi = pyprolate.pswf(case["c"], case["n"], precision=precision)
    assert epsilons(psi.chi, case["chi"], precision) < 1
    if "psi_at_1" in case:
        assert epsilons(psi(1), case["psi_at_1"], precision) < 4
    turning = min(math.sqrt(psi.chi) / case["c"], 1 - 1e-9)
    for column, function in enumerate((psi, psi.tail_integral), 1):
        largest = max(abs(exact(row[column])) for row in case["inside"])
        for row in case["inside"]:
            height = largest if row[0] < turning else None
            assert epsilons(function(row[0]), row[column], precision, height) < 4, row


@cases_with("radial")
def test_radial(case, precision):
    psi = pyprolate.pswf(case["c"], case["n"], precision=precision)
    x = np.array([row[0] for row in case["radial"]])
    values, slopes = psi.radial(x), psi.radial_derivative(x)
    for (point, value, slope), *found in zip(case["radial"], values, slopes, strict=True):
        k = Fraction(wavenumber(case["c"], float(case["chi"]), point))
        height = abs(exact(value)) + abs(exact(slope)) / k
        assert epsilons(found[0], value, precision, height) < 4, point
        assert epsilons(found[1], slope, precision, height * k) < 4, point
    assert np.all(psi.radial(-x[1:]) == (-1) ** psi.n * values[1:])
    assert np.all(psi.radial_derivative(-x[1:]) == -((-1) ** psi.n) * slopes[1:])


class TestLeakage:
    def test_broadcasts(self):
        found = pyprolate.leakage([[0], [20], [1e15]], [0, 10**15])
        assert found.tolist() == [[1, 1], [pyprolate.leakage(20, 0), 1], [0, 1]]

    @given(st.floats(-2, 15), st.integers(-30, 30))
    def test_is_what_concentration_leaves(self, log_c, offset):
        c = 10**log_c
        n = max(0, int(2 * c / math.pi) + offset)
        rest = 1 - pyprolate.concentration(c, n, precision="quad")
        assert abs(pyprolate.leakage(c, n, precision="quad") - rest) < 2e-33
        assert abs(pyprolate.leakage(c, n) - rest) < 2e-15 * rest + 1e-33

    @pytest.mark.parametrize("c", [1e3, 1e9, 2.0**49])
    def test_its_slope_down_to_underflow(self, c):
        """d(mu)/dc = 2 mu psi(1)**2/c."""
        h = Fraction(1, 2**30)
        for depth in 60, 300, 700:
            n = int(2 * c / math.pi - depth * math.log(8 * c / depth) / math.pi**2)
            before, after = pyprolate.leakage([exact(c) - h, exact(c) + h], n, precision="quad")
            edge = pyprolate.pswf(c, n, precision="quad")(1)
            middle = (before + after) / 2
            slope = 2 * (1 - exact(middle)) * exact(edge) ** 2 / exact(c)
            assert relative_error(before - after, 2 * h * slope) < 2e-18
            assert epsilons(pyprolate.leakage(c, n), middle, "double") < 8

    def test_underflows_gradually(self):
        c = np.linspace(350, 380, 31)
        found, expected = (pyprolate.leakage(c, 0, precision=name) for name in EPSILON)
        assert found[-1] == 0
        assert max(epsilons(*pair, "double") for pair in zip(found, expected, strict=True)) < 8

    def test_refusals(self):
        with pytest.raises(ValueError, match=r"c must be .*; got c=-2$"):
            pyprolate.leakage([1, -2], 0)
        with pytest.raises(ValueError, match="n must be"):
            pyprolate.leakage(1, -1)


class TestMinBandlimit:
    @pytest.mark.parametrize(("measure", "name"), [("leakage", "leakage"), ("edge", "psi_at_1")])
    def test_finds_the_reference_bandlimits(self, measure, name, precision):
        least = max(TINY[precision], exact("1e-700"))
        cases = [k for k in CASES if least < exact(k.get(name, 1)) < 0.6]
        assert len(cases) > 15
        for case in cases:
            found = pyprolate.min_bandlimit(
                case[name], case["n"], measure=measure, precision=precision
            )
            assert relative_error(found, case["c"]) < 8 * EPSILON[precision], case["c"]

    @given(
        st.floats(2.3e-308, 0.7) | st.floats(-307, -0.2).map(lambda e: 10**e),
        st.integers(0, 40) | st.integers(0, 6 * 10**14),
    )
    def test_the_number_before_it_fails(self, eps, n):
        c = pyprolate.min_bandlimit(eps, n)
        assert pyprolate.leakage(c, n) <= eps <= pyprolate.leakage(np.nextafter(c, 0), n)
        assert eps > 0.5 or eps < pyprolate.leakage(np.nextafter(c, 0), n)
        c = pyprolate.min_bandlimit(eps, n, measure="edge")
        assert pyprolate.pswf(c, n)(1) <= eps < pyprolate.pswf(np.nextafter(c, 0), n)(1)

    @pytest.mark.parametrize("n", [0, 1, 7])
    def test_the_number_before_it_fails_where_both_shares_count(self, n):
        for eps in np.linspace(0.01, 0.5, 150):
            c = pyprolate.min_bandlimit(eps, n)
            assert pyprolate.leakage(c, n) <= eps < pyprolate.leakage(np.nextafter(c, 0), n), eps

    def test_the_least_eps(self, precision):
        c = pyprolate.min_bandlimit(TINY[precision], precision=precision)
        assert relative_error(pyprolate.leakage(c, 0, precision=precision), TINY[precision]) < (
            4 * c * EPSILON[precision]
        )

    def test_eps_next_to_1(self):
        """As c goes to 0, mu_0 is 2c/pi and mu_1 is 2c**3/(9 pi)."""
        mu = 2.0**-53
        assert relative_error(pyprolate.min_bandlimit(1 - mu), math.pi * mu / 2) < 5e-16
        expected = (4.5 * math.pi * mu) ** (1 / 3)
        assert relative_error(pyprolate.min_bandlimit(1 - mu, 1), expected) < 1e-10

    def test_a_constant_is_low_enough_at_the_edge(self):
        assert pyprolate.min_bandlimit(0.71, measure="edge") == 0
        assert 0 < pyprolate.min_bandlimit(0.7071, measure="edge") < 0.01

    @pytest.mark.parametrize("n", [0, 1, 2, 30])
    def test_both_measures_only_fall(self, n):
        bandlimits = np.linspace(0.01, 2 * n + 9, 60)
        assert np.all(np.diff([pyprolate.pswf(c, n)(1) for c in bandlimits]) < 0)
        assert np.all(np.diff(pyprolate.leakage(bandlimits, n)) <= 0)

    @pytest.mark.parametrize(
        ("arguments", "words"),
        [
            *(({"eps": eps}, "eps must be below 1") for eps in (0, 1, -1, 1e-310, np.nan)),
            ({"eps": 0.1, "n": -1}, "n must be a whole number from 0"),
            ({"eps": 0.1, "n": 1e15}, "n must be small enough"),
            ({"eps": 0.1, "measure": "tail"}, "measure must be 'leakage' or 'edge'"),
        ],
    )
    def test_refusals(self, arguments, words):
        with pytest.raises(ValueError, match=words):
            pyprolate.min_bandlimit(**arguments)


class TestTailIntegral:
    def test_of_psi_0_at_40(self):
        psi = pyprolate.pswf(40, 0)
        assert abs(psi.tail_integral(0.99) / psi.integral(1) - 7.1077e-17) < 1e-21

    @pytest.mark.parametrize(("c", "n"), [(0, 0), (30, 0), (30, 7), (3000, 1200), (5, 1001)])
    @pytest.mark.parametrize("norm", ["unit", "flammer"])
    def test_is_what_the_integral_leaves(self, c, n, norm):
        psi, x = pyprolate.pswf(c, n, norm=norm), np.linspace(-1, 1, 201)
        rest = psi.integral(1) - psi.integral(x)
        assert np.abs(psi.tail_integral(x) - rest).max() < 1e-15 * np.abs(rest).max()
        assert psi.tail_integral(1) == 0

    @pytest.mark.parametrize("n", [1, 6, 1200, 10**6, 10**11, 10**15])
    def test_of_a_legendre_polynomial(self, n):
        """The equation, integrated once."""
        psi, x = pyprolate.pswf(0, n), np.linspace(-1, 1, 129)
        expected = (1 - x * x) * psi.derivative(x) / (n * (n + 1))
        assert np.abs(psi.tail_integral(x) - expected).max() < 2e-15 * np.abs(expected).max()

    def test_only_within_the_interval(self):
        psi = pyprolate.pswf(10, 2)
        assert np.isnan(psi.tail_integral([0.5, np.nan])).tolist() == [False, True]
        with pytest.raises(ValueError, match=r"x must lie within \[-1, 1\]"):
            psi.tail_integral(-1.01)


class TestRadial:
    @pytest.mark.parametrize("c", [0.5, 3, 8])
    @pytest.mark.parametrize("n", range(5))
    def test_scipy_where_it_is_sound(self, c, n):
        psi, x = pyprolate.pswf(c, n, norm="flammer"), np.linspace(1.05, 4, 20)
        values, slopes = special.pro_rad1(0, n, c, x)
        assert psi.radial(x) == pytest.approx(values, rel=0, abs=1e-11)
        assert psi.radial_derivative(x) == pytest.approx(slopes, rel=0, abs=1e-10)

    @pytest.mark.parametrize("c", [1e-300, 1e-100, 1e-20])
    @pytest.mark.parametrize("n", [0, 1, 2, 30])
    def test_a_small_bandlimit_gives_bessels_function(self, c, n):
        psi, x = pyprolate.pswf(c, n), np.array([0.5, 3, 40]) / c
        assert psi.radial(x) == pytest.approx(special.spherical_jn(n, c * x), rel=1e-13, abs=0)

    def test_limits(self):
        x = [0, 0.5, 1, 7, 1e300]
        assert pyprolate.pswf(0, 0).radial(x) == pytest.approx(1, rel=3e-16)
        assert not pyprolate.pswf(0, 3).radial(x).any()
        found = pyprolate.pswf(900, 0).radial([0, 0.1, np.inf, np.nan])
        assert np.array_equal(found, [np.inf, np.inf, 0, np.nan], equal_nan=True)
        assert pyprolate.pswf(3000, 1000).radial_derivative(0) == 0
        assert pyprolate.pswf(3000, 1001).radial(0) == 0

    @pytest.mark.parametrize(("c", "n"), [(12_000, 2), (1e6, 300_000), (1e9, 1), (1e13, 10**12)])
    def test_next_to_the_end_where_psi_underflows_in_quad_too(self, c, n, precision):
        """The series about x = 1, from R(1) = |lambda|/2 = sqrt(pi/2c)."""
        psi, chi = pyprolate.pswf(c, n, precision=precision), pyprolate.chi(c, n, precision="quad")
        assert psi(1) == 0
        for radians in -300, -20, -1, 1, 20, 300:
            x = 1 - exact(radians * abs(radians) / (2 * c * c))
            x = exact(psi.chi * 0 + 1 - float(1 - x))  # as the precision holds it
            with mpmath.workdps(200):
                t, square = 1 - mpmath.mpmathify(x), mpmath.mpf(c) ** 2
                delta = mpmath.mpmathify(exact(chi)) - square
                terms = [0, 0, mpmath.sqrt(mpmath.pi / (2 * c))]
                for k in range(700):
                    term = (k * (k + 1) - delta) * terms[-1] - square * t * (
                        2 * terms[-2] - t * terms[-3]
                    )
                    terms.append(term * t / (2 * (k + 1) ** 2))
                expected = exact(str(mpmath.fsum(terms)))
            height = max(abs(expected), Fraction(math.sqrt(1 / (c * abs(radians)))))
            # The series has chi rounded to quad, which moves its phase.
            allowed = 4 + abs(radians) / 10 * (precision == "quad")
            assert epsilons(psi.radial(x), expected, precision, height) < allowed
