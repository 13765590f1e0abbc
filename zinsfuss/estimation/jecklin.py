"""Jecklin's rules for several lives. They work at the wanted rate, from single lives."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.declaration import Need, Scope, method
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.lives.statuses import Certain, Several, WithReversion


class SingleLives(NamedTuple):
    certain: CashFlow
    lives: list[CashFlow]
    status: str


def product_rule(singles: Sequence[Floats], certain: Floats) -> Floats:
    """Π ä_j/ä_n^(k−1)."""
    return floats(certain * np.prod([single / certain for single in singles], axis=0))


def _single_lives(fewest: int) -> Callable[..., SingleLives]:
    def take(evidence: Evidence, *_: object) -> SingleLives:
        contract, status = evidence.contract, evidence.status
        if not (contract and status) or isinstance(status, Certain):
            raise MethodError("it needs a life table")
        if evidence.known is not None:
            raise MethodError(
                f"it works at the wanted rate itself, so leave out {option('old_rates')}"
            )
        if isinstance(status, WithReversion):
            raise MethodError(f"it is for one status, and not for {option('reversion')}")
        lives, kind = (
            (status.lives, status.kind) if isinstance(status, Several) else ([status], "joint")
        )
        if len(lives) < fewest:
            raise MethodError(f"it needs a second life ({option('also')})")
        contract = contract.on_one_life()
        return SingleLives(
            contract.payments(Certain()), [contract.payments(life) for life in lives], kind
        )

    return take


def _is_temporary(evidence: Evidence) -> bool:
    return isinstance(evidence.contract, Annuity) and 0 < evidence.contract.term < np.inf


_TEMPORARY = Scope("temporary annuities", _is_temporary)


def _by_status(singles: list[Floats], certain: Floats, status: str) -> Floats:
    """Any status is a signed sum of joint ones."""
    if status == "joint":
        return product_rule(singles, certain)
    if status == "reversionary":
        return singles[1] - product_rule(singles, certain)
    subsets = (s for size in range(1, len(singles) + 1) for s in combinations(singles, size))
    return floats(sum(-((-1) ** len(some)) * product_rule(some, certain) for some in subsets))


@method(
    "jecklin-product", "Jecklin", Need("single-life annuities", _single_lives(2)), suits=_TEMPORARY
)
def jecklin_product(given: SingleLives, rate: Floats) -> Floats:
    """For k joint lives: the product of their annuities over the (k − 1)-th power of the
    annuity-certain."""
    singles = [life.value(rate) for life in given.lives]
    return _by_status(singles, given.certain.value(rate), given.status)


@method(
    "jecklin-expectation",
    "Jecklin",
    Need("temporary expectations of life", _single_lives(1)),
    suits=_TEMPORARY,
)
def jecklin_expectation(given: SingleLives, rate: Floats) -> Floats:
    """Without commutation numbers: the annuity-certain times Π(e_j/n), where e_j = Σ tp_j."""
    certain = given.certain.value(rate)
    singles = [certain * life.value(0) / given.certain.value(0) for life in given.lives]
    return _by_status(singles, certain, given.status)
