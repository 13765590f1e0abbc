"""A pension payment by payment, as its terms read. Nothing here comes from the engines."""

import math

import numpy as np
from scipy.optimize import brentq


def survival(qx, first_age, age, power=1):
    """The chance of living so many years more, with deaths uniform within the year."""
    living = np.cumprod(np.append(1, (1 - qx[int(age) - first_age :]) ** power))
    ages = int(age) + np.arange(len(living))
    return lambda years: np.interp(age + years, ages, living) / np.interp(age, ages, living)


def expectancy(alive, age):
    birthdays = np.append(0, np.arange(1, 140) - age % 1)
    return np.diff(birthdays) @ (alive(birthdays[1:]) + alive(birthdays[:-1])) / 2


class Offer:
    def __init__(self, table, age, life_expectancy=None, spouse_age=None, **terms):
        def scaled(power):
            return survival(table.qx, table.first_age, age, power)

        power = 1
        if life_expectancy:
            power = brentq(lambda k: expectancy(scaled(k), age) - life_expectancy, 0.01, 100)
        self.age, self.terms, self.alive = age, terms, scaled(power)
        self.spouse = survival(table.qx, table.first_age, spouse_age or age)
        self.wait, self.months = max(terms.get("start_age", 0) - age, 0), np.arange(1400)
        self.times = self.wait + self.months / 12
        self.kept = 1 - terms.get("tax", 0)
        self.cash = terms.get("cash", 0) * (1 - terms.get("lump_sum_tax", 0))
        first_rise = 12
        if "cola_from" in terms:
            first_rise = math.ceil(12 * (terms["cola_from"] - age - self.wait) - 1e-6)
        rises = np.maximum((self.months - first_rise) // 12 + 1, 0)
        self.index = (1 + terms.get("cola", 0)) ** rises
        self.index = self.index * (1 + terms.get("cola_before_start", 0)) ** self.wait
        is_bridged = age + self.times < terms.get("bridge_until", 0) - 1e-7
        self.bridge = terms.get("bridge", 0) * is_bridged

    def to_the_living(self, monthly):
        return monthly * self.index + self.bridge

    def value(self, monthly, discount, lump_sum=None):
        term, own = self.terms.get, monthly * self.index
        alive, started, spouse = (
            self.alive(self.times),
            self.alive(self.wait),
            self.spouse(self.times),
        )
        paid = self.to_the_living(monthly) * alive
        paid += own * (started - alive) * (self.months < 12 * term("guarantee", 0) - 1e-6)
        could_die = 1 if term("death_before_start") == "survivor" else started
        paid += term("survivor", 0) * own * spouse * (could_die - alive)
        paid += (term("pop_up", monthly) - monthly) * self.index * alive * (1 - spouse)
        if term("refund") == "instalments":
            paid += np.clip(lump_sum - np.cumsum(own) + own, 0, own) * (1 - alive)
        value = paid @ discount(self.times)
        cash = self.cash * started * discount(self.times[0])
        if term("refund") == "cash":
            early = self.wait - np.arange(math.ceil(12 * self.wait - 1e-6))[::-1] / 12
            ends = np.append(early, self.times + 1 / 12)
            had = np.append(0 * early, np.cumsum(self.to_the_living(monthly)))
            deaths = -np.diff(self.alive(np.append(0, ends)))
            value += (deaths * np.maximum(lump_sum - had, 0)) @ discount(ends)
        return self.kept * value + cash

    def payments(self, monthly):
        paid = self.kept * self.to_the_living(monthly) + self.cash * (self.months == 0)
        return list(zip(self.times.round(9), paid, strict=True))

    def outcomes(self, monthly, discount, deaths):
        """What is paid in today's money, by your time of death (rows) and your spouse's."""
        term, present = self.terms.get, self.kept * discount(self.times)
        alive, own = 1.0 * (self.times < deaths[:, None]), monthly * self.index
        started = alive[:, :1]
        paid = self.to_the_living(monthly) * alive
        paid += own * (started - alive) * (self.months < 12 * term("guarantee", 0) - 1e-6)
        alone = paid @ present + self.cash * discount(self.times[0]) * started[:, 0]
        could_die = 1 if term("death_before_start") == "survivor" else started
        widowed = term("survivor", 0) * own * present * (could_die - alive)
        bereaved = (term("pop_up", monthly) - monthly) * self.index * present * alive
        return alone[:, None] + widowed @ alive.T + bereaved @ (1 - alive).T


def chance_ahead(offer, monthly, rival, amount, discount):
    """The rival is another offer with its monthly amount, or None with a lump sum."""
    dates = np.concatenate([[0], offer.times, (rival or offer).times])
    edges = np.append(np.unique(dates[dates < 60].round(9)), 60)
    deaths = (edges[:-1] + edges[1:]) / 2
    theirs = rival.outcomes(amount, discount, deaths) if rival else amount
    is_ahead = offer.outcomes(monthly, discount, deaths) > theirs + 1e-4
    return np.diff(offer.alive(edges)) @ is_ahead @ np.diff(offer.spouse(edges))


def catching_up(own, other):
    """The date of the first payment with which the sum that was behind draws level."""
    net = {}
    for sign, payments in (1, own), (-1, other):
        for time, amount in payments:
            net[time] = net.get(time, 0) + sign * amount
    lead = first = 0
    for time in sorted(net):
        lead += net[time]
        if first and first * lead <= 1e-6:
            return time
        first = first or (np.sign(lead) if abs(lead) > 1e-6 else 0)
    return math.inf


def flat(rate):
    return lambda times: (1 + rate) ** -times


def segments(times):
    return (1 + np.select([times < 5 - 1e-9, times < 20 - 1e-9], [0.03, 0.04], 0.045)) ** -times
