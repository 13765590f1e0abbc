"""The groups of fields that say how a file of cases is read, and what is wanted of the whole."""

from zinsfuss.readers import fields as f
from zinsfuss.readers import parsers as p
from zinsfuss.readers.fields import Field, FieldGroup
from zinsfuss.request.groups import HIDDEN_ROWS, SHEET


class CaseFile(FieldGroup):
    title = "Many cases"

    input: f.MaybeText = Field(
        p.PATH, "CSV, a workbook or -. Columns named like options override them."
    )
    map: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "HEADER=NAME names a column; auto takes look-alikes.", ()
    )
    pass_through: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "A column that only looks like an option.", ()
    )
    keep: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "Value only the rows with COLUMN=VALUE, or with COLUMN!=VALUE.", ()
    )
    skip_bad_rows: f.MaybeFlag = Field(p.FLAG, "Report them and go on; the exit code is then 1.")
    keep_formulas: f.MaybeFlag = Field(
        p.FLAG, "Do not put ' before text that starts with = + - or @."
    )
    input_sheet: f.MaybeText = Field(*SHEET)
    hidden_rows: f.MaybeText = Field(*HIDDEN_ROWS)
    input_decimal: f.MaybeText = Field(*p.DECIMAL_MARK)
    date_order: f.MaybeText = Field(*p.DATE_ORDER)


class FileTotals(FieldGroup):
    title = CaseFile.title

    total: f.MaybeFlag = Field(p.FLAG, "Give the whole file's value at each rate, not its rows.")
    by: Field[object, list[str]] = Field(
        p.repeated(p.TEXT), "A total for each value of this column.", ()
    )
    payments: f.MaybeText = Field(
        p.PATH, "Also write its expected payments, as `cashflow` reads them.", writes=True
    )
