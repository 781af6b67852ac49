"""Rules for boxes and disks, against the closed forms for plane waves."""

import math
import pickle

import mpmath
import numpy as np
import pytest
import scipy.special

import pyprolate
from reference import DATA_FOLDER

SQUARE = [(0, 1), (0, 1)]


def disk_errors(disk, lengths, radius, center, generator):
    """Errors over the area, for wave vectors of these lengths along an axis and at random."""
    angles = generator.uniform(0, 2 * np.pi, len(lengths)) * (np.arange(len(lengths)) % 2)
    k = lengths * np.array([np.cos(angles), np.sin(angles)])
    means = scipy.special.j0(lengths * radius) + scipy.special.jv(2, lengths * radius)
    sums = disk.integrate(np.exp(1j * k.T @ disk.nodes)) / (np.pi * radius**2)
    return abs(sums - means * np.exp(1j * k.T @ center))


@pytest.mark.parametrize("eps", [0.9, 1e-2, 1e-6, 1e-12])
@pytest.mark.parametrize("band", [0, 1e-9, 0.03, 1, 7.7, 20, 100, 250])
def test_the_disk_keeps_its_promise(band, eps):
    radius, center = 2.5, (1, -3)
    disk = pyprolate.disk_rule(band / radius, radius, center, eps=eps)
    lengths = np.concatenate([np.linspace(0, band, 30), np.linspace(max(band - 6, 0), band, 30)])
    errors = disk_errors(disk, lengths / radius, radius, center, np.random.default_rng(1))
    assert disk.error_bound < eps
    assert errors.max() <= disk.error_bound + disk.rounding_error
    assert disk.weights.min() > 0
    assert np.hypot(*(disk.nodes.T - center).T).max() < radius


@pytest.mark.parametrize("seed", range(30))
def test_the_box_keeps_its_promise(seed):
    generator = np.random.default_rng(seed)
    d, eps = 1 + seed % 4, 10 ** generator.uniform(-13, 0)
    middle, half = generator.uniform(-3, 3, d), 10 ** generator.uniform(-0.5, 1, d)
    bands = 10 ** generator.uniform(-2, 3.5 / d, d) / half * (generator.random(d) > 0.15)
    box = pyprolate.box_rule(bands, np.transpose([middle - half, middle + half]), eps=eps)
    k = bands * np.clip(generator.uniform(-2, 2, (20, d)), -1, 1)
    expected = np.prod(np.sinc(k * half / np.pi), axis=1) * np.exp(1j * k @ middle)
    errors = abs(box.integrate(np.exp(1j * k @ box.nodes)) / np.prod(2 * half) - expected)
    assert box.nodes.shape == (d, box.n)
    assert box.error_bound < eps
    assert errors.max() <= box.error_bound + box.rounding_error


@pytest.mark.parametrize("band", [0.01, 3, 10.5])
def test_the_disks_bound_is_true_in_quad(band):
    disk = pyprolate.disk_rule(band, eps=1e-25, precision="quad")
    with mpmath.workdps(50):
        mean = mpmath.mpf(str(disk.integrate(lambda x, y: np.cos(band * x)))) / mpmath.pi
        error = abs(mean - 2 * mpmath.besselj(1, band) / band)
    assert disk.error_bound / 100 < float(error) < disk.error_bound


def test_a_box_covers_polynomials():
    box = pyprolate.box_rule((0, 0, 9), [(0, 1), (0, 2), (-1, 1)], degree=(7, 0, 12), eps=1e-12)
    line = pyprolate.quadrature(0, n=60)

    def factor(z):
        return np.cos(12 * np.arccos(z)) * np.cos(9 * z)

    assert [len(np.unique(row)) for row in box.nodes[:2]] == [4, 1]
    assert abs(box.integrate(lambda x, y, z: 4 * x**7 * factor(z)) - line.integrate(factor)) < 1e-12
    assert pyprolate.box_rule(0, [(0, 1)] * 3, degree=5).n == 27


def test_both_reach_quad_accuracy():
    disk = pyprolate.disk_rule(25, "0.1", eps="1e-31", precision="quad")
    box = pyprolate.box_rule((7, 24), SQUARE, eps="1e-31", precision="quad")
    with mpmath.workdps(50):
        sums = (rule.integrate(lambda x, y: np.cos(7 * x + 24 * y)) for rule in (disk, box))
        found = [mpmath.mpf(str(total)) for total in sums]
        area = mpmath.pi / 100
        assert abs(found[0] / area - mpmath.besselj(1, 2.5) / 1.25) < 1.5e-32
        assert abs(found[1] - (mpmath.cos(7) + mpmath.cos(24) - mpmath.cos(31) - 1) / 168) < 1e-32


def test_the_first_axis_of_a_box_changes_slowest():
    (x, y), w = pyprolate.box_rule((5, 40), SQUARE)
    rows = len(np.unique(x))
    grid = np.meshgrid(np.unique(x), np.unique(y), indexing="ij")
    assert np.array_equal([x.reshape(rows, -1), y.reshape(rows, -1)], grid)
    assert np.linalg.matrix_rank(w.reshape(rows, -1)) == 1


def test_integrands_of_every_form():
    box, expected = pyprolate.box_rule((30, 20), SQUARE), -0.002337720861318562

    def changing_its_argument(x, y):
        x *= 30
        return np.cos(x + 20 * y)

    for f in (
        changing_its_argument,
        lambda x, y: math.cos(30 * x + 20 * y),
        lambda x, y: np.cos(np.sum([30 * x, 20 * y])),
        np.cos([30, 20] @ box.nodes),
    ):
        assert abs(box.integrate(f) - expected) < 1e-15
    assert abs(box.integrate(lambda x, y: 3) - 3) < 1e-15
    assert abs(box.integrate(lambda x, y: [1, 1j * np.cos(y)]) - [1, 1j * np.sin(1)]).max() < 5e-16
    with pytest.raises(ZeroDivisionError):
        box.integrate(lambda x, y: 1 / 0)
    with pytest.raises(TypeError, match="positional argument"):
        box.integrate(lambda x: x)
    with pytest.raises(ValueError, match="one value for each"):
        box.integrate([1, 2, 3])


def test_released_cubatures_open_and_keep_their_nodes():
    stored = pickle.loads((DATA_FOLDER / "cubature_format_1.pickle").read_bytes())
    made = [
        pyprolate.disk_rule(3, 2, (1, -1), eps=1e-6),
        pyprolate.disk_rule(1, eps=1e-4, precision="quad"),
        pyprolate.box_rule(3, SQUARE, eps=1e-6),
    ]
    for old, new in zip(stored, made, strict=True):
        assert repr(old) == repr(new)
        assert abs(old.nodes - new.nodes).max() < 1e-15
        assert abs(old.integrate(lambda x, y: x * x) / new.integrate(new.nodes[0] ** 2) - 1) < 1e-15
    sizes = [pyprolate.disk_rule(band, eps=1e-12).n for band in (20, 100, 1000)]
    assert sizes == [379, 2356, 101267]


@pytest.mark.parametrize("make", [pyprolate.disk_rule, pyprolate.sphere_rule])
def test_a_cubature_is_immutable_and_picklable(make, precision):
    disk = make(3, degree=2, precision=precision)
    copy = pickle.loads(pickle.dumps(disk))
    assert repr(copy) == repr(disk)
    assert "\n" not in repr(disk)
    assert (copy.error_bound, copy.rounding_error) == (disk.error_bound, disk.rounding_error)
    for mine, theirs in zip(copy, disk, strict=True):
        assert np.array_equal(mine, theirs)
        assert not mine.flags.writeable
    with pytest.raises(AttributeError):
        disk.n = 3
    with pytest.raises(TypeError, match="box_rule"):
        pyprolate.Cubature()


@pytest.mark.parametrize(
    "build",
    [
        lambda: pyprolate.disk_rule(1e8),
        lambda: pyprolate.disk_rule(1e15),
        lambda: pyprolate.disk_rule(0, degree=10**9),
        lambda: pyprolate.disk_rule(4e15 - 1, inner_radius=1 - 1e-16, degree=10**9),
        lambda: pyprolate.sphere_rule(1e7),
        lambda: pyprolate.sphere_rule(4e15 - 1),
        lambda: pyprolate.sphere_rule(0, degree=10**9),
        lambda: pyprolate.box_rule(1e5, [(0, 1)] * 3),
        lambda: pyprolate.box_rule(1e14, [(0, 1)] * 40),
    ],
)
def test_a_rule_too_large_is_refused_at_once(build):
    with pytest.raises(MemoryError, match="GB"):
        build()


def test_rounding_is_warned_of_in_the_callers_name():
    for build, cause in [
        (lambda: pyprolate.disk_rule(20, 1, (1e9, 0)), "disk is far from 0"),
        (lambda: pyprolate.box_rule(20, [(0, 1), (1e9, 1e9 + 1)]), "box is far from 0"),
        (lambda: pyprolate.sphere_rule(20, 1, (0, 0, 1e9)), "sphere is far from 0"),
        (lambda: pyprolate.disk_rule(20, eps=1e-30), "cannot be met"),
        (lambda: pyprolate.disk_rule(2, eps=2.3e-308, degree=9), "cannot be met"),
        (lambda: pyprolate.sphere_rule(2, eps=2.3e-308), "cannot be met"),
    ]:
        with pytest.warns(pyprolate.AccuracyWarning, match=cause) as caught:
            build()
        assert caught[0].filename == __file__


def test_the_limit_on_axes():
    assert pyprolate.box_rule(0, [(0, 1)] * 1000).weights.tolist() == [1]
    for axes in 1001, 100_000:
        with pytest.raises(ValueError, match="intervals must be for at most 1000 axes"):
            pyprolate.box_rule(1e9, [(0, 1)] * axes)
