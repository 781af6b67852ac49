"""The description of a rule, which `Rule` and `Plan` share."""

from functools import cached_property
from typing import Any

import numpy as np

from .. import _native
from .._errors import check
from .._frozen import Frozen, brief, lazily, packed, unpacked
from .._precision import DOUBLE, Array, Precision, precision_named, times_power_of_i

# In the order of their codes in fortran/core/options.f90.
METHODS = ("auto", "march", "phase")
WEIGHTS = ("lagrange", "gauss", "lobatto")
PURPOSES = ("integrate", "interpolate")

# What is read from a plan in Fortran. A pickle holds the first ones as an array, in this order.
_PICKLED = ("c", "lower", "upper", "bandlimit", "chi", "abs_eigenvalue", "error_bound")
PROPERTIES = (
    *_PICKLED,
    "rounding_error",
    "n",
    "method",
    "weights",
    "degree",
    "warnings",
    "ample_n",
)
PROPERTY_CODES = np.array([getattr(_native, f"PLAN_{n.upper()}") for n in PROPERTIES], np.intc)


class RuleDescription(Frozen):
    """The scalar members of `Rule` and `Plan`, which cannot be changed."""

    c: Any = lazily(lambda rule: rule._property("c"))
    n: int = lazily(lambda rule: int(rule._property("n")))
    interval: tuple[Any, Any] = lazily(lambda rule: tuple(map(rule._property, ("lower", "upper"))))
    precision: str = lazily(lambda rule: rule._precision.name)
    method: str = lazily(lambda rule: METHODS[int(rule._property("method"))])
    weight_kind: str = lazily(lambda rule: WEIGHTS[int(rule._property("weights"))])
    bandlimit: Any = lazily(lambda rule: rule._property("bandlimit"))
    chi: Any = lazily(lambda rule: rule._property("chi"))
    abs_eigenvalue: Any = lazily(lambda rule: rule._property("abs_eigenvalue"))
    error_bound: Any = lazily(lambda rule: rule._property("error_bound"))
    _precision: Precision = DOUBLE
    _properties: Array

    def _property(self, name: str) -> Any:
        return self._precision.scalar(self._properties[PROPERTIES.index(name)])

    @cached_property
    def degree(self) -> int:
        """The degree of a polynomial factor that `error_bound` covers: 0 unless it was asked for.

        Examples
        --------
        >>> pyprolate.rule_for(10, degree=3).degree
        3
        """
        return int(self._property("degree"))

    @cached_property
    def rounding_error(self) -> Any:
        """An estimate of what rounding adds to `error_bound` on this interval, in the same units.

        It grows with the square root of c, and with the interval's distance from 0. For a rule
        made with ``purpose="interpolate"``, it is what rounding adds to the interpolant's error.

        Examples
        --------
        >>> near, far = (pyprolate.quadrature(50, interval=(a, a + 10)) for a in (0, 1e9))
        >>> print(f"{near.rounding_error:.0e} {far.rounding_error:.0e}")
        1e-14 2e-06
        """
        return self._property("rounding_error")

    @property
    def eigenvalue(self) -> complex:
        """lambda_n, which is i**n times `abs_eigenvalue`, as a Python complex.

        For a Lobatto rule it is lambda_(n-1).

        Examples
        --------
        >>> round(pyprolate.quadrature(1, n=1).eigenvalue.imag, 6)
        0.628116
        """
        index = self.n - (self.weight_kind == "lobatto")
        return complex(times_power_of_i(self.abs_eigenvalue, index))

    def __repr__(self) -> str:
        lower, upper = map(brief, self.interval)
        return (
            f"{type(self).__name__}(c={brief(self.c)}, n={self.n}, "
            f"weights={self.weight_kind!r}, interval=({lower}, {upper}), "
            f"precision={self.precision!r}, method={self.method!r})"
        )

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {
            "precision": self.precision,
            "scalars": packed(self._properties[: len(_PICKLED)]),
            "n": self.n,
            "method": self.method,
            "weight_kind": self.weight_kind,
            "degree": self.degree,
            "rounding_error": packed(np.array([self.rounding_error], self._precision.dtype)),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        precision = precision_named(state["precision"])
        self.__dict__.update(
            {name: state[name] for name in ("n", "method", "weight_kind")},
            degree=state.get("degree", 0),
            _precision=precision,
            _properties=unpacked(state["scalars"], precision),
        )
        if "rounding_error" in state:
            error = unpacked(state["rounding_error"], precision)
        else:  # An early pickle does not record its purpose, so this is the error of a sum.
            c, lower, upper = map(precision.passed, (self.c, *self.interval))
            error, estimate = precision.empty(1), precision.native.rounding_error_with_degree
            check(estimate(c, self.n, self.degree, lower, upper, precision.raw(error)))
        self.__dict__["rounding_error"] = precision.scalar(error[0])
