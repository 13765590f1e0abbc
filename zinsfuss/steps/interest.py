"""From a request to its discount function, and from that function's sums to columns."""

from contextlib import suppress

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.roots import newton
from zinsfuss.base.wording import Restated, option
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies, net_income
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import BEYOND, GAIN, Discount, FlatRates, OnCurve, Sensitivity
from zinsfuss.interest.rates import checked_rates, force
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.terms import AtAnyRates, AtRates, Measures
from zinsfuss.results import columns
from zinsfuss.results.columns import RATE, SPREAD, Columns

_EFFECT_WORTH_A_NOTE, _SHARE_WORTH_A_NOTE = 0.005, 0.5
_USUAL_DURATION = 15  # Most annuities are about so long.


def discount_of(
    cases: AtAnyRates,
    source: CurveSource,
    rate_change: RateChange = RateChange(),  # noqa: B008 - it holds nothing
    measures: Measures = Measures(),  # noqa: B008
) -> Discount:
    spreads = floats(0) if cases.spread is None else floats(cases.spread)
    if source.curve is None:
        measures.refuse(f"needs {option('curve')}, or segment rates", Measures.key_rates)
        source.refuse(f"needs {option('curve')}", *OF_CURVES)
        rates = checked_rates(cases.need(AtRates.rate))
        return FlatRates(
            rates if cases.spread is None else checked_rates(rates + spreads, "spread")
        )
    reason = f"does not go with {option('curve')}, or with segment rates"
    cases.refuse(reason, AtRates.rate)
    rate_change.refuse(reason, RateChange.old_rates, RateChange.method)
    curve = source.load()
    measures.refuse(reason, Measures.sums)
    return OnCurve(curve, curve.checked_spreads(spreads), bool(measures.key_rates))


def keys_of(cases: AtAnyRates, discount: Discount) -> Columns:
    """On a curve the rate is a result, and no key."""
    keys: Columns = {RATE: discount.rates} if isinstance(discount, FlatRates) else {}
    return keys if cases.spread is None else keys | {SPREAD: floats(cases.spread)}


def rates_near(discount: Discount) -> Floats:
    """Flat rates that give about the same values."""
    spot = discount.curve.spot(_USUAL_DURATION) if isinstance(discount, OnCurve) else 0
    return floats(spot + discount.per_case)


def basis_of(discount: Discount, cover: Portfolio | None = None) -> list[str]:
    if not isinstance(discount, OnCurve):
        return []
    from zinsfuss.results.curve_headings import of_curve

    lines: list[str] = list(map(Restated, of_curve(discount.curve)))
    has_steps = discount.jumps and np.ptp(discount.curve.quotes)
    if has_steps and cover and cover.fractional == "woolhouse":
        lines.append("Both ends of a year have that year's segment rate, as in the US regulations")
    return lines


def order_for(measures: Measures) -> int:
    """The order of the sums that these measures are made from."""
    if measures.sums:
        return measures.sums + 1
    return 2 if measures.wants_durations else 0


@np.errstate(all="ignore")  # Where nothing is paid there is no duration.
def measure_columns(sums: Floats, discount: Discount, measures: Measures) -> Columns:
    found: Columns = {}
    if measures.wants_durations:
        found |= sensitivity_columns(discount.sensitivity(sums))
    if measures.sums:
        from zinsfuss.interest.knumbers import k_of_sums

        orders = range(1, measures.sums + 1)
        found |= {columns.higher_sum(n): sums[n] for n in orders}
        found |= {columns.factor(f"k{n}"): k_of_sums(sums, n) for n in orders}
    return found


def sensitivity_columns(sensitivity: Sensitivity) -> Columns:
    *parallel, by_term = sensitivity
    names = columns.DURATION, columns.MODIFIED_DURATION, columns.CONVEXITY
    found = dict(zip(names, map(np.asarray, parallel), strict=True))
    return found | {columns.key_rate(term): duration for term, duration in by_term.items()}


def sums_of(policies: Policies, discount: Discount, order: int = 0) -> list[Floats]:
    sums = policies.sums(discount, order)
    if isinstance(discount, OnCurve) and policies.finds_premium:
        with np.errstate(all="ignore"):
            premium = policies.result([side[0] for side in sums])
            other = policies.result([side[0] + side[GAIN] for side in sums])
            beyond = premium * sums[0][BEYOND] / sums[0][0]
        note_end_of_curve(discount, floats([premium, beyond, other - premium]), "premium")
    else:
        note_end_of_curve(discount, sums[0], "benefit's value" if policies.income else "value")
    return sums


def equivalent_rate(flow: CashFlow, value: float, near: float = 0) -> float:
    try:
        return float(flow.rate(value, near))
    except ZinsfussError as error:
        note(f"there is no equivalent rate: {error}")
        return np.nan


def equivalent_rates(policies: Policies, values: Floats, discount: Discount) -> Floats:
    """For each case, the one flat rate that gives the same result."""
    near, outgo = float(np.median(rates_near(discount))), policies.outgo
    with suppress(ZinsfussError):
        if policies.income is None:
            return floats(Valuation(outgo).rate(values, near))
    value, first = Valuation(outgo).higher_sums(max(near, 0), 1).reshape(2, -1)
    depends = np.broadcast_to(first > 1e-14 * value, values.shape)
    depends = depends & ((values > 0) | (policies.premium is not None))
    if not depends.all():
        note("there is no equivalent rate where nothing is paid after time 0")
    rates, rows = np.full(len(values), np.nan), np.flatnonzero(depends)
    if policies.income is None:
        rates[rows] = Valuation(outgo.rows(rows)).rate(values[rows], near)
    elif len(rows):
        rates[rows] = _rates_with_premiums(policies.rows(rows), values[rows], near)
    return rates


@np.errstate(all="ignore")
def _rates_with_premiums(policies: Policies, values: Floats, near: float) -> Floats:
    """By Newton's method. A premium need not fall as the rate rises, so there may be none."""

    def gap_and_fall(deltas: Floats) -> tuple[Floats, Floats]:
        sums = policies.sums(FlatRates(np.expm1(deltas)), 1)
        if policies.finds_premium:
            (outgo, late), (income, early) = sums[0], net_income(sums)
            return np.log(outgo / income / values), late / outgo - early / income
        loss, fall = policies.result(sums)
        return loss - values, fall

    start = np.full(len(values), force(near))
    deltas, is_found = newton(gap_and_fall, start, limits=(-0.35, 2), longest_step=0.05)
    if not is_found.all():
        what = "premium" if policies.finds_premium else "value"
        note(f"rate is left empty where no flat rate near the curve gives the same {what}")
    return np.where(is_found, np.expm1(deltas), np.nan)


def rates_and_spreads(cover: Portfolio, values: Floats, curve: Curve) -> tuple[Floats, Floats]:
    """The flat rate behind each value, and the spread over the curve."""
    from zinsfuss.interest.spreads import spreads_behind

    valuation = Valuation(cover)
    rates = floats(valuation.rate(values))
    spreads = spreads_behind(valuation.sums, curve, values, rates)
    discount = OnCurve(curve, spreads)
    note_end_of_curve(discount, valuation.sums(discount))
    return rates, spreads


def note_end_of_curve(discount: Discount, sums: Floats, what: str = "value") -> None:
    """It says how much it matters that the last spot rate stays, unless that was asked for."""
    if not isinstance(discount, OnCurve) or discount.curve.extrapolation:
        return
    with np.errstate(all="ignore"):
        parts = np.nan_to_num(sums[[BEYOND, GAIN]] / np.abs(sums[0]), posinf=0, neginf=0)
    shares, effects = parts.reshape(2, -1)
    share, size = float(shares.max(initial=0)), float(np.abs(effects).max(initial=0))
    if size <= _EFFECT_WORTH_A_NOTE and share <= _SHARE_WORTH_A_NOTE:
        return
    from zinsfuss.text.terms import in_words

    up_to, article = ("up to ", "a") if effects.size > 1 else ("", "the")
    said = (
        f"the curve ends at {in_words(discount.curve.end)}, and {up_to}{share:.0%} of {article} "
        f"{what} lies past that, where its last spot rate is used"
    )
    if size > _EFFECT_WORTH_A_NOTE:
        way = "higher" if effects.max() == size else "lower"
        amount = f"{up_to}{size:.1%}" if size < 10 else "many times"
        said += (
            f"; with {option('extrapolate', 'forward')} {article} {what} would be {amount} {way}"
        )
    note(said, size, field="extrapolate")
