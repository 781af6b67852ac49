"""Give a search in Fortran the values of f that it asks for."""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from .. import _native
from .._precision import Array, Precision
from .._progress import ProgressBar
from .._sampling.calling import Integrand
from .._sampling.nesting import end_trial_if_dear
from .._sampling.samples import Samples, joined


class Form(NamedTuple):
    """What a search must know of f. Only f's values tell, and it may turn complex later."""

    shape: tuple[int, ...] = ()
    halves: int = 1

    @property
    def components(self) -> int:
        """The number of reals at a node."""
        return self.halves * math.prod(self.shape)

    @property
    def options(self) -> tuple[Any, ...]:
        """The codes and values that such an f adds to the options: NumPy has no complex quad."""
        return (_native.OPTION_GRAIN, math.ulp(1.0)) if self.halves == 2 else ()

    def joined(self, rows: Array) -> Any:
        """Return results, which have a first axis for the components, as values of f."""
        return joined(rows.reshape(self.halves, *self.shape, *rows.shape[1:]))


REAL = Form()


class Search(Protocol):
    """Work in Fortran that says where it wants f. A bad status raises its exception."""

    precision: Precision

    def start(self, form: Form) -> int:
        """Drop what has been done, begin again, and return how many nodes are wanted."""

    def wanted(self, count: int) -> "tuple[Array, Array | None]":
        """Return those nodes, and the integral that each belongs to if f needs to know."""

    def proceed(self, components: int, count: int, values: Array) -> int:
        """Take raw values, one component after another, and return how many nodes are wanted."""

    def progress(self) -> tuple[int, int]:
        """Return the evaluations so far, and about how many there will be."""


def exchange(search: Search, f: Integrand, progress: bool | None) -> Form:
    """Run a search to its end, and return the form that f has shown."""
    precision, bar = search.precision, ProgressBar(progress)
    form, components, evaluations = REAL, 1, 0

    def show(more: int) -> None:
        if bar.is_due():
            done, foreseen = search.progress()
            # To one figure, since a new title starts the bar again.
            title = f"about {float(f'{foreseen:.0e}'):,.0f} nodes"
            bar.update((done + more) / max(foreseen, 1), title)

    f.report, count = show, search.start(form)
    try:
        with np.errstate(all="ignore"):  # f is tried far out and close to its poles
            while count:
                if form.shape:
                    end_trial_if_dear(form.shape, evaluations + count)
                nodes, owners = search.wanted(count)
                values = f(nodes, owners)
                if values.dtype is not precision.dtype or values.ndim > 1 or components > 1:
                    values, found = _as_rows(values, form, precision)
                    if found != form:
                        form, components, evaluations = found, found.components, 0
                        count, is_same = _start_again(search, form, nodes, owners)
                        if not is_same:
                            continue
                        values = values[:, :count]
                values = values.ravel()
                evaluations += count
                raw = precision.raw(values) if precision.is_quad else values
                count = search.proceed(components, count, raw)
                if bar.is_due():
                    show(0)
    finally:
        bar.close()
    return form


def form_at(f: Integrand, node: Array, precision: Precision) -> Form:
    """Return the form of f from one node, for an empty interval. It need have no value there."""
    try:
        with np.errstate(all="ignore"):
            return _as_rows(f(node), REAL, precision)[1]
    except Exception:
        return REAL


def _start_again(
    search: Search, form: Form, nodes: Array, owners: "Array | None"
) -> tuple[int, bool]:
    """Return how many nodes are wanted, and whether those are the first of these."""
    before = [None if each is None else each.copy() for each in (nodes, owners)]
    count = search.start(form)
    pairs = zip(before, search.wanted(count), strict=True)
    return count, all(old is None or np.array_equal(old[:count], new) for old, new in pairs)  # type: ignore[arg-type]


def _as_rows(values: Array, form: Form, precision: Precision) -> tuple[Array, Form]:
    """Return values as a row for each real component, and the form that f has shown so far."""
    samples = Samples(values, values.shape[-1], -1, "f", precision)
    if samples.series == 0:
        raise ValueError("f must return values of one shape at every node, and not empty")
    rows = samples.rows
    if len(rows) < form.halves:
        rows = np.concatenate([rows, np.zeros_like(rows)])
    return rows.reshape(-1, rows.shape[-1]), Form(samples.shape[1:], len(rows))
