"""The groups of fields that a question about a pension in money is made of."""

from collections.abc import Mapping
from typing import Any

from zinsfuss.contracts.contract import EARLY_DEATHS
from zinsfuss.contracts.pension import REFUNDS
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.terms import CURRENCY, AtAnyRates, LifeTerms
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

    age: f.MaybeFigures = Field(p.NUMBER_GRID, "Your age today, in years.", column=True)
    rate: f.MaybeFigures = Field(
        p.ANY_RATE_GRID,
        "Yearly rate that money can earn.",
        column=True,
        hint="such as 4%, 3%,4% or the segment rates 3%/4%/4.5%.",
    )


class Household(FieldGroup):
    title = Today.title

    birth_date: f.MaybeArray = Field(
        p.DATES,
        "Your date of birth. It takes the place of --age.",
        column=True,
        hint="such as 1962-04-30.",
    )
    valuation_date: f.MaybeArray = Field(
        p.DATES, "Day for which ages and years of birth are worked out. The default is today."
    )
    spouse_age: f.MaybeFigures = Field(p.AGES, "Your spouse's age today.", column=True)
    spouse_birth_date: f.MaybeArray = Field(
        p.DATES, "Your spouse's date of birth, in place of --spouse-age.", column=True
    )
    spouse_sex: f.MaybeText = Field(
        p.SEX, "Your spouse's sex. The default is the opposite one.", varies=True
    )
    life_expectancy: f.MaybeFigures = Field(
        p.AGES, "Years that you expect to live on. The table is scaled to match.", column=True
    )
    fractional: f.Text = LifeTerms.fractional
    tax: f.MaybeFigures = Field(
        p.SHARES, "Flat share that tax takes from the pension.", column=True, hint="such as 20%."
    )
    lump_sum_tax: f.MaybeFigures = Field(
        p.SHARES, "Flat share that tax takes from --lump-sum and from --cash.", column=True
    )


class Offer(FieldGroup):
    title = "What one choice pays"

    monthly: f.MaybeFigures = Field(p.MONEY, "Monthly pension, such as 1,200.", column=True)
    yearly: f.MaybeFigures = Field(
        p.MONEY, "A year's pension, in place of --monthly. It is still paid monthly.", column=True
    )
    cash: f.MaybeFigures = Field(
        p.MONEY, "Sum that is paid with this pension when it starts.", column=True
    )
    name: f.MaybeText = Field(p.TEXT, "Label of this choice.", varies=True)
    start_age: f.MaybeFigures = Field(
        p.AGES, "Age at which payments start. If you are older, they start now.", column=True
    )
    cola: f.MaybeFigures = Field(p.RATES, "Yearly rise of the pension.", column=True)
    cola_from: f.MaybeFigures = Field(
        p.AGES, "Age at the first rise. By default it comes a year after the start.", column=True
    )
    cola_before_start: f.MaybeFigures = Field(
        p.RATES, "Yearly rise of the pension until payments start.", column=True
    )
    survivor: f.MaybeFigures = Field(
        p.SHARES, "Share that your spouse gets after your death.", column=True, hint="such as 50%."
    )
    pop_up: f.MaybeFigures = Field(
        p.MONEY, "Monthly pension if your spouse dies first.", column=True
    )
    death_before_start: f.Text = Field(
        p.choice(*EARLY_DEATHS),
        "If you die before the start, nothing is paid (the default), or the survivor is.",
        "nothing",
        column=True,
    )
    guarantee: f.MaybeFigures = Field(
        p.YEARS, "Years that are paid even after your death.", column=True
    )
    refund: f.MaybeText = Field(
        _REFUND,
        "What is left of the lump sum comes back at death, in cash or in instalments.",
        column=True,
    )
    bridge: f.MaybeFigures = Field(
        p.MONEY, "Further monthly amount, until --bridge-until.", column=True
    )
    bridge_until: f.MaybeFigures = Field(p.AGES, "Age at which --bridge stops.", column=True)

    @property
    def has_amount(self) -> bool:
        return self.monthly is not None or self.yearly is not None


def _offers(given: Any) -> list[OfferTerms]:
    each = [given] if isinstance(given, Mapping) else given
    return [tuple(Offer(**dict(terms)).given().items()) for terms in each]


class Rivals(FieldGroup):
    title = "What it is compared with"

    lump_sum: f.MaybeFigures = Field(
        p.MONEY, "Sum today in place of any pension, such as 180k.", column=True
    )
    alternatives: Field[object, list[OfferTerms]] = Field(
        p.Parser("flag", f"a list of mappings with {', '.join(Offer.fields)}", str, _offers),
        "Start another choice for the same person.",
        (),
    )
    sensitivity: f.MaybeFlag = Field(
        p.FLAG, "Add columns for three years less and three years more of life."
    )
    odds: f.MaybeFlag = Field(
        p.FLAG, "Add chance_ahead: how likely a choice is to turn out worth more than its rival."
    )
    currency: Field[object, MoneyStyle | None] = Field(*CURRENCY, is_option=False)
