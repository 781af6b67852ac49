"""The keywords that every integral takes, as Fortran's options."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .. import _native
from .._arguments import real, reals, whole
from .._errors import shown
from .._precision import Precision

_IN_PLACE_OF = {
    "limit": "give max_nodes, which bounds the evaluations of f, or leave it out",
    "weight": "for 'cos', 'sin' or 'cauchy', call pyprolate.transform(f, a, b, weight, wvar); for "
    "any other, multiply f by the weight",
    "full_output": "the result has converged and evaluations, and trouble is an AccuracyWarning",
    "via": "only integrate takes a complex path",
    "complex_func": "leave it out, since f may be complex",
}
_IN_PLACE_OF |= dict.fromkeys(("wvar", "wopts"), _IN_PLACE_OF["weight"])
_IN_PLACE_OF |= dict.fromkeys(("limlst", "maxp1"), _IN_PLACE_OF["limit"])


def refusal(function: str, keyword: str) -> TypeError:
    """Return the error for an unknown keyword, with advice if it is one of SciPy's."""
    advice = f"; {_IN_PLACE_OF[keyword]}" if keyword in _IN_PLACE_OF else ""
    return TypeError(f"{function}() got an unexpected keyword argument {keyword!r}{advice}")


class Options(NamedTuple):
    """The keywords as the user gave them."""

    points: Any = None
    bandlimit: Any = None
    eps: Any = None
    epsabs: Any = None
    epsrel: Any = None
    max_nodes: Any = None
    thorough: Any = True

    @property
    def has_tolerance(self) -> bool:
        """Whether any was given."""
        return not (self.eps is None and self.epsabs is None and self.epsrel is None)

    def pairs(self, precision: Precision) -> list[Any]:
        """Return the codes and the values of those that were given, in turn."""
        points, bandlimit, eps, epsabs, epsrel, max_nodes, thorough = self
        pairs: list[Any] = []
        if thorough is not True:
            if not isinstance(thorough, bool | np.bool_):
                raise TypeError(f"thorough must be True or False; got thorough={shown(thorough)}")
            pairs += _native.OPTION_THOROUGH, float(thorough)
        if bandlimit is not None:
            pairs += _native.OPTION_BANDLIMIT, real(bandlimit, "bandlimit", precision)
        if eps is not None:
            pairs += _native.OPTION_EPS, real(eps, "eps", precision)
        if epsabs is not None:
            pairs += _native.OPTION_EPSABS, real(epsabs, "epsabs", precision)
        if epsrel is not None:
            pairs += _native.OPTION_EPSREL, real(epsrel, "epsrel", precision)
        if max_nodes is not None:
            pairs += _native.OPTION_MAX_NODES, float(whole(max_nodes, "max_nodes"))
        if points is not None:
            for point in reals(listed(points), "points", precision).flat:
                pairs += _native.OPTION_POINT, point
        return pairs


def listed(numbers: Any) -> Any:
    """Return a set or a generator as a list, and anything else as it is."""
    is_listed = isinstance(numbers, Iterable) and not hasattr(numbers, "ndim")
    return list(numbers) if is_listed and not isinstance(numbers, str) else numbers
