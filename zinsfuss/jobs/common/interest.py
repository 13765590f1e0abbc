"""Values on a spot curve, each with the single rate that gives the same."""

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.errors import ZinsfussError, note
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.curve import SpotCurve, spot_curve
from zinsfuss.jobs.answers import KEY_RATE, Answer, Columns
from zinsfuss.jobs.common import headings
from zinsfuss.jobs.common.table_ends import note_table_end
from zinsfuss.jobs.request import AtRates, CurveSource, Measures, RateChange
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.cases.payments import read_curve
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.readers.tables.choice import DECIMAL_MARKS

NOT_ON_A_CURVE = "does not go with --curve"
_SENSITIVITIES = "duration", "modified_duration", "convexity"


def contracts_on_curve(
    portfolio: Portfolio,
    cases: AtRates,
    basis: Basis,
    rate_change: RateChange,
    measures: Measures,
    curve: CurveSource,
) -> Answer:
    cases.refuse(NOT_ON_A_CURVE, AtRates.rate)
    rate_change.refuse(NOT_ON_A_CURVE, RateChange.old_rates, RateChange.method)
    spots = basis.cache.kept(("curve", str(curve.curve)), lambda: spots_of(curve))
    columns = _measures(Valuation(portfolio).on_curve(spots, _width(spots, measures)), spots)
    values = columns["value"]
    if measures.variance:
        columns["variance"] = np.atleast_1d(Valuation(portfolio).variance(curve=spots))
    _, last, at_once = Valuation(portfolio).payment_span()
    _note_end(spots, last.max())
    rates, rows = np.full(len(values), np.nan), np.flatnonzero(values > at_once * (1 + 1e-14))
    if len(rows) < len(values):
        note("there is no equivalent rate where nothing is paid after time 0")
    near = float(np.interp(15, *spots))
    rates[rows] = Valuation(portfolio.rows(rows)).rate(values[rows], near)
    note_table_end(portfolio, np.nan_to_num(rates))
    return Answer(
        [{"rate": rates, **columns}],
        {"age": cases.age},
        lambda: [*headings.heading(portfolio), *words(curve.curve, measures)],
        portfolio=portfolio,
    )


def flow_on_curve(flow: CashFlow, spots: SpotCurve, measures: Measures, near: float) -> Columns:
    _note_end(spots, flow.times.max(initial=0))
    columns = _measures(spots.sums_of(flow, _width(spots, measures)), spots)
    return {"rate": np.array([equivalent_rate(flow, columns["value"][0], near)]), **columns}


def _width(spots: SpotCurve, measures: Measures) -> int:
    measures.refuse(NOT_ON_A_CURVE, Measures.sums)
    by_term = len(spots.terms) * bool(measures.key_rates)
    return 1 + len(_SENSITIVITIES) * bool(measures.sensitivity or by_term) + by_term


def _measures(sums: Floats, spots: SpotCurve) -> Columns:
    values, *others = sums.reshape(len(sums), -1)
    names = *_SENSITIVITIES, *(f"{KEY_RATE}{term:.12g}" for term in spots.terms)
    with np.errstate(all="ignore"):
        return {"value": values} | {n: own / values for n, own in zip(names, others, strict=False)}


def equivalent_rate(flow: CashFlow, value: float, near: float = 0) -> float:
    try:
        return float(flow.rate(value, near))
    except ZinsfussError as error:
        note(f"there is no equivalent rate: {error}")
        return np.nan


def spots_of(curve: CurveSource) -> SpotCurve:
    given = curve.need(CurveSource.curve)
    if isinstance(given, str):
        return read_curve(given, DECIMAL_MARKS.get(curve.input_decimal or ""))
    if not given:
        raise ZinsfussError("a curve needs at least one term", "curve")
    terms, rates = np.transpose(given)
    return spot_curve(terms, rates, lambda row: f"row {row}")


def _note_end(spots: SpotCurve, last: float) -> None:
    if last > spots.terms[-1]:
        note(f"the curve ends at {spots.terms[-1]:g} years; its last rate is used after that")


def words(curve: object, measures: Measures) -> list[str]:
    shift = "Durations and convexity are to a parallel shift of the spot rates"
    shift += "; under each term is its key-rate duration" * bool(measures.key_rates)
    lines = [f"On the spot curve {curve}; rate is the single equivalent rate"]
    return lines + [shift] * bool(measures.sensitivity or measures.key_rates)
