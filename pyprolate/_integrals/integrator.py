"""Fortran's integrator, as a search for one integral or for many."""

from typing import Any, NamedTuple, Self

import numpy as np

from .. import _native
from .._errors import check
from .._handle import Handle
from .._precision import Array, Precision
from .exchange import REAL, Form
from .options import Options

_MOST_IDLE = 8


class Trouble(NamedTuple):
    """Why an integral is in doubt."""

    code: int
    place: Any
    error: Any
    evaluations: int | None = None


class _Workspace:
    """An integrator in Fortran, which keeps its rules, and the arrays that it writes to."""

    def __init__(self, precision: Precision) -> None:
        address, status = precision.native.make_integrator()
        check(status)
        self.handle = Handle(precision, "integrator", address)
        self.x = precision.empty(_native.BATCH_NODES)
        self.raw_x = precision.raw(self.x)
        self.owners = np.empty(_native.BATCH_NODES, np.int64)
        self.results = precision.empty(3)
        self.raw_results = [precision.raw(self.results[k : k + 1]) for k in range(3)]


# Those that are not in use. A call takes one, so nested calls and threads each have their own.
_IDLE: dict[str, list[_Workspace]] = {"double": [], "quad": []}


class _Integrator:
    """A search that has a workspace until its ``with`` ends."""

    def __init__(self, precision: Precision, a: Any, b: Any, options: Options) -> None:
        self.precision, self._a, self._b, self._options = precision, a, b, options
        self._pairs = options.pairs(precision)
        try:
            self._space = _IDLE[precision.name].pop()
        except IndexError:
            self._space = _Workspace(precision)
        self._address = self._space.handle.address

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if len(idle := _IDLE[self.precision.name]) < _MOST_IDLE:
            idle.append(self._space)

    def progress(self) -> tuple[int, int]:
        done, foreseen = self.precision.native.integral_progress(self._address)
        return done, foreseen

    def _request(self, form: Form) -> tuple[int, Array, int]:
        """Return the count of the options, the options and the components."""
        pairs, components = self._pairs, 1
        if form is not REAL:
            pairs, components = [*form.options, *pairs], form.components
        if not pairs:
            return 0, self._space.raw_x, components
        return (
            len(pairs) // 2,
            self.precision.raw(np.array(pairs, self.precision.dtype)),
            components,
        )

    def _count(self, count: int, status: int) -> int:
        if status:
            check(status, a=self._a, b=self._b, **self._options._asdict())
        return count


class OneIntegral(_Integrator):
    """The search between two numbers."""

    def start(self, form: Form) -> int:
        precision, a, b = self.precision, self._a, self._b
        if precision.is_quad:
            a, b = precision.passed(a), precision.passed(b)
        start, raw_x = precision.native.start_integral, self._space.raw_x
        return self._count(*start(self._address, a, b, *self._request(form), raw_x))

    def wanted(self, count: int) -> tuple[Array, None]:
        return self._space.x[:count], None

    def proceed(self, components: int, count: int, values: Array) -> int:
        proceed, raw_x = self.precision.native.continue_integral, self._space.raw_x
        count, status = proceed(self._address, components, count, values, raw_x)
        return self._count(count, status) if status else count

    def result(self, form: Form) -> tuple[Any, Any, Trouble | None]:
        """Return the value, its error and any trouble."""
        precision, space, components = self.precision, self._space, 1
        raw_value, raw_error, raw_place = space.raw_results
        if form is not REAL:
            rows = precision.empty(components := form.components)
            raw_value = precision.raw(rows)
        code, _ = precision.native.integral_result(
            self._address, components, raw_value, raw_error, raw_place
        )
        value, error, place = space.results if precision.is_quad else space.results.tolist()
        if form is not REAL:
            value = form.joined(rows) if form.shape else complex(form.joined(rows))
        return value, error, Trouble(code, place, error, self.progress()[0]) if code else None

    def points(self) -> Array:
        """Return the jumps, kinks and singular points that were found."""
        precision, space = self.precision, self._space
        count = precision.native.integral_points(self._address, len(space.x), space.raw_x)
        if count <= len(space.x):
            return space.x[:count].copy()
        points = precision.empty(count)
        precision.native.integral_points(self._address, count, precision.raw(points))
        return points


class ManyIntegrals(_Integrator):
    """The searches between the entries of two flat arrays."""

    def start(self, form: Form) -> int:
        precision, space = self.precision, self._space
        ends = len(self._a), precision.raw(self._a), precision.raw(self._b)
        start = precision.native.start_integrals
        return self._count(
            *start(self._address, *ends, *self._request(form), space.raw_x, space.owners)
        )

    def wanted(self, count: int) -> tuple[Array, Array]:
        return self._space.x[:count], self._space.owners[:count]

    def proceed(self, components: int, count: int, values: Array) -> int:
        proceed, space = self.precision.native.continue_integrals, self._space
        return self._count(
            *proceed(self._address, components, count, values, space.raw_x, space.owners)
        )

    def results(self, form: Form) -> tuple[Array, Array, Array, Array]:
        """Return the values, the errors, the troubles' codes and their places, by integral last."""
        precision, n, components = self.precision, len(self._a), form.components
        values, errors, places = (
            precision.empty(n * components),
            precision.empty(n),
            precision.empty(n),
        )
        codes, raw = np.empty(n, np.intc), precision.raw
        precision.native.integrals_result(
            self._address, components, n, raw(values), raw(errors), codes, raw(places)
        )
        return (
            values if form is REAL else form.joined(values.reshape(n, -1).T),
            errors,
            codes,
            places,
        )
