"""Prospective reserves: just before each year's premium, in force and with every life alive."""

from collections.abc import Callable

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, collapsed, floats, take_rows
from zinsfuss.base.per_row import alike_rows
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies, Q, leaves_income, loss, net_income
from zinsfuss.contracts.valuation import by_shape, one_by_one
from zinsfuss.interest.discount import Discount, FlatRates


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


def all_reserves(policies: Policies, discount: Discount, count: int) -> tuple[Ints, Ints, Floats]:
    """For so many policies in flat columns: each one's count of years, the years, the reserves."""
    policies.cover.check_ages()
    alike = alike_rows([*policies.arrays(), discount.per_case])
    rows, which = alike or (np.arange(count), np.arange(count))
    policies, rates = policies.rows(rows), collapsed(take_rows(discount.per_case, rows))
    counts = np.broadcast_to(count_of_years(policies.cover), len(rows))
    table = _table_of_reserves(policies, discount.for_cases(rates), counts)
    counts = counts[which]
    years = np.arange(counts.sum())
    years -= np.repeat(np.cumsum(counts) - counts, counts)
    cells = np.repeat(which * table.shape[1], counts)
    cells += years
    return counts, years, table.take(cells)


def count_of_years(cover: Portfolio) -> Ints:
    """Reserves run from year 0 until the cover ends, or until a life must have died."""
    end = cover.terms["defer"] + cover.terms["term"]
    for life in cover.lives:
        end = np.fmin(end, life.ends() - life.ages - 1e-9)
    return np.asarray(np.floor(np.maximum(end, 0)) + 1, np.intp)


def _table_of_reserves(policies: Policies, discount: Discount, counts: Ints) -> Floats:
    """An array of (policies, years). A row's figures mean nothing after its count of years."""
    table, rates = np.full((len(counts), counts.max()), np.nan), discount.per_case
    if isinstance(discount, FlatRates):
        with np.errstate(all="ignore"):
            _fill_on_arrays(table, policies, rates, counts)
    is_left = ~np.isfinite(table) & (np.arange(table.shape[1]) < counts[:, None])
    left = np.flatnonzero(is_left.any(axis=1))
    for rows, _ in one_by_one(policies.outgo, left, *policies.arrays()):
        at = discount.for_cases(np.atleast_1d(take_rows(rates, rows)))
        table[rows, : counts[rows[0]]] = exact_reserves(policies.rows(rows[0]), at).T
    return table


def _fill_on_arrays(table: Floats, policies: Policies, rates: Floats, counts: Ints) -> None:
    assert policies.income
    for rows, _, size in by_shape(policies.outgo, len(table), *policies.income.shapes()):
        from zinsfuss.contracts.arrays.layout import Layout
        from zinsfuss.contracts.arrays.reserves import values_by_year

        some, places = policies.rows(rows).mapped(collapsed), np.arange(len(table))[rows]
        sides = [Layout(side, size) for side in some.sides(0)]
        if all(side.is_possible() for side in sides):
            for done, values in values_by_year(sides, take_rows(rates, rows), counts[rows]):
                found = _from_values(values, some, done)[: table.shape[1]]
                table[places[done], : len(found)] = found.T


def _from_values(values: list[Floats], policies: Policies, rows: Ints) -> Floats:
    """As `reserves`, from each side's array of (years, rows)."""
    if policies.premium is not None:
        return loss(values, take_rows(policies.premium, rows))
    solved = [by_year[min(policies.solved_in, len(by_year) - 1)] for by_year in values]
    found = loss(values, np.where(leaves_income(solved), solved[0] / net_income(solved), np.nan))
    found[: policies.solved_in + 1] *= 0
    return found + 0.0  # This turns -0 into 0.
