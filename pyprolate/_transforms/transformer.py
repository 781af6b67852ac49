"""Fortran's transformer, as a search that fills in the results block by block."""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from .. import _native
from .._errors import check
from .._handle import Handle
from .._integrals.exchange import Form
from .._integrals.options import Options
from .._precision import Array, Precision
from .._progress import ProgressBar
from .._sampling.samples import joined

_MOST_IDLE = 4
# Handles that are not in use, with their rules and the nodes that they write to.
_IDLE: "dict[str, list[tuple[Handle, Array]]]" = {"double": [], "quad": []}


class Request(NamedTuple):
    """The arguments as Fortran takes them. `at` has a row of one or two parts for each t."""

    a: Any
    b: Any
    kernel: int
    order: Any
    at: Array
    options: Options


class Transformer:
    """A search that has a handle until its ``with`` ends. `given` is for an error to quote."""

    def __init__(
        self, precision: Precision, request: Request, progress: bool | None, given: dict[str, Any]
    ) -> None:
        self.precision, self._request, self._given = precision, request, given
        self._pairs, self._bar = request.options.pairs(precision), ProgressBar(progress)
        try:
            self._handle, self._x = _IDLE[precision.name].pop()
        except IndexError:
            address, status = precision.native.make_transformer()
            check(status)
            self._handle = Handle(precision, "transformer", address)
            self._x = precision.empty(_native.BATCH_NODES)
        self._raw_x, self._done = precision.raw(self._x), 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self._bar.close()
        # One that was cut short still holds its panels.
        if error_type is None and len(idle := _IDLE[self.precision.name]) < _MOST_IDLE:
            idle.append((self._handle, self._x))

    def start(self, form: Form) -> int:
        precision, (a, b, kernel, order, at, _) = self.precision, self._request
        (count, at_parts), results = at.shape, math.prod(form.shape)
        parts = 2 if kernel == _native.KERNEL_EXP else max(at_parts, form.halves)
        self._values = precision.room((count, results, parts))
        self._errors, self.places = precision.room((count, results)), precision.empty(count)
        self._codes, self._done = np.empty((count, results), np.intc), 0
        raw, passed = precision.raw, precision.passed
        arrays = raw(self._values), raw(self._errors), self._codes.ravel(), raw(self.places)
        self._results = parts, results, count, *arrays, self._raw_x
        pairs = np.array([*self._pairs, *form.options], precision.dtype)
        # f2py takes no empty array.
        raw_at, raw_pairs = (raw(each) if each.size else self._raw_x for each in (at, pairs))
        return self._collected(
            *precision.native.start_transform(
                *(self._handle.address, passed(a), passed(b), kernel, passed(order)),
                *(at_parts, count, raw_at, len(pairs) // 2, raw_pairs),
                *(form.components, form.halves, self._raw_x),
            )
        )

    def wanted(self, count: int) -> tuple[Array, None]:
        return self._x[:count], None

    def proceed(self, components: int, count: int, values: Array) -> int:
        proceed = self.precision.native.continue_transform
        return self._collected(
            *proceed(self._handle.address, components, count, values, self._raw_x)
        )

    def progress(self) -> tuple[int, int]:
        return self._done, len(self.places)

    def _collected(self, wanted: int, status: int) -> int:
        """Take in blocks of results, until f is wanted or all are there."""
        collect, count = self.precision.native.collect_transform, len(self.places)
        while True:
            if status and status != _native.INTEGRAL_IN_DOUBT:
                check(status, **self._given, **self._request.options._asdict())
            if self._bar.is_due():
                self._bar.update(self._done / max(count, 1), f"{count:,} values")
            if wanted or self._done == count:
                return wanted
            self._done, wanted, status = collect(self._handle.address, *self._results)

    def results(self, shape: tuple[int, ...]) -> tuple[Array, Array, Array]:
        """Return the values, the errors and the troubles' codes, in this shape."""
        values, errors = self._values, self._errors
        if values.shape[2] == 1:
            values = values[..., 0]
        elif self.precision.is_quad:  # NumPy has no complex quad
            values = joined(np.moveaxis(values, 2, 0))
            errors = errors + np.nan_to_num(math.ulp(1.0) * abs(values)).astype(errors.dtype)
        else:
            values = values.view(np.complex128)[..., 0]
        return values.T.reshape(shape), errors.T.reshape(shape), self._codes.T.reshape(shape)
