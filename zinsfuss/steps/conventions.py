"""Conventions that may surprise. Each gets a note with the figure that the other one gives."""

import numpy as np

from zinsfuss.base.arrays import floats, take_rows
from zinsfuss.base.errors import note
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.discount import Discount

_WORTH_A_NOTE = 1e-4


def note_conventions(cases: Portfolio, discount: Discount) -> None:
    """For each convention, the case on which it weighs longest is valued again."""
    terms = cases.terms
    if cases.contract_type is not Annuity or not terms.keys() & {"reversion", "status", "growth"}:
        return
    share = terms.get("reversion", terms.get("status", floats(0)) == "reversionary")
    has_survivor = (share > 0) & ~np.isnan(cases.lives[-1].ages) if cases.lives else 0
    # Whoever has chosen needs no note.
    death, growth = (
        terms["defer"] * (f"{n}_before_start" not in terms) for n in ("death", "growth")
    )
    for years, convention in (
        (death * has_survivor, _death_before_start),
        (terms.get("guarantee", 0) * has_survivor, _guarantee_beside_reversion),
        (growth * (terms.get("growth", 0) != 0), _growth_from_start),
    ):
        if np.any(years) and all(array.size for array in (*cases.arrays(), discount.per_case)):
            shape, rows, rates = cases.flattened(discount.per_case)
            row = np.broadcast_to(years, shape).argmax()
            one, at = rows.rows(row), discount.for_cases(take_rows(rates, row))
            ours = _value(one, at)
            what, other = convention(one, at, ours)
            if ours and abs(other / ours - 1) > _WORTH_A_NOTE:
                age = f" at age {one.lives[0].ages:.4g}" if one.lives else ""
                note(f"{what}, 1 a year{age} would be worth {other:.6f}, not {ours:.6f}")


def _value(one: Portfolio, discount: Discount) -> float:
    return float(one.first_value(discount).item(0))


def _death_before_start(one: Portfolio, discount: Discount, _: float) -> tuple[str, float]:
    what = "the survivor is paid even after a death before the start"
    other = _value(one.changed(death_before_start="nothing"), discount)
    return f"{what}. With {option('death_before_start', 'nothing')}", other


def _guarantee_beside_reversion(
    one: Portfolio, discount: Discount, ours: float
) -> tuple[str, float]:
    within = one.changed(term=one.terms["guarantee"])
    overlap = _value(within, discount) - _value(within.changed(reversion=0), discount)
    return "the survivor is paid beside the guarantee. If the share began after it", ours - overlap


def _growth_from_start(one: Portfolio, _: Discount, ours: float) -> tuple[str, float]:
    growth = float((1 + one.terms["growth"]) ** one.terms["defer"])
    what = (
        "the amount grows only once payments start. If it grew from today "
        f"({option('growth_before_start')})"
    )
    return what, ours * growth
