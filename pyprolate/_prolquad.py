"""The `prolquad` command of a pip install, which hands over to the Fortran program.

The program lies inside the package, where it finds a wheel's bundled libraries. This module is
installed beside the package, so that starting it does not import NumPy.
"""

import os
import sys
from importlib.util import find_spec
from typing import Any


def main() -> None:
    """Replace this process by the driver or, on Windows, wait for it."""
    package: Any = find_spec("pyprolate")
    folder = package.loader.get_resource_reader("pyprolate").files()
    if sys.platform == "win32":
        # There execv returns to the shell at once, loses the exit status and splits arguments.
        import signal
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the driver by itself
        sys.exit(subprocess.call([str(folder / "prolquad.exe"), *sys.argv[1:]]))
    os.execv(str(folder / "prolquad"), ["prolquad", *sys.argv[1:]])
