"""Make the copies of the vector kernels, and the modules that choose among them.

    kernels.py join TIER COPY TARGET SOURCE...
    kernels.py choose TIER COPY,COPY... TARGET SOURCE

A kernel is a module whose public names are all subroutines. It is written for pairs of doubles
(tier dp), and is also built for triples (qp) or for plain doubles (plain).

`join` puts modules into one file, since the compiler inlines the operators only within a file,
and adds _COPY to their names unless COPY is "-". `choose` writes a module under each kernel's own
name, whose subroutines call the copy for this processor.
"""

import re
import sys
from pathlib import Path

from rename import renamed

# A statement, with its continuation lines.
STATEMENT = r"(?:.*&\n)*.*\n"
LEVEL = """\
   interface
      pure integer(c_int) function vector_level() bind(c, name="prolate_vector_level")
         use, intrinsic :: iso_c_binding, only: c_int
      end function vector_level
   end interface
"""


def in_tier(text: str, tier: str) -> str:
    """Return a source as it reads for one kind of number."""
    if tier == "plain":
        text = text.replace("type(guarded)", "real(real64)")
    return renamed(text, "dp", tier)


def modules_of(text: str) -> list[str]:
    return re.findall(r"^module (\w+)$", text, re.MULTILINE)


def marker(tier: str, copy: str) -> str:
    """Name the empty module that ends a joined file. meson sees only a file's last module."""
    return f"prolate_joined_{tier}_{copy}"


def join(sources: list[str], tier: str, copy: str) -> str:
    """Return the sources as one, using the same copy of each other and of the plain kernels."""
    text = "\n".join(sources)
    if copy == "-":
        return text
    names = "|".join([*modules_of(text), r"prolate_\w+_plain"])
    text = re.sub(rf"\b({names})\b", rf"\1_{copy}", text)
    needs = "" if tier == "plain" else f"use {marker('plain', copy)}\n"
    return f"{text}module {marker(tier, copy)}\n{needs}end module\n"


def forwarder(source: str, name: str, copies: list[str]) -> str:
    """Return a subroutine that passes its arguments on to the best copy of its namesake."""
    found = re.search(
        rf"^   (?:pure )?subroutine {name}(\([^)]*\))\n((?:(?=.*intent\(|\s*!){STATEMENT})*)",
        source,
        re.MULTILINE,
    )
    if found is None:
        sys.exit(f"{name} must be a subroutine that declares its arguments first")
    calls = [f"call {name}_{copy}{found[1]}\n" for copy in copies]
    cases = "".join(f"case ({level})\n{call}" for level, call in enumerate(calls) if level)
    body = f"select case (vector_level())\n{cases}case default\n{calls[0]}end select\n"
    return f"{found[0]}{body if cases else calls[0]}end subroutine {name}\n"


def needed_uses(source: str, text: str) -> str:
    """Return the source's `use` statements, cut down to the names that the text has."""
    uses = ""
    for module, names in re.findall(rf"^   (use\b.*?), only:({STATEMENT})", source, re.MULTILINE):
        items = [item.strip(" &\n") for item in names.split(",")]
        kept = [item for item in items if re.search(rf"\b{item.split()[0]}\b", text)]
        uses += f"{module}, only: {', '.join(kept)}\n" if kept else ""
    return uses


def choose(source: str, tier: str, copies: list[str]) -> str:
    """Return the module that stands for a kernel."""
    (module,) = modules_of(source)
    public = "".join(re.findall(rf"^   public ::({STATEMENT})", source, re.MULTILINE))
    names = re.findall(r"\w+", public)
    forwarders = "".join(forwarder(source, name, copies) for name in names)
    numbers = f"   use prolate_number_{tier}, only: guarded, guarded_lanes\n"
    uses = needed_uses(numbers + source, re.sub("!.*", "", forwarders))
    uses += "".join(f"use {marker(tier, copy)}\n" for copy in copies)
    for name in names:
        uses += "".join(f"use {module}_{copy}, only: {name}_{copy} => {name}\n" for copy in copies)
    exports = "".join(f"public :: {name}\n" for name in names)
    head = f"module {module}\n{uses}implicit none\nprivate\n{exports}{LEVEL}"
    return f"{head}contains\n{forwarders}end module {module}\n"


if __name__ == "__main__":
    action, chosen_tier, copy_names, target, *paths = sys.argv[1:]
    texts = [in_tier(Path(path).read_text(), chosen_tier) for path in paths]
    if action == "join":
        Path(target).write_text(join(texts, chosen_tier, copy_names))
    else:
        Path(target).write_text(choose(texts[0], chosen_tier, copy_names.split(",")))
