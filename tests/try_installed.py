"""Try an installed package as a user would, on any system. Each new wheel is checked with this."""

import subprocess
import sysconfig
from pathlib import Path

import numpy as np

import pyprolate

launcher = Path(sysconfig.get_path("scripts"), "prolquad")

for precision, eps in ("double", 2e-15), ("quad", 6e-33):
    for c in 20, 1e6:
        x, w = pyprolate.quadrature(c, precision=precision, threads=2)
        assert abs(np.sum(w * np.cos(32 * x)) - np.sin(np.array(32, x.dtype)) / 16) < eps
    flags = ["--c=100", "--eps=1e-10", f"--precision={precision}"]
    assert b"# n = 86\n" in subprocess.check_output([launcher, *flags])
assert subprocess.run([launcher, "--c=-1"], capture_output=True).returncode == 2
