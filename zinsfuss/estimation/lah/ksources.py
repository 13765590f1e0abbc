"""Where the k_1 and k_2 of Lah's formulas come from."""

import re
from typing import Any, NamedTuple

import numpy as np

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.errors import MethodError, ZinsfussError, note
from zinsfuss.base.limits import MAX_ORDER
from zinsfuss.base.wording import option
from zinsfuss.estimation.christen.parabola import degree_of, parabola_k
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.lah.mixes import PAIRS, k1_from_three, k2_from_three
from zinsfuss.estimation.needs import observed
from zinsfuss.interest.cashflow import later
from zinsfuss.interest.knumbers import POUKKA_K1, k_number, k_series
from zinsfuss.interest.rates import percent
from zinsfuss.lives.commutation import commutation_columns
from zinsfuss.lives.statuses import Life

SOURCES = "own, series-N, parabola, estimate, estimate-AG (or any second-level formula) or joint"
_UNSUPPORTED = 0.02  # An estimate this uncertain is no better than 0.84.


class KNumbers(NamedTuple):
    numbers: list[Floats]  # These are k_1 and, where they are known, k_2 and k_3.
    source: str
    duration: Floats | None = None
    # It is false for the joint estimate, which makes AH's predicted error nil by construction.
    predicts: bool = True


def k1_source(evidence: Evidence) -> Any:
    """As asked, or else the best that there is."""
    if evidence.settings.k1 is not None:
        return evidence.settings.k1
    if evidence.flow is not None or evidence.settings.k_from is not None:
        return "own"
    return "estimate" if observed(evidence).count > 2 else floats(POUKKA_K1)


def k_numbers(evidence: Evidence, rate: Floats) -> KNumbers:
    settings, known, source = evidence.settings, observed(evidence), k1_source(evidence)
    lender = evidence.flow if settings.k_from is None else later(settings.k_from)
    if np.all(source == POUKKA_K1):
        k = KNumbers([floats(source)], f"k_1 = {POUKKA_K1}, Poukka's constant")
    elif not isinstance(source, str):
        k = KNumbers([_typed(source, "k1")], f"k_1{_shown(source)}, as typed")
    elif match := re.fullmatch(r"estimate(?:-(.+))?|joint", source, re.IGNORECASE):
        formula = (match[1] or "AH").upper().replace("Q", "A'")
        k = _estimated(evidence, rate, formula, joint=source.lower() == "joint")
    elif source.lower() == "parabola":
        k = _from_parabola(evidence)
    elif match := re.fullmatch(r"own|series-(\d{1,3})", source, re.IGNORECASE):
        if lender is None:
            raise ZinsfussError(
                f"{option('k1')} {source} needs {option('table')} or {option('k_from')}", "k1"
            )
        whose = (
            "the contract's own"
            if settings.k_from is None
            else f"borrowed from the {option('k_from')} table"
        )
        if match[1] is None:
            numbers, how = [k_number(lender, rate, n) for n in (1, 2, 3)], "at each wanted rate"
        elif int(match[1]) > MAX_ORDER:
            raise ZinsfussError(f"a series' order must be at most {MAX_ORDER}", "k1")
        else:
            base = known.rates[..., 0]
            terms = [k_series(lender, base, n, int(match[1])) for n in (1, 2, 3)]
            numbers = [series.evaluate(term, rate - base) for term in terms]
            how = f"by series of order {match[1]} about {percent(base.flat[0])}"
        words = f"k_1{_shown(numbers[0])} and k_2{_shown(numbers[1])}, {whose}, {how}"
        k = KNumbers(
            numbers, words, None if evidence.flow is None else evidence.flow.duration(rate)
        )
    else:
        raise ZinsfussError(f"k1 must be a number, {SOURCES}; not {source!r}", "k1")
    if settings.k2 is None:
        return k
    words = f"{k.source}; k_2{_shown(settings.k2)}, as typed"
    return KNumbers([k.numbers[0], _typed(settings.k2, "k2")], words, k.duration)


def _from_parabola(evidence: Evidence) -> KNumbers:
    life, degree = evidence.status, evidence.settings.degree
    if isinstance(life, Life):
        column = commutation_columns(life.table, float(observed(evidence).rates.mean()))["N"]
        degree = degree_of(column, life.table, evidence.settings)
    if degree is None or not degree > -1:
        raise MethodError(
            f"{option('k1', 'parabola')} needs one life on a table, or a {option('degree')} above "
            "−1",
            "k1",
        )
    k1, k2 = (floats(parabola_k(degree, order)) for order in (1, 2))
    return KNumbers([k1, k2], f"k_1{_shown(k1)} and k_2{_shown(k2)}, by Christen's parabola of N")


def _typed(k: Floats, field: str) -> Floats:
    require(
        (floats(k) > 0) & (floats(k) < np.inf), k, lambda bad: f"{field} cannot be {bad:g}", field
    )
    if (floats(k) < 0.5).any() or (floats(k) > 2).any():
        note(f"{field} is far from its usual range, 0.67 to 1")
    return floats(k)


def _shown(k: Floats) -> str:
    finite = floats(k)[np.isfinite(k)]
    if not finite.size:
        return ""
    low, high = (f"{round(float(end), 5) + 0:g}" for end in (finite.min(), finite.max()))
    return f" = {low}" if low == high else f" = {low} to {high}"


def _estimated(evidence: Evidence, rate: Floats, formula: str, joint: bool) -> KNumbers:
    if formula not in PAIRS:
        raise ZinsfussError(f"k_1 can be estimated by {', '.join(PAIRS)}; not {formula}", "k1")
    three = observed(evidence).nearest(rate, 3)
    if three.count < 3:
        raise ZinsfussError("an estimate of k_1 needs values at three rates", "k1")
    k1 = k1_from_three(formula, three.rates, three.figures)
    # The estimate measures curvature, so rounding does its worst with alternating signs.
    worst = three.figures + (three.rounding + 4e-16 * three.figures) * [1, -1, 1]
    uncertainty = np.max(np.abs(k1_from_three(formula, three.rates, worst) - k1))
    words = (
        f"k_1{_shown(k1)} ± {np.format_float_positional(uncertainty, 1, fractional=False)} by "
        "rounding"
    )
    if not uncertainty <= _UNSUPPORTED:
        moved = f"±{uncertainty:.2f}" if uncertainty < 1 else "more than its size"
        estimated = "k_1 and k_2" if joint else "k_1"
        note(
            f"the typed digits cannot support the estimate of {estimated}: rounding "
            f"alone moves it by {moved}; give more digits, rates further apart, or {option('k1')}",
            field="k1",
        )
        words = words if uncertainty < 0.5 else "k_1 is lost in the rounding"
    words += f", as estimated from three values by {formula}"
    if not joint:
        return KNumbers([k1], words)
    note("three values cannot fix k_2: Lah's joint estimate is always k_2 = 2 − 1/k_1")
    k2 = k2_from_three(k1)
    return KNumbers([k1, k2], f"{words}; k_2{_shown(k2)}, jointly", predicts=False)
