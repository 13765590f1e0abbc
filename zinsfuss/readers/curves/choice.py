"""What the user says about a curve."""

from zinsfuss.interest.bootstrap import KINDS
from zinsfuss.readers import fields as f
from zinsfuss.readers import parsers as p
from zinsfuss.readers.fields import Field, FieldGroup
from zinsfuss.readers.notation import is_path

UNITS = {"fraction": 1, "percent": 100, "bp": 10_000}


class CurveChoice(FieldGroup):
    title = "Curves"

    curve: Field[object, p.GivenCurve | None] = Field(
        p.CURVE,
        "This yield curve takes the place of --rate.",
        column=True,
        hint="Name a file, or type 1y=2%,10y=3%.",
    )
    curve_sheet: f.MaybeText = Field(p.TEXT, "This picks a sheet of the curve's workbook.")
    curve_column: f.MaybeText = Field(
        p.TEXT, "This picks the curve's column or series, such as Euro."
    )
    curve_date: f.MaybeArray = Field(
        p.DATES, "This picks the curve of this date, or else the last in the week before."
    )
    curve_kind: f.MaybeText = Field(
        p.choice(*KINDS), "This says what the curve's figures are, if its file does not."
    )
    curve_unit: f.MaybeText = Field(
        p.choice(*UNITS), "This is the unit of those figures of the curve that have no % sign."
    )
    curve_compounding: Field[float | str, float | None] = Field(
        p.COMPOUNDING,
        "The curve's rates are compounded 1, 2, 4 or 12 times a year, or are continuous. Par "
        "yields have so many coupons.",
    )
    valuation_date: f.MaybeArray = Field(
        p.DATES, "The curve's dates of maturity count from this day."
    )
    input_decimal: f.MaybeText = Field(*p.DECIMAL_MARK)
    date_order: f.MaybeText = Field(*p.DATE_ORDER)

    @property
    def is_file(self) -> bool:
        return is_path(self.curve)


OF_FILES = CurveChoice.curve_sheet, CurveChoice.curve_column
OF_QUOTES = CurveChoice.curve_kind, CurveChoice.curve_unit, CurveChoice.curve_compounding
OF_CURVES = *OF_FILES, CurveChoice.curve_date, *OF_QUOTES
