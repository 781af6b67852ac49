"""Plain numbers in double take a short cut, which must give just what the general path does."""

import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest

import pyprolate
from subprocesses import run_python

CALLS = [
    (pyprolate.quadrature, 100, {"n": 86}),
    (pyprolate.quadrature, 0, {"n": 1.0}),
    (pyprolate.quadrature, np.float64(7.5), {"eps": 1e-9, "weights": "gauss"}),
    (pyprolate.quadrature, 3e5, {"interval": (0.25, 9)}),
    (pyprolate.quadrature, 1e6, {"threads": 2}),
    (pyprolate.rule_for, 30, {}),
    (pyprolate.rule_for, 12.5, {"interval": (-2, 0.5), "eps": 1e-6}),
    (pyprolate.quadrature, 9, {"weights": "lobatto"}),
    (pyprolate.rule_for, 30, {"degree": 5, "tight": True, "endpoints": np.True_}),
    (pyprolate.rule_for, 30, {"purpose": "interpolate"}),
]


@pytest.mark.parametrize(("make", "size", "options"), CALLS)
def test_both_paths_give_the_same_rule(make, size, options, monkeypatch):
    general = make(Fraction(size), **options)
    monkeypatch.delattr("pyprolate._rules.planning.FortranPlan.__init__")
    plain = make(size, **options)
    assert pickle.dumps(plain) == pickle.dumps(general)
    for array, expected in zip(plain, general, strict=True):
        assert np.array_equal(array, expected)
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)


@pytest.mark.parametrize(
    ("make", "size", "options"),
    [
        (pyprolate.quadrature, 100, {"n": 50}),
        (pyprolate.quadrature, 100, {"interval": (1e15, 1e15 + 1)}),
        (pyprolate.rule_for, 200, {"eps": 1e-30}),
        (pyprolate.rule_for, 20, {"interval": (1e15, 1e15 + 10)}),
    ],
)
def test_both_paths_give_the_same_warnings_from_one_plan(make, size, options, monkeypatch):
    with pytest.warns(pyprolate.AccuracyWarning) as general:
        make(Fraction(size), **options)
    monkeypatch.delattr("pyprolate._rules.planning.FortranPlan.__init__")
    with pytest.warns(pyprolate.AccuracyWarning) as plain:
        make(size, **options)
    assert [str(each.message) for each in plain] == [str(each.message) for each in general]
    assert {each.filename for each in (*plain, *general)} == {__file__}
    with pytest.raises(pyprolate.AccuracyWarning), warnings.catch_warnings(action="error"):
        make(size, **options)


LEAKS = """
import gc, sys, tracemalloc
def build():
    for _ in range(1000):
        pyprolate.quadrature(1.5, n=4)
        pyprolate.rule_for(1.5, [0, 1])  # a list is turned away
    gc.collect()
    return tracemalloc.get_traced_memory()[0], sys.getrefcount(pyprolate.Rule)
tracemalloc.start()
before, after = build(), build()
print(after[0] - before[0], after[1] - before[1])
"""


def test_nothing_leaks():
    """In an interpreter of its own, where no other test's threads or garbage can be counted."""
    held, references = map(int, run_python(LEAKS).split())
    assert held < 1000 * 8  # half of the smallest object, in each round
    assert references == 0
