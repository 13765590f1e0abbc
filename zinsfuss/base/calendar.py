"""Time between dates."""

import numpy as np
from numpy.typing import NDArray

from zinsfuss.base.arrays import Floats, floats

Dates = NDArray[np.datetime64]


def exact_ages(births: Dates, today: Dates) -> Floats:
    """Whole years, and the days since the last birthday over those to the next; NaN for NaT.

    Those born on 29 February have their birthday on 1 March in other years.
    """
    months = births.astype("datetime64[M]")
    days = births - months

    def birthday(age: NDArray[np.int64]) -> Dates:
        return np.asarray((months + 12 * age).astype("datetime64[D]") + days)

    years = np.nan_to_num(year_of(today) - year_of(births)).astype(np.int64)
    years = years - (birthday(years) > today)
    last = birthday(years)
    return floats(years + (today - last) / (birthday(years + 1) - last))


def year_of(dates: Dates) -> Floats:
    since = dates.astype("datetime64[Y]") - np.datetime64("1970")
    return floats(1970 + since / np.timedelta64(1, "Y"))


def years_of_birth(ages: Floats, today: Dates) -> Floats:
    new_year = today.astype("datetime64[Y]")
    length = (new_year + 1).astype("datetime64[D]") - new_year
    gone = ((today - new_year) / np.timedelta64(1, "D") + 0.5) / length.astype(float)
    return floats(np.floor(year_of(today) + gone - ages))
