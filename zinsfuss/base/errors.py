"""Every way in which zinsfuss refuses, and the notes that it adds to an answer."""

import sys
import warnings


class ZinsfussError(ValueError):
    """Input that cannot be used. `field` names the argument at fault, where there is one.

    >>> import zinsfuss
    >>> try:
    ...     zinsfuss.annuity("sult", [65, 15], 0.04)
    ... except zinsfuss.ZinsfussError as error:
    ...     print(error.field, "|", error)
    age | age 15 is outside sult, which covers ages 20 to 131 (row 1)
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class TableError(ZinsfussError):
    """A life table that cannot be read, or cannot be true.

    >>> import zinsfuss
    >>> try:
    ...     zinsfuss.load_table("sutl")
    ... except zinsfuss.TableError as error:
    ...     print(error)
    'sutl' is neither a file nor a bundled table; did you mean sult?
    """


class MethodError(ZinsfussError):
    """A method that lacks its inputs, or does not suit the contract.

    >>> import zinsfuss
    >>> zinsfuss.move("hm", 40, 0.03, 0.04, method="pouka")
    Traceback (most recent call last):
    zinsfuss.base.errors.MethodError: there is no method 'pouka'; did you mean poukka?
    """


class UsageError(ZinsfussError):
    """Fields that are missing, or do not go together. The command line exits with 2."""


class MissingField(UsageError):
    """A field that the question needs was not given."""


class Incomplete(ZinsfussError):
    """The results were written and stay, but the exit code must show that they fall short."""


class Note(UserWarning):
    """Something to know about an answer that was given all the same. It is a warning.

    >>> import warnings, zinsfuss
    >>> with warnings.catch_warnings(record=True) as notes:
    ...     warnings.simplefilter("always", zinsfuss.Note)
    ...     value = zinsfuss.annuity("sult", 65, 4)
    >>> print(notes[0].message)
    rate 4 is taken as 400%; rates are fractions such as 0.04
    """

    size = 0.0  # This is the effect that it tells of, relative to the answer.


class StrongWarning(Note):
    """The answer is likely to be wrong. `--quiet` does not hide this."""


def note(message: str, size: float = 0) -> None:
    said = Note(message)
    said.size = size
    warnings.warn(said, stacklevel=_callers_level())


def warn(message: str) -> None:
    warnings.warn(message, StrongWarning, stacklevel=_callers_level())


def _callers_level() -> int:
    """Python names a line beside a warning. It should be the user's own, and not one of ours."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("zinsfuss."):
        frame, level = frame.f_back, level + 1
    return level


def missing_extra(extra: str, purpose: str) -> ZinsfussError:
    return ZinsfussError(
        f"{purpose} needs the '{extra}' extra; in the zinsfuss checkout, run: "
        f"pip install '.[{extra}]'"
    )
