"""Time between dates."""

from datetime import date

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zinsfuss.base.arrays import Floats, floats

Dates = NDArray[np.datetime64]
_YEAR = np.timedelta64(12, "M")


def current_day() -> Dates:
    return np.asarray(date.today(), "datetime64[D]")


def exact_ages(births: Dates, today: Dates) -> Floats:
    """Whole years, and the days since the last birthday over those to the next; NaN for NaT.

    Those born on 29 February have their birthday on 1 March in other years.
    """
    months = births.astype("datetime64[M]")
    days = births - _first_days(months)
    years = np.nan_to_num((today.astype("datetime64[M]") - months) / _YEAR).astype(np.int64)
    years = years - (_first_days(months + years * _YEAR) + days > today)
    last, following = (_first_days(months + n * _YEAR) + days for n in (years, years + 1))
    return floats(years + (today - last) / (following - last))


def anniversary(dates: Dates, years: ArrayLike) -> Dates:
    months = dates.astype("datetime64[M]")
    return np.asarray(_first_days(months + np.asarray(years) * _YEAR) + (dates - months))


def _first_days(months: Dates) -> Dates:
    """Many dates share few months, and looking them up is quicker than numpy's calendar."""
    counts = np.asarray(months).astype(np.int64)
    if not counts.size or int(counts.max()) - int(counts.min()) >= counts.size:
        return np.asarray(months).astype("datetime64[D]")
    every = np.arange(counts.min(), counts.max() + 1).astype("datetime64[M]")
    return np.asarray(every.astype("datetime64[D]")[counts - counts.min()])


def year_of(dates: Dates) -> Floats:
    since = dates.astype("datetime64[Y]") - np.datetime64("1970")
    return floats(1970 + since / np.timedelta64(1, "Y"))


def years_of_birth(ages: Floats, today: Dates) -> Floats:
    new_year = today.astype("datetime64[Y]")
    length = (new_year + np.timedelta64(1, "Y")).astype("datetime64[D]") - new_year
    gone = ((today - new_year) / np.timedelta64(1, "D") + 0.5) / length.astype(float)
    return floats(np.floor(year_of(today) + gone - ages))
