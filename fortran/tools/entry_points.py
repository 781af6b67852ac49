"""Read the C interface out of its Fortran sources. fortran/c/README.md has the conventions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from rename import renamed

_C_TYPES = {
    "real(c_double)": "double",
    "integer(c_int)": "int",
    "integer(c_int64_t)": "int64_t",
}
# A name in a list of declarations, with its extents if it has any.
ENTITY = re.compile(r"(\w+)(?:\(((?:[^()]|\([^()]*\))*)\))?")


@dataclass
class Argument:
    """A dummy argument, as C sees it."""

    name: str
    c_type: str
    intent: str
    extents: list[str]
    is_handle: bool
    may_be_null: bool

    @property
    def by_value(self) -> bool:
        """Quad goes by address, since ctypes and some compilers have no type for it."""
        if self.is_handle:
            return self.intent != "out"
        return self.intent == "in" and not self.extents and self.c_type != "prolate_quad"


@dataclass
class EntryPoint:
    """The subroutine prolate_c_NAME, which C calls as prolate_NAME."""

    name: str
    comment: list[str]
    arguments: list[Argument]
    has_status: bool

    @property
    def calls_back(self) -> bool:
        return any(each.c_type.startswith("prolate_integrand") for each in self.arguments)

    @property
    def frees(self) -> bool:
        """Whether it frees a handle, and so takes a null one and cannot fail."""
        return self.name.startswith("free_")


@dataclass
class Feature:
    """What one source file adds. Codes come in groups, each with its comment."""

    comment: list[str] = field(default_factory=list)
    codes: list[tuple[list[str], dict[str, int]]] = field(default_factory=list)
    entry_points: list[EntryPoint] = field(default_factory=list)


def statements_of(text: str) -> Iterator[tuple[list[str], str]]:
    """Yield each statement on one line, with the lines of its doc comment."""
    comment: list[str] = []
    statement = ""
    for line in map(str.strip, text.splitlines()):
        if line.startswith("!>"):
            comment.append(line[2:].strip())
        elif line and not line.startswith("!"):
            code, _, remark = line.partition("!")
            if remark.startswith("<"):
                comment.append(remark[1:].strip())
            statement += code.strip().removeprefix("&")
            if statement.endswith("&"):
                statement = statement[:-1]
            else:
                yield comment, statement
                comment, statement = [], ""


def _declared(comment: list[str], statement: str, suffix: str) -> Iterator[Argument]:
    found = re.fullmatch(r"(\w+\(\w+\))(.*)intent\((\w+)\)(.*)::(.*)", statement)
    if not found:
        return
    kind, before, intent, after, entities = found.groups()
    if set(re.findall(r"\w+", before + after)) - {"target"} or ":" in entities or "*)" in entities:
        raise ValueError(f"arguments go by reference, with plain extents: {statement}")
    types = _C_TYPES | {"real(wp)": "prolate_quad" if suffix == "_qp" else "double"}
    types |= {"type(c_funptr)": f"prolate_integrand{suffix}", "type(c_ptr)": "void *"}
    for name, shape in ENTITY.findall(entities):
        is_handle = kind == "type(c_ptr)" and name != "data"
        c_type = f"prolate_{name}{suffix}" if is_handle else types[kind]
        if name == "integrands":
            c_type = f"prolate_integrands{suffix}"
        extents = [extent.strip() for extent in shape.split(",") if extent]
        yield Argument(name, c_type, intent, extents, is_handle, comment == ["may be null"])


def _entry_points(text: str) -> Iterator[EntryPoint]:
    statements = statements_of(text)
    for comment, statement in statements:
        found = re.fullmatch(r"subroutine prolate_c_(\w+)\((.*)\) *bind\(c\)", statement)
        if not found:
            if "subroutine prolate_c_" in statement:
                raise ValueError(f"an entry point is a plain bind(c) subroutine: {statement}")
            continue
        name, names = found[1], re.findall(r"\w+", found[2])
        if not comment:
            raise ValueError(f"prolate_c_{name} needs a doc comment for the header")
        suffix = name[-3:] if name.endswith(("_dp", "_qp")) else ""
        declared: dict[str, Argument] = {}
        for remark, inner in statements:
            if inner == f"end subroutine prolate_c_{name}":
                break
            declared = {each.name: each for each in _declared(remark, inner, suffix)} | declared
        has_status = names[-1:] == ["status"]
        arguments = [declared[each] for each in (names[:-1] if has_status else names)]
        yield EntryPoint(name, comment, arguments, has_status)


def read_feature(path: str) -> Feature:
    """Return a file's public integer codes, and its entry points in both kinds."""
    text = Path(path).read_text()
    feature = Feature()
    for comment, statement in statements_of(text):
        if statement.startswith("module ") and not feature.comment:
            feature.comment = comment
        elif re.match(r"integer(\(c_int\))?, parameter, public ::", statement):
            values = re.findall(r"(\w+) = (-?\d+) *(?:,|$)", statement)
            feature.codes.append((comment, {name.upper(): int(value) for name, value in values}))
    twins = _entry_points(renamed(text, "dp", "qp"))
    for double, quad in zip(_entry_points(text), twins, strict=True):
        feature.entry_points.append(double)
        if quad.name != double.name:
            quad.comment = []
            feature.entry_points.append(quad)
    return feature


def status_cases(path: str, part: int) -> str:
    """Return the cases of a C switch that gives each status's blamed names (0) or message (1)."""
    pattern = r'case \((\w+)\)\s+said = account\(("[^"]*"),[\s&]*("[^"]*")\)'
    text = Path(path).read_text()
    cases = re.findall(pattern, text)
    if len(cases) != text.count("case (") - text.count("select case ("):
        raise ValueError(f'{path}: each case must be said = account("names", "message")')
    return "\n".join(f"    case PROLATE_{k.upper()}: return {said[part]};" for k, *said in cases)
