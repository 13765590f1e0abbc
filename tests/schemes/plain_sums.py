"""A member's expected payments by plain loops, with nothing of the package but its tables' figures.

`s` holds the settings of one benefit as numbers, with the member's own cells among them.
"""

import math
from functools import cache

import zinsfuss

CAUSES = "death", "disability", "withdrawal", "retirement"


@cache
def rates_of(name, sex, born, fall, shift, loading):
    table = zinsfuss.load_table(name, sex=sex)
    rates = {}
    for age, q in enumerate(table.qx.tolist(), table.first_age):
        if q < 1:
            q = min(q * (1 - fall) ** (born + age - 2012), 1 - 1e-16) * loading
        rates[age - shift] = min(q, 1)
    return rates


def table(s, key, is_spouse=False):
    """The valuation is at the end of 2025, and the tables are those of 2012."""
    sex, born = s["sex"], s["born"]
    if is_spouse:
        sex, born = {"male": "female", "female": "male"}[sex], s["also_born"]
    adjustments = s.get("improvement", 0), s.get("age_shift", 0), s.get("loading", 1)
    return rates_of(s.get(key, s["table"]), sex, born, *adjustments)


def survival(rate_at, age):
    """As a function of the years from this age. Deaths are even within each year of age."""
    living, first = [1.0], math.floor(age + 1e-9)
    for x in range(first, 260):
        living.append(living[-1] * (1 - rate_at(x)))

    def alive(at):
        whole = math.floor(at - first + 1e-9)
        return living[whole] + (at - first - whole) * (living[whole + 1] - living[whole])

    return lambda years: alive(age + years) / alive(age)


def spouse_of(s):
    """The share married, and by how much the spouse is older."""
    if "also_age" in s:
        return 1, s["also_age"] - s["age"]
    return s.get("married", 0), s.get("age_gap", 0) * (-1 if s["sex"] == "male" else 1)


def pension(s, later=0, is_spouses=False):
    """Pairs of time and expected payment, for 1 a year to lives who are alive so much later."""
    age, (married, gap), m = s["age"] + later, spouse_of(s), s.get("frequency", 1)
    wait = 0 if is_spouses else max(s.get("start_age", 0) - age, 0)
    early, late, hers = table(s, "table_before_start"), table(s, "table"), table(s, "table", True)
    own = survival(lambda x: (early if wait and x < age + wait - 1e-9 else late).get(x, 1), age)
    other = survival(lambda x: hers.get(x, 1), age + gap)
    started = own(wait) if s.get("death_before_start") == "nothing" else 1
    for count in range(m * min(s.get("term", 200), math.ceil(125 - min(age, age + gap) - wait))):
        t = wait + (count + (s.get("timing") != "due")) / m
        amount = (1 + s.get("growth_before_start", 0)) ** wait / m
        amount *= (1 + s.get("growth", 0)) ** (count // m)
        is_sure = count < m * s.get("guarantee", 0)
        if is_spouses:
            chance = married * (1 if is_sure else other(t))
        else:
            chance = own(wait if is_sure else t)
            chance += married * s.get("reversion", 0) * (started - own(t)) * other(t)
        yield later + t, amount * chance


def rate_in(bands, year, otherwise=0):
    return next((rate for first, last, rate in bands if first <= year <= last), otherwise)


def exits(s):
    """The time, the cause and the chance of each."""
    age, shares, deaths = s["age"], s["retirement_age"], table(s, "table_before_start")
    if age >= max(shares):
        yield 0, "retirement", 1
    left = 1
    for year in range(max(shares) - age):
        rates = {cause: rate_in(s.get(cause, ()), age + year) for cause in CAUSES}
        rates["death"], completed = deaths[age + year], math.floor(s["service"] + year)
        by_service = s.get("withdrawal_by_service", ())
        rates["withdrawal"] = rate_in(by_service, completed, rates["withdrawal"])
        if s.get("exits") == "mid-year":
            forces = {cause: -math.log(1 - rate) for cause, rate in rates.items()}
            total = sum(forces.values())
            for cause, force in forces.items():
                yield year + 0.5, cause, left * force / total * (1 - math.exp(-total))
            left *= math.exp(-total)
        else:
            for cause in CAUSES[: 1 if age + year + 1 == max(shares) else 4]:
                yield year + 1, cause, left * rates[cause]
                left *= 1 - rates[cause]
        yield year + 1, "retirement", left * shares.get(age + year + 1, 0)
        left *= 1 - shares.get(age + year + 1, 0)


def benefit(s, t, most_rises):
    year, count = max(math.ceil(t) - 1, 0), s.get("average_years", 1)
    rises = (min(year - back, most_rises) for back in range(count))
    pay = s["salary"] * sum((1 + s.get("salary_growth", 0)) ** n for n in rises) / count
    amount = s.get("pension", s.get("lump_sum")) * pay
    if s.get("per_year_of_service", True):
        amount *= min(s["service"] + t, s.get("max_service", 99))
    return min(amount, s.get("cap", math.inf)) * (s["service"] + t >= s.get("vesting", 0))


def payments(s):
    """Each has its time, its expected amount for the service so far, and that for a year more."""
    if "on" not in s:
        yield from ((t, s["amount"] * paid, 0) for t, paid in pension(s))
        return
    is_frozen = s.get("attribution") == "current-unit"
    for t, cause, chance in exits(s):
        if cause not in s["on"] or not chance:
            continue
        now, soon, then = (
            min(s["service"] + n, s.get("max_service", 99)) for n in (0, min(t, 1), t)
        )
        accrued = benefit(s, t, 0 if is_frozen else 99) * (now / then if t else 1)
        accruing = benefit(s, t, 1 if is_frozen else 99) * (soon / then if t else 1) - accrued
        flow = [(t, 1)]
        if "pension" in s:
            start = max(s["age"] + t, s.get("start_age", 0) * (cause != "death"))
            chance *= max(1 - s.get("reduction", 0) * max(s.get("unreduced_age", 0) - start, 0), 0)
            flow = pension(s, t, cause == "death")
        yield from (
            (when, chance * paid * accrued, chance * paid * accruing) for when, paid in flow
        )


def figures(s):
    """The value, the service cost, the value times its duration, and the payments by year."""
    value = cost = timed = 0
    by_year = [0] * 130
    opens_year = s.get("timing") == "due" and "lump_sum" not in s
    for t, amount, more in payments(s):
        discount = (1 + s["rate"][(t > 5 - 1e-9) + (t > 20 - 1e-9)]) ** -t
        value, cost = value + amount * discount, cost + more * discount
        timed += t * amount * discount
        by_year[int(t + 1e-9 if opens_year else t - 1e-9)] += amount
    return [value, cost, timed, *by_year]
