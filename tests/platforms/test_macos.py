"""A stand-in for macOS: its choice of files, and a C compiler that refuses OpenMP like Apple's."""

import json
import platform
import sys

import pytest

from building import ROOT, run
from driver import output
from subprocesses import needs_linux

pytestmark = needs_linux

REFUSING_COMPILER = """#!/bin/sh
case " $* " in *" -fopenmp "*) echo "unsupported option '-fopenmp'" >&2; exit 1 ;; esac
exec cc "$@"
"""
# Any system but Linux and Windows gets macOS's files, and this one has the same kind of linker.
OTHER_UNIX = f"""
[binaries]
c = '@DIRNAME@/refusing-cc'
fortran = 'gfortran'
ar = 'ar'
python = '{sys.executable}'

[properties]
needs_exe_wrapper = false

[host_machine]
system = 'gnu'
cpu_family = '{platform.machine()}'
cpu = '{platform.machine()}'
endian = '{sys.byteorder}'
"""


@pytest.fixture
def compiler(tmp_path):
    path = tmp_path / "refusing-cc"
    path.write_text(REFUSING_COMPILER)
    path.chmod(0o755)
    return path


def test_only_fortran_is_compiled_with_openmp(compiler, tmp_path):
    run("meson", "setup", tmp_path / "build", ROOT, "-Dopenmp=enabled", CC=str(compiler))
    steps = json.loads((tmp_path / "build/compile_commands.json").read_text())
    flagged = {step["file"].rsplit(".")[-1] for step in steps if "-fopenmp" in step["command"]}
    assert flagged == {"f90"}


@pytest.mark.slow
def test_builds_and_runs_without_linux_files(compiler, tmp_path):
    build, machine = tmp_path / "build", tmp_path / "machine.ini"
    machine.write_text(OTHER_UNIX)
    run("meson", "setup", build, ROOT, "-Dopenmp=enabled", "--cross-file", machine)
    run("meson", "compile", "-C", build)
    program = build / "fortran/app/prolquad"
    assert b"proc/meminfo" not in program.read_bytes()
    assert run(program, "--c=5e5", "--threads=2") == output("--c=5e5")
