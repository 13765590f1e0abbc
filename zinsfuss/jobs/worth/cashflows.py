"""A user's own expected payments: their value, or the rate behind a value."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from zinsfuss.errors import ZinsfussError, note, warn
from zinsfuss.evidence.gathering import from_flow
from zinsfuss.interest.cashflow import CashFlow, by_date, has_negatives
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.common import interest
from zinsfuss.jobs.other_rates.method_columns import gathered
from zinsfuss.jobs.other_rates.rate_changes import approximations, settings_of
from zinsfuss.limits import MAX_YEARS
from zinsfuss.methods.estimates import estimates
from zinsfuss.numerics.arrays import Array, Floats
from zinsfuss.numerics.calendar import year_of
from zinsfuss.readers import parsers as p
from zinsfuss.readers.cases.payments import Listed, are_calendar_years, read_payments
from zinsfuss.readers.fields import Field, FieldGroup, MaybeArray, MaybeText
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.readers.tables.choice import DECIMAL_MARKS
from zinsfuss.request.groups import (
    DATE_ORDER,
    DECIMAL_MARK,
    HIDDEN_ROWS,
    SHEET,
    AtRates,
    CurveSource,
    MaybeTyped,
    Measures,
    RateChange,
)
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import METHOD, RATE, VALUE, higher_sum


class Payments(FieldGroup):
    payments: Field[object, str | tuple[Array, Floats] | None] = Field(p.PAYMENTS, "The amounts.")
    value: MaybeTyped = Field(p.FIGURE_GRID, "Find the rate that gives this value.")
    near: Field[float, float] = Field(
        p.RATE, "Of several such rates, take the nearest to this, or to 0.", 0
    )
    valuation_date: MaybeArray = Field(p.DATES, "Time counts from this; by default the first date.")
    date_order: MaybeText = Field(*DATE_ORDER)
    input_sheet: MaybeText = Field(*SHEET)
    hidden_rows: MaybeText = Field(*HIDDEN_ROWS)
    input_decimal: MaybeText = Field(*DECIMAL_MARK)

    @cached_property  # A plot asks again, and a pipe can be read only once.
    def flow(self) -> tuple[CashFlow, list[str]]:
        """The payments, and a line that says how their time was counted."""
        given, today = self.need(Payments.payments), self.valuation_date
        if isinstance(given, str):
            mark = DECIMAL_MARKS.get(self.input_decimal or "")
            listed = read_payments(given, mark, self.input_sheet, self.date_order, self.hidden_rows)
        else:
            listed = Listed(*given)
        when: Array = listed.when
        if when.dtype.kind == "M":
            start = when.min() if today is None else today
            times = (when - start) / np.timedelta64(365, "D")
            counted = f"Time runs from {start}, in years of 365 days"
        elif are_calendar_years(when):
            start = when.min() if today is None else year_of(today)
            times = when - start
            counted = f"Calendar years: {start:g} is time 0, and each later one a whole year on"
        else:
            self.refuse("needs dates or calendar years", Payments.valuation_date)
            return by_date(when, listed.amounts), []
        for row in np.flatnonzero((times < 0) | (times > MAX_YEARS))[:1]:
            place = f"{given}, line {listed.lines[row]}" if listed.lines else f"row {row}"
            fault = f"over {MAX_YEARS} years after" if times[row] > 0 else "before"
            message = f"{place}: the payment is {fault} the valuation date"
            raise ZinsfussError(message, "valuation_date")
        return by_date(times, listed.amounts), [counted]


def cashflow(
    cases: AtRates, given: Payments, rate_change: RateChange, measures: Measures, curve: CurveSource
) -> Answer:
    (flow, counted), file = given.flow, given.payments if isinstance(given.payments, str) else ""
    if not flow.amounts.any():
        raise ZinsfussError(f"{file or 'the list'} holds no payment other than 0")
    lines = [f"Payments on {len(flow.times):,} dates, from {file or 'the list'}"]
    if given.value:
        reason = "does not go with --value"
        for group in cases, measures:
            group.refuse(reason)
        rate_change.refuse(reason, RateChange.old_rates, RateChange.method)
        curve.refuse(reason, CurveSource.curve)
        keys = {VALUE: given.value[0], METHOD: np.array("exact")}
        _doubt_thousands(flow, given.value, given.near)
        return Answer([{RATE: flow.rate(given.value[0], given.near)}], keys, lambda: lines, counted)
    if not curve.curve:
        given.refuse("needs --value or --curve", Payments.near)
    discount = interest.discount_of(cases, curve, rate_change, measures)
    if rate_change.names():
        measures.refuse("goes with exact values, not with a method", Measures.sensitivity)
        answer = _moved(flow, discount.per_case, rate_change)
        lines += headings.moved_from(rate_change.old_rates)
    elif isinstance(discount, FlatRates):
        rate_change.refuse("needs --from", RateChange.likely)
        answer = _exact(flow, discount, Measures(sensitivity=True, sums=measures.sums or 2), 0)
        for order in () if measures.sums else (1, 2):  # Unasked, it gives k_n but not B_n.
            del answer.methods[0][higher_sum(order)]
    else:
        answer = _exact(flow, discount, measures, given.near)
        lines += interest.curve_heading(curve.curve, measures)
    return answer._replace(
        heading=lambda: lines, known_rates=rate_change.old_rates, basis=[*counted, *answer.basis]
    )


def _doubt_thousands(flow: CashFlow, typed: p.Rounded, near: float) -> None:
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


def _exact(flow: CashFlow, discount: Discount, measures: Measures, near: float) -> Answer:
    sums = discount.sums_of(flow, interest.order_for(measures))
    columns = {VALUE: sums[0], **interest.measure_columns(sums, discount, measures)}
    if isinstance(discount, FlatRates):
        return Answer([columns], {RATE: discount.rates})
    interest.note_end_of_curve(discount, flow.times.max())
    rate = interest.equivalent_rate(flow, sums[0, 0], near)
    return Answer([{RATE: np.array([rate]), **columns}], {})


def _moved(flow: CashFlow, rates: Floats, rate_change: RateChange) -> Answer:
    old_rates = rate_change.old_rates
    if has_negatives(flow) and old_rates:
        note("with negative payments there are no bounds")
        if not rate_change.method:  # `auto` fits positive payments only.
            method = "duration" if len(old_rates) == 2 else "parabola"
            rate_change = rate_change.changed(method=method)
    evidence = from_flow(flow, old_rates, settings_of(rate_change, Basis(), None, None))
    chosen = approximations(rate_change, names := rate_change.names())
    results = estimates(evidence, chosen, rates) if chosen else []
    found = [(..., result) for result in results]
    return gathered(found, {RATE: rates}, names, flow.value(rates), rate_change.likely)
