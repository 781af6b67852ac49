"""No argument or value loses a unit, a mask or a quad's digits in silence."""

import math

import numpy as np
import pint
import pytest
from astropy import units
from astropy.utils.masked import Masked

import pyprolate
from pyprolate import AccuracyWarning, algorithms
from reference import absolute_error
from subprocesses import run_python

RULE, PSI, BASIS = pyprolate.rule_for(5, (0, 1)), pyprolate.pswf(3, 1), pyprolate.basis(3, 4)
PLAN, DISK = pyprolate.plan(2e5, interval=(0, 1)), pyprolate.disk_rule(3)
LIBRARIES = {"pint": pint.UnitRegistry(), "astropy": units}


@pytest.fixture(params=LIBRARIES)
def u(request):
    return LIBRARIES[request.param]


# Each is given the unit, or 1.
CALLS = {
    "bandlimit": lambda k: pyprolate.rule_for(3 * k).nodes,
    "c": lambda k: pyprolate.quadrature(3.0 * k).nodes,
    "n": lambda k: pyprolate.plan(3, n=9 * k).n,
    "eps": lambda k: pyprolate.min_bandlimit(1e-5 * k),
    "ends": lambda k: pyprolate.rule_for(3, (1 * k, 2 * k)).nodes,
    "ends in an array": lambda k: pyprolate.rule_for(3, np.array([1, 2]) * k).nodes,
    "ends from 0": lambda k: pyprolate.basis(3, 4, interval=[0, 2 * k])(1),
    "limits": lambda k: pyprolate.integrate(np.cos, 1 * k, 2 * k).value,
    "box": lambda k: pyprolate.box_rule(3, [(0, 1), (1 * k, 2 * k)]).nodes,
    "box in an array": lambda k: pyprolate.box_rule(3, np.array([[0, 1], [1, 2]]) * k).nodes,
    "center": lambda k: pyprolate.disk_rule(3, 1, (0, 1 * k)).nodes,
    "samples": lambda k: RULE.integrate(RULE.nodes * k),
    "rows of samples": lambda k: RULE.differentiate([RULE.nodes * k, RULE.nodes]),
    "omega": lambda k: RULE.fourier(np.cos, [1 * k, 2 * k]),
    "points": lambda k: RULE.interpolate(RULE.nodes, 0.5 * k),
    "psi": lambda k: PSI(np.array([0.1, 0.2]) * k),
    "coefficients": lambda k: BASIS.evaluate(np.ones(4) * k, 0.5),
    "chi": lambda k: pyprolate.chi(3, [1 * k, 2 * k]),
    "dpss": lambda k: pyprolate.dpss(16, 2 * k),
    "algorithm": lambda k: algorithms.estimate_chi(3 * k, 8),
}
INTEGRALS = {
    "rule": RULE.integrate,
    "plan": pyprolate.plan(5, interval=(0, 1)).integrate,
    "integrate": lambda f, **options: pyprolate.integrate(f, 0, 1, **options).value,
    "box": pyprolate.box_rule(5, [(0, 1)]).integrate,
}


@pytest.mark.parametrize("name", CALLS)
def test_a_unit_is_named_at_the_callers_line(name, u):
    with pytest.warns(AccuracyWarning, match="kHz|kilohertz") as caught:
        found = CALLS[name](u.kHz)
    assert {warning.filename for warning in caught} == {__file__}
    assert np.array_equal(found, CALLS[name](1))


@pytest.mark.parametrize("vectorized", [None, True, False])
@pytest.mark.parametrize("way", INTEGRALS)
def test_the_unit_of_a_function_is_named_once(way, vectorized, u):
    for f, expected in (
        (lambda x: x * u.km, 0.5),
        (lambda x: x * u.km / u.m, 500),
        (lambda x: [x * u.km, x], [0.5, 0.5]),
    ):
        with pytest.warns(AccuracyWarning, match="f is in '(km|kilometer)") as caught:
            found = INTEGRALS[way](f, vectorized=vectorized)
        assert len(caught) == 1
        assert found == pytest.approx(expected, rel=1e-15, abs=0)


def test_a_pure_number_needs_no_warning(u):
    assert RULE.integrate(lambda x: x * u.m / u.m) == RULE.integrate(RULE.nodes)


@pytest.mark.parametrize(
    "call",
    [
        lambda a, b: pyprolate.rule_for(1, (a, b)),
        lambda a, b: pyprolate.quadrature(1, interval=[a, b], precision="quad"),
        lambda a, b: pyprolate.plan(1, interval=(a, b)),
        lambda a, b: pyprolate.basis(1, interval=(a, b)),
        lambda a, b: pyprolate.box_rule(1, [(0, 1), (a, b)]),
        lambda a, b: pyprolate.integrate(np.cos, a, b),
    ],
)
def test_ends_in_different_units_are_refused(call, u):
    for lower in (500 * u.m, 0.5):
        with pytest.raises(ValueError, match=r"same unit; got .* and '(km|kilometer)'"):
            call(lower, 1 * u.km)


@pytest.mark.parametrize("masked", [np.ma.array, Masked])
def test_a_mask_is_refused_wherever_it_is(masked):
    def hidden(x):
        return masked(x, mask=x > 0.5)

    for call in (
        lambda: RULE.integrate([hidden(RULE.nodes), RULE.nodes]),
        lambda: RULE.integrate(lambda x: [hidden(x), x]),
        lambda: PLAN.integrate(hidden, vectorized=True),
        lambda: DISK.integrate(lambda x, y: hidden(x)),
        lambda: pyprolate.integrate(lambda x: np.ma.masked if x > 0.5 else math.cos(x), 0, 1),
        lambda: PSI(([hidden(RULE.nodes)],)),
        lambda: pyprolate.chi(1, [1, np.ma.masked]),
        lambda: pyprolate.rule_for(hidden(np.array(1.0))),
    ):
        with pytest.raises(TypeError, match="masked"):
            call()
    assert RULE.integrate([hidden(RULE.nodes / 2)]) == RULE.integrate(RULE.nodes / 2)


def test_no_library_of_units_or_masks_is_imported():
    code = "import sys\npyprolate.rule_for(np.float32(3)).integrate(lambda x: [1, x])\n"
    assert (
        run_python(code + "print({'pint', 'astropy', 'numpy.ma'} & set(sys.modules))") == "set()\n"
    )


def test_quad_ends_keep_their_digits():
    tenth = np.array(["0.1"]).astype(pyprolate.quad_dtype())[0]
    for end in ("0.1", tenth):
        value, _ = pyprolate.integrate(lambda x: 1 + 0 * x, 0, end, precision="quad")
        assert absolute_error(value, "0.1") < 1e-34
        rule = pyprolate.rule_for(1, (0, end), precision="quad")
        for vectorized in (None, True, False):
            assert (
                absolute_error(rule.integrate(lambda x: tenth, vectorized=vectorized), "0.01")
                < 1e-35
            )
