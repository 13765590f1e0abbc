"""One member's working. The values of its rows add up to the member's own."""

from collections.abc import Iterator, Sequence

import numpy as np

from zinsfuss.base.arrays import floats, take_rows
from zinsfuss.base.errors import ZinsfussError, in_silence
from zinsfuss.base.wording import did_you_mean, one_of, option
from zinsfuss.cases.selection import plain_cell
from zinsfuss.contracts.contract import Annuity
from zinsfuss.interest.curve import JUMP_SLACK
from zinsfuss.jobs.schemes.benefits import FixedPension, ServiceBenefit
from zinsfuss.jobs.schemes.members import Members
from zinsfuss.jobs.schemes.scheme import SERVICE_COST, TIME, Scheme
from zinsfuss.jobs.schemes.settings import Case
from zinsfuss.lives.statuses import Life
from zinsfuss.results import columns as c
from zinsfuss.results.answers import Results, in_case_order, words
from zinsfuss.results.columns import Column, Columns, Kind
from zinsfuss.text.words import column_key

_BENEFIT, _CAUSE = Column("benefit", Kind.AGE), c.text("cause")
_AGE, _SERVICE = Column("age", decimals=2), Column("service", decimals=2)
_WEIGHT, _ALIVE, _SPOUSE_ALIVE, _IN_SERVICE, _CHANCE, _FACTOR, _DISCOUNT = map(
    c.factor, ["weight", "alive", "spouse_alive", "in_service", "chance", "factor", "discount"]
)
_PAY, _AMOUNT, _EXPECTED, _ACCRUED, _ACCRUING = (
    Column(name, Kind.MONEY) for name in ("final_pay", "amount", "expected", "accrued", "accruing")
)
_HOW_PAID = "A pension's value is expected × discount, for the year that starts at each time."
_HOW_EARNED = (
    "An exit's value is weight × chance × accrued × factor × discount. Its service cost has "
    "accruing in place of accrued. The factor is the value at the exit of a benefit of 1."
)


def trace(scheme: Scheme, conditions: Sequence[tuple[str, str]]) -> Results:
    row = _row_with(scheme.members, conditions)
    (block,) = (
        block.part(block.rows == row) for block in scheme.members.blocks if row in block.rows
    )
    pieces, remarks = [], set()
    with in_silence():
        for place, benefit in scheme.valuation.benefits(block):
            if isinstance(benefit, FixedPension):
                parts = [_of_pension(benefit)]
                remarks.add(_HOW_PAID)
            else:
                assert isinstance(benefit, ServiceBenefit)
                parts = list(_of_exits(benefit, scheme.valuation.case(block, place)))
                remarks.add(_HOW_EARNED)
            pieces += [{_BENEFIT: np.full(len(x[TIME]), place.benefit), **x} for x in parts]
    if not pieces:
        raise ZinsfussError("this member has no benefit, so there is no working", "trace")
    order = list(dict.fromkeys(column for piece in pieces for column in piece))
    order.sort(key=lambda column: column in (_DISCOUNT, c.VALUE, SERVICE_COST))
    columns = in_case_order([(np.zeros(len(x[TIME]), np.intp), x) for x in pieces], order)[1]
    title = f"Working for line {scheme.members.lines[row]}, in group {block.group}, of"
    found = scheme.results(title, columns, _BENEFIT, TIME, _CAUSE)
    value, *_, cost = map(scheme.in_money, scheme.valuation.figures[:, row])
    found.heading.append(f"The value is {value}, and the service cost {cost}")
    return found._replace(sections=[_BENEFIT], remarks=sorted(remarks))


def _row_with(members: Members, conditions: Sequence[tuple[str, str]]) -> int:
    headers = {column_key(header): header for header in members.copied.headers}
    fits = np.zeros(len(members.lines), bool)
    for block in members.blocks:
        fits[block.rows] = True
    for name, cell in conditions:
        if column_key(name) in headers:
            for chunk, (cells,) in members.copied.chunks(headers[column_key(name)]):
                fits[chunk] &= np.array([plain_cell(x) for x in cells], object) == plain_cell(cell)
        elif column_key(name) == "line" and cell.isdecimal():
            fits &= members.lines == int(cell)
        else:
            names = [*headers.values(), "line"]
            advice = did_you_mean(name, names) or f"; name {one_of(names)}"
            raise ZinsfussError(f"{members.name} has no copied column {name}{advice}", "trace")
    rows, asked = np.flatnonzero(fits), " and ".join(f"{n} = {cell}" for n, cell in conditions)
    if len(rows) > 1:
        advice = f"pick one by its line, as in {option('trace', f'line={members.lines[rows[0]]}')}"
        raise ZinsfussError(f"{len(rows):,} members have {asked}; {advice}", "trace")
    if not len(rows):
        raise ZinsfussError(f"no member of {members.name} has {asked}", "trace")
    return int(rows[0])


def _of_pension(pension: FixedPension) -> Columns:
    """Its years count from its start, so that each has one amount."""
    portfolio, discount = pension.portfolio.rows(0), pension.discount
    discount = discount.for_cases(take_rows(discount.per_case, 0))
    contract = portfolio.first_contract()
    assert isinstance(contract, Annuity)
    flow = portfolio.dated_for(discount).first_payments(discount.kinks)
    since = flow.times - contract.defer + (JUMP_SLACK if contract.timing == "due" else -JUMP_SLACK)
    years, amount = np.maximum(since, 0).astype(np.intp), pension.amounts()[0]
    expected = floats(np.bincount(years, flow.amounts * amount, 1))
    values = floats(np.bincount(years, flow.amounts * amount * discount(flow.times), 1))
    times = floats(contract.defer + np.arange(len(expected)))
    columns = {TIME: times, _AGE: pension.case["age"][0] + times}
    for column, (tables, age) in zip((_ALIVE, _SPOUSE_ALIVE), portfolio.lives, strict=False):
        columns[column] = Life(tables.first, float(age), portfolio.fractional).survival(times)
    growth = contract.whole_term().amounts.in_year(floats(range(len(times))))
    columns |= {_AMOUNT: amount * contract.revaluation * growth, _EXPECTED: expected}
    return columns | {_DISCOUNT: values / np.where(expected > 0, expected, np.nan), c.VALUE: values}


def _of_exits(benefit: ServiceBenefit, case: Case) -> Iterator[Columns]:
    """A part for each model life in the member's mix, and each cause."""
    careers, (dates, models) = benefit.careers, benefit.exits
    exits, times = careers.exits, careers.exits.times[dates]
    pay, amount, accrued, accruing = (
        np.broadcast_to(x, (len(exits.times), 1))[dates, 0]
        for x in benefit.earned(np.zeros(1, np.intp), len(exits.times))
    )
    weights = np.bincount(careers.models[:, 0], careers.weights[:, 0])[models] * benefit.counts[0]
    today, discounts = benefit.unit_sums(in_full=False)[0] * benefit.shares, benefit.discount(times)
    for model in np.unique(models):
        for cause in benefit.causes:
            chances = exits.chances[cause][dates, models]
            columns = {
                TIME: times,
                _CAUSE: words([cause] * len(times)),
                _AGE: careers.as_models(case)["age"][models] + times,
                _WEIGHT: weights,
                _IN_SERVICE: exits.in_service[dates, models],
                _CHANCE: chances,
                _SERVICE: case["service"] + times,
                _PAY: pay * case["salary"],
                _AMOUNT: amount,
                _ACCRUED: accrued,
                _ACCRUING: accruing,
                _FACTOR: today / discounts,
                _DISCOUNT: discounts,
                c.VALUE: weights * chances * accrued * today,
                SERVICE_COST: weights * chances * accruing * today,
            }
            yield {column: x[(models == model) & (chances > 0)] for column, x in columns.items()}
