"""Moving contracts on a table from old rates to new ones, by the methods asked for."""

from collections.abc import Sequence

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import paying_years
from zinsfuss.contracts.terms import Contract
from zinsfuss.errors import MethodError, UsageError, note
from zinsfuss.evidence.gathering import Settings
from zinsfuss.jobs.request import Move, Policy, Terms
from zinsfuss.jobs.results import Answer, Columns, gathered
from zinsfuss.methods import registry
from zinsfuss.methods.contract_moves import Mover
from zinsfuss.mortality.laws import Makeham
from zinsfuss.mortality.lives import Life, Status
from zinsfuss.numerics.arrays import Floats, part
from zinsfuss.readers.tables.basis import Basis


def moved(
    portfolio: Portfolio, keys: Columns, exact: Floats, basis: Basis, terms: Terms, move: Move
) -> Answer:
    chosen, found = approximations(move, move.names()), []
    paying = (
        [paying_years(portfolio.terms["term"], portfolio.terms["defer"], terms.premium_term)]
        if isinstance(terms, Policy)
        else []
    )
    for rows, contract, status in portfolio.distinct(*paying) if chosen else ():
        own = move.rows(rows)
        if paying and contract.level and not move.via:
            own = own.changed(via="annuity")
        mover = mover_of(own, basis, contract, status, keys["rate"][rows])
        if paying:
            years = min(part(paying[0], rows).item(0), contract.defer + contract.term)
            results = mover.premiums(contract, status, chosen, years)
        else:
            results = mover.results(contract, status, chosen)
        found += [(rows, result) for result in results]
    return gathered(found, keys, move.names(), exact, bool(move.likely))


def mover_of(move: Move, basis: Basis, contract: Contract, status: Status, rates: Floats) -> Mover:
    settings = settings_of(move, basis, contract, first_age(status))
    return Mover(move.old_rates, rates, settings, move.via == "annuity")


def settings_of(move: Move, basis: Basis, contract: Contract | None, age: float | None) -> Settings:
    settings = Settings(**{n: value for n, value in move.given().items() if n in Settings._fields})
    if move.k_from:
        if age is None or contract is None:
            raise UsageError("--k-from needs --age", "k_from")
        settings = settings._replace(k_from=contract.payments(Life(basis.other(move.k_from), age)))
    if move.standard:
        law = basis.other(move.standard).law
        if not (isinstance(law, Makeham) and law.b > 0):
            raise MethodError("--standard must be a table given by Makeham's law", "standard")
        settings = settings._replace(standard=law)
    return settings


def approximations(move: Move, names: Sequence[str]) -> list[str]:
    """The methods other than `exact`. Settings that none of them uses get a note."""
    chosen = [name for name in names if name != "exact"]
    if "all" not in chosen:
        methods = map(registry.find, chosen)
        used = {name for method in methods for name in (*method.options, *method.needs.settings)}
        used |= {"horizon", "first_payment", "bounds", *["likely"] * move.runs_auto}
        for name in Settings._fields:
            if name in move.given() and name not in used:
                option = Move.declared[name].option
                note(f"{option} has no effect on {', '.join(names)}; see --method")
    return chosen


def first_age(status: Status) -> float | None:
    life = getattr(status, "lives", [status])[0]
    return life.age if isinstance(life, Life) else None
