"""Modelled plans under the entry-age method, whose liability is no stream of positive payments.

A member's liability is the value of all projected benefits, times the share of the career's pay
that lies in the past. Both are valued at the rate, as GASB 67 and 75 require.
"""

from collections.abc import Callable

import numpy as np

import zinsfuss as z

AGES = np.arange(20, 111)
YEARS = np.arange(len(AGES))


def entry_age_plan(random: np.random.Generator) -> Callable[[float], float]:
    """The plan's liability as a function of the rate. One in three pays for health care."""
    table = z.load_table(random.choice(["us-2000-male", "us-2000-female", "sult"]))
    living = np.pad(table.lx, (table.first_age, 200))[AGES] + 1e-9
    retirement, pay_rise = random.integers(55, 67), random.uniform(0.025, 0.055)
    working = retirement > AGES
    leaving = random.uniform(0.02, 0.12) * np.exp(-(AGES - 20) / 18) * working
    staying = living * np.exp(-np.cumsum(leaving))
    is_health = random.random() < 1 / 3
    rise = random.uniform(0.04, 0.06) if is_health else random.choice([0, 0.02, 0.03])
    last_age = max(65, retirement + 3) if is_health and random.random() < 0.5 else 111
    benefits = staying * ~working * (last_age > AGES) * (1 + rise) ** (AGES - retirement)
    pay = staying * working * (1 + pay_rise) ** AGES
    before_start = (1 + (rise if is_health else pay_rise)) ** np.maximum(retirement - AGES, 0)
    actives = np.exp(-(((AGES - random.uniform(38, 52)) / random.uniform(12, 25)) ** 2))
    retired = random.lognormal(0.3, 1.3) * living / living[retirement - 20]
    retired *= np.exp(-np.maximum(AGES - retirement, 0) * random.uniform(0.01, 0.08))
    members = np.where(working, actives, retired) * before_start
    entries = np.minimum(random.integers(22, 40, (4, 1)), AGES) - 20

    def liability(rate: float) -> float:
        discount = (1 + rate) ** -YEARS
        later = np.cumsum((benefits * discount)[::-1])[::-1] * (1 + rate) ** -0.5
        level = np.where(working, 1, (1 + rise) ** (AGES - retirement))
        earned = np.append(0, np.cumsum(pay * discount))
        past = (earned[YEARS] - earned[entries]) / (earned[-1] - earned[entries] + 1e-300)
        accrued = np.where(working, past.mean(axis=0), 1)
        return float((members * accrued * later / (staying * discount * level)).sum())

    return liability
