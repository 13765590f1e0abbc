"""How much smaller auto's errors are than its rivals': python benchmarks/accuracy.py

Its constants were tuned on the Society of Actuaries' tables whose number has an even hundreds
digit. Only the others are used here; whole hundreds keep families of tables on one side.
"""

import contextlib
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

import zinsfuss as z
from zinsfuss.files.tables.detect import is_mortality
from zinsfuss.files.tables.soa import soa_entries
from zinsfuss.interest.cashflow import stack

YEARS = np.arange(121.0)
REAL = Path(__file__).parents[2] / "shared" / "real-files" / "pensions"
NOT_ONE_STREAM = "disclosures.csv", "form5500.csv", "reports.csv"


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


class Disclosure(NamedTuple):
    words: str
    shifts: tuple[float, ...]
    rival: str
    least_duration: float = 0


DISCLOSURES = [
    Disclosure("±0.5%", (-0.005, 0, 0.005), "log-parabola"),
    Disclosure("±1%", (-0.01, 0, 0.01), "log-parabola"),
    Disclosure("+1%", (0, 0.01), "log-linear"),
    Disclosure("+1%, duration over 24", (0, 0.01), "log-linear", 24),
]


class Trial(NamedTuple):
    """For each case: two relative errors, and whether the likely range held and its half-width."""

    ours: np.ndarray
    theirs: np.ndarray
    held: np.ndarray
    reach: np.ndarray

    def gains(self, *quantiles: float) -> np.ndarray:
        return np.quantile(self.theirs, quantiles) / np.quantile(self.ours, quantiles)

    def likely(self) -> tuple[float, float]:
        """The share held, and the median half-width over the median error."""
        return self.held.mean(), np.median(self.reach) / np.median(self.ours)

    def cells(self, *quantiles: float) -> list[str]:
        gains = [f"{gain:.1f}×" for gain in self.gains(*quantiles)] if quantiles else []
        return [*gains, "{:.0%}, {:.1f}".format(*self.likely())]


def held_out_tables() -> list[str]:
    mortality = (entry.table for entry in soa_entries() if is_mortality(entry.content, entry.name))
    return [name for name in mortality if int(name[4:]) // 100 % 2]


def survival_curves(table: z.LifeTable) -> list[np.ndarray]:
    living = np.pad(table.lx, (table.first_age, 200))
    ages = (age for age in (20, 40, 60, 80) if table.first_age <= age < table.last_age)
    return [living[age : age + len(YEARS)] / living[age] for age in ages]


def _trial(known: object, rate: float, exact: np.ndarray, rival: str, facts: dict) -> Trial:
    ours = z.interpolate(known, rate, likely=True, **facts)
    theirs = z.interpolate(known, rate, method=rival, **facts).value
    held = (ours.likely_lower <= exact) & (exact <= ours.likely_upper)
    reach = (ours.likely_upper - ours.likely_lower) / 2 / exact
    return Trial(np.abs(ours.value / exact - 1), np.abs(theirs / exact - 1), held, reach)


def annuity_trial(
    lives: np.ndarray,
    contest: Contest,
    decimals: int | None = None,
    timing: str = "immediate",
    term: int | None = None,
) -> Trial:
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
    return _trial(known, contest.wanted, flows.value(contest.wanted), contest.rival, facts)


def pension_schemes(count: int) -> z.CashFlow:
    """Synthetic schemes of active and retired members, with durations of 7 to 28 years at 4%."""
    random = np.random.default_rng(1952)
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


def real_streams() -> z.CashFlow | None:
    """Each at twenty sizes, so that rounding to four digits falls in many ways."""
    paths = [path for path in sorted(REAL.glob("*.csv")) if path.name not in NOT_ONE_STREAM]
    if not paths:
        return None
    flows = stack([z.CashFlow(*np.loadtxt(path, delimiter=",", skiprows=1).T) for path in paths])
    sizes = np.logspace(0, 1, 20, endpoint=False)
    return z.CashFlow(flows.times, np.concatenate([flows.amounts * size for size in sizes]))


def liability_trial(flows: z.CashFlow, disclosure: Disclosure, digits: int | None) -> Trial:
    """From base rates of 2%, 4% and 6%, two points down and two points up."""
    trials = []
    for base in 0.02, 0.04, 0.06:
        values = np.array([flows.value(base + shift) for shift in disclosure.shifts])
        unit = 10 ** (np.floor(np.log10(values.max(axis=0))) + 1 - (digits or 0))
        values = np.rint(values / unit) * unit if digits else values
        known = list(zip(base + np.array(disclosure.shifts), values, strict=True))
        facts = {"kind": "liability", "rounding": unit / 2 if digits else None}
        chosen = flows.duration(base) > disclosure.least_duration
        for rate in base - 0.02, base + 0.02:
            trial = _trial(known, rate, flows.value(rate), disclosure.rival, facts)
            trials.append(np.array(trial)[:, chosen])
    return Trial(*np.hstack(trials))


def main() -> None:
    warnings.simplefilter("ignore", z.Note)
    by_table = []
    for name in held_out_tables():
        with contextlib.suppress(z.TableError):
            by_table.append(survival_curves(z.load_table(name)))
    lives = np.array([life for curves in by_table for life in curves])
    print(f"{len(lives):,} lives on {sum(map(bool, by_table))} tables\n")
    print("| Known | Wanted | Against | Median | 99th percentile | Likely", end="")
    print(" | 3 decimals: median | Likely |\n" + "|---" * 8 + "|")
    trials = []
    for contest in CONTESTS:
        known = ", ".join(f"{100 * rate:g}%" for rate in contest.known)
        known += " and its duration" * (len(contest.known) == 1)
        trials += [annuity_trial(lives, contest, decimals) for decimals in (None, 3)]
        cells = *trials[-2].cells(0.5, 0.99), *trials[-1].cells(0.5)
        print(
            f"| {known} | {100 * contest.wanted:g}% | `{contest.rival}` |", " | ".join(cells), "|"
        )
    print("\nAll annuities:", *Trial(*np.hstack(trials)).cells())
    print("\n| Streams | Known | Median | Worst | Likely | 4 digits: median | Worst | Likely |")
    print("|---" * 8 + "|")
    for name, flows in ("Synthetic", pension_schemes(2000)), ("Real", real_streams()):
        for disclosure in DISCLOSURES if flows else ():
            trials += [liability_trial(flows, disclosure, digits) for digits in (None, 4)]
            cells = *trials[-2].cells(0.5, 1), *trials[-1].cells(0.5, 1)
            print(f"| {name} | {disclosure.words} |", " | ".join(cells), "|")
    print("\nAll liabilities:", *Trial(*np.hstack(trials[2 * len(CONTESTS) :])).cells())


if __name__ == "__main__":
    main()
