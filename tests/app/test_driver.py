"""The rules that prolquad writes, and what it says about them."""

import io
import re

import numpy as np
import pytest

import pyprolate
from driver import (
    SMALL,
    fields,
    output,
    run,
    table,
)


@pytest.mark.parametrize("precision", ["double", "quad"])
@pytest.mark.parametrize(
    "options",
    [
        {"c": "0", "n": 1},
        {"c": "0", "n": 7},
        {"c": "0.1"},
        {"c": "0", "n": 2, "weights": "lobatto"},
        {"c": "300", "weights": "lobatto", "interval": ("0.1", "0.7")},
        {"c": "100", "eps": "1e-10", "method": "march"},
        {"c": "100", "eps": "1e-10", "method": "march", "weights": "gauss"},
        {"c": "1234.56789012345678901234567890123", "eps": "1e-25", "weights": "gauss"},
        {"c": "1e4", "n": 6405, "method": "phase", "threads": 2},
        {"c": "30", "n": 41, "interval": ("-0.1", "1e300")},
        {"c": "30", "n": 41, "interval": ("0", "1e-290")},
    ],
    ids=str,
)
def test_same_bits_as_python(options, precision):
    flags = " ".join(f"--{k} {' '.join(map(str, np.atleast_1d(v)))}" for k, v in options.items())
    text = output(flags, "--precision", precision)
    rule = pyprolate.quadrature(**options, precision=precision)
    x, w = table(text, precision)
    assert (x.tobytes(), w.tobytes()) == (rule.nodes.tobytes(), rule.weights.tobytes())

    header = fields(text)
    assert int(header["n"]) == rule.n
    assert (header["method"], header["precision"]) == (rule.method, precision)
    assert header["weights"] == options.get("weights", "lagrange")
    for name in ("c", "chi", "abs_eigenvalue"):
        assert np.array([header[name]]).astype(x.dtype)[0] == getattr(rule, name)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--weights gauss --eps 1e-9 --interval 0.1 3", {"eps": "1e-9", "interval": ("0.1", 3)}),
        ("--degree 30", {"degree": 30}),
        ("--tight", {"tight": True}),
        ("--weights lobatto --tight --degree=4", {"endpoints": True, "tight": True, "degree": 4}),
        ("--purpose interpolate", {"purpose": "interpolate"}),
    ],
)
def test_a_bandlimit_gives_the_rule_of_rule_for(flags, options, precision):
    text = output(f"--bandlimit 200.1 --precision {precision} {flags}")
    rule = pyprolate.rule_for("200.1", **options, precision=precision)
    assert table(text, precision).tobytes() == np.array([*rule]).tobytes()
    assert float(fields(text)["error_bound"]) == float(rule.error_bound)
    assert int(fields(text).get("degree", 0)) == rule.degree


def test_a_tight_rule_is_checked_on_the_band_that_was_asked_for():
    result = run("--bandlimit 200 --eps 1e-9 --tight --check")
    bound = float(fields(result.stdout)["error_bound"])
    assert bound / 3 < float(fields(result.stderr)["E"]) < bound


@pytest.mark.parametrize(
    ("flags", "advice"), [("--eps 1e-30", "cannot be met"), ("--interval 1e9 1000000001", "shift")]
)
def test_a_bandlimit_is_warned_of_rounding(flags, advice):
    result = run(f"--bandlimit 20 {flags}")
    assert result.returncode == 0
    assert re.fullmatch(f"prolquad: warning: rounding .*{advice}.*quad\n", result.stderr)


def test_two_point_gauss_legendre():
    x, w = table(output("--c 0 --n 2"))
    np.testing.assert_allclose([*x, *w], [-(3**-0.5), 3**-0.5, 1, 1], rtol=5e-16)


@pytest.mark.parametrize("method", ["march", "phase"])
def test_slices_join_up(method):
    data = run("--c 1e6 --n 636670 --format npy --method", method, text=False).stdout
    rule = pyprolate.quadrature(1e6, n=636670, method=method)
    np.testing.assert_array_equal(np.load(io.BytesIO(data)).T, [rule.nodes, rule.weights])


def test_formats_agree(tmp_path):
    rows = np.loadtxt(io.StringIO(output(SMALL)))
    assert output(SMALL, "--format", "csv").splitlines() == [
        "x,w",
        *(f"{x:.16e},{w:.16e}" for x, w in rows),
    ]
    for name in ("rule.csv", "rule.npy"):
        assert output(SMALL, "--output", tmp_path / name) == ""
    assert (tmp_path / "rule.csv").read_text() == output(SMALL, "--format", "csv")
    np.testing.assert_array_equal(np.load(tmp_path / "rule.npy"), rows, strict=True)
    output(SMALL, "--format", "text", "--output", tmp_path / "rule.csv")
    assert (tmp_path / "rule.csv").read_text() == output(SMALL)


@pytest.mark.parametrize(
    ("flags", "error"),  # E in 256-bit arithmetic
    [
        ("--c 100 --n 86", 8.09e-12),
        ("--c 100 --n 86 --interval 3 1000", 8.09e-12),
        ("--c 1000 --n 708 --precision quad", 9.70e-27),
    ],
)
def test_check(flags, error):
    result = run(flags, "--check")
    assert result.stdout == output(flags)
    assert float(fields(result.stderr)["E"]) == pytest.approx(error, rel=2e-3, abs=0)


@pytest.mark.parametrize(
    ("method", "stages"),
    [("march", ["t_prol", "t_roots", "t_weights"]), ("phase", ["t_plan", "t_fill"])],
)
def test_timing(method, stages):
    result = run("--c 1e4 --n 6405 --timing --method", method)
    seconds = {name: float(value) for name, value in fields(result.stderr).items()}
    assert list(seconds) == [*stages, "t_total", "t_write"]
    assert all(0 < seconds[stage] <= seconds["t_total"] for stage in stages)


def test_warns_of_too_few_nodes():
    result = run("--c 100 --n 63")
    assert (result.returncode, table(result.stdout).shape) == (0, (2, 63))
    enough = pyprolate.quadrature(100).n
    assert re.fullmatch(f"prolquad: warning: .*2c/pi.* {enough} is enough.*\n", result.stderr)
    output("--c 100 --n 64")


def test_warns_of_colliding_nodes():
    flags = "--c 100 --n 86 --interval 1e15 1.000000000000001e15"
    result = run(flags)
    assert result.returncode == 0
    assert np.diff(table(result.stdout)[0]).min() == 0
    assert re.fullmatch(r"prolquad: warning: .*collide.*--precision quad\n", result.stderr)
    output(flags, "--precision", "quad")
