"""Make a source file's twin in quad, with _dp renamed to _qp: rename.py SOURCE TARGET."""

import re
import sys
from pathlib import Path


def renamed(text: str, old: str, new: str) -> str:
    """Return text with the suffix _old of every name changed to _new."""
    return re.sub(rf"_{old}(?=\b|_)", f"_{new}", text)


if __name__ == "__main__":
    source, target = sys.argv[1:]
    Path(target).write_text(renamed(Path(source).read_text(), "dp", "qp"))
