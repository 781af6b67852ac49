"""What a PSWF takes, what it refuses, and how it is kept."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import pyprolate
from reference import DATA_FOLDER, exact, relative_error


class TestArguments:
    psi = pyprolate.pswf(10, 3)

    @pytest.mark.parametrize("method", ["__call__", "derivative", "integral", "fourier"])
    def test_any_array(self, method, precision):
        f = getattr(pyprolate.pswf(10, 3, precision=precision), method)
        grid = np.arange(-12, 12).reshape(2, 3, 4) / 16
        expected = f(grid)
        assert expected.shape == grid.shape
        assert np.ndim(f(0.5)) == 0
        assert not isinstance(f(np.array(0.5)), np.ndarray)
        assert f(0.5) == f("0.5") == f(Fraction(1, 2)) == expected[1, 2, 0]
        assert f(np.empty((0, 3))).shape == (0, 3)
        assert np.all(f(grid.T[::-2]) == expected.T[::-2])
        assert np.all(f(grid.astype(np.float32)) == expected)
        assert np.all(f(grid.astype(">f8")) == expected)
        assert np.all(f(np.array([-1, 0, 1], np.int8)) == f([-1.0, 0.0, 1.0]))

    @pytest.mark.parametrize("method", ["__call__", "derivative", "integral", "fourier"])
    @pytest.mark.parametrize("n", [3, 1200])
    def test_nan_stays_in_its_place(self, method, n):
        f, x = getattr(pyprolate.pswf(10, n), method), np.linspace(-1, 1, 21)
        expected = f(x)
        x[11] = expected[11] = np.nan
        assert np.array_equal(f(x), expected, equal_nan=True)

    def test_infinity_and_overflow(self):
        assert np.all(self.psi([np.inf, -np.inf]) == 0)
        assert self.psi.fourier(np.inf) == 0
        assert pyprolate.pswf(1e-308, 30)(np.inf) == 0
        assert pyprolate.pswf(0, 30)(np.inf) == np.inf
        assert list(pyprolate.pswf(1, 301)([50, -50])) == [np.inf, -np.inf]

    def test_quad_points_do_not_pass_through_a_double(self):
        line = pyprolate.pswf(0, 1, norm="dlmf", precision="quad")
        assert relative_error(line("0.1"), "0.1") < 3e-34
        assert exact(pyprolate.pswf("0.1", 0, precision="quad").c) != exact(0.1)

    @pytest.mark.parametrize(
        ("call", "error", "words"),
        [
            (lambda psi: psi.integral([0, 1.5]), ValueError, r"x must lie within \[-1, 1\].*1\.5"),
            (lambda psi: psi(1j), TypeError, "x must be real"),
            (lambda psi: psi([0.5, None]), TypeError, "x must be a real number; got x=None"),
            (lambda psi: psi.fourier("high"), ValueError, "omega must be a real number"),
            (lambda psi: psi(np.ma.masked_less([0, 1], 1)), TypeError, "masked"),
            (lambda _: pyprolate.pswf(-1, 0), ValueError, "c must be .*; got c=-1$"),
            (lambda _: pyprolate.pswf(np.nan, 0), ValueError, "c must be"),
            (lambda _: pyprolate.pswf(1, -1), ValueError, "n must be .*; got n=-1$"),
            (lambda _: pyprolate.pswf(1, 0.5), ValueError, "n must be a whole number"),
            (lambda _: pyprolate.pswf([1, 2], 0), TypeError, "c must be a real number"),
            (lambda _: pyprolate.pswf(1, 0, norm="scipy"), ValueError, "'dlmf' or 'flammer'"),
            (lambda _: pyprolate.pswf(1, 0, precision=32), ValueError, "'double' or 'quad'"),
            (lambda _: pyprolate.pswf(1, 1e14).roots(), MemoryError, "GB"),
            (lambda _: pyprolate.pswf(1, 1e14).legendre_coefficients, MemoryError, "memory"),
            (lambda _: pyprolate.PSWF(), TypeError, "pyprolate.pswf"),
        ],
    )
    def test_refusals(self, call, error, words):
        with pytest.raises(error, match=words):
            call(self.psi)


class TestObject:
    def test_cannot_be_changed(self):
        psi = pyprolate.pswf(10, 3)
        with pytest.raises(AttributeError):
            psi.c = 2
        with pytest.raises(AttributeError):
            del psi.n
        with pytest.raises(ValueError, match="read-only"):
            psi.legendre_coefficients[0] = 1
        assert repr(psi) == "PSWF(c=10, n=3, norm='unit', precision='double')"

    def test_pickles(self, precision):
        psi = pyprolate.pswf("10.1", 3, norm="flammer", precision=precision)
        copy = pickle.loads(pickle.dumps(psi))
        assert (copy.c, copy.n, copy.norm, copy.precision) == (psi.c, 3, "flammer", precision)
        assert np.all(copy([0.3, 2]) == psi([0.3, 2]))

    def test_opens_format_1(self):
        stored = DATA_FOLDER / "pswf_format_1.pickle"
        double, quad = pickle.loads(stored.read_bytes())
        assert double(0.5) == pyprolate.pswf(10, 3)(0.5)
        assert quad(0.5) == pyprolate.pswf("0.1", 2, norm="dlmf", precision="quad")(0.5)

    def test_shared_between_threads(self):
        psi, x = pyprolate.pswf(2000, 1300), np.linspace(-1.1, 1.1, 20_001)
        with ThreadPoolExecutor(8) as pool:
            results = list(pool.map(psi, 16 * [x]))
        assert all(np.array_equal(result, psi(x)) for result in results)
