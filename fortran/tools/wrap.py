"""Run f2py on signatures that call the C interface: wrap.py FOLDER TEMPLATE STATUS SOURCES..."""

import re
import subprocess
import sys
from pathlib import Path

from entry_points import Argument, EntryPoint, read_feature, status_cases

# f2py knows no real(16), so a quad crosses as two doubles. A handle crosses as an integer.
_TYPES = {"double": "real(kind=8)", "prolate_quad": "real(kind=8)", "int": "integer"}
# These return at once, and to give up the GIL could cost a wait to get it back.
_KEEPS_THE_LOCK = re.compile(r"^free_|_propert(y|ies)_|_size_")


def _is_buffer(argument: Argument) -> bool:
    is_real = argument.c_type in ("double", "prolate_quad")
    return bool(argument.extents) or (is_real and not argument.by_value)


def _declaration(argument: Argument) -> str:
    kind = _TYPES.get(argument.c_type, "integer(kind=8)")
    if not _is_buffer(argument):
        intent = "in" if argument.by_value else argument.intent.replace("inout", "in,out")
        return f"{kind}, intent({intent}) :: {argument.name}"
    intent = "in" if argument.intent == "in" else "inout"
    alignment = ",aligned16" if argument.c_type == "prolate_quad" else ""
    return f"{kind}, intent({intent}{alignment}), dimension(*) :: {argument.name}"


def _passed(argument: Argument) -> str:
    if argument.by_value:
        return f"(void *)(intptr_t){argument.name}" if argument.is_handle else argument.name
    return f"(void *){'' if _is_buffer(argument) else '&'}{argument.name}"


def _signature(entry: EntryPoint) -> str:
    names = [each.name for each in entry.arguments] + ["status"] * entry.has_status
    call = f"prolate_{entry.name}({', '.join(map(_passed, entry.arguments))})"
    lines = [
        f"subroutine {entry.name}({', '.join(names)})",
        "fortranname",
        f"callstatement start_polling(); {'status = ' * entry.has_status}{call}; stop_polling()",
        *["threadsafe"] * (not _KEEPS_THE_LOCK.search(entry.name)),
        *map(_declaration, entry.arguments),
        *["integer, intent(out) :: status"] * entry.has_status,
    ]
    return "\n  ".join(lines) + "\nend subroutine\n"


def main(folder: str, template: str, *sources: str) -> None:
    features = [read_feature(source) for source in sources]
    codes = [name for feature in features for _, group in feature.codes for name in group]
    constants = (f'PyModule_AddIntConstant(m, "{name}", PROLATE_{name});' for name in codes)
    entries = (entry for feature in features for entry in feature.entry_points)
    signatures = (_signature(entry) for entry in entries if not entry.calls_back)
    text = Path(template).read_text().replace("@CONSTANTS@", "\n".join(constants))
    text = text.replace("@BLAMED@", status_cases(sources[0], 0))
    Path(folder, "_native.pyf").write_text(text.replace("@SIGNATURES@", "".join(signatures)))
    command = [sys.executable, "-m", "numpy.f2py", "--quiet", "_native.pyf"]
    subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
