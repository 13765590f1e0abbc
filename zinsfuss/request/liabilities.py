"""The groups of fields that a question about a reported liability is made of."""

from typing import Any

from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Array, Floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.policy_years import When
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.estimates import TypedFigures
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtAnyRates, MaybeTyped


class Reported(TypedFigures):
    title = "What the report says"
    is_lenient = True

    known: Field[object, list[tuple[Floats, p.Rounded]]] = Field(
        p.KNOWN,
        "Reported liability at its rate.",
        (),
        hint="such as 4%=€121.9m. Repeat it for more rates.",
    )
    change: Field[object, list[tuple[Floats, p.Rounded, Array]]] = Field(
        p.CHANGES,
        "Change in the liability for a shift of the rate.",
        (),
        hint="such as +0.5%=-8.3m, -50bp=+7.6% or ±25bp=24m.",
    )
    expected: Field[object, list[tuple[When, p.Rounded]]] = Field(
        p.EXPECTED,
        "Benefits that the report expects in some years.",
        (),
        column=True,
        hint="such as 1=31m, 2-5=135m, 6-=1.4bn or 2026=31m.",
    )
    plan_assets: MaybeTyped = Field(
        p.AMOUNTS, "Assets that stand against the liability, for its funded status.", column=True
    )
    asset_duration: MaybeTyped = Field(
        p.DURATIONS,
        "Modified duration of the plan's assets. Without it they do not move.",
        column=True,
    )
    entry_age: f.MaybeFlag = Field(
        p.Parser("flag", p.FLAGS.wants, p.FLAGS.parse, p.FLAG.check),
        "The liability is by the entry-age method, as in GASB reports. It then has no bounds.",
        column=True,
    )


class Wanted(AtAnyRates):
    title = "Where to go"

    age: f.MaybeFigures = Field(p.NUMBERS, "A liability has none.", is_option=False)
    shift: Field[ArrayLike, Floats | None] = Field(
        p.SHIFTS,
        "Shift of the reported rate, in place of --rate.",
        column=True,
        hint="such as -1%,+1%.",
    )


class Adjustments(FieldGroup):
    title = "What else moves"

    apply_to: Field[object, list[tuple[Floats, p.Rounded]]] = Field(
        p.KNOWN,
        "Another measure of the same scheme, to move in proportion to the known figures.",
        (),
        column=True,
        hint="such as 6.5%=93m.",
    )
    other: Field[object, list[tuple[str, p.OtherShift, p.Rounded, Array]]] = Field(
        p.OTHER_CHANGES,
        "Another sensitivity that the report gives.",
        (),
        column=True,
        hint="such as inflation:+0.5%=+4.1m.",
    )
    assume: Field[object, list[tuple[str, p.OtherShift]]] = Field(
        p.ASSUMPTIONS,
        "Move in an assumption of --other.",
        (),
        column=True,
        hint="such as inflation=+0.2%.",
    )
    years: f.MaybeFigures = Field(
        p.YEARS, "Years by which to roll the result forward.", column=True
    )
    paid: MaybeTyped = Field(
        p.AMOUNTS, "Benefits paid in each of those years, if not the expected ones.", column=True
    )
    service_cost: MaybeTyped = Field(
        p.AMOUNTS, "New benefits earned in each of those years.", column=True
    )


def check_one_plan(question: Question[Any], action: str) -> None:
    """A chart and a memo speak of one set of figures, which may be wanted at several rates."""
    if any(group.differs_by_case for group in question.without("rate", "shift", "spread").groups):
        raise ZinsfussError(f"{action} takes one plan at a time")
