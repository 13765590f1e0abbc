"""What the public functions take."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from numpy.typing import ArrayLike

from zinsfuss.files.choices import Location, Table
from zinsfuss.interest.curve import Curve

OneOrMany = ArrayLike | None  # This is one value for all cases, or an array with one for each.
EachTable = Table | Sequence[Table | None] | ArrayLike
Tables = EachTable | Mapping[str, Table]  # A mapping has one for each sex.
Dates = date | Sequence[date | None] | OneOrMany
Printed = Mapping[Any, Any] | Iterable[tuple[Any, Any]]  # Both sides may be numbers or text.
ValuesByRate = Mapping[float, ArrayLike] | Sequence[tuple[ArrayLike, ArrayLike]]
GivenCurve = Curve | Location | Mapping[float, float]
Rates = ArrayLike | Curve | None  # Text such as "3%/4%/4.5%" gives segment rates.
# This is text as on the command line, a list of such, or a mapping such as {"1-10": 100_000}.
ByYears = OneOrMany | Mapping[Any, Any] | Sequence[str | Mapping[Any, Any]]
Names = str | Sequence[str] | None
OtherLives = Sequence[tuple[EachTable | None, ArrayLike]]
