"""The value of a scheme with one assumption moved at a time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.progress import tracked
from zinsfuss.base.roots import newton
from zinsfuss.base.wording import did_you_mean, option
from zinsfuss.interest.discount import FlatRates
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.schemes.annuities import MOVED_AGES
from zinsfuss.jobs.schemes.basis import about
from zinsfuss.jobs.schemes.benefits import TIMED, VALUE
from zinsfuss.jobs.schemes.scheme import Scheme
from zinsfuss.jobs.schemes.settings import FIELDS, OF_INTEREST, Case, without
from zinsfuss.results import columns as c
from zinsfuss.results.answers import Results, words
from zinsfuss.results.columns import Column, Kind
from zinsfuss.steps.interest import rates_near
from zinsfuss.text.notation import parse_decimal, parse_rate, without_years
from zinsfuss.text.sensitivities import SHIFTED_IN_YEARS
from zinsfuss.text.words import column_key

_SHARES = (
    *("rate", "spread", "salary_growth", "growth", "growth_before_start", "loading"),
    *("married", "reversion", "reduction"),
)
_UNLESS_SET = {"age_shift": 0, "loading": 1, "spread": 0}  # These move even if they are not set.
_ASSUMPTION, _SHIFT = c.text("assumption"), Column("shift", Kind.AGE)
_FLAT_RATE = Column("flat_rate", Kind.RATE)


class Shift(NamedTuple):
    """It moves every setting and every cell of that name."""

    name: str
    size: float

    def __str__(self) -> str:
        if self.name in _SHARES:
            return f"{100 * self.size:+.10g}%"
        return f"{self.size:+g} {'year' if abs(self.size) == 1 else 'years'}"

    def applied(self, case: Case) -> Case:
        name = self.name
        if name == "rate" and isinstance(case.get("rate", ""), str):
            name = "spread"  # All of a curve moves alike.
        value = case.get(name, _UNLESS_SET.get(name))
        if value is None:
            return case
        if name == "retirement_age":
            return case | {name: tuple((age + int(self.size), share) for age, share in value)}
        if isinstance(value, PerRow):
            value = PerRow(
                [None if x is None else x + self.size for x in value.values], value.which
            )
        else:
            value = np.clip(value + self.size, 0, 1) if name == "married" else value + self.size
        return case | {name: value} | ({MOVED_AGES: self.size} if name == "age_shift" else {})


USUAL_SHIFTS = [
    Shift(name, sign * size)
    for name, size in {
        "rate": 0.005,
        "salary_growth": 0.005,
        "growth": 0.005,
        "age_shift": 1,
    }.items()
    for sign in (1, -1)
]


def shifts_of(name: str, given: object) -> list[Shift]:
    """Text with no sign goes both ways, and so does a positive number."""
    name, names = column_key(name), (*_SHARES, *SHIFTED_IN_YEARS)
    text = percent(given) if isinstance(given, float) and name in _SHARES else str(given)
    with about(option("vary", f"{name}={text}")):
        if name not in names:
            advice = "" if name in FIELDS else did_you_mean(name, names)
            raise ZinsfussError(f"only {', '.join(names)} can be shifted{advice}", "vary")
        bare = text.removeprefix("±")
        size = parse_rate(bare) if name in _SHARES else parse_decimal(without_years(bare))
        if not size or (name in SHIFTED_IN_YEARS and size % 1):
            raise ZinsfussError("give a rate such as 1%, or whole years, but not 0", "vary")
    signs = [1] if text[0] in "+-−" else [1, -1]
    return [Shift(name, sign * (float(size) if name in _SHARES else int(size))) for sign in signs]


def sensitivities(
    scheme: Scheme, vary: Sequence[tuple[str, Any]], in_words: bool = False
) -> Results:
    """A terminal has the shifts `in_words`. Data has the rates that `liability` needs."""
    asked = [shift for name, size in vary for shift in shifts_of(name, size)]
    for shift in asked:
        if all(shift.applied(case) is case for case in scheme.valuation.cases()):
            raise ZinsfussError(f"{option('vary')}: no member has a {shift.name} to move", "vary")
    shifts = list(dict.fromkeys([*USUAL_SHIFTS, *asked]))
    moves = floats([scheme.valuation.move_by(shift.applied)[VALUE] for shift in tracked(shifts)])
    shown = replace(_SHIFT, kind=Kind.TEXT) if in_words else _SHIFT
    columns = {
        _ASSUMPTION: words(shift.name for shift in shifts),
        shown: words(map(str, shifts)) if in_words else floats([shift.size for shift in shifts]),
        c.VALUE: scheme.value + moves,
        c.CHANGE: moves,
    }
    if not in_words:
        of_rate = [row for row, shift in enumerate(shifts) if shift.name == "rate"]
        sizes, values = (np.append(0, x[of_rate]) for x in (columns[_SHIFT], moves))
        unshifted, *shifted = _flat_rates(scheme, sizes, scheme.value + values)
        columns[_FLAT_RATE] = np.full(len(shifts), unshifted)
        columns[_FLAT_RATE][of_rate] = shifted
    found = scheme.results("Sensitivities of", columns, _ASSUMPTION, shown, _FLAT_RATE)
    found.heading.append(f"With no shift, the value is {scheme.in_money(scheme.value)}")
    return found._replace(figures=[shown] if in_words else [])


def _flat_rates(scheme: Scheme, shifts: Floats, values: Floats) -> Floats:
    """The flat rates that give the same `values` as these shifts of the scheme's own rates."""
    valuation = scheme.valuation
    discounts = valuation.discounts()
    rates = np.hstack([rates_near(discount) for discount in discounts])
    is_nominal = any("compounding" in case for case in valuation.cases())
    if all(isinstance(x, FlatRates) for x in discounts) and not (np.ptp(rates) or is_nominal):
        return floats(rates[0] + shifts).round(15)
    if not valuation.figures[TIMED].any():  # Nothing is paid after today.
        return np.nan * shifts

    def at_flat_rate(rate: float) -> Floats:
        def change(case: Case) -> Case:
            return without(case, *OF_INTEREST, "spread", "compounding") | {"rate": rate}

        return floats(valuation.figures.sum(axis=1) + valuation.move_by(change, in_full=True))

    # One valuation near each answer is enough: ln(value) is smooth, and its slope is the duration.
    near = rates.mean() + shifts
    figures = floats(list(map(at_flat_rate, near))).T
    centre, width = np.log1p(near[0]), np.ptp(shifts)
    nodes, powers = (np.log1p(near) - centre) / width, np.arange(2 * len(shifts))
    terms = np.vander(nodes, len(powers), increasing=True)
    conditions = np.vstack([terms, np.roll(terms, 1, axis=1) * powers])
    wanted = np.hstack([np.log(figures[VALUE]), -width * figures[TIMED] / figures[VALUE]])
    logs = Polynomial(np.linalg.solve(conditions, wanted))
    found = newton(lambda x: (logs(x) - np.log(values), -logs.deriv()(x)), nodes)
    return floats(np.expm1(centre + width * found.or_nan))
