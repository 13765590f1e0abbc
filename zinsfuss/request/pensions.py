"""The groups of fields that a question about a pension in money is made of."""

from collections.abc import Mapping
from typing import Any

from zinsfuss.contracts.contract import EARLY_DEATHS
from zinsfuss.contracts.pension import REFUNDS
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.terms import CURRENCY, AtAnyRates
from zinsfuss.text.money import MoneyStyle

OfferTerms = tuple[tuple[str, Any], ...]  # As pairs, their arrays are cut to rows like any others.
_EITHER = p.choice(*REFUNDS)
_REFUND = p.Parser(  # Americans write installments.
    "name",
    _EITHER.wants,
    lambda text: _EITHER.parse(text.replace("ll", "l")),
    _EITHER.check,
    choices=REFUNDS,
)


class Today(AtAnyRates):
    title = "Who is asking, and at which rate"

    age: f.MaybeFigures = Field(p.NUMBER_GRID, "This is your age today.", column=True)
    rate: f.MaybeFigures = Field(
        p.ANY_RATE_GRID,
        "Money can earn this rate in a year.",
        column=True,
        hint="Type 4%, a list 3%,4%, or segment rates 3%/4%/4.5%.",
    )


class Household(FieldGroup):
    title = Today.title

    spouse_age: f.MaybeFigures = Field(p.NUMBERS, "This is your spouse's age today.", column=True)
    spouse_sex: f.MaybeText = Field(
        p.SEX, "This is your spouse's sex. The default is the opposite one.", varies=True
    )
    life_expectancy: f.MaybeFigures = Field(
        p.NUMBERS,
        "You expect to live this many more years. The table is scaled to match.",
        column=True,
    )


class Offer(FieldGroup):
    title = "What one choice pays"

    monthly: f.MaybeFigures = Field(
        p.MONEY, "The pension pays this much a month, such as 1,200.", column=True
    )
    start_age: f.MaybeFigures = Field(
        p.NUMBERS, "Payments start at this age, or now if you are older.", column=True
    )
    cola: f.MaybeFigures = Field(p.RATES, "The pension rises by this rate each year.", column=True)
    cola_from: f.MaybeFigures = Field(
        p.NUMBERS,
        "The first rise comes at this age. By default it comes a year after the start.",
        column=True,
    )
    cola_before_start: f.MaybeFigures = Field(
        p.RATES, "The pension rises by this rate each year until payments start.", column=True
    )
    survivor: f.MaybeFigures = Field(
        p.SHARES, "Your spouse gets this share after your death.", column=True, hint="Type 50%."
    )
    pop_up: f.MaybeFigures = Field(
        p.MONEY, "The pension pays this much a month if your spouse dies first.", column=True
    )
    death_before_start: f.Text = Field(
        p.choice(*EARLY_DEATHS),
        "If you die before the start, nothing is paid (the default), or the survivor is.",
        "nothing",
        column=True,
    )
    guarantee: f.MaybeFigures = Field(
        p.YEARS, "This many years are paid even after your death.", column=True
    )
    refund: f.MaybeText = Field(
        _REFUND,
        "What is left of the lump sum comes back at death, in cash or in instalments.",
        column=True,
    )
    bridge: f.MaybeFigures = Field(
        p.MONEY, "You get this much more a month, until --bridge-until.", column=True
    )
    bridge_until: f.MaybeFigures = Field(
        p.NUMBERS, "The further amount of --bridge stops at this age.", column=True
    )


def _offers(given: Any) -> list[OfferTerms]:
    each = [given] if isinstance(given, Mapping) else given
    return [tuple(Offer(**dict(terms)).given().items()) for terms in each]


class Rivals(FieldGroup):
    title = "What it is compared with"

    lump_sum: f.MaybeFigures = Field(
        p.MONEY, "This sum is offered today instead, such as 180k.", column=True
    )
    alternatives: Field[object, list[OfferTerms]] = Field(
        p.Parser("flag", f"a list of mappings with {', '.join(Offer.fields)}", str, _offers),
        "This starts another choice for the same person.",
        (),
    )
    sensitivity: f.MaybeFlag = Field(
        p.FLAG, "This adds columns for three years less and three years more of life."
    )
    currency: Field[object, MoneyStyle | None] = Field(*CURRENCY, is_option=False)
