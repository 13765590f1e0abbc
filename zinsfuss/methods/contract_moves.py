"""Moving a contract on a table to other rates, directly or by way of its annuity."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zinsfuss.contracts.premiums import Valuer, premium_annuity
from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.errors import MethodError
from zinsfuss.evidence.bounds import Bounds
from zinsfuss.evidence.gathering import Settings, from_flow
from zinsfuss.interest.rates import discount_rate
from zinsfuss.methods.estimates import Result, estimates
from zinsfuss.methods.registry import find
from zinsfuss.mortality.lives import Status
from zinsfuss.numerics.arrays import Floats


class Mover(NamedTuple):
    old_rates: Sequence[float]
    rates: Floats
    settings: Settings
    via_annuity: bool = False

    def results(self, contract: Contract, status: Status, names: Sequence[str]) -> list[Result]:
        if self.via_annuity and isinstance(contract, Insurance):
            return self._by_annuity(contract, status, names)
        flow = contract.payments(status)
        if not flow.times.any():
            value = flow.value(self.rates)  # nothing depends on the rate
            chosen = [find("auto" if name == "all" else name).name for name in names]
            sure = Bounds(value, value)
            likely = sure if self.settings.likely else None
            return [Result(name, value, sure, "", likely=likely) for name in chosen]
        evidence = from_flow(flow, self.old_rates, self.settings, contract, status)
        try:
            return estimates(evidence, names, self.rates)
        except MethodError as error:
            if isinstance(contract, Insurance) and "annuities" in str(error):
                raise MethodError(f"{error}; try --via annuity", "method") from None
            raise

    def premiums(
        self, cover: Contract, status: Status, names: Sequence[str], premium_term: float | None
    ) -> list[Result]:
        paying = self.results(premium_annuity(cover, premium_term), status, names)
        annuities = {result.method: result for result in paying}
        results = []
        for benefit in self.results(cover, status, names):
            # A single premium does not depend on the rate, so one result serves every method.
            annuity = paying[0] if len(paying) == 1 else annuities.get(benefit.method)
            if annuity is None:
                continue
            bounds, likely = (
                Bounds(*np.divide(above, below[::-1])) if above and below else None
                for above, below in [
                    (benefit.bounds, annuity.bounds),
                    (benefit.likely, annuity.likely),
                ]
            )
            reason = np.where(np.isnan(annuity.value), annuity.note, benefit.note)
            value = benefit.value / annuity.value
            results.append(
                Result(benefit.method, value, bounds, reason, None, annuity.basis, likely)
            )
        return results

    def valuer(self, name: str) -> Valuer:
        return lambda contract, status: self.results(contract, status, [name])[0].value

    def _by_annuity(self, cover: Insurance, status: Status, names: Sequence[str]) -> list[Result]:
        """A = 1 − d·ä. Only the annuity is estimated: single payments rescale exactly (Sós)."""
        if not cover.level:
            raise MethodError("A = 1 − d·ä holds for level benefits only; use --via direct", "via")
        timing = "continuous" if cover.timing == "continuous" else "due"
        annuity = Annuity(timing, cover.term, cover.defer, cover.frequency)
        d = discount_rate(self.rates, cover.per_year) * cover.on_death

        def single(term: float, kind: str | None = "pure-endowment") -> Floats:
            return replace(cover, kind=kind, term=term).payments(status).value(self.rates)

        fixed = single(0) if cover.on_death else single(cover.term, cover.kind)
        if cover.term < math.inf and cover.on_death and not cover.on_survival:
            fixed = fixed - single(cover.term)

        def turned(bounds: Bounds | None) -> Bounds | None:
            ends = [fixed - d * end for end in bounds or ()]
            return Bounds(np.maximum(np.minimum(*ends), 0), np.maximum(*ends)) if ends else None

        results = []
        for result in self.results(annuity, status, names):
            value, bounds, likely = (
                fixed - d * result.value,
                *map(turned, (result.bounds, result.likely)),
            )
            negative = value < -1e-12
            reason = np.where(negative, "the annuity's error exceeds the insurance", result.note)
            value = np.where(negative, np.nan, np.maximum(value, 0))
            results.append(Result(result.method, value, bounds, reason, None, result.basis, likely))
        return results
