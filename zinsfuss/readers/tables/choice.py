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
        parsers.SEX, "Pick a sex within the file, or among the tables.", varies=True
    )
    year: MaybeText = Field(
        parsers.TEXT, "Pick a year, or a period such as 2017-2019.", varies=True
    )
    sheet: MaybeText = Field(parsers.TEXT, "Pick a workbook's sheet.")
    column: MaybeText = Field(parsers.TEXT, "Pick a column by header or position.")
    where: Field[object, Conditions] = Field(
        parsers.CONDITIONS, "Pick rows by a column's value.", ()
    )
    measure: MaybeText = Field(
        choice("q", "l", "p", "d", "m", "force", "cumulative", "one-year-q"),
        "What the column holds.",
    )
    unit: MaybeText = Field(
        choice("fraction", "percent", "per-mille", "per-10000", "per-100000"),
        "How rates are scaled.",
    )
    decimal: MaybeText = Field(choice(*DECIMAL_MARKS), "Its decimal mark.")
    first_age: MaybeWhole = Field(
        whole(0, MAX_AGE), "Leave out younger ages; with no ages, the first row's."
    )
    last_age: MaybeWhole = Field(whole(0, MAX_AGE), "Leave out older ages.")
    encoding: MaybeText = Field(parsers.ENCODING, "The text's encoding, such as cp949.")
    member: MaybeText = Field(parsers.TEXT, "Pick a file within a zip archive.")
    expand: MaybeFlag = Field(parsers.FLAG, "Expand an abridged table to single years.")
    select_rows: MaybeText = Field(
        choice("selection", "attained"), "The age that select rows stand for."
    )
