"""Click's types for what users type."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import click

from zinsfuss import notation
from zinsfuss.errors import ZinsfussError


class Parsed(click.ParamType):  # type: ignore[type-arg]  # older clicks have no type parameter
    def __init__(
        self,
        name: str,
        parse: Callable[[str], Any],
        offers: Callable[[], Iterable[str]] | None = None,
    ) -> None:
        self.name, self._parse, self._offers = name, parse, offers

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ZinsfussError as error:
            self.fail(str(error), param, ctx)

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> Any:
        from click.shell_completion import CompletionItem

        names = [n for n in (self._offers or list)() if n.lower().startswith(incomplete.lower())]
        if self.name == "table" and not names:
            return [CompletionItem(incomplete, type="file")]
        return [CompletionItem(name) for name in names]


def flatten(_: click.Context, __: click.Parameter, lists: Iterable[list[Any]]) -> list[Any]:
    """A repeated option and a list with commas mean the same."""
    return [item for items in lists for item in items]


def _table(text: str) -> str:
    if not text:
        raise ZinsfussError("a table's name cannot be empty")
    return text


def _table_names() -> Iterable[str]:
    from zinsfuss.readers.catalogue import bundled

    return bundled()


def _method_names() -> list[str]:
    from zinsfuss.methods.registry import every_method

    return ["all", "exact", *(entry.name.replace("A'", "Q") for entry in every_method())]


def _methods(text: str) -> list[str]:
    from zinsfuss.methods.registry import find_all

    names = []
    for name in (piece.strip().lower() for piece in text.split(",")):
        names += [name] if name in ("all", "exact") else [entry.name for entry in find_all(name)]
    return names


def _number(text: str) -> float:
    return float(notation.parse_decimal(text))


def _whole_numbers(text: str) -> list[int]:
    numbers = notation.parse_numbers(text)
    if any(number % 1 or number < 0 for number in numbers):
        raise ZinsfussError(f"{text!r} must be whole numbers from 0 up")
    return [int(number) for number in numbers]


def _other_life(text: str) -> tuple[float, str | None]:
    age, _, table = text.partition(":")
    return _number(age), table or None


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (column and equals):
        raise ZinsfussError(f"{text!r} is not COLUMN=VALUE")
    return column.strip(), value.strip()


def _k1(text: str) -> float | str:
    return text if text[:1].isalpha() else _number(text)


def _frequency(text: str) -> float:
    named = {"annual": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12, "weekly": 52}
    return named.get(text.strip().lower()) or _number(text)


TABLE = Parsed("table", _table, _table_names)
METHODS = Parsed("names", _methods, _method_names)
NUMBER = Parsed("number", _number)
NUMBERS = Parsed("numbers", notation.parse_numbers)
WHOLE_NUMBERS = Parsed("numbers", _whole_numbers)
RATE = Parsed("rate", lambda text: float(notation.parse_rate(text)))
RATES = Parsed("rates", notation.parse_rates)
SHARE = Parsed("share", lambda text: float(notation.parse_share(text)))
TYPED = Parsed("number", notation.parse_typed)
VALUES = Parsed("values", notation.parse_values)
KNOWN = Parsed("rate=value", notation.parse_known)
OTHER_LIFE = Parsed("age[:table]", _other_life)
CONDITION = Parsed("column=value", _condition)
K1 = Parsed("k1", _k1)
FREQUENCY = Parsed("m", _frequency)
