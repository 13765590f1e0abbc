"""From a column of a file of cases to numbers: at once where it is plain, cell by cell if not."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np

from zinsfuss.arrays import Floats, Ints, floats
from zinsfuss.errors import ZinsfussError
from zinsfuss.notation import parse_rate
from zinsfuss.readers.numbers import folded, parse_number

Faults = dict[int, str]  # by row
_TENS = floats([10**n for n in range(16)])
_AS_POINTS = {".": {}, ",": str.maketrans(",.", ".,")}


def _readings(cell: str) -> dict[str, float]:
    found = {mark: parse_number(cell, mark) for mark in ".,"}
    return {mark: number for mark, number in found.items() if number is not None}


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The one mark that these cells show to be the decimal one, if they do."""
    marks = {next(iter(found)) for found in map(_readings, cells) if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


def read_numbers(cells: list[str], mark: str | None) -> tuple[Floats, Faults]:
    """NaN for an empty cell. `mark` settles cells such as 1.234, which can be read two ways."""
    text = "\n".join(cells)
    if "%" not in text and not any(other in text for other in {".", ","} - {mark}):
        numbers = _at_once(cells, text)
        if numbers is not None:
            return numbers, {}

    def parse(cell: str) -> float:
        found = _readings(cell)
        if not found or not all(map(math.isfinite, found.values())):
            raise ZinsfussError(f"{cell[:40]!r} is not a number")
        if len(set(found.values())) > 1 and mark is None:
            raise ZinsfussError(
                f"the mark in {cell!r} may be decimal or thousands; give --input-decimal"
            )
        return found.get(mark or ".", next(iter(found.values())))

    return _one_by_one(cells, parse)


def read_rates(cells: list[str]) -> tuple[Floats, Faults]:
    """As on the command line: 4%, 3,5 % or 0.04."""
    numbers = _at_once(cells, "\n".join(cells))
    if numbers is not None and np.abs(numbers).max(initial=0) < 0.2:
        return numbers, {}
    return _one_by_one(cells, lambda cell: float(parse_rate(folded(cell).lstrip("'"))))


def rounding_of(cells: list[str], numbers: Floats, mark: str | None) -> Floats:
    """Half a unit of each cell's last digit."""

    def decimals(cell: str) -> int:
        digits, _, exponent = cell.strip().lower().partition("e")
        own = decimal_mark([cell]) or mark or "."
        return sum(map(str.isdigit, digits.partition(own)[2])) - int(exponent or 0)

    places: Ints | list[int]
    if mark and (
        plain := _plain_decimals("\n".join(cells).translate(_AS_POINTS[mark]), len(cells))
    ):
        places = plain[1]
    else:
        places = [
            decimals(c) if n == n else 0 for c, n in zip(cells, numbers.tolist(), strict=True)
        ]
    return floats(0.5 * 10.0 ** -np.clip(places, -300, 300))


def _at_once(cells: list[str], text: str) -> Floats | None:
    if "_" in text:  # which float() would take for a thousands mark
        return None
    if "," in text or "%" in text:
        if text.count("\n") != len(cells) - 1:
            return None
        cells = text.replace(",", ".").replace(" %", "%").replace("%", "e-2").split("\n")
    if plain := _plain_decimals(
        "\n".join(cells) if "," in text or "%" in text else text, len(cells)
    ):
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
