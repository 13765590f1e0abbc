"""From a request to its discount function, and from that function's sums to columns."""

from dataclasses import replace

import numpy as np

from zinsfuss.errors import ZinsfussError, note
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.discount import Discount, FlatRates, SpotCurve, spot_curve
from zinsfuss.interest.rates import checked_rates
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.tables.choice import DECIMAL_MARKS
from zinsfuss.request.groups import AtRates, CurveSource, Measures, RateChange
from zinsfuss.results import columns
from zinsfuss.results.columns import Columns


def flat_rates(cases: AtRates) -> FlatRates:
    return FlatRates(checked_rates(cases.need(AtRates.rate)))


def discount_of(
    cases: AtRates, source: CurveSource, rate_change: RateChange, measures: Measures
) -> Discount:
    if source.curve in (None, ""):
        measures.refuse("needs --curve", Measures.key_rates)
        return flat_rates(cases)
    reason = "does not go with --curve"
    cases.refuse(reason, AtRates.rate)
    rate_change.refuse(reason, RateChange.old_rates, RateChange.method)
    # It is kept, as each chunk of a file asks again, and a pipe can be read only once.
    curve = source.cache.kept("curve", lambda: _curve(source))
    measures.refuse(reason, Measures.sums)
    return replace(curve, key_rates=bool(measures.key_rates))


def _curve(source: CurveSource) -> SpotCurve:
    from zinsfuss.readers.cases.payments import read_curve

    given = source.need(CurveSource.curve)
    if isinstance(given, str):
        return read_curve(given, DECIMAL_MARKS.get(source.input_decimal or ""))
    if not given:
        raise ZinsfussError("a curve needs at least one term", "curve")
    terms, rates = np.transpose(given)
    return spot_curve(terms, rates, lambda row: f"row {row}")


def order_for(measures: Measures) -> int:
    """The order of the sums that these measures are made from."""
    if measures.sums:
        return measures.sums + 1
    return 2 if measures.wants_durations else 0


@np.errstate(all="ignore")  # Where nothing is paid there is no duration.
def measure_columns(sums: Floats, discount: Discount, measures: Measures) -> Columns:
    found: Columns = {}
    if measures.wants_durations:
        *parallel, by_term = discount.sensitivity(sums)
        names = columns.DURATION, columns.MODIFIED_DURATION, columns.CONVEXITY
        found |= zip(names, map(np.asarray, parallel), strict=True)
        found |= {columns.key_rate(term): duration for term, duration in by_term.items()}
    if measures.sums:
        from zinsfuss.interest.knumbers import k_of_sums

        orders = range(1, measures.sums + 1)
        found |= {columns.higher_sum(n): sums[n] for n in orders}
        found |= {columns.factor(f"k{n}"): k_of_sums(sums, n) for n in orders}
    return found


def equivalent_rate(flow: CashFlow, value: float, near: float = 0) -> float:
    try:
        return float(flow.rate(value, near))
    except ZinsfussError as error:
        note(f"there is no equivalent rate: {error}")
        return np.nan


def note_end_of_curve(curve: Discount, last_payment: float) -> None:
    if last_payment > curve.kinks[-1]:
        note(f"the curve ends at {curve.kinks[-1]:g} years; its last rate is used after that")


def curve_heading(curve: object, measures: Measures) -> list[str]:
    shift = "Durations and convexity are to a parallel shift of the spot rates"
    shift += "; under each term is its key-rate duration" * bool(measures.key_rates)
    lines = [f"On the spot curve {curve}; rate is the single equivalent rate"]
    return lines + [shift] * measures.wants_durations
