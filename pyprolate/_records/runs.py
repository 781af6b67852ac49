"""Runs of equal steps, on which the trapezoidal rule needs correcting only at the ends."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._precision import Array
from .pieces import WIDE_GAP, Piece, Record

# More of a run than this would hardly improve the correction of its end, unless the step is near
# Nyquist's.
_END_POINTS, _NEAR_NYQUIST = 128, 0.85
# The trapezoidal rule fails at two Nyquist steps, and its ends' error must stay clear of that pole.
_LONGEST_STEP = 1.9
# A broken record is searched for runs from this many points, and a run in it must have this many
# steps to be quicker than pieces.
_LONG_RECORD, _LEAST_STEPS = 10_000, 512
# A run leaves this many steps to the pieces beside it, so that they hold a gap well inside.
_HANDED_OVER = 24
# Points further from a gap than this many times its width are of little help with it, and so are
# those beyond this many Nyquist steps.
_GAP_REACH, _WIDEST_REACH = 8, 32
# Rounded points miss equal steps by this many last places at most.
_ROUNDINGS = 4
# Numbers that stay in the processor's cache.
_CHUNK = 2**14


class Run(NamedTuple):
    """Points from first to last, and how far they are from equal steps."""

    first: int
    last: int
    step: float
    mean_deviation: float


def find_runs(record: Record) -> list[Run]:
    """Return in order the runs within the interval that are long, and rounded from equal steps."""
    x = record.x
    first, last = int(x.searchsorted(record.lower)), int(x.searchsorted(record.upper, "right")) - 1
    if last - first < 2 * _END_POINTS:
        return []
    whole = _run(record, first, last)
    if whole and _is_first(record, whole) and _is_last(record, whole):
        return [whole]
    if last - first < _LONG_RECORD or not record.bandlimit:
        return []
    borders = np.concatenate([[first], _changes_of_step(x, first, last), [last]])
    runs = []
    for k in np.flatnonzero(np.diff(borders) >= _LEAST_STEPS):
        start, end = int(borders[k]), int(borders[k + 1])
        start += _HANDED_OVER * (start > first)
        end -= _HANDED_OVER * (end < last)
        runs.append(_run(record, start, end))
    return [run for run in runs if run]


def _changes_of_step(x: Array, first: int, last: int) -> Array:
    """Return the points between two at which the step changes by more than rounding."""
    tolerance = _ROUNDINGS * math.ulp(max(abs(x[first]), abs(x[last])))
    found = []
    for start in range(first, last - 1, _CHUNK):
        changes = np.diff(x[start : min(start + _CHUNK + 1, last) + 1], 2)
        found.append(start + 1 + np.flatnonzero(abs(changes) > tolerance))
    return np.concatenate(found)


def _run(record: Record, first: int, last: int) -> Run | None:
    x, count = record.x, last - first
    step = (x[last] - x[first]) / count
    if step > _LONGEST_STEP * record.nyquist_step:
        return None
    # Multiples of the quantum add up exactly, and what is left of the grid is tiny.
    quantum = _ROUNDINGS * math.ulp(max(abs(x[first]), abs(x[last])))
    start, stride = (quantum * round(each / quantum) for each in (x[first], step))
    offset = x[first] - start
    slope = (x[last] - (start + count * stride) - offset) / count
    coarse, fine = np.multiply.outer([stride, slope], np.arange(min(_CHUNK, count)))
    total = 0.0
    for done in range(0, count, _CHUNK):
        size = min(_CHUNK, count - done)
        deviations = coarse[:size] + (start + done * stride)
        np.subtract(x[first + done : first + done + size], deviations, out=deviations)
        deviations -= fine[:size]
        deviations -= offset + done * slope
        total += np.abs(deviations, out=deviations).sum()
        if total > quantum * count:
            return None
    return Run(first, last, step, total / count)


def _is_first(record: Record, run: Run) -> bool:
    """Whether the interval starts at the run, or in a short step before it."""
    before = record.around(record.lower, record.upper).start
    gap = record.x[run.first] - record.x[before]
    return run.first <= before + 1 and bool(gap <= WIDE_GAP * run.step)


def _is_last(record: Record, run: Run) -> bool:
    after = record.around(record.lower, record.upper).stop - 1
    gap = record.x[after] - record.x[run.last]
    return run.last >= after - 1 and bool(gap <= WIDE_GAP * run.step)


def _end_points(record: Record, run: Run) -> int:
    return _END_POINTS * (2 if run.step > _NEAR_NYQUIST * record.nyquist_step else 1)


def pieces_around(record: Record, runs: list[Run]) -> Iterator[Piece]:
    """Yield in order the pieces that correct the ends of the runs, and fill the rest."""
    x, outer = record.x, record.window(record.lower, record.upper)
    for before, after in zip([None, *runs], [*runs, None], strict=True):
        if after and not before and _is_first(record, after):
            count = _end_points(record, after)
            window = slice(max(outer.start, after.first - count), after.first + count)
            yield Piece(
                record.lower, x[after.first], window, step_after=after.step, is_bare_end=True
            )
        elif before and not after and _is_last(record, before):
            count = _end_points(record, before)
            window = slice(before.last + 1 - count, min(outer.stop, before.last + 1 + count))
            yield Piece(
                x[before.last], record.upper, window, step_before=before.step, is_bare_end=True
            )
        else:
            yield from _pieces_between(record, before, after)


def _pieces_between(record: Record, before: Run | None, after: Run | None) -> list[Piece]:
    """Return the pieces from one run to the next, or to an end of the interval."""
    x = record.x
    lower = x[before.last] if before else record.lower
    upper = x[after.first] if after else record.upper
    pieces = list(record.pieces_within(lower, upper))
    if before:
        if not pieces or pieces[0].lower > lower:
            pieces.insert(0, Piece(lower, lower, record.window(lower, lower)))
        start = _widened(record, before, pieces[0]).start
        window = slice(start, pieces[0].window.stop)
        pieces[0] = pieces[0]._replace(window=window, step_before=before.step)
    if after:
        if not pieces or pieces[-1].upper < upper:
            pieces.append(Piece(upper, upper, record.window(upper, upper)))
        stop = _widened(record, after, pieces[-1]).stop
        window = slice(pieces[-1].window.start, stop)
        pieces[-1] = pieces[-1]._replace(window=window, step_after=after.step)
    return pieces


def _widened(record: Record, run: Run, piece: Piece) -> slice:
    """Return the points that a piece beside a run can use, were the run on both its sides."""
    cover = record.around(piece.lower, piece.upper)
    useful = _GAP_REACH * np.diff(record.x[cover]).max(initial=0)
    reach = max(min(useful, _WIDEST_REACH * record.nyquist_step), _HANDED_OVER * run.step)
    window = record.window(piece.lower - reach, piece.upper + reach)
    most = _end_points(record, run) + int(min(useful / run.step, len(record.x)))
    return slice(max(window.start, cover.start - most), min(window.stop, cover.stop + most))


def trapezoid_with(record: Record, runs: list[Run]) -> Array:
    """Return the trapezoidal rule's shares of the interval, as if each run's steps were equal."""
    x, shares = record.x, np.zeros(len(record.x))
    for run in runs:
        share = run.step / record.length
        shares[run.first : run.last] = share
        shares[[run.first, run.last]] = share / 2
    ends = [record.lower, *(x[end] for run in runs for end in run[:2]), record.upper]
    for lower, upper in zip(ends[::2], ends[1::2], strict=True):
        window = record.around(lower, upper)
        shares[window] += record.trapezoid(lower, upper, window)
    return shares
