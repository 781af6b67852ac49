"""Call a user's function at nodes: on all at once if it vectorises, and otherwise one at a time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._arguments import bare, warn_of_units
from .._errors import shown, warn
from .._precision import Array
from .comparisons import adds_in_a_branch, misreading, traced_call
from .function import Function
from .integers import Integers
from .nesting import TooDear, on_trial
from .refusals import NO_RETURN, ONE_SHAPE, explain_quad, is_arithmetic, real_error, refuse_real
from .singles import Singles
from .spot_checks import Verdict, first_spot, nodes_axis, numbers_in, spot_check

# A single number may be a constant or a sum over the nodes. Up to this many nodes it is cheap to
# call at each, and leaves no doubt.
_FEW_NODES = 2**10
_ONE_NUMBER = (
    "f must work element by element, and return one number for each node, with the arrays that "
    "vary from one integral to the next in args"
)
_NOT_ELEMENTWISE = (
    "f must work element by element, but its value at a node depends on the other nodes in the "
    "array. Mend that, or pass vectorized=False"
)
_TAKES_WHOLE = (
    "f must work element by element, but fails or has another value at a node on its own. A list "
    "or an array in args gives an entry to each integral; to give f all of it, make it a tuple"
)


class Integrand:
    """A function that is sampled at one array of nodes after another.

    What f gives for a single number is what it means. Its call on an array is only a quicker way to
    the same values, which `vectorized` vouches for, rules out or leaves to be checked.

    With `own_nodes`, the user knows the nodes, so f may hold data at them and every array is
    checked. They may have a row for each coordinate, and `axis` is where the user says that f's
    values have them. Otherwise a search chooses the nodes, and the check ends once it succeeds.
    It is `frugal` for a costly f. With `elementwise`, a failed check is an error.
    """

    node_by_node = False
    #: A warning about how f was read. With `own_nodes` it has been given.
    doubt = ""
    #: Is told how many nodes of the batch are done, while they are taken one at a time.
    report: Callable[[int], None] | None = None
    _axis: int | None = None  # of the nodes in f's values, once that has been found
    _shape: tuple[int, ...] | None = None  # of the value at one node
    _adds_comparisons: bool | None = None
    _integers: Integers | None = None
    _singles: Singles | None = None
    _units: frozenset[str] = frozenset()

    def __init__(
        self,
        f: Callable[..., Any],
        vectorized: bool | None = None,
        *,
        own_nodes: bool = False,
        axis: int | None = None,
        frugal: bool = False,
        elementwise: bool = False,
        is_unbounded: bool = False,
    ) -> None:
        self.function = f if isinstance(f, Function) else Function(f)
        self._vectorized = None if vectorized is None else checked_vectorized(vectorized)
        self._own_nodes, self._stated_axis, self._is_unbounded = own_nodes, axis, is_unbounded
        self._frugal, self._elementwise = frugal, elementwise
        self._was_vectorize = self.function.shed_vectorize()
        self.node_by_node = self._vectorized is False or self._was_vectorize
        self._is_proved = bool(vectorized)
        self._is_formula = vectorized is None and self.function.is_formula()
        if elementwise and not vectorized and self.function.integers:
            self._integers = Integers(self.function)

    def __call__(self, nodes: Array, owners: "Array | None" = None) -> Array:
        """Return the values, of one shape in every call but for the nodes along the last axis.

        They may have any dtype, and may be f's own array, which its next call can overwrite. The
        nodes are never changed. `owners` has the integral of each, if there are several.
        """
        self.function.owners = owners
        try:
            values = self._at_each(nodes) if self.node_by_node else self._at_all(nodes)
        except Exception as error:
            explain_quad(self.function, nodes, error)
            raise
        if self._shape is None:
            self._shape = values.shape[:-1]
        elif (self._shape or values.ndim > 1) and values.shape[:-1] != self._shape:
            values = _in_shape(values, self._shape)
        if self._adds_comparisons and not self.doubt:
            values = values.copy()
            safe = self._singles.called if self._singles else np.arange(nodes.shape[-1])
            self.doubt = misreading(self.function, nodes, values, safe)
            if self.doubt and self._own_nodes:
                warn(self.doubt)
        if self._integers and not self.doubt and not (self._singles and self._singles.as_python):
            values = values.copy()
            self.doubt = self._integers.misreading(nodes, values)
        return values

    def raise_failure_at(self, node: Any, owner: int | None = None) -> None:
        """Raise the error that was taken for NaN, if that is why f has no value at a node."""
        if self._singles is None or self._singles.failure is None:
            return
        self.function.owners = None if owner is None else np.array([owner])
        (row,) = self.function.rows(np.array([node]), [0], self._singles.as_python)
        with np.errstate(all="ignore"):
            value = numbers_in(self._kept(self.function.f(*row)))
            if value is None or np.isfinite(value).all():
                raise self._singles.failure

    def _at_all(self, nodes: Array) -> Array:
        if self._vectorized:
            return self._trusted(nodes, self.function(nodes.copy()))
        f, is_trusted = self.function, self._is_proved and not self._own_nodes
        try:
            given = f(nodes.copy()) if self._is_formula else on_trial(f, nodes.copy())
        except (MemoryError, OSError):  # such as a timeout, which a retry would hide
            raise
        except Exception as error:
            if is_trusted and not is_arithmetic(error):
                raise
            refusal: Exception | None = error
        except TooDear:
            refusal = None
        else:
            if is_trusted or self._is_formula:
                self._is_proved = True
                return self._trusted(nodes, given)
            return self._checked(nodes, given)
        try:
            return self._at_each(nodes)
        except Exception as error:
            if self._singles is None or self._singles.has_answered:
                raise
            chosen = refusal and real_error(refusal, error)
        if chosen is not None:
            raise chosen
        # Dear or not, there is no other way.
        self.node_by_node, self._vectorized, self._singles = False, True, None
        return self._at_all(nodes)

    def _trusted(self, nodes: Array, given: Any) -> Array:
        """Return the values from a call that needs no check."""
        n, is_plain = nodes.shape[-1], type(given) is np.ndarray
        if is_plain and given.shape == (n,) and not self._shape:
            return given  # type: ignore[no-any-return]
        values = given if is_plain and self._axis is not None else self._array(given)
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
        known = None
        if self._adds_comparisons is None:
            known, trace = traced_call(self.function, nodes, first_spot(n))
            self._adds_comparisons = trace.adds
        verdict = spot_check(
            self.function,
            nodes,
            values,
            may_hold_data=self._own_nodes and is_expected,
            # Off the stated axis, the result has the shape of f at a number, idle axes included.
            exact_shape=not is_expected and self._stated_axis is not None,
            again=self._is_proved,
            only=self._frugal and 1 + self._elementwise,  # two nodes reach two integrals
            known=known,
        )
        if verdict is Verdict.ONLY_FOR_ARRAYS and self._elementwise:
            # It may refuse a number because it takes an argument whole, as p[0] * x + p[1] does.
            alone = spot_check(lambda _, k: self.function(nodes[[k]], [k]), nodes, values, only=2)
            if alone in (Verdict.CONTRADICTED, Verdict.ONLY_FOR_ARRAYS):
                raise ValueError(_TAKES_WHOLE)
        if verdict is Verdict.CONTRADICTED:
            if self._elementwise and not self.function.hides_vectorize(nodes):
                raise ValueError(_NOT_ELEMENTWISE)
            self._adds_comparisons = None
            return self._at_each(nodes)
        # A rule's one array of floats has been checked. In any other, truncation may lie unseen.
        may_be_truncated = not self._own_nodes or self._is_proved or values.dtype.kind in "bi"
        is_optional = verdict is not Verdict.ONLY_FOR_ARRAYS
        if may_be_truncated and is_optional and self.function.hides_vectorize(nodes):
            return self._at_each(nodes)
        self._axis = axis
        self._is_proved |= verdict is not Verdict.UNPROVED
        if verdict is Verdict.ONLY_FOR_ARRAYS:
            self._vectorized = True
        return values

    def _is_constant(self, nodes: Array, given: Any, value: Array) -> bool:
        def is_the_same(node: Any, where: Any) -> Array:
            return value if self.function(node, where) is given else np.empty(0)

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
        if self._elementwise:
            return None
        if known is not None and known < len(shape) and shape[known] == n:
            return known
        may_call = not (self._vectorized and self._own_nodes)
        asked = self.function if may_call else None
        return nodes_axis(asked, nodes, shape, self._expected_axis(values))

    def _after_misshapen(self, nodes: Array, values: "Array | None") -> Array:
        if self._elementwise and (values is None or values.ndim):
            raise self._misshapen(nodes.shape[-1], values, "be given vectorized=False")
        try:
            singly = self._at_each(nodes)
        except Exception as error:
            if self._singles is None or self._singles.has_answered:
                raise
            try:
                self.function(nodes[..., :1].copy(), slice(1))
            except Exception:
                raise error from error.__cause__  # the node is at fault, and not its form
            raise self._misshapen(nodes.shape[-1], values, "take one node at a time") from error
        if self._elementwise and np.any(singly != values):  # it was no constant
            raise self._misshapen(nodes.shape[-1], values, "be given vectorized=False")
        return singly

    def _misshapen(self, n: int, values: "Array | None", otherwise: str) -> ValueError:
        axis = -1 if self._stated_axis is None else self._stated_axis
        got = "a ragged list" if values is None else f"shape {values.shape}"
        if self._elementwise:
            advice = f", or {otherwise}" if values is not None and values.ndim == 0 else ""
            return ValueError(f"{_ONE_NUMBER}{advice}; got {got} for {n} nodes")
        return ValueError(
            f"f must have one value for each of the {n} nodes along axis {axis}, or {otherwise}; "
            f"got {got}"
        )

    def _at_each(self, nodes: Array) -> Array:
        self.node_by_node = True
        if self._singles is None and nodes.dtype.kind == "c":
            refuse_real(self.function, nodes.item(first_spot(len(nodes))))
        self._singles = singles = self._singles or Singles(
            self.function,
            forgiving=not self._own_nodes,
            is_unbounded=self._is_unbounded,
            as_python=self._was_vectorize and nodes.dtype.char in "dD",
        )
        values = singles(nodes, self._kept, self.report)
        if singles.as_python:
            self._adds_comparisons = False
        elif self._adds_comparisons is None and self._may_call_again(values):
            self._adds_comparisons = adds_in_a_branch(self.function, nodes, singles.called)
        return values

    def _may_call_again(self, values: Array) -> bool:
        """Return whether to look for comparisons, though f may count on one call at each node."""
        if self._vectorized is not False or not self._own_nodes:
            return True
        return values.dtype.kind == "b" or bool((values == 0).any())  # the marks of an indicator

    def _kept(self, value: Any) -> Any:
        """Return the value at one node, safe from the next call."""
        assert self._singles is not None
        self._singles.has_answered = True  # so an error from here on is not about the node's form
        array = self._array(value)
        if array is None:
            raise ValueError(f"f must be a number or a rectangular array; got {shown(value)}")
        if self._elementwise:
            if array.size != 1:
                raise ValueError(f"{_ONE_NUMBER}; got shape {array.shape} at one node")
            array = array.reshape(())
        return array if array.ndim else array[()]

    def _array(self, given: Any) -> "Array | None":
        """Return a copy of what f gave as a plain array, or None if it is ragged, like [1, x]."""
        if given is None:
            raise TypeError(NO_RETURN)
        units: set[str] = set()
        given = bare(given, "f", units)
        if not units <= self._units:
            self._units |= units
            warn_of_units("f", set(self._units))
        try:
            return np.array(given)
        except ValueError:
            return None


def _in_shape(values: Array, first: tuple[int, ...]) -> Array:
    """A change to single calls may add or remove an idle axis, as gaussian_kde does."""
    shape = values.shape[:-1]
    if [m for m in shape if m != 1] != [m for m in first if m != 1]:
        raise ValueError(f"{ONE_SHAPE}; got {first} and then {shape}")
    return values.reshape(*first, values.shape[-1])


def checked_vectorized(vectorized: Any) -> bool | None:
    """Return the keyword of that name, or refuse it."""
    if vectorized is None:
        return None
    if not isinstance(vectorized, bool | np.bool_):
        raise TypeError(
            f"vectorized must be True, False or None; got vectorized={shown(vectorized)}"
        )
    return bool(vectorized)
