"""Make each source file's twin in quad, with _dp renamed to _qp: rename.py FOLDER SOURCE..."""

import re
import sys
from pathlib import Path


def renamed(text: str, old: str, new: str) -> str:
    """Return text with the suffix _old of every name changed to _new."""
    return re.sub(rf"_{old}(?=\b|_)", f"_{new}", text)


if __name__ == "__main__":
    for source in map(Path, sys.argv[2:]):
        twin, text = (
            Path(sys.argv[1], f"{source.stem}_qp.f90"),
            renamed(source.read_text(), "dp", "qp"),
        )
        if not twin.exists() or twin.read_text() != text:  # or it would be compiled again
            twin.write_text(text)
