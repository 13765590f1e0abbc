"""An estimate with its likely range and bounds, to no more digits than they deserve."""

import math

import numpy as np

from zinsfuss.jobs.answers import LIKELY, Results
from zinsfuss.numerics.arrays import Floats
from zinsfuss.output.writers import rounded

LIKELY_TITLE, BOUNDS_TITLE = "likely (9 in 10)", "bounds"
_MOST_DIGITS = 9
_POWERS = {6: "millions", 9: "billions"}


def with_ranges(report: Results, digits: int | None) -> Results:
    """The estimate leads, then the likely range, then the bounds; each range is one column."""
    columns = report.columns
    name = "rate" if "value" in report.keys else "value"
    unit, scale = ("%", 100) if name in report.percents else ("", 1.0)
    figures = scale * columns[name]
    reach = scale * (columns[LIKELY[1]] - columns[LIKELY[0]]) / 2
    places = _places(figures, reach) if digits is None else [digits] * len(figures)
    heading = []
    power = _power(figures) if digits is None and "exact" not in columns else 0
    if power:
        scale, places = 10.0**-power, [own + power for own in places]
        heading = [f"Amounts in {_POWERS[power]}"]

    def texts(column: str) -> list[str]:
        pairs = zip(scale * columns[column], places, strict=True)
        return _aligned([_text(rounded(column, n, own), own, unit) for n, own in pairs], unit)

    def span(low: str, high: str) -> list[str]:
        ends = zip(texts(low), texts(high), strict=True)
        return ["-" if a.strip() == b.strip() == "-" else f"{a} to {b}" for a, b in ends]

    shown = {key: own for key, own in columns.items() if key in report.keys}
    shown[name] = texts(name)
    if "predicted_error" in columns and "exact" not in columns:
        shown["predicted_error"] = texts("predicted_error")
    for title, ends in (LIKELY_TITLE, LIKELY), (BOUNDS_TITLE, ("lower", "upper")):
        if np.isfinite([columns[end] for end in ends]).any():
            shown[title] = span(*ends)
    rest = {n: own for n, own in columns.items() if n not in {*shown, *LIKELY, "lower", "upper"}}
    return report._replace(
        heading=[*report.heading, *heading],
        columns=shown | rest,
        figures=[n for n in shown if n not in report.keys],
    )


def _power(figures: Floats) -> int:
    largest = np.abs(np.nan_to_num(figures)).max()
    return max((power for power in _POWERS if 10.0**power * 10 <= largest), default=0)


def _places(figures: Floats, reach: Floats) -> list[int]:
    """Down to the first digit of the range's half-width, or its second after a 1 or a 2."""
    with np.errstate(all="ignore"):
        sizes = np.floor(np.log10(np.nan_to_num(np.abs(figures), nan=1) + 1e-9))
        places = np.minimum(-np.floor(np.log10(reach / 3)), _MOST_DIGITS - 1 - sizes)
    known = np.isfinite(places)
    # With no range to go by: as the other rows, or else to four digits.
    return [
        int(n) for n in np.where(known, places, places[known].max() if known.any() else 3 - sizes)
    ]


def _text(number: Floats, places: int, unit: str) -> str:
    if not math.isfinite(number):
        return "-"
    if abs(number) >= 1e16:
        return f"{number:.8e}"
    return f"{number:{',' * bool(abs(number) >= 1e4)}.{max(places, 0)}f}{unit}"


def _aligned(texts: list[str], unit: str) -> list[str]:
    """On the decimal point."""
    wholes = [len(text.removesuffix(unit).partition(".")[0]) for text in texts]
    longest = max(wholes)
    padded = [" " * (longest - own) + text for own, text in zip(wholes, texts, strict=True)]
    width = max(map(len, padded))
    return [text.ljust(width) for text in padded]
