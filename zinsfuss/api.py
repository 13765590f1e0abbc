"""The public functions. Numbers broadcast as in numpy; rates are fractions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.arrays import Floats, floats, scalar_or_array
from zinsfuss.cashflow import CashFlow
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import premiums_for
from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.errors import MethodError, ZinsfussError
from zinsfuss.methods.evidence import Evidence, Settings, from_figures
from zinsfuss.methods.observed import Observed
from zinsfuss.methods.running import Estimate, Result, estimates, inversions
from zinsfuss.mortality.table import LifeTable
from zinsfuss.readers.load import Location, load_table

Table = LifeTable | Location
Known = Mapping[float, ArrayLike] | Sequence[tuple[ArrayLike, ArrayLike]]
_TERMS = ("timing", "term", "defer", "frequency", "increasing", "growth")


def annuity(table: Table, age: ArrayLike, rate: ArrayLike, **terms: Any) -> Floats:
    """The exact value of a life annuity of 1 a year.

    Terms, each of which may be an array: `timing`, `term`, `defer`, `guarantee`, `frequency`,
    `increasing`, `growth`. Also `fractional`, `also` (a list of (table, age)) and `status`.

    >>> annuity("sult", [20, 80], 0.05, timing="due").round(3)
    array([19.966,  8.548])
    """
    return _portfolio(Annuity, table, age, terms).values(rate)


def insurance(table: Table, age: ArrayLike, rate: ArrayLike, **terms: Any) -> Floats:
    """The exact value of an insurance of 1. As `annuity`, with `kind` in place of `guarantee`.

    >>> print(insurance("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.40118
    """
    return _portfolio(Insurance, table, age, terms).values(rate)


def premium(
    table: Table,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    premium_term: ArrayLike | None = None,
    **terms: Any,
) -> Floats:
    """The net annual premium for `insurance` with the same terms.

    >>> print(premium("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.0319
    """
    cover = _portfolio(Insurance, table, age, terms)
    return scalar_or_array(cover.values(rate) / premiums_for(cover, premium_term).values(rate))


def annuity_rate(table: Table, age: ArrayLike, value: ArrayLike, **terms: Any) -> Floats:
    """The exact rate at which `annuity` is worth `value`.

    >>> print(annuity_rate("hm-textbook", 20, 17.278).round(5))
    0.045
    """
    return _portfolio(Annuity, table, age, terms).rates(value)


def payments(table: Table, age: float, *, kind: str = "annuity", **terms: Any) -> CashFlow:
    """One contract's expected payments: an annuity, or an insurance of the given kind.

    >>> print(payments("hm-textbook", 20).duration(0.04).round(3))
    16.465
    """
    if kind == "annuity":
        portfolio = _portfolio(Annuity, table, age, terms)
    else:
        portfolio = _portfolio(Insurance, table, age, {**terms, "kind": kind})
    contract, status = portfolio.case(portfolio.terms)
    return contract.payments(status)


def interpolate(known: Known, rate: ArrayLike, *, method: str = "auto", **facts: Any) -> Estimate:
    """The value at `rate`, from values at other rates, with bounds that must hold.

    Facts: `rounding` (half a unit of the figures' last digit; 0 if left out), `duration`
    (Macaulay) and `convexity` (modified) with one known value, `kind`, `k1`, `k2`, `beta`,
    `first_payment`, `horizon`, and the annuity's terms.

    >>> found = interpolate({0.03: 22.775, 0.05: 16.454}, 0.04, method="AH", k1=0.844)
    >>> print(found.value.round(3), found.lower < 19.183 < found.upper)
    19.185 True
    """
    return _answer(known, facts, lambda evidence: estimates(evidence, [method], rate))


def invert_rate(known: Known, value: ArrayLike, *, method: str = "auto", **facts: Any) -> Estimate:
    """The rate behind `value`, with bounds. The facts are those of `interpolate`.

    >>> print(invert_rate({0.03: 22.775, 0.05: 16.454}, 19.183, rounding=0.0005).value.round(4))
    0.04
    """
    rounding = facts.get("rounding", 0)
    return _answer(known, facts, lambda evidence: inversions(evidence, [method], value, rounding))


def _table(table: Table) -> LifeTable:
    return table if isinstance(table, LifeTable) else load_table(table)


def _portfolio(
    contract: type[Contract], table: Table, age: ArrayLike, terms: dict[str, Any]
) -> Portfolio:
    given = {name: value for name, value in terms.items() if value is not None}
    also = [(_table(other), other_age) for other, other_age in given.pop("also", ())]
    fractional, status = given.pop("fractional", "udd"), given.pop("status", "joint")
    _check_names(given, [*_TERMS, "guarantee" if contract is Annuity else "kind"])
    return Portfolio(_table(table), contract, {"age": age, **given}, fractional, also, status)


def _check_names(given: Mapping[str, Any], allowed: Sequence[str]) -> None:
    if unknown := sorted(given.keys() - allowed):
        raise TypeError(f"unexpected keyword {unknown[0]!r}")


def _answer(
    known: Known, facts: dict[str, Any], run: Callable[[Evidence], list[Result]]
) -> Estimate:
    facts = {name: value for name, value in facts.items() if value is not None}
    pairs = list(known.items() if isinstance(known, Mapping) else known)
    rounding, kind = floats(facts.pop("rounding", 0)), facts.pop("kind", "annuity")
    names = [name for name in ("duration", "convexity") if name in facts]
    slopes = [facts.pop(name) for name in names]
    if not pairs or (slopes and len(pairs) > 1) or names == ["convexity"]:
        raise ZinsfussError("give known values, or one value with its duration", "known")
    if slopes:
        figures = [pairs[0][1], *slopes]
        observed = Observed.of_sensitivities(pairs[0][0], figures, [rounding] * len(figures))
    else:
        observed = Observed.of_columns(*zip(*pairs, strict=True), [rounding] * len(pairs))
    told = {n: facts.pop(n) for n in ("k1", "k2", "beta", "first_payment", "horizon") if n in facts}
    _check_names(facts, [*_TERMS, "guarantee"])
    result, *others = run(from_figures(observed, Annuity(**facts), Settings(**told), kind))
    if others:
        raise MethodError("ask for one method at a time", "method")
    assert result.bounds
    value, lower, upper = map(scalar_or_array, (result.value, *result.bounds))
    return Estimate(value, lower, upper, np.broadcast_to(result.note, value.shape)[()])
