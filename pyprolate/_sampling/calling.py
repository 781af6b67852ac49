"""Call a user's function at nodes: on all at once if it vectorises, and otherwise one at a time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._arguments import bare, warn_of_units
from .._errors import shown
from .._precision import Array
from .refusals import explain_quad, real_error
from .spot_checks import Verdict, nodes_axis, spot_check

# A single number may be a constant or a sum over the nodes. Up to this many nodes it is cheap to
# call at each, and leaves no doubt.
_FEW_NODES = 2**10
_IMMUTABLE = (float, int, complex, np.generic)
_ONE_SHAPE = "f must return values of one shape at every node"


class Integrand:
    """A function that is sampled at one array of nodes after another.

    What f gives for a single number is what it means. Its call on an array is only a quicker way to
    the same values, which `vectorized` vouches for, rules out or leaves to be checked.

    With `own_nodes`, the user knows the nodes, so f may hold data at them and every array is
    checked. They may have a row for each coordinate, and are never changed. Otherwise the check
    ends once it has succeeded, and from then on f gets the caller's very array.

    `axis` is where the user says that f's values have the nodes.
    """

    __slots__ = (
        *("_axis", "_direct_shape", "_f", "_is_proved", "_own_nodes", "_shape", "_stated_axis"),
        *("_units", "_vectorized", "node_by_node"),
    )

    def __init__(
        self,
        f: Callable[[Any], Any],
        vectorized: bool | None = None,
        *,
        own_nodes: bool = False,
        axis: int | None = None,
    ) -> None:
        self._f = f
        self._vectorized = None if vectorized is None else checked_vectorized(vectorized)
        self._own_nodes = own_nodes
        self._stated_axis = axis
        self.node_by_node = self._vectorized is False
        self._is_proved = bool(vectorized)
        self._axis: int | None = None  # of the nodes in f's values, once that has been found
        self._shape: tuple[int, ...] | None = None  # of the value at one node
        self._direct_shape: tuple[int, ...] | None = None  # the same, if no more need be done
        self._units: set[str] = set()

    def __call__(self, nodes: Array) -> Array:
        """Return the values, of one shape in every call but for the nodes along the last axis.

        They may have any dtype, and may be f's own array, which its next call can overwrite.
        """
        shape = self._direct_shape
        if shape is None:
            return self._sample(nodes)
        given = self._f(nodes)
        if type(given) is np.ndarray and given.shape == (
            (*shape, len(nodes)) if shape else nodes.shape
        ):
            return given
        return self._of_one_shape(self._trusted(nodes, given))

    def _sample(self, nodes: Array) -> Array:
        try:
            values = self._at_each(nodes) if self.node_by_node else self._at_all(nodes)
        except Exception as error:
            explain_quad(self._f, nodes, error)
            raise
        values = self._of_one_shape(values)
        # With the nodes first, a square result would pass for one that has them last.
        if self._is_proved and not self._own_nodes and self._axis == len(values.shape) - 1:
            self._direct_shape = None if self.node_by_node else self._shape
        return values

    def _at_all(self, nodes: Array) -> Array:
        if self._vectorized or (self._is_proved and not self._own_nodes):
            return self._trusted(nodes, self._f(nodes.copy()))
        try:
            given = self._f(nodes.copy())
        except (MemoryError, OSError):  # such as a timeout, which a retry would hide
            raise
        except Exception as error:
            refusal = error
        else:
            return self._checked(nodes, given)
        return self._after_refusal(nodes, refusal)

    def _trusted(self, nodes: Array, given: Any) -> Array:
        """Return the values from a call that needs no check."""
        n, values = nodes.shape[-1], self._array(given)
        if values is not None:
            if n == 1 and self._shape is not None and values.size == np.prod(self._shape):
                return values.reshape(*self._shape, 1)  # f may have squeezed the nodes' axis
            if values.ndim == 0:
                return np.full((*(self._shape or ()), n), values)
            axis = self._nodes_axis(nodes, values)
            if axis is not None:
                self._axis = axis
                return values if axis == values.ndim - 1 else np.moveaxis(values, axis, -1)
        raise self._misshapen(n, values, "be given vectorized=False")

    def _checked(self, nodes: Array, given: Any) -> Array:
        """Return what f gave for all the nodes if single calls bear it out, or call at each."""
        n = nodes.shape[-1]
        # A copy, since those calls may overwrite it.
        values = given.copy() if type(given) is np.ndarray else self._array(given)
        if values is None:
            return self._after_misshapen(nodes, values)
        if values.ndim == 0:
            # A sum over the nodes is a new object each time, and a constant is not.
            if n > _FEW_NODES and self._is_constant(nodes, given, values):
                return np.full(n, values)
            return self._after_misshapen(nodes, values)
        axis = self._nodes_axis(nodes, values)
        if axis is None:
            return self._after_misshapen(nodes, values)
        is_expected = values.ndim == 1 or axis == self._expected_axis(values)
        if axis != values.ndim - 1:
            values = np.moveaxis(values, axis, -1)
        verdict = spot_check(
            self._f,
            nodes,
            values,
            may_hold_data=self._own_nodes and is_expected,
            # Off the stated axis, the result has the shape of f at a number, idle axes included.
            exact_shape=not is_expected and self._stated_axis is not None,
            again=self._is_proved,
        )
        if verdict is Verdict.CONTRADICTED:
            return self._at_each(nodes)
        self._axis = axis
        self._is_proved |= verdict is not Verdict.UNPROVED
        if verdict is Verdict.ONLY_FOR_ARRAYS:
            self._vectorized = True
        return values

    def _is_constant(self, nodes: Array, given: Any, value: Array) -> bool:
        def is_the_same(node: Any) -> Array:
            return value if self._f(node) is given else np.empty(0)

        if isinstance(given, np.ndarray | np.bool_ | bool):  # a buffer, or a test of the nodes
            return False
        values = np.broadcast_to(value, nodes.shape[-1])
        return spot_check(is_the_same, nodes, values) in (Verdict.PROVED, Verdict.UNPROVED)

    def _expected_axis(self, values: Array) -> int:
        stated = self._stated_axis
        is_valid = stated is not None and -values.ndim <= stated < values.ndim
        return stated % values.ndim if stated is not None and is_valid else values.ndim - 1

    def _nodes_axis(self, nodes: Array, values: Array) -> int | None:
        shape, n, known = values.shape, nodes.shape[-1], self._axis
        if shape == (n,):
            return 0
        if known is not None and known < len(shape) and shape[known] == n:
            return known
        may_call = not (self._vectorized and self._own_nodes)
        return nodes_axis(self._f if may_call else None, nodes, shape, self._expected_axis(values))

    def _after_refusal(self, nodes: Array, refusal: Exception) -> Array:
        try:
            first = self._f(nodes.T[0])
        except Exception as error:
            chosen = real_error(refusal, error)
        else:
            return self._at_each(nodes, first)
        raise chosen

    def _after_misshapen(self, nodes: Array, values: "Array | None") -> Array:
        try:
            first = self._f(nodes.T[0])
        except Exception as error:
            try:
                self._f(nodes[..., :1].copy())
            except Exception:
                raise error from error.__cause__  # the node is at fault, and not its form
            raise self._misshapen(nodes.shape[-1], values, "take one node at a time") from error
        return self._at_each(nodes, first)

    def _misshapen(self, n: int, values: "Array | None", otherwise: str) -> ValueError:
        axis = -1 if self._stated_axis is None else self._stated_axis
        got = "a ragged list" if values is None else f"shape {values.shape}"
        return ValueError(
            f"f must have one value for each of the {n} nodes along axis {axis}, or {otherwise}; "
            f"got {got}"
        )

    def _at_each(self, nodes: Array, *known: Any) -> Array:
        self.node_by_node = True
        results = [self._kept(value) for value in known]
        f = self._f  # not through map, which would take f's StopIteration for the end of the nodes
        results += [
            value if isinstance(value := f(node), _IMMUTABLE) else self._kept(value)
            for node in nodes.T[len(known) :]
        ]
        try:
            values = np.array(results)
        except ValueError:
            raise ValueError(_ONE_SHAPE) from None
        return np.moveaxis(values, 0, -1) if values.ndim > 1 else values

    def _kept(self, value: Any) -> Any:
        """Return the value at one node, safe from the next call."""
        array = self._array(value)
        if array is None:
            raise ValueError(f"f must be a number or a rectangular array; got {shown(value)}")
        return array if array.ndim else array[()]

    def _array(self, given: Any) -> "Array | None":
        """Return a copy of what f gave as a plain array, or None if it is ragged, like [1, x]."""
        units: set[str] = set()
        given = bare(given, "f", units)
        if not units <= self._units:
            self._units |= units
            warn_of_units("f", self._units)
        try:
            return np.array(given)
        except ValueError:
            return None

    def _of_one_shape(self, values: Array) -> Array:
        shape = values.shape[:-1]
        if self._shape is None:
            self._shape = shape
        elif shape != self._shape:
            # A change to single calls may add or remove an idle axis, as gaussian_kde does.
            if [m for m in shape if m != 1] != [m for m in self._shape if m != 1]:
                raise ValueError(f"{_ONE_SHAPE}; got {self._shape} and then {shape}")
            return values.reshape(*self._shape, values.shape[-1])
        return values


def checked_vectorized(vectorized: Any) -> bool | None:
    """Return the keyword of that name, or refuse it."""
    if vectorized is None:
        return None
    if not isinstance(vectorized, bool | np.bool_):
        raise TypeError(
            f"vectorized must be True, False or None; got vectorized={shown(vectorized)}"
        )
    return bool(vectorized)
