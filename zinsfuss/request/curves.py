"""The fields that give a yield curve, and say how its file is read."""

import numpy as np

from zinsfuss.files.choices import CURVE_UNITS, CurveChoice
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.interest.curve import KINDS, Curve
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.text import notation


class CurveSource(FieldGroup):
    title = "Curves"

    curve: Field[object, p.GivenCurve | None] = Field(
        p.CURVE,
        "Yield curve, in place of --rate.",
        column=True,
        hint="Name a file, or type 1y=2%,10y=3%.",
    )
    curve_member: f.MaybeText = Field(p.TEXT, "File that holds the curve, within a zip archive.")
    curve_sheet: f.MaybeText = Field(p.TEXT, "Sheet that holds the curve.")
    curve_column: f.MaybeText = Field(
        p.TEXT, "Column or series that holds the curve, such as Euro."
    )
    curve_date: f.MaybeArray = Field(
        p.DATES, "Date of the curve. If it has none, the last in the week before is taken."
    )
    curve_kind: f.MaybeText = Field(
        p.choice(*KINDS), "What the curve's figures are, if its file does not say."
    )
    curve_unit: f.MaybeText = Field(
        p.choice(*CURVE_UNITS), "Unit of the curve's figures that have no % sign."
    )
    curve_compounding: Field[float | str, float | None] = Field(
        p.COMPOUNDING,
        "The curve's rates are compounded 1, 2, 4 or 12 times a year, or are continuous. Par "
        "yields have so many coupons.",
    )
    valuation_date: f.MaybeArray = Field(
        p.DATES, "Day from which the curve's dates of maturity count."
    )
    input_decimal: f.MaybeText = Field(*p.DECIMAL_MARK)
    date_order: f.MaybeText = Field(*p.DATE_ORDER)

    def __post_init__(self) -> None:
        self._cache = FileCache()  # Every changed copy shares it.

    @property
    def is_file(self) -> bool:
        return notation.is_path(self.curve)

    def load(self) -> Curve:
        """It is kept, as each chunk of a file asks again, and a pipe can be read only once."""
        given = repr(self.curve) if isinstance(self.curve, list) else self.curve
        today = None if self.is_file else repr(self.valuation_date)
        return self._cache.kept((given, self.curve_compounding, today), self._read)

    def _read(self) -> Curve:
        given, compounding = self.need(CurveSource.curve), self.curve_compounding or 1
        if isinstance(given, Curve):
            self.refuse("does not go with a Curve, which has been read already", *OF_CURVES)
            return given
        if not isinstance(given, str):
            self.refuse("needs a file", *_OF_FILES, CurveSource.curve_date, CurveSource.curve_unit)
            terms, rates = np.reshape(given, (-1, 2)).T
            return Curve(terms, rates, kind=self.curve_kind or "spot", compounding=compounding)
        if notation.are_segments(given):
            others = (field for field in OF_CURVES if field is not CurveSource.curve_compounding)
            self.refuse("does not go with segment rates", *others)
            return Curve.segments(*notation.parse_segments(given), compounding=compounding)

        from zinsfuss.files.curves.reading import read_curve, typed_curve

        choice = CurveChoice(
            member=self.curve_member,
            sheet=self.curve_sheet,
            column=self.curve_column,
            date=self.curve_date,
            kind=self.curve_kind,
            unit=self.curve_unit,
            compounding=self.curve_compounding,
            valuation_date=self.valuation_date,
            input_decimal=self.input_decimal,
            date_order=self.date_order,
        )
        if notation.is_typed_curve(given):
            self.refuse("needs a file", *_OF_FILES)
            return typed_curve(given, choice)
        return read_curve(given, choice)


_OF_FILES = CurveSource.curve_member, CurveSource.curve_sheet, CurveSource.curve_column
_OF_QUOTES = CurveSource.curve_kind, CurveSource.curve_unit, CurveSource.curve_compounding
OF_CURVES = *_OF_FILES, CurveSource.curve_date, *_OF_QUOTES
