"""What a user may say about a file, where it does not speak for itself."""

from collections.abc import Mapping
from typing import NamedTuple


class Pick(NamedTuple):
    sex: str | None = None
    year: int | str | None = None
    sheet: str | None = None
    column: int | str | None = None
    where: Mapping[str, str] | None = None
    measure: str | None = None
    unit: str | None = None
    decimal: str | None = None
    select_rows: str | None = None
    expand: bool = False


DECIMAL_MARKS = {"point": ".", "comma": ","}
CHOICES = {
    "sex": ("male", "female", "both"),
    "measure": ("q", "l", "p", "d", "m"),
    "unit": ("fraction", "percent", "per-mille", "per-100000"),
    "decimal": tuple(DECIMAL_MARKS),
    "select_rows": ("selection", "attained"),
}
