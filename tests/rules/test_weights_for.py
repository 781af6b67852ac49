"""Weights for given points, by sweeps of frequency against the closed form."""

import pickle
import re
import tracemalloc
import warnings
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import pyprolate
from pyprolate import AccuracyWarning, weights_for

PI = np.pi


def jittered(count, seed=0):
    return np.arange(count) + np.random.default_rng(seed).uniform(-0.4, 0.4, count)


def worst_error(x, weights, band, lower, upper):
    """Over half the length: across the band, and closely at its edge, where the error peaks."""
    half, used = (upper - lower) / 2, weights != 0
    count = int(min(30 + 3 * band * half, 3e5 / used.sum()))
    edge = band - min(band, 10 / half) * np.linspace(0, 1, min(count, 30)) ** 2
    omega = np.concatenate([np.linspace(0, band, count), edge])
    sums = (np.exp(1j * np.outer(omega, x[used] - lower)) * (weights[used] / half)).sum(1)
    return abs(sums - 2 * np.sinc(omega * half / PI) * np.exp(1j * omega * half)).max()


def checked(x, band, interval=None, **options):
    """Return the result and its true error, having tested every promise about it."""
    weights, bound, gain = result = weights_for(x, band, interval, **options)
    x = np.asarray(x, float)
    lower, upper = interval or (x.min(), x.max())
    error = worst_error(x, weights, band, lower, upper)
    assert error <= bound <= 2.001 * (1 + gain)
    assert 1 <= gain <= options.get("max_gain", 2)
    assert abs(abs(weights / (upper - lower)).sum() / gain - 1) < 1e-14
    assert abs((weights / (upper - lower)).sum() - 1) < 1e-15 * gain
    return result, error


def quietly_checked(*arguments, **options):
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        return checked(*arguments, **options)


@pytest.mark.parametrize(
    ("x", "share", "interval", "most"),
    [
        (np.arange(501), 0.3, None, 1e-12),
        (jittered(501), 0.3, None, 1e-11),
        (np.arange(-25, 526), 0.8, (0, 500), 2e-13),
        (np.arange(-25, 526), 0.8, (0.3, 499.5), 2e-13),
        (jittered(551) - 25, 0.8, (0, 500), 5e-13),
        (np.arange(501), 0.8, None, 1e-4),
        (np.arange(40), 0.1, None, 1e-12),
        (jittered(3000), 0.5, (40, 2950), 5e-13),
        (jittered(20000), 0.003, None, 1e-13),
        (np.delete(np.arange(2000), [300, 301, 302, 900, 1500, 1501]), 0.3, None, 1e-12),
        (np.random.default_rng(1).uniform(0, 1500, 1500), 0.15, None, 5e-13),
        (np.add.outer(np.arange(200), np.linspace(0, 1e-6, 50)).ravel(), 0.3, None, 1e-11),
        (np.geomspace(1e-200, 1, 3000), 1, None, 5e-9),
        (np.arange(100), 0.3, (50.25, 50.25 + 1e-12), 5e-13),
        (np.arange(100) * 1e-300, 0.2e300, None, 1e-12),
        (np.arange(3000) * 1e-310, 3e307, None, 5e-12),
        (np.arange(100) * 1e300, 0.2e-300, None, 1e-12),
        (1.7e9 + np.arange(1000) / 1000, 300, None, 1e-11),
        (np.append(np.arange(400), [-1e300, 1e300]), 0.3, (0, 399), 1e-12),
    ],
)
def test_the_error_is_small_and_the_bound_is_close(x, share, interval, most):
    result, error = checked(x, share * PI, interval)
    assert result.error_bound < min(most, 1.3 * error + 2e-13)


def awkward_case(seed):
    """Points, a band, an interval and options, each at random from those that users have."""
    generator = np.random.default_rng(seed)
    count = int(10 ** generator.uniform(0.31, 3.2))
    steps = [
        np.ones(count),
        generator.uniform(0.2, 1.8, count),
        generator.exponential(1, count),
        np.where(generator.random(count) < 0.02, 10 ** generator.uniform(0, 4, count), 1),
        np.where(generator.random(count) < 0.8, 10 ** generator.uniform(-18, -1, count), 5),
        np.geomspace(1e-3, 10, count),
    ][seed % 6]
    unit = 10 ** generator.uniform(-6, 6)
    x = unit * (generator.choice([0, 0, -count / 2, 1e9]) + np.append(0, np.cumsum([1, *steps])))
    share = generator.choice([0, 1e-300, 1e-6, 0.01, 0.1, 0.3, 0.5, 0.8, 1, 1.8, 2, 30, 1e6])
    interval = None
    if generator.random() < 0.5:
        lower = generator.uniform(x[0], x[0] + (x[-1] - x[0]) / 3)
        length = (x[-1] - lower) * generator.choice([0.9, 0.5, 1e-5])
        interval = lower, max(lower + length, np.nextafter(lower, np.inf))
    if generator.random() < 0.3:
        x = generator.permutation(np.append(x, generator.choice(x, 5)))
    options = {"max_gain": generator.choice([1, 1.05, 2, 2, 100, np.inf])}
    options["eps"] = [None, None, 1e-3, 1e-9][generator.integers(4)]
    return x, share * PI / unit, interval, options


@pytest.mark.parametrize("seed", [*range(60), 592, 928, 2356])
def test_the_bound_holds_for_any_points(seed):
    x, band, interval, options = awkward_case(seed)
    quietly_checked(x, band, interval, **options)


def test_weights_are_in_the_callers_order_and_repeats_share_equally():
    x, order = jittered(50), np.random.default_rng(2).permutation(50)
    weights = weights_for(x, 1).weights
    assert np.array_equal(weights_for(x[order], 1).weights, weights[order])
    assert np.array_equal(weights_for([*x, *x], 1).weights, np.tile(weights / 2, 2))


def test_without_a_band_it_is_the_trapezoidal_rule():
    weights, bound, gain = weights_for([4, 0, 1], 0)
    assert (weights.tolist(), gain) == ([1.5, 0.5, 2], 1)
    assert bound < 1e-14
    assert weights_for([0, 2], 0, (0, 1)).weights.tolist() == [0.75, 0.25]


def test_it_finds_known_rules():
    assert abs(weights_for([0, 1, 2], 1e-3).weights - np.array([1, 4, 1]) / 3).max() < 1e-7
    x, w = pyprolate.rule_for(300, endpoints=True)
    result, _ = checked(x, 300)
    assert abs(result.weights - w).max() < 5e-14


@pytest.mark.parametrize("x", [np.arange(300), jittered(200), jittered(900)], ids=len)
def test_gain_buys_accuracy_and_eps_saves_it(x):
    results = [checked(x, 0.6 * PI, max_gain=gain)[0] for gain in (1, 1.1, 2, 1e3, np.inf)]
    assert results[0].weights.min() >= 0
    assert (np.diff([result.error_bound for result in results]) < 0).all()
    assert results[2].gain > 1.5
    eps = 10 * results[3].error_bound
    spared, _ = checked(x, 0.6 * PI, eps=eps, max_gain=np.inf)
    assert eps / 2 < spared.error_bound <= eps
    assert spared.gain < results[3].gain


def test_positive_weights_are_near_the_best_there_are():
    from scipy.optimize import nnls

    x, band = np.sort(np.random.default_rng(3).uniform(-1, 1, 200)), 20
    omega, half = band * np.cos(np.linspace(0, PI / 2, 80)), (x[-1] - x[0]) / 2
    waves = np.exp(1j * np.outer(omega, x - x[0] - half))
    means = np.append(2 * half * np.sinc(omega * half / PI), 0 * omega)
    best = nnls(np.vstack([waves.real, waves.imag]), means, maxiter=10**5)[0]
    assert checked(x, band, max_gain=1)[1] < 30 * worst_error(x, best, band, x[0], x[-1])


@pytest.mark.parametrize(
    ("x", "step", "most"),
    [
        (np.arange(10**6), 1, 5e-12),
        (np.linspace(0, 1, 10**6), 1e-6, 5e-10),
        (1.7e9 + np.arange(200_000) / 100, 0.01, 1e-4),
    ],
)
def test_long_records_of_equal_steps(x, step, most):
    tracemalloc.start()
    weights, bound, _ = weights_for(x, 0.3 * PI / step)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2.5 * x.nbytes + 2e6
    assert np.ptp(weights[200:-200]) == 0
    omega, length = 0.3 * PI / step, x[-1] - x[0]
    error = (weights * np.cos(omega * (x - x[0]))).sum() - np.sin(omega * length) / omega
    assert abs(error) / (length / 2) < bound < most


def broken_record(seed):
    """Runs of equal steps, and between them what a logger does: drop, stall, stutter, or change."""
    generator = np.random.default_rng(seed)
    steps = []
    while len(steps) < 11_000:
        steps += [generator.choice([1, 1, 0.5, 1.25])] * int(generator.uniform(400, 6000))
        steps += [
            [],
            [generator.integers(2, 6)],
            [generator.uniform(0.01, 5)],
            [10 ** generator.uniform(1, 4)],
            [2, 1, 1, 1, 3],
            [*generator.uniform(0.5, 1.5, int(10 ** generator.uniform(0, 2.5)))],
        ][generator.integers(6)]
    unit = generator.choice([1, 0.1, 1e-7])
    x = unit * (generator.choice([0, 1e5]) + np.cumsum(steps[:: generator.choice([1, -1])]))
    share = generator.choice([1e-9, 1e-3, 0.05, 0.3, 0.5, 0.7, 1.6])
    interval = None
    if generator.random() < 0.5:
        interval = x[0] + unit * generator.uniform(0, 50), x[-1] - unit * generator.uniform(0, 500)
    return x, share * PI / unit, interval, {"max_gain": generator.choice([1, 2, 2, 100])}


@pytest.mark.parametrize("seed", range(25))
def test_the_bound_holds_for_broken_records(seed):
    x, band, interval, options = broken_record(seed)
    quietly_checked(x, band, interval, **options)


@pytest.mark.parametrize("share", [1e-4, 0.01, 0.3])
@pytest.mark.parametrize("gap", [[2], [4], [1.37], [2, 1, 1, 3], [0.5] * 3000], ids=len)
def test_short_gaps_leave_the_rest_to_the_trapezoidal_rule(gap, share):
    x = np.cumsum([*[1] * 6000, *gap, *[1] * 3000, *gap, *[1] * 3000])
    result, _ = checked(x, share * PI)
    assert result.error_bound < 1e-12
    assert np.ptp(result.weights[1000:5000]) == np.ptp(result.weights[-2000:-1000]) == 0


def test_a_gap_of_many_steps_is_bridged_from_far_into_the_runs():
    x = np.delete(np.arange(30_000), range(13_000, 16_700))
    assert checked(x, 1e-3 * PI, max_gain=100)[0].error_bound < 5e-12


def test_the_bound_covers_rounding_that_adds_up():
    """These timestamps miss equal steps in a pattern, whose frequency is in the band."""
    x = 2.0**30 + np.arange(1000) * (1 + 2.0**-22 / 10)
    (_, bound, _), _ = checked(x, 1, eps=1e-5)
    weights = weights_for(x, 1, eps=1e-5).weights
    error = worst_error(x, weights, 2 * PI / 10, x[0], x[-1])
    assert bound / 10 < error < bound
    assert checked(x, 1, eps=1e-10)[0].error_bound <= 1e-10


@pytest.mark.parametrize("kind", [np.int64, np.uint64])
def test_nanoseconds_keep_their_digits(kind):
    start, ticks = 1_700_000_000_123_456_789, np.round(100 * jittered(80) + 50).astype(kind)
    found = weights_for(start + ticks, 0.01, (start + 101, kind(start + 7001)))
    assert abs(found.weights @ np.cos(ticks / 100) / 100 - np.sin(70.01) + np.sin(1.01)) < 1e-10


def test_an_end_may_miss_the_points_by_rounding():
    for count in 4, 400:
        checked(np.linspace(0.1 * 3, 0.7, count), 1, (0.3, 0.1 * 7))


@pytest.mark.parametrize(
    ("x", "band", "where"),
    [
        (np.delete(np.arange(300), range(101, 140)), 1, "100.0 to 140.0"),
        (np.delete(np.arange(9000), range(5001, 5100)), 1, "5000.0 to 5100.0"),
        (np.delete(np.arange(20000), range(5001, 5100)), 1, "5000.0 to 5100.0"),
        (np.delete(np.arange(20000), range(5001, 5030)), 1, "5000.0 to 5030.0"),
        (np.append(np.arange(100), 1e12), 1, "99.0 to 1000000000000.0"),
        (np.arange(1000), 1.2 * PI, r"\d+.0 to \d+.0"),
        (np.arange(1000), 1.89 * PI, r"\d+.0 to \d+.0"),
        (np.arange(10**5), 100, "0.0 to 1.0"),
        ([0, 1], 3, "0.0 to 1.0"),
    ],
)
def test_sparse_points_are_warned_of(x, band, where):
    with pytest.warns(AccuracyWarning, match=f"too sparse .* from x = {where}") as caught:
        checked(x, band)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    ("share", "eps", "cause"), [(0.8, 1e-9, "max_gain=2"), (0.1, 1e-20, "rounding")]
)
def test_an_eps_out_of_reach_is_warned_of(share, eps, cause):
    with pytest.warns(AccuracyWarning, match=f"cannot be met.*{cause}"):
        result, _ = checked(np.arange(300), share * PI, eps=eps)
    assert result.error_bound == weights_for(np.arange(300), share * PI).error_bound


@pytest.mark.parametrize(
    ("name", "values"),
    [
        (
            "x",
            [[], [1], [1, 1], 3, [[0, 1], [2, 3]], [0, 1j], None, [-1e308, 1e308], [True, False]],
        ),
        ("x", [[0, np.nan, 1], [0, 1, np.inf], [-np.inf, 0], np.ma.masked_equal([0, 1, 2], 1)]),
        ("bandlimit", [-1, -5e-324, np.nan, np.inf, 1e16, None, [1, 2]]),
        ("interval", [(2, 1), (1, 1), (0, np.nan), (0, np.inf), 1, (0, 1, 2), (0, 1e-310)]),
        ("interval", [(-1e-9, 1), (0, 2.1), (3, 4), (2, 2 + 1e-15), "02", {0, 2}]),
        ("eps", [0, 1, -1, np.nan]),
        ("max_gain", [0.99, np.nan, None]),
    ],
)
def test_bad_input_is_named(name, values):
    for value in values:
        with pytest.raises((ValueError, TypeError), match=f"^{name} must"):
            weights_for(**{"x": [0, 1, 2], "bandlimit": 0.1, name: value})


@pytest.mark.parametrize(
    "x",
    [
        np.datetime64("2024-03-01", "ns") + np.arange(9) * 10**9,
        np.datetime64("2024-03-01", "s") + np.arange(9),
        np.arange(9).astype("timedelta64[s]"),
        [datetime(2024, 3, 1, second=k, tzinfo=UTC) for k in range(9)],
        [timedelta(seconds=k) for k in range(9)],
    ],
)
def test_dates_get_advice_that_works(x):
    with pytest.raises(TypeError, match="x must be numbers, not dates") as caught:
        weights_for(x, 1)
    seconds = eval(
        re.search(r"pass (.*?\))\. ", str(caught.value))[1], {"np": np, "t": np.array(x)}
    )
    assert np.array_equal(weights_for(seconds, 1).weights, weights_for(range(9), 1).weights)


def test_the_result_pickles_and_the_points_are_untouched():
    x = jittered(30)
    x.setflags(write=False)
    with np.errstate(all="raise"):
        result = weights_for(x, "0.5")
    copy = pickle.loads(pickle.dumps(result))
    assert copy._fields == ("weights", "error_bound", "gain")
    assert np.array_equal(copy.weights, result.weights)
    assert repr(copy) == repr(result)
    assert "\n" not in repr(result)
