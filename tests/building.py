"""Run build tools, with this environment's own first on the PATH."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

import pytest

from bootstrap import compiler, own_kernels

ROOT = Path(__file__).parents[1]
# The folder lasts, so that the next run compiles only what has changed.
CHECKED = ROOT / "build/checked"
PATH = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]


def attempt(*command, cwd=None, **environment):
    return subprocess.run(
        command,
        cwd=cwd,
        env=os.environ | {"PATH": PATH} | environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def run(*command, **options):
    result = attempt(*command, **options)
    assert result.returncode == 0, result.stdout
    return result.stdout


def configure(build, *options, **environment):
    """Set up a build with Python turned off, unless it already has these options.

    gfortran leaves a module file that has not changed with its old time. Once meson has set a
    folder up again, ninja takes all of those for stale.
    """
    stamp, wanted = build / "options.stamp", repr([ROOT, *options])
    if not stamp.exists() or stamp.read_text() != wanted:
        build.mkdir(parents=True, exist_ok=True)
        run(
            "meson",
            "setup",
            "--reconfigure",
            build,
            ROOT,
            "-Dpython=false",
            *options,
            **environment,
        )
        stamp.write_text(wanted)


def install_library(build, *options, **environment):
    """Return the prefix of a new installation."""
    prefix = build / "installed"
    configure(build, f"--prefix={prefix}", "--libdir=lib", *options, **environment)
    shutil.rmtree(prefix, ignore_errors=True)
    run("meson", "install", "-C", build, **environment)
    return prefix


def install_checked_library():
    """Both forms, with bounds checks and traps, built by a Python that has no NumPy."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "numpy.py").write_text("raise ImportError")
        options = ["-Dchecks=true", "--buildtype=plain", "-Ddefault_library=both"]
        options.append(f"-Dkernels={','.join(own_kernels())}")
        return install_library(CHECKED, *options, PYTHONPATH=folder)


def check_c_example(output):
    """Check what tests/c/example.c has printed."""
    rule, function = output.splitlines()
    bound, error = re.fullmatch(r"65 nodes, bound (\S+), error (\S+)", rule).groups()
    assert float(error) <= float(bound) < 1e-12
    assert function == "psi(0) = 1.7522409557, psi(1) = 3.156565e-12"


def check_fortran_example(output):
    """Check what tests/fortran/example.f90 has printed."""
    in_double, in_quad = map(float, re.findall(r"error +(\S+)", output))
    assert in_double < 1e-12
    assert in_quad < 1e-30


def check_examples_in_package(python, folder):
    """Link the examples to the package that a Python has, and run them with no help from that."""
    query = "import pyprolate as p; print(p.get_include()); print(p.get_library())"
    include, library = run(python, "-c", query, cwd=folder).splitlines()
    flags = [f"-I{include}", library, f"-Wl,-rpath,{include}", "-lm"]
    run("cc", ROOT / "tests/c/example.c", *flags, "-o", folder / "example")
    check_c_example(run(folder / "example", PATH=""))
    run(*compiler(), ROOT / "tests/fortran/example.f90", *flags, "-o", "example", cwd=folder)
    check_fortran_example(run(folder / "example", PATH=""))


def cmake_example(folder, *options):
    """Return the C example as CMake builds it, having tried it as CMake installs it."""
    if not shutil.which("cmake", path=PATH):
        pytest.skip("there is no cmake")
    run("cmake", "-S", ROOT / "tests/c", "-B", folder, *options)
    run("cmake", "--build", folder)
    run("cmake", "--install", folder, "--prefix", folder / "installed")
    check_c_example(run(folder / "installed/bin/example"))
    return folder / "example"


def assert_all_fused(build, copy, objdump):
    """Look through a kernel's machine code for a multiplication on its own."""
    folder = build / "fortran/kernels"
    steps = json.loads((build / "compile_commands.json").read_text())
    commands = {Path(step["file"]).name: step["command"] for step in steps}
    assert "kernels_baseline_dp.f90" in commands
    contraction = re.findall(r"-ffp-contract=(\w+)", commands.get(f"kernels_{copy}_dp.f90", ""))
    if not shutil.which(objdump) or contraction[-1:] != ["fast"]:
        pytest.skip("this kernel is not built, or does not rely on the compiler to fuse")
    libraries = [f"libkernels_{copy}.a.p", *(["liboperators.a.p"] if copy == "baseline" else [])]
    objects = [path for library in libraries for path in (folder / library).glob("*.o")]
    code = run(objdump, "--disassemble", *objects)
    assert re.search(r"\s(vfmadd\w+|fmadd|fmla)\s", code)
    assert not re.findall(r"\s(?:vmul[sp]d|fn?mul)\s.*", code)
