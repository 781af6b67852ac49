"""Write a rule as text, compressed if the file's name asks for that."""

import importlib
import io
import os
import warnings
from contextlib import nullcontext
from typing import IO, Any

import numpy as np

from .._errors import shown
from .._precision import Array
from .files import output_file

# Enough that the cost of a write is lost in that of formatting, and little to hold in memory.
_LINES_A_WRITE = 2**14
# The endings that numpy.savetxt compresses, and the modules that it uses.
_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma", ".lzma": "lzma"}
_BINARY_WRITERS = {".npy": "numpy.save", ".npz": "numpy.savez"}


def save_columns(path: Any, title: str, pairs: Array) -> None:
    """Write a comment line, and then the two rows of `pairs` as columns."""
    if hasattr(path, "write"):
        _write(path, title, pairs)
        return
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name or a text file; got path={shown(path)}")
    name = os.fsdecode(path)
    ending = os.path.splitext(name)[1].lower()
    if ending in _BINARY_WRITERS:
        warnings.warn(
            f"savetxt writes text, which numpy.load cannot read from {name!r}; "
            f"for a {ending} file use {_BINARY_WRITERS[ending]}",
            stacklevel=3,
        )
    with output_file(name) as file, _compressed(file, ending) as stream:
        _write(_Encoder(stream), title, pairs)


class _Encoder(io.TextIOBase):
    """Text into a binary file, which it neither buffers nor closes."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def write(self, text: str) -> int:
        return self._file.write(text.encode())


def _compressed(file: IO[bytes], ending: str) -> Any:
    if ending not in _COMPRESSORS:
        return nullcontext(file)
    module = importlib.import_module(_COMPRESSORS[ending])
    if ending == ".gz":  # whose header would otherwise hold the time and the temporary name
        return module.GzipFile("", "wb", fileobj=file, mtime=0)
    return module.open(file, "wb")


def _write(file: IO[str] | _Encoder, title: str, pairs: Array) -> None:
    file.write(f"# {title}\n")
    for start in range(0, pairs.shape[1], _LINES_A_WRITE):
        part = pairs[:, start : start + _LINES_A_WRITE]
        nodes, weights = part.tolist() if part.dtype == np.float64 else part
        # Only str keeps a quad's digits: a format goes through a double.
        file.write("".join(f"{x!s} {w!s}\n" for x, w in zip(nodes, weights, strict=True)))
