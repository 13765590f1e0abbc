"""An estimate with its likely range and bounds, to no more digits than they deserve."""

import numpy as np

from zinsfuss.numerics.arrays import Floats
from zinsfuss.output.figures import as_text
from zinsfuss.output.writers import rounded
from zinsfuss.results.answers import Results, words
from zinsfuss.results.columns import Column, EstimateColumns, Kind

LIKELY_RANGE, BOUNDS = Column("likely (9 in 10)", Kind.TEXT), Column("bounds", Kind.TEXT)
_MOST_DIGITS = 9
_POWERS = {6: "millions", 9: "billions"}


def with_ranges(report: Results, of: EstimateColumns, digits: int | None) -> Results:
    """The estimate leads, then the likely range, then the bounds. Each range is one column."""
    columns, has_exact = report.columns, of.exact in report.columns
    unit, scale = ("%", 100) if of.result.kind is Kind.RATE else ("", 1.0)
    figures = scale * columns[of.result]
    reach = scale * (columns[of.likely[1]] - columns[of.likely[0]]) / 2
    places = _places(figures, reach) if digits is None else [digits] * len(figures)
    heading = list(report.heading)
    if digits is None and not has_exact and (power := _power(figures)):
        scale, places = 10.0**-power, [decimals + power for decimals in places]
        heading.append(f"Amounts in {_POWERS[power]}")

    def texts(column: Column) -> list[str]:
        pairs = zip(scale * columns[column], places, strict=True)
        return _aligned([_text(float(rounded(column, n, p)), p, unit) for n, p in pairs], unit)

    shown = {of.result: texts(of.result)}
    if of.predicted_error in columns and not has_exact:
        shown[of.predicted_error] = texts(of.predicted_error)
    for both, ends in (LIKELY_RANGE, of.likely), (BOUNDS, of.bounds):
        if np.isfinite([columns[end] for end in ends]).any():
            shown[both] = from_to(*map(texts, ends))
    keys = {column: cells for column, cells in columns.items() if column in report.keys}
    rest = {c: cells for c, cells in columns.items() if c not in (*shown, *of.likely, *of.bounds)}
    laid_out = keys | {column: words(cells) for column, cells in shown.items()} | rest
    return report._replace(heading=heading, columns=laid_out, figures=list(shown))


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


def _text(number: float, places: int, unit: str) -> str:
    return as_text(number, f"{',' * (abs(number) >= 1e4)}.{max(places, 0)}f", unit)


def _aligned(texts: list[str], unit: str) -> list[str]:
    """Lines the texts up on their decimal points."""
    wholes = [len(text.removesuffix(unit).partition(".")[0]) for text in texts]
    longest = max(wholes)
    padded = [" " * (longest - whole) + text for whole, text in zip(wholes, texts, strict=True)]
    width = max(map(len, padded))
    return [text.ljust(width) for text in padded]
