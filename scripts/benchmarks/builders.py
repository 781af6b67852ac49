"""The ways to get n nodes and weights that are timed against each other."""

from collections.abc import Callable
from functools import partial

import numpy as np

import pyprolate

from .timing import Effort, best_times

# n(1e-10) for each c of the paper's Table 1.
ORDER = {1e2: 86, 1e3: 667, 1e4: 6405, 1e5: 63707, 1e6: 636670, 1e7: 6366252}


def _floor(n: int) -> None:
    # One block, as a rule is, so that the allocator treats the two alike.
    np.empty((2, n)).fill(1.0)


def builder(name: str, c: float, n: int) -> Callable[[], object]:
    """Return a call that builds n nodes and weights in the named way."""
    if name == "fastgl":
        import fastgl

        return partial(fastgl.roots_legendre, n)
    if name == "SciPy":
        from scipy.special import roots_legendre

        return partial(roots_legendre, n)
    rule = partial(pyprolate.quadrature, c, n=n, threads=1)
    calls: dict[str, Callable[[], object]] = {
        "floor": partial(_floor, n),
        "double": rule,
        "two threads": partial(rule, threads=2),
        "march": partial(rule, method="march"),
        "quad": partial(rule, precision="quad"),
    }
    return calls[name]


def time_builders(effort: Effort, c: float, n: int, *names: str) -> list[float]:
    """Return the best time of each named way."""
    return best_times(effort, *(builder(name, c, n) for name in names))
