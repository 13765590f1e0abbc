"""The groups of fields that an estimate rests on: what is known, and the methods to use."""

from collections.abc import Sequence
from typing import ClassVar

from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Array, Floats
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import INSURANCE_KINDS
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.terms import MaybeTyped
from zinsfuss.text.money import MoneyStyle


def _method_names(given: str | Sequence[str]) -> list[str]:
    from zinsfuss.estimation.registry import find_all

    names = []
    for name in given.split(",") if isinstance(given, str) else given:
        name = str.strip(name).lower()
        names += [name] if name in ("all", "exact") else [entry.name for entry in find_all(name)]
    return names


METHODS = p.Parser("names", "names of methods", _method_names, _method_names, many=True)


class RateChange(FieldGroup):
    """From which rates a value is to be estimated, by which methods, and with which settings."""

    title = "Methods"

    old_rates: Field[ArrayLike, list[float]] = Field(
        p.RATE_LIST, "Estimate the result from its values at these rates.", ()
    )
    method: Field[str | Sequence[str], list[str] | None] = Field(
        METHODS,
        "Methods of estimation: auto (the default), all, or any that `zinsfuss methods` lists.",
    )
    likely: f.MaybeFlag = Field(p.FLAG, "Add the range that should hold nine true values in ten.")
    bounds: f.Text = Field(
        p.choice("payments", "survival"),
        "The bounds hold for any positive payments, or more narrowly for this annuity on any "
        "survival curve.",
        "payments",
    )
    k1: Field[ArrayLike, Floats | str | None] = Field(
        p.K_NUMBERS,
        "The k_1 of Lah's formulas: a number, or one of own, series-N, parabola, estimate, "
        "estimate-AG and joint.",
        column=True,
    )
    k2: f.MaybeFigures = Field(
        p.NUMBERS, "The k_2 of Lah's formulas of the third level.", column=True
    )
    beta: f.MaybeFigures = Field(p.NUMBERS, "Exponent of Palmqvist's formula. The default is 1.5.")
    horizon: f.MaybeNumber = Field(
        p.NUMBER,
        "Last year of payment that the bounds allow for. The default is the contract's last, or "
        "120.",
    )
    first_payment: f.MaybeNumber = Field(
        p.NUMBER,
        "First year of payment that the bounds allow for. The default is the contract's first, "
        "or 0.",
    )
    k_from: f.MaybeTable = Field(p.TABLE, "Life table from which k_1 and k_2 are borrowed.")
    degree: f.MaybeNumber = Field(
        p.NUMBER, "Degree m of Christen's parabola. By default it is fitted."
    )
    parabola_age: f.MaybeWhole = Field(
        p.whole(), "First age x_0 of the fit of Christen's parabola."
    )
    pivot: f.MaybeNumber = Field(
        p.NUMBER, "Years t_0 from the first age of that fit to the second."
    )
    parabola_column: f.MaybeText = Field(
        p.choice(*"SNRM"), "Highest commutation column that Christen's parabola uses."
    )
    standard: f.MaybeTable = Field(
        p.TABLE, "Standard Makeham table for the method of Blaschke and Gram."
    )
    via: f.MaybeText = Field(
        p.choice("direct", "annuity"),
        "Move the insurance itself (direct), or its annuity by A = 1 - d*a.",
    )

    def names(self, has_known: bool = False) -> list[str]:
        """The methods to run. There are none where only the exact answer is wanted."""
        has_start = has_known or bool(self.old_rates)
        names = self.method or []
        if has_start and not names:
            names = ["auto"]
        return [] if names == ["exact"] and not has_start else names

    @property
    def runs_auto(self) -> bool:
        return bool({"auto", "all"} & set(self.method or ["auto"]))

    def refuse_settings(self) -> None:
        settings = (field for field in self.fields.values() if field is not RateChange.method)
        self.refuse(f"needs {option('old_rates')}", *settings)


_KINDS_OF_FIGURES = "annuity", "liability", "entry-age"


class TypedFigures(FieldGroup):
    title = "What is known"
    is_lenient: ClassVar[bool] = False  # If so, a report's habits are allowed for unasked.

    known: Field[object, list[tuple[Floats, p.Rounded]]] = Field(
        p.KNOWN,
        "Known values, each at its rate.",
        (),
        hint="such as 3%=22.775. Repeat it for more rates.",
    )
    change: Field[object, list[tuple[Floats, p.Rounded, Array]]] = Field(
        p.CHANGES,
        "Change in the known value for a shift of the rate.",
        (),
        hint="such as +0.5%=-8.3m or -0.5%=+7.6%.",
    )
    assets: MaybeTyped = Field(
        p.AMOUNTS,
        "Assets, if the known values are net of them. The results are then net too.",
        column=True,
    )
    duration: MaybeTyped = Field(
        p.DURATIONS,
        "Macaulay duration of the known value: the mean time of payment, in years.",
        column=True,
    )
    modified_duration: MaybeTyped = Field(
        p.DURATIONS,
        "Modified duration of the known value, which is Macaulay's over 1 + i.",
        column=True,
    )
    convexity: MaybeTyped = Field(
        p.FIGURES, "Modified convexity of the known value, V''/V.", column=True
    )
    macaulay_convexity: MaybeTyped = Field(
        p.FIGURES,
        "Macaulay convexity of the known value: the mean squared time of payment.",
        column=True,
    )
    rounding: f.MaybeFigures = Field(
        p.ROUNDING,
        "How far a known figure may be off.",
        hint="such as 500 or 0.25%. By default, its digits decide.",
    )
    rounding_share: f.MaybeFigures = Field(
        p.SHARES, "Rounding as a share of the value.", is_option=False
    )
    typed_money: Field[object, MoneyStyle | None] = Field(
        p.MONEY_STYLE, "Currency and the scale of the first value.", is_option=False
    )
    kind: f.Text = Field(
        p.choice(*_KINDS_OF_FIGURES[1:]),
        "The kind of liability.",
        "liability",
        column=True,
        is_option=False,
    )

    @property
    def money(self) -> MoneyStyle:

        return self.typed_money or MoneyStyle()

    def rounding_of(self, typed: Floats) -> Floats:
        """How far off a value may be: as stated, or else as its typed digits imply."""
        return typed if self.rounding is None else self.rounding


class KnownFigures(TypedFigures):
    factors: f.MaybeText = Field(
        p.PATH, "File of annuity factors by age and rate, which are the known values."
    )
    period: f.MaybeFlag = Field(
        p.FLAG, "All the factors rest on one life table, so one column of them is enough."
    )
    kind: f.Text = Field(
        p.choice(*_KINDS_OF_FIGURES),
        "What the values are of: an annuity of 1 a year (the default), a liability, or an "
        "entry-age liability.",
        "annuity",
        column=True,
    )


class KnownOfAnyKind(KnownFigures):
    kind: f.Text = Field(
        p.choice(*_KINDS_OF_FIGURES, *INSURANCE_KINDS),
        "What the value is of. The default is an annuity of 1 a year.",
        "annuity",
        column=True,
    )
