"""The Fortran library and the driver, built and installed without the Python package."""

import shlex
import shutil

import pytest

import pyprolate
from bootstrap import compiler
from building import (
    CHECKED,
    ROOT,
    check_c_example,
    check_fortran_example,
    cmake_example,
    configure,
    install_checked_library,
    install_library,
    run,
)
from cross import assert_same, native_output
from subprocesses import needs_linux

EXAMPLE = ROOT / "tests/fortran/example.f90"


def check_library(prefix):
    environment = {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "prolate", **environment))
    run(*compiler(), "-std=f2008", EXAMPLE, *flags, "-o", "example", cwd=prefix)
    check_fortran_example(run(prefix / "example", **environment))
    version = run("pkg-config", "--modversion", "prolate", **environment)
    assert version.strip() == pyprolate.__version__
    assert "# n = 86\n" in run(prefix / "bin/prolquad", "--c=100", "--eps=1e-10", "--check")


def test_with_checks_and_without_numpy():
    prefix = install_checked_library()
    run("meson", "test", "-C", CHECKED, "--print-errorlogs", "--timeout-multiplier=3")
    check_library(prefix)


@pytest.mark.parametrize("is_static", [False, True])
def test_cmake_finds_each_form_after_a_move(is_static, tmp_path):
    prefix = shutil.move(install_checked_library(), tmp_path / "a prefix")
    options = f"-DCMAKE_PREFIX_PATH={prefix}", f"-Dprolate_USE_STATIC_LIBS={is_static}"
    program = cmake_example(tmp_path / "build", *options)
    check_c_example(run(program))
    assert (b"libprolate." not in program.read_bytes()) == is_static


@needs_linux
def test_programs_that_are_wholly_static(tmp_path):
    query = "pkg-config", "--cflags", "--libs", "--static", "prolate"
    flags = shlex.split(run(*query, PKG_CONFIG_PATH=f"{install_checked_library()}/lib/pkgconfig"))
    run("cc", "-static", ROOT / "tests/c/example.c", *flags, "-o", "example", cwd=tmp_path)
    check_c_example(run(tmp_path / "example"))
    run(*compiler(), "-static", EXAMPLE, *flags, "-o", "example", cwd=tmp_path)
    check_fortran_example(run(tmp_path / "example"))


@needs_linux
def test_a_build_for_one_processor_serves_the_others():
    driver = install_checked_library() / "bin/prolquad"
    for precision in "double", "quad":
        flags = f"--c=1000 --precision={precision}"
        for kernel in "baseline", "avx2":
            found = run(driver, *flags.split(), PROLATE_KERNEL=kernel)
            assert_same(found.encode(), native_output(flags))


def test_a_static_library_names_the_runtime_that_it_needs(tmp_path):
    configure(tmp_path, "-Dopenmp=enabled")
    flags = run("pkg-config", "--libs", "prolate", PKG_CONFIG_PATH=f"{tmp_path}/meson-private")
    assert {"-lprolate", "-lgfortran", "-lgomp"} <= set(flags.split())


@pytest.mark.slow
@pytest.mark.parametrize("form", ["static", "shared"])
def test_each_form_alone(form, tmp_path):
    prefix = install_library(tmp_path, f"-Ddefault_library={form}")
    run("meson", "test", "-C", tmp_path, "--print-errorlogs")
    check_library(prefix)
    check_c_example(run(cmake_example(tmp_path / "cmake", f"-DCMAKE_PREFIX_PATH={prefix}")))


def test_manual_shows_the_example():
    assert f"```fortran\n{EXAMPLE.read_text()}```" in (ROOT / "docs/fortran.md").read_text()
