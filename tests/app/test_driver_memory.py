"""prolquad's use of memory."""

import resource
import shutil
import subprocess

import pytest

from driver import MEGABYTE, assert_one_line_error, command, fields, run
from subprocesses import needs_linux

pytestmark = needs_linux


def test_streams_in_less_memory_than_the_rule():
    limits = {resource.RLIMIT_AS: 64 * MEGABYTE}  # the rule is 102 MB
    flags = "--c 1e7 --n 6366252 --threads 1 --format npy --check"
    result = run(flags, limits=limits, stdout=subprocess.DEVNULL)
    assert result.returncode == 0
    assert 0 < float(fields(result.stderr)["E"]) < 2e-11


@pytest.mark.parametrize(
    "flags", ["--c 1e6 --method march", "--c 1e12 --method march", "--c 1e15 --n 1e14"]
)
def test_refuses_what_does_not_fit(flags):
    result = run(flags, "--precision", "quad", limits={resource.RLIMIT_AS: 32 * MEGABYTE})
    assert_one_line_error(result, 1, "not enough memory")


@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
@pytest.mark.parametrize(
    ("flags", "status"),
    [
        ("--c 1000 --eps 1e-10 --check --timing --output rule.npy", 0),
        ("--c 30 --n 41 --method march --precision quad --format csv", 0),
        ("--c 30 --n 41 --interval 1 0 --output rule.txt", 2),
    ],
)
def test_valgrind(flags, status, tmp_path):
    valgrind = ["valgrind", "--quiet", "--leak-check=full", "--error-exitcode=99"]
    flags = command(flags, "--threads", 1)
    result = subprocess.run(
        [*valgrind, *flags], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert result.returncode == status, result.stderr
