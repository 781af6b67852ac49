"""Quadrature rules for bandlimited functions, from prolate spheroidal wave functions."""

from . import algorithms
from ._errors import AccuracyWarning, ConvergenceError
from ._functions.basis import Basis, basis
from ._functions.pswf import PSWF, pswf
from ._functions.spectrum import (
    abs_eigenvalue,
    chi,
    concentration,
    eigenvalue,
    leakage,
    min_bandlimit,
)
from ._functions.tapers import dpss
from ._integrals.each import integrate_each
from ._integrals.integrate import integrate
from ._integrals.result import Integral
from ._library import get_include, get_library
from ._precision import quad_dtype
from ._records.weights_for import weights_for
from ._rules.cubature import Cubature, box_rule, disk_rule, sphere_rule
from ._rules.legendre import leggauss
from ._rules.plan import Plan
from ._rules.quadrature import min_order, plan, quadrature, rule_for
from ._rules.rule import Rule
from ._transforms.transform import cumulative, transform
from ._version import __version__

__all__ = [
    "PSWF",
    "AccuracyWarning",
    "Basis",
    "ConvergenceError",
    "Cubature",
    "Integral",
    "Plan",
    "Rule",
    "__version__",
    "abs_eigenvalue",
    "algorithms",
    "basis",
    "box_rule",
    "chi",
    "concentration",
    "cumulative",
    "disk_rule",
    "dpss",
    "eigenvalue",
    "get_include",
    "get_library",
    "integrate",
    "integrate_each",
    "leakage",
    "leggauss",
    "min_bandlimit",
    "min_order",
    "plan",
    "pswf",
    "quad_dtype",
    "quadrature",
    "rule_for",
    "sphere_rule",
    "transform",
    "weights_for",
]
