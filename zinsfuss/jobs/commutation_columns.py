"""Commutation columns, by rate and age."""

import numpy as np

from zinsfuss.base.arrays import require
from zinsfuss.base.limits import MAX_ORDER, check_row_count
from zinsfuss.lives.commutation import commutation_columns
from zinsfuss.lives.table import check_ages
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import Field, FieldGroup, MaybeNumber
from zinsfuss.request.parsers import NUMBER, whole
from zinsfuss.request.terms import AtRates
from zinsfuss.results.answers import Results, joined
from zinsfuss.results.columns import AGE, RATE, factor
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.table_ends import note_annuity_end


class CommutationOptions(FieldGroup):
    order: Field[int, int] = Field(
        whole(1, MAX_ORDER), "Highest order of the sums S and R. The default is 2.", 2
    )
    radix: MaybeNumber = Field(NUMBER, "Number alive at the table's first age.")


@takes_compounding
def commutation(cases: AtRates, basis: Basis, options: CommutationOptions) -> Results:
    rates, table = cases.need(AtRates.rate).ravel(), basis.load()
    ages = table.ages if cases.age is None else cases.age.ravel()
    check_ages(table, ages)
    require(ages % 1 == 0, ages, lambda bad: f"the columns are for whole ages, not {bad:g}", "age")
    check_row_count(len(ages), len(rates))
    rows = ages.astype(int) - table.first_age
    radix = table.radix if options.radix is None else options.radix
    require(0 < radix < np.inf, radix, lambda bad: f"a radix must be above 0, not {bad:g}", "radix")
    pieces = []
    for rate in rates:
        found = commutation_columns(table, rate, options.order, radix)
        keys = {AGE: found.pop("age")[rows], RATE: np.full(len(ages), rate)}
        pieces.append(keys | {factor(name): figures[rows] for name, figures in found.items()})
    note_annuity_end(table, ages, rates)
    spare = [] if "order" in options.given() else [factor("S2"), factor("R2")]
    heading = [f"Commutation columns on {table.name}"]
    return Results(heading, joined(pieces), sections=[RATE], spare=spare)
