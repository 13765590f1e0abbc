"""An option that makes no difference is named, since the user thinks that it does."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np

from zinsfuss.base.errors import ZinsfussError, in_silence, note
from zinsfuss.base.wording import option
from zinsfuss.cases.trials import changes, sample_of, variants
from zinsfuss.request.fields import AnyField
from zinsfuss.request.question import Question
from zinsfuss.text.notation import is_path

T = TypeVar("T")

# A file is read only once, so an option on how to read it is left to its reader.
_OF_READERS = {"payments", "input_decimal", "date_order", "hidden_rows", "expand", "decimal"}
_OF_READERS |= {"first_age", "last_age", "unit", "measure"}
_COSTLY = {"old_rates", "variance", "percentile", "odds"}
_PARSERS_OF_READERS = "text", "encoding", "column=value"


def answered(question: Question[T]) -> T:
    found = question.answer()
    _tell(_idle(question, _worth_trying(question), found), "this result")
    return found


def note_idle(question: Question[T]) -> None:
    """For a question that stands in for the user's, and so is answered in silence."""
    with suppress(ZinsfussError):
        _tell(_idle(question, question.given()), "this result")


def left_to_note(
    given: Collection[str], fields: Mapping[str, AnyField], is_strict: bool | None
) -> set[str]:
    """The strict rule tries the facts of a case itself, and refuses those that are idle."""
    return {name for name in given if not (is_strict and fields[name].column)}


def note_idle_on_grid(question: Question[T], names: set[str], answer: T) -> None:
    if math.prod(question.shape()) > 1:
        note_idle_in_rows([question.flat()], names, "this result")
    else:
        _tell(_idle(question, names.intersection(_worth_trying(question)), answer), "this result")


def note_idle_in_rows(questions: Sequence[Question[T]], names: Collection[str], rows: str) -> None:
    """Each of the flat `questions` is for some of the `rows`. Only these `names` are tried."""
    tried, heeded = set[str](), set[str]()
    for question in questions:
        left = {name for name in _worth_trying(question) if name in names} - heeded
        if not left:
            continue
        tried |= left
        # Most options show their effect on the first row, which costs next to nothing.
        for some in dict.fromkeys([question.rows(np.arange(1)), sample_of(question), question]):
            idle = _idle(some, left)
            heeded |= left - idle
            left = idle
    _tell(tried - heeded, rows)


def _idle(question: Question[T], names: Collection[str], answer: T | None = None) -> set[str]:
    given, fields = question.given(), question.fields()
    if given.keys() & _COSTLY:
        # A fact of the case that changes its plain value counts for these too.
        plain = question.without(*_COSTLY, "method", "policies")
        facts = {name for name in plain.given() if name in names and fields[name].column}
        with suppress(ZinsfussError):
            names = set(names) - (facts - _idle(plain, facts))
    if not names:
        return set()
    with in_silence():
        found = question.answer() if answer is None else answer
    unchanged = (name for name in names if not changes(question, name, found))
    return {name for name in unchanged if not _is_remarked_on(question, name)}


def _tell(idle: set[str], result: str) -> None:
    for name in sorted(idle):
        note(f"{option(name)} has no effect on {result}", field=name)


def _worth_trying(question: Question[T]) -> list[str]:
    given, fields, of_readers = question.given(), question.fields(), set(_OF_READERS)
    if is_path(given.get("curve")) or "payments" in given:
        of_readers.add("valuation_date")
    return [
        name
        for name, value in given.items()
        if fields[name].is_option
        and fields[name].parser.name not in _PARSERS_OF_READERS
        and not (name in of_readers or name.startswith("curve_"))
        and not (isinstance(value, list | tuple) and not value)
    ]


def _is_remarked_on(question: Question[T], name: str) -> bool:
    """It has a note of its own, or serves as a check on the other figures."""
    said = _notes_of(question)
    return any(_notes_of(other) not in (said, None) for other in variants(question, name))


def _notes_of(question: Question[T]) -> set[str] | None:
    try:
        with in_silence() as notes:
            question.answer()
    except ZinsfussError:
        return None
    return set(map(str, notes))
