"""Values on a spot curve, each with the single rate that gives the same."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.errors import ZinsfussError, note
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.curve import spot_curve
from zinsfuss.jobs import headings
from zinsfuss.jobs.request import AtRates, Curve, Extras, Move
from zinsfuss.jobs.results import Answer, Columns
from zinsfuss.jobs.table_ends import note_table_end
from zinsfuss.readers.cases.payments import read_curve
from zinsfuss.readers.tables.hints import DECIMAL_MARKS

NOT_ON_A_CURVE = "does not go with --curve"


def contracts_on_curve(
    portfolio: Portfolio, cases: AtRates, move: Move, extras: Extras, curve: Curve
) -> Answer:
    cases.refuse(NOT_ON_A_CURVE, AtRates.rate)
    move.refuse(NOT_ON_A_CURVE, Move.old_rates, Move.method)
    extras.refuse(NOT_ON_A_CURVE)
    flows = ((rows, contract.payments(status)) for rows, contract, status in portfolio.distinct())
    columns = on_curve(flows, np.size(portfolio.terms["age"]), curve)
    note_table_end(portfolio, np.nan_to_num(columns["rate"]))
    return Answer(
        [columns], {"age": cases.age}, lambda: [*headings.heading(portfolio), words(curve)]
    )


def on_curve(flows: Iterable[tuple[Any, CashFlow]], count: int, curve: Curve) -> Columns:
    """Each flow comes with the rows that it is for."""
    given = curve.need(Curve.curve)
    if isinstance(given, str):
        spots = read_curve(given, DECIMAL_MARKS.get(curve.input_decimal or ""))
    elif given:
        terms, rates = np.transpose(given)
        spots = spot_curve(terms, rates, lambda row: f"row {row}")
    else:
        raise ZinsfussError("a curve needs at least one term", "curve")
    values, rates = np.empty(count), np.full(count, np.nan)
    for rows, flow in flows:
        if flow.times.max(initial=0) > spots.terms[-1]:
            note(f"the curve ends at {spots.terms[-1]:g} years; its last rate is used after that")
        values[rows] = value = spots.value(flow)
        try:
            rates[rows] = flow.rate(value)
        except ZinsfussError as error:
            note(f"there is no equivalent rate: {error}")
    return {"rate": rates, "value": values}


def words(curve: Curve) -> str:
    return f"On the spot curve {curve.curve}; rate is the single equivalent rate"
