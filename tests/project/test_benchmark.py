"""The benchmark runs and judges rightly. Nothing here depends on how long anything takes."""

import importlib.util
import os

import pytest

import benchmark
from benchmarks import memory
from benchmarks.isolation import isolated
from benchmarks.rows import Row, Target

TINY = ["--max-n", "100", "--seconds", "0"]


@pytest.fixture
def fastgl(tmp_path, monkeypatch):
    """Put SciPy in the place of fastgl if that is missing: building it needs a C++ compiler."""
    if not importlib.util.find_spec("fastgl"):
        (tmp_path / "fastgl.py").write_text("from scipy.special import roots_legendre")
        (tmp_path / "fastgl-0.dist-info").mkdir()
        (tmp_path / "fastgl-0.dist-info" / "METADATA").write_text("Name: fastgl\nVersion: 0")
        monkeypatch.syspath_prepend(tmp_path)


def table_rows(text):
    lines = [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("| ")]
    return {case: rest for case, *rest in lines if case not in ("Case", "---")}


def test_every_topic_runs_on_tiny_rules(fastgl, tmp_path, capsys):
    benchmark.main([*benchmark.TOPICS, *TINY, "--plot", str(tmp_path / "speed.png")])
    text = capsys.readouterr().out
    rows = table_rows(text)
    assert f"{os.cpu_count()} processors" in text
    assert rows["n = 86, reused pages"][1].startswith("SciPy: ")
    assert rows["n = 86, reused pages"][3] == "3x faster"
    assert rows["tone, 100 periods: evaluations"][-1] == "yes"
    digits = [cells[-1] for case, cells in rows.items() if "reference rules" in case]
    assert digits == 10 * ["yes"]
    assert (tmp_path / "speed.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("target", "cells"),
    [
        (Target("ratio", 0.3), ["0.25", "at most 0.3", "yes"]),
        (Target("ratio", 0.2), ["0.25", "at most 0.2", "**no**"]),
        (Target("faster", 3), ["4x faster", "3x faster", "yes"]),
        (Target("faster", 5), ["4x faster", "5x faster", "**no**"]),
        (Target("limit", 1e-3), ["0.25", "at most 1 ms", "yes"]),
        (Target("limit", 1e-4), ["0.25", "at most 100 µs", "**no**"]),
        (None, ["0.25", "", ""]),
    ],
)
def test_verdicts(target, cells):
    assert Row("a", 5e-4, target, "b", 2e-3).cells() == ["a", "500 µs", "b: 2 ms", *cells]


@pytest.mark.skipif(not memory.STATUS.exists(), reason="resident memory is read as Linux gives it")
def test_peak_memory_sees_a_rules_arrays():
    n, peak, arrays = isolated(memory.rule_peak, 1e6, "double", pages="fresh")
    assert (n, arrays) == (636670, 16 * 636670)
    assert peak > 0.9 * arrays


def test_unknown_topic_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        benchmark.main(["speed"])
    assert "choose from double, quad" in capsys.readouterr().err
