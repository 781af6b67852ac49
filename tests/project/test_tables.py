"""The tables of the manual list the whole C interface and the whole public module, and no more."""

import re
from pathlib import Path

import pyprolate
from building import ROOT

HEADER = Path(pyprolate.get_include(), "prolate.h").read_text()
C_PAGE = (ROOT / "docs/c.md").read_text(encoding="utf-8")
FORTRAN_PAGE = (ROOT / "docs/fortran.md").read_text(encoding="utf-8")


def first_column(page, heading):
    """Return the names in the first column of the table that starts with this cell."""
    table = page.split(f"\n| {heading} |")[1].split("\n\n")[0]
    return set(re.findall(r"`(\w+)`", "".join(re.findall(r"^\|(.*?)\|", table, re.MULTILINE))))


def code_of(path):
    """Return a Fortran source with no comments, and each statement on one line."""
    return re.sub(r"&\s*", "", re.sub("!.*", "", path.read_text()))


def passed_on(name):
    """Map each name that a public source takes from the library to its module."""
    uses = re.findall(r"use (prolate_\w+), only:(.*)", code_of(ROOT / "fortran" / name))
    return {each: module for module, names in uses for each in re.findall(r"\w+", names)}


GENERICS = {k: v for k, v in passed_on("public/generics.f90.in").items() if v.endswith("_dp")}
PROCEDURES = {name: module for name, module in GENERICS.items() if not name.endswith("_dp")}
ROWS = "\n".join(re.findall(r"^\|.*", FORTRAN_PAGE, re.MULTILINE))


def test_c_functions():
    declared = re.findall(r"^(?:int |void |const char \*)prolate_(\w+?)(?:_[dq]p)?\(", HEADER, re.M)
    assert first_column(C_PAGE, "Function") == set(declared)


def test_c_options():
    declared = re.findall(r"^#define PROLATE_OPTION_(\w+)", HEADER, re.MULTILINE)
    assert first_column(C_PAGE, "`PROLATE_OPTION_`") == set(declared)


def test_fortran_names():
    assert len(PROCEDURES) > 30
    assert PROCEDURES.keys() - set(re.findall(r"`(\w+)[(`]", ROWS)) == set()
    others = (GENERICS.keys() - PROCEDURES.keys()) | passed_on("prolate.f90").keys()
    assert others - set(re.findall(r"`(\w+)[(`]", FORTRAN_PAGE)) == set()


def test_fortran_arguments():
    sources = (code_of(path) for path in (ROOT / "fortran").rglob("*.f90"))
    modules = {found[1]: code for code in sources if (found := re.search(r"module (\w+)", code))}
    calls = re.findall(r"(?:\| |`, )`(\w+)\(([^`]*\bstatus\b[^`]*)\)`", ROWS)
    assert len(calls) > 30
    for name, listed in calls:
        code = modules[PROCEDURES[name]]
        generic = re.search(rf"interface {name}\s+module procedure (.*)", code)
        specifics = "|".join(re.findall(r"\w+", generic[1])) if generic else name
        forms = re.findall(rf"subroutine (?:{specifics})\((.*?)\)", code)
        assert re.findall(r"\w+", listed) in [re.findall(r"\w+", form) for form in forms], name
