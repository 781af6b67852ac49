"""What a clone says when it lacks a build or a tool."""

import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import bootstrap
from building import PATH, ROOT, attempt
from subprocesses import run_python


def test_import_from_a_clone_that_is_not_built(tmp_path):
    (tmp_path / "numpy").symlink_to(Path(np.__file__).parent)
    result = attempt(sys.executable, "-S", "-c", "import pyprolate", cwd=ROOT, PYTHONPATH=tmp_path)
    assert "ImportError: pyprolate is not built" in result.stdout


def test_build_without_a_compiler_says_what_to_install(tmp_path):
    path = path_with_only(tmp_path, "meson", "ninja", "cc", "as", "ld", "ar")
    result = attempt("meson", "setup", tmp_path / "build", ROOT, PATH=path, FC="gfortran")
    assert result.returncode == 1
    assert "apt-get install gfortran" in result.stdout


@pytest.fixture
def failing_apt(tmp_path):
    """A PATH whose only package manager installs nothing."""
    for program in ("apt-get", "sudo"):
        (tmp_path / program).write_text("#!/bin/sh\nexit 100\n")
        (tmp_path / program).chmod(0o755)
    return str(tmp_path)


def test_bootstrap_says_what_to_type_when_it_cannot_install(tmp_path, failing_apt):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    result = attempt(sys.executable, tmp_path / "scripts/bootstrap.py", PATH=failing_apt, FC="")
    assert result.returncode == 1
    assert re.search(r"so running: .*\n.*Type this.*\n.*apt-get install .*gfortran", result.stdout)


@pytest.mark.skipif(bootstrap.is_aarch64(), reason="there is nothing to emulate")
def test_bootstrap_goes_on_without_the_tools_for_aarch64(failing_apt, monkeypatch, capsys):
    monkeypatch.setenv("PATH", failing_apt)
    bootstrap.install_aarch64_tools()
    pattern = r"so running: .*install .*qemu-user\n.*aarch64 will not be emulated: there is no"
    assert re.search(pattern, capsys.readouterr().err)


def test_a_first_build_is_for_the_kernels_that_run_here(monkeypatch):
    monkeypatch.delenv("PROLATE_KERNEL", raising=False)
    level = int(run_python("print(pyprolate._native.kernel_level())"))
    expected = bootstrap.KERNELS if bootstrap.is_aarch64() else [bootstrap.KERNELS[level]]
    assert bootstrap.own_kernels() == expected


def path_with_only(folder, *programs):
    for name in programs:
        (folder / name).symlink_to(shutil.which(name, path=PATH))
    return str(folder)
