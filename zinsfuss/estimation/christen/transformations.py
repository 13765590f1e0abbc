"""Exact changes of rate that need no Makeham law."""

import math

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.christen.expansions import CHRISTEN
from zinsfuss.estimation.christen.makeham import LEVEL_CONTINUOUS, stretched
from zinsfuss.estimation.declaration import Need, Scope, method
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.needs import (
    TABLE,
    OldRate,
    OnLaw,
    annuities,
    for_each,
    law,
    one_rate,
    payments,
)
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import discount, force, mean_decay
from zinsfuss.lives.laws import Achard, Makeham
from zinsfuss.lives.statuses import Certain, LawLife


def _payment_lag(contract: Annuity, delta: Floats) -> Floats:
    """δ over d^(m), i^(m) or δ: a contract's value over that of the continuous one."""
    return 1 / mean_decay((1 if contract.timing == "due" else -1) * delta / contract.per_year)


def _is_certain(evidence: Evidence) -> bool:
    contract = evidence.contract
    return isinstance(contract, Annuity) and contract.level and isinstance(evidence.status, Certain)


@method(
    "time-shift",
    f"{CHRISTEN} 1-3",
    TABLE,
    suits=Scope("level annuities-certain", _is_certain),
    out_of_range="the old rate must not be 0%",
)
def time_shift(old: OldRate, rate: Floats) -> Floats:
    """Exact. v'^t = v^(t·δ'/δ), so ä' is (d/d')·ä of term n·δ'/δ at the old rate."""
    stretch, contract = force(rate) / old.delta, old.contract
    waiting = discount(old.rate, contract.defer * stretch)
    continuous = contract.term * mean_decay(old.delta * contract.term * stretch)
    return floats(waiting * continuous * _payment_lag(contract, force(rate)))


@method(
    "dormoy",
    "Christen 1930, section I.4",
    law("Dormoy's law", lambda law: isinstance(law, Makeham) and law.b == 0),
    suits=annuities("level annuities", lambda c: c.level),
)
def dormoy(given: OnLaw, rate: Floats) -> Floats:
    """Exact. With l_x = k·s^x, death acts as more interest: ä = 1/(1 − v'·s) for life."""
    contract, constant = given.old.contract, given.law.force(given.age)
    delta = force(rate) + constant
    years = min(contract.term, max(given.horizon - contract.defer, 0))
    continuous = np.exp(-delta * contract.defer) * years * mean_decay(delta * years)
    return floats(continuous * _payment_lag(contract, delta))


@method(
    "achard",
    f"Achard 1892; {CHRISTEN} 6, 7",
    law("de Moivre's or Achard's law", lambda law: isinstance(law, Achard)),
    suits=LEVEL_CONTINUOUS,
    aliases=("poterin-du-motel",),
    out_of_range="δ + s must not change sign",
)
def achard(given: OnLaw, rate: Floats) -> Floats:
    """Exact. With l_x = k·e^(−s·x)·(ω − x)^m and ρ = (δ' + s)/(δ + s), ā' is ā/ρ at the old rate
    for the age y with ω − y = ρ·(ω − x). The factor with s is Poterin du Motel's (1899)."""
    old, law, age, horizon = given
    assert isinstance(law, Achard)

    def value(new: float) -> float:
        rho = float((force(new) + law.s) / (floats(old.delta) + law.s))
        contract = stretched(old.contract, rho, horizon)
        if contract is None:
            return math.nan
        other = LawLife(law, law.omega - rho * (law.omega - age), rho * horizon)
        return old.value(contract, other) / rho

    return for_each(value, rate)


def _present_values(evidence: Evidence, *_: object) -> tuple[Floats, CashFlow]:
    rate, flow = one_rate(evidence), payments(evidence)
    if not isinstance(flow, CashFlow):
        raise MethodError("it takes one contract at a time")
    return rate, CashFlow(flow.times, flow.amounts * discount(rate[..., None], flow.times))


PRESENT_VALUES = Need("each payment's value at the old rate", _present_values)


@method("sos", f"Sós 1924; {CHRISTEN} 10", PRESENT_VALUES)
def sos(given: tuple[Floats, CashFlow], rate: Floats) -> Floats:
    """Exact. Each pure endowment is rescaled by its power of v'/v."""
    old, endowments = given
    return endowments.value((rate - old) / (1 + old))


@method("meyer", f"Meyer 1925; {CHRISTEN} 11", PRESENT_VALUES)
def meyer(given: tuple[Floats, CashFlow], rate: Floats) -> Floats:
    """Exact. Sós's sum by parts: the shorter annuities at the old rate, weighted by differences of
    the powers of v'/v."""
    old, endowments = given
    powers = discount(((rate - old) / (1 + old))[..., None], endowments.times)
    return floats((np.cumsum(endowments.amounts, -1) * -np.diff(powers, append=0)).sum(axis=-1))
