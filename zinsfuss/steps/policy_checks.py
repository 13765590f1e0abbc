"""What is refused in a policy's terms, and what is said where they may be meant otherwise."""

import math
from functools import reduce
from itertools import pairwise

import numpy as np

from zinsfuss.base.arrays import Floats, first_where, floats, require
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.policy_years import ALWAYS, CLAIM, MATURITY, PER_POLICY, SHARE, When
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.policy import SURRENDER_SHARE, SURRENDER_SUM
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import SLIVER
from zinsfuss.interest.rates import percent
from zinsfuss.request.parsers import PolicyFigures
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.steps.multipliers import HUGE

_WITH_FINAL_SUM = "endowment", "pure-endowment", "fixed-term"
_LEAST_SUM = 100  # Beside a sum insured of this size, a cost below 1 was perhaps meant as a share.


def check_policy(
    cover: Portfolio, paying: Portfolio | None, policy: PolicyTerms, measures: RiskMeasures
) -> None:
    cover.check_ages()
    _check_figures(policy)
    _check_amounts(cover, policy.amount)
    _check_expenses(cover, paying, policy)
    _check_lapses(cover, paying, policy)
    _check_surrender_values(cover, paying, policy)
    _check_premiums(cover, paying, policy)
    _check_percentile(policy, measures)


def _check_figures(policy: PolicyTerms) -> None:
    by_year = policy.by_year().items()
    sums = [(name, x) for name, figures in by_year if name != "lapse" for _, x in figures]
    if policy.premium is not None:
        sums.append(("premium", policy.premium))
    for name, figure in sums:
        is_sound = 0 <= figure.min(initial=0) <= figure.max(initial=0) < HUGE
        is_sound = is_sound or (figure >= 0) & (figure < HUGE)
        require(is_sound, figure, f"a policy's {name} cannot be {{:g}}".format, name)
    for _, rate in policy.lapse:
        why = "a lapse rate must be from 0% to 100%, not {:g}%"
        require((rate >= 0) & (rate <= 1), 100 * rate, why.format, "lapse")
    fees = [cost for entry, cost in policy.expense if entry.kind == PER_POLICY]
    if not policy.amount and any(np.any(x >= 1) for x in (*fees, policy.given().get("premium", 0))):
        warn(
            "the policy is for an amount of 1, beside costs or premiums in money; give "
            f"{option('amount')}",
            field="amount",
        )
    for fee in (fee for fee in fees if np.any((fee > 0) & (fee < 1))):
        if any(np.any(amount >= _LEAST_SUM) for _, amount in policy.amount):
            small = float(fee[(fee > 0) & (fee < 1)][0])
            warn(f"a cost of {small:g} is a sum; for a share of the premium write {percent(small)}")


def _check_amounts(cover: Portfolio, amounts: PolicyFigures) -> None:
    whens, kinds = [entry.when for entry, _ in amounts], cover.terms.get("kind", np.array(""))
    if whens.count(MATURITY) > 1:
        raise ZinsfussError(f"{option('amount')} has two sums at maturity", "amount")
    if MATURITY in whens and not np.isin(kinds, _WITH_FINAL_SUM).all():
        raise UsageError(
            f"{option('amount')} maturity needs {option('kind', 'endowment')}", "amount"
        )
    runs = [when for when in whens if when != MATURITY]
    if runs == [ALWAYS] or not whens:
        return
    is_one_sum = np.isin(kinds, _WITH_FINAL_SUM[1:])
    if is_one_sum.any() and runs:
        raise UsageError(
            f"this kind pays one sum, so {option('amount')} cannot go by policy year", "amount"
        )
    if is_one_sum.all():
        return
    defer = _whole_deferral(cover, "amount")
    _check_within_term(cover, amounts, "amount")
    _check_runs(runs, defer + 1, _years(cover, alive=True), "amount", "an amount")
    # A run of zeros may well stand for the deferral.
    paid = [entry.when for entry, figure in amounts if entry.when != MATURITY and figure.any()]
    earliest = min(paid or runs)
    message = "ends before the policy first pays, in year {:g}; policy years count from today"
    require(
        earliest.last > defer,
        defer + 1,
        f"{option('amount')} {earliest} {message}".format,
        "amount",
    )
    if np.any(earliest.first <= defer):
        note(
            f"the policy years of {option('amount')} count from today, and not from the end of "
            "the deferral",
            field="amount",
        )


def _check_expenses(cover: Portfolio, paying: Portfolio | None, policy: PolicyTerms) -> None:
    entries = [entry for entry, _ in policy.expense]
    _check_within_term(cover, policy.expense, "expense")
    if cover.contract_type is Annuity and any(entry.when == CLAIM for entry in entries):
        raise UsageError(
            f"an annuity has no claim; give {option('expense')} by policy years", "expense"
        )
    if paying is None and any(entry.kind == SHARE for entry in entries):
        raise UsageError(
            f"a share of the premium in {option('expense')} needs {option('premium')}; `zinsfuss "
            f"premium` solves for one, and with {option('premium_term', '1')} for a single premium",
            "expense",
        )
    if any(entry.kind == SHARE and entry.when == CLAIM for entry in entries):
        warn("a share in a claim's cost is of a year's premium; 1% of the sum insured is 10/1000")
    if entries and _pays_after_death(cover):
        note("expenses are counted while the first life is alive, and not after its death")


def _check_lapses(cover: Portfolio, paying: Portfolio | None, policy: PolicyTerms) -> None:
    lapses = policy.lapse
    if not lapses:
        return
    defer, years = _whole_deferral(cover, "lapse"), _years(cover, alive=True)
    _check_within_term(cover, lapses, "lapse")
    _check_runs([entry.when for entry, _ in lapses], floats(1), years - 1, "lapse", "a rate")
    if paying or cover.contract_type is Annuity:
        paid_up = np.ceil(paying.terms["term"]) if paying else defer + 1
        late = (np.any((x > 0) & (e.when.last >= paid_up) & (paid_up < years)) for e, x in lapses)
        if any(late):
            when = "after the last premium" if paying else "once the annuity is paid"
            paid = "" if policy.surrender_value else ", with nothing paid out"
            note(f"lapses go on {when}{paid}; a rate of 0 for those years ends them")


def _check_surrender_values(
    cover: Portfolio, paying: Portfolio | None, policy: PolicyTerms
) -> None:
    name, values = "surrender_value", policy.surrender_value
    if not values:
        return
    if not policy.lapse:
        raise UsageError(f"{option(name)} is paid on a lapse, and needs {option('lapse')}", name)
    _check_within_term(cover, values, name)
    _check_overlaps([entry.when for entry, _ in values], name, "a value")
    has_share = any(entry.kind == SURRENDER_SHARE for entry, _ in values)
    share = f"a share of the premiums in {option(name)}"
    if has_share and paying is None:
        raise UsageError(f"{share} needs {option('premium')}", name)
    if has_share and np.any(policy.preliminary_term):
        raise UsageError(f"{share} does not go with {option('preliminary_term')}", name)
    sums = [figure for entry, figure in values if entry.kind == SURRENDER_SUM]
    if not policy.amount and any(np.any(figure > 1) for figure in sums):
        warn(
            f"the policy is for an amount of 1, but {option(name)} is more; give {option('amount')}"
        )
    elif any(np.any(amount >= _LEAST_SUM) for _, amount in policy.amount):
        for figure in sums:
            is_small = (figure > 0) & (figure <= 1)
            if is_small.any():
                small = first_where(is_small, figure)
                warn(f"a surrender value of {small:g} is a sum; for a share write {percent(small)}")


def _check_premiums(cover: Portfolio, paying: Portfolio | None, policy: PolicyTerms) -> None:
    defer = cover.terms["defer"]
    if cover.contract_type is Annuity and paying:
        if "timing" not in cover.terms:
            note(
                "the annuity is paid in arrear; for payments in advance give "
                f"{option('timing', 'due')}",
                field="timing",
            )
        if np.any(policy.return_premiums) and not defer.any():
            note("premiums are returned only on death before an annuity starts, and this one has")
    if not np.any(policy.preliminary_term):
        return
    if not np.all(policy.preliminary_term):
        raise UsageError("preliminary_term must be one for all the cases", "preliminary_term")
    if paying is None or policy.premium is not None or np.any(policy.return_premiums):
        message = f"needs a premium to solve for, and does not go with {option('return_premiums')}"
        raise UsageError(f"{option('preliminary_term')} {message}", "preliminary_term")
    years = np.minimum(paying.terms["term"], _years(cover, alive=True))
    why = f"{option('preliminary_term')} needs premiums after the first year"
    require(years > 1, years, lambda _: why, "preliminary_term")
    if policy.expense:
        note(
            f"under {option('preliminary_term')}, the first premium pays for the first year's "
            "expenses; the later premiums and the reserves allow for the others",
            field="preliminary_term",
        )


def _check_percentile(policy: PolicyTerms, measures: RiskMeasures) -> None:
    chance = measures.percentile
    if chance is None:
        measures.refuse(f"needs {option('percentile')}", RiskMeasures.policies)
        return
    policy.refuse(
        f"does not go with {option('percentile')}; give {option('policies')}", PolicyTerms.count
    )
    why = "a percentile is a chance above 0% and below 100%, such as 95% or 0.95, and not {:g}%"
    require((chance > 0) & (chance < 1), 100 * chance, why.format, "percentile")
    count = measures.policies
    if count is not None:
        is_count = (count >= 1) & (count < HUGE) & (count == np.floor(count))
        require(is_count, count, "a number of policies cannot be {:g}".format, "policies")


def _check_runs(runs: list[When], first: Floats, last: Floats, name: str, what: str) -> None:
    """Each of the years from `first` to `last` must be in exactly one run."""
    _check_overlaps(runs, name, what)
    runs = sorted(runs)
    starts = [first, *(floats(run.last + 1) for run in runs)]
    for gap, before in zip(starts, [*(floats(run.first) for run in runs), last + 1], strict=True):
        why = f"{option(name)} leaves year {{:g}} without {what}; where there is none, give 0"
        require(gap >= before, gap, why.format, name)


def _check_overlaps(runs: list[When], name: str, what: str) -> None:
    for earlier, later in pairwise(sorted(runs)):
        if later.first <= earlier.last:
            raise ZinsfussError(f"{option(name)} gives year {later.first} {what} twice", name)


def _check_within_term(cover: Portfolio, figures: PolicyFigures, name: str) -> None:
    """One basis of expenses or of lapses may serve policies of many terms, though."""
    years = _years(cover)
    for (_, when), figure in figures:
        named = when.first if when.last == math.inf else when.last
        if when.name or not np.any(named > years):
            continue
        term = first_where(named > years, years)
        missing = f"{term:g} years: the policy has no year {max(when.first, term + 1):g}"
        if name == "amount" or figure.ndim or not years.ndim:
            raise ZinsfussError(f"{option(name)} {when} is past the term of {missing}", name)
        note(
            f"some policies end before year {named:g} of {option(name)}, and take only their own "
            "years"
        )


def _years(cover: Portfolio, alive: bool = False) -> Floats:
    """The policy's years, or those in which somebody may be `alive`."""
    end = cover.terms["defer"] + cover.terms["term"]
    if alive and cover.lives:
        end = np.minimum(end, reduce(np.fmax, (life.ends() - life.ages for life in cover.lives)))
    return floats(np.abs(np.ceil(end - SLIVER)))


def _whole_deferral(cover: Portfolio, name: str) -> Floats:
    defer = cover.terms["defer"]
    why = f"{option(name)} goes by policy years, so the deferral must be whole years, not {{:g}}"
    require(np.abs(defer - np.rint(defer)) < SLIVER, defer, why.format, name)
    return floats(np.rint(defer))


def _pays_after_death(cover: Portfolio) -> bool:
    """For long after it, so that a death does not end the policy."""
    terms = cover.terms
    words = terms.get("kind") == "fixed-term", terms.get("status") == "reversionary"
    return any(np.any(x) for x in (*words, terms.get("guarantee"))) or "reversion" in terms
