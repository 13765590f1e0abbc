"""Time between dates."""

from datetime import date

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zinsfuss.base.arrays import Floats, floats

Dates = NDArray[np.datetime64]


def current_day() -> Dates:
    return np.asarray(date.today(), "datetime64[D]")


def exact_ages(births: Dates, today: Dates) -> Floats:
    """Whole years, and the days since the last birthday over those to the next; NaN for NaT.

    Those born on 29 February have their birthday on 1 March in other years.
    """
    years = np.nan_to_num(year_of(today) - year_of(births)).astype(np.int64)
    years = years - (anniversary(births, years) > today)
    last = anniversary(births, years)
    return floats(years + (today - last) / (anniversary(births, years + 1) - last))


def anniversary(dates: Dates, years: ArrayLike) -> Dates:
    months = dates.astype("datetime64[M]")
    later = months + np.asarray(years) * np.timedelta64(12, "M")
    return np.asarray(later.astype("datetime64[D]") + (dates - months))


def year_of(dates: Dates) -> Floats:
    since = dates.astype("datetime64[Y]") - np.datetime64("1970")
    return floats(1970 + since / np.timedelta64(1, "Y"))


def years_of_birth(ages: Floats, today: Dates) -> Floats:
    new_year = today.astype("datetime64[Y]")
    length = (new_year + np.timedelta64(1, "Y")).astype("datetime64[D]") - new_year
    gone = ((today - new_year) / np.timedelta64(1, "D") + 0.5) / length.astype(float)
    return floats(np.floor(year_of(today) + gone - ages))
