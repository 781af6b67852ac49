"""Notice a function that adds comparisons, as ``(x > 0.2) + (x > 0.6)`` does.

On Python's numbers, which SciPy's `quad` passes, that counts. On NumPy's it is `or`. A plain float
would show the difference only at a lucky node, and would misread ``~(x > 0.5)`` instead.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .._precision import Array
from .function import Function
from .spot_checks import complexes_in, spread, tried

# A function of one number may add them in one branch only.
_BRANCHES = 4
# Once f is known to add them, so many nodes of each batch are tried for two that both hold.
_SPOTS = 512
# Python's and NumPy's arithmetic agree to this share, even near a zero of f.
_SAME = 1e-9


class _Trace:
    """What f has done with one number."""

    compares = adds = counts_two = False


class _Traced(float):
    """A float whose arithmetic gives more of its kind, and whose comparisons give a `_Truth`."""

    __slots__ = ("trace",)
    __hash__ = float.__hash__
    trace: _Trace

    @classmethod
    def of(cls, value: Any, trace: _Trace) -> Any:
        number = cls(value)
        number.trace = trace
        return number


class _Truth(_Traced):
    """A comparison: 0 or 1 in arithmetic, as in Python, and a truth in logic, as in NumPy."""

    __slots__ = ()

    def __add__(self, other: Any) -> Any:
        if _is_truth(other):
            self.trace.adds = True
            self.trace.counts_two |= bool(self) and bool(np.any(other))
        return super().__add__(other)

    def __mul__(self, other: Any) -> Any:
        return self & other if _is_truth(other) else super().__mul__(other)

    def __and__(self, other: Any) -> Any:
        return self._logic(operator.and_, other)

    def __or__(self, other: Any) -> Any:
        return self._logic(operator.or_, other)

    def __xor__(self, other: Any) -> Any:
        return self._logic(operator.xor, other)

    def __invert__(self) -> Any:
        return _Truth.of(not self, self.trace)

    def __index__(self) -> int:
        return int(bool(self))

    def _logic(self, combine: Callable[[Any, Any], Any], other: Any) -> Any:
        result = combine(bool(self), bool(other) if isinstance(other, _Truth) else other)
        return _Truth.of(result, self.trace) if isinstance(result, bool | np.bool_) else result

    __radd__, __rmul__, __rand__, __ror__, __rxor__ = __add__, __mul__, __and__, __or__, __xor__


def _is_truth(value: Any) -> bool:
    return isinstance(value, _Truth | bool) or getattr(value, "dtype", None) == np.bool_


def _traced(operation: Callable[..., Any]) -> Callable[..., Any]:
    def method(self: _Traced, *other: Any) -> Any:
        result = operation(self, *other)
        if type(result) is bool:
            self.trace.compares = True
            return _Truth.of(result, self.trace)
        return _Traced.of(result, self.trace) if type(result) is float else result

    return method


_BINARY = "add", "sub", "mul", "truediv", "floordiv", "mod", "pow"
_COMPARISONS = "lt", "le", "gt", "ge", "eq", "ne"
for _name in *_BINARY, *(f"r{name}" for name in _BINARY), "neg", "abs", *_COMPARISONS:
    setattr(_Traced, f"__{_name}__", _traced(getattr(float, f"__{_name}__")))


def traced_call(f: Function, nodes: Array, spot: int) -> tuple[Any, _Trace]:
    """Return f at one node, or None if it raises, and what it did there."""
    trace, node = _Trace(), nodes.T[spot]
    if nodes.dtype.kind == "c":  # those have no order
        return None, trace
    number = _Traced.of(node, trace) if nodes.ndim == 1 else [_Traced.of(x, trace) for x in node]
    return tried(f, number, spot), trace


def adds_in_a_branch(f: Function, nodes: Array, safe: Array) -> bool | None:
    """Return whether a function of one number adds comparisons, or None if a branch still may.

    It is called only at those of the nodes that are listed as `safe`.
    """
    for spot in spread(safe, _BRANCHES):
        _, trace = traced_call(f, nodes, spot)
        if trace.adds or not trace.compares:
            return trace.adds
    return None


def misreading(f: Function, nodes: Array, values: Array, safe: Array) -> str:
    """Return a warning if the sum of comparisons gives f another value at one of the nodes."""
    for spot in spread(safe, _SPOTS):
        given, trace = traced_call(f, nodes, spot)
        if not trace.counts_two:
            continue
        counted, found = complexes_in(given), complexes_in(values[..., spot])
        if counted is None or found is None or counted.size != found.size:
            continue
        if (np.abs(counted - found) > _SAME * np.abs(counted)).any():
            return (
                "f adds comparisons, as in (x > a) + (x > b), and two of them hold at x = "
                f"{nodes.T[spot].astype(float)}. With NumPy's numbers, which f was given, True + "
                "True is True; with Python's, which scipy.integrate.quad gives, it is 2. Write "
                "1.0 * (x > a) + (x > b) to count them, or (x > a) | (x > b) for either"
            )
    return ""
