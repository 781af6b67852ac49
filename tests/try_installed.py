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
    kind = {"precision": precision}
    one = x.dtype.type(1)
    assert abs(pyprolate.integrate(np.cos, 0, 50, **kind).value - np.sin(50 * one)) < 100 * eps
    rule = pyprolate.rule_for(9, (0, 1), endpoints=True, purpose="interpolate", **kind)
    assert abs(rule.differentiate(np.sin(rule.nodes))[0] - 1) < 100 * eps
    assert abs(rule.fourier(np.ones(rule.n), np.pi) - 2j / np.pi) < 1e-15
    assert abs(pyprolate.disk_rule(5, **kind).integrate(lambda x, y: 1) - 4 * np.arctan(one)) < eps
    box = pyprolate.box_rule(0, [(0, 1), (0, 2)], degree=1, **kind)
    assert abs(box.integrate(lambda x, y: x * y) - 1) < eps
    assert abs(pyprolate.basis(0, 2, **kind)(1)[1] ** 2 - 1.5) < eps
    assert abs(pyprolate.dpss(2, 0.3, 1, **kind)[0, 0] ** 2 - 0.5) < eps
    assert pyprolate.leakage(pyprolate.min_bandlimit(1e-20, **kind), 0, **kind) <= 1e-20
    flags = ["--c=100", "--eps=1e-10", f"--precision={precision}"]
    assert b"# n = 86\n" in subprocess.check_output([launcher, *flags])
assert subprocess.run([launcher, "--c=-1"], capture_output=True).returncode == 2
