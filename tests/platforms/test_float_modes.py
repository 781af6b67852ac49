"""Another library in the process may change how the processor rounds."""

import ctypes
import platform
from contextlib import contextmanager

import numpy as np
import pytest

import pyprolate
from pyprolate import algorithms

pytestmark = pytest.mark.skipif(
    (platform.libc_ver()[0], platform.machine()) != ("glibc", "x86_64"),
    reason="knows only glibc's fenv_t for x86-64",
)

# Bits of the MXCSR register, which is the last word of an fenv_t.
DOWNWARD, UPWARD, TOWARD_ZERO, FLUSH_TO_ZERO = 0x2000, 0x4000, 0x6000, 0x8040


@contextmanager
def mode(bits):
    libm, before = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    libm.fegetenv(before)
    libm.fesetenv((ctypes.c_uint32 * 8)(*before[:7], before[7] | bits))
    try:
        yield
    finally:
        libm.fesetenv(before)


@pytest.fixture(scope="module")
def calls(precision):
    """Both what makes an object, and what uses one that was made in the usual mode."""
    kind = {"precision": precision}
    plan, rule = pyprolate.plan(1e3, **kind), pyprolate.quadrature(20, **kind)
    psi, basis = pyprolate.pswf(30, 4, **kind), pyprolate.basis(30, 4, **kind)
    values = np.cos(rule.nodes)
    return {
        "quadrature": lambda: pyprolate.quadrature(100, **kind).weights,
        "Gauss-Legendre": lambda: pyprolate.quadrature(0, n=300, **kind).nodes,
        "march": lambda: pyprolate.quadrature(9, n=20, method="march", **kind).weights,
        "rule_for": lambda: pyprolate.rule_for(50, (0, 3), tight=True, **kind).nodes,
        "disk": lambda: pyprolate.disk_rule(5, **kind).weights,
        "box": lambda: pyprolate.box_rule(5, [(0, 1), (0, 2)], **kind).weights,
        "integrate": lambda: pyprolate.integrate(np.square, 0, 1, **kind).value,
        "estimate_chi": lambda: algorithms.estimate_chi(10, 3, **kind),
        "chi": lambda: pyprolate.chi(10, 3, **kind),
        "leakage": lambda: pyprolate.leakage(10, 3, **kind),
        "min_bandlimit": lambda: pyprolate.min_bandlimit(1e-9, **kind),
        "pswf": lambda: pyprolate.pswf(10, 3, **kind).chi,
        "basis": lambda: pyprolate.basis(10, 3, **kind)(0.5),
        "dpss": lambda: pyprolate.dpss(50, 3, 2, **kind),
        "a slice": lambda: plan[5:50][1],
        "psi": lambda: psi(0.5),
        "a basis's values": lambda: basis(0.5),
        "a sum": lambda: rule.integrate(values),
        "interpolate": lambda: rule.interpolate(values, 0.5),
    }


@pytest.mark.parametrize("bits", [DOWNWARD, UPWARD, TOWARD_ZERO])
def test_directed_rounding_is_refused(calls, bits):
    for name, call in calls.items():
        with pytest.raises(FloatingPointError, match="rounding mode"), mode(bits):
            call()
            pytest.fail(f"{name} went on")


def test_flushing_to_zero_changes_no_ordinary_result(calls):
    least = float(np.finfo(float).smallest_normal)
    for name, call in calls.items():
        with mode(FLUSH_TO_ZERO):
            half, found = least / 2, call()
        assert half == 0
        assert np.array_equal(found, call()), name
