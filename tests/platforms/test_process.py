"""Living in a process: threads, forks, signals and memory."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pyprolate
from subprocesses import needs_linux, run_python


def test_calls_from_many_threads():
    shared = pyprolate.plan(1e9)

    def work(seed):
        c, precision = 30.0 * (1 + seed % 7) ** 2, ("double", "quad")[seed % 8 == 0]
        rule = pyprolate.quadrature(c, precision=precision, method=("auto", "march")[seed % 2])
        part = shared[seed * 10**6 : seed * 10**6 + 300_000]
        return hash(b"".join(array.tobytes() for array in (*rule, *part)))

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(32))) == list(map(work, range(32)))


GIL = """
import sys, threading
sys.setswitchinterval(1000)  # this thread now runs again only if the other lets go of the GIL
order = []
def build():
    pyprolate.quadrature(3e5, method="march")
    order.append("built")
pyprolate.quadrature(1, method="march")
thread = threading.Thread(target=build)
thread.start()
order.append("ran")
thread.join()
print(*order)
"""


@pytest.mark.parametrize("interval", [(-1, 1), (0.1, 7)])
def test_threads_do_not_change_a_bit(precision, interval):
    one, *others = (
        pyprolate.quadrature(1e6, precision=precision, interval=interval, threads=threads)
        for threads in (1, 2, 3, None, 10**30)
    )
    for rule in others:
        assert np.array_equal([*rule], [*one])


def test_the_gil_is_released():
    assert run_python(GIL).split() == ["ran", "built"]


CHILDREN = """
import multiprocessing, functools
build = functools.partial(pyprolate.quadrature, threads=2)
expected = build(2e6)
for kind in ("fork", "spawn"):
    with multiprocessing.get_context(kind).Pool(1) as pool:
        print(np.array_equal(pool.apply(build, (2e6,)).nodes, expected.nodes))
    build(2e6)
"""


def test_children_after_threaded_work():
    assert run_python(CHILDREN).split() == ["True", "True"]


SMALL_STACK = """
import threading
def build():
    for c, precision, method in [
        (1e7, "double", "phase"), (1e5, "quad", "phase"),
        (3e5, "double", "march"), (3e3, "quad", "march"),
    ]:
        rule = pyprolate.quadrature(c, precision=precision, method=method)
        print(round(float(rule.interpolate(rule.nodes, 0.5) * rule.integrate(lambda x: 1)), 6))
    for c, n, precision in (1e7, 6366252, "quad"), (1e5, 5e4, "double"):
        psi = pyprolate.pswf(c, n, precision=precision)
        print(float(np.isfinite(psi(np.linspace(-2, 2, 10**4))).all()))
pyprolate.quad_dtype()
threading.stack_size(2**17)
thread = threading.Thread(target=build)
thread.start()
thread.join()
"""


def test_a_small_stack():
    assert run_python(SMALL_STACK, OMP_STACKSIZE="128K").split() == ["1.0"] * 6


INTERRUPTED = """
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
rule = pyprolate.quadrature(1e6)
signal.setitimer(signal.ITIMER_REAL, 0.2)
try:
    {}
except KeyboardInterrupt:
    print(pyprolate.quadrature(100, eps=1e-10).n)
"""


@pytest.mark.parametrize(
    "work",
    [  # Each would outlast the subprocess's patience.
        "pyprolate.quadrature(2e7, precision='quad', method='march')",
        "pyprolate.plan(1e12).integrate(np.cos)",
        "pyprolate.integrate(np.cos, 0, 1e12, bandlimit=1, max_nodes=10**12)",
        "rule.interpolate(rule.nodes, np.zeros(10**6) + 0.3)",
        "pyprolate.chi(1e6, np.arange(6_000_000))",
        "pyprolate.pswf(1e7, 5e6, precision='quad').integral(np.zeros(10**7) + 0.3)",
    ],
)
def test_ctrl_c_stops_long_work(work):
    assert run_python(INTERRUPTED.format(work)).strip() == "86"


MEMORY = """
def megabytes(field):
    lines = open("/proc/self/status").read().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024
def calls(count):
    for _ in range(count):
        pyprolate.quadrature(1, n=3).integrate(np.cos)
        pyprolate.plan(200, n=150)[3:5]
        pyprolate.quadrature(1, n=3, method="march")
        pyprolate.pswf(3, 2)([0.5, 2])
        try:
            pyprolate.quadrature(100, n=3, weights="gauss")
        except ValueError:
            pass
calls(500)
before = megabytes("VmRSS")
calls(5000)
print(megabytes("VmRSS") - before)
"""


@needs_linux
def test_repeated_calls_do_not_grow():
    assert float(run_python(MEMORY)) < 0.15  # a leak of 32 bytes a round would show


def test_quad_support_is_imported_only_when_asked_for():
    heavy = ("numpy_quaddtype", "dask", "decimal", "scipy", "tqdm", "finufft")
    code = f"import sys; pyprolate.quadrature(9.5); print([m in sys.modules for m in {heavy}])"
    assert "True" not in run_python(code)
