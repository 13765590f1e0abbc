"""How much smaller auto's errors are than its rivals': python benchmarks/accuracy.py

Its constants were tuned on the Society of Actuaries' tables whose number has an even hundreds
digit. Only the others are used here; whole hundreds keep families of tables on one side.
"""

import contextlib
import warnings
from typing import NamedTuple

import numpy as np

import zinsfuss as z
from zinsfuss.readers.tables.catalogue import soa_entries
from zinsfuss.readers.tables.detect import is_mortality

YEARS = np.arange(121.0)


class Contest(NamedTuple):
    known: tuple[float, ...]
    wanted: float
    rival: str
    required: float


CONTESTS = [
    *(
        Contest((0.03, 0.05), *pair, "AH", gain)
        for *pair, gain in [(0.035, 15), (0.04, 5), (0.06, 15), (0.01, 50)]
    ),
    *(Contest((0.035, 0.04, 0.045), wanted, "log-parabola", 50) for wanted in (0.05, 0.02)),
    *(Contest((0.04,), wanted, "palmqvist", gain) for wanted, gain in [(0.05, 5), (0.02, 10)]),
]


def held_out_tables() -> list[str]:
    mortality = (entry.table for entry in soa_entries() if is_mortality(entry.content, entry.name))
    return [name for name in mortality if int(name[4:]) // 100 % 2]


def survival_curves(table: z.LifeTable) -> list[np.ndarray]:
    living = np.pad(table.lx, (table.first_age, 200))
    ages = (age for age in (20, 40, 60, 80) if table.first_age <= age < table.last_age)
    return [living[age : age + len(YEARS)] / living[age] for age in ages]


def _ratios(ours: np.ndarray, theirs: np.ndarray, exact: np.ndarray) -> np.ndarray:
    """The rival's median and 99th-percentile relative errors, over ours."""
    own, rival = (np.quantile(np.abs(values / exact - 1), [0.5, 0.99]) for values in (ours, theirs))
    return rival / own


def gains(
    lives: np.ndarray,
    contest: Contest,
    decimals: int | None = None,
    timing: str = "immediate",
    term: int | None = None,
) -> np.ndarray:
    first = int(timing == "immediate")
    paid = slice(first, None if term is None else first + term)
    flows = z.CashFlow(YEARS[paid], lives[:, paid])

    def typed(figures: np.ndarray) -> np.ndarray:
        return figures if decimals is None else figures.round(decimals)

    known = {rate: typed(flows.value(rate)) for rate in contest.known}
    facts = {
        "duration": typed(flows.duration(contest.known[0])) if len(known) == 1 else None,
        "rounding": None if decimals is None else 0.5 * 10.0**-decimals,
        "timing": timing,
        "term": term,
    }
    ours, theirs = (
        z.interpolate(known, contest.wanted, method=name, **facts).value
        for name in ("auto", contest.rival)
    )
    return _ratios(ours, theirs, flows.value(contest.wanted))


def pension_schemes(count: int) -> z.CashFlow:
    """Synthetic schemes of active and retired members, with durations of 7 to 28 years at 4%."""
    random = np.random.default_rng(1953)
    tables = [z.load_table(name) for name in ("us-2000-male", "us-2000-female", "sult")]
    ages, schemes = np.arange(25, 96)[:, None], []
    while len(schemes) < count:
        table, retirement = tables[random.integers(3)], random.integers(60, 68)
        living = np.pad(table.lx, (table.first_age, 200))
        indexed = (1 + random.choice([0, 0.01, 0.02])) ** YEARS
        each = (
            living[ages + np.arange(len(YEARS))]
            / living[ages]
            * (ages + YEARS >= retirement)
            * indexed
        )
        active = ages < retirement
        spread = np.exp(
            -(
                (
                    (ages - np.where(active, random.uniform(35, 55), random.uniform(66, 80)))
                    / random.uniform(8, 40)
                )
                ** 2
            )
        )
        accrued = np.minimum((ages - 22) / (retirement - 22), 1)
        share = np.where(active, 1, random.lognormal(-1.5, 2))
        scheme = 1e6 * (each * spread * accrued * share).sum(axis=0)
        if 7 < z.CashFlow(YEARS, scheme).duration(0.04) < 28:
            schemes.append(scheme)
    return z.CashFlow(YEARS, schemes)


def liability_gains(schemes: z.CashFlow, rate: float) -> np.ndarray:
    known = {old: schemes.value(old) for old in (0.035, 0.04, 0.045)}
    ours, theirs = (
        z.interpolate(known, rate, method=name, kind="liability").value
        for name in ("auto", "log-parabola")
    )
    return _ratios(ours, theirs, schemes.value(rate))


def main() -> None:
    warnings.simplefilter("ignore", z.Note)
    by_table = []
    for name in held_out_tables():
        with contextlib.suppress(z.TableError):
            by_table.append(survival_curves(z.load_table(name)))
    lives = np.array([life for curves in by_table for life in curves])
    print(f"{len(lives):,} lives on {sum(map(bool, by_table))} tables\n")
    print("| Known | Wanted | Against | Median | 99th percentile | Median, 3 decimals |")
    print("|---|---|---|---|---|---|")
    for contest in CONTESTS:
        known = ", ".join(f"{100 * rate:g}%" for rate in contest.known)
        known += " and its duration" * (len(contest.known) == 1)
        figures = *gains(lives, contest), gains(lives, contest, decimals=3)[0]
        print(
            f"| {known} | {100 * contest.wanted:g}% | `{contest.rival}` |",
            *(f"{x:.1f}× |" for x in figures),
        )
    schemes = pension_schemes(2000)
    for rate in 0.031, 0.02, 0.06:
        figures = liability_gains(schemes, rate)
        print(
            f"| liability: 3.5%, 4%, 4.5% | {100 * rate:g}% | `log-parabola` |",
            *(f"{x:.1f}× |" for x in figures),
            "|",
        )


if __name__ == "__main__":
    main()
