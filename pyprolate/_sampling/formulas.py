"""Recognise a formula: arithmetic and ufuncs on numbers, such as ``np.exp(-x) * np.cos(k * x)``.

It cannot mix the nodes, add comparisons or hide `np.vectorize`, so it needs none of the checks,
which take longer than a small integral. Whatever is not listed here is simply checked, and that
includes any instruction that a later Python brings.
"""

import dis
from functools import lru_cache
from inspect import CO_VARARGS, CO_VARKEYWORDS
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_NUMBERS = float, int, complex, np.number
# Not ``*=`` and its like, which change an array under its other names too, but not a number.
_OPERATORS = {"+", "-", "*", "/", "**", "//", "%"}
_INERT = {"RESUME", "NOP", "COPY_FREE_VARS", "PUSH_NULL", "PRECALL", "CALL", "RETURN_VALUE"}
_INERT |= {"UNARY_NEGATIVE", "LOAD_SMALL_INT"}
_LOCALS = "LOAD_FAST", "STORE_FAST"
# Formulas may call one another so deep.
_DEPTH = 4

# The index of a closure's cell or the name of a global, and the attributes that are taken of it.
_Reference = tuple[int | str, list[str]]


def is_formula(value: Any, depth: int = _DEPTH) -> bool:
    """Return whether this is a number, a ufunc, or a function that does arithmetic with those."""
    if type(value) is not FunctionType:
        if type(value) is np.ufunc:
            return value.signature is None
        return isinstance(value, _NUMBERS) or value is abs
    references = _references(value.__code__)
    if references is None or not depth or value.__kwdefaults__:
        return False
    for name, attributes in references:  # what they stand for can change from call to call
        if isinstance(name, str):
            found = value.__globals__.get(name, abs if name == "abs" else None)
        else:
            try:
                found = value.__closure__[name].cell_contents  # type: ignore[index]
            except ValueError:  # it is not yet assigned
                return False
        for attribute in attributes:
            found = found.__dict__.get(attribute) if type(found) is ModuleType else None
        if not is_formula(found, depth - 1):
            return False
    return not value.__defaults__ or all(is_formula(each, depth - 1) for each in value.__defaults__)


@lru_cache(maxsize=1024)
def _references(code: CodeType) -> list[_Reference] | None:
    """Return what the code takes from outside, or None if it does more than arithmetic."""
    if code.co_flags & (CO_VARARGS | CO_VARKEYWORDS) or code.co_cellvars:
        return None
    references: list[_Reference] = []
    follows_reference = False
    for step in dis.get_instructions(code):
        kind, count = step.opname, len(references)
        if kind in ("LOAD_ATTR", "LOAD_METHOD") and follows_reference:
            references[-1][1].append(step.argval)
            continue
        if kind == "LOAD_GLOBAL":
            references.append((step.argval, []))
        elif kind == "LOAD_DEREF":
            references.append((code.co_freevars.index(step.argval), []))
        elif not (
            kind in _INERT
            or kind.startswith(_LOCALS)
            or (kind == "BINARY_OP" and step.argrepr in _OPERATORS)
            or (kind == "LOAD_CONST" and isinstance(step.argval, _NUMBERS))
        ):
            return None
        follows_reference = len(references) > count
    return references
