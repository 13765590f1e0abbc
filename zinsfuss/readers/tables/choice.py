"""What a user may say about a file of tables, where it does not speak for itself."""

from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_AGE
from zinsfuss.readers import parsers
from zinsfuss.readers.fields import Field, FieldGroup, MaybeFlag, MaybeText, MaybeWhole
from zinsfuss.readers.parsers import DECIMAL_MARKS, Conditions, choice, whole


class TableChoice(FieldGroup):
    title = "Table and basis"
    refusal = TableError

    sex: MaybeText = Field(
        parsers.SEX, "This picks the table for a male, a female or both.", varies=True
    )
    year: MaybeText = Field(
        parsers.TEXT, "This picks a year in the file, or a period such as 2017-2019.", varies=True
    )
    sheet: MaybeText = Field(parsers.TEXT, "This picks a sheet of the table's workbook.")
    column: MaybeText = Field(
        parsers.TEXT, "This picks a column of the table's file, by its header or its number."
    )
    where: Field[object, Conditions] = Field(
        parsers.CONDITIONS,
        "This picks the rows of the table's file in which a column has this value.",
        (),
    )
    measure: MaybeText = Field(
        choice("q", "l", "p", "d", "m", "force", "cumulative", "one-year-q"),
        "This says what the table's column holds, if its header does not.",
    )
    unit: MaybeText = Field(
        choice("fraction", "percent", "per-mille", "per-10000", "per-100000"),
        "This says how the table's rates are scaled.",
    )
    decimal: MaybeText = Field(
        choice(*DECIMAL_MARKS), "This is the table's decimal mark, if 1.234 leaves it open."
    )
    first_age: MaybeWhole = Field(
        whole(0, MAX_AGE),
        "The table starts at this age. In a file with no ages, it is the age of the first row.",
    )
    last_age: MaybeWhole = Field(whole(0, MAX_AGE), "The table ends at this age.")
    encoding: MaybeText = Field(*parsers.TEXT_ENCODING)
    member: MaybeText = Field(parsers.TEXT, "This picks a file within a zip archive.")
    expand: MaybeFlag = Field(
        parsers.FLAG, "This expands a table with groups of ages to single years."
    )
    select_rows: MaybeText = Field(
        choice("selection", "attained"),
        "The rows of a select table go by the age at selection, or by the attained age.",
    )
