"""The digits of the default method where n > 2c/pi."""

import math
import runpy
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pyprolate
from pyprolate._precision import PrecisionName
from pyprolate._rules.rule_error import rule_error

from .rows import Row, Target, small
from .timing import Effort

REFERENCE = Path(__file__).parents[2] / "tests" / "reference.py"
# In units of the last place.
LIMITS: dict[str, dict[str, float]] = {
    "node": {"double": 0.55, "quad": 0.55},
    "weight": {"double": 1, "quad": 1},
    "chi": {"double": 1, "quad": 1},
    "lambda": {"double": 2, "quad": 4},
}
LEAST_LAMBDA = 1e-290
RANDOM_RULES = 200
SEED = 2023


def _worst(errors: dict[str, list[float]], precision: PrecisionName, peer: str) -> Iterator[Row]:
    for quantity, limits in LIMITS.items():
        if errors[quantity]:
            case, target = f"{quantity}, {precision}, {peer}", Target("limit", limits[precision])
            yield Row(case, float(np.max(errors[quantity])), target, shown="{:.2f} ulp".format)


def _against_reference(effort: Effort, precision: PrecisionName) -> Iterator[Row]:
    reference = runpy.run_path(str(REFERENCE))
    ulps = partial(reference["ulps"], precision=precision)
    cases = [case for case in reference["CASES"] if case.resolved and case.n <= effort.max_n]
    errors = defaultdict(list)
    for case in cases:
        lagrange = pyprolate.plan(case.c, n=case.n, precision=precision)
        gauss = pyprolate.plan(case.c, n=case.n, precision=precision, weights="gauss")
        errors["chi"].append(ulps(lagrange.chi, case.chi))
        if case.abs_lambda >= LEAST_LAMBDA:
            errors["lambda"].append(ulps(lagrange.abs_eigenvalue, case.abs_lambda))
        for node in case.nodes:
            x, w = lagrange[node.index]
            errors["node"].append(ulps(x, node.x))
            errors["weight"].append(ulps(w, node.w_lagrange))
            errors["weight"].append(ulps(gauss[node.index][1], node.w_gauss))
    yield from _worst(errors, precision, f"{len(cases)} reference rules")


def _random_pairs(effort: Effort) -> Iterator[tuple[float, int]]:
    generator = np.random.default_rng(SEED)
    for _ in range(RANDOM_RULES):
        c = float(10 ** generator.uniform(-3, 5.5))
        n = int(2 * c / math.pi) + int(10 ** generator.uniform(0, 3.5))
        if n <= effort.max_n:
            yield c, n


def _distance(double: Any, quad: Any) -> float:
    quad = np.asarray(quad, pyprolate.quad_dtype())
    difference = np.abs((np.asarray(double).astype(quad.dtype) - quad).astype(float))
    return float(np.max(difference / np.spacing(np.abs(quad.astype(float)))))


def _against_quad(effort: Effort) -> Iterator[Row]:
    errors = defaultdict(list)
    misrounded, nodes = [], []
    for c, n in _random_pairs(effort):
        ours, quad = (pyprolate.quadrature(c, n=n, precision=p) for p in ("double", "quad"))
        errors["node"].append(_distance(ours.nodes, quad.nodes))
        errors["weight"].append(_distance(ours.weights, quad.weights))
        errors["chi"].append(_distance([ours.chi], [quad.chi]))
        if float(quad.abs_eigenvalue) >= LEAST_LAMBDA:
            distance = _distance([ours.abs_eigenvalue], [quad.abs_eigenvalue])
            errors["lambda"].append(distance)
        misrounded.append(np.count_nonzero(ours.nodes != quad.nodes.astype(float)))
        nodes.append(n)
    if nodes:
        yield from _worst(errors, "double", f"{len(nodes)} random rules in quad")
        share = 1 - np.sum(misrounded) / sum(nodes)
        yield Row(f"correctly rounded nodes, of {sum(nodes)}", share, shown="{:.3%}".format)


def _paper_errors(effort: Effort) -> Iterator[Row]:
    for c in 1e5, 1e6:
        for eps in 1e-10, 1e-25:
            n = pyprolate.min_order(c, eps)
            if n <= effort.max_n:
                ours = rule_error(c, *pyprolate.quadrature(c, n=n))
                rounded = rule_error(c, *pyprolate.quadrature(c, n=n, precision="quad"))
                case = f"E at c = {c:g}, n = {n}"
                yield Row(case, ours, Target("ratio", 3), "quad, rounded", rounded, small)


def accuracy(effort: Effort) -> Iterator[Row]:
    """The worst errors of the default method where n > 2c/pi"""
    yield from _against_reference(effort, "double")
    yield from _against_reference(effort, "quad")
    yield from _against_quad(effort)
    yield from _paper_errors(effort)
