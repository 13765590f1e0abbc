"""Cash for a smaller pension: what is given for each 1 a year, and what that 1 is worth."""

from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.jobs.pensions.appraisal import Appraisal, Choice


class Exchange(NamedTuple):
    """Both figures are as at the start of the pension. They are NaN if nothing is exchanged."""

    cash_per_1: Floats  # This is before tax, as the offer states it.
    value_per_1: Floats  # This is after tax.


def full_choice(appraisal: Appraisal) -> int:
    """The place of the pension that the others give something up from."""
    return next((n for n, offer in enumerate(appraisal.offers) if "cash" not in offer.terms), 0)


@np.errstate(all="ignore")
def exchange(appraisal: Appraisal, choice: Choice) -> Exchange:
    """The worth is all that the pensions differ by, so a spouse's share counts only if it falls."""
    full, wait = appraisal.choices[full_choice(appraisal)], choice.pension.terms["defer"]
    cash, given_up = cash_of(choice) - cash_of(full), _at_the_start(full) - _at_the_start(choice)
    is_exchange = (cash * given_up > 0) & (wait == full.pension.terms["defer"])
    given_up = np.where(is_exchange, given_up, np.nan)
    of_1 = floats(np.nan)
    if appraisal.discount:
        of_1 = appraisal.chances_of_living(wait) * appraisal.discount(wait)
    lost = (full.value - choice.value) / of_1 + cash * (1 - appraisal.lump_sum_tax)
    return Exchange(cash / given_up, lost / given_up)


def have_same_terms(one: Choice, other: Choice) -> bool:
    """For one case, and apart from the amount and the cash."""
    own, others = one.pension.terms, other.pension.terms
    names = (own.keys() | others.keys()) - {"amount", "cash", "cash_tax"}
    return all(own.get(name, 0) == others.get(name, 0) for name in names)


def cash_of(choice: Choice) -> Floats:
    return floats(choice.pension.terms.get("cash", 0) + np.zeros(len(choice.value)))


def _at_the_start(choice: Choice) -> Floats:
    terms = choice.pension.terms
    return floats(terms["amount"] * (1 + terms.get("growth_before_start", 0)) ** terms["defer"])
