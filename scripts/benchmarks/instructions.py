"""Instructions on two kinds of processor, both counted by qemu.

It uses the builds that `scripts/test --aarch64` leaves on an x86-64 machine. qemu has AVX2 from
version 7.2, and no AVX-512.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from .builders import ORDER
from .rows import Row, Target
from .timing import Effort

BUILD = Path(__file__).parents[2] / "build"
PROGRAM = "tests/fortran/repeat_rule"
MACHINES = {
    "aarch64": (BUILD / "aarch64", ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"]),
    "x86-64": (BUILD / "package", ["qemu-x86_64", "-cpu", "max"]),
}
# Log a line for each instruction. The first setting took the second name in qemu 8.1.
TRACE = {"QEMU_SINGLESTEP": "1", "QEMU_ONE_INSN_PER_TB": "1", "QEMU_LOG": "nochain,exec"}
TARGETS = {1e2: None, 1e4: Target("ratio", 2)}


def _traced(command: list[str]) -> int:
    environment = os.environ | TRACE | {"PROLATE_KERNEL": "avx2"}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as process:
        assert process.stderr
        count = sum(line.startswith(b"Trace") for line in process.stderr)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return count


def instructions_of_a_rule(machine: str, c: float) -> int:
    """Return what one rule adds to a program that builds none."""
    folder, emulator = MACHINES[machine]
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    ninja = ["ninja", "-C", str(folder), PROGRAM]
    subprocess.run(ninja, env=os.environ | {"PATH": path}, check=True, capture_output=True)
    command = [*emulator, str(folder / PROGRAM), str(c), str(ORDER[c])]
    return _traced([*command, "1"]) - _traced([*command, "0"])


def instructions(effort: Effort) -> Iterator[Row]:
    """Instructions for a rule in double, on aarch64"""
    if effort.max_n < ORDER[max(TARGETS)]:
        return
    if not all(folder.is_dir() and shutil.which(qemu[0]) for folder, qemu in MACHINES.values()):
        print("To count instructions, run scripts/test --aarch64 on x86-64.", file=sys.stderr)
        return
    for c, target in TARGETS.items():
        ours, peer = (instructions_of_a_rule(machine, c) for machine in MACHINES)
        yield Row(f"c = {c:g}, n = {ORDER[c]}", ours, target, "x86-64, AVX2", peer, "{:,}".format)
