"""A measurement with its peer and its target, and how a table of them is printed."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple


def seconds(value: float) -> str:
    """Return a time in the unit that suits it."""
    for unit, size in ("s", 1), ("ms", 1e-3), ("µs", 1e-6):
        if value >= 0.9995 * size:
            return f"{value / size:.3g} {unit}"
    return f"{value / 1e-9:.3g} ns"


def megabytes(value: float) -> str:
    """Return a number of bytes in MB."""
    return f"{value / 1e6:.1f} MB"


def small(value: float) -> str:
    """Return an error to two digits."""
    return f"{value:.1e}"


class Target(NamedTuple):
    """The most that ours over the peer's may be, the least speed-up, or the most for ours alone."""

    kind: Literal["ratio", "faster", "limit"]
    bound: float


class Row(NamedTuple):
    """Our figure and a peer's, in the same unit; less is better."""

    case: str
    ours: float
    target: Target | None = None
    peer_name: str = ""
    peer: float | None = None
    shown: Callable[[float], str] = seconds

    @property
    def is_met(self) -> bool:
        """Whether the target is met."""
        assert self.target
        kind, bound = self.target
        if kind == "limit":
            return self.ours <= bound
        assert self.peer is not None
        return self.ours <= (self.peer * bound if kind == "ratio" else self.peer / bound)

    def cells(self) -> list[str]:
        """Return the row as text."""
        if self.peer is None:
            return [self.case, self.shown(self.ours), "", ""]
        peer = f"{self.peer_name}: {self.shown(self.peer)}"
        return [self.case, self.shown(self.ours), peer, f"{self.ours / self.peer:.3g}"]

    def shortfall(self) -> str:
        """Say by how much the target is missed."""
        assert self.target
        kind, bound = self.target
        case, ours, peer, ratio = self.cells()
        if kind == "limit":
            return f"{case}: {ours}, over {self.shown(bound)}"
        return f"{case}: {ratio} of {peer}, over {bound if kind == 'ratio' else 1 / bound:.3g}"


def markdown(rows: Iterable[Row]) -> str:
    """Return a table of rows."""
    lines = [
        ["Case", "Ours", "Peer", "Ratio"],
        ["---", "--:", "--:", "--:"],
        *(row.cells() for row in rows),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
