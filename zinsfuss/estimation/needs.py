"""What methods may ask to see, and which contracts they may ask for."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError, note
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.declaration import Inputs, Need, Scope
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.interest.cashflow import Stream
from zinsfuss.interest.rates import force
from zinsfuss.lives.laws import Law
from zinsfuss.lives.statuses import Life, Status

_AT_ONE_RATE = {1: "one value", 2: "value and duration", 3: "value, duration and convexity"}
_COUNTS = {2: "two", 3: "three"}


class Expansion(NamedTuple):
    """A value and its higher sums B_0, B_1, … at one rate."""

    rate: Floats
    sums: Floats

    @property
    def value(self) -> Floats:
        return floats(self.sums[0])

    @property
    def duration(self) -> Floats:
        return floats(self.sums[1] / self.sums[0])

    @property
    def series(self) -> Floats:
        return series.in_rate(self.sums, self.rate)

    def shift(self, rate: Floats) -> Floats:
        """u = v·(i' − i)."""
        return (rate - self.rate) / (1 + self.rate)


class OldRate(NamedTuple):
    """An annuity on a status, with the means to value related ones at the old rate alone."""

    rate: float
    contract: Annuity
    status: Status

    @property
    def delta(self) -> float:
        return float(force(self.rate))

    def value(self, contract: Annuity | None = None, status: Status | None = None) -> float:
        return float((contract or self.contract).payments(status or self.status).value(self.rate))


class OnLaw(NamedTuple):
    old: OldRate
    law: Law
    age: float
    horizon: float


def observed(evidence: Evidence) -> KnownValues:
    if evidence.known is None:
        raise MethodError(f"it needs a rate to start from ({option('old_rates')})")
    return evidence.known


def one_rate(evidence: Evidence) -> Floats:
    known = observed(evidence)
    if not known.one_rate:
        raise MethodError(f"it starts from one rate, not {known.count}")
    return floats(known.rates[..., 0])


def payments(evidence: Evidence) -> Stream:
    if evidence.flow is None:
        raise MethodError("it needs a life table")
    return evidence.flow


def expansion(evidence: Evidence, order: int) -> Expansion:
    rate, known = one_rate(evidence), observed(evidence)
    if order < known.count:
        return Expansion(rate, known.sums()[: order + 1])
    if evidence.flow is None:
        lacking = {1: option("duration"), 2: option("convexity")}
        raise MethodError(f"it needs {lacking.get(order, 'higher sums, and so a life table')}")
    return Expansion(rate, evidence.flow.higher_sums(rate, order))


def old_rate(evidence: Evidence) -> OldRate:
    rate = one_rate(evidence)
    if evidence.status is None or not isinstance(evidence.contract, Annuity):
        raise MethodError("it needs a life table")
    return OldRate(float(rate), evidence.contract, evidence.status)


def law(words: str, accepts: Callable[[Law], bool]) -> Need:
    def take(evidence: Evidence, *_: object) -> OnLaw:
        old = old_rate(evidence)
        life = old.status
        if not (isinstance(life, Life) and life.table.law and accepts(life.table.law)):
            raise MethodError(f"it needs one life on a table given by {words}")
        whole_years = old.contract.per_year == 1 and not (life.age % 1 or old.contract.defer % 1)
        if not whole_years and life.fractional != "law":
            note(
                "a law's methods follow it within the year too; to match, add "
                f"{option('fractional', 'law')}",
                field="fractional",
            )
        return OnLaw(old, life.table.law, life.age, life.horizon)

    return Need(words, take)


def for_each(formula: Callable[[float], float], rate: Floats) -> Floats:
    """For a formula that builds another contract for each wanted rate."""
    return floats(np.vectorize(formula, otypes=[float])(rate))


def counted(evidence: Evidence, figures: int) -> Inputs:
    if not observed(evidence).one_rate:
        return Inputs(figures, f"{_COUNTS.get(figures, figures)} values")
    return Inputs(figures, _AT_ONE_RATE.get(figures, f"higher sums to order {figures - 1}"))


def _sums(words: str, highest: Callable[[int], int]) -> Need:
    return Need(
        words,
        lambda evidence, order, _: expansion(evidence, highest(order)),
        inputs=lambda evidence, order: counted(evidence, highest(order) + 1),
    )


DURATION = _sums(_AT_ONE_RATE[2], lambda _: 1)
CONVEXITY = _sums(_AT_ONE_RATE[3], lambda _: 2)
SUMS = _sums("higher sums to order N", lambda order: order)
TABLE = Need("the table at the old rate", lambda evidence, *_: old_rate(evidence), one_life=True)


def annuities(words: str, test: Callable[[Annuity], bool] = lambda _: True) -> Scope:
    """Plain annuities that pass the test. A guaranteed one, for instance, is not plain."""

    def fits(evidence: Evidence) -> bool:
        contract, status = evidence.contract, evidence.status
        on_lives = status is not None or bool(evidence.is_annuity.all())
        return isinstance(contract, Annuity) and contract.is_plain and on_lives and test(contract)

    return Scope(words, fits)


def starts_now(contract: Annuity) -> bool:
    return contract.level and contract.defer == 0


ANNUAL = annuities(
    "level annual annuities, not deferred", lambda c: starts_now(c) and c.per_year == 1
)
TEMPORARY = annuities(
    "level temporary annuities, not deferred", lambda c: starts_now(c) and 0 < c.term < math.inf
)
