"""prolquad's flags, good and bad."""

import re
import subprocess

import pytest

import pyprolate
from building import ROOT
from driver import LAUNCHER, SMALL, assert_one_line_error, output, run


@pytest.mark.parametrize(
    "flags",
    [
        "--c=100 --n=100",
        "--n 1e2 --c 1d2",
        "--c 1E+02 --n 1D+02",
        "--c +100. --n 100.0",
        "--c .1e3 --n 1000e-1",
        "--c ' 100 ' --n 0100 --interval=-1 1 --output -",
        f"--c 100.{'0' * 2000} --n 0.{'0' * 2000}1e2003",
    ],
    ids=lambda flags: flags[:30],
)
def test_numbers_as_people_type_them(flags):
    assert output(flags) == output("--c 100 --n 100")


@pytest.mark.parametrize("flag", ["--c", "--n", "--eps", "--threads", "--interval=0"])
@pytest.mark.parametrize(
    "text",
    [
        "1,000",
        "1/3",
        "2*3",
        "nan",
        "inf",
        "1 2",
        "1+2",
        "1e",
        "e5",
        ".",
        "-",
        ".-1",
        "1.2.3",
        "1e2.5",
        "0x10",
        "1_000",
        "٣",
    ],
)
def test_not_a_number(flag, text):
    result = run("" if flag == "--c" else "--c 1", flag, text)
    assert_one_line_error(result, 2, f"{flag.split('=')[0]} must be a number")
    assert f"'{text}'" in result.stderr


@pytest.mark.parametrize("precision", ["double", "quad"])
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "--c is required"),
        ("--c ''", "--c has an empty value"),
        ("--c=", "--c has an empty value"),
        ("--c 1 --output ''", "--output has an empty value"),
        ("--c", "--c needs a value"),
        ("--c --n 5", "--c needs a value"),
        ("--c 1 --interval 0", "--interval needs two values"),
        ("--c 1 --check=yes", "--check takes no value"),
        ("--c 1 --c=2", "--c is given more than once"),
        ("--c 1 --check --check", "--check is given more than once"),
        ("--c 1 --nodes 5", "unknown flag '--nodes'"),
        ("-c 1", "unknown flag '-c'"),
        ("--c 1 5", "unexpected argument '5'"),
        ("--c '1\n2'", "got '1?2'"),
        ("--c -1", "c must be a number from 0 to 1e15; got --c -1"),
        ("--c 1.1e15", "got --c 1.1e15"),
        ("--c 1e99999", "1e99999"),
        ("--c 1e99999999999999999999", "1e99999999999999999999"),
        ("--c 1 --n 0", "got --n 0"),
        ("--c 1 --n -3", "got --n -3"),
        ("--c 1 --n 1e30", "got --n 1e30"),
        ("--c 1 --n 2.5", "--n must be a whole number"),
        (f"--c 1 --n 2.{'0' * 40}1", "--n must be a whole number"),
        (f"--c 1 --n 2.{'9' * 40}", "--n must be a whole number"),
        ("--c 1 --eps 0", "got --eps 0"),
        ("--c 1 --eps 1", "got --eps 1"),
        ("--c 1 --eps 1e-5000", "got --eps 1e-5000"),
        ("--c 1 --n 5 --eps 1e-3", "n and eps cannot both be given"),
        ("--c 1 --interval 1 0", "got --interval 1 0"),
        ("--c 1 --interval 1 1", "got --interval 1 1"),
        ("--c 1 --interval 0 1e5000", "1e5000"),
        ("--c 1 --threads 0", "got --threads 0"),
        ("--c 1 --threads 1.5", "--threads must be a whole number"),
        ("--c 1 --method fast", "--method must be auto, march or phase; got 'fast'"),
        ("--c 1 --weights Gauss", "--weights must be lagrange, gauss or lobatto"),
        ("--c 1 --bandlimit 2", "--c cannot go with --bandlimit"),
        ("--bandlimit 2 --n 5", "--n cannot go with --bandlimit"),
        ("--bandlimit 2 --method march", "--method cannot go with --bandlimit"),
        ("--bandlimit 2 --weights lagrange", "gauss or lobatto with --bandlimit"),
        ("--c 1 --degree 2", "--degree needs --bandlimit"),
        ("--c 1 --tight", "--tight needs --bandlimit"),
        ("--bandlimit -1", "got --bandlimit -1"),
        ("--bandlimit 1 --degree -1", "got --degree -1"),
        ("--bandlimit 1 --degree 1e30", "got --degree 1e30"),
        ("--bandlimit 1 --degree 1.5", "--degree must be a whole number"),
        ("--bandlimit 1 --purpose fit", "--purpose must be integrate or interpolate"),
        ("--bandlimit 1 --purpose interpolate --tight", "got --purpose interpolate --tight"),
        ("--c 0 --n 1 --weights lobatto", "n must exceed 1 + 2c/pi"),
        ("--c 1 --weights lobatto --method march", "method must be auto or phase"),
        ("--c 1 --format json", "--format must be text, csv or npy"),
        ("--c 100 --n 50 --method phase", "n must exceed 2c/pi"),
        ("--c 100 --n 50 --weights gauss", "n must exceed 2c/pi"),
    ],
)
def test_bad_usage(flags, cause, precision):
    assert_one_line_error(run(f"--precision {precision} {flags}"), 2, cause)


def test_bad_precision():
    assert_one_line_error(run(SMALL, "--precision", "single"), 2, "double or quad")
    assert_one_line_error(run(SMALL, "--precision=quad", "--format=npy"), 2, "cannot hold quad")


def test_help_matches_the_manual():
    manual = (ROOT / "docs/driver.md").read_text()
    listed = re.findall(r"^  (--\w+)", output("--help"), re.MULTILINE)
    assert listed
    assert listed == re.findall(r"^\| `(--\w+)", manual, re.MULTILINE)


def test_launcher():
    def launch(*flags):
        return subprocess.run([LAUNCHER, *flags], capture_output=True, text=True)

    assert launch("--version").stdout == f"prolquad {pyprolate.__version__}\n"
    assert_one_line_error(launch("--c", ""), 2, "empty value")
