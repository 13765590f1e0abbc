"""Questions that make no sense get a sentence, and so do figures that were probably mistyped."""

import re
from collections.abc import Sequence

import numpy as np

from zinsfuss.base.arrays import Flags, first_where, require
from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.wording import one_of, option
from zinsfuss.contracts.pension import LONGEST_REFUND
from zinsfuss.jobs.pensions.appraisal import Appraisal, Choice
from zinsfuss.jobs.pensions.break_even import RATES_BETWEEN_CHOICES, contract_of
from zinsfuss.jobs.pensions.offers import MONTHS
from zinsfuss.request.pensions import Offer
from zinsfuss.text.money import MoneyStyle

_HIGHEST_RETURN = 0.25  # No scheme offers a lump sum that must earn more.
_FEWEST_PAYMENTS = 15
_MOST_A_MONTH = 12_000  # This holds in currencies of about the dollar's worth.
_LIKE_THE_DOLLAR = re.compile(
    r"(?i)|(us|au|ca|nz|[ac])?\$|[£€]|(usd|eur|gbp|chf|cad|aud|dol|pou).*"
)
_LIKE_A_YEAR = 8  # One choice that pays so many times another's amount may be for a year.
_LEAST_POP_UP, _MOST_BESIDE_A_YEAR = 0.45, 2  # These are shares of a month's pension.
_BESIDE_THE_AMOUNT = {
    "price": "the refund",
    "bridge": "the bridge",
    "pop_up": "the pop-up amount",
    "cash": "the cash",
}


def unexplained(choice: Choice) -> Flags:
    """Only a rate of no meaning makes the pension equal to the lump sum, if any does."""
    rates = choice.rate.at
    is_too_large = (rates < RATES_BETWEEN_CHOICES[0]) & np.isnan(choice.catch_up.at)
    return np.isnan(rates) | is_too_large


def check(appraisal: Appraisal, offers: Sequence[Offer], money: MoneyStyle) -> None:
    choices = appraisal.choices
    for place, choice in sorted(enumerate(choices), key=lambda pair: pair[1].is_solved):
        if choice.is_solved:
            _check_solution(choice, "the pension" if len(choices) == 1 else f"choice {place + 1}")
        else:
            _warn_about_amount(appraisal, choice, offers[place].yearly is not None, money)
        if appraisal.lump_sum is not None and (is_wrong := unexplained(choice)).any():
            sentence = _no_rate(appraisal, choice, is_wrong, money)
            if appraisal.implied_rate and place == appraisal.anchor:
                raise ZinsfussError(sentence, "lump_sum")
            warn(sentence)
        _check_terms(choice, any(offer.yearly is not None for offer in offers), money)


def _no_rate(appraisal: Appraisal, choice: Choice, is_wrong: Flags, money: MoneyStyle) -> str:
    assert appraisal.offered_sum is not None
    lump_sum, monthly = (first_where(is_wrong, x) for x in (appraisal.offered_sum, choice.monthly))
    is_small = first_where(is_wrong, np.isnan(choice.rate.at) & (choice.rate.lead > 0))
    reason = "far too small" if is_small else "more than the pension would pay in the longest life"
    return (
        f"no rate of interest explains a lump sum of {money.in_full(lump_sum)} for "
        f"{money.in_full(monthly)} a month: it is {reason}. Check both amounts"
    )


def _check_solution(choice: Choice, name: str) -> None:
    if np.isnan(choice.monthly).any():
        terms = choice.pension.terms
        causes = [words for term, words in _BESIDE_THE_AMOUNT.items() if np.any(terms.get(term, 0))]
        reason = f": at this rate {one_of(causes)} alone is worth as much" if causes else ""
        raise ZinsfussError(f"no monthly amount gives {name} the same value{reason}", "monthly")


def _check_terms(choice: Choice, is_by_year: bool, money: MoneyStyle) -> None:
    terms = choice.pension.terms
    shares = {name: terms.get(name, 0) / MONTHS / choice.monthly for name in ("pop_up", "bridge")}
    is_small = (shares["pop_up"] > 0) & (shares["pop_up"] < _LEAST_POP_UP)
    if is_small.any():
        warn(
            f"{option('pop_up')} is the whole pension after the spouse's death, and is far below "
            f"the {money.in_full(first_where(is_small, choice.monthly))} a month before it",
            field="pop_up",
        )
    for name, share in shares.items():
        if is_by_year and (share > _MOST_BESIDE_A_YEAR).any():
            warn(f"{option(name)} is for a month, even beside {option('yearly')}", field=name)
    if terms.get("refund") == "instalments":
        years = contract_of(choice.pension).years_to_repay()
        message = f"the instalments would not repay the lump sum within {LONGEST_REFUND} years"
        require(years <= LONGEST_REFUND, years, lambda _: message, "refund")


def _warn_about_amount(
    appraisal: Appraisal, choice: Choice, is_yearly: bool, money: MoneyStyle
) -> None:
    """A lump sum shows the scale of the currency. Without one, the amount alone must tell."""
    if appraisal.lump_sum is not None:
        # A late start keeps the rate down, but the lump sum is then very few payments.
        is_odd = choice.rate.at > _HIGHEST_RETURN
        is_odd |= appraisal.lump_sum < _FEWEST_PAYMENTS * choice.monthly
        is_odd &= ~unexplained(choice)
        is_odd &= appraisal.expectancy > 4  # The very old are offered such sums.
        reason = f"beside the lump sum, so check both; a sum that comes with it is {option('cash')}"
    else:
        is_odd = (choice.monthly >= _MOST_A_MONTH) & bool(_LIKE_THE_DOLLAR.fullmatch(money.unit))
        is_odd &= not is_yearly
        least = np.min([other.monthly for other in appraisal.choices], axis=0)
        is_odd, reason = is_odd | (choice.monthly > _LIKE_A_YEAR * least), "for a pension"
    if not is_odd.any():
        return
    monthly = first_where(is_odd, choice.monthly)
    if is_yearly:
        warn(f"{money.in_full(MONTHS * monthly)} a year is very high {reason}", field="yearly")
    else:
        warn(
            f"{money.in_full(monthly)} a month is very high {reason}. If it is the amount for a "
            f"year, give {option('monthly')} {round(monthly / MONTHS, 2):.12g} or "
            f"{option('yearly')} {monthly:.12g}",
            field="monthly",
        )
