"""Where the C interface is installed."""

import sys
from pathlib import Path

from . import _native

# Not this file's folder: in a clone or an editable install, what was built lies elsewhere.
_FOLDER = Path(_native.__file__).absolute().parent


def get_include() -> str:
    """Return the folder of prolate.h, the header of the C interface.

    It also holds the Fortran module file prolate.mod, the library of `get_library`, and a package
    for CMake's ``find_package(prolate)``.

    Returns
    -------
    str

    Examples
    --------
    >>> from pathlib import Path
    >>> Path(pyprolate.get_include(), "prolate.h").is_file()
    True
    """
    return str(_FOLDER)


def get_library() -> str:
    """Return the path of the shared library that has the C interface.

    The package computes with that library. It needs no Python, so any program can link to it.

    Returns
    -------
    str

    Examples
    --------
    >>> import ctypes
    >>> library, chi = ctypes.CDLL(pyprolate.get_library()), ctypes.c_double()
    >>> library.prolate_chi_dp(ctypes.c_double(0), ctypes.c_int64(3), ctypes.byref(chi)), chi.value
    (0, 12.0)
    """
    suffix = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
    return str(_FOLDER / f"libpyprolate.{suffix}")
