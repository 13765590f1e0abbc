"""From figures as a report prints them to evidence: values, changes, durations and assets."""

from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, first_where, floats, require
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.evidence.bounds import DEFAULT_HORIZON
from zinsfuss.estimation.evidence.contradictions import advice_on_terms, check_possible, misses
from zinsfuss.estimation.evidence.gathering import Evidence, Settings, from_figures
from zinsfuss.estimation.evidence.known_values import KnownValues, SharedRounding
from zinsfuss.interest.rates import checked_rates, force, percent
from zinsfuss.request.estimates import TypedFigures
from zinsfuss.request.parsers import Rounded
from zinsfuss.steps.allowances import LONGEST_SCHEME, NO_BOUNDS, Allowances

WHY_ASSETS = (
    "only the whole liability moves with the rate, and that is the net figure plus the assets, "
    "which GASB calls the fiduciary net position"
)
_NO_DISCOUNT_RATE = 0.6  # Even in countries of high inflation, reports stay below this.
_LEAST_FUNDED, _MOST_FUNDED = 0.01, 1e4  # Assets lie between these multiples of the net value.
_NEXT_TO = 1e-6  # A duration is as good as a second value at a force of interest this near.
_NO_SHIFT = 0.1  # No report shifts its rate by so much.
_SHORTEST_DURATION = 0.05  # Changes in thousands beside a value in units imply less than this.


def typed_evidence(known: TypedFigures, contract: Annuity, settings: Settings) -> Evidence:
    kind = "liability" if known.kind == "annuity" and known.assets else known.kind
    if kind != "annuity" and settings.bounds == "survival":
        raise UsageError(
            f"{option('bounds', 'survival')} is for life annuities, not for a {kind}", "bounds"
        )
    check_signs_and_units(known, is_liability=kind != "annuity")
    if kind != "annuity":
        _check_rates_and_assets(known)
    figures, shared = _known_values(known)
    advice = _advice(known, kind)
    check_possible(figures, None, advice)
    evidence = replace(from_figures(figures, contract, settings, kind), shared_rounding=shared)
    if not known.is_lenient:
        _note_zeros(known)
    if kind == "annuity":
        _compare_duration(known, figures)
        check_possible(figures, evidence.span, "" if evidence.is_annuity.all() else advice)
    else:
        evidence = _with_allowances(known, figures, evidence, advice)
    if evidence.lifetimes:
        evidence.lifetimes.check(shared.as_rounding(figures) if shared else figures)
    if kind == "annuity" and not evidence.is_annuity.all():
        note("values that cannot be those of a life annuity of 1 a year are treated as a liability")
    _warn_about_duration(figures, evidence, bool(known.assets))
    return evidence


def _check_rates_and_assets(known: TypedFigures) -> None:
    for rate, _ in known.known:
        why = "no report discounts at {0:.0%}; was {0:g}% meant?"
        require(~(rate >= _NO_DISCOUNT_RATE), rate, why.format, "known")
    if known.assets and known.known:
        assets, value = known.assets[0], np.abs(known.known[0][1][0])
        is_odd = (assets < _LEAST_FUNDED * value) | (assets > _MOST_FUNDED * value)
        if (is_odd & (assets > 0) & (value > 0)).any():
            warn(f"{option('assets')} is far from the value in size; are both in the same unit?")


def _advice(known: TypedFigures, kind: str) -> str:
    advice = []
    if not known.assets:
        advice.append(f"If they are net of assets, give {option('assets')}: {WHY_ASSETS}")
    if kind != "entry-age":
        flag = option("entry_age") if known.is_lenient else option("kind", "entry-age")
        advice.append(f"If they are entry-age liabilities, as under GASB, give {flag}")
    check = "Check for a typo" if known.is_lenient else advice_on_terms()
    return ". ".join([*advice, f"If not, {check.lower()}"]) if advice else check


def _with_allowances(
    known: TypedFigures, as_typed: KnownValues, evidence: Evidence, advice: str
) -> Evidence:
    """Unless the figures are lenient, those that can be true as typed are taken so."""
    span, are_payments = evidence.span, not evidence.is_entry_age
    is_open = np.array(known.is_lenient)
    if are_payments and not known.is_lenient:
        is_open = misses(as_typed, span) > 0
    allowances = Allowances(is_open)
    known = allowances.for_multiples(allowances.for_rounding(known))
    known = allowances.for_duration(known, known.known[0][1][0] + assets_of(known))
    figures, shared = _known_values(known)
    _compare_duration(known, figures)
    figures = allowances.for_equal_sizes(known, figures)
    if are_payments and is_open.any():
        figures, are_possible = allowances.for_contradictions(figures, span, known.is_lenient)
        check_possible(figures, None if are_possible else span, advice)
    if are_payments and known.is_lenient and figures.count > 1:
        allowances.warn_about_shape(figures)
    return replace(
        evidence,
        known=figures,
        shared_rounding=shared,
        caveats={**allowances.caveats, **evidence.caveats},
        has_bounds=evidence.has_bounds & ~allowances.caveats.get(NO_BOUNDS, np.array(False)),
    )


def assets_of(known: TypedFigures) -> Floats:
    return known.assets[0] if known.assets else floats(0)


def known_rates(known: TypedFigures) -> list[Floats]:
    rates = [rate for rate, _ in known.known]
    return rates + [rates[0] + shift for shift, *_ in known.change]


def _known_values(known: TypedFigures) -> tuple[KnownValues, SharedRounding | None]:
    """The values of the whole liability, before any assets, and the rounding that they share."""
    rates, assets = known_rates(known), assets_of(known)
    figures = [
        (value + assets, known.rounding_of(rounding)) for _, (value, rounding) in known.known
    ]
    if known.rounding_share is not None and not known.change:
        share, net = known.rounding_share, (value for _, (value, _) in known.known)
        figures = [(value + assets, share * np.abs(value)) for value in net]
    moments, (base, base_rounding) = _moments(known), figures[0]
    of_assets = known.rounding_of(known.assets[1]) if known.assets else floats(0)
    shared = SharedRounding(base, 0 * base, of_assets) if known.assets else None
    if known.change:
        shared = SharedRounding(base, base_rounding, of_assets)
        figures = [(base, 0 * base), *_changed(known, shared)]
    if moments and not known.change:
        return KnownValues.of_sensitivities(rates[0], *zip(*figures, *moments, strict=True)), shared
    if moments and len(known.change) == 1:
        rates.append(np.expm1(force(rates[0]) + _NEXT_TO))
        mean, rounding = moments[0]
        figures.append((base * np.exp(-_NEXT_TO * mean), base * _NEXT_TO * (rounding + 0.005)))
    return KnownValues.of_columns(rates, *zip(*figures, strict=True)), shared


def _changed(known: TypedFigures, shared: SharedRounding) -> list[Rounded]:
    """The values after each change. They share the rounding of the base, which is kept apart."""
    if len(known.known) != 1:
        raise UsageError(f"{option('change')} goes with one {option('known')} value", "change")
    figures, net = [], known.known[0][1][0]
    for _, (change, rounding), is_share in known.change:
        amount = np.where(is_share, change * np.abs(net), change)
        # An amount does not scale with the base, and a percentage of a net value hardly does.
        unscaled = np.where(is_share, np.abs(change * assets_of(known)), np.abs(change))
        of_change = np.where(is_share, rounding * np.abs(net), known.rounding_of(rounding))
        if known.rounding_share is not None:
            of_change = known.rounding_share * np.abs(net)
        with np.errstate(all="ignore"):
            drift = (of_change + unscaled) * shared.rounding / np.abs(shared.base - shared.rounding)
        figures.append((shared.base + amount, of_change + np.nan_to_num(drift)))
    return figures


def _moments(known: TypedFigures) -> list[Rounded]:
    """Macaulay's duration and the modified convexity, as far as they are given."""
    durations = [d for d in (known.duration, known.modified_duration) if d]
    convexities = [c for c in (known.convexity, known.macaulay_convexity) if c]
    if not (durations or convexities):
        return []
    if not len(convexities) <= len(durations) == len(known.known) == 1:
        raise UsageError(
            f"give one {option('known')} value with one duration, and perhaps a convexity", "known"
        )
    if convexities and known.change:
        raise UsageError(f"a convexity does not go with {option('change')}", "change")
    growth, (mean, of_mean) = 1 + checked_rates(known.known[0][0], "known"), durations[0]
    if known.modified_duration:
        mean, of_mean = mean * growth, of_mean * growth
    if known.macaulay_convexity:
        square, rounding = known.macaulay_convexity
        convexities = [((square + mean) / growth**2, (rounding + of_mean) / growth**2)]
    return [(mean, of_mean), *convexities]


def _compare_duration(known: TypedFigures, values: KnownValues) -> None:
    """Two changes fix the duration better than a report states it, so it is only a check."""
    if len(known.change) < 2 or not (moments := _moments(known)):
        return
    rate, (typed, rounding) = known.known[0][0], moments[0]
    with np.errstate(all="ignore"):
        near = values.nearest(rate, 3)
        implied = (near.log_polynomial(rate - 1e-5) - near.log_polynomial(rate + 1e-5)) / 2e-5
    implied, typed, rounding = np.broadcast_arrays(implied * (1 + rate), typed, rounding)
    for row in np.flatnonzero(np.abs(implied - typed) > rounding + 0.07 * typed)[:1]:
        warn(
            f"the changes imply a Macaulay duration of {implied.flat[row]:.1f}, not "
            f"{typed.flat[row]:.4g}; they are used, and the duration is not"
        )


def _warn_about_duration(figures: KnownValues, evidence: Evidence, has_assets: bool) -> None:
    if figures.one_rate or evidence.is_annuity.all():
        return
    ends = figures[..., [0, -1]]
    durations = (-np.diff(np.log(ends.figures)) / np.diff(ends.deltas))[..., 0]
    if (durations < 0).any() and evidence.is_entry_age:
        raise ZinsfussError("a value falls as the rate rises; check for a typo", "known")
    longest = np.where(evidence.is_annuity, 0, durations).max()
    if longest > LONGEST_SCHEME:
        cause = f"if they are net, the result is wrong without {option('assets')}: {WHY_ASSETS}"
        if has_assets:
            cause = f"check {option('assets')}"
        warn(f"the values imply a duration of {longest:.0f} years, beyond any scheme's; {cause}")


def _note_zeros(known: TypedFigures) -> None:
    amounts = [figure for _, figure in known.known]
    amounts += [figure for _, figure, is_share in known.change if not is_share.any()]
    are_round = floats(known.rounding is None) > 0
    for value, rounding in amounts:
        unit = np.maximum(2 * rounding, 1) * (10 if len(amounts) > 1 else 100)
        with np.errstate(invalid="ignore"):
            are_round = are_round & ((rounding >= 0.5) | (rounding == 0)) & (value % unit == 0)
    if are_round.any():
        note(
            "the figures all end in zeros, and are taken as exact to the last of them; if they "
            f"were rounded, give {option('rounding')} (500 for thousands), or the bounds may not "
            "hold",
            field="rounding",
        )


def check_signs_and_units(known: TypedFigures, is_liability: bool) -> None:
    if not known.change or len(known.known) != 1:
        return
    ((rate, (value, _)),) = known.known
    gross, style = value + (known.assets[0] if known.assets else 0), known.money
    shifts = [shift for shift, *_ in known.change]
    changes = [np.where(share, size * np.abs(value), size) for _, (size, _), share in known.change]
    is_amount = np.logical_not([share.all() for *_, share in known.change]).all()
    pairs = list(zip(shifts, changes, strict=True))
    for shift in shifts:
        require(shift != 0, shift, lambda _: "a change needs a shift other than 0", "change")

    wrong = _all([gross < 0, *(shift * change > 0 for shift, change in pairs)])
    if wrong.any():
        raise ZinsfussError(
            "the obligation is typed as a negative, and its changes likewise; turn every sign, "
            f"so that the value is {style.text(-first_where(wrong, value))}",
            "change",
        )
    are_values = (np.abs(change - value) < 0.4 * value for change in changes)
    have_order = (shift * (change - value) < 0 for shift, change in pairs)
    if is_amount and not known.assets and (wrong := _all([*are_values, *have_order])).any():
        firsts = ((first_where(wrong, rate + by), first_where(wrong, to)) for by, to in pairs)
        options = " ".join(
            f"{option('known')} {percent(at)}={style.typed(to)}" for at, to in firsts
        )
        raise ZinsfussError(
            f"these look like the values after the shift, and not like changes; if so, give "
            f"{options} in their place",
            "change",
        )
    for shift, change in pairs:
        require(
            shift * change <= 0,
            shift,
            lambda bad: (
                f"a value falls as the rate rises, so the change for {percent(bad)} needs the "
                "other sign"
            ),
            "change",
        )
        _check_unit(known, shift, change, gross, is_liability)


def _check_unit(
    known: TypedFigures, shift: Floats, change: Floats, gross: Floats, is_liability: bool
) -> None:
    """A change in another unit than the value implies an absurd duration."""
    with np.errstate(all="ignore"):
        years = np.abs(change / gross / shift)
    is_shift = (np.abs(shift) < _NO_SHIFT) | ~(years < 2) | (not is_liability)
    why = "the shift is read as {0:+.0%}, which is far too large for its change; was {0:+g}% meant?"
    require(is_shift, shift, why.format, "change")
    is_tiny = (years > 0) & (years < _SHORTEST_DURATION) & is_liability
    is_huge = (np.abs(change) > gross) & (years > 10 * DEFAULT_HORIZON) & (gross > 0)
    wrong = np.asarray(is_tiny | is_huge)
    if not wrong.any():
        return
    ((_, (value, _)),), style = known.known, known.money
    size, whole, implied = (first_where(wrong, a) for a in (np.abs(change), value, years))
    question = "are both in the same unit, and has a percentage its sign %"
    if style.power and 1 < implied * 10**style.power < DEFAULT_HORIZON:
        question = f"was {style.text(size * 10**style.power)} meant"
    raise ZinsfussError(
        f"a change of {size:,.10g} in a value of {whole:,.15g} implies a duration of "
        f"{implied:.2g} years; {question}?",
        "change",
    )


def _all(conditions: list[Flags]) -> Flags:
    return np.asarray(np.all(np.broadcast_arrays(*conditions), axis=0))
