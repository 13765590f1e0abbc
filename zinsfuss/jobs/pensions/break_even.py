"""Where a pension draws level with its rival: at which rate, at which age, and for which amount.

The rival is a lump sum or another pension. NaN stands for a case in which it never does.
"""

from typing import NamedTuple, cast

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, batches, floats
from zinsfuss.base.roots import Brackets, root
from zinsfuss.contracts.pension import Pension
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.interest.rates import force
from zinsfuss.jobs.pensions.offers import MONTHS
from zinsfuss.steps.interest import rates_near

Rival = Portfolio | Floats
RATES_BETWEEN_CHOICES = -0.1, 1
_AGAINST_A_SUM = -0.9, 10
# Two pensions may cross more often. No round rate is on this grid, so none hides a change of sign.
_LOWEST, _HIGHEST = force(RATES_BETWEEN_CHOICES)
_AGAINST_A_PENSION = np.append(np.linspace(_LOWEST, 0.15, 40), np.geomspace(0.17, _HIGHEST, 8))
_DUST = 1e-11
_VALUES_AT_ONCE, _ROWS_AT_ONCE = 2**15, 64
_LEAST_SHARE = 1e-3  # A refund leaves at least this much of the amount that it would be without.


class Crossing(NamedTuple):
    at: Floats
    lead: Floats  # Below that, or else everywhere, the pension is ahead (1), behind (-1) or level.
    is_one_of_several: Flags | bool = False


def value_of(rival: Rival, discount: Discount) -> Floats:
    return Valuation(rival).sums(discount)[0] if isinstance(rival, Portfolio) else rival


def rates_of_equal_value(pension: Portfolio, rival: Rival, near: Floats, count: int) -> Crossing:
    """Of several, that nearest to `near`."""
    if not isinstance(rival, Portfolio):
        return _rates_behind_a_sum(pension, np.broadcast_to(rival, count))

    def gap(deltas: Floats) -> Floats:
        at = FlatRates(np.expm1(deltas))
        with np.errstate(all="ignore"):
            return floats(np.log(value_of(pension, at) / value_of(rival, at)) + np.zeros(count))

    # Two points enclose `near`, as a crossing is likeliest there.
    around = np.clip(force(near), _LOWEST, _HIGHEST) + floats([[-1e-5], [1e-5]])
    grid = np.sort(np.vstack([_AGAINST_A_PENSION[:, None] + 0 * around[0], around]), axis=0)
    gaps = np.vstack([gap(grid[some]) for some in batches(len(grid), _VALUES_AT_ONCE // count + 1)])
    signs = np.where(np.abs(gaps) > _DUST, np.sign(gaps), np.nan)
    brackets = Brackets(grid, signs, force(near))
    below = signs[brackets.step(), np.arange(count)]
    lead = np.where(brackets.count > 0, below, np.sign(np.nansum(signs, axis=0)))
    return Crossing(np.expm1(brackets.root(gap)), lead, brackets.count > 1)


def _rates_behind_a_sum(pension: Portfolio, sums: Floats) -> Crossing:
    """A pension's value falls as the rate rises, so it passes a lump sum only once."""
    with np.errstate(all="ignore"):
        most, least = (value_of(pension, FlatRates(end)) / sums - 1 for end in _AGAINST_A_SUM)
    rates, rows = np.full(len(sums), np.nan), np.flatnonzero((most > _DUST) & (least < -_DUST))
    if len(rows):
        rates[rows] = Valuation(pension.rows(rows)).rate(sums[rows])
    return Crossing(rates, np.sign(most) * (np.abs(most) > _DUST))


def years_to_catch_up(pension: Portfolio, rival: Rival, count: int) -> Crossing:
    """From now to the first payment with which the plain sum that was behind catches up."""
    horizons = np.broadcast_to(pension.lives[0].ends() - pension.lives[0].ages, count)
    if not isinstance(rival, Portfolio):
        return _years_to_reach(contract_of(pension), rival, horizons)
    years, lead = np.empty((2, count))
    for rows in batches(count, _ROWS_AT_ONCE):
        sides = [contract_of(side.rows(rows)) for side in (pension, rival)]
        months = np.arange(MONTHS * horizons[rows].max())[:, None] + 0 * horizons[rows]
        times = np.vstack([0 * months[0], *(side.defer + months / MONTHS for side in sides)])
        signs = _signs(*(side.paid_by(times) for side in sides))
        times = np.where(times < horizons[rows], times, np.inf)
        parting = np.where(signs, times, np.inf).argmin(axis=0)[None]
        (lead[rows],), (parted,) = (np.take_along_axis(x, parting, 0) for x in (signs, times))
        is_caught = (signs != lead[rows]) & (times > parted)
        years[rows] = np.where(is_caught, times, np.inf).min(axis=0)
    return Crossing(np.where(years < np.inf, years, np.nan), lead)


def _years_to_reach(pension: Pension, sums: Floats, horizons: Floats) -> Crossing:
    """What has been paid only grows, so the months that fall short are counted by halving."""
    months = np.zeros(len(horizons))
    is_behind = _signs(pension.paid_by(months), sums) < 0
    for power in reversed(range(int(MONTHS * horizons.max() + 1).bit_length())):
        paid = pension.paid_by(pension.defer + (months + 2**power - 1) / MONTHS)
        months += np.where(_signs(paid, sums) < 0, 2**power, 0)
    years = pension.defer + months / MONTHS
    return Crossing(
        np.where(is_behind & (years < horizons), years, np.nan), np.where(is_behind, -1.0, 1.0)
    )


def _signs(own: Floats, other: Floats) -> Floats:
    return floats(np.sign(own - other) * (np.abs(own - other) > _DUST * own))


def amounts_of_equal_value(pension: Portfolio, target: Floats, discount: Discount) -> Floats:
    """The yearly amount. A bridge and a pop-up amount stay as they are."""

    def value(amounts: Floats, of: Portfolio = pension) -> Floats:
        return value_of(of.changed(amount=amounts), discount)

    # Without a refund, the value is a straight line in the amount.
    plain = pension.changed(refund=np.array(None)) if "refund" in pension.terms else pension
    pop_up = pension.terms.get("pop_up", floats(0))
    trial = np.where(pop_up > 0, pop_up, target)
    rest = value(floats(0), plain)
    with np.errstate(all="ignore"):
        amounts = trial * (target - rest) / (value(trial, plain) - rest)
    is_found = (amounts > 0) & (amounts < np.inf)
    if plain is not pension:
        is_found = is_found & (rates_near(discount) > 0)  # Only interest can pay for a refund.
        most = np.where(is_found, amounts, 1)
        amounts = most * root(lambda share: value(most * share) / target - 1, _LEAST_SHARE, 1.01)
    return np.where(is_found, amounts, np.nan)


def contract_of(pension: Portfolio) -> Pension:
    return cast(Pension, pension.contract_by_row())
