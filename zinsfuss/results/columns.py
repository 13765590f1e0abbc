"""What each column of results is. The terminal, the writers, totals and plots all read this."""

from dataclasses import replace
from enum import Enum
from functools import cache
from typing import NamedTuple

from zinsfuss.base.arrays import Array
from zinsfuss.base.records import record


class Kind(Enum):
    RATE = "a fraction, which people see as a percentage"
    MONEY = "a value, an error in it or a bound on it; a terminal gives them the same decimals"
    FACTOR = "any other figure"
    AGE = "an age or a count, which is written without decimals where it is whole"
    RELATIVE_ERROR = "a small share, which a terminal shows with its power of ten"
    TEXT = "words"


@record
class Column:
    """A column that `adds_up` grows with a row's amount, and a file's total is its sum.

    The total of any other factor is its mean, weighted by value.
    """

    name: str
    kind: Kind = Kind.FACTOR
    label: str = ""  # A terminal shows this, if it is given, in place of the name.
    adds_up: bool = False
    power: int = 1  # It grows with this power of the amount.
    outwards: int = 0  # A lower bound is rounded down (-1), and an upper bound up (1).
    signed: bool = False  # A terminal shows its plus signs too.
    decimals: int | None = None  # A terminal shows so many, if the figures are not to decide.
    comes_last: bool = False  # Even as a key, it leaves the other columns in their places.

    @property
    def title(self) -> str:
        return self.label or self.name


Columns = dict[Column, Array]  # NaN and None are empty cells.

AGE = Column("age", Kind.AGE)
YEAR = Column("year", Kind.AGE)
CHOICE = Column("choice", Kind.AGE)
RATE = Column("rate", Kind.RATE)
SPREAD = Column("spread", Kind.RATE, comes_last=True)
NOMINAL_RATE = Column("nominal_rate", Kind.RATE, label="nominal", comes_last=True)
VALUE = Column("value", Kind.MONEY, adds_up=True)
CHANGE = Column("change", Kind.MONEY, adds_up=True, signed=True)
DURATION_RULE = Column("duration_rule", Kind.MONEY, label="duration rule")
SHIFT = Column("shift", Kind.RATE, signed=True, comes_last=True)
METHOD = Column("method", Kind.TEXT)
NOTE = Column("note", Kind.TEXT)
CAVEATS = Column("note", Kind.TEXT)  # This one is written even if it is empty.
DURATION = Column("duration")
MODIFIED_DURATION = Column("modified_duration", label="modified")
CONVEXITY = Column("convexity")
VARIANCE = Column("variance", adds_up=True, power=2)
FUNDED_STATUS = Column(
    "funded_status", Kind.MONEY, "funded status", adds_up=True, signed=True, comes_last=True
)
FUNDED_RATIO = Column("funded_ratio", label="funded", comes_last=True)
PERCENTILE = Column("percentile", Kind.MONEY)
EXPENSE_PART = Column("expense_part", Kind.MONEY, label="expense part", adds_up=True)


class EstimateColumns(NamedTuple):
    """A method's result and what is known of its error. They are all values, or all rates."""

    asked: Column  # The result is wanted at this rate, or for this value.
    result: Column
    exact: Column
    error: Column
    bounds: tuple[Column, Column]
    predicted_error: Column
    likely: tuple[Column, Column]


def _estimates_of(result: Column, asked: Column) -> EstimateColumns:
    def ends(prefix: str) -> tuple[Column, Column]:
        lower = replace(result, name=f"{prefix}lower", outwards=-1)
        return lower, replace(result, name=f"{prefix}upper", outwards=1)

    exact, error = replace(result, name="exact"), replace(result, name="error", signed=True)
    predicted = replace(error, name="predicted_error", label="predicted")
    return EstimateColumns(asked, result, exact, error, ends(""), predicted, ends("likely_"))


OF_VALUES, OF_RATES = _estimates_of(VALUE, asked=RATE), _estimates_of(RATE, asked=VALUE)


@cache
def higher_sum(order: int) -> Column:
    return Column(f"B{order}", adds_up=True)


@cache
def key_rate(term: float) -> Column:
    label = f"{12 * term:.3g}m" if 0 < term < 1 else f"{term:.5g}y"
    return Column(f"key_rate_{term:.12g}", label=label)


@cache
def factor(name: str) -> Column:
    """A plain figure that belongs to one job."""
    return Column(name)


@cache
def text(name: str) -> Column:
    """A column of words that belongs to one job."""
    return Column(name, Kind.TEXT)
