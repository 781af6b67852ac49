"""Run a piece of a test in an interpreter of its own."""

import os
import subprocess
import sys

import pytest

PRELUDE = "import numpy as np, pyprolate\n"
# Far longer than any of these takes; it only turns a hang into a failure.
PATIENCE_SECONDS = 120
# A user and a group that own nothing and run nothing.
STRANGER = 54321

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
needs_root = pytest.mark.skipif(
    sys.platform != "linux" or os.geteuid() != 0, reason="needs root on Linux, to change user"
)


def run_python(code, **environment):
    """Return what the code prints, with np and pyprolate imported; fail if it fails."""
    done = subprocess.run(
        [sys.executable, "-P", "-c", PRELUDE + code],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
