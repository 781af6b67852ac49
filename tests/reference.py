"""High-precision values to test against, and exact comparison with them.

scripts/make_reference.py writes the data and describes its fields. The paper's own tables are in
`reproduction.published`.
"""

import json
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np

DATA_FOLDER = Path(__file__).parent / "data"
DATA = DATA_FOLDER / "rules.json"
EPSILON = {"double": 2.0**-52, "quad": 2.0**-112}


@dataclass(frozen=True)
class Sample:
    x: float
    psi: Fraction
    dpsi: Fraction


@dataclass(frozen=True)
class Node:
    index: int
    x: Fraction
    dpsi: Fraction
    w_lagrange: Fraction
    w_gauss: Fraction | None = None


@dataclass(frozen=True, repr=False)
class Case:
    c: float
    n: int
    chi: Fraction
    abs_lambda: Fraction
    psi_at_1: Fraction
    samples: tuple[Sample, ...]
    nodes: tuple[Node, ...]

    @property
    def resolved(self):
        return self.n > 2 * self.c / math.pi

    def __repr__(self):
        """Short, so that `ids=str` names a parametrised test."""
        return f"c={self.c:g},n={self.n}"


def exact(value):
    """Return a double, a quad scalar, a decimal string or any other real as a Fraction."""
    if isinstance(value, str):
        value = Decimal(value)
    elif hasattr(value, "__index__") and not hasattr(value, "as_integer_ratio"):
        value = int(value)
    return Fraction(*map(int, value.as_integer_ratio()))


def absolute_error(value, truth):
    """Return |value - truth|, rounded only at the end."""
    return float(abs(exact(value) - exact(truth)))


def relative_error(value, truth):
    """Return |value / truth - 1|, rounded only at the end. Only 0 is close to a truth of 0."""
    value, truth = exact(value), exact(truth)
    if truth == 0:
        return 0.0 if value == 0 else math.inf
    return float(min(abs(value / truth - 1), 10**300))


def largest(errors):
    """Return the greatest size in an array of either precision, as a double."""
    return float(np.max(np.abs(errors)))


def ulps(value, truth, precision):
    """Return |value - truth| in units of the last place of truth, which must be a normal number."""
    value, truth = exact(value), exact(truth)
    if truth == 0:
        return 0.0 if value == 0 else math.inf
    binade = Fraction(2) ** (truth.numerator.bit_length() - truth.denominator.bit_length())
    if binade > abs(truth):
        binade /= 2
    return float(abs(value - truth) / binade) / EPSILON[precision]


def _with_fractions(fields):
    fields = {name: exact(v) if isinstance(v, str) else v for name, v in fields.items()}
    if "chi" in fields:
        return Case(**fields | {name: tuple(fields[name]) for name in ("samples", "nodes")})
    return Node(**fields) if "index" in fields else Sample(**fields)


CASES = tuple(json.loads(DATA.read_text(), object_hook=_with_fractions))


def case(c, n):
    """Return the case with this c and n."""
    return {(k.c, k.n): k for k in CASES}[c, n]
