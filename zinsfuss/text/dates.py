"""Dates as people write them: 1961-12-20, 20.12.1961, 12/20/1961, 20 Dec 1961, 19611220."""

import datetime
import re
from typing import NamedTuple

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.text.words import folded

ORDERS = ("day-first", "month-first")
_MONTHS = (
    "jan|janvier|januar|january|janv|janner feb|february|februar|fev|fevr|fevrier "
    "mar|march|marz|maerz|mrz|mars apr|april|avr|avril may|mai jun|june|juni|juin "
    "jul|july|juli|juil|juillet aug|august|aout sep|sept|september|septembre "
    "oct|october|okt|oktober|octobre nov|november|novembre dec|december|dez|dezember|decembre"
)
_MONTH_NUMBERS = {
    name: str(number)
    for number, names in enumerate(_MONTHS.split(), 1)
    for name in names.split("|")
}
_TIME = r"(?:[ t]\d\d?:\d\d[\d:.+z-]*(?: [ap]m)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:([-/.]) ?(\d\d?)\2 ?(\d\d?)|(\d\d)(\d\d)){_TIME}", re.ASCII)
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}", re.ASCII)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_WORDED = [
    re.compile(rf"{one}[-./ ]*{other}[-.,/ ]+(?P<year>\d{{4}}|\d\d)", re.ASCII)
    for one, other in [(_DAY, "(?P<month>[a-z]+)"), ("(?P<month>[a-z]+)", _DAY)]
]
_ERAS = {"s": 1925, "昭和": 1925, "h": 1988, "平成": 1988, "r": 2018, "令和": 2018, "": 0}
_JAPANESE = re.compile(r"([shr]|昭和|平成|令和|(?=\d{4}年))(\d{1,4})[./年](\d\d?)[./月](\d\d?)日?")
YEARS = range(1600, 3001)


class Readings(NamedTuple):
    day_first: datetime.date | None
    month_first: datetime.date | None


def readings(cell: str) -> Readings:
    """The two are the same where the cell leaves no doubt. Dots put the day first."""
    text = folded(cell).lower().lstrip("'")
    found = _YEAR_FIRST.fullmatch(text)
    if found:
        dates = [_date(found[1], found[3] or found[5], found[4] or found[6], cell)] * 2
    elif found := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = found.groups()
        dates = [_date(year, second, first, cell), _date(year, first, second, cell)]
        if mark == ".":
            dates = dates[:1] * 2
    elif found := _JAPANESE.fullmatch(text):  # R7 is the seventh year of the era Reiwa.
        dates = [_date(str(_ERAS[found[1]] + int(found[2])), found[3], found[4], cell)] * 2
    elif found := _WORDED[0].fullmatch(text) or _WORDED[1].fullmatch(text):
        month = _MONTH_NUMBERS.get(found["month"], "0")
        dates = [_date(found["year"], month, found["day"], cell)] * 2
    else:
        dates = [None, None]
    if not any(dates):
        raise ZinsfussError(f"{cell[:40]!r} is not a date such as 1961-12-20 or 20.12.1961")
    return Readings(*dates)


def is_date(cell: str, is_expected: bool = False) -> bool:
    """By its form alone. Where one is expected, a count of days will do, and 19611220."""
    text = folded(cell).lower().lstrip("'")
    if re.fullmatch(r"\d+([.,]\d*)?", text, re.ASCII):
        return is_expected and float(text.replace(",", ".")) > YEARS[-1]
    return any(
        pattern.fullmatch(text) for pattern in (_YEAR_FIRST, _YEAR_LAST, _JAPANESE, *_WORDED)
    )


def is_month(cell: str) -> bool:
    """Such as 2026-01, 01/2026, Jan 2026 or January."""
    text = folded(cell).lower()
    worded = re.fullmatch(r"([a-z]+)\.?(?:[ -]\d{4})?", text)
    if worded:
        return worded[1] in _MONTH_NUMBERS
    return bool(re.fullmatch(r"\d{4}[-/]\d\d?|\d\d?/\d{4}", text))


def parse_date(text: str) -> datetime.date:
    dates = set(filter(None, readings(text)))
    if len(dates) > 1:
        raise ZinsfussError(f"{text} may be {' or '.join(sorted(map(str, dates)))}; write it so")
    return dates.pop()


def _date(year: str, month: str, day: str, cell: str) -> datetime.date | None:
    if len(year) == 2:
        raise ZinsfussError(f"the year in {cell!r} lacks its century")
    try:
        return datetime.date(int(year), int(month), int(day)) if int(year) in YEARS else None
    except ValueError:
        return None
