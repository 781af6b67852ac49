"""A user's function with its other arguments, and the count of its evaluations."""

from collections.abc import Callable, Iterable
from itertools import repeat
from typing import Any

import numpy as np

from .._precision import Array
from .formulas import is_formula

_ALL = slice(None)


class Function:
    """f(x, *args), or with `by_coordinate` f(*x), for nodes that have a row for each coordinate.

    The arguments at the positions `gathered` are flat arrays with an entry for each integral.
    `owners` has the integral of each node in the batch that is being sampled.
    """

    __slots__ = ("_by_coordinate", "_gathered", "args", "evaluations", "f", "owners")

    def __init__(
        self,
        f: Callable[..., Any],
        args: tuple[Any, ...] = (),
        gathered: Iterable[int] = (),
        *,
        by_coordinate: bool = False,
    ) -> None:
        self.f, self.args, self._by_coordinate = f, args, by_coordinate
        self._gathered = tuple(gathered)
        self.owners: Any = None
        self.evaluations = 0

    def __call__(self, x: Any, where: Any = _ALL) -> Any:
        """Return f at x, which stands for the nodes at `where` in the batch: one, or an array."""
        args: Any = self.args
        if self._gathered:
            args, owners = list(args), self.owners[where]
            for position in self._gathered:
                args[position] = args[position][owners]
        value = self.f(*x) if self._by_coordinate else self.f(x, *args)
        self.evaluations += 1 if type(where) is int else x.shape[-1]
        return value

    def rows(self, nodes: Array, where: Any, as_python: bool) -> Iterable[tuple[Any, ...]]:
        """Return the arguments of f for each of those nodes, as NumPy's numbers or as Python's."""
        chosen: Any = nodes[..., where].tolist() if as_python else nodes[..., where]
        if self._by_coordinate:
            return zip(*chosen, strict=True)
        columns: list[Any] = [repeat(argument) for argument in self.args]
        for position in self._gathered:
            column = self.args[position][self.owners[where]]
            columns[position] = column.tolist() if as_python else column
        return zip(chosen, *columns, strict=False)

    @property
    def integers(self) -> list[int]:
        """The positions of the gathered arguments that are NumPy's integers."""
        return [position for position in self._gathered if self.args[position].dtype.kind in "iu"]

    def is_formula(self) -> bool:
        """Return whether f's code and arguments prove that it works element by element."""
        if not is_formula(self.f):
            return False
        for position, argument in enumerate(self.args):
            if argument.dtype.hasobject if position in self._gathered else not is_formula(argument):
                return False
        return True

    def shed_vectorize(self) -> bool:
        """Take f out of an `np.vectorize` that would guess its dtype, and return whether it was.

        That goes by the first node of each call, so an int there truncates every other value.
        """
        f: Any = self.f
        if type(f) is not np.vectorize or f.otypes is not None or f.signature is not None:
            return False
        for position, argument in enumerate(self.args):
            if position not in self._gathered and not np.isscalar(argument):
                return False  # it may be broadcast
        self.f = f.pyfunc
        return True

    def hides_vectorize(self, nodes: Array) -> bool:
        """Return whether f calls such an `np.vectorize`, which alone refuses an empty array so."""
        try:
            self(nodes[..., :0].copy(), slice(0))
        except Exception as error:
            return isinstance(error, ValueError) and "`otypes`" in str(error)
        return False
