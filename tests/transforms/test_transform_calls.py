"""The shapes, warnings and refusals of `transform` and `cumulative`."""

import pickle
import signal
import sys

import numpy as np
import pytest
from numpy import exp, inf, log, nan, sqrt

from pyprolate import AccuracyWarning, Integral, cumulative, transform
from subprocesses import run_python


def decay(x, rate=1):
    return exp(-rate * x)


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 0), (2, 3)])
@pytest.mark.parametrize("rates", [1, 2 + 1j, np.array([[1, 2, 3], [4, 5, 6j + 1]])], ids=np.ndim)
def test_the_last_axes_are_those_of_at(shape, rates):
    t = np.random.default_rng(0).uniform(-3, 3, shape[::-1]).T
    grid = np.multiply.outer(rates, np.ones(shape))

    def f(x):
        return exp(-np.multiply.outer(rates, x))

    for result, expected in [
        (transform(f, 0, inf, "exp", t), 1 / (grid - 1j * t)),
        (transform(f, inf, 0, "cos", t), -grid / (grid * grid + t * t)),
        (transform(f, 1, 1, "sin", t), 0 * grid),
        (cumulative(f, 0, t / 3), -np.expm1(-grid * t / 3) / grid),
    ]:
        assert isinstance(result, Integral)
        assert np.shape(result.value) == result.error.shape == result.converged.shape == grid.shape
        assert result.value.dtype == expected.dtype
        assert (abs(result.value - expected) < 1e-14 * (1 + abs(expected))).all()


def test_args_and_the_report():
    sizes = []
    result = transform(
        lambda x, k: sizes.append(np.size(x)) or decay(x, k), 0, inf, "sin", [2], args=2
    )
    again = pickle.loads(pickle.dumps(result))
    assert abs(again.value[0] - 0.25) < 1e-15
    assert (again.converged.tolist(), again.evaluations, again.points) == ([True], sum(sizes), None)


def test_f_may_turn_complex_late():
    value = cumulative(lambda x: np.emath.sqrt(1e3 - x) * decay(x, 1e-3), 0, [inf]).value[0]
    assert abs(value.imag / (1e3**1.5 * sqrt(np.pi) / 2 / np.e) - 1) < 1e-13


def test_f_is_not_called_at_an_end_or_a_point():
    def f(x):
        assert not np.isin(x, [-1, 0, 0.5, 2]).any()
        return abs(x - 0.5)

    assert transform(f, -1, 2, "cauchy", [0, 0.5], points=[0.5]).converged.all()


def test_f_may_itself_be_a_transform():
    def spectrum(t):
        return transform(lambda x: exp(-x * x), 0, inf, "cos", t).value

    value = transform(spectrum, 0, 20, "cos", [0, 1]).value
    assert abs(value - np.pi / 2 * exp([0, -1])).max() < 5e-15


@pytest.mark.parametrize(
    ("f", "a", "b", "kernel", "t", "converged", "said"),
    [
        (lambda x: 1 + x, 0, 1, "cauchy", [0.5, 0, 2, 1], [1, 0, 1, 0], "towards the end x = 0 "),
        (lambda x: x > 0.3, 0, 1, "cauchy", [0.3, 0.3 + 1e-9], [0, 1], r"near x = 0.3 \("),
        (lambda x: np.sign(x) * exp(-x * x), -inf, inf, "cauchy", [1e-20, 0], [1, 0], "near x = 0"),
        (np.ones_like, -inf, inf, "cauchy", [1], [0], "x = -inf"),
        (lambda x: 1 / (1 + x), 0, inf, "cos", [1, 0, 2], [1, 0, 1], r"element \[1\].*x = inf"),
        (np.ones_like, 0, inf, "sin", [0, 1], [1, 0], "x = inf"),
        (sqrt, 0, inf, "bessel", [1], [0], "x = inf"),
        (lambda x: x, 0, inf, "spherical", [1], [0], "x = inf"),
        (lambda x: exp(-x) / x, 0, inf, "exp", [1], [0], "x = 0"),
        (lambda x: np.sin(x) / x, 0, inf, "sin", [0.5, 1, 2], [1, 0, 1], "x = inf"),
        (lambda x: 1 / (x - 0.3), 0, 0, "", [0.1, 0.5, -1], [1, 0, 1], "x = 0.3"),
        (lambda x: 1 / x, 1, 0, "", [0, 2, inf], [0, 1, 0], "2 of 3"),
    ],
)
def test_only_the_elements_that_diverge_are_warned_of(f, a, b, kernel, t, converged, said):
    with pytest.warns(AccuracyWarning, match=said) as caught:
        result = transform(f, a, b, kernel, t) if kernel else cumulative(f, a, t)
    assert [(each.filename, "diverge" in str(each.message)) for each in caught] == [
        (__file__, True)
    ]
    assert result.converged.tolist() == np.isfinite(result.error).tolist() == converged


def test_a_stretch_with_no_values_spoils_only_what_covers_it():
    with pytest.warns(AccuracyWarning, match="not finite"):
        value = cumulative(lambda x: sqrt(1 - x), 0, [0.75, 1.5]).value
    assert abs(value[0] - 7 / 12) < 1e-15
    assert np.isnan(value[1])
    with pytest.warns(AccuracyWarning, match="not finite"):
        assert np.isnan(
            transform(lambda x: np.where(x < 1e3, 1 / (1 + x), nan), 0, inf, "sin", 9)[0]
        )


def test_a_short_stretch_with_no_values_is_not_passed_over():
    with pytest.warns(AccuracyWarning, match="not finite"):
        transform(lambda x: np.where(abs(x - 0.25) < 0.004, nan, x), 0, 1, "cos", 1)


def test_noise_is_named_unless_the_tolerance_allows_it():
    def f(x):
        return exp(-x.astype(np.float32))

    with pytest.warns(AccuracyWarning, match="noisy"):
        transform(f, 0, inf, "cos", [0, 3])
    value, error = transform(f, 0, inf, "cos", [0, 3], epsabs=1e-6)
    assert (abs(value - [1, 0.1]) < error).all()


def test_each_element_must_meet_the_tolerance():
    with pytest.warns(AccuracyWarning, match="1 of 2.*rounding keeps the error above"):
        result = transform(lambda x: exp(-x * x), 0, inf, "cos", [1, 20], epsrel=1e-10)
    assert result.converged.tolist() == [True, False]


def test_max_nodes_bounds_the_work():
    with pytest.warns(AccuracyWarning, match="max_nodes"):
        result = transform(lambda x: np.cos(3e4 * x), 0, 1, "cos", 1, max_nodes=300)
    assert result.evaluations < 3000


@pytest.mark.parametrize(
    ("changes", "error", "said"),
    [
        ({"kernel": "hankel"}, ValueError, "kernel must be 'exp' or .*'hankel'"),
        ({"order": 0.3}, ValueError, "order must.*integrate_each.*order=0.3"),
        ({"order": -1}, ValueError, "order must"),
        ({"order": nan}, ValueError, "order must"),
        ({"order": 10_001}, ValueError, "order must"),
        ({"order": 0.5, "kernel": "spherical"}, ValueError, "order must"),
        ({"order": 1, "kernel": "cos"}, ValueError, "order must"),
        ({"order": [1, 2]}, TypeError, "order must"),
        ({"at": [1, nan]}, ValueError, "at must be finite"),
        ({"at": inf}, ValueError, "at must be finite"),
        ({"at": complex(0, nan), "kernel": "cauchy"}, ValueError, "at must be finite"),
        ({"at": 1e300, "b": 1e10}, ValueError, "at must be.*overflow"),
        ({"at": [1, -1]}, ValueError, "at must be at least 0"),
        ({"at": 1j, "kernel": "exp"}, ValueError, "at must be real"),
        ({"at": None}, TypeError, "at must"),
        ({"a": -1}, ValueError, "a and b must be at least 0"),
        ({"b": nan}, ValueError, "b must"),
        ({"points": [nan]}, ValueError, "points must"),
        ({"eps": 2}, ValueError, "eps must"),
        ({"f": 3}, TypeError, "f must"),
        ({"limit": 50}, TypeError, "max_nodes"),
    ],
)
def test_bad_arguments_are_named(changes, error, said):
    with pytest.raises(error, match=said):
        transform(**{"f": decay, "a": 0, "b": 1, "kernel": "bessel", "at": 1} | changes)


def test_a_bad_upper_end_is_named():
    with pytest.raises(ValueError, match=r"x must.*x=\[1, nan\]"):
        cumulative(decay, 0, [1, nan])


def test_an_error_in_f_reaches_the_caller_and_leaves_nothing_behind():
    with pytest.raises(KeyError):
        transform(lambda x: {}[0], 0, 1, "cos", 1)
    assert abs(cumulative(lambda x: 1 / x, 1, 2).value - log(2)) < 1e-15


def test_a_bar_counts_the_values(capsys):
    transform(decay, 0, 1, "cos", np.arange(10_000), progress=True)
    assert "10,000 values" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory as Linux gives it")
def test_a_million_values_take_little_more_memory_than_their_own():
    program = """
import resource, numpy as np, pyprolate
t = np.linspace(1, 1e3, 10**6)
pyprolate.transform(np.exp, 0, 1, "cos", t[:9])
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
value = pyprolate.transform(np.exp, 0, 1, "cos", t).value
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
print(abs(value - (np.expm1(1 + 1j * t) / (1 + 1j * t)).real).max())
"""
    kilobytes, error = map(float, run_python(program).split())
    assert kilobytes < 60_000
    assert error < 1e-14


def test_a_call_fits_in_a_small_stack(precision):
    program = f"""
import threading
def work():
    for kernel in "sin", "bessel":
        pyprolate.transform(lambda x: 1 / (1 + x), 0, np.inf, kernel, 2, precision="{precision}")
    print("done")
pyprolate.quad_dtype()
threading.stack_size(2**17)
threading.Thread(target=work).start()
"""
    assert run_python(program) == "done\n"


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
def test_ctrl_c_stops_the_sums():
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(KeyboardInterrupt):  # this would take an hour
            transform(decay, 0, inf, "bessel", np.linspace(1e3, 1e4, 10**6), order=10_000)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
