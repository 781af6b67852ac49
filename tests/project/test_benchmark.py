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
    assert float(rows["tone, 100 periods: evaluations"][-1]) < 1 / 4
    assert sum("reference rules" in case for case in rows) == 8
    assert (tmp_path / "speed.png").read_bytes().startswith(b"\x89PNG")


def test_the_targets_for_accuracy_are_met(fastgl):
    benchmark.main(["accuracy", *TINY, "--check"])


@pytest.mark.parametrize(
    ("met", "missed", "said"),
    [
        (Target("ratio", 0.3), Target("ratio", 0.2), "a: 0.25 of b: 2 ms, over 0.2"),
        (Target("faster", 3), Target("faster", 5), "a: 0.25 of b: 2 ms, over 0.2"),
        (Target("limit", 1e-3), Target("limit", 1e-4), "a: 500 µs, over 100 µs"),
    ],
)
def test_check_names_what_is_missed(met, missed, said, fastgl, monkeypatch, capsys):
    rows = [Row("a", 5e-4, target, "b", 2e-3) for target in (met, missed, None)]
    monkeypatch.setitem(benchmark.TOPICS, "given", lambda effort: rows)
    benchmark.main(["given"])
    assert table_rows(capsys.readouterr().out) == {"a": ["500 µs", "b: 2 ms", "0.25"]}
    with pytest.raises(SystemExit) as stop:
        benchmark.main(["given", "--check"])
    assert stop.value.code == said


@pytest.mark.skipif(not memory.STATUS.exists(), reason="resident memory is read as Linux gives it")
def test_peak_memory_sees_a_rules_arrays():
    n, peak, arrays = isolated(memory.rule_peak, 1e6, "double", pages="fresh")
    assert (n, arrays) == (636670, 16 * 636670)
    assert peak > 0.9 * arrays


def test_unknown_topic_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        benchmark.main(["speed"])
    assert f"choose from {', '.join(benchmark.TOPICS)}" in capsys.readouterr().err
