"""How the terms of active members are typed: shares of pay, rates by age, and retirement ages."""

import math
import re

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.base.policy_years import When
from zinsfuss.text.notation import is_typed_rate, parse_decimal, parse_share, run_of_years

Bands = list[tuple[When, float]]  # Each rate holds for a run of ages, or of years of service.
RetirementAges = tuple[tuple[int, float], ...]  # Each age has the share that retires at it.
_MOST_YEARS_OF_PAY = 50


def parse_share_of_pay(text: str) -> float:
    """`4`, `1.5%` or `15/312`."""
    above, slash, below = text.partition("/")
    if slash and "%" not in text and parse_decimal(below):
        share = parse_decimal(above) / parse_decimal(below)
    else:
        share = parse_share(text)
    if not 0 <= share <= _MOST_YEARS_OF_PAY:
        raise ZinsfussError(
            f"{text!r} is no share of a year's pay, such as 1/60, 1.5% or 4; money is an amount"
        )
    return float(share)


def are_bands(text: str) -> bool:
    """Rather than the name of a table."""
    return is_typed_rate(text) or bool(re.match(r" *\d+ *$| *\d[^/\\]*(=|% *$)", text))


def parse_bands(text: str) -> Bands:
    """`20-34=8%,35-=3%`, or `5%` for all years."""
    if not re.search(r"[=:]|\d-", text):
        return [(When(0, math.inf), _parse_chance(text))]
    bands: Bands = []
    # A comma parts two bands only if the next has its own equals sign. Any other is decimal.
    for item in re.split(r";|,(?=[^,=%]*=)", text):
        years, _, rate = item.partition("=")
        run = run_of_years(years.strip())
        if run is None or not run.first <= min(run.last, MAX_AGE):
            raise ZinsfussError(f"{item.strip()!r} is not whole years with a rate, as 20-34=8% is")
        if any(run.first <= other.last and other.first <= run.last for other, _ in bands):
            raise ZinsfussError(f"{years.strip()} overlaps earlier years; give each year one rate")
        bands.append((run, _parse_chance(rate)))
    return bands


def parse_retirement_ages(text: str) -> RetirementAges:
    """`65`, or `60=30%,65=100%`."""
    if "=" not in text and not text.removesuffix(".0").isdecimal():
        raise ZinsfussError(f"{text!r} is not a whole age; write 65, or 60=30%,65=100%")
    bands = parse_bands(text if "=" in text else f"{text.removesuffix('.0')}=100%")
    if any(run.last > MAX_AGE for run, _ in bands):
        raise ZinsfussError(f"{text!r} has no last age; write 65, or 60=30%,65=100%")
    ages = sorted(
        (age, share) for run, share in bands for age in range(run.first, int(run.last) + 1)
    )
    if ages[-1][1] != 1:
        raise ZinsfussError(f"all must have retired by the last age, so write {ages[-1][0]}=100%")
    return tuple(ages)


def _parse_chance(text: str) -> float:
    chance = parse_share(text)
    if not 0 <= chance <= 1:
        raise ZinsfussError(f"{text.strip()!r} is no share from 0% to 100%; write it as 8% or 0.08")
    return float(chance)
