"""Our bootstrap of par yields against QuantLib's.

    python benchmarks/par_yields.py daily-treasury-rates.csv

The file is one of the US Treasury's, with half-yearly par yields by date.
"""

import csv
import sys
import warnings
from datetime import datetime
from pathlib import Path

import numpy as np
import QuantLib as ql

import zinsfuss

TODAY, DAYS = ql.Date(15, 1, 2024), ql.Thirty360(ql.Thirty360.BondBasis)


def discount_factors(months: np.ndarray, yields: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """From bonds of these terms at par. QuantLib takes zero rates as linear between them."""
    bonds = []
    for term, coupon in zip(months.tolist(), yields.tolist(), strict=True):
        dates = ql.MakeSchedule(TODAY, TODAY + ql.Period(term, ql.Months), ql.Period("6M"))
        par = ql.QuoteHandle(ql.SimpleQuote(100))
        bonds.append(ql.FixedRateBondHelper(par, 0, 100, dates, [coupon], DAYS))
    curve = ql.PiecewiseLinearZero(TODAY, bonds, DAYS)
    return np.array([curve.discount(term / 12) for term in wanted.tolist()])


def main(path: Path) -> None:
    warnings.simplefilter("ignore", zinsfuss.Note)
    ql.Settings.instance().evaluationDate = TODAY
    _, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    same_bonds, listed_bonds = [], []
    for day, *_ in rows:
        date = datetime.strptime(day, "%m/%d/%Y").date()
        curve = zinsfuss.load_curve(path, date=date, kind="par", compounding=2)
        listed = np.rint(12 * curve.terms).astype(int)
        every = np.union1d(listed, np.arange(6, listed[-1] + 1, 6))
        ours, between = curve.discount(every / 12), np.interp(every, listed, curve.quotes)
        same_bonds.append(np.abs(discount_factors(every, between, every) - ours).max())
        listed_bonds.append(np.abs(discount_factors(listed, curve.quotes, every) - ours).max())
    print(f"The largest difference of a discount factor, over {len(rows)} curves:")
    print(f"{max(same_bonds):.1e} with a bond for each half year, as we bootstrap")
    print(f"{max(listed_bonds):.1e} with the listed bonds alone, and linear zero rates")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
