"""Which part of the source may depend on which."""

import ast
import graphlib
import importlib.util
import re

import pytest

from building import ROOT

FORTRAN = ROOT / "fortran"
# A folder uses only itself and those before it. "." holds the module `prolate`.
LAYERS = [
    *("core", "arithmetic", "march", "ode", "eigen", "phase", "interpolation", "rules"),
    *("functions", "integrals", "transforms", "families", "public", "kernels", ".", "c"),
    *("bindings", "app"),
]
# The operators, and the parts that `prolate` is there to pass on.
TAKEN_WHOLE = re.compile(r"prolate_guarded_\w+|prolate_public_\w+")
USE = re.compile(r"^ *use\b *(, *intrinsic *)?(?:::)? *(\w+) *(, *only\b)?", re.MULTILINE | re.I)
EXTENDED_KIND = re.compile(
    r"selected_real_kind|real_kinds|c_long_double|(real|complex) *(\( *(kind *= *)?10 *\)|\* *10\b)"
    r"|kind\w* *= *10\b|[\d.]_10\b|__float80|_Float64x",
    re.IGNORECASE,
)

SOURCES = {
    path.relative_to(FORTRAN): re.sub("!.*", "", path.read_text())
    for pattern in ("*.f90", "*.f90.in")
    for path in sorted(FORTRAN.rglob(pattern))
}
BUILD_FILES = {
    path.parent: re.sub("#.*", "", path.read_text()) for path in FORTRAN.rglob("meson.build")
}


def layer_of(path):
    return LAYERS.index(path.parts[0] if path.parent.parts else ".")


def twin_in_double(module):
    return re.sub(r"_(qp|plain)$", "_dp", module.lower())


def test_fortran_folders_use_each_other_one_way():
    home = {
        twin_in_double(module): path
        for path, text in SOURCES.items()
        for module in re.findall(r"^module (\w+)", text, re.MULTILINE)
    }
    uses = [
        (path, home[twin_in_double(module)])
        for path, text in SOURCES.items()
        for intrinsic, module, _ in USE.findall(text)
        if not intrinsic and module != "omp_lib"
    ]
    assert len(uses) > len(SOURCES) > 100
    assert [f"{user} uses {used}" for user, used in uses if layer_of(used) > layer_of(user)] == []


def test_the_build_takes_the_folders_in_that_order():
    entered = re.findall(r"'(\w+)'", "".join(re.findall(r"subdir\(.*", BUILD_FILES[FORTRAN])))
    assert entered == [folder for folder in LAYERS if folder != "."]


def test_each_folder_lists_its_own_sources_and_no_others():
    listed = {
        folder / name
        for folder, text in BUILD_FILES.items()
        for name in re.findall(r"(?<!output: )'([\w./]+\.(?:f90|c)(?:\.in)?)'", text)
        if name not in ("entries.c", "fortranobject.c")  # written by the build, and NumPy's
        and not (folder == FORTRAN and "/" in name)
    }
    # The header's codes are read from other folders, which compile those files themselves.
    listed = {path for path in listed if not path.is_relative_to(FORTRAN / "c" / "..")}
    assert listed == {p for p in FORTRAN.rglob("*") if {".f90", ".c"} & set(p.suffixes)}


def test_every_use_names_what_it_takes():
    whole = [
        f"{path} uses all of {module}"
        for path, text in SOURCES.items()
        for _, module, only in USE.findall(text)
        if not only and not TAKEN_WHOLE.fullmatch(module)
    ]
    assert whole == []


def test_there_is_no_80_bit_kind():
    """Only x86 has one, so no result that used it could be the same elsewhere."""
    assert [path for path, text in SOURCES.items() if EXTENDED_KIND.search(text)] == []
    for path in FORTRAN.rglob("*.c"):
        assert not re.search(rf"long double|{EXTENDED_KIND.pattern}", path.read_text()), path


def python_imports():
    """Map each module to those of the package that it imports, late and for annotations too."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in (ROOT / "pyprolate").rglob("*.py")
    }
    graph = {}
    for name, path in paths.items():
        targets = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                targets |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                source = importlib.util.resolve_name(relative, name.rpartition(".")[0])
                members = (f"{source}.{alias.name}" for alias in node.names)
                targets |= {member if member in paths else source for member in members}
        graph[name] = paths.keys() & {*targets, *(f"{target}.__init__" for target in targets)}
    return graph


def test_python_modules_import_each_other_without_circles():
    graph = python_imports()
    assert "pyprolate._rules.dask" in graph["pyprolate._rules.plan"]  # an import inside a method
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))
