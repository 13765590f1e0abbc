"""The results of an appraisal, as one set of columns for each choice."""

import numpy as np

from zinsfuss.base.arrays import Array
from zinsfuss.base.per_row import for_each_case
from zinsfuss.jobs.pensions import checks, commutation
from zinsfuss.jobs.pensions.appraisal import (
    BREAK_EVEN_RATE,
    CASH,
    CASH_PER_1,
    CHANCE_AHEAD,
    NAME,
    OF_OTHER_LIVES,
    VALUE_PER_1,
    YEARLY,
    Appraisal,
    Choice,
)
from zinsfuss.jobs.pensions.odds import chances_ahead
from zinsfuss.request.pensions import Offer, Rivals
from zinsfuss.results.answers import words
from zinsfuss.results.columns import CAVEATS, CHOICE, Columns


def columns_by_choice(appraisal: Appraisal, offers: list[Offer], rivals: Rivals) -> list[Columns]:
    methods = [
        {CHOICE: np.full(appraisal.count, place + 1), **_columns(appraisal, place)}
        for place in range(len(offers))
    ]
    for years, names in OF_OTHER_LIVES.items() if rivals.sensitivity else ():
        other = appraisal.living(years)
        for place, columns in enumerate(methods):
            columns |= {names[c]: x for c, x in _columns(other, place).items() if c in names}
    for place, columns in enumerate(methods):
        columns |= _columns_on_request(appraisal, offers, place, bool(rivals.odds))
    return methods


def names_of(offer: Offer) -> Array:
    names = for_each_case({"name": offer.name}, lambda case: (case["name"] or "").strip())
    return words(names.values).take(np.atleast_1d(names.which))


def _columns(appraisal: Appraisal, place: int) -> Columns:
    choice = appraisal.choices[place]
    columns = choice.columns()
    if appraisal.lump_sum is not None:
        columns[BREAK_EVEN_RATE] = np.where(checks.unexplained(choice), np.nan, choice.rate.at)
    return columns | {CAVEATS: _notes(appraisal, choice, columns, is_first=not place)}


def _columns_on_request(
    appraisal: Appraisal, offers: list[Offer], place: int, has_odds: bool
) -> Columns:
    choice, columns = appraisal.choices[place], Columns()
    if any(offer.name is not None for offer in offers):
        columns[NAME] = np.broadcast_to(names_of(offers[place]), appraisal.count)
    if any(offer.yearly is not None for offer in offers):
        columns[YEARLY] = choice.pension.terms["amount"] + np.zeros(appraisal.count)
    if any(offer.cash is not None for offer in offers):
        columns[CASH] = commutation.cash_of(choice)
        if len(offers) > 1:
            columns[CASH_PER_1], columns[VALUE_PER_1] = commutation.exchange(appraisal, choice)
    if has_odds:
        columns[CHANCE_AHEAD] = chances_ahead(appraisal, choice)
    return columns


def _notes(appraisal: Appraisal, choice: Choice, columns: Columns, is_first: bool) -> Array:
    """How a figure was found, or why its cell is empty."""
    has_rival = appraisal.lump_sum is not None or not is_first
    remarks = {
        "monthly is the amount of equal value": choice.is_solved,
        "valued at the rate that the lump sum implies": bool(appraisal.implied_rate),
        "a value needs a rate": not appraisal.discount,
        "no rate makes them equal": has_rival & np.isnan(columns[BREAK_EVEN_RATE]),
        "another rate makes them equal too": choice.rate.is_one_of_several,
        "the sums paid never cross": has_rival & np.isnan(choice.catch_up.at),
    }
    codes = sum(flags * 2**n for n, flags in enumerate(remarks.values()))
    every = (
        "; ".join(said for n, said in enumerate(remarks) if code >> n & 1)
        for code in range(2 ** len(remarks))
    )
    return np.broadcast_to(words(every)[np.atleast_1d(codes)], appraisal.count)
