"""Where prolquad writes, and that no failure costs a file."""

import errno
import os
import re
import resource
import shutil
import signal
import stat
import struct
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

import building
import pyprolate
from driver import ENDLESS, MEGABYTE, PROGRAM, SMALL, assert_one_line_error, command, output, run
from subprocesses import STRANGER, needs_linux, needs_root, run_python

COPY_UNDER_A_LIMIT = """
import ctypes, os, resource
resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))
files = os.open("{target}", os.O_WRONLY), os.open("{folder}/temporary", os.O_RDONLY)
print(ctypes.CDLL("{folder}/overwrite.so").prolquad_overwrite(*files))
"""


@pytest.fixture
def old_file(tmp_path):
    path = tmp_path / "rule.txt"
    path.write_text("good")
    return path


def assert_untouched(old_file):
    assert list(old_file.parent.iterdir()) == [old_file]
    assert old_file.read_text() == "good"


class TestOutput:
    def test_replaces_a_file_and_keeps_its_mode(self, old_file):
        old_file.chmod(0o640)
        output(SMALL, "--output", old_file)
        assert old_file.read_text() == output(SMALL)
        assert stat.S_IMODE(old_file.stat().st_mode) == 0o640
        assert list(old_file.parent.iterdir()) == [old_file]

    def test_new_file_follows_the_umask(self, tmp_path):
        name = "é " + "x" * 250
        output(SMALL, "--output", name, cwd=tmp_path, umask=0o002)
        assert stat.S_IMODE((tmp_path / name).stat().st_mode) == 0o664

    @pytest.mark.parametrize("target", ["rule.txt", "new.txt"])
    def test_writes_through_links(self, old_file, target):
        link = old_file.parent / "folder/link"
        link.parent.mkdir()
        link.symlink_to("../second")
        old_file.with_name("second").symlink_to(old_file.with_name(target))
        output(SMALL, "--output", link)
        assert link.is_symlink()
        assert old_file.with_name(target).read_text() == output(SMALL)

    def test_named_pipe(self, tmp_path):
        pipe = tmp_path / "pipe"
        os.mkfifo(pipe)
        with subprocess.Popen(command(SMALL, "--output", pipe)) as process:
            assert pipe.read_text() == output(SMALL)
        assert process.returncode == 0
        assert pipe.is_fifo()

    def test_device(self):
        reader, terminal = os.openpty()
        output("--c 0 --n 1 --format csv --output", os.ttyname(terminal))
        assert os.read(reader, 3) == b"x,w"
        os.close(reader)
        os.close(terminal)

    def test_named_descriptor_is_appended_to(self, old_file):
        with old_file.open("a") as stream:
            output(SMALL, "--output", "/dev/fd/1", stdout=stream)
            output(SMALL, "--output", f"/dev/fd/{stream.fileno()}", pass_fds=[stream.fileno()])
        assert old_file.read_text() == "good" + 2 * output(SMALL)

    def test_impossible_paths(self, tmp_path):
        (tmp_path / "loop").symlink_to("loop")
        for name, cause in [
            ("missing/rule", "No such file"),
            ("missing/", "No such file"),
            (".", "Is a directory"),
            ("loop", "symbolic links"),
            ("x" * 300, "too long"),
            ("x/" * 3000, "too long"),
        ]:
            assert_one_line_error(run(SMALL, "--output", name, cwd=tmp_path), 1, cause)
        assert os.listdir(tmp_path) == ["loop"]

    @needs_linux
    @pytest.mark.parametrize("flags", [SMALL, "--help", "--version"])
    def test_full_standard_output(self, flags):
        with open("/dev/full", "w") as full:
            assert_one_line_error(run(flags, stdout=full), 1, "standard output: No space left")

    def test_failed_write_keeps_the_old_file(self, old_file):
        result = run("--c 1e4 --output", old_file, limits={resource.RLIMIT_FSIZE: 10_000})
        assert_one_line_error(result, 1, "File too large")
        assert_untouched(old_file)

    def test_rule_larger_than_the_disk_is_refused_at_once(self, old_file):
        limits = {resource.RLIMIT_FSIZE: MEGABYTE}  # spares the disk should the refusal fail
        result = run("--c 0 --n 4e15 --output", old_file, limits=limits)
        assert result.returncode == 1
        assert "No space left" in result.stderr
        assert_untouched(old_file)

    def test_bad_usage_keeps_the_old_file(self, old_file):
        assert run("--c -1 --output", old_file).returncode == 2
        assert_untouched(old_file)

    @pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
    def test_interrupt_keeps_the_old_file(self, old_file, number):
        flags = command("--c 1e6 --precision quad --method march --output", old_file)
        with subprocess.Popen(
            flags, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
        ) as process:
            while len(os.listdir(old_file.parent)) == 1 and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(number)
        assert process.returncode == -number
        assert_untouched(old_file)

    def test_reader_that_leaves(self):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen(command(ENDLESS, "--precision", "quad"), **pipes) as process:
            assert process.stdout.readline().startswith(b"# prolquad")
            process.stdout.close()
            assert (process.stderr.read(), process.wait()) == (b"", 0)

    def test_non_blocking_pipe(self):
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        with subprocess.Popen(command("--c 1e5"), stdout=writer), open(reader) as stream:
            os.close(writer)
            time.sleep(0.1)  # lets the pipe fill
            assert stream.read() == output("--c 1e5")

    @needs_linux
    def test_space_reserved_for_root_does_not_count(self, old_file):
        disk = os.statvfs(old_file)
        available, free = disk.f_bavail * disk.f_frsize, disk.f_bfree * disk.f_frsize
        if free - available < 2000 * MEGABYTE:
            pytest.skip("this disk reserves too little to tell")
        flags = f"--c 0 --n {(available + free) // 2 // 16} --format npy --output"
        result = run(flags, old_file, limits={resource.RLIMIT_FSIZE: MEGABYTE})
        assert result.returncode == 1
        assert "No space left" in result.stderr

    @pytest.mark.parametrize("length", [0, 1, 300_000, 10**6])
    def test_hard_links_stay_one_file(self, old_file, length):
        old_file.write_text("x" * length)
        other = old_file.with_name("other")
        other.hardlink_to(old_file)
        output("--c 2e4 --output", old_file)
        assert other.samefile(old_file)
        assert other.read_text() == output("--c 2e4")
        assert len(os.listdir(old_file.parent)) == 2

    def test_interrupt_waits_for_a_copy(self, old_file):
        old_file.with_name("other.npy").hardlink_to(old_file)
        flags = command("--c 0 --n 2e6 --output", old_file.with_name("other.npy"))
        with subprocess.Popen(flags) as process:
            while old_file.stat().st_size == len("good") and process.poll() is None:
                pass
            process.terminate()
        np.testing.assert_array_equal(np.load(old_file)[:, 0], pyprolate.quadrature(0, n=2e6).nodes)

    @needs_linux
    def test_copy_that_runs_out_of_room_loses_nothing(self, old_file, tmp_path_factory):
        folder = tmp_path_factory.mktemp("copy")
        source = building.ROOT / "fortran/app/overwrite.c"
        building.run("cc", "-shared", "-fPIC", source, "-o", folder / "overwrite.so")
        (folder / "temporary").write_text("x" * 10**6)
        code = COPY_UNDER_A_LIMIT.format(folder=folder, target=old_file)
        assert int(run_python(code)) == errno.EFBIG
        assert_untouched(old_file)

    @needs_linux
    def test_access_list_is_kept(self, old_file):
        # Version 2, then (tag, permissions, id) for the owner, a user, the group, the mask, others.
        entries = [(1, 6, -1), (2, 6, STRANGER), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
        rights = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries)
        try:
            os.setxattr(old_file, "system.posix_acl_access", rights)
        except OSError:
            pytest.skip("this disk has no access lists")
        output(SMALL, "--output", old_file)
        assert old_file.read_text() == output(SMALL)
        assert os.getxattr(old_file, "system.posix_acl_access") == rights


class TestEndings:
    @pytest.mark.parametrize(
        ("name", "format"),
        [
            ("R.NPY", "npy"),
            ("r.nPy", "npy"),
            ("R.Csv", "csv"),
            ("r.npy.TXT", "text"),
            ("NPY", "text"),
        ],
    )
    def test_any_letter_case(self, tmp_path, name, format):
        output(SMALL, "--output", name, cwd=tmp_path)
        assert (tmp_path / name).read_bytes() == run(SMALL, "--format", format, text=False).stdout

    def test_a_folder_has_no_say(self, tmp_path):
        (tmp_path / "a.gz").mkdir()
        output(SMALL, "--output", tmp_path / "a.gz/rule")

    @pytest.mark.parametrize(
        ("flags", "format"),
        [
            ("r.npz", "text"),
            ("r.csv.gz", "text"),
            ("R.GZ", "text"),
            ("r.parquet", "text"),
            ("r.npz --format npy", "npy"),
            ("r.npy --format csv", "csv"),
            ("r.TXT --format npy", "npy"),
        ],
    )
    def test_warns_of_a_misleading_name(self, tmp_path, flags, format):
        name = flags.split()[0]
        result = run(f"{SMALL} --output {flags}", cwd=tmp_path)
        assert result.returncode == 0
        assert re.fullmatch(f"prolquad: warning: .*'{name}'.* holds {format};.*\n", result.stderr)
        assert (tmp_path / name).read_bytes() == run(SMALL, "--format", format, text=False).stdout


@needs_root
class TestOwners:
    """A stranger, who has no rights but everyone's, writes to a file of root's."""

    @pytest.fixture
    def tmp_path(self):
        """Unlike pytest's own, a folder that the stranger can reach."""
        with tempfile.TemporaryDirectory() as name:
            yield Path(name)

    @pytest.fixture
    def write(self, old_file):
        with tempfile.TemporaryDirectory() as scratch:
            os.chmod(scratch, 0o777)
            program = shutil.copy(PROGRAM, scratch)

            def write(flags, path=old_file, temporary=scratch, **options):
                stranger = {"user": STRANGER, "group": STRANGER, "extra_groups": []}
                options |= {"executable": program, "env": os.environ | {"TMPDIR": temporary}}
                return run(flags, "--output", path, **stranger, **options)

            old_file.chmod(0o646)
            yield write
            assert os.listdir(scratch) == ["prolquad"]

    @pytest.fixture(params=[0o555, 0o1777, 0o777], ids=["read-only", "sticky", "open"])
    def folder(self, request, tmp_path):
        tmp_path.chmod(request.param)
        return tmp_path

    def test_root_keeps_the_owner(self, old_file):
        os.chown(old_file, STRANGER, STRANGER)
        old_file.chmod(0o2750)
        output(SMALL, "--output", old_file)
        facts = old_file.stat()
        assert (facts.st_uid, facts.st_gid, facts.st_mode & 0o7777) == (STRANGER, STRANGER, 0o2750)

    def test_writable_file(self, write, folder, old_file):
        result = write(SMALL)
        assert (result.returncode, result.stderr) == (0, "")
        assert old_file.read_text() == output(SMALL)
        facts = old_file.stat()
        assert (facts.st_uid, facts.st_gid, stat.S_IMODE(facts.st_mode)) == (0, os.getgid(), 0o646)
        assert list(folder.iterdir()) == [old_file]

    def test_failures_keep_the_old_file(self, write, folder, old_file):
        assert write("--c -1").returncode == 2
        result = write("--c 1e4", limits={resource.RLIMIT_FSIZE: 10_000})
        assert_one_line_error(result, 1, "File too large")
        old_file.chmod(0o644)
        assert_one_line_error(write(SMALL), 1, "Permission denied")
        assert_untouched(old_file)

    def test_nowhere_for_a_temporary(self, write, tmp_path, old_file):
        tmp_path.chmod(0o555)
        assert_one_line_error(write(SMALL, tmp_path / "new"), 1, "new': Permission denied")
        result = write(SMALL, temporary=str(tmp_path))
        assert_one_line_error(result, 1, "temporary folder: Permission denied")
        assert_untouched(old_file)
