"""From a person and the terms of an offer to the pension that is valued."""

import numpy as np

from zinsfuss.base.arrays import Array, Floats, first_where, floats, require
from zinsfuss.base.calendar import current_day
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import check_years
from zinsfuss.contracts.pension import Pension
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import PERIOD_SLACK, on_periods
from zinsfuss.files.tables.catalogue import NATIONAL
from zinsfuss.interest.rates import checked_rates, percent
from zinsfuss.lives.expectancy import with_expectancies
from zinsfuss.lives.statuses import Lives
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import AnyField, FieldGroup
from zinsfuss.request.pensions import Household, Offer, Today
from zinsfuss.request.terms import LifeTerms
from zinsfuss.steps.lives import lives_of, warn_about_birthdays, with_ages

MONTHS = 12
_OF_THE_SPOUSE = {f"also_{name}": f"spouse_{name}" for name in ("age", "sex", "birth_date")}
_LONG_GUARANTEE = 36
_RARE_AGE = 105  # Hardly anyone expects to live beyond this.


def day_of_ages(basis: Basis, household: Household) -> Array | None:
    """The day on which the ages are taken, if anything depends on it."""
    has_dates = household.birth_date is not None or household.spouse_birth_date is not None
    if not (has_dates or basis.lacks_birth_years()):
        return None
    return current_day() if household.valuation_date is None else household.valuation_date


def household_of(cases: Today, basis: Basis, household: Household) -> list[Lives]:
    """The member, and the spouse if there is one."""
    if basis.table is None:
        raise UsageError(_which_table(), "table")
    if household.spouse_age is None and household.spouse_birth_date is None:
        household.refuse(f"needs {option('spouse_age')}", Household.spouse_sex)
    given = {name: getattr(household, ours) for name, ours in _OF_THE_SPOUSE.items()}
    given |= {"birth_date": household.birth_date, "valuation_date": day_of_ages(basis, household)}
    terms = LifeTerms().with_values(given)
    try:
        member, *spouse = lives_of(with_ages(cases, terms).need(Today.age), basis, terms)
    except ZinsfussError as error:
        error.field = _OF_THE_SPOUSE.get(error.field or "", error.field)
        raise
    if household.birth_date is not None:
        warn_about_birthdays(member.tables.first, notes_nearest=False)
    member.check()
    for life in spouse:
        life.check(may_lack=True)
    years = household.life_expectancy
    if years is not None:
        if household.fractional == "law":
            reason = f"law does not go with {option('life_expectancy')}, which scales the table"
            household.refuse(reason, Household.fractional)
        member = _expecting(member, years)
    for table in member.tables.values:
        if household.fractional == "law" and table.law is None:
            raise ZinsfussError(f"{table.name} is not given by a law", "fractional")
    return [member, *spouse]


def _which_table() -> str:
    countries = (f"\n  {country:16}{', '.join(names)}" for country, names in NATIONAL.items())
    return (
        f"{option('table')} is missing. Give one of these, with {option('sex', 'male')} or female:"
        f"{''.join(countries)}\n"
        "These are of the whole population, and pensioners live longer than that.\n"
        "For the US, iam-2012 is of annuitants, and us-2010cm of both sexes together.\n"
        "A file with your scheme's own table will do too"
    )


def _expecting(member: Lives, years: Floats) -> Lives:
    def as_an_age(wrong: Array) -> str:
        given, age = first_where(wrong, years), first_where(wrong, member.ages)
        meant = f"; to live to {given:g}, give {given - age:.4g}" if given > age else ""
        return (
            f"{option('life_expectancy')} counts from now, so {given:g} is to age "
            f"{age + given:.4g}{meant}"
        )

    check_years(years, "life_expectancy")
    scaled, is_reached = with_expectancies(member, years)
    reason = "no scaling of the table gives that life expectancy. "
    require(is_reached, years, lambda _: reason + as_an_age(~is_reached), "life_expectancy")
    is_odd = (member.ages + years > _RARE_AGE) & (years > member.ages)
    if is_odd.any():
        warn(as_an_age(is_odd))
    return scaled


def check_money(group: FieldGroup, field: AnyField, may_be_zero: bool = False) -> None:
    sums = getattr(group, field.name)
    if sums is not None:
        is_sum = (sums >= 0 if may_be_zero else sums > 0) & (sums < 1e18)
        require(is_sum, sums, lambda bad: f"{option(field.name)} cannot be {bad:g}", field.name)


def tax_of(household: Household, field: AnyField) -> Floats:
    given = getattr(household, field.name)
    shares = floats(0 if given is None else given)
    require(
        (shares >= 0) & (shares < 1),
        shares,
        lambda bad: f"{option(field.name)} must be from 0% to under 100%, not {percent(bad)}",
        field.name,
    )
    return shares


def pension_of(
    offer: Offer, lives: list[Lives], household: Household, lump_sum: Floats | None
) -> Portfolio:
    """It lacks the term `amount` if that is still to be found."""
    ages, starts = lives[0].ages, _starts(offer, lives[0])
    terms = {"defer": starts - ages, **_rises(offer, starts), **_bridge(offer, starts)}
    terms |= _for_the_spouse(offer, lives) | _money(offer, household)
    if offer.guarantee is not None:
        is_long = offer.guarantee >= _LONG_GUARANTEE
        if is_long.any():
            years = first_where(is_long, offer.guarantee)
            warn(
                f"{option('guarantee')} is in years; for {years:g} months, give "
                f"{years / MONTHS:.5g}",
                field="guarantee",
            )
        terms["guarantee"] = on_periods(offer.guarantee, MONTHS)
    if lump_sum is None:
        offer.refuse(
            f"needs {option('lump_sum')}, which is the price that comes back", Offer.refund
        )
    elif offer.refund:
        terms |= {"refund": np.asarray(offer.refund), "price": lump_sum}
    arrays = {name: np.asarray(term) for name, term in terms.items()}
    paid_lives = lives if "reversion" in terms else lives[:1]
    return Portfolio(paid_lives, Pension, arrays, household.fractional)


def _money(offer: Offer, household: Household) -> dict[str, Array]:
    check_money(offer, Offer.monthly)
    check_money(offer, Offer.yearly)
    check_money(offer, Offer.cash, may_be_zero=True)
    terms = {"tax": tax_of(household, Household.tax)}
    if offer.monthly is not None:
        offer.refuse(f"does not go with {option('monthly')} in one choice", Offer.yearly)
        terms["amount"] = MONTHS * offer.monthly
    elif offer.yearly is not None:
        terms["amount"] = offer.yearly
    if offer.cash is not None:
        terms |= {"cash": offer.cash, "cash_tax": tax_of(household, Household.lump_sum_tax)}
    return terms


def _starts(offer: Offer, member: Lives) -> Floats:
    if offer.start_age is None:
        if np.any(offer.cola_before_start):
            offer.refuse(f"needs {option('start_age')}", Offer.cola_before_start)
        return floats(member.ages)
    check_years(offer.start_age, "start_age")
    require(
        offer.start_age < member.ends(),
        offer.start_age,
        lambda bad: f"on this table nobody lives to {bad:g}, so the pension would never start",
        "start_age",
    )
    return floats(np.maximum(offer.start_age, member.ages))


def _whole_months(years: Floats) -> Floats:
    return np.ceil(years * MONTHS - PERIOD_SLACK) / MONTHS


def _rises(offer: Offer, starts: Floats) -> dict[str, Array]:
    terms = {}
    if offer.cola_before_start is not None:
        terms["growth_before_start"] = checked_rates(offer.cola_before_start, "cola_before_start")
    if offer.cola is None:
        offer.refuse(f"needs {option('cola')}", Offer.cola_from)
        return terms
    if offer.cola_from is not None:
        check_years(offer.cola_from, "cola_from")
        wait = _whole_months(offer.cola_from - starts)
        if (wait <= 0).any():
            note(
                f"{option('cola_from')} is not after the start, so the first rise comes in the "
                "second year",
                field="cola_from",
            )
        terms["first_rise"] = np.where(wait > 0, wait, 1)
    return terms | {"growth": checked_rates(offer.cola, "cola")}


def _bridge(offer: Offer, starts: Floats) -> dict[str, Array]:
    check_money(offer, Offer.bridge, may_be_zero=True)
    if offer.bridge is None:
        offer.refuse(f"needs {option('bridge')}", Offer.bridge_until)
    if offer.bridge is None or not offer.bridge.any():
        return {}
    until = offer.need(Offer.bridge_until)
    require(
        (until > starts) | (offer.bridge == 0),
        until,
        lambda bad: f"a bridge until age {bad:g} would end before the pension starts",
        "bridge_until",
    )
    years = _whole_months(np.maximum(until - starts, 0))
    return {"bridge": MONTHS * offer.bridge, "bridge_term": years}


def _for_the_spouse(offer: Offer, lives: list[Lives]) -> dict[str, Array]:
    check_money(offer, Offer.pop_up, may_be_zero=True)
    share, pop_up = (floats(0 if x is None else x) for x in (offer.survivor, offer.pop_up))
    require(
        (share >= 0) & (share <= 1),
        share,
        lambda bad: f"a survivor's share must be from 0% to 100%, not {percent(bad)}",
        "survivor",
    )
    if offer.death_before_start == "survivor" and offer.survivor is None:
        offer.refuse(
            f"survivor needs {option('survivor')}, the spouse's share", Offer.death_before_start
        )
    has_spouse = len(lives) > 1 and ~np.isnan(lives[-1].ages)
    for field, figures in (Offer.survivor, share), (Offer.pop_up, pop_up):
        if not np.all(has_spouse | (figures == 0)):
            message = (
                f"{option(field.name)} is about a spouse, and there is none; give "
                f"{option('spouse_age')}"
            )
            raise UsageError(message, field.name)
    if not (share.any() or pop_up.any()):
        return {}
    early = np.asarray(offer.death_before_start)
    return {"reversion": share, "pop_up": MONTHS * pop_up, "death_before_start": early}
