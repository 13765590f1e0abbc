"""The value at a rate, and the rate behind a value: from typed figures, factors or a table."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from zinsfuss.base.arrays import Floats, Rows, floats, groups, take_rows
from zinsfuss.base.errors import MethodError, UsageError
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import INSURANCE_KINDS, Annuity
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.estimation.estimates import Result, estimates, inversions
from zinsfuss.estimation.evidence.bounds import Bounds
from zinsfuss.estimation.evidence.gathering import Evidence, from_flow, from_portfolio
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import OnCurve
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.estimates import KnownFigures, RateChange
from zinsfuss.request.policies import PolicyTerms
from zinsfuss.request.terms import Ages, AnnuityTerms, AtRates, AtValues
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, Section, keyed
from zinsfuss.results.columns import METHOD, RATE, SPREAD, VALUE, Columns
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.lives import with_ages
from zinsfuss.steps.policies import priced
from zinsfuss.steps.portfolios import cover_of_kind
from zinsfuss.steps.rate_changes import approximations, gathered, in_stacks, settings_of
from zinsfuss.steps.table_ends import note_table_end
from zinsfuss.steps.typed_figures import assets_of, known_rates, typed_evidence

Solver = Callable[[Evidence, list[str], Rows], list[Result]]
Solved = tuple[list[Result], list[headings.BoundsBasis]]
_SLOPES = KnownFigures.change, KnownFigures.duration, KnownFigures.modified_duration
_BENDS = KnownFigures.convexity, KnownFigures.macaulay_convexity


@takes_compounding
def interpolate(
    cases: AtRates, basis: Basis, terms: AnnuityTerms, known: KnownFigures, rate_change: RateChange
) -> Answer:
    cases, rates = with_ages(cases, terms), cases.need(AtRates.rate)

    def solve(evidence: Evidence, names: list[str], rows: Rows) -> list[Result]:
        results = estimates(evidence, names, rates[rows])
        assets = take_rows(assets_of(known), rows)
        return [_less(result, assets) for result in results] if known.assets else results

    if not (known.known or known.factors or rate_change.old_rates):
        message = (
            f"give values with {option('known')}, {option('factors')}, or a {option('table')} "
            f"with {option('age')} and {option('old_rates')}"
        )
        raise UsageError(message, "known")
    job = _Estimation(cases, basis, terms, known, rate_change, solve)
    answer = job.answer(keyed(cases.age, {RATE: rates}))
    return answer._replace(working=partial(job.working, answer, rates))


@takes_compounding
def invert_rate(
    cases: AtValues,
    basis: Basis,
    terms: AnnuityTerms,
    known: KnownFigures,
    rate_change: RateChange,
    curve: CurveSource,
    policy: PolicyTerms | None = None,
) -> Answer:
    cases, (values, typed) = with_ages(cases, terms), cases.need(AtValues.value)
    rounding = known.rounding_of(typed)

    def solve(evidence: Evidence, names: list[str], rows: Rows) -> list[Result]:
        totals = values[rows] + take_rows(assets_of(known), rows)
        return inversions(evidence, names, totals, take_rows(rounding, rows))

    job = _Estimation(cases, basis, terms, known, rate_change, solve, policy)
    ages = cases.age if cases.age is not None and cases.age.ndim else None
    if curve.curve is not None:
        return job.spreads(keyed(ages, {VALUE: values}), curve.load())
    curve.refuse(f"needs {option('curve')}", *OF_CURVES)
    return job.answer(keyed(ages, {VALUE: values}))


@dataclass
class _Estimation:
    """The steps that the two questions share. `solve` runs the methods on some rows' evidence."""

    cases: Ages
    basis: Basis
    terms: AnnuityTerms
    known: KnownFigures
    rate_change: RateChange
    solve: Solver
    policy: PolicyTerms | None = None
    _seen: list[Evidence] = field(default_factory=list)  # It has the first evidence, and the last.

    @property
    def has_payments(self) -> bool:
        """The contract's payments are known, so there is an exact answer too."""
        return bool(self.terms.certain or (self.basis.table is not None and not self.known.factors))

    def answer(self, keys: Columns) -> Answer:
        known, rate_change, finds_rates = self.known, self.rate_change, VALUE in keys
        cover, names = self._contracts(), rate_change.names(bool(known.known or known.factors))
        contracts, of_money = self._priced(cover)
        before = "rate of the " if finds_rates else ""
        asked = keys[VALUE if finds_rates else RATE]
        exact = None
        if self.has_payments:
            valuation = Valuation(contracts)
            exact = valuation.rate(asked) if finds_rates else valuation.value(asked)
            note_table_end(cover, exact if finds_rates else asked)
        if not names:
            if exact is None:
                raise UsageError(
                    f"give a {option('table')} with {option('age')}, or values with "
                    f"{option('known')}",
                    "known",
                )
            rate_change.refuse(
                f"needs {option('old_rates')} or {option('known')}",
                RateChange.likely,
                RateChange.bounds,
            )
            keys = {**keys, METHOD: np.array("exact")}
            return Answer([{RATE: exact}], keys, lambda: headings.heading(cover, before) + of_money)
        pieces = self._solved(contracts, approximations(rate_change, names), asked)
        found = [(rows, result) for rows, (results, _) in pieces for result in results]
        assumed = [basis for _, (_, bases) in pieces for basis in bases]
        sought = "rate" if finds_rates else "value"

        def heading() -> list[str]:
            if self.has_payments:
                moved = headings.moved_from(rate_change.old_rates, sought)
                lines = headings.heading(cover, before) + of_money + moved
            else:
                lines = [headings.without_table(contracts, self.terms, known, before, assumed)]
                lines += of_money
            return lines + headings.of_bounds(assumed, rate_change.bounds)

        answer = gathered(found, keys, names, exact, rate_change.likely)
        rates = [*map(floats, rate_change.old_rates), *known_rates(known)]
        return answer._replace(heading=heading, known_rates=rates)

    def working(self, answer: Answer, rates: Floats) -> list[Section]:
        from zinsfuss.steps.explanation import of_estimates

        evidence, rule = self._seen[0] if len(self._seen) == 1 else None, None
        if not (evidence and evidence.known and evidence.known.figures[..., 0].size == 1):
            evidence = None
        elif evidence.known.count > 1:
            rule = estimates(evidence, ["duration"], rates)[0].value - assets_of(self.known)
        answer = answer._replace(money=self.known.money, assets=assets_of(self.known))
        return of_estimates(answer, evidence, self.known, rule)

    def spreads(self, keys: Columns, curve: Curve) -> Answer:
        reason = (
            f"does not go with {option('curve')}: a spread needs the payments, from "
            f"{option('table')} or {option('certain')}"
        )
        self.known.refuse(reason, KnownFigures.known, KnownFigures.factors)
        self.rate_change.refuse(f"does not go with {option('curve')}")
        if not self.has_payments:
            raise UsageError(
                f"a spread needs a {option('table')} with {option('age')}, or {option('certain')}",
                "table",
            )
        cover = self._contracts()
        contracts, of_money = self._priced(cover)
        rates, spreads = interest.rates_and_spreads(contracts, keys[VALUE], curve)
        note_table_end(cover, rates)
        return Answer(
            [{RATE: rates, SPREAD: spreads}],
            {**keys, METHOD: np.array("exact")},
            lambda: [*headings.heading(cover, "spread of the "), *of_money, headings.OF_SPREADS],
            interest.basis_of(OnCurve(curve), cover),
        )

    def _contracts(self) -> Portfolio:
        terms, known, basis = self.terms, self.known, Basis() if self.known.factors else self.basis
        if known.known:
            self.rate_change.refuse(f"does not go with {option('known')}", RateChange.old_rates)
            terms.refuse(f"does not go with {option('known')}", AnnuityTerms.certain)
            known.refuse(f"does not go with {option('known')}", KnownFigures.factors)
        else:
            known.refuse(
                f"needs one {option('known')} value", KnownFigures.assets, *_SLOPES, *_BENDS
            )
        if known.factors:
            terms.refuse(f"does not go with {option('factors')}", AnnuityTerms.certain)
        else:
            known.refuse(f"needs {option('factors')}", KnownFigures.period)
            if not self.has_payments:
                self.rate_change.refuse(f"needs {option('table')}", RateChange.old_rates)
        if basis.table is not None and (known.assets or known.kind == "entry-age"):
            raise UsageError(
                f"{option('assets')} and {option('kind', 'entry-age')} do not go with "
                f"{option('table')}",
                "table",
            )
        if known.kind in INSURANCE_KINDS:
            reason = f"is not for an insurance; use {option('kind', 'liability')}"
            known.refuse(reason, KnownFigures.known, KnownFigures.factors)
        return cover_of_kind(self.cases, basis, terms, known.kind)

    def _priced(self, cover: Portfolio) -> tuple[Portfolio, list[str]]:
        """The payments in money, if they are more than a multiple of the cover's; and in words."""
        if not (self.policy and self.policy.given()):
            return cover, []
        from zinsfuss.results.policy_headings import of_amounts, of_policy

        if not self.policy.is_for_pricing:
            return cover, of_amounts(cover, self.policy)
        policies = priced(cover, self.policy, has_premiums=False)
        return policies.outgo, of_policy(policies, self.policy)

    def _solved(
        self, contracts: Portfolio, names: list[str], asked: Floats
    ) -> list[tuple[Rows, Solved]]:
        def solved(rows: Rows, evidence: Evidence | str) -> Solved:
            if not isinstance(evidence, str):
                self._seen[1:] = [evidence]
                return self.solve(evidence, names, rows), [headings.BoundsBasis.of(evidence)]
            none = Bounds(*floats([np.nan, np.nan]))  # The text says why there is no evidence.
            return [Result(name, none.lower, none, evidence) for name in names if name != "all"], []

        def of_contracts(rows: Rows, some: Portfolio) -> Solved:
            return solved(rows, self._evidence(some, rows))

        if not names:
            return []
        if self.known.factors:
            return [(rows, solved(rows, evidence)) for rows, evidence in self._of_factors(asked)]
        if not self.known.known:
            return in_stacks(contracts, self.rate_change, names, of_contracts)
        ages = [self.cases.age] if self.rate_change.k_from and self.cases.age is not None else []
        return [(rows, of_contracts(rows, one)) for rows, one in contracts.distinct(*ages)]

    def _evidence(self, some: Portfolio, rows: Rows) -> Evidence:
        """It comes from the typed figures, or else from the table's own values."""
        contract, status = some.first_contract(), some.first_status()
        ages = self.cases.rows(rows).age
        known, asked = self.known.rows(rows), self.rate_change.rows(rows)
        settings = settings_of(asked, self.basis, contract, None if ages is None else ages.item(0))
        if known.known:
            assert isinstance(contract, Annuity)
            evidence = typed_evidence(known, contract, settings)
            if self.has_payments:
                return replace(evidence, flow=some.first_payments(), status=status)
            return evidence
        span = Valuation(some).payment_span()
        if not (self.has_payments and span[1].all()):
            raise MethodError("nothing is paid after time 0, so the rate does not matter", "age")
        if some.is_one:
            evidence = from_flow(some.first_payments(), asked.old_rates, settings, contract, status)
        else:
            evidence = from_portfolio(some, span, asked.old_rates, settings)
        return replace(evidence, is_annuity=evidence.is_annuity & (known.kind != "liability"))

    def _of_factors(self, asked: Floats) -> Iterator[tuple[Rows, Evidence | str]]:
        from zinsfuss.jobs.interpolation.factor_tables import factor_table, sound_rows

        basis, known, rate_change = self.basis, self.known, self.rate_change
        rate_change.refuse(f"does not go with {option('factors')}", RateChange.k_from)
        ages = self.cases.need(Ages.age) + 0 * asked
        terms = self.terms.with_values({"birth_date": None})
        varying = [a for group in (basis, terms, rate_change) for a in group.arrays() if a.ndim]
        for rows in groups(*varying) if varying else [np.arange(len(ages))]:
            picked, alike = basis.rows(rows[0]), terms.rows(rows[0])
            settings = settings_of(rate_change.rows(rows[0]), basis, None, None)
            table = factor_table(picked, known, rate_change)
            check = partial(sound_rows, table, rate_change.old_rates, alike, settings, known)
            key = repr([group.given() for group in (picked, alike, known)]), repr(settings)
            for places, evidence in basis.cache.kept(key, check).evidence(ages[rows]):
                yield rows[places], evidence


def _less(result: Result, assets: Floats) -> Result:
    bounds, likely = (
        Bounds(ends.lower - assets, ends.upper - assets) if ends else None
        for ends in (result.bounds, result.likely)
    )
    return result._replace(value=result.value - assets, bounds=bounds, likely=likely)
