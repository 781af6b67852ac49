"""A quadrature rule that has not been written out."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arguments import whole
from .._errors import shown
from .._precision import Array
from .._progress import ProgressBar
from .._sampling.samples import Samples, integrand_of
from .._sampling.sums import WeightedSum
from .description import RuleDescription
from .planning import FortranPlan, plan_for_c

# Nodes a call of the integrand: enough to hide Python's overhead, few enough to stay in cache.
_STREAM_LENGTH = 2**15


class Plan(RuleDescription):
    """A rule of any size, from `plan`, whose nodes and weights are computed a slice at a time.

    ``plan[start:stop:step]`` gives ``(x, w)``, bit for bit that slice of the whole rule, at a cost
    set by its length; ``plan[i]`` gives one node and its weight, and ``len(plan)`` is n.
    A plan is immutable, and pickles to a few hundred bytes.

    Attributes
    ----------
    c, n, interval, precision, method, weight_kind, bandlimit, chi, abs_eigenvalue, error_bound
        As in `Rule`.

    Examples
    --------
    >>> plan = pyprolate.plan(1e12)
    >>> x, w = plan[plan.n // 2 : plan.n // 2 + 1000]
    >>> plan.n > 6e11, x.shape
    (True, (1000,))
    """

    __module__ = "pyprolate"

    _threads: int | None

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Plan is made by pyprolate.plan")

    @classmethod
    def _holding(cls, planned: FortranPlan, threads: Any) -> "Plan":
        if threads is not None:
            planned.fill(0, 0, threads)  # refuses a bad number now rather than at the first slice
            threads = whole(threads, "threads")
        plan = cls.__new__(cls)
        plan.__dict__.update(
            _precision=planned.precision,
            _properties=planned.properties,
            _threads=threads,
            _planned=planned,
        )
        return plan

    def _fortran_plan(self) -> FortranPlan:
        if "_planned" not in self.__dict__:  # it was unpickled
            self.__dict__["_planned"] = plan_for_c(
                self._precision, self.c, self.interval, self.n, None, self.weight_kind, self.method
            )
        planned: FortranPlan = self.__dict__["_planned"]
        return planned

    def _pairs(self, indices: range) -> Array:
        count = len(indices)
        # With fewer than two indices, the others may not fit in 64 bits, or in the rule.
        first, step = indices.start if count else 0, indices.step if count > 1 else 1
        return self._fortran_plan().fill(first, count, self._threads, step)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"threads": self._threads}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.__dict__["_threads"] = state["threads"]

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, index: int | slice) -> tuple[Any, Any]:
        if not isinstance(index, slice):
            if not -self.n <= operator.index(index) < self.n:
                raise IndexError(f"index {shown(index)} is outside a rule of {self.n} nodes")
            start = operator.index(index) % self.n
            node, weight = self._pairs(range(start, start + 1))[:, 0]
            return node, weight
        x, w = self._pairs(range(self.n)[index])
        return x, w

    def integrate(
        self,
        f: Callable[[Array], Any],
        progress: bool | None = None,
        axis: int = -1,
        *,
        vectorized: bool | None = None,
    ) -> Any:
        """Return the integral of f over the interval, streaming in constant memory.

        Parameters
        ----------
        f : callable
            Real, complex or array-valued. It is called on one slice of the nodes after another.
        progress : bool, optional
            Whether to show a bar on standard error. By default, on long work at a terminal.
        axis : int
            The axis of f's values that runs over the nodes.
        vectorized : bool, optional
            True trusts a function to take an array of nodes, and False calls it at each node. By
            default it is called on an array, and a few small calls check the values.

        Returns
        -------
        scalar or numpy.ndarray
            In the plan's precision; complex128 for complex values.

        Examples
        --------
        >>> integral = pyprolate.plan(1e6).integrate(lambda x: np.cos(1.5e6 * x))
        >>> print(abs(integral - 2 * np.sin(1.5e6) / 1.5e6) < 1e-11)
        True
        """
        if not isinstance(progress, bool | np.bool_ | None):
            raise TypeError(f"progress must be True, False or None; got progress={shown(progress)}")
        integrand, total = integrand_of(f, axis, vectorized), WeightedSum(self._precision)
        with ProgressBar(progress) as bar:
            for start in range(0, self.n, _STREAM_LENGTH):
                x, w = self[start : start + _STREAM_LENGTH]
                total.add(w, Samples.by(integrand, x, axis, self._precision))
                bar.update((start + len(x)) / self.n)
        return total.result()

    def to_dask(self, chunks: Any = "auto") -> tuple[Any, Any]:
        """Return the nodes and weights as lazy arrays; each chunk is built where it is needed.

        This needs dask, which the extra ``pyprolate[dask]`` installs. Under its experimental query
        planning, a slice builds each chunk that it touches, and some operations fail, such as a
        mean in quad. To turn that off, set ``DASK_ARRAY__QUERY_PLANNING=False`` before
        ``dask.array`` is imported.

        Parameters
        ----------
        chunks : int, str or tuple
            The length of a chunk, or anything else that dask takes for a one-dimensional array.

        Returns
        -------
        x, w : dask.array.Array

        Examples
        --------
        >>> x, w = pyprolate.plan(1e5).to_dask(chunks=20_000)
        >>> print(round((w * x**2).sum().compute(), 12))
        0.666666666667
        """
        try:
            from .dask import LazyPairs, lazy_arrays
        except ModuleNotFoundError as error:
            raise ImportError("to_dask needs dask: pip install 'dask[array]'") from error
        source = LazyPairs(self._pairs, range(self.n), self._precision, self.__getstate__())
        return lazy_arrays(source, chunks)
