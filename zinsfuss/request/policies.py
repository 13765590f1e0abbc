"""The groups of fields that price a policy: its money, and the risk that is measured on it."""

from typing import TYPE_CHECKING

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.policy_years import Entry
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.terms import COUNT, CURRENCY, Holding, Measures

if TYPE_CHECKING:
    from zinsfuss.text.money import MoneyStyle

ByYears = Field[object, p.PolicyFigures]


class PolicyTerms(FieldGroup):
    title = "Money and policies"

    amount: ByYears = Field(
        p.AMOUNTS_BY_YEAR,
        "This is a year's payments, or the sum insured.",
        (),
        column=True,
        hint="Type £12,000, or by policy year 1-10=100k,11-=50k.",
    )
    count: f.MaybeFigures = Field(*COUNT, column=True)
    expense: ByYears = Field(
        p.EXPENSES,
        "The policy has this cost. In first=25%+30, that is 25% of the premium and 30 more, in "
        "the first year.",
        (),
        column=True,
    )
    lapse: ByYears = Field(
        p.LAPSES,
        "This share of the policies lapses at the end of a year.",
        (),
        column=True,
        hint="Type 4%, or by policy year 1=10%,2-=4%.",
    )
    premium: f.MaybeFigures = Field(
        p.MONEY, "The policy has this premium, as a total for the year.", column=True
    )
    premium_term: f.MaybeFigures = Field(
        p.YEARS,
        "Premiums are paid for this many years. By default they last as the cover does, or until "
        "an annuity starts.",
        column=True,
    )
    premium_frequency: f.Figures = Field(
        p.FREQUENCIES_OR_ALWAYS,
        "The premium is paid in this many instalments a year, or is continuous. The default is 1.",
        1,
        column=True,
    )
    return_premiums: f.MaybeArray = Field(
        p.FLAGS, "The premiums paid so far come back at death, without interest.", column=True
    )
    preliminary_term: f.MaybeArray = Field(
        p.FLAGS, "The first premium buys only the first year (full preliminary term).", column=True
    )
    currency: Field[object, "MoneyStyle | None"] = Field(*CURRENCY, is_option=False)

    @property
    def is_for_pricing(self) -> bool:
        """It holds more than one amount, by which a result for 1 could be scaled."""
        flags = (
            flag.any() for flag in (self.return_premiums, self.preliminary_term) if flag is not None
        )
        by_year = [entry for entry, _ in self.amount] not in ([], [Entry("amount")])
        return bool(by_year or self.expense or self.lapse or any(flags)) or self.premium is not None

    def as_holding(self) -> Holding:
        """Of amounts by year, it has the first."""
        amounts = sorted(self.amount, key=lambda pair: pair[0].order)
        amount, currency = (amounts[0][1], self.currency) if amounts else (None, None)
        return Holding().holding({"amount": amount, "count": self.count, "currency": currency})


class RiskMeasures(Measures):
    percentile: f.MaybeFigures = Field(
        p.SHARES,
        "This adds that percentile of the present value. For a premium, it gives the one that "
        "suffices with that chance.",
        column=True,
    )
    policies: f.MaybeFigures = Field(
        p.COUNTS, "The percentile is for this many policies together.", column=True
    )

    @property
    def wants_risk(self) -> bool:
        return bool(self.variance) or self.percentile is not None

    @property
    def count_of_policies(self) -> Floats:
        return floats(1 if self.policies is None else self.policies)
