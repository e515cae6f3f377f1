"""The `broodbook` program: the command line, in a process that is set up to start and end quickly."""

import gc
import os
import sys

from broodbook.cli import main

OBJECTS_BETWEEN_COLLECTIONS = 1_000_000  # importing the libraries makes nearly so many, none of them garbage


def run() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its matrices are small, and idle threads spin
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        return main()
    finally:
        gc.freeze()  # spares a last search of every object


if __name__ == "__main__":
    sys.exit(run())
