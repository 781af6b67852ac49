"""The digits of the phase method, against high-precision values and against the march."""

import math

import numpy as np
import pytest

import pyprolate
from pyprolate._rules.rule_error import rule_error
from reference import CASES, EPSILON, absolute_error, exact, relative_error
from subprocesses import run_python

RESOLVED = [case for case in CASES if case.resolved]
UNRESOLVED = [case for case in CASES if case.n >= 1 and not case.resolved and case.c <= 1e4]
LIMITS = {
    "double": {"node": 1.2e-16, "relative": 4e-16, "weight": 2e-15, "lambda": 1e-13},
    "quad": {"node": 4e-34, "relative": 2e-33, "weight": 1e-31, "lambda": 1e-30},
}


def worst(difference):
    return float(np.max(np.abs(difference)))


def as_quad(array):
    return array.astype(pyprolate.quad_dtype())


@pytest.mark.parametrize("case", RESOLVED, ids=str)
def test_reference_values(case, precision):
    limit = LIMITS[precision]
    lagrange = pyprolate.plan(case.c, n=case.n, precision=precision)
    gauss = pyprolate.plan(case.c, n=case.n, precision=precision, weights="gauss")
    assert lagrange.method == "phase"
    assert relative_error(lagrange.chi, case.chi) <= limit["relative"]
    if case.abs_lambda > exact("1e-300"):
        assert relative_error(lagrange.abs_eigenvalue, case.abs_lambda) <= limit["lambda"]
    elif precision == "quad" and case.abs_lambda > exact("1e-4900"):
        # One rounding of delta moves lambda by log(1/lambda) of them.
        condition = math.log(case.abs_lambda.denominator) - math.log(case.abs_lambda.numerator)
        error = relative_error(lagrange.abs_eigenvalue, case.abs_lambda)
        assert error <= 4 * condition * EPSILON["quad"]
    elif case.abs_lambda < exact({"double": "1e-309", "quad": "1e-4933"}[precision]):
        assert lagrange.abs_eigenvalue == 0
    for node in case.nodes:
        x, w = lagrange[node.index]
        assert absolute_error(x, node.x) <= limit["node"]
        assert relative_error(x, node.x) <= limit["relative"]
        assert relative_error(w, node.w_lagrange) <= limit["weight"]
        assert gauss[node.index][0] == x
        assert relative_error(gauss[node.index][1], node.w_gauss) <= limit["weight"]


@pytest.mark.parametrize("case", UNRESOLVED, ids=str)
def test_too_few_nodes_still_give_the_papers_rule(case, precision):
    with pytest.warns(pyprolate.AccuracyWarning, match="2c/pi"):
        rule = pyprolate.quadrature(case.c, n=case.n, precision=precision)
    assert (rule.method, rule.error_bound) == ("march", math.inf)
    for node in case.nodes:
        assert absolute_error(rule.nodes[node.index], node.x) <= 500 * EPSILON[precision]
        assert relative_error(rule.weights[node.index], node.w_lagrange) <= 1e6 * EPSILON[precision]


@pytest.mark.parametrize(("c", "n"), [(0, 3000), (7, 401), (100, 86), (1e3, 637), (1e5, 63707)])
def test_nearly_every_double_node_is_correctly_rounded(c, n):
    nodes = pyprolate.quadrature(c, n=n).nodes
    rounded = pyprolate.quadrature(c, n=n, precision="quad").nodes.astype(float)
    assert np.mean(nodes == rounded) >= 0.97


@pytest.mark.parametrize("c", [1e5, 1e6])
def test_double_integrates_as_well_as_quad_rounded_to_double(c):
    x, w = pyprolate.quadrature(c, eps=1e-25)
    quad = pyprolate.quadrature(c, n=len(x), precision="quad")
    assert rule_error(c, x, w) <= 3 * rule_error(c, *(a.astype(float) for a in quad))


def random_pairs(count, seed):
    generator = np.random.default_rng(seed)
    for _ in range(count):
        c = float(10 ** generator.uniform(-2, 3.3))
        yield c, int(2 * c / math.pi) + int(10 ** generator.uniform(0, 3))


# The first n past 2c/pi, where `auto` changes method, and the sizes at which panels first appear.
BORDERS = [(c, int(2 * c / math.pi) + k) for c in (0.3, 1.5, 40, 113, 305, 999.9) for k in (1, 2)]
BORDERS += [(1e-3, n) for n in (*range(48, 58), *range(136, 146))]


@pytest.mark.parametrize(("c", "n"), [*BORDERS, *random_pairs(20, seed=2023)])
def test_the_two_methods_agree(c, n, precision):
    eps = EPSILON[precision]
    for weights in ("lagrange", "gauss"):
        phase, march = (
            pyprolate.quadrature(c, n=n, precision=precision, weights=weights, method=method)
            for method in ("phase", "march")
        )
        assert (phase.method, march.method) == ("phase", "march")
        assert worst(phase.nodes - march.nodes) <= 50 * eps
        # The march reaches the end nodes last, with 1 - x known only to a rounding error of x.
        assert worst(phase.weights / march.weights - 1) <= 50 * eps * (n + 1) ** 2
        assert relative_error(march.chi, phase.chi) <= 50 * eps
        if phase.abs_eigenvalue > 1e-300:
            assert relative_error(march.abs_eigenvalue, phase.abs_eigenvalue) <= 100 * eps * (n + 1)


def test_c_of_zero_is_gauss_legendre():
    x, w = pyprolate.quadrature(0, n=20)
    expected = np.polynomial.legendre.leggauss(20)
    assert worst(x - expected[0]) < 3e-16
    assert worst(w - expected[1]) < 2e-15


@pytest.mark.parametrize("interval", [(-1, 1), (0.1, 7)])
def test_threads_do_not_change_a_bit(precision, interval):
    c = {"double": 1e6, "quad": 1e4}[precision]
    one, *others = (
        pyprolate.quadrature(c, precision=precision, interval=interval, threads=threads)
        for threads in (1, 2, 3, None, 10**30)
    )
    for rule in others:
        assert rule.nodes.tobytes() == one.nodes.tobytes()
        assert rule.weights.tobytes() == one.weights.tobytes()


KERNEL_DIGEST = """
import hashlib
digest = hashlib.sha256()
for precision in ("double", "quad"):
    for c, n in [(0, 5001), (3e4, 19100), (3e4, 19201)]:
        for array in pyprolate.quadrature(c, n=n, precision=precision):
            digest.update(array.tobytes())
print(pyprolate._native.kernel_level(), digest.hexdigest())
"""


def test_every_kernel_gives_the_same_bits():
    widest = pyprolate._native.kernel_level()
    runs = [run_python(KERNEL_DIGEST, PROLATE_KERNEL=cap) for cap in ("baseline", "avx2", "")]
    levels, digests = zip(*(run.split() for run in runs), strict=True)
    assert list(map(int, levels[:2])) == [0, min(1, widest)]
    assert len(set(digests)) == 1


def test_a_node_next_to_an_end_at_zero_keeps_its_digits():
    x = pyprolate.quadrature(1e4, n=6405, interval=(0, 1)).nodes
    quad = pyprolate.quadrature(1e4, n=6405, precision="quad").nodes
    assert worst(as_quad(x) / ((quad + 1) / 2) - 1) < 2e-15
