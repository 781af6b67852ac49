"""Measure pyprolate's speed, memory and accuracy beside its peers, and print Markdown tables.

Each time is the best of several, taken in turn with its peer's in one process, so the ratios hold
up better than the times. Every topic together takes a few minutes and 3 GB. The peers come
with the extra: pip install '.[benchmark]'
"""

import argparse
import importlib.util
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from benchmarks import (
    accuracy,
    families,
    functions,
    goals,
    instructions,
    integrals,
    interpolation,
    many_integrals,
    memory,
    plans,
    rules,
    shapes,
    transforms,
)
from benchmarks.machine import describe_machine
from benchmarks.rows import Row, markdown
from benchmarks.timing import Effort

TOPICS: dict[str, Callable[[Effort], Iterable[Row]]] = {
    "double": rules.double,
    "band": rules.band,
    "quad": rules.quad,
    "march": rules.march,
    "threads": rules.threads,
    "eps": rules.eps,
    "import": rules.importing,
    "scaling": rules.scaling,
    "memory": memory.memory,
    "plan": plans.plan,
    "instructions": instructions.instructions,
    "goals": goals.goals,
    "shapes": shapes.shapes,
    "integrate": integrals.integrals,
    "many": many_integrals.many_integrals,
    "transforms": transforms.transforms,
    "interpolation": interpolation.interpolation,
    "fourier": interpolation.fourier,
    "functions": functions.functions,
    "psi0": functions.psi_0,
    "basis": families.basis,
    "tapers": families.tapers,
    "accuracy": accuracy.accuracy,
}


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("topics", nargs="*", metavar="TOPIC", help=f"{', '.join(TOPICS)}; by default, all")
    add("--seconds", type=float, default=0.5, help="time to spend on each comparison, at least")
    add("--max-n", type=float, default=math.inf, metavar="N", help="leave out larger rules")
    add("--check", action="store_true", help="fail, naming them, if any figures miss their targets")
    add("--plot", type=Path, metavar="FILE", help="draw time a node against n; alone, only that")
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the chosen topics."""
    parser = make_parser()
    options = parser.parse_args(arguments)
    for topic in options.topics:
        if topic not in TOPICS:
            parser.error(f"no topic {topic!r}; choose from {', '.join(TOPICS)}")
    if options.plot and not options.plot.parent.is_dir():
        parser.error(f"no folder {options.plot.parent} for the plot")
    for package in ("fastgl", "libdlf", "scipy", *(["matplotlib"] if options.plot else [])):
        if not importlib.util.find_spec(package):
            sys.exit(f"{parser.prog} needs {package}: pip install '.[benchmark]'")

    effort = Effort(options.seconds, options.max_n)
    print(describe_machine(), flush=True)
    misses = []
    for topic in options.topics or ([] if options.plot else TOPICS):
        if rows := list(TOPICS[topic](effort)):
            print(f"\n### {TOPICS[topic].__doc__}\n\n{markdown(rows)}", flush=True)
            misses += [row.shortfall() for row in rows if row.target and not row.is_met]
    if options.plot:
        from benchmarks.plot import draw

        draw(effort, options.plot)
    if options.check and misses:
        sys.exit("\n".join(misses))


if __name__ == "__main__":
    main()
