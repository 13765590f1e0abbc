"""The groups of fields that say how a file of cases is read, and what is wanted of the whole."""

from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.terms import HIDDEN_ROWS, SHEET


class CaseFile(FieldGroup):
    title = "Many cases"

    input: f.MaybeText = Field(
        p.PATH,
        "Each row of this CSV file or workbook is a case. Name its columns like the options.",
    )
    strict: f.MaybeFlag = Field(
        p.FLAG,
        "Guess nothing: read each column by its name, and refuse whatever would go unused.",
        hint="ZINSFUSS_STRICT=1 does so for every --input.",
    )
    map: Field[object, list[str]] = Field(
        p.repeated(p.TEXT),
        "HEADER=NAME reads a column as the option of that name. With auto, every look-alike is "
        "read.",
        (),
    )
    pass_through: Field[object, list[str]] = Field(
        p.repeated(p.TEXT),
        "Column to copy and not to read. With --strict, '*' names all that are no fields.",
        (),
    )
    keep: Field[object, list[str]] = Field(
        p.repeated(p.TEXT),
        "Only the rows with COLUMN=VALUE, or with COLUMN!=VALUE, are valued.",
        (),
    )
    skip_bad_rows: f.MaybeFlag = Field(
        p.FLAG, "Bad rows are reported and left out. The exit code is then 1."
    )
    keep_formulas: f.MaybeFlag = Field(
        p.FLAG,
        "Text that starts with = + - or @ is copied without the ' that stops a spreadsheet from "
        "running it.",
    )
    input_sheet: f.MaybeText = Field(*SHEET)
    hidden_rows: f.MaybeText = Field(*HIDDEN_ROWS)
    encoding: f.MaybeText = Field(*p.TEXT_ENCODING)
    input_decimal: f.MaybeText = Field(*p.DECIMAL_MARK)
    date_order: f.MaybeText = Field(*p.DATE_ORDER)


class FileTotals(FieldGroup):
    title = CaseFile.title

    total: f.MaybeFlag = Field(p.FLAG, "This adds up the rows of --input, at each rate.")
    by: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "Each value of this column gets its own total.", ()
    )
    payments: f.MaybeText = Field(
        p.PATH,
        "The expected payments of all the rows are written to this file, as `cashflow` reads them.",
        writes=True,
    )
