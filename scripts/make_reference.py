"""Compute tests/data/rules.json from the definitions, in 320-bit arithmetic.

Nothing here uses pyprolate. The Legendre coefficients of psi_n are an eigenvector of the paper's
tridiagonal matrix, each node is found by Newton's method on the whole series, and each weight is
summed from the whole series in Q_k. Double precision supplies starting guesses only.

Cases with more than 10000 nodes are slow, so their lines are kept as they stand unless --all is
given. Those lines come from a separate 256-bit computation by the same definitions.

The file has one case a line, with values to 40 digits:

c, n        c is an exact double
chi, abs_lambda, psi_at_1
            psi has unit norm and psi(1) > 0; abs_lambda may be below the range of quad
samples     psi and dpsi at exact doubles x; a value of psi or dpsi below 1e-50 is written as 0
nodes       index (from 0, increasing), x, dpsi, w_lagrange and, where n > 2c/pi, w_gauss;
            every non-negative node up to n = 200, and a selection beyond
"""

import argparse
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import gmpy2
import numpy as np
from gmpy2 import mpfr
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import brentq
from scipy.special import elliprd, elliprf

Real: TypeAlias = Any  # gmpy2.mpfr

DATA = Path(__file__).parent.parent / "tests" / "data" / "rules.json"
BITS = 320
DIGITS = 40
# A sample at the threshold of zero still has its 40 digits when the series is cut at NEGLIGIBLE.
WRITTEN_AS_ZERO = 1e-50
NEGLIGIBLE = 1e-95
# A Newton or Rayleigh step this small leaves an error of about its square.
CONVERGED = 1e-48
MAX_STEPS = 30
LARGEST_QUICK_N = 10_000
LARGEST_N_LISTED_WHOLE = 200
SMALLEST_N_LISTED_SPARSELY = 1_000_000

# For each c: the smallest rules, both sides of n = 2c/pi, the paper's rows, and the orders at
# which |lambda| nears the bottom of the range of double (1e-290) and of quad (1e-4000).
CASES = {
    0.0: [1, 2, 3, 30, 47, 48, 49, 64, 97, 150, 255, 400],
    1e-8: [1, 2, 3, 30, 372],
    2.0**-10: [1, 2, 3, 6],
    0.5: [1, 2, 3],
    1.0: [0, 1, 2, 3, 13, 127, 1000, 1227],
    3.0: [1, 2, 3, 4, 5],
    7.0: [1, 2, 3, 5, 30, 41, 50, 65, 80, 101, 128, 201, 300, 400],
    10.0: [0, 3, 19, 30],
    50.0: [1, 2, 31, 32, 33, 35],
    100.0: [0, 10, 63, 64, 86, 112, 147, 384],
    150.0: [96, 97],
    400.0: [255, 256, 258],
    1e3: [5, 300, 636, 637, 645, 667, 768, 1183, 4740, 5001],
    2e3: [1274, 1275, 1278],
    1e4: [0, 40, 6405, 6548, 7203],
    1e5: [63707, 63780],
    1e6: [0, 500000, 636670, 1000000],
    1e7: [6366358],
}


class Prolate:
    """psi_n as a Legendre series, with its eigenvalue chi."""

    def __init__(self, c: float, n: int, negligible: Real = NEGLIGIBLE) -> None:
        self.c, self.n = mpfr(c), n
        # The coefficients die out past degree sqrt(chi), at worst like exp(-k^2 / 2c).
        chi_bound = n * (n + 1) + c * min(c, 2 * n + 1)
        depth = float(gmpy2.log(negligible)) / math.log(NEGLIGIBLE)
        last_degree = int(math.sqrt(chi_bound) + 25 * math.sqrt(c * depth) + 100 * depth)
        degrees = range(n % 2, last_degree + 1, 2)
        self.chi, beta = _eigenpair(self.c, degrees, n // 2, negligible)
        if abs(beta[-1]) > negligible:
            raise ArithmeticError(f"the series is too short for c={c}, n={n}")
        self.alpha = [mpfr(0)] * (degrees[-1] + 1)
        for k, entry in zip(degrees, beta, strict=True):
            self.alpha[k] = entry * gmpy2.sqrt(mpfr(k + 0.5))
        # psi(1) can be far below rounding, so take its sign from the n // 2 roots before it.
        at_centre = self.at(mpfr(0))[n % 2]
        if at_centre * (-1) ** (n // 2) < 0:
            self.alpha = [-a for a in self.alpha]
        # The integral equation at x = 0, or its derivative.
        moment = 2 * self.c * self.alpha[1] / 3 if n % 2 else 2 * self.alpha[0]
        self.abs_lambda = abs(moment / at_centre)
        self.at_one = gmpy2.fsum(self.alpha)

    def at(self, x: Real) -> tuple[Real, Real]:
        """Return psi(x) and psi'(x), for |x| < 1."""
        value = slope = previous = mpfr(0)
        for k, (a, p) in enumerate(zip(self.alpha, _legendre(x, mpfr(1), x), strict=False)):
            if a:
                value += a * p
                slope += a * k * (previous - x * p)
            previous = p
        return value, slope / (1 - x * x)

    def second_kind(self, x: Real) -> Real:
        """Return the sum of alpha_k Q_k(x), which is half the integral of psi(t) / (x - t)."""
        q_0 = gmpy2.atanh(x)
        series = zip(self.alpha, _legendre(x, q_0, x * q_0 - 1), strict=False)
        return sum(a * q for a, q in series if a)

    def root(self, index: int) -> tuple[Real, Real]:
        """Return a non-negative root, counted from 0 among all n, and psi' there."""
        c, chi = float(self.c), float(self.chi)
        phase = (index - (self.n - 1) / 2) * math.pi
        end = min(1.0, math.sqrt(chi + 0.25) / c) if c else 1.0
        guess = brentq(lambda t: _wkb_phase(c, chi, t) - phase, 0, end * (1 - 1e-15), xtol=1e-16)
        x = mpfr(guess)
        for _ in range(MAX_STEPS):
            value, slope = self.at(x)
            x -= value / slope
            if abs(value / slope) <= CONVERGED * (1 - x):
                break
        else:
            raise ArithmeticError(f"no convergence to root {index} for c={c}, n={self.n}")
        rises = (self.n - index) % 2 == 1
        if (slope > 0) != rises or abs(_wkb_phase(c, chi, float(x)) - phase) > 1:
            raise ArithmeticError(f"found a neighbour of root {index} for c={c}, n={self.n}")
        return x, slope

    def node(self, index: int) -> dict[str, Real]:
        """Return a root, psi' there, and its weights."""
        x, slope = self.root(index)
        values = {"x": x, "dpsi": slope, "w_lagrange": -2 * self.second_kind(x) / slope}
        if self.n * gmpy2.const_pi() > 2 * self.c:
            values["w_gauss"] = 2 * self.at_one**2 / ((1 - x * x) * slope**2)
        return values


def _legendre(x: Real, first: Real, second: Real) -> Iterator[Real]:
    """Yield P_k(x) or Q_k(x) for k = 0, 1, ..., given the first two."""
    k = 1
    while True:
        yield first
        first, second = second, ((2 * k + 1) * x * second - k * first) / (k + 1)
        k += 1


def _wkb_phase(c: float, chi: float, x: float) -> float:
    """Return the integral of sqrt((chi + 1/4 - c^2 t^2) / (1 - t^2)) from 0 to x."""
    m = c * c / (chi + 0.25)
    arguments = (1 - x) * (1 + x), max(1 - m * x * x, 0), 1
    elliptic_e = x * elliprf(*arguments) - m * x**3 * elliprd(*arguments) / 3
    return float(math.sqrt(chi + 0.25) * elliptic_e)


def _eigenpair(c: Real, degrees: range, rank: int, negligible: Real) -> tuple[Real, list[Real]]:
    """Return an eigenvalue of the paper's matrix and its unit vector, tiny entries included."""
    diagonal = [
        k * (k + 1) + c * c * (2 * k * (k + 1) - 1) / ((2 * k + 3) * (2 * k - 1)) for k in degrees
    ]
    coupling = [
        c * c * ((k + 2) * (k + 1)) / ((2 * k + 3) * gmpy2.sqrt(mpfr((2 * k + 1) * (2 * k + 5))))
        for k in degrees[:-1]
    ]
    values, vectors = eigh_tridiagonal(
        np.array(diagonal, float), np.array(coupling, float), select="i", select_range=(rank, rank)
    )
    chi, peak = mpfr(values[0]), int(np.argmax(abs(vectors)))
    for _ in range(MAX_STEPS):
        # Every row but the peak's holds exactly; that row's residual gives the Rayleigh quotient.
        before = _towards_peak(diagonal[:peak], coupling[:peak], chi)
        after = _towards_peak(diagonal[:peak:-1], coupling[peak:][::-1], chi)
        residual = diagonal[peak] - chi + coupling[peak] * after[0]
        if before:
            residual += coupling[peak - 1] * before[0]
        vector = [*reversed(before), mpfr(1), *after]
        squared_norm = gmpy2.fsum(v * v for v in vector)
        step = residual / squared_norm
        chi += step
        # The vector is only as good as the shift that made it, so wait for the step to vanish.
        if abs(step) <= 100 * negligible * (chi + c * c):
            norm = gmpy2.sqrt(squared_norm)
            return chi, [v / norm for v in vector]
    raise ArithmeticError(f"no convergence to eigenvalue {rank} for c={c}")


def _towards_peak(diagonal: list[Real], coupling: list[Real], chi: Real) -> list[Real]:
    """Eliminate from one end up to the peak; return the entries from there outwards, over its."""
    ratios, carried = [], mpfr(0)
    for d, e in zip(diagonal, coupling, strict=True):
        ratios.append(-e / (d - chi + carried))
        carried = e * ratios[-1]
    entries, entry = [], mpfr(1)
    for ratio in reversed(ratios):
        entry *= ratio
        entries.append(entry)
    return entries


def _text(value: Real, zero_below: float = 0) -> str:
    if abs(value) <= zero_below:
        return "0"
    digits, exponent, _ = abs(value).digits(10, DIGITS)
    return f"{'-' if value < 0 else ''}{digits[0]}.{digits[1:]}e{exponent - 1}"


def _listed(n: int) -> tuple[list[float], list[int]]:
    """Return where psi is sampled and which nodes are listed: most of them near the end."""
    if n >= SMALLEST_N_LISTED_SPARSELY:
        return [0.0, 5 / 16, 1023 / 1024], [n // 2, n - n // 9, n - 26, n - 5, n - 1]
    points = [0.0, 1 / 128, 5 / 16, 7 / 8, 1023 / 1024]
    if n <= LARGEST_N_LISTED_WHOLE:
        return points, list(range(n // 2, n))
    return points, sorted({n // 2, *(n - k for k in (n // 4, n // 9, 60, 26, 25, 12, 5, 2, 1))})


def _sample(psi: Prolate, x: float) -> dict[str, Any]:
    value, slope = psi.at(mpfr(x))
    return {"x": x, "psi": _text(value, WRITTEN_AS_ZERO), "dpsi": _text(slope, WRITTEN_AS_ZERO)}


def _node(psi: Prolate, index: int) -> dict[str, Any]:
    return {"index": index} | {name: _text(value) for name, value in psi.node(index).items()}


def line_for(c: float, n: int) -> str:
    """Return the file's line for one case."""
    with gmpy2.context(precision=BITS):
        psi = Prolate(c, n)
        points, indices = _listed(n)
        case = {
            "c": c,
            "n": n,
            "chi": _text(psi.chi),
            "abs_lambda": _text(psi.abs_lambda),
            "psi_at_1": _text(psi.at_one, WRITTEN_AS_ZERO),
            "samples": [_sample(psi, x) for x in points],
            "nodes": [_node(psi, index) for index in indices],
        }
    return json.dumps(case)


def main() -> None:
    """Rewrite the file."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--all", action="store_true", help="compute the slow cases too")
    kept = {}
    if not parser.parse_args().all:
        cases = json.loads(DATA.read_text())
        kept = {(k["c"], k["n"]): json.dumps(k) for k in cases if k["n"] > LARGEST_QUICK_N}
    lines = []
    for c, orders in CASES.items():
        print(f"c = {c:g}: n = {', '.join(map(str, orders))}", flush=True)
        lines += [kept.get((c, n)) or line_for(c, n) for n in orders]
    DATA.write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main()
