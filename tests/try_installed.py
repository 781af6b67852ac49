"""Try an installed package as a user would, on any system. Each new wheel is checked with this."""

import ctypes
import subprocess
import sysconfig
from fractions import Fraction
from pathlib import Path

import numpy as np

import pyprolate

launcher = Path(sysconfig.get_path("scripts"), "prolquad")
# From tests/data/rules.json: some nodes and weights for c = 100 and n = 86.
KNOWN = {
    43: (
        "1.382074821509214096435625090295666671295e-2",
        "2.764109880784779880964905347903332932956e-2",
    ),
    64: (
        "5.848523028731111545326920867322237707428e-1",
        "2.614889317431457454489192484542527583000e-2",
    ),
    85: (
        "9.990102386542840418720597753835968008762e-1",
        "2.533898813105227578939265579204518734365e-3",
    ),
}

for precision, eps in ("double", 2e-15), ("quad", 6e-33):
    for c in 20, 1e6:
        x, w = pyprolate.quadrature(c, precision=precision, threads=2)
        assert abs(np.sum(w * np.cos(32 * x)) - np.sin(np.array(32, x.dtype)) / 16) < eps
    kind = {"precision": precision}
    one = x.dtype.type(1)
    assert abs(pyprolate.integrate(np.cos, 0, 50, **kind).value - np.sin(50 * one)) < 100 * eps
    dirichlet = pyprolate.integrate(lambda x: np.sin(x) / x, 0, np.inf, epsrel=1e-9, **kind)
    assert abs(dirichlet.value - 2 * np.arctan(one)) < min(dirichlet.error, 10 * eps)
    rule = pyprolate.rule_for(9, (0, 1), endpoints=True, purpose="interpolate", **kind)
    assert abs(rule.differentiate(np.sin(rule.nodes))[0] - 1) < 100 * eps
    assert abs(rule.fourier(np.ones(rule.n), np.pi) - 2j / np.pi) < 1e-15
    assert abs(pyprolate.disk_rule(5, **kind).integrate(lambda x, y: 1) - 4 * np.arctan(one)) < eps
    annulus = pyprolate.disk_rule(0, degree=2, inner_radius=0.5, **kind)
    assert abs(annulus.integrate(lambda x, y: x * x) - 15 / 16 * np.arctan(one)) < eps
    sphere = pyprolate.sphere_rule(5, **kind)
    mean = sphere.integrate(lambda x, y, z: np.cos(3 * x + 4 * z)) / (16 * np.arctan(one))
    assert abs(mean - np.sin(5 * one) / 5) < eps
    assert abs(3 * pyprolate.leggauss(2, **kind)[0][1] ** 2 - 1) < eps
    box = pyprolate.box_rule(0, [(0, 1), (0, 2)], degree=1, **kind)
    assert abs(box.integrate(lambda x, y: x * y) - 1) < eps
    assert abs(pyprolate.basis(0, 2, **kind)(1)[1] ** 2 - 1.5) < eps
    assert abs(pyprolate.dpss(2, 0.3, 1, **kind)[0, 0] ** 2 - 0.5) < eps
    assert pyprolate.leakage(pyprolate.min_bandlimit(1e-20, **kind), 0, **kind) <= 1e-20
    flags = ["--c=100", "--eps=1e-10", f"--precision={precision}"]
    table = subprocess.check_output([launcher, *flags], text=True).splitlines()
    printed = [line.split() for line in table if not line.startswith("#")]
    x, w = pyprolate.quadrature(100, eps=1e-10, **kind)
    assert len(printed) == len(x) == 86
    last_place = 2.0 ** (-52 if precision == "double" else -112)
    for i, known in KNOWN.items():
        from_python = [Fraction(*each.as_integer_ratio()) for each in (x[i], w[i])]
        for found, truth in zip([*from_python, *printed[i]], known * 2, strict=True):
            assert abs(Fraction(found) / Fraction(truth) - 1) < last_place
times = np.arange(101)
assert abs(pyprolate.weights_for(times, 0.5).weights @ np.cos(times / 2) - 2 * np.sin(50)) < 1e-12
assert subprocess.run([launcher, "--c=-1"], capture_output=True).returncode == 2

assert all(Path(pyprolate.get_include(), name).is_file() for name in ("prolate.h", "prolate.mod"))
library, chi = ctypes.CDLL(pyprolate.get_library()), ctypes.c_double()
assert library.prolate_chi_dp(ctypes.c_double(0), ctypes.c_int64(3), ctypes.byref(chi)) == 0
assert chi.value == 12
