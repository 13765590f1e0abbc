"""The strongest rivals that we can write: numba loops and plain numpy, each for one job alone."""

import math

import numba
import numpy as np

_LANES = 64


@numba.njit(fastmath=True)
def whole_life_by_row(px: np.ndarray, ages: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """The recursion a_x = v·p_x·(1 + a_{x+1}), as one would first write it."""
    values = np.empty(len(ages))
    for row in range(len(ages)):
        v, value = 1 / (1 + rates[row]), 0.0
        for age in range(len(px) - 1, ages[row] - 1, -1):
            value = v * px[age] * (1 + value)
        values[row] = value
    return values


@numba.njit(fastmath=True)
def whole_life_in_lanes(lx: np.ndarray, ages: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """Rows wait until there are enough of one age for Horner's rule on vector registers."""
    values, filled = np.empty(len(ages)), np.zeros(len(lx), np.int64)
    rows, v = np.empty((len(lx), _LANES), np.int64), np.ones((len(lx), _LANES))
    sums = np.empty(_LANES)
    for row in range(len(ages) + len(lx)):
        age = ages[row] if row < len(ages) else row - len(ages)
        if row < len(ages):
            rows[age, filled[age]], v[age, filled[age]] = row, 1 / (1 + rates[row])
            filled[age] += 1
        if filled[age] == _LANES or (row >= len(ages) and filled[age]):
            sums[:], own = 0.0, v[age]
            for older in range(len(lx) - 1, age, -1):
                alive = lx[older]
                for lane in range(_LANES):
                    sums[lane] = (sums[lane] + alive) * own[lane]
            for lane in range(filled[age]):
                values[rows[age, lane]] = sums[lane] / lx[age]
            filled[age] = 0
    return values


def whole_life_in_numpy(px: np.ndarray, ages: np.ndarray, rates: np.ndarray) -> np.ndarray:
    order = np.argsort(ages.astype(np.uint8), kind="stable")
    v, sums, values = 1 / (1 + rates[order]), np.zeros(len(ages)), np.empty(len(ages))
    for age, count in reversed(list(enumerate(np.cumsum(np.bincount(ages, minlength=len(px)))))):
        sums[:count] += 1
        sums[:count] *= v[:count] * px[age]
    values[order] = sums
    return values


def column_at(lx: np.ndarray, rate: float) -> np.ndarray:
    discounted = lx * (1 + rate) ** -np.arange(len(lx))
    return np.cumsum(discounted[::-1])[::-1] / discounted - 1


@numba.njit
def look_up(column: np.ndarray, ages: np.ndarray) -> np.ndarray:
    values = np.empty(len(ages))
    for row in range(len(ages)):
        values[row] = column[ages[row]]
    return values


@numba.njit(fastmath=True, inline="always")
def _alive(lx: np.ndarray, table: int, age: float) -> float:
    whole = numba.uint64(age)
    return lx[table, whole] + (age - whole) * (
        lx[table, whole + numba.uint64(1)] - lx[table, whole]
    )


@numba.njit(fastmath=True)
def scheme(
    lx: np.ndarray, tables: np.ndarray, ages: np.ndarray, terms: np.ndarray, rates: np.ndarray
) -> np.ndarray:
    """Monthly in advance from 65, growing 2%, with 60% for the spouse.

    `lx` has a row for each table, padded with zeros. One term is a flat rate; more are a curve.
    """
    values, monthly = np.empty(len(ages)), (1 + rates[0]) ** (-1 / 12)
    for row in range(len(ages)):
        (own, other), (x, y) = tables[row], ages[row]
        defer = max(65 - x, 0.0)
        per_x, per_y = 1 / _alive(lx, own, x), 0.6 / _alive(lx, other, y)
        value, amount, discount, node = 0.0, 1 / 12, (1 + rates[0]) ** -defer, 0
        for year in range(math.ceil(121 - min(x, y) - defer)):
            for month in range(12):
                t = defer + year + month / 12
                if len(terms) > 1:
                    while node < len(terms) - 2 and terms[node + 1] < t:
                        node += 1
                    share = min(max((t - terms[node]) / (terms[node + 1] - terms[node]), 0), 1)
                    rate = rates[node] + share * (rates[node + 1] - rates[node])
                    discount = math.exp(-t * math.log(1 + rate))
                alive = _alive(lx, own, x + t) * per_x
                value += (
                    amount * discount * (alive + (1 - alive) * _alive(lx, other, y + t) * per_y)
                )
                discount *= monthly
            amount *= 1.02
        values[row] = value
    return values


@numba.njit(fastmath=True)
def scheme_with_wait(
    lx: np.ndarray, early_lx: np.ndarray, tables: np.ndarray, ages: np.ndarray, rate: float
) -> np.ndarray:
    """As `scheme` at a flat rate, with `early_lx` for the member and 2.5% growth until 65."""
    values, monthly = np.empty(len(ages)), (1 + rate) ** (-1 / 12)
    for row in range(len(ages)):
        (own, other), (x, y) = tables[row], ages[row]
        start = max(x, 65.0)
        defer, waits = start - x, _alive(early_lx, own, start) / _alive(early_lx, own, x)
        per_x, per_y = waits / _alive(lx, own, start), 0.6 / _alive(lx, other, y)
        value, amount, discount = 0.0, 1.025**defer / 12, (1 + rate) ** -defer
        for year in range(math.ceil(121 - min(x, y) - defer)):
            for month in range(12):
                t = defer + year + month / 12
                alive = _alive(lx, own, x + t) * per_x
                widowed = (1 - alive) * _alive(lx, other, y + t) * per_y
                value += amount * discount * (alive + widowed)
                discount *= monthly
            amount *= 1.02
        values[row] = value
    return values


@numba.njit(fastmath=True)
def gross_premiums(
    qx: np.ndarray,
    ages: np.ndarray,
    terms: np.ndarray,
    sums: np.ndarray,
    rates: np.ndarray,
    costs: np.ndarray,
    lapses: np.ndarray,
) -> np.ndarray:
    """Endowments, year by year. Each row of `costs` and `lapses` is one policy's.

    The costs are a share, a sum and a sum per 1000 at issue; a share and a sum at renewal; and a
    sum with the claim. The lapses are those of the first year, and of each later one.
    """
    premiums = np.empty(len(ages))
    for row in range(len(ages)):
        v, age, cost = 1 / (1 + rates[row]), ages[row], costs[row]
        present, annuity, deaths, staying = 1.0, 0.0, 0.0, 1 - lapses[row, 0]
        for year in range(terms[row] - 1):
            annuity += present
            deaths += present * qx[age + year]
            present *= v * (1 - qx[age + year]) * staying
            staying = 1 - lapses[row, 1]
        renewals, claims = annuity + present - 1, v * (deaths + present)
        outgo = (sums[row] + cost[5]) * claims + cost[1] + cost[2] * sums[row] / 1000
        premiums[row] = (outgo + cost[4] * renewals) / (1 - cost[0] + (1 - cost[3]) * renewals)
    return premiums
