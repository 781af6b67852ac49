"""Make a source file's twin in quad, with _dp renamed to _qp: rename.py SOURCE TARGET."""

import re
import sys


def renamed(text: str, old: str, new: str) -> str:
    """Return text with the suffix _old of every name changed to _new."""
    return re.sub(rf"_{old}(?=\b|_)", f"_{new}", text)


if __name__ == "__main__":
    # This runs once for each file, and to import pathlib would take longer than the work.
    with open(sys.argv[1]) as source, open(sys.argv[2], "w") as target:
        target.write(renamed(source.read(), "dp", "qp"))
