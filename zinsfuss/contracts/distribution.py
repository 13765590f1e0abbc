"""The distribution of one contract's present value: each time of death has a chance and a value."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.quadrature import NODES, running_integral
from zinsfuss.contracts.parts import Event, Part
from zinsfuss.contracts.plain import deaths_at_nodes, roles
from zinsfuss.contracts.schedule import anniversaries_by
from zinsfuss.interest.discount import Discount
from zinsfuss.lives.statuses import Status

_MOST_PAIRS = 2**22
_TO_THE_LIVING = Event.ALIVE, Event.STARTED, Event.CERTAIN  # Whoever lapses has had these so far.
# Each stream has its value by a time of death, and a weight by the time of the insured's.
_Streams = Sequence[tuple[Floats, Floats]]


class Distribution(NamedTuple):
    """A row is a time of the insured's death, or a lapse. A column is one of the discount's cases.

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


def distribution(parts: Sequence[Part], status: Status, discount: Discount) -> Distribution:
    insured, survivor = roles(parts, status)
    deaths = _TimesOfDeath(parts, [insured, survivor or insured], discount)
    values = deaths.values([part for part in parts if not part.event.takes_two])
    if survivor is None:
        return deaths.with_lapses(Distribution(deaths.chances(insured), values, floats(0)), insured)
    # The one who is left gets what is payable until the second death, less that until the first.
    chances, (shares, pop_ups) = deaths.chances(survivor)[:, None], deaths.streams_of_two()
    widowed = _moments(shares, lambda terms: deaths.sums_after(chances * terms))
    bereaved = _moments(pop_ups, lambda terms: deaths.sums_before(chances * terms))
    mean, square = (one + other for one, other in zip(widowed, bereaved, strict=True))
    by_death = Distribution(deaths.chances(insured), values + mean, square - mean**2)
    return deaths.with_lapses(by_death, insured)


def full_distribution(parts: Sequence[Part], status: Status, discount: Discount) -> Distribution:
    """With no variance left: for two lives, a row is a pair of times of death."""
    insured, survivor = roles(parts, status)
    if survivor is None:
        return distribution(parts, status, discount)
    deaths = _TimesOfDeath(parts, [insured, survivor], discount)
    values = deaths.values([part for part in parts if not part.event.takes_two])
    if deaths.is_smooth or len(values) * values.size > _MOST_PAIRS:
        message = "beside a survivor's share, one policy's percentile needs payments"
        raise ZinsfussError(f"{message} at most monthly", "percentile")
    is_later = np.tri(len(values), k=-1).T[..., None]
    pairs = np.repeat(values[:, None], len(values), axis=1)
    for streams, is_paid in zip(deaths.streams_of_two(), (is_later, 1 - is_later), strict=True):
        for value, weight in streams:
            pairs = pairs + is_paid * np.reshape(weight, (-1, 1, 1)) * (value - value[:, None])
    alone = deaths.with_lapses(Distribution(deaths.chances(insured), values, floats(0)), insured)
    chances = np.outer(alone.chances[: len(values)], deaths.chances(survivor))
    pairs = np.vstack([pairs.reshape(chances.size, -1), alone.values[len(values) :]])
    return Distribution(np.append(chances, alone.chances[len(values) :]), pairs, floats(0))


def _moments(streams: _Streams, expected: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """The mean and the mean square of what is paid between the insured's death and the other's.

    `expected` sums over those deaths of the other life that leave the streams to be paid.
    """
    chance, own = expected(floats(1)), sum(weight * value for value, weight in streams)
    first = sum(weight * expected(value) for value, weight in streams)
    second = sum(v * w * expected(one * other) for one, v in streams for other, w in streams)
    return floats(first - own * chance), floats(second - 2 * own * first + own**2 * chance)


class _TimesOfDeath:
    """The intervals within which the date of a death makes no difference, and then all the rest.

    If any part is continuous, the times are the Gauss nodes of those intervals.
    """

    def __init__(self, parts: Sequence[Part], lives: Sequence[Status], discount: Discount) -> None:
        self._horizon, self._discount = max(life.horizon for life in lives), discount
        self._nodes = 1 if all(part.schedule.periods_a_year for part in parts) else NODES
        self._parts, self.is_smooth, kinks = parts, self._nodes > 1, np.empty(0)
        self._lapses = parts[0].schedule.lapses if parts else None
        if self.is_smooth:
            kinks = np.concatenate([discount.kinks, *(life.kinks() for life in lives)])
        dates = [np.zeros(1), kinks[kinks > 0]]
        for part in parts:
            possible = part.possible_payments(self._horizon, kinks)
            dates += [
                possible.opens,
                possible.closes,
                np.maximum(np.ravel(part.schedule.outset), 0),
            ]
        if self._lapses:
            dates.append(floats(range(anniversaries_by(np.concatenate(dates)).max() + 1)))
        self._edges = np.unique(np.concatenate(dates))

    def chances(self, life: Status) -> Floats:
        periods = self._edges[:-1], self._edges[1:]
        deaths = deaths_at_nodes(life, *periods) if self.is_smooth else life.deaths(*periods)
        return np.append(deaths, life.survival(self._edges[-1:]))

    def values(self, parts: Sequence[Part]) -> Floats:
        """The present value of what the parts pay, for each time of death."""
        nothing = np.zeros(((len(self._edges) - 1) * self._nodes + 1, self._discount.per_case.size))
        return sum(map(self._value, parts), nothing)

    def with_lapses(self, by_death: Distribution, insured: Status) -> Distribution:
        """A death needs the policy in force. Each anniversary adds a row for those who lapse."""
        smooth = (len(by_death.chances) - 1) * self.is_smooth
        if not self._lapses:
            return by_death._replace(smooth=smooth)
        years = np.repeat(anniversaries_by(self._edges), self._nodes)[: len(by_death.chances)]
        staying = self._lapses.staying(np.arange(years[-1] + 1)[:, None])[:, 0]
        lapsing = insured.survival(floats(range(1, len(staying)))) * -np.diff(staying)
        by_year = np.zeros((len(staying), self._discount.per_case.size))
        for part in (part for part in self._parts if part.event in _TO_THE_LIVING):
            possible = part.possible_payments(self._horizon, self._edges)
            present = possible.amounts[..., None] * self._discount(possible.times[..., None])
            np.add.at(by_year, anniversaries_by(possible.opens), present.sum(axis=1))
        chances = np.append(by_death.chances * staying[years], lapsing)
        values = np.vstack([by_death.values, np.cumsum(by_year[:-1], axis=0)])
        left = np.vstack([by_death.variance_left + 0 * by_death.values, 0 * by_year[:-1]])
        return Distribution(chances, values, left, smooth)

    def streams_of_two(self) -> tuple[_Streams, _Streams]:
        """What the other life gets after the insured's death, and the insured after the other's."""
        parts = self._parts
        shares = [(self.values([p]), self._is_due(p)) for p in parts if p.event.pays_survivor]
        return shares, [(self.values([p]), floats(-1)) for p in parts if p.event is Event.BEREAVED]

    def sums_after(self, terms: Floats) -> Floats:
        """For each time of death, the sum of the terms that belong to later ones."""
        earlier = running_integral(terms[:-1]) if self.is_smooth else np.cumsum(terms[:-1], 0)
        return np.vstack([terms.sum(axis=0) - earlier, 0 * terms[-1]])

    def sums_before(self, terms: Floats) -> Floats:
        return floats(terms.sum(axis=0) - self.sums_after(terms))

    def _is_due(self, share: Part) -> Floats:
        """For each time of the insured's death, 1 if the survivor then gets this share."""
        start = 0.0 if share.event is Event.WIDOWED else share.schedule.outset
        return self._paid_once_past(np.ravel(start), np.ones((1, 1)))

    def _value(self, part: Part) -> Floats:
        possible = part.possible_payments(self._horizon, self._edges)
        present = possible.amounts.reshape(-1, 1) * self._discount(possible.times.reshape(-1, 1))
        if part.schedule.periods_a_year or part.event in (Event.STARTED, Event.CERTAIN):
            paid = self._paid_once_past(possible.alive_at, present)
            if part.event is Event.DEATH:
                paid -= self._paid_once_past(possible.closes, present)
            return paid
        by_interval = np.zeros((len(self._edges), NODES, present.shape[1]))
        intervals = np.searchsorted(self._edges, possible.opens)
        by_interval[intervals] = present.reshape(-1, *by_interval.shape[1:])
        at_nodes = by_interval.reshape(-1, present.shape[1])
        return (at_nodes if part.event is Event.DEATH else running_integral(at_nodes))[: 1 - NODES]

    def _paid_once_past(self, dates: Floats, present: Floats) -> Floats:
        """The sum of the amounts whose dates come before the time of death."""
        steps = np.zeros((len(self._edges), present.shape[1]))
        np.add.at(steps, np.searchsorted(self._edges, dates.ravel()), present)
        by_node = np.repeat(np.cumsum(steps, axis=0), self._nodes, axis=0)
        return by_node[: len(by_node) + 1 - self._nodes]
