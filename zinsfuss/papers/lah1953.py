"""Lah 1953: series about 3% for the annuity at 39 on the Slovenian table."""

import math

import numpy as np

from zinsfuss.api.exact import payments
from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.estimation.lah.guettinger import growth
from zinsfuss.interest.knumbers import h_from_k, k_number, k_series, next_h_series, recursion_kernel
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers.printed import Computed, PrintedTable

BASIS = "Recomputed from the series and exact values that Lah prints"
_BASE = 0.03


def _arctan_constants(h: Floats, constant: float) -> Computed:
    """Those of eq. 38 for a negative discriminant."""
    minus_d = 2 * constant * h[1] - (h[0] - 1) ** 2
    root = math.sqrt(minus_d) if minus_d > 0 else math.nan
    figures = -2 / root, h[1] * root, h[1] * (h[0] - 1), (h[0] - 1) ** 2 + minus_d
    labels = "factor", "numerator", "denominator, slope", "denominator, constant"
    return {label: [figure] for label, figure in zip(labels, figures, strict=True)}


def recompute(tables: dict[str, PrintedTable], table: LifeTable | None) -> dict[str, Computed]:
    labels = list(tables["1"].rows)
    rates = floats([float(label[:-1]) / 100 for label in labels])
    steps = rates - _BASE
    if table:
        flow = payments(table, 39)
        k1, k0 = k_series(flow, _BASE, 1, 4), k_series(flow, _BASE, 0, 5)
        value, increasing = flow.higher_sums(_BASE, 1)
        exact = [k_number(flow, rates, 1), k_number(flow, rates, 0), *flow.higher_sums(rates, 1)]
    else:
        k1, k0, (value, increasing), *exact = (
            floats([tables[name].given(row) for row in tables[name].rows])
            for name in ("(14)", "(27)", "inputs", "1", "2", "3", "4")
        )
    h1, constant = h_from_k(k1, 1), value * (1 + _BASE) / increasing
    h2 = next_h_series(h1, constant)
    survival = k0[0] * value**2 * (1 + _BASE) / increasing  # This is p_x, by eq. 55.
    reciprocal = series.integral(k0) / survival
    reciprocal[0] = 1 / value

    def cut(terms: Floats, count: int) -> list[Floats]:
        return [series.evaluate(terms[: n + 1], steps) for n in range(1, count + 1)]

    def improved(start: Floats, h: Floats, constant: float, equation: str) -> list[Floats]:
        """Without the life table, the second is by his equation with its constants as printed."""
        plain, better = (growth(recursion_kernel(h[:n], constant), steps) for n in (1, 2))
        if not table:
            factor, above, slope, below = tables[equation].stated()
            better = np.exp(factor * np.arctan(above * steps / (slope * steps + below)))
        return [start * plain, start * better]

    def errors(truth: Floats, estimates: list[Floats]) -> Computed:
        return dict(
            zip(labels, np.column_stack([truth, *(estimates - truth)]).tolist(), strict=True)
        )

    def listed(name: str, figures: Floats) -> Computed:
        return {row: [figure] for row, figure in zip(tables[name].rows, figures, strict=False)}

    used = reciprocal if table else floats(tables["(54)"].stated())
    accumulated = increasing * (1 + rates) / (1 + _BASE)
    return {
        "inputs": listed("inputs", floats([value, increasing])),
        "(14)": listed("(14)", k1),
        "1": errors(exact[0], cut(k1, 4)),
        "(27)": listed("(27)", k0),
        "2": errors(exact[1], cut(k0, 5)),
        "(39)": _arctan_constants(h1, constant),
        "3": errors(exact[2], improved(value, h1, constant, "(39)")),
        "(49)": _arctan_constants(h2, constant / h1[0]),
        "4": errors(exact[3], improved(accumulated, h2, constant / h1[0], "(49)")),
        "(54)": listed("(54)", reciprocal),
        "5": errors(exact[2], [1 / estimate for estimate in cut(used, 3)]),
    }
