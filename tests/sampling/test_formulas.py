"""A formula of ufuncs and numbers goes unchecked, and nothing that merely looks like one does."""

import math
import types

import numpy as np
import pytest
import scipy.special
from numpy import exp

import pyprolate
from pyprolate import integrate, integrate_each

RATE = 3


def decay(x, rate=RATE):
    """A docstring is no obstacle."""
    exponent = -rate * x
    return exp(exponent)


def wave(k):
    return lambda x: np.cos(k * x + math.pi) / 2


FORMULAS = np.exp, decay, wave(np.float64(5)), lambda x: abs(decay(x) - 2) * scipy.special.j0(x)


@pytest.mark.parametrize("f", FORMULAS)
def test_a_formula_is_not_checked(f):
    found, checked = integrate(f, 0, 1), integrate(lambda x: [f][0](x), 0, 1)
    assert found == checked
    assert found.evaluations == integrate(f, 0, 1, vectorized=True).evaluations
    assert found.evaluations < checked.evaluations


def test_nor_is_one_with_arguments():
    found, trusted = (integrate_each(decay, 0, 1, [1.0, 2.0], vectorized=v) for v in (None, True))
    assert found.evaluations == trusted.evaluations


def doubled_in_place(x):
    before = x
    x *= 2
    return before + x / 2


def by_default(x, g=np.mean):
    return x + g(x)


def by_keyword(x, *, g=np.mean):
    return x + g(x)


def shadowed(x):
    return x + abs(x)


LOOKALIKES = {  # Each is 2x for a number, and something else for an array.
    "function": lambda x: x + np.mean(x),
    "method": lambda x: x + x.mean(),
    "method of a result": lambda x: x + np.abs(x).mean(),
    "method of a ufunc": lambda x: x + np.maximum.reduce(x, None),
    "helper": lambda x: by_default(x),
    "in place": doubled_in_place,
    "default": by_default,
    "keyword": by_keyword,
    "shadowed": types.FunctionType(shadowed.__code__, {"abs": np.mean}),
}


@pytest.mark.parametrize("name", LOOKALIKES)
def test_what_mixes_the_nodes_is_still_checked(name):
    f = LOOKALIKES[name]
    assert abs(integrate(lambda x: x * f(x), 0, 1).value - 2 / 3) < 1e-15
    assert abs(pyprolate.rule_for(1, (0, 1)).integrate(lambda x: x * f(x)) - 2 / 3) < 1e-14


def test_names_and_arguments_are_looked_up_in_every_call():
    def through(g):
        return lambda x: x * g(x)

    for g in np.abs, np.mean:
        assert abs(integrate(through(g), 0, 1).value - 1 / 3) < 1e-15
        assert abs(integrate(lambda x, g: x * g(x), 0, 1, (g,)).value - 1 / 3) < 1e-15


def test_a_formula_may_refuse_an_array_or_ignore_it():
    assert abs(integrate_each(lambda x, n: x * n**-1, 0, 1, [2, 4]).value[1] - 1 / 8) < 1e-16
    assert abs(integrate(lambda x: RATE, 0, 1).value - 3) < 1e-15
