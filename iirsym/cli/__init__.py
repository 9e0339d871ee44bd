"""The command line. Nothing else in iirsym touches the terminal."""

from __future__ import annotations

import gc
import os
import sys


def run() -> None:
    """The `iirsym` program."""
    # Importing SymPy makes many objects and no garbage, and tearing them down at exit serves nothing.
    # Sparing the collector both takes about a quarter off a short run.
    gc.disable()
    try:
        from iirsym.cli.commands import main

        status = main(sys.argv[1:])
    except KeyboardInterrupt:
        status = 130
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    except (OSError, ValueError, AttributeError):
        pass
    os._exit(status)
