"""Jecklin's riders: an event that brings the sum forward, or ends the premiums."""

from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.contracts.contract import Annuity
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.discount import Discount
from zinsfuss.lives.statuses import Certain, Life, Several, Status
from zinsfuss.lives.table import LifeTable


class Recurring(NamedTuple):
    """Annual premiums per unit paid: z = z_1 + z_2."""

    premium: Floats
    interest_part: Floats
    maturity_part: Floats


class Change(NamedTuple):
    """Annual premiums per unit insured, before and after, and the two parts of the difference."""

    before: Floats
    after: Floats
    interest_part: Floats
    premium_part: Floats
    single_premium: Floats


class Policy(NamedTuple):
    """P = (1 − d·ä)/ä': the sum is paid when `cover` fails; premiums stop when `payer` does."""

    cover: Status
    payer: Status


# Jecklin's six examples. "x" is the insured, "y" the other life or the event, "" a certainty.
CHANGES = {
    "fixed-term-to-endowment": (("", "x"), ("x", "x")),
    "waiver-to-advance": (("x", "xy"), ("xy", "xy")),
    "child-waiver": (("x", "x"), ("x", "xy")),
    "disability-waiver": (("x", "x"), ("x", "xy")),
    "joint-lives": (("x", "x"), ("xy", "xy")),
    "fixed-term-to-child": (("", "y"), ("x", "xy")),
}


def recurring(
    status: Status, frequencies: Floats, discount: Discount, paid_at_start: bool = False
) -> Recurring:
    """An event with these expected numbers in each year of the term, paid to those alive."""
    term = len(frequencies)
    years = np.arange(term + 1.0)
    alive = status.survival(years)
    paid = np.append(frequencies, 0) if paid_at_start else np.append(0, frequencies)
    annuity = discount.value_of(Annuity("due", term).payments(status))
    premium = discount.value_of(CashFlow(years, paid * alive)) / annuity
    # Interest in advance is lost, each year, on all that has been paid out so far.
    lost = CashFlow(years[:-1], (np.cumsum(paid) * alive)[:-1])
    interest_part = _interest_in_advance(lost, discount) / annuity
    return Recurring(premium, interest_part, premium - interest_part)


def event_status(probabilities: Floats) -> Status:
    """Not yet struck by an event that happens once, with these chances in each year."""
    if not ((probabilities >= 0) & (probabilities <= 1)).all():
        raise ZinsfussError("the chance of an event that happens once must be within 0..1")
    struck = np.maximum.accumulate(probabilities == 1)
    return Life(LifeTable(np.where(struck, 1, probabilities)), 0)


def decompose(before: Policy, after: Policy, term: int, discount: Discount) -> Change:
    """P_2 − P_1 = [d(ä_1 − ä_2) + P_1(ä'_1 − ä'_2)]/ä'_2."""
    flows = [Annuity("due", term).payments(status) for status in (*before, *after)]
    interest_1, interest_2 = (_interest_in_advance(cover, discount) for cover in flows[::2])
    payer_1, payer_2 = map(discount.value_of, flows[1::2])
    first, second = (1 - interest_1) / payer_1, (1 - interest_2) / payer_2
    single = interest_1 - interest_2
    return Change(first, second, single / payer_2, first * (payer_1 - payer_2) / payer_2, single)


def _interest_in_advance(sums: CashFlow, discount: Discount) -> Floats:
    """The value of a year's interest on each of these sums. At a flat rate it is d times theirs."""
    return discount.value_of(sums) - discount.value_of(CashFlow(sums.times + 1, sums.amounts))


def policies(change: str, insured: Status, other: Status) -> tuple[Policy, Policy]:
    """The two sides of one of Jecklin's examples."""
    statuses = {"": Certain(), "x": insured, "y": other, "xy": Several([insured, other])}
    before, after = (Policy(statuses[cover], statuses[payer]) for cover, payer in CHANGES[change])
    return before, after
