"""What a user may say about a file of tables, where it does not speak for itself."""

from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_AGE
from zinsfuss.readers import forms
from zinsfuss.readers.facts import Facts, fact
from zinsfuss.readers.forms import choice, whole

DECIMAL_MARKS = {"point": ".", "comma": ","}


class Pick(Facts):
    title = "Table and basis"
    refusal = TableError

    sex = fact(forms.SEX, "Pick a sex within the file, or among the tables.", varies=True)
    year = fact(forms.TEXT, "Pick a year, or a period such as 2017-2019.", varies=True)
    sheet = fact(forms.TEXT, "Pick a workbook's sheet.")
    column = fact(forms.TEXT, "Pick a column by header or position.")
    where = fact(forms.CONDITIONS, "Pick rows by a column's value.", ())
    measure = fact(choice("q", "l", "p", "d", "m"), "What the column holds.")
    unit = fact(choice("fraction", "percent", "per-mille", "per-100000"), "How rates are scaled.")
    decimal = fact(choice(*DECIMAL_MARKS), "Its decimal mark.")
    first_age = fact(whole(0, MAX_AGE), "Leave out younger ages; with no ages, the first row's.")
    last_age = fact(whole(0, MAX_AGE), "Leave out older ages.")
    encoding = fact(forms.ENCODING, "The text's encoding, such as cp949.")
    member = fact(forms.TEXT, "Pick a file within a zip archive.")
    expand = fact(forms.FLAG, "Expand an abridged table to single years.")
    select_rows = fact(choice("selection", "attained"), "The age that select rows stand for.")
