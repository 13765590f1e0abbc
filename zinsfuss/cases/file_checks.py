"""Whatever could make a file's results wrong, though each of its rows can be valued."""

import re
import shlex
from collections.abc import Sequence

import numpy as np

from zinsfuss.base.arrays import Floats, Ints
from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.cases.field_columns import FieldColumns
from zinsfuss.cases.naming import ColumnMap, is_about_offers, is_about_plans
from zinsfuss.cases.unread_columns import PassedOver
from zinsfuss.files.rows import amount_checks
from zinsfuss.files.rows.records import Chunk, Records
from zinsfuss.files.rows.total_rows import TotalRows, lone_amounts
from zinsfuss.request.basis import Basis
from zinsfuss.request.parsers import MONEY
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE
from zinsfuss.results.headings import capitalised
from zinsfuss.text.money import MoneyStyle


class Census:
    def __init__(self) -> None:
        self.rows, self._youngest, self._oldest, self._amount = 0, np.inf, -np.inf, 0.0
        self._lives = 0.0

    def add(self, rows: int, ages: Floats, counts: Floats, amounts: Floats) -> None:
        """NaN stands for a row that has no such figure, or was not valued."""
        self.rows += rows
        self._youngest = np.fmin.reduce(ages, initial=self._youngest)
        self._oldest = np.fmax.reduce(ages, initial=self._oldest)
        self._lives += np.nansum(counts)
        self._amount += np.nansum(amounts)

    def words(self, has_amounts: bool, is_yearly: bool) -> str:
        ends = dict.fromkeys(f"{round(age, 2):g}" for age in (self._youngest, self._oldest))
        ages = f", aged {' to '.join(ends)}" * bool(np.isfinite(self._youngest))
        amount = f"{self._amount:,.2f}".removesuffix(".00")
        amounts = f"with amounts that sum to {amount}" if has_amounts else "each for an amount of 1"
        lives = f" for {self._lives:,.10g} lives" * bool(self._lives != self.rows)
        rows = f"{self.rows:,} row{'s' * (self.rows != 1)}"
        return f"{rows}{lives}{ages}, {amounts}{' a year' * is_yearly}"


class Scrutiny:
    """It is shown each chunk while `columns` has that in hand."""

    def __init__(
        self,
        question: Question[Answer],
        records: Records,
        column_map: ColumnMap,
        columns: FieldColumns,
        is_totalled: bool,
    ) -> None:
        self._question, self._records, self._columns = question, records, columns
        self._map, self._is_totalled, places = column_map, is_totalled, column_map.places
        self._is_of_plans = is_about_plans(question.fields())
        keys = ("rate0",) if self._is_of_plans else ("age", "birth_date")
        ages = [places[key] for key in keys if key in places]
        pooled = [places[key] for key in ("sex", "table") if key in places]
        self._totals = TotalRows(records.name, set(places.values()), ages, pooled)
        self._census, self._styles = Census(), set[MoneyStyle]()
        self.currencies = set[MoneyStyle]()  # The offers of the file name these.
        self._known_places = [place for key, place in places.items() if re.match(r"value_?\d", key)]
        self._passed_over = PassedOver(column_map, question.fields(), question.given(), is_totalled)
        if not (is_totalled or column_map.is_plain):
            note(f"{records.name}: {column_map.words()}")
        if headers := column_map.newly_read():
            options = " ".join(f"--pass-through {shlex.quote(header)}" for header in headers)
            warn(
                f"{records.name}: release 1.1.0 only copied {' and '.join(headers)}. Such a "
                "column is now read, and count and percentile beside it; for the old values give "
                f"{options}"
            )
        records.check_merges(places)
        if "amount" in places:
            amount_checks.check_scale(records, places["amount"])

    def total_rows(self, chunk: Chunk) -> list[int]:
        if values := [key for key in self._map.places if key.startswith("value")]:
            if not (self._is_totalled or self._is_of_plans):
                return []  # A total's known values are as good a case as any.
            return self._totals.among(chunk, self._columns.numbers(min(values)), None)
        amount = "monthly" if "monthly" in self._map.places else "amount"
        return self._totals.among(chunk, *map(self._columns.numbers, (amount, "age")))

    def check(self, chunk: Chunk, valued: Sequence[tuple[Ints, Answer]]) -> None:
        places, read = self._map.places, self._columns.numbers("amount")
        ages, amounts, counts, sizes = np.full((4, len(chunk.lines)), np.nan)
        for rows, answer in valued:
            ages[rows] = answer.keys.get(AGE, np.nan)
            amounts[rows] = np.nan if read is None else read[rows]
            counts[rows], sizes[rows] = answer.counts, answer.sizes
        self._census.add(sum(len(rows) for rows, _ in valued), ages, counts, sizes)
        self._check_sexes()
        if self._is_totalled and self._known_places:
            self._styles |= amount_checks.styles_of(chunk.columns[self._known_places[0]])
        if is_about_offers(fields := self._question.fields()):
            sums = [place for name, place in places.items() if fields[name].parser is MONEY]
            self.currencies |= amount_checks.currency_of_offers(self._records, chunk, sums)
        self._passed_over.check(chunk, ages, amounts)
        if (place := places.get("amount")) is not None:
            amount_checks.check_signs(self._records, chunk, place, amounts)
            is_read = place + 1 in places.values()
            amount_checks.check_split(self._records, chunk, place, amounts, is_read)
            for row in lone_amounts(chunk, places.values(), place)[:1]:
                warn(
                    f"{self._records.name}, line {chunk.lines[row]} has nothing but an amount; "
                    "if it is a sum, write Total in it, or it counts as a case"
                )

    def money(self) -> MoneyStyle:
        """That of the known values, where they are added up and all have the same."""
        return amount_checks.common_style(self._styles)

    def finish(self) -> None:
        amount_checks.check_currencies(self._records, self._styles)
        self._totals.finish()
        self._columns.finish()
        if self._is_totalled and not self._census.rows:
            warn(f"{self._records.name} has no row to value, so its total is 0")
        elif self._is_totalled:
            note(self.understood())

    def understood(self) -> str:
        is_yearly = "reversion" in self._question.fields()
        has_amounts = "amount" in self._map.places or "amount" in self._question.given()
        census = self._census.words(has_amounts, is_yearly)
        if self._known_places or "amount" not in self._question.fields():
            census = census.removesuffix(", each for an amount of 1")
        return f"{self._records.name}: {census}. {capitalised(self._map.words())}"

    def _check_sexes(self) -> None:
        """H is a man in French and in Spanish, but in Spanish M is a woman."""
        codes = self._columns.sex_codes
        if {"H", "M"} <= codes.keys() and self._goes_by_sex():
            doubt = (
                f"{self._records.name} has both H and M for the sex, and M may be a woman (mujer)"
            )
            if "female" not in codes.values():
                raise ZinsfussError(f"{doubt}; write m and f", "sex")
            warn(f"{doubt}; both are taken as male")

    def _goes_by_sex(self) -> bool:
        (basis,) = (group for group in self._question.groups if isinstance(group, Basis))
        try:
            basis.holding({"sex": None}).load()
        except ZinsfussError:
            return True
        return False
