"""Make the copies of the kernels, and the modules that choose among them: see kernels/meson.build.

kernels.py join TIER COPY TARGET SOURCE...    adds _COPY to each module's name, unless it is "-"
kernels.py choose TIER COPY,COPY... FOLDER SOURCE...    names a copy for each vector_level
"""

import re
import sys
from pathlib import Path

from rename import renamed


def read(path: str, tier: str) -> list[tuple[str, str]]:
    """Return the file and line of each statement, and its text for one kind of number."""
    text = re.sub("!.*", "", in_tier(path, tier).lower())
    return [
        (f"{path}:{len(text[: each.end(1)].splitlines())}", re.sub(r"[&\s]+", " ", each[0]).strip())
        for each in re.finditer(r"(\S)(?:&\s*\n|.)*", text)
    ]


def in_tier(path: str, tier: str) -> str:
    text = renamed(Path(path).read_text(), "dp", tier)
    return re.sub(r"type *\( *guarded *\)", "real(real64)", text) if tier == "plain" else text


def module_of(path: str, tier: str) -> str:
    place, first = read(path, tier)[0]
    found = re.fullmatch(r"module (\w+)", first)
    return found[1] if found else sys.exit(f"{place}: a kernel's file must start with its module")


def marker(tier: str, copy: str) -> str:
    """Name the empty module that ends a joined file. meson sees only a file's last module."""
    return f"prolate_joined_{tier}_{copy}"


def join(paths: list[str], tier: str, copy: str) -> str:
    """Return the sources as one, using the same copy of each other and of the plain kernels."""
    text = "\n".join(in_tier(path, tier) for path in paths)
    if copy == "-":
        return text
    names = "|".join([*(module_of(path, tier) for path in paths), r"prolate_\w+_plain"])
    text = re.sub(rf"\b({names})\b", rf"\1_{copy}", text, flags=re.IGNORECASE)
    needs = "" if tier == "plain" else f"use {marker('plain', copy)}\n"
    return f"{text}\nmodule {marker(tier, copy)}\n{needs}end module\n"


def forwarder(source: list[tuple[str, str]], name: str, copies: list[str]) -> list[str]:
    """Return a subroutine that calls the best copy of its namesake, if it has one."""
    for start, (_, head) in enumerate(source):
        if found := re.fullmatch(rf"(?:pure )?subroutine {name} ?(\(.*\))", head):
            lines, undeclared = [head], set(re.findall(r"\w+", found[1]))
            for place, statement in source[start + 1 :]:
                if not undeclared:
                    break
                if not re.search(r"intent ?\(.*::", statement):
                    sys.exit(f"{place}: {name} must first declare {min(undeclared)} with an intent")
                lines.append(statement)
                undeclared -= set(re.findall(r"\w+", re.sub(r".*::|\([^()]*\)", "", statement)))
            lines.append("select case (vector_level())")
            for level, copy in enumerate(copies):
                lines += [f"case ({level})" if level else "case default"]
                lines += [f"call {name}_{copy}{found[1]}"]
            return [*lines, "end select", "end subroutine"]
    return []


def choose(path: str, tier: str, copies: list[str]) -> str:
    """Return the module that stands for a kernel."""
    source, module = read(path, tier), module_of(path, tier)
    built = dict.fromkeys(copies)
    uses = [f"use {marker(tier, copy)}" for copy in built]
    exports, body = [], []
    for place, statement in source:
        if re.search(r"\bpublic\b", statement):
            for name in re.sub(r"^public\b[ :]*| ", "", statement).split(","):
                lines = forwarder(source, re.escape(name), copies)
                body += lines or sys.exit(f"{place}: a kernel makes only its subroutines public")
                exports.append(f"public :: {name}")
                uses += [f"use {module}_{copy}, only: {name}_{copy} => {name}" for copy in built]
    needed = set(re.findall(r"\w+", " ".join(body)))
    given = ["use prolate_system, only: vector_level"]
    given += [f"use prolate_number_{tier}, only: guarded, guarded_lanes"]
    for statement in [*given, *(statement for _, statement in source)]:
        if found := re.fullmatch(r"(use\b.*, ?only ?:)(.*)", statement):
            kept = [item for item in found[2].split(",") if item.split("=>")[0].strip() in needed]
            uses += [found[1] + item for item in kept]
    lines = [f"module {module}", *uses, "implicit none", "private", *exports, "contains", *body]
    return re.sub(r"(.{60}[^,\n]*,)", "\\1 &\n", "\n".join([*lines, "end module\n"]))


if __name__ == "__main__":
    action, chosen_tier, copy_names, target, *sources = sys.argv[1:]
    if action == "join":
        Path(target).write_text(join(sources, chosen_tier, copy_names))
    else:
        for kernel in sources:
            stand_in = choose(kernel, chosen_tier, copy_names.split(","))
            Path(target, f"{Path(kernel).stem}_{chosen_tier}.f90").write_text(stand_in)
