"""Ctrl-C, and a small stack, in the calls for many functions at once."""

import pytest

from subprocesses import needs_linux, run_python

# Without a poll the signal would still be raised, but only after the result had been written.
INTERRUPTED = """
import signal, time
signal.signal(signal.SIGVTALRM, signal.default_int_handler)
pyprolate.quad_dtype()
signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
start = time.process_time()
try:
    {}
except KeyboardInterrupt:
    print(time.process_time() - start)
"""


@needs_linux
@pytest.mark.parametrize(
    "work",
    [  # Each takes over ten seconds.
        "pyprolate.dpss(10**7, 50, 8, precision='quad')",
        "pyprolate.dpss(8000, 1000, 8000, precision='quad')",
        "pyprolate.basis(1e6)(0.3)",
        "pyprolate.basis(2000).evaluate(np.ones(len(pyprolate.basis(2000))), np.zeros(10**6))",
        "pyprolate.basis(1e5).expand(np.cos)",
        "pyprolate.leakage(1e6, np.full(10**6, 636_000))",
    ],
)
def test_ctrl_c_stops_long_work(work):
    assert float(run_python(INTERRUPTED.format(work))) < 3


SMALL_STACK = """
import threading
def work():
    for precision in "double", "quad":
        for m in 50, 5000:
            print(round(float(np.sum(pyprolate.dpss(m, 4, 40, precision=precision)[7] ** 2)), 9))
        print(round(float(pyprolate.basis(0, 30, precision=precision).derivative(0.3)[1] ** 2), 9))
pyprolate.quad_dtype()
threading.stack_size(2**17)
thread = threading.Thread(target=work)
thread.start()
thread.join()
"""


def test_a_small_stack():
    assert run_python(SMALL_STACK).split() == 2 * ["1.0", "1.0", "1.5"]
