"""Headings: what was valued, in words and in symbol, and on which table."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.request import Known, Terms

if TYPE_CHECKING:
    from zinsfuss.evidence.gathering import Evidence

_NARROWER = "--bounds survival narrows them"
BOUNDS_ON_A_TABLE = {
    "payments": f"The bounds hold for any positive payments; {_NARROWER}",
    "survival": "The bounds hold for this annuity on any survival curve",
}


def heading(portfolio: Portfolio, before: str = "") -> list[str]:
    """For a portfolio whose contracts differ in their ages alone."""
    contract, ages = portfolio.contract_of(portfolio.terms), np.asarray(portfolio.terms["age"])
    table, age = portfolio.table, "x" if ages.ndim else f"{ages:g}"
    joiner = "|" if portfolio.status == "reversionary" else ","
    lives = joiner.join([age, *(f"{other:g}" for _, other in portfolio.also)]) if table else ""
    title = f"{before}{_words(contract, bool(table))} {_symbol(contract, lives)}"
    lines = [capitalised(title) + (f" on {table.name}" if table else "")]
    if portfolio.also:
        others = " and ".join(f"{age:g} on {own.name}" for own, age in portfolio.also)
        lines.append(f"Status {portfolio.status}, with age {others}")
    details = _details(contract)
    if table and (contract.per_year != 1 or (ages % 1).any()):
        details.append(f"within the year: {portfolio.fractional}")
    return [*lines, ", ".join(details).capitalize()] if details else lines


def moved_from(rates: Sequence[float]) -> list[str]:
    *others, last = map(percent, rates) if rates else [""]
    words = f"{', '.join(others)} and {last}" if others else last
    return [f"From {words}; error = value − exact"] if rates else []


def capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


class Assumed(NamedTuple):
    """What the bounds of some cases rest on."""

    first: float
    horizon: float
    is_annuity: bool
    is_between_ages: bool
    has_bounds: bool

    @classmethod
    def by(cls, evidence: "Evidence") -> "Assumed":
        (first, horizon), between = evidence.span, bool(evidence.around)
        is_annuity = bool(evidence.is_annuity.any())
        return cls(first.min(), horizon.max(), is_annuity, between, not evidence.is_entry_age)


def bounds_words(cases: Sequence[Assumed], bounds: str) -> list[str]:
    if not any(case.has_bounds for case in cases):
        return []
    first, horizon = min(case.first for case in cases), max(case.horizon for case in cases)
    line = f"The bounds hold for any positive payments from year {first:.4g} to {horizon:.4g}"
    if bounds == "survival":
        line = f"The bounds hold for this annuity on any survival curve, up to year {horizon:.4g}"
    if any(case.is_between_ages for case in cases):
        line += ", if a factor lies between those of the printed ages around it"
    narrower = bounds != "survival" and all(case.is_annuity for case in cases)
    return [line + f"; {_NARROWER}" * narrower]


def without_table(
    portfolio: Portfolio, terms: Terms, known: Known, before: str, cases: Sequence[Assumed]
) -> str:
    contract = portfolio.contract_of(portfolio.terms)
    ages = [(w, age) for w, age in [("from", terms.start_age), ("to", terms.end_age)] if age]
    if ages:  # the years differ by age
        defer = contract.defer * (terms.start_age is None)
        contract = replace(
            contract, defer=defer, term=contract.term if terms.end_age is None else math.inf
        )
    what = annuity_words(contract, "".join(f" {word} age {age:g}" for word, age in ages))
    what = what.replace("whole-life", "temporary") if terms.end_age else what
    if not any(case.is_annuity for case in cases):
        what = "entry-age liability" if known.kind == "entry-age" else "liability"
        what += " net of assets" * bool(known.assets)
    return capitalised(f"{before}{what}, from {known.factors or 'typed figures'}")


def annuity_words(contract: Contract, when: str = "") -> str:
    name = f"{_words(contract, True)} {_symbol(contract, 'x')}{when}"
    return ", ".join([name, *_details(contract)])


def _words(contract: Contract, on_lives: bool) -> str:
    length = "whole-life" if contract.term == math.inf else f"{contract.term:g}-year"
    if isinstance(contract, Insurance):
        kind = "" if contract.term == math.inf else f" {contract.kind or 'term'}"
        return f"{length}{kind} insurance"
    noun = "continuous annuity" if contract.timing == "continuous" else f"annuity-{contract.timing}"
    return f"{length} {noun}{'' if on_lives else ', certain,'}"


def _symbol(contract: Contract, lives: str) -> str:
    if isinstance(contract, Insurance):
        letter = "Ā" if contract.timing == "continuous" else "A"
        letter = "E" if contract.kind == "pure-endowment" else letter
        letter += "¹" * (contract.term < math.inf and contract.kind in (None, "term"))
    else:
        letter = {"immediate": "a", "due": "ä", "continuous": "ā"}[contract.timing]
    letter = f"(I{letter})" if contract.increasing else letter
    letter += f"({contract.frequency:g})" * (contract.frequency != 1)
    below = ":".join(filter(None, [lives, f"{contract.term:g}" * (contract.term < math.inf)]))
    return f"{contract.defer:g}|" * (contract.defer > 0) + f"{letter}_{below}"


def _details(contract: Contract) -> list[str]:
    period = (
        "paid at the end of 1/{:g} of a year"
        if isinstance(contract, Insurance)
        else "{:g} payments a year"
    )
    guarantee = contract.guarantee if isinstance(contract, Annuity) else 0
    at_death = isinstance(contract, Insurance) and contract.timing == "continuous"
    details = [
        (contract.defer, f"deferred {contract.defer:g} years"),
        (guarantee, f"guaranteed for {guarantee:g} years"),
        (contract.frequency != 1, period.format(contract.frequency)),
        (isinstance(contract, Annuity) and contract.complete, "complete"),
        (at_death, "paid at death"),
        (contract.increasing, "increasing by 1 a year"),
        (contract.growth, f"growing {percent(contract.growth)} a year"),
    ]
    return [words for applies, words in details if applies]
