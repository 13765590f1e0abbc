"""The chances of surviving and of dying, and the expectations of life: values at a rate of 0."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Array, Floats
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.contracts.contract import Annuity, Insurance, check_years
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.lives.statuses import FRACTIONAL
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import Field, MaybeFigures, Text
from zinsfuss.request.parsers import YEARS_GRID, choice, choices
from zinsfuss.request.terms import Ages, LifeTerms
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE, factor
from zinsfuss.steps.portfolios import portfolio_of
from zinsfuss.steps.table_ends import note_table_end

TERM, SURVIVAL, EXPECTANCY = map(factor, ("term", "survival", "complete_expectancy"))


class Periods(Ages):
    term: MaybeFigures = Field(
        YEARS_GRID,
        "Years that the chances are for. By default, for life.",
        column=True,
        hint="such as 10, 1/12 or 0:30:5.",
    )


class SurvivalTerms(LifeTerms):
    title = "Lives"

    fractional: Text = Field(
        choice(*(name for name in FRACTIONAL if name != "woolhouse")),
        LifeTerms.fractional.help,
        "udd",
        column=True,
    )
    status: Field[ArrayLike, Array] = Field(
        choices("joint", "last-survivor"),
        "Two lives count until the first death (joint, the default) or the second (last-survivor).",
        "joint",
        column=True,
    )


def survival(cases: Periods, basis: Basis, terms: SurvivalTerms) -> Answer:
    lives = portfolio_of(cases, basis, terms.changed(term=cases.term))
    term = lives.terms["term"]
    check_years(np.where(term == np.inf, 0, term), "term")
    years, claims = (replace(lives, contract_type=kind) for kind in (Annuity, Insurance))
    lived = years.changed(timing="continuous")

    def expected(contracts: Portfolio) -> Floats:
        return np.atleast_1d(Valuation(contracts).value(0))

    lasting = claims.changed(kind="pure-endowment", term=np.minimum(term, MAX_YEARS))
    columns = {
        SURVIVAL: np.minimum(expected(lasting), 1) * (term < np.inf),
        factor("death"): np.minimum(expected(claims.changed(timing="continuous")), 1),
        factor("expectancy"): expected(years.changed(term=np.floor(term + 1e-9))),
        EXPECTANCY: expected(lived),
    }
    note_table_end(lived, np.zeros(()), "the complete expectancy")
    keys = {AGE: lives.lives[0].ages, TERM: np.where(term < np.inf, term, np.nan)}
    return Answer([columns], keys, lambda: headings.of_lifetimes(lives))
