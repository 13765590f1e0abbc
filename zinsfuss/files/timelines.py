"""Listed payments on one line of time, in years from the valuation date."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Array, Floats
from zinsfuss.base.calendar import Dates, year_of
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.wording import option
from zinsfuss.interest.cashflow import CashFlow, by_date
from zinsfuss.text.dates import YEARS
from zinsfuss.text.terms import PER_YEAR


class Listed(NamedTuple):
    """Amounts by dates, by calendar months or years, or by years from now."""

    when: Floats | Dates
    amounts: Floats
    lines: Sequence[int] | None = None
    unit: str = "years"  # The file counted the time from now in these.


def are_calendar_years(times: Floats) -> bool:
    return bool(YEARS[0] <= times.min() and times.max() <= YEARS[-1])


class Timeline(NamedTuple):
    flow: CashFlow
    counted: str  # This says in words how time was counted.
    has_dates: bool  # If not, a valuation date means nothing to it.
    first_day: Dates | None = None  # If time is counted in days, it runs from this one.


def timeline_of(listed: Listed, today: Array | None, file: str) -> Timeline:
    when: Array = listed.when
    if when.dtype == "datetime64[M]":
        start = when.min() if today is None else today.astype(when.dtype)
        times = (when - start) / np.timedelta64(12, "M")
        counted = f"Calendar months: {start} is time 0, and each later one a whole month on"
        earlier = when.min().astype("datetime64[D]") - np.timedelta64(1, "D")
        if today is None:
            counted += (
                f"; for payments at each month's end, give {option('valuation_date', earlier)}"
            )
    elif when.dtype.kind == "M":
        start = when.min() if today is None else today
        times = (when - start) / np.timedelta64(365, "D")
        counted = f"Time runs from {start}, in years of 365 days"
    elif are_calendar_years(when):
        start = when.min() if today is None else year_of(today)
        times = when - start
        counted = f"Calendar years: {start:g} is time 0, and each later one a whole year on"
        if today is None:
            counted += (
                f"; for payments at each year's end, give {option('valuation_date')} "
                f"{start - 1:g}-12-31"
            )
    else:
        length = f", {PER_YEAR[listed.unit]:.4g} to a year" if listed.unit != "years" else ""
        return Timeline(
            by_date(when, listed.amounts), f"Time is in {listed.unit} from now{length}", False
        )
    for row in np.flatnonzero((times < 0) | (times > MAX_YEARS))[:1]:
        place = f"{file}, line {listed.lines[row]}" if listed.lines else f"row {row}"
        fault = f"over {MAX_YEARS} years after" if times[row] > 0 else "before"
        raise ZinsfussError(f"{place}: the payment is {fault} the valuation date", "valuation_date")
    first_day = np.asarray(start) if when.dtype == "datetime64[D]" else None
    return Timeline(by_date(times, listed.amounts), counted, True, first_day)
