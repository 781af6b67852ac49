"""What a rule and a plan both know about themselves."""

from typing import Any

from ._frozen import Frozen, brief, packed, unpacked
from ._precision import Array, Precision, precision_named
from ._spectrum import times_power_of_i

# In the order of their codes in fortran/core/options.f90.
METHODS = ("auto", "march", "phase")
WEIGHTS = ("lagrange", "gauss")


class RuleFacts(Frozen):
    """The scalar members of `Rule` and `Plan`, which cannot be changed."""

    c: Any
    n: int
    interval: tuple[Any, Any]
    precision: str
    method: str
    weight_kind: str
    bandlimit: Any
    chi: Any
    abs_eigenvalue: Any
    error_bound: Any
    _precision: Precision
    _scalars: Array

    def _describe(
        self, precision: Precision, scalars: Array, n: int, method: str, weight_kind: str
    ) -> None:
        c, lower, upper, bandlimit, chi, abs_eigenvalue, error_bound = precision.scalars(scalars)
        self.__dict__.update(
            c=c,
            n=n,
            interval=(lower, upper),
            precision=precision.name,
            method=method,
            weight_kind=weight_kind,
            bandlimit=bandlimit,
            chi=chi,
            abs_eigenvalue=abs_eigenvalue,
            error_bound=error_bound,
            _precision=precision,
            _scalars=scalars,
        )

    @property
    def eigenvalue(self) -> complex:
        """lambda_n, which is i**n times `abs_eigenvalue`, as a Python complex.

        Examples
        --------
        >>> round(pyprolate.quadrature(1, n=1).eigenvalue.imag, 6)
        0.628116
        """
        return complex(times_power_of_i(self.abs_eigenvalue, self.n))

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
            "scalars": packed(self._scalars),
            "n": self.n,
            "method": self.method,
            "weight_kind": self.weight_kind,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        precision = precision_named(state["precision"])
        scalars = unpacked(state["scalars"], precision)
        self._describe(precision, scalars, state["n"], state["method"], state["weight_kind"])
