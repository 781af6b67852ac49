"""Fill in the Chebyshev tables for one kind: chebyshev.py dp|qp TEMPLATE TARGET.

A compiler would take minutes to fold them, and has too few digits.
"""

import sys
from collections.abc import Iterable
from decimal import Decimal, getcontext
from math import prod
from pathlib import Path

from rename import renamed

# For each kind: the parts of a number, and the samples.
SIZES = {"dp": (2, 24), "qp": (3, 48)}


def cosines(last: int) -> list[Decimal]:
    """Return cos(k pi/last) for k below 2 last, where last is odd."""
    table = [Decimal(1), 1 - Decimal(5) / last**2]
    for _ in range(12):  # Newton's method on cos((last + 1) a/2) + cos((last - 1) a/2) = 0
        table, slopes = table[:2], [Decimal(0), Decimal(1)]
        while len(table) < 2 * last:
            slopes.append(2 * table[-1] + 2 * table[1] * slopes[-1] - slopes[-2])
            table.append(2 * table[1] * table[-1] - table[-2])
        half = last // 2
        table[1] -= (table[half] + table[half + 1]) / (slopes[half] + slopes[half + 1])
    return table


def leja_order(points: list[Decimal]) -> list[int]:
    """Return the indices from the last, each as far as can be from those before it."""
    order = [len(points) - 1]
    while rest := [i for i in range(len(points)) if i not in order]:
        spread = {i: prod(abs(float(points[i] - points[j])) for j in order) for i in rest}
        order.append(max(rest, key=spread.__getitem__))
    return order


def tables(samples: int) -> tuple[list[Decimal], list[list[Decimal]]]:
    """Return the points, and for each the integrals from 0 of its Lagrange polynomial."""
    last = samples - 1
    cosine = cosines(last)
    order = leja_order(cosine[:samples])
    at = [[cosine[k * i % (2 * last)] for k in range(samples + 1)] for i in order]

    def integral(t: list[Decimal], k: int) -> Decimal:
        def risen(m: int) -> Decimal:
            return (t[m] - (1, 0, -1, 0)[m % 4]) / (2 * m) if m else Decimal(0)

        return risen(k + 1) - risen(k - 1) if k else t[1]

    share = [Decimal(1) / (1 if 0 < k < last else 2) for k in range(samples)]
    integrals = [[integral(t, k) * share[k] * 2 / last for k in range(samples)] for t in at]
    columns = [
        [share[order[j]] * sum(row[k] * at[j][k] for k in range(samples)) for row in integrals]
        for j in range(samples)
    ]
    return [t[1] for t in at], columns


def split(number: Decimal, parts: int) -> list[str]:
    """Return the doubles whose sum is the number, as literals."""
    first = float(number)
    return [f"{first!r}_real64", *split(number - Decimal(first), parts - 1)] if parts else []


def listed(items: Iterable[str]) -> str:
    return " &\n" + ", &\n".join(items)


def main(kind: str, template: str, target: str) -> None:
    getcontext().prec = 70
    parts, samples = SIZES[kind]
    points, columns = tables(samples)
    # One statement for each column, since a statement may have only 255 lines.
    statements = []
    for j, column in enumerate(columns):
        planes = zip(*(split(entry, parts) for entry in column), strict=True)
        entries = listed(entry for plane in planes for entry in plane)
        statements.append(f"real(real64), parameter :: column_{j}(*) = [{entries}]\n")
    text = renamed(Path(template).read_text(), "dp", kind)
    for name, value in {
        "SAMPLES": str(samples),
        "POINTS": listed(f"guarded([{', '.join(split(point, parts))}])" for point in points),
        "COLUMNS": "".join(statements),
        "INTEGRATION": listed(f"column_{j}" for j in range(samples)),
    }.items():
        text = text.replace(f"@{name}@", value)
    Path(target).write_text(text)


if __name__ == "__main__":
    main(*sys.argv[1:])
