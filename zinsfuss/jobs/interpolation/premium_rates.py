"""`invert-rate` for a policy in money: the rate that a quoted premium implies."""

from functools import partial

import numpy as np

from zinsfuss.base.arrays import Floats, Rows, common_shape, floats
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.contracts.premiums import Policies
from zinsfuss.estimation.estimates import Result
from zinsfuss.interest.crossings import crossings
from zinsfuss.interest.discount import Discount, FlatRates, OnCurve
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.interpolation import interpolation
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.estimates import KnownOfAnyKind, RateChange
from zinsfuss.request.policies import PolicyTerms
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AnnuityTerms, AtValues
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, keyed
from zinsfuss.results.columns import METHOD, RATE, SPREAD, VALUE
from zinsfuss.results.policy_headings import of_policy
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.multipliers import asked_for_one
from zinsfuss.steps.policies import check_timing, priced, warn_about_instalment
from zinsfuss.steps.portfolios import cover_of_kind
from zinsfuss.steps.rate_changes import approximations, gathered, moved
from zinsfuss.steps.table_ends import note_policies_end

_USUAL_RATE = 0.03  # Of several rates, the one nearest to this is given.
_NO_BOUNDS = (
    "no bounds: a premium may rise as well as fall with the rate, so far-off rates may give it too"
)


def rate_behind(
    cases: AtValues,
    basis: Basis,
    terms: AnnuityTerms,
    known: KnownOfAnyKind,
    rate_change: RateChange,
    curve: CurveSource,
    policy: PolicyTerms,
) -> Answer:
    """The rate behind a premium, if the policy has one, or else behind a value."""
    request = cases, basis, terms, known, rate_change, curve
    if policy.is_for_pricing:
        typed = (field for field in known.fields.values() if field is not KnownOfAnyKind.kind)
        known.refuse("does not go with a policy's premiums, expenses or lapses", *typed)
        if not terms.certain:
            basis.need(Basis.table)
    if policy.premium is not None:
        cases.refuse(f"does not go with {option('premium')}, whose rate is wanted", AtValues.value)
        return _rate_of_premium(*request, policy)
    policy.refuse(
        f"needs {option('premium')}", PolicyTerms.premium_term, PolicyTerms.premium_frequency
    )
    if known.known and policy.amount:
        note(
            f"the value is taken to be for {option('amount')}, and the known values for an amount "
            "of 1",
            field="amount",
        )
    multipliers = policy.as_multipliers()
    if policy.is_for_pricing:  # The contract has the amounts itself.
        multipliers = multipliers.with_values({"amount": None, "currency": None})
    answer = asked_for_one(Question(interpolation.invert_rate, *request, policy), multipliers)
    if VALUE in answer.keys:  # It was scaled to the value for 1.
        answer = answer._replace(keys=answer.keys | {VALUE: cases.need(AtValues.value)[0]})
    return answer


@takes_compounding
def _rate_of_premium(
    cases: AtValues,
    basis: Basis,
    terms: AnnuityTerms,
    known: KnownOfAnyKind,
    rate_change: RateChange,
    curve: CurveSource,
    policy: PolicyTerms,
) -> Answer:
    """As for `premium`, the benefit is an insurance unless its kind says otherwise."""
    kind = known.given().get("kind", "annuity" if terms.certain else None)
    if kind in ("liability", "entry-age"):
        raise UsageError(f"{option('premium')} does not go with {option('kind')} {kind}", "kind")
    check_timing(terms.timing, kind)
    policies = priced(cover_of_kind(cases, basis, terms, kind), policy, has_premiums=True)
    cover, shape = policies.cover, common_shape([np.zeros(1), *cases.arrays(), *policies.arrays()])
    ages = cover.lives[0].ages if cover.lives and cover.lives[0].ages.ndim else None
    keys = keyed(ages, {VALUE: np.broadcast_to(policy.need(PolicyTerms.premium), shape)})
    warn_about_instalment(policies, FlatRates(_USUAL_RATE))
    rates = _exact(policies, FlatRates(0), _USUAL_RATE, -1, "rate") + np.zeros(shape)
    note_policies_end(policies, rates)
    answer = Answer([{RATE: rates}], {**keys, METHOD: np.array("exact")})
    lines = headings.moved_from(rate_change.old_rates, "rate")
    if curve.curve is not None:
        rate_change.refuse(f"does not go with {option('curve')}")
        on_curve = OnCurve(curve.load())
        spreads = _exact(policies, on_curve, 0, on_curve.curve.lowest_spread, "spread")
        answer = answer._replace(
            methods=[{RATE: rates, SPREAD: spreads + 0 * rates}],
            basis=interest.basis_of(on_curve, cover),
        )
        lines = [headings.OF_SPREADS.replace("value", "premium")]
    elif names := rate_change.names():
        answer = gathered(_estimated(policies, rates, basis, rate_change), keys, names, rates)
    else:
        curve.refuse(f"needs {option('curve')}", *OF_CURVES)
        rate_change.refuse_settings()
    before = "rate behind the premium for the "
    return answer._replace(
        heading=lambda: headings.heading(cover, before) + of_policy(policies, policy) + lines
    )


def _exact(
    policies: Policies, discount: Discount, near: float, lowest: float, sought: str
) -> Floats:
    def loss(trial: Floats) -> Floats:
        return policies.exact(policies.sums(discount.for_cases(trial)))

    found = crossings(loss, near, lowest)
    for row in np.flatnonzero(np.isnan(found.nearest))[:1]:
        one, (low, high) = policies.rows(row), found.searched
        side = "less" if one.exact(one.sums(discount.for_cases(floats(near)))) < 0 else "more"
        raise ZinsfussError(
            f"no {sought} from {low:.0%} to {high:.0%} gives a premium of {one.premium:.10g}: "
            f"at each of them the policy needs {side}",
            "premium",
        )
    for row in np.flatnonzero(np.isfinite(found.other))[:1]:
        premium = policies.rows(row).premium
        warn(
            f"a premium of {premium:.10g} is also given by a {sought} of about "
            f"{percent(round(found.other[row], 3))}; the one nearest to {percent(near)} is shown"
        )
    return found.nearest


def _estimated(
    policies: Policies, exact: Floats, basis: Basis, rate_change: RateChange
) -> list[tuple[Rows, Result]]:
    """For each method, the rate at which it gives no loss. The search starts at the old rates."""
    rate_change = rate_change.with_values({"likely": None})
    if not rate_change.old_rates:
        raise UsageError(f"a method needs rates to start from ({option('old_rates')})", "method")

    def losses(names: list[str], trial: Floats) -> Answer:
        rates = trial + 0 * exact
        return moved(policies, {RATE: rates}, 0 * rates, basis, rate_change.changed(method=names))

    def loss(name: str, trial: Floats) -> Floats:
        return floats(losses([name], trial).methods[0][VALUE])

    near, found = float(np.mean(rate_change.old_rates)), list[tuple[Rows, Result]]()
    chosen = approximations(rate_change, rate_change.names())
    for columns in losses(chosen, floats(near)).methods if chosen else []:
        name = columns[METHOD][0]
        rates = crossings(partial(loss, name), near).nearest
        reason = np.where(np.isnan(rates), "the method gives this premium at no rate", _NO_BOUNDS)
        found.append((..., Result(name, rates, None, reason)))
    return found
