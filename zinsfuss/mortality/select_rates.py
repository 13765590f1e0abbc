"""Select-and-ultimate tables."""

from typing import NamedTuple

import numpy as np

from zinsfuss.errors import TableError
from zinsfuss.mortality.table import LifeTable, derived, listed_qx


class SelectRates(NamedTuple):
    """q by (age at selection, whole years since), for a select period of so many years."""

    rates: dict[tuple[int, int], float]
    period: int


def selected(ultimate: LifeTable, select: SelectRates, age: int) -> LifeTable:
    """The table of a life selected at `age`: its select rates, then the ultimate ones."""
    years = [year for year in range(select.period) if (age, year) in select.rates]
    if not years:
        ages = [start for start, year in select.rates if year == 0] or [0]
        raise TableError(
            f"{ultimate.name} has no select rates for age {age}; "
            f"they run from age {min(ages)} to {max(ages)}",
            "selected_at",
        )
    qx = [select.rates[age, year] for year in years]
    resume = age + years[-1] + 1 - ultimate.first_age
    rest = listed_qx(ultimate)[max(resume, 0) :]
    cut_short = years[-1] + 1 < select.period and len(rest) > 0
    if qx[-1] < 1 and (resume < 0 or cut_short or years[-1] - years[0] >= len(years)):
        raise TableError(
            f"{ultimate.name} lacks some of the rates of a life selected at {age}", "selected_at"
        )
    return derived(ultimate, np.append(qx, rest), age + years[0], f"selected at {age}")
