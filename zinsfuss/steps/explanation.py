"""--explain: the working behind an estimate, in sentences and figures that are fit for a memo."""

import math

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.estimation import registry
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.evidence.known_values import outline
from zinsfuss.interest.rates import percent
from zinsfuss.request.estimates import TypedFigures
from zinsfuss.results.answers import Answer, Results, Section, words
from zinsfuss.results.columns import DURATION_RULE, METHOD, NOTE, RATE, VALUE, Column, Kind, text
from zinsfuss.results.headings import capitalised
from zinsfuss.steps.typed_figures import assets_of

ASSUMED = "What the range and the bounds assume"
SCHEME_FIT = (
    "The report does not give the payments behind the liability. So a stream of payments is fitted "
    "that rises and runs off as a pension scheme's does, and that gives the figures above within "
    "their rounding. Where they leave its shape open, it is that of a usual scheme of this "
    "duration. This stream is then valued afresh."
)
_RULE = (
    "The duration rule moves the value along a straight line in the rate. It leaves out that a "
    "value bends, which matters more the further the rate moves."
)
_LIKELY = "The likely range should hold nine true values in ten. It allows for the rounding, and "
_OF_REAL_PLANS = (
    "for how far real schemes stray from the fitted shape, as measured on the benefit projections "
    "that US plans file."
)
_OF_MODELLED_PLANS = (
    "for how far entry-age liabilities stray from the fitted shape. That was measured on modelled "
    "plans, and not on real ones."
)
_OF_TABLES = "for how far published life tables stray from the fitted law."
_SAME_PAYMENTS = (
    "All of this takes the payments to be the same at every rate, and the published figures to be "
    "right. It does not cover doubt about the payments themselves."
)
_SHARE_OFF = Column("rule off by", Kind.TEXT)


def of_estimates(
    answer: Answer, evidence: Evidence | None, known: TypedFigures, rule: Floats | None
) -> list[Section]:
    """For any methods. `evidence` is given if all the cases share it."""
    title, *basis = answer.heading()
    names = [columns[METHOD][0] for columns in answer.methods]
    choices = {str(n).partition(";")[0] for m in answer.methods for n in m[NOTE]} - {""}
    is_scheme = "liability-fit" in choices
    if "auto" in names and choices <= {"liability-fit", "makeham-fit"}:
        names = [name for name in names if name != "auto"] + sorted(choices - {*names})
    methods = [
        SCHEME_FIT if name == "liability-fit" else f"{name}: {registry.find(name).explanation}"
        for name in names
        if name != "exact"
    ]
    sections = [Section(title, basis), *([figures(evidence, known)] if evidence else [])]
    sections += [Section("The method", [*methods, *answer.basis]), result(answer, rule)]
    if evidence:
        has_range = answer.estimates is not None and answer.estimates.likely[0] in answer.methods[0]
        sections.append(Section(ASSUMED, assumptions(evidence, has_range, is_scheme)))
    return sections


def figures(evidence: Evidence, typed: TypedFigures) -> Section:
    """As they were understood, after any allowance."""
    assert evidence.known
    known, money, assets = evidence.known.cases((1,))[0], typed.money, assets_of(typed).item(0)
    shared = evidence.shared_rounding
    rates, values, rounding = known.values.rates, known.values.figures, known.values.rounding
    if shared and typed.change:
        rounding = rounding + (rounding == 0) * np.ravel(shared.rounding)[0]
    # The duration may stand among the values, as one at a rate next to the known one.
    shown = np.append(True, np.diff(rates) > 1e-5)
    half = max(rounding[shown].min(), 1e-9 * values.max()) / 10**money.power
    decimals = math.ceil(-math.log10(2.1 * half))
    table = {
        RATE: rates[shown],
        text("value"): words(money.text(value - assets, decimals) for value in values[shown]),
        text("give or take"): words(money.roughly(r, 2) for r in rounding[shown]),
    }
    said = [f"They are net of assets of {money.text(assets)}."] if typed.assets else []
    stated = typed.duration or typed.modified_duration
    if stated:
        kind = "Macaulay's, the mean time of payment" if typed.duration else "the modified one"
        said.append(f"The duration of {stated[0].item(0):g} years is taken as {kind}.")
    if not known.one_rate:
        seen = outline(known)
        rate = percent(round(math.expm1(seen.delta), 4))
        said.append(f"The values imply a Macaulay duration of {seen.duration:.1f} years at {rate}.")
    taken = (said for said, applies in evidence.caveats.items() if applies.any())
    said += [capitalised(caveat) for caveat in taken if not caveat.startswith("no bounds")]
    results = Results([], table, [RATE], figures=list(table)[1:])
    return Section("The figures, as they were understood", said, [results])


def result(answer: Answer, rule: Floats | None) -> Section:
    results = answer.results()._replace(heading=[], basis=(), inputs=None)
    if rule is None or len(answer.methods) > 1:
        return Section("The result", [], [results])
    with np.errstate(all="ignore"):
        shares = floats((rule - results.columns[VALUE]) / (results.columns[VALUE] + answer.assets))
    off = words(f"{share:+.2%}" if math.isfinite(share) else "-" for share in shares)
    keys = [key for key in answer.keys if key is not RATE]
    beside = results._replace(
        columns=results.columns | {DURATION_RULE: rule, _SHARE_OFF: off},
        figures=[_SHARE_OFF],
        shown=[*keys, RATE, VALUE, DURATION_RULE, _SHARE_OFF],
    )
    return Section("The result", [_RULE], [results, beside])


def assumptions(evidence: Evidence, has_likely_range: bool, is_scheme: bool) -> list[str]:
    """The last sentence is about the bounds."""
    source = _OF_REAL_PLANS if is_scheme else _OF_TABLES
    said = []
    if has_likely_range:
        said.append(_LIKELY + (_OF_MODELLED_PLANS if evidence.is_entry_age else source))
    if evidence.is_entry_age:
        return [*said, "There are no bounds: such a liability is no stream of positive payments."]
    if not evidence.has_bounds.all():
        return [*said, "There are no bounds, since no positive payments give the typed figures."]
    first, horizon = evidence.span.first.min(), evidence.span.horizon.max()
    streams = f"any positive payments from year {first:g} to {horizon:g}"
    if evidence.lifetimes:
        streams = "this annuity on any survival curve"
    bounds = f"The bounds hold for {streams} that give the figures within their rounding."
    return [_SAME_PAYMENTS, *said, bounds]
