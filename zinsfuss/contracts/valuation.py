"""The values of a portfolio, from whichever engine suits its rows.

Rows of one shape go to the array engine. The plain engine values the rows that are too few for
that, and those that the array engine hands on. The array engine is imported only when it is
needed, so that one value starts quickly.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import (
    Array,
    Floats,
    Ints,
    batches,
    collapsed,
    few_groups,
    floats,
    require,
    scalar_or_array,
    take_rows,
)
from zinsfuss.base.per_row import alike_rows
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.cashflow import Stream, upfront
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.interest.rates import checked_rates

if TYPE_CHECKING:
    from zinsfuss.contracts.arrays.batch import Batch
    from zinsfuss.contracts.arrays.by_age import PaymentsByAge

_WORTH_ARRAYS, _WORTH_EVERY_AGE = 12, 2000  # These are counts of rows.
_RATES_AT_ONCE = 64


class _Task(NamedTuple):
    """How each engine finds `width` results for a case, from a figure such as its rate."""

    width: int
    plainly: Callable[[Portfolio, Floats], ArrayLike]
    on_arrays: Callable[[Batch, Floats], Floats]
    by_age: Callable[[PaymentsByAge, Ints, Floats], Floats | None] | None = None
    kinks: Sequence[float] = ()


class Valuation(Stream):
    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio = portfolio

    def higher_sums(self, rate: ArrayLike, order: int) -> Floats:
        return self.sums(FlatRates(checked_rates(rate)), order)

    def sums(self, discount: Discount, order: int = 0) -> Floats:
        """The discount's sums along a new first axis. The first of them is the value."""
        at, kinks = discount.for_cases, discount.kinks
        task = _Task(
            discount.count_of_sums(order),
            lambda one, rates: at(rates).sums_of(one.first_payments(kinks), order),
            lambda batch, rates: batch.sums(at(rates), order),
            kinks=kinks,
        )
        if isinstance(discount, FlatRates) and not order:
            task = task._replace(by_age=lambda streams, ages, rates: streams.values(ages, rates))
        return Valuation(self._portfolio.dated_for(discount))._solved(discount.per_case, task)

    def rate(self, value: ArrayLike, near: float = 0.03) -> Floats:
        task = _Task(
            1,
            lambda one, values: one.first_payments().rate(values),
            lambda batch, values: batch.rates(values, near),
            lambda streams, ages, values: streams.rates(ages, values),
        )
        return scalar_or_array(self._solved(floats(value), task)[0])

    def variance(self, discount: Discount) -> Floats:
        """The variance of the present value."""
        from zinsfuss.contracts.arrays.variances import variances
        from zinsfuss.contracts.distribution import distribution

        def plainly(one: Portfolio, rates: Floats) -> Floats:
            parts, status, rates = one.first_contract().parts, one.first_status(), rates.ravel()
            each = (discount.for_cases(rates[r]) for r in batches(len(rates), _RATES_AT_ONCE))
            with np.errstate(all="ignore"):
                return np.concatenate([distribution(parts, status, d).variance() for d in each])

        task = _Task(1, plainly, lambda batch, r: variances(batch.layout, discount.for_cases(r)))
        shape, cases, rates = self._portfolio.dated_for(discount).flattened(discount.per_case)
        if math.prod(shape) and (alike := alike_rows([*cases.arrays(), rates])):
            rows, which = alike
            found = Valuation(cases.rows(rows))._solved(take_rows(rates, rows), task)[0]
            found = np.broadcast_to(found, len(rows)).take(which)
        else:
            found = Valuation(cases)._solved(rates, task)[0]
        require(np.isfinite(found), rates, lambda _: "the variance is too large to compute", "rate")
        return scalar_or_array(found.reshape(shape))

    def payment_span(self) -> Floats:
        """The first and the last date of payment, 0 if there is none, and what is paid at once."""

        def plainly(one: Portfolio, _: Floats) -> Floats:
            flow = one.first_payments()
            times = flow.times if len(flow.times) else np.zeros(1)
            return floats([times.min(), times.max(), upfront(flow)])

        return self._solved(floats(0), _Task(3, plainly, lambda batch, _: batch.payment_span()))

    def payments(
        self, amounts: Floats, cuts: Sequence[float] = ()
    ) -> Iterator[tuple[Floats, Floats]]:
        """Times and expected payments, in no order, for cases of these amounts.

        No piece of a continuous payment runs across one of the `cuts`.
        """
        shape, cases, amounts = self._portfolio.flattened(amounts)
        cases.check_ages()
        amounts, is_left = np.broadcast_to(amounts, math.prod(shape)), np.ones(shape, bool).ravel()
        for rows, some, size in by_shape(cases, len(amounts)):
            for places, batch in _batches(some, size, cuts):
                taken = np.arange(len(amounts))[rows][places]
                with np.errstate(all="ignore"):
                    is_left[taken] = ~np.isfinite(batch.sums(FlatRates(0), 0)[0])
                    for paying, times, expected in batch.payments():
                        paying = taken[paying]
                        paid = np.where(is_left[paying], 0, expected * amounts[paying])
                        share_times = times.shape != paid.shape
                        yield times, paid.sum(2, keepdims=True) if share_times else paid
        for rows, one in one_by_one(cases, np.flatnonzero(is_left)):
            flow = one.first_payments(cuts)
            yield flow.times, flow.amounts * amounts[rows].sum()

    def _solved(self, figures: Floats, task: _Task) -> Floats:
        """The task's results for each case, along a new first axis."""
        shape, cases, figures = self._portfolio.flattened(figures)
        cases.check_ages()
        count = math.prod(shape)
        with np.errstate(all="ignore"):
            found = list(_on_arrays(cases, figures, count, task))
            if len(found) == 1 and found[0][1].size == task.width * count:
                _, answers, is_finite = found.pop()  # A million results are spared a copy.
                results = answers.reshape(task.width, count)
            else:
                results, is_finite = np.full((task.width, count), np.nan), False
            for rows, answers, _ in found:
                results[:, rows] = answers
            is_finite = is_finite or math.isfinite(results.sum())
        if not is_finite:
            for rows, one in one_by_one(cases, np.flatnonzero(~np.isfinite(results).all(axis=0))):
                plain = task.plainly(one, take_rows(figures, rows))
                results[:, rows] = np.reshape(plain, (task.width, -1))
        return results.reshape(task.width, *shape)


def by_shape(
    cases: Portfolio, count: int, *apart: Array
) -> Iterator[tuple[slice | Ints, Portfolio, int]]:
    """The rows of each shape that is worth the array engine, their cases, and their number."""
    for rows in few_groups([*cases.shapes(), *apart], count) if count >= _WORTH_ARRAYS else ():
        size = count if isinstance(rows, slice) else len(rows)
        if size >= _WORTH_ARRAYS:
            yield rows, cases.rows(rows).mapped(collapsed), size


def one_by_one(cases: Portfolio, rows: Ints, *apart: Array) -> Iterator[tuple[Ints, Portfolio]]:
    """Each distinct contract among these rows, with the rows that have it."""
    keys = (take_rows(column, rows) for column in apart)
    for places, one in cases.rows(rows).distinct(*keys) if len(rows) else ():
        yield rows[places], one


def _on_arrays(
    cases: Portfolio, figures: Floats, count: int, task: _Task
) -> Iterator[tuple[slice | Ints, Floats, bool]]:
    """Rows with their results, and whether those are known to be finite."""
    for rows, some, size in by_shape(cases, count):
        from zinsfuss.contracts.arrays.by_age import payments_by_age

        given = collapsed(take_rows(figures, rows))
        if task.by_age and size >= _WORTH_EVERY_AGE and (streams := payments_by_age(some)):
            ages = np.broadcast_to(some.lives[0].ages.astype(np.intp, copy=False), size)
            answers = task.by_age(streams, ages, given)
            if answers is not None:
                yield rows, answers, True
                continue
        for places, batch in _batches(some, size, task.kinks):
            among = places if isinstance(rows, slice) else rows[places]
            yield among, task.on_arrays(batch, take_rows(given, places)), False


def _batches(
    cases: Portfolio, count: int, kinks: Sequence[float] = ()
) -> Iterator[tuple[slice, Batch]]:
    from zinsfuss.contracts.arrays.batch import Batch, layouts_of

    return ((rows, Batch(layout)) for rows, layout in layouts_of(cases, count, kinks))
