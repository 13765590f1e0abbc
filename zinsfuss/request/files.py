"""The groups of fields that say how a file of cases is read, and what is wanted of the whole."""

from zinsfuss.request import fields as f
from zinsfuss.request import parsers as p
from zinsfuss.request.fields import Field, FieldGroup
from zinsfuss.request.terms import HIDDEN_ROWS, SHEET


class CaseFile(FieldGroup):
    title = "Many cases"

    input: f.MaybeText = Field(
        p.PATH, "CSV file or workbook with a case in each row. Name its columns like the options."
    )
    strict: f.MaybeFlag = Field(
        p.FLAG,
        "Guess nothing: read each column by its name, and refuse whatever would go unused.",
        hint="ZINSFUSS_STRICT=1 does so for every --input.",
    )
    map: Field[object, list[str]] = Field(
        p.repeated(p.TEXT),
        "Read a column as an option, with HEADER=NAME. With auto, read every look-alike.",
        (),
    )
    pass_through: Field[object, list[str]] = Field(
        p.repeated(p.TEXT),
        "Column to copy and not to read. With --strict, * names all that are no fields.",
        (),
    )
    keep: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "Value only the rows with COLUMN=VALUE, or with COLUMN!=VALUE.", ()
    )
    skip_bad_rows: f.MaybeFlag = Field(
        p.FLAG, "Report bad rows and leave them out. The exit code is then 1."
    )
    keep_formulas: f.MaybeFlag = Field(
        p.FLAG,
        "Copy text that starts with = + - or @ without the ' that stops a spreadsheet from "
        "running it.",
    )
    input_sheet: f.MaybeText = Field(*SHEET)
    hidden_rows: f.MaybeText = Field(*HIDDEN_ROWS)
    encoding: f.MaybeText = Field(*p.TEXT_ENCODING)
    input_decimal: f.MaybeText = Field(*p.DECIMAL_MARK)
    input_fractions: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "Column in which 0.5 is a half, though its header says percent.", ()
    )
    date_order: f.MaybeText = Field(*p.DATE_ORDER)


class FileTotals(FieldGroup):
    title = CaseFile.title

    total: f.MaybeFlag = Field(p.FLAG, "Add up the rows of --input, at each rate.")
    by: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "Give a total for each value of this column.", ()
    )
    payments: f.MaybeText = Field(
        p.PATH,
        "File for the expected payments of all the rows, as `cashflow` reads them.",
        writes=True,
    )
