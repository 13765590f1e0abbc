from zinsfuss.base.errors import TableError, UsageError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.cli.declaration import command
from zinsfuss.files.tables.toml_format import write_toml
from zinsfuss.jobs import listings
from zinsfuss.output.destination import FORMATS, Output
from zinsfuss.request import parsers
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import Field, FieldGroup, MaybeText


class Search(FieldGroup):
    search: MaybeText = Field(
        parsers.TEXT, "Words to find in the names of the Society of Actuaries' tables."
    )


class TableOutput(Output):
    format: MaybeText = Field(
        parsers.choice(*FORMATS, "toml"),
        "Format of the life table: table, csv, json, markdown or toml.",
    )


@command(
    Basis.table,
    usual="--search --sex --year --sheet --column --selected-at --loading --age-shift --format "
    "--output",
)
def tables(search: Search, basis: Basis, output: TableOutput) -> None:
    """List, find, show and export life tables.

    With no TABLE it lists the bundled ones. TABLE may be one of their names, a file, or soa:ID for
    a table of the Society of Actuaries. It may also be a law, such as de-moivre:omega=100 or
    makeham:A=0.0007,B=5e-5,c=1.1. You then see what was understood of it.

    \b
    Examples:
      zinsfuss tables
      zinsfuss tables hm-textbook
      zinsfuss tables --search "AM92"
    \f
      zinsfuss tables sult --loading 120% --format toml
    """
    if basis.table is None:
        basis.refuse("needs a TABLE")
        if output.chosen_format == "toml":
            raise UsageError("TOML holds one table; name it")
        if search.search is None:
            output.write(listings.bundled_tables(in_full=output.chosen_format != "table"))
        else:
            output.write(listings.found_tables(search.search))
        return
    search.refuse("does not go with a TABLE")
    basis.cache.on_read = lambda *_: None  # The table's remarks already say what was read.
    table = basis.load()
    if output.chosen_format == "toml":
        output.refuse("does not go with TOML, which keeps every digit", Output.digits)
        with output.opened() as file:
            file.write(write_toml(table))
    elif output.chosen_format == "csv" and table.last_age > MAX_AGE + 1:
        raise TableError(f"CSV past age {MAX_AGE} could not be read back; use --format toml")
    else:
        output.write(listings.one_table(table))
