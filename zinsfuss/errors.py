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
    """Facts that are missing, or do not go together. The command line exits with 2."""


class Note(UserWarning):
    """Something to know about an answer that was given all the same."""


def note(message: str) -> None:
    warnings.warn(message, Note, stacklevel=2)


def missing_extra(extra: str, purpose: str) -> ZinsfussError:
    return ZinsfussError(
        f"{purpose} needs the '{extra}' extra; in the zinsfuss checkout, run: "
        f"pip install '.[{extra}]'"
    )
