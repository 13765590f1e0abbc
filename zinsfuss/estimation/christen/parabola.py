"""Christen's parabolas: the higher sums, estimated from the columns that old tables print."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity, Insurance
from zinsfuss.estimation.christen import expansions
from zinsfuss.estimation.christen.expansions import CHRISTEN
from zinsfuss.estimation.declaration import Need, Scope, method
from zinsfuss.estimation.evidence.gathering import Evidence, Settings
from zinsfuss.estimation.needs import TABLE, Expansion, OldRate, annuities, one_rate, starts_now
from zinsfuss.interest.rates import force
from zinsfuss.lives.commutation import commutation_columns
from zinsfuss.lives.statuses import Life
from zinsfuss.lives.table import LifeTable

_USUAL_AGE, _USUAL_PIVOT = 20, 25  # These are Christen's x_0 and t_0.


def fitted_degree(column: Floats, start: int, pivot: int) -> float:
    """The m of the parabola through rows `start` and `start + pivot` and the end (eq. 54)."""
    left = len(column) - start
    if not (start >= 0 and 0 < pivot < left):
        raise MethodError(
            f"the parabola's two ages ({option('parabola_age')}, {option('pivot')}) must be in "
            "the table"
        )
    return float(np.log(column[start + pivot] / column[start]) / np.log(1 - pivot / left))


def parabola_k(degree: float, order: int) -> float:
    """Poukka's k_n, if N_x is a parabola of this degree; k_1 is the first of his two eqs. 57."""
    return (degree + order) / (degree + order + 1)


def degree_of(column: Floats, table: LifeTable, settings: Settings) -> float:
    """As given, or else fitted at his two ages where the table has them."""
    has_usual = table.first_age <= _USUAL_AGE < table.last_age - 2
    age = _USUAL_AGE if has_usual else table.first_age
    start = (age if settings.parabola_age is None else settings.parabola_age) - table.first_age
    usual = min(_USUAL_PIVOT, (len(column) - start) // 2)
    pivot = round(usual if settings.pivot is None else settings.pivot)
    degree = fitted_degree(column, start, pivot) if settings.degree is None else settings.degree
    if not degree > -1:
        raise MethodError("the parabola's degree must be above −1")
    return degree


def summed(height: float, years_left: float, degree: float, times: int) -> float:
    """A parabola summed `times` more times, by Euler's formula (eq. 56)."""
    if times == 0 or years_left <= 0:
        return height
    lower = math.prod(years_left / (degree + j) for j in range(1, times))
    return height * lower * (years_left / (degree + times) + times / 2)


def _suits(evidence: Evidence) -> bool:
    contract, life = evidence.contract, evidence.status
    if not (contract and isinstance(life, Life) and life.age % 1 == 0):
        return False
    pays_more = isinstance(contract, Annuity) and not contract.is_plain
    on_survival_only = isinstance(contract, Insurance) and not contract.on_death
    plain = contract.level and contract.per_year == 1 and contract.defer == 0
    return plain and not (pays_more or on_survival_only)


def _estimated_sums(evidence: Evidence, order: int, _: Floats) -> Expansion:
    """Eqs. 50 and 52, with every sum above the printed column taken from its parabola."""
    rate, contract, life, settings = (
        one_rate(evidence),
        evidence.contract,
        evidence.status,
        evidence.settings,
    )
    assert contract and isinstance(life, Life)
    table, is_annuity = life.table, isinstance(contract, Annuity)
    columns = commutation_columns(table, float(rate), 1)
    printed = [columns[name] for name in ("NS" if is_annuity else "MR")]
    if settings.parabola_column in ("N", "M"):
        printed = printed[:1]
    size, degree = len(table.qx), degree_of(printed[-1], table, settings)

    def higher(n: int, row: int) -> float:
        if row >= size:
            return 0.0
        top = min(n, len(printed) - 1)
        return summed(printed[top][row], size - row, degree, n - top)

    row = int(life.age) - table.first_age
    first = row + is_annuity
    years = int(max(min(contract.term - (contract.timing == "due"), size), 0))
    rising = np.cumprod([1, *((years + j) / (j + 1) for j in range(max(order, 2)))])
    sums = (
        floats(
            [
                higher(n, first)
                - sum(rising[j] * higher(n - j, first + years) for j in range(n + 1))
                for n in range(len(rising))
            ]
        )
        / columns["D"][row]
    )
    if isinstance(contract, Insurance) and contract.on_survival:
        sums += (
            replace(contract, kind="pure-endowment").payments(life).higher_sums(rate, len(sums) - 1)
        )
    return Expansion(rate, sums)


_FED: dict[str, Any] = {
    "needs": Need(
        "the columns N and S, or M and R",
        _estimated_sums,
        settings=("degree", "pivot", "parabola_age", "parabola_column"),
        one_life=True,
    ),
    "suits": Scope(
        "level annual contracts on one life of whole age, not deferred",
        _suits,
        is_of_annuities=False,
    ),
    "after_first": True,
}


@method("taylor-parabola", f"{CHRISTEN} 51, 52, 56", orders=(4,), **_FED)
def taylor(known: Expansion, rate: Floats, order: int) -> Floats:
    """taylor-N, with the sums above S (or R) from a parabola of degree m through that column. m is
    fitted at ages 20 and 45 (--parabola-age, --pivot) or given (--degree). --parabola-column N
    uses no column above N (or M)."""
    return expansions.taylor(known, rate, order)


@method("palmqvist-parabola", f"{CHRISTEN} 39, 56a", **_FED)
def palmqvist(known: Expansion, rate: Floats) -> Floats:
    """palmqvist with β = 1/(2k_1 − 1), and the second sum as in taylor-parabola."""
    k1 = known.sums[2] / known.sums[1] / known.duration
    return expansions.palmqvist(known, rate, 1 / (2 * k1 - 1))


@method("poukka-parabola", f"{CHRISTEN} 57, 58, 56a", **_FED)
def poukka(known: Expansion, rate: Floats) -> Floats:
    """poukka-35, with the second sum as in taylor-parabola."""
    return expansions.poukka_35(known, rate)


@method("christen-61-parabola", f"{CHRISTEN} 61b", **_FED)
def christen_61(known: Expansion, rate: Floats) -> Floats:
    """christen-61, with the second sum as in taylor-parabola."""
    return expansions.christen_61(known, rate)


@method(
    "christen-42",
    f"{CHRISTEN} 42",
    TABLE,
    suits=annuities("level whole-life annuities", lambda c: starts_now(c) and c.term == math.inf),
    options=("pivot",),
)
def christen_42(old: OldRate, rate: Floats, pivot: float | None = None) -> Floats:
    """D_x as a parabola: ā·(c − t_0·δ)/(c − t_0·δ'), with c = ln(t0_p_x·(ω − x − t_0)/(ω − x)).
    t_0 is 15 years, or --pivot. Derived for the continuous annuity, and rough even there."""
    left = old.status.horizon
    if pivot is None:
        pivot = min(15, left / 2)
    if not 0 < pivot < left < math.inf:
        raise MethodError(f"it needs a life table, and a {option('pivot')} within it")
    c = np.log(old.status.survival(floats(pivot)) * (1 - pivot / left))
    return floats(old.value() * (c - pivot * old.delta) / (c - pivot * force(rate)))
