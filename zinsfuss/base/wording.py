"""How a message names a field, which depends on the way in, and what a mistyped name may mean.

Python has `tail="gompertz"` where the command line has `--tail gompertz`. A message asks `option`
for the words, so that nobody has to rewrite it afterwards.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

Setting = tuple[str, str]  # This is a field's name, and the value to give it.
_LEAST_LIKENESS = 0.7
_ALMOST_AS_NEAR = 0.08
_SHORTEST_PART, _MOST_OFFERED = 3, 3


class Restated(str):
    """A line that says what was given. It belongs in a heading, but is not worth a note."""


class Choice(NamedTuple):
    """Settings that would settle a question. They are for the `table` named, if there is one."""

    settings: tuple[Setting, ...]
    remark: str = ""
    table: str = ""


class Voice:
    """Python's words. The command line has a voice of its own."""

    def name(self, field: str) -> str:
        return field

    def setting(self, field: str, value: str) -> str:
        if field.endswith(("where", "map")):
            column, _, cell = value.partition("=")
            return f'{field}={{"{column}": "{cell}"}}'
        return f"{field}={value}" if value.isdigit() else f'{field}="{value}"'

    def choice(self, choice: Choice) -> str:
        keywords: dict[str, str] = {}
        for field, value in choice.settings:
            keyword = self.setting(field, value)
            if field in keywords:  # Several conditions make one mapping.
                keyword = f"{keywords[field]} | {keyword.partition('=')[2]}"
            keywords[field] = keyword
        settings = ", ".join(keywords.values())
        return f'load_table("{choice.table}", {settings})' if choice.table else settings

    def how_to_pick(self) -> str:
        """Within a second file of tables."""
        return "Pick within that file by load_table, and pass on the table"


_VOICE = ContextVar("voice", default=Voice())  # noqa: B039 - a voice holds no state
_RENAMED: ContextVar[Mapping[str, str] | None] = ContextVar("renamed", default=None)


def voice() -> Voice:
    return _VOICE.get()


@contextmanager
def speaking(new_voice: Voice) -> Iterator[None]:
    token = _VOICE.set(new_voice)
    try:
        yield
    finally:
        _VOICE.reset(token)


@contextmanager
def renamed(names: Mapping[str, str]) -> Iterator[None]:
    """Within the block, users know these fields by other names, as `sheet` is a scale's."""
    token = _RENAMED.set({field: _known_as(name) for field, name in names.items()})
    try:
        yield
    finally:
        _RENAMED.reset(token)


def option(field: str, value: object = None) -> str:
    """The field as the user would write it, perhaps with a value."""
    if value is None:
        return voice().name(_known_as(field))
    return voice().setting(_known_as(field), str(value))


def choice_of(*settings: Setting, remark: str = "") -> Choice:
    return Choice(tuple((_known_as(field), value) for field, value in settings), remark)


def _known_as(field: str) -> str:
    return (_RENAMED.get() or {}).get(field, field)


def quoted(word: str) -> str:
    """As one word of a command. Windows' cmd knows only double quotes, so they come first."""
    if word and not re.search(r"[^\w@%+=:,./-]", word, re.ASCII):
        return word
    if re.search(r'["$`\\\n]|!(?!=)', word):  # A Unix shell would act on these within them.
        return "'" + word.replace("'", "'\"'\"'") + "'"
    return f'"{word}"'


def counted(count: float, noun: str) -> str:
    """Such as `1 row` or `1,200 rows`."""
    return f"1 {noun}" if count == 1 else f"{count:,.10g} {noun}s"


def nearest(typed: str, names: Iterable[str]) -> list[str]:
    """The name that is most like it, and any that come close. It may be a part of a name."""
    from difflib import SequenceMatcher

    word = _plain(typed)

    def likeness(name: str) -> float:
        plain = _plain(name)
        ratio = SequenceMatcher(None, word, plain).ratio()
        if sorted(word) == sorted(plain):  # Some letters have changed places.
            return max(ratio, 0.9)
        is_part = min(len(word), len(plain)) >= _SHORTEST_PART and (word in plain or plain in word)
        is_part = is_part or name.lower().startswith(f"{word}-")
        return max(ratio, _LEAST_LIKENESS * is_part)

    scores = {name: likeness(name) for name in names}
    least = max(_LEAST_LIKENESS, max(scores.values(), default=0) - _ALMOST_AS_NEAR)
    close = (name for name in scores if scores[name] >= least)
    return sorted(close, key=lambda name: -scores[name])[:_MOST_OFFERED]


def did_you_mean(typed: str, names: Iterable[str]) -> str:
    """The end of a refusal. It is empty if no name is near."""
    close = nearest(typed, names)
    return f"; did you mean {one_of(close)}?" if close else ""


def one_of(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} or {last}" if others else last


def all_of(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name[:100].lower()))
