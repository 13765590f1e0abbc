"""The groups of fields that a request is made of. The table's are `Basis`, in readers/tables."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from numpy.typing import ArrayLike

from zinsfuss.contracts.contract import (
    EARLY_DEATHS,
    INSURANCE_KINDS,
    TIMINGS,
    Annuity,
    Contract,
    Insurance,
)
from zinsfuss.limits import MAX_ORDER
from zinsfuss.mortality.lives import FRACTIONAL, STATUSES
from zinsfuss.numerics.arrays import Array, Floats
from zinsfuss.readers import fields as f
from zinsfuss.readers import parsers as p
from zinsfuss.readers.curves.choice import CurveChoice
from zinsfuss.readers.fields import Field, FieldGroup
from zinsfuss.readers.tables.cache import FileCache

if TYPE_CHECKING:
    from zinsfuss.readers.files.money import MoneyStyle


def _method_names(given: str | Sequence[str]) -> list[str]:
    from zinsfuss.methods.registry import find_all

    names = []
    for name in given.split(",") if isinstance(given, str) else given:
        name = str.strip(name).lower()
        names += [name] if name in ("all", "exact") else [entry.name for entry in find_all(name)]
    return names


METHODS = p.Parser("names", "names of methods", _method_names, _method_names, many=True)
MaybeTyped = Field[object, p.Rounded | None]


class Ages(FieldGroup):
    age: f.MaybeFigures = Field(p.NUMBER_GRID, "20, 20.5, 20,30 or 20:60:10.", column=True)


SPREADS = p.SPREAD_GRID, "Added to the yearly spot rates: 0.8%, 80bp or a list."
_COMPOUNDING = p.COMPOUNDING, "Typed rates are nominal: 2, 4 or 12 times a year, or continuous."


class AtRates(Ages):
    rate: f.MaybeFigures = Field(p.RATE_GRID, "4%, 0.04, 3%,4% or 3%:5%:0.25%.", column=True)
    compounding: Field[float | str, float | None] = Field(*_COMPOUNDING, column=True)


class AtAnyRates(AtRates):
    """For a job that also takes a `CurveSource`. Typed segment rates are moved there."""

    rate: f.MaybeFigures = Field(
        p.ANY_RATE_GRID, "4%, 0.04, 3%,4%, 3%:5%:0.25%, or segment rates 3%/4%/4.5%.", column=True
    )
    spread: f.MaybeFigures = Field(*SPREADS, column=True)


class OfValues(Ages):
    value: MaybeTyped = Field(p.FIGURE_GRID, "The value whose rate is wanted.", column=True)
    compounding: Field[float | str, float | None] = Field(*_COMPOUNDING, column=True)


class LifeTerms(FieldGroup):
    """Whose lives count, and from when until when."""

    title = "Contract"
    contract_type: ClassVar[type[Contract]] = Contract

    term: f.Figures = Field(
        p.YEARS, "Years (10 or 43/12) after any deferral.", math.inf, column=True
    )
    defer: f.Figures = Field(p.YEARS, "Years before it starts.", 0, column=True)
    start_age: f.MaybeFigures = Field(
        p.NUMBERS, "Age at which payments start. Someone older is paid from now.", column=True
    )
    end_age: f.MaybeFigures = Field(
        p.NUMBERS, "Age at which it ends, in place of --term.", column=True
    )
    fractional: f.Text = Field(p.choice(*FRACTIONAL), "Survival within a year.", "udd", column=True)
    also: Field[object, list[p.OtherLives] | None] = Field(
        p.repeated(p.OTHER_LIVES), "Another life, on the same table or its own."
    )
    status: Field[ArrayLike, Array] = Field(
        p.choices(*STATUSES),
        "A reversionary one pays --also after --age dies.",
        "joint",
        column=True,
    )
    valuation_date: f.MaybeArray = Field(
        p.DATES, "Ages and years of birth are counted on this day."
    )
    birth_date: f.MaybeArray = Field(p.DATES, "With that, in place of --age.", column=True)
    also_age: f.MaybeFigures = Field(p.NUMBERS, "The other life's age, for --input.", column=True)
    also_birth_date: f.MaybeArray = Field(p.DATES, "Or its date of birth.", column=True)
    also_sex: f.MaybeText = Field(p.SEX, "Its sex; by default the other one.", varies=True)
    also_table: Field[object, p.Table | None] = Field(
        p.TABLE, "Its table; by default that of its sex.", varies=True
    )
    also_birth_year: Field[ArrayLike, int | None] = Field(
        p.whole(), "Its year of birth; by default from its age.", varies=True
    )


OF_OTHER_LIFE = LifeTerms.also_sex, LifeTerms.also_table, LifeTerms.also_birth_year
OF_SEVERAL_LIVES = LifeTerms.also, LifeTerms.status, LifeTerms.also_age, LifeTerms.also_birth_date


class Terms(LifeTerms):
    timing: f.MaybeArray = Field(
        p.choices(*TIMINGS), "In arrear (the default), in advance, or always.", column=True
    )
    frequency: f.MaybeFigures = Field(
        p.FREQUENCIES, "Payments, or periods of death, a year.", column=True
    )
    increasing: f.MaybeArray = Field(
        p.FLAGS, "1 in the first year, then 2, and so on.", column=True
    )
    decreasing: f.MaybeArray = Field(p.FLAGS, "n in the first of n years, down to 1.", column=True)
    growth: f.Figures = Field(
        p.RATES, "Yearly growth of the amount, from the second year.", 0, column=True
    )


class AnnuityTerms(Terms):
    contract_type = Annuity

    guarantee: f.Figures = Field(p.YEARS, "Years paid whether alive or not.", 0, column=True)
    complete: f.MaybeArray = Field(
        p.FLAGS, "Half an instalment more at the end of the period of death.", column=True
    )
    reversion: f.MaybeFigures = Field(
        p.SHARES, "The share that the other life gets after this one.", column=True
    )
    growth_before_start: f.MaybeFigures = Field(
        p.RATES, "Yearly growth of the amount from today until payments start.", column=True
    )
    table_before_start: Field[object, p.Table | p.BySex | None] = Field(
        p.TABLES, "Another table until payments start; or male=NAME and female=NAME.", varies=True
    )
    death_before_start: f.MaybeArray = Field(
        p.choices(*EARLY_DEATHS),
        "Who is paid after a death before the start. By default the survivor is.",
        column=True,
    )
    certain: f.MaybeFlag = Field(p.FLAG, "An annuity-certain: give --term, and no table.")


BEFORE_START: Sequence[f.AnyField] = (
    AnnuityTerms.growth_before_start,
    AnnuityTerms.table_before_start,
    AnnuityTerms.death_before_start,
)


class InsuranceTerms(Terms):
    contract_type = Insurance

    timing: f.MaybeArray = Field(
        p.choices("immediate", "continuous"), "After the period of death, or at death.", column=True
    )
    kind: f.MaybeArray = Field(
        p.choices(*INSURANCE_KINDS), "By default whole-life, or term.", column=True
    )


class PremiumTerms(InsuranceTerms):
    """Those of a benefit whose premium is solved for."""

    timing: f.MaybeArray = Field(
        p.choices(*TIMINGS),
        "After the period of death, or at death. An annuity may be due, in advance.",
        column=True,
    )
    kind: f.MaybeArray = Field(
        p.choices(*INSURANCE_KINDS, "annuity"), "By default whole-life, or term.", column=True
    )


COUNT = p.COUNTS, "Lives that each have this amount."
CURRENCY = p.MONEY_STYLE, "The currency in which the amounts were typed."


class Holding(FieldGroup):
    """What a result for 1 is multiplied by. Most commands take these only as columns."""

    amount: f.MaybeFigures = Field(p.MONEY, "A year's payments, or the sum insured.", column=True)
    count: f.MaybeFigures = Field(*COUNT, column=True)
    currency: Field[object, "MoneyStyle | None"] = Field(*CURRENCY, is_option=False)


class Measures(FieldGroup):
    sensitivity: f.MaybeFlag = Field(
        p.FLAG, "Add Macaulay and modified duration, and (modified) convexity."
    )
    sums: f.MaybeWhole = Field(
        p.whole(1, MAX_ORDER), "Add the higher sums B_n and k_n up to this order."
    )
    key_rates: f.MaybeFlag = Field(p.FLAG, "On a curve: split the modified duration by term.")
    variance: f.MaybeFlag = Field(p.FLAG, "Add the variance of the present value.")

    @property
    def wants_durations(self) -> bool:
        return bool(self.sensitivity or self.key_rates)


SHEET = p.TEXT, "Pick the workbook's sheet."
HIDDEN_ROWS = (
    p.choice("keep", "skip"),
    "A sheet's hidden rows are kept, with a warning, unless you say.",
)


class CurveSource(CurveChoice):
    def __post_init__(self) -> None:
        self.cache = FileCache()


class RateChange(FieldGroup):
    """From which rates a value is to be estimated, by which methods, and with which settings."""

    title = "Methods"

    old_rates: Field[ArrayLike, list[float]] = Field(
        p.RATE_LIST, "The rates at which values are known.", (), option="--from"
    )
    method: Field[str | Sequence[str], list[str] | None] = Field(
        METHODS, "auto (the default), all, exact, or see `zinsfuss methods`."
    )
    likely: f.MaybeFlag = Field(p.FLAG, "Add the range that should hold nine true values in ten.")
    bounds: f.Text = Field(
        p.choice("payments", "survival"), "For any payments, or any life.", "payments"
    )
    k1: Field[ArrayLike, Floats | str | None] = Field(
        p.K_NUMBERS, "A number, own, series-N, parabola, estimate[-AG], joint.", column=True
    )
    k2: f.MaybeFigures = Field(p.NUMBERS, "A number.", column=True)
    beta: f.MaybeFigures = Field(p.NUMBERS, "Palmqvist's exponent; 1.5 by default.")
    horizon: f.MaybeNumber = Field(
        p.NUMBER, "For bounds: the last year of payment. Default: the contract's, or 120."
    )
    first_payment: f.MaybeNumber = Field(
        p.NUMBER, "For bounds: the first. Default: the contract's, or 0."
    )
    k_from: f.MaybeTable = Field(p.TABLE, "Borrow k_1 and k_2 from this table.")
    degree: f.MaybeNumber = Field(p.NUMBER, "Christen's parabola: its degree m.")
    parabola_age: f.MaybeWhole = Field(p.whole(), "Or the first age x_0 of its fit.")
    pivot: f.MaybeNumber = Field(p.NUMBER, "And t_0, the years to the second.")
    parabola_column: f.MaybeText = Field(p.choice(*"SNRM"), "The highest column that it may use.")
    standard: f.MaybeTable = Field(p.TABLE, "Blaschke-Gram's standard Makeham table.")
    via: f.MaybeText = Field(
        p.choice("direct", "annuity"), "Move the insurance, or its annuity by A = 1 - d*a."
    )

    def names(self, has_known: bool = False) -> list[str]:
        """The methods to run. There are none where only the exact answer is wanted."""
        has_start = has_known or bool(self.old_rates)
        names = self.method or ["auto"] * has_start
        return [] if names == ["exact"] and not has_start else names

    @property
    def runs_auto(self) -> bool:
        return bool({"auto", "all"} & set(self.method or ["auto"]))

    def refuse_settings(self) -> None:
        settings = (field for field in self.fields.values() if field is not RateChange.method)
        self.refuse("needs --from", *settings)


_KINDS_OF_FIGURES = "annuity", "liability", "entry-age"


class TypedFigures(FieldGroup):
    title = "What is known"
    is_lenient: ClassVar[bool] = False  # If so, a report's habits are allowed for unasked.

    known: Field[object, list[tuple[Floats, p.Rounded]]] = Field(
        p.KNOWN, "A value at a rate, such as 3%=22.775. Repeat it.", ()
    )
    change: Field[object, list[tuple[Floats, p.Rounded, Array]]] = Field(
        p.CHANGES, "A sensitivity, such as +0.5%=-8.3m or -0.5%=+7.6%.", ()
    )
    assets: MaybeTyped = Field(p.AMOUNTS, "Values and results are net of these.", column=True)
    duration: MaybeTyped = Field(
        p.DURATIONS, "Macaulay duration: the mean time of payment.", column=True
    )
    modified_duration: MaybeTyped = Field(p.DURATIONS, "Or -V'/V: that over 1 + i.", column=True)
    convexity: MaybeTyped = Field(p.FIGURES, "Modified convexity V''/V.", column=True)
    macaulay_convexity: MaybeTyped = Field(p.FIGURES, "Or the mean squared time.", column=True)
    rounding: f.MaybeFigures = Field(
        p.ROUNDING,
        "How far off a figure may be: 500, or 0.25% of the value. By default, its digits say.",
    )
    rounding_share: f.MaybeFigures = Field(p.SHARES, "That as a share.", is_option=False)
    typed_money: Field[object, "MoneyStyle | None"] = Field(
        p.MONEY_STYLE, "The currency and the scale of the first value.", is_option=False
    )
    kind: f.Text = Field(
        p.choice(*_KINDS_OF_FIGURES[1:]), "Of liability.", "liability", column=True, is_option=False
    )

    @property
    def money(self) -> "MoneyStyle":
        from zinsfuss.readers.files.money import MoneyStyle

        return self.typed_money or MoneyStyle()

    def rounding_of(self, typed: Floats) -> Floats:
        """How far off a value may be: as stated, or else as its typed digits imply."""
        return typed if self.rounding is None else self.rounding


class KnownFigures(TypedFigures):
    factors: f.MaybeText = Field(
        p.PATH, "Or a table of factors by age and rate. --from picks its rates."
    )
    period: f.MaybeFlag = Field(
        p.FLAG, "They rest on a period life table, so one column is enough."
    )
    kind: f.Text = Field(
        p.choice(*_KINDS_OF_FIGURES),
        "A life annuity of 1 a year, any payments, or benefits less future costs.",
        "annuity",
        column=True,
    )


class KnownOfAnyKind(KnownFigures):
    kind: f.Text = Field(
        p.choice(*_KINDS_OF_FIGURES, *INSURANCE_KINDS),
        "A life annuity of 1 a year, a liability, or an insurance.",
        "annuity",
        column=True,
    )
