"""Complex ends and via."""

import cmath
import math

import mpmath
import numpy as np
import pytest
import sympy
from numpy import exp, inf, pi
from scipy import special

from integrals import assert_right, run
from pyprolate import AccuracyWarning, integrate

SQUARE = {"a": 1, "b": 1, "via": [1j, -1, -1j]}
ROOT = math.sqrt(pi)
# Each is f, a, b, via and the value.
PATHS = {
    "oblique": (exp, 1 - 2j, -3 + 1j, None, cmath.exp(-3 + 1j) - cmath.exp(1 - 2j)),
    "steep": (exp, 0.5 + 9j, 0, None, 1 - cmath.exp(0.5 + 9j)),
    "one number at a time": (cmath.cos, 0, 2j, None, cmath.sin(2j)),
    "mpmath": (mpmath.cos, mpmath.mpc(0, 1), sympy.I + 2, None, cmath.sin(2 + 1j) - cmath.sin(1j)),
    "residue": (lambda z: exp(z) / z**3, 1, 1, [1j, 1j, -1, -1j], 1j * pi),
    "many legs": (lambda z: 1 / z, 1, 1, exp(2j * pi * np.arange(1, 200) / 200), 2j * pi),
    "above a pole": (lambda z: 1 / z, -1, 1, 1j, -1j * pi),
    "singular start": (lambda z: z**-0.5, 0, 3 + 2j, None, 2 * cmath.sqrt(3 + 2j)),
    "singular end": (lambda z: np.log(z), 2 + 3j, 0, None, (2 + 3j) * (1 - cmath.log(2 + 3j))),
    "singular corner": (lambda z: z**-0.5, 1j, 1, [0], 2 - 2 * cmath.sqrt(1j)),
    "below the cut": (np.sqrt, complex(-4, -0.0), complex(-1, -0.0), None, -14j / 3),
    "shifted line": (lambda z: exp(-z * z), complex(-inf, 1), complex(inf, 1), None, ROOT),
    "upwards": (lambda z: exp(1j * z), 1, complex(1, inf), None, 1j * cmath.exp(1j)),
    "round a pole": (lambda z: exp(1j * z) / z, -inf, inf, [-1, -1j, 1], 2j * pi),
    "Bromwich": (
        lambda s: exp(2 * s) / np.sqrt(s * s + 1),
        *(complex(0.5, -inf), complex(0.5, inf), None, 2j * pi * special.j0(2)),
    ),
    "overflows far out": (lambda z: 1 / cmath.cosh(z), complex(-inf, 1), inf, [1j, 0], pi),
}


@pytest.mark.parametrize("name", PATHS)
def test_a_path(name):
    f, a, b, via, exact = PATHS[name]
    found = assert_right(f, a, b, exact, 1e-12, via=via)
    assert type(found.value) is complex


def test_f_gets_complex_nodes_and_its_arguments():
    def f(z, powers):
        assert z.dtype == complex
        return np.power.outer(z, powers)

    result = integrate(f, args=([-2, -1, 0],), **SQUARE)
    assert np.max(abs(result.value - [0, 2j * pi, 0])) <= result.error < 1e-13
    assert result.converged is True
    assert abs(integrate(np.sqrt, -1 + 0j, 0).value - 2j / 3) < 1e-15
    assert integrate(f, 1j, 1j, args=([1, 2],)).value.tolist() == [0j, 0j]
    assert integrate(lambda z: 1 / 0, 1j, 1j) == (0j, 0)


def test_the_tolerance_is_for_the_whole_path():
    def nearly_closed(z):  # with a singular point at each corner, so that the tolerance matters
        return np.sqrt(1 - z) + np.sqrt(1 + z) + 1e-5 / z

    for tolerance, most in ({"epsrel": 1e-4}, 1e-4 * 2e-5 * pi), ({"epsabs": 1e-6}, 1e-6):
        found = run(nearly_closed, **SQUARE, **tolerance)
        assert not found.warning
        assert abs(found.value - 2e-5j * pi) <= found.error <= most
    # The first leg cancels, so it cannot meet epsrel alone.
    assert_right(np.cos, 0, pi + 1j, cmath.sin(pi + 1j), 1e-10, via=[pi], epsrel=1e-10)
    assert "above the tolerance" in run(exp, **SQUARE, epsrel=1e-3).warning
    assert not run(exp, **SQUARE).warning


@pytest.mark.parametrize("thorough", [True, False])
def test_the_estimate_counts_the_rounding_of_both_parts(thorough):
    for height in np.geomspace(10, 1e12, 100):
        a, b = complex(0, height), complex(1, height + 0.38)
        found = run(lambda z, a=a: exp(3 * (z - a)), a, b, thorough=thorough)
        assert abs(found.value - (cmath.exp(3 * (b - a)) - 1) / 3) <= found.error < 1e-12 * height


def test_max_nodes_is_for_the_whole_path():
    found = run(lambda z: np.cos(1e6 * z.real), 0, 9, via=range(1, 9), max_nodes=10**4)
    assert "max_nodes" in found.warning
    assert found.evaluations < 4.5e4 + 9 * 150


def test_points_are_found_on_the_path_and_taken_back():
    def f(z):
        return np.sqrt(z - 0.5j)  # whose cut is crossed at -1 + 0.5j

    exact = 2 / 3 * ((-1 + 0.5j) ** 1.5 - (-1 - 0.5j) ** 1.5 + 2j)
    first = integrate(f, -1, -1 + 1j)
    assert np.max(abs(first.points - [-1 + 0.5j])) < 1e-15
    again = integrate(f, -1, -1 + 1j, points=[*first.points, 7j])
    assert abs(again.value - exact) <= again.error < 1e-14
    assert again.evaluations < first.evaluations


def test_a_pole_on_the_path_is_named_once():
    with pytest.warns(AccuracyWarning, match=r"diverge near x = 0\.3\+1j; move the path") as caught:
        result = integrate(lambda z: (z - 0.3 - 1j) ** -2, 0, 1, via=[1j, 1 + 1j])
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert (result.converged, result.error) == (False, inf)
    with pytest.raises(ValueError, match=r"math domain error|nonnegative"):
        integrate(lambda z: math.sqrt(0.5 - z.imag), 0, 1j)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"a": 1j, "b": inf}, r"parallel to an axis.*from 1j to \(inf\+0j\)"),
        ({"a": -inf, "b": complex(0, inf)}, "parallel to an axis"),
        ({"b": complex(inf, inf)}, "b must have .* one infinite part"),
        ({"b": complex(1, 1) * inf * 1j}, r"b must have no NaN.*complex\(1, inf\)"),
        ({"via": [inf]}, "via must be finite"),
        ({"via": [math.nan]}, "via must have no NaN"),
        ({"via": ["corner"]}, "via must be"),
        ({"via": [[1j]]}, "via must be a flat"),
        ({"a": np.array([1j, 2j])}, "a must be"),
        ({"b": 1j, "epsabs": -1}, "epsabs must .* got epsabs=-1$"),
        ({"b": 1j, "precision": "quad"}, "b must be real in quad"),
        ({"via": [1j], "precision": "quad"}, "via must be None in quad"),
    ],
)
def test_a_bad_path_is_refused(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        integrate(**{"f": exp, "a": 0, "b": 1} | arguments)


@pytest.mark.parametrize("vectorized", [None, False])
@pytest.mark.parametrize("f", [math.exp, lambda z: float(z) ** 2, lambda z: z if z > 0.5 else 0])
def test_a_function_of_a_real_number_is_refused(f, vectorized):
    with pytest.raises(TypeError, match=r"^f must take complex numbers.*cmath"):
        integrate(f, 0, 1, via=[1j], vectorized=vectorized)


@pytest.mark.parametrize("via", [{1j, -1, -1j}, np.exp])
def test_corners_need_an_order(via):
    with pytest.raises(TypeError, match=r"^via must list the corners of the path in order"):
        integrate(lambda z: 1 / z, 1, 1, via=via)
