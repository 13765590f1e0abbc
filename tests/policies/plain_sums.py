"""A policy outcome by outcome, in plain Python and with none of the package's engines.

Deaths are uniform within a year. Time runs in twelfths of a year, and in finer steps where
something is continuous.
"""

import math
from dataclasses import dataclass, field

import numpy as np


def flat(rate):
    return lambda t: (1 + rate) ** -t


@dataclass
class Plain:
    """The lists go by policy year. `qx` starts at the age at issue."""

    qx: list
    years: int
    sums: list
    kind: str = "term"
    defer: int = 0
    maturity: float = 0
    frequency: int = 1  # With 0, a sum is paid at death, and an annuity all the time.
    in_advance: bool = True
    premium_years: int = 1
    premium_frequency: int = 1  # With 0, premiums flow.
    shares: list = field(default_factory=list)
    fees: list = field(default_factory=list)
    claim: tuple = (0, 0)  # These are a sum, and a sum per 1000.
    lapses: list = field(default_factory=list)
    returns: bool = False
    steps: int = 12
    surrenders: dict = field(default_factory=dict)  # A year may have a sum, and a share.

    def outcomes(self, v, since=0):
        """Arrays of chances, of the outgo, and of the net income from a premium of 1 a year."""
        found, in_force, outgo, income, step = [], 1.0, 0.0, 0.0, 1 / self.steps

        def at(t):
            return v(t) / v(since)

        def claim(amount):
            return amount * (1 + self.claim[1] / 1000) + self.claim[0]

        for year in range(since, self.years):
            outgo += self.fees[year] * at(year)
            keeps = (1 - self.shares[year]) * (year < self.premium_years)
            pays = self.sums[year] * (self.kind == "annuity" and year >= self.defer)
            for k in range(self.steps):
                t, middle = year + k * step, year + (k + 0.5) * step
                income += keeps * self._instalment(self.premium_frequency, k) * at(t)
                if self.in_advance:
                    outgo += pays * self._instalment(self.frequency, k) * at(t)
                flows = [
                    x * (not m) * step / 2
                    for x, m in ((pays, self.frequency), (keeps, self.premium_frequency))
                ]
                outgo, income = (
                    x + y * at(middle - step / 4)
                    for x, y in zip((outgo, income), flows, strict=True)
                )
                m = self.frequency
                paid = at(math.ceil(middle * m) / m if m else middle)
                is_covered = self.kind in ("term", "endowment") and year >= self.defer
                is_returned = self.returns and (self.kind != "annuity" or year < self.defer)
                found.append(
                    (
                        in_force * self.qx[year] * step,
                        outgo + is_covered * claim(self.sums[year]) * paid,
                        income - is_returned * self._premiums_by(middle) * paid,
                    )
                )
                outgo, income = (
                    x + y * at(middle + step / 4)
                    for x, y in zip((outgo, income), flows, strict=True)
                )
                if not self.in_advance:
                    outgo += pays * self._instalment(self.frequency, k + 1) * at(t + step)
            in_force *= 1 - self.qx[year]
            if year < self.years - 1:
                paid, share = self.surrenders.get(year, (0, 0))
                refund = share * min(year + 1, self.premium_years)
                found.append(
                    (
                        in_force * self.lapses[year],
                        outgo + paid * at(year + 1),
                        income - refund * at(year + 1),
                    )
                )
                in_force *= 1 - self.lapses[year]
        matures = self.kind in ("endowment", "pure-endowment")
        found.append((in_force, outgo + matures * claim(self.maturity) * at(self.years), income))
        return np.array(found).T

    def _instalment(self, per_year, k):
        return 1 / per_year if per_year and k * per_year % self.steps == 0 else 0

    def _premiums_by(self, t):
        m = self.premium_frequency
        return min(math.ceil(t * m) / m if m else t, self.premium_years)

    def premium(self, v, since=0):
        chances, outgo, income = self.outcomes(v, since)
        return chances @ outgo / (chances @ income)

    def losses(self, v, premium, since=0):
        chances, outgo, income = self.outcomes(v, since)
        return chances, outgo - premium * income


def moments(chances, values):
    mean = chances @ values
    return mean, chances @ (values - mean) ** 2


def least(chance, chances, values):
    """The least value that is not exceeded with that chance."""
    order = np.argsort(values)
    return values[order][np.searchsorted(np.cumsum(chances[order]), chance)]


def drawn(table, seed, kinds=("term", "endowment", "pure-endowment", "annuity"), **fixed):
    """The keywords of a policy with many parts, and the same policy as plain lists."""
    random = np.random.default_rng([seed, 1953])

    def one_of(*options):
        return options[random.integers(len(options))]

    def cost(most):
        return round(random.uniform(0, most), 3)

    kind, age, term = kinds[seed % len(kinds)], int(random.integers(35, 80)), int(one_of(4, 7, 11))
    defer = one_of(3, 5) if kind == "annuity" else one_of(0, 0, 2)
    years, cut, growth = defer + term, defer + int(one_of(1, 2, 3)), one_of(0, 0, 0.03)
    early, late, final = (float(random.integers(10, 90) * 1000) for _ in range(3))
    rises = [(1 + growth) ** max(year - defer, 0) for year in range(years)]
    sums = [(early if year < cut else late) * rises[year] for year in range(years)]
    amount = {f"{defer + 1}-{cut}": early, f"{cut + 1}-": late}
    if kind == "pure-endowment":
        amount, sums = {"maturity": final}, [final * rise for rise in rises]
    elif kind == "endowment" and one_of(True, False):
        amount["maturity"] = final
    else:
        final = sums[-1]
    frequency, per_year = (fixed.get(n, one_of(1, 1, 4, 12)) for n in ("frequency", "per_year"))
    premium_years, in_advance = int(random.integers(2, years + 1)), one_of(True, False)
    first, renewal, third, always = cost(1.2), cost(0.1), cost(0.05), cost(0.03)
    at_issue, running, collecting, per_1000 = cost(300) + 1, cost(40) + 1, cost(9) + 1, cost(2)
    claim = (0, 0) if kind == "annuity" else (cost(200) + 1, cost(3))
    expense = [
        f"first={100 * first:.1f}%+{at_issue:.4f}",
        f"renewal={100 * renewal:.1f}%+{collecting:.4f}",
        f"3={100 * third:.1f}%",
        f"{100 * always:.1f}%",
        f"2-{years - 1}={running:.4f}; 1-={per_1000:.4f}/1000",
        *[f"claim={claim[0]:.4f}+{claim[1]:.4f}/1000"] * (kind != "annuity"),
    ]
    lapses, returns = [cost(0.2), cost(0.1), cost(0.05)], fixed.get("returns", one_of(True, False))
    timing = "due" if in_advance and kind == "annuity" else "immediate"
    keywords = {
        "kind": kind,
        "term": term,
        "defer": defer,
        "growth": growth,
        "amount": amount,
        "expense": expense,
        "lapse": dict(zip(["1", "2-3", "4-"], lapses, strict=True)),
        "premium_term": premium_years,
        "premium_frequency": per_year or "continuous",
        "return_premiums": returns,
    } | ({"frequency": frequency, "timing": timing} if frequency else {"timing": "continuous"})
    plain = Plain(
        table.qx[age - table.first_age :].tolist(),
        years,
        sums,
        kind,
        defer,
        final,
        frequency,
        in_advance,
        premium_years,
        per_year,
        [(renewal if k else first) + third * (k == 2) + always for k in range(years)],
        [
            (collecting * (k < premium_years) if k else at_issue)
            + running * (0 < k < years - 1)
            + per_1000 * sums[k] / 1000
            for k in range(years)
        ],
        claim,
        [lapses[(k > 0) + (k > 2)] for k in range(years)],
        returns,
        12 if frequency and per_year else 720,
    )
    return age, keywords, plain
