from __future__ import annotations

import numpy as np

from zinsfuss.arrays import groups
from zinsfuss.cli import options as shared
from zinsfuss.cli.build import note_table_end, portfolio_of
from zinsfuss.cli.options import Options, command_with, refuse
from zinsfuss.cli.results import Answer, approximations, gathered, method_names
from zinsfuss.cli.valuation import METHOD_SETTINGS, move_of, run_command
from zinsfuss.contracts.premiums import premiums_for
from zinsfuss.contracts.terms import Insurance


def _premiums(options: Options) -> Answer:
    cover, rates = portfolio_of(options, Insurance), options["rate"]
    paying = premiums_for(cover, options["premium_term"])
    exact = cover.values(rates) / paying.values(rates)
    note_table_end(cover, rates, options)
    if not (names := method_names(options)):
        refuse(options, "needs --from", *METHOD_SETTINGS, "via")
        return Answer([{"value": exact}])
    terms, years = cover.flattened(rates)[1], paying.terms["term"] + np.zeros(len(rates))
    chosen = approximations(names)
    found = []
    for alike in groups(years) if chosen else []:
        for rows, contract, status in cover.cases(terms, alike):
            via = {"via": options["via"] or ("annuity" if contract.level else "direct")}
            move = move_of(options | via, contract, status, rates[rows])
            own_term = min(years[rows[0]], contract.defer + contract.term)
            found += [
                (rows, result) for result in move.premiums(contract, status, chosen, own_term)
            ]
    return gathered(found, len(rates), names, exact)


@command_with(
    ("Options", [shared.TABLE, shared.AGE, shared.RATE, shared.PREMIUM_TERM, shared.PLOT]),
    shared.INSURANCE,
    shared.INSURANCE_METHODS,
    shared.INPUT,
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Net annual premiums, exactly or from other rates.

    A method moves the annuities, and the benefit follows by A = 1 - d*a, unless --via direct.

    \b
    Examples:
      zinsfuss premium --table sult --age 40 --rate 5% --kind endowment --term 25
      zinsfuss premium --table hm --age 30 --rate 3% --from 4% --method poukka
    """
    run_command(options, Insurance, _premiums, "net annual premium for the ")
