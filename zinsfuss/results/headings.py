"""Headings: what was valued, in words and in symbol, and on which table."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.wording import all_of, option
from zinsfuss.contracts.contract import Annuity, Contract, Insurance
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies
from zinsfuss.interest.rates import percent
from zinsfuss.lives.statuses import Lives
from zinsfuss.request.estimates import KnownFigures, RateChange
from zinsfuss.request.terms import Terms

if TYPE_CHECKING:
    from zinsfuss.estimation.evidence.gathering import Evidence

OF_SPREADS = "spread is added to the yearly spot rates; rate is the one flat rate behind the value"
_BOUNDS_OF_OUTGO = "Bounds: for any positive payments"
_BOUNDS_OF_SIDES = "Bounds: from those of the outgo and of the premiums, each moved on its own"


def heading(portfolio: Portfolio, before: str = "") -> list[str]:
    """The portfolio's contracts must differ in their ages alone."""
    contract, table, others = portfolio.first_contract(), portfolio.table, portfolio.lives[1:]
    ages = portfolio.lives[0].ages if table else np.zeros(())
    when = _until_ages(portfolio, ages)
    if " from " in when:
        contract = replace(contract, defer=0)
    status, share = portfolio.terms.get("status"), portfolio.terms.get("reversion")
    named = ["x" if ages.ndim else f"{ages:g}", *(f"{life.ages.item(0):g}" for life in others)]
    lives = ("|" if status == "reversionary" else ",").join(
        named[: 1 if share is not None else None]
    )
    title = before + _title(contract, lives if table else "", when)
    lines = [capitalised(title) + (f" on {_name(portfolio.lives[0])}" if table else "")]
    lines += _of_other_lives(portfolio)
    details = _details(contract)
    if table and (contract.per_year != 1 or (ages % 1).any()):
        details.append(f"within the year: {portfolio.fractional}")
    return [*lines, capitalised(", ".join(details))] if details else lines


def of_lifetimes(portfolio: Portfolio) -> list[str]:
    ages, defer = portfolio.lives[0].ages, portfolio.terms["defer"]
    lines = [f"Chances and expectations of life on {_name(portfolio.lives[0])}"]
    if defer.any():
        start = f"at age {(ages + defer).min():g}" if defer.ndim else f"in {defer:g} years"
        lines.append(f"The term starts {start}; only deaths and years within it count")
    if portfolio.fractional != "udd":
        lines.append(f"Within the year: {portfolio.fractional}")
    return lines + _of_other_lives(portfolio)


def _of_other_lives(portfolio: Portfolio) -> list[str]:
    whom = " and ".join(f"{life.ages.item(0):g} on {_name(life)}" for life in portfolio.lives[1:])
    terms = portfolio.terms
    early = []
    if np.all(terms.get("death_before_start") == "nothing"):
        early.append("Nothing is paid after a death before the start")
    if "reversion" in terms:
        return [f"With a reversion of {percent(terms['reversion'].item(0))} to age {whom}", *early]
    return [f"Status {terms['status']}, with age {whom}", *early] if whom else []


def _until_ages(portfolio: Portfolio, ages: Floats) -> str:
    """On a grid of ages, the years differ only where a start or an end was given as an age."""
    defer, term = portfolio.terms["defer"], portfolio.terms["term"]
    start, end = (f"{(ages + years).flat[years.argmax()]:.4g}" for years in (defer, defer + term))
    starts, ends = bool(defer.ndim and defer.any()), bool(term.ndim)
    words = f" from age {start}" if starts else ""
    if ends:
        words += f" to age {end}"
    return words


def _name(lives: Lives) -> str:
    name = lives.tables.first.name
    return re.sub(r"born \d+", "by year of birth", name) if lives.tables.which.ndim else name


def moved_from(rates: Sequence[float], of: str = "value") -> list[str]:
    if not rates:
        return []
    return [f"From {all_of(list(map(percent, rates)))}; error = {of} − exact"]


def of_rate_change(rate_change: RateChange, policies: Policies, terms: Terms) -> list[str]:
    lines = moved_from(rate_change.old_rates)
    if not lines:
        return []
    if policies.is_in_money:
        return [*lines, _BOUNDS_OF_SIDES if policies.income else _BOUNDS_OF_OUTGO]
    cover = policies.cover
    is_annuity = cover.contract_type is Annuity and (terms.status != "reversionary").all()
    if not (cover.table and is_annuity):
        return lines
    if rate_change.bounds == "survival":
        return [*lines, "Bounds: for this annuity on any survival curve"]
    return [*lines, _with_narrower_bounds(_BOUNDS_OF_OUTGO)]


def _with_narrower_bounds(line: str) -> str:
    return f"{line} (see {option('bounds', 'survival')})"


def capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


class BoundsBasis(NamedTuple):
    """What the bounds of some cases rest on."""

    first: float
    horizon: float
    is_annuity: bool
    is_between_ages: bool
    has_bounds: bool

    @classmethod
    def of(cls, evidence: "Evidence") -> "BoundsBasis":
        (first, horizon), between = evidence.span, bool(evidence.around)
        is_annuity = bool(evidence.is_annuity.any())
        return cls(first.min(), horizon.max(), is_annuity, between, bool(evidence.has_bounds.any()))


def of_bounds(cases: Sequence[BoundsBasis], bounds: str) -> list[str]:
    if not any(case.has_bounds for case in cases):
        return []
    first, horizon = min(case.first for case in cases), max(case.horizon for case in cases)
    line = f"Bounds: for any positive payments in years {first:.4g} to {horizon:.4g}"
    if bounds == "survival":
        line = f"Bounds: for this annuity on any survival curve, up to year {horizon:.4g}"
    if any(case.is_between_ages for case in cases):
        line += ", if a factor lies between those of the printed ages around it"
    narrower = bounds != "survival" and all(case.is_annuity for case in cases)
    return [_with_narrower_bounds(line) if narrower else line]


def without_table(
    portfolio: Portfolio,
    terms: Terms,
    known: KnownFigures,
    before: str,
    cases: Sequence[BoundsBasis],
) -> str:
    contract = portfolio.first_contract()
    ages = [(w, age) for w, age in [("from", terms.start_age), ("to", terms.end_age)] if age]
    contract = contract if terms.start_age is None else replace(contract, defer=0)
    what = annuity_words(contract, "".join(f" {word} age {age:g}" for word, age in ages))
    if not any(case.is_annuity for case in cases):
        what = "entry-age liability" if known.kind == "entry-age" else "liability"
        if known.assets:
            what += " net of assets"
    return capitalised(f"{before}{what}, from {known.factors or 'typed figures'}")


def annuity_words(contract: Contract, when: str = "") -> str:
    return ", ".join([_title(contract, "x", when), *_details(contract)])


def _title(contract: Contract, lives: str, when: str) -> str:
    """`when` gives the ages at which it starts and ends, where the years differ by age."""
    term = ""
    if " to " in when:
        term = "n"
    elif contract.term < math.inf:
        term = f"{contract.term:g}"
    return f"{_words(contract, bool(lives), term)} {_symbol(contract, lives, term)}{when}"


def _words(contract: Contract, on_lives: bool, term: str) -> str:
    length = f"{term}-year" if term else "whole-life"
    if isinstance(contract, Insurance):
        kind = "" if contract.term == math.inf else f" {contract.kind or 'term'}"
        return f"{length}{kind} insurance"
    noun = "continuous annuity" if contract.timing == "continuous" else f"annuity-{contract.timing}"
    return f"{length} {noun}{'' if on_lives else ', certain,'}"


def _symbol(contract: Contract, lives: str, term: str) -> str:
    if isinstance(contract, Insurance):
        letter = "Ā" if contract.timing == "continuous" else "A"
        if contract.kind == "pure-endowment":
            letter = "E"
        if contract.term < math.inf and contract.kind in (None, "term"):
            letter += "¹"
    else:
        letter = {"immediate": "a", "due": "ä", "continuous": "ā"}[contract.timing]
    if contract.increasing or contract.decreasing:
        letter = f"({'I' if contract.increasing else 'D'}{letter})"
    if contract.frequency != 1:
        letter += f"({contract.frequency:g})"
    below = ":".join(filter(None, [lives, term]))
    if contract.defer > 0:
        letter = f"{contract.defer:g}|{letter}"
    return f"{letter}_{below}"


def _details(contract: Contract) -> list[str]:
    period = (
        "paid at the end of 1/{:g} of a year"
        if isinstance(contract, Insurance)
        else "{:g} payments a year"
    )
    guarantee = contract.guarantee if isinstance(contract, Annuity) else 0
    revaluation = contract.growth_before_start if isinstance(contract, Annuity) else 0
    at_death = isinstance(contract, Insurance) and contract.timing == "continuous"
    details = [
        (contract.defer, f"deferred {contract.defer:g} years"),
        (guarantee, f"guaranteed for {guarantee:g} years"),
        (contract.frequency != 1, period.format(contract.frequency)),
        (isinstance(contract, Annuity) and contract.complete, "half an instalment more at death"),
        (at_death, "paid at death"),
        (contract.increasing, "increasing by 1 a year"),
        (contract.decreasing, "decreasing by 1 a year, down to 1"),
        (contract.growth, f"growing {percent(contract.growth)} a year"),
        (revaluation, f"growing {percent(revaluation)} a year until the start"),
    ]
    return [words for applies, words in details if applies]
