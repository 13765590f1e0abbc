"""How likely a choice is to turn out worth more than its rival, over all the months of death."""

from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Floats, take_rows
from zinsfuss.contracts.distribution import chance_of_more
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.discount import FlatRates
from zinsfuss.jobs.pensions.appraisal import Appraisal, Choice

_TIE = 1e-9  # A lead of this share of a year's pension is only rounding.


def chances_ahead(appraisal: Appraisal, choice: Choice) -> Floats:
    """With no rate given, the plain sums are compared."""
    chances, rival = np.full(appraisal.count, np.nan), choice.rival
    if rival is None:
        return chances
    discount = appraisal.given_discount or FlatRates(0)
    of_rival = rival.arrays() if isinstance(rival, Portfolio) else [rival]
    for rows, pension in choice.pension.distinct(discount.per_case, *of_rival):
        row = rows[0] if isinstance(rows, np.ndarray) else 0
        sides, least = [pension], _TIE * pension.terms["amount"].item()
        if isinstance(rival, Portfolio):
            sides.append(rival.rows(row))
        else:
            least += take_rows(rival, row).item()
        if pension.fractional == "woolhouse":  # It stands in for monthly payments, as here.
            sides = [replace(side, fractional="udd") for side in sides]
        less = [part for side in sides[1:] for part in side.first_contract().parts]
        status = max(sides, key=lambda side: len(side.lives)).first_status()
        at = discount.for_cases(np.asarray(take_rows(discount.per_case, row)))
        chances[rows] = chance_of_more(sides[0].first_contract().parts, less, least, status, at)
    return chances
