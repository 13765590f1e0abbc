"""The fast path of a portfolio.

A contract is the whole-life one from the age at which it starts, less the whole-life one
from the age at which it stops. So a hundred streams on one lattice of rates serve every mix of
ages, terms and deferrals. Rows that do not fit, or would lose digits, are left to the caller.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.interest.cashflow import CashFlow, stack
from zinsfuss.interest.lattice import HIGHEST_RATE, LONGEST_STREAM, LOWEST_RATE, Lattice
from zinsfuss.limits import MAX_YEARS
from zinsfuss.mortality.lives import Certain, Life
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Flags, Floats, Ints, batches, floats, part

Columns = Mapping[str, NDArray[Any]]
_BATCH = 32_768  # rows whose working arrays stay in the processor's cache
_MOST_CANCELLATION = 200
_FEWEST_ROWS = 20
_LONGEST_GUARANTEE = 100
_PER_ROW = ("age", "term", "defer")
_MOST_SHAPES = 48  # of contract in one batch; each needs a lattice


class _Leg(NamedTuple):
    """weight · v^delay · (a stream of the lattice, or a payment of 1 if `which` is None)."""

    which: Ints | None
    weight: Floats | None = None
    delay: Floats | None = None


def solve_by_tails(
    contract_of: Callable[[Columns], Contract],
    table: LifeTable,
    fractional: str,
    columns: Columns,
    figures: Floats,
    count: int,
    inverse: bool,
) -> tuple[Floats, Ints]:
    """Values (or rates), and the rows that are still to do."""
    results, left = np.empty(count), [np.empty(0, np.intp)]
    lx = np.append(table.lx / table.radix, 0)
    for batch in batches(count, _BATCH if figures.ndim else 8 * _BATCH):
        here = {name: part(column, batch) for name, column in columns.items()}
        own_figures, out = part(figures, batch), results[batch]
        shapes = [column for name, column in here.items() if name not in _PER_ROW]
        if any(column.ndim for column in shapes):
            out[:] = np.nan
        for rows in _alike(shapes):
            own = {name: part(column, rows) for name, column in here.items()}
            contract = contract_of({name: column.flat[0] for name, column in own.items()})
            if _has_tails(contract) and len(lx) < LONGEST_STREAM and lx[-2] > 1e-280:
                lattice = _lattice(table, _whole_life(contract), fractional)
                with np.errstate(all="ignore"):
                    legs = _legs(contract, fractional, lx, table.first_age, own)
                    out[rows] = (_rates if inverse else _values)(
                        lattice, legs, part(own_figures, rows)
                    )
            else:
                out[rows] = np.nan
        if not math.isfinite(out.sum()):
            left.append(batch.start + np.flatnonzero(~np.isfinite(out)))
    return results, np.concatenate(left)


def _alike(columns: list[NDArray[Any]]) -> Iterator[slice | Ints]:
    """Rows that agree in all columns. There are few such groups, so they are peeled off."""
    varying = [column for column in columns if column.ndim]
    if not varying:
        yield slice(None)
        return
    waiting = np.ones(len(varying[0]), dtype=bool)
    for _ in range(_MOST_SHAPES):
        if not waiting.any():
            return
        first, same = waiting.argmax(), waiting.copy()
        for column in varying:
            same &= column == column[first]
        same[first] = True
        waiting ^= same
        if len(rows := np.flatnonzero(same)) >= _FEWEST_ROWS:
            yield rows


def _has_tails(contract: Contract) -> bool:
    if contract.increasing or contract.frequency > 12:
        return False
    if isinstance(contract, Insurance):
        return contract.growth == 0 and contract.kind != "fixed-term"
    return abs(contract.growth) < 0.2 and _guarantee(contract) in range(_LONGEST_GUARANTEE)


def _guarantee(contract: Contract) -> float:
    return contract.guarantee if isinstance(contract, Annuity) else 0


def _whole_life(contract: Contract) -> Contract:
    kindless: dict[str, Any] = {"kind": None} if isinstance(contract, Insurance) else {}
    return replace(contract, term=math.inf, defer=0, **kindless)


@lru_cache(maxsize=_MOST_SHAPES)
def _lattice(table: LifeTable, contract: Contract, fractional: str) -> Lattice:
    """A stream for each age, an empty one for the dead, and last the guaranteed payments."""
    sure = CashFlow([], [])
    if isinstance(contract, Annuity) and contract.guarantee:
        sure = replace(contract, term=contract.guarantee).payments(Certain())
        contract = replace(contract, guarantee=0)
    flows = [contract.payments(Life(table, age, fractional)) for age in table.ages]
    return Lattice(stack([*flows, CashFlow([], []), sure]))


def _legs(
    contract: Contract, fractional: str, lx: Floats, first_age: int, columns: Columns
) -> list[_Leg]:
    age, term, defer = (columns[name] for name in _PER_ROW)
    index = age.astype(np.intp, copy=False) - first_age
    past_birthday = age - np.floor(age) if age.dtype.kind == "f" else np.zeros(())
    mixes_ages = bool(past_birthday.any())
    guaranteed = _guarantee(contract)
    kind = contract.kind if isinstance(contract, Insurance) else None
    for_life = term == math.inf
    if for_life.all() and not (mixes_ages or guaranteed or defer.any()):
        return [_Leg(index)]

    fits = _whole_years(np.where(for_life, 0, term)) & _whole_years(defer)
    if kind:
        fits = fits & (for_life == (kind == "whole-life"))
    # Under UDD, survival from between two birthdays is a straight mix of survival from both.
    if mixes_ages and (fractional != "udd" or contract.per_year != 1):
        fits = fits & (past_birthday == 0)
    alive = lx.take(index)
    if mixes_ages:
        alive = alive + past_birthday * (lx.take(index + 1) - alive)
    scale = np.where(fits & (term >= guaranteed), 1 / alive, np.nan)
    shares = [scale * (1 - past_birthday), scale * past_birthday] if mixes_ages else [scale]

    def after(years: NDArray[Any] | float, sign: int = 1) -> Iterator[_Leg]:
        """The whole-life contract of those who are alive so many years after the deferral."""
        delay = floats(np.minimum(defer + years, len(lx)))
        reached = index + delay.astype(np.intp)
        grown = (1 + contract.growth) ** np.minimum(years, len(lx)) if contract.growth else None
        for older, share in enumerate(shares):
            which = np.minimum(reached + 1 if older else reached, len(lx) - 1)
            weight = share * (sign * lx).take(which, mode="clip")
            yield _Leg(which, weight if grown is None else weight * grown, delay)

    legs: list[_Leg] = []
    if kind != "pure-endowment":
        legs += after(guaranteed)
        legs += () if for_life.all() else after(term, -1)
    if guaranteed:
        legs += (leg._replace(which=np.array(len(lx))) for leg in after(0))
    if kind in ("endowment", "pure-endowment"):
        legs += (leg._replace(which=None) for leg in after(term))
    return legs


def _whole_years(years: NDArray[Any]) -> Flags:
    if years.min() >= 0 and years.max() <= MAX_YEARS and years.dtype.kind == "i":
        return np.array(True)
    return np.asarray(years == np.clip(np.floor(years), 0, MAX_YEARS))


def _values(lattice: Lattice, legs: list[_Leg], rates: Floats) -> Floats:
    if rates.min() < LOWEST_RATE or rates.max() > HIGHEST_RATE:
        inside = np.clip(rates, LOWEST_RATE, HIGHEST_RATE)
        return np.where(inside == rates, _values(lattice, legs, inside), np.nan)
    at_one_rate = None
    if not rates.ndim:
        every = np.arange(len(lattice.streams.amounts))
        at_one_rate = lattice.value(every, np.full(len(every), rates))

    def stream(which: Ints | None) -> Floats:
        if which is None:
            return np.ones(())
        return (
            lattice.value(which, rates)
            if at_one_rate is None
            else at_one_rate.take(which, mode="clip")
        )

    if legs[0].weight is None:
        return stream(legs[0].which)
    log_v = -np.log1p(rates)
    parts = [np.exp(log_v * delay) * weight * stream(which) for which, weight, delay in legs]
    total = sum(parts[1:], parts[0])
    return np.where(_keeps_digits(total, parts), total, np.nan)


def _keeps_digits(total: Floats, parts: list[Floats]) -> Flags:
    return np.asarray(total * _MOST_CANCELLATION >= parts[0])


def _rates(lattice: Lattice, legs: list[_Leg], values: Floats) -> Floats:
    """Newton's method, with NaN wherever it has not settled."""
    columns = [column for leg in legs for column in leg if column is not None]
    values = np.atleast_1d(np.broadcast_arrays(values, *columns)[0])
    which = legs[0].which
    if legs[0].weight is None and which is not None:
        rates = lattice.guess_rate(which, values)
    else:
        rates = np.full(values.shape, 0.03)
    for attempt in range(8):
        total, slope = _value_and_slope(lattice, legs, rates)
        # A step in ln(value) is safer from afar, and the same near the root.
        step = np.log(total / values) * total if attempt and len(legs) > 1 else total - values
        step /= slope
        wanted = rates - step
        rates = np.fmin(np.fmax(wanted, LOWEST_RATE), HIGHEST_RATE)
        if attempt and not ((np.abs(step) > 1e-8) & (rates == wanted)).any():
            break
    return np.where((np.abs(step) <= 1e-8) & (slope < -1e-3 * total), wanted, np.nan)


def _value_and_slope(lattice: Lattice, legs: list[_Leg], rates: Floats) -> tuple[Floats, Floats]:
    parts, slope = [], np.zeros_like(rates)
    for which, weight, delay in legs:
        value, own_slope = (
            (np.ones(()), np.zeros(())) if which is None else lattice.value_and_slope(which, rates)
        )
        if weight is None or delay is None:
            return value, own_slope
        factor = weight * np.exp(-np.log1p(rates) * delay)
        parts.append(factor * value)
        slope += factor * (own_slope - value * delay / (1 + rates))
    total = sum(parts[1:], parts[0])
    return np.where(_keeps_digits(total, parts), total, np.nan), slope
