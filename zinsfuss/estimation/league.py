"""Methods ranked by their errors, within groups that start from the same inputs."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation import registry
from zinsfuss.estimation.declaration import Method
from zinsfuss.estimation.estimates import apply, estimates
from zinsfuss.estimation.evidence.bounds import DEFAULT_HORIZON
from zinsfuss.estimation.evidence.gathering import Evidence, Settings, from_figures, from_flow
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.needs import observed
from zinsfuss.interest.cashflow import CashFlow, stack
from zinsfuss.interest.rates import percent
from zinsfuss.lives.statuses import Status


class Standing(NamedTuple):
    """Absolute relative errors. `failed` counts the cases with no answer, which rank worst."""

    inputs: str
    rate: float | None
    method: str
    cases: int
    failed: int
    median: float
    p99: float
    worst: float


class League:
    def __init__(
        self,
        contract: Annuity,
        starts: Sequence[Sequence[float]],
        rates: Sequence[float],
        names: Sequence[str] = ("all",),
        decimals: int | None = None,
    ) -> None:
        self.contract, self.starts, self.rates, self.decimals = contract, starts, rates, decimals
        self.methods = (
            registry.every_method() if "all" in names else list(map(registry.find, names))
        )
        self._errors: dict[tuple[str, str], list[Floats]] = {}
        self._wanted: dict[str, Floats] = {}

    def add(self, lives: Sequence[Status]) -> None:
        paying = [(life, f) for life in lives if (f := self.contract.payments(life)).times.any()]
        if not paying:
            return
        together = stack([flow for _, flow in paying])
        flows = CashFlow(together.times, together.amounts[:, None])
        for start in self.starts:
            wanted = floats([rate for rate in self.rates if rate not in start])
            if not len(wanted):
                continue
            exact, ranked = flows.value(wanted), set[str]()
            for inputs, evidence in self._levels(flows, start):
                self._wanted[inputs] = wanted
                for method in self.methods:
                    if not _is_new(method, ranked, evidence):
                        continue
                    values = self._values(method, evidence, paying, start, wanted)
                    if values is not None:
                        ranked.add(method.name)
                        errors = np.abs(values / exact - 1)
                        self._errors.setdefault((inputs, method.name), []).append(errors)

    def standings(self, by_rate: bool = False) -> list[Standing]:
        standings = []
        for inputs, wanted in self._wanted.items():
            for place, rate in enumerate(wanted.tolist()) if by_rate else [(slice(None), None)]:
                group = [
                    _standing(inputs, rate, method, np.concatenate(errors)[:, place])
                    for (given, method), errors in self._errors.items()
                    if given == inputs
                ]
                standings += sorted(group, key=lambda standing: standing.median)
        return standings

    def _levels(self, flows: CashFlow, start: Sequence[float]) -> Iterator[tuple[str, Evidence]]:
        at = ", ".join(map(percent, start))
        tabled = replace(
            from_flow(flows, start, Settings(), self.contract), is_annuity=np.array(True)
        )
        known = observed(tabled)
        typed = (
            {
                f"value and duration at {at}": known[..., :2],
                f"value, duration and convexity at {at}": known,
            }
            if known.one_rate
            else {f"values at {at}": known}
        )
        for_life = self.contract.term == np.inf
        horizon = max(DEFAULT_HORIZON, float(tabled.span.horizon)) if for_life else None
        for inputs, figures in typed.items():
            rounded = self._rounded(figures)
            yield inputs, from_figures(rounded, self.contract, Settings(horizon=horizon))
        yield f"the table at {at}", tabled

    def _rounded(self, known: KnownValues) -> KnownValues:
        if self.decimals is None:
            return known
        half = np.full_like(known.figures, 0.5 * 10.0**-self.decimals)
        return replace(known, figures=known.figures.round(self.decimals), rounding=half)

    def _values(
        self,
        method: Method,
        evidence: Evidence,
        paying: list[tuple[Status, CashFlow]],
        start: Sequence[float],
        wanted: Floats,
    ) -> Floats | None:
        with contextlib.suppress(MethodError):
            return _estimate(method, evidence, wanted)
        if evidence.flow is None or not method.needs.one_life:
            return None
        # The method needs the table itself, so the lives go one by one.
        values = np.full((len(paying), len(wanted)), np.nan)
        for row, (life, flow) in enumerate(paying):
            with contextlib.suppress(MethodError):
                alone = from_flow(flow, start, Settings(), self.contract, life)
                values[row] = _estimate(method, alone, wanted)
        return values if np.isfinite(values).any() else None


def _estimate(method: Method, evidence: Evidence, wanted: Floats) -> Floats:
    if method.within_bounds:
        return estimates(evidence, [method.name], wanted)[0].value
    values = apply(method, evidence, wanted).value
    return np.where(values > 0, values, np.nan)


def _is_new(method: Method, ranked: set[str], evidence: Evidence) -> bool:
    """A method is ranked where it first applies, and again wherever it would use more."""
    grows = method.needs.uses_more == ("figures" if evidence.flow is None else "table")
    return method.name not in ranked or grows


def _standing(inputs: str, rate: float | None, method: str, errors: Floats) -> Standing:
    ranked = np.where(np.isfinite(errors), errors, np.inf).ravel()
    median, p99, worst = np.quantile(ranked, [0.5, 0.99, 1], method="higher").tolist()
    return Standing(
        inputs, rate, method, len(ranked), int(np.isinf(ranked).sum()), median, p99, worst
    )
