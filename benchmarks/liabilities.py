"""How near `liability` comes, and how often its range holds: python benchmarks/liabilities.py

The constants were tuned on the odd-numbered plans of the Form 5500 filings, and on entry-age plans
modelled with the seed 0. Only the even-numbered plans and another seed are used here. All figures
go in as a report would print them, through `--input`.
"""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from click.testing import CliRunner

import zinsfuss as z
from zinsfuss.cli.main import cli

try:
    from benchmarks.modelled_plans import entry_age_plan
except ImportError:  # It is run as a script.
    from modelled_plans import entry_age_plan

FILINGS = Path(__file__).parents[2] / "shared" / "real-files" / "pensions" / "form5500.csv"
TIMES = np.arange(50) + 0.5
BANDS = {"under 8": (0, 8), "8 to 12": (8, 12), "over 12": (12, 99)}
CURVES = {"segment rates": "4.75%/5%/5.7%", "a rising curve": "1y=3%,10y=4.2%,30y=4.8%"}

FORMULAS = "duration", "parabola", "log-linear", "log-parabola", "palmqvist", "poukka", "AH", "HG"

STRICT = "--strict", "--pass-through", "id", "--input-decimal", "point"

Run = tuple[int, int | None]  # These are the first year and the last, if there is one.
Values = Callable[[float], np.ndarray]  # It gives every plan's liability at a rate.
Typed = dict[str, Sequence[str]]  # These are the columns of a file of plans.


@cache
def filed_streams(parity: int = 0, sizes: int = 5) -> np.ndarray:
    """Each at several random sizes, so that the leading digits vary."""
    streams = defaultdict(lambda: np.zeros(len(TIMES)))
    with FILINGS.open() as file:
        for row in (row for row in csv.DictReader(file) if int(row["plan"]) % 2 == parity):
            streams[row["plan"], row["part"]][int(row["year"]) - 1] = float(row["payment"])
    payments = np.tile(list(streams.values()), (sizes, 1))
    size = 10 ** np.random.default_rng(5500).uniform(8, 9, len(payments))
    return payments * (size / (payments @ 1.07**-TIMES))[:, None]


def of_streams(payments: np.ndarray) -> Values:
    return lambda rate: payments @ (1 + rate) ** -TIMES


def entry_age_plans(count: int, seed: int = 1) -> Values:
    random = np.random.default_rng(seed)
    plans = [(entry_age_plan(random), 10 ** random.uniform(8, 9)) for _ in range(count)]
    plans = [(plan, size / plan(0.07)) for plan, size in plans]
    return cache(lambda rate: np.array([size * plan(rate) for plan, size in plans]))


def durations(values: Values, rate: float) -> np.ndarray:
    return (1 + rate) * np.log(values(rate - 1e-4) / values(rate + 1e-4)) / 2e-4


def in_millions(amounts: np.ndarray, digits: int) -> list[str]:
    """A value from 100 to 999 million gets so many digits."""
    return [f"${amount / 1e6:.{digits - 3}f}m" for amount in amounts]


def three_values(digits: int) -> Callable[[Values], Typed]:
    def typed(values: Values) -> Typed:
        columns = {}
        for n, rate in enumerate((0.06, 0.07, 0.08)):
            columns[f"value{n}"] = in_millions(values(rate), digits)
            columns[f"rate{n}"] = [f"{rate:.0%}"] * len(values(rate))
        return columns

    return typed


def changes(
    *shifts: float, step: float = 0, duration: str = "", mean: bool = False
) -> Callable[[Values], Typed]:
    """Beside four digits at 5%. They are percentages rounded to `step`, or else amounts."""

    def typed(values: Values) -> Typed:
        base = values(0.05)
        columns = {"value0": in_millions(base, 4), "rate0": ["5%"] * len(base)}
        for n, shift in enumerate(shifts):
            change = values(0.05 + shift) - (values(0.05 - shift) if mean else base)
            change /= 1 + mean
            shares = (f"{s:+.1%}" for s in np.rint(change / base / (step or 1)) * step)
            columns[f"change{n}"] = list(shares) if step else in_millions(change, 4)
            columns[f"shift{n}"] = [f"{shift:+.2%}"] * len(base)
        if duration:
            columns["duration"] = [f"{years:{duration}}" for years in durations(values, 0.05)]
        return columns

    return typed


KINDS = {
    **{f"Values, {digits} digits": three_values(digits) for digits in (3, 4, 5, 7)},
    "Changes, to one decimal": changes(0.005, -0.005, step=0.001),
    "Changes, to half a percent": changes(0.005, -0.005, step=0.005),
    "Changes for ±0.25%, as amounts": changes(0.0025, -0.0025),
    "One size for ±0.25%": changes(0.0025, -0.0025, mean=True),
    "One change, for +0.5%": changes(0.005, step=0.001),
    "One change and the duration": changes(-0.005, duration=".0f"),
    "The duration, in whole years": changes(duration=".0f"),
}


# Only the range for these allows for inexact figures, so only they are tried with --rounding too.
UNCHECKED = list(KINDS)[-4:]
EXACT = "--rounding", "0.05m"
TEN_YEARS = (1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 10)
BUCKETS = (1, 1), (2, 5), (6, 10), (11, 20), (21, 30), (31, None)


def expected(payments: np.ndarray, runs: Sequence[Run], digits: int, *shifts: float) -> Typed:
    """The value at 5%, any changes, and the payments of these runs of years."""

    def rounded(amounts: np.ndarray) -> list[str]:
        return [f"{amount:.{digits - 1}e}" if amount else "0" for amount in amounts]

    values = of_streams(payments)
    columns = {"rate0": ["5%"] * len(payments), "value0": rounded(values(0.05))}
    for n, shift in enumerate(shifts):
        columns[f"shift{n}"] = [f"{shift:+.2%}"] * len(payments)
        columns[f"change{n}"] = rounded(values(0.05 + shift) - values(0.05))
    for first, last in runs:
        columns[f"expected_{first}_{last or ''}"] = rounded(payments[:, first - 1 : last].sum(1))
    return columns


def with_payments(payments: np.ndarray, are_exact: bool = False) -> dict[str, "Trial"]:
    digits, options = (12, ["--rounding", "0.01"]) if are_exact else (4, [])
    kinds = {
        "The value and ten years of payments": expected(payments, TEN_YEARS, digits),
        "These and one change": expected(payments, TEN_YEARS, digits, 0.005),
        "One change and buckets to the end": expected(payments, BUCKETS, digits, 0.005),
    }
    values, options = of_streams(payments), ["--rate", "4%", *STRICT, *options]
    return {name: trial(values, typed, values(0.04), *options) for name, typed in kinds.items()}


def answers(typed: Typed, *options: str, command: str = "liability") -> dict[str, np.ndarray]:
    """The command's figures, which are NaN for a plan that it refused."""
    count, file = len(typed["value0"]), io.StringIO()
    csv.writer(file).writerows([["id", *typed], *zip(range(count), *typed.values(), strict=True)])
    line = [command, "--input", "-", "--skip-bad-rows", *options]
    rows = list(csv.DictReader(io.StringIO(CliRunner().invoke(cli, line, file.getvalue()).stdout)))
    names = "value", "likely_lower", "likely_upper", "lower", "upper"
    found = np.full((1 if "--total" in options else count, len(names)), np.nan)
    for row in rows:
        found[int(row.get("id", 0))] = [float(row.get(name) or "nan") for name in names]
    return dict(zip(names, found.T, strict=True))


class Trial(NamedTuple):
    """For each case, as shares of the true value where they are amounts."""

    error: np.ndarray
    reach: np.ndarray
    held: np.ndarray
    is_outside_bounds: np.ndarray
    duration: np.ndarray
    bounds_width: np.ndarray

    @property
    def refused(self) -> float:
        return np.isnan(self.error).mean()

    @property
    def median_error(self) -> float:
        return np.nanmedian(self.error)

    @property
    def width(self) -> float:
        """The median half-width, in median errors."""
        return np.nanmedian(self.reach) / self.median_error

    def held_by_band(self) -> list[float]:
        return [
            self.held[(a <= self.duration) & (self.duration < b)].mean() for a, b in BANDS.values()
        ]

    def row(self, title: str) -> str:
        shares = (f"{share:.0%}" for share in (self.held.mean(), *self.held_by_band()))
        cells = title, *shares, f"{self.median_error:.3%}", f"{self.width:.1f}"
        return f"| {' | '.join(cells)} |"


def trial(values: Values, typed: Typed, truth: np.ndarray, *options: str) -> Trial:
    found = answers(typed, *options)
    return Trial(
        np.abs(found["value"] / truth - 1),
        (found["likely_upper"] - found["likely_lower"]) / 2 / truth,
        (found["likely_lower"] <= truth) & (truth <= found["likely_upper"]),
        (truth < found["lower"]) | (truth > found["upper"]),
        durations(values, 0.07),
        (found["upper"] - found["lower"]) / truth,
    )


def together(trials: Sequence[Trial]) -> Trial:
    return Trial(*map(np.concatenate, zip(*trials, strict=True)))


def by_kind(values: Values, *options: str, rate: float = 0.04) -> dict[str, Trial]:
    options = "--rate", str(rate), *options
    return {
        name: trial(values, kind(values), values(rate), *options) for name, kind in KINDS.items()
    }


def as_exact(values: Values, *options: str) -> dict[str, Trial]:
    options = "--rate", "4%", *EXACT, *options
    return {name: trial(values, KINDS[name](values), values(0.04), *options) for name in UNCHECKED}


def best_formula(values: Values, typed: Typed, rate: float = 0.04) -> tuple[float, str]:
    """The least median error of a formula on the same figures. No answer counts as the worst."""
    errors = []
    for method in FORMULAS:
        options = "--kind", "liability", "--rate", str(rate), "--method", method
        found = answers(typed, *options, command="interpolate")["value"]
        errors.append((np.median(np.nan_to_num(np.abs(found / values(rate) - 1), nan=1)), method))
    return min(errors)


def on_curve(payments: np.ndarray, curve: str, digits: int) -> Trial:
    values, truth = of_streams(payments), payments @ z.load_curve(curve).discount(TIMES)
    return trial(values, three_values(digits)(values), truth, "--curve", curve)


def rolled_forward(payments: np.ndarray, digits: int) -> Trial:
    """To 5%, and a year on."""
    values, truth = of_streams(payments), payments[:, 1:] @ 1.05 ** -TIMES[:-1]
    typed = {**three_values(digits)(values), "paid": in_millions(payments[:, 0], digits)}
    return trial(values, typed, truth, "--rate", "5%", "--years", "1")


def main() -> None:
    def table(title: str, trials: dict[str, Trial], in_all: bool = True) -> None:
        print(f"\n| {title} | Held | {' | '.join(BANDS)} | Median error | Width |\n{'|---' * 7}|")
        whole = together(list(trials.values()))
        for name, found in (trials | {"All": whole} if in_all else trials).items():
            print(found.row(name))
        print(
            f"\nRefused: {whole.refused:.2%}. Outside the bounds: {whole.is_outside_bounds.sum()}"
        )

    payments = filed_streams()
    print(f"{len(payments):,} cases")
    values = of_streams(payments)
    table("Typed", trials := by_kind(values))
    table("With `--rounding`", as_exact(values), in_all=False)
    print(f"\n| Given | Median error | Bounds | Held | Exact: held | Width |\n{'|---' * 6}|")
    as_printed, exact = with_payments(payments), with_payments(payments, are_exact=True)
    for name, found in as_printed.items():
        cells = f"{found.median_error:.3%} | {np.median(found.bounds_width):.2%}"
        held = f"{found.held.mean():.0%} | {exact[name].held.mean():.0%}"
        print(f"| {name} | {cells} | {held} | {exact[name].width:.1f} |")
        assert not (found.refused or found.is_outside_bounds.any())
    print(f"\n| Typed | Best formula | Its median error | Gain |\n{'|---' * 4}|")
    for name, kind in KINDS.items():
        error, method = best_formula(values, kind(values))
        print(f"| {name} | `{method}` | {error:.3%} | {error / trials[name].median_error:.1f}× |")
    wanted = {}
    for digits in 7, 4:
        wanted |= {
            f"On {n}, {digits} digits": on_curve(payments, c, digits) for n, c in CURVES.items()
        }
        wanted[f"At 5% a year later, {digits} digits"] = rolled_forward(payments, digits)
    for rate in 0.01, 0.055, 0.09:
        trials = by_kind(of_streams(payments), rate=rate).values()
        wanted[f"At {100 * rate:g}%, every kind of input"] = together(list(trials))
    table("Wanted", wanted, in_all=False)
    table("Entry-age", by_kind(entry_age_plans(600), "--entry-age"))


if __name__ == "__main__":
    main()
