"""No command may write over a file that it reads, or write two outputs to one file.

A command names its outputs before it starts, and each file is checked as it is opened. That also
covers a table that only a row of --input names, and a file that arrives on standard input.
"""

import os
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import IO

FileId = tuple[int, int]  # The device and the inode are the same under any spelling or link.
_OUTPUTS: ContextVar[Mapping[FileId | str, str]] = ContextVar("outputs")


class WouldOverwrite(Exception):
    """It is no `ZinsfussError`, so that --skip-bad-rows cannot take it for a bad row and go on."""


@contextmanager
def writing_to(paths: Mapping[str, str]) -> Iterator[None]:
    """`paths` has the path of each output by its option, with `-` for standard output."""
    outputs: dict[FileId | str, str] = {}
    for option, path in paths.items():
        target = _target(path)
        if target in outputs:
            raise WouldOverwrite(f"{option} needs a file of its own; {outputs[target]} goes there")
        if target is not None:
            outputs[target] = option
    token = _OUTPUTS.set(outputs)
    try:
        yield
    finally:
        _OUTPUTS.reset(token)


def overwritten_by(stream: IO[bytes]) -> str | None:
    """The option, if any, whose output goes to the file behind this stream."""
    file = _id_of_stream(stream)
    return _OUTPUTS.get({}).get(file) if file else None


def spare(path: str) -> None:
    """Refuses an output to this file, though the command may never come to open it."""
    file = _target(path)
    if isinstance(file, tuple) and (option := _OUTPUTS.get({}).get(file)):
        raise refusal(option, path)


def refusal(option: str, name: str, loss: str = "") -> WouldOverwrite:
    what = f"{option} would overwrite {name}, which this command reads"
    return WouldOverwrite(f"{what}{f', and {loss}' if loss else ''}; write to another file")


def _target(path: str) -> FileId | str | None:
    """A file that does not exist yet is known by its real path. A device or a pipe gives None."""
    if path == "-":
        return _id_of_stream(sys.stdout) or path
    from pathlib import Path

    try:
        return _id_of(Path(path).stat())
    except OSError:
        return os.path.normcase(os.path.realpath(path))


def _id_of_stream(stream: IO[bytes] | IO[str]) -> FileId | None:
    try:
        return _id_of(os.fstat(stream.fileno()))
    except (OSError, ValueError):  # The stream is closed, or is no file.
        return None


def _id_of(status: os.stat_result) -> FileId | None:
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
