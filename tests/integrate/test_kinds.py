"""One integral of each kind that people bring, and of each way to be silently wrong."""

import math

import mpmath as mp
import numpy as np
import pytest
from numpy import cos, exp, inf, log, pi, sin, sqrt
from scipy import special
from scipy.special import j0, j1

import pyprolate
from integrals import assert_right, run

ROOT_PI = math.sqrt(pi)


def spherical_wave(k):
    """Sommerfeld's identity, for a wavelength of 1, at 10 along a plane and 1 above it."""
    vertical = -1j * sqrt((2 * pi - k) * (2 * pi + k) + 0j)
    return k * j0(10 * k) * exp(-vertical) / vertical


def bath(w):
    return 0.1 * exp(-w / 3) * (np.expm1(-158j * w) + 158j * w) / w


def lattice(y):
    return sqrt(2 / (3 - cos(y))) * special.ellipk(2 / (3 - cos(y)))


def cosmic_distance(z):
    return (8.12e-5 * (1 + z) ** 4 + 0.2719188 * (1 + z) ** 3 + 0.728) ** -0.5


# Each is f, a, b, the value and a relative tolerance. Plain digits are from mpmath.
KINDS = {
    "Hankel": (lambda x: exp(-2.57 * x) * j1(1e3 * x), 0, inf, 9.974300084872544571e-4, 1e-12),
    "complex": (bath, 0, inf, 47.4j - mp.log(1 + 474j) / 10, 3e-15),
    "stable": (lambda t: exp(-(t**1.025)) * cos(20 * t), 0, inf, pi * 7.468445147807969e-4, 1e-12),
    "branch point": (spherical_wave, 0, inf, mp.expjpi(2 * 101**0.5) / 101**0.5, 3e-10),
    "far peak": (lambda x: exp(-(((x - 116) / 5) ** 2)), 0, inf, 5 * ROOT_PI, 1e-14),
    "peak at a million": (lambda x: exp(-((x + 1e6) ** 2)), -inf, inf, ROOT_PI, 1e-10),
    "peak beyond the scouts": (
        lambda x: exp(-((x / 1e14 - 10) ** 2)),
        0,
        inf,
        1e14 * ROOT_PI,
        1e-14,
    ),
    "peak on a border": (lambda x: exp(-(((x - 1) * 1e4) ** 2)), 0, inf, 1e-4 * ROOT_PI, 1e-12),
    "box": (lambda x: (x > 3) & (x < 4), -inf, inf, 1, 2e-15),
    "slow power": (lambda x: x**-1.1, 1, inf, 1 / (mp.mpf(1.1) - 1), 1e-13),
    "slowest power": (lambda x: x**-1.001, 1, inf, 1 / (mp.mpf(1.001) - 1), 1e-11),
    "overflows far out": (lambda x: exp(x) / (1 + exp(x)) ** 2, -inf, inf, 1, 2e-15),
    "waves on a power": (lambda x: np.sinc(x) ** 2, -inf, inf, 1, 3e-15),
    "Bessel squared": (lambda x: (j1(x) / x) ** 2, 0, inf, 4 / (3 * mp.pi), 3e-15),
    "slow beat": (lambda x: j0(x) * j1(1.01 * x), 0, inf, 1 / mp.mpf(1.01), 3e-13),
    "three Bessels": (
        *(lambda x: x * j0(x) * j0(2 * x) * j0(2.5 * x), 0, inf),
        *(8 / mp.pi / mp.sqrt(231), 3e-13),
    ),
    "hardly damped": (lambda x: sin(x) / x**0.05, 0, inf, mp.gamma(0.95) * cos(pi / 40), 1e-12),
    "Airy": (lambda x: special.airy(x)[0], -inf, 0, mp.mpf(2) / 3, 3e-13),
    "Fresnel": (lambda x: sin(x * x), 0, inf, mp.sqrt(mp.pi / 8), 5e-13),
    "growing chirp": (lambda x: x * sin(x**3), 0, inf, mp.gamma(2 / 3) / mp.sqrt(12), 1e-12),
    "stationary point": (lambda x: cos(x**3 / 3 - 100 * x), 0, inf, pi * mp.airyai(-100), 1e-12),
    "exponential phase": (lambda x: sin(2 * exp(x)), 0, inf, mp.pi / 2 - mp.si(2), 1e-12),
    "tiny at first": (lambda x: special.jv(100, x), 0, inf, 1, 5e-13),
    "constant at first": (lambda x: sin(1e-3 * x) / x, 0, inf, mp.pi / 2, 2e-14),
    "waves, then a jump": (lambda x: sin(x) / x * (x < 1e4), 0, inf, mp.si(1e4), 1e-13),
    "waves, then a faint bump": (
        *(lambda x: sin(x) / x + 1e-4 * exp(-((x / 3000 - 10) ** 2)), 0, inf),
        *(pi / 2 + 0.3 * ROOT_PI, 3e-13),
    ),
    "waves about a far place": (lambda x: np.sinc((x - 1e6) / pi), -inf, inf, pi, 5e-11),
    "two powers": (
        *(lambda x: (1 - x) ** -0.25 * (1 + x) ** -0.75 / (x - 2), -1, 1),
        *(-mp.pi * mp.sqrt(2) / 3**0.75, 1e-12),
    ),
    "nearly 1/x": (lambda x: x**-0.999, 0, 1, 1 / (1 - mp.mpf(0.999)), 3e-12),
    "nearly 1/(1 - x)": (lambda x: (1 - x) ** -0.99, 0, 1, 1 / (1 - mp.mpf(0.99)), 1e-11),
    "edge waves": (lambda x: cos(1e3 * x) / sqrt(1 - x * x), -1, 1, pi * mp.besselj(0, 1e3), 3e-11),
    "waves hide the end": (lambda x: log(x) * cos(1e4 * x), 0, 1, -mp.si(1e4) / 1e4, 5e-11),
    "endless waves": (lambda x: sin(3 / x), 0, 1, mp.sin(3) - 3 * mp.ci(3), 1e-14),
    "endless growing waves": (lambda x: cos(log(x) / x) / x, 0, 1, 0.3233674316777787614, 1e-13),
    "overflows at an end": (lattice, 0, pi, 6.344993467149201845, 1e-12),
    "thin layer": (lambda x: 1 + exp(-1e11 * x), 0, 1, 1 + 1e-11, 1e-15),
    "300 decades": (lambda x: 1 / x, 1e-300, 1, 300 * mp.log(10), 2e-15),
    "kink": (lambda x: np.minimum(x, pi), 0, 4, 4 * pi - pi**2 / 2, 1e-15),
    "jumps": (lambda x: np.floor(x * x), 0, 5, 120 - mp.fsum(map(mp.sqrt, range(25))), 2e-15),
    "faint jumps": (np.floor, 1e5, 1e5 + 10, 1e6 + 45, 1e-15),
    "2000 jumps": (lambda x: sin(2000 * pi * x) > 0, 0, 1, 0.5, 2e-14),
    "inverse root": (lambda x: abs(x - 0.7) ** -0.5, 0, 1, 2 * (0.7**0.5 + 0.3**0.5), 1e-14),
    "eight poles": (lambda x: abs(sin(pi * x)) ** -0.5, 0, 7, 7 * mp.beta(0.25, 0.5) / pi, 1e-11),
    "no value at a node": (lambda x: sin(x - 1) / (x - 1), 0, 2, 2 * mp.si(1), 1e-15),
    "nearby pole": (lambda x: 1 / (x - 1e-5j), -100, 100, 2j * mp.atan(1e7), 1e-14),
    "wave packet": (lambda x: 1 + exp(-((500 * x - 200) ** 2)) * cos(1e6 * x), 0, 1, 1, 3e-14),
    "faint fast wave": (lambda x: 1 + 1e-9 * cos(1e5 * x), 0, 1, 1 + 1e-14 * sin(1e5), 1e-15),
    "long decay": (lambda x: exp(-x), 0, 1e17, 1, 1e-15),
    "longest decay": (lambda x: exp(-abs(x)), -1e300, 1e300, 2, 1e-15),
    "decay from the far end": (lambda x: exp(x - 1e6), 0, 1e6, 1, 1e-10),
    "long decay on a floor": (lambda x: 1e-20 + x * x * exp(-x), 0, 1e17, 2.001, 1e-15),
    "long power": (cosmic_distance, 0, 1e13, 3.373846103800114041, 3e-15),
    "Debye": (lambda x: 2 * (exp(-x * x) - 1 + x * x) / x**4, 0, 10, 2.16393846787402137, 3e-10),
    "form factor": (lambda x: 3 * (sin(x) - x * cos(x)) / x**3, 0, 200, 2.3562601652204028, 1e-13),
    "Planck": (lambda x: x / (exp(x) - 1), 0, 1, 0.7775046341122482764, 3e-15),
    "grating": (lambda x: (sin(100 * x) / sin(x)) ** 2, 0, pi, 100 * mp.pi, 1e-13),
    "cancels at both ends": (lambda x: (x - sin(x)) / x**3, 0, inf, mp.pi / 4, 1e-13),
    "cancels far out": (lambda x: (pi / 2 - np.arctan(x)) ** 2, 0, inf, pi * mp.log(2), 1e-14),
}


@pytest.mark.parametrize("name", KINDS)
def test_right_with_no_hint(name):
    assert_right(*KINDS[name])


with mp.workdps(40):
    IN_QUAD = {
        "decay": (lambda x: exp(-x), 0, inf, 1, 1e-33),
        "power": (lambda x: x**-1.125, 1, inf, 8, 2e-32),
        "waves": (lambda x: sin(x) / x, 0, inf, mp.pi / 2, 1e-32),
        "waves on a power": (lambda x: sin(x) ** 2 / x**1.5, 0, inf, mp.sqrt(mp.pi), 1e-32),
        "chirp": (lambda x: sin(x * x), 0, inf, mp.sqrt(mp.pi / 8), 5e-31),
        "exponential phase": (lambda x: sin(2 * exp(x)), 0, inf, mp.pi / 2 - mp.si(2), 1e-29),
        "singular ends": (lambda x: 1 / sqrt(1 - x * x), -1, 1, +mp.pi, 3e-30),
        "endless waves": (lambda x: sin(1 / x), 0, 1, mp.sin(1) - mp.ci(1), 5e-33),
        "jumps": (lambda x: np.floor(x * x), 0, 2, 5 - mp.sqrt(2) - mp.sqrt(3), 5e-33),
        "inverse root": (lambda x: abs(x - 0.75) ** -0.5, 0, 1, 1 + mp.sqrt(3), 1e-32),
        "long decay": (lambda x: exp(-x), 0, 1e17, 1, 1e-33),
        "cancellation": (lambda x: x / (exp(x) - 1), 0, inf, mp.pi**2 / 6, 2e-33),
    }


@pytest.mark.parametrize("name", IN_QUAD)
def test_right_in_quad(name):
    assert_right(*IN_QUAD[name], precision="quad")


@pytest.mark.parametrize("background", [0, 1, 40, 3000])
def test_a_peak_of_a_thousandth_is_found_anywhere(background):
    for centre in np.linspace(0.01, 0.99, 197):

        def f(x, centre=centre):
            return exp(-((1e3 * (x - centre)) ** 2)) + cos(background * x)

        found = run(f, 0, 1)
        exact = 1e-3 * ROOT_PI + np.sinc(background / pi)
        assert abs(found.value - exact) <= found.error < 1e-11


def test_zeros_do_not_hide_a_peak():
    assert_right(lambda x: exp(-((x - 3000) ** 2)), -1e4, 1e4, ROOT_PI, 1e-12)
    for centre in np.linspace(26, 28, 9):  # where a sample at 0 is nearly underflow
        assert_right(lambda x, c=centre: exp(-((x - c) ** 2)), -1e21, 1e21, ROOT_PI, 1e-14)
    assert pyprolate.integrate(lambda x: 0 * x, 0, 1) == (0, 0)
    assert pyprolate.integrate(lambda x: 0 * x, -inf, inf) == (0, 0)


@pytest.mark.parametrize("periods", [100, 1e3, 5e3, 5.1e3, 7e3, 1e4, 1e5])
def test_waves_take_few_evaluations(periods):
    omega = 2 * pi * periods + 1
    tone = run(lambda x: cos(omega * x), 0, 1)
    assert abs(tone.value - sin(omega) / omega) <= tone.error < 1e-14 * sqrt(omega)
    assert tone.evaluations < 2.6 * periods + 1000 * (periods < 5000)
    unit = sqrt(2 * omega / pi)
    chirp = run(lambda x: cos(omega * x * x), 0, 1)
    assert abs(chirp.value - special.fresnel(unit)[1] / unit) <= chirp.error
    assert chirp.evaluations < 4 * periods + 2000 * (periods < 5000)


def test_the_narrowest_peaks_and_boxes_that_are_promised():
    for centre in np.linspace(0.02, 0.98, 49):
        assert_right(lambda x, c=centre: 1 + (abs(x - c) < 0.005), 0, 1, 1.01, 1e-14)
    for c in np.geomspace(1e-6, 1e6, 97):
        bumps = {
            c * ROOT_PI / 100: lambda x, c=c: exp(-((100 * (x / c - 1)) ** 2)),
            c / 10: lambda x, c=c: abs(x / c - 1) < 0.05,
        }
        for area, bump in bumps.items():
            assert_right(lambda x, g=bump: g(x) + (1 + x) ** -2, 0, inf, 1 + area, 1e-13)


def test_the_first_400_periods_of_a_wave_are_all_seen():
    for cut in np.geomspace(1, 800 * pi, 40):
        exact = (pi / 2 + special.sici(cut)[0] / 1e3) / 1.001
        assert_right(
            lambda x, c=cut: sin(x) / x * (1 + (x < c) / 1e3) / 1.001, 0, inf, exact, 3e-14
        )


def logarithmic_moment(power, p):
    return lambda x: log(x) ** power / x**p, 1, inf, mp.gamma(power + 1) / (p - 1) ** (power + 1)


# A taper or an extrapolation alone would be wrong on each of these, and would not know it.
AHEAD = {
    "chirp that stops": (
        lambda x: cos(1 / x) / x**2,
        1e-4,
        1,
        mp.sin(1 / mp.mpf(1e-4)) - mp.sin(1),
        1e-9,
    ),
    "faint chirp that stops": (
        *(lambda x: sin(1 / x), 1e-4, 1),
        *((mp.expint(2, -1j) - 1e-4 * mp.expint(2, -1e4j)).imag, 1e-14),
    ),
    "long chirp that stops": (lambda x: x * x * sin(x**3), 0, 273, (1 - mp.cos(273**3)) / 3, 1e-4),
    "waves that stop far out": (
        lambda x: cos(100001 * np.arctan(x)) / (1 + x * x),
        0,
        inf,
        1 / mp.mpf(100001),
        1e-7,
    ),
    "far centre": (lambda x: np.sinc(x - 1e6), -inf, inf, 1, 1e-9),
    "far Bessel": (lambda x: j0(x - 188000), -inf, inf, 2, 1e-8),
    "far pole": (
        *(lambda x: cos(94 * (x - 668)) / sqrt(abs(x - 668)), -inf, inf),
        *(mp.sqrt(2 * mp.pi / 94), 1e-8),
    ),
    "far stationary point": (
        lambda x: cos(x - 600 * sqrt(x)) / sqrt(x),
        0,
        inf,
        (mp.sqrt(mp.pi * 1j) * mp.expj(-90000) * mp.erfc(-300 * mp.sqrt(-1j))).real,
        1e-8,
    ),
    "two tones far apart": (lambda x: (cos(x / 64) - cos(66 * x)) / x, 0, inf, mp.log(4224), 1e-12),
    "logarithm on a tail": (*logarithmic_moment(1.25, 1.25), 1e-14),
    "logarithm to a high power": (*logarithmic_moment(2.75, 1.25), 1e-14),
    "overflow after the peak": (lambda x: exp(x - 800) / (exp(x - 800) + 1) ** 2, 0, inf, 1, 1e-13),
    "overflow of a factor": (lambda x: x**120 * exp(-x), 0, inf, mp.factorial(120), 1e-14),
}


@pytest.mark.parametrize("name", AHEAD)
def test_what_lies_ahead_is_not_hidden(name):
    assert_right(*AHEAD[name])


def test_a_costly_search_among_zeros_finds_what_is_promised():
    assert_right(lambda x: math.exp(-(((x - 1e6) / 20) ** 2)), -inf, inf, 20 * ROOT_PI, 1e-11)


def test_a_search_among_zeros_in_quad_finds_what_is_promised():
    with mp.workdps(40):
        exact = 100 * mp.sqrt(mp.pi)
    assert_right(lambda x: exp(-(((x - 1e6) / 100) ** 2)), 0, inf, exact, 1e-30, precision="quad")
