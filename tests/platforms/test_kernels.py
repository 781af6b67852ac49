"""Every vector kernel that this processor can run gives the bits of the widest."""

import pytest

from cross import LARGE_REQUEST, assert_same, each_request, native_output
from pyprolate import _native
from subprocesses import run_python

KERNELS = ["baseline", "avx2"]

pytestmark = pytest.mark.parametrize("kernel", KERNELS[: _native.kernel_level()])

FUNCTIONS = """
x = np.linspace(-1, 1, 101)
for precision in "double", "quad":
    for c, n in (30, 0), (50, 0), (100, 50), (3000, 700), (2000, 1300), (1e9, 10**9):
        psi = pyprolate.pswf(c, n, precision=precision)
        for values in psi(x), psi.derivative(x), psi.integral(x):
            print(values.tobytes().hex())
"""


def test_it_can_be_chosen(kernel):
    level = run_python("print(pyprolate._native.kernel_level())", PROLATE_KERNEL=kernel)
    assert int(level) == KERNELS.index(kernel)


@each_request
def test_same_rule(kernel, flags, precision):
    flags += f" --precision {precision}"
    assert_same(native_output(flags, PROLATE_KERNEL=kernel), native_output(flags))


def test_same_large_rule(kernel):
    assert_same(native_output(LARGE_REQUEST, PROLATE_KERNEL=kernel), native_output(LARGE_REQUEST))


def test_same_functions(kernel):
    assert_same(*(run_python(FUNCTIONS, PROLATE_KERNEL=cap).encode() for cap in (kernel, "")))
