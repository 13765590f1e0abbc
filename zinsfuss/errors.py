"""Every way in which zinsfuss refuses, and the notes that it adds to an answer."""

import warnings


class ZinsfussError(ValueError):
    """Input that cannot be used. `field` names the argument at fault, where there is one."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class TableError(ZinsfussError):
    """A life table that cannot be read, or cannot be true."""


class MethodError(ZinsfussError):
    """A method that lacks its inputs, or does not suit the contract."""


class UsageError(ZinsfussError):
    """Fields that are missing, or do not go together. The command line exits with 2."""


class Note(UserWarning):
    """Something to know about an answer that was given all the same."""

    size = 0.0  # This is the effect that it tells of, relative to the answer.


class StrongWarning(Note):
    """The answer is likely to be wrong. `--quiet` does not hide this."""


def note(message: str, size: float = 0) -> None:
    said = Note(message)
    said.size = size
    warnings.warn(said, stacklevel=2)


def warn(message: str) -> None:
    warnings.warn(message, StrongWarning, stacklevel=2)


def missing_extra(extra: str, purpose: str) -> ZinsfussError:
    return ZinsfussError(
        f"{purpose} needs the '{extra}' extra; in the zinsfuss checkout, run: "
        f"pip install '.[{extra}]'"
    )
