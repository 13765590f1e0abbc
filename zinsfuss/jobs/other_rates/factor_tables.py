"""A table of factors, with the rates that are picked from it and the terms that it is on."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zinsfuss.contracts.contract import Annuity
from zinsfuss.errors import UsageError, ZinsfussError, warn
from zinsfuss.evidence.gathering import Settings
from zinsfuss.evidence.period_table import PeriodLives, PeriodTable
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.common.portfolios import annuity_of, contract_terms
from zinsfuss.jobs.other_rates.factor_rows import FactorRows
from zinsfuss.mortality.factor_table import FactorTable
from zinsfuss.numerics.arrays import floats
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.readers.tables.choice import TableChoice
from zinsfuss.request.estimate_groups import KnownFigures, RateChange
from zinsfuss.request.groups import AnnuityTerms, Terms


def factor_table(basis: Basis, known: KnownFigures, rate_change: RateChange) -> FactorTable:
    """The whole table, whichever rates --from picks."""
    adjustments = (field for name, field in basis.fields.items() if name not in TableChoice.fields)
    basis.refuse("does not go with --factors", *adjustments)
    path, pick = known.need(KnownFigures.factors), TableChoice.picked_from(basis.given())
    table = basis.cache.factors(path, pick, rate_change.old_rates)
    if known.rounding is None:
        return table
    if known.rounding.ndim or not known.rounding >= 0:
        raise ZinsfussError("one rounding of 0 or more serves a table of factors", "rounding")
    return replace(table, rounding=0 * table.rounding + known.rounding)


def sound_rows(
    whole: FactorTable,
    rates: Sequence[float],
    terms: AnnuityTerms,
    settings: Settings,
    known: KnownFigures,
) -> FactorRows:
    picked = whole.columns(sorted({_place(whole, rate) for rate in rates})) if rates else whole
    if terms.end_age is not None and picked.ages[-1] >= terms.end_age:
        raise ZinsfussError(
            f"{whole.name} has a factor at age {picked.ages[-1]:g}, so its payments do not end "
            f"at {terms.end_age:g}",
            "end_age",
        )
    rows = FactorRows(picked, terms, settings, known.kind, {})
    rows = rows if known.kind == "entry-age" else rows.checked()
    return rows._replace(period=_period_table(rows.table, whole, terms)) if known.period else rows


def _place(table: FactorTable, rate: float) -> int:
    place = int(np.abs(table.rates - rate).argmin())
    if abs(table.rates[place] - rate) > 1e-12:
        raise ZinsfussError(
            f"{table.name} has no column for {percent(rate)}; the nearest is "
            f"{percent(table.rates[place])}",
            "old_rates",
        )
    return place


def _period_table(table: FactorTable, whole: FactorTable, terms: AnnuityTerms) -> PeriodTable:
    fixed = Terms.term, Terms.defer, Terms.increasing, Terms.decreasing, AnnuityTerms.guarantee
    for field in fixed:
        if getattr(terms, field.name) not in (field.default, 0):
            raise UsageError(f"--period does not go with {field.option}", field.name)
    contract = annuity_of(contract_terms(terms, floats(0)))
    start, end = (
        default if age is None else float(age)
        for age, default in [(terms.start_age, 0), (terms.end_age, math.inf)]
    )
    if start % 1 or (end < math.inf and end % 1):
        raise UsageError("--period needs whole ages for the start and the end", "period")
    if len(table.ages) < 2:
        raise ZinsfussError("--period needs factors at two or more ages", "period")
    period = PeriodTable(table, contract, start, end)
    if period.has_negative_deaths() or _misses_other_columns(table, whole, contract, start, end):
        warn(
            f"the factors of {table.name} look like a cohort's, or are on other terms: no one life "
            "table gives them. Then --period is worse than leaving it out"
        )
    return period


def _misses_other_columns(
    table: FactorTable, whole: FactorTable, contract: Annuity, start: float, end: float
) -> bool:
    farthest = np.abs(whole.rates - table.rates[0]).argmax()
    lives = PeriodLives(PeriodTable(table.columns([0]), contract, start, end), whole.ages)
    values = lives.value(whole.rates[farthest])
    room = 5 * values * lives.deviation(whole.rates[farthest]) + 2 * whole.rounding[:, farthest]
    return bool((np.abs(values - whole.figures[:, farthest]) > room).mean() > 0.5)
