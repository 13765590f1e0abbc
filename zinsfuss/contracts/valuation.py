"""The values of a portfolio.

Rows of one shape are valued together, on arrays. Those that are too few, and those that this
leaves open because they are at fault or would lose digits, are valued contract by contract.
The code for arrays is imported only when needed, so that one value starts quickly.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.cashflow import CashFlow, Stream, upfront
from zinsfuss.interest.rates import checked_rates, discount, force
from zinsfuss.numerics.arrays import (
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

if TYPE_CHECKING:
    from zinsfuss.contracts.batch import Batch
    from zinsfuss.contracts.by_age import ByAge
    from zinsfuss.interest.curve import SpotCurve

_WORTH_ARRAYS, _WORTH_EVERY_AGE = 12, 2000  # rows
_RATES_AT_ONCE = 64


class Valuation(Stream):
    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio = portfolio

    def higher_sums(self, rate: ArrayLike, order: int) -> Floats:
        return self._solved(
            checked_rates(rate),
            order + 1,
            lambda flow, rates: flow.higher_sums(rates, order),
            lambda batch, rates: batch.higher_sums(force(rates), order),
            None if order else lambda streams, ages, rates: streams.values(ages, rates),
        )

    def rate(self, value: ArrayLike, near: float = 0.03) -> Floats:
        (rates,) = self._solved(
            floats(value),
            1,
            CashFlow.rate,
            lambda batch, values: batch.rates(values, force(near)),
            lambda streams, ages, values: streams.rates(ages, values),
        )
        return scalar_or_array(rates)

    def on_curve(self, curve: SpotCurve, width: int = 1) -> Floats:
        """As `SpotCurve.sums`."""
        return self._cut_at(curve)._solved(
            floats(0),
            width,
            lambda flow, _: curve.sums_of(flow, width),
            lambda batch, _: batch.on_curve(curve, width),
        )

    def variance(self, rate: ArrayLike = 0, curve: SpotCurve | None = None) -> Floats:
        """Of the present value, at these rates or else on the curve."""
        from zinsfuss.contracts.variance import variance

        shape, cases, rates = (self._cut_at(curve) if curve else self)._checked(checked_rates(rate))
        found, every = np.empty(math.prod(shape)), np.arange(math.prod(shape))
        for rows, one in cases.distinct() if len(found) else ():
            places, contract = every[rows], one.first_contract()
            for some in (places[own] for own in batches(len(places), _RATES_AT_ONCE)):
                at = (
                    curve.discount
                    if curve
                    else partial(discount, take_rows(rates, some)[..., None])
                )
                with np.errstate(all="ignore"):
                    found[some] = variance(contract, one.first_status(), at)
        require(np.isfinite(found), rates, lambda _: "the variance is too large to compute", "rate")
        return scalar_or_array(found.reshape(shape))

    def payment_span(self) -> Floats:
        """The first and the last date of payment, 0 if there is none, and what is paid at once."""

        def of_one(flow: CashFlow, _: Floats) -> Floats:
            times = flow.times if len(flow.times) else np.zeros(1)
            return floats([times.min(), times.max(), upfront(flow)])

        return self._solved(floats(0), 3, of_one, lambda batch, _: batch.payment_span())

    def payments(self, amounts: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Times and expected payments, in no order, for cases of these amounts."""
        shape, cases, amounts = self._checked(amounts)
        amounts, is_left = np.broadcast_to(amounts, math.prod(shape)), np.ones(shape, bool).ravel()
        for rows, some, size in _shapes(cases, len(amounts)):
            for places, batch in _batches(some, size):
                own = np.arange(len(amounts))[rows][places]
                with np.errstate(all="ignore"):
                    is_left[own] = ~batch.is_finite()
                    for paying, times, expected in batch.payments():
                        paid = np.where(is_left[own[paying]], 0, expected * amounts[own[paying]])
                        yield (
                            times,
                            paid if times.shape == paid.shape else paid.sum(2, keepdims=True),
                        )
        rest = np.flatnonzero(is_left)
        for rows, one in cases.rows(rest).distinct() if len(rest) else ():
            flow = one.first_payments()
            yield flow.times, flow.amounts * amounts[rest[rows]].sum()

    def _cut_at(self, curve: SpotCurve) -> Valuation:
        return Valuation(replace(self._portfolio, kinks=tuple(curve.terms.tolist())))

    def _checked(self, figures: Floats) -> tuple[tuple[int, ...], Portfolio, Floats]:
        shape, cases, figures = self._portfolio.flattened(figures)
        for place, lives in enumerate(cases.lives):
            lives.check(may_lack=place > 0)
        return shape, cases, figures

    def _solved(
        self,
        figures: Floats,
        width: int,
        alone: Callable[[CashFlow, Floats], Floats],
        together: Callable[[Batch, Floats], Floats],
        by_age: Callable[[ByAge, Ints, Floats], Floats | None] | None = None,
    ) -> Floats:
        """`width` results for each case, along a new first axis."""
        shape, cases, figures = self._checked(figures)
        count, found = math.prod(shape), list[tuple[Any, Floats]]()
        with np.errstate(all="ignore"):
            for rows, some, size in _shapes(cases, count):
                own = collapsed(take_rows(figures, rows))
                if by_age and size >= _WORTH_EVERY_AGE and (streams := _by_age(some)):
                    ages = some.lives[0].ages.astype(np.intp, copy=False)
                    ages = ages if ages.ndim else np.full(size, ages)
                    if (answers := by_age(streams, ages, own)) is not None:
                        if size == count:
                            return answers.reshape(width, *shape)
                        found.append((rows, answers))
                        continue
                for places, batch in _batches(some, size):
                    among = places if isinstance(rows, slice) else rows[places]
                    found.append((among, together(batch, take_rows(own, places))))
            if len(found) == 1 and found[0][1].size == width * count:
                results = found.pop()[1].reshape(width, count)
            else:
                results = np.full((width, count), np.nan)
            for rows, own in found:
                results[:, rows] = own
            is_done = math.isfinite(results.sum())
        rest = np.flatnonzero(~np.isfinite(results).all(axis=0)) if not is_done else ()
        for rows, one in cases.rows(rest).distinct() if len(rest) else ():
            places = np.asarray(rest)[rows]
            own = alone(one.first_payments(), take_rows(figures, places))
            results[:, places] = np.reshape(own, (width, -1))
        return results.reshape(width, *shape)


def _shapes(cases: Portfolio, count: int) -> Iterator[tuple[slice | Ints, Portfolio, int]]:
    for rows in few_groups(cases.shapes(), count) if count >= _WORTH_ARRAYS else ():
        size = count if isinstance(rows, slice) else len(rows)
        if size >= _WORTH_ARRAYS:
            yield rows, cases.rows(rows).mapped(collapsed), size


def _batches(cases: Portfolio, count: int) -> Iterator[tuple[slice | Ints, Batch]]:
    from zinsfuss.contracts.batch import batches_of

    return batches_of(cases, count)


def _by_age(cases: Portfolio) -> ByAge | None:
    from zinsfuss.contracts.by_age import by_age

    return by_age(cases)
