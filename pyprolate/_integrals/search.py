"""Try larger and larger rules until their results can be trusted."""

from functools import lru_cache
from itertools import zip_longest
from typing import Any, NamedTuple

from .._progress import ProgressBar
from . import ladder
from .diagnosis import likely_cause, singular_end
from .ladder import DOUBLED, RUNG
from .problem import Problem, Trial
from .scouting import guess_frequency, hidden_at_ends

# The first three rules together see a peak as narrow as a thousandth of the interval.
_FIRST_SIZE = 128
# By default the search gives up at the first size, or at `_BEYOND_GUESS` times a rule for the
# frequency that was guessed or given, up to the second. That is a fraction of a second, or ten.
_FAST_LIMITS = 2**21, 2**27
_SLOW_LIMITS = 2**18, 2**23  # in quad, or a node at a time
_BEYOND_GUESS = 8
# An f that has been 0 at every node is taken for 0 at this share of the greatest size.
_ZEROS_SHARE = 1 / 16
# Two rules agree by chance too often on a kink or a jump.
_WITNESSES = 3
# The estimate is this many times the spread of the results.
_SAFETY = 4
# Short of rounding, results are compared over three doublings, and the last change must be at
# most this share of the largest. Then all later changes add up to less than the spread.
_SPAN = 7
_DECAY = 0.5
# Steps between samples shrink as the nodes grow, or this much faster near the edge of the band.
# If they shrink faster still, the later rules have missed a peak that an earlier one saw.
_STEEPNESS_LOST = 8
# The trouble is beyond the outer nodes if the rules differ by less than this share of it.
_UNNOTICED = 0.01
# As in `rule_for`, an error up to this many times what was asked for is no cause for a warning.
ALLOWANCE = 100


class Outcome(NamedTuple):
    """The last rule's result, its error, and the trouble if it cannot be trusted."""

    trial: Trial
    error: Any
    trouble: str | None = None


def search(
    problem: Problem, frequency: float, eps: Any, max_nodes: int | None, bar: ProgressBar
) -> Outcome:
    """Integrate to `eps`, or to rounding, from a rule for at least `frequency` on [-1, 1]."""
    n, limit, hint_fits = _range_of_sizes(problem, frequency, max_nodes)
    outcome = _climb(problem, n, limit, eps, bar)
    if hint_fits or outcome.trouble:
        return outcome
    return outcome._replace(
        trouble=f"bandlimit needs more than max_nodes={limit:,}, so it was ignored; if it is "
        "right, raise max_nodes"
    )


def _range_of_sizes(
    problem: Problem, frequency: float, max_nodes: int | None
) -> tuple[int, int, bool]:
    """Return the first size, the greatest, and whether a rule for `frequency` is among them."""
    guessed = ladder.size_for(guess_frequency(problem), problem.precision)
    hinted = ladder.size_for(frequency, problem.precision) if frequency else 0
    is_fast = not problem.f.node_by_node and not problem.precision.is_quad
    usual, most = _FAST_LIMITS if is_fast else _SLOW_LIMITS
    most = max_nodes or most
    wanted = max(_FIRST_SIZE, guessed if guessed <= most else 0, hinted if hinted <= most else 0)
    limit = max_nodes or int(min(max(usual, _BEYOND_GUESS * wanted), most))
    return min(ladder.rung_from(wanted), _with_room(limit)), limit, hinted <= most


@lru_cache
def _with_room(limit: int) -> int:
    """Return the largest size that leaves room for the other witnesses."""
    return max(1, ladder.rung_from(limit / RUNG**_WITNESSES) - 2)


@lru_cache
def _first_sizes(n: int, limit: int) -> tuple[int, ...]:
    sizes = [n]
    while len(sizes) < _WITNESSES and (n := ladder.after(n, n * RUNG)) <= limit:
        sizes.append(n)
    return tuple(sizes)


def _climb(problem: Problem, n: int, limit: int, eps: Any, bar: ProgressBar) -> Outcome:
    sizes = _first_sizes(n, limit)
    trials: list[Trial] = []
    while sizes[0] <= limit:
        trials += problem.attempt(sizes, bar)
        last = trials[-1]
        rounding = problem.rounding(last)
        aim = max(ALLOWANCE * rounding, eps * last.size)
        error = _trusted_error(trials, rounding, aim)
        if error is not None and last.size > 0:
            hidden, _ = hidden_at_ends(problem, last)
            error += _SAFETY * hidden
            if not hidden or error <= aim:
                return Outcome(last, error)
        if _ZEROS_SHARE * limit < last.n and not any(trial.size for trial in trials):
            break
        # Two that agree need only a third. Zeros may hide a peak, so they prove nothing.
        agree = error is None and last.size > 0 and _spread(trials[-2:]) <= rounding
        n = last.n
        least = n * RUNG if agree else max(n * RUNG, min(2 * n, _with_room(limit)))
        sizes = (ladder.after(n, least),)
    return _given_up(problem, trials)


def _given_up(problem: Problem, trials: list[Trial]) -> Outcome:
    last = trials[-1]
    hidden, end = hidden_at_ends(problem, last)
    if not (hidden or any(trial.size for trial in trials)):
        return Outcome(last, last.size)
    recent = _span(trials)
    spread = _spread(recent) if recent else max(trial.size for trial in trials)
    error = problem.rounding(last) + _SAFETY * (spread + hidden)
    is_at_end = hidden and _spread(trials[-_WITNESSES:]) < _UNNOTICED * hidden
    cause = singular_end(end) if is_at_end else likely_cause(problem, trials)
    return Outcome(last, error, f"the integral did not settle with {last.n:,} nodes: {cause}")


def _trusted_error(trials: list[Trial], rounding: Any, aim: Any) -> Any:
    """Return the error of the last result, if the others show that it is within `aim`."""
    last = trials[-1]
    if len(trials) < _WITNESSES:
        return None
    if max([trial.step * (trial.n / last.n) for trial in trials]) > _STEEPNESS_LOST * last.step:
        return None
    if (spread := _spread(trials[-_WITNESSES:])) <= rounding:
        return 2 * rounding + _SAFETY * spread  # a faint, unresolved term can hide in the rounding
    if last.n > DOUBLED * trials[-2].n and (recent := _span(trials)):
        error = rounding + _SAFETY * _spread(recent)
        changes = [_spread(recent[k : k + 2]) for k in range(len(recent) - 1)]
        if error <= aim and changes[-1] <= _DECAY * max(changes):
            return error
    return None


def _span(trials: list[Trial]) -> list[Trial]:
    """Return the trials of the last three doublings, or none if there have been fewer."""
    small = [k for k, trial in enumerate(trials) if _SPAN * trial.n <= trials[-1].n]
    return trials[small[-1] :] if small else []


def _spread(trials: list[Trial]) -> Any:
    """Return the greatest distance of a result from the last."""
    last = trials[-1].parts
    pairs = (zip_longest(trial.parts, last, fillvalue=0) for trial in trials[:-1])
    return max([abs(earlier - later) for parts in pairs for earlier, later in parts], default=0)
