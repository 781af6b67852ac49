"""The sphere, the annulus and polynomial factors, against closed forms."""

import mpmath
import numpy as np
import pytest
from scipy.special import eval_chebyt, eval_jacobi, eval_legendre, j1, jv, spherical_jn

import pyprolate

BANDS = [0, 1e-200, 1e-9, 0.03, 1, 7.7, 40, 130]
TOLERANCES = [0.999, 1e-2, 1e-6, 1e-12]


def wavenumbers(band):
    """The whole band, and its edge more closely."""
    return np.concatenate([np.linspace(0, band, 12), np.linspace(max(band - 5, 0), band, 12)])


def directions(count, seed):
    """Unit vectors: along the axis, on the equator, and at random, in turn."""
    vectors = np.random.default_rng(seed).normal(size=(count, 3))
    vectors[-1::-4], vectors[-2::-4] = (0, 0, 1), (1, 0, 0)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def jinc(n, k):
    """2 J_(n+1)(k)/k, in a form that keeps its digits near 0."""
    return (jv(n, k) + jv(n + 2, k)) / (n + 1)


def zernike(n, m, x, y):
    return eval_jacobi((n - m) // 2, 0, m, 2 * (x * x + y * y) - 1) * (x + 1j * y) ** m


def assert_kept(rule, errors, eps):
    assert rule.error_bound < eps
    assert np.abs(errors).max() <= rule.error_bound + rule.rounding_error
    assert rule.weights.min() > 0


@pytest.mark.parametrize("eps", TOLERANCES)
@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("degree", [0, 1, 12])
def test_the_sphere_keeps_its_promise(band, eps, degree):
    """A wave times P_l(a.x) has the mean i**l j_l(k) P_l(a.k/k)."""
    radius, center = 2.5, np.array([1, -3, 0.5])
    sphere = pyprolate.sphere_rule(band / radius, radius, center, eps=eps, degree=degree)
    points, k = (sphere.nodes.T - center).T / radius, wavenumbers(band)
    along, axes = directions(len(k), 1), directions(len(k), 2)
    values = np.exp(1j * k[:, None] * (along @ points)) * eval_legendre(degree, axes @ points)
    means = 1j**degree * spherical_jn(degree, k) * eval_legendre(degree, (along * axes).sum(1))
    assert_kept(sphere, sphere.integrate(values) / (4 * np.pi * radius**2) - means, eps)
    assert abs(np.linalg.norm(points, axis=0) - 1).max() < 1e-15


@pytest.mark.parametrize("degree", [0, 1, 2, 7, 60, 301])
def test_the_sphere_is_exact_for_harmonics(degree):
    (x, y, z), w = pyprolate.sphere_rule(0, degree=degree, eps=0.5)
    assert len(w) == (degree // 2 + 1) * (degree + 1)
    assert abs(w.sum() / (4 * np.pi) - 1) < 5e-16
    for n in {1, degree - 1, degree} & set(range(1, degree + 1)):
        assert abs(eval_legendre(n, directions(4, n) @ [x, y, z]) @ w).max() < 2e-14
        assert abs((x + 1j * y) ** n @ w) < 2e-14


@pytest.mark.parametrize("eps", TOLERANCES)
@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("degree", [1, 20, 45])
def test_the_disk_covers_zernike_polynomials(band, eps, degree):
    """A wave at the angle a times Z_n^m has the mean 2 i**n exp(i m a) J_(n+1)(k)/k."""
    disk = pyprolate.disk_rule(band, eps=eps, degree=degree)
    (x, y), k = disk.nodes, wavenumbers(band)
    angles = np.arange(len(k)) % 2 * np.arange(len(k))
    waves = np.exp(1j * (k * [np.cos(angles), np.sin(angles)]).T @ disk.nodes)
    for n, m in (degree, degree), (degree, degree % 2), (degree - 1, (degree - 1) % 2), (0, 0):
        means = 1j**n * np.exp(1j * m * angles) * jinc(n, k)
        assert_kept(disk, disk.integrate(waves * zernike(n, m, x, y)) / np.pi - means, eps)


@pytest.mark.parametrize("eps", TOLERANCES)
@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("hole", [1e-300, 1e-3, 0.3, 0.8])
def test_the_annulus_keeps_its_promise(band, eps, hole):
    annulus = pyprolate.disk_rule(band / 4, 4, (1, -3), eps=eps, inner_radius=4 * hole)
    points, k = (annulus.nodes.T - (1, -3)).T / 4, wavenumbers(band)
    angles = np.arange(len(k)) % 2 * np.arange(len(k))
    waves = np.exp(1j * (k * [np.cos(angles), np.sin(angles)]).T @ points)
    means = jinc(0, k) - hole**2 * jinc(0, hole * k)
    assert_kept(annulus, (annulus.integrate(waves) / (16 * np.pi) - means) / (1 - hole**2), eps)
    assert hole < np.hypot(*points).min() <= np.hypot(*points).max() < 1


@pytest.mark.parametrize("eps", [1e-2, 1e-11])
@pytest.mark.parametrize("band", [0, 3, 60])
@pytest.mark.parametrize("hole", [0.1, 0.5, 0.95])
def test_the_annulus_covers_polynomials_that_are_huge_in_its_hole(band, eps, hole):
    def radial(squares):
        return eval_chebyt(7, (2 * squares - 1 - hole**2) / (1 - hole**2))

    annulus = pyprolate.disk_rule(band, eps=eps, degree=17, inner_radius=hole)
    (x, y), k = annulus.nodes, wavenumbers(band)[:, None]
    t, w = np.polynomial.legendre.leggauss(60)
    r = hole + (1 - hole) * (1 + t) / 2
    means = -1j * jv(3, k * r) * radial(r * r) * r**4 @ w / (1 + hole)
    values = np.exp(1j * k * x) * radial(x * x + y * y) * (x + 1j * y) ** 3
    errors = annulus.integrate(values) / (np.pi * (1 - hole**2)) - means
    assert abs(errors).max() <= annulus.error_bound + 2e-14  # the reference's own rounding
    assert annulus.error_bound < eps


@pytest.mark.parametrize("band", [0, 5, 3000])
@pytest.mark.parametrize("inner", [3 - 3e-6, np.nextafter(3, 0)])
def test_a_thin_annulus_keeps_its_digits(band, inner):
    annulus = pyprolate.disk_rule(band, 3, inner_radius=inner, eps=1e-13)
    with mpmath.workdps(50):
        r, k = mpmath.mpf(inner), band + mpmath.mpf("1e-100")
        total = 2 * mpmath.pi * (3 * mpmath.besselj(1, 3 * k) - r * mpmath.besselj(1, r * k)) / k
        error = (annulus.integrate(lambda x, y: np.cos(band * x)) - total) / (
            mpmath.pi * (9 - r * r)
        )
    assert_kept(annulus, float(error), 1e-13)


@pytest.mark.parametrize("radius", [1e-150, 3e153])
def test_tiny_and_huge_radii(radius):
    k = 7 / radius
    sphere = pyprolate.sphere_rule(k, radius)
    found = sphere.integrate(lambda x, y, z: np.cos(k * z)) / radius**2
    assert abs(found - 4 * np.pi * np.sin(7) / 7) < 1e-14
    annulus = pyprolate.disk_rule(k, radius, inner_radius=radius / 2)
    found = annulus.integrate(lambda x, y: np.cos(k * x)) / radius**2
    assert abs(found - 2 * np.pi * (j1(7) - j1(3.5) / 2) / 7) < 3e-15


def test_rounding_error_covers_a_far_centre():
    with pytest.warns(pyprolate.AccuracyWarning, match="far from 0"):
        sphere = pyprolate.sphere_rule(30, 1, (1e8, -1e8, 1e8))
    waves = np.exp(30j * directions(20, 3) @ (sphere.nodes.T - (1e8, -1e8, 1e8)).T)
    error = abs(sphere.integrate(waves) / (4 * np.pi) - np.sin(30) / 30).max()
    assert sphere.rounding_error / 100 < error < sphere.rounding_error


@pytest.mark.parametrize("eps", ["1e-24", "1e-31"])
def test_the_bounds_are_true_in_quad(eps):
    sphere = pyprolate.sphere_rule(7, eps=eps, precision="quad")
    annulus = pyprolate.disk_rule(7, eps=eps, inner_radius="0.3", precision="quad")
    with mpmath.workdps(50):
        hole, pi = mpmath.mpf("0.3"), mpmath.pi
        on_annulus = 2 * pi * (mpmath.besselj(1, 7) - hole * mpmath.besselj(1, 7 * hole)) / 7
        for rule, area, total in [
            (sphere, 4 * pi, 4 * pi * mpmath.sin(7) / 7),
            (annulus, pi * (1 - hole**2), on_annulus),
        ]:
            sums = rule.integrate(np.cos(7 * rule.nodes))
            error = max(abs(mpmath.mpf(str(each)) - total) / area for each in sums)
            assert rule.error_bound / 100 < float(error) < rule.error_bound + rule.rounding_error
            assert float(rule.error_bound) < float(eps)


@pytest.mark.parametrize(
    ("order", "azimuth", "amplitude", "band", "hole"),
    [
        (2, 0, 60, 0, 0),
        (3, 1, 10, 30, 0),
        (4, 0, 12.5, 100, 0.3),
        (6, 6, 3, 5, 0),
        (11, 3, 0.1, 50, 0),
    ],
)
def test_the_manuals_degree_for_an_aberration(order, azimuth, amplitude, band, hole):
    def pupil(x, y):
        return np.exp(1j * amplitude * zernike(order, azimuth, x, y).real)

    degree = order * int(amplitude + 10 * amplitude ** (1 / 3) + 3)
    disk = pyprolate.disk_rule(band, eps=1e-12, degree=degree, inner_radius=hole)
    t, w = np.polynomial.legendre.leggauss(160)
    r = hole + (1 - hole) * (1 + t) / 2
    z = np.outer(np.exp(2j * np.pi * np.arange(400) / 400), r)
    for k in band * np.array([(0, 0), (1, 0), (-0.6, 0.8), (0.3, 0.4)]):
        values = pupil(z.real, z.imag) * np.exp(1j * (k[0] * z.real + k[1] * z.imag))
        found = disk.integrate(pupil(*disk.nodes) * np.exp(1j * k @ disk.nodes))
        assert abs(found / disk.weights.sum() - values.mean(0) @ (r * w) / (1 + hole)) < 1e-13


def test_the_rules_are_small():
    assert pyprolate.sphere_rule(95, eps=1e-10).n <= 6200
    assert pyprolate.disk_rule(100, inner_radius=0.3, eps=1e-12).n <= 2600
