"""What a user may say about a file, where it does not speak for itself."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from zinsfuss.base.arrays import Array
from zinsfuss.base.wording import Setting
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

    def with_settings(self, settings: Sequence[Setting]) -> "TableChoice":
        fields: dict[str, Any] = self._asdict()
        for name, text in settings:
            if name == "where":
                column, _, value = text.partition("=")
                fields[name] += ((column, value),)
            else:
                fields[name] = text
        return TableChoice(**fields)


class PaymentsChoice(NamedTuple):
    map: Conditions
    mark: str | None
    sheet: str | None
    date_order: str | None
    hidden_rows: str | None


class CurveChoice(NamedTuple):
    member: str | None
    sheet: str | None
    column: str | None
    date: Array | None
    kind: str | None
    unit: str | None
    compounding: float | None
    valuation_date: Array | None
    input_decimal: str | None
    date_order: str | None
