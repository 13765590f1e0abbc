"""From the dates, months or years of payments to years from now, and how they were counted."""

from typing import NamedTuple

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow, by_date
from zinsfuss.limits import MAX_YEARS
from zinsfuss.numerics.arrays import Array
from zinsfuss.numerics.calendar import year_of
from zinsfuss.readers.cases.payments import Listed, are_calendar_years
from zinsfuss.readers.files.terms import PER_YEAR


class Timeline(NamedTuple):
    flow: CashFlow
    counted: str  # This says in words how time was counted.
    has_dates: bool  # If not, a valuation date means nothing to it.


def timeline_of(listed: Listed, today: Array | None, file: str) -> Timeline:
    when: Array = listed.when
    if when.dtype == "datetime64[M]":
        start = when.min() if today is None else today.astype(when.dtype)
        times = (when - start) / np.timedelta64(12, "M")
        counted = f"Calendar months: {start} is time 0, and each later one a whole month on"
        earlier = when.min().astype("datetime64[D]") - 1
        counted += f"; for payments at each month's end, give --valuation-date {earlier}" * (
            today is None
        )
    elif when.dtype.kind == "M":
        start = when.min() if today is None else today
        times = (when - start) / np.timedelta64(365, "D")
        counted = f"Time runs from {start}, in years of 365 days"
    elif are_calendar_years(when):
        start = when.min() if today is None else year_of(today)
        times = when - start
        counted = f"Calendar years: {start:g} is time 0, and each later one a whole year on"
        counted += (
            f"; for payments at each year's end, give --valuation-date {start - 1:g}-12-31"
            * (today is None)
        )
    else:
        length = f", {PER_YEAR[listed.unit]:.4g} to a year" * (listed.unit != "years")
        return Timeline(
            by_date(when, listed.amounts), f"Time is in {listed.unit} from now{length}", False
        )
    for row in np.flatnonzero((times < 0) | (times > MAX_YEARS))[:1]:
        place = f"{file}, line {listed.lines[row]}" if listed.lines else f"row {row}"
        fault = f"over {MAX_YEARS} years after" if times[row] > 0 else "before"
        raise ZinsfussError(f"{place}: the payment is {fault} the valuation date", "valuation_date")
    return Timeline(by_date(times, listed.amounts), counted, True)
