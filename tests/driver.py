"""Run the prolquad command as a user runs it."""

import re
import resource
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path

import numpy as np

import pyprolate
from pyprolate import _native

LAUNCHER = Path(sysconfig.get_path("scripts"), "prolquad")
# Beside the extension once installed; an editable build leaves it in the build folder.
NATIVE_FOLDER = Path(_native.__file__).parent
PROGRAM = shutil.which("prolquad", path=f"{NATIVE_FOLDER}:{NATIVE_FOLDER.parent / 'app'}")

SMALL = "--c 10 --n 20"
ENDLESS = "--c 1e12 --eps 1e-10"
MEGABYTE = 2**20


def command(flags, *more):
    return [PROGRAM, *shlex.split(flags), *map(str, more)]


def run(flags, *more, limits=None, **options):
    def set_limits():
        for name, value in limits.items():
            resource.setrlimit(name, (value, value))

    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    preexec_fn = set_limits if limits else None
    return subprocess.run(command(flags, *more), preexec_fn=preexec_fn, timeout=120, **options)


def output(flags, *more, **options):
    result = run(flags, *more, **options)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def table(text, precision="double"):
    rows = np.array([line.split() for line in text.splitlines() if not line.startswith("#")])
    return rows.astype(pyprolate.quad_dtype() if precision == "quad" else float).T


def fields(text):
    return dict(re.findall(r"^(?:# )?(\w+) = (.*?)(?: s)?$", text, re.MULTILINE))


def assert_one_line_error(result, status, cause):
    assert result.returncode == status
    assert not result.stdout
    assert re.fullmatch(r"prolquad: [^\n]*\n", result.stderr)
    assert cause in result.stderr
