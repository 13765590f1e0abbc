"""A scheme that has been read and checked, and the results that it gives."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace

import numpy as np

from zinsfuss.base.errors import note
from zinsfuss.files.rows.records import Knows, Records, free_name
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.interest.discount import OnCurve
from zinsfuss.jobs.schemes.basis import TOTAL, Place, SchemeBasis
from zinsfuss.jobs.schemes.basis_checks import check_complete, check_used
from zinsfuss.jobs.schemes.benefits import FIGURES, GAIN_PAST_CURVE, PAST_CURVE, VALUE
from zinsfuss.jobs.schemes.member_file import MemberFile, column_options
from zinsfuss.jobs.schemes.members import Members
from zinsfuss.jobs.schemes.overrides import with_columns, with_settings
from zinsfuss.jobs.schemes.settings import Setting
from zinsfuss.jobs.schemes.valuation import SchemeValuation
from zinsfuss.request.files import CaseFile
from zinsfuss.results import columns as c
from zinsfuss.results.answers import Results, words
from zinsfuss.results.columns import Column, Columns, Kind
from zinsfuss.steps.interest import note_end_of_curve
from zinsfuss.text.words import column_key

Opener = Callable[[CaseFile, Knows], AbstractContextManager[Records]]
GROUP, MEMBERS = c.text("group"), Column("members", Kind.AGE)
SERVICE_COST = Column("service_cost", Kind.MONEY, label="service cost", adds_up=True)
DURATION = replace(c.DURATION, decimals=2)
AMOUNT, TIME = Column("amount", Kind.MONEY), Column("time", decimals=2)


class Scheme:
    """`settings` replace those of the basis. `opened` gives the member file's rows, each time."""

    def __init__(
        self,
        basis: SchemeBasis,
        settings: Mapping[str, Setting],
        file: CaseFile,
        opened: Opener,
        files: FileCache,
    ) -> None:
        self.basis = basis = with_columns(with_settings(basis, settings), file)
        saved = CaseFile.picked_from(basis.holding(Place()))
        self._file = saved.changed(**file.given() | {"keep": [*saved.keep, *file.keep]})
        self._opened, self.replaced = opened, set(settings)
        self.members = self.read(basis)
        for name in sorted(settings.keys() & self.members.columns.keys()):
            note(f"{name} is replaced only where the column {self.members.columns[name]} is empty")
        self.valuation = SchemeValuation(basis, self.members, files)
        totals = self.valuation.figures.sum(axis=1)
        self.value = float(totals[VALUE])
        if totals[PAST_CURVE]:
            curve = next(x for x in self.valuation.discounts() if isinstance(x, OnCurve))
            note_end_of_curve(curve, totals[[VALUE, PAST_CURVE, GAIN_PAST_CURVE]])

    def read(self, basis: SchemeBasis, is_present: bool = True) -> Members:
        options = column_options(basis, self._file)
        named = {*options.passed, *options.selecting, *map(column_key, basis.amount_columns())}
        with self._opened(self._file, lambda h: column_key(h) in named or options.knows(h)) as rows:
            file = MemberFile(rows, basis, self._file)
            check_complete(basis, file.headers)
            if is_present:
                check_used(basis, file.headers)
            return file.members()

    def results(self, title: str, columns: Columns, *keys: Column) -> Results:
        today = self.basis.holding(Place()).get("valuation_date")
        heading = f"{title} {self.members.name} on {self.basis.name}"
        heading += "" if today is None else f", at {today}"
        return Results([heading], columns, keys, currency=self.members.currency)

    def in_money(self, amount: float) -> str:
        return self.members.currency.text(amount, 2)

    def totals(self) -> Results:
        groups = list(self.basis.groups)
        sums, counts = np.zeros((len(FIGURES), len(groups) + 1)), np.zeros(len(groups) + 1)
        for block in self.members.blocks:
            rows = [groups.index(block.group), -1]  # Each block adds to the total too.
            sums[:, rows] += self.valuation.figures[:, block.rows].sum(axis=1, keepdims=True)
            each = self.valuation.case(block, Place(block.group)).get("count", 1)
            counts[rows] += np.broadcast_to(each, len(block.rows)).sum()
        values, timed, *_, costs = sums
        durations = timed / np.where(values > 0, values, np.nan)
        columns = {GROUP: words([*groups, TOTAL]), MEMBERS: counts, c.VALUE: values}
        columns |= {SERVICE_COST: costs, DURATION: durations}
        return self.results("Valuation of", columns, GROUP)

    def by_member(self) -> Iterator[Results]:
        """A part for each chunk of the file, since all at once might fill the memory."""
        groups = np.full(len(self.members.lines), None, object)
        for block in self.members.blocks:
            groups[block.rows] = block.group
        names = [GROUP.name, c.VALUE.name, SERVICE_COST.name]
        for header in self.members.copied.headers:
            names.append(free_name(header, names))
        copied = [Column(name, Kind.TEXT) for name in names[3:]]
        for rows, cells in self.members.copied.chunks():
            values, *_, costs = self.valuation.figures[:, rows]
            columns = dict(zip(copied, map(words, cells), strict=True))
            columns |= {GROUP: groups[rows], c.VALUE: values, SERVICE_COST: costs}
            columns = {column: x[groups[rows].astype(bool)] for column, x in columns.items()}
            yield self.results("Members of", columns, *copied[:1])._replace(spare=copied[1:])

    def payments(self) -> Results:
        amounts, timed = self.valuation.payments.sum(axis=1)
        years = np.arange(1, len(amounts) + 1)
        times = np.divide(timed, amounts, out=years - 0.5, where=amounts > 0)
        columns = {c.YEAR: years, AMOUNT: amounts, TIME: times}
        return self.results("Expected payments to the members of", columns, c.YEAR)
