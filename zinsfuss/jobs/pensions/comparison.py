"""A pension in money, beside a lump sum or other pensions."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from zinsfuss.base.arrays import collapsed, common_shape
from zinsfuss.base.errors import UsageError, ZinsfussError, warn
from zinsfuss.base.wording import option
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.jobs.pensions import checks, improvement, summary, working
from zinsfuss.jobs.pensions.appraisal import MONTHLY, WORTH, Appraisal
from zinsfuss.jobs.pensions.columns import columns_by_choice, names_of
from zinsfuss.jobs.pensions.offers import check_money, day_of_ages, household_of, pension_of, tax_of
from zinsfuss.jobs.pensions.wording import Story
from zinsfuss.lives.statuses import Lives
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.pensions import Household, Offer, Rivals, Today
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.table_ends import is_cut_short, note_table_end
from zinsfuss.text.money import MoneyStyle

_WORTH_A_NOTE = 0.005  # Which table is taken moves a value by far more than this.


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
    methods = columns_by_choice(appraisal, offers, rivals)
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

    is_taxed = household.tax is not None or household.lump_sum_tax is not None
    cautions = [improvement.caution(story), "" if is_taxed else summary.LEFT_OUT]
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
        [names_of(one).item(0) for one in offers],
        is_by_year=any(one.yearly is not None for one in offers),
        has_own_expectancy=household.life_expectancy is not None,
        day=day_of_ages(basis, household),
    )
    labels = [story.label(side) for side in (None, *range(len(offers)))]
    for label in (label for label in labels if labels.count(label) > 1):
        raise ZinsfussError(f"two choices would be called {label!r}; give each its own", "name")
    checks.check(appraisal, offers, story.money)
    return offers, appraisal, story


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
