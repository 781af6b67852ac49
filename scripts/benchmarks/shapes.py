"""Weights for samples, rules for a sphere and a pupil, and Gauss-Legendre under NumPy's name."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import pyprolate

from .rows import Row, Target
from .rules import LINEAR
from .timing import Effort, best_times

JITTER = 0.4


def shapes(effort: Effort) -> Iterator[Row]:
    """Samples, spheres and pupils"""
    from scipy.integrate import simpson

    n = int(min(1e6, max(effort.max_n, 100)))
    x = np.linspace(0, 1, n + 1)
    with_gaps = np.delete(x, [n // 5, n // 2, n // 2 + 1, 7 * n // 9])
    for share in 0.3, 0.8:
        weigh = partial(pyprolate.weights_for, x, share * np.pi * n)
        broken = partial(pyprolate.weights_for, with_gaps, share * np.pi * n)
        ours, peer, gapped = best_times(effort, weigh, partial(simpson, np.cos(x), x=x), broken)
        case = f"weights_for, {n} equal steps, {share} of Nyquist's band"
        yield Row(case, ours, Target("ratio", 5), "simpson(y, x=x)", peer)
        yield Row("the same with three short gaps", gapped, Target("ratio", 5), "none", ours)

    many, few = max(n // 10, 100), max(n // 100, 100)
    x = np.arange(many) + np.random.default_rng(0).uniform(-JITTER, JITTER, many)
    calls = (partial(pyprolate.weights_for, x[:count], 0.3 * np.pi) for count in (many, few))
    long, short = best_times(effort, *calls)
    case = f"weights_for, a point of {many} jittered"
    yield Row(case, long / many, LINEAR, f"of {few}", short / few)

    for make in (
        partial(pyprolate.sphere_rule, 1.5 * n**0.5),
        partial(pyprolate.disk_rule, 2 * n**0.5, inner_radius=0.3, degree=20),
    ):
        rule = make()
        ours, cosines = best_times(effort, make, partial(np.cos, rule.nodes))
        case = f"{'annulus' if rule.region == 'disk' else rule.region} of {rule.n} nodes"
        yield Row(case, ours, None, "cos of the nodes", cosines)

    n = min(n, 1000)
    builders = pyprolate.leggauss, np.polynomial.legendre.leggauss
    ours, peer = best_times(effort, *(partial(build, n) for build in builders))
    yield Row(f"leggauss({n})", ours, Target("faster", 1000), "NumPy", peer)
