"""Are the figures fractions, percent or basis points?"""

from itertools import chain

import numpy as np

from zinsfuss.errors import TableError, note, warn
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.curves import words
from zinsfuss.readers.curves.choice import UNITS
from zinsfuss.readers.curves.figures import Figures, number_of
from zinsfuss.readers.curves.series import Series
from zinsfuss.readers.curves.statements import settled, stated

# The largest bare figure of a curve is held against these.
_DOUBTED_FRACTION, _UNUSUAL_FRACTION, MOST_FRACTION = 0.1, 0.2, 0.6
_LEAST_PERCENT, _MOST_PERCENT = 1.1, 25
_DAYS_SAMPLED = 40


def in_fractions(
    file: str, series: Series, figures: Figures, kind: str | None, told: str | None
) -> Floats:
    numbers, bare = figures
    if not numbers[bare].any():
        if told == "bp":
            warn(f"{file} gives each figure its own unit, so --curve-unit has no effect")
        return numbers
    said, largest = stated(series, words.units), _largest(series, numbers[bare])
    if kind == "discount":  # A title's unit is that of the rates beside them.
        said = set()
    is_in_header = any(map(words.units, chain(series.headers, *series.labels)))
    if (
        said - {"fraction"}
        and largest < _UNUSUAL_FRACTION
        and not (told or is_in_header or series.is_history)
    ):
        warn(f"{file} speaks of {min(said)}, but is read as fractions; see --curve-unit")
        return numbers
    unit = settled(file, "--curve-unit", told, said, str)
    unit = unit or _guessed_unit(file, series, numbers[bare], largest, kind)
    return np.where(bare, numbers / UNITS[unit], numbers)


def _largest(series: Series, numbers: Floats) -> float:
    """In a history, other dates may show what the figures of one leave open."""
    days = series.days[:: len(series.days) // _DAYS_SAMPLED + 1] if series.days[1:] else []
    others = (number_of(quote.figure.text) for day in days for quote in day.quotes())
    return float(np.nanmax(np.abs([*numbers, *(number for number, bare in others if bare)])))


def _guessed_unit(
    file: str, series: Series, numbers: Floats, largest: float, kind: str | None
) -> str:
    figure = numbers[np.abs(numbers).argmax()]
    if kind == "discount":
        if numbers.max() > 10:
            note(f"{file} states no unit, and {figure:g} is read as a price per 100")
        return "percent" if numbers.max() > 10 else "fraction"
    is_list = not (series.is_history or series.is_coded)
    most_fraction = MOST_FRACTION if is_list else _UNUSUAL_FRACTION
    if largest < most_fraction and numbers.min() > -_UNUSUAL_FRACTION:
        is_doubted = abs(figure) >= _DOUBTED_FRACTION or numbers.min() < -0.02
        (warn if is_doubted else note)(
            f"{file} states no unit, so its figures are read as fractions: {figure:g} is "
            f"{100 * figure:g}%. If it is {figure:g}%, give --curve-unit percent"
        )
        return "fraction"
    if largest >= _LEAST_PERCENT and abs(figure) <= _MOST_PERCENT:
        note(
            f"{file} states no unit, so its figures are read in percent: {figure:g} is {figure:g}%"
        )
        return "percent"
    lines = [
        f"  --curve-unit {unit}  # {100 * figure / size:g}%"
        for unit, size in sorted(UNITS.items(), key=lambda pair: pair[0] != "percent")
        if unit == "percent" or (unit == "bp") == (largest > _MOST_PERCENT)
    ]
    if 0.7 <= numbers[0] == figure and (figure < _LEAST_PERCENT or 70 <= figure < 110):
        lines.append("  --curve-kind discount  # a discount factor")
    asked = f"{file} states no unit, and its figures leave it open. Say what {figure:g} is with"
    raise TableError("\n".join([asked, *lines]), "curve")
