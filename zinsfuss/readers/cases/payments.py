"""A user's own payments, and spot curves: two columns of a file of cases."""

import re

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.curve import SpotCurve, spot_curve
from zinsfuss.limits import MAX_ROWS, MAX_YEARS
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.cases.number_columns import (
    column_mark,
    read_numbers,
    read_rates,
    under_header,
)
from zinsfuss.readers.cases.records import BadRow, Records, column_key, records_of
from zinsfuss.readers.files.numbers import is_number
from zinsfuss.readers.files.source import opened

_TIME = r"(times?|t|terms?|years?|maturity|tenor|zeit|jahre?|laufzeit|temps|annees?)(_?\(.*\))?"
_AMOUNT = r"(amounts?|payments?|cash_?flows?|betrag|zahlung(en)?|montant|flux)(_?\(.*\))?"
_RATE = r"(rates?|spot(_rate)?|yield|zins(satz)?|taux)(_?\(.*\)|_?(in_)?%)?"


def read_cash_flow(location: str, mark: str | None = None) -> CashFlow:
    _, times, amounts = _read_pairs(location, _AMOUNT, mark)
    dates, places = np.unique(times, return_inverse=True)
    return CashFlow(dates, np.bincount(places, amounts))


def read_curve(location: str, mark: str | None = None) -> SpotCurve:
    lines, terms, rates = _read_pairs(location, _RATE, mark)
    return spot_curve(terms, rates, lambda row: f"{location}, line {lines[row]}")


def _read_pairs(location: str, second: str, mark: str | None) -> tuple[list[int], Floats, Floats]:
    with opened(location) as source:
        records = records_of(source, lambda own: re.fullmatch(f"{_TIME}|{second}", column_key(own)))
        places = _places(records, second)
        lines: list[int] = []
        cells: list[list[str]] = [[], []]
        for chunk in records.chunks():
            _refuse(records, chunk.bad)
            lines += chunk.lines
            cells = [old + chunk.columns[place] for old, place in zip(cells, places, strict=True)]
            if len(lines) > MAX_ROWS:
                raise ZinsfussError(f"{source.name} has more than {MAX_ROWS:,} rows")
    if not lines:
        raise ZinsfussError(f"{source.name} has no rows")
    time_mark, amount_mark = (
        mark or column_mark(own, other, records.separator).sign
        for own, other in (cells, cells[::-1])
    )
    if second == _RATE:
        cells[1] = under_header(cells[1], records.header[places[1]])
    columns = (
        read_numbers(cells[0], time_mark),
        read_rates(cells[1]) if second == _RATE else read_numbers(cells[1], amount_mark, True),
    )
    for place, (numbers, faults) in zip(places, columns, strict=True):
        rows = np.flatnonzero(np.isnan(numbers))[:1]
        name = records.header[place]
        _refuse(records, [BadRow(lines[r], name, faults.get(r, "the cell is empty")) for r in rows])
    times = columns[0][0]
    for row in np.flatnonzero((times < 0) | (times > MAX_YEARS))[:1]:
        reason = f"a time is years from now, 0 to {MAX_YEARS}, not {times[row]:g}"
        _refuse(records, [BadRow(lines[row], records.header[places[0]], reason)])
    return lines, times, columns[1][0]


def _places(records: Records, second: str) -> list[int]:
    keys = [column_key(name) for name in records.header]
    found = [
        [i for i, key in enumerate(keys) if re.fullmatch(form, key)] for form in (_TIME, second)
    ]
    if all(len(places) == 1 for places in found):
        return [places[0] for places in found]
    if len(keys) == 2 and found[0] != [1] and found[1] != [0]:
        if any(is_number(name.strip()) for name in records.header):
            records.without_header()
            records.header = ["1", "2"]
        return [0, 1]
    wanted = "term and rate" if second == _RATE else "time and amount"
    raise ZinsfussError(f"{records.name} needs one column each headed {wanted}")


def _refuse(records: Records, bad: list[BadRow]) -> None:
    for row in bad[:1]:
        raise ZinsfussError(row.message(records.name))
