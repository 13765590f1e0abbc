import numpy as np

from zinsfuss.arrays import floats
from zinsfuss.cli import describe
from zinsfuss.cli import options as shared
from zinsfuss.cli.build import note_table_end, portfolio_of
from zinsfuss.cli.options import Options, command_with, need, refuse
from zinsfuss.cli.report import Columns, Report, check_row_count, emit
from zinsfuss.cli.results import Answer, approximations, gathered, method_names
from zinsfuss.cli.valuation import METHOD_SETTINGS, move_of
from zinsfuss.contracts.premiums import reserves
from zinsfuss.contracts.terms import Insurance
from zinsfuss.errors import MethodError
from zinsfuss.methods.registry import OUT_OF_RANGE
from zinsfuss.methods.running import Result
from zinsfuss.mortality.lives import Status


def _answer(options: Options, cover: Insurance, status: Status) -> tuple[int, Answer]:
    """The number of years, and rows by rate and then by year."""
    rates, paying = floats(options["rate"]), options["premium_term"]
    exact = reserves(cover, status, lambda c, s: c.payments(s).value(rates), paying)
    if not (names := method_names(options)):
        refuse(options, "needs --from", *METHOD_SETTINGS, "via")
        return len(exact), Answer([{"value": exact.T.ravel()}])
    move = move_of(options | {"via": options["via"] or "annuity"}, cover, status, rates)
    chosen = approximations(names)
    found = []
    for premium in move.premiums(cover, status, chosen, paying) if chosen else []:
        try:
            values = reserves(cover, status, move.valuer(premium.method), paying).T.ravel()
        except MethodError:
            if premium.method in names:
                raise
            continue
        reason = np.where(np.isnan(values), OUT_OF_RANGE, "")
        found.append(
            (slice(None), Result(premium.method, values, None, reason, basis=premium.basis))
        )
    return len(exact), gathered(found, exact.size, names, exact.T.ravel())


@command_with(
    ("Options", [shared.TABLE, shared.AGE, shared.RATE, shared.PREMIUM_TERM]),
    shared.INSURANCE,
    shared.INSURANCE_METHODS,
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Net reserves by year, exactly or from other rates.

    Each is prospective, taken just before that year's premium, with every life still alive.

    \b
    Examples:
      zinsfuss reserve --table sult --age 40 --rate 5% --kind endowment --term 10
      zinsfuss reserve --table hm --age 40 --rate 3% --term 10 --from 4%
    """
    need(options, "table", "age", "rate")
    check_row_count(len(options["age"]), len(options["rate"]), 100)
    portfolio, rates = portfolio_of(options, Insurance), floats(options["rate"])
    parts: list[Columns] = []
    basis: dict[str, None] = {}
    for age in options["age"]:
        cover, status = portfolio.case({**portfolio.terms, "age": age})
        assert isinstance(cover, Insurance)
        years, answer = _answer(options, cover, status)
        keys = {"age": np.full(years * len(rates), age), "rate": np.repeat(rates, years)}
        parts.append(answer.with_keys(keys | {"year": np.tile(np.arange(years), len(rates))}))
        basis |= dict.fromkeys(answer.basis)
    note_table_end(portfolio, rates, options)
    columns = {
        name: np.concatenate([part.get(name, [""] * len(part["age"])) for part in parts])
        for name in max(parts, key=len)
    }
    heading = describe.heading(portfolio, options["age"], "net reserve for the ")
    emit(Report(heading, columns, ["age", "rate", "year", "method"], basis=list(basis)), options)
