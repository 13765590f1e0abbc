"""From columns of a file to dates. Whether the day or the month comes first is settled once."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

import numpy as np

from zinsfuss.base.calendar import Dates
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS, Faults
from zinsfuss.text.dates import ORDERS, YEARS, readings

_ISO = re.compile(r"(?:(?:(?:1[6-9]|2\d)\d\d-\d\d-\d\d)?\n)+", re.ASCII)
_TWO_WAYS = re.compile(r"\n[^\d\n]*?(\d\d?[-/].*)")
_DAY_NUMBER = re.compile(r"(\d{4,5})([.,]\d*)?", re.ASCII)


class DateReader:
    def __init__(self, order: str | None, day_zero: datetime.date) -> None:
        self._order, self._day_zero = order, day_zero

    def settle(self, cells: Iterable[str]) -> None:
        """By those of the cells that can be read in only one way."""
        shown, undecided = set(), None
        for cell in () if self._order else _TWO_WAYS.findall("\n" + "\n".join(cells)):
            with suppress(ZinsfussError):
                dates = readings(cell)
                shown |= {
                    order for order, other in zip(ORDERS, dates[::-1], strict=True) if not other
                }
                undecided = undecided or (all(dates) and len(set(dates)) > 1 and cell)
        if len(shown) == 1:
            self._order = shown.pop()
        elif undecided:
            raise UsageError(
                f"is {undecided} day first or month first? Give {option('date_order')} "
                f"{' or '.join(ORDERS)}",
                "date_order",
            )

    def read(self, cells: list[str]) -> tuple[Dates, Faults]:
        """NaT for an empty cell."""
        text = "\n".join(cells) + "\n"
        if "." in text or "/" in text:
            text = re.sub(r"(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", text)
        if "/" in text and self._order:
            as_iso = r"\3-\2-\1" if self._order == "day-first" else r"\3-\1-\2"
            text = re.sub(r"(\d\d)/(\d\d)/(\d{4})", as_iso, text)
        if text.count("\n") == len(cells) and _ISO.fullmatch(text):
            with suppress(ValueError):
                return np.array(text.split("\n")[:-1], "datetime64[D]"), {}
        dates, reasons = dict.fromkeys(cells, ""), {}
        for cell in filter(str.strip, dates):
            try:
                dates[cell] = self._date(cell).isoformat()
            except ZinsfussError as error:
                reasons[cell] = str(error)
        _warn_about_days(dates)
        faults = {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons}
        return np.array([dates[cell] for cell in cells], "datetime64[D]"), faults

    def _date(self, cell: str) -> datetime.date:
        number = _DAY_NUMBER.fullmatch(cell.strip())
        if number and int(number[1]) > YEARS[-1]:
            date = self._day_zero + datetime.timedelta(int(number[1]))
            note(f"a number among dates is a spreadsheet's count of days: {number[1]} is {date}")
            return date
        dates = readings(cell)
        found = dates[ORDERS.index(self._order)] if self._order else dates[0] or dates[1]
        if found is None:
            raise ZinsfussError(f"{cell!r} is not {self._order}, as the other dates are")
        return found


def _warn_about_days(dates: dict[str, str]) -> None:
    """A date such as 010160 loses its zero in a spreadsheet. Few counts of days look like one."""
    numbers = [
        cell.strip() for cell in islice(dates, SAMPLE_ROWS) if re.fullmatch(r" *\d{5} *", cell)
    ]
    for form in ("%d%m%y", "%m%d%y", "%y%m%d") if numbers else ():
        with suppress(ValueError):
            first, *_ = [datetime.datetime.strptime(f"0{number}", form) for number in numbers]
            warn(
                f"{numbers[0]} is taken as a spreadsheet's count of days, but may be a date with a "
                f"two-digit year ({first:%d %B %y}); if so, write the dates in full, as 1961-12-20"
            )
            return
