"""Sums of money as they are typed, alone and in lists, and as they are shown again."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.text.notation import parse_numbers
from zinsfuss.text.numbers import (
    DASHES,
    Amount,
    TypedFigure,
    amount_of,
    decimal_of,
    pieces_of,
    power_and_mark,
    without_hedge,
)
from zinsfuss.text.words import folded

_SIGNS = {"eur": "€", "gbp": "£", "pou": "£", "dol": "$", "fr.": "chf", "fr": "chf", "sfr": "chf"}
T = TypeVar("T")
MarkOf = Callable[[Mapping[str, object]], str | None]


class MoneyStyle(NamedTuple):
    """How an amount was typed, so that results can be shown alike."""

    before: str = ""
    after: str = ""
    power: int = 0  # The scale stands for this power of ten.
    mark: str = "."

    def text(self, number: float, decimals: int | None = None, plus: str = "") -> str:
        """`decimals` are those after the scale. By default there are as many as it has."""
        size = abs(number) / 10**self.power
        digits = f"{size:,.12g}" if decimals is None else f"{size:,.{max(decimals, 0)}f}"
        if self.mark == ",":
            digits = digits.translate(str.maketrans(",.", ".,"))
        return f"{'-' if number < 0 else plus}{self.before}{digits}{self.after}"

    def roughly(self, number: float, digits: int = 4) -> str:
        """To so many significant digits."""
        return self.text(float(f"{number:.{digits}g}"))

    def in_full(self, number: float) -> str:
        """With two decimals, unless they are zeros."""
        return self.text(number, 2 * bool(round(number, 2) % 1))

    def typed(self, number: float) -> str:
        """With no currency and no thousands marks, so that a shell takes it as it is."""
        scale = {3: "k", 6: "m", 9: "bn", 12: "tn"}.get(self.power, "")
        return f"{number / 10**self.power:.12g}{scale}"

    @property
    def unit(self) -> str:
        return " ".join(f"{self.before} {self.after}".split())


def style_of(amount: Amount, mark: str | None = None) -> MoneyStyle:
    text = without_hedge(folded(amount.text)).translate(DASHES).lstrip("'")
    pieces = pieces_of(text)
    if pieces is None:
        return MoneyStyle()
    before, after = re.split(re.escape(pieces.digits), text, maxsplit=1, flags=re.IGNORECASE)
    before, after = (re.sub(r"[-+()]", "", words) for words in (before, after))
    mark = next(m for m in (mark or amount.usual, *amount.readings) if m in amount.readings)
    is_shown = bool(re.search("[.,]", pieces.digits))
    power, _ = power_and_mark(pieces)
    if before.strip() == "$":  # A space after it only keeps the shell off.
        before = "$"
    return MoneyStyle(
        before.lstrip(), after.lstrip(".,").rstrip(), power, mark if is_shown else "."
    )


def currency_of(amount: Amount, mark: str) -> MoneyStyle:
    """Its style without any scale."""
    style, pieces = style_of(amount, mark), pieces_of(amount.text)
    sign = pieces and pieces.currency
    if sign and (found := re.search(re.escape(sign) + " ?", style.before, re.IGNORECASE)):
        return MoneyStyle(found[0], mark=style.mark)
    is_spaced = style.after[: -len(sign or "")].endswith(" ") or style.power
    after = style.after[-len(sign) :] if sign else ""
    if sign and is_spaced:
        after = f" {after}"
    return MoneyStyle(after=after, mark=style.mark)


def different_currencies(styles: Iterable[MoneyStyle]) -> list[str]:
    """One spelling of each that these styles name."""
    units = (style.unit for style in styles if style.unit)
    signs = {_SIGNS.get(unit.lower()[:3], unit.lower()): unit for unit in units}
    if any(sign.endswith(("$", "d")) for sign in signs.keys() - {"$"}):
        signs.pop("$", None)  # A bare $ may be any dollar.
    return list(signs.values())


class Money(float):
    """A sum that knows how it was written."""

    currency: MoneyStyle | None  # A count of lives has none.
    written: Amount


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
    may_be_several = re.fullmatch(r" *[1-9]\d?(,[1-9]\d)+,[1-9]\d\d *", text)  # Or it is in lakhs.
    if may_be_several or (mark == "," and re.search(r",\d{4}", text)):
        raise ZinsfussError(f"{text.strip()} is not one amount; for several, repeat the option")
    money = Money(amount.readings[mark].value)
    money.currency, money.written = currency_of(amount, mark), amount
    return money


def parse_count(text: str) -> Money:
    """A count is written as a sum is, but says nothing of the currency."""
    count = parse_money(text)
    count.currency = None
    return count


def currency_among(values: object) -> MoneyStyle | None:
    """That of the typed sums, however deep in lists. Those that name one must agree."""
    styles = [money.currency for money in among(values, Money) if money.currency]
    if not styles:
        return None
    named = [style for style in styles if style.unit]
    _check_one_currency(named)
    mark = "," if any(style.mark == "," for style in styles) else "."
    return (named[0] if named else MoneyStyle())._replace(mark=mark)


def _check_one_currency(styles: Iterable[MoneyStyle]) -> None:
    units = different_currencies(styles)
    if len(units) > 1:
        raise ZinsfussError(f"the amounts are in {' and '.join(units)}; give them all in one")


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
    if whole.readings and not thousands and len(items) > 1 and not _may_be_a_list(items):
        if whole.is_plain and not _has_idle_zeros(items):
            warn(f"{text.strip()} is read as one number; for a list, repeat the option")
        return [parse_amount(text)]
    if whole.readings and (thousands or not whole.is_plain):
        if thousands and not whole.is_open:
            note(f"{text.strip()} is read as one number; for a list, repeat the option")
        return [parse_amount(text)]
    if whole.readings and len(items) > 1:
        warn(f"{text.strip()} is read as a list; for one number, leave out the thousands mark")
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


def _may_be_a_list(items: list[str]) -> bool:
    """Together they are one number too. A list has figures of like size, or round ones."""
    sizes = [abs(figure) for figure in map(decimal_of, items) if figure]
    if len(sizes) < len(items) or _has_idle_zeros(items):
        return False
    return max(sizes) < 3 * min(sizes) or not any(size % 5 for size in sizes)


def _has_idle_zeros(items: list[str]) -> bool:
    return any(re.search(r"^ *0\d|\.000$", item) for item in items)


def parse_rounding(text: str) -> Amount:
    return parse_amount(text, share=True)


def settled(given: Mapping[str, object], mark_of: MarkOf) -> dict[str, object]:
    """With each amount, however deep in lists, as a figure and its rounding.

    If any of them has two readings, `mark_of` decides on the decimal mark for all.
    """
    is_open = any(amount.is_open for amount in among(list(given.values()), Amount))
    mark, found = mark_of(given) if is_open else None, dict(given)
    # Another measure of the scheme only moves in proportion, so it may have any currency.
    added = [figures for name, figures in given.items() if name not in ("apply_to", "repeated")]
    _check_one_currency(currency_of(amount, ".") for amount in among(added, Amount))
    rounding = given.get("rounding")
    if isinstance(rounding, Amount) and rounding.is_share:
        found |= {"rounding": None, "rounding_share": rounding.under(mark).value}
    first = next(among([given.get("apply_to"), given.get("known")], Amount), None)
    if first:
        found["typed_money"] = style_of(first, mark)
    return {name: _under(mark, figures) for name, figures in found.items()}


def mark_shown_by(amounts: Iterable[Amount]) -> str | None:
    """The decimal mark on which those agree that can be read in only one way."""
    marks = {mark for amount in amounts if len(amount.readings) == 1 for mark in amount.readings}
    return marks.pop() if len(marks) == 1 else None


def among(value: object, kind: type[T]) -> Iterator[T]:
    """However deep in lists they are."""
    if isinstance(value, kind):
        yield value
    elif isinstance(value, list | tuple):
        yield from (found for item in value for found in among(item, kind))


def _under(mark: str | None, value: object) -> object:
    if type(value) is list or type(value) is tuple:
        return type(value)(_under(mark, item) for item in value)
    return value.under(mark) if isinstance(value, Amount) else value
