"""The table of errors and limits, for the functions that make rules."""

import math
import re
from decimal import Decimal

import numpy as np
import pytest

import pyprolate
from pyprolate._errors import check
from subprocesses import run_python

BAD_REALS = [math.nan, math.inf, -math.inf, "nan", "inf", "", "1,000", Decimal("sNaN"), 10**5000]
NOT_NUMBERS = [1j, np.complex128(1), [1.0], np.ones(2), True, np.True_, b"1", object()]
BAD = {
    "c": [-1, -1e-300, 1.0000001e15, None, *BAD_REALS],
    "n": [0, -1, 2.5, "2.5", 4 * 10**15 + 1, 1e300, "1e999999999", *BAD_REALS],
    "eps": [0, 1, -1e-3, 2, "1e-5000", *BAD_REALS],
    "threads": [0, -1, 1.5, math.nan],
    "interval": [
        *[(1, 1), (1, 0), (0, math.inf), (math.nan, 1), (0,), (0, 1, 2), None, "01", ("a", 1)],
        *[(0, "1e-4935"), (0, 1j), {0, 1}],
    ],
    "weights": ["Gauss", None, 1, ["gauss"]],
    "method": ["fast", None, 0],
    "precision": ["single", None, np.float64],
}
for numeric in ("c", "n", "eps", "threads"):
    BAD[numeric] += NOT_NUMBERS


def refused(name):
    return pytest.raises((ValueError, TypeError), match=rf"^{name} must .*; got {name}=.")


@pytest.mark.parametrize("make", [pyprolate.quadrature, pyprolate.plan])
@pytest.mark.parametrize("name", BAD)
def test_a_bad_argument_is_named_with_its_value(make, name, precision):
    for value in BAD[name]:
        with refused(name):
            make(**{"c": 10, "precision": precision, name: value})


@pytest.mark.parametrize("name", ["c", "eps", "precision"])
def test_min_order_refuses_the_same(name, precision):
    for value in BAD[name]:
        with refused(name):
            pyprolate.min_order(**{"c": 10, "eps": 0.1, "precision": precision, name: value})


@pytest.mark.parametrize("name", ["bandlimit", "interval", "eps", "precision"])
def test_rule_for_refuses_the_same(name, precision):
    for value in BAD.get(name, [-1, 2.1e15, 1e300, None, *BAD_REALS, *NOT_NUMBERS]):
        with refused(name):
            pyprolate.rule_for(**{"bandlimit": 10, "precision": precision, name: value})


BAD_GOALS = {
    "degree": [-1, 0.5, 10**9 + 1, 2**32, 1e300, None, False, *BAD_REALS, *NOT_NUMBERS],
    "tight": [1, 0, None, "yes", np.ones(2, bool)],
    "endpoints": [1, 0, None, "yes"],
    "purpose": ["fit", None, 0, np.array(["integrate"] * 2)],
}


@pytest.mark.parametrize("name", BAD_GOALS)
def test_rule_for_refuses_a_bad_goal(name, precision):
    for value in BAD_GOALS[name]:
        with refused(name):
            pyprolate.rule_for(10, precision=precision, **{name: value})


def test_cubatures_refuse_the_same(precision):
    def box(bandlimit=10, intervals=((0, 1), (0, 2)), **options):
        pyprolate.box_rule(bandlimit, intervals, precision=precision, **options)

    def disk(bandlimit=10, **options):
        pyprolate.disk_rule(bandlimit, precision=precision, **options)

    def sphere(bandlimit=10, **options):
        pyprolate.sphere_rule(bandlimit, precision=precision, **options)

    huge, tiny = ("1e200", "1e-200") if precision == "double" else ("1e3000", "1e-3000")
    for make, name, values in [
        (box, "bandlimit", [-1, 1e300, math.nan, None, 1j, (1, -1), (1, 2, 3), [[1, 2]]]),
        (box, "degree", [-1, 1.5, (1, 2, 3), (1, 10**10), None]),
        (box, "intervals", [(0, 1), [], np.ones((0, 2)), [(0, 1, 2)], [(0, 1), (0,)], None]),
        (box, "eps", BAD["eps"]),
        (disk, "bandlimit", [-1, 4.1e15, 1e300, (1, 2), *BAD_REALS]),
        (disk, "radius", [0, -1, huge, tiny, None, *BAD_REALS]),
        (disk, "center", [0, (0,), (0, 0, 0), (0, math.nan), (math.inf, 0), (0, 1j)]),
        (disk, "eps", BAD["eps"]),
        (disk, "degree", [-1, 1.5, 10**9 + 1, 10**30, None]),
        (disk, "inner_radius", [-1e-300, 1, 2, None, *BAD_REALS]),
        (sphere, "bandlimit", [-1, 4.1e15, 1e300, (1, 2), *BAD_REALS]),
        (sphere, "radius", [0, -1, huge, tiny, None, *BAD_REALS]),
        (sphere, "center", [0, (0, 0), (0, 0, math.nan), (math.inf, 0, 0), (0, 0, 1j)]),
        (sphere, "eps", BAD["eps"]),
        (sphere, "degree", [-1, 1.5, 10**9 + 1, None]),
    ]:
        for value in values:
            with refused(name):
                make(**{name: value})
    for intervals in [(0, 1), (1, 0)], [(0, math.inf)], [(0, huge)] * 2, [(0, tiny)] * 2:
        with refused("interval"):
            box(0, intervals)


def test_arguments_that_do_not_go_together():
    with pytest.raises(ValueError, match="got tight=True, purpose='interpolate'"):
        pyprolate.rule_for(10, tight=True, purpose="interpolate")
    with pytest.raises(ValueError, match="to interpolate; got bandlimit=1500000000000000"):
        pyprolate.rule_for(1.5e15, purpose="interpolate")
    with pytest.raises(ValueError, match=r"cannot both be given; got n=20, eps=0\.1"):
        pyprolate.quadrature(10, n=20, eps=0.1)
    with pytest.raises(ValueError, match=r"range of the precision; got interval=\(1, 0\)$"):
        pyprolate.quadrature(1, interval=(1, 0))  # the weights are mentioned, but not at fault
    with pytest.raises(ValueError, match=r"below M/2; got M=8, NW=5$"):
        pyprolate.dpss(8, 5, 2)
    with pytest.raises(ValueError, match="2c/pi for the phase method; got c=100, n=63"):
        pyprolate.quadrature(100, n=63, method="phase")
    with pytest.raises(ValueError, match="2c/pi for gauss weights"):
        pyprolate.quadrature(100, n=63, weights="gauss")
    with refused("eps"):
        pyprolate.quadrature(10, eps=1e-320)
    with refused("interval"):  # the one weight would be infinite
        pyprolate.quadrature(0, n=1, interval=(-1e308, 1e308))


@pytest.mark.parametrize("make", [pyprolate.quadrature, pyprolate.plan])
def test_too_few_nodes_warn_with_a_sufficient_n(make):
    with pytest.warns(pyprolate.AccuracyWarning) as caught:
        make(100, n=63)
    assert [warning.filename for warning in caught] == [__file__]
    enough = int(re.search(r"n=(\d+) is enough", str(caught[0].message))[1])
    rule = pyprolate.quadrature(100, n=enough)
    assert rule.integrate(lambda x: np.cos(200 * x)) == pytest.approx(np.sin(200) / 100, abs=1e-14)


def test_the_border_at_2c_over_pi_is_exact():
    # The double nearest to pi is below it, and the next one above.
    assert pyprolate.plan(math.pi * 2**40, n=2**41, method="phase").n == 2**41
    with pytest.raises(ValueError, match="2c/pi"):
        pyprolate.plan(math.nextafter(math.pi, 4) * 2**40, n=2**41, method="phase")


@pytest.mark.parametrize(
    "arguments",
    [{"c": 1e15, "eps": 1e-100}, {"c": 0, "n": 10**9}, {"c": 100, "interval": (1e9, 1e9 + 1e-5)}],
    ids=str,
)
def test_colliding_nodes_point_to_quad(arguments):
    with pytest.warns(pyprolate.AccuracyWarning, match="collide.*quad"):
        pyprolate.plan(**arguments)
    x, _ = pyprolate.plan(**arguments, precision="quad")[-100:]
    assert np.all(x[1:] > x[:-1])


@pytest.mark.parametrize(
    "arguments", [{"c": 1e13}, {"c": 1, "n": 10**15}, {"c": 1e13, "method": "march"}], ids=str
)
def test_a_rule_too_large_for_memory_points_to_plan(arguments, precision):
    with pytest.raises(MemoryError, match=r"needs .*\d GB.*plan"):
        pyprolate.quadrature(**arguments, precision=precision)


def test_other_results_too_large_for_memory():
    with pytest.raises(MemoryError, match="GB"):
        pyprolate.plan(1e13)[:]
    with pytest.raises(MemoryError, match="GB"):
        pyprolate.quadrature(1e7).differentiation_matrix()


UNDER_A_LIMIT = """
import resource
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 100 * 2**20,) * 2)
for c, method in [(1e9, "phase"), (1.5e7, "phase"), (1.5e7, "march"), (7e6, "march")]:
    try:
        pyprolate.quadrature(c, method=method)
    except MemoryError:
        print("refused")
print(pyprolate.quadrature(100, eps=1e-10).n)
"""


def test_a_failed_allocation_is_a_memory_error():
    assert run_python(UNDER_A_LIMIT).split() == ["refused"] * 4 + ["86"]


def test_a_failure_to_converge_is_its_own_error():
    no_convergence = 2
    with pytest.raises(pyprolate.ConvergenceError, match="did not converge for c=1, n=2"):
        check(no_convergence, c=1, n=2, eps=None)
