"""Moving a contract on a table to other rates, directly or by way of its annuity."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.contracts.contract import Insurance
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies, annuities_on
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.errors import MethodError
from zinsfuss.evidence.bounds import Bounds
from zinsfuss.evidence.gathering import Evidence, Settings, from_flow, from_portfolio
from zinsfuss.interest.rates import discount_rate
from zinsfuss.methods.estimates import Result, estimates
from zinsfuss.methods.ranged import Ranged
from zinsfuss.methods.registry import find
from zinsfuss.numerics.arrays import Array, Flags, Floats


class ContractMover(NamedTuple):
    old_rates: Sequence[float]
    rates: Floats
    settings: Settings
    via_annuity: bool = False

    def results(self, cases: Portfolio, names: Sequence[str]) -> list[Result]:
        """Of one contract, or of a stack of them with a rate for each."""
        if self.via_annuity and cases.contract_type is Insurance:
            return self._by_annuity(cases, names)
        evidence, is_fixed = self._evidence(cases)
        fixed = Valuation(cases).value(self.rates) if is_fixed.any() else None
        if evidence is None:  # Nothing then depends on the rate.
            assert fixed is not None
            chosen = [find("auto" if name == "all" else name).name for name in names]
            sure = Bounds(fixed, fixed)
            likely = sure if self.settings.likely else None
            return [Result(name, fixed, sure, "", likely=likely) for name in chosen]
        try:
            found = estimates(evidence, names, self.rates)
        except MethodError as error:
            if cases.contract_type is Insurance and "annuities" in str(error):
                raise MethodError(f"{error}; try --via annuity", "method") from None
            raise
        return found if fixed is None else [_unless(is_fixed, fixed, result) for result in found]

    def _evidence(self, cases: Portfolio) -> tuple[Evidence | None, Flags]:
        """With the cases that pay nothing after time 0, for which another case stands in."""
        if cases.is_one:
            contract, status = cases.first_contract(), cases.first_status()
            if not (flow := contract.payments(status)).times.any():
                return None, np.array(True)
            return from_flow(flow, self.old_rates, self.settings, contract, status), np.array(False)
        span = Valuation(cases).payment_span()
        if (is_fixed := span[1] == 0).all():
            return None, is_fixed
        rows = np.where(is_fixed, is_fixed.argmin(), np.arange(len(is_fixed)))
        return from_portfolio(
            cases.rows(rows), span[:, rows], self.old_rates, self.settings
        ), is_fixed

    def of_policies(self, policies: Policies, names: Sequence[str]) -> list[Result]:
        """Each side is moved on its own, as its payments are all positive and so have bounds."""
        if self.via_annuity and policies.is_in_money:
            raise MethodError("A = 1 − d·ä holds for a net level benefit; use --via direct", "via")
        sides = [self.results(side, names) for side in policies.sides(policies.solved_in)]
        if len(sides) == 1:
            return sides[0]
        results = []
        for method in (result.method for result in sides[0]):
            # A side that is paid at once does not depend on the rate, so one result serves all.
            found = [r for side in sides for r in side if r.method == method or len(side) == 1]
            if len(found) == len(sides):
                result = policies.result([Ranged(result) for result in found]).result
                results.append(
                    result._replace(method=method, basis=found[1].basis or found[0].basis)
                )
        return results

    def valuer(self, name: str) -> Callable[[Portfolio, int], Ranged]:
        return lambda cases, _: Ranged(self.results(cases, [name])[0])

    def _by_annuity(self, cases: Portfolio, names: Sequence[str]) -> list[Result]:
        """A = 1 − d·ä. Only the annuity is estimated: single payments rescale exactly (Sós)."""
        cover, term, defer = cases.first_contract(), cases.terms["term"], cases.terms["defer"]
        assert isinstance(cover, Insurance)
        if not cover.level:
            raise MethodError("A = 1 − d·ä holds for level benefits only; use --via direct", "via")
        timing = "continuous" if cover.timing == "continuous" else "due"
        annuity = annuities_on(
            cases, timing=timing, term=term, defer=defer, frequency=cover.frequency
        )
        d = discount_rate(self.rates, cover.per_year) * cover.on_death

        def single(term: ArrayLike, kind: str = "pure-endowment") -> Floats:
            return Valuation(cases.changed(kind=kind, term=term)).value(self.rates)

        fixed = single(0) if cover.on_death else single(term, str(cover.kind))
        if cover.term < math.inf and cover.on_death and not cover.on_survival:
            fixed = fixed - single(term)

        def turned(bounds: Bounds | None) -> Bounds | None:
            ends = [fixed - d * end for end in bounds or ()]
            return Bounds(np.maximum(np.minimum(*ends), 0), np.maximum(*ends)) if ends else None

        results = []
        for result in self.results(annuity, names):
            value, bounds, likely = (
                fixed - d * result.value,
                *map(turned, (result.bounds, result.likely)),
            )
            negative = value < -1e-12
            reason = np.where(negative, "the annuity's error exceeds the insurance", result.note)
            value = np.where(negative, np.nan, np.maximum(value, 0))
            results.append(_derived(result, value, bounds, reason, likely))
        return results


def _derived(
    source: Result, value: Floats, bounds: Bounds | None, reason: Array | str, likely: Bounds | None
) -> Result:
    return source._replace(
        value=value, bounds=bounds, note=reason, likely=likely, predicted_error=None
    )


def _unless(is_fixed: Flags, fixed: Floats, result: Result) -> Result:
    bounds, likely = (
        Bounds(*np.where(is_fixed, fixed, ends)) if ends else None
        for ends in (result.bounds, result.likely)
    )
    value, reason = np.where(is_fixed, fixed, result.value), np.where(is_fixed, "", result.note)
    predicted = result.predicted_error
    predicted = None if predicted is None else np.where(is_fixed, np.nan, predicted)
    return _derived(result, value, bounds, reason, likely)._replace(predicted_error=predicted)
