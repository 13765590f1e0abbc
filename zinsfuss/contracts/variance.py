"""The variance of one contract's present value. Each case has its own discount."""

from collections.abc import Callable

import numpy as np

from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.mortality.lives import Several, Status, WithReversion, is_reversionary
from zinsfuss.numerics import quadrature
from zinsfuss.numerics.arrays import Floats, floats

Discount = Callable[[Floats], Floats]  # from times to (cases, times), or to one case


def variance(contract: Contract, status: Status, discount: Discount) -> Floats:
    if isinstance(contract, Annuity):
        return np.maximum(_of_annuity(contract, status, discount), 0)
    assert isinstance(contract, Insurance)
    times, amounts, chances = contract.claims(status)
    present = np.atleast_2d(amounts * discount(times))
    mean = present @ chances
    return floats((present - mean[:, None]) ** 2 @ chances + max(1 - chances.sum(), 0) * mean**2)


def _of_annuity(contract: Annuity, status: Status, discount: Discount) -> Floats:
    """Twice the covariances of all pairs of payments, at times s before t.

    Each is a factor for s times one for t, so a running sum gives them all. With x and y the
    chances that the two lives are alive, and r = y·(1 − x) that the reversion is paid:

        own, own               (1 − x_s)·x_t
        own, reversion         −(1 − x_s)·x_t·y_t
        reversion, own         −r_s·x_t
        reversion, reversion   (1 − x_s)·y_t − r_s·r_t
    """
    times, amounts, alive_at = contract.schedule(status)
    present = np.atleast_2d(amounts * discount(times))
    if contract.timing == "continuous":  # what is guaranteed hangs on the first day alone
        dates, is_sure = np.append(contract.defer, times), alive_at < times
        own = np.column_stack([present @ is_sure, present * ~is_sure])
        after, before = np.pad(present, ((0, 0), (1, 0))), _integral_before
    else:
        dates, before = np.unique([alive_at, times]), _sum_before
        own, after = (_by_date(present, dates, when) for when in (alive_at, times))
    if not (isinstance(status, WithReversion) or is_reversionary(status)):
        alive = status.survival(dates)
        return floats(2 * (before(own * status.deaths(0 * dates, dates)) * own) @ alive)
    assert isinstance(status, Several)
    own, after = (
        (own, status.share * after) if isinstance(status, WithReversion) else (0 * own, own)
    )
    x, y = (life.survival(dates) for life in status.lives)
    r = y * (1 - x)
    pairs = before(after * (1 - x)) * after * y - before(after * r) * (after * r + own * x)
    return floats(2 * (pairs + before(own * (1 - x)) * x * (own - after * y)).sum(axis=1))


def _by_date(amounts: Floats, dates: Floats, times: Floats) -> Floats:
    gathered = np.zeros((len(dates), len(amounts)))
    np.add.at(gathered, np.searchsorted(dates, times), amounts.T)
    return gathered.T


def _sum_before(amounts: Floats) -> Floats:
    """A date is paired with itself only once, so it counts half."""
    return floats(np.cumsum(amounts, axis=1) - amounts / 2)


def _integral_before(amounts: Floats) -> Floats:
    lump = amounts[:, :1]
    return np.hstack([lump / 2, lump + quadrature.running_integral(amounts[:, 1:])])
