"""Keep an integral inside f from taking the outer nodes for its components, where that is dear.

Given an array x, the inner integral of ``abs(x - y)`` is array-valued, and all its components share
one mesh, with a kink for each. A smooth one is far quicker that way, so it gets a short trial.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from .._precision import Array

# The trial ends after so many inner nodes for each outer one, or so many in all. That is a fraction
# of the cost of an integral for each.
_NODES_FOR_EACH, _MOST_NODES = 8, 2**12

_outer_nodes: ContextVar[int] = ContextVar("outer_nodes", default=-1)


class TooDear(BaseException):
    """Passes through the user's f, and any ``except Exception`` in it, to `on_trial`'s caller."""


def on_trial(f: Callable[[Array], Any], nodes: Array) -> Any:
    """Return f at an array of nodes, unless an integral inside it raises `TooDear`."""
    token = _outer_nodes.set(nodes.shape[-1])
    try:
        return f(nodes)
    finally:
        _outer_nodes.reset(token)


def end_trial_if_dear(shape: tuple[int, ...], evaluations: int) -> None:
    """Raise `TooDear` if values of this shape are on trial, and these are too many of them."""
    outer = _outer_nodes.get()
    if outer in shape and evaluations > min(_NODES_FOR_EACH * outer, _MOST_NODES):
        raise TooDear
