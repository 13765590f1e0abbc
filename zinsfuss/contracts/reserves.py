"""Prospective reserves: just before each year's premium, in force and with every life alive."""

from collections.abc import Callable, Iterator

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, collapsed, floats, take_rows
from zinsfuss.base.per_row import alike_rows
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies, Q, leaves_income, loss, net_income
from zinsfuss.contracts.valuation import Valuation, by_shape, one_by_one
from zinsfuss.interest.discount import Discount

# Each engine gives arrays of (years, rows). That of arrays also says which rows it has done.
_Done = Iterator[tuple[Ints, Floats]]
_OnArrays = Callable[[Policies, Discount, Ints], _Done]
_Plainly = Callable[[Policies, Discount], Floats]


def reserves(policy: Policies, value: Callable[[Portfolio, int], Q]) -> list[Q]:
    """One policy's, by year. `value` values a side as it stands so many years from now."""

    def values(year: int) -> list[Q]:
        return [value(side, year) for side in policy.sides(year)]

    years = range(count_of_years(policy.cover).item())
    if policy.premium is not None:
        return [loss(values(year), policy.premium) for year in years]
    premium = policy.result(values(policy.solved_in))
    # The premium is defined by a reserve of 0. A difference would leave rounding dust.
    return [
        loss(values(year), premium) if year > policy.solved_in else premium * floats(0)
        for year in years
    ]


def exact_reserves(policy: Policies, discount: Discount) -> Floats:
    """An array of (years, the discount's cases)."""
    if policy.is_in_money and policy.finds_premium:
        policy.exact(policy.sums(discount))  # It refuses where no premium suffices.
    return np.array(reserves(policy, lambda side, year: side.first_value(discount.after(year))))


def count_of_years(cover: Portfolio) -> Ints:
    """Reserves run from year 0 until the cover ends, or until a life must have died."""
    end = cover.terms["defer"] + cover.terms["term"]
    for life in cover.lives:
        end = np.fmin(end, life.ends() - life.ages - 1e-9)
    return np.asarray(np.floor(np.maximum(end, 0)) + 1, np.intp)


class Book:
    """So many policies in flat columns. Results have a row for each year of each policy."""

    def __init__(self, policies: Policies, discount: Discount, count: int) -> None:
        policies.cover.check_ages()
        alike = alike_rows([*policies.arrays(), discount.per_case])
        rows, self._which = alike or (np.arange(count), np.arange(count))
        self._policies = policies.rows(rows)
        self._discount = discount.for_cases(collapsed(take_rows(discount.per_case, rows)))
        self._counts = np.broadcast_to(count_of_years(self._policies.cover), len(rows))
        self.counts = self._counts[self._which]
        self.years = np.arange(self.counts.sum())
        self.years -= np.repeat(np.cumsum(self.counts) - self.counts, self.counts)

    def reserves(self) -> Floats:
        return self._by_row(self._policies, _reserves_on_arrays, exact_reserves)

    def variances(self) -> Floats:
        """Of the loss. Before the premium is level, that would need a first premium of its own."""
        policies = self._policies
        if policies.finds_premium:
            policies = policies._replace(premium=policies.exact(policies.sums(self._discount)))
        found = self._by_row(policies, _variances_on_arrays, _variances_plainly)
        return np.where(self.years < policies.solved_in, np.nan, found)

    def _by_row(self, policies: Policies, on_arrays: _OnArrays, plainly: _Plainly) -> Floats:
        """The plain engine takes the policies that the array engine hands on."""
        assert policies.income
        counts, rates, at = self._counts, self._discount.per_case, self._discount.for_cases
        # A row's figures mean nothing after its count of years.
        table = np.full((len(counts), counts.max()), np.nan)
        for rows, _, _ in by_shape(policies.outgo, len(table), *policies.income.shapes()):
            some, places = policies.rows(rows).mapped(collapsed), np.arange(len(table))[rows]
            with np.errstate(all="ignore"):
                for done, found in on_arrays(some, at(take_rows(rates, rows)), counts[rows]):
                    table[places[done], : len(found)] = found[: table.shape[1]].T
        is_left = ~np.isfinite(table) & (np.arange(table.shape[1]) < counts[:, None])
        left = np.flatnonzero(is_left.any(axis=1))
        for rows, _ in one_by_one(policies.outgo, left, *policies.arrays()):
            discount = at(np.atleast_1d(take_rows(rates, rows)))
            table[rows, : counts[rows[0]]] = plainly(policies.rows(rows[0]), discount).T
        cells = np.repeat(self._which * table.shape[1], self.counts)
        cells += self.years
        return table.take(cells)


def _reserves_on_arrays(policies: Policies, discount: Discount, counts: Ints) -> _Done:
    from zinsfuss.contracts.arrays.layout import Layout
    from zinsfuss.contracts.arrays.reserves import values_by_year

    sides = [Layout(x.dated_for(discount), len(counts), discount.kinks) for x in policies.sides(0)]
    if all(side.is_possible() for side in sides):
        for rows, values in values_by_year(sides, discount, counts):
            yield rows, _from_values(values, policies, rows)


def _variances_on_arrays(policies: Policies, discount: Discount, counts: Ints) -> _Done:
    from zinsfuss.contracts.arrays.layout import Layout
    from zinsfuss.contracts.arrays.yearly_variances import variances_by_year

    layout = Layout(policies.losses(policies.premium).dated_for(discount), len(counts))
    if layout.is_possible():
        yield from variances_by_year(layout, discount, counts)


def _variances_plainly(policy: Policies, discount: Discount) -> Floats:
    years = range(count_of_years(policy.cover).item())
    losses = (Valuation(policy.losses(policy.premium, year)) for year in years)
    return floats([loss.variance(discount.after(year)) for year, loss in enumerate(losses)])


def _from_values(values: list[Floats], policies: Policies, rows: Ints) -> Floats:
    """As `reserves`, from each side's array of (years, rows)."""
    if policies.premium is not None:
        return loss(values, take_rows(policies.premium, rows))
    solved = [by_year[min(policies.solved_in, len(by_year) - 1)] for by_year in values]
    found = loss(values, np.where(leaves_income(solved), solved[0] / net_income(solved), np.nan))
    found[: policies.solved_in + 1] *= 0
    return found + 0.0  # This turns -0 into 0.
