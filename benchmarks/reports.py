"""`liability` on figures that employers print in their annual reports: python benchmarks/reports.py

Each printed change is predicted from the report's other figures. The allowance for inexact figures
was set on these same reports, so each employer is also tried with one that is set on the others.
"""

import csv
import warnings
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import zinsfuss as z
from zinsfuss.estimation.fits import payment_fit
from zinsfuss.jobs.liabilities import inexactness

REPORTS = Path(__file__).parents[2] / "shared" / "real-files" / "pensions" / "reports.csv"
RUNS = "1", "2", "3", "4", "5", "6_10"
SIDES = {"up": "down", "down": "up"}
SHARES = np.arange(0, 0.5, 0.005)

Report = dict[str, str]


class Case(NamedTuple):
    employer: str
    ask: Callable[[], z.Liability]
    printed: float  # This is the change that is to be predicted.


def other_change(report: Report, side: str) -> dict[str, object] | None:
    shift, change = (report[f"{SIDES[side]}_{name}"] for name in ("shift", "change"))
    return {"change": {shift: change}} if shift else None


def payments(report: Report, _: str) -> dict[str, object] | None:
    expected = {run.replace("_", "-"): report[f"pay_{run}"] for run in RUNS}
    return {"expected": expected} if report["pay_1"] else None


def both(report: Report, side: str) -> dict[str, object] | None:
    change, expected = other_change(report, side), payments(report, side)
    return change and expected and change | expected


def duration(report: Report, _: str) -> dict[str, object] | None:
    return {"duration": report["duration"]} if report["duration"] else None


def change_and_duration(report: Report, side: str) -> dict[str, object] | None:
    change, years = other_change(report, side), duration(report, side)
    return change and years and change | years


def cases(given: Callable[[Report, str], dict[str, object] | None]) -> list[Case]:
    def case(report: Report, side: str, figures: dict[str, object]) -> Case:
        known, shift = {report["rate"]: report["value"]}, report[f"{side}_shift"]
        printed = float(report[f"{side}_change"])
        return Case(report["employer"], lambda: z.liability(known, shift=shift, **figures), printed)

    with REPORTS.open() as file:
        sides = [(r, side) for r in csv.DictReader(file) for side in SIDES if r[f"{side}_shift"]]
    return [case(*side, given(*side)) for side in sides if given(*side)]


def results(some: list[Case]) -> np.ndarray:
    """The errors and the half-widths, as shares of the printed changes, and whether those hold."""
    rows = []
    for _, ask, printed in some:
        found = ask()
        low, high = np.array([found.likely_lower, found.likely_upper]) - found.value + found.change
        reach = abs((high - low) / 2 / printed)
        rows.append([found.change / printed - 1, reach, low <= printed <= high])
    return np.transpose(rows)


def by_employer_left_out(some: list[Case], constant: str, is_enough: Callable) -> np.ndarray:
    """The allowance is the least that `is_enough` for the cases of the other employers."""
    employers, tried, found = np.array([case.employer for case in some]), [], {}
    for share in SHARES:
        with patch.object(inexactness, constant, share):
            tried.append(results(some))
        for name in set(employers) - found.keys():
            if is_enough(tried[-1][2][employers != name], employers[employers != name]):
                found[name] = tried[-1][:, employers == name]
        if len(found) == len(set(employers)):
            break
    return np.hstack([found.get(name, tried[-1][:, employers == name]) for name in set(employers)])


def errors_by_employer_left_out(some: list[Case]) -> np.ndarray:
    """Future service is allowed for as best suits the other employers."""
    employers, tried = np.array([case.employer for case in some]), []
    for mean, spread in product((0, 0.002, 0.004), (0, 0.003, 0.006, 0.009)):
        with patch.multiple(payment_fit, FUTURE_SERVICE=mean, FUTURE_SERVICE_UNCERTAINTY=spread):
            tried.append(np.abs(results(some)[0]))
    errors = np.array(tried)
    best = [np.median(errors[:, employers != name], axis=1).argmin() for name in employers]
    return errors[best, range(len(some))]


def for_each_employer(held: np.ndarray, employers: np.ndarray) -> bool:
    return all(held[employers == name].mean() >= 0.8 for name in set(employers))


def for_all_together(held: np.ndarray, _: np.ndarray) -> bool:
    return held.mean() >= 0.9


def row(title: str, found: np.ndarray) -> str:
    errors, reach, held = found
    error = np.median(np.abs(errors))
    counted = f"{held.sum():.0f} of {len(held)}"
    return f"| {title} | {error:.1%} | {counted} | {np.median(reach) / error:.1f} |"


def main() -> None:
    warnings.simplefilter("ignore", z.Note)
    print(f"| Predicted from | Median error | Held | Width |\n{'|---' * 4}|")
    for title, given, constant in [
        ("The other change", other_change, "SHARE_OF_CHANGE"),
        ("Ten years of payments", payments, "SHARE_FROM_PAYMENTS"),
    ]:
        print(row(title, results(cases(given))))
        for rule, is_enough in ("A", for_each_employer), ("B", for_all_together):
            left_out = by_employer_left_out(cases(given), constant, is_enough)
            print(row(f"The same, by employer left out, rule {rule}", left_out))
    print(row("The other change and the payments", results(cases(both))))
    print(row("The duration", results(cases(duration))))
    print(row("The other change and the duration", results(cases(change_and_duration))))
    error = np.median(errors_by_employer_left_out(cases(payments)))
    print(f"\nThe median error from payments, by employer left out: {error:.1%}")


if __name__ == "__main__":
    main()
