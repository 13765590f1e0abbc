"""The fields that give a yield curve, and say how its file is read."""

import numpy as np

from zinsfuss.base.wording import option
from zinsfuss.files.choices import CURVE_UNITS, CurveChoice
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.interest.curve import EXTRAPOLATIONS, KINDS, Curve
from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.text import notation


class CurveSource(FieldGroup):
    title = "Curves"

    curve: Field[object, p.GivenCurve | None] = Field(
        p.CURVE,
        "Yield curve. It takes the place of --rate.",
        column=True,
        hint="as a file or as 1y=2%,10y=3%.",
    )
    curve_member: f.MaybeText = Field(p.TEXT, "File that holds the curve, within a zip archive.")
    curve_sheet: f.MaybeText = Field(p.TEXT, "Sheet that holds the curve.")
    curve_column: f.MaybeText = Field(
        p.TEXT, "Column or series that holds the curve, such as Euro."
    )
    curve_date: f.MaybeArray = Field(
        p.DATES,
        "Date of the curve. For a day with no quotes, the last in the week before is taken.",
    )
    curve_kind: f.MaybeText = Field(
        p.choice(*KINDS), "What the curve's figures are. By default, its file says."
    )
    curve_unit: f.MaybeText = Field(
        p.choice(*CURVE_UNITS), "Unit of the curve's figures that have no % sign."
    )
    curve_compounding: Field[float | str, float | None] = Field(
        p.COMPOUNDING,
        "The curve's rates are compounded 1, 2, 4 or 12 times a year, or are continuous. Par "
        "yields have so many coupons.",
    )
    extrapolate: f.MaybeText = Field(
        p.choice(*EXTRAPOLATIONS),
        "How the curve goes on past its last term. By default, the last spot rate stays.",
    )
    ultimate_rate: f.MaybeNumber = Field(
        p.RATE, "Yearly forward rate that a Smith-Wilson curve tends to."
    )
    last_liquid: f.MaybeNumber = Field(
        p.TERM, "Last term that Smith-Wilson fits. By default, the curve's last."
    )
    convergence: f.MaybeNumber = Field(
        p.TERM,
        "Term by which forward rates reach the ultimate rate. By default, 40 years after the last "
        "liquid term, and at least 60.",
    )
    alpha: f.MaybeNumber = Field(p.NUMBER, "Smith-Wilson's speed, in place of --convergence.")
    valuation_date: f.MaybeArray = Field(
        p.DATES, "Day from which the curve's dates of maturity count."
    )
    input_decimal: f.MaybeText = Field(*p.DECIMAL_MARK)
    date_order: f.MaybeText = Field(*p.DATE_ORDER)
    only_total: f.MaybeFlag = Field(
        p.FLAG, "The rows are only added up, so none needs its own flat rate.", is_option=False
    )

    def __post_init__(self) -> None:
        self._cache = FileCache()  # Every changed copy shares it.

    @property
    def is_file(self) -> bool:
        return notation.is_path(self.curve)

    def load(self) -> Curve:
        """It is kept, as each chunk of a file asks again, and a pipe can be read only once."""
        given = repr(self.curve) if isinstance(self.curve, list) else self.curve
        today = None if self.is_file else repr(self.valuation_date)
        quoted = self._cache.kept((given, self.curve_compounding, today), self._read)
        if self.extrapolate != "smith-wilson":
            self.refuse(f"needs {option('extrapolate')} smith-wilson", *_OF_SMITH_WILSON)
        if self.extrapolate is None:
            return quoted
        rule = tuple(getattr(self, field.name) for field in _OF_LONG_END)
        return self._cache.kept((quoted, rule), lambda: self._extrapolated(quoted))

    def _extrapolated(self, quoted: Curve) -> Curve:
        from zinsfuss.interest import long_end

        if quoted.jumps:
            self.refuse("does not go with segment rates, which have no end", *_OF_LONG_END)
        if quoted.extrapolation:
            self.refuse("does not go with a Curve that is extrapolated already", *_OF_LONG_END)
        if self.extrapolate == "spot":
            return long_end.at_last_spot(quoted)
        if self.extrapolate == "forward":
            return long_end.AtLastForward(quoted)
        if self.alpha is not None:
            self.refuse(f"does not go with {option('alpha')}", CurveSource.convergence)
        ultimate_rate = self.need(CurveSource.ultimate_rate)
        return long_end.SmithWilsonCurve(
            quoted, ultimate_rate, self.last_liquid, self.convergence, self.alpha
        )

    def _read(self) -> Curve:
        given, compounding = self.need(CurveSource.curve), self.curve_compounding or 1
        if isinstance(given, Curve):
            self.refuse("does not go with a Curve, which has been read already", *_OF_READING)
            return given
        if not isinstance(given, str):
            self.refuse("needs a file", *_OF_FILES, CurveSource.curve_date, CurveSource.curve_unit)
            terms, rates = np.reshape(given, (-1, 2)).T
            return Curve(terms, rates, kind=self.curve_kind or "spot", compounding=compounding)
        if notation.are_segments(given):
            others = (field for field in _OF_READING if field is not CurveSource.curve_compounding)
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
_OF_READING = *_OF_FILES, CurveSource.curve_date, *_OF_QUOTES
_OF_SMITH_WILSON = (
    CurveSource.ultimate_rate,
    CurveSource.last_liquid,
    CurveSource.convergence,
    CurveSource.alpha,
)
_OF_LONG_END = CurveSource.extrapolate, *_OF_SMITH_WILSON
OF_CURVES = *_OF_READING, *_OF_LONG_END
