"""A progress bar on standard error."""

import sys
import time
from typing import Any

import numpy as np

from ._errors import shown

# Work that is over sooner than this needs no bar unless one was asked for.
_PATIENCE_SECONDS = 1.0
_LAYOUT = "{l_bar}{bar}| {remaining} left"


class ProgressBar:
    """Shown always (True), never (False), or on long work at a terminal (None)."""

    def __init__(self, wanted: bool | None) -> None:
        if wanted is not None and not isinstance(wanted, bool | np.bool_):
            raise TypeError(f"progress must be True, False or None; got progress={shown(wanted)}")
        self._wanted = wanted
        self._due = time.monotonic() + (0 if wanted else _PATIENCE_SECONDS)
        self._bar: Any = None

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Leave the bar as it stands."""
        if self._bar is not None:
            self._bar.close()

    def is_due(self) -> bool:
        """Return whether an update would show."""
        if sys.stderr is None or time.monotonic() < self._due:
            return False
        return sys.stderr.isatty() if self._wanted is None else self._wanted

    def update(self, share: float, title: str = "") -> None:
        """Report the share of the work that is done. A new title starts the bar again."""
        if self._bar is None:
            if not self.is_due():
                return
            from tqdm import tqdm  # late, to keep the package quick to import

            # Its monitor is a thread that would outlive the bar, and make a later fork unsafe.
            unmonitored = type("Bar", (tqdm,), {"monitor_interval": 0})
            self._bar = unmonitored(
                desc=title, total=1, initial=share, miniters=0, bar_format=_LAYOUT
            )
        if title != self._bar.desc:
            self._bar.desc, self._bar.initial = title, 0
            self._bar.reset()
        self._bar.update(share - self._bar.n)
