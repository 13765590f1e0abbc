"""`scheme`: 100,000 members of three kinds, with spouses, on generational tables."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

import numba
import numpy as np
from measuring import COMMAND, Line, best_times, line, peak, process, write_csv

import zinsfuss
from zinsfuss.base.calendar import exact_ages
from zinsfuss.jobs.schemes.valuation import SchemeValuation

MEMBERS, TODAY, FIRST_YEAR = 100_000, np.datetime64("2026-12-31"), 1920
BASIS = """format = 1
valuation_date = 2026-12-31
rate = "4%"
table = "iam-2012"
improvement = ["male=soa:2583", "female=soa:2584"]
base_year = 2012
timing = "due"
frequency = 12
growth = "2%"
[columns]
id = "copy"
[spouse]
married = "80%"
age_gap = 3
reversion = "50%"
[[group]]
name = "pensioners"
rows = { category = "P" }
[[group]]
name = "deferred"
rows = { category = "D" }
start_age = 65
growth_before_start = "2.5%"
[[group]]
name = "active"
rows = { category = "A" }
salary_growth = "3.5%"
retirement_age = 65
withdrawal = "20-34=8%,35-54=3%"
[[group.benefit]]
on = ["retirement", "withdrawal"]
pension = "1/60"
start_age = 65
growth_before_start = "2.5%"
vesting = 2
[[group.benefit]]
on = ["death"]
lump_sum = 4
per_year_of_service = false
[[group.benefit]]
on = ["death"]
pension = "1/120"
"""


def valuation(folder: Path) -> Iterator[Line]:
    basis = folder / "basis.toml"
    basis.write_text(BASIS)
    path, columns = _members(folder, MEMBERS)
    valued, lx = zinsfuss.scheme(basis, path), _living()
    values, timed, costs = _loop(lx, *columns)
    np.testing.assert_allclose(valued.members()["value"], values, rtol=1e-10, atol=1e-7)
    np.testing.assert_allclose(valued.members()["service_cost"], costs, rtol=1e-10, atol=1e-7)
    np.testing.assert_allclose(valued.duration, timed.sum() / values.sum(), rtol=1e-10)

    # Like the loop, this starts from members and tables that are in memory.
    read = valued._valued.valuation
    ours, theirs, cheap = best_times(
        lambda: SchemeValuation(read.basis, read.members, read.files).figures,
        lambda: _loop(lx, *columns),
        valued.sensitivity,
        repeats=9,
    )
    yield line("Values, service costs and durations", ours, "a numba loop", theirs)
    yield line("The same with the eight sensitivities", ours + cheap, "the line above", ours)
    ours, theirs, whole = best_times(
        lambda: zinsfuss.scheme(basis, path),
        lambda: _loop(_living(), *_read(path)),
        lambda: zinsfuss.scheme(basis, path).sensitivity(),
    )
    yield line("From the files, in Python", ours, "the csv module, our tables and the loop", theirs)
    yield line("The same with the sensitivities", whole, "the line above", ours)

    command = "scheme", basis, "--input", path
    for rate in "4%", "3%/4%/4.5%":
        one, whole, paying = best_times(
            *(
                process(COMMAND, *command, "--rate", rate, *more)
                for more in ([], ["--sensitivity"], ["--payments", folder / "payments.csv"])
            ),
            repeats=3,
        )
        yield line(f"`--sensitivity` at {rate}, whole process", whole, "the totals alone", one)
        yield line("`--payments`", paying, "the totals alone", one)

    large = "scheme", basis, "--input", _members(folder, 10 * MEMBERS)[0]
    ours, tenth = best_times(process(COMMAND, *large), process(COMMAND, *command), repeats=2)
    yield line("A million members, whole process", ours, "a tenth of them", tenth)
    for more in [], ["--members"], ["--sensitivity", "--payments", folder / "payments.csv"]:
        most, tenth = peak(*large, *more), peak(*command, *more)
        work = " ".join(["Peak memory at a million", *(f"`{option}`" for option in more[:2])])
        yield Line(work, f"{most:.0f} MB", "a tenth of them", f"{most / tenth:.2f}× as much")


def _members(folder: Path, count: int) -> tuple[Path, tuple[np.ndarray, ...]]:
    generator = np.random.default_rng(1952)
    kinds = generator.integers(0, 3, count)
    ages = generator.uniform(np.array([55, 25, 20.1])[kinds], np.array([95, 65, 65])[kinds])
    births = TODAY - (365.25 * ages).astype(int)
    hired = TODAY - (365 * (ages - 20) * generator.random(count)).astype(int)
    money = np.where(kinds == 2, 40_000, 8_000) * generator.lognormal(0, 0.4, count)
    path = write_csv(
        folder / f"{count}.csv",
        "category,sex,birth_date,hire_date,salary,amount",
        "{},{},{},{},{},{}",
        np.array(list("PDA"))[kinds],
        generator.choice(list("MF"), count),
        births,
        np.where(kinds == 2, hired.astype(str), ""),
        np.where(kinds == 2, money.round(2).astype(str), ""),
        np.where(kinds == 2, "", money.round(2).astype(str)),
    )
    return path, _read(path)


def _read(path: Path) -> tuple[np.ndarray, ...]:
    with path.open(newline="") as file:
        _, kinds, sexes, born, hired, pay, pensions = zip(*list(csv.reader(file))[1:], strict=True)
    births = np.array(born, "datetime64[D]")
    return (
        np.array(["PDA".index(kind) for kind in kinds]),
        (np.array(sexes) == "F").astype(int),
        births.astype("datetime64[Y]").astype(int) + 1970 - FIRST_YEAR,
        exact_ages(births, TODAY),
        exact_ages(np.array(hired, "datetime64[D]"), TODAY),
        np.array([float(one or other) for one, other in zip(pay, pensions, strict=True)]),
    )


def _living() -> np.ndarray:
    """The numbers living by sex, year of birth and age. Each scale is read once."""
    lx, ages = np.zeros((2, 100, 256)), np.arange(122)
    for place, (sex, scale) in enumerate([("male", "soa:2583"), ("female", "soa:2584")]):
        qx = zinsfuss.load_table("iam-2012", sex=sex).qx
        later = zinsfuss.load_table(
            "iam-2012", sex=sex, improvement=scale, base_year=2012, birth_year=2013
        )
        yearly = (later.qx / qx) ** (1 / (ages + 1))
        cohorts = qx * yearly ** (FIRST_YEAR + np.arange(100)[:, None] + ages - 2012)
        lx[place, :, 0], lx[place, :, 1:123] = 1, np.cumprod(1 - cohorts, axis=1)
    return lx


@numba.njit(fastmath=True, inline="always")
def _alive(lx: np.ndarray, age: float) -> float:
    whole = numba.uint64(age)
    return lx[whole] + (age - whole) * (lx[whole + numba.uint64(1)] - lx[whole])


@numba.njit(fastmath=True)
def _pension(
    own: np.ndarray, other: np.ndarray, x: float, y: float, defer: float, share: float
) -> tuple[float, float]:
    """The value of 1 a year, monthly in advance, and that times its duration."""
    per_x, per_y, monthly = 1 / _alive(own, x), share / _alive(other, y), 1.04 ** (-1 / 12)
    value, timed, present = 0.0, 0.0, (1.025 / 1.04) ** defer / 12
    for year in range(math.ceil(122 - min(x, y) - defer)):
        for month in range(12):
            t = defer + year + month / 12
            alive = _alive(own, x + t) * per_x
            paid = present * (alive + (1 - alive) * _alive(other, y + t) * per_y)
            value += paid
            timed += paid * t
            present *= monthly
        present *= 1.02
    return value, timed


@numba.njit(fastmath=True)
def _loop(
    lx: np.ndarray,
    kinds: np.ndarray,
    sexes: np.ndarray,
    cohorts: np.ndarray,
    ages: np.ndarray,
    service: np.ndarray,
    money: np.ndarray,
) -> np.ndarray:
    """Each pension goes month by month. An exit's factors are kept for later members."""
    found, factors = np.zeros((3, len(ages))), np.zeros((2, 100, 66, 4))
    for row in range(len(ages)):
        sex, cohort, x, s = sexes[row], cohorts[row], ages[row], service[row]
        gap = 3 if sex else -3
        own, other = lx[sex, cohort], lx[1 - sex, cohort - gap]
        if kinds[row] < 2:
            value, timed = _pension(own, other, x, x + gap, max(65 - x, 0.0) * kinds[row], 0.4)
            found[0, row], found[1, row] = money[row] * value, money[row] * timed
            continue
        for age, weight in (int(x), 1 - x % 1), (int(x) + 1, x % 1):
            left, present = weight, money[row] / 1.035
            for t in range(age < 65, max(66 - age, 1)):
                at, known = min(age + t, 65), factors[sex, cohort, min(age + t, 65)]
                if not known[0]:
                    known[0], known[1] = _pension(own, other, at, at + gap, 65 - at, 0.4)
                    known[2], known[3] = _pension(other, other, at + gap, at + gap, 0, 0)
                present *= 1.035 / 1.04 if t else 1.035
                dying = left * (1 - own[at] / own[at - 1]) * (t > 0)
                rate = 1.0 if at == 65 else 0.08 if at <= 35 else 0.03 if at <= 55 else 0.0
                leaving = (left - dying) * rate
                left -= dying + leaving
                pension, widow = leaving / 60 * (s + t >= 2 - 1e-9), dying * 0.8 / 120
                value = present * (pension * known[0] + widow * known[2])
                value += present * dying * 4 / max(s + t, 1e-9)
                found[0, row] += s * value
                found[1, row] += s * (t * value + present * (pension * known[1] + widow * known[3]))
                found[2, row] += min(t, 1) * value
    return found
