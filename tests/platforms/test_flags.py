"""A user's compiler and flags give the bits of the default build, or are refused by name."""

import json
import platform
import shlex
import shutil
import subprocess

import pytest

from building import ROOT, assert_all_fused, attempt, configure, run
from cross import LARGE_REQUEST, REQUESTS, assert_same, native_output
from subprocesses import needs_linux

pytestmark = needs_linux

NATIVE = "-march=native -mfpmath=387" if platform.machine() == "x86_64" else "-mcpu=native"
HARDENED = "-g -fstack-protector-strong -fstack-clash-protection -fexceptions -ffunction-sections"
PARTS_OF_FAST_MATH = (
    "-funsafe-math-optimizations -fassociative-math -freciprocal-math -ffinite-math-only "
    "-fno-signed-zeros -fno-trapping-math -fcx-limited-range -fno-protect-parens -ffp-contract=fast"
)
AT_ONCE = {
    "FFLAGS": f"-O1 {NATIVE} -flto=auto -ffast-math {PARTS_OF_FAST_MATH} {HARDENED}",
    "CFLAGS": "-Ofast -flto=auto",
    "LDFLAGS": "-Ofast -ffast-math -flto=auto",
}
DRIVER = "fortran/app/prolquad"


def built_driver(folder, *options, **environment):
    configure(folder, *options, **environment)
    run("ninja", "-C", folder, DRIVER, **environment)
    return folder / DRIVER


def assert_same_rules(driver):
    requests = [*REQUESTS, "--c 10 --check", "--c 1000 --check", "--c 3 --interval 0 1e-305"]
    requests = [f"{each} --precision {kind}" for each in requests for kind in ("double", "quad")]
    for flags in [*requests, LARGE_REQUEST]:
        expected = native_output(flags)
        for kernel in "", "avx2", "baseline":
            command = ["env", f"PROLATE_KERNEL={kernel}", driver, *flags.split()]
            assert_same(subprocess.run(command, capture_output=True, check=True).stdout, expected)


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def refusal(folder, *options, **environment):
    done = attempt("meson", "setup", folder / "build", ROOT, *options, **environment)
    assert done.returncode == 1
    return done.stdout.partition("ERROR")[2]


def test_flags_that_cannot_be_undone_are_named(tmp_path):
    flags = "-O2 -fdefault-real-8 -fno-automatic"
    message = refusal(tmp_path, FFLAGS=flags, FC="gfortran -freal-8-real-16")
    assert "with -freal-8-real-16 -fdefault-real-8 -fno-automatic." in message


# Which of Intel's flags meson passes depends on its version, so gfortran is given none of them.
POSING_AS_INTEL = """
[ "$1" = --version ] && exec echo "ifx (IFX) 2024.0.0"
for word; do
    shift
    case $word in -c | -o | -Wl,*) ;; *) [ "$last" = -o ] || [ -f "$word" ] || continue ;; esac
    set -- "$@" "$word"
    last=$word
done
exec gfortran "$@"
"""


def test_another_compiler_is_named(tmp_path):
    message = refusal(tmp_path, FC=script(tmp_path / "other", POSING_AS_INTEL))
    assert "needs gfortran, but the Fortran compiler is intel-llvm" in message


def settings_in_force(folder, *options, **environment):
    """Ask gfortran what each target's flags come to, without building anything."""
    run("meson", "setup", folder, ROOT, *options, **environment)
    settings = {}
    for target in json.loads((folder / "meson-info/intro-targets.json").read_text()):
        for step in target["target_sources"]:
            flags = [flag for flag in step["parameters"] if flag.startswith(("-f", "-m", "-O"))]
            if step.get("language") == "fortran":
                asked = ["-Q", "--help=optimizers", "--help=target", "-fsyntax-only"]
                text = run("gfortran", *flags, *asked, ROOT / "fortran/core/kinds.f90", cwd=folder)
                assert [flag for flag in flags if "lto" in flag][-1] == "-fno-lto"
                settings[target["name"]] = set(text.splitlines())
            elif step.get("linker") == ["gfortran"]:
                assert "crtfastmath" not in run("gfortran", "-###", *flags, "any.o"), target["name"]
    return settings


@pytest.fixture(scope="module")
def default_settings(tmp_path_factory):
    return settings_in_force(tmp_path_factory.mktemp("default"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "flags"),
    [
        *(([], level) for level in ("-O0", "-Og", "-Os", "-O2", "-Ofast", PARTS_OF_FAST_MATH)),
        (["--buildtype=debug", "-Db_lto=true"], ""),
        (["--buildtype=minsize", "-Dfortran_args=-Ofast", "-Dfortran_link_args=-Ofast"], ""),
    ],
)
def test_the_optimiser_is_set_as_by_default(options, flags, default_settings, tmp_path):
    """So the speed is the same too."""
    found = settings_in_force(tmp_path, *options, FFLAGS=flags)
    assert len(found["numerics"]) > 200
    assert {line for name in found for line in found[name] ^ default_settings[name]} == set()


@pytest.mark.slow
def test_the_worst_flags_at_once():
    """.ci/run runs this one."""
    folder = ROOT / "build/hostile"
    assert_same_rules(built_driver(folder, **AT_ONCE))
    assert_all_fused(folder, "avx2" if platform.machine() == "x86_64" else "baseline", "objdump")


@pytest.mark.slow
def test_flags_that_would_keep_a_product_from_being_fused(tmp_path):
    flags = "-Dfortran_args=-Og -fcheck=bounds -fno-expensive-optimizations"
    assert_same_rules(built_driver(tmp_path, flags, "--buildtype=debug", "-Db_lto=true"))


@pytest.mark.slow
def test_flags_that_the_build_cannot_see_are_caught_when_it_runs(tmp_path):
    wrapper = script(tmp_path / "wrapper", f'exec gfortran "$@" -O1 {PARTS_OF_FAST_MATH}')
    driver = built_driver(tmp_path / "build", FC=wrapper)
    for kernel in "", "baseline":
        done = attempt(driver, "--c=10", "--precision=quad", PROLATE_KERNEL=kernel)
        assert done.returncode == 1
        assert "guard digits" in done.stdout


@pytest.fixture
def newer_gfortran(tmp_path):
    """One that has ieee_fma, and so compiles fused_product.f90."""
    for version in range(30, 12, -1):
        if found := shutil.which(f"gfortran-{version}"):
            return found
    if not shutil.which("micromamba"):
        pytest.skip("needs gfortran-13 or later on the PATH, or micromamba")
    prefix = tmp_path / "compiler"
    done = attempt("micromamba", "create", "-y", "-p", prefix, "-c", "conda-forge", "gfortran>=13")
    if done.returncode:
        pytest.skip(f"micromamba could not get gfortran: {done.stdout[-200:]}")
    return shlex.quote(str(prefix / "bin/gfortran"))


@pytest.mark.slow
def test_a_newer_gfortran(newer_gfortran, tmp_path):
    folder = tmp_path / "build"
    assert_same_rules(built_driver(folder, FC=newer_gfortran, FFLAGS=AT_ONCE["FFLAGS"]))
    assert "fused_product.f90" in (folder / "build.ninja").read_text()
