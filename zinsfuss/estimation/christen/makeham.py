"""On Makeham's law, a change of rate is a change of age and of the number of lives."""

import math
from dataclasses import replace

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.christen.expansions import CHRISTEN
from zinsfuss.estimation.declaration import method
from zinsfuss.estimation.needs import TEMPORARY, OnLaw, annuities, for_each, law
from zinsfuss.interest.rates import force
from zinsfuss.lives.laws import Makeham
from zinsfuss.lives.statuses import Certain, LawLife

MAKEHAM = law("Makeham's law", lambda law: isinstance(law, Makeham) and law.b > 0)
LEVEL_CONTINUOUS = annuities(
    "level continuous annuities", lambda c: c.level and c.timing == "continuous"
)
AF = Makeham.from_survivors(0.9949930, 0.9984400, 1.0916817)


def stretched(contract: Annuity, factor: float, horizon: float) -> Annuity | None:
    """The contract on a clock that runs `factor` times as fast, if that is not too long."""
    if not (factor > 0 and factor * horizon <= MAX_YEARS):
        return None
    term = contract.term * factor if contract.term < horizon else math.inf
    return replace(contract, term=term, defer=min(contract.defer, horizon) * factor)


def hochart_lives(makeham: Makeham, age: float, old: float, new: float) -> tuple[float, float]:
    """N and z of eq. 27; z is NaN where N is not positive."""
    count = 1 + float(force(new) - force(old)) / makeham.a
    return count, age - math.log(count) / math.log(makeham.c) if count > 0 else math.nan


@method(
    "hochart",
    f"Hochart 1925; {CHRISTEN} 27, 28",
    MAKEHAM,
    suits=annuities("annuities without a guarantee"),
    out_of_range="the number of lives N would not be positive",
)
def hochart(given: OnLaw, rate: Floats) -> Floats:
    """Exact. The annuity at the old rate on N = 1 + (δ − δ')/ln s lives, aged x − ln N/ln c."""
    old, makeham, age, horizon = given
    assert isinstance(makeham, Makeham)
    if makeham.a == 0:
        raise MethodError("it needs a constant term in the law, which Gompertz's lacks")

    def value(new: float) -> float:
        count, equal_age = hochart_lives(makeham, age, old.rate, new)
        joint = Makeham(count * makeham.a, count * makeham.b, makeham.c)
        return old.value(status=LawLife(joint, equal_age, horizon)) if count > 0 else math.nan

    return for_each(value, rate)


@method(
    "blaschke-gram",
    f"Blaschke 1903, Gram 1904; {CHRISTEN} 29-31",
    MAKEHAM,
    suits=LEVEL_CONTINUOUS,
    options=("standard",),
)
def blaschke_gram(given: OnLaw, rate: Floats, standard: Makeham = AF) -> Floats:
    """Exact. One standard Makeham table, at all rates, serves every other: ā_x(δ') is its annuity
    at age m·x + n and force δ'/m − r, over m. The standard is AF's law, or --standard."""
    old, law, age, horizon = given
    assert isinstance(law, Makeham)
    m = math.log(law.c) / math.log(standard.c)
    n = math.log(law.b / standard.b / m) / math.log(standard.c)
    r = standard.a - law.a / m
    contract = stretched(old.contract, m, horizon)
    if contract is None:
        raise MethodError("the two laws are too unlike")
    flow = contract.payments(LawLife(standard, m * age + n, m * horizon))
    return floats(flow.value(((1 + rate) ** (1 / m)) * math.exp(-r) - 1) / m)


@method(
    "christen-44",
    f"{CHRISTEN} 44",
    MAKEHAM,
    suits=TEMPORARY,
    out_of_range="δ − ln s must not change sign",
)
def christen_44(given: OnLaw, rate: Floats) -> Floats:
    """n·(a/n)^k, with k = (δ' − ln s)/(δ − ln s) and a at the old rate, aged x − ln k/ln c."""
    old, makeham, age, horizon = given
    assert isinstance(makeham, Makeham)
    years = old.contract.payments(Certain()).value(0)

    def value(new: float) -> float:
        k = (force(new) + makeham.a) / (floats(old.delta) + makeham.a)
        if not 0 < k < math.inf:
            return math.nan
        younger = LawLife(makeham, age - math.log(k) / math.log(makeham.c), horizon)
        return float(years * (old.value(status=younger) / years) ** k)

    return for_each(value, rate)
