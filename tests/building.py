"""Run build tools, with this environment's own first on the PATH."""

import os
import subprocess
import sysconfig
from pathlib import Path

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


def install_library(build, prefix, *options, **environment):
    """Build with Python turned off, and install."""
    options = ["-Dpython=false", f"--prefix={prefix}", "--libdir=lib", *options]
    run("meson", "setup", "--reconfigure", build, ROOT, *options, **environment)
    run("meson", "install", "-C", build, **environment)


def install_checked_library(prefix):
    """Both forms, with bounds checks and traps, built by a Python that has no NumPy."""
    (prefix / "numpy.py").write_text("raise ImportError")
    options = ["-Dchecks=true", "--buildtype=plain", "-Ddefault_library=both"]
    install_library(CHECKED, prefix, *options, PYTHONPATH=str(prefix))
