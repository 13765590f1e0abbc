"""Figures that no positive payments could give: finding them, and saying which is at fault."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, first_where, require
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.wording import option
from zinsfuss.estimation.evidence.bounds import Bounds, Span, slack_of, value_bounds
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.evidence.simplex import extreme_values
from zinsfuss.interest.rates import percent

_MOST_SUSPECTS = 16


def advice_on_terms() -> str:
    return (
        f"Check for a typo, or set {option('timing')}, {option('first_payment')} or "
        f"{option('horizon')}"
    )


def check_possible(known: KnownValues, span: Span | None, advice: str = "") -> None:
    """With no span, the figures need only be positive."""
    values = known.values.figures
    more = f". {advice}" if advice else ""
    advice = advice or advice_on_terms()
    require(
        values > 0,
        values,
        lambda bad: f"a known value must be above 0, not {bad:.10g}{more}",
        "known",
    )
    if not (np.isfinite(known.figures).all() and (known.rounding >= 0).all()):
        raise ZinsfussError("known figures must be finite, and their rounding 0 or more", "known")
    if span is None:
        return
    if known.count > 3:  # Naming the fault is slow, so only the first case at fault goes on.
        shape = known.figures.shape[:-1]
        known, span = known.cases(shape), span.flat(shape)
        rows = np.flatnonzero(impossible(known, span))[:1]
        if not len(rows):
            return
        known, span = known[rows], span.rows(rows)
    for index, given, allowed in _each_against_earlier(known, span):
        wrong = _outside(known[..., index], allowed)
        if wrong.any():
            why = _why(known, span, index, given, allowed, wrong)
            raise ZinsfussError(f"{why}. {advice}", "known")


@np.errstate(all="ignore")
def misses(known: KnownValues, span: Span) -> Floats:
    """By what share a figure of each case lies outside what the others allow; 0 if none does."""
    shape = np.broadcast_shapes(known.figures.shape[:-1], *map(np.shape, span))
    worst, is_many = np.zeros(shape), known.count > 3
    if is_many:
        worst += 1e-9 * impossible(known.cases(shape), span.flat(shape)).reshape(shape)
    for index, _, allowed in (
        _each_against_earlier(known, span) if worst.any() or not is_many else ()
    ):
        figure, slack = known.figures[..., index], slack_of(known)[..., index]
        beyond = np.fmax(allowed.lower - figure, figure - allowed.upper)
        worst = np.fmax(worst, np.where(beyond > slack, beyond / figure, 0))
    return worst


def _each_against_earlier(
    known: KnownValues, span: Span
) -> Iterator[tuple[int, list[int], Bounds]]:
    """A figure's place, the earlier places, and what those allow. The two ends go first."""
    order = [0, known.count - 1, *range(1, known.count - 1)]
    for place in range(1, known.count):
        if known.one_rate:
            yield place, order[:place], _moment_range(known, span, place)
        else:
            index, given = order[place], sorted(order[:place])
            yield index, given, value_bounds(known[..., given], span, known.rates[..., index])


def impossible(known: KnownValues, span: Span) -> Flags:
    """Of flat cases of values."""
    found = np.asarray(_unlike_neighbours(known, span).any(axis=1))
    if known.count > 4:
        known = replace(known, rounding=slack_of(known)).thinned()
        with np.errstate(all="ignore"):
            (most,) = extreme_values(known, np.column_stack(span), known.deltas[:, 0], [1])
        found |= most < (known.figures - known.rounding)[:, 0] * (1 - 1e-9)
    return found


def culprits(known: KnownValues, span: Span) -> Flags:
    """Of impossible cases, each value without which the others would be possible."""
    suspects = _unlike_neighbours(known, span) | (known.count <= _MOST_SUSPECTS)
    suspects[~suspects.any(axis=1)] = True
    suspects[suspects.sum(axis=1) > _MOST_SUSPECTS] = False
    rows, places = np.nonzero(suspects)
    others = np.arange(known.count - 1)
    rest = known[rows[:, None], others + (others >= places[:, None])]
    suspects[rows, places] = ~impossible(rest, span.rows(rows)) if len(rows) else False
    return suspects


def _unlike_neighbours(known: KnownValues, span: Span) -> Flags:
    """Each value against the nearest three others."""
    if known.count == 1:
        return np.zeros(known.figures.shape, dtype=bool)
    places, size = np.arange(known.count)[:, None], min(known.count - 1, 3)
    window = np.clip(places - 2, 0, known.count - 1 - size) + np.arange(size)
    neighbours = known[:, window + (window >= places)]
    return _outside(known, value_bounds(neighbours, span.rows(np.s_[:, None]), known.rates))


def _outside(known: KnownValues, allowed: Bounds) -> Flags:
    slack = slack_of(known)
    return (known.figures + slack < allowed.lower) | (known.figures - slack > allowed.upper)


def _moment_range(known: KnownValues, span: Span, index: int) -> Bounds:
    a, b = span
    if index == 1:
        return Bounds(a, b)
    mean, slack = known.figures[..., 1], slack_of(known)[..., 1]
    low, high = np.clip(mean - slack, a, b), np.clip(mean + slack, a, b)
    return Bounds(low * (low + 1), (a + b + 1) * high - a * b)


def _why(
    known: KnownValues, span: Span, index: int, given: list[int], allowed: Bounds, wrong: Flags
) -> str:
    first = partial(first_where, wrong)
    figure, low, high = (first(a) for a in (known.figures[..., index], *allowed))
    rate = first(known.rates[..., index])
    if known.one_rate:
        scale = (1 + rate) ** (2 * index - 2)
        what = ("the Macaulay duration", "with that duration, the modified convexity")[index - 1]
        figure, low, high = figure / scale, low / scale, high / scale
    else:
        rates = " and ".join(percent(first(known.rates[..., j])) for j in sorted(given))
        rates = rates if len(given) < 5 else f"{len(given)} other rates"
        values = "values" if len(given) > 1 else "value"
        what = f"given the {values} at {rates}, that at {percent(rate)}"
    rising = not known.one_rate and len(given) == 1 and figure > first(known.figures[..., 0])
    reason = "; a value falls as the rate rises" if rising else ""
    return (
        f"no positive payments from year {first(span.first):g} to {first(span.horizon):g} give "
        f"these figures: {what} must lie between {low:.7g} and {high:.7g}, not {figure:.10g}"
        + reason
    )
