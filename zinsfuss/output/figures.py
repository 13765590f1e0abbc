"""A column of results as text for people, with as many decimals as it deserves."""

import math

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.output.streams import printable
from zinsfuss.output.writers import is_numeric, rounded
from zinsfuss.results.answers import Results
from zinsfuss.results.columns import OF_VALUES, Column, Kind

Texts = dict[Column, list[str]]
_LEAST_DIGITS = 5


def formatted(
    column: Column, report: Results, digits: int | None, shorter_by: int = 0
) -> list[str]:
    """Where room is short, a result gives up some decimals, but keeps five digits."""
    cells = report.columns[column]
    if not is_numeric(cells):
        return [printable(text or "") for text in cells]
    is_rate = column.kind is Kind.RATE
    numbers = cells * (100.0 if is_rate else 1.0)
    if column in report.keys or column.kind is Kind.AGE:
        places = _decimals_needed(numbers)
    elif digits is not None:
        places = digits
    elif column.kind is Kind.RELATIVE_ERROR:
        return [f"{n:.1e}" if math.isfinite(n) else "-" for n in numbers.tolist()]
    else:
        places = _decimals_with_room(column, report, numbers, shorter_by)
    figures, sign = rounded(column, numbers, places).tolist(), "+" if column.signed else ""
    money = report.currency
    if money and column.kind is Kind.MONEY and column not in report.keys:
        return [
            printable(money.text(n, places, sign)) if math.isfinite(n) else "-" for n in figures
        ]
    grouping = "," if _has_commas(column, report, numbers) else ""
    suffix = "%" if is_rate else ""
    return [as_text(n, f"{sign}{grouping}.{places}f", suffix) for n in figures]


def _decimals_with_room(column: Column, report: Results, numbers: Floats, shorter_by: int) -> int:
    places = decimals_deserved(column, report)
    if not shorter_by:
        return places
    fewest = max(_LEAST_DIGITS - 1 - _magnitude(_leading(column, report, numbers)), 0)
    if column.kind is Kind.FACTOR and ((numbers > 0) & (numbers < 1)).any():
        fewest = max(fewest, 2)
    places = min(places, max(places - shorter_by, fewest))
    if places == 1 and report.currency and column.kind is Kind.MONEY:
        return 0  # Money has cents, or no decimals.
    return places


def _has_commas(column: Column, report: Results, numbers: Floats) -> bool:
    if report.currency and column.adds_up:
        return True
    is_typed_money = bool(report.figures) and column.kind is Kind.MONEY and column in report.keys
    return is_typed_money and bool(np.abs(numbers).max() >= 1e4)


def as_text(number: float, style: str, suffix: str) -> str:
    if not math.isfinite(number):
        return "-"
    return f"{number:{style}}{suffix}" if abs(number) < 1e16 else f"{number:.8e}"


def _decimals_needed(numbers: Floats) -> int:
    finite = set(numbers[np.isfinite(numbers)].tolist())
    return max((len(f"{n:.8f}".rstrip("0").partition(".")[2]) for n in finite), default=0)


def decimals_deserved(column: Column, report: Results) -> int:
    if column.decimals is not None:
        return column.decimals
    if column.kind is Kind.RATE:
        return 5
    if column.kind is Kind.MONEY:
        values = _leading(column, report, report.columns[column])
        # Cents would say too little of a premium of 0.0066.
        is_small = is_numeric(values) and 0 < np.nan_to_num(np.abs(values)).max(initial=0) < 1
        return 2 if report.currency and not is_small else _decimals(values)
    numbers = report.columns[column]
    # Without two decimals, the end of a long column would show as 0.
    return max(_decimals(numbers), 2 * bool(((numbers > 0) & (numbers < 1)).any()))


def _leading(column: Column, report: Results, numbers: Floats) -> Floats:
    """The figures whose size settles its decimals. Errors and bounds follow the value."""
    if column.kind is not Kind.MONEY:
        return numbers
    money = (cells for other, cells in report.columns.items() if other.kind is Kind.MONEY)
    return report.columns.get(OF_VALUES.exact, next(money))


def _decimals(numbers: Floats) -> int:
    """Six, or fewer for large figures and more for small ones."""
    magnitude = _magnitude(numbers)
    return min(max(3 - magnitude, 6), 15) if magnitude < 2 else max(7 - magnitude, 0)


def _magnitude(numbers: Floats) -> int:
    largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0) if is_numeric(numbers) else 1
    return math.floor(math.log10(largest)) if largest else 0
