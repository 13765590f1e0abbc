"""What a user may say about a file, where it does not speak for itself."""

import os
from typing import NamedTuple

from zinsfuss.base.arrays import Array
from zinsfuss.lives.table import LifeTable

Location = str | os.PathLike[str]
Table = LifeTable | Location
Conditions = tuple[tuple[str, str], ...]

CURVE_UNITS = {"fraction": 1, "percent": 100, "bp": 10_000}


class TableChoice(NamedTuple):
    sex: str | None = None
    year: str | None = None
    sheet: str | None = None
    column: str | None = None
    where: Conditions = ()
    measure: str | None = None
    unit: str | None = None
    decimal: str | None = None
    first_age: int | None = None
    last_age: int | None = None
    encoding: str | None = None
    member: str | None = None
    expand: bool | None = None
    select_rows: str | None = None


class CurveChoice(NamedTuple):
    sheet: str | None
    column: str | None
    date: Array | None
    kind: str | None
    unit: str | None
    compounding: float | None
    valuation_date: Array | None
    input_decimal: str | None
    date_order: str | None
