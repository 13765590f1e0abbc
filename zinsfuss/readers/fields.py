"""From a column of a file of cases to numbers: at once where it is plain, cell by cell if not."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np

from zinsfuss.arrays import Floats, floats
from zinsfuss.errors import ZinsfussError
from zinsfuss.notation import parse_rate
from zinsfuss.readers.numbers import folded, parse_number

Faults = dict[int, str]  # by row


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

    text = "\n".join(cells)
    if mark == "." and not text.strip("0123456789.\n"):
        places = [len(cell.partition(".")[2]) for cell in cells]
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
    try:
        numbers = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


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
