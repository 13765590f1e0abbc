"""The price of a rider on an endowment or a savings contract."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats, groups, require
from zinsfuss.base.errors import TableError, UsageError, note
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.progress import tracked
from zinsfuss.base.wording import option
from zinsfuss.contracts import riders
from zinsfuss.files.choices import Table
from zinsfuss.files.tables import catalogue
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.lives.statuses import Certain, Life, Status
from zinsfuss.lives.table import LifeTable
from zinsfuss.request import parsers
from zinsfuss.request.basis import Basis, TableOptions
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.fields import (
    Field,
    FieldGroup,
    MaybeFlag,
    MaybeNumber,
    MaybeTable,
    MaybeText,
    MaybeWhole,
    Text,
)
from zinsfuss.request.parsers import choice, whole
from zinsfuss.request.terms import AtAnyRates, AtRates
from zinsfuss.results.answers import Answer, Results, in_case_order, keyed
from zinsfuss.results.columns import Column, Columns, factor
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding

_ONCE = [*map(factor, ["before", "after", "extra", "interest_part", "premium_part"])]
_ONCE.append(Column("single_premium", label="single"))


class Rider(FieldGroup):
    title = "The event"

    term: MaybeWhole = Field(whole(1, MAX_YEARS), "Term of the endowment, in whole years.")
    event: Text = Field(
        choice("once", "recurring"),
        "Whether the event happens once (the default), or is recurring.",
        "once",
    )
    incidence: MaybeNumber = Field(parsers.SHARE, "Yearly rate of the event.", hint="such as 0.5%.")
    incidence_table: MaybeTable = Field(parsers.TABLE, "Table of the event's rates by age.")
    also: Field[object, tuple[Table | None, float] | None] = Field(
        parsers.OTHER_LIFE,
        "Other life whose death is the event.",
        hint="as AGE or AGE:TABLE.",
    )
    change: MaybeText = Field(
        choice(*riders.CHANGES), "What an event that happens once does to the contract."
    )
    paid: Text = Field(
        choice("end", "start"),
        "A recurring event is paid for at the end of its year (the default), or at the start.",
        "end",
    )
    share: Field[float, float] = Field(
        parsers.SHARE, "Share of the sum that is advanced. The default is all of it.", 1
    )
    probability: MaybeFlag = Field(
        parsers.FLAG, "Take the event's rates as probabilities, and not as frequencies."
    )


@takes_compounding
def rider(cases: AtAnyRates, basis: Basis, event: Rider, curve: CurveSource) -> Results:
    discount, term = interest.discount_of(cases, curve), event.need(Rider.term)
    _check(cases, basis, event)
    if curve.curve is None:
        curve.refuse(f"needs {option('curve')}")
    table, recurs = basis.load() if basis.table else None, event.event == "recurring"
    ages, per_case = np.broadcast_arrays(
        floats([0] if cases.age is None else cases.age), np.atleast_1d(discount.per_case)
    )
    first, by_age = _incidences(basis, event, ages, term)
    pieces = []
    for rows in tracked(list(groups(ages))):
        age, start = ages[rows[0]], 0 if first is None else int(ages[rows[0]]) - first
        insured, incidence = Life(table, age) if table else Certain(), by_age[start:][:term]
        price = _recurring if recurs else _once
        at = discount.for_cases(per_case[rows])
        pieces.append((rows, price(event, basis, insured, incidence, at)))
    if isinstance(discount, OnCurve) and discount.curve.long_end_effect(floats(term)):
        note(
            f"the curve ends before the {term} years do, and its last spot rate is used after "
            f"that (see {option('extrapolate')})",
            field="extrapolate",
        )
    base = f"endowment on {table.name}" if table else "savings contract"
    what = event.change or f"an event that {'can recur' if recurs else 'happens once'}"
    heading = [f"Rider on a {term}-year {base}: {what}", "Annual premiums per unit of the sum"]
    keys = keyed(cases.age, interest.keys_of(cases, discount))
    columns = Answer([in_case_order(pieces)[1]], keys).with_keys()
    return Results(heading, columns, list(keys), interest.basis_of(discount), factor("extra"))


def _check(cases: AtRates, basis: Basis, event: Rider) -> None:
    if not basis.table:
        basis.refuse(f"needs {option('table')}")
        event.refuse(f"needs {option('table')}", Rider.change, Rider.also)
    if event.event == "recurring":
        event.refuse("is for an event that happens once", Rider.change, Rider.also)
    else:
        event.refuse(
            f"needs {option('event', 'recurring')}", Rider.paid, Rider.share, Rider.probability
        )
    sources = Rider.incidence, Rider.incidence_table, Rider.also
    if event.change == "fixed-term-to-endowment":
        event.refuse("has no part in this change", *sources)
    elif sum(source.name in event.given() for source in sources) != 1:
        raise UsageError(
            f"give one of {option('incidence')}, {option('incidence_table')} and {option('also')}"
        )
    if basis.table or event.incidence_table:
        cases.need(AtRates.age)


def _incidences(basis: Basis, event: Rider, ages: Floats, term: int) -> tuple[int | None, Floats]:
    """The event's rates from a first age on; or, with no age, in each year of the term."""
    name = event.incidence_table
    if name is None:
        rate = event.incidence or 0.0
        require(rate >= 0, rate, lambda bad: f"an incidence cannot be {bad:g}", "incidence")
        return None, np.full(term, rate)
    text = str(name).lower()
    if isinstance(name, LifeTable) or text in catalogue.bundled() or text.endswith(".toml"):
        first, rates = basis.other(name).first_age, basis.other(name).qx.tolist()
    else:
        first, rates = basis.cache.rates_by_age(name, TableOptions(sex=basis.sex).choice())
    for age in ages:
        if age % 1 or not first <= age <= first + len(rates) - term or min(rates) < 0:
            raise TableError(
                f"{name} has rates for the whole ages {first} to {first + len(rates) - 1}; "
                f"{term} years from age {age:g} need rates from 0 up for them all"
            )
    return first, floats(rates)


def _recurring(event: Rider, _: Basis, insured: Status, chances: Floats, at: Discount) -> Columns:
    if event.probability:
        require(chances < 1, chances, lambda bad: f"a probability cannot be {bad:g}", "incidence")
        chances = -np.log1p(-chances)
    share, prices = event.share, riders.recurring(insured, chances, at, event.paid == "start")
    require(0 <= share <= 1, share, lambda bad: f"a share cannot be {bad:g}", "share")
    with np.errstate(invalid="ignore"):
        ratio = prices.interest_part / prices.premium
    found = prices._asdict() | {"interest_share": ratio, "extra": share * prices.interest_part}
    return {factor(name): figures for name, figures in found.items()}


def _once(event: Rider, basis: Basis, insured: Status, chances: Floats, at: Discount) -> Columns:
    other = riders.event_status(chances)
    if event.also:
        other = Life(basis.other(event.also[0]), event.also[1])
    before, after = riders.policies(event.change or "joint-lives", insured, other)
    prices = riders.decompose(before, after, len(chances), at)
    return dict(zip(_ONCE, [*prices[:2], prices.after - prices.before, *prices[2:]], strict=True))
