"""Reports round more than their digits show, and estimate. Each habit gets room, and a note."""

from dataclasses import replace
from itertools import combinations
from typing import TypeVar

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, first_where, floats
from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.estimation.evidence.bounds import Span
from zinsfuss.estimation.evidence.contradictions import misses
from zinsfuss.estimation.evidence.known_values import KnownValues, outline
from zinsfuss.estimation.fits import humps as usual
from zinsfuss.interest.rates import force, percent
from zinsfuss.request.estimates import TypedFigures
from zinsfuss.request.parsers import Rounded

Typed = TypeVar("Typed", bound=TypedFigures)
_STEPS_OF_SHARES = 0.001, 0.005
_STEPS = [step * 10**power for power in range(12) for step in (5, 10)]
_BY_CHANCE = 0.011  # Amounts count as coarse if no more than this share would look so by chance.
_FEWEST_STEPS_OF_A_VALUE, _FEWEST_STEPS_OF_A_CHANGE = 100, 10
_ROOM_FOR_BEND, _MOST_ROOM = 0.7, 1.5  # These are shares of the usual bend.
_WORST_MISS = 0.01  # A figure that misses by this share of the value is no slight matter.
_WORST_ESTIMATE = 0.25  # A change that misses by more than this share of itself is a typo.
LONGEST_SCHEME = 35  # No pension scheme has a duration of more years than this.
_USUAL_VARIANCES = 0.25, 2.2  # Few schemes lie outside these multiples of the usual.
NO_BOUNDS = "no bounds: the figures contradict each other slightly"
ONE_SLOPE = "equal sizes both ways are taken as one slope"
DURATION_UNUSED = "the duration is only checked"
UNUSUAL = "the figures fit only an unusual plan"


class Allowances:
    """They are made for the cases that are `open`. The others are taken as typed, and warned of."""

    def __init__(self, is_open: Flags) -> None:
        self._is_open = is_open
        self.caveats: dict[str, Flags] = {}

    def for_rounding(self, known: Typed) -> Typed:
        values, changes = [figure for _, figure in known.known], list(known.change)
        if known.rounding is None and known.rounding_share is None:
            values = self._coarser(values, _FEWEST_STEPS_OF_A_VALUE, "values")
        if changes and known.rounding_share is None:
            typed = [figure for _, figure, _ in changes]
            is_share = np.all(np.broadcast_arrays(*(share for *_, share in changes)), axis=0)
            typed = self._coarser_shares(typed, is_share)
            if known.rounding is None and not is_share.all():
                typed = self._coarser(typed, _FEWEST_STEPS_OF_A_CHANGE, "changes")
            changes = [(by, new, share) for (by, _, share), new in zip(changes, typed, strict=True)]
        rates = [rate for rate, _ in known.known]
        return known.with_values(
            {"known": list(zip(rates, values, strict=True)), "change": changes}
        )

    def for_multiples(self, known: Typed) -> Typed:
        """A change that is only a smaller one scaled up says nothing, and hides the bend."""
        kept = dict(enumerate(known.change))
        for pair in combinations(sorted(kept, key=lambda n: np.abs(kept[n][0]).max()), 2):
            (near, (small, slack), _), (far, (large, rounding), _) = (known.change[n] for n in pair)
            # A true change would differ from the multiple by some five times the further shift.
            slack, ratio = rounding + slack * np.abs(far / near), far / near
            is_multiple = np.abs(large - small * ratio) <= np.minimum(slack, np.abs(far * large))
            is_clear = slack < 2.5 * np.abs((far - near) * large)
            found = is_multiple & is_clear & (ratio > 1) & self._is_open
            if not found.any():
                continue
            said = f"the change for {percent(far.flat[0])} is only {ratio.flat[0]:.3g} times that"
            said += f" for {percent(near.flat[0])}"
            if not found.all():
                raise ZinsfussError(f"{said} in some cases; leave it out there", "change")
            kept.pop(pair[1], None)
            self._take(
                found, "a change that is a multiple is left out", f"{said}, so it is left out"
            )
        return known.with_values({"change": list(kept.values())})

    def for_duration(self, known: Typed, gross: Floats) -> Typed:
        """Reports seldom say which duration they print. One change tells more than its digits."""
        if not (known.duration and len(known.change) == len(known.known) == 1):
            return known
        ((rate, (value, _)),), ((shift, (change, rounding), is_share),) = known.known, known.change
        (typed, slack), step = known.duration, force(rate + shift) - force(rate)
        of_change = np.where(is_share, np.abs(value), 1) / gross
        with np.errstate(all="ignore"):
            mean = -np.log1p(change * of_change) / step
        bend = usual.variance(mean) * step / 2
        room = 3 * np.abs(bend) * usual.variance_uncertainty(mean) + rounding * of_change / np.abs(
            step
        )
        implied = mean + bend
        gap = np.abs(typed - implied)
        is_odd, is_typo = np.asarray(gap > 0.75 * slack + room), gap > slack + 0.25 * typed
        for wrong in (flags for flags in (is_typo & self._is_open, is_odd) if flags.any()):
            years, stated, growth = (first_where(wrong, a) for a in (implied, typed, 1 + rate))
            said = (
                f"the change implies a Macaulay duration of {years:.1f} and a modified one of "
                f"{years / growth:.1f}; Macaulay's of {stated:.4g} would take an unusual plan"
            )
            if wrong is not is_odd:
                raise ZinsfussError(f"{said}. Check for a typo", "duration")
            if self._is_open.all():
                said += ", so it is not used"
            warn(said)
        is_dropped = (is_odd | (slack > room)) & self._is_open
        self.caveats[DURATION_UNUSED] = is_dropped
        taken = np.where(is_dropped, implied, typed), np.where(is_dropped, implied / 4, slack)
        return known.with_values({"duration": taken})

    def for_equal_sizes(self, known: TypedFigures, figures: KnownValues) -> KnownValues:
        """No payments move as far down as up. The publisher printed one slope for both ways."""
        if figures.one_rate or figures.count != 3:
            return figures
        (low, middle, high), rates = np.moveaxis(figures.figures, -1, 0), figures.rates
        gaps, lopsided = np.diff(rates), np.abs(low + high - 2 * middle)
        is_even = np.abs(gaps[..., 0] - gaps[..., 1]) < 0.05 * gaps[..., 0]
        is_straight = is_even & (lopsided <= 1e-12 * middle) & (low > high)
        if not is_straight.any():
            return figures
        bent, bend = with_usual_bend(figures)
        # Values that are rounded more than they bend may well look straight.
        is_straight &= bool(known.change) | (figures.rounding.sum(axis=-1) < 2 * bend.max(axis=-1))
        taken = self._take(
            is_straight,
            ONE_SLOPE,
            "the changes are of one size both ways, which no payments give; they are taken as one "
            "slope, the mean of the two, and the convexity as unknown",
            "the changes are of one size both ways, and are taken as typed; if the report gives "
            "only one slope, the bounds may not hold",
        )
        return mixed(taken, bent, figures)

    def for_contradictions(
        self, figures: KnownValues, span: Span, is_lenient: bool
    ) -> tuple[KnownValues, bool]:
        """And whether all are possible now. Only a fault in the bend is mended."""
        miss = misses(figures, span)
        if figures.one_rate or figures.count < 3 or not miss.any():
            return figures, not miss.any()
        bent, bend = with_usual_bend(figures)
        gaps = np.abs(bent.figures - figures.figures) - figures.rounding
        is_slight = (miss < _WORST_MISS) & (gaps <= _MOST_ROOM * bend).all(axis=-1)
        if is_lenient:
            changes = np.abs(figures.figures - figures.figures[..., [figures.count // 2]])
            is_of_a_plan = outline(figures).duration < LONGEST_SCHEME
            is_rough = is_of_a_plan & (gaps <= _WORST_ESTIMATE * changes).all(axis=-1) & ~is_slight
            wider = replace(bent, rounding=np.maximum(bent.rounding, gaps))
            bent, is_slight = mixed(is_rough, wider, bent), is_slight | is_rough
        is_slight &= miss > 0
        if is_slight.any():
            share = first_where(is_slight, miss)
            warn(
                f"no positive payments give these figures, which miss by "
                f"{100 * share:.2g}% of the value. If the changes are estimates, "
                "the wider range allows for that, but there are no bounds. If they are from a "
                "GASB report, say that the liability is entry-age"
            )
        self.caveats[NO_BOUNDS] = is_slight
        return mixed(is_slight, bent, figures), False

    def warn_about_shape(self, figures: KnownValues) -> None:
        seen = outline(figures)
        if (seen.duration < 1).any():
            warn("the figures imply a duration of under a year; check their units")
        least, most = (share * usual.variance(seen.duration) for share in _USUAL_VARIANCES)
        is_odd = (seen.variance + 2 * seen.noise < least) | (seen.variance - 2 * seen.noise > most)
        self.caveats[UNUSUAL] = is_odd
        if is_odd.any():
            warn(
                "the figures bend as only an unusual plan's would. The estimate and the bounds "
                "take them at their word, but they may be no exact revaluations. If they are from "
                f"a GASB report, give {option('entry_age')}",
                field="rounding",
            )

    def _coarser(self, typed: list[Rounded], fewest: int, what: str) -> list[Rounded]:
        figures, halves = (floats(np.broadcast_arrays(*part)) for part in zip(*typed, strict=True))
        unit, coarse = 2 * halves.max(axis=0), np.zeros(figures.shape[1:])
        for times in _STEPS:
            fits = _are_multiples(figures, unit * times)
            fits &= np.abs(figures).min(axis=0) >= fewest * unit * times
            if not fits.any():
                break
            coarse = np.where(fits & (times ** -len(typed) <= _BY_CHANCE), unit * times, coarse)
        taken = self._take(
            coarse > 0,
            f"the {what} are taken as coarsely rounded",
            f"the {what} are all multiples of {coarse.max():,.12g}, and are taken as rounded so; "
            f"{option('rounding')} says otherwise",
        )
        return [(figure, np.where(taken, coarse / 2, half)) for figure, half in typed]

    def _coarser_shares(self, typed: list[Rounded], is_share: Flags) -> list[Rounded]:
        shares, halves = (floats(np.broadcast_arrays(*part)) for part in zip(*typed, strict=True))
        coarse, half = np.zeros(()), halves.max(axis=0)
        for step in _STEPS_OF_SHARES if is_share.any() else ():
            fits = is_share & _are_multiples(shares, floats(step)) & (half > 0) & (half < step / 3)
            coarse = np.where(fits, step, coarse)
        seen = f"every change is a multiple of {percent(coarse.max())}"
        half_step = percent(coarse.max() / 2)
        taken = self._take(
            coarse > 0,
            "the changes are taken as coarsely rounded",
            f"{seen}, so each may be {half_step} of the value off; {option('rounding')} says "
            "otherwise",
            f"{seen}, but is taken as exact to its last digit; if they were rounded, give "
            f"{option('rounding')} {half_step}, or the bounds may not hold",
        )
        return [(figure, np.where(taken, coarse / 2, half)) for figure, half in typed]

    def _take(self, found: Flags, caveat: str, if_taken: str, if_not: str = "") -> Flags:
        taken = np.asarray(found & self._is_open)
        self.caveats[caveat] = taken | self.caveats.get(caveat, False)
        if taken.any():
            note(if_taken)
        if if_not and (found & ~self._is_open).any():
            warn(f"{if_not}. `zinsfuss liability` allows for that")
        return taken


@np.errstate(all="ignore")
def _are_multiples(figures: Floats, step: Floats) -> Flags:
    steps = figures / step
    return np.asarray(((np.abs(steps - np.rint(steps)) < 1e-6) & (np.abs(steps) < 1e9)).all(axis=0))


@np.errstate(all="ignore")
def with_usual_bend(figures: KnownValues) -> tuple[KnownValues, Floats]:
    """Values with the same middle and slope that bend as a usual plan's do; and that bend."""
    middle, duration = figures[..., [figures.count // 2]], outline(figures).duration[..., None]
    steps, variance = figures.deltas - middle.deltas, usual.variance(duration)
    straightened = np.log(figures.figures / middle.figures) - variance * steps**2 / 2
    slope = (straightened * steps).sum(axis=-1, keepdims=True) / (steps**2).sum(-1, keepdims=True)
    values = middle.figures * np.exp(slope * steps + variance * steps**2 / 2)
    bend = middle.figures * (variance + duration * (duration + 1)) * steps**2 / 2
    return replace(figures, figures=values, rounding=figures.rounding + _ROOM_FOR_BEND * bend), bend


def mixed(is_first: Flags, first: KnownValues, second: KnownValues) -> KnownValues:
    pairs = (first.figures, second.figures), (first.rounding, second.rounding)
    figures, rounding = (np.where(is_first[..., None], *pair) for pair in pairs)
    return replace(second, figures=figures, rounding=rounding)
