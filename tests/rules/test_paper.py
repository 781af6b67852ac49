"""The figures that the paper prints."""

import pytest

import pyprolate
from reproduction.published import ORDERS, TABLE_1


@pytest.mark.parametrize(("c", "eps", "n"), ORDERS)
def test_order_is_the_papers(c, eps, n, precision):
    assert pyprolate.min_order(c, eps, precision=precision) == n


@pytest.mark.parametrize("row", TABLE_1, ids=lambda row: f"{row.c:g},{row.eps:g}")
def test_eigenvalue_has_the_papers_five_digits(row, precision):
    plan = pyprolate.plan(row.c, eps=row.eps, precision=precision)
    assert plan.n == row.n
    assert f"{float(plan.abs_eigenvalue):.4e}" == f"{row.abs_lambda:.4e}"
