"""From a benefit and the terms of its pricing to the sides that are valued."""

from dataclasses import replace
from itertools import chain

import numpy as np

from zinsfuss.base.arrays import Floats, first_where, floats
from zinsfuss.base.errors import UsageError, warn
from zinsfuss.base.policy_years import PER_1000, PER_POLICY, Entry
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies, premiums_for
from zinsfuss.interest.discount import Discount
from zinsfuss.request.basis import Basis
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.terms import Ages, AnnuityTerms, PremiumTerms, Terms
from zinsfuss.steps.portfolios import portfolio_of

_QUARTERLY = 4
_SUMS = "amount", PER_POLICY, PER_1000
_OF_PREMIUMS = "premium_term", "premium_frequency", "return_premiums"


def policies_of(
    cases: Ages,
    basis: Basis,
    terms: Terms,
    policy: PolicyTerms,
    measures: RiskMeasures = RiskMeasures(),  # noqa: B008 - it holds nothing
) -> Policies:
    """With `PremiumTerms` the premium is solved for, unless the policy has one."""
    cover = portfolio_of(cases, basis, _of_benefit(terms))
    has_premiums = isinstance(terms, PremiumTerms) or policy.premium is not None
    is_risk_of_loss = has_premiums and (measures.variance or cover.contract_type is Annuity)
    if (
        policy.is_for_pricing
        or is_risk_of_loss
        or measures.given().keys() & {"percentile", "policies"}
    ):
        return priced(cover, policy, has_premiums, measures)
    return Policies(cover, cover, _premiums(cover, policy, has_premiums))


def priced(
    cover: Portfolio,
    policy: PolicyTerms,
    has_premiums: bool,
    measures: RiskMeasures = RiskMeasures(),  # noqa: B008
) -> Policies:
    """The sides of a `Policy`. Its checks are loaded only here, so one value starts quickly."""
    from zinsfuss.contracts.policy import Policy, has_refunds
    from zinsfuss.steps.policy_checks import check_policy

    paying = _premiums(cover, policy, has_premiums)
    check_policy(cover, paying, policy, measures)
    figures = figures_of(policy)
    terms = {**cover.terms, **figures, "side": np.array("outgo")}
    outgo = replace(cover, contract_type=Policy, terms=terms)
    if cover.contract_type is Annuity:
        outgo = outgo.changed(kind="annuity")
    if paying is None:  # Each year then counts as a premium year.
        return Policies(cover, outgo.changed(premium_term=terms["defer"] + terms["term"]))
    returns = False if policy.return_premiums is None else policy.return_premiums
    of_premiums = {
        f"premium_{name}": paying.terms[name] for name in ("term", "timing", "frequency")
    }
    outgo = outgo.changed(**of_premiums, return_premiums=returns)
    payers = _on_payers(outgo)
    return Policies(
        cover,
        outgo,
        payers.changed(side="income"),
        payers.changed(side="refunds") if np.any(returns) or has_refunds(figures) else None,
        None if policy.premium is None else floats(policy.premium),
        solved_in=int(bool(np.any(policy.preliminary_term))),
    )


def figures_of(policy: PolicyTerms) -> dict[Entry, Floats]:
    figures = {} if policy.amount else {Entry("amount"): floats(1)}
    for entry, figure in chain(*policy.by_year().values()):
        # Expenses that overlap add up. Any other overlap has been refused.
        figures[entry] = floats(figures[entry] + figure) if entry in figures else figure
    return figures


def warn_about_instalment(policies: Policies, discount: Discount) -> None:
    """People know their monthly premium, but a premium here is the year's total."""
    per_year = policies.outgo.terms.get("premium_frequency", floats(1))
    if policies.premium is None or not np.any(per_year >= _QUARTERLY):
        return
    with np.errstate(all="ignore"):
        values = [sums[0] for sums in policies.sums(discount)]
        share = policies.premium / policies._replace(premium=None).result(values)
    is_odd = (share**2 * per_year < 1) & (2 * share * per_year > 1) & (per_year >= _QUARTERLY)
    if np.any(is_odd):
        premium, count = (first_where(is_odd, x) for x in (policies.premium, per_year))
        warn(
            f"a premium of {premium:,.10g} is taken as the year's total, and is far too little; "
            f"if it is one instalment, give {premium * count:.10g}"
        )


def check_timing(timing: object, kind: object) -> None:
    if np.any(timing == "due") and not np.any(kind == "annuity"):
        raise UsageError(f"{option('timing', 'due')} needs {option('kind', 'annuity')}", "timing")


def _of_benefit(terms: Terms) -> Terms:
    if not isinstance(terms, PremiumTerms):
        return terms
    check_timing(terms.timing, terms.kind)
    if not np.any(terms.kind == "annuity"):
        return terms
    if not np.all(terms.kind == "annuity"):
        raise UsageError("annuities and insurances are priced in separate calls", "kind")
    return AnnuityTerms.picked_from(terms.given())


def _premiums(cover: Portfolio, policy: PolicyTerms, has_premiums: bool) -> Portfolio | None:
    if has_premiums:
        return premiums_for(cover, policy.premium_term, policy.premium_frequency)
    for name in (name for name in _OF_PREMIUMS if np.any(policy.given().get(name))):
        policy.refuse(f"needs {option('premium')}", policy.fields[name])
    return None


def _on_payers(policies: Portfolio) -> Portfolio:
    """Premiums owe nothing to the sums of money, so more rows are alike without those.

    Where the other life is only a survivor, they rest on the first life alone.
    """
    terms = {n: t for n, t in policies.terms.items() if getattr(n, "kind", "") not in _SUMS}
    policies = replace(policies, terms=terms)
    is_survivor = "reversion" in terms or terms.get("status", np.array("")) == "reversionary"
    if not np.any(is_survivor):
        return policies
    first, *others = policies.lives
    lacking = (life._replace(ages=np.where(is_survivor, np.nan, life.ages)) for life in others)
    return replace(policies, lives=[first, *lacking])
