"""An exact value. In a loop the table and the terms recur, so what follows from them is kept."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from zinsfuss.api.calls import answered, question
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Annuity
from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs.common.portfolios import portfolio_of, premiums_of
from zinsfuss.jobs.common.table_ends import is_cut_short
from zinsfuss.jobs.request import Ages, AtRates, PremiumTerms, Terms
from zinsfuss.jobs.worth.values import exact_values
from zinsfuss.mortality.lives import Life
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.tables import catalogue
from zinsfuss.readers.tables.basis import Basis

Valuer = Callable[[float, float], Any]  # of an age and a force of interest
_NUMBERS = {int, float, np.float64, np.int64}
_WHATEVER_THE_AGE = {*Annuity.__dataclass_fields__, "table", "kind", "fractional"}
_WHATEVER_THE_AGE |= {"premium_term", "premium_frequency"}


class _Prepared(NamedTuple):
    first_age: int
    last_age: int
    valuer: Valuer


def exact_value(arguments: dict[str, Any], terms: type[Terms]) -> Floats:
    given = {name: own for name, own in arguments.items() if own is not None}
    age, rate = given.pop("age", ()), given.pop("rate", ())
    if type(age) in _NUMBERS and type(rate) in _NUMBERS and -0.2 < rate < 1:
        try:
            prepared = _prepared((terms, *given.items()))
        except (TypeError, ZinsfussError):  # an array, or a fault that the usual way words better
            prepared = None
        if prepared and prepared.first_age <= age < prepared.last_age:
            value: Floats = prepared.valuer(age, math.log1p(rate))
            return value
    return answered(question(exact_values, arguments, AtRates, Basis, terms))


@lru_cache(maxsize=256)
def _prepared(call: tuple[Any, ...]) -> _Prepared | None:
    kind, *items = call
    given = dict(items)
    name = given.get("table")
    is_fixed = isinstance(name, LifeTable) or name in catalogue.bundled()  # a file may change
    if not (is_fixed and given.keys() <= _WHATEVER_THE_AGE):
        return None
    terms = kind(**given)
    cover = portfolio_of(Ages(age=0), Basis(table=name), terms)
    contract, table = cover.first_contract(), cover.table
    is_tame = abs(contract.growth) < 0.2 and contract.frequency <= 12
    if not (table and cover.is_one and is_tame and table.lx[-1] > 1e-280) or is_cut_short(cover):
        return None
    benefit = _valuer(cover, table)
    if not isinstance(terms, PremiumTerms):
        return _Prepared(table.first_age, table.last_age, benefit)
    annuity = _valuer(premiums_of(cover, terms), table)
    return _Prepared(table.first_age, table.last_age, lambda *at: benefit(*at) / annuity(*at))


def _valuer(case: Portfolio, table: LifeTable) -> Valuer:
    contract = case.first_contract()
    youngest = Life(table, table.first_age, case.fractional)

    @lru_cache(maxsize=256)
    def payments(age: float) -> CashFlow:
        return contract.payments(Life(table, age, case.fractional))

    def by_payments(age: float, delta: float) -> Any:
        flow = payments(age)
        return flow.amounts @ np.exp(-delta * flow.times)

    is_uniform = case.fractional in ("udd", "woolhouse")
    if not (isinstance(contract, Annuity) and contract.periods_a_year and is_uniform):
        return by_payments
    # Its dates are the same at any age, and l runs straight from birthday to birthday.
    times, amounts, alive_at = contract.schedule(youngest)
    ages, lx, alive_at = (
        np.append(table.ages, table.last_age + 1),
        np.append(table.lx, 0),
        np.append(0, alive_at),
    )

    def by_dates(age: float, delta: float) -> Any:
        alive = np.interp(age + alive_at, ages, lx)
        return (amounts * alive[1:]) @ np.exp(-delta * times) / alive[0]

    return lambda age, delta: (by_dates if age % 1 else by_payments)(age, delta)
