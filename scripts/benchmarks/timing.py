"""Time rivals in turn."""

import math
from collections.abc import Callable
from time import perf_counter as clock
from typing import NamedTuple

# However little time is allowed, these many rounds are made; one fewer if they are long.
LEAST_ROUNDS = 3
LONG_ROUND_SECONDS = 1.0
# A short call is repeated for this long at each turn, so that its rival has not left it cold.
TURN_SECONDS = 2e-3


class Effort(NamedTuple):
    """How long to spend on a comparison, and the largest rule to build."""

    seconds: float
    max_n: float


def best_times(effort: Effort, *rivals: Callable[[], object]) -> list[float]:
    """Return the least time of each call, freeing its result included.

    This is the wall clock: in a virtual machine, a thread's own clock can stand still.
    """
    best = [math.inf] * len(rivals)
    rounds, start = 0, clock()
    while True:
        for index, call in enumerate(rivals):
            turn = after = clock()
            while after - turn < TURN_SECONDS:
                before = clock()
                call()
                after = clock()
                best[index] = min(best[index], after - before)
        rounds += 1
        least_rounds = LEAST_ROUNDS - (sum(best) > LONG_ROUND_SECONDS)
        if rounds >= least_rounds and clock() - start >= effort.seconds:
            return best
