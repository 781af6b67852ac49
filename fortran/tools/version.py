#!/usr/bin/env python3
"""Print the version that a Python file defines: version.py FILE"""

import runpy
import sys

if __name__ == "__main__":
    print(runpy.run_path(sys.argv[1])["__version__"])
