"""The weights for a whole record: the trapezoidal rule, and the best corrections for a gain."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .._precision import Array
from .corrections import EPSILON, ROUNDING, Blend, Fit, Offer, band_of_rung
from .pieces import Piece, Record, Run

# Gain is not spent on this last share of the error.
_NOT_WORTH_GAIN = 0.05
# The pieces that gain holds back most are refined: this many, and one in as many of the rest.
_REFINED = 16
# Keeps rounding from carrying a sum over its limit.
_JUST_UNDER = 1 - 1e-9
# Points count as equal steps if they miss them by this many roundings of the record's length.
_HARMLESS_ROUNDINGS = 16
# Or if they are so many that fitting their rounding would take seconds.
_LONG_RUN = 100_000


class Solution(NamedTuple):
    """Weights and errors as shares of the interval's length."""

    shares: Array
    error: float
    gain: float
    # Rows of two ends and an error, for each piece and each part that is too sparse to be one.
    parts: Array


def solve(record: Record, eps: float | None, max_gain: float) -> Solution:
    """Return the weights of least error for the gain, or of least gain for the error eps."""
    run = record.equal_steps()
    if run and not _counts_as_equal(record, run, eps):
        run = None
    if run:
        pieces, shares = record.ends_of(run), _trapezoid_on_run(record, run)
        error, holes = record.bandlimit * run.mean_deviation, np.empty((0, 3))
    else:
        shares = record.trapezoid(record.lower, record.upper, slice(None))
        pieces = list(record.pieces()) if record.bandlimit else []
        holes = _holes(record, pieces) if record.bandlimit else np.empty((0, 3))
        error = holes[:, 2].sum()
    phase = record.bandlimit * record.length
    error += ROUNDING + EPSILON * phase * math.sqrt(shares @ shares)

    # Pieces share the weight of a point, so that their costs add up to a bound on the whole.
    sharers = np.zeros(len(shares), np.uint16)
    for piece in pieces:
        sharers[piece.window] += 1
    bands = cache(band_of_rung)

    def fit(piece: Piece) -> Fit:
        room = shares[piece.window] / sharers[piece.window]
        return Fit(record, piece, room, phase / math.sqrt(len(pieces)), bands)

    offers, budget = [fit(piece).offer() for piece in pieces], (max_gain - 1) / 2
    reached, is_spent = _spend(offers, error, eps or 0, budget)
    if is_spent and not run:  # equal steps have little to gain by it
        held_back = [offer.errors[-1] - at.error for offer, at in zip(offers, reached, strict=True)]
        for k in np.argsort(held_back)[: _REFINED + len(offers) // _REFINED]:
            offers[k] = fit(pieces[k]).refined(offers[k], reached[k].cost)
        reached, _ = _spend(offers, error, eps or 0, budget)

    parts = np.empty((len(pieces), 3))
    for part, piece, offer, blend in zip(parts, pieces, offers, reached, strict=True):
        shares[piece.window] += offer.shares * np.repeat(blend.correction, offer.sizes)
        part[:] = piece.lower, piece.upper, blend.error
    gain = min(1 - 2 * shares[shares < 0].sum(), max_gain)
    # The integral is at most 1, and the sum at most the gain.
    error = min(error + parts[:, 2].sum(), (1 + gain) * (1 + ROUNDING))
    return Solution(shares, float(error), float(gain), np.concatenate([parts, holes]))


def _counts_as_equal(record: Record, run: Run, eps: float | None) -> bool:
    if eps is not None and record.bandlimit * run.mean_deviation > eps / 2:
        return False
    is_harmless = run.mean_deviation <= _HARMLESS_ROUNDINGS * EPSILON * record.length
    return is_harmless or eps is not None or run.last - run.first >= _LONG_RUN


def _trapezoid_on_run(record: Record, run: Run) -> Array:
    x, share = record.x, run.step / record.length
    shares = np.full(len(x), share)
    shares[: run.first] = shares[run.last + 1 :] = 0
    shares[[run.first, run.last]] = share / 2
    for lower, upper in (record.lower, x[run.first]), (x[run.last], record.upper):
        window = record.around(lower, upper)
        shares[window] += record.trapezoid(lower, upper, window)
    return shares


def _holes(record: Record, pieces: list[Piece]) -> Array:
    """Return what lies between the pieces. There the sum and the integral may each be whole."""
    ends = np.array([record.lower, *(end for p in pieces for end in p[:2]), record.upper])
    lower, upper = ends.reshape(-1, 2).T
    holes: Array = np.transpose([lower, upper, (upper - lower) / record.length * 2])[upper > lower]
    return holes


def _spend(
    offers: list[Offer], other_error: float, eps: float, budget: float
) -> tuple[list[Blend], bool]:
    """Take the most profitable steps first. Return where each offer ends, and if gain ran out."""
    if not offers:
        return [], False
    costs = np.concatenate([np.diff(offer.costs) for offer in offers])
    savings = np.concatenate([-np.diff(offer.errors) for offer in offers])
    order = np.argsort(costs / savings, kind="stable")
    costs, savings = costs[order], savings[order]
    affordable = ((budget - np.append(0, costs).cumsum()[:-1]) / costs).clip(0, 1)

    forgone = (1 - affordable) @ savings
    least = other_error + forgone + sum(offer.errors[-1] for offer in offers)
    is_met = least < _JUST_UNDER * eps
    spare = _JUST_UNDER * eps - least if is_met else _NOT_WORTH_GAIN * least
    still_to_save = (affordable * savings)[::-1].cumsum()[::-1]
    taken = np.empty(len(costs))
    taken[order] = ((still_to_save - spare) / savings).clip(0, affordable)
    steps = np.split(taken, np.cumsum([len(offer.costs) - 1 for offer in offers[:-1]], dtype=int))
    return list(map(Offer.after, offers, steps)), not is_met and forgone > spare
