"""The reference data is what its generator makes, and satisfies identities that it did not use."""

import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import make_reference
import pyprolate
from reference import CASES, DATA, case, exact, relative_error, ulps
from reproduction.published import TABLE_1


def test_data_holds_the_generators_cases():
    wanted = [(c, n) for c, orders in make_reference.CASES.items() for n in orders]
    assert [(k.c, k.n) for k in CASES] == wanted


@pytest.mark.parametrize(("c", "n"), [(0.0, 3), (1e-8, 2), (10.0, 19), (100.0, 10), (400.0, 255)])
def test_generator_makes_the_stored_line(c, n):
    assert json.loads(make_reference.line_for(c, n)) in json.loads(DATA.read_text())


def test_three_point_gauss_legendre_rule():
    centre, outer = case(0, 3).nodes
    assert centre.x == 0
    assert relative_error(outer.x**2, Fraction(3, 5)) < 1e-39
    assert relative_error(centre.w_lagrange, Fraction(8, 9)) < 1e-39
    assert relative_error(outer.w_gauss, Fraction(5, 9)) < 1e-39


@pytest.mark.parametrize("weights", ["w_lagrange", "w_gauss"])
@pytest.mark.parametrize(("c", "n"), [(7, 50), (7, 128), (100, 147)])
def test_rule_integrates_the_edge_of_its_band(c, n, weights):
    with mpmath.workdps(50):
        total = sum(
            (2 if node.x else 1) * mpmath.cos(2 * c * node.x) * getattr(node, weights)
            for node in case(c, n).nodes
        )
        assert abs(total - mpmath.sin(2 * c) / c) < 1e-38


def test_eigenvalues_round_to_the_papers():
    stored = {(k.c, k.n): float(k.abs_lambda) for k in CASES}
    rows = [row for row in TABLE_1 if (row.c, row.n) in stored]
    assert len(rows) == 11
    assert [float(f"{stored[row.c, row.n]:.4e}") for row in rows] == [r.abs_lambda for r in rows]


def test_comparisons_keep_every_digit_of_quad():
    third = (np.ones(1, pyprolate.quad_dtype()) / 3)[0]
    assert relative_error(third, Fraction(1, 3)) == 2.0**-114
    assert relative_error(1 / 3, third) == pytest.approx(2.0**-54, abs=0)
    assert exact(-third) == -exact(third)
    assert relative_error(1e-300, 0) == np.inf


def test_units_in_the_last_place():
    assert ulps(1 / 3, Fraction(1, 3), "double") == 1 / 3
    assert ulps(1 + 2.0**-52, 1, "double") == ulps(-1, -1 + 2.0**-53, "double") == 1
    assert ulps(3 + Fraction(2) ** -111, 3, "quad") == 1
