"""The script that reproduces the paper."""

import csv
import subprocess
import sys

import pytest

import reproduce
from reproduction import claims, experiments
from reproduction.experiments import Job
from reproduction.measure import Measurement, measure
from reproduction.published import TABLE_1

# Three rules, at c = 100.
SLICE = ["--experiment", "1", "--precision", "double", "--method", "auto", "--max-n", "150"]


def read_csv(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_script_writes_the_tables(tmp_path):
    command = [sys.executable, reproduce.__file__, "--max-n", "150", "--output", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "All agree" in done.stdout
    assert "[16/16]" in done.stderr
    assert "| 1e2 | 1e-10 | 86 | 86 | 86 | 86 | 86 |" + 5 * " 5.9988e-11 |" in (
        (tmp_path / "tables.md").read_text()
    )
    errors = read_csv(tmp_path / "table_1b.csv")
    assert f"{float(errors[1]['E march quad']):.2e}" == "2.07e-27"
    assert (errors[3]["E paper quad"], errors[3]["E march quad"]) == ("2.7e-12", "")
    times = read_csv(tmp_path / "table_5.csv")[0]
    stages = [float(times[f"t_{stage} march"]) for stage in ("prol", "roots", "weights")]
    assert min(stages) > 0 and sum(stages) < float(times["t_total march"])
    assert (tmp_path / "figure_4.png").read_bytes().startswith(b"\x89PNG")


def test_experiment_2_shows_each_plunge(tmp_path):
    arguments = ["--experiment", "2", "--precision", "double", "--method", "auto"]
    assert reproduce.main([*arguments, "--output", str(tmp_path)]) == 0
    rows = read_csv(tmp_path / "measurements.csv")
    errors = {(row["legendre"], int(row["n"])): float(row["error"]) for row in rows}
    assert errors["False", 6330] > 1e-2 and errors["False", 6430] < 2e-13
    assert errors["True", 9940] == pytest.approx(1.010656e-3, rel=1e-6, abs=0)  # with fastgl's rule
    assert errors["True", 10200] < 2e-13
    assert sorted(path.stem[-1] for path in tmp_path.glob("figure_*.png")) == ["1", "2", "3"]


@pytest.mark.parametrize("method", experiments.METHODS)
@pytest.mark.parametrize("wrong_n", [84, 87])
def test_order_is_found_and_not_assumed(method, wrong_n):
    assert measure(Job(1, method, "double", 100.0, wrong_n, 1e-10)).order == 86


@pytest.mark.parametrize(
    ("module", "change", "complaint"),
    [
        (experiments, {"n": 87}, "n(1e-10) is 86, and the paper has 87"),
        (claims, {"abs_lambda": 0.59989e-10}, "and the paper has 5.9989e-11"),
    ],
)
def test_disagreement_fails_the_run(module, change, complaint, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(module, "TABLE_1", (TABLE_1[0]._replace(**change), *TABLE_1[1:]))
    assert reproduce.main([*SLICE, "--output", str(tmp_path)]) == 1
    assert complaint in capsys.readouterr().out


@pytest.mark.parametrize(
    ("row", "error", "agrees"),
    [(0, 9e-11, True), (0, 2e-10, False), (1, 2e-13, True), (1, 3e-13, False), (1, "nan", False)],
)
def test_error_is_held_to_eps_or_the_rounding_floor(row, error, agrees):
    c, eps, n, abs_lambda, *_ = TABLE_1[row]
    found = Measurement(str(abs_lambda), 1.0, error=float(error), order=n)
    assert agrees != any(claims.disagreements(Job(1, "auto", "double", c, n, eps), found))


def test_run_resumes_after_an_interruption(tmp_path, monkeypatch):
    measured = []

    def interrupted_once(job):
        measured.append(job.n)
        if len(measured) == 2:
            raise KeyboardInterrupt
        return measure(job)

    monkeypatch.setattr(reproduce, "measure", interrupted_once)
    arguments = [*SLICE, "--output", str(tmp_path)]
    assert reproduce.main(arguments) == reproduce.INTERRUPTED
    with (tmp_path / "checkpoint.jsonl").open("a") as file:
        file.write('\n{"build": "cut sh')
    assert reproduce.main(arguments) == reproduce.main(arguments) == 0
    assert measured == [86, 112, 112, 147]

    monkeypatch.setattr("reproduction.checkpoint._fingerprint", lambda: "another build")
    assert reproduce.main(arguments) == reproduce.main([*arguments, "--fresh"]) == 0
    assert measured[4:] == 2 * [86, 112, 147]


def test_empty_choice_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        reproduce.main(["--experiment", "3", "--max-n", "1000"])
    assert "no rule" in capsys.readouterr().err
