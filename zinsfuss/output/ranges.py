"""An estimate with its likely range and bounds, to no more digits than they deserve."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.display import Display, rows_shown
from zinsfuss.output.figures import Texts, as_text, formatted
from zinsfuss.output.streams import printable
from zinsfuss.output.writers import rounded
from zinsfuss.results.answers import Results, words
from zinsfuss.results.columns import (
    CAVEATS,
    CHANGE,
    DURATION,
    DURATION_RULE,
    FUNDED_RATIO,
    FUNDED_STATUS,
    RATE,
    Column,
    EstimateColumns,
    Kind,
)
from zinsfuss.text.money import MoneyStyle

LIKELY_RANGE, BOUNDS = Column("likely (9 in 10)", Kind.TEXT), Column("bounds", Kind.TEXT)
_MOST_DIGITS, _LONGEST_UNIT, _LONGEST_FIGURE = 9, 3, 8
_POWERS = {6: "millions", 9: "billions"}


def with_ranges(
    report: Results,
    of: EstimateColumns,
    digits: int | None,
    spells_out_unit: bool = False,
    is_brief: bool = False,
) -> Results:
    """The estimate leads, then the likely range, then the bounds. Each range is one column.

    If it `is_brief`, large amounts that were typed in full are shown in millions.
    """
    columns, is_rate = report.columns, of.result.kind is Kind.RATE
    scale = 100 if is_rate else 1
    figures = columns[of.result] * scale
    may_scale = digits is None and of.exact not in columns
    style, about_unit = _unit(report, is_rate, figures, may_scale, spells_out_unit)
    if is_brief and digits is None and not style.power and np.nanmax(np.abs(figures)) >= 1e6:
        style = style._replace(after=f"m{style.after}", power=6)
    if digits is None:
        reach = (columns[of.likely[1]] - columns[of.likely[0]]) / 2 * scale
        places = [p + max(style.power, 0) for p in _places(figures, reach)]
    else:
        places = [digits] * len(figures)
    shown = _texts(report, of, style, places, spells_out_unit, is_brief)
    return _laid_out(report, of, shown)._replace(heading=[*report.heading, *about_unit])


def _unit(
    report: Results, is_rate: bool, figures: Floats, may_scale: bool, spells_out_unit: bool
) -> tuple[MoneyStyle, list[str]]:
    """How the figures are written, and any line that the heading needs for that."""
    style = MoneyStyle(after="%", power=-2) if is_rate else report.money
    if not (style and style.unit):
        power = _power(figures) if may_scale and not spells_out_unit else 0
        return MoneyStyle(power=power), [f"Amounts in {_POWERS[power]}"] if power else []
    if len(style.before + style.after) > _LONGEST_UNIT and not spells_out_unit:
        return style._replace(before="", after=""), [f"Amounts in {style.unit}"]
    return style, []


def _texts(
    report: Results,
    of: EstimateColumns,
    style: MoneyStyle,
    places: list[int],
    spells_out_unit: bool,
    is_brief: bool,
) -> Texts:
    columns, is_rate = report.columns, of.result.kind is Kind.RATE
    is_typed = bool(report.money and report.money.unit and not is_rate)

    def texts(column: Column, style: MoneyStyle = style) -> list[str]:
        pairs = zip(columns[column], places, strict=True)
        return _aligned([_text(column, number, p, style, is_typed) for number, p in pairs], style)

    amounts = [of.result, *(c for c in (CHANGE, DURATION_RULE) if c in columns)]
    if of.predicted_error in columns and of.exact not in columns:
        amounts.append(of.predicted_error)
    shown = {column: texts(column) for column in amounts}
    # Long figures fit the page only if their ranges go without the unit.
    is_long = len(shown[of.result][0]) > _LONGEST_FIGURE and not spells_out_unit
    of_ranges = style
    if (is_long or is_brief) and not is_rate:
        of_ranges = style._replace(before="", after="")
    for both, ends in (LIKELY_RANGE, of.likely), (BOUNDS, of.bounds):
        if np.isfinite([columns[end] for end in ends]).any():
            shown[both] = from_to(*(texts(end, of_ranges) for end in ends))
    if report.money and DURATION in columns:
        shown[DURATION] = [as_text(years, ".1f", "") for years in columns[DURATION]]
    if FUNDED_STATUS in columns:
        shown[FUNDED_STATUS] = texts(FUNDED_STATUS)
        shown[FUNDED_RATIO] = [as_text(100 * ratio, ".1f", "%") for ratio in columns[FUNDED_RATIO]]
    return shown


def _laid_out(report: Results, of: EstimateColumns, shown: Texts) -> Results:
    """The keys come first, then what is `shown` as text, then the other columns."""
    columns = report.columns
    keys = {column: cells for column, cells in columns.items() if column in report.keys}
    if RATE in columns and RATE not in (*keys, of.result):  # It is a result, and no more exact.
        keys[RATE] = columns[RATE].round(5)
    if report.money and np.isnan(keys[RATE]).all():  # Each plan of a total has its own.
        del keys[RATE]
    left_out = *keys, RATE, *shown, *of.likely, *of.bounds, CAVEATS
    rest = {column: cells for column, cells in columns.items() if column not in left_out}
    laid_out = keys | {column: words(cells) for column, cells in shown.items()} | rest
    figures_shown = [*shown, *report.figures]
    spare = [column for column in (DURATION, of.predicted_error) if column in shown]
    if FUNDED_STATUS in shown:
        spare = [column for column in (CHANGE, BOUNDS, DURATION) if column in shown]
    return report._replace(columns=laid_out, keys=[*keys], figures=figures_shown, spare=spare)


def from_to(lower: list[str], upper: list[str]) -> list[str]:
    ends = zip(lower, upper, strict=True)
    return ["-" if a.strip() == b.strip() == "-" else f"{a} to {b}" for a, b in ends]


def _power(figures: Floats) -> int:
    largest = np.abs(np.nan_to_num(figures)).max()
    return max((power for power in _POWERS if 10.0**power * 10 <= largest), default=0)


def _places(figures: Floats, reach: Floats) -> list[int]:
    """Decimals go down to the first digit of the half-width, or its second after a 1 or a 2."""
    with np.errstate(all="ignore"):
        sizes = np.floor(np.log10(np.nan_to_num(np.abs(figures), nan=1) + 1e-9))
        places = np.minimum(-np.floor(np.log10(reach / 3)), _MOST_DIGITS - 1 - sizes)
    known = np.isfinite(places)
    # A row with no range follows the other rows, or else has four digits.
    otherwise = places[known].max() if known.any() else 3 - sizes
    return [int(n) for n in np.where(known, places, otherwise)]


def _text(column: Column, number: float, places: int, style: MoneyStyle, is_typed: bool) -> str:
    scale = 10.0**style.power
    number = float(rounded(column, floats(number / scale), places))
    if not abs(number) < 1e16:
        return as_text(number, "", "")
    sign = "+" if column in (CHANGE, FUNDED_STATUS) and number > 0 else ""
    text = style.text(number * scale, places, sign)
    return text if abs(number) >= 1e4 or is_typed else text.replace(",", "")


def _aligned(texts: list[str], style: MoneyStyle) -> list[str]:
    """Lines the texts up on their decimal marks."""
    wholes = [len(text.removesuffix(style.after).partition(style.mark)[0]) for text in texts]
    longest = max(wholes)
    padded = [" " * (longest - whole) + text for whole, text in zip(wholes, texts, strict=True)]
    width = max(map(len, padded))
    return [text.ljust(width) for text in padded]


def display_of(results: Results, is_summary: bool = False) -> Display:
    """A summary is laid out as on a terminal. Otherwise the columns have their own names."""
    count = max(map(len, results.columns.values()))
    rows = rows_shown(count)
    results = results._replace(columns={c: x[rows] for c, x in results.columns.items()})
    if is_summary and results.estimates:
        results = with_ranges(results, results.estimates, None, spells_out_unit=True)
    cells = {
        column.title if is_summary else column.name: formatted(column, results, None)
        for column in results.columns
    }
    heading = [printable(line) for line in (*results.heading, *results.basis)]
    return Display(heading, cells, count, list(filter(None, results.remarks)))
