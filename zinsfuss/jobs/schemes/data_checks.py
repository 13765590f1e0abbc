"""What is wrong or odd in a member file. It is all told at once, before any figure."""

import re
from collections.abc import Collection, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base import calendar
from zinsfuss.base.arrays import Flags, Floats, Ints
from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.wording import counted, option
from zinsfuss.files.tables.catalogue import bundled_name
from zinsfuss.jobs.schemes.basis import Place, SchemeBasis
from zinsfuss.jobs.schemes.members import LIVES, Block, Members, tranche
from zinsfuss.jobs.schemes.settings import Case
from zinsfuss.request.parsers import BySex
from zinsfuss.text import vocabulary
from zinsfuss.text.case_headers import is_identifier
from zinsfuss.text.words import column_key, words_of

Finding = tuple[str, Flags | bool]  # These words are true of these rows, or of all.
_OLDEST, _YOUNGEST_AT_WORK, _OLDEST_AT_WORK = 120, 14, 85
# A sum is far from its group's median beyond both this factor and so many standard deviations.
_FAR_FACTOR, _FAR_DEVIATIONS, _MAD_OF_A_NORMAL = 8, 5, 0.6745
_LINES_NAMED = 12
_SHARE_DISTINCT = 0.7  # A column with fewer distinct cells than this holds no ids.


class DataChecks:
    """A row with a fault cannot be valued. One that is in doubt is valued as it stands."""

    def __init__(self, basis: SchemeBasis, headers: Mapping[str, str]) -> None:
        self._basis, self._headers = basis, headers
        self._today = basis.holding(Place()).get("valuation_date")
        self._found: dict[tuple[bool, str], tuple[str, list[Ints]]] = {}

    def fault(self, words: str, lines: ArrayLike, kind: str = "") -> None:
        """The faults of one `kind` are counted together, under the words of the first."""
        self._add(True, words, lines, kind)

    def sound_part(self, block: Block, lines: Ints) -> list[Block]:
        case = self._basis.holding(Place(block.group)) | block.facts(self._today)
        is_sound = np.ones(len(lines), bool)
        for words, rows in self._faults(block, case):
            self.fault(words, lines[is_sound & rows])
            is_sound &= np.logical_not(rows)
        if not is_sound.any():
            return []
        for words, rows in self._doubts(block, case):
            self._add(False, words, lines[is_sound & rows])
        return [block if is_sound.all() else block.part(is_sound)]

    def report(self, members: Members, skips: bool) -> None:
        selecting = {column_key(header) for rows in self._basis.groups.values() for header in rows}
        for words, rows in (*_repeated_ids(members, selecting), *self._far_sums(members)):
            self._add(False, words, members.lines[rows])
        faults, doubts = (self._summary(is_fault) for is_fault in (True, False))
        if faults and not (skips and members.blocks):
            also = f"\nThese can be valued, but look odd:{doubts}" if doubts else ""
            raise ZinsfussError(
                f"{members.name} has {counted(members.skipped, 'row')} that cannot be valued:"
                f"{faults}{also}\nMend the rows or the basis, or give {option('skip_bad_rows')}",
                "input",
            )
        parts = []
        if faults:
            parts.append(f"these rows cannot be valued, and are left out:{faults}")
        if doubts:
            parts.append(f"these rows look odd, and are valued as they stand:{doubts}")
        if parts:
            warn(f"in {members.name}, " + "\nAlso, ".join(parts), field="input")

    def _add(self, is_fault: bool, words: str, lines: ArrayLike, kind: str = "") -> None:
        if np.size(lines):
            found = self._found.setdefault((is_fault, kind or words), (words, []))
            found[1].append(np.asarray(lines))

    def _summary(self, of_faults: bool) -> str:
        summary = ""
        for (is_fault, _), (words, pieces) in self._found.items():
            if is_fault == of_faults:
                lines = np.unique(np.hstack(pieces))
                named = ", ".join(map(str, lines[:_LINES_NAMED]))
                if len(lines) > _LINES_NAMED:
                    named += f" and {len(lines) - _LINES_NAMED:,} more"
                where = f"line {named}" if len(lines) == 1 else f"lines {named}"
                summary += f"\n  {counted(len(lines), 'row')} ({where}): {words}"
        return summary

    def _faults(self, block: Block, case: Case) -> Iterator[Finding]:
        if "age" not in case:
            yield "there is no age or birth_date", True
            return
        if "sex" in self._headers and "sex" not in case:
            yield f"{self._headers['sex']} is empty", _needs_sex(case)
        for (birth_date, age, _), whose in zip(LIVES, ("the", "the spouse's"), strict=True):
            if age in case:
                yield f"{whose} age is below 0 or above {_OLDEST}", _outside(case[age], 0, _OLDEST)
            if {age, birth_date} <= block.cells.keys():
                is_other = np.abs(case[age] - block.cells[age]) > 1
                yield f"{whose} age is not the one that the date of birth gives", is_other
        for name in ("amount", "salary", "count", *map(tranche, self._basis.amount_columns())):
            if name in block.cells:
                yield f"{self._headers[name]} is negative", block.cells[name] < 0
        for place in self._basis.benefits(block.group):
            if not {"on", "amount", "amount_column"} & {*self._basis.holding(place), *case}:
                yield f"there is no amount, which group {block.group} needs", True
        if self._basis.is_active(block.group):
            yield from self._faults_of_service(block, case)

    def _faults_of_service(self, block: Block, case: Case) -> Iterator[Finding]:
        for name, given_by in ("salary", "salary"), ("service", "service or hire_date"):
            if name not in case:
                yield f"there is no {given_by}, which group {block.group} needs", True
                return
        yield f"an active member is under {_YOUNGEST_AT_WORK}", case["age"] < _YOUNGEST_AT_WORK
        yield "service is negative, or begins after the valuation date", case["service"] < 0
        yield "service is longer than the member's life", case["service"] > case["age"]

    def _doubts(self, block: Block, case: Case) -> Iterator[Finding]:
        paid = self._pensions_of(block.group)
        for name in {"amount", *map(tranche, self._basis.amount_columns())} - set(paid):
            if name in block.cells:
                words = f"{self._headers[name]} is filled, and group {block.group} does not pay it"
                yield words, block.cells[name] > 0
        if not self._basis.is_active(block.group):
            if all(name in block.cells for name in paid):
                yield "there is no pension", _sum_of(block, paid) == 0
            return
        yield "an active member has no pay", case["salary"] == 0
        yield f"an active member is over {_OLDEST_AT_WORK}", case["age"] > _OLDEST_AT_WORK
        entry_ages = case["age"] - case["service"]
        yield f"service began before the age of {_YOUNGEST_AT_WORK}", entry_ages < _YOUNGEST_AT_WORK
        if {"service", "hire_date"} <= block.cells.keys():
            employed = calendar.exact_ages(block.cells["hire_date"], case["valuation_date"])
            yield "service is longer than the time since hire_date", case["service"] > employed + 1

    def _pensions_of(self, group: str) -> list[str]:
        """The names of the cells that hold them."""
        cases = (self._basis.holding(place) for place in self._basis.benefits(group))
        headers = {case.get("amount_column") for case in cases if "on" not in case}
        return [tranche(header) if header else "amount" for header in headers]

    def _far_sums(self, members: Members) -> Iterator[tuple[str, Ints]]:
        for group in self._basis.groups:
            is_active = self._basis.is_active(group)
            names = ["salary"] if is_active else self._pensions_of(group)
            blocks = [block for block in members.blocks if block.group == group]
            sums = np.hstack([[], *(_sum_of(block, names) for block in blocks)])
            if np.count_nonzero(sums) < 3:
                continue
            rows = np.hstack([block.rows for block in blocks])[sums > 0]
            logs = np.log(sums[sums > 0])
            median = np.median(logs)
            distances = np.abs(logs - median)
            deviation = np.median(distances) / _MAD_OF_A_NORMAL
            far = max(np.log(_FAR_FACTOR), _FAR_DEVIATIONS * deviation)
            what = "pay" if is_active else "the pension"
            words = f"{what} is far from the median of group {group}, {np.exp(median):,.0f}"
            yield words, rows[distances > far]


def _outside(figures: Floats, least: float, most: float) -> Flags:
    return (figures < least) | (figures > most)


def _sum_of(block: Block, names: list[str]) -> Floats:
    cells = (np.nan_to_num(block.cells.get(name, 0)) for name in names)
    return sum(cells, np.zeros(len(block.rows)))


def _repeated_ids(members: Members, selecting: Collection[str]) -> Iterator[tuple[str, Ints]]:
    """They are under a header such as Member no or, failing that, in a column with few repeats."""
    headers = [header for header in members.copied.headers if column_key(header) not in selecting]
    sure = [h for h in headers if is_identifier(h) and not re.search("name|nom$", h.lower())]
    likely = [h for h in headers if re.search(vocabulary.ENDS_AS_AN_ID, words_of(h))]
    for header in [*sure, *likely, *headers[:1]]:
        ids = np.zeros(len(members.lines), np.int64)  # An empty cell has the hash 0, and is no id.
        for rows, (cells,) in members.copied.chunks(header):
            ids[rows] = np.fromiter(map(hash, map(str.strip, cells)), np.int64, len(cells))
        _, which, counts = np.unique(ids, return_inverse=True, return_counts=True)
        if sure or len(counts) >= _SHARE_DISTINCT * len(ids):
            is_repeated = (counts[which] > 1) & (ids != 0)
            yield f"{header} is the same as in another row", np.flatnonzero(is_repeated)
            return


def _needs_sex(case: Case) -> bool:
    tables = [case.get(name) for name in ("table", "table_before_start", "improvement")]
    is_by_sex = any(
        isinstance(x, BySex) or bundled_name(x, "male") != bundled_name(x) for x in tables
    )
    return is_by_sex or bool(np.any(case.get("age_gap", 0)) and "also_age" not in case)
