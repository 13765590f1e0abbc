"""The fields that a scheme adds to those of an annuity, and what may be asked of a scheme."""

import math
from collections.abc import Sequence
from typing import Any

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.files.choices import Table
from zinsfuss.lives.exits import CAUSES
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.files import CaseFile
from zinsfuss.request.parsers import BySex, Parser
from zinsfuss.text import service_terms
from zinsfuss.text.service_terms import Bands, RetirementAges


def _between(least: float, most: float, parser: Parser[Floats], wants: str) -> Parser[Floats]:
    def check(value: object) -> Floats:
        figures = parser.check(value)
        if figures.size and not least <= figures.min() <= figures.max() <= most:
            raise ValueError
        return figures

    return Parser(
        parser.name, wants, parser.parse, check, parser.cells, has_thousands=parser.has_thousands
    )


def _whole_years(value: object) -> Floats:
    years = _between(1, MAX_AGE, p.YEARS, "").check(value)
    if (years % 1).any():
        raise ValueError
    return years


def _share_married(text: str) -> float:
    """A column may say of each member whether there is a spouse."""
    share = p.SHARE.check((p.FLAGS if text.isalpha() else p.SHARE).parse(text))
    if not 0 <= share <= 1:
        raise ValueError
    return share


def _rates_or_table(text: str) -> object:
    """Typed rates stay text, as a table's name does, so that each sex may have either."""
    given = p.TABLES.parse(text)
    for one in given if isinstance(given, BySex) else [given]:
        if isinstance(one, str) and service_terms.are_bands(one):
            service_terms.parse_bands(one)
    return given


def _causes(text: str) -> list[object]:
    return [p.choice(*CAUSES).parse(cause.strip()) for cause in text.split(",")]


def _named_values(text: str) -> list[tuple[str, str]]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip() and value.strip()):
        raise ZinsfussError(f"{text!r} needs a name, an equals sign and a value")
    return [(name.strip(), value.strip())]


_YEARS = _between(0, MAX_AGE, p.YEARS, f"from 0 to {MAX_AGE} years")
_MONEY = _between(0, math.inf, p.MONEY, "a sum of money from 0 up")
_SHARE_OF_PAY = Parser("share", "a share of pay", service_terms.parse_share_of_pay, float)
_DECREMENT = Parser(
    "table", "rates by age, or a table", _rates_or_table, p.TABLES.check, gather=p.TABLES.gather
)
_NAMED_VALUES = Parser(
    "name=value", "a mapping", _named_values, lambda pairs: list(p.pairs_of(pairs)), many=True
)
MaybeDecrement = Field[object, Table | BySex | None]
NamedValues = Field[object, Sequence[tuple[str, Any]]]


class Spouse(FieldGroup):
    """Who is assumed for a row that gives no spouse of its own."""

    married: Field[float, float] = Field(
        Parser("share", "a share from 0% to 100%, or yes or no", _share_married, float),
        "Share of the members who have a spouse.",
        0,
        column=True,
    )
    age_gap: f.Figures = Field(
        _between(-50, 50, p.NUMBERS, "from -50 to 50 years"),
        "Years by which a wife is younger than her husband.",
        0,
        column=True,
    )


class Leaving(FieldGroup):
    """How active members leave. It is the same for all the benefits of a group."""

    retirement_age: Field[object, RetirementAges | None] = Field(
        Parser("age", "a whole age", service_terms.parse_retirement_ages, tuple),
        "Age at which all retire, or the shares that retire on some birthdays: 60=30%,65=100%.",
        column=True,
    )
    withdrawal: MaybeDecrement = Field(
        _DECREMENT, "Yearly rates of leaving, by age: 20-34=8%,35-54=3%, or a table.", column=True
    )
    withdrawal_by_service: Field[object, Bands | None] = Field(
        Parser("rates", "rates by years of service", service_terms.parse_bands, list),
        "Rates by completed years of service. They replace withdrawal where they apply.",
        column=True,
    )
    disability: MaybeDecrement = Field(_DECREMENT, "Yearly rates of disability.", column=True)
    retirement: MaybeDecrement = Field(_DECREMENT, "Yearly rates of retirement.", column=True)
    exits: f.Text = Field(
        p.choice("year-end", "mid-year"), "When in a year members leave.", "year-end", column=True
    )


class Formula(FieldGroup):
    """What an active member has earned, and will have earned at an exit."""

    salary: f.MaybeFigures = Field(_MONEY, "Pay for the coming year.", column=True)
    monthly_salary: f.MaybeFigures = Field(_MONEY, "A twelfth of that pay.", column=True)
    service: f.MaybeFigures = Field(_YEARS, "Years of service so far.", column=True)
    hire_date: f.MaybeArray = Field(p.DATES, "First day of service.", column=True)
    salary_growth: f.Figures = Field(
        _between(-0.5, 1, p.RATES, "from -50% to 100%"), "Yearly rise of pay.", 0, column=True
    )
    attribution: f.Text = Field(
        p.choice("projected-unit", "current-unit"),
        "Whether the obligation rests on the pay at the exit, or on today's.",
        "projected-unit",
        column=True,
    )
    pension: f.MaybeNumber = Field(_SHARE_OF_PAY, "Yearly pension, of final pay.", column=True)
    lump_sum: f.MaybeNumber = Field(_SHARE_OF_PAY, "Sum at the exit, of final pay.", column=True)
    per_year_of_service: Field[object, Any] = Field(
        p.FLAGS, "The share of pay counts for each year of service.", True, column=True
    )
    average_years: f.Figures = Field(
        Parser("years", "whole years from 1 up", p.YEARS.parse, _whole_years, "years"),
        "Final pay is the mean of so many years.",
        1,
        column=True,
    )
    max_service: f.MaybeFigures = Field(
        _between(1e-3, MAX_AGE, p.YEARS, "above 0 years"), "Service counts up to this.", column=True
    )
    cap: f.MaybeFigures = Field(_MONEY, "The benefit is at most this much.", column=True)
    vesting: f.MaybeFigures = Field(_YEARS, "Less service than this earns nothing.", column=True)


class EarlyStart(FieldGroup):
    reduction: f.Figures = Field(
        _between(0, 1, p.RATES, "from 0% to 100%"),
        "Share by which a pension is cut for each year by which it starts early.",
        0,
        column=True,
    )
    unreduced_age: f.Figures = Field(_YEARS, "Age from which it is not cut.", 0, column=True)


class BenefitKind(FieldGroup):
    on: Field[object, list[str] | None] = Field(
        Parser("causes", "retirement, withdrawal, disability or death", _causes, list, many=True),
        "Causes of exit on which an active member gets the benefit.",
    )
    amount_column: f.MaybeText = Field(p.TEXT, "Column that has each member's yearly pension.")


class BasisChoice(FieldGroup):
    basis: f.MaybeText = Field(p.PATH, "TOML file with the assumptions and the benefits.")
    init: f.MaybeFlag = Field(p.FLAG, "Write a first basis for the file of --input.")
    rate: f.MaybeFigures = Field(
        p.ANY_RATE_GRID, "Rate or segment rates, in place of those of the basis."
    )
    set: NamedValues = Field(_NAMED_VALUES, "Replace a setting of the basis, for this run.", ())


class MemberSource(CaseFile):
    title = "Member file"

    input: f.MaybeText = Field(p.PATH, "CSV file or workbook with a member in each row.")
    strict: f.MaybeFlag = Field(p.FLAG, "Has no effect, as a scheme is always strict.")
    map: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "Add HEADER=NAME to the [columns] of the basis.", ()
    )
    pass_through: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "Column to copy and not to read; * names all that are no fields.", ()
    )


class Reports(FieldGroup):
    title = "Results"

    members: f.MaybeFlag = Field(p.FLAG, "Give a row for each member.")
    sensitivity: f.MaybeFlag = Field(
        p.FLAG, "Move the rate, salary_growth and growth by 0.5%, and ages by a year."
    )
    vary: NamedValues = Field(
        _NAMED_VALUES, "Add a sensitivity, such as rate=1%. With no sign it goes both ways.", ()
    )
    payments: f.MaybeText = Field(p.PATH, "File for the expected payments by year.", writes=True)
    trace: Field[object, Sequence[tuple[str, str]]] = Field(
        Parser("column=value", "COLUMN=VALUE", _named_values, list, many=True),
        "Show the working for the member with this cell.",
        (),
    )
    against: f.MaybeText = Field(p.PATH, "Show the steps from this earlier basis.")
