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
        p.CURVE, "In place of --rate: a file, or terms and rates as in 1y=2%,10y=3%.", column=True
    )
    curve_sheet: f.MaybeText = Field(p.TEXT, "Pick the sheet of its workbook.")
    curve_column: f.MaybeText = Field(p.TEXT, "Pick its column or series, such as Euro.")
    curve_date: f.MaybeArray = Field(p.DATES, "Pick its date, or the last in the week before.")
    curve_kind: f.MaybeText = Field(p.choice(*KINDS), "What it holds, if the file does not say.")
    curve_unit: f.MaybeText = Field(p.choice(*UNITS), "The unit of its figures with no sign.")
    curve_compounding: Field[float | str, float | None] = Field(
        p.COMPOUNDING, "As --compounding, for its rates. Par yields have so many coupons a year."
    )
    valuation_date: f.MaybeArray = Field(p.DATES, "Dates of maturity count from this day.")
    input_decimal: f.MaybeText = Field(*p.DECIMAL_MARK)
    date_order: f.MaybeText = Field(*p.DATE_ORDER)

    @property
    def is_file(self) -> bool:
        return is_path(self.curve)


OF_FILES = CurveChoice.curve_sheet, CurveChoice.curve_column
OF_QUOTES = CurveChoice.curve_kind, CurveChoice.curve_unit, CurveChoice.curve_compounding
OF_CURVES = *OF_FILES, CurveChoice.curve_date, *OF_QUOTES
