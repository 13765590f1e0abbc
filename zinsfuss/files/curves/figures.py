"""From a curve's cells to its terms in years, and to its figures as they are printed."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, floats
from zinsfuss.base.errors import UsageError, note, warn
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.wording import option
from zinsfuss.files.curves.picking import listed
from zinsfuss.files.curves.series import Cell, Origin, Quote, Series
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.number_columns import read_numbers, usual_mark
from zinsfuss.files.timelines import are_calendar_years
from zinsfuss.text.curve_headers import names_date
from zinsfuss.text.dates import is_date
from zinsfuss.text.numbers import has_unit, is_missing, is_number, rate_in_cell
from zinsfuss.text.terms import PER_YEAR, coded_term, labelled_term, unit_of_time

_LONGEST_CURVE = 200


class Figures(NamedTuple):
    """Those that carry their own sign, such as 2%, are fractions already. The others are `bare`."""

    numbers: Floats
    bare: Flags


def without_gaps(origin: Origin, series: Series, quotes: list[Quote]) -> list[Quote]:
    """Where a file holds many curves, not each has every term."""

    def is_gap(quote: Quote) -> bool:
        return series.may_have_gaps and is_missing(quote.figure.text.lstrip("#"))

    if all(map(is_gap, quotes)):
        raise origin.fault(quotes[0].figure, "this curve has no figures")
    gaps = [quote.term.text for quote in quotes if is_gap(quote)]
    if gaps:
        note(f"{origin.name} has no figure at {listed(gaps, 4)}; the other terms are read")
    return [quote for quote in quotes if not is_gap(quote)]


def read_figures(origin: Origin, quotes: Sequence[Quote]) -> Figures:
    numbers, bare = zip(*(rate_in_cell(quote.figure.text) for quote in quotes), strict=True)
    for row in np.flatnonzero(np.isnan(numbers))[:1]:
        raise _not_a(origin, quotes[row].figure, "rate")
    return Figures(floats(numbers), np.array(bare))


def _not_a(origin: Origin, cell: Cell, what: str) -> Exception:
    return origin.fault(
        cell, f"{cell.text[:40]!r} is not a {what}" if cell.text else "the cell is empty"
    )


def read_terms(
    origin: Origin,
    series: Series,
    quotes: Sequence[Quote],
    mark: str | None,
    dates: DateReader,
    today: datetime.date | None,
) -> tuple[Floats, datetime.date | None]:
    """Dates of maturity and calendar years count from `today`, which is then given back too."""
    cells, start = [quote.term for quote in quotes], None
    texts = [cell.text for cell in cells]
    is_expected = names_date(series.term_header) or series.term_header.lower() == "maturity"
    if is_date(texts[0], is_expected):
        dates.settle(texts)
        days, faults = dates.read(texts)
        start = _needed(origin, today, "dates")
        years = (days - np.datetime64(start)) / np.timedelta64(365, "D")
    else:
        others = (quote.figure.text for quote in quotes)
        years, faults = read_numbers(
            texts, mark or usual_mark(texts, others, origin.separator).sign
        )
        unit = unit_of_time(series.term_header) or "years"
        if unit == "years" and are_calendar_years(years):
            start = _needed(origin, today, "calendar years")
            years -= start.year
        years = np.where(np.isnan(years), _of_labels(origin, texts, series), years / PER_YEAR[unit])
        years[list(map(has_unit, texts))] = np.nan
        if not (faults or unit_of_time(series.term_header)):
            _warn_about_years(origin, years)
    for row in np.flatnonzero(np.isnan(years))[:1]:
        if row in faults and is_number(texts[row]):  # It is a number, but reads two ways.
            raise origin.fault(cells[row], faults[row])
        raise _not_a(origin, cells[row], "term such as 10, 6m or 2035-12-31")
    for row in np.flatnonzero((years < 0) | (years > MAX_YEARS))[:1]:
        reason = f"a term is 0 to {MAX_YEARS} years from now, not {years[row]:g}"
        raise origin.fault(cells[row], reason)
    return floats(years), start


def _warn_about_years(origin: Origin, terms: Floats) -> None:
    if terms.max() > _LONGEST_CURVE or (len(terms) > 2 and not (terms % 6).any()):
        warn(
            f"{origin.name}: the terms, up to {terms.max():g}, are read as years; if they are "
            "months or days, say so in their header"
        )


def _needed(origin: Origin, today: datetime.date | None, what: str) -> datetime.date:
    if today is None:
        message = f"{origin.name} has {what} in place of terms; give {option('valuation_date')}"
        raise UsageError(message, "valuation_date")
    return today


def _of_labels(origin: Origin, texts: list[str], series: Series) -> Floats:
    """NaN for a cell that is no label. Only in a header can a code's number be a term."""
    terms = list(map(coded_term if series.column is None else labelled_term, texts))
    years = floats([term.years if term else np.nan for term in terms])
    is_padded = all(term and len(term.number) > 2 and term.unit == "years" for term in terms)
    if is_padded and texts[1:] and not (years % 25).any() and years.min() < 100:
        note(f"{origin.name}: terms are in hundredths, so {texts[0]} is {years[0] / 100:g} years")
        return years / 100
    return years
