"""A first basis for a member file. This alone guesses, and it writes each guess down for review."""

import datetime
import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from zinsfuss.base.arrays import Flags
from zinsfuss.base.errors import ZinsfussError, in_silence
from zinsfuss.cases.selection import plain_cell
from zinsfuss.cases.strict import EVERY_OTHER
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS, under_header
from zinsfuss.files.rows.records import Records
from zinsfuss.jobs.schemes.basis import COPY, FORMAT, TOTAL, Conditions
from zinsfuss.jobs.schemes.settings import FIELDS, OF_MEMBER_FILE, as_toml
from zinsfuss.request.files import CaseFile
from zinsfuss.text import case_headers, vocabulary
from zinsfuss.text.dates import is_date
from zinsfuss.text.numbers import readings_of
from zinsfuss.text.words import words_of

_GUESSED = (
    *("age", "birth_date", "sex", "salary", "service", "hire_date", "count", "start_age"),
    *("also_age", "also_birth_date", "also_sex", "reversion", "growth", "guarantee"),
)
_DATES = {"birth_date": "age", "also_birth_date": "also_age", "hire_date": "service"}
_MOST_GROUPS, _CHARACTERS_SEEN = 12, 2**24
_OPENING = f"""\
# A first basis. Fill in the rate and the table, and review each line that says CHECK.
# An option of `zinsfuss annuity` is a key here: at the top, in a group, or in a benefit.
format = {FORMAT}
# rate = "4%"  # Or segment rates, "4%/4.5%/5%", or curve = "curve.csv".
# table = "iam-2012"  # Or one for each sex: ["male=men.csv", "female=women.csv"]."""
_OF_PENSIONS = """\
timing = "due"  # CHECK: pensions are paid in advance,
frequency = 12  # and monthly."""
_OF_ACTIVES = """\
salary_growth = "3%"  # CHECK
retirement_age = 65  # CHECK. Some may retire earlier: "60=30%,65=100%".
# withdrawal = "20-34=8%,35-54=3%"
[[group.benefit]]
on = ["retirement", "withdrawal"]
pension = "1/60"  # CHECK: of final pay, for each year of service. Or give a lump_sum.
start_age = 65  # CHECK"""
_ASSUMED_SPOUSE = """\
# married = "80%"  # This is for the rows that give no spouse of their own.
# age_gap = 3  # A wife is this much younger than her husband."""


def knows(header: str) -> bool:
    return case_headers.likeness(header, (*_GUESSED, "amount")) is not None


class FirstBasis:
    def __init__(self, records: Records, file: CaseFile) -> None:
        self._told = {name: x for name, x in file.given().items() if name in OF_MEMBER_FILE}
        chunk = next(records.chunks(_CHARACTERS_SEEN), None)
        if chunk is None or not chunk.lines:
            raise ZinsfussError(f"{records.name} has no members below its header")
        self._cells = dict(zip(records.header, chunk.columns, strict=True))
        self._count, self._left_out = len(chunk.lines), list[str]()
        self._headers: dict[str, str] = {}  # These go by the fields that they give.
        for header in records.header:
            like = case_headers.likeness(header, _GUESSED)
            is_monthly_pay = like and like.name == "salary" and case_headers.is_monthly(header)
            if like and (is_monthly_pay or not like.objection) and self._can_be(header, like.name):
                self._headers.setdefault(like.name, header)
        for date, years in _DATES.items():  # A figure that is always there needs no date.
            if years in self._headers and self._is_filled(self._headers[years]).all():
                self._headers.pop(date, None)
        self._pensions = list(filter(self._is_pension, records.header))

    def text(self) -> str:
        groups = list(self._groups())
        if not any("salary_growth" in line for line in groups):
            for name in "salary", "service", "hire_date":
                self._headers.pop(name, None)
        lines = [*self._top(), "", *self._columns(), "", *self._spouse(), *groups]
        return "\n".join(lines) + "\n"

    def _sample(self, header: str) -> list[str]:
        return list(filter(str.strip, self._cells[header]))[:SAMPLE_ROWS]

    def _can_be(self, header: str, name: str) -> bool:
        """Most of its cells can be read so. The checks of the data will name the others."""
        cells, failures = under_header(self._sample(header), header), 0
        for cell in cells:
            try:
                with in_silence():
                    if not (name in _DATES and is_date(cell, True)):
                        FIELDS[name].parse(cell)
            except ZinsfussError:
                failures += 1
        return failures < len(cells) / 2

    def _is_pension(self, header: str) -> bool:
        words, cells = words_of(header), self._sample(header)
        is_other = re.search(f"{vocabulary.NO_BENEFIT}|{vocabulary.NO_PENSION}", words)
        if header in self._headers.values() or is_other or case_headers.is_of_the_other(header):
            return False
        are_figures = sum(bool(readings_of(cell)) for cell in cells) > len(cells) / 2
        return are_figures and bool(re.search(vocabulary.MONEY, words))

    def _is_filled(self, header: str | None) -> Flags:
        """With more than a zero."""
        if header is None:
            return np.zeros(self._count, bool)
        return np.array([bool(cell.strip("0., ")) for cell in self._cells[header]])

    def _top(self) -> Iterator[str]:
        yield _OPENING
        if self._headers.keys() & _DATES:
            today = datetime.date.today()
            dates = (self._cells[self._headers[name]] for name in self._headers.keys() & _DATES)
            if not any(str(today.year) in " ".join(cells) for cells in dates):
                today = datetime.date(today.year - 1, 12, 31)
            yield f"valuation_date = {today}  # CHECK"
            if "date_order" not in self._told:
                yield '# date_order = "day-first"  # Or "month-first", if the dates leave it open.'
        yield from (f"{name} = {as_toml(value)}" for name, value in self._told.items())
        yield _OF_PENSIONS
        if self._left_out:
            yield f"keep = {as_toml(self._left_out)}  # CHECK: they have no pay and no pension."

    def _columns(self) -> Iterator[str]:
        yield '[columns]  # CHECK: each header has the field that it gives, or is a "copy".'
        names = {header: name for name, header in self._headers.items()}
        if case_headers.is_monthly(self._headers.get("salary", "")):
            names[self._headers["salary"]] = "monthly_salary"
        if self._is_monthly:
            names[self._pensions[0]] = "monthly_amount"
        for header in self._cells:
            if header in names or header not in self._pensions:
                yield f"{as_toml(header)} = {as_toml(names.get(header, COPY))}"
        if not self._headers.keys() & {"age", "birth_date"}:
            yield '# One column must be "age" or "birth_date", and none was found.'

    @property
    def _is_monthly(self) -> bool:
        return len(self._pensions) == 1 and case_headers.is_monthly(self._pensions[0])

    def _spouse(self) -> Iterator[str]:
        yield f"[spouse]\n{_ASSUMED_SPOUSE}"
        has_own = self._headers.keys() & {"also_age", "also_birth_date"}
        yield 'reversion = "50%"  # CHECK' if has_own else '# reversion = "50%"'

    def _kinds(self) -> Iterator[tuple[str, Conditions, Flags]]:
        """Each kind of member has a name, the cells that show it, and its rows."""
        for header, cells in self._cells.items():
            words = words_of(header)
            if re.search(vocabulary.KIND_OF_MEMBER, words) and header not in self._headers.values():
                plain = np.array([plain_cell(cell) for cell in cells], object)
                kinds = dict(zip(plain, map(str.strip, cells), strict=True))
                if 1 < len(kinds) <= _MOST_GROUPS and not re.search(vocabulary.MARRIED, words):
                    for key, cell in kinds.items():
                        name = cell if key not in ("", TOTAL) else f"{header} {cell or 'empty'}"
                        yield name, {header: [cell]}, plain == key
                    return
        pay = self._headers.get("salary")
        for header in [pay, *self._pensions] if pay and self._pensions else ():
            is_filled = self._is_filled(header)
            if not is_filled.all():
                blanks = sorted(set(compress(self._cells[header], ~is_filled)))
                yield f"with {header}", {header: [EVERY_OTHER]}, is_filled
                yield f"without {header}", {header: blanks}, ~is_filled
                return
        yield "members", {}, np.ones(self._count, bool)

    def _groups(self) -> Iterator[str]:
        has_pay = self._is_filled(self._headers.get("salary"))
        for name, cells, rows in self._kinds():
            pensions = [header for header in self._pensions if self._is_filled(header)[rows].any()]
            says_active = re.fullmatch(vocabulary.ACTIVE, words_of(name))
            is_active = has_pay[rows].mean() > 0.5 and (says_active or not pensions)
            if cells and not (pensions or is_active) and (self._pensions or has_pay.any()):
                self._left_out += [
                    f"{header}!={cell}" for header in cells for cell in cells[header]
                ]
                continue
            yield f"\n[[group]]  # It has {np.count_nonzero(rows):,} of the rows."
            yield f"name = {as_toml(name)}"
            if cells:
                yield f"rows = {as_toml(cells)}"
            if is_active:
                yield _OF_ACTIVES
                continue
            if re.search(vocabulary.DEFERRED, words_of(name)) or says_active:
                yield 'start_age = 65  # CHECK\n# growth_before_start = "2.5%"'
            else:
                yield "# start_age = 65  # CHECK: without this, all are paid from now."
            if case_headers.is_of_the_other(name):
                yield "# married = 0  # These members leave no spouse."
            if not pensions:
                yield 'amount = 1  # CHECK: no column of pensions was found. Name one "amount".'
            for header in [] if self._is_monthly else pensions:
                yield f'[[group.benefit]]\namount_column = {as_toml(header)}\n# growth = "2%"'
