"""A pension in money, beside a lump sum or other pensions."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from zinsfuss.base.arrays import Array, collapsed, common_shape
from zinsfuss.base.errors import UsageError, ZinsfussError, warn
from zinsfuss.base.per_row import for_each_case
from zinsfuss.base.wording import option
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.jobs.pensions import checks, commutation, improvement, summary, working
from zinsfuss.jobs.pensions.appraisal import (
    BREAK_EVEN_RATE,
    CASH,
    CASH_PER_1,
    CHANCE_AHEAD,
    MONTHLY,
    NAME,
    OF_OTHER_LIVES,
    VALUE_PER_1,
    WORTH,
    YEARLY,
    Appraisal,
    Choice,
)
from zinsfuss.jobs.pensions.odds import chances_ahead
from zinsfuss.jobs.pensions.offers import check_money, day_of_ages, household_of, pension_of, tax_of
from zinsfuss.jobs.pensions.wording import Story
from zinsfuss.lives.statuses import Lives
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.pensions import Household, Offer, Rivals, Today
from zinsfuss.results.answers import Answer, words
from zinsfuss.results.columns import AGE, CAVEATS, CHOICE, Columns
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.table_ends import is_cut_short, note_table_end
from zinsfuss.text.money import MoneyStyle

_WORTH_A_NOTE = 0.005  # The end of a table matters less to an offer than its choice does.


@takes_compounding
def pension(
    cases: Today,
    basis: Basis,
    household: Household,
    offer: Offer,
    rivals: Rivals,
    curve: CurveSource,
) -> Answer:
    groups = cases, basis, household, offer, rivals, curve
    offers, appraisal, story = _appraised(*groups)
    _note_ends(appraisal)
    methods = [
        {CHOICE: np.full(appraisal.count, place + 1), **_columns(appraisal, place)}
        for place in range(len(offers))
    ]
    for years, names in OF_OTHER_LIVES.items() if rivals.sensitivity else ():
        other = appraisal.living(years)
        for place, columns in enumerate(methods):
            columns |= {names[c]: x for c, x in _columns(other, place).items() if c in names}
    for place, columns in enumerate(methods):
        columns |= _columns_on_request(appraisal, offers, place, bool(rivals.odds))
    discount = appraisal.given_discount
    asked = {AGE: appraisal.member.ages, **(interest.keys_of(cases, discount) if discount else {})}
    keys = {replace(c, comes_last=True): x for c, x in asked.items() if collapsed(x).ndim}
    lines = interest.basis_of(discount) if discount else ()
    main = WORTH if all(offer.has_amount for offer in offers) else MONTHLY
    answer = Answer(methods, keys, story.heading, lines, main=main, currency=story.money)

    def on_improvement() -> str:
        def told_with(**settings: object) -> Story:
            first = (group.rows(np.arange(1)).changed(**settings) for group in groups)
            return _appraised(*cast(Any, first))[-1]

        return improvement.with_answer(story, household, told_with)

    cautions = [improvement.caution(story), summary.left_out(appraisal)]
    if story.day is not None and household.valuation_date is None:
        cautions.append(f"The ages are those of today, {story.day}.")
    return answer._replace(
        summary=lambda: summary.summary(story, answer, on_improvement()),
        cautions=list(filter(None, cautions)),
        working=lambda: working.sections(story, answer, on_improvement()),
        series=partial(working.paid_by_age, story),
    )


def _appraised(
    cases: Today,
    basis: Basis,
    household: Household,
    offer: Offer,
    rivals: Rivals,
    curve: CurveSource,
) -> tuple[list[Offer], Appraisal, Story]:
    offers = [offer, *(Offer().with_values(dict(terms)) for terms in rivals.alternatives)]
    discount = _discount_of(cases, curve)
    lives = household_of(cases, basis, household)
    _check_question(offers, lives, rivals, has_rate=discount is not None)
    pensions = [pension_of(one, lives, household, rivals.lump_sum) for one in offers]
    shape = common_shape(
        a for group in (cases, basis, household, offer, rivals) for a in group.arrays()
    )
    tax = tax_of(household, Household.lump_sum_tax)
    appraisal = Appraisal(pensions, rivals.lump_sum, tax, discount, math.prod(shape))
    story = Story(
        appraisal.first_case(),
        rivals.currency or MoneyStyle(),
        [_names_of(one).item(0) for one in offers],
        is_by_year=any(one.yearly is not None for one in offers),
        has_own_expectancy=household.life_expectancy is not None,
        day=day_of_ages(basis, household),
    )
    labels = [story.label(side) for side in (None, *range(len(offers)))]
    for label in (label for label in labels if labels.count(label) > 1):
        raise ZinsfussError(f"two choices would be called {label!r}; give each its own", "name")
    checks.check(appraisal, offers, story.money)
    return offers, appraisal, story


def _names_of(offer: Offer) -> Array:
    names = for_each_case({"name": offer.name}, lambda case: (case["name"] or "").strip())
    return words(names.values).take(np.atleast_1d(names.which))


def _discount_of(cases: Today, curve: CurveSource) -> Discount | None:
    if cases.rate is None and curve.curve is None:
        cases.refuse(f"needs {option('rate')} or {option('curve')}", Today.spread)
        curve.refuse(f"needs {option('curve')}", *OF_CURVES)
        return None
    return interest.discount_of(cases, curve)


def _check_question(
    offers: list[Offer], lives: list[Lives], rivals: Rivals, has_rate: bool
) -> None:
    check_money(rivals, Rivals.lump_sum)
    have_amounts = [offer.has_amount for offer in offers]
    givens = any(have_amounts) + (rivals.lump_sum is not None) + has_rate
    if givens < 2 and not (len(offers) > 1 and all(have_amounts)):
        raise UsageError(
            f"give two of {option('monthly')} (or {option('yearly')}), {option('lump_sum')} and "
            f"{option('rate')}, and the third is found"
        )
    is_for_two = any(o.survivor is not None or o.pop_up is not None for o in offers)
    if len(lives) > 1 and not (is_for_two or np.isnan(lives[1].ages).all()):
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
            note_table_end(choice.pension, interest.rates_near(discount), least=_WORTH_A_NOTE)


def _columns(appraisal: Appraisal, place: int) -> Columns:
    choice = appraisal.choices[place]
    columns = choice.columns()
    if appraisal.lump_sum is not None:
        columns[BREAK_EVEN_RATE] = np.where(checks.unexplained(choice), np.nan, choice.rate.at)
    return columns | {CAVEATS: _notes(appraisal, choice, columns, is_first=not place)}


def _columns_on_request(
    appraisal: Appraisal, offers: list[Offer], place: int, has_odds: bool
) -> Columns:
    choice, columns = appraisal.choices[place], Columns()
    if any(offer.name is not None for offer in offers):
        columns[NAME] = np.broadcast_to(_names_of(offers[place]), appraisal.count)
    if any(offer.yearly is not None for offer in offers):
        columns[YEARLY] = choice.pension.terms["amount"] + np.zeros(appraisal.count)
    if any(offer.cash is not None for offer in offers):
        columns[CASH] = commutation.cash_of(choice)
        if len(offers) > 1:
            columns[CASH_PER_1], columns[VALUE_PER_1] = commutation.exchange(appraisal, choice)
    if has_odds:
        columns[CHANCE_AHEAD] = chances_ahead(appraisal, choice)
    return columns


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
