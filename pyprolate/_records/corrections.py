"""Corrections to the trapezoidal rule on one piece, which trade error for gain.

The error on exp(i omega x) is itself bandlimited as a function of omega. So it is known over the
whole band from its values at the nodes of a prolate rule in omega, and least squares on those
values makes it small. Weights and errors are shares of the interval's length.
"""

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._precision import Array
from .._rules.quadrature import rule_for
from .pieces import Piece, Record

EPSILON = sys.float_info.epsilon
# What forming a weight, and multiplying a sample by it, may cost.
ROUNDING = 4 * EPSILON
# From one that leaves the trapezoidal rule nearly as it is, down to rounding.
_RIDGES = 4.0 ** -np.arange(28)
# Reweighting stops after this many rounds, or once a round leaves this much of the error.
_REWEIGHTINGS, _WORTHWHILE = 5, 0.7
# The error turns by about pi from node to node. Eight samples miss its peak by 2 per cent at most.
_SUBDIVISIONS, _PEAK_FACTOR = 8, 1.05
# Pieces whose widths agree to this ratio share a rule in omega.
_RUNG = 1.05
# A run's error has a pole where a step is a period. That widens its band, as a function of omega,
# by this many steps over the phase that a step lacks of a period: the log of rounding.
_POLE_REACH = 40
# Terms of Lambert's continued fraction that reach rounding for the longest step of a run.
_FRACTION_DEPTH = 16
# Points are grouped once they are over this many times the nodes in omega.
_CROWDED = 8
# Waves that are held at once.
_CHUNK = 2**18


class Band(NamedTuple):
    """Positive frequencies up to 1, and the matrices that take an error there to a fine grid."""

    nodes: Array
    even: Array
    odd: Array


class Blend(NamedTuple):
    """A correction between two others. Its cost and its error are at most the blends of theirs."""

    cost: float
    error: float
    correction: Array


class Offer(NamedTuple):
    """Corrections whose error falls, and whose cost rises from 0, ever less profitably.

    The cost is the sum of the negative weights, each of which adds twice its size to the gain.
    """

    costs: Array
    errors: Array
    corrections: Array  # a row for each, and a column for each group of points
    sizes: Array  # of the groups
    shares: Array  # of each point in its group

    def after(self, steps: Array) -> Blend:
        """Return the blend that takes these shares of the steps from each row to the next."""
        blend = -np.diff(np.minimum.accumulate([1, *steps, 0]))
        cost, error = float(blend @ self.costs), float(blend @ self.errors)
        return Blend(cost, error, blend @ self.corrections)


def band_of_rung(rung: int) -> Band:
    """Return the frequencies that determine an error whose phases reach `_RUNG` to this power."""
    rule = rule_for(_RUNG**rung, endpoints=True, purpose="interpolate")
    places = np.arange((rule.n - 1) * _SUBDIVISIONS // 2 + 1) / _SUBDIVISIONS
    matrix = rule.interpolation_matrix(-np.interp(places, range(rule.n), rule.nodes)).T
    half = rule.n // 2  # a node at 0 is left out, since a constant has no error
    right, left = matrix[-half:], matrix[:half][::-1]
    return Band(rule.nodes[-half:], right + left, right - left)


class Fit:
    """The least-squares problem of a piece.

    `room` is how much each point can give up before its weight is negative. Rounding is allowed
    for as if phases were at least as large as `phase`.
    """

    def __init__(
        self, record: Record, piece: Piece, room: Array, phase: float, bands: Callable[[int], Band]
    ) -> None:
        x, omega = record.x[piece.window], record.bandlimit
        middle = x[0] + (x[-1] - x[0]) / 2
        phases = omega * (x - middle)
        lower, upper = omega * (piece.lower - middle), omega * (piece.upper - middle)
        reach = max(-phases[0], phases[-1], -lower, upper)
        turn = omega * max(piece.step_before, piece.step_after)
        reach += _POLE_REACH * turn / (math.tau - turn)
        self._band = bands(math.ceil(math.log(max(reach, 1), _RUNG)))
        nodes = self._band.nodes

        # Each point moves in proportion to the length that it stands for.
        gaps = np.minimum(np.diff(x), record.nyquist_step)
        widths = np.maximum(np.convolve(gaps / gaps.max(), [1, 1]), EPSILON**2)
        starts = _groups(x, piece, 2 * len(nodes))
        self._sizes, self._widths = np.diff(starts, append=len(x)), np.add.reduceat(widths, starts)
        self._shares = widths / np.repeat(self._widths, self._sizes)
        self._room = np.minimum.reduceat(room / self._shares, starts)

        trapezoid = record.trapezoid(piece.lower, piece.upper, piece.window)
        waves, residual = _waves(nodes, phases, self._shares, starts, trapezoid)
        length = piece.upper - piece.lower
        means = np.sinc(omega * length / math.tau * nodes) * np.exp(0.5j * (lower + upper) * nodes)
        residual -= length / record.length * means
        for step, end in (-piece.step_before, lower), (piece.step_after, upper):
            if step:
                error = _end_of_run(omega * step / 2 * nodes)
                residual += abs(step) / record.length * error * np.exp(1j * nodes * end)
        self._matrix = np.concatenate([waves.real, waves.imag])
        self._residual = np.concatenate([residual.real, residual.imag])

        # The roundings of the phases are as good as independent, so their squares add.
        noise = EPSILON * max(2 * reach, phase)
        self._variances = noise**2 * np.add.reduceat(self._shares**2, starts)
        self._own_noise = EPSILON * 2 * reach * np.linalg.norm(trapezoid)

    def offer(self) -> Offer:
        """Return the corrections that stay nearest to the trapezoidal rule."""
        none, inside = np.zeros(len(self._room)), self._room > 0
        paths = [self._ridge_path(none, self._widths)]
        if inside.any() and not inside.all():  # points beyond the interval may cost too much
            paths.append(self._ridge_path(none, self._widths * inside))
        return self._best_of(none, *paths)

    def refined(self, offer: Offer, cost: float) -> Offer:
        """Return an offer that is better near this cost.

        A ridge limits the squares of the weights, but the gain is the sum of their sizes. Letting
        the large ones move, and holding the small ones near 0, mends that.
        """
        for _ in range(_REWEIGHTINGS):
            dearer = min(int(offer.costs.searchsorted(cost, "right")), len(offer.costs) - 1)
            weights = self._room + offer.corrections[dearer]
            if cost == 0:
                weights = np.maximum(weights, 0)
            freedom = weights**2 / (self._room + abs(weights) + sys.float_info.min)
            if not freedom.any():
                break
            start = freedom / freedom.sum() * self._room.sum() - self._room
            before = np.interp(cost, offer.costs, offer.errors)
            offer = self._best_of(offer.corrections, self._ridge_path(start, freedom))
            if np.interp(cost, offer.costs, offer.errors) > _WORTHWHILE * before:
                break
        return offer

    def _ridge_path(self, start: Array, freedom: Array) -> Array:
        """Return for each ridge a correction that cancels the residual, and adds up to 0."""
        matrix, freedom = self._matrix, freedom / freedom.sum()
        scales = np.sqrt(freedom)
        centred = (matrix - (matrix @ freedom)[:, None]) * scales
        right, values, left = np.linalg.svd(centred.T, full_matrices=False)
        filters = values / (values**2 + len(matrix) * _RIDGES[:, None] ** 2)
        steps = filters * (left @ (self._residual + matrix @ start)) @ right.T
        corrections: Array = start - steps * scales
        for _ in range(2):  # the least ridges magnify rounding into a sum that is huge at first
            corrections -= np.outer(corrections.sum(1), freedom)
        return corrections

    def _best_of(self, *rows: Array) -> Offer:
        corrections, band = np.vstack(rows), self._band
        real, imaginary = np.split(corrections @ self._matrix.T + self._residual, 2, axis=1)
        peaks = np.sqrt(((real @ band.even) ** 2 + (imaginary @ band.odd) ** 2).max(1))
        errors = _PEAK_FACTOR * peaks + ROUNDING * abs(corrections).sum(1)
        errors += self._own_noise + np.sqrt(corrections**2 @ self._variances)
        costs = np.maximum(-corrections - self._room, 0).sum(1)
        best = _lower_hull(costs.tolist(), errors.tolist())
        return Offer(costs[best], errors[best], corrections[best], self._sizes, self._shares)


def _groups(x: Array, piece: Piece, nodes: int) -> Array:
    """Return where each group starts. Its points move together, which bounds the work."""
    if len(x) <= _CROWDED * nodes:
        return np.arange(len(x))
    doubling = 2 ** np.arange(len(x).bit_length())
    ends = x.searchsorted([piece.lower, piece.upper])
    starts = [
        x.searchsorted(np.linspace(x[0], x[-1], 3 * nodes)),
        np.linspace(0, len(x), nodes, endpoint=False, dtype=int),
        np.add.outer(ends, [0, *doubling, *-doubling]).ravel(),
    ]
    return np.unique(np.concatenate(starts).clip(0, len(x) - 1))


def _waves(
    nodes: Array, phases: Array, shares: Array, starts: Array, weights: Array
) -> tuple[Array, Array]:
    """Return the mean of each wave over each group, and its weighted sum over all the points."""
    means, sums, rows = [], [], max(_CHUNK // len(phases), 1)
    for first in range(0, len(nodes), rows):
        waves = np.exp(1j * np.outer(nodes[first : first + rows], phases))
        sums.append((waves * weights).sum(1))
        if len(starts) < len(phases):
            waves = np.add.reduceat(waves * shares, starts, axis=1)
        means.append(waves)
    return np.concatenate(means), np.concatenate(sums)


def _end_of_run(t: Array) -> Array:
    """Return i (cot(t) - 1/t)/2: in steps, the trapezoidal rule's error at an end of a run."""
    fraction = np.full_like(t, 2 * _FRACTION_DEPTH + 1)
    for odd in range(2 * _FRACTION_DEPTH - 1, 1, -2):
        fraction = odd - t * t / fraction
    return -0.5j * t / fraction


def _lower_hull(costs: list[float], errors: list[float]) -> list[int]:
    """Return those that no other, and no blend of two others, betters in both."""
    hull: list[int] = []
    for k in sorted(range(len(costs)), key=lambda k: (costs[k], errors[k])):
        if hull and errors[k] >= errors[hull[-1]]:
            continue
        while len(hull) > 1:
            i, j = hull[-2:]
            earlier = (errors[i] - errors[j]) * (costs[k] - costs[j])
            if earlier > (errors[j] - errors[k]) * (costs[j] - costs[i]):
                break
            hull.pop()
        hull.append(k)
    return hull
