"""A policy's money in words: its amounts, premiums, expenses and lapses, and the risk measured."""

import math
from collections.abc import Callable
from itertools import groupby

import numpy as np

from zinsfuss.base.policy_years import ALWAYS, CLAIM, PER_1000, SHARE, When
from zinsfuss.base.wording import counted
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies
from zinsfuss.interest.rates import percent
from zinsfuss.request.parsers import PolicyFigures
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.text.money import MoneyStyle

_PRELIMINARY_TERM_NOTE = (
    "Full preliminary term: the first premium buys one year, and a level premium the rest"
)


def of_policy(policies: Policies, policy: PolicyTerms) -> list[str]:
    """Where the cases differ, it speaks of the first."""
    money = (policy.currency or MoneyStyle()).in_full
    lines = [*of_amounts(policies.cover, policy), *_of_premiums(policies, policy, money)]
    if policy.expense:
        lines.append(f"Expenses: {_of_expenses(policy.expense, money, bool(policies.income))}")
    if policy.lapse:
        lines.append(f"Lapses at the end of a year: {_by_years(policy.lapse, percent)}")
    if policy.surrender_value:
        lines.append(f"Paid on a lapse: {_of_surrender_values(policy.surrender_value, money)}")
    return lines


def of_risk(policies: Policies, measures: RiskMeasures, is_premium: bool) -> list[str]:
    what = "loss" if policies.income else "present value"
    lines = []
    if measures.variance and policies.income:
        lines.append("variance is that of the loss, for one policy")
    if measures.percentile is None:
        return lines
    chance = percent(measures.percentile.item(0))
    count = measures.count_of_policies.item(0)
    whose = f"on {count:,.0f} such policies, taken as normal," if count > 1 else "on one policy"
    if is_premium:
        return [f"At this premium, the loss {whose} is 0 or less with a chance of {chance}", *lines]
    return [*lines, f"percentile: the {what} {whose} stays within it with a chance of {chance}"]


def of_amounts(cover: Portfolio, policy: PolicyTerms) -> list[str]:
    said, count, money = [], policy.count, (policy.currency or MoneyStyle()).in_full
    if policy.amount and not any(amount.ndim for _, amount in policy.amount):
        if cover.contract_type is Annuity:
            said.append(_by_years(policy.amount, lambda amount: f"{money(amount)} a year"))
        else:
            said.append(f"a sum of {_by_years(policy.amount, money)}")
    if count is not None and not count.ndim:
        said.append(f"{count:,.10g} such {'life' if count == 1 else 'lives'}")
    return [f"For {', and '.join(said)}"] if said else []


def _of_premiums(
    policies: Policies, policy: PolicyTerms, money: Callable[[float], str]
) -> list[str]:
    if policies.income is None:
        return []
    said, how = [], _how_paid(policies, policy)
    if policy.premium is not None:
        said.append(f"{money(policy.premium.item(0))} a year")
    if how:
        said.append(f"paid {how}")
    if np.any(policy.return_premiums):
        said.append("returned at death")
    lines = [f"Premiums are {', '.join(said)}"] if said else []
    if policies.solved_in:
        lines.append(_PRELIMINARY_TERM_NOTE)
    return lines


def _how_paid(policies: Policies, policy: PolicyTerms) -> str:
    words, count, years = [], policy.premium_frequency.item(0), policy.premium_term
    if count == math.inf:
        words.append("continuously")
    elif count != 1:
        words.append(f"in {count:g} instalments a year")
    if years is None and policies.cover.contract_type is Annuity:
        years = policies.outgo.terms["premium_term"]
        if (years != years.item(0)).any():
            return " ".join([*words, "until the annuity starts"])
    if years is not None:
        words.append(f"for {counted(years.item(0), 'year')}")
    return " ".join(words)


def _of_expenses(expenses: PolicyFigures, money: Callable[[float], str], has_premiums: bool) -> str:
    def cost(kind: str, figure: float) -> str:
        if kind == SHARE:
            return f"{percent(figure)} of the premium"
        return f"{figure:g} per 1000" if kind == PER_1000 else money(figure)

    year = "premium year" if has_premiums else "year"
    named = {"always": f"in each {year}", "renewal": f"in each later {year}"}
    named |= {"first": "in the first year", CLAIM.name: "with the claim"}
    return "; ".join(
        " + ".join(cost(entry.kind, figure.item(0)) for entry, figure in costs)
        + f" {named.get(when.name) or _years(when)}"
        for when, costs in groupby(expenses, lambda pair: pair[0].when)
    )


def _of_surrender_values(values: PolicyFigures, money: Callable[[float], str]) -> str:
    said = []
    for entry, figure in sorted(values, key=lambda pair: pair[0].when):
        if entry.kind == "surrender_share":
            paid = f"{percent(figure.item(0))} of the premiums so far"
        else:
            paid = money(figure.item(0))
        said.append(f"{paid} {_years(entry.when)}".strip())
    return ", ".join(said)


def _by_years(figures: PolicyFigures, written: Callable[[float], str]) -> str:
    pairs = sorted(figures, key=lambda pair: pair[0].order)
    return ", ".join(f"{written(x.item(0))} {_years(e.when)}".strip() for e, x in pairs)


def _years(when: When) -> str:
    if when.name:
        return "" if when == ALWAYS else f"at {when.name}"
    if when.last == math.inf:
        return f"from year {when.first}"
    return f"in year {when}" if when.first == when.last else f"in years {when.first} to {when.last}"
