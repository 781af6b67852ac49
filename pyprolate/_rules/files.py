"""Open a file for output, without leaving a cut-off one in place of a good one."""

import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO

_MAX_LINKS = 40  # as many as Linux follows
_BYTES_A_COPY = 2**20


@contextmanager
def output_file(name: str) -> Iterator[IO[bytes]]:
    """Yield a binary file. A regular file keeps its old content until the new is complete."""
    try:
        with _opened(name) as file:
            yield file
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, name) from None  # not the temporary name


def _opened(name: str) -> AbstractContextManager[IO[bytes]]:
    if (descriptor := _named_descriptor(name)) is not None:
        for stream in sys.stdout, sys.stderr:  # what was printed earlier comes first
            with suppress(AttributeError, ValueError):  # there is none, or it is closed
                stream.flush()
        return open(descriptor, "wb", closefd=False)
    if os.path.lexists(name):
        with suppress(FileNotFoundError):
            os.stat(name)  # refuses a loop of links
    if not os.path.basename(name) or (os.path.exists(name) and not os.path.isfile(name)):
        return open(name, "wb")  # a device or a pipe cannot be replaced
    target = Path(os.path.realpath(name))
    return _rewritten(target) if target.exists() else _created(target)


def _named_descriptor(name: str) -> int | None:
    """Return the descriptor behind a name such as /dev/stdout. Opening it anew would truncate."""
    if os.name != "posix":
        return None
    pattern = rf"(?:/dev|/proc/{os.getpid()}(?:/task/\d+)?)/fd/(\d{{1,9}})"
    for _ in range(_MAX_LINKS):
        folder = os.path.realpath(os.path.dirname(name))
        if found := re.fullmatch(pattern, os.path.join(folder, os.path.basename(name))):
            return int(found[1])
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


@contextmanager
def _temporary_in(folder: Path) -> Iterator[Path]:
    temporary = folder / f".{secrets.token_hex(8)}.part"
    try:
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _created(target: Path) -> Iterator[IO[bytes]]:
    with _temporary_in(target.parent) as temporary:
        with temporary.open("xb") as file:
            yield file
        temporary.replace(target)


@contextmanager
def _rewritten(target: Path) -> Iterator[IO[bytes]]:
    """Rename a temporary file over the old if nobody could tell them apart, or else copy it in."""
    os.close(os.open(target, os.O_WRONLY))  # a file that may not be written may not be replaced
    with _temporary_in(target.parent) as temporary:
        if _make_twin(temporary, target):
            with temporary.open("r+b") as file:
                yield file
            try:
                temporary.replace(target)
            except OSError:  # it is a mount point, or open elsewhere on Windows
                with temporary.open("rb") as file:
                    _copy_over(file, target)
        else:
            with tempfile.TemporaryFile() as scratch:
                yield scratch
                _copy_over(scratch, target)


def _make_twin(temporary: Path, target: Path) -> bool:
    """Try to make an empty file with the target's owner, mode and extended attributes."""
    old = target.stat()
    # Another link would keep the old content, and Windows's owners cannot be copied from here.
    if old.st_nlink > 1 or not hasattr(os, "chown"):
        return False
    try:
        temporary.touch(0o600, exist_ok=False)
        os.chown(temporary, old.st_uid, old.st_gid)
        shutil.copystat(target, temporary)
    except OSError:
        return False
    return os.access(temporary, os.R_OK | os.W_OK)


def _copy_over(source: IO[bytes], target: Path) -> None:
    """Overwrite a file in place. It grows first, so that a full disk leaves it as it was."""
    size = source.seek(0, os.SEEK_END)
    descriptor = os.open(target, os.O_WRONLY | getattr(os, "O_BINARY", 0))
    with open(descriptor, "wb", buffering=0) as file:
        old_size = file.seek(0, os.SEEK_END)
        try:
            _copy_range(source, file, old_size, size)
        except BaseException:
            file.truncate(old_size)
            raise
        _copy_range(source, file, 0, min(old_size, size))
        file.truncate(size)


def _copy_range(source: IO[bytes], file: IO[bytes], start: int, stop: int) -> None:
    file.seek(start)
    while start < stop:
        source.seek(start)
        start += file.write(source.read(min(stop - start, _BYTES_A_COPY)))
