"""A pension in money, beside a lump sum or other pensions."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from zinsfuss.base.arrays import Array, collapsed, common_shape
from zinsfuss.base.errors import UsageError, warn
from zinsfuss.base.wording import option
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.jobs.pensions import checks, wording, working
from zinsfuss.jobs.pensions.appraisal import (
    BREAK_EVEN_RATE,
    MONTHLY,
    OF_OTHER_LIVES,
    WORTH,
    Appraisal,
    Choice,
)
from zinsfuss.jobs.pensions.offers import check_money, household_of, pension_of
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.pensions import Household, Offer, Rivals, Today
from zinsfuss.results.answers import Answer, words
from zinsfuss.results.columns import AGE, CAVEATS, CHOICE, Columns
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.table_ends import is_cut_short, note_table_end
from zinsfuss.text.money import MoneyStyle


@takes_compounding
def pension(
    cases: Today,
    basis: Basis,
    household: Household,
    offer: Offer,
    rivals: Rivals,
    curve: CurveSource,
) -> Answer:
    offers = [offer, *(Offer().with_values(dict(terms)) for terms in rivals.alternatives)]
    discount = _discount_of(cases, curve)
    lives = household_of(cases.need(Today.age), basis, household)
    _check_question(offers, household, rivals, has_rate=discount is not None)
    pensions = [pension_of(one, lives, rivals.lump_sum) for one in offers]
    shape = common_shape(
        a for group in (cases, basis, household, offer, rivals) for a in group.arrays()
    )
    appraisal = Appraisal(pensions, rivals.lump_sum, discount, math.prod(shape))
    money = rivals.currency or MoneyStyle()
    checks.check(appraisal, money)
    _note_ends(appraisal)
    methods = [
        {CHOICE: np.full(appraisal.count, place + 1), **_columns(appraisal, place)}
        for place in range(len(offers))
    ]
    for years, names in OF_OTHER_LIVES.items() if rivals.sensitivity else ():
        other = appraisal.living(years)
        for place, columns in enumerate(methods):
            columns |= {names[c]: x for c, x in _columns(other, place).items() if c in names}
    asked = {AGE: lives[0].ages, **(interest.keys_of(cases, discount) if discount else {})}
    keys = {replace(c, comes_last=True): x for c, x in asked.items() if collapsed(x).ndim}
    story = wording.Story(appraisal.first_case(), money, household.life_expectancy is not None)
    lines = interest.basis_of(discount) if discount else ()
    main = MONTHLY if any(offer.monthly is None for offer in offers) else WORTH
    answer = Answer(methods, keys, story.heading, lines, main=main, currency=money)
    return answer._replace(
        summary=partial(story.summary, answer),
        working=partial(working.sections, story, answer),
        series=partial(working.paid_by_age, story),
    )


def _discount_of(cases: Today, curve: CurveSource) -> Discount | None:
    if cases.rate is None and curve.curve is None:
        cases.refuse(f"needs {option('rate')} or {option('curve')}", Today.spread)
        curve.refuse(f"needs {option('curve')}", *OF_CURVES)
        return None
    return interest.discount_of(cases, curve)


def _check_question(
    offers: list[Offer], household: Household, rivals: Rivals, has_rate: bool
) -> None:
    check_money(rivals, Rivals.lump_sum)
    have_amounts = [offer.monthly is not None for offer in offers]
    givens = any(have_amounts) + (rivals.lump_sum is not None) + has_rate
    if givens < 2 and not (len(offers) > 1 and all(have_amounts)):
        raise UsageError(
            f"give two of {option('monthly')}, {option('lump_sum')} and {option('rate')}, and the "
            "third is found"
        )
    is_for_two = any(o.survivor is not None or o.pop_up is not None for o in offers)
    if household.spouse_age is not None and not (
        is_for_two or np.isnan(household.spouse_age).all()
    ):
        warn(
            f"nothing is paid to the spouse unless {option('survivor')} gives a share, such as 50%",
            field="survivor",
        )


def _note_ends(appraisal: Appraisal) -> None:
    """Of a curve or a table that stops too soon."""
    discount = appraisal.discount
    if not discount:
        return
    for choice in appraisal.choices:
        if isinstance(discount, OnCurve):
            interest.note_end_of_curve(discount, Valuation(choice.pension).sums(discount))
        if is_cut_short(choice.pension):
            note_table_end(choice.pension, interest.rates_near(discount))


def _columns(appraisal: Appraisal, place: int) -> Columns:
    choice = appraisal.choices[place]
    columns = choice.columns()
    if appraisal.lump_sum is not None:
        columns[BREAK_EVEN_RATE] = np.where(checks.unexplained(choice), np.nan, choice.rate.at)
    return columns | {CAVEATS: _notes(appraisal, choice, columns, is_first=not place)}


def _notes(appraisal: Appraisal, choice: Choice, columns: Columns, is_first: bool) -> Array:
    """How a figure was found, or why its cell is empty."""
    has_rival = appraisal.lump_sum is not None or not is_first
    remarks = {
        "monthly is the amount of equal value": choice.is_solved,
        "valued at the rate that the lump sum implies": bool(appraisal.implied_rate),
        "a value needs a rate": not appraisal.discount,
        "no rate makes them equal": has_rival & np.isnan(columns[BREAK_EVEN_RATE]),
        "another rate makes them equal too": choice.rate.is_one_of_several,
        "the sums paid never cross": has_rival & np.isnan(choice.catch_up.at),
    }
    codes = sum(flags * 2**n for n, flags in enumerate(remarks.values()))
    every = (
        "; ".join(said for n, said in enumerate(remarks) if code >> n & 1)
        for code in range(2 ** len(remarks))
    )
    return np.broadcast_to(words(every)[np.atleast_1d(codes)], appraisal.count)
