"""Lah 1952: a_20 on the Slovenian table, between and beyond 3% and 5%."""

import numpy as np

from zinsfuss.api.estimates import interpolate
from zinsfuss.api.exact import annuity, payments
from zinsfuss.base.arrays import floats
from zinsfuss.estimation.lah.mixes import (
    PAIRS,
    greatest_gap,
    k1_from_three,
    mean_values,
    weights_of,
)
from zinsfuss.interest.knumbers import k_number
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers.printed import Computed, PrintedTable

BASIS = "Recomputed from the inputs that Lah prints"
_RATES = {"3%": 0.03, "4%": 0.04, "5%": 0.05}
_ESTIMATORS = {"(27)": "AH", "(28)": "AG", "(29)": "HG", "(30)": "GA'"}


def recompute(tables: dict[str, PrintedTable], table: LifeTable | None) -> dict[str, Computed]:
    given = {}
    for label, rate in _RATES.items():
        if table:
            flow = payments(table, 20)
            given[rate] = [annuity(table, 20, rate), *(k_number(flow, rate, n) for n in (1, 2))]
        else:
            cells = tables["inputs"].rows[label]
            given[rate] = [
                floats(tables["inputs"].given(label, n) if c else 1) for n, c in enumerate(cells)
            ]

    def moved(method: str, rate: float) -> list[float]:
        exact, k1, k2 = given[rate]
        known = {other: figures[0] for other, figures in given.items() if other != rate}
        value = float(interpolate(known, rate, method=method, k1=k1, k2=k2).value)
        return [value, value - float(exact)]

    k1, values = float(given[0.04][1]), floats([figures[0] for figures in given.values()])
    estimates = {
        e: k1_from_three(name, floats(list(given)), values) for e, name in _ESTIMATORS.items()
    }
    if table:
        # S = v·(i_1 − i_0)·duration at either end, and φ = 1/4.
        limits = [
            given[i][0] * k1 / 4 * (0.02 / (1 + i) * flow.duration(i)) ** 2 for i in (0.03, 0.05)
        ]
    else:
        limits = [floats(tables["limits"].given(row)) for row in list(tables["limits"].rows)[:2]]
    mean = sum(limits) / 2
    means = mean_values(values[0], values[2], np.linspace(0, 1, 201))
    mixes = [sum(w * means[m] for m, w in weights_of(name, floats(k1)).items()) for name in PAIRS]
    gap = np.ptp(np.array(mixes), axis=0).max()
    limit = greatest_gap(values[1], np.log(values[0] / values[2]))
    return {
        "(26)": {"the limit": [limit], "the widest gap": [gap], "the room left": [limit - gap]},
        "inputs": {label: given[rate] for label, rate in _RATES.items()},
        "1": {name: moved(name, 0.04) for name in tables["1"].rows},
        "limits": {
            "upper limit of A's error": [limits[0]],
            "lower limit of A's error": [limits[1]],
            "their mean": [mean],
            "H's error from that mean": [(k1 - 1) / k1 * mean],
            "1 - k_1": [1 - k1],
        },
        "2": {name: moved(name, 0.04) for name in tables["2"].rows},
        "3": {equation: [k, k - k1] for equation, k in estimates.items()},
        "4": {name: moved(name, 0.03) + moved(name, 0.05) for name in tables["4"].rows},
    }
