"""Lah 1951. Our copy lacks its appendix and its graph, so its claims are shown in numbers."""

import math

from zinsfuss.api.estimates import interpolate
from zinsfuss.api.exact import annuity, load_table, payments
from zinsfuss.interest.knumbers import k_number
from zinsfuss.lives.commutation import APPENDIX_RATES, appendix_ages, poukka_stream
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers.printed import Computed, PrintedTable

BASIS = "Computed on the bundled table af, which is NOT Lah's Slovenian table"
_AGE, _CENTRE = 40, 0.04
_PLACES = {"inside": 0.25, "at the midpoint": 0.5, "outside": 1.5}


def recompute(tables: dict[str, PrintedTable], table: LifeTable | None) -> dict[str, Computed]:
    life_table = table or load_table("af")
    flow = payments(life_table, _AGE)

    def error(method: str, low: float, high: float, rate: float) -> float:
        known = {end: annuity(life_table, _AGE, end) for end in (low, high)}
        found = interpolate(known, rate, method=method, k1=k_number(flow, rate, 1))
        return float(found.value - flow.value(rate))

    def claims(label: str) -> list[float]:
        method, place = label.split(" ", 1)
        alpha = _PLACES[place]
        wide, narrow = (
            error(method, _CENTRE - alpha * width, _CENTRE + (1 - alpha) * width, _CENTRE)
            for width in (0.001, 0.0005)
        )
        return [math.log2(wide / narrow), wide]

    return {
        "appendix": {
            str(age): list(k_number(poukka_stream(life_table, age), APPENDIX_RATES, 1))
            for age in appendix_ages(life_table)
        },
        "curve": {
            row: [error("AH", 0.03, 0.05, float(row[:-1]) / 100)] for row in tables["curve"].rows
        },
        "claims": {label: claims(label) for label in tables["claims"].rows},
    }
