"""The whole-life annuity-immediate in each peer library, by its quickest public route."""

from collections.abc import Callable

import actuarialmath
import heavylight
import numpy as np
import pylifecontingencies
import pyliferisk
from heavylight.examples.protection.protection_model_np import TermAssurance
from lifeActuary import annuities, mortality_table


def at_own_rates(qx: list[float]) -> dict[str, Callable[[int, float], float]]:
    per_mille = [1000 * q for q in qx]
    by_age = actuarialmath.LifeTable().set_table(q=dict(enumerate(qx)), radix=10**12)
    mortality = mortality_table.MortalityTable(mt=[0, *qx])
    lives = pylifecontingencies.LifeTable.from_qx(qx)
    return {
        "a plain Python loop": plain_loop(qx),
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


def plain_loop(qx: list[float]) -> Callable[[int, float], float]:
    backwards = [1 - q for q in reversed(qx)]

    def value(age: int, rate: float) -> float:
        v, total = 1 / (1 + rate), 0.0
        for p in backwards[: len(qx) - age]:
            total = v * p * (1 + total)
        return total

    return value


def in_heavylight(px: np.ndarray, ages: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """In slices, as a model keeps every year's arrays."""

    class Annuities(heavylight.LightModel):
        def __init__(self, ages: np.ndarray, rates: np.ndarray) -> None:
            super().__init__()
            self.ages, self.v = ages, 1 / (1 + rates)

        def present(self, t: int) -> np.ndarray:
            if t == 0:
                return np.ones(len(self.ages))
            return self.present(t - 1) * self.v * px.take(self.ages + (t - 1), mode="clip")

    values = []
    for start in range(0, len(ages), 10_000):
        model = Annuities(ages[start : start + 10_000], rates[start : start + 10_000])
        values.append(sum(model.present(t) for t in range(1, len(px) - ages.min())))
    return np.concatenate(values)


def term_in_heavylight(
    qx: np.ndarray, ages: np.ndarray, terms: np.ndarray, sums: np.ndarray, rate: float
) -> np.ndarray:
    """The example that it ships, in slices, with our lapses: at the year's end, and not monthly."""

    class Cover(TermAssurance):
        def num_exits(self, t):
            return (self.num_pols_if(t) - self.num_deaths(t)) * (0.1 * (t % 12 == 11))

        def q_x(self, t):
            return qx.take(self.age(t), mode="clip")

    monthly = [(1 + rate) ** (1 / 12) - 1] * (12 * terms.max() + 1)
    basis = {"initial_expense": 500, "expense_pp": 0, "cost_inflation_pa": 0}
    premiums = []
    for rows in np.array_split(np.arange(len(ages)), len(ages) // 2500):
        ones = np.ones(len(rows))
        data = {"age_at_entry": ages[rows], "term_y": terms[rows], "sum_assured": sums[rows]}
        data |= {"shape": "level", "annual_premium": ones, "init_pols_if": ones}
        model = Cover(
            data=data | {"extra_mortality": 0},
            basis=basis | {"forward_rates": monthly},
            proj_len=len(monthly),
        )
        outgo = model.pv_claims.sum() + model.pv_expenses.sum()
        premiums.append(outgo / model.pv_premiums.sum())
    return np.concatenate(premiums)
