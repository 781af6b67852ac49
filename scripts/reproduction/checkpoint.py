"""Keep each measurement as it is made, so that an interrupted run can resume."""

import hashlib
import json
from pathlib import Path

import pyprolate

from . import measure
from .experiments import Job
from .measure import Measurement, Results


def _fingerprint() -> str:
    """Identify the code that makes measurements: another build's say nothing about this one."""
    sources = sorted(Path(pyprolate.__file__).parent.glob("*.py"))
    digest = hashlib.sha256()
    for path in (Path(pyprolate.get_library()), Path(measure.__file__), *sources):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


class Checkpoint:
    """A file of one measurement a line, which only grows."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._build = _fingerprint()

    def load(self) -> Results:
        """Return what this build has measured; the latest, where a job was done twice."""
        results: Results = {}
        for line in self._path.read_text().splitlines() if self._path.exists() else []:
            try:
                entry = json.loads(line)
                if entry["build"] == self._build:
                    results[Job(**entry["job"])] = Measurement(**entry["found"])
            except (ValueError, KeyError, TypeError):
                continue  # cut short by an interruption, so its job is done again
        return results

    def save(self, job: Job, found: Measurement) -> None:
        """Add a measurement, on a new line even if the last was cut short."""
        entry = {"build": self._build, "job": job._asdict(), "found": found._asdict()}
        with self._path.open("a") as file:
            file.write("\n" + json.dumps(entry))
