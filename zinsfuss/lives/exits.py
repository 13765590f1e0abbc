"""When and why active members leave service. Arrays have years or dates first, and lives last."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.lives.decrements import DEATH, Decrement, Decrements

RETIREMENT, WITHDRAWAL = "retirement", "withdrawal"
CAUSES = DEATH, "disability", WITHDRAWAL, RETIREMENT  # At a year's end they act in this order.
_GREATEST_FORCE = 1e300  # A rate of 100% has no finite force.


class Exits(NamedTuple):
    times: Floats  # These are years from today. The first is today, for those who retire now.
    in_service: Floats  # This is the chance of being in service just before each date.
    chances: dict[str, Floats]  # These are the chances of leaving on each date, by cause.


def exits(rates: Mapping[str, Floats], on_birthdays: Floats, is_mid_year: bool) -> Exits:
    """From each cause's yearly `rates`, and the shares that retire on each birthday from today."""
    shares = (_at_mid_year if is_mid_year else _at_year_end)(rates, on_birthdays)
    dates = np.arange(len(shares[DEATH]))[:, None]
    each = [Decrement(cause, list(enumerate(shares[cause], 1))) for cause in CAUSES]
    decrements = Decrements(each, last=len(dates))
    return Exits(
        floats(dates[:, 0] / (2 if is_mid_year else 1)),
        decrements.staying(dates),
        {cause: decrements.leaving(cause, dates + 1) for cause in CAUSES},
    )


def _at_year_end(rates: Mapping[str, Floats], on_birthdays: Floats) -> dict[str, Floats]:
    """In the year that ends with everyone retiring, there is no other exit but death."""
    shares = {cause: np.zeros_like(on_birthdays) for cause in CAUSES}
    for cause, share in shares.items():
        share[1:] = rates[cause] if cause == DEATH else rates[cause] * (on_birthdays[1:] < 1)
    shares[RETIREMENT] += (1 - shares[RETIREMENT]) * on_birthdays
    return shares


def _at_mid_year(rates: Mapping[str, Floats], on_birthdays: Floats) -> dict[str, Floats]:
    """The causes compete as constant forces. Each share is of those whom the others have left."""
    with np.errstate(divide="ignore"):
        forces = {cause: np.minimum(-np.log1p(-rates[cause]), _GREATEST_FORCE) for cause in CAUSES}
    total = floats(sum(forces.values()))
    shares, left = {}, np.ones_like(total)
    for cause, force in forces.items():
        leaving = _ratio(force, total) * -np.expm1(-total)
        shares[cause] = np.zeros((2 * len(total) + 1, total.shape[1]))
        shares[cause][1::2] = np.minimum(_ratio(leaving, left), 1)
        left = left - leaving
    shares[RETIREMENT][::2] = on_birthdays
    return shares


def _ratio(part: Floats, whole: Floats) -> Floats:
    return floats(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0))
