"""Write prolate.h and the checked entry points behind it.

write_c.py FOLDER VERSION HEADER_TEMPLATE ENTRIES_TEMPLATE STATUS_SOURCE SOURCES...
"""

import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

from entry_points import Argument, EntryPoint, Feature, read_feature, status_cases


def _comment(lines: list[str]) -> list[str]:
    return ["/* " + "\n   ".join(lines) + " */"] if lines else []


def _parameter(argument: Argument, frees: bool) -> str:
    const = "const " if argument.intent == "in" and not frees else ""
    if argument.is_handle:
        return f"{const}{argument.c_type} {'*' if argument.by_value else '**'}{argument.name}"
    if argument.by_value:
        return f"{argument.c_type} {argument.name}".replace("* ", "*")
    return f"{const}{argument.c_type} *{argument.name}"


def _prototype(entry: EntryPoint) -> str:
    head = f"{'void' if entry.frees else 'int'} prolate_{entry.name}("
    # A line may break only between parameters.
    parameters = [_parameter(each, entry.frees).replace(" ", "~") for each in entry.arguments]
    text = head + (", ".join(parameters) or "void") + ")"
    return textwrap.fill(text, 99, subsequent_indent=" " * len(head)).replace("~", " ")


def _declarations(features: list[Feature]) -> Iterator[str]:
    entries = [entry for feature in features for entry in feature.entry_points]
    handles = {each.c_type for entry in entries for each in entry.arguments if each.is_handle}
    yield from (f"typedef struct {handle} {handle};" for handle in sorted(handles))
    for feature in features:
        yield from ["", "", *_comment(["-" * 94, *feature.comment, "-" * 91])]
        for comment, codes in feature.codes:
            yield from ["", *_comment(comment)] if comment else []
            yield from (f"#define PROLATE_{name} {value}" for name, value in codes.items())
        for entry in feature.entry_points:
            yield from ["", *_comment(entry.comment)] if entry.comment else []
            yield _prototype(entry) + ";"


def _checks(entry: EntryPoint) -> Iterator[str]:
    """Yield the statements that refuse null or misaligned pointers, and impossible sizes."""
    for each in entry.arguments:
        if each.may_be_null:
            yield f"{each.c_type} unwanted_{each.name};"
            yield f"if (!{each.name}) {each.name} = &unwanted_{each.name};"
        if each.is_handle and not each.by_value:
            yield f"if (is_aligned({each.name})) *{each.name} = NULL;"
    for each in entry.arguments:
        if each.is_handle:
            refusal = "return" if entry.frees else "return PROLATE_INVALID_POINTER"
            yield f"if (!is_aligned({each.name})) {refusal};"
        elif each.c_type.startswith("prolate_integrand"):
            yield f"if (!{each.name}) return PROLATE_INVALID_POINTER;"
        elif not each.by_value:
            yield f"REQUIRE_ARRAY({each.c_type}, {each.name}, {', '.join(each.extents) or 1});"


def _definition(entry: EntryPoint) -> str:
    passed = [("&" if each.by_value else "") + each.name for each in entry.arguments]
    passed += ["&status"] * entry.has_status
    call = f"prolate_c_{entry.name}({', '.join(passed)});"
    body = [call] if entry.frees else ["int status = PROLATE_SUCCESS;", call, "return status;"]
    return "\n".join(
        [
            f"void prolate_c_{entry.name}({', '.join(['const void *'] * len(passed)) or 'void'});",
            _prototype(entry) + " {",
            *(f"    {statement}" for statement in [*_checks(entry), *body]),
            "}\n",
        ]
    )


def _write(folder: str, template: str, **parts: str) -> None:
    text = Path(template).read_text()
    for name, part in parts.items():
        text = text.replace(f"@{name.upper()}@", part)
    Path(folder, Path(template).stem).write_text(text)


def main(folder: str, version: str, header: str, entries: str, *sources: str) -> None:
    features = [read_feature(source) for source in sources]
    _write(folder, header, version=version, declarations="\n".join(_declarations(features)))
    _write(
        folder,
        entries,
        messages=status_cases(sources[0], 1),
        definitions="\n".join(_definition(e) for feature in features for e in feature.entry_points),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
