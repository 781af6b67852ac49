"""Reading the machine's limits, from mock copies of /proc and /sys."""

import ctypes
import math
import os

import pytest

from building import ROOT, run
from subprocesses import needs_linux

pytestmark = needs_linux

PLATFORM = ROOT / "fortran/core/platform"
PHYSICAL = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE")
NO_LIMIT_IN_VERSION_1 = 9223372036854771712
VERSION_2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
HYBRID = """\
22 1 8:1 / / rw - ext4 /dev/sda1 rw
33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct
36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,hugetlb,memory
42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw
"""


def compiled(folder, source):
    run("cc", "-std=c11", "-shared", "-fPIC", PLATFORM / source, "-lm", "-o", folder / "mock.so")
    return ctypes.CDLL(str(folder / "mock.so"))


@pytest.fixture(scope="module")
def linux(tmp_path_factory):
    return compiled(tmp_path_factory.mktemp("linux"), "linux.c")


def ask(function, root):
    function.restype = ctypes.c_double
    return function(bytes(root))


@pytest.fixture
def mock(tmp_path):
    """Lay out a machine, with `files` under /sys/fs/cgroup."""

    def mock(groups, mounts, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        files |= {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        return tmp_path

    return mock


@pytest.mark.parametrize("tightest", ["", "slurm/", "slurm/job:1/", "slurm/job:1/step/"])
@pytest.mark.parametrize("version", [1, 2])
def test_any_ancestor_can_set_the_limit(linux, mock, version, tightest):
    groups, mounts, file, unlimited = {
        1: (
            "5:cpu:/other\n4:hugetlb,memory:/slurm/job:1/step\n0::/other",
            HYBRID,
            "memory/{}memory.limit_in_bytes",
            NO_LIMIT_IN_VERSION_1,
        ),
        2: ("0::/slurm/job:1/step", VERSION_2, "{}memory.max", "max"),
    }[version]
    limits = {"slurm/": 9000, "slurm/job:1/step/": unlimited, "other/": 1, tightest: 5000}
    files = {file.format(group): limit for group, limit in limits.items()}
    files["cpu/slurm/memory.limit_in_bytes"] = files["unified/other/memory.max"] = 1
    assert ask(linux.prolate_available_memory, mock(groups, mounts, files)) == 5000


def test_what_a_group_holds_counts_but_not_its_cache(linux, mock):
    files = {
        "a/memory.max": 9000,
        "a/memory.stat": "anon_thp 7\nanon 6000\nfile 2500\nshmem 500",
        "a/b/memory.max": 4000,
    }
    assert ask(linux.prolate_available_memory, mock("0::/a/b", VERSION_2, files)) == 2500
    files = {
        "memory/a/memory.limit_in_bytes": 9000,
        "memory/a/memory.stat": "rss 1\ntotal_cache 900\ntotal_rss 6000\ntotal_shmem 100",
    }
    assert ask(linux.prolate_available_memory, mock("4:memory:/a", HYBRID, files)) == 2900


@pytest.mark.parametrize(
    ("group", "expected"),
    [(r"/box\x2d1", 5000), (r"/box\x2d1/job", 3000), (r"/box\x2d12", PHYSICAL), ("/", PHYSICAL)],
)
def test_container_that_mounts_only_its_own_group(linux, mock, group, expected):
    mounts = r"36 32 0:33 /box\134x2d1 /sys/fs/cgroup/my\040box ro - cgroup cgroup rw,memory"
    files = {"my box/memory.limit_in_bytes": 5000, "my box/job/memory.limit_in_bytes": 3000}
    root = mock(f"4:memory:{group}", mounts, files)
    assert ask(linux.prolate_available_memory, root) == expected


@pytest.mark.parametrize(
    ("groups", "mounts"),
    [("", ""), ("0", VERSION_2), ("0::/../away", VERSION_2), ("4:memory:/", "1 - cgroup ")],
)
def test_files_that_say_nothing_of_this_process(linux, mock, groups, mounts):
    assert ask(linux.prolate_available_memory, mock(groups, mounts, {"memory.max": 1})) == PHYSICAL


def test_without_proc(linux, tmp_path):
    assert ask(linux.prolate_available_memory, tmp_path) == PHYSICAL
    assert ask(linux.prolate_task_limit, tmp_path) == math.inf


def test_free_memory_and_address_space(linux, mock):
    root = mock("", "", {})
    (root / "proc/meminfo").write_text("MemFree: 1 kB\nMemAvailable:   8 kB\n")
    assert ask(linux.prolate_available_memory, root) == 8192
    (root / "proc/self/limits").write_text("Max address space   7000   unlimited   bytes\n")
    assert ask(linux.prolate_available_memory, root) == 7000


def test_limit_on_tasks(linux, mock):
    root = mock("0::/a/b", VERSION_2, {"a/pids.max": 12, "a/b/pids.max": "max"})
    assert ask(linux.prolate_task_limit, root) == 12


def test_other_unix_needs_no_proc(tmp_path):
    assert ask(compiled(tmp_path, "posix.c").prolate_available_memory, tmp_path) == PHYSICAL
