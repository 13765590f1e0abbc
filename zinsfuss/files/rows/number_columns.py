"""From a column of a file of cases to numbers: at once where it is plain, cell by cell if not."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.text import table_headers
from zinsfuss.text.notation import parse_rate, parse_share
from zinsfuss.text.numbers import (
    OTHER_MARK,
    TwoReadings,
    Unambiguous,
    amount_of,
    disagree,
    is_number,
    marks_shown,
    readings_of,
)
from zinsfuss.text.words import folded

Faults = dict[int, str]  # These say what is wrong with each bad row.
SAMPLE_ROWS = 300
_TENS = floats([10**n for n in range(16)])
_AS_POINTS = {".": {}, ",": str.maketrans(",.", ".,")}
_PLAIN_MONEY = {
    mark: re.compile(
        rf"(?:(?:{signs} ?)?(?:[1-9]\d{{0,2}}(?:[{OTHER_MARK[mark]}']\d{{3}})+|\d+)"
        rf"(?:[{mark}]\d\d?)?(?:[ \xa0]?(?:€|EUR|CHF))?\n)+",
        re.ASCII,
    )
    for mark, signs in [(".", "(?:[$£€]|CHF|EUR|USD|GBP)"), (",", "(?:€|CHF|EUR)")]
}


class Mark(NamedTuple):
    sign: str | None  # It is None where a cell such as 1.234 is left open.
    is_settled: bool = False  # If so, the mark holds for the rest of the column too.
    assumed_at: int | None = None  # This is the first row that only custom decided.


def _mark_of(cell: str, mark: str | None) -> str:
    if cell.endswith("%") and disagree(readings_of(cell)):  # No percentage has thousands.
        return "," if "," in cell else "."
    usual = "." if isinstance(cell, Unambiguous) else mark or "."
    return next(iter(marks_shown([cell])), usual)


def shown_mark(cells: list[str], others: Iterable[str], separator: str) -> Mark | None:
    """By the column's own numbers, or else by the file's others. None if no number shows one."""
    text = "".join(cells)
    if "," not in text and "." not in text:
        return Mark(".")
    marks = marks_shown(islice((cell for cell in cells if "," in cell or "." in cell), SAMPLE_ROWS))
    if not marks:
        marks = marks_shown(others)
        # Decimal commas quoted in a comma-separated file may stand beside a program's points.
        if marks == {separator} and "." in text:
            return Mark(None)
    if len(marks) == 1:
        return Mark(marks.pop(), is_settled=True)
    return Mark(None) if marks else None


def usual_mark(cells: list[str], others: Iterable[str], separator: str) -> Mark:
    """Where no number shows the mark, a point is decimal, unless commas or semicolons are about."""
    shown = shown_mark(cells, others, separator)
    if shown is not None:
        return shown
    if "," in "".join(cells) or separator == ";":
        return Mark(None)
    return assumed_point(cells)


def assumed_point(cells: list[str]) -> Mark:
    two_way = (row for row, cell in enumerate(cells) if disagree(readings_of(cell)))
    return Mark(".", assumed_at=next(two_way, None))


def with_mark(cells: list[str], mark: str | None, wanted: str) -> list[str]:
    """The same numbers with `wanted` as their decimal mark, and neither mark for thousands."""

    def rewritten(cell: str) -> str:
        written = _mark_of(cell, mark)
        if written == wanted and not (is_number(cell) or disagree(readings_of(cell))):
            return cell
        return re.sub(
            r"[\d.,]*\d",
            lambda digits: digits[0].replace(OTHER_MARK[written], "").replace(written, wanted),
            cell,
        )

    text = "".join(cells)
    if mark and OTHER_MARK[mark] not in text and (mark == wanted or text.upper() == text.lower()):
        return cells if mark == wanted else [cell.replace(mark, wanted) for cell in cells]
    distinct = {cell: rewritten(cell) for cell in set(cells)}
    return [distinct[cell] for cell in cells]


def read_numbers(cells: list[str], mark: str | None, money: bool = False) -> tuple[Floats, Faults]:
    """NaN for an empty cell. `mark` settles cells such as 1.234, which can be read two ways."""
    text = "\n".join(cells)
    if "%" not in text and not any(other in text for other in {".", ","} - {mark}):
        numbers = _at_once(cells, text)
        if numbers is not None:
            return numbers, {}
    if (
        money
        and mark
        and _PLAIN_MONEY[mark].fullmatch(f"{text}\n")
        and set(map(type, cells)) == {str}
    ):
        digits = re.sub(rf"[^\d\n{mark}]+", "", text)
        numbers = _at_once(digits.split("\n"), digits)
        if numbers is not None and len(numbers) == len(cells):
            return numbers, {}

    def parse(cell: str) -> float:
        found = readings_of(cell)
        if not (found and (money or is_number(cell)) and all(map(math.isfinite, found.values()))):
            raise ZinsfussError(f"{cell[:40]!r} is not a number")
        if disagree(found) and cell.endswith("%"):
            return found[_mark_of(cell, mark)]
        if disagree(found) and mark is None:
            raise TwoReadings(cell, found)
        return found.get(mark or ".", next(iter(found.values())))

    return _one_by_one(cells, parse)


def read_rates(cells: list[str]) -> tuple[Floats, Faults]:
    """As on the command line: 4%, 3,5 % or 0.04."""
    numbers = _at_once(cells, "\n".join(cells))
    if numbers is not None and not (np.abs(numbers) >= 0.2).any():
        return numbers, {}
    return _one_by_one(cells, lambda cell: float(parse_rate(folded(cell).lstrip("'"))))


def read_shifts(cells: list[str]) -> tuple[Floats, Faults, Flags]:
    """As rates, or in a report's words. The flags mark those that go both ways, as ±25bp does."""
    from zinsfuss.text.sensitivities import parse_shift

    both_ways = set()

    def parse(cell: str) -> float:
        shift = parse_shift(folded(cell).lstrip("'"))
        if shift.is_both_ways:
            both_ways.add(cell)
        return shift.size

    return *_one_by_one(cells, parse), np.fromiter(map(both_ways.__contains__, cells), bool)


def read_shares(cells: list[str]) -> tuple[Floats, Faults]:
    """60% or 0.6."""
    return _one_by_one(cells, lambda cell: float(parse_share(folded(cell).lstrip("'"))))


def under_header(cells: list[str], header: str) -> list[str]:
    """With the sign, if the header says that they are in percent or in basis points."""
    sign = ""
    if table_headers.unit(header) == "percent":
        sign = "%"
    elif table_headers.names_bp(header):
        sign = "bp"
    if not sign:
        return cells
    return [c if "%" in c or "bp" in c or not c.strip() else f"{c}{sign}" for c in cells]


def rounding_of(cells: list[str], mark: str | None) -> Floats:
    """Half a unit of each cell's last digit."""
    # Neither a sign nor an empty cell need slow a column down.
    text = "\n".join(cells if all(cells) else [cell or "0" for cell in cells])
    text = f"\n{text}".replace("\n-", "\n").replace("\n+", "\n")[1:]
    if mark and (plain := _plain_decimals(text.translate(_AS_POINTS[mark]), len(cells))):
        return floats(0.5 * 10.0 ** -plain[1])
    amounts = map(amount_of, cells)
    return floats([amount.under(mark).rounding if amount.readings else 0 for amount in amounts])


def _at_once(cells: list[str], text: str) -> Floats | None:
    if "_" in text:  # Python's float() would take that for a thousands mark.
        return None
    if not all(cells):
        filled, numbers = list(filter(None, cells)), np.full(len(cells), np.nan)
        found = _at_once(filled, "\n".join(filled)) if filled else floats([])
        if found is None:
            return None
        numbers[np.fromiter(map(bool, cells), bool, len(cells))] = found
        return numbers
    if "," in text or "%" in text:
        if text.count("\n") != len(cells) - 1:
            return None
        cells = text.replace(",", ".").replace(" %", "%").replace("%", "e-2").split("\n")
    plain = _plain_decimals("\n".join(cells) if "," in text or "%" in text else text, len(cells))
    if plain:
        return floats(plain[0] / _TENS[plain[1]])
    try:
        numbers = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


def _plain_decimals(text: str, count: int) -> tuple[Ints, Ints] | None:
    """Lines such as 12.345 as (12345, 3). Up to 15 digits, their quotient is float()'s answer."""
    raw = f"{text}\n".encode()
    letters = np.frombuffer(raw, np.uint8)
    ends, points = np.flatnonzero(letters == ord("\n")), np.flatnonzero(letters == ord("."))
    if len(ends) != count or raw.translate(None, b"0123456789.\n"):
        return None
    rows = np.searchsorted(ends, points)
    digits, places = np.diff(ends, prepend=-1) - 1, np.zeros(count, np.intp)
    digits[rows] -= 1
    places[rows] = ends[rows] - points - 1
    if digits.min() < 1 or digits.max() > 15 or not np.diff(rows).all():
        return None
    return np.fromstring(raw.replace(b".", b""), np.int64, sep="\n"), places


def _one_by_one(cells: list[str], parse: Callable[[str], float]) -> tuple[Floats, Faults]:
    numbers, reasons = {}, {}
    for cell in set(cells):
        try:
            numbers[cell] = parse(cell) if cell.strip() else math.nan
        except ZinsfussError as error:
            numbers[cell], reasons[cell] = math.nan, str(error)
    faults = (
        {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons} if reasons else {}
    )
    return np.fromiter(map(numbers.__getitem__, cells), float, len(cells)), faults
