"""integrate with thorough=False, and integrate_each, against SciPy's quad, tanhsinh and dblquad."""

import importlib
import math
import shutil
import statistics
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import pyprolate

from .isolation import isolated
from .rows import Row, Target
from .timing import Effort, best_times

TESTS = Path(__file__).parents[2] / "tests"
SMOOTH: dict[str, Callable[[Any], Any]] = {
    "exp(x)": np.exp,
    "cos(3x)": lambda x: np.cos(3 * x),
    "1/(2 + x)": lambda x: 1 / (2 + x),
}
EPSREL = 1e-6
DRAWS = 8
INTEGRALS = 10_000
# A time counts only if the values are as right as this.
RIGHT = 1e-12


class Attempt(NamedTuple):
    is_right: bool
    evaluations: int


def _battery(effort: Effort, name: str) -> list[Any]:
    """Return the tests' published integrals, or some of each seeded family of hard ones."""
    sys.path.insert(0, str(TESTS))
    tests, is_whole = importlib.import_module(f"{name}_integrals"), effort.max_n >= INTEGRALS
    if name == "published":
        sources = tests.BATTERIES if is_whole else tests.BATTERIES[:1]
        return [case for source in sources for case in tests.battery(source)]
    draw = importlib.import_module("integrals").cases
    return [case for family in tests.HARD for case in draw(family, DRAWS if is_whole else 1)]


def _attempt(method: Callable[..., Any], case: Any) -> Attempt:
    lengths = []

    def counted(x: Any) -> Any:
        lengths.append(np.size(x))
        return case.f(np.float64(x))  # so that quad's floats overflow as NumPy's do

    error = abs(method(counted, case.a, case.b)[0] - case.exact)
    return Attempt(bool(error <= EPSREL * abs(case.exact)), sum(lengths))


def _measure_battery(effort: Effort, name: str) -> list[tuple[Attempt, Attempt]]:
    from scipy.integrate import quad

    ours = partial(pyprolate.integrate, epsrel=EPSREL, thorough=False)
    peer = partial(quad, epsabs=0, epsrel=EPSREL, limit=500)
    cases = [case for case in _battery(effort, name) if complex(case.exact).imag == 0]
    with warnings.catch_warnings(action="ignore"):
        return [(_attempt(ours, case), _attempt(peer, case)) for case in cases]


def _battery_rows(effort: Effort, name: str) -> Iterator[Row]:
    attempts = isolated(_measure_battery, effort, name)
    case = f"thorough=False, {len(attempts)} {name} integrals to {EPSREL:.0e}"
    ours, peer = (sum(not each.is_right for each in side) for side in zip(*attempts, strict=True))
    # A peer with no miss has no ratio.
    yield Row(f"{case}: misses", ours, Target("limit", peer), "quad", peer or None, str)
    ratios = [we.evaluations / it.evaluations for we, it in attempts if we.is_right and it.is_right]
    median, case = statistics.median(ratios), f"{case}: evaluations over quad's, median"
    yield Row(case, median, Target("limit", 2), shown="{:.2f}".format)


def _checked_times(effort: Effort, exact: Any, *rivals: Callable[[], Any]) -> list[float]:
    for rival in rivals:
        if not np.max(np.abs(rival() / exact - 1)) < RIGHT:
            raise ArithmeticError(f"{rival} is wrong, so its time means nothing")
    return best_times(effort, *rivals)


def _measure_many(effort: Effort, count: int) -> list[float]:
    """Return our time by default, a loop of quad's, ours with thorough=False, and tanhsinh's."""
    from scipy.integrate import quad, tanhsinh

    random = np.random.default_rng(0)
    a, b, p, k = random.uniform([0, 0.5, 0, 0], [0.1, 1, 2, 1.5], (count, 4)).T

    def f(x: Any, p: Any, k: Any) -> Any:
        return np.exp(-p * x) * np.cos(k * x)

    rate, rows = 1j * k - p, np.stack([a, b, p, k], axis=1).tolist()
    exact = (np.exp(rate * a) * np.expm1(rate * (b - a)) / rate).real
    each = partial(pyprolate.integrate_each, f, a, b, (p, k))
    return _checked_times(
        effort,
        exact,
        lambda: each().value,
        lambda: np.array([quad(f, a, b, (p, k))[0] for a, b, p, k in rows]),
        lambda: each(thorough=False, epsrel=RIGHT).value,
        lambda: tanhsinh(f, a, b, args=(p, k), rtol=RIGHT).integral,
    )


def _measure_double(effort: Effort) -> list[float]:
    from scipy.integrate import dblquad

    def f(y: Any, x: Any) -> Any:
        return np.exp(-x) * np.cos(x + y)

    def inner(x: Any) -> Any:
        return pyprolate.integrate_each(f, 0, x, (x,), thorough=False).value

    exact = sum(sign * np.expm1(rate) / rate for sign, rate in ((1, 2j - 1), (-1, 1j - 1))).imag
    return _checked_times(
        effort,
        exact,
        lambda: pyprolate.integrate(inner, 0, 1, thorough=False).value,
        lambda: dblquad(f, 0, 1, 0, lambda x: x)[0],
    )


def _measure_in_c() -> list[float]:
    """Return the time of prolate_integrate_dp, and that of an integrator which is reused."""
    source, include = Path(__file__).with_name("one_integral.c"), pyprolate.get_include()
    flags = "-O2", f"-I{include}", pyprolate.get_library(), f"-Wl,-rpath,{include}", "-lm"
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "one_integral")
        subprocess.run(["cc", source, *flags, "-o", program], check=True)
        return [float(word) for word in subprocess.check_output(program).split()]


def many_integrals(effort: Effort) -> Iterator[Row]:
    """A costly f, and many integrals at once"""
    from scipy.integrate import quad

    for name, f in SMOOTH.items():
        ours = pyprolate.integrate(f, 0, 1, epsrel=1e-8, thorough=False).evaluations or math.inf
        peer = quad(f, 0, 1, epsabs=0, epsrel=1e-8, full_output=1)[2]["neval"]
        case = f"thorough=False, {name} to 1e-8: evaluations"
        yield Row(case, ours, Target("limit", 45), "quad", peer, str)

    for name in "published", "hard":
        yield from _battery_rows(effort, name)

    count = int(min(INTEGRALS, effort.max_n))
    thorough, loop, frugal, tanhsinh = isolated(_measure_many, effort, count)
    case = f"{count:,} smooth integrals"
    yield Row(case, thorough, Target("ratio", 1.25), "a loop of quad", loop)
    yield Row(f"{case}, thorough=False", frugal, Target("ratio", 0.7), "tanhsinh", tanhsinh)
    nested, dblquad = isolated(_measure_double, effort)
    yield Row("a double integral, thorough=False", nested, Target("ratio", 1), "dblquad", dblquad)
    if sys.platform != "win32" and shutil.which("cc"):
        fresh, reused = _measure_in_c()
        yield Row(
            "a smooth integral in C", fresh, Target("ratio", 5), "a reused integrator", reused
        )
