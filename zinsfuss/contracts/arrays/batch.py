"""What the array engine says of many contracts. NaN marks a row that it hands on."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from zinsfuss.base.arrays import Floats, batches, floats, take_rows
from zinsfuss.contracts.arrays import split_sums
from zinsfuss.contracts.arrays.layout import Layout
from zinsfuss.contracts.arrays.legs import ExpectedPayments, Leg
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import SLIVER
from zinsfuss.interest.discount import Discount, FlatRates, OnCurve
from zinsfuss.interest.rates import force
from zinsfuss.interest.secant import rates_behind

_MOST_CANCELLATION = 5000
_SETTLED = 1e-9
_EDGE_YEARS = 3
_WORTH_A_MIX = 200  # This is a count of rows.
ROWS_AT_ONCE = 2**18


def layouts_of(
    cases: Portfolio, count: int, kinks: Sequence[float] = ()
) -> Iterator[tuple[slice, Layout]]:
    """Contracts of one shape in batches, without those that the engine does not take."""
    for rows in batches(count, ROWS_AT_ONCE):
        layout = Layout(cases.rows(rows), min(rows.stop, count) - rows.start, kinks)
        if layout.is_possible():
            yield rows, layout


class Batch:
    def __init__(self, layout: Layout) -> None:
        self.layout, self._count = layout, layout.count

    @cached_property
    def _legs(self) -> list[Leg]:
        return self.layout.legs(self.layout.parts)

    def sums(self, discount: Discount, order: int) -> Floats:
        terms = [term for leg in self._legs for term in sums_of(leg, discount, order)]
        if len(terms) < 2:
            return terms[0] if terms else np.zeros((discount.count_of_sums(order), self._count))
        total, gross = floats(sum(terms)), sum(np.abs(term[0]) for term in terms)
        return np.where(total[0] * _MOST_CANCELLATION >= gross, total, np.nan)

    def rates(self, values: Floats, near: float) -> Floats:
        return rates_behind(self.sums, values, near, _SETTLED)

    def payments(self) -> Iterator[ExpectedPayments]:
        return (payments for leg in self._legs for payments in leg.payments())

    def payment_span(self) -> Floats:
        """The first and the last date of payment, and what is paid at once.

        Only a few years at either end of each leg are laid out. A row is handed on if those years
        hold no payment.
        """
        first, last, at_once = span = np.zeros((3, self._count))
        first += np.inf
        begins, ends = first.copy(), last.copy()
        for leg in self._legs:
            first_year, few = leg.run[0], np.asarray(np.minimum(leg.years, _EDGE_YEARS))
            for rows, times, amounts in leg.payments((first_year, few)):
                earliest = np.where(amounts > 0, times, np.inf).min((0, 1))
                first[rows] = np.minimum(first[rows], earliest)
                at_once[rows] += (amounts * (times == 0)).sum((0, 1))
            late_year = np.asarray(first_year + leg.years - few)
            for rows, times, amounts in leg.payments((late_year, few)):
                last[rows] = np.maximum(last[rows], (times * (amounts > 0)).max((0, 1)))
            begins = np.minimum(begins, np.where(leg.years, leg.defer + first_year, np.inf))
            ends = np.maximum(ends, np.where(leg.years, leg.defer + first_year + leg.years, 0))
        is_seen = (first <= begins + _EDGE_YEARS) & (last >= np.maximum(ends - _EDGE_YEARS, first))
        return np.where(is_seen, span, np.nan)


def sums_of(leg: Leg, discount: Discount, order: int) -> Floats:
    """An array of (terms, sums, cases), whose terms add up to the leg's sums."""
    if isinstance(discount, FlatRates) and leg.is_uniform:
        return split_sums.higher_sums(leg, force(discount.rates), order)
    if isinstance(discount, OnCurve) and leg.is_uniform and not (order and discount.key_rates):
        return _sums_on_curve(leg, discount, order)
    return _payment_by_payment(leg, discount, order)


def _sums_on_curve(leg: Leg, discount: OnCurve, order: int) -> Floats:
    from zinsfuss.contracts.arrays.curve_sums import sums_on_curve
    from zinsfuss.contracts.arrays.mixed_sums import sums_on_mix
    from zinsfuss.interest.flat_mix import flat_mix

    mix = None
    if leg.instalments and not discount.spreads.ndim and leg.count >= _WORTH_A_MIX:
        mix = flat_mix(discount, order, int(np.max(leg.defer + leg.stop_year)) + 2)
    if mix is None:
        return sums_on_curve(leg, discount, order)
    if not mix.short_end:
        return sums_on_mix(leg, mix)
    early, late = leg.cut_after(mix.short_end + SLIVER)
    return np.concatenate([_payment_by_payment(early, discount, order), sums_on_mix(late, mix)])


def _payment_by_payment(leg: Leg, discount: Discount, order: int) -> Floats:
    sums = np.zeros((1, discount.count_of_sums(order), leg.count))
    for rows, times, amounts in leg.payments():
        dates, expected = (array.reshape(-1, array.shape[2]) for array in (times, amounts))
        of_rows = discount.for_cases(take_rows(discount.per_case, rows))
        sums[0][:, rows] = of_rows.sums(dates, expected, order)
    return sums
