"""A pension scheme: 100,000 members with spouses, on generational tables."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

import compiled
import numpy as np
from measuring import COMMAND as EXECUTABLE
from measuring import Line, against_copy, best_times, line, memory, process, write_csv

import zinsfuss

MEMBERS, TODAY = 100_000, np.datetime64("2026-12-31")
SEXES = {"male": ("soa:2585", "soa:2583"), "female": ("soa:2586", "soa:2584")}
TERMS = {"timing": "due", "frequency": 12, "start_age": 65, "growth": 0.02, "reversion": 0.6}
COMMAND = [
    "annuity",
    *(f"--table={sex}={table}" for sex, (table, _) in SEXES.items()),
    *(f"--improvement={sex}={scale}" for sex, (_, scale) in SEXES.items()),
    *(
        f"--{name.replace('_', '-')}={value}"
        for name, value in TERMS.items()
        if name != "reversion"
    ),
    *("--reversion=60%", "--base-year=2012", f"--valuation-date={TODAY}", "--rate=3%"),
]

# It has the terms at which the US Treasury quotes.
PAR_CURVE = (
    "--curve-kind=par --curve-compounding=2 --curve=1m=5.2%,2m=5.1%,3m=5%,4m=5%,6m=4.9%,1y=4.7%,"
    "2y=4.3%,3y=4%,5y=3.8%,7y=3.9%,10y=4%,20y=4.5%,30y=4.3%"
)


def scheme(folder: Path) -> Iterator[Line]:
    generator = np.random.default_rng(1952)
    days = generator.integers(25 * 365, 95 * 365, MEMBERS)
    births = TODAY - np.column_stack([days, days + generator.integers(-2900, 2900, MEMBERS)])
    is_female = (generator.random((MEMBERS, 1)) < 0.5) ^ [False, True]
    years = births.astype("datetime64[Y]").astype(int) + 1970
    ages = np.reshape([_age(birth) for birth in births.ravel().tolist()], births.shape)
    cohorts, which = np.unique(2 * years + is_female, return_inverse=True)
    tables, lx, which = (
        np.empty(len(cohorts), object),
        np.zeros((len(cohorts), 256)),
        which.reshape(ages.shape),
    )
    for place, (year, sex) in enumerate(divmod(int(cohort), 2) for cohort in cohorts):
        table, scale = list(SEXES.values())[sex]
        tables[place] = zinsfuss.load_table(
            table, improvement=scale, base_year=2012, birth_year=year
        )
        lx[place, :121] = tables[place].lx
    first, also = tables[which[:, 0]], [(tables[which[:, 1]], ages[:, 1].copy())]
    terms = np.arange(1.0, 51)
    spots = 0.035 - 0.02 * np.exp(-terms / 8)

    halves = np.arange(1, 81) / 2
    segments = zinsfuss.Curve.segments(0.03, 0.04, 0.045)

    def flat() -> np.ndarray:
        return zinsfuss.annuity(first, ages[:, 0], 0.03, also=also, **TERMS)

    def on_segments() -> np.ndarray:
        return zinsfuss.annuity(first, ages[:, 0], segments, also=also, **TERMS)

    def with_rates(curve: zinsfuss.Curve, at: np.ndarray = ages[:, 0]) -> np.ndarray:
        return zinsfuss.value_on_curve(first, at, curve, also=also, **TERMS)["value"]

    yearly = zinsfuss.Curve(terms, spots)
    half_yearly = zinsfuss.Curve(halves, 0.035 - 0.02 * np.exp(-halves / 8))
    # Ages from dates fall on 365 days of a year. These do not, so no two share their discounts.
    any_ages = ages + generator.uniform(0, 1 / 365, ages.shape) * [1, 0]
    for work, ours, curve, at in [
        ("The scheme at one rate, in Python", flat, zinsfuss.Curve({1: 0.03}), ages),
        ("The same on a spot curve, with equivalent rates", None, yearly, ages),
        ("The same with a term every half year", None, half_yearly, ages),
        ("The same with ages that no two members share", None, yearly, any_ages),
    ]:
        job = ours or partial(with_rates, curve, at[:, 0])
        loop = partial(compiled.scheme, lx, which, at, curve.terms, curve.quotes)
        np.testing.assert_allclose(job(), loop(), rtol=1e-11)
        mine, theirs = best_times(job, loop, repeats=3)
        yield line(work, mine, "a numba loop over members and months", theirs)

    early, early_lx = np.empty(len(cohorts), object), np.zeros_like(lx)
    for place, (year, sex) in enumerate(divmod(int(cohort), 2) for cohort in cohorts):
        name, (_, scale) = list(SEXES.items())[sex]
        early[place] = zinsfuss.load_table(
            "us-2000", sex=name, improvement=scale, base_year=2012, birth_year=year
        )
        early_lx[place, : len(early[place].lx)] = early[place].lx
    wait = {"table_before_start": early[which[:, 0]], "growth_before_start": 0.025}
    waiting = partial(zinsfuss.annuity, first, ages[:, 0], 0.03, also=also, **TERMS, **wait)
    loop = partial(compiled.scheme_with_wait, lx, early_lx, which, ages, 0.03)
    np.testing.assert_allclose(waiting(), loop(), rtol=1e-11)
    mine, theirs = best_times(waiting, loop)
    yield line("At one rate, with two tables and revaluation", mine, "a numba loop", theirs)

    some = slice(None, None, 500)
    plain = [
        zinsfuss.payments(own, age, also=[(other, other_age)], **TERMS).value(segments)
        for (own, other), (age, other_age) in zip(tables[which[some]], ages[some], strict=True)
    ]
    np.testing.assert_allclose(on_segments()[some], plain, rtol=1e-11)
    one_rate, *times = best_times(flat, on_segments, partial(with_rates, segments), repeats=9)
    for work, mine in zip(
        ["On segment rates", "The same with equivalent rates"], times, strict=True
    ):
        yield line(work, mine, "the scheme at one rate", one_rate)

    members = write_csv(
        folder / "members.csv",
        "sex,birth_date,also_birth_date,amount",
        "{},{},{},{}",
        np.where(is_female[:, 0], "F", "M"),
        *births.T,
        amounts := generator.uniform(1000, 40_000, MEMBERS).round(2),
    )
    found, rows = against_copy("The scheme through `--input`, whole process", members, *COMMAND)
    np.testing.assert_allclose(rows["value"], flat() * amounts, rtol=1e-11)
    yield found
    times = best_times(
        *(
            process(EXECUTABLE, *COMMAND[:-1], f"--rate={rate}", "--input", members)
            for rate in ("3%/4%/4.5%", "3%")
        )
    )
    yield line("The same on segment rates, with equivalent rates", times[0], "one rate", times[1])
    spot_curve = ",".join(f"{term:g}y={spot:.4%}" for term, spot in zip(terms, spots, strict=True))
    one_rate, *times = best_times(
        *(
            process(EXECUTABLE, *COMMAND[:-1], *interest.split(), "--input", members, "--total")
            for interest in ("--rate=3%", f"--curve={spot_curve}", PAR_CURVE, "--rate=3%/4%/4.5%")
        )
    )
    for work, mine in zip(
        ["a curve", "half-yearly par yields", "segment rates"], times, strict=True
    ):
        yield line(f"`--total` on {work}", mine, "the total at one rate", one_rate)
    yield memory("Peak memory at ten times the scheme", members, *COMMAND)
    summary = "--total", "--sensitivity", f"--payments={folder / 'payments.csv'}"
    yield memory("The same with `--total --sensitivity --payments`", members, *COMMAND, *summary)
    two_tables = *COMMAND, "--table-before-start=us-2000", "--growth-before-start=2.5%"
    found, rows = against_copy("Two tables and revaluation, whole process", members, *two_tables)
    np.testing.assert_allclose(rows["value"], waiting() * amounts, rtol=1e-11)
    yield found
    yield memory("Its peak memory at ten times the scheme", members, *two_tables)
    yield memory("The same with `--by sex`", members, *two_tables, "--by=sex")


def _age(birth: date) -> float:
    def birthday(year: int) -> int:
        return birth.replace(year=year, day=1).toordinal() + birth.day - 1

    last, following = birthday(2026), birthday(2027)
    return 2026 - birth.year + (TODAY.item().toordinal() - last) / (following - last)
