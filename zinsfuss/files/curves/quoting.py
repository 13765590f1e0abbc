"""How are the figures quoted? The options or the file's words say, or else the user is asked."""

import re
from collections.abc import Callable
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import TableError, UsageError, note, warn
from zinsfuss.base.wording import choice_of, option
from zinsfuss.files.choices import CURVE_UNITS, CurveChoice
from zinsfuss.files.curves.figures import Figures
from zinsfuss.files.curves.series import Series
from zinsfuss.interest.curve import INSTANTANEOUS
from zinsfuss.interest.rates import COMPOUNDINGS
from zinsfuss.text import curve_headers, vocabulary
from zinsfuss.text.numbers import rate_in_cell

T = TypeVar("T")
_USUAL_WAYS = [
    ("par", "2", "as for government bonds"),
    ("spot", "continuous", "as central banks fit them"),
    ("spot", "1", "yearly effective"),
]
# The largest bare figure of a curve is held against these.
_DOUBTED_FRACTION, _UNUSUAL_FRACTION, MOST_FRACTION = 0.1, 0.2, 0.6
_LEAST_PERCENT, _MOST_PERCENT = 1.1, 25
_DAYS_SAMPLED = 40


def stated(series: Series, read: Callable[[str, bool], set[T]]) -> set[T]:
    """By the nearest words that speak of it. Titles that say several things say nothing."""
    found = {meaning for text in series.headers for meaning in read(text, True)}
    if found:
        return found
    for cells in series.labels:  # A remark on only some rows is not about the curve.
        if cells and all(read(cell, True) for cell in cells):
            return {meaning for cell in cells for meaning in read(cell, True)}
    for texts in series.captions:
        found = {meaning for text in texts for meaning in read(text, False)}
        if found:
            return found if len(found) == 1 else set()
    return set()


def settled(
    file: str, field: str, told: T | None, said: set[T], word: Callable[[T], str]
) -> T | None:
    says = f"{file} says {' and '.join(sorted(map(word, said)))}"
    if told is None and len(said) > 1:
        raise TableError(f"{says} of one curve; give {option(field)}", "curve")
    if told is not None and said and told not in said:
        warn(f"{says}, but it is read as {word(told)}, as {option(field)} asks")
    return told or next(iter(said), None)


class Quoted(NamedTuple):
    figures: Floats  # These are fractions.
    kind: str
    compounding: float


def as_quoted(
    file: str, series: Series, terms: Floats, figures: Figures, choice: CurveChoice
) -> Quoted:
    kind = _kind(file, series, figures, choice.kind)
    if "segment" in series.term_header.lower() or (series.has_periods and kind != "forward"):
        raise TableError(
            f"{file} has rates for spans of years. If they are segment rates, type them as in "
            f"3%/4%/4.5%; if they are forward rates, give {option('curve_kind', 'forward')}",
            "curve",
        )
    if kind == "discount":
        if choice.compounding:
            message = f"{option('curve_compounding')} does not go with discount factors"
            raise UsageError(message, "curve_compounding")
        return Quoted(in_fractions(file, series, figures, kind, choice.unit), kind, 1)
    counts = stated(series, curve_headers.compoundings)
    compounding = settled(
        file, "curve_compounding", choice.compounding, counts, COMPOUNDINGS.__getitem__
    )
    if series.is_history and not (kind and compounding):
        raise _question(file, kind, compounding)
    if kind == "forward":
        _check_yearly_forwards(file, series, terms)
    rates = in_fractions(file, series, figures, kind, choice.unit)
    # Whoever has said anything about an export's figures has looked at its publisher's notes.
    is_told = choice.kind or choice.unit or choice.compounding
    if series.is_coded and series.days[0].date and not (is_told or (kind and compounding)):
        raise _question(file, kind, compounding)
    _warn_about_defaults(file, series, kind, compounding)
    return Quoted(rates, kind or "spot", compounding or 1)


def _check_yearly_forwards(file: str, series: Series, terms: Floats) -> None:
    own = [*series.headers, *chain(*series.labels)]
    is_yearly = any(map(curve_headers.has_one_year_forwards, own))
    if is_yearly and (np.diff(np.unique([0, *terms])) != 1).any():
        raise TableError(f"{file}: one-year forward rates need every year, and no other", "curve")


def _kind(file: str, series: Series, figures: Figures, told: str | None) -> str | None:
    said, name = stated(series, curve_headers.kinds), series.name.lower()
    if figures.bare.all() and figures.numbers.max() > MOST_FRACTION:  # They may be no rates.
        if re.search(vocabulary.ACCUMULATION, name):
            message = f"{file} has accumulation factors; give rates or discount factors"
            raise TableError(message, "curve")
        if name in ("discount", "price"):
            said = {"discount"}
    is_own = any(curve_headers.kinds(text, True) for text in chain(series.headers, *series.labels))
    # Release 1.1.0 read such a list as spot rates, and a title may speak of something else.
    if said - {"spot"} and curve_headers.names_rate(name) and not (told or is_own):
        warn(
            f"{file} is read as {min(said)}, as its title says; if not so, give "
            f"{option('curve_kind', 'spot')}",
            field="curve_kind",
        )
    if (told, said) == ("forward", {INSTANTANEOUS}):
        return INSTANTANEOUS
    return settled(file, "curve_kind", told, said, str)


def _question(file: str, kind: str | None, compounding: float | None) -> TableError:
    open_points = []
    if not kind:
        open_points.append("what kind of rates it holds")
    if not compounding:
        open_points.append("how its rates are compounded")
    choices = []
    for usual, count, example in _USUAL_WAYS[: 2 if compounding else None]:
        settings = [] if kind else [("curve_kind", usual)]
        if not compounding:
            settings.append(("curve_compounding", count))
        if (kind == "par") == (usual == "par") or not kind:
            choices.append(choice_of(*settings, remark=example))
    asked = f"{file} does not say {', or '.join(open_points)}. Its publisher will. Most often it is"
    return TableError(asked, "curve", choices=choices)


def _warn_about_defaults(
    file: str, series: Series, kind: str | None, compounding: float | None
) -> None:
    period = next(filter(None, map(curve_headers.period_in, series.headers)), None)
    for words in stated(series, lambda *text: {curve_headers.short_period(*text)} - {""}):
        warn(
            f"{file} says {words!r}, but its figures are read as rates for a year. If they are "
            "not, multiply them by the number of periods in a year, and give that number as "
            f"{option('curve_compounding')}"
        )
    if series.is_coded and not (kind and compounding):
        taken = ["spot rates"] if not kind else []
        if not compounding:
            taken.append("compounded yearly")
        warn(
            f"{file} does not say how its figures are quoted, and they are taken to be "
            f"{', '.join(taken)}; see {option('curve_kind')} and {option('curve_compounding')}",
            field="curve_kind",
        )
    elif not kind and any(map(curve_headers.may_be_par, series.texts)):
        warn(
            f"{file} is read as spot rates, but may hold par yields; if so, give "
            f"{option('curve_kind', 'par')}",
            field="curve_kind",
        )
    elif not compounding and period:
        warn(
            f"{file} is read as yearly effective rates. For yearly rates that are compounded "
            f"{period} times, give {option('curve_compounding', period)}; rates for one period "
            f"must first be multiplied by {period}",
            field="curve_compounding",
        )
    elif not compounding and kind == "par":
        note(
            f"{file}: the bonds are taken to have yearly coupons; see "
            f"{option('curve_compounding')}",
            field="curve_compounding",
        )

    elif not kind and series.name and not curve_headers.names_rate(series.name):
        note(f"{file}: {series.name} is taken as spot rates; see {option('curve_kind')}")


def in_fractions(
    file: str, series: Series, figures: Figures, kind: str | None, told: str | None
) -> Floats:
    numbers, bare = figures
    if not numbers[bare].any():
        if told == "bp":
            warn(
                f"{file} gives each figure its own unit, so {option('curve_unit')} has no effect",
                field="curve_unit",
            )
        return numbers
    said, largest = stated(series, curve_headers.units), _largest(series, numbers[bare])
    if kind == "discount":  # A title's unit is that of the rates beside them.
        said = set()
    is_in_header = any(map(curve_headers.units, chain(series.headers, *series.labels)))
    if (
        said - {"fraction"}
        and largest < _UNUSUAL_FRACTION
        and not (told or is_in_header or series.is_history)
    ):
        warn(
            f"{file} speaks of {min(said)}, but is read as fractions; see {option('curve_unit')}",
            field="curve_unit",
        )
        return numbers
    unit = settled(file, "curve_unit", told, said, str)
    unit = unit or _guessed_unit(file, series, numbers[bare], largest, kind)
    return np.where(bare, numbers / CURVE_UNITS[unit], numbers)


def _largest(series: Series, numbers: Floats) -> float:
    """In a history, other dates may show what the figures of one leave open."""
    days = series.days[:: len(series.days) // _DAYS_SAMPLED + 1] if series.days[1:] else []
    others = (rate_in_cell(quote.figure.text) for day in days for quote in day.quotes())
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
            f"{100 * figure:g}%. If it is {figure:g}%, give {option('curve_unit', 'percent')}"
        )
        return "fraction"
    if largest >= _LEAST_PERCENT and abs(figure) <= _MOST_PERCENT:
        note(
            f"{file} states no unit, so its figures are read in percent: {figure:g} is {figure:g}%"
        )
        return "percent"
    choices = [
        choice_of(("curve_unit", unit), remark=f"{100 * figure / size:g}%")
        for unit, size in sorted(CURVE_UNITS.items(), key=lambda pair: pair[0] != "percent")
        if unit == "percent" or (unit == "bp") == (largest > _MOST_PERCENT)
    ]
    if 0.7 <= numbers[0] == figure and (figure < _LEAST_PERCENT or 70 <= figure < 110):
        choices.append(choice_of(("curve_kind", "discount"), remark="a discount factor"))
    asked = f"{file} states no unit, and its figures leave it open. Say what {figure:g} is with"
    raise TableError(asked, "curve", choices=choices)
