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
    suffix, is_key = "%" * (column.kind is Kind.RATE), column in report.keys
    numbers = cells * (100.0 if suffix else 1.0)
    if is_key or column.kind is Kind.AGE:
        places = _decimals_needed(numbers)
    elif digits is None and column.kind is Kind.RELATIVE_ERROR:
        return [f"{n:.1e}" if math.isfinite(n) else "-" for n in numbers.tolist()]
    else:
        places = decimals_deserved(column, report) if digits is None else digits
        if shorter_by and digits is None:
            fewest = max(_LEAST_DIGITS - 1 - _magnitude(_leading(column, report, numbers)), 0)
            has_small = column.kind is Kind.FACTOR and ((numbers > 0) & (numbers < 1)).any()
            places = min(places, max(places - shorter_by, fewest, 2 * bool(has_small)))
            places -= places == 1 and bool(report.currency) and column.kind is Kind.MONEY
    if report.currency and column.kind is Kind.MONEY and not is_key:
        money, plus = report.currency, "+" * column.signed
        figures = rounded(column, numbers, places).tolist()
        return [
            printable(money.text(n, places, plus)) if math.isfinite(n) else "-" for n in figures
        ]
    is_large = report.figures and column.kind is Kind.MONEY and np.abs(numbers).max() >= 1e4
    has_commas = (is_large and is_key) or (report.currency and column.adds_up)
    style = f"{'+' * column.signed}{',' * bool(has_commas)}.{places}f"
    return [as_text(n, style, suffix) for n in rounded(column, numbers, places).tolist()]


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
