"""The groups of fields that a question about a reported liability is made of."""

from numpy.typing import ArrayLike

from zinsfuss.numerics.arrays import Array, Floats
from zinsfuss.readers import fields as f
from zinsfuss.readers import parsers as p
from zinsfuss.readers.fields import Field, FieldGroup
from zinsfuss.request.groups import AtAnyRates, MaybeTyped, TypedFigures


class Reported(TypedFigures):
    title = "What the report says"
    is_lenient = True

    known: Field[object, list[tuple[Floats, p.Rounded]]] = Field(
        p.KNOWN, "The liability at a rate, such as 4%=€121.9m. Repeat it for more rates.", ()
    )
    change: Field[object, list[tuple[Floats, p.Rounded, Array]]] = Field(
        p.CHANGES, "A sensitivity: +0.5%=-8.3m, -50bp=+7.6% or ±25bp=24m.", ()
    )
    entry_age: f.MaybeFlag = Field(
        p.Parser("flag", p.FLAGS.wants, p.FLAGS.parse, p.FLAG.check),
        "It is by the entry-age method, as in GASB reports. It has no bounds.",
        column=True,
    )


class Wanted(AtAnyRates):
    title = "Where to go"

    age: f.MaybeFigures = Field(p.NUMBERS, "A liability has none.", is_option=False)
    shift: Field[ArrayLike, Floats | None] = Field(
        p.SHIFTS, "Or a move from the central known rate, such as -1%,+1%.", column=True
    )


class Adjustments(FieldGroup):
    title = "What else moves"

    apply_to: Field[object, list[tuple[Floats, p.Rounded]]] = Field(
        p.KNOWN, "Move this other measure of the scheme, with the same shape.", (), column=True
    )
    other: Field[object, list[tuple[str, p.OtherShift, p.Rounded, Array]]] = Field(
        p.OTHER_CHANGES, "Another sensitivity, such as inflation:+0.5%=+4.1m.", (), column=True
    )
    assume: Field[object, list[tuple[str, p.OtherShift]]] = Field(
        p.ASSUMPTIONS, "The move wanted in it, such as inflation=+0.2%.", (), column=True
    )
    years: f.MaybeFigures = Field(p.YEARS, "Roll forward so long, after the move.", column=True)
    paid: MaybeTyped = Field(p.AMOUNTS, "The benefits paid in each of those years.", column=True)
    service_cost: MaybeTyped = Field(p.AMOUNTS, "The benefits earned in each.", column=True)
