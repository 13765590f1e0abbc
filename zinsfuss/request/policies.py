"""The groups of fields that price a policy: its money, and the risk that is measured on it."""

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.policy_years import CLAIM, COSTS, FIRST, MATURITY, RENEWAL, Entry
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.terms import COUNT, CURRENCY, Measures, Multipliers
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.notation import parse_share
from zinsfuss.text.policy_figures import ByYear, cost_in, rate_in, sum_in

ByYears = Field[object, p.PolicyFigures]

_AMOUNTS = p.by_policy_year(
    ByYear("amount", sum_in, [MATURITY]), "sum", "a sum, or sums by policy year", "money"
)
_EXPENSES = p.by_policy_year(
    ByYear("expense", cost_in, [FIRST, RENEWAL, CLAIM], kinds=COSTS),
    "cost",
    "costs such as first=25%+30",
    "word",
)
_LAPSES = p.by_policy_year(
    ByYear("lapse", rate_in), "rate", "a fraction, or fractions by policy year", "rate"
)


def _sum_or_share_in(kind: str, text: str) -> list[tuple[str, float]]:
    if text.endswith("%"):
        return [("surrender_share", float(parse_share(text)))]
    return sum_in(kind, text)


_SURRENDER_VALUES = p.by_policy_year(
    ByYear("surrender_value", _sum_or_share_in, kinds=("surrender_sum", "surrender_share")),
    "value",
    "a sum or a share of the premiums, such as 1-2=0,3-=80%",
    "word",
)


class PolicyTerms(FieldGroup):
    title = "Money and policies"

    amount: ByYears = Field(
        _AMOUNTS,
        "Yearly payment or sum insured.",
        (),
        column=True,
        hint="such as £12,000 or, by policy year, 1-10=100k,11-=50k.",
    )
    count: f.MaybeFigures = Field(*COUNT, column=True)
    expense: ByYears = Field(
        _EXPENSES,
        "Cost of the policy. In first=25%+30, that is 25% of the premium and 30 more, in the "
        "first year.",
        (),
        column=True,
    )
    lapse: ByYears = Field(
        _LAPSES,
        "Share of the policies that lapses at the end of a year.",
        (),
        column=True,
        hint="such as 4% or, by policy year, 1=10%,2-=4%.",
    )
    surrender_value: ByYears = Field(
        _SURRENDER_VALUES,
        "Sum paid on a lapse. With %, it is that share of the premiums paid so far.",
        (),
        column=True,
        hint="such as 5k, 80% or, by policy year, 3-5=60%,6-=80%.",
    )
    premium: f.MaybeFigures = Field(
        p.MONEY, "Premium of the policy, as a total for the year.", column=True
    )
    premium_term: f.MaybeFigures = Field(
        p.YEARS,
        "Years of premiums. By default they last as the cover does, or until an annuity starts.",
        column=True,
    )
    premium_frequency: f.Figures = Field(
        p.FREQUENCIES_OR_ALWAYS,
        "Instalments of the premium in a year, or continuous. The default is 1.",
        1,
        column=True,
    )
    return_premiums: f.MaybeArray = Field(
        p.FLAGS, "The premiums paid so far come back at death, without interest.", column=True
    )
    preliminary_term: f.MaybeArray = Field(
        p.FLAGS, "The first premium buys only the first year (full preliminary term).", column=True
    )
    currency: Field[object, MoneyStyle | None] = Field(*CURRENCY, is_option=False)

    def by_year(self) -> dict[str, p.PolicyFigures]:
        """The figures of those fields that go by policy year, and are given."""
        given = self.given().items()
        return {n: x for n, x in given if self.fields[n].parser.is_by_policy_year and x}

    @property
    def is_for_pricing(self) -> bool:
        """It holds more than one amount, by which a result for 1 could be scaled."""
        entries = [entry for figures in self.by_year().values() for entry, _ in figures]
        if entries not in ([], [Entry("amount")]) or self.premium is not None:
            return True
        flags = self.return_premiums, self.preliminary_term
        return any(flag is not None and flag.any() for flag in flags)

    def as_multipliers(self) -> Multipliers:
        """Of amounts by year, it has the first."""
        amounts = sorted(self.amount, key=lambda pair: pair[0].order)
        amount, currency = (amounts[0][1], self.currency) if amounts else (None, None)
        return Multipliers().with_values(
            {"amount": amount, "count": self.count, "currency": currency}
        )


class RiskMeasures(Measures):
    percentile: f.MaybeFigures = Field(
        p.SHARES,
        "Add this percentile of the present value. For a premium, give the one that suffices "
        "with this chance.",
        column=True,
    )
    policies: f.MaybeFigures = Field(
        p.COUNTS, "Number of policies whose total the percentile is for.", column=True
    )

    @property
    def wants_risk(self) -> bool:
        return bool(self.variance) or self.percentile is not None

    @property
    def count_of_policies(self) -> Floats:
        return floats(1 if self.policies is None else self.policies)
