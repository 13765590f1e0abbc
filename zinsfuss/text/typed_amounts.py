"""Typed amounts, alone and in lists. Those of one call settle each other's decimal mark."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.text.money import (
    Amount,
    MoneyStyle,
    TypedFigure,
    amount_of,
    currency_of,
    different_currencies,
    style_of,
)
from zinsfuss.text.notation import parse_numbers

T = TypeVar("T")


class Money(float):
    """A sum that knows how it was written."""

    currency: MoneyStyle


def parse_money(text: str) -> Money:
    """A comma before three digits separates thousands. A bare point there is asked about."""
    amount = parse_amount(text)
    mark = "." if "." in amount.readings and "," in text else amount.usual
    mark = mark if mark in amount.readings else next(iter(amount.readings))
    if amount.is_open and amount.usual == "," and not amount.is_plain and "," in text:
        warn(f"the comma in {text.strip()} is read as a thousands mark")
    if mark == "." and (found := re.fullmatch(r"[^\d,]*([1-9]\d{0,2})\.(\d{3})\W*", text)):
        whole, rest = found.groups()
        raise ZinsfussError(
            f"{text.strip()} reads two ways; write {whole}{rest}, or {whole}.{rest}0 for a decimal"
        )
    if mark == "," and re.search(r",\d{4}", text):
        raise ZinsfussError(f"{text.strip()} is not one amount; for several, repeat the option")
    money = Money(amount.readings[mark].value)
    money.currency = currency_of(amount, mark)
    return money


def currency_among(values: object) -> MoneyStyle:
    """That of the typed sums, however deep in lists. Those that name one must agree."""
    styles = [money.currency for money in _among(values, Money)]
    named = [style for style in styles if style.unit]
    if len(units := different_currencies(named)) > 1:
        raise ZinsfussError(f"the amounts are in {' and '.join(units)}; give them all in one")
    mark = "," if any(style.mark == "," for style in styles) else "."
    return replace(named[0] if named else MoneyStyle(), mark=mark)


def parse_amount(text: str, share: bool = False) -> Amount:
    amount = amount_of(text.strip())
    if not amount.readings or (amount.is_share and not share):
        raise ZinsfussError(f"{text!r} is not a number")
    return amount


def parse_values(text: str) -> list[Amount | TypedFigure]:
    """One amount, or a list. A lone comma between digits is no list."""
    whole, items = amount_of(text.strip()), text.split(",")
    if re.fullmatch(r"\s*\d+,\d+\s*", text):
        if not whole.is_open:
            note(f"the comma in {text.strip()} is read as a decimal comma")
        return [parse_amount(text)]
    thousands = re.fullmatch(r"\s*[-−]?\d{1,3}(,\d{3})+(\.\d*)?\s*", text)
    if whole.readings and (thousands or not whole.is_plain):
        if thousands and not whole.is_open:
            note(f"{text.strip()} is read as one number; for a list, repeat the option")
        return [parse_amount(text)]
    if whole.readings and len(items) > 1:
        note(f"{text.strip()} is read as a list; for one number, leave out the thousands mark")
    amounts = [parse_amount(item) for item in items if ":" not in item]
    if len({amount.is_plain for amount in amounts}) > 1:
        raise ZinsfussError(f"{text!r} may be a list or one number; repeat the option for a list")
    return [
        amount
        for item in items
        for amount in (
            [TypedFigure(n, 0) for n in parse_numbers(item)]
            if ":" in item
            else [parse_amount(item)]
        )
    ]


def parse_rounding(text: str) -> Amount:
    return parse_amount(text, share=True)


def settled(given: dict[str, Any], has_thousands: bool = False) -> dict[str, Any]:
    """With each amount, however deep in lists, as a figure and its rounding.

    With `has_thousands`, a comma before three digits separates them, unless others show otherwise.
    """
    amounts = list(_amounts(list(given.values())))
    unsure = [amount for amount in amounts if amount.is_open]
    mark = _mark(amounts, _of_one_size(given)) if unsure else None
    if given.get("amount") and not given.get("known"):  # Then the value is a sum of money too.
        has_thousands = True
    if mark is None and has_thousands and any("," in amount.text for amount in unsure):
        mark = "."
        for amount in (a for a in unsure if a.usual == "," and not a.is_plain):
            note(f"the mark in {amount.text} is not read as a decimal comma")
    if isinstance(share := given.get("rounding"), Amount) and share.is_share:
        given = given | {"rounding": None, "rounding_share": share.under(mark).value}
    for amount in list(_amounts([given.get("apply_to"), given.get("known")]))[:1]:
        given = given | {"typed_money": style_of(amount, mark)}
    for amount in unsure if mark is None else ():
        if "," in amount.text or amount.usual == ",":
            read, other = (
                amount.readings[m].value for m in (amount.usual, ",."[amount.usual == ","])
            )
            note(
                f"{amount.text} is read as {read:.15g}, with a decimal "
                f"{'comma' if amount.usual == ',' else 'point'}; if it is {other:.15g}, "
                "leave out the thousands mark"
            )
    return {
        name: _replaced(figures, lambda amount: amount.under(mark))
        for name, figures in given.items()
    }


def _of_one_size(given: dict[str, Any]) -> list[tuple[Amount, float]]:
    """Each has the sum that it is for. The known values are for 1, and a value is for --amount."""
    held = max(_among(given.get("amount"), Money), default=0.0) or 1.0
    sums = {"known": 1.0, "value": held}
    return [(amount, sums[name]) for name in sums for amount in _amounts(given.get(name))]


def _mark(amounts: list[Amount], alike: list[tuple[Amount, float]]) -> str | None:
    """By thousands marks; or else by the sizes of like figures, or by other decimal marks."""

    def shown(some: list[Amount]) -> str | None:
        marks = {mark for amount in some if len(amount.readings) == 1 for mark in amount.readings}
        return marks.pop() if len(marks) == 1 else None

    def spread(mark: str | None) -> float:
        for_one = (amount.under(mark).value / held for amount, held in alike)
        sizes = [math.log10(abs(size)) for size in for_one if size]
        return max(sizes, default=0) - min(sizes, default=0)

    if mark := shown([amount for amount in amounts if amount.groups_digits]):
        return mark
    if spread(closest := min(".,", key=spread)) < spread(None) - 2:
        return closest
    mark = shown(amounts)
    return mark if spread(mark) < spread(None) + 1 else None


def _amounts(value: object) -> Iterator[Amount]:
    return _among(value, Amount)


def _among(value: Any, kind: type[T]) -> Iterator[T]:
    if isinstance(value, kind):
        yield value
    elif isinstance(value, list | tuple):
        yield from (found for item in value for found in _among(item, kind))


def _replaced(value: Any, read: Callable[[Amount], TypedFigure]) -> Any:
    if type(value) in (list, tuple):
        return type(value)(_replaced(item, read) for item in value)
    return read(value) if isinstance(value, Amount) else value
