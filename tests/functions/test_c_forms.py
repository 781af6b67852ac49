"""The C functions for bases, tapers and leakage, which the extension module also exports."""

import ctypes
from ctypes import byref, c_double, c_int64, c_void_p

import numpy as np
import pytest

import pyprolate
from pyprolate import _native as codes
from subprocesses import needs_linux

pytestmark = needs_linux


def call(name, *arguments):
    """Floats go as doubles, arrays by address, and ints, which suit an int too, as int64_t."""

    def passed(value):
        if isinstance(value, np.ndarray):
            return c_void_p(value.ctypes.data)
        return {float: c_double, int: c_int64}.get(type(value), lambda same: same)(value)

    return getattr(ctypes.CDLL(codes.__file__), f"prolate_{name}")(*map(passed, arguments))


def test_tapers(precision):
    expected, expected_ratios = pyprolate.dpss(9, 2.5, 3, False, 2, True, precision=precision)
    tapers, ratios = np.zeros_like(expected), np.zeros_like(expected_ratios)
    name, nw = ("dpss_dp", 2.5) if precision == "double" else ("dpss_qp", ratios[:1] + 2.5)
    assert call(name, 9, nw, 3, 1, codes.TAPER_UNIT, tapers, 3, ratios) == codes.SUCCESS
    assert np.all(tapers == expected)
    assert np.all(ratios == expected_ratios)
    assert call(name, 9, nw, 3, 1, codes.TAPER_UNIT, tapers, 0, None) == codes.SUCCESS
    assert call(name, 9, nw, 3, 1, codes.TAPER_UNIT, tapers, 2, ratios) == codes.INVALID_SHAPE
    assert call(name, 9, nw, 3, 1, 3, tapers, 0, None) == codes.INVALID_PROPERTY
    assert call(name, 2**40, nw, 2**40, 0, 0, tapers, 0, None) == codes.INVALID_SIZE
    assert call(f"check_{name}", 9, nw, 10) == codes.INVALID_TAPER_COUNT


@pytest.fixture
def handle():
    handle = c_void_p()
    assert call("make_basis_dp", 10.0, 8, 0.0, 4.0, byref(handle)) == codes.SUCCESS
    yield handle
    call("free_basis_dp", handle)


def test_some_functions_of_a_basis(handle):
    b, x = pyprolate.basis(10, 8, interval=(0, 4)), np.array([0.5, 3, 5])
    for first, count in (0, 8), (3, 4), (7, 1), (8, 0):
        y = np.zeros((count, 3))
        assert not call("evaluate_basis_dp", handle, codes.PSWF_DERIVATIVE, first, count, 3, x, y)
        assert np.array_equal(y, b.derivative(x)[first : first + count])
    y = np.zeros((2, 3))
    for first in -1, 7, 2**63 - 1:
        assert call("evaluate_basis_dp", handle, 0, first, 2, 3, x, y) == codes.INVALID_SHAPE
    status = call("evaluate_basis_dp", handle, codes.PSWF_FOURIER, 0, 2, 3, x, y)
    assert status == codes.INVALID_EVALUATION


def test_an_expansion(handle):
    n, coefficients, y = c_int64(), np.zeros(8), np.zeros(1)
    assert call("basis_rule_order_dp", handle, byref(n)) == codes.SUCCESS
    x, w = pyprolate.quadrature(10, n=n.value, weights="gauss", interval=(0, 4))
    values = pyprolate.pswf(10, 5)(x / 2 - 1)
    assert not call("expand_in_basis_dp", handle, n, x, w, 1, values, 8, coefficients)
    assert np.abs(coefficients - np.sqrt(2) * np.eye(8)[5]).max() < 4e-15
    assert not call("evaluate_expansion_dp", handle, 8, 1, coefficients, 1, x[7:], y)
    assert abs(y[0] - values[7]) < 4e-15
    assert call("evaluate_expansion_dp", handle, 7, 1, coefficients, 1, x, y) == codes.INVALID_SHAPE


def test_a_refused_basis_is_null():
    handle, count = c_void_p(1), c_int64()
    assert call("make_basis_dp", 10.0, 0, 0.0, 4.0, byref(handle)) == codes.INVALID_COUNT
    assert handle.value is None
    assert call("count_concentrated_dp", 100.0, 0.5, byref(count)) == codes.SUCCESS
    assert count.value == 64


def test_leakage():
    value = np.zeros(1)
    assert call("leakage_dp", 50.0, 20, value) == codes.SUCCESS
    assert value[0] == pyprolate.leakage(50, 20)
    assert call("leakage_dp", 50.0, -1, value) == codes.INVALID_N
    assert call("min_bandlimit_dp", 1e-9, 3, codes.MEASURE_EDGE, value) == codes.SUCCESS
    assert value[0] == pyprolate.min_bandlimit(1e-9, 3, measure="edge")
    assert call("min_bandlimit_dp", 1e-9, 3, 2, value) == codes.INVALID_MEASURE
