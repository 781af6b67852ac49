"""The installed C interface, from C, C++ and ctypes."""

import ctypes
import itertools
import math
import pickle
import re
import shlex
import shutil
import sys
import warnings

import numpy as np
import pytest

import pyprolate
from building import ROOT, check_c_example, install_checked_library, run

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
LANGUAGES = {"c": ["gcc", "-std=c99"], "c++": ["g++", "-std=c++11"]}
OPTIONAL = "trouble", "place"
BY_VALUE = {"double": ctypes.c_double, "int": ctypes.c_int, "int64_t": ctypes.c_int64}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the commands are those of Linux")


@pytest.fixture(scope="module")
def prefix():
    prefix = install_checked_library()
    # Out of the linker's sight, so that it must take the static library.
    (prefix / "lib/libprolate.so").rename(prefix / "lib/shared.so")
    return prefix


class Library:
    """The shared library, with the types and codes that its header declares."""

    def __init__(self, prefix):
        self._library = ctypes.CDLL(prefix / "lib/shared.so")
        text = (prefix / "include/prolate/prolate.h").read_text()
        codes = re.findall(r"^#define PROLATE_(\w+) (\d+)$", text, re.MULTILINE)
        self.codes = {name: int(value) for name, value in codes}
        self.parameters = {
            name: re.findall(r"(\w+) (\**)(\w+)(?:,|$)", listed)
            for name, listed in re.findall(r"^(?:int|void) prolate_(\w+)\(([^)]*)\)", text, re.M)
        }
        self._library.prolate_status_message.restype = ctypes.c_char_p

    def __getattr__(self, name):
        if name.isupper():
            return self.codes[name]
        function = getattr(self._library, f"prolate_{name}")
        if name in self.parameters:
            function.argtypes = [
                ctypes.c_void_p if stars or "integrand" in kind else BY_VALUE[kind]
                for kind, stars, _ in self.parameters[name]
            ]
        return lambda *arguments: function(
            *(each.ctypes.data if isinstance(each, np.ndarray) else each for each in arguments)
        )

    def planned(self, c, *options, function="plan_rule_dp"):
        """Return the status and the handle."""
        handle = np.ones(1, np.uintp)
        status = getattr(self, function)(c, len(options) // 2, np.array(options, float), handle)
        return status, int(handle[0])


@pytest.fixture(scope="module")
def lib(prefix):
    return Library(prefix)


@pytest.fixture
def plan(lib):
    status, handle = lib.planned(100, lib.OPTION_N, 86)
    assert status == lib.SUCCESS
    yield handle
    lib.free_plan_dp(handle)


def output_of(name, language, prefix, *flags):
    compiler = LANGUAGES[language]
    if not shutil.which(compiler[0]):
        pytest.skip(f"there is no {compiler[0]}")
    query = ["pkg-config", "--cflags", "--libs", "--static", "prolate"]
    found = shlex.split(run(*query, PKG_CONFIG_PATH=f"{prefix}/lib/pkgconfig"))
    run(*compiler, *STRICT, *flags, ROOT / "tests/c" / name, *found, "-o", prefix / "program")
    return run(prefix / "program")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_example(prefix, language):
    check_c_example(output_of("example.c", language, prefix))


@pytest.mark.parametrize("language", LANGUAGES)
def test_quad(prefix, language):
    output_of("quad.c", language, prefix)


@pytest.mark.parametrize("language", LANGUAGES)
def test_integrals_have_the_bits_of_python_and_fortran(prefix, language):
    def waves(x):
        phase = x / 8 - np.floor(x / 8)
        return np.stack([phase * (1 - phase) / (1 + x) ** 2 * (x < 100), 1 / np.sqrt(x) / (1 + x)])

    value, error = pyprolate.integrate(waves, 0, np.inf, points=[3])
    from_c = [float.fromhex(word) for word in output_of("integrals.c", language, prefix).split()]
    assert from_c == [*value, error]
    run("meson", "compile", "-C", prefix.parent, "integral_bits")
    from_fortran = run(prefix.parent / "tests/fortran/integral_bits").split()
    assert [float(word) for word in from_fortran] == from_c


@pytest.mark.parametrize("language", LANGUAGES)
def test_transforms_have_the_bits_of_python_and_fortran(prefix, language):
    def powers(x):
        return np.stack([(x < 3) / (1 + x), 1 / np.sqrt(x) / (1 + x)])

    orders = {"cos": 0, "sin": 0, "bessel": 1.5, "spherical": 0, "cauchy": 0}
    results = [
        np.transpose(pyprolate.transform(powers, 0, np.inf, kernel, [0.5, 70], order=order))
        for kernel, order in orders.items()
    ]
    from_c = [float.fromhex(word) for word in output_of("transforms.c", language, prefix).split()]
    assert from_c == np.ravel(results).tolist()
    run("meson", "compile", "-C", prefix.parent, "transform_bits")
    from_fortran = run(prefix.parent / "tests/fortran/transform_bits").split()
    assert [float(word) for word in from_fortran] == from_c


def test_the_manual_shows_the_example():
    example = (ROOT / "tests/c/example.c").read_text()
    assert f"```c\n{example}```" in (ROOT / "docs/c.md").read_text(encoding="utf-8")


def test_every_status_has_its_own_message(lib):
    source = (ROOT / "fortran/core/status.f90").read_text()
    names = {name.upper() for name in re.findall(r"public :: (\w+) = ", source)}
    codes = {lib.codes[name] for name in names - {"MESSAGE_LENGTH"}}
    messages = {lib.status_message(code) for code in codes} - {lib.status_message(-1)}
    assert len(messages) == len(codes) > 20
    assert lib.status_message(lib.INVALID_C) == b"c must be a number from 0 to 1e15"


@pytest.mark.parametrize("is_null", [True, False])
def test_every_function_refuses_each_null_or_misaligned_pointer(lib, is_null):
    """The checks come before any use, so the other pointers need only be aligned."""
    room = np.zeros(64)
    assert len(lib.parameters) > 50
    for name, parameters in lib.parameters.items():
        # A callback's own data, of the type void, may be anything.
        for null, (kind, is_pointer, parameter) in enumerate(parameters):
            is_optional = name[:-3] in ("integrate", "integral_result") and parameter in OPTIONAL
            if not is_pointer or kind == "void" or (is_null and is_optional):
                continue
            arguments = [room if stars else 1 for _, stars, _ in parameters]
            arguments[null] = None if is_null else room.ctypes.data + 1
            status = getattr(lib, name)(*arguments)
            assert name.startswith("free_") or status == lib.INVALID_POINTER, (name, null)


def test_bad_sizes_and_slices(lib, plan):
    x, w = np.zeros((2, 4))
    for count in (-1, -(2**63), 2**63 - 1):
        assert lib.fill_rule_dp(plan, 0, 1, count, x, w, 0) == lib.INVALID_SIZE
    assert lib.differentiation_matrix_dp(1, 2**32, x, w) == lib.INVALID_SIZE
    assert lib.chi_qp(x.ctypes.data + 8, 1, w) == lib.INVALID_POINTER
    extremes = [(2**63 - 1, 1), (-(2**63), 1), (0, 2**63 - 1), (85, -(2**63))]
    for first, step in [(-1, 1), (83, 1), (0, 0), (2, -1), (0, 29), *extremes]:
        assert lib.fill_rule_dp(plan, first, step, 4, x, w, 0) == lib.INVALID_SLICE
    assert lib.fill_rule_dp(plan, 0, 1, 4, x, w, -1) == lib.INVALID_THREADS
    assert lib.fill_rule_dp(plan, 0, 1, 0, None, None, 0) == lib.SUCCESS
    assert not x.any()


def test_bad_options_leave_a_null_handle(lib):
    for options, status in [
        ((0, 1), lib.INVALID_OPTION),
        ((math.nan, 1), lib.INVALID_OPTION),
        ((1.5, 1), lib.INVALID_OPTION),
        *(((lib.OPTION_N, n), lib.INVALID_NODE_COUNT) for n in (0, 2.5, math.nan, 1e300, -3)),
        ((lib.OPTION_N, 9, lib.OPTION_EPS, 0.1), lib.BOTH_N_AND_EPS),
        ((lib.OPTION_WEIGHTS, 0.5), lib.INVALID_WEIGHTS),
        ((lib.OPTION_METHOD, 2**32), lib.INVALID_METHOD),
        ((lib.OPTION_LOWER, 1), lib.INVALID_INTERVAL),
    ]:
        assert lib.planned(10, *options) == (status, 0)
    refusal = lib.planned(10, lib.OPTION_N, 9, function="plan_for_bandlimit_dp")
    assert refusal == (lib.INVALID_OPTION, 0)


def test_a_plan_by_name_and_by_slice(lib, plan):
    rule, number = pyprolate.quadrature(100, n=86), np.zeros(1)
    for name in ("c", "n", "bandlimit", "chi", "abs_eigenvalue", "error_bound", "rounding_error"):
        assert lib.plan_property_dp(plan, lib.codes[f"PLAN_{name.upper()}"], number) == lib.SUCCESS
        assert number[0] == getattr(rule, name)
    assert lib.plan_property_dp(plan, 0, number) == lib.INVALID_PROPERTY
    x, w = np.zeros((2, 12))
    assert lib.fill_rule_dp(plan, 80, -7, 12, x, w, 0) == lib.SUCCESS
    assert np.array_equal([x, w], [rule.nodes[80::-7], rule.weights[80::-7]])


EVERY_OPTION = {
    "rule_for": {
        "eps": [1e-9, 1e-20],
        "degree": [0, 7],
        "tight": [False, True],
        "endpoints": [False, True],
        "purpose": ["integrate", "interpolate"],
    },
    "quadrature": {
        "n": [None, 20, 45],
        "eps": [None, 1e-9],
        "weights": ["lagrange", "gauss", "lobatto"],
        "method": ["auto", "march", "phase"],
    },
}


@pytest.mark.parametrize("door", EVERY_OPTION)
@pytest.mark.parametrize("interval", [(-1, 1), (1e15, 1e15 + 2)], ids=str)
def test_python_agrees_with_c_over_every_option(lib, door, interval):
    tried = {"lower", "upper"}.union(*EVERY_OPTION.values())
    # The options of cubatures and of integrals have the codes from INNER_RADIUS up.
    of_rules = (name for name, code in lib.codes.items() if code < lib.OPTION_INNER_RADIUS)
    assert tried == {name[7:].lower() for name in of_rules if name.startswith("OPTION_")}
    names = "c", "n", "degree", "bandlimit", "chi", "error_bound", "rounding_error"
    codes = np.array([lib.codes[f"PLAN_{k.upper()}"] for k in (*names, "warnings")], np.intc)
    function = "plan_rule_dp" if door == "quadrature" else "plan_for_bandlimit_dp"
    for values in itertools.product(*EVERY_OPTION[door].values()):
        given = {k: v for k, v in zip(EVERY_OPTION[door], values, strict=True) if v is not None}
        options = [lib.OPTION_LOWER, interval[0], lib.OPTION_UPPER, interval[1]]
        for name, value in given.items():
            number = lib.codes.get(f"{name}_{value}".upper(), value)
            options += lib.codes[f"OPTION_{name.upper()}"], number
        status, plan = lib.planned(40, *options, function=function)
        if status:
            with pytest.raises(ValueError, match=re.escape(lib.status_message(status).decode())):
                getattr(pyprolate, door)(40, interval=interval, **given)
            continue
        with warnings.catch_warnings(record=True, action="always") as caught:
            rule = getattr(pyprolate, door)(40, interval=interval, **given)
        numbers, pairs = np.zeros(len(codes)), np.zeros((2, rule.n))
        assert lib.plan_properties_dp(plan, len(codes), codes, numbers) == lib.SUCCESS
        assert lib.fill_rule_dp(plan, 0, 1, rule.n, *pairs, 0) == lib.SUCCESS
        lib.free_plan_dp(plan)
        assert np.array_equal(pairs, [*rule])
        assert len(caught) == int(numbers[-1]).bit_count()
        for each in rule, pickle.loads(pickle.dumps(rule)):
            assert [getattr(each, name) for name in names] == numbers[:-1].tolist(), given


def test_the_options_for_a_band(lib):
    options = lib.OPTION_DEGREE, 6, lib.OPTION_TIGHT, 1, lib.OPTION_ENDPOINTS, 1
    rule = pyprolate.rule_for(40, degree=6, tight=True, endpoints=True)
    status, plan = lib.planned(40, *options, function="plan_for_bandlimit_dp")
    x, w = np.zeros((2, rule.n))
    assert status == lib.fill_rule_dp(plan, 0, 1, rule.n, x, w, 0) == lib.SUCCESS
    lib.free_plan_dp(plan)
    assert np.array_equal([x, w], [*rule])
    for option, status in [
        ((lib.OPTION_DEGREE, 0.5), lib.INVALID_DEGREE),
        ((lib.OPTION_TIGHT, 2), lib.INVALID_SWITCH),
        ((lib.OPTION_ENDPOINTS, math.nan), lib.INVALID_SWITCH),
        ((lib.OPTION_PURPOSE, 2), lib.INVALID_PURPOSE),
    ]:
        assert lib.planned(40, *option, function="plan_for_bandlimit_dp") == (status, 0)
        assert lib.planned(40, *option) == (lib.INVALID_OPTION, 0)


@pytest.mark.parametrize(
    ("weights", "method"), [("lagrange", "phase"), ("gauss", "march"), ("lobatto", "phase")]
)
def test_interpolation_from_any_plan(lib, weights, method):
    code = lib.codes[f"WEIGHTS_{weights.upper()}"]
    options = lib.OPTION_WEIGHTS, code, lib.OPTION_METHOD, lib.codes[f"METHOD_{method.upper()}"]
    _, plan = lib.planned(20, lib.OPTION_N, 40, *options)
    nodes, w, slopes = np.zeros((3, 40))
    assert lib.fill_rule_dp(plan, 0, 1, 40, nodes, w, 0) == lib.SUCCESS
    values, x, found, planless = np.sin(20 * nodes), np.linspace(-1, 1, 9), *np.zeros((2, 9))
    assert lib.apply_interpolant_dp(plan, 0, 40, nodes, 9, x, 1, values, found) == lib.SUCCESS
    assert lib.apply_interpolant_dp(plan, 1, 40, nodes, 40, w, 1, values, slopes) == lib.SUCCESS
    assert lib.apply_interpolant_dp(plan, 1, 40, nodes, 9, x, 1, values, w) == lib.INVALID_SHAPE
    assert lib.apply_interpolant_dp(plan, 0, 39, nodes, 9, x, 1, values, w) == lib.INVALID_SHAPE
    lib.free_plan_dp(plan)
    assert np.abs(found - np.sin(20 * x)).max() < 1e-13
    assert np.abs(slopes - 20 * np.cos(20 * nodes)).max() < 1e-10
    assert lib.interpolate_dp(20, -1, 1, 40, nodes, 1, values, 9, x, planless) == lib.SUCCESS
    assert np.array_equal(planless, found)


def test_a_box(lib):
    box = pyprolate.box_rule((3, 8), [(0, 1), (2, 4)], degree=5)
    bands, ends, size = np.array([3.0, 8]), np.array([0.0, 1, 2, 4]), np.zeros(1)
    handle, degrees = np.ones(1, np.uintp), np.array([lib.OPTION_DEGREE, 5.0] * 3)
    assert lib.plan_box_dp(2, bands, ends, 3, degrees, size, handle) == lib.INVALID_SHAPE
    assert lib.plan_box_dp(0, bands, ends, 0, None, size, handle) == lib.INVALID_SHAPE
    assert handle[0] == 0
    assert lib.plan_box_dp(2, bands, ends, 1, degrees, size, handle) == lib.SUCCESS
    cubature, rows = int(handle[0]), np.zeros((3, box.n))
    assert lib.fill_cubature_dp(cubature, box.n - 1, 2, rows, rows[2]) == lib.INVALID_SHAPE
    assert lib.fill_cubature_dp(cubature, box.n, 2, rows, rows[2]) == lib.SUCCESS
    lib.free_cubature_dp(cubature)
    assert size[0] == rows.nbytes
    assert np.array_equal(rows, [*box.nodes, box.weights])


def test_an_annulus_and_a_sphere(lib):
    center, size, handle = np.array([1.0, 2, 3]), np.zeros(1), np.ones(1, np.uintp)
    options = np.array([lib.OPTION_DEGREE, 3, lib.OPTION_EPS, 1e-9, lib.OPTION_INNER_RADIUS, 0.5])
    asked = {"degree": 3, "eps": 1e-9}
    for plan, count, rule in [
        (lib.plan_disk_dp, 3, pyprolate.disk_rule(9, 2, (1, 2), inner_radius=0.5, **asked)),
        (lib.plan_sphere_dp, 2, pyprolate.sphere_rule(9, 2, center, **asked)),
    ]:
        assert plan(9, 2, center, count, options, size, handle) == lib.SUCCESS
        cubature, rows = int(handle[0]), np.zeros((len(rule.nodes) + 1, rule.n))
        assert lib.fill_cubature_dp(cubature, rule.n, len(rows) - 1, rows, rows[-1]) == lib.SUCCESS
        lib.free_cubature_dp(cubature)
        assert np.array_equal(rows, [*rule.nodes, rule.weights])
    assert lib.plan_sphere_dp(9, 2, center, 3, options, size, handle) == lib.INVALID_OPTION
    assert lib.plan_disk_dp(9, 0.5, center, 3, options, size, handle) == lib.INVALID_INNER_RADIUS
    assert lib.planned(9, *options, function="plan_for_bandlimit_dp") == (lib.INVALID_OPTION, 0)


@pytest.mark.parametrize("name", ["chi", "abs_eigenvalue", "concentration"])
def test_one_eigenvalue(lib, name):
    number = np.zeros(1)
    assert getattr(lib, f"{name}_dp")(10, 7, number) == lib.SUCCESS
    assert number[0] == getattr(pyprolate, name)(10, 7)
    assert getattr(lib, f"{name}_dp")(10, -1, number) == lib.INVALID_N
