"""Plan.integrate, which sums a rule slice by slice."""

import io
import math
import sys

import numpy as np
import pytest

import pyprolate


def test_integrate_streams_to_the_same_sum(precision):
    c = {"double": 3e5, "quad": 6e4}[precision]
    plan, rule = (make(c, precision=precision) for make in (pyprolate.plan, pyprolate.quadrature))
    lengths = []

    def powers(x):
        lengths.append(len(x))
        return np.stack([x * x, x * x * x * x], axis=1)

    result = plan.integrate(powers, axis=0, vectorized=True)
    assert max(lengths) < sum(lengths) == plan.n
    assert np.all(result == rule.integrate(powers, axis=0, vectorized=True))
    assert abs(float(result[1] * 5 - 2)) < {"double": 1e-15, "quad": 1e-33}[precision]


def test_integrate_against_a_closed_form():
    omega = 1.9e7
    integral = pyprolate.plan(1e7).integrate(lambda x: np.exp(1j * omega * x))
    assert integral == pytest.approx(2 * math.sin(omega) / omega, abs=3e-12)


def test_an_integrand_may_turn_complex_part_way():
    plan = pyprolate.plan(2e5)
    assert abs(plan.integrate(lambda x: np.emath.sqrt(-(x**5))) - (1 + 1j) / 3.5) < 5e-16
    with pytest.raises(ValueError, match="one shape"):
        plan.integrate(lambda x: np.ones((1 + (x[0] > 0), len(x))))
    with pytest.raises(TypeError, match="function"):
        plan.integrate(np.ones(plan.n))


@pytest.mark.parametrize(
    ("progress", "terminal", "slow", "shown"),
    [
        (True, False, False, True),
        (False, True, True, False),
        (None, True, True, True),
        (None, True, False, False),
        (None, False, True, False),
    ],
)
def test_when_progress_is_shown(monkeypatch, progress, terminal, slow, shown):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr("pyprolate._progress._PATIENCE_SECONDS", 0 if slow else 1e9)
    pyprolate.plan(2e5).integrate(np.cos, progress=progress)
    assert ("100%" in stream.getvalue()) == bool(stream.getvalue()) == shown
