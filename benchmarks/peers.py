"""The whole-life annuity-immediate in each peer library, by its quickest public route."""

from collections.abc import Callable

import actuarialmath
import pylifecontingencies
import pyliferisk
from lifeActuary import annuities, mortality_table


def at_own_rates(qx: list[float]) -> dict[str, Callable[[int, float], float]]:
    per_mille = [1000 * q for q in qx]
    by_age = actuarialmath.LifeTable().set_table(q=dict(enumerate(qx)), radix=10**12)
    mortality = mortality_table.MortalityTable(mt=[0, *qx])
    lives = pylifecontingencies.LifeTable.from_qx(qx)
    return {
        "actuarialmath": lambda x, i: by_age.set_interest(i=i).whole_life_annuity(x) - 1,
        "pyliferisk": lambda x, i: pyliferisk.ax(
            pyliferisk.Actuarial(nt=[0, *per_mille], i=i, lx=[], qx=[]), x
        ),
        "lifeactuary": lambda x, i: annuities.ax(mortality, x, i=100 * i),
        "pylifecontingencies": lambda x, i: (
            pylifecontingencies.axn(pylifecontingencies.ActuarialTable(lives, i), x) - 1
        ),
    }


def at_one_rate(qx: list[float], rate: float) -> Callable[[list[int]], list[float]]:
    columns = pyliferisk.Actuarial(nt=[0, *(1000 * q for q in qx)], i=rate, lx=[], qx=[])
    return lambda ages: [pyliferisk.ax(columns, age) for age in ages]
