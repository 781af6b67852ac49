"""Give an integrator in Fortran the values of f that it asks for."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import _native
from .._errors import check
from .._handle import Handle
from .._precision import Array, Precision
from .._progress import ProgressBar
from .._sampling.calling import Integrand
from .._sampling.samples import Samples, joined

# An f that takes a node at a time gets so many in a call, so that the bar moves.
_SLOW_NODES = 2**10


class Form(NamedTuple):
    """What an integrator must know of f. Only f's values tell, and it may turn complex later."""

    shape: tuple[int, ...] = ()
    halves: int = 1
    is_costly: bool = False


class Outcome(NamedTuple):
    """What Fortran found."""

    value: Any
    error: Any
    trouble: int
    place: Any
    evaluations: int = 0


_USUAL = Form()


class Integrator:
    """An integrator in Fortran, which keeps its rules, and the arrays that it writes to."""

    def __init__(self, precision: Precision) -> None:
        address, status = precision.native.make_integrator()
        check(status)
        self._handle = Handle(precision, "integrator", address)
        self._precision = precision
        self._x = precision.empty(_native.BATCH_NODES)
        self._raw_x = precision.raw(self._x)
        self._results = precision.empty(3)
        self._raw_results = [precision.raw(self._results[k : k + 1]) for k in range(3)]

    def run(
        self,
        f: Integrand,
        ends: tuple[Any, Any],
        options: list[Any],
        given: Callable[[], dict[str, Any]],
        progress: bool | None,
    ) -> Outcome:
        """Integrate with options in pairs. `given` has the arguments for an error to quote."""
        precision, address, x = self._precision, self._handle.address, self._x
        proceed, dtype = precision.native.continue_integral, precision.dtype
        form, components = _USUAL, 1
        bar = None if progress is None else ProgressBar(progress)
        count = self._start(ends, options, form, given)
        if ends[0] == ends[1]:
            return self._nothing(f, ends[0])
        try:
            while count:
                if bar is not None and f.node_by_node:
                    values = self._slowly(f, count, bar)
                else:
                    values = f(x[:count].copy())
                if values.dtype is not dtype or values.ndim > 1 or f.node_by_node or components > 1:
                    values, found = _as_rows(values, f, form, precision)
                    if found != form:
                        nodes, form, components = x[:count].copy(), found, len(values)
                        count = self._start(ends, options, form, given)
                        if not np.array_equal(nodes, x[:count]):
                            continue
                raw = precision.raw(np.ascontiguousarray(values)) if precision.is_quad else values
                count, status = proceed(address, components, count, raw.ravel(), self._raw_x)
                if status:
                    check(status, **given())
                if bar is None and count:  # most integrals take one call, and are spared this
                    bar = ProgressBar(None)
                if bar is not None:
                    self._show(bar, 0)
        finally:
            if bar is not None:
                bar.close()
        return self._outcome(form, components)

    def _start(
        self,
        ends: tuple[Any, Any],
        options: list[Any],
        form: Form,
        given: Callable[[], dict[str, Any]],
    ) -> int:
        precision, components = self._precision, 1
        if form is not _USUAL:
            components = form.halves * math.prod(form.shape)
            options = [*options, _native.OPTION_COSTLY, form.is_costly]
            if form.halves == 2:  # NumPy has no complex quad
                options += _native.OPTION_GRAIN, math.ulp(1.0)
        pairs = precision.raw(np.array(options, precision.dtype)) if options else self._raw_x
        a, b = map(precision.passed, ends) if precision.is_quad else ends
        count, status = precision.native.start_integral(
            self._handle.address, a, b, len(options) // 2, pairs, components, self._raw_x
        )
        if status:
            check(status, **given())
        return int(count)

    def _slowly(self, f: Integrand, count: int, bar: ProgressBar) -> Array:
        parts = []
        for start in range(0, count, _SLOW_NODES):
            self._show(bar, start)
            parts.append(f(self._x[start : min(start + _SLOW_NODES, count)].copy()))
        return np.concatenate(parts, axis=-1)

    def _show(self, bar: ProgressBar, more: int) -> None:
        if not bar.is_due():
            return
        done, foreseen = self._precision.native.integral_progress(self._handle.address)
        # To one figure, since a new title starts the bar again.
        bar.update((done + more) / max(foreseen, 1), f"about {float(f'{foreseen:.0e}'):,.0f} nodes")

    def _outcome(self, form: Form, components: int) -> Outcome:
        precision, (raw_value, raw_error, raw_place) = self._precision, self._raw_results
        is_scalar = components == 1 and not form.shape
        if not is_scalar:
            rows = precision.empty((form.halves, *form.shape))
            raw_value = precision.raw(rows)
        address = self._handle.address
        trouble, _ = precision.native.integral_result(
            address, components, raw_value, raw_error, raw_place
        )
        value, error, place = self._results if precision.is_quad else self._results.tolist()
        if not is_scalar:
            value = joined(rows) if form.shape else complex(joined(rows))
        evaluations = precision.native.integral_progress(address)[0] if trouble else 0
        return Outcome(value, error, trouble, place, evaluations)

    def _nothing(self, f: Integrand, end: Any) -> Outcome:
        """Return the zeros of f's shape, which only a call at the one point can tell."""
        precision = self._precision
        try:
            _, form = _as_rows(f(np.full(1, end, precision.dtype)), f, _USUAL, precision)
        except (ArithmeticError, ValueError):  # it need have no value there
            form = _USUAL
        return Outcome(_zeros(form, precision), _zeros(_USUAL, precision), 0, end)


def _zeros(form: Form, precision: Precision) -> Any:
    zeros = joined(np.zeros((form.halves, *form.shape), precision.dtype))
    return zeros if form.shape or (precision.is_quad and form.halves == 1) else zeros.item()


def _as_rows(values: Array, f: Integrand, form: Form, precision: Precision) -> tuple[Array, Form]:
    """Return values as a row for each real component, and the form that f has shown so far."""
    samples = Samples(values, values.shape[-1], -1, "f", precision)
    if samples.series == 0:
        raise ValueError("f must return values of one shape at every node, and not empty")
    rows = samples.rows
    if len(rows) < form.halves:
        rows = np.concatenate([rows, np.zeros_like(rows)])
    return rows.reshape(-1, rows.shape[-1]), Form(samples.shape[1:], len(rows), f.node_by_node)
