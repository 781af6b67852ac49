"""A rule's worst errors on [-1, 1], measured in its own precision on dense sweeps of frequency."""

import numpy as np

import pyprolate


def frequencies(band, count=60):
    """From 0 to the band: densest at its edge, where the lobes are narrowest, and next to 0."""
    steps, near = np.linspace(0, 1, count), min(float(band), 12)
    below_edge = np.concatenate([near * steps**3, near * steps, float(band) * steps[::4]])
    return np.concatenate([band - _like(band, below_edge), _like(band, near * steps[::3])])


def _like(number, array):
    return array.astype(np.asarray(number).dtype)


def _chebyshev(degree, x):
    return np.cos(degree * np.arccos(x)) if degree else np.ones_like(x)


def integration_error(rule, degree=0, count=60):
    """For T_degree(x) exp(i omega x), against a Gauss-Legendre rule with nodes to spare."""
    omega = frequencies(rule.bandlimit, count)
    omega = np.maximum(omega, 1e-300)
    wave = np.sin if degree % 2 else np.cos

    def integrals(by):
        return by.integrate(wave(omega[:, None] * by.nodes) * _chebyshev(degree, by.nodes))

    if degree:
        n = int(0.55 * (float(rule.bandlimit) + degree)) + 50
        expected = integrals(pyprolate.quadrature(0, n=n, precision=rule.precision))
    else:
        expected = 2 * np.sin(omega) / omega
    return float(abs(integrals(rule) - expected).max())


def interpolation_error(rule, degree=0, count=20):
    """For T_degree(x) exp(i omega x) in half the rule's band, at the ends and between nodes."""
    omega = frequencies(rule.bandlimit / 2, count)[:, None]
    ends = np.concatenate([rule.nodes[(rule.n - 1) // 2 :], np.ones_like(rule.nodes[:1])])
    x = np.concatenate([ends, *(t * ends[1:] + (1 - t) * ends[:-1] for t in (0.25, 0.5, 0.75))])
    parts = [
        rule.interpolate(wave(omega * rule.nodes) * _chebyshev(degree, rule.nodes), x)
        - wave(omega * x) * _chebyshev(degree, x)
        for wave in (np.cos, np.sin)
    ]
    return np.hypot(*(part.astype(float) for part in parts)).max()
