"""Compute tests/data/tails.json: the small quantities of psi_n, from its Legendre series.

Nothing here uses pyprolate. Every quantity is summed as it is defined, in as many digits as its
cancellation takes. It takes ten minutes.

The file has one case a line, with values to 40 digits. What the case's digits cannot resolve is
left out.

c, n        c is an exact double
chi, leakage, psi_at_1
            psi has unit norm
inside      at exact doubles x: psi, and its integral from x to 1
radial      at exact doubles x: R, and its derivative
"""

import json
import math
from pathlib import Path
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr

from make_reference import Prolate, Real, _legendre

DATA = Path(__file__).parent.parent / "tests" / "data" / "tails.json"
# Beyond the 40 that are written.
SPARE_DIGITS = 15
# In e-folds beyond the turning point: to the end of the range of double, and far into quad's.
DEPTHS = (1, 10, 100, 400, 690, 3000)
LONGEST_BESSEL_SUM = 30_000

# (c, n): digits. Small c; both sides of the plunge; where leakage, psi(1) or lambda nears the end
# of the range of double, passes it, and nears that of quad; and large c, with both parities.
CASES = {
    (2.0**-10, 0): 100, (2.0**-10, 3): 100, (0.5, 0): 100, (1.0, 0): 100, (1.0, 200): 700,
    (1.625, 1): 100, (3.0, 0): 100, (3.25, 2): 100, (5.0, 1): 100, (10.0, 9): 100, (20.0, 0): 100,
    (40.0, 0): 150, (50.0, 0): 150, (50.0, 20): 100, (100.0, 55): 100, (100.0, 63): 100,
    (100.0, 64): 100, (100.0, 500): 700, (300.0, 7): 400, (356.0, 0): 400, (500.0, 180): 400,
    (670.0, 1): 700, (700.0, 0): 700, (750.0, 0): 750, (800.0, 3): 800, (1000.0, 620): 100,
    (1000.0, 300): 600, (2000.0, 1001): 400, (2000.0, 1400): 300, (3000.0, 1000): 1200,
    (5680.0, 0): 5050, (1e4, 3000): 400, (1e4, 6000): 400, (1e5, 500): 400, (1e5, 63_300): 400,
    (1e6, 300_000): 400, (1e6, 636_001): 400, (1e7, 1): 400,
}  # fmt: skip


def tail_integral(psi: Prolate, x: Real) -> Real:
    """Return the integral from x to 1. That of P_k is (P_(k-1)(x) - P_(k+1)(x))/(2k + 1)."""
    legendre = _legendre(x, mpfr(1), x)
    before, here, total = mpfr(1), next(legendre), mpfr(0)
    for k, (a, after) in enumerate(zip(psi.alpha, legendre, strict=False)):
        total += a * (before - after) / (2 * k + 1)
        before, here = here, after
    return total


def radial(psi: Prolate, x: float) -> tuple[Real, Real]:
    """Return R and R'. Outside, they are series in the spherical Bessel functions (DLMF 30.11)."""
    if x < 1:
        value, slope = psi.at(mpfr(x))
        return tuple(psi.abs_lambda * each / (2 * psi.at_one) for each in (value, slope))
    orders = np.arange(len(psi.alpha)) + 1.0
    lost_bits = 3 * np.arccosh(np.maximum(orders / float(psi.c * x), 1)).sum()
    with gmpy2.context(precision=gmpy2.get_context().precision + int(lost_bits)):
        z = psi.c * x
        before, bessel, value, slope = gmpy2.cos(z) / z, gmpy2.sin(z) / z, 0, 0
        for k, a in enumerate(psi.alpha):
            if a:
                signed = -a if (k - psi.n) % 4 else a
                value += signed * bessel
                slope += signed * (before - (k + 1) * bessel / z)
            before, bessel = bessel, (2 * k + 1) * bessel / z - before
        return value / psi.at_one, psi.c * slope / psi.at_one


def inner_points(c: float, chi: float) -> list[float]:
    """Return points among the waves, at several depths in the tail, and next to the end."""
    turning = min(1.0, math.sqrt(chi) / c)
    points = [share * turning for share in (0, 0.013, 0.5, 0.93, 0.999)] + [1 - 2.0**-30]
    if turning < 1:
        x = turning + (1 - turning) * np.linspace(0, 1, 100_000, endpoint=False) ** 2
        rate = c * np.sqrt((x * x - turning**2) / (1 - x * x))
        depth = np.cumsum(rate * np.gradient(x))
        points += [float(np.interp(d, depth, x)) for d in DEPTHS if d < depth[-1]]
    return sorted(points)


def text(value: Real) -> str:
    return f"{value:.40g}"


def case(c: float, n: int, digits: int) -> dict[str, Any]:
    """Return one line of the file."""
    gmpy2.get_context().precision = int(3.33 * digits) + 30
    psi = Prolate(c, n, mpfr(10) ** -digits)
    least = mpfr(10) ** (40 + SPARE_DIGITS - digits)
    found = {"c": c, "n": n, "chi": text(psi.chi)}
    leakage = 1 - c * psi.abs_lambda**2 / (2 * gmpy2.const_pi())
    if leakage > least:
        found["leakage"] = text(leakage)

    points = inner_points(c, float(psi.chi))
    rows = [(x, psi.at(mpfr(x))[0], tail_integral(psi, mpfr(x))) for x in points]
    found["inside"] = [[x, text(y), text(z)] for x, y, z in rows if x == 0 or abs(y) > least]
    if psi.at_one > least:
        found["psi_at_1"] = text(psi.at_one)
        if len(psi.alpha) < LONGEST_BESSEL_SUM:
            turning = max(1.0, math.sqrt(psi.chi) / c)
            points += [1.0, 1 + 2.0**-40, 1.001, 1.1, *(k * turning for k in (1.01, 3, 1e3, 1e9))]
            points += [0.7 * turning] * (turning > 2)
        found["radial"] = [[x, *map(text, radial(psi, x))] for x in points]
    return found


if __name__ == "__main__":
    lines = [json.dumps(case(c, n, digits)) for (c, n), digits in CASES.items()]
    DATA.write_text("[\n" + ",\n".join(lines) + "\n]\n")
