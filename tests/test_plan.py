"""Slices, streaming and dask."""

import io
import math
import pickle
import sys

import mpmath
import numpy as np
import pytest

import pyprolate
from reference import exact


@pytest.mark.parametrize(
    "arguments",
    [
        {"c": 3000, "n": 1931},
        {"c": 3000, "n": 1930, "interval": (0.2, 9), "weights": "gauss"},
        {"c": 3, "n": 7},
        {"c": 30, "n": 41, "method": "march"},
    ],
    ids=str,
)
def test_any_slice_is_that_slice_of_the_rule(arguments, precision):
    rule = pyprolate.quadrature(**arguments, precision=precision)
    plan = pickle.loads(pickle.dumps(pyprolate.plan(**arguments, precision=precision)))
    assert repr(plan) == repr(rule).replace("Rule", "Plan")
    assert (len(plan), plan.chi, plan.error_bound) == (rule.n, rule.chi, rule.error_bound)
    ends = np.random.default_rng(1).integers(-rule.n - 3, rule.n + 3, (60, 2))
    middle = rule.n // 2
    for start, stop in [*ends, (None, None), (middle, middle + 1), (0, 0), (None, 10**30)]:
        for part, whole in zip(plan[start:stop], rule, strict=True):
            assert part.tobytes() == whole[start:stop].tobytes()
    for step in (-1, 2, -3, 127, 128, -129, 1025, rule.n - 1, 10**30, -(10**30)):
        for start, stop in [*ends[:6], (None, None)]:
            for part, whole in zip(plan[start:stop:step], rule, strict=True):
                assert part.tobytes() == whole[start:stop:step].tobytes()
    assert plan[-1] == (rule.nodes[-1], rule.weights[-1])


def test_a_wide_step_costs_only_its_result(precision):
    plan = pyprolate.plan(1e12, precision=precision)
    step = plan.n // 40
    expected = np.array([plan[i] for i in range(plan.n - 1, -1, -step)]).T
    assert np.array_equal(plan[::-step], expected)
    x, w = plan.to_dask(chunks=10**11)
    assert np.array_equal([x[::-step].compute(), w[::-step].compute()], expected)
    assert np.array_equal(w[::-1][::step][3:].compute(), expected[1, 3:])


def test_a_dask_array_that_was_assigned_to():
    x, _ = pyprolate.plan(30).to_dask(chunks=9)
    x[2] = 7
    assert x[::2].compute()[1] == 7


def test_bad_indices():
    plan = pyprolate.plan(10, n=20)
    for index in (20, -21):
        with pytest.raises(IndexError, match="20 nodes"):
            plan[index]
    with pytest.raises(ValueError, match="step"):
        plan[::0]
    for index in (1.5, slice(0.5, 2), [1, 2]):
        with pytest.raises(TypeError):
            plan[index]


def test_a_plan_pickles_small():
    assert len(pickle.dumps(pyprolate.plan(1e12, precision="quad"))) < 500


@pytest.mark.parametrize("c", [4e9, 1e12])
def test_indices_beyond_32_bits(c):
    """Inside, psi is a sinusoid of slowly changing frequency, so a weight is the nodes' spacing."""
    plan, quad = (pyprolate.plan(c, eps=1e-20, precision=kind) for kind in ("double", "quad"))
    assert plan.n > 2**31
    for start in (2**31 - 50, plan.n // 2 - 50, plan.n - 2**31):
        x, w = quad[start : start + 100]
        assert np.max(np.abs((x[2:] - x[:-2]) / 2 / w[1:-1] - 1)) < 1e-17
        assert np.max(np.abs(plan[start : start + 100][0] - x)) < 6e-17
        assert np.all(quad[quad.n - start - 100 : quad.n - start][0] == -x[::-1])


def test_a_huge_gauss_legendre_rule_against_its_asymptotic_form():
    n = 10**12 + 1
    plan = pyprolate.plan(0, n=n, precision="quad")
    with mpmath.workdps(50):
        for k in (10**10, n // 3, n // 2):
            # Tricomi's formula, whose error is O(n**-4).
            angle = (k - mpmath.mpf(1) / 4) * mpmath.pi / (n + mpmath.mpf(1) / 2)
            expected = (1 - mpmath.mpf(n - 1) / (8 * n**3)) * mpmath.cos(angle)
            assert abs(exact(plan[n - k][0]) - exact(str(expected))) < 4e-34


def test_integrate_streams_to_the_same_sum(precision):
    c = {"double": 3e5, "quad": 6e4}[precision]
    plan, rule = (make(c, precision=precision) for make in (pyprolate.plan, pyprolate.quadrature))
    lengths = []

    def powers(x):
        lengths.append(len(x))
        return np.stack([x * x, x * x * x * x], axis=1)

    result = plan.integrate(powers, axis=0)
    assert max(lengths) < sum(lengths) == plan.n
    assert np.all(result == rule.integrate(powers, axis=0))
    assert abs(float(result[1] * 5 - 2)) < {"double": 1e-15, "quad": 1e-33}[precision]


def test_integrate_against_a_closed_form():
    omega = 1.9e7
    integral = pyprolate.plan(1e7).integrate(lambda x: np.exp(1j * omega * x))
    assert integral == pytest.approx(2 * math.sin(omega) / omega, abs=1e-11)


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


def test_dask_arrays_index_like_the_rule(precision):
    rule = pyprolate.quadrature(500, precision=precision)
    x, w = pyprolate.plan(500, precision=precision).to_dask(chunks=100)
    assert x.chunks[0][0] == 100
    for index in (slice(None), slice(95, 230, 7), slice(250, 3, -4), slice(5, 5), 17, [3, 300]):
        assert np.array_equal(x[index].compute(), rule.nodes[index])
        assert np.array_equal(w[index].compute(), rule.weights[index])
    with pytest.raises(ValueError, match="chunks"):
        pyprolate.plan(500).to_dask(chunks=0)


def test_dask_sums_in_quad():
    import dask.array

    x, w = pyprolate.plan(300, precision="quad", eps=1e-40).to_dask(chunks=50)
    with mpmath.workdps(50):
        cosine = exact(str(2 * mpmath.sin(1)))
    for total, expected in [
        (w.sum(), 2),
        (w.mean() * len(w), 2),
        (w[::-1].rechunk(7).sum(), 2),
        ((w * np.cos(x)).sum(), cosine),
        (dask.array.where(x > -2, w, 0).sum(), 2),
        (dask.array.stack([w, 3 * w * x * x]).sum(axis=-1)[1], 2),
    ]:
        assert abs(exact(total.compute()) - expected) < 2e-33
    assert (x > 0).sum().compute() == len(x) // 2


def test_a_long_dask_sum_in_quad_loses_no_digits():
    x, _ = pyprolate.plan(1e5, precision="quad").to_dask(chunks=30_000)
    tenth = np.ones(1, x.dtype)[0] / 10
    total = (0 * x + tenth).sum().compute()
    assert abs(exact(total) / (len(x) * exact(tenth)) - 1) < 4e-34


def test_dask_on_a_cluster_of_processes():
    from distributed import Client, LocalCluster

    plan = pyprolate.plan(3e6)
    x, w = plan.to_dask(chunks=2e5)
    assert len(pickle.dumps(dict(x.dask))) < 1e5  # the chunks are not in the graph
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        integral = (w * np.cos(5e6 * x)).sum().compute()
        quad = pyprolate.plan(300, precision="quad")
        _, quad_w = quad.to_dask(chunks=50)
        work = client.compute([quad_w.sum(), quad_w[3], quad_w[::-2]])
        length, third, others = (future.result(timeout=60) for future in work)
        part = x[999_990:1_000_010].compute()
    assert integral == pytest.approx(2 * math.sin(5e6) / 5e6, abs=1e-11)
    assert third == quad[3][1]
    assert np.array_equal(others, quad[::-2][1])
    assert abs(exact(length) - 2) < 2e-33
    assert np.array_equal(part, plan[999_990:1_000_010][0])
