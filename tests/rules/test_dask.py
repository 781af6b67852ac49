"""A plan as two dask arrays."""

import math
import pickle

import mpmath
import numpy as np
import pytest

import pyprolate
from reference import exact
from subprocesses import run_python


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
        assert abs(exact(total.compute()) - expected) < 1e-33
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
    assert integral == pytest.approx(2 * math.sin(5e6) / 5e6, abs=1.5e-12)
    assert third == quad[3][1]
    assert np.array_equal(others, quad[::-2][1])
    assert abs(exact(length) - 2) < 1e-33
    assert np.array_equal(part, plan[999_990:1_000_010][0])


def test_a_dask_array_that_was_assigned_to():
    x, _ = pyprolate.plan(30).to_dask(chunks=9)
    x[2] = 7
    assert x[::2].compute()[1] == 7


def test_dask_under_query_planning():
    code = """
for precision in ("double", "quad"):
    x, w = pyprolate.plan(500, precision=precision).to_dask(chunks=100)
    nodes = pyprolate.quadrature(500, precision=precision).nodes
    assert hasattr(x, "expr")
    assert np.array_equal(x[95:230:7].compute(), nodes[95:230:7])
    assert abs((w * np.cos(x)).sum().compute() - 2 * np.sin(1)) < 2e-15
"""
    run_python(code, DASK_ARRAY__QUERY_PLANNING="True")
