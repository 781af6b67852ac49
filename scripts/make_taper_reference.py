"""Compute tests/data/tapers.json from the definitions, in 320-bit arithmetic.

Nothing here uses pyprolate or Gram's polynomials. A taper is an eigenvector of Slepian's
tridiagonal matrix on the samples, found by Rayleigh quotient iteration from SciPy's eigenvalue.
Its ratio comes from a row of the matrix sin(2 pi W (s - t))/(pi (s - t)). It takes ten minutes and
3 GB.

The file has one taper a line, with values to 40 digits:

M, NW, k    NW is an exact double
ratio       the concentration; below 1e-50 it is written as 0, like a sample
largest     the size of the largest sample
samples     pairs of an index and a sample, with unit norm and SciPy's sign
"""

import json
import math
from pathlib import Path
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr
from scipy.linalg import eigvalsh_tridiagonal

DATA = Path(__file__).parent.parent / "tests" / "data" / "tapers.json"
BITS = 320
WRITTEN_AS_ZERO = 1e-50
# The iteration is cubic, so a step this small leaves nothing of 40 digits.
CONVERGED = 1e-55
MAX_STEPS = 12

# The smallest M; both methods and their border; a narrow band, a quarter, and nearly a half; the
# last tapers of all; tapers that vanish far from the ends; and long ones.
CASES = {
    (2, 0.3): [0, 1],
    (3, 1.0): [0, 1, 2],
    (8, 1.5): [2, 7],
    (9, 2.25): [3, 4, 8],
    (64, 1e-9): [0, 1, 5, 63],
    (128, 4.0): [0, 7],
    (255, 4.0): [0, 7, 30],
    (256, 64.0): [0, 127, 128, 255],
    (1000, 499.999): [0, 500, 998, 999],
    (1024, 4.0): [0, 6, 100, 115],
    (1024, 100.0): [0, 101, 199],
    (1025, 300.0): [0, 600, 1024],
    (20_001, 9000.0): [0, 3],
    (20_000, 150.0): [0, 150, 299],
    (100_000, 4.0): [3],
    (200_000, 5000.0): [0, 21],
    (1_000_000, 4.0): [0, 6, 7],
    (1_000_000, 2000.0): [1],
    (1_000_001, 20_000.0): [2],
    (3_000_001, 2.5): [1],
}


def solve(diagonal: list[Any], beside: list[Any], shift: Any, right: list[Any]) -> list[Any]:
    """Return the solution of a shifted tridiagonal system."""
    pivots, x = [diagonal[0] - shift], list(right)
    for i, coupling in enumerate(beside):
        ratio = coupling / pivots[i]
        pivots.append(diagonal[i + 1] - shift - ratio * coupling)
        x[i + 1] -= ratio * x[i]
    x[-1] /= pivots[-1]
    for i in reversed(range(len(beside))):
        x[i] = (x[i] - beside[i] * x[i + 1]) / pivots[i]
    return x


def dot(a: list[Any], b: list[Any]) -> Any:
    return gmpy2.fsum([x * y for x, y in zip(a, b, strict=True)])


def taper(m: int, nw: float, k: int) -> list[Any]:
    """Return taper k, with unit norm and SciPy's sign."""
    cosine = gmpy2.cos(2 * gmpy2.const_pi() * nw / m)
    diagonal = [mpfr(m - 1 - 2 * t) ** 2 / 4 * cosine for t in range(m)]
    beside = [mpfr(t * (m - t)) / 2 for t in range(1, m)]
    rough = (np.array(entries, float) for entries in (diagonal, beside))
    (start,) = eigvalsh_tridiagonal(*rough, select="i", select_range=(m - 1 - k, m - 1 - k))
    shift = mpfr(start) + 1e-20  # off any round number, where a pivot could vanish
    v = [mpfr(x) for x in np.random.default_rng(0).standard_normal(m)]
    for step in range(MAX_STEPS):
        x = solve(diagonal, beside, shift, v)
        length = gmpy2.sqrt(dot(x, x))
        correction = dot(x, v) / length**2
        v = [entry / length for entry in x]
        if abs(correction) < CONVERGED:
            break
        if step:  # the random start says nothing about the eigenvalue
            shift += correction + CONVERGED * 1e-5
    assert step < MAX_STEPS - 1 and abs(shift - start) < 0.01
    if k % 2:
        sign = next((x for x in v if x * x > max(1e-7, 1 / m)), v[0])
    else:
        sign = gmpy2.fsum(v)
        if abs(sign) < 1e-40:  # lost even in these digits; it has the sign of the first lobe
            sign = v[(m - 1) // 2] * (-1) ** (k // 2)
    return v if sign > 0 else [-x for x in v]


def text(value: Any) -> str:
    return "0" if abs(value) < WRITTEN_AS_ZERO else f"{value:.40g}"


def case(m: int, nw: float, k: int) -> dict[str, Any]:
    """Return one line of the file."""
    v, pi = taper(m, nw, k), gmpy2.const_pi()
    peak = max(range(m), key=lambda t: abs(v[t]))
    band = 2 * mpfr(nw) / m
    row = [gmpy2.sin(pi * band * d) / (pi * d) if d else band for d in range(-peak, m - peak)]
    # At the ends, throughout, and within the reach of the first taper.
    reach = m / math.sqrt(1 + math.pi * nw)
    places = {0, 1, m // 7, m // 3, m // 2, peak, m - 1}
    places |= {max(0, round(m / 2 - share * reach)) for share in (0.2, 0.7, 1.9, 3.3, 4.1, 6)}
    return {
        "M": m,
        "NW": nw,
        "k": k,
        "ratio": text(dot(row, v) / v[peak]),
        "largest": text(abs(v[peak])),
        "samples": [[t, text(v[t])] for t in sorted(places)],
    }


if __name__ == "__main__":
    gmpy2.get_context().precision = BITS
    lines = [json.dumps(case(m, nw, k)) for (m, nw), orders in CASES.items() for k in orders]
    DATA.write_text("[\n" + ",\n".join(lines) + "\n]\n")
