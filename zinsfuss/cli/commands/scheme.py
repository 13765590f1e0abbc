from collections.abc import Iterable
from functools import partial
from pathlib import Path

from zinsfuss.base.errors import Incomplete, UsageError
from zinsfuss.base.wording import counted
from zinsfuss.cli.declaration import command
from zinsfuss.cli.voice import option_of
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.jobs.schemes import first_basis
from zinsfuss.jobs.schemes.basis import read_basis
from zinsfuss.jobs.schemes.member_file import opened_members
from zinsfuss.jobs.schemes.movements import movements
from zinsfuss.jobs.schemes.overrides import settings_given
from zinsfuss.jobs.schemes.scheme import Scheme
from zinsfuss.jobs.schemes.sensitivities import sensitivities
from zinsfuss.jobs.schemes.sheets import sheets_of
from zinsfuss.jobs.schemes.trace import trace
from zinsfuss.output import streams
from zinsfuss.output.charts.canvas import draw
from zinsfuss.output.charts.schemes import plot_payments
from zinsfuss.output.destination import WORKBOOK, Output, Plot, payments_output
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.fields import FieldGroup
from zinsfuss.request.files import CaseFile
from zinsfuss.request.question import Question
from zinsfuss.request.schemes import BasisChoice, MemberSource, Reports
from zinsfuss.results.answers import Results


@command(
    BasisChoice.basis,
    without=[CaseFile.keep_formulas],
    is_strict=True,
    usual="--input --init --members --sensitivity --payments --trace --against --rate --set "
    "--output --plot",
    further="--vary --curve --keep --skip-bad-rows --input-sheet",
)
def scheme(
    choice: BasisChoice,
    reports: Reports,
    file: MemberSource,
    curve: CurveSource,
    plot_options: Plot,
    output: Output,
) -> None:
    """Value a pension scheme's members on a saved basis.

    BASIS is a TOML file with the assumptions and the benefits of pensioners, and of deferred and
    active members. You get the obligation and the service cost of IAS 19 and ASC 715.

    \b
    Examples:
      zinsfuss scheme --init --input staff.csv
      zinsfuss scheme basis.toml --input staff.csv
      zinsfuss scheme basis.toml --input staff.csv --output valuation.xlsx
    \f
      zinsfuss scheme basis.toml --input staff.csv --sensitivity --vary rate=1%
      zinsfuss scheme basis.toml --input staff.csv --trace "Member no=3004"
      zinsfuss scheme basis.toml --input staff.csv --against last-year.toml

    A workbook has the totals, the sensitivities, the payments, the members and the basis.
    """
    location = file.need(MemberSource.input)
    if choice.init:
        _write_first_basis(
            choice, file, output, reports, plot_options, curve.with_values(_OF_FILES)
        )
        return
    if choice.basis is None:
        raise UsageError("BASIS is missing; --init writes a first one")
    if [location, choice.basis, reports.against].count("-") > 1:
        raise UsageError("only one file can be standard input")
    asked = _asked(reports, output)
    basis, old = read_basis(choice.basis), reports.against and read_basis(reports.against)
    files = FileCache()
    files.on_read = output.tell_reading
    settings = settings_given(choice, curve)
    valued = Scheme(basis, settings, file, partial(opened_members, location), files)
    if plot_options.plot:
        draw(plot_payments, Question(lambda: valued), valued, plot_options.plot)
    if reports.payments:
        payments_output(reports.payments).write(valued.payments())
    is_workbook, in_words = output.chosen_format == WORKBOOK, output.chosen_format == "table"
    sheets: dict[str, Iterable[Results]] = sheets_of(valued, reports.vary) if is_workbook else {}
    if "members" in asked and not is_workbook:
        sheets["Members"] = valued.by_member()
    if "sensitivity" in asked and not is_workbook:
        sheets["Sensitivities"] = [sensitivities(valued, reports.vary, in_words)]
    if old:
        sheets["Movements"] = [movements(valued, old)]
    if reports.trace:
        sheets["Trace"] = [trace(valued, reports.trace)]
    output.write_sheets(sheets or {"Totals": [valued.totals()]})
    if valued.members.skipped:
        raise Incomplete(f"the results are without {counted(valued.members.skipped, 'bad row')}")


_OF_FILES = dict.fromkeys(["input_decimal", "date_order"])


def _asked(reports: Reports, output: Output) -> list[str]:
    asked = [name for name in ("members", "trace", "against") if getattr(reports, name)]
    if reports.sensitivity or reports.vary:
        asked.append("sensitivity")
    if len(asked) > 1 and output.chosen_format not in ("table", WORKBOOK):
        raise UsageError(
            f"{' and '.join(map(option_of, asked))} have different columns; ask for one at a "
            "time, or for all with --output valuation.xlsx"
        )
    return asked


def _write_first_basis(
    choice: BasisChoice, file: MemberSource, output: Output, *others: FieldGroup
) -> None:
    reason = "does not go with --init"
    if choice.basis:
        raise UsageError(f"--init takes no BASIS; to write one, give --output {choice.basis}")
    choice.refuse(reason, BasisChoice.rate, BasisChoice.set)
    file.refuse(reason, CaseFile.map, CaseFile.pass_through, CaseFile.keep, CaseFile.skip_bad_rows)
    output.refuse(reason, Output.format, Output.digits, Output.european, Output.heading)
    for group in others:
        group.refuse(reason)
    if output.output not in (None, "-") and Path(str(output.output)).is_file():
        raise UsageError(f"{output.output} is there already, and a first basis would replace it")
    if output.chosen_format not in ("toml", "table", "csv"):
        raise UsageError("--init writes TOML; give a name that ends in .toml")
    with opened_members(file.need(MemberSource.input), file, first_basis.knows) as records:
        text = first_basis.FirstBasis(records, file).text()
    with streams.destination(output.output, for_people=False) as out:
        out.write(text)
