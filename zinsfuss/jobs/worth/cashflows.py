"""A user's own expected payments: their value, or the rate behind a value."""

from typing import Any

import numpy as np

from zinsfuss.errors import ZinsfussError, note
from zinsfuss.evidence.gathering import from_flow
from zinsfuss.interest.cashflow import CashFlow, by_date, has_negatives
from zinsfuss.jobs.answers import Answer, gathered
from zinsfuss.jobs.common import headings
from zinsfuss.jobs.common import interest as curves
from zinsfuss.jobs.other_rates.rate_changes import approximations, settings_of
from zinsfuss.jobs.request import AtRates, CaseFile, CurveSource, Measures, RateChange
from zinsfuss.jobs.worth.values import measure_columns
from zinsfuss.limits import MAX_YEARS
from zinsfuss.methods.estimates import estimates
from zinsfuss.numerics.calendar import year_of
from zinsfuss.readers import parsers
from zinsfuss.readers.cases.payments import Listed, are_calendar_years, read_payments
from zinsfuss.readers.fields import FieldGroup, field
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.readers.tables.choice import DECIMAL_MARKS


class Payments(FieldGroup):
    file = field(parsers.PAYMENTS, "Times and amounts.")
    value = field(parsers.FIGURE_GRID, "Find the rate that gives this value.")
    near = field(parsers.RATE, "Of several such rates, take that nearest to this; 0 by default.", 0)
    valuation_date = field(parsers.DATES, "Dates and years count from this; by default the first.")
    date_order = field(CaseFile.date_order.parser, CaseFile.date_order.help)
    input_sheet = field(CaseFile.input_sheet.parser, CaseFile.input_sheet.help)
    read: tuple[CashFlow, list[str]] | None = None  # for a plot, as a pipe can be read only once


def cashflow(
    cases: AtRates,
    payments: Payments,
    rate_change: RateChange,
    measures: Measures,
    curve: CurveSource,
) -> Answer:
    file = payments.file if isinstance(payments.file, str) else "the list"
    flow, counted = payments.read = payments.read or _flow_of(payments, curve)
    if not flow.amounts.any():
        raise ZinsfussError(f"{file} holds no payment other than 0")
    if has_negatives(flow) and rate_change.old_rates:
        note("with negative payments there are no bounds")
        if not rate_change.method:  # auto fits positive payments only
            rate_change = rate_change.changed(
                method="duration" if len(rate_change.old_rates) == 2 else "parabola"
            )
    title = f"Payments on {len(flow.times):,} dates, from {file}"
    if not curve.curve:
        measures.refuse("needs --curve", Measures.key_rates)
    if not (curve.curve or payments.value):
        payments.refuse("needs --value or --curve", Payments.near)
        lines = [title, *headings.moved_from(rate_change.old_rates)]
        answer = _at_rates(flow, cases, rate_change, measures)
        return answer._replace(
            heading=lambda: lines,
            known_rates=rate_change.old_rates,
            basis=[*counted, *answer.basis],
        )
    reason = "does not go with --curve or --value"
    cases.refuse(reason)
    rate_change.refuse(reason, RateChange.old_rates, RateChange.method)
    if payments.value:
        curve.refuse("does not go with --value", CurveSource.curve)
        measures.refuse("does not go with --value")
        keys = {"value": payments.value[0], "method": "exact"}
        columns = {"rate": flow.rate(payments.value[0], payments.near)}
        return Answer([columns], keys, lambda: [title], counted)
    columns = curves.flow_on_curve(flow, curves.spots_of(curve), measures, payments.near)
    return Answer([columns], {}, lambda: [title, *curves.words(curve.curve, measures)], counted)


def _flow_of(payments: Payments, curve: CurveSource) -> tuple[CashFlow, list[str]]:
    """With a line on how the time was counted."""
    given, today = payments.need(Payments.file), payments.valuation_date
    if isinstance(given, str):
        mark = DECIMAL_MARKS.get(curve.input_decimal or "")
        listed = read_payments(given, mark, payments.input_sheet, payments.date_order)
    else:
        listed = Listed(*given)
    when: Any = listed.when
    if when.dtype.kind == "M":
        start = when.min() if today is None else today
        times = (when - start) / np.timedelta64(365, "D")
        counted = [f"Time runs from {start}, in years of 365 days"]
    elif are_calendar_years(when):
        start = when.min() if today is None else year_of(today)
        times = when - start
        counted = [f"Calendar years: {start:g} is time 0, and each later one a whole year on"]
    else:
        payments.refuse("needs dates or calendar years", Payments.valuation_date)
        times, counted = when, []
    for row in np.flatnonzero((times < 0) | (times > MAX_YEARS))[:1] if counted else ():
        place = f"{given}, line {listed.lines[row]}" if listed.lines else f"row {row}"
        fault = f"over {MAX_YEARS} years after" if times[row] > 0 else "before"
        raise ZinsfussError(f"{place}: the payment is {fault} the valuation date", "valuation_date")
    return by_date(times, listed.amounts), counted


def _at_rates(
    flow: CashFlow, cases: AtRates, rate_change: RateChange, measures: Measures
) -> Answer:
    rates, names = cases.need(AtRates.rate), rate_change.names()
    if not names:
        rate_change.refuse("needs --from", RateChange.likely)
        found = measure_columns(flow, rates, Measures(sensitivity=True, sums=measures.sums or 2))
        shown = {name: column for name, column in found.items() if measures.sums or name[0] != "B"}
        return Answer([{"value": flow.value(rates), **shown}], {"rate": rates})
    measures.refuse("goes with exact values, not with a method", Measures.sensitivity)
    evidence = from_flow(flow, rate_change.old_rates, settings_of(rate_change, Basis(), None, None))
    chosen = approximations(rate_change, names)
    found_by = [(..., result) for result in (estimates(evidence, chosen, rates) if chosen else [])]
    return gathered(found_by, {"rate": rates}, names, flow.value(rates), bool(rate_change.likely))
