"""The library and the driver, built by MinGW and run under wine."""

import os
import shutil
import subprocess

import pytest

import building
from cross import LARGE_REQUEST, Machine, each_request, native_output
from driver import ENDLESS, SMALL

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (shutil.which("wine") and shutil.which("x86_64-w64-mingw32-gfortran")),
        reason="needs the packages named in scripts/cross/windows.ini",
    ),
]

WINE = {"WINEPREFIX": str(building.ROOT / "build/wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
WINDOWS = Machine("windows", ["wine"], "prolquad.exe", WINE)


@pytest.fixture(scope="module", autouse=True)
def build():
    WINDOWS.build()
    # While this shell waits for input, wine stays up, and each program starts seconds sooner.
    with subprocess.Popen(
        ["wine", "cmd"], env=os.environ | WINE, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as shell:
        shell.stdout.read(1)
        yield


def test_fortran_tests():
    WINDOWS.run_fortran_tests()


@each_request
def test_same_bytes_as_on_linux(flags, precision):
    WINDOWS.assert_same_bytes(f"{flags} --precision {precision}")


@pytest.mark.parametrize("kernel", ["baseline", "avx2", ""])
def test_binary_output_from_each_kernel_on_two_threads(kernel):
    WINDOWS.assert_same_bytes(LARGE_REQUEST, PROLATE_KERNEL=kernel)


@pytest.mark.parametrize("name", ["rule.txt", "règle 規則 🙂.txt", f"{'x' * 200}/{'y' * 200}"])
def test_makes_and_replaces_a_file(tmp_path, name):
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    for flags in ("--c 100", SMALL):
        assert WINDOWS.run(f"{flags} --output '{name}'", cwd=tmp_path) == (0, b"", "")
        assert path.read_bytes() == native_output(flags)
        assert list(path.parent.iterdir()) == [path]


def test_hard_links_stay_one_file(tmp_path):
    (tmp_path / "rule").write_text("old")
    (tmp_path / "other").hardlink_to(tmp_path / "rule")
    for flags in ("--c 1e4", SMALL):
        assert WINDOWS.run(f"{flags} --output rule", cwd=tmp_path) == (0, b"", "")
        assert (tmp_path / "other").read_bytes() == native_output(flags)
    assert len(os.listdir(tmp_path)) == 2


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        ("--c -1 --output rule", 2, "got --c -1"),
        ("--c 0 --n 4e15 --output rule", 1, "No space left"),
        ("--c 1e12 --method march --output rule", 1, "not enough memory"),
        ("--c 1 --output нет/rule", 1, "'нет/rule': No such file"),
        ("--c 1 --output .", 1, "Is a directory"),
    ],
)
def test_failure_keeps_the_old_file(tmp_path, flags, status, cause):
    (tmp_path / "rule").write_text("good")
    result, _, errors = WINDOWS.run(flags, cwd=tmp_path)
    assert result == status
    assert cause in errors
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"rule": "good"}


def test_device(tmp_path):
    assert WINDOWS.run(f"{SMALL} --output NUL", cwd=tmp_path) == (0, b"", "")
    assert not os.listdir(tmp_path)


def test_reader_that_leaves():
    with WINDOWS.start(f"{ENDLESS} --precision quad") as process:
        assert process.stdout.readline().startswith(b"# prolquad")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
