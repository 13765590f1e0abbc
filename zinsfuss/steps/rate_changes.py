"""Moving contracts on a table from old rates to new ones, by the methods asked for."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np

from zinsfuss.base.arrays import Array, Floats, Rows, collapsed, few_groups
from zinsfuss.base.errors import MethodError, UsageError, note
from zinsfuss.base.limits import check_row_count
from zinsfuss.base.progress import tracked
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Contract
from zinsfuss.contracts.policy import Policy
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies
from zinsfuss.estimation import registry
from zinsfuss.estimation.contract_moves import ContractMover
from zinsfuss.estimation.estimates import Result
from zinsfuss.estimation.evidence.gathering import Settings
from zinsfuss.lives.laws import Makeham
from zinsfuss.lives.statuses import Life
from zinsfuss.request.basis import Basis
from zinsfuss.request.estimates import RateChange
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import (
    METHOD,
    NOTE,
    OF_RATES,
    OF_VALUES,
    RATE,
    VALUE,
    Columns,
    EstimateColumns,
)

T = TypeVar("T")
_WORTH_A_STACK = 30  # With more distinct contracts than this, they are solved together.
_ROWS_A_CONTRACT = 100  # With so many rows to a contract, one fit each is quicker after all.


def moved(
    policies: Policies,
    keys: Columns,
    exact: Floats,
    basis: Basis,
    rate_change: RateChange,
) -> Answer:
    chosen = approximations(rate_change, rate_change.names())

    def solve(rows: Rows, some: Portfolio) -> list[Result]:
        asked = rate_change.rows(rows)
        if policies.income and some.first_contract().level and not asked.via:
            asked = asked.changed(via="annuity")
        mover = mover_of(asked, basis, some, keys[RATE][rows])
        return mover.of_policies(policies.rows(rows).mapped(collapsed)._replace(outgo=some), chosen)

    stacks = (
        in_stacks(policies.outgo, rate_change, chosen, solve, policies.income) if chosen else []
    )
    found = [(rows, result) for rows, results in stacks for result in results]
    return gathered(found, keys, rate_change.names(), exact, rate_change.likely)


def in_stacks(
    cases: Portfolio,
    rate_change: RateChange,
    names: Sequence[str],
    solve: Callable[[Rows, Portfolio], T],
    paying: Portfolio | None = None,
) -> list[tuple[Rows, T]]:
    """Solves for many lives at once if the methods allow it, or else contract by contract."""
    contracts = cases.distinct_rows(*(paying.terms.values() if paying else ()))
    count = sum(map(len, contracts))
    is_worth = _WORTH_A_STACK < len(contracts) > count / _ROWS_A_CONTRACT
    if is_worth and cases.lives and "all" not in names and not rate_change.k_from:
        # A fit needs the dates of payment. The other methods need only the kind of contract.
        fits = any(registry.find(name).needs.uses_more == "figures" for name in names)
        by_dates = fits or rate_change.bounds == "survival"
        keys = [key for side in (cases, paying) if side for key in _kinds(side, by_dates)]
        with suppress(MethodError, UsageError):  # A method may need the table itself.
            stacks = tracked(list(few_groups(keys, count)))
            return [(rows, solve(rows, cases.rows(rows).mapped(collapsed))) for rows in stacks]
    found = [(rows, solve(rows, cases.rows(rows[0]))) for rows in tracked(contracts)]
    return [*found] or [(..., solve(..., cases))]


def _kinds(cases: Portfolio, by_dates: bool) -> list[Array]:
    """The columns in which a stack must agree. A share, or a sum of money, changes no date."""
    dated = (pair for pair in cases.numbers().items() if isinstance(pair[0], str))
    numbers = [array for name, array in dated if name != "reversion"]
    if not by_dates or cases.contract_type is Policy:
        numbers = [*(array == 0 for array in numbers), np.isinf(cases.terms["term"])]
    return [*cases.shapes(), *numbers]


def mover_of(asked: RateChange, basis: Basis, cases: Portfolio, rates: Floats) -> ContractMover:
    age = cases.lives[0].ages.item(0) if cases.lives else None
    settings = settings_of(asked, basis, cases.first_contract(), age)
    return ContractMover(asked.old_rates, rates, settings, asked.via == "annuity")


def settings_of(
    asked: RateChange, basis: Basis, contract: Contract | None, age: float | None
) -> Settings:
    settings = Settings(**{n: value for n, value in asked.given().items() if n in Settings._fields})
    if asked.k_from:
        if age is None or contract is None:
            raise UsageError(f"{option('k_from')} needs {option('age')}", "k_from")
        lender = Life(basis.other(asked.k_from), age)
        settings = settings._replace(k_from=contract.on_one_life().payments(lender))
    if asked.standard:
        law = basis.other(asked.standard).law
        if not (isinstance(law, Makeham) and law.b > 0):
            raise MethodError(
                f"{option('standard')} must be a table given by Makeham's law", "standard"
            )
        settings = settings._replace(standard=law)
    return settings


def approximations(asked: RateChange, names: Sequence[str]) -> list[str]:
    """The methods other than `exact`. A setting that none of them uses gets a note."""
    chosen = [name for name in names if name != "exact"]
    if "all" not in chosen:
        methods = map(registry.find, chosen)
        used = {name for method in methods for name in (*method.options, *method.needs.settings)}
        used |= {"horizon", "first_payment", "bounds"}
        if asked.runs_auto:
            used.add("likely")
        if str(asked.k1).lower() == "parabola":
            used |= {"degree", "pivot", "parabola_age"}
        for name in (name for name in Settings._fields if name in asked.given().keys() - used):
            note(
                f"{option(asked.fields[name].name)} has no effect on {', '.join(names)}; see "
                f"{option('method')}",
                field="method",
            )
    return chosen


def gathered(
    found: Sequence[tuple[Rows, Result]],
    keys: Columns,
    names: list[str],
    exact: Floats | None,
    likely: bool | None = False,
) -> Answer:
    """`found` has each result with the rows that it is for, which may be all (`...`)."""
    of, results = OF_RATES if VALUE in keys else OF_VALUES, [result for _, result in found]
    shapes = (np.shape(result.value) for rows, result in found if rows is ...)
    shape = np.broadcast_shapes(keys[of.asked].shape, *shapes)
    if len(names) > 1 or "all" in names:
        check_row_count(math.prod(shape), len({result.method for result in results}))
    figures = [of.result]
    if exact is not None:
        figures += [of.exact, of.error]
    figures += of.bounds * any(result.bounds for result in results)
    if any(r.predicted_error is not None for r in results):
        figures.append(of.predicted_error)

    def blank(method: str, note: str) -> Columns:
        fills = {METHOD: method, **dict.fromkeys(figures, np.nan), NOTE: note}
        fills |= dict.fromkeys(of.likely if likely else (), np.nan)
        return {
            c: np.full(shape, x, object if c in (METHOD, NOTE) else float) for c, x in fills.items()
        }

    methods: dict[str, Columns] = {}
    if "exact" in names:
        if exact is None:
            raise MethodError(
                f"the exact value needs {option('table')} and {option('age')}", "method"
            )
        methods["exact"] = blank("exact", "") | {of.result: exact}
    for rows, result in found:
        if result.method not in methods:
            methods[result.method] = blank(result.method, "does not apply to this case")
        _enter(result, methods[result.method], rows, of)
    for columns in methods.values() if exact is not None else ():
        columns |= {of.exact: np.asarray(exact), of.error: columns[of.result] - exact}
    return Answer(
        [*methods.values()], keys, basis=_basis(results), estimates=of, inputs=_inputs(results)
    )


def _enter(result: Result, columns: Columns, rows: Rows, of: EstimateColumns) -> None:
    columns[of.result][rows], columns[NOTE][rows] = result.value, result.note
    for ends, figures in (of.bounds, result.bounds), (of.likely, result.likely):
        for column, end in zip(ends, figures or (), strict=False):
            columns[column][rows] = end
    if result.predicted_error is not None:
        columns[of.predicted_error][rows] = result.predicted_error


def _inputs(results: list[Result]) -> dict[str, str]:
    given = {result.method: result.inputs for result in results if result.inputs}
    return {name: given[name].words for name in sorted(given, key=lambda n: given[n].figures)}


def _basis(results: list[Result]) -> list[str]:
    """Names each source of k-numbers once, with its figures if all the contracts share them."""
    lines = list(dict.fromkeys(result.basis for result in results if result.basis))
    if len(lines) < 2:
        return lines
    return list(dict.fromkeys(re.sub(r" = [\d.e-]+( to [\d.e-]+)?", "", line) for line in lines))
