"""Moving a contract on a table to other rates, directly or by way of its annuity."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Array, Flags, Floats, floats
from zinsfuss.base.errors import MethodError, NeedsAnnuity
from zinsfuss.base.records import record
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Insurance
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies, annuities_on
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.estimation.estimates import Result, estimates
from zinsfuss.estimation.evidence.bounds import Bounds
from zinsfuss.estimation.evidence.gathering import Evidence, Settings, from_flow, from_portfolio
from zinsfuss.estimation.registry import find
from zinsfuss.interest.rates import discount_rate

_Operation = Callable[[Floats, Floats], Floats]


@record
class Ranged:
    """A method's result. Where it has no value, its note says why."""

    result: Result

    def __sub__(self, other: Ranged) -> Ranged:
        return self._with(other.result, np.subtract)

    def __mul__(self, other: Ranged | Floats) -> Ranged:
        if isinstance(other, Ranged):
            return self._with(other.result, np.multiply)
        sure = Bounds(floats(other), floats(other))
        return self._with(Result("", sure.lower, sure, "", likely=sure), np.multiply)

    def __truediv__(self, other: Ranged) -> Ranged:
        """By a value that must be positive. If its bounds allow 0, the result has no upper one."""
        return self._with(other.result, lambda above, below: above / np.where(below > 0, below, 0))

    @np.errstate(all="ignore")
    def _with(self, other: Result, operation: _Operation) -> Ranged:
        def ends(ours: Bounds | None, theirs: Bounds | None) -> Bounds | None:
            if not (ours and theirs):
                return None
            corners = np.broadcast_arrays(*(operation(x, y) for x in ours for y in theirs))
            return Bounds(_finite(np.min(corners, axis=0)), _finite(np.max(corners, axis=0)))

        own = self.result
        return Ranged(
            own._replace(
                value=_finite(operation(own.value, other.value)),
                bounds=ends(own.bounds, other.bounds),
                likely=ends(own.likely, other.likely),
                note=np.where(np.isnan(other.value), other.note, own.note),
                predicted_error=None,
            )
        )


def _finite(figures: Floats) -> Floats:
    return np.where(np.isfinite(figures), figures, np.nan)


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
        except NeedsAnnuity as error:
            if cases.contract_type is Insurance:
                error.advice = f"try {option('via', 'annuity')}"
            raise
        return found if fixed is None else [_unless(is_fixed, fixed, result) for result in found]

    def _evidence(self, cases: Portfolio) -> tuple[Evidence | None, Flags]:
        """With the cases that pay nothing after time 0, for which another case stands in."""
        if cases.is_one:
            contract, status = cases.first_contract(), cases.first_status()
            flow = contract.payments(status)
            if not flow.times.any():
                return None, np.array(True)
            return from_flow(flow, self.old_rates, self.settings, contract, status), np.array(False)
        span = Valuation(cases).payment_span()
        is_fixed = span[1] == 0
        if is_fixed.all():
            return None, is_fixed
        rows = np.where(is_fixed, is_fixed.argmin(), np.arange(len(is_fixed)))
        return from_portfolio(
            cases.rows(rows), span[:, rows], self.old_rates, self.settings
        ), is_fixed

    def of_policies(self, policies: Policies, names: Sequence[str]) -> list[Result]:
        """Each side is moved on its own, as its payments are all positive and so have bounds."""
        if self.via_annuity and policies.is_in_money:
            raise MethodError(
                f"A = 1 − d·ä holds for a net level benefit; use {option('via', 'direct')}", "via"
            )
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
            raise MethodError(
                f"A = 1 − d·ä holds for level benefits only; use {option('via', 'direct')}", "via"
            )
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
