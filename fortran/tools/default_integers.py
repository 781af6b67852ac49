"""Let the public procedures take a default integer wherever they take an int64.

default_integers.py TARGET TEMPLATE SOURCES...

Each generic that a module of public/ makes from `NAME_dp => NAME` gains a wrapper for each choice
of its int64 arguments. Such an argument is never optional there, or a call that left it out would
fit both procedures.
"""

import re
import sys
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

from entry_points import ENTITY, statements_of
from rename import renamed

_WIDE = "integer(int64)"


def _wrappers(module: str, name: str, statements: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield the name and the lines of each wrapper of one procedure."""
    pattern = re.compile(rf"(.*?)(subroutine|function) {name}\((.*?)\)(?: result\((\w+)\))?")
    start, head = next((i, m) for i, s in enumerate(statements) if (m := pattern.fullmatch(s)))
    prefix, form, arguments, result = head[1], head[2], re.findall(r"\w+", head[3]), head[4] or name
    declared: dict[str, tuple[str, str]] = {}
    for statement in statements[start + 1 : statements.index(f"end {form} {name}")]:
        kind, found, entities = statement.partition(" :: ")
        for entity in ENTITY.finditer(entities if found else ""):
            if entity[1] in (*arguments, result):
                declared.setdefault(entity[1], (kind, entity[0]))
    wide = [each for each in arguments if declared[each][0].startswith(_WIDE)]
    for chosen in (subset for k in range(len(wide)) for subset in combinations(wide, k + 1)):
        own = f"{name}_{'_'.join(chosen)}_dp"
        outputs = [each for each in chosen if "intent(out)" in declared[each][0]]
        passed = {k: f"wide_{k}" if k in outputs else f"int({k}, int64)" for k in chosen}
        lines = [
            f"{prefix}{form} {own}({', '.join(arguments)})"
            + f" result({result})" * (form == "function"),
            f"use {module}, only: wide => {name}",
            "use prolate_kinds, only: wp => kind_dp",
        ]
        for each, (kind, shaped) in declared.items():
            narrow = kind.replace(_WIDE, "integer(int32)").replace(", optional", "")
            lines.append(f"{narrow if each in chosen else kind} :: {shaped}")
        lines += [f"{_WIDE} :: wide_{each}" for each in outputs]
        call = "call" if form == "subroutine" else f"{result} ="
        lines.append(f"{call} wide({', '.join(passed.get(each, each) for each in arguments)})")
        lines += [f"call narrow(wide_{each}, {each}, status)" for each in outputs]
        yield own, [*lines, f"end {form} {own}"]


def main(target: str, template: str, *sources: str) -> None:
    files = [[statement for _, statement in statements_of(Path(s).read_text())] for s in sources]
    modules = {statements[0].removeprefix("module "): statements for statements in files}
    public = [name for name in modules if name.startswith("prolate_public_")]
    generics: list[str] = []
    lines: list[str] = []
    for statement in (statement for name in public for statement in modules[name]):
        used = re.fullmatch(r"use (\w+_dp), only:(.*)", statement)
        if not used:
            continue
        for name in re.findall(r"(\w+)_dp => \1\b", used[2]):
            for own, wrapper in _wrappers(used[1], name, modules[used[1]]):
                twins = f"{own}, {renamed(own, 'dp', 'qp')}"
                generics += f"interface {name}", f"module procedure {twins}", "end interface"
                generics += [f"public :: {name}"] * (f"public :: {name}" not in generics)
                lines += wrapper
    wrappers = "\n".join(lines).replace(", ", ", &\n   ")  # however long a list is
    text = Path(template).read_text().replace("@GENERICS@", "\n".join(generics))
    text = text.replace("@USES@", "\n".join(f"use {name}" for name in public))
    Path(target).write_text(
        text.replace("@WRAPPERS@", f"{wrappers}\n{renamed(wrappers, 'dp', 'qp')}")
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
