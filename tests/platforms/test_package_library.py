"""The C interface that comes with the Python package. docs/c.md calls it from Numba."""

import ctypes
import shutil
import sys

import pytest

import pyprolate
from building import ROOT, attempt, check_c_example, check_examples_in_package, cmake_example, run
from pyprolate import _native
from subprocesses import needs_linux, run_python

pytestmark = needs_linux


def test_programs_in_c_and_fortran(tmp_path):
    check_examples_in_package(sys.executable, tmp_path)


def test_cmake(tmp_path):
    check_c_example(run(cmake_example(tmp_path, f"-Dprolate_DIR={pyprolate.get_include()}")))


@pytest.mark.skipif(not shutil.which("cmake"), reason="there is no cmake")
@pytest.mark.parametrize(
    ("wanted", "is_found"),
    [
        *((wanted, True) for wanted in ("0.0.1", "{} EXACT", "0.0.1...{}", "{}...<99")),
        *((wanted, False) for wanted in ("99", "0.0.1...<{}", "0.0.1...0.0.9", "98...99")),
    ],
)
def test_cmake_minds_both_ends_of_a_range(wanted, is_found, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.19)\nproject(asking NONE)\n"
        f"find_package(prolate {wanted.format(pyprolate.__version__)})\n"
        'message("found: ${prolate_FOUND}")\n'
    )
    done = attempt("cmake", ".", f"-Dprolate_DIR={pyprolate.get_include()}", cwd=tmp_path)
    assert f"found: {is_found:d}" in done.stdout


@pytest.mark.parametrize("name", ["get_include", "get_library"])
def test_a_clone_names_the_installed_files(name, tmp_path):
    command = sys.executable, "-c", f"import pyprolate; print(pyprolate.{name}())"
    assert run(*command, cwd=ROOT) == run(*command, cwd=tmp_path)


def test_the_process_has_one_copy_of_the_numerics():
    """A look-up through the extension finds its own symbols first."""
    files = ctypes.CDLL(_native.__file__), ctypes.CDLL(pyprolate.get_library())
    assert (
        len({ctypes.cast(file.prolate_c_fill_rule_dp, ctypes.c_void_p).value for file in files})
        == 1
    )


SIGNALLED = """
import ctypes, signal
library = ctypes.CDLL(pyprolate.get_library())
c, n, plan = 1e6, 640_000, ctypes.c_void_p()
options = np.array([_native.OPTION_N, n, _native.OPTION_METHOD, _native.METHOD_MARCH], float)
number, count = ctypes.c_double, ctypes.c_int64
pyprolate.quadrature(10), pyprolate.chi(10, 3)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.05)
try:
    library.prolate_plan_rule_dp(number(c), count(2), options.ctypes, ctypes.byref(plan))
except KeyboardInterrupt:
    print(bool(plan))
"""


def test_a_foreign_call_runs_to_its_end_before_python_sees_a_signal():
    assert run_python("from pyprolate import _native" + SIGNALLED).strip() == "True"


HANDLED = """
import signal
def handle(*_):
    pyprolate.quadrature(10)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
signal.signal(signal.SIGALRM, handle)
n = np.arange(10**7)
signal.setitimer(signal.ITIMER_REAL, 0.2)
try:
    pyprolate.chi(1e7, n, precision="quad")  # would outlast the subprocess's patience
except KeyboardInterrupt:
    print("stopped")
"""


def test_ctrl_c_works_after_a_signal_handler_has_called_the_package():
    assert run_python(HANDLED).strip() == "stopped"
