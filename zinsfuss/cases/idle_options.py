"""An option that makes no difference is named, since the user thinks that it does."""

import math
import warnings
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import TypeVar

from zinsfuss.base.errors import Note, ZinsfussError, note
from zinsfuss.base.wording import option
from zinsfuss.cases.trials import SAMPLE_ROWS, can_change, changes, sample_of, variants
from zinsfuss.request.question import Question

T = TypeVar("T")

# A file is read only once, so an option on how to read it is left to its reader.
_OF_READERS = {"payments", "input_decimal", "date_order", "hidden_rows", "expand", "decimal"}
_PARSERS_OF_READERS = "text", "encoding", "column=value"


def answered(question: Question[T]) -> T:
    found = question.answer()
    _note_idle(question, found)
    return found


def note_idle_on_grid(question: Question[T], answer: T) -> None:
    if math.prod(question.shape()) > SAMPLE_ROWS:
        note_idle_in_rows([question.flat()], question.given(), "this result")
    else:
        _note_idle(question, answer)


def note_idle_in_rows(questions: Sequence[Question[T]], names: Collection[str], rows: str) -> None:
    """Each of the flat `questions` is for some of the `rows`. Only these `names` are tried."""
    tried, heeded = set[str](), set[str]()
    for question in questions:
        for name in set(_worth_trying(question)).intersection(names) - heeded:
            tried.add(name)
            if can_change(question, name) or _is_remarked_on(sample_of(question), name):
                heeded.add(name)
    for name in sorted(tried - heeded):
        note(f"{option(name)} has no effect on {rows}", field=name)


def _note_idle(question: Question[T], answer: T) -> None:
    for name in _worth_trying(question):
        if not (changes(question, name, answer) or _is_remarked_on(question, name)):
            note(f"{option(name)} has no effect on this result", field=name)


def _worth_trying(question: Question[T]) -> list[str]:
    given, fields, of_readers = question.given(), question.fields(), set(_OF_READERS)
    if given.keys() & {"curve", "payments"}:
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
    with warnings.catch_warnings(record=True) as notes, suppress(ZinsfussError):
        warnings.simplefilter("always", Note)
        question.answer()
        return {str(one.message) for one in notes}
    return None
