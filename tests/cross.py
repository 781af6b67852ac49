"""Build for another machine by a file in scripts/cross, and run the driver there."""

import os
import shlex
import subprocess
from dataclasses import dataclass, field

import pytest

import building
import driver

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}

# Every route to a rule, which must give the same bits on every processor and system.
REQUESTS = [
    # The phase method: from one node, through the first panels, to several slices of the driver.
    "--c 0 --n 1",
    "--c 0 --n 7",
    "--c 0 --n 5001",
    "--c 1e-8 --n 30",
    "--c 0.3 --n 2",
    "--c 7 --n 401",
    "--c 100 --n 64",
    "--c 100 --n 86",
    "--c 999.9 --n 637",
    "--c 1000 --n 4740 --weights gauss",
    "--c 1234.5 --weights gauss --interval 0.1 7",
    "--c 1e4 --n 6405",
    "--c 3e4 --n 19100 --format csv",
    # Lobatto rules.
    "--c 0 --n 2 --weights lobatto",
    "--c 0 --n 150 --weights lobatto",
    "--c 50 --n 33 --weights lobatto",
    "--c 5e3 --weights lobatto --interval -3 1e3",
    # Below the plunge.
    "--c 3 --n 1",
    "--c 100 --n 50",
    "--c 1000 --n 636",
    "--c 3000 --n 700",
    "--c 1e5 --n 9",
    # The paper's march.
    "--c 0 --n 49 --method march",
    "--c 20 --n 16 --method march --weights gauss",
    "--c 1000 --method march",
    # Where n, and for a tight rule c as well, comes from an error law.
    "--bandlimit 200 --eps 2.1e-10",
    "--bandlimit 0.7 --eps 1e-3 --tight",
    "--bandlimit 777 --eps 1e-9 --tight --weights lobatto",
    "--bandlimit 30 --eps 1e-12 --degree 20",
    "--bandlimit 300 --eps 1e-7 --degree 9 --tight",
    "--bandlimit 50 --eps 1e-9 --purpose interpolate",
]
# Only binary output is quick enough for this, and that is only for double.
LARGE_REQUEST = "--c 1e6 --format npy --threads 2"

each_request = pytest.mark.parametrize("flags", REQUESTS)


def native_output(flags, **environment):
    result = driver.run(flags, text=False, env=os.environ | environment)
    assert result.returncode == 0, result.stderr
    return result.stdout


@dataclass(frozen=True)
class Machine:
    """`name` is that of its cross file, and `emulator` is the command that runs its programs."""

    name: str
    emulator: list[str]
    program: str = "prolquad"
    environment: dict[str, str] = field(default_factory=dict)

    @property
    def folder(self):
        """It lasts, so that the next run compiles only what has changed."""
        return building.ROOT / "build" / self.name

    def build(self):
        cross_file = building.ROOT / f"scripts/cross/{self.name}.ini"
        options = ["-Dwarning_level=2", "-Dwerror=true", "--cross-file", cross_file]
        building.configure(self.folder, *options, **self.environment)
        self._meson("compile", "-C", self.folder)

    def run_fortran_tests(self):
        # qemu runs vector arithmetic 80 times slower.
        self._meson("test", "-C", self.folder, "--print-errorlogs", "--timeout-multiplier=5")

    def start(self, flags, cwd=None, **environment):
        command = [*self.emulator, self.folder / "fortran/app" / self.program, *shlex.split(flags)]
        environment = os.environ | self.environment | environment
        return subprocess.Popen(command, cwd=cwd, env=environment, **PIPES)

    def run(self, flags, **options):
        """Return the driver's exit status, its output as bytes, and its messages."""
        with self.start(flags, **options) as process:
            output, errors = process.communicate()
        return process.returncode, output, errors.decode()

    def assert_same_bytes(self, flags, **environment):
        status, output, errors = self.run(flags, **environment)
        assert status == 0, errors
        assert_same(output, native_output(flags))

    def _meson(self, *arguments):
        building.run("meson", *arguments, **self.environment)


def assert_same(found, expected):
    """Show only the first line that differs: pytest takes minutes to compare whole rules."""
    for line, expected_line in zip(found.split(b"\n"), expected.split(b"\n"), strict=True):
        assert line == expected_line
