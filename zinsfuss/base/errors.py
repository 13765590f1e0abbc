"""Every way in which zinsfuss refuses, and the notes that it adds to an answer."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from zinsfuss.base.wording import Choice, voice


class ZinsfussError(ValueError):
    """Input that cannot be used. `field` names the argument at fault, where there is one.

    Where the input leaves something open, each of its `choices` has `settings` that settle it.

    >>> import zinsfuss
    >>> try:
    ...     zinsfuss.annuity("sult", [65, 15], 0.04)
    ... except zinsfuss.ZinsfussError as error:
    ...     print(error.field, "|", error)
    age | age: age 15 is outside sult, which covers ages 20 to 131 (row 1)
    """

    def __init__(
        self,
        message: str,
        field: str | None = None,
        *,
        advice: str = "",
        choices: Sequence[Choice] = (),
        postscript: str = "",
    ) -> None:
        super().__init__(message)
        self.message, self.field, self.advice = message, field, advice
        self.choices, self.postscript = choices, postscript
        self.row: int | None = None  # Among many cases, this is the first at fault.
        self.names_field = False  # A Python call has no option or cell to point at.

    def __str__(self) -> str:
        first = self.message
        if self.names_field:
            first = f"{self.field}: {first}"
        if self.advice:
            first += f"; {self.advice}"
        if self.row is not None:
            first += f" (row {self.row})"
        return "\n".join(filter(None, [first, *map(_offered, self.choices), self.postscript]))

    def copy(self) -> "ZinsfussError":
        """To be raised afresh, with whatever its catcher adds."""
        twin = ValueError.__new__(type(self), *self.args)
        vars(twin).update(vars(self))
        return twin


def _offered(choice: Choice) -> str:
    line = f"  {voice().choice(choice)}"
    return f"{line}  # {choice.remark}" if choice.remark else line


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


class NeedsAnnuity(MethodError):
    """The method would suit the annuity behind an insurance."""


class UnknownWord(ZinsfussError):
    """It is none of a field's choices, and is not spelt like one either."""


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

    def __init__(self, message: str, field: str | None = None, size: float = 0) -> None:
        super().__init__(message)
        self.field = field  # This argument would change what the note tells of.
        self.size = size  # This is the effect that it tells of, relative to the answer.


class StrongWarning(Note):
    """The answer is likely to be wrong. `--quiet` does not hide this."""


def note(message: str, size: float = 0, *, field: str | None = None) -> None:
    warnings.warn(Note(message, field, size), stacklevel=_callers_level())


def warn(message: str, *, field: str | None = None) -> None:
    warnings.warn(StrongWarning(message, field), stacklevel=_callers_level())


_IS_SILENT = ContextVar("is_silent", default=False)


@contextmanager
def in_silence() -> Iterator[list[Note]]:
    """What a trial has to say is not about the user's question. It is in the list afterwards."""
    notes: list[Note] = []
    token = _IS_SILENT.set(True)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Note)
        try:
            yield notes
        finally:
            _IS_SILENT.reset(token)
            notes += (one.message for one in caught if isinstance(one.message, Note))


def is_silent() -> bool:
    return _IS_SILENT.get()


def say_again(notes: Sequence[Note]) -> None:
    for one in notes:
        warnings.warn(one, stacklevel=_callers_level())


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
