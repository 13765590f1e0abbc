import click

from zinsfuss.cli import options as shared
from zinsfuss.cli import params, streams
from zinsfuss.cli.build import BASIS_NAMES, named_table, table_of
from zinsfuss.cli.options import Options, command_with, option, refuse
from zinsfuss.cli.report import Report, emit, format_of
from zinsfuss.errors import TableError, note
from zinsfuss.limits import MAX_AGE
from zinsfuss.mortality.table import LifeTable, listed_qx
from zinsfuss.readers import catalogue
from zinsfuss.readers.native import write_toml
from zinsfuss.readers.numbers import folded


def _bundled() -> Report:
    tables = [named_table(name) for name in catalogue.bundled()]
    columns = {
        "table": [table.name for table in tables],
        "ages": [f"{table.first_age}-{table.last_age}" for table in tables],
        "source": [table.source for table in tables],
        "caveats": [" ".join(table.remarks) for table in tables],
    }
    return Report(["Bundled tables"], columns, keys=["table"])


def _found(text: str) -> Report:
    words = folded(text).lower().split()
    entries = [
        entry
        for entry in catalogue.soa_entries()
        if all(word in folded(" ".join(entry)).lower() for word in words)
    ]
    if not entries:
        note(f"no table of the Society of Actuaries matches {text!r}")
    columns = {name: [getattr(e, name) for e in entries] for name in ("table", "name", "content")}
    return Report([f"Society of Actuaries tables matching {text!r}"], columns, keys=["table"])


def _shown(table: LifeTable) -> Report:
    count = len(listed_qx(table))
    columns = {"age": table.ages[:count], "qx": table.qx[:count], "lx": table.lx[:count]}
    ending = f"Whoever reaches {table.last_age} dies within that year." * table.open_ended
    heading = [f"{table.name}, ages {table.first_age} to {int(table.ages[count - 1])}"]
    facts = [table.source and f"Source: {table.source}", *table.remarks, ending]
    return Report(heading, columns, basis=[fact for fact in facts if fact])


@command_with(
    (
        "Options",
        [
            click.Argument(["table"], type=params.TABLE, required=False),
            option("--search", "Find tables of the Society of Actuaries by words."),
        ],
    ),
    shared.BASIS,
    shared.output("toml"),
)
def command(options: Options) -> None:
    """List, find, show and export life tables.

    With a TABLE (a bundled name, a file, - or soa:ID) it shows what was understood.

    \b
    Examples:
      zinsfuss tables
      zinsfuss tables hm-textbook
      zinsfuss tables sult --loading 120% --format toml
      zinsfuss tables --search "AM92"
    """
    form = format_of(options)
    if options["table"] is None:
        refuse(options, "needs a TABLE", *BASIS_NAMES)
        if form == "toml":
            raise click.UsageError("TOML holds one table; name it.")
        emit(_bundled() if options["search"] is None else _found(options["search"]), options)
        return
    refuse(options, "does not go with a TABLE", "search")
    table = table_of(options)
    if form == "toml":
        refuse(options, "does not go with TOML, which keeps every digit", "digits")
        with streams.destination(options["output"], for_people=False) as file:
            file.write(write_toml(table))
    elif form == "csv" and table.last_age > MAX_AGE + 1:
        raise TableError(f"CSV past age {MAX_AGE} could not be read back; use --format toml")
    else:
        emit(_shown(table), options)
