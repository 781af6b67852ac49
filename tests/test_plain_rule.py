"""Plain numbers in double take a short cut, which must give just what the general path does."""

import pickle
import sys
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

import pyprolate

CALLS = [
    (pyprolate.quadrature, 100, {"n": 86}),
    (pyprolate.quadrature, 0, {"n": 1.0}),
    (pyprolate.quadrature, np.float64(7.5), {"eps": 1e-9, "weights": "gauss"}),
    (pyprolate.quadrature, 3e5, {"interval": (0.25, 9)}),
    (pyprolate.rule_for, 30, {}),
    (pyprolate.rule_for, 12.5, {"interval": (-2, 0.5), "eps": 1e-6}),
    (pyprolate.quadrature, 9, {"weights": "lobatto"}),
    (pyprolate.rule_for, 30, {"degree": 5, "tight": True, "endpoints": np.True_}),
    (pyprolate.rule_for, 30, {"purpose": "interpolate"}),
]


@pytest.mark.parametrize(("make", "size", "options"), CALLS)
def test_both_paths_give_the_same_rule(make, size, options, monkeypatch):
    general = make(Fraction(size), **options)
    monkeypatch.delattr("pyprolate._rules.quadrature.FortranPlan")
    plain = make(size, **options)
    assert pickle.dumps(plain) == pickle.dumps(general)
    for array, expected in zip(plain, general, strict=True):
        assert np.array_equal(array, expected)
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)


def test_nothing_leaks():
    def build():
        for _ in range(300):
            pyprolate.quadrature(1.5, n=4)
            pyprolate.rule_for(1.5, [0, 1])  # a list is turned away

    build()
    references = sys.getrefcount(pyprolate.Rule)
    tracemalloc.start()
    build()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    gained = sys.getrefcount(pyprolate.Rule) - references
    assert held < 300 * 32
    assert gained == 0
