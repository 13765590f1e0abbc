"""The distribution of one contract's present value: each time of death has a chance and a value."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, floats
from zinsfuss.base.backports import assert_never
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.quadrature import NODES, running_integral
from zinsfuss.contracts.events import Alive, Bereaved, Certain, Leaves, Started, Widowed
from zinsfuss.contracts.parts import Part, PossiblePayments
from zinsfuss.contracts.plain import deaths_at_nodes, roles
from zinsfuss.contracts.schedule import anniversaries_by
from zinsfuss.interest.discount import Discount
from zinsfuss.lives.decrements import DEATH
from zinsfuss.lives.statuses import Status

_MOST_PAIRS, _PAIRS_AT_ONCE = 2**22, 2**15
# A stream has its value by a time of death, and a weight by the time of the insured's.
_Stream = tuple[Floats, Floats]


class Distribution(NamedTuple):
    """A row is a time of the insured's death or leaving. A column is one of the discount's cases.

    Where payments depend on another life too, a value is a mean over that life, with this
    `variance_left`. The first `smooth` rows are the Gauss nodes of intervals.
    """

    chances: Floats
    values: Floats
    variance_left: Floats
    smooth: int = 0

    def variance(self) -> Floats:
        deviations = self.values - self.chances @ self.values
        return floats(np.maximum(self.chances @ (deviations**2 + self.variance_left), 0))


class _Leavers(NamedTuple):
    """Those who leave alive have a row for each cause and anniversary."""

    chances: Floats
    values: Floats
    # Where the other life's death adds to the value, each time of that death has a layer here.
    by_other_death: Floats | None = None


def distribution(parts: Sequence[Part], status: Status, discount: Discount) -> Distribution:
    insured, survivor = roles(parts, status)
    deaths = _TimesOfDeath(parts, [insured, survivor or insured], discount)
    values, left, leavers = deaths.values, floats(0), deaths.leavers(insured, survivor is not None)
    left_of_leavers = floats(0)
    if survivor is not None:
        # Whoever is left gets what is payable until the second death, less that until the first.
        chances = deaths.chances(survivor)[:, None]
        widowed = _moments(deaths.shares, lambda terms: deaths.sums_after(chances * terms))
        bereaved = _moments(deaths.pop_ups, lambda terms: deaths.sums_before(chances * terms))
        mean, square = (one + other for one, other in zip(widowed, bereaved, strict=True))
        values, left = values + mean, square - mean**2
        if leavers.by_other_death is not None:
            mean, square = ((chances * leavers.by_other_death**n).sum(axis=1) for n in (1, 2))
            leavers, left_of_leavers = (
                leavers._replace(values=leavers.values + mean),
                square - mean**2,
            )
    return Distribution(
        np.append(deaths.chances_in_force(insured), leavers.chances),
        np.vstack([values, leavers.values]),
        np.vstack([left + np.zeros_like(values), left_of_leavers + np.zeros_like(leavers.values)]),
        len(values) - 1 if deaths.is_smooth else 0,
    )


def full_distribution(parts: Sequence[Part], status: Status, discount: Discount) -> Distribution:
    """With no variance left: for two lives, a row is a pair of times of death."""
    insured, survivor = roles(parts, status)
    if survivor is None:
        return distribution(parts, status, discount)
    deaths = _TimesOfDeath(parts, [insured, survivor], discount)
    values, others = deaths.values, deaths.chances(survivor)
    if deaths.is_smooth or len(values) * values.size > _MOST_PAIRS:
        message = "beside a survivor's share, one policy's percentile needs payments"
        raise ZinsfussError(f"{message} at most monthly", "percentile")
    pairs = deaths.pairs(slice(None))
    chances, of_leavers, by_other_death = deaths.leavers(insured, has_other=True)
    if by_other_death is not None:
        chances, of_leavers = np.outer(chances, others), of_leavers[:, None] + by_other_death
    return Distribution(
        np.append(np.outer(deaths.chances_in_force(insured), others), chances),
        np.vstack([outcomes.reshape(-1, values.shape[1]) for outcomes in (pairs, of_leavers)]),
        floats(0),
    )


def chance_of_more(
    parts: Sequence[Part], less: Sequence[Part], least: float, status: Status, discount: Discount
) -> float:
    """That these parts, `less` some others, turn out worth more than the `least`.

    All are paid in instalments, at one discount, and nobody leaves but by death.
    """
    insured, survivor = roles([*parts, *less], status)
    deaths = _TimesOfDeath(parts, [insured, survivor or insured], discount, less)
    chances = deaths.chances(insured)
    if survivor is None:
        return float(chances @ (deaths.values[:, 0] > least))
    others, found = deaths.chances(survivor), 0.0
    for rows in batches(len(chances), _PAIRS_AT_ONCE // len(others) + 1):
        found += float(chances[rows] @ (deaths.pairs(rows)[..., 0] > least) @ others)
    return found


def _moments(
    streams: Sequence[_Stream], expected: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """The mean and the mean square of what is paid between the insured's death and the other's.

    `expected` sums over those deaths of the other life that leave the streams to be paid.
    """
    chance, own = expected(floats(1)), sum(weight * value for value, weight in streams)
    first = sum(weight * expected(value) for value, weight in streams)
    second = sum(v * w * expected(one * other) for one, v in streams for other, w in streams)
    return floats(first - own * chance), floats(second - 2 * own * first + own**2 * chance)


class _TimesOfDeath:
    """The intervals within which the date of a death makes no difference, and then all the rest.

    If any part is continuous, the times are the Gauss nodes of those intervals. For each time,
    `values` has what is paid on the insured's life alone. The `shares` are what the other life gets
    after the insured's death, and the `pop_ups` what the insured gets after the other's. What
    the parts in `less` pay is taken away.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        lives: Sequence[Status],
        discount: Discount,
        less: Sequence[Part] = (),
    ) -> None:
        self._horizon, self._discount = max(life.horizon for life in lives), discount
        self._parts = [*parts, *less]
        self._nodes = 1 if all(part.schedule.periods_a_year for part in self._parts) else NODES
        self.is_smooth = self._nodes > 1
        self._decrements = parts[0].schedule.decrements if parts else None
        self._edges = self._edges_for(lives)
        self.values = np.zeros(((len(self._edges) - 1) * self._nodes + 1, discount.per_case.size))
        self.shares: list[_Stream] = []
        self.pop_ups: list[_Stream] = []
        for part in parts:
            self._add(part, 1)
        for part in less:
            self._add(part, -1)

    def pairs(self, rows: slice) -> Floats:
        """The values by some times of the insured's death, and by every time of the other's."""
        times = np.arange(len(self.values))
        is_later = (times > times[rows, None])[..., None]
        pairs = np.repeat(self.values[rows, None], len(times), axis=1)
        for streams, is_paid in (self.shares, is_later), (self.pop_ups, ~is_later):
            for value, weight in streams:
                weights = np.broadcast_to(weight, (len(times), 1))[rows, None]
                pairs += is_paid * weights * (value - value[rows, None])
        return pairs

    def chances(self, life: Status) -> Floats:
        periods = self._edges[:-1], self._edges[1:]
        deaths = deaths_at_nodes(life, *periods) if self.is_smooth else life.deaths(*periods)
        return np.append(deaths, life.survival(self._edges[-1:]))

    def chances_in_force(self, insured: Status) -> Floats:
        """Of dying at each time without having left."""
        if self._decrements is None:
            return self.chances(insured)
        return self.chances(insured) * self._decrements.staying(self._years()[:, None])[:, 0]

    def leavers(self, insured: Status, has_other: bool) -> _Leavers:
        if self._decrements is None:
            return _Leavers(np.empty(0), self.values[:0])
        anniversaries = np.arange(1, self._years()[-1] + 1)
        causes = [decrement.cause for decrement in self._decrements.each]
        leaving = floats(
            [self._decrements.leaving(x, anniversaries[:, None])[:, 0] for x in causes]
        )
        values, pop_ups = np.zeros((len(causes), len(anniversaries), self.values.shape[1])), []
        for part in self._parts:
            match part.event:
                case Alive() | Certain() | Started():
                    values += np.cumsum(self._by_year(part), axis=0)
                case Leaves(cause):
                    if cause in causes:
                        values[causes.index(cause)] += self._by_year(part)
                case Widowed():  # Whoever leaves is alive, and so has left no survivor.
                    pass
                case Bereaved():
                    so_far = np.cumsum(self._by_year(part), axis=0)[:, None]
                    is_earlier = (self._years() < anniversaries[:, None])[..., None]
                    pop_ups.append(is_earlier * (so_far - self._while_alive(part)))
                case _:
                    assert_never(part.event)
        chances = (insured.survival(floats(anniversaries)) * leaving).ravel()
        by_other_death = None
        if pop_ups and has_other:
            by_other_death = np.tile(sum(pop_ups), (len(causes), 1, 1))
        return _Leavers(chances, values.reshape(len(chances), self.values.shape[1]), by_other_death)

    def sums_after(self, terms: Floats) -> Floats:
        """For each time of death, the sum of the terms that belong to later ones."""
        earlier = running_integral(terms[:-1]) if self.is_smooth else np.cumsum(terms[:-1], 0)
        return np.vstack([terms.sum(axis=0) - earlier, 0 * terms[-1]])

    def sums_before(self, terms: Floats) -> Floats:
        return floats(terms.sum(axis=0) - self.sums_after(terms))

    def _edges_for(self, lives: Sequence[Status]) -> Floats:
        kinks = np.empty(0)
        if self.is_smooth:
            kinks = np.concatenate([self._discount.kinks, *(life.kinks() for life in lives)])
        dates = [np.zeros(1), kinks[kinks > 0]]
        for part in self._parts:
            possible = part.possible_payments(self._horizon, kinks)
            dates += [
                possible.opens,
                possible.closes,
                np.maximum(np.ravel(part.schedule.outset), 0),
            ]
        if self._decrements:
            dates.append(floats(range(anniversaries_by(np.concatenate(dates)).max() + 1)))
        return np.unique(np.concatenate(dates))

    def _years(self) -> Ints:
        """How many anniversaries come before each time of death."""
        return np.repeat(anniversaries_by(self._edges), self._nodes)[: len(self.values)]

    def _add(self, part: Part, sign: int) -> None:
        match part.event:
            case Alive():
                self.values += sign * self._while_alive(part)
            case Leaves(cause):
                if cause == DEATH:
                    self.values += sign * self._on_death(part)
            case Certain() | Started():
                possible, present = self._present(part)
                self.values += sign * self._paid_once_past(possible.alive_at, present)
            case Widowed(since_start):
                start = np.ravel(part.schedule.outset if since_start else 0.0)
                is_due = self._paid_once_past(start, np.ones((1, 1)))
                self.shares.append((self._while_alive(part), sign * is_due))
            case Bereaved():
                self.pop_ups.append((self._while_alive(part), floats(-sign)))
            case _:
                assert_never(part.event)

    def _present(self, part: Part) -> tuple[PossiblePayments, Floats]:
        """With the present value of each, in an array of (payments, cases)."""
        possible = part.possible_payments(self._horizon, self._edges)
        return possible, possible.amounts.reshape(-1, 1) * self._discount(
            possible.times.reshape(-1, 1)
        )

    def _while_alive(self, part: Part) -> Floats:
        possible, present = self._present(part)
        if part.schedule.periods_a_year:
            return self._paid_once_past(possible.alive_at, present)
        return running_integral(self._at_nodes(possible, present))[: 1 - NODES]

    def _on_death(self, part: Part) -> Floats:
        possible, present = self._present(part)
        if not part.schedule.periods_a_year:
            return self._at_nodes(possible, present)[: 1 - NODES]
        opened, closed = (
            self._paid_once_past(x, present) for x in (possible.opens, possible.closes)
        )
        return opened - closed

    def _by_year(self, part: Part) -> Floats:
        """What it may pay for the periods that open in each year, up to the last anniversary."""
        possible, present = self._present(part)
        by_year = np.zeros((self._years()[-1] + 1, present.shape[1]))
        np.add.at(
            by_year, anniversaries_by(possible.opens).repeat(possible.times.shape[1]), present
        )
        return by_year[:-1]

    def _at_nodes(self, possible: PossiblePayments, present: Floats) -> Floats:
        by_interval = np.zeros((len(self._edges), NODES, present.shape[1]))
        intervals = np.searchsorted(self._edges, possible.opens)
        by_interval[intervals] = present.reshape(-1, *by_interval.shape[1:])
        return by_interval.reshape(-1, present.shape[1])

    def _paid_once_past(self, dates: Floats, present: Floats) -> Floats:
        """The sum of the amounts whose dates come before the time of death."""
        steps = np.zeros((len(self._edges), present.shape[1]))
        np.add.at(steps, np.searchsorted(self._edges, dates.ravel()), present)
        by_node = np.repeat(np.cumsum(steps, axis=0), self._nodes, axis=0)
        return by_node[: len(by_node) + 1 - self._nodes]
