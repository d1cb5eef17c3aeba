"""The `hullfit` command of a wheel. It is outside the package, so that it need not import NumPy."""

import os
import sys


def main() -> None:
    """Becomes the program, with this process's arguments, streams and signals."""
    program = os.path.join(os.path.dirname(__file__), "hullfit", "_prefix", "bin", "hullfit")
    os.execv(program, [program, *sys.argv[1:]])
