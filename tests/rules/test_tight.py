"""Tight rules, beside the generalised Gaussian rules that the tests compute."""

import math
import pickle
import warnings

import numpy as np
import pytest
from scipy.linalg import eigh_tridiagonal
from scipy.special import legendre_p_all

import pyprolate
from sweeps import frequencies, integration_error


def optimal_error(band, start):
    """The error of the rule of as many nodes that is exact for psi_0 to psi_(2n-1) of the band.

    Newton's method moves the non-negative nodes of `start`; symmetry serves the odd functions.
    """
    n, odd = start.n, start.n % 2
    k = np.arange(0, int(1.1 * band) + 2 * n + 60, 2)
    diagonal = k * (k + 1) + band**2 * (2 * k * (k + 1) - 1) / ((2 * k + 3) * (2 * k - 1))
    coupling = band**2 * (k + 2) * (k + 1) / ((2 * k + 3) * np.sqrt((2 * k + 1) * (2 * k + 5)))
    series = eigh_tridiagonal(diagonal, coupling[:-1])[1][:, :n].T * np.sqrt(k + 0.5)
    x, w = start.nodes[n // 2 :].copy(), 2 * start.weights[n // 2 :]
    w[:odd] /= 2
    for _ in range(12):
        values, slopes = series @ legendre_p_all(k[-1], x, diff_n=1)[:, ::2]
        residual = 2 * series[:, 0] - values @ w
        if abs(residual).max() < 2e-14:
            omega = frequencies(band)
            return abs(np.cos(np.outer(omega, x)) @ w - 2 * np.sinc(omega / np.pi)).max()
        step = np.linalg.solve(np.hstack([values, (slopes * w)[:, odd:]]), residual)
        w += step[: len(w)]
        x[odd:] += step[len(w) :]
    raise AssertionError("Newton's method did not converge")


@pytest.mark.parametrize("band", [0.01, 0.5, 2, 5, 10, 30, 77.7, 200, 640, 2000])
def test_as_small_as_the_optimal_rule(band):
    tolerances = np.geomspace(1e-1, 1e-11, 3 if band > 1000 else 12)
    for start in {r.n: r for r in (tight(band, eps) for eps in tolerances)}.values():
        optimum = optimal_error(band, start)
        if optimum > 1e-13:  # below that, rounding hides it
            assert tight(band, optimum).n <= start.n + 1
            assert tight(band, 2.3 * optimum).n <= start.n


def tight(band, eps, **options):
    return pyprolate.rule_for(band, eps=eps, tight=True, **options)


def test_the_optimal_rule_is_the_known_one():
    assert optimal_error(200, tight(200, 5e-10)) == pytest.approx(2.03e-10, rel=0.01, abs=0)


def requests(count, seed):
    generator = np.random.default_rng(seed)
    return (10 ** generator.uniform([-3, -13], [3.7, 0], (count, 2))).tolist()


@pytest.mark.parametrize("endpoints", [False, True])
@pytest.mark.parametrize(("band", "eps"), requests(60, seed=4))
def test_a_dense_sweep_stays_within_the_bound(band, eps, endpoints):
    rule = tight(band, eps, endpoints=endpoints)
    plain = pyprolate.rule_for(band, eps=eps, endpoints=endpoints)
    assert rule.bandlimit == plain.bandlimit == band
    assert rule.c >= plain.c
    assert rule.n <= plain.n
    assert rule.error_bound < eps
    assert integration_error(rule, count=150) <= rule.error_bound + rule.rounding_error


@pytest.mark.parametrize(("band", "slack"), [(0.3, 1.7), (40, 1.3), (500, 1.1)])
def test_the_bound_is_true_and_close_in_quad(band, slack):
    rule = tight(band, 1e-26, precision="quad")
    assert rule.error_bound / slack < integration_error(rule) < rule.error_bound


@pytest.mark.parametrize(("band", "eps"), [(1e5, 0.05), (1e5, 2e-3), (1e6, 1e-6)])
def test_a_large_band(band, eps):
    rule = tight(band, eps)
    omega = [1e-9, *band - np.linspace(0, 4, 25)]
    errors = [rule.integrate(np.cos(f * rule.nodes)) - 2 * math.sin(f) / f for f in omega]
    assert rule.error_bound / 1.1 < np.abs(errors).max() < rule.error_bound
    assert rule.n < pyprolate.rule_for(band, eps=eps).n


def test_it_is_the_gauss_rule_of_its_own_c_and_survives_pickling(precision):
    rule = tight(50, 1e-9, interval=(1, 4), precision=precision)
    same = pyprolate.quadrature(
        rule.c, n=rule.n, weights="gauss", interval=(1, 4), precision=precision
    )
    copy = pickle.loads(pickle.dumps(rule))
    assert np.array_equal([*copy], [*same])
    assert copy.bandlimit == 50 < same.bandlimit
    assert copy.error_bound == rule.error_bound < same.error_bound


@pytest.mark.parametrize(
    ("bandlimit", "eps", "options", "n"),
    [
        (35.47625095381425, 4.33e-6, {"degree": 26}, 34),  # next to a saddle that vanishes
        # The error does not fall with n here, and 2575 would do too.
        (8013.301118728373, 0.49804159754713795, {"degree": 20, "endpoints": True}, 2577),
        (1.2801150396858596, 0.35, {}, 1),  # just out of the plunge
        (9.10620171277599e-149, 5.41e-297, {"endpoints": True}, 2),  # the estimates' worst
    ],
)
def test_a_call_keeps_the_n_of_the_first_release(bandlimit, eps, options, n):
    with warnings.catch_warnings(action="ignore", category=pyprolate.AccuracyWarning):
        assert pyprolate.rule_for(bandlimit, eps=eps, tight=True, **options).n == n
