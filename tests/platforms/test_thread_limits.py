"""When threads cannot start, the work goes on with fewer."""

import os
import resource

import pytest

from driver import MEGABYTE, run
from subprocesses import STRANGER, needs_linux, needs_root, run_python

pytestmark = [
    needs_linux,
    pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two processors"),
]

# Prints whether the rule is right, and how many threads were started for it.
LIMITED = """
import os, resource
def status(field):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if field in line)
def limit(name, value):
    resource.setrlimit(getattr(resource, "RLIMIT_" + name), (value, value))
def build(threads):
    return hash(pyprolate.quadrature(1e6, threads=threads).nodes.data.tobytes())
expected, before = build(1), status("Threads")
{}
print(all(build(2) == expected for _ in range(3)), status("Threads") - before)
"""


@pytest.mark.parametrize(
    ("limit", "stack", "started"),
    [
        ("", "8M", 1),
        ("", "1000000G", 0),
        ("limit('AS', 1024 * status('VmSize') + 2**26)", "100M", 0),
        ("limit('AS', 1024 * status('VmSize') + 2**26)", " 102400 ", 0),
        ("limit('AS', 1024 * status('VmSize') + 2**26)", "1 m", 1),
        ("limit('DATA', 1024 * status('VmData') + 2**26)", "100M", 0),
    ],
)
def test_little_room_for_stacks(limit, stack, started):
    assert run_python(LIMITED.format(limit), OMP_STACKSIZE=stack) == f"True {started}\n"


@needs_root
@pytest.mark.parametrize(("spare", "started"), [(0, 0), (1, 0), (2, 1)])
def test_few_processes(spare, started):
    limit = f"os.setuid({STRANGER}); limit('NPROC', before + {spare})"
    assert run_python(LIMITED.format(limit)) == f"True {started}\n"


CALLERS = f"""
import os, resource, threading
expected = pyprolate.quadrature(5e5, threads=1).weights
ready, right = threading.Barrier(7), []
def build():
    ready.wait()
    for _ in range(20):
        right.append(np.array_equal(pyprolate.quadrature(5e5, threads=2).weights, expected))
callers = [threading.Thread(target=build) for _ in range(6)]
for caller in callers:
    caller.start()
os.setuid({STRANGER})
resource.setrlimit(resource.RLIMIT_NPROC, [len(os.listdir("/proc/self/task")) + 3] * 2)
ready.wait()
for caller in callers:
    caller.join()
print(sum(right))
"""


@needs_root
def test_many_callers_share_few_processes():
    assert run_python(CALLERS) == "120\n"


def test_driver_with_stacks_larger_than_its_address_space():
    flags = "--c 1e6 --format npy --threads 2 --check"
    limits = {resource.RLIMIT_AS: 64 * MEGABYTE}
    stack = os.environ | {"OMP_STACKSIZE": "64M"}
    limited = run(flags, limits=limits, env=stack, text=False)
    assert limited.returncode == 0, limited.stderr
    assert limited.stdout == run(flags, text=False).stdout
