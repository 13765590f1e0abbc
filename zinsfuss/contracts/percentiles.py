"""Percentiles of the present value, and the premium that suffices with a stated chance.

They are exact for one policy. The total of many is taken as normal.
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats, require, take_rows
from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.quadrature import NODES, at_ends, subdivided
from zinsfuss.contracts.distribution import Distribution, distribution, full_distribution
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies
from zinsfuss.contracts.valuation import Valuation, one_by_one
from zinsfuss.interest.discount import Discount

_DUST = 1e-12
_WORTH_A_NOTE = 0.1  # The skewness may move a normal percentile by this share of its margin.
_SLACK = 1e-13  # Chances that should add up to a round figure may miss it by this much.
_MOST_ROUNDS = 12


def percentiles(cases: Portfolio, discount: Discount, chance: Floats, policies: Floats) -> Floats:
    """Of the total present value of so many `policies`. All the arrays are flat, or one value."""

    def exact(one: Portfolio, at: Discount, chance: float, _: float) -> float:
        found = _of(one, at, full_distribution)
        return quantile(chance, found.chances, found.values.T, found.smooth)

    cases, size = cases.dated_for(discount), _count(cases, discount, chance, policies)
    found, is_one = np.empty(size), np.broadcast_to(policies == 1, size)
    many = np.flatnonzero(~is_one)
    if len(many):
        some, at = cases.rows(many), discount.for_cases(take_rows(discount.per_case, many))
        count, margin = take_rows(policies, many), _normal(take_rows(chance, many))
        valuation = Valuation(some)
        found[many] = count * valuation.sums(at)[0] + margin * np.sqrt(
            count * valuation.variance(at)
        )
        first = _of(some.rows(0), at.for_cases(floats(at.per_case.flat[0])))
        _note_skewness(first.chances, first.values[:, 0], margin.flat[0], count.flat[0])
    rows = np.flatnonzero(is_one)
    found[rows] = _for_each(exact, cases, rows, discount, chance, policies)
    return found


def sufficient_premiums(
    policies: Policies, discount: Discount, chance: Floats, count: Floats
) -> Floats:
    """The least premium at which the loss on so many policies is 0 or less with that chance."""
    cases = policies.losses(floats(0), policies.solved_in).dated_for(discount)
    rows, later = np.arange(_count(cases, discount, chance, count)), policies.solved_in
    found = _for_each(_sufficient_premium, cases, rows, discount.after(later), chance, count)
    why = "no premium suffices with a chance of {:.10g}%"
    require(np.isfinite(found), chance, lambda bad: why.format(100 * bad), "percentile")
    if not found.all():
        note("the premium is 0 where nothing at all is paid with the chance that was asked for")
    return found


def _sufficient_premium(one: Portfolio, discount: Discount, chance: float, count: float) -> float:
    """In each outcome, the loss is the outgo less the premium times a net income."""
    free = _of(one, discount, full_distribution)
    chances, outgo = free.chances, free.values[:, 0]
    scale = np.abs(outgo).max() or 1.0  # A premium of this size loses no digits in the difference.
    paid_for = _of(one.changed(premium=scale), discount, full_distribution)
    income = (outgo - paid_for.values[:, 0]) / scale
    if count > 1:
        return _normal_premium(chances, outgo, income, _normal(floats(chance)).item(), count)
    if chances[outgo == 0].sum() >= chance:
        return 0

    @np.errstate(all="ignore")
    def break_even(outcomes: Floats) -> Floats:
        outgo, income = outcomes
        is_never = (income < -_DUST) | (outgo > _DUST * scale)
        return np.where(income > _DUST, outgo / income, np.where(is_never, np.inf, 0))

    return quantile(chance, chances, np.stack([outgo, income]), free.smooth, break_even)


def _normal_premium(
    chances: Floats, outgo: Floats, income: Floats, margin: float, count: float
) -> float:
    """The mean gain must be `margin` deviations, at that same premium: a quadratic in it."""
    mean_income, squared = chances @ income, margin**2 / count
    if mean_income <= _DUST:
        return math.inf
    fair = chances @ outgo / mean_income
    losses, spread = outgo - fair * income, income - mean_income
    variance, covariance = chances @ losses**2, chances @ (losses * spread)
    leading = mean_income**2 - squared * (chances @ spread**2)
    reach = (squared * covariance) ** 2 + leading * squared * variance
    if variance <= (_DUST * fair) ** 2:
        return float(fair)
    if reach < 0 or (leading <= 0 and margin * covariance <= 0):
        return math.inf if margin > 0 else 0
    extra = squared * variance / (squared * covariance + math.copysign(reach**0.5, margin) or 1)
    _note_skewness(chances, losses - extra * income, margin, count)
    return max(float(fair + extra), 0)


def _note_skewness(chances: Floats, values: Floats, margin: float, count: float) -> None:
    """The first term of Cornish and Fisher's series says how rough the normal figure is."""
    deviations = values - chances @ values
    with np.errstate(all="ignore"):
        skewness = chances @ deviations**3 / (chances @ deviations**2) ** 1.5 / count**0.5
    if (
        abs(margin) > 1.1
        and (error := abs(skewness * (margin**2 - 1) / 6 / margin)) > _WORTH_A_NOTE
    ):
        note(
            f"the total of {count:,.0f} policies is taken as normal, but it is skewed: the margin "
            "above or below the mean may be out by a tenth or more",
            min(error, 1),
        )


def _for_each(
    measure: Callable[[Portfolio, Discount, float, float], float],
    cases: Portfolio,
    rows: Ints,
    discount: Discount,
    *figures: Floats,
) -> Floats:
    """The measure for these rows, from each one's chance and count."""
    columns = discount.per_case, *figures
    found = np.empty(_count(cases, discount, *figures))
    for alike, one in one_by_one(cases, rows, *columns):
        rate, chance, count = (float(take_rows(column, alike[0])) for column in columns)
        found[alike] = measure(one, discount.for_cases(floats(rate)), chance, count)
    return found[rows]


def _of(
    one: Portfolio, discount: Discount, read: Callable[..., Distribution] = distribution
) -> Distribution:
    with np.errstate(all="ignore"):
        found = read(one.first_contract().parts, one.first_status(), discount)
    if not np.isfinite(found.values).all():
        raise ZinsfussError("the present value is too large to compute", "rate")
    return found


def _count(cases: Portfolio, discount: Discount, *figures: Floats) -> int:
    return max(array.size for array in (*cases.arrays(), discount.per_case, *figures))


def _normal(chances: Floats) -> Floats:
    distinct, which = np.unique(chances, return_inverse=True)
    return floats([NormalDist().inv_cdf(chance) for chance in distinct])[which].reshape(
        chances.shape
    )


def quantile(
    chance: float,
    chances: Floats,
    outcomes: Floats,
    smooth: int = 0,
    figure: Callable[[Floats], Floats] = lambda outcomes: outcomes[0],
) -> float:
    """The least figure that is not exceeded with at least this chance.

    `outcomes` has a row for each quantity that the `figure` is made from. The first `smooth`
    columns are the Gauss nodes of pieces. Those that the quantile may lie in are cut ever finer.
    """
    fixed, fixed_chances = figure(outcomes[:, smooth:]), chances[smooth:]
    at_nodes = outcomes[:, :smooth].reshape(len(outcomes), -1, NODES)
    masses = chances[:smooth].reshape(-1, NODES)
    for _ in range(_MOST_ROUNDS):
        figures, mass = figure(np.concatenate([at_nodes, at_ends(at_nodes)], -1)), masses.sum(1)
        lows, highs = figures.min(1, initial=np.inf), figures.max(1, initial=-np.inf)
        every_chance = np.append(fixed_chances, mass)
        low, high = (_least(chance, every_chance, np.append(fixed, end)) for end in (lows, highs))
        is_open = (highs >= low) & (lows <= high) & (mass > _SLACK / 1000)
        with np.errstate(invalid="ignore"):
            is_open &= (highs > lows) & ~(highs - lows <= _SLACK * np.abs(lows))
        if low == high or not is_open.any():
            break
        fixed = np.append(fixed, highs[~is_open])
        fixed_chances = np.append(fixed_chances, mass[~is_open])
        at_nodes, masses = subdivided(at_nodes[:, is_open], masses[is_open])
    return high


def _least(chance: float, chances: Floats, figures: Floats) -> float:
    order = np.flatnonzero(chances > 0)
    order = order[np.argsort(figures[order])]
    place = np.searchsorted(np.cumsum(chances[order]), chance - _SLACK)
    return float(figures[order[min(int(place), len(order) - 1)]])
