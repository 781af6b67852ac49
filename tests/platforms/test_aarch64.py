"""The library and the driver, built for aarch64 and run under qemu."""

import re
import shutil

import pytest

import building
from benchmarks import instructions
from bootstrap import why_no_aarch64
from cross import LARGE_REQUEST, Machine, each_request
from pyprolate import _native

pytestmark = [
    pytest.mark.aarch64,
    pytest.mark.skipif(bool(why_no_aarch64()), reason=why_no_aarch64()),
]

AARCH64 = Machine("aarch64", ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"])


@pytest.fixture(scope="module", autouse=True)
def build():
    AARCH64.build()


def test_fortran_tests():
    AARCH64.run_fortran_tests()


def test_no_multiplication_is_left_unfused():
    building.assert_all_fused(AARCH64.folder, "baseline", "aarch64-linux-gnu-objdump")


@each_request
def test_same_bytes_as_here(flags, precision):
    AARCH64.assert_same_bytes(f"{flags} --precision {precision}")


def test_a_large_rule_on_two_threads():
    AARCH64.assert_same_bytes(LARGE_REQUEST)


@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
@pytest.mark.skipif(not _native.kernel_level(), reason="needs AVX2")
def test_the_benchmark_counts_instructions_as_valgrind_does():
    found = instructions.instructions_of_a_rule("x86-64", 100)
    program = instructions.MACHINES["x86-64"][0] / instructions.PROGRAM
    callgrind = ["valgrind", "--tool=callgrind", "--callgrind-out-file=/dev/null", program]
    without, with_one = (
        int(re.search(r"Collected : (\d+)", building.run(*callgrind, "100", "86", times))[1])
        for times in "01"
    )
    assert found == pytest.approx(with_one - without, rel=0.02, abs=0)
