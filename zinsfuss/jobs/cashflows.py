"""A user's own expected payments: their value, or the rate behind a value."""

from contextlib import suppress

import numpy as np

from zinsfuss.base.arrays import Array, Floats, floats
from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.base.progress import tracked
from zinsfuss.base.wording import option
from zinsfuss.estimation.estimates import estimates
from zinsfuss.estimation.evidence.gathering import from_flow
from zinsfuss.files.choices import Conditions, PaymentsChoice
from zinsfuss.files.payments import read_payments
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.files.timelines import Listed, Timeline, timeline_of
from zinsfuss.interest.cashflow import CashFlow, has_negatives
from zinsfuss.interest.curve import SegmentRates
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.interest.rates import percent
from zinsfuss.interest.spreads import spreads_of
from zinsfuss.request import parsers as p
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.fields import Field, FieldGroup, MaybeArray, MaybeText
from zinsfuss.request.terms import HIDDEN_ROWS, SHEET, AtAnyRates, MaybeTyped, Measures
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import METHOD, RATE, SPREAD, VALUE, Columns, higher_sum
from zinsfuss.results.curve_headings import of_columns
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.rate_changes import approximations, gathered, settings_of
from zinsfuss.text.numbers import DECIMAL_MARKS


class Payments(FieldGroup):
    payments: Field[object, str | tuple[Array, Floats] | None] = Field(
        p.PAYMENTS, "Expected amounts, by time, date or calendar year."
    )
    value: MaybeTyped = Field(
        p.FIGURE_GRID, "Find the rate that gives this value or, on a curve, the spread."
    )
    near: Field[float, float] = Field(
        p.RATE,
        "If several rates give the value, the one nearest to this is taken. The default is 0.",
        0,
    )
    map: Field[object, Conditions] = Field(
        p.CONDITIONS,
        "Read a column as the amount or the time, with HEADER=amount or HEADER=time.",
        (),
        hint="For time in other units, write month or date.",
    )
    valuation_date: MaybeArray = Field(
        p.DATES, "Time counts from this day. The default is the first date."
    )
    date_order: MaybeText = Field(*p.DATE_ORDER)
    input_sheet: MaybeText = Field(*SHEET)
    hidden_rows: MaybeText = Field(*HIDDEN_ROWS)
    input_decimal: MaybeText = Field(*p.DECIMAL_MARK)

    def __post_init__(self) -> None:
        self._cache = FileCache()

    def timeline(self) -> Timeline:
        """It is kept, as a plot asks again, and a pipe can be read only once."""
        return self._cache.kept("payments", self._timeline)

    def _timeline(self) -> Timeline:
        given = self.need(Payments.payments)
        if not isinstance(given, str):
            self.refuse("needs a file", Payments.map)
            return timeline_of(Listed(*given), self.valuation_date, "the list")
        mark = DECIMAL_MARKS.get(self.input_decimal or "")
        choice = PaymentsChoice(self.map, mark, self.input_sheet, self.date_order, self.hidden_rows)
        listed = read_payments(given, choice)
        return timeline_of(listed, self.valuation_date, given)


@takes_compounding
def cashflow(
    cases: AtAnyRates,
    given: Payments,
    rate_change: RateChange,
    measures: Measures,
    curve: CurveSource,
) -> Answer:
    flow, counted, has_dates, first_day = given.timeline()
    file = given.payments if isinstance(given.payments, str) else "the list"
    if not (has_dates or (curve.curve is not None and curve.load().date)):
        given.refuse("needs dates or calendar years", Payments.valuation_date)
    if not flow.amounts.any():
        raise ZinsfussError(f"{file} holds no payment other than 0")
    if first_day is not None and curve.curve is not None:
        rates = curve.load()
        if isinstance(rates, SegmentRates):
            curve = CurveSource(curve=rates.counted_in_days(first_day))
    if given.value:
        for group in cases, measures:
            group.refuse(f"does not go with {option('value')}")
        rate_change.refuse(
            f"does not go with {option('value')}", RateChange.old_rates, RateChange.method
        )
        answer = _inverted(flow, given.value, given.near, curve)
    else:
        if curve.curve is None:
            given.refuse(f"needs {option('value')} or {option('curve')}", Payments.near)
        answer = _valued(flow, cases, given.near, rate_change, measures, curve)
    found = "Rate of return on" if given.value else "Present value of"
    lines = [f"{found} the payments in {file}, on {len(flow.times):,} dates", *answer.heading()]
    if has_dates:  # Where time 0 lies is a choice, which the reader of data must know too.
        answer = answer._replace(basis=[counted, *answer.basis])
    else:
        lines.append(counted)
    return answer._replace(heading=lambda: lines, known_rates=rate_change.old_rates)


def _inverted(flow: CashFlow, typed: p.Rounded, near: float, source: CurveSource) -> Answer:
    values = typed[0]
    keys = {VALUE: values, METHOD: np.array("exact")}
    _warn_about_thousands(flow, typed, near)
    if source.curve is None:
        source.refuse(f"needs {option('curve')}", *OF_CURVES)
        return Answer([{RATE: flow.rate(values, near)}], keys)
    curve = source.load()
    discount = OnCurve(curve, spreads_of(flow, curve, values, near))
    columns = {RATE: _equivalent_rates(flow, values, discount), SPREAD: discount.spreads}
    return Answer([columns], keys, lambda: [headings.OF_SPREADS], interest.basis_of(discount))


def _valued(
    flow: CashFlow,
    cases: AtAnyRates,
    near: float,
    rate_change: RateChange,
    measures: Measures,
    curve: CurveSource,
) -> Answer:
    discount = interest.discount_of(cases, curve, rate_change, measures)
    keys = interest.keys_of(cases, discount)
    if rate_change.names():
        measures.refuse("goes with exact values, not with a method", Measures.sensitivity)
        answer = _moved(flow, keys, rate_change)
        return answer._replace(heading=lambda: headings.moved_from(rate_change.old_rates))
    if isinstance(discount, OnCurve):
        columns, lines = _exact(flow, discount, measures), of_columns(discount.curve, measures)
        rates = _equivalent_rates(flow, columns[VALUE], discount, near)
        return Answer([{RATE: rates, **columns}], keys, lambda: lines, interest.basis_of(discount))
    rate_change.refuse(f"needs {option('old_rates')}", RateChange.likely)
    columns = _exact(flow, discount, Measures(sensitivity=True, sums=measures.sums or 2))
    for order in () if measures.sums else (1, 2):  # Unasked, it gives k_n but not B_n.
        del columns[higher_sum(order)]
    return Answer([columns], keys)


def _warn_about_thousands(flow: CashFlow, typed: p.Rounded, near: float) -> None:
    """A value such as 1.100 may be a thousand times as much, if the payments are of that size."""
    size = abs(flow.amounts.sum())
    for value, rounding in zip(*np.broadcast_arrays(*typed), strict=True):
        if np.isclose(rounding, 5e-4) and 1 <= abs(value) < min(size / 30, 1000):
            with suppress(ZinsfussError):
                other = percent(round(float(flow.rate(1000 * value, near)), 6))
                warn(
                    f"the value is read as {value:g}, with three decimals; if it is "
                    f"{1000 * value:.0f}, write it so, and the rate is {other}"
                )
            return


def _exact(flow: CashFlow, discount: Discount, measures: Measures) -> Columns:
    sums = discount.sums_of(flow, interest.order_for(measures))
    sums = sums.reshape(len(sums), -1)
    return {VALUE: sums[0], **interest.measure_columns(sums, discount, measures)}


def _equivalent_rates(
    flow: CashFlow, values: Floats, discount: OnCurve, near: float | None = None
) -> Floats:
    """Payments of both signs may be worth nothing in all, so the note weighs them by size."""
    sizes = discount.sums_of(CashFlow(flow.times, np.abs(flow.amounts)), 0)
    interest.note_end_of_curve(discount, sizes, "gross value" if has_negatives(flow) else "value")
    nears = np.broadcast_to(interest.rates_near(discount) if near is None else near, values.shape)
    pairs = tracked(list(zip(values, nears, strict=True)))
    return floats([interest.equivalent_rate(flow, value, start) for value, start in pairs])


def _moved(flow: CashFlow, keys: Columns, rate_change: RateChange) -> Answer:
    old_rates, rates = rate_change.old_rates, keys[RATE]
    if has_negatives(flow) and old_rates:
        note("with negative payments there are no bounds")
        if not rate_change.method:  # `auto` fits positive payments only.
            method = "duration" if len(old_rates) == 2 else "parabola"
            rate_change = rate_change.changed(method=method)
    evidence = from_flow(flow, old_rates, settings_of(rate_change, Basis(), None, None))
    names = rate_change.names()
    chosen = approximations(rate_change, names)
    results = estimates(evidence, chosen, rates) if chosen else []
    found = [(..., result) for result in results]
    return gathered(found, keys, names, flow.value(rates), rate_change.likely)
