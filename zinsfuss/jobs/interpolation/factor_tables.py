"""A table of factors, with the rates that are picked from it and the terms that it is on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, floats, groups
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.evidence.between_ages import between_ages, stencil
from zinsfuss.estimation.evidence.contradictions import advice_on_terms, culprits, impossible
from zinsfuss.estimation.evidence.gathering import Evidence, Settings, from_figures
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.evidence.period_table import FactorTable, PeriodLives, PeriodTable
from zinsfuss.interest.rates import percent
from zinsfuss.request.basis import Basis, TableOptions
from zinsfuss.request.estimates import KnownFigures, RateChange
from zinsfuss.request.terms import AnnuityTerms, Terms
from zinsfuss.steps.portfolios import annuity_of, contract_terms

_FAULTS_SHOWN = 8
_LACKING = "the table has no factors for this age"


class FactorRows(NamedTuple):
    """The factors of one set of terms, with the cells that contradict their rows left out."""

    table: FactorTable
    terms: AnnuityTerms
    settings: Settings
    kind: str
    faults: dict[float, str]  # These say why an age's row cannot be used.
    period: PeriodTable | None = None

    def evidence(self, ages: Floats) -> Iterator[tuple[Ints, Evidence | str]]:
        """Places among the ages, each with its evidence or the reason why there is none."""
        table = self.table
        table.check_ages(ages)
        places = _by_age(ages)
        ages = ages[places[:, 0]]
        sound = ~np.isnan(table.figures).all(axis=1)
        printed, figures, rounding = table.ages[sound], table.figures[sound], table.rounding[sound]
        found, line = between_ages(printed, figures, ages), stencil(printed, ages, 2)
        sides = np.where(line.weights == 0, line.rows[:, ::-1], line.rows)
        has = ~np.isnan(found.figures) & (line.weights >= 0).all(axis=1, keepdims=True)
        has &= ~np.isin(ages, table.ages[~sound])[:, None]
        is_between = sides[:, 0] != sides[:, -1]
        for rows in self._alike(has, ages, is_between):
            columns = has[rows[0]]
            if not columns.any():
                yield from ((places[row], self.faults.get(ages[row], _LACKING)) for row in rows)
                continue
            halves = rounding[sides[rows]].max(axis=1)
            evidence = self._of(ages[rows], found.figures[rows], halves, columns)
            uncertainty = (found.uncertainty / found.figures)[rows][:, columns].mean(
                axis=1, keepdims=True
            )
            period = PeriodLives(self.period, ages[rows, None]) if self.period else None
            evidence = replace(evidence, uncertainty=uncertainty, period=period)
            if is_between[rows[0]]:
                around = [
                    self._of(printed[s], figures[s], rounding[s], columns) for s in sides[rows].T
                ]
                evidence = replace(evidence, around=around)
            for of_age in evidence.around or [evidence]:
                if of_age.lifetimes and of_age.known:
                    of_age.lifetimes.check(of_age.known)
            yield places[rows], evidence

    def checked(self) -> "FactorRows":
        table, faults = self.table, {}
        figures, has = table.figures.copy(), ~np.isnan(table.figures)
        for rows in self._alike(has, table.ages):
            columns = np.flatnonzero(has[rows[0]])
            if len(columns) < 2:
                continue
            evidence = self._of(table.ages[rows], figures[rows], table.rounding[rows], has[rows[0]])
            assert evidence.known
            if self.kind == "annuity" and not evidence.is_annuity.all():
                note("factors that no annuity of 1 a year on these terms has count as a liability")
            known, span = evidence.known[:, 0], evidence.span.flat((len(rows), 1))
            bad = np.flatnonzero(impossible(known, span))
            for row, guilty in zip(rows[bad], culprits(known[bad], span.rows(bad)), strict=True):
                faults[table.ages[row]] = _fault(table, row, columns[guilty])
                is_lost = not guilty.any() or guilty.sum() > len(columns) - 3
                figures[row, columns if is_lost else columns[guilty]] = np.nan
        _report(table, [faults[age] for age in sorted(faults)])
        return self._replace(table=replace(table, figures=figures), faults=faults)

    def _alike(self, has: Flags, ages: Floats, *apart: Flags) -> Iterator[Ints]:
        """Rows that have the same columns and deferral."""
        defer = contract_terms(self.terms, ages).get("defer", 0) + 0 * ages
        return groups(*has.T, defer, *apart)

    def _of(self, ages: Floats, figures: Floats, rounding: Floats, columns: Flags) -> Evidence:
        """Terms that end at one age are one contract, cut short row by row."""
        fields = contract_terms(self.terms, ages)
        terms = None
        if self.terms.end_age is not None:
            del fields["term"]
            years = self.terms.end_age - ages - fields.get("defer", 0)
            is_continuous = fields.get("timing") == "continuous"
            terms = np.maximum(years if is_continuous else np.ceil(years), 0)[:, None]
        if self.terms.start_age is not None:
            fields["defer"] = np.asarray(fields["defer"].min())
        picked = (array[:, None, columns] for array in (figures, rounding))
        known = KnownValues.of_values(self.table.rates[columns], *picked)
        return from_figures(known, annuity_of(fields), self.settings, self.kind, terms)


def _by_age(ages: Floats) -> Ints:
    """The places as rows that share one fit: a row an age, if every age has as many cases."""
    counts = np.unique(ages, return_counts=True)[1]
    return np.argsort(ages, kind="stable").reshape(-1, 1 if np.ptp(counts) else counts[0])


def _fault(table: FactorTable, row: int, columns: Ints) -> str:
    cells = [f"{table.figures[row, c]:.10g} at {percent(table.rates[c])}" for c in columns]
    fault = f"{' or '.join(cells)} contradicts its row"
    return f"age {table.ages[row]:g}: {fault if cells else 'the factors contradict each other'}"


def _report(table: FactorTable, faults: list[str]) -> None:
    shown = "; ".join(faults[:_FAULTS_SHOWN])
    if len(faults) > _FAULTS_SHOWN:
        shown += f"; and {len(faults) - _FAULTS_SHOWN} more ages"
    if len(faults) == len(table.ages):
        raise ZinsfussError(
            f"no positive payments give any row of {table.name}: {shown}. {advice_on_terms()}",
            "factors",
        )
    if faults:
        warn(f"in {table.name}, these cells are left out: {shown}. {advice_on_terms()}")


def factor_table(basis: Basis, known: KnownFigures, rate_change: RateChange) -> FactorTable:
    """The whole table, whichever rates --from picks."""
    adjustments = (field for name, field in basis.fields.items() if name not in TableOptions.fields)
    basis.refuse(f"does not go with {option('factors')}", *adjustments)
    path, pick = known.need(KnownFigures.factors), basis.choice()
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
            raise UsageError(
                f"{option('period')} does not go with {option(field.name)}", field.name
            )
    contract = annuity_of(contract_terms(terms, floats(0)))
    start, end = (
        default if age is None else float(age)
        for age, default in [(terms.start_age, 0), (terms.end_age, math.inf)]
    )
    if start % 1 or (end < math.inf and end % 1):
        raise UsageError(f"{option('period')} needs whole ages for the start and the end", "period")
    if len(table.ages) < 2:
        raise ZinsfussError(f"{option('period')} needs factors at two or more ages", "period")
    period = PeriodTable(table, contract, start, end)
    if period.has_negative_deaths() or _misses_other_columns(table, whole, contract, start, end):
        warn(
            f"the factors of {table.name} look like a cohort's, or are on other terms: no one life "
            f"table gives them. Then {option('period')} is worse than leaving it out",
            field="period",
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
