"""Quadrature rules for bandlimited functions, from prolate spheroidal wave functions."""

from . import algorithms
from ._errors import AccuracyWarning, ConvergenceError
from ._integrate import integrate
from ._plan import Plan
from ._precision import quad_dtype
from ._pswf import PSWF, pswf
from ._quadrature import min_order, plan, quadrature, rule_for
from ._rule import Rule
from ._spectrum import abs_eigenvalue, chi, concentration, eigenvalue
from ._version import __version__

__all__ = [
    "PSWF",
    "AccuracyWarning",
    "ConvergenceError",
    "Plan",
    "Rule",
    "__version__",
    "abs_eigenvalue",
    "algorithms",
    "chi",
    "concentration",
    "eigenvalue",
    "integrate",
    "min_order",
    "plan",
    "pswf",
    "quad_dtype",
    "quadrature",
    "rule_for",
]
