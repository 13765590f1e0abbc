"""The `zinsfuss` program. As it has a process to itself, it can spare Python work at both ends."""

import atexit
import gc
import os
import sys
from contextlib import suppress


def main() -> None:
    exit_codes: list[int] = []
    atexit.register(_end_at_once, exit_codes)  # It is the first to register, so it runs last.
    # Imports leave no garbage, so the collector rests until the command is loaded.
    gc.disable()
    from zinsfuss.cli.main import run

    try:
        run()
    except SystemExit as ending:
        if isinstance(ending.code, int):
            exit_codes.append(ending.code)
        raise


def _end_at_once(exit_codes: list[int]) -> None:
    """Every file is closed by now, and Python would only free its objects one by one."""
    if exit_codes:
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(exit_codes[0])
