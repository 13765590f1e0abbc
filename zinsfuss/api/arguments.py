"""The types of the public functions' arguments."""

from collections.abc import Mapping, Sequence
from datetime import date

from numpy.typing import ArrayLike

from zinsfuss.readers.parsers import Table

Each = ArrayLike | None  # one value for all cases, or an array with one for each
EachTable = Table | Sequence[Table | None] | ArrayLike
Tables = EachTable | Mapping[str, Table]  # or one for each sex
Dates = date | Sequence[date | None] | Each
Lives = Sequence[tuple[EachTable | None, ArrayLike]] | None
ValuesByRate = Mapping[float, ArrayLike] | Sequence[tuple[ArrayLike, ArrayLike]]
Names = str | Sequence[str] | None
