"""Rule.savetxt keeps every digit, and loses no file."""

import bz2
import errno
import gzip
import io
import lzma
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import pyprolate

RULE = pyprolate.quadrature(10)
RULE.savetxt(_text := io.StringIO())
TEXT = _text.getvalue()
NOBODY = 65534

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")
as_root = pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="needs two users")


@pytest.mark.parametrize("interval", [(-1, 1), (0, 1e-60), (1e60, 3e60)])
def test_savetxt_keeps_every_digit(tmp_path, precision, interval):
    rule = pyprolate.quadrature(300, precision=precision, interval=interval)
    rule.savetxt(tmp_path / "rule.txt")
    columns = np.loadtxt(tmp_path / "rule.txt", dtype=rule.nodes.dtype, unpack=True)
    assert np.all(columns[0] == rule.nodes)
    assert np.all(columns[1] == rule.weights)
    rule.savetxt(text := io.StringIO())
    assert text.getvalue() == (tmp_path / "rule.txt").read_text()
    assert os.listdir(tmp_path) == ["rule.txt"]


def test_a_failed_savetxt_leaves_the_old_file(tmp_path, monkeypatch):
    def fill_the_disk(file, *_):
        file.write("half of it")
        raise OSError(28, "No space left on device")

    (path := tmp_path / "rule.txt").write_text("good")
    monkeypatch.setattr("pyprolate._rules.text._write", fill_the_disk)
    with pytest.raises(OSError, match=r"No space.*rule\.txt"):
        pyprolate.quadrature(1).savetxt(path)
    assert path.read_text() == "good"
    assert os.listdir(tmp_path) == ["rule.txt"]
    with pytest.raises(FileNotFoundError, match="nowhere"):
        pyprolate.quadrature(1).savetxt(tmp_path / "nowhere" / "rule.txt")


def test_savetxt_writes_through_a_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "target")
    pyprolate.quadrature(1, n=3).savetxt(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert np.loadtxt(tmp_path / "target").shape == (3, 2)


@pytest.mark.parametrize(
    ("ending", "module"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma), (".lzma", lzma)]
)
def test_an_ending_compresses_in_any_case(tmp_path, ending, module):
    for path in 2 * [tmp_path / f"rule.txt{ending}", tmp_path / f"OTHER{ending.upper()}"]:
        RULE.savetxt(path)
        assert module.decompress(path.read_bytes()).decode() == TEXT
    assert np.array_equal(np.loadtxt(tmp_path / f"rule.txt{ending}")[:, 1], RULE.weights)


@pytest.mark.parametrize("name", ["rule.npy", "RULE.NPZ"])
def test_an_ending_of_another_format_warns(tmp_path, name):
    with pytest.warns(UserWarning, match=r"writes text.*numpy\.save") as caught:
        RULE.savetxt(tmp_path / name)
    assert caught[0].filename == __file__
    assert (tmp_path / name).read_text() == TEXT


@posix
def test_standard_output_is_appended_to(tmp_path):
    (log := tmp_path / "log").write_text("old\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    names = ["/dev/stdout", "/dev/fd/1", str(tmp_path / "link")]
    code = f"""import pyprolate
for name in {names}:
    print(name)
    pyprolate.quadrature(10).savetxt(name)
print("end")"""
    with log.open("a") as file:
        subprocess.run([sys.executable, "-P", "-c", code], stdout=file, check=True)
    assert log.read_text() == "old\n" + "".join(f"{name}\n{TEXT}" for name in names) + "end\n"


@posix
def test_a_descriptor_stays_open_and_keeps_its_place(tmp_path):
    with (tmp_path / "log").open("wb", buffering=0) as file:
        file.write(b"before\n")
        RULE.savetxt(f"/dev/fd/{file.fileno()}")
        file.write(b"after\n")
    assert (tmp_path / "log").read_text() == f"before\n{TEXT}after\n"
    with (tmp_path / "log").open() as file, pytest.raises(OSError, match="/dev/fd/"):
        RULE.savetxt(f"/dev/fd/{file.fileno()}")


@posix
def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        RULE.savetxt(pipe)
        assert reader.read() == TEXT


@posix
def test_names_that_are_no_file(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    for name in (tmp_path, f"{tmp_path}/new/", tmp_path / "loop", ""):
        with pytest.raises(OSError):
            RULE.savetxt(name)
    assert os.listdir(tmp_path) == ["loop"]


@pytest.mark.parametrize("old", ["short", 3 * TEXT], ids=["shorter", "longer"])
def test_hard_links_stay_linked(tmp_path, old):
    (tmp_path / "one").write_text(old)
    os.link(tmp_path / "one", tmp_path / "two")
    RULE.savetxt(tmp_path / "one")
    assert (tmp_path / "two").read_text() == TEXT
    assert sorted(os.listdir(tmp_path)) == ["one", "two"]


def test_a_full_disk_leaves_a_file_that_is_written_in_place(tmp_path, monkeypatch):
    def fill_the_disk(source, file, start, stop):
        file.seek(start)
        file.write(b"a little")
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "one").write_text("good")
    os.link(tmp_path / "one", tmp_path / "two")
    monkeypatch.setattr("pyprolate._rules.files._copy_range", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        RULE.savetxt(tmp_path / "one")
    assert (tmp_path / "one").read_text() == "good"


@posix
def test_owner_and_mode_are_kept(tmp_path):
    (path := tmp_path / "rule.txt").write_text("old")
    path.chmod(0o640)
    os.utime(path, (0, 0))
    if os.geteuid() == 0:
        os.chown(path, NOBODY, NOBODY)
    before = path.stat()
    RULE.savetxt(path)
    after = path.stat()
    for field in ("st_uid", "st_gid", "st_mode"):
        assert getattr(after, field) == getattr(before, field)
    assert after.st_mtime > 0
    assert path.read_text() == TEXT


@contextmanager
def as_another_user():
    os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(0)


@as_root
@pytest.mark.parametrize("folder_mode", [0o555, 0o1777, 0o777], ids=oct)
def test_a_file_of_another_user(folder_mode):
    with tempfile.TemporaryDirectory() as folder:  # pytest's own are closed to other users
        for name, mode in ("open", 0o666), ("shut", 0o644):
            Path(folder, name).write_text("old")
            Path(folder, name).chmod(mode)
        os.chmod(folder, folder_mode)
        RULE.savetxt(os.devnull)  # imports what it needs while it can
        with as_another_user():
            RULE.savetxt(Path(folder, "open"))
            with pytest.raises(PermissionError, match="shut"):
                RULE.savetxt(Path(folder, "shut"))
        assert {p.name: p.read_text() for p in Path(folder).iterdir()} == {
            "open": TEXT,
            "shut": "old",
        }
        assert Path(folder, "open").stat().st_uid == 0


def test_a_system_without_owners(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "chown", raising=False)
    for _ in range(2):
        RULE.savetxt(tmp_path / "rule.txt")
        assert (tmp_path / "rule.txt").read_text() == TEXT
