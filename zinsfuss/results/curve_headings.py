"""What was read as a curve, and how it is filled in and extended, in words."""

from zinsfuss.interest.curve import INSTANTANEOUS, Curve
from zinsfuss.interest.long_end import SmithWilsonCurve
from zinsfuss.interest.rates import COMPOUNDINGS, percent
from zinsfuss.request.terms import Measures
from zinsfuss.text.terms import in_words

_FIGURES = {
    "spot": "spot rates, {}",
    "forward": "forward rates, {}",
    INSTANTANEOUS: "instantaneous forward rates, {}",
    "par": "par yields, {}",
    "discount": "discount factors",
}
_STEPS = {
    "forward": "Each rate holds for the period that {} at its term. ",
    INSTANTANEOUS: "The rates are linear between the terms, and flat before the first. ",
    "par": "The yields are linear between the terms, and are bootstrapped at each coupon date. ",
}


def compounded(compounding: float) -> str:
    return f"compounded {COMPOUNDINGS[compounding].replace('continuous', 'continuously')}"


def of_curve(curve: Curve) -> list[str]:
    if curve.jumps:
        return [_of_segments(curve)]
    coupons = f"with {COMPOUNDINGS[curve.compounding]} coupons"
    figures = _FIGURES[curve.kind].format(
        coupons if curve.kind == "par" else compounded(curve.compounding)
    )
    first, last, count = in_words(curve.terms[0]), in_words(curve.terms[-1]), len(curve.terms)
    terms = f"{count} terms from {first} to {last}" if count > 1 else f"the one term of {first}"
    named = f" {curve.name}" if curve.name else ""
    if curve.date:
        named += f", dated {curve.date}"
    step = _STEPS.get(curve.kind, "").format("ends" if curve.terms[0] else "starts")
    return [f"On the curve{named}: {figures}, at {terms}", _filled_in(curve, step)]


def _filled_in(curve: Curve, step: str) -> str:
    if isinstance(curve, SmithWilsonCurve):
        speed = f"alpha {curve.fit.alpha:.6g}"
        if curve.convergence:
            speed = f"to within 1 bp by {in_words(curve.convergence)} ({speed})"
        else:
            speed = f"with {speed}"
        limit = percent(curve.fit.ultimate_rate)
        return f"Smith-Wilson fits these terms, and forward rates then tend to {limit}, {speed}"
    between = f"{step}Yearly effective spot rates are linear in between"
    if curve.extrapolation == "forward":
        rate = percent(round(curve.last_forward, 7))
        return f"{between}. After {in_words(curve.end)} the forward rate stays at {rate}"
    return f"{between}, and flat beyond the ends"


def _of_segments(curve: Curve) -> str:
    first, second, third = map(percent, curve.quotes)
    quoted = f", {compounded(curve.compounding)}" if curve.compounding != 1 else ""
    if first == second == third:
        return f"At {first} for every term{quoted}"
    return (
        f"On segment rates{quoted}: {first} for payments due in under 5 years, {second} from 5 to "
        f"under 20, and {third} from 20 on"
    )


def of_columns(curve: Curve, measures: Measures, of: str = "value") -> list[str]:
    """What the results mean on a curve."""
    key = "each segment's first year" if curve.jumps else "each term"
    shift = "Durations and convexity are to a parallel shift of the yearly spot rates"
    if measures.key_rates:
        shift += f"; under {key} is its key-rate duration"
    lines = [f"rate is the one flat yearly rate that gives the same {of}"]
    if measures.wants_durations:
        lines.append(shift)
    return lines
