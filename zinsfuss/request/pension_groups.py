"""The groups of fields that a question about a pension in money is made of."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from zinsfuss.contracts.contract import EARLY_DEATHS
from zinsfuss.contracts.pension import REFUNDS
from zinsfuss.readers import fields as f
from zinsfuss.readers import parsers as p
from zinsfuss.readers.fields import Field, FieldGroup
from zinsfuss.request.groups import CURRENCY, AtAnyRates

if TYPE_CHECKING:
    from zinsfuss.readers.files.money import MoneyStyle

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

    age: f.MaybeFigures = Field(p.NUMBER_GRID, "Your age today.", column=True)
    rate: f.MaybeFigures = Field(
        p.ANY_RATE_GRID,
        "What money can earn in a year: 4%, a list such as 3%,4%, or segment rates 3%/4%/4.5%.",
        column=True,
    )


class Household(FieldGroup):
    title = Today.title

    spouse_age: f.MaybeFigures = Field(p.NUMBERS, "Your spouse's age today.", column=True)
    spouse_sex: f.MaybeText = Field(p.SEX, "By default it is the other sex.", varies=True)
    life_expectancy: f.MaybeFigures = Field(
        p.NUMBERS, "Years that you expect to live from now, in place of the table's.", column=True
    )


class Offer(FieldGroup):
    title = "What one choice pays"

    monthly: f.MaybeFigures = Field(
        p.MONEY, "The pension a month, such as 1,200. It is found if left out.", column=True
    )
    start_age: f.MaybeFigures = Field(
        p.NUMBERS, "Age at which payments start. Someone older is paid from now.", column=True
    )
    cola: f.MaybeFigures = Field(p.RATES, "The yearly rise, from the second year.", column=True)
    cola_from: f.MaybeFigures = Field(p.NUMBERS, "Or the age at the first rise.", column=True)
    cola_before_start: f.MaybeFigures = Field(
        p.RATES, "The yearly rise from today until payments start.", column=True
    )
    survivor: f.MaybeFigures = Field(
        p.SHARES, "The share that your spouse gets after your death, such as 50%.", column=True
    )
    pop_up: f.MaybeFigures = Field(
        p.MONEY, "The pension a month if your spouse dies first.", column=True
    )
    death_before_start: f.Text = Field(
        p.choice(*EARLY_DEATHS), "Who is paid if you die before the start.", "nothing", column=True
    )
    guarantee: f.MaybeFigures = Field(
        p.YEARS, "The first years, which are paid even after your death.", column=True
    )
    refund: f.MaybeText = Field(
        _REFUND, "What is left of the lump sum comes back at death.", column=True
    )
    bridge: f.MaybeFigures = Field(p.MONEY, "A further amount a month, for a time.", column=True)
    bridge_until: f.MaybeFigures = Field(p.NUMBERS, "The age at which that stops.", column=True)


def _offers(given: Any) -> list[OfferTerms]:
    each = [given] if isinstance(given, Mapping) else given
    return [tuple(Offer(**dict(terms)).given().items()) for terms in each]


class Rivals(FieldGroup):
    title = "What it is compared with"

    lump_sum: f.MaybeFigures = Field(
        p.MONEY, "The sum that is offered today instead, such as 180k.", column=True
    )
    alternatives: Field[object, list[OfferTerms]] = Field(
        p.Parser("flag", f"a list of mappings with {', '.join(Offer.fields)}", str, _offers),
        "Start another choice, for the same person and rate.",
        (),
        option="--or",
    )
    sensitivity: f.MaybeFlag = Field(
        p.FLAG, "Add columns for three years less and three years more of life."
    )
    currency: Field[object, "MoneyStyle | None"] = Field(*CURRENCY, is_option=False)
