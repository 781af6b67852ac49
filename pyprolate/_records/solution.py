"""The weights for a whole record: the trapezoidal rule, and the best corrections for a gain."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .._precision import Array
from .corrections import EPSILON, ROUNDING, Blend, Fit, Offer, band_of_rung
from .pieces import Piece, Record
from .runs import Run, find_runs, pieces_around, trapezoid_with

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
    runs = find_runs(record)
    if runs and _counts_as_equal(record, runs, eps):
        pieces, shares = list(pieces_around(record, runs)), trapezoid_with(record, runs)
        error = record.bandlimit * _mean_deviation(runs)
    else:
        runs, error = [], 0.0
        shares = record.trapezoid(record.lower, record.upper, slice(None))
        pieces = list(record.pieces()) if record.bandlimit else []
    holes = _holes(record, pieces, runs) if record.bandlimit else np.empty((0, 3))
    error += holes[:, 2].sum()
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
    if is_spent:
        held_back = [offer.errors[-1] - at.error for offer, at in zip(offers, reached, strict=True)]
        # Beside runs it would be most of the work, so it must pay. Their bare ends gain little.
        least = _NOT_WORTH_GAIN * (error + sum(at.error for at in reached)) / len(pieces)
        for k in np.argsort(held_back)[: _REFINED + len(offers) // _REFINED]:
            if not runs or (-held_back[k] > least and not pieces[k].is_bare_end):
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


def _mean_deviation(runs: list[Run]) -> float:
    lengths = np.array([run.step * (run.last - run.first) for run in runs])
    return float(lengths / lengths.sum() @ [run.mean_deviation for run in runs])


def _counts_as_equal(record: Record, runs: list[Run], eps: float | None) -> bool:
    deviation = _mean_deviation(runs)
    if eps is not None:
        return record.bandlimit * deviation <= eps / 2
    is_harmless = deviation <= _HARMLESS_ROUNDINGS * EPSILON * record.length
    return is_harmless or sum(run.last - run.first for run in runs) >= _LONG_RUN


def _holes(record: Record, pieces: list[Piece], runs: list[Run]) -> Array:
    """Return what no piece or run covers. There the sum and the integral may each be whole."""
    x = record.x
    covered = [piece[:2] for piece in pieces] + [(x[run.first], x[run.last]) for run in runs]
    ends = np.concatenate([[record.lower], np.sort(covered, axis=None), [record.upper]])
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
