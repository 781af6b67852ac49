"""The report beside an integral's value and error, and its pickles."""

import copy
import math
import pickle

import numpy as np
import pytest

import pyprolate
from pyprolate import AccuracyWarning, Integral, integrate, integrate_each
from reference import DATA_FOLDER


def counting(f, lengths):
    def counted(x):
        value = f(x)
        lengths.append(np.size(x))
        return value

    return counted


def test_it_is_still_a_pair():
    result = integrate(np.exp, 0, 1)
    value, error = result
    assert type(result) is Integral
    assert result == (value, error) == (result.value, result.error)
    assert repr(result) == f"Integral(value={value!r}, error={error!r})"
    assert (result.converged, len(result.points)) == (True, 0)


@pytest.mark.parametrize("vectorized", [None, False])
@pytest.mark.parametrize("f", [lambda x: np.exp(-x) * (x > 3), lambda x: math.exp(-x), np.sinc])
def test_every_evaluation_is_counted(f, vectorized):
    lengths = []
    result = integrate(counting(f, lengths), 0, np.inf, vectorized=vectorized)
    assert result.evaluations == sum(lengths)


def test_the_points_that_are_found_save_the_search(precision):
    def f(x):
        return abs(x - 0.25) + 1.0 * (x > 0.7) + abs(x - 0.4) ** -0.5

    first = integrate(f, 1, 0, precision=precision)
    assert np.max(abs(first.points.astype(float) - [0.25, 0.4, 0.7])) < 1e-14
    again = integrate(f, 1, 0, points=first.points, precision=precision)
    assert abs(again.value - first.value) <= first.error + again.error
    assert again.evaluations < first.evaluations


def test_a_warning_is_recorded():
    with pytest.warns(AccuracyWarning, match=r"diverge near x = 0.3.*pyprolate\.transform"):
        assert integrate(lambda x: 1 / (x - 0.3), 0, 1).converged is False


def test_checking_a_costly_f_takes_few_calls():
    for f in np.exp, math.exp:
        checked = integrate(f, 0, 1, thorough=False, epsrel=1e-8)
        plain = integrate(np.exp, 0, 1, thorough=False, epsrel=1e-8, vectorized=True)
        assert checked.evaluations <= plain.evaluations + 2


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickle.dumps])
def test_a_pickle_keeps_every_digit_and_the_report(duplicate, precision):
    for result in (
        integrate(lambda x: abs(3 * x - 1), 0, 1, precision=precision),
        integrate(lambda x: np.stack([x, x / 3]), 0, 1, precision=precision),
        integrate(lambda x: 1j * x.astype(float), 0, 1, precision=precision),
        integrate_each(np.exp, 0, [[1], [2]], precision=precision),
    ):
        other = duplicate(result)
        if isinstance(other, bytes):
            assert b"quaddtype" not in other  # which another machine may lack
            other = pickle.loads(other)
        assert type(other) is Integral
        for name in "value", "error", "converged", "evaluations", "points":
            ours, theirs = getattr(result, name), getattr(other, name)
            assert (type(ours), np.shape(ours)) == (type(theirs), np.shape(theirs))
            assert np.all(ours == theirs)


def test_a_pickle_from_before_the_report_opens():
    real, array = pickle.loads((DATA_FOLDER / "integral_without_report.pickle").read_bytes())
    assert type(real) is pyprolate.Integral
    assert abs(real.value - (math.e - 1)) <= real.error < 1e-14
    assert np.max(abs(array.value - [2, 2j])) <= array.error < 1e-14
    for result in real, pickle.loads(pickle.dumps(array)):
        assert (result.converged, result.evaluations, result.points) == (None, None, None)
