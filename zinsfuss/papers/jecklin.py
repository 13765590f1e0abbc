"""Jecklin. Most of his figures rest on the Swiss table S.M. 1921/30, which we may not pass on."""

import numpy as np

from zinsfuss.api.exact import annuity, load_table, premium
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.riders import recurring
from zinsfuss.estimation.jecklin import product_rule
from zinsfuss.interest.discount import FlatRates
from zinsfuss.interest.rates import discount_rate
from zinsfuss.lives.statuses import Certain
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers.printed import Computed, PrintedTable

BASIS = "Recomputed from the inputs that Jecklin prints, and on seventeen-offices"
_RATE, _DISABILITY_RATE = 0.035, 0.0275


def _certain(term: int, rate: float = _RATE) -> Floats:
    return Annuity("due", term).payments(Certain()).value(rate)


def _per_mille(due: Floats, rate: float = _RATE) -> Floats:
    return floats(1000 * (1 / due - discount_rate(rate)))


def _interest_share(rate: float, term: int) -> Floats:
    parts = recurring(Certain(), np.ones(term), FlatRates(rate), paid_at_start=True)
    return parts.interest_part / parts.premium


def _disability(printed: PrintedTable, label: str, table: LifeTable | None) -> list[Floats | None]:
    single, both, active = (floats(printed.given(label, column)) for column in range(3))
    certain = _certain(int(label), _DISABILITY_RATE)
    rule = product_rule([single, active], certain)
    premiums = [_per_mille(due, _DISABILITY_RATE) for due in (both, rule)]
    term = int(label)
    on_table = annuity(table, 30, _DISABILITY_RATE, timing="due", term=term) if table else None
    return [on_table, None, None, certain, premiums[0], rule, premiums[1]]


def _two_lives() -> list[Floats]:
    table = load_table("seventeen-offices")
    exact = premium(table, 35, _RATE, kind="endowment", term=20, also=[(table, 45)])
    singles = annuity(table, [35, 45], _RATE, timing="due", term=20)
    return [1000 * exact, _per_mille(product_rule(list(singles), _certain(20)))]


def _many_lives(printed: PrintedTable, term: int, table: LifeTable | None) -> Computed:
    certain, counts = _certain(term), range(2, 6)
    if table:
        single = annuity(table, 35, _RATE, timing="due", term=term)
    else:
        two = 1 / (printed.given(f"{term}, rule") / 1000 + discount_rate(_RATE))
        single = np.sqrt(two * certain)
    rows = {f"{term}, rule": [_per_mille(product_rule([single] * k, certain)) for k in counts]}
    if table:
        rows[f"{term}, exact"] = [
            _per_mille(
                annuity(table, 35, _RATE, timing="due", term=term, also=[(table, 35)] * (k - 1))
            )
            for k in counts
        ]
    return rows


def _without_columns(printed: PrintedTable, label: str, table: LifeTable | None) -> list[Floats]:
    age, term = map(int, label.split(":"))
    if table:
        expectation, exact = annuity(table, age, [0, _RATE], timing="due", term=term)
        dues = [_certain(term) * expectation / term, exact]
    else:
        dues = [floats(printed.given(label, column)) for column in range(2)]
    return [*dues, *map(_per_mille, dues)]


def recompute(tables: dict[str, PrintedTable], table: LifeTable | None) -> dict[str, Computed]:
    shares, disability, lives, last = (
        tables[name] for name in ("interest-share", "disability", "k-lives", "expectation")
    )
    return {
        "interest-share": {
            row: [_interest_share(float(row[:-1]) / 100, int(term)) for term in shares.columns]
            for row in shares.rows
        },
        "disability": {row: _disability(disability, row, table) for row in disability.rows},
        "two-lives": {"35, 45": _two_lives()},
        "k-lives": {
            row: figures
            for term in (10, 15, 20, 25)
            for row, figures in _many_lives(lives, term, table).items()
        },
        "expectation": {row: _without_columns(last, row, table) for row in last.rows},
    }
