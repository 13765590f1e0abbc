"""Whatever could make a file's results wrong, though each of its rows can be valued."""

import re
from collections.abc import Sequence

import numpy as np

from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.base.wording import counted, option, quoted
from zinsfuss.cases.column_names import field_name, is_about_offers, is_about_plans
from zinsfuss.cases.field_columns import FieldColumns
from zinsfuss.cases.net_figures import warn_if_gross
from zinsfuss.cases.rows import FileRequest, Valued, by_row
from zinsfuss.files.rows import amount_checks
from zinsfuss.files.rows.records import Chunk, Records
from zinsfuss.files.rows.total_rows import TotalRows, lone_amounts
from zinsfuss.request.basis import Basis
from zinsfuss.request.parsers import MONEY
from zinsfuss.results.columns import AGE
from zinsfuss.results.headings import capitalised
from zinsfuss.text import vocabulary
from zinsfuss.text.case_headers import likeness
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.words import column_key, words_of


def point_to_scheme(request: FileRequest, records: Records) -> None:
    """`annuity` cannot value a benefit that rests on pay and service."""
    if "certain" not in request.fields or "known" in request.fields:
        return
    options = request.column_options()
    headers = [
        header
        for header in records.header
        if likeness(header, ("salary", "service", "hire_date"))
        and column_key(header) not in {*options.passed, *options.mapped}
    ]
    if headers:
        # With no pensions beside them, the rows can hardly be meant as annuities.
        has_pensions = "amount" in {*request.options, *map(field_name, options.mapped.values())}
        has_pensions = has_pensions or any(
            likeness(header, ["amount"]) for header in records.header
        )
        (note if has_pensions else warn)(
            f"{records.name} tells of pay or service ({', '.join(headers)}), which `annuity` does "
            "not value; for active members, begin with `zinsfuss scheme --init --input "
            f"{quoted(request.file.input or '-')}`"
        )


class Census:
    """What was understood of a file of members, so that its total can be checked at a glance."""

    def __init__(self) -> None:
        self.rows, self._lives, self._amount = 0, 0.0, 0.0
        self._youngest, self._oldest = np.inf, -np.inf

    def add(self, valued: Sequence[Valued]) -> None:
        for rows, answer, *_ in valued:
            ages = np.ravel(answer.keys.get(AGE, np.nan))
            self.rows += len(rows)
            self._youngest = np.fmin.reduce(ages, initial=self._youngest)
            self._oldest = np.fmax.reduce(ages, initial=self._oldest)
            self._lives += np.broadcast_to(answer.counts, len(rows)).sum()
            self._amount += np.broadcast_to(answer.sizes, len(rows)).sum()

    def of_lives(self) -> str:
        words = counted(self.rows, "row")
        if self._lives != self.rows:
            words += f" for {self._lives:,.10g} lives"
        if np.isfinite(self._youngest):
            ends = dict.fromkeys(f"{round(age, 2):g}" for age in (self._youngest, self._oldest))
            words += f", aged {' to '.join(ends)}"
        return words

    def of_amounts(self) -> str:
        return f"with amounts that sum to {self._amount:,.2f}".removesuffix(".00")


class FileChecks:
    """It is shown each chunk while `columns` has that in hand."""

    def __init__(self, request: FileRequest, columns: FieldColumns) -> None:
        self._request, self._records, self._columns = request, columns.records, columns
        self._places = places = columns.column_map.places
        self._is_totalled = bool(request.totals.total)
        self._is_of_plans = is_about_plans(request.fields)
        keys = ("rate0",) if self._is_of_plans else ("age", "birth_date")
        ages = [places[key] for key in keys if key in places]
        pooled = [places[key] for key in ("sex", "table") if key in places]
        self._totals = TotalRows(self._records.name, set(places.values()), ages, pooled)
        self._census, self._styles = Census(), set[MoneyStyle]()
        self.currencies = set[MoneyStyle]()  # The offers of the file name these.
        self._added_currencies = set[MoneyStyle]()
        self._known_places = [place for key, place in places.items() if re.match(r"value_?\d", key)]
        self._records.check_merges(places)
        if "amount" in places:
            amount_checks.check_scale(self._records, places["amount"])
            self._check_count_beside_total()

    def total_rows(self, chunk: Chunk) -> list[int]:
        values = [key for key in self._places if key.startswith("value")]
        if values and not (self._is_totalled or self._is_of_plans):
            return []  # A total's known values are as good a case as any.
        if values:
            return self._totals.among(chunk, self._columns.numbers(min(values)), None)
        amount = "monthly" if "monthly" in self._places else "amount"
        return self._totals.among(chunk, *map(self._columns.numbers, (amount, "age")))

    def check(self, chunk: Chunk, valued: Sequence[Valued]) -> None:
        fields = self._request.fields
        self._census.add(valued)
        self._check_sexes()
        if self._is_totalled and self._known_places:
            self._styles |= amount_checks.styles_of(chunk.columns[self._known_places[0]])
        if self._request.totals.given():
            added = [self._places[key] for key in ("amount", "monthly") if key in self._places]
            for place in *added, *self._known_places[:1]:
                self._added_currencies |= amount_checks.currencies_of(chunk.columns[place])
        if is_about_offers(fields):
            sums = [place for name, place in self._places.items() if fields[name].parser is MONEY]
            self.currencies |= amount_checks.currencies_in_rows(self._records, chunk, sums)
        elif self._known_places:
            sums = [n for key, n in self._places.items() if self._columns.reader(key) == "typed"]
            amount_checks.currencies_in_rows(self._records, chunk, sums)
        if "amount" in self._places:
            self._check_amounts(chunk, valued, self._places["amount"])
        # A column that is mapped, as it is beside a header that says net, is meant so.
        is_meant = "assets" in self._columns.column_map.options.mapped.values()
        if "assets" in self._places and not is_meant:
            for some in valued:
                warn_if_gross(some.question, self._records.name)

    def money(self) -> MoneyStyle:
        """That of the known values, where they are added up and all have the same."""
        return amount_checks.common_style(self._styles)

    def finish(self) -> None:
        if not any(
            re.fullmatch(vocabulary.CURRENCY, words_of(by)) for by in self._request.totals.by
        ):
            amount_checks.check_currencies(self._records.name, self._added_currencies)
        amount_checks.check_scales(self._records, self._styles)
        self._totals.finish()
        if self._is_totalled and not self._census.rows:
            warn(f"{self._records.name} has no row to value, so its total is 0")
        elif self._is_totalled:
            note(self.understood())

    def understood(self) -> str:
        fields, census = self._request.fields, self._census.of_lives()
        a_year = " a year" if "reversion" in fields else ""
        if "amount" in self._places or "amount" in self._request.options:
            census += f", {self._census.of_amounts()}{a_year}"
        elif "amount" in fields and (a_year or not self._known_places):
            census += f", each for an amount of 1{a_year}"
        return f"{self._records.name}: {census}. {capitalised(self._columns.column_map.words())}"

    def _check_amounts(self, chunk: Chunk, valued: Sequence[Valued], place: int) -> None:
        _, amounts = by_row(chunk, valued, self._columns)
        amount_checks.check_signs(self._records, chunk, place, amounts)
        header = self._columns.column_map.shown(place)
        if amount_checks.holds_calendar_years(header, amounts):
            warn(
                f"{self._records.name}: {header} is read as the amount, but looks like calendar "
                f"years; if it is, give {option('pass_through', header)}"
            )
        is_next_read = place + 1 in self._places.values()
        amount_checks.check_split(self._records, chunk, place, amounts, is_next_read)
        for row in lone_amounts(chunk, self._places.values(), place)[:1]:
            warn(
                f"{self._records.name}, line {chunk.lines[row]} has nothing but an amount; "
                "if it is a sum, write Total in it, or it counts as a case"
            )

    def _check_count_beside_total(self) -> None:
        amount, count = map(self._columns.header_of, ("amount", "count"))
        if count and self._columns.column_map.has_amounts_of_all_lives:
            warn(
                f"{self._records.name}: {amount} is multiplied by {count}, but may already cover "
                f"all the lives of its row; if it does, leave {count} unread"
            )

    def _check_sexes(self) -> None:
        """H is a man in French and in Spanish, but in Spanish M is a woman."""
        codes = self._columns.sex_codes
        if not ({"H", "M"} <= codes.keys() and self._goes_by_sex()):
            return
        objection = (
            f"{self._records.name} has both H and M for the sex, and M may be a woman (mujer)"
        )
        if "female" not in codes.values():
            raise ZinsfussError(f"{objection}; write m and f", "sex")
        warn(f"{objection}; both are taken as male")

    def _goes_by_sex(self) -> bool:
        (basis,) = (group for group in self._request.question.groups if isinstance(group, Basis))
        try:
            basis.with_values({"sex": None}).load()
        except ZinsfussError:
            return True
        return False
