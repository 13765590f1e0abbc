"""Practitioners' rules, and Fontaine's differences."""

import numpy as np

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.estimation.declaration import Annotated, Need, method
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.evidence.known_values import KnownValues, lagrange
from zinsfuss.estimation.needs import counted, observed

_PRACTICE = "common practice"


def _figures(count: int, words: str) -> Need:
    def take(evidence: Evidence, *_: object) -> KnownValues:
        if observed(evidence).count < count:
            raise MethodError(f"it needs {words}")
        return observed(evidence)

    return Need(words, take, inputs=lambda evidence, _: counted(evidence, count))


TWO = _figures(2, "two values, or value and duration")
THREE = _figures(3, "three values, or value, duration and convexity")


def _polynomial(known: KnownValues, rate: Floats) -> Floats:
    if not known.one_rate:
        return lagrange(known.rates, known.figures, rate)
    base = known.rates[..., 0]
    return series.evaluate(series.in_rate(known.sums(), base), rate - base)


@method("duration", _PRACTICE, TWO)
def duration(known: KnownValues, rate: Floats) -> Floats:
    """V·(1 − D·Δi), with the modified duration D. From values: the middle one, and the effective
    duration between its neighbours."""
    near = known.nearest(rate, 2 if known.one_rate else 3)
    if near.count == 2:
        return _polynomial(near, rate)
    (low, base, high), (above, value, below) = (
        np.moveaxis(a, -1, 0) for a in (near.rates, near.figures)
    )
    return floats(value + (rate - base) * (below - above) / (high - low))


@method("parabola", _PRACTICE, THREE)
@method("duration-convexity", _PRACTICE, THREE)
def parabola(known: KnownValues, rate: Floats) -> Floats:
    """V·(1 − D·Δi + C·Δi²/2). With effective duration and convexity from three values, this is
    the parabola in the rate through them; so the two names give one answer."""
    return _polynomial(known.nearest(rate, 3), rate)


@method("log-linear", _PRACTICE, TWO)
def log_linear(known: KnownValues, rate: Floats) -> Floats:
    """The straight line through ln(value) in δ = ln(1 + i): all payments moved to one date."""
    return floats(np.exp(known.nearest(rate, 2).log_polynomial(rate)))


@method("log-parabola", _PRACTICE, THREE)
def log_parabola(known: KnownValues, rate: Floats) -> Floats:
    """The parabola through ln(value) in δ = ln(1 + i), from the three nearest values."""
    return floats(np.exp(known.nearest(rate, 3).log_polynomial(rate)))


def _with_value_at_zero(evidence: Evidence, *_: object) -> KnownValues:
    known = observed(evidence)
    if known.one_rate:
        raise MethodError("it needs values at two or more rates")
    if evidence.flow is None or (known.rates == 0).any():
        return known
    undiscounted = evidence.flow.value(0)[..., None]
    return KnownValues.of_values(
        np.concatenate([0 * undiscounted, known.rates], axis=-1),
        np.concatenate([undiscounted, known.figures], axis=-1),
    )


@method(
    "fontaine",
    "Fontaine 1892; Christen 1930, eq. 8",
    Need("values, and that at 0%", _with_value_at_zero),
)
def fontaine(known: KnownValues, rate: Floats) -> Annotated:
    """Newton's differences over the known rates, the highest one taken from the value at 0%: a
    table's, or a typed one. This is the polynomial through all those values, so the rates need not
    be equally spaced."""
    plain = "plain differences, as the value at 0% is not known"
    return Annotated(_polynomial(known, rate), np.where((known.rates == 0).any(axis=-1), "", plain))
