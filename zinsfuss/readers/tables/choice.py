"""What a user may say about a file of tables, where it does not speak for itself."""

from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_AGE
from zinsfuss.readers import parsers
from zinsfuss.readers.fields import FieldGroup, field
from zinsfuss.readers.parsers import choice, whole

DECIMAL_MARKS = {"point": ".", "comma": ","}


class TableChoice(FieldGroup):
    title = "Table and basis"
    refusal = TableError

    sex = field(parsers.SEX, "Pick a sex within the file, or among the tables.", varies=True)
    year = field(parsers.TEXT, "Pick a year, or a period such as 2017-2019.", varies=True)
    sheet = field(parsers.TEXT, "Pick a workbook's sheet.")
    column = field(parsers.TEXT, "Pick a column by header or position.")
    where = field(parsers.CONDITIONS, "Pick rows by a column's value.", ())
    measure = field(choice("q", "l", "p", "d", "m"), "What the column holds.")
    unit = field(choice("fraction", "percent", "per-mille", "per-100000"), "How rates are scaled.")
    decimal = field(choice(*DECIMAL_MARKS), "Its decimal mark.")
    first_age = field(whole(0, MAX_AGE), "Leave out younger ages; with no ages, the first row's.")
    last_age = field(whole(0, MAX_AGE), "Leave out older ages.")
    encoding = field(parsers.ENCODING, "The text's encoding, such as cp949.")
    member = field(parsers.TEXT, "Pick a file within a zip archive.")
    expand = field(parsers.FLAG, "Expand an abridged table to single years.")
    select_rows = field(choice("selection", "attained"), "The age that select rows stand for.")
