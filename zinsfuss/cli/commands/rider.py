import click
import numpy as np

from zinsfuss.arrays import Floats, floats, require
from zinsfuss.cli import options as shared
from zinsfuss.cli import params
from zinsfuss.cli.build import BASIS_NAMES, named_table, table_of
from zinsfuss.cli.options import Options, command_with, flag, need, option, refuse
from zinsfuss.cli.report import Columns, Report, emit
from zinsfuss.cli.results import every_pair
from zinsfuss.contracts import riders
from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_YEARS
from zinsfuss.mortality.lives import Certain, Life, Status
from zinsfuss.readers import catalogue
from zinsfuss.readers.detect import read_rates_by_age
from zinsfuss.readers.load import open_table
from zinsfuss.readers.pick import Pick


def _check(options: Options) -> None:
    need(options, "rate", "term")
    if options["table"]:
        need(options, "age")
    else:
        refuse(options, "needs --table", *BASIS_NAMES, "change", "also")
    if options["event"] == "recurring":
        refuse(options, "is for an event that happens once", "change", "also")
    else:
        refuse(options, "needs --event recurring", "paid", "share", "probability")
    events = "incidence", "incidence_table", "also"
    if options["change"] == "fixed-term-to-endowment":
        refuse(options, "has no part in this change", *events)
    elif sum(options[name] is not None for name in events) != 1:
        raise click.UsageError("Give one of --incidence, --incidence-table and --also.")


def _incidences(options: Options) -> list[Floats]:
    """The event's rate in each year of the term, for each age."""
    term, ages = options["term"], options["age"] or [0]
    if options["incidence_table"] is None:
        rate = options["incidence"] or 0.0
        require(rate >= 0, rate, lambda bad: f"an incidence cannot be {bad:g}", "incidence")
        return [np.full(term, rate) for _ in ages]
    need(options, "age")
    name = options["incidence_table"]
    if name.lower() in catalogue.bundled() or name.endswith(".toml"):
        first, rates = named_table(name).first_age, named_table(name).qx.tolist()
    else:
        with open_table(name) as source:
            first, rates = read_rates_by_age(source, Pick(sex=options["sex"]))
    for age in ages:
        if age % 1 or not first <= age <= first + len(rates) - term or min(rates) < 0:
            raise TableError(
                f"{name} has rates for the whole ages {first} to {first + len(rates) - 1}; "
                f"{term} years from age {age:g} need rates from 0 up for them all"
            )
    return [floats(rates[int(age) - first :][:term]) for age in ages]


def _recurring(options: Options, insured: Status, incidence: Floats, rates: Floats) -> Columns:
    if options["probability"]:
        require(
            incidence < 1, incidence, lambda bad: f"a probability cannot be {bad:g}", "incidence"
        )
        incidence = -np.log1p(-incidence)
    parts = riders.recurring(insured, incidence, rates, options["paid"] == "start")
    with np.errstate(invalid="ignore"):
        ratio = parts.interest_part / parts.premium
    share = 1 if options["share"] is None else options["share"]
    require(
        0 <= share <= 1, share, lambda bad: f"the share must be within 0..1, not {bad:g}", "share"
    )
    return parts._asdict() | {"interest_share": ratio, "extra": share * parts.interest_part}


def _once(options: Options, insured: Status, incidence: Floats, rates: Floats) -> Columns:
    other = riders.event_status(incidence)
    if options["also"]:
        age, name = options["also"]
        other = Life(named_table(name) if name else table_of(options), age)
    before, after = riders.policies(options["change"] or "joint-lives", insured, other)
    parts = riders.decompose(before, after, options["term"], rates)
    first, second, *others = parts._asdict().items()
    return dict([first, second, ("extra", parts.after - parts.before), *others])


@command_with(
    (
        "Options",
        [
            option(
                "--table", "The insured's table; without one, a savings contract.", params.TABLE
            ),
            shared.AGE,
            shared.RATE,
            option("--term", "Whole years.", click.IntRange(1, MAX_YEARS)),
            option("--event", "Whether it can recur; once by default.", ("once", "recurring")),
            option("--incidence", "Its yearly rate, such as 0.5%.", params.SHARE),
            option("--incidence-table", "Or its rates by age.", params.TABLE),
            option("--also", "Or the event is another life's death.", params.OTHER_LIFE),
        ],
    ),
    (
        "An event that happens once",
        [
            option("--change", "One of Jecklin's decompositions.", tuple(riders.CHANGES)),
        ],
    ),
    (
        "An event that can recur",
        [
            option("--paid", "When in its year it is paid; end by default.", ("end", "start")),
            option(
                "--share", "The share of the sum that is advanced; 100% by default.", params.SHARE
            ),
            flag("--probability", "The rates are probabilities, not frequencies."),
        ],
    ),
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Price a rider on an endowment, as Jecklin does.

    An event that happens once brings the sum forward and ends the premiums; --change picks other
    effects. The extra annual premium is split into lost interest and lost premiums. For an event
    that recurs, premium is its stand-alone price, and extra the price of advancing the sum.

    \b
    Examples:
      zinsfuss rider --table hm --age 30 --term 20 --rate 3% --incidence 0.5%
      zinsfuss rider --event recurring --term 20 --rate 3% --incidence 2%
      zinsfuss rider --table hm --age 10 --also 40 --term 15 --rate 3% \\
          --change child-waiver
    """
    _check(options)
    table, recurs = table_of(options) if options["table"] else None, options["event"] == "recurring"
    ages, rates = options["age"] or [0], floats(options["rate"])
    keys = dict(zip(("age", "rate"), every_pair(ages, options["rate"]), strict=True))
    price = _recurring if recurs else _once
    parts = [
        price(options, Life(table, age) if table else Certain(), incidence, rates)
        for age, incidence in zip(ages, _incidences(options), strict=True)
    ]
    columns = keys | {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    if not options["age"]:
        del columns["age"]
    base = f"endowment on {table.name}" if table else "savings contract"
    what = options["change"] or f"an event that {'can recur' if recurs else 'happens once'}"
    title = f"Rider on a {options['term']}-year {base}: {what}"
    emit(Report([title, "Annual premiums per unit of the sum"], columns), options)
