"""The groups of fields for cases and contracts. The table's are `Basis`, in readers/tables."""

import math
from collections.abc import Sequence
from typing import ClassVar

from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Array
from zinsfuss.base.limits import MAX_ORDER
from zinsfuss.contracts.contract import (
    EARLY_DEATHS,
    INSURANCE_KINDS,
    TIMINGS,
    Annuity,
    Contract,
    Insurance,
)
from zinsfuss.files.choices import Table
from zinsfuss.lives.statuses import FRACTIONAL, STATUSES
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.text.money import MoneyStyle

MaybeTyped = Field[object, p.Rounded | None]


class Ages(FieldGroup):
    age: f.MaybeFigures = Field(
        p.NUMBER_GRID,
        "Age today in years.",
        column=True,
        hint="such as 65, the list 60,62.5 or the range 20:60:10.",
    )


SPREADS = p.SPREAD_GRID, "Margin on the yearly effective spot rates."
_COMPOUNDING = (
    p.COMPOUNDING,
    "Take the rates as nominal: compounded 2, 4 or 12 times a year, or continuous.",
)


class AtRates(Ages):
    rate: f.MaybeFigures = Field(
        p.RATE_GRID,
        "Yearly rate of interest.",
        column=True,
        hint="such as 4%, the list 3%,4% or the range 3%:5%:0.25%.",
    )
    compounding: Field[float | str, float | None] = Field(*_COMPOUNDING, column=True)


class AtAnyRates(AtRates):
    """For a job that also takes a `CurveSource`. Typed segment rates are moved there."""

    rate: f.MaybeFigures = Field(
        p.ANY_RATE_GRID,
        "Yearly rate of interest.",
        column=True,
        hint="such as 4%, the range 3%:5% or the segment rates 3%/4%/4.5%.",
    )
    spread: f.MaybeFigures = Field(*SPREADS, hint="such as 0.8% or 80bp.", column=True)


class AtValues(Ages):
    value: MaybeTyped = Field(p.FIGURE_GRID, "Value whose rate is wanted.", column=True)
    compounding: Field[float | str, float | None] = Field(*_COMPOUNDING, column=True)


class LifeTerms(FieldGroup):
    """Whose lives count, and from when until when."""

    title = "Contract"
    contract_type: ClassVar[type[Contract]] = Contract

    term: f.Figures = Field(
        p.YEARS,
        "Years that it lasts, after any deferral. The default is for life.",
        math.inf,
        column=True,
    )
    defer: f.Figures = Field(p.YEARS, "Years until it starts.", 0, column=True)
    start_age: f.MaybeFigures = Field(
        p.AGES,
        "Age at which payments start. Someone already older is paid from now.",
        column=True,
    )
    end_age: f.MaybeFigures = Field(
        p.AGES, "Age at which it ends, in place of --term.", column=True
    )
    fractional: f.Text = Field(
        p.choice(*FRACTIONAL),
        "How deaths fall within a year of age. The default, udd, spreads them evenly.",
        "udd",
        column=True,
    )
    also: Field[object, list[p.OtherLives] | None] = Field(
        p.repeated(p.OTHER_LIVES),
        "Another life. By default, it is on the same table.",
        hint="such as 62 or 62:TABLE.",
    )
    status: Field[ArrayLike, Array] = Field(
        p.choices(*STATUSES),
        "With two lives, a joint contract ends at the first death, and a last-survivor one at the "
        "second. A reversionary one pays the other life after the first has died.",
        "joint",
        column=True,
    )
    valuation_date: f.MaybeArray = Field(
        p.DATES, "Day for which ages and years of birth are worked out."
    )
    birth_date: f.MaybeArray = Field(
        p.DATES, "Date of birth, in place of --age. It needs --valuation-date.", column=True
    )
    also_age: f.MaybeFigures = Field(
        p.AGES, "Other life's age. It suits many cases better than --also does.", column=True
    )
    also_birth_date: f.MaybeArray = Field(
        p.DATES, "Other life's date of birth, in place of --also-age.", column=True
    )
    also_sex: f.MaybeText = Field(
        p.SEX, "Other life's sex. The default is the opposite one.", varies=True
    )
    also_table: Field[object, Table | p.BySex | None] = Field(
        p.TABLES,
        "Other life's table. The default is the one for that life's sex.",
        varies=True,
        hint="It takes whatever --table does.",
    )
    also_birth_year: Field[ArrayLike, int | None] = Field(
        p.whole(),
        "Other life's year of birth. By default it follows from that life's age.",
        varies=True,
    )


OF_OTHER_LIFE = LifeTerms.also_sex, LifeTerms.also_table, LifeTerms.also_birth_year
OF_SEVERAL_LIVES = LifeTerms.also, LifeTerms.status, LifeTerms.also_age, LifeTerms.also_birth_date


class Terms(LifeTerms):
    timing: f.MaybeArray = Field(
        p.choices(*TIMINGS),
        "Payments are immediate (in arrear, the default), due (in advance) or continuous.",
        column=True,
    )
    frequency: f.MaybeFigures = Field(
        p.FREQUENCIES, "Payments, or periods of death, in a year; 12 is monthly.", column=True
    )
    increasing: f.MaybeArray = Field(
        p.FLAGS, "The amount is 1 in the first year, 2 in the second, and so on.", column=True
    )
    decreasing: f.MaybeArray = Field(
        p.FLAGS, "The amount is n in the first of n years, and falls to 1 in the last.", column=True
    )
    growth: f.Figures = Field(
        p.RATES, "Yearly rise of the amount, from the second year on.", 0, column=True
    )


class AnnuityTerms(Terms):
    contract_type = Annuity

    guarantee: f.Figures = Field(p.YEARS, "Years that are paid even after death.", 0, column=True)
    complete: f.MaybeArray = Field(
        p.FLAGS, "Half an instalment more is paid at the end of the period of death.", column=True
    )
    reversion: f.MaybeFigures = Field(
        p.SHARES,
        "Share of the annuity that the other life gets after the first has died.",
        column=True,
    )
    growth_before_start: f.MaybeFigures = Field(
        p.RATES, "Yearly rise of the amount until payments start.", column=True
    )
    table_before_start: Field[object, Table | p.BySex | None] = Field(
        p.TABLES,
        "Life table that holds until payments start.",
        varies=True,
        hint="It takes whatever --table does.",
    )
    death_before_start: f.MaybeArray = Field(
        p.choices(*EARLY_DEATHS),
        "After a death before the start, the survivor is paid (the default), or nothing is.",
        column=True,
    )
    certain: f.MaybeFlag = Field(
        p.FLAG, "Payments do not depend on a life. Give --term, and no table or age."
    )


BEFORE_START: Sequence[f.AnyField] = (
    AnnuityTerms.growth_before_start,
    AnnuityTerms.table_before_start,
    AnnuityTerms.death_before_start,
)


class InsuranceTerms(Terms):
    contract_type = Insurance

    timing: f.MaybeArray = Field(
        p.choices("immediate", "continuous"),
        "The sum is paid at the end of the year of death (immediate, the default) or at death "
        "(continuous).",
        column=True,
    )
    kind: f.MaybeArray = Field(
        p.choices(*INSURANCE_KINDS),
        "Kind of cover: whole-life (the default with no term), term, endowment, pure-endowment "
        "or fixed-term.",
        column=True,
    )


class PremiumTerms(InsuranceTerms):
    """Those of a benefit whose premium is solved for."""

    timing: f.MaybeArray = Field(
        p.choices(*TIMINGS),
        "The sum is paid at the end of the year of death (immediate, the default) or at death "
        "(continuous). An annuity may also be due, which is in advance.",
        column=True,
    )
    kind: f.MaybeArray = Field(
        p.choices(*INSURANCE_KINDS, "annuity"),
        "Kind of benefit: whole-life (the default with no term), term, endowment, "
        "pure-endowment, fixed-term or annuity.",
        column=True,
    )


COUNT = p.COUNTS, "Number of lives that each have the amount."
CURRENCY = p.MONEY_STYLE, "The amounts were typed in this currency."


class Multipliers(FieldGroup):
    """What a result for 1 is multiplied by. Most commands take these only as columns."""

    amount: f.MaybeFigures = Field(p.MONEY, "Yearly payment or sum insured.", column=True)
    count: f.MaybeFigures = Field(*COUNT, column=True)
    currency: Field[object, MoneyStyle | None] = Field(*CURRENCY, is_option=False)


class Measures(FieldGroup):
    sensitivity: f.MaybeFlag = Field(
        p.FLAG, "Add the duration, the modified duration and the convexity."
    )
    sums: f.MaybeWhole = Field(
        p.whole(1, MAX_ORDER), "Add the higher sums B_n and the numbers k_n, up to this order."
    )
    key_rates: f.MaybeFlag = Field(
        p.FLAG, "Split the modified duration among the terms of a curve."
    )
    variance: f.MaybeFlag = Field(p.FLAG, "Add the variance of the present value.")

    @property
    def wants_durations(self) -> bool:
        return bool(self.sensitivity or self.key_rates)


SHEET = p.TEXT, "Sheet to read, if the file is a workbook."
HIDDEN_ROWS = (
    p.choice("keep", "skip"),
    "Whether to keep or skip a sheet's hidden rows. By default they are kept, with a warning.",
)
