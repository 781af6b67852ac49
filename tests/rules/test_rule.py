"""What a Rule is: its members, and how it is kept."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import pyprolate
from reference import DATA_FOLDER, EPSILON, absolute_error, case, exact, relative_error


def test_members(precision):
    rule = pyprolate.quadrature(100, eps=1e-10, interval=(2, 6), precision=precision)
    known = case(100, 86)
    delta, size = float(known.chi) - 1e4, float(known.abs_lambda)
    assert (rule.c, rule.n, rule.interval, rule.bandlimit) == (100, 86, (2, 6), 100)
    assert (rule.precision, rule.method, rule.weight_kind) == (precision, "phase", "lagrange")
    assert float(rule.error_bound) == pytest.approx(size + 1.1 * size**2 * delta, rel=1e-15, abs=0)
    assert rule.eigenvalue == pytest.approx(-size, rel=1e-15, abs=0)
    assert repr(rule) == (
        f"Rule(c=100, n=86, weights='lagrange', interval=(2, 6), precision='{precision}', "
        "method='phase')"
    )
    x, w = rule
    assert x is rule.nodes
    assert w is rule.weights
    assert x.dtype == w.dtype == {"double": float, "quad": pyprolate.quad_dtype()}[precision]


@pytest.mark.parametrize("n", range(1, 5))
def test_eigenvalue_has_the_phase_of_i_to_the_n(n):
    rule = pyprolate.quadrature(1, n=n)
    assert rule.eigenvalue == 1j**n * rule.abs_eigenvalue


@pytest.mark.parametrize("make", [pyprolate.quadrature, pyprolate.plan])
def test_nothing_can_be_changed(make):
    rule = make(10)
    for name in ("n", "nodes", "new"):
        with pytest.raises(AttributeError):
            setattr(rule, name, 1)
    with pytest.raises(AttributeError):
        del rule.n
    with pytest.raises(TypeError, match="is made by"):
        type(rule)()


def test_arrays_are_read_only():
    for array in pyprolate.quadrature(10):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)


@pytest.mark.parametrize("method", ["phase", "march"])
@pytest.mark.parametrize("n", [1, 2, 85, 400])
def test_a_symmetric_interval_gives_exact_symmetry(n, method, precision):
    x, w = pyprolate.quadrature(1, n=n, interval=(-0.3, 0.3), method=method, precision=precision)
    assert np.all(x == -x[::-1])
    assert np.all(w == w[::-1])


def test_every_kind_of_number_reaches_quad_whole():
    tenth = np.array(["0.1"]).astype(pyprolate.quad_dtype())
    for c in ("0.1", " 1e-1 ", Fraction(1, 10), Decimal("0.1"), tenth[0], tenth.reshape(())):
        rule = pyprolate.quadrature(c, n=3, interval=(0, c), precision="quad")
        assert relative_error(rule.c, Fraction(1, 10)) < 1e-34
        assert rule.interval[1] == rule.c
    assert exact(pyprolate.quadrature(0.1, n=3, precision="quad").c) == Fraction(0.1)
    assert pyprolate.quadrature(10, eps="1e-1000", precision="quad").error_bound > 0
    for n in (30, 30.0, "3e1", np.int8(30), np.float32(30), Fraction(60, 2), np.array(30)):
        assert pyprolate.quadrature(np.float32(10), n=n, interval=np.array([0, 1])).n == 30


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda rule: pickle.loads(pickle.dumps(rule))]
)
def test_pickling_keeps_every_bit(duplicate, precision):
    rule = pyprolate.quadrature("10.1", weights="gauss", interval=(0, "0.7"), precision=precision)
    twin = duplicate(rule)
    for name in ("c", "n", "interval", "bandlimit", "chi", "abs_eigenvalue", "error_bound"):
        assert getattr(twin, name) == getattr(rule, name)
    assert repr(twin) == repr(rule)
    assert twin.nodes.tobytes() + twin.weights.tobytes() == b"".join(a.tobytes() for a in rule)
    assert not twin.nodes.flags.writeable


def test_pickles_of_format_1_open():
    stored = pickle.loads((DATA_FOLDER / "format_1.pickle").read_bytes())
    assert [type(item).__name__ for item in stored] == ["Rule", "Rule", "Plan", "Plan"]
    for item in stored:
        x, w = item[:] if isinstance(item, pyprolate.Plan) else item
        node = case(1, 3).nodes[-1]
        assert absolute_error(x[-1], node.x) < EPSILON[item.precision]
        assert absolute_error(w[-1], node.w_lagrange) < 4 * EPSILON[item.precision]


def test_a_pickle_from_a_later_format_is_refused():
    rule = pyprolate.quadrature(1)
    with pytest.raises(ValueError, match="newer"):
        copy.copy(rule).__setstate__(rule.__getstate__() | {"format": 2})
