"""How are the figures quoted? The options or the file's words say, or else the user is asked."""

import re
from itertools import chain
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import TableError, note, warn
from zinsfuss.interest.bootstrap import INSTANTANEOUS
from zinsfuss.interest.rates import COMPOUNDINGS
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.curves import words
from zinsfuss.readers.curves.choice import OF_QUOTES, CurveChoice
from zinsfuss.readers.curves.figures import Figures
from zinsfuss.readers.curves.series import Series
from zinsfuss.readers.curves.statements import settled, stated
from zinsfuss.readers.curves.units import MOST_FRACTION, in_fractions

_USUAL_WAYS = [
    ("par", "2", "as for government bonds"),
    ("spot", "continuous", "as central banks fit them"),
    ("spot", "1", "yearly effective"),
]


class Quoted(NamedTuple):
    figures: Floats  # These are fractions.
    kind: str
    compounding: float


def as_quoted(
    file: str, series: Series, terms: Floats, figures: Figures, choice: CurveChoice
) -> Quoted:
    kind = _kind(file, series, figures, choice.curve_kind)
    if "segment" in series.term_header.lower() or (series.has_periods and kind != "forward"):
        raise TableError(
            f"{file} has rates for spans of years. If they are segment rates, type them as in "
            "3%/4%/4.5%; if they are forward rates, give --curve-kind forward",
            "curve",
        )
    if kind == "discount":
        choice.refuse("does not go with discount factors", CurveChoice.curve_compounding)
        return Quoted(in_fractions(file, series, figures, kind, choice.curve_unit), kind, 1)
    counts = stated(series, words.compoundings)
    compounding = settled(
        file, "--curve-compounding", choice.curve_compounding, counts, COMPOUNDINGS.__getitem__
    )
    if series.is_history and not (kind and compounding):
        raise _question(file, kind, compounding)
    own = [*series.headers, *chain(*series.labels)]
    is_yearly = kind == "forward" and any(map(words.has_one_year_forwards, own))
    if is_yearly and (np.diff(np.unique([0, *terms])) != 1).any():
        raise TableError(f"{file}: one-year forward rates need every year, and no other", "curve")
    rates = in_fractions(file, series, figures, kind, choice.curve_unit)
    # Whoever has said anything about an export's figures has looked at its publisher's notes.
    is_told = any(field.name in choice.given() for field in OF_QUOTES)
    if series.is_coded and series.days[0].date and not (is_told or (kind and compounding)):
        raise _question(file, kind, compounding)
    _doubt_defaults(file, series, kind, compounding)
    return Quoted(rates, kind or "spot", compounding or 1)


def _kind(file: str, series: Series, figures: Figures, told: str | None) -> str | None:
    said, name = stated(series, words.kinds), series.name.lower()
    if figures.bare.all() and figures.numbers.max() > MOST_FRACTION:  # They may be no rates.
        if re.search("accumulat|aufzins", name):
            message = f"{file} has accumulation factors; give rates or discount factors"
            raise TableError(message, "curve")
        said = {"discount"} if name in ("discount", "price") else said
    is_own = any(words.kinds(text, True) for text in chain(series.headers, *series.labels))
    # Release 1.1.0 read such a list as spot rates, and a title may speak of something else.
    if said - {"spot"} and words.names_rate(name) and not (told or is_own):
        warn(f"{file} is read as {min(said)}, as its title says; if not so, give --curve-kind spot")
    if (told, said) == ("forward", {INSTANTANEOUS}):
        return INSTANTANEOUS
    return settled(file, "--curve-kind", told, said, str)


def _question(file: str, kind: str | None, compounding: float | None) -> TableError:
    """The command line puts the user's own command before each line that begins with an option."""
    open_points = ["what kind of rates it holds"] * (not kind)
    open_points += ["how its rates are compounded"] * (not compounding)
    lines = []
    for usual, count, example in _USUAL_WAYS:
        options = [f"--curve-kind {usual}"] * (not kind)
        options += [f"--curve-compounding {count}"] * (not compounding)
        if (kind == "par") == (usual == "par") or not kind:
            lines.append(f"  {' '.join(options)}  # {example}")
    asked = f"{file} does not say {', or '.join(open_points)}. Its publisher will. Most often it is"
    return TableError("\n".join([asked, *lines[: 2 if compounding else None]]), "curve")


def _doubt_defaults(file: str, series: Series, kind: str | None, compounding: float | None) -> None:
    period = next(filter(None, map(words.period_in, series.headers)), None)
    if series.is_coded and not (kind and compounding):
        taken = ["spot rates"] * (not kind) + ["compounded yearly"] * (not compounding)
        warn(
            f"{file} does not say how its figures are quoted, and they are taken to be "
            f"{', '.join(taken)}; see --curve-kind and --curve-compounding"
        )
    elif not kind and any(map(words.may_be_par, series.texts)):
        warn(f"{file} is read as spot rates, but may hold par yields; if so, give --curve-kind par")
    elif not compounding and period:
        warn(f"{file} has yearly rates, unless you give --curve-compounding {period}")
    elif not compounding and kind == "par":
        note(f"{file}: the bonds are taken to have yearly coupons; see --curve-compounding")
