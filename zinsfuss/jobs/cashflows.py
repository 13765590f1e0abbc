"""A user's own expected payments: their value, or the rate behind a value."""

from zinsfuss.errors import ZinsfussError, note
from zinsfuss.evidence.gathering import from_flow
from zinsfuss.interest.cashflow import CashFlow, has_negatives
from zinsfuss.jobs import curves, headings
from zinsfuss.jobs.moves import approximations, settings_of
from zinsfuss.jobs.request import AtRates, Curve, Extras, Move
from zinsfuss.jobs.results import Answer, gathered
from zinsfuss.jobs.values import measures
from zinsfuss.methods.estimates import estimates
from zinsfuss.readers import forms
from zinsfuss.readers.cases.payments import read_cash_flow
from zinsfuss.readers.facts import Facts, fact
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.readers.tables.hints import DECIMAL_MARKS


class Payments(Facts):
    file = fact(forms.PATH, "Times and amounts.")
    value = fact(forms.FIGURE_GRID, "Find the rate that gives this value.")
    flow: CashFlow | None = None  # kept for a plot, as standard input can be read only once


def cashflow(
    cases: AtRates, payments: Payments, move: Move, extras: Extras, curve: Curve
) -> Answer:
    file = payments.need(Payments.file)
    flow = payments.flow or read_cash_flow(file, DECIMAL_MARKS.get(curve.input_decimal or ""))
    payments.flow = flow
    if not flow.amounts.any():
        raise ZinsfussError(f"{file} holds no payment other than 0")
    if has_negatives(flow):
        note("with negative payments there are no bounds, and a value's rate may not be unique")
        if move.old_rates and not move.method:  # auto fits positive payments only
            move = move.changed(method="duration" if len(move.old_rates) == 2 else "parabola")
    title = f"Payments on {len(flow.times)} dates, from {file}"
    if not (curve.curve or payments.value):
        lines = [title, *headings.moved_from(move.old_rates)]
        answer = _at_rates(flow, cases, move, extras)
        return answer._replace(heading=lambda: lines, known_rates=move.old_rates)
    reason = "does not go with --curve or --value"
    cases.refuse(reason)
    move.refuse(reason, Move.old_rates, Move.method)
    extras.refuse(reason)
    if payments.value:
        curve.refuse("does not go with --value", Curve.curve)
        keys = {"value": payments.value[0], "method": "exact"}
        return Answer([{"rate": flow.rate(payments.value[0])}], keys, lambda: [title])
    columns = curves.flow_on_curve(flow, curves.spots_of(curve))
    return Answer([columns], {}, lambda: [title, curves.words(curve.curve)])


def _at_rates(flow: CashFlow, cases: AtRates, move: Move, extras: Extras) -> Answer:
    rates, names = cases.need(AtRates.rate), move.names()
    if not names:
        move.refuse("needs --from", Move.likely)
        found = measures(flow, rates, Extras(sensitivity=True, sums=extras.sums or 2))
        shown = {name: column for name, column in found.items() if extras.sums or name[0] != "B"}
        return Answer([{"value": flow.value(rates), **shown}], {"rate": rates})
    evidence = from_flow(flow, move.old_rates, settings_of(move, Basis(), None, None))
    chosen = approximations(move, names)
    found_by = [(..., result) for result in (estimates(evidence, chosen, rates) if chosen else [])]
    return gathered(found_by, {"rate": rates}, names, flow.value(rates), bool(move.likely))
