"""Every public name is documented with an example, and every example in the docs runs."""

import doctest
import functools
import inspect
import re

import numpy as np
import pytest

import pyprolate
from building import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PYTHON_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMPUTED = (property, functools.cached_property, classmethod, staticmethod)


def public_objects(module):
    """Yield the name and the object of all that a module exports, and of its classes' members."""
    for name in module.__all__:
        item, path = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.ismodule(item):
            yield from public_objects(item)
        elif callable(item):
            yield path, item
        if inspect.isclass(item):
            for member_name, member in members(item).items():
                if inspect.isfunction(member) or isinstance(member, COMPUTED):
                    yield f"{path}.{member_name}", member


def members(cls):
    """Return the public members that the package gives a class, annotated attributes included."""
    found = {}
    for base in reversed(cls.__mro__):
        if base.__module__.startswith("pyprolate"):
            found |= dict.fromkeys(inspect.get_annotations(base)) | dict(vars(base))
    return {name: member for name, member in found.items() if not name.startswith("_")}


def section(item, title):
    """Return the text under a numpydoc heading, or nothing."""
    pattern = rf"^{title}\n-{{{len(title)}}}\n(.*?)(?=^[\w ]+\n-+$|\Z)"
    found = re.search(pattern, inspect.cleandoc(item.__doc__ or ""), re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def entries(item, title):
    """Return the names that a numpydoc section lists."""
    heads = re.findall(r"^([\w*][\w*, ]*?)(?: :.*)?$", section(item, title), re.MULTILINE)
    return {name.strip("* ") for head in heads for name in head.split(",")}


def run_doctest(text, names, title, line=0):
    """Run the examples in a text, leaving what they define in `names`."""
    test = doctest.DocTestParser().get_doctest(text, names, title, title, line)
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    report = []
    if runner.run(test, out=report.append, clear_globs=False).failed:
        pytest.fail("".join(report), pytrace=False)
    names.update(test.globs)


PUBLIC = dict(public_objects(pyprolate))


@pytest.fixture(autouse=True)
def in_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_has_an_example_that_runs(name):
    assert ">>>" in section(PUBLIC[name], "Examples"), f"{name} has no Examples section"
    run_doctest(PUBLIC[name].__doc__, {"np": np, "pyprolate": pyprolate}, name)


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_docstring_lists_every_parameter(name):
    parameters = set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    assert parameters == entries(PUBLIC[name], "Parameters")


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isclass(PUBLIC[name])])
def test_class_lists_every_plain_attribute(name):
    plain = {member for member in members(PUBLIC[name]) if f"{name}.{member}" not in PUBLIC}
    assert plain <= entries(PUBLIC[name], "Attributes")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_python_blocks_run(page):
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in PYTHON_BLOCK.finditer(text):
        line = text.count("\n", 0, block.start(1))
        if ">>>" in block[1]:
            run_doctest(block[1], names, str(page), line)
        else:
            exec(compile("\n" * line + block[1], page, "exec"), names)


def test_the_reference_has_every_public_name():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\.\. auto\w+:: (?:pyprolate\.)?(\w+)", page, re.MULTILINE)
    assert sorted(listed) == sorted(set(pyprolate.__all__) - {"__version__"})
