"""Amounts that are read as they stand, but may have been meant otherwise."""

import re
from collections.abc import Sequence

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import warn
from zinsfuss.base.wording import option
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS
from zinsfuss.files.rows.records import Chunk, Records
from zinsfuss.text import vocabulary
from zinsfuss.text.money import MoneyStyle, currency_of, different_currencies, style_of
from zinsfuss.text.numbers import amount_of
from zinsfuss.text.words import folded, words_of

_GROUP = re.compile(r"\d{3}(\.\d\d?)?")
_NO_UNIT = MoneyStyle()
_MOST_YEARS, _ROWS_WEIGHED = 120, 20


def check_scale(records: Records, place: int) -> None:
    for text in records.header[place], *records.titles:
        if re.search(vocabulary.SCALE_OF_AMOUNTS, folded(text).lower().replace("_", " ")):
            warn(
                f"{records.name} says {text.strip()[:60]!r}. Its amounts are taken as they stand, "
                "so the results are on that scale too, and not in units"
            )
            return


def check_signs(records: Records, chunk: Chunk, place: int, amounts: Floats) -> None:
    for row in np.flatnonzero(amounts < 0)[:1]:
        warn(
            f"{records.cell(chunk.lines[row], place)}: the amount is negative, so its value is "
            "taken off that of the others"
        )


def check_split(records: Records, chunk: Chunk, place: int, amounts: Floats, is_read: bool) -> None:
    """A comma between thousands may lack its quotes. The next column `is_read`, or is not."""
    if records.separator != "," or records.is_sheet or place + 1 == len(chunk.columns):
        return
    cells, rests = chunk.columns[place : place + 2]
    is_short = (amounts >= 1) & (amounts < 1000) & (amounts % 1 == 0)
    for row in np.flatnonzero(is_short)[:SAMPLE_ROWS].tolist():
        if (
            cells[row].isdigit()
            and _GROUP.fullmatch(rests[row])
            and _is_astray(rests, row, is_read)
        ):
            warn(
                f"{records.cell(chunk.lines[row], place)}: {cells[row]},{rests[row]} is read as "
                f"{cells[row]}, with {rests[row]} in the next column; if it is one amount, put it "
                "in quotes or leave out the comma"
            )
            return


def _is_astray(cells: Sequence[str], row: int, is_read: bool) -> bool:
    """No age or term is written so. An unread column may hold codes, but not round ones."""
    if is_read:
        return cells[row][0] == "0" or float(cells[row]) > _MOST_YEARS
    return cells[row].startswith("000") or not all(
        cell[:1].isdigit() for cell in cells[:_ROWS_WEIGHED]
    )


def holds_calendar_years(header: str, figures: Floats) -> bool:
    figures = figures[~np.isnan(figures)]
    are_so = len(figures) and ((figures >= 1900) & (figures <= 2100) & (figures % 1 == 0)).all()
    return bool(are_so and re.search(r"(?<!per )(?<!a )\b(year|yr|jahr|annee)\b", words_of(header)))


def styles_of(cells: list[str]) -> set[MoneyStyle]:
    return {style_of(amount) for amount in map(amount_of, _patterns(cells)) if amount.readings}


def _patterns(cells: list[str]) -> set[str]:
    """Cells that differ only in their digits are looked at once."""
    return set(re.sub(r"\d[\d.,' ]*\d|\d", "1", "\n".join(cells)).split("\n"))


def common_style(styles: set[MoneyStyle]) -> MoneyStyle:
    return next(iter(styles)) if len(styles) == 1 else MoneyStyle()


def currencies_of(cells: list[str]) -> set[MoneyStyle]:
    if not "".join(cells).encode().translate(None, b"0123456789.,-+% "):
        return set()
    return {_unit(cell) for cell in _patterns(cells)} - {_NO_UNIT}


def check_currencies(file: str, currencies: set[MoneyStyle]) -> None:
    units = different_currencies(currencies)
    if len(units) > 1:
        warn(f"{file} has {' and '.join(sorted(units))}, which are added as they stand")


def check_scales(records: Records, styles: set[MoneyStyle]) -> None:
    if len({bool(style.power) for style in styles}) > 1:
        warn(f"{records.name} has some values with a scale such as m, and some that are in units")


def currencies_in_rows(records: Records, chunk: Chunk, places: Sequence[int]) -> set[MoneyStyle]:
    """The currencies that these columns name. The amounts of one row must share theirs."""
    named = {unit for place in places for unit in currencies_of(chunk.columns[place])}
    for row in range(len(chunk.lines)) if len(named) > 1 else ():
        units = different_currencies(_unit(chunk.columns[place][row]) for place in places)
        if len(units) > 1:
            where, both = f"{records.name}, line {chunk.lines[row]}", " and ".join(sorted(units))
            warn(f"{where} has {both}, which are compared as they stand")
    return named


def _unit(cell: str) -> MoneyStyle:
    amount = amount_of(cell.strip())
    return currency_of(amount, ".")._replace(mark=".") if amount.readings else _NO_UNIT


def warn_about_point(where: str, cell: str) -> None:
    read, other = (amount_of(cell).under(mark).value for mark in ".,")
    warn(
        f"{where}: {cell.strip()} is read with a decimal point, as {read:,.15g}; if it is "
        f"{other:,.15g}, give {option('input_decimal', 'comma')}",
        field="input_decimal",
    )
