"""Write the public generics: generics.py TARGET TEMPLATE SOURCES...

Each procedure that the template uses is joined with its twin in quad, and with a wrapper for each
choice of its int64 arguments that takes them as default integers. Such an argument is never
optional there, or a call that left it out would fit both procedures.
"""

import re
import sys
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

from entry_points import ENTITY, statements_of
from rename import renamed

_WIDE = "integer(int64)"
_USE = re.compile(r"use (\w+_dp), only:((?:.*&\n)*.*)")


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
    uses, generics, wrappers = [], [], []
    text = Path(template).read_text()
    for listed in _USE.finditer(text):
        module = listed[1]
        for name in re.findall(r"\w+", listed[2]):
            generics.append(f"public :: {name}")
            if name.endswith("_dp") or f"interface {name}" in modules[module]:  # a type, or generic
                uses.append(f"use {module}, only: {name}")
                continue
            uses.append(f"use {module}, only: {name}_dp => {name}")
            generics += [f"interface {name}", f"module procedure {name}_dp"]
            for own, lines in _wrappers(module, name, modules[module]):
                generics.append(f"module procedure {own}")
                wrappers += lines
            generics.append("end interface")
    text = _USE.sub("", text)
    for place, lines in {"@USES@": uses, "@GENERICS@": generics, "@WRAPPERS@": wrappers}.items():
        double = "\n".join(lines).replace(", ", ", &\n   ")  # however long a list is
        quad = re.sub(r"public :: \w+(?<!_qp)$", "", renamed(double, "dp", "qp"), flags=re.M)
        text = text.replace(place, f"{double}\n{quad}")
    Path(target).write_text(text)


if __name__ == "__main__":
    main(*sys.argv[1:])
