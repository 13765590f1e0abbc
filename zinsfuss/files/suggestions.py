"""A reader's suggestions are tried before they are made, so that each leads to an answer."""

import os
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeVar

from zinsfuss.base.errors import ZinsfussError, in_silence
from zinsfuss.base.wording import Choice, Setting, option

T = TypeVar("T")
Read = Callable[[Sequence[Setting]], T]  # It reads the file with these settings added.
_MOST_SHOWN, _MOST_QUESTIONS = 12, 5
_SMALL_FILE = 2**18


def is_quickly_read(location: object) -> bool:
    """Each suggestion may need the file to be read once more."""
    # Unlike Path.is_file, this takes any text at all.
    if not (isinstance(location, str | PathLike) and os.path.isfile(location)):  # noqa: PTH113
        return False
    return Path(location).stat().st_size < _SMALL_FILE


def offering_what_works(read: Read[T]) -> T:
    """A choice that leads to a further question is completed. One that fails is not offered."""
    try:
        return read(())
    except ZinsfussError as error:
        if not error.choices:
            raise
        question = error
    working: list[Choice] = []
    remarks, faults = [question.postscript], []
    with in_silence():
        for choice in question.choices:
            typed = " ".join(option(*setting) for setting in choice.settings)
            if len(working) >= _MOST_SHOWN:
                remarks.insert(-1, f"or with {typed}")
                continue
            try:
                working += _completed(read, choice, remarks)
            except ZinsfussError as fault:
                faults.append(fault)
                remarks.append(f"With {typed}, it cannot be read: {fault.message}")
    question.choices, question.postscript = working, "\n".join(filter(None, dict.fromkeys(remarks)))
    if not working:
        question.advice = faults[0].advice
    raise question


def _completed(read: Read[T], choice: Choice, remarks: list[str], depth: int = 1) -> list[Choice]:
    """It adds to `remarks` what else the file leaves open."""
    try:
        read(choice.settings)
    except ZinsfussError as error:
        if depth == _MOST_QUESTIONS:
            raise
        completed = list(_each_completed(read, choice, error.choices, remarks, depth + 1))
        if not completed:
            raise
        remarks.append(f"Also, {error.message}")
        return completed
    return [choice]


def _each_completed(
    read: Read[T], first: Choice, further: Sequence[Choice], remarks: list[str], depth: int
) -> Iterator[Choice]:
    for choice in further:
        if set(choice.settings) & set(first.settings):  # It has been tried, and did not help.
            continue
        longer = Choice(first.settings + choice.settings, choice.remark or first.remark)
        try:
            yield from _completed(read, longer, remarks, depth)
        except ZinsfussError:
            continue
