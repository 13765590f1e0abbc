"""How releases 1.0.0 to 1.2.0 read a file of cases and a typed figure. This file is frozen.

Programs rely on these readings, so they hold wherever --strict is not given. Each entry here is a
difference from the strict rule. Most are gates: release 1.1.0 only copied some columns, so 1.2.0
read them only in a call that 1.1.0 would have refused. A new field needs no entry, because it is
read only under the strict rule, or where --map names it.
"""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import partial

from zinsfuss.base.errors import ZinsfussError, in_silence, note, warn
from zinsfuss.base.wording import quoted
from zinsfuss.cases.column_names import (
    AMOUNTS,
    ColumnMap,
    ColumnOptions,
    check_units,
    earlier_results,
    field_name,
    is_about_offers,
    is_about_plans,
    is_renamed_result,
    named_places,
)
from zinsfuss.cases.differences import Differences
from zinsfuss.cases.field_columns import Customs
from zinsfuss.cases.rows import DESTINATIONS, OF_OTHER_LIFE, FileRequest, Rule, Valued, Valuer
from zinsfuss.cases.unread_columns import UnreadColumns
from zinsfuss.files.rows.amount_checks import warn_about_point
from zinsfuss.files.rows.number_columns import Mark, assumed_point, shown_mark, usual_mark
from zinsfuss.files.rows.records import Chunk, Knows, Records
from zinsfuss.files.source import Source
from zinsfuss.request.fields import AnyField
from zinsfuss.text import case_headers
from zinsfuss.text.case_headers import Likeness
from zinsfuss.text.money import Money, among, mark_shown_by, settled
from zinsfuss.text.notation import is_path
from zinsfuss.text.numbers import OTHER_MARK, Amount, amount_of, has_doubtful_point
from zinsfuss.text.words import column_key

_RELEASED_COLUMNS = {
    "age", "age_shift", "also_age", "also_birth_date", "also_birth_year", "also_sex", "also_table",
    "amount", "apply_to", "assets", "assume", "birth_date", "birth_year", "bridge", "bridge_until",
    "cola", "cola_before_start", "cola_from", "complete", "compounding", "convexity", "count",
    "curve", "death_before_start", "decreasing", "defer", "duration", "end_age", "entry_age",
    "expense", "fractional", "frequency", "growth", "growth_before_start", "guarantee",
    "increasing", "k1", "k2", "kind", "lapse", "life_expectancy", "loading", "lump_sum",
    "macaulay_convexity", "modified_duration", "monthly", "other", "paid", "percentile", "policies",
    "pop_up", "preliminary_term", "premium", "premium_frequency", "premium_term", "rate", "refund",
    "return_premiums", "reversion", "selected_at", "service_cost", "sex", "shift", "spouse_age",
    "spouse_sex", "spread", "start_age", "status", "survivor", "table", "table_before_start",
    "term", "timing", "value", "year", "years",
}  # fmt: skip
_NEW_TO_OFFERS = {"birth_date", "fractional"}  # Other commands had these, and `pension` had not.
_TERMS_OF_OFFERS = {*_NEW_TO_OFFERS, "spouse_birth_date", "yearly", "cash", "tax", "lump_sum_tax"}
_ON_REQUEST = "complete"  # Files use this everyday word for other things.
_OF_INTEREST = "curve", "spread", "compounding"
_BEFORE_START = "growth_before_start", "table_before_start", "death_before_start"
_OF_PRICING = "expense", "lapse", "premium", "return_premiums", "preliminary_term", "percentile"
_OF_PREMIUMS = "premium_term", "premium_frequency", "return_premiums"  # These need a premium.
# Release 1.2.0 read these unasked in calls that 1.1.0 had answered. The later reading stands.
_COPIED_BY_1_1_0 = *_BEFORE_START[:2], "preliminary_term", "return_premiums"
# No file that was written for release 1.1.0 has such a cell in such a column.
_SCHEDULE_CELLS = dict.fromkeys(
    ["amount", "expense", "lapse"], r"(\d-?|first|renewal|claim|maturity) *="
)
_PREMIUM_CELLS = {"kind": r"^ *annuity *$", "premium_frequency": "continuous"}
_PREMIUM_CELLS |= {"return_premiums": "", "preliminary_term": ""}
_OTHER_LIFE = *OF_OTHER_LIFE, "also"
# A column is read only beside one of these columns or options.
_ONLY_BESIDE = {
    "birth_date": ("valuation_date",),
    "also_birth_date": ("valuation_date",),
    "status": OF_OTHER_LIFE,
    **dict.fromkeys(["paid", "service_cost"], ("years",)),
    "death_before_start": (*_OTHER_LIFE, "spouse_age", "spouse_birth_date"),
    **dict.fromkeys(["reversion", "also_sex", "also_table", "also_birth_year"], _OTHER_LIFE),
}
_TRIAL_ROWS = 20


def guessed_mark(given: Mapping[str, object], is_report: bool) -> str | None:
    """For typed figures with two readings. A report has commas between its thousands."""
    amounts = list(among(list(given.values()), Amount))
    unsure = [amount for amount in amounts if amount.is_open]
    mark = _mark_by_sizes(amounts, given) or _mark_by_amount(given)
    if mark:
        return mark
    for amount in (amount for amount in unsure if has_doubtful_point(amount.text)):
        _warn_of_both_readings(amount, ".")
    is_money = is_report or (given.get("amount") and not given.get("known"))
    if is_money and any("," in amount.text for amount in unsure):
        for amount in unsure:
            if amount.usual == "," and not amount.is_plain:
                note(f"the mark in {amount.text} is not read as a decimal comma")
        return "."
    for amount in unsure:
        if "," in amount.text or amount.usual == ",":
            read, other = amount.under(None).value, amount.under(OTHER_MARK[amount.usual]).value
            note(
                f"{amount.text} is read as {read:.15g}, with a decimal "
                f"{'comma' if amount.usual == ',' else 'point'}; if it is {other:.15g}, "
                "leave out the thousands mark"
            )
    return None


def _mark_by_amount(given: Mapping[str, object]) -> str | None:
    """Beside 12,000 a year, a value of 170.000 has no decimals. An insurance's may have."""
    yearly = max(among(given.get("amount"), Money), default=0.0)
    for value in among(given.get("value"), Amount):
        if not (yearly and value.is_open and "." in value.text) or value.under(".").value > yearly:
            continue
        is_annuity = given.get("kind") in (None, "annuity") and not given.get("premium")
        mark = "," if is_annuity and value.under(".").value < yearly / 10 else "."
        _warn_of_both_readings(value, mark)
        return mark
    return None


def _warn_of_both_readings(amount: Amount, mark: str) -> None:
    read, other = amount.under(mark).value, amount.under(OTHER_MARK[mark]).value
    warn(f"{amount.text} is read as {read:.15g}; if it is {other:.15g}, write it so")


def _mark_by_sizes(amounts: list[Amount], given: Mapping[str, object]) -> str | None:
    """By thousands marks; or else by the sizes of like figures, or by other decimal marks."""
    # The known values are for 1, and a value is for --amount.
    sums = {"known": 1.0, "value": max(among(given.get("amount"), Money), default=0.0) or 1.0}

    def spread(mark: str | None) -> float:
        for_one = (
            x.under(mark).value / sums[name]
            for name in sums
            for x in among(given.get(name), Amount)
        )
        sizes = [math.log10(abs(size)) for size in for_one if size]
        return max(sizes, default=0) - min(sizes, default=0)

    mark = mark_shown_by(amount for amount in amounts if amount.groups_digits)
    if mark:
        return mark
    closest = min(".,", key=spread)
    if spread(closest) < spread(None) - 2:
        return closest
    mark = mark_shown_by(amounts)
    return mark if spread(mark) < spread(None) + 1 else None


class ReleasedRule(Rule):
    def __init__(self, request: FileRequest) -> None:
        super().__init__(request)
        self._given = request.question.given()
        readable = set(map(field_name, self.options.mapped.values()))
        readable |= _RELEASED_COLUMNS - (
            _NEW_TO_OFFERS if is_about_offers(request.fields) else set()
        )
        self.options.fields = {
            name: field
            for name, field in request.fields.items()
            if not field.column or name in readable
        }

    def records(self, source: Source, knows: Knows | None = None) -> Records:
        options, given = self.options, self._given
        kind: object = ""
        if "known" in options.fields:
            kind = given.get("kind", options.fields["kind"].default)
        if kind not in ("liability", "entry-age") or given.keys() & {"known", "factors", "table"}:
            return super().records(source, knows)

        from zinsfuss.cases.plan_sheets import as_plans, knows_of_plans

        records = super().records(source, knows_of_plans(options))
        options.passed |= earlier_results(records.header, options.fields, None)
        return as_plans(records, options, given)

    def valuer(self, records: Records, sample: Chunk) -> Valuer:
        """Look-alikes are taken unasked only if no row can be valued without them."""
        self._separator = records.separator
        results = earlier_results(records.header, self.options.fields, sample) - self.options.passed
        if results:
            note(f"{records.name}: {', '.join(sorted(results))} are taken for earlier results")
        self.options.passed |= results
        customs = Customs(self._column_mark, _amounts_in_cell, OF_OTHER_LIFE)
        self._pass_idle_birth_years(records, customs, sample)
        self._admit_expected_payments(records, customs, sample)
        self._admit_terms_of_offers(records, customs, sample)
        gates = _Gates(self.request, self.options, records, sample, guesses=False)
        guesses = gates.could_guess and not self._can_run(records, gates.columns, customs, sample)
        if guesses:
            gates = _Gates(self.request, self.options, records, sample, guesses)
        columns, is_totalled = gates.columns, bool(self.request.totals.total)
        self._valuer = self.request.valuer(records, columns, customs)
        if not (is_totalled or columns.is_plain(sample)):
            note(f"{records.name}: {columns.words()}")
        self._newly_read = gates.newly_read()
        earlier = None
        if self._newly_read:
            options = copy(self.options)
            options.passed = options.passed | {columns.keys[place] for place in self._newly_read}
            with in_silence():
                earlier = _Gates(self.request, options, records, sample, guesses).columns
        self._differences = Differences(self.request, self._valuer, earlier)
        self._unread = UnreadColumns(columns, self._given, is_totalled)
        return self._valuer

    def check(self, chunk: Chunk, valued: Sequence[Valued]) -> None:
        self._differences.check(chunk, valued)
        self._unread.check(chunk, valued, self._valuer.columns, self._differences.unread)

    def finish(self) -> None:
        columns, sentences = self._valuer.columns, self._differences.sentences()
        if self._differences.differs_from_earlier:
            headers = [columns.column_map.shown(place) for place in self._newly_read]
            options = " ".join(f"--pass-through {quoted(header)}" for header in headers)
            sentences.append(
                f"release 1.1.0 only copied {' and '.join(headers)}. Such a column is "
                f"now read, and count and percentile beside it; for the old values, give {options}"
            )
        if sentences:
            warn(f"{columns.records.name}: {'. Also, '.join(sentences)}", field="strict")
        for key, (line, cell) in columns.assumed.items():
            # As an option, 1.250 Mio has a decimal comma.
            is_doubted = columns.reader(key) == "money" or amount_of(cell).usual == ","
            if (is_doubted or has_doubtful_point(cell)) and "." in cell:
                warn_about_point(columns.records.cell(line, columns.column_map.places[key]), cell)

    def _pass_idle_birth_years(self, records: Records, customs: Customs, sample: Chunk) -> None:
        """Beside the age, a year of birth is a mere fact if the table has no use for it."""
        keys = {"birth_year", "also_birth_year"} & set(map(column_key, records.header))
        keys -= self.options.mapped.keys()
        if not keys or self._given.keys() & {"improvement", "base_year"}:
            return
        without = copy(self.options)
        without.passed = without.passed | keys
        can_run = partial(self._can_run_at_all, records, customs, sample)
        if not can_run(self.options) and can_run(without):
            self.options.passed |= keys

    def _admit_expected_payments(self, records: Records, customs: Customs, sample: Chunk) -> None:
        """Release 1.2.0 only copied such columns. They are read where it refused the file."""
        names = {field_name(column_key(header)) for header in records.header}
        if "expected" not in names & self.request.fields.keys():
            return
        goes_on = bool(self.request.file.skip_bad_rows)
        with in_silence(), suppress(ZinsfussError):
            columns = _Gates(self.request, self.options, records, sample, guesses=False).columns
            valuer = self.request.valuer(records, columns, customs)
            valued, bad = valuer.valued(sample, valuer.columns.read(sample), [], goes_on)
            if valued and (goes_on or not bad):
                return
        self.options.fields = {**self.options.fields, "expected": self.request.fields["expected"]}

    def _admit_terms_of_offers(self, records: Records, customs: Customs, sample: Chunk) -> None:
        """Release 1.2.0 only copied these. They are read where it could value no row."""
        names = _TERMS_OF_OFFERS.intersection(map(column_key, records.header))
        if not (names and is_about_offers(self.request.fields)):
            return
        if self._can_run_at_all(records, customs, sample, self.options):
            return
        self.options.fields = {**self.options.fields, **{n: self.request.fields[n] for n in names}}

    def _column_mark(self, _: AnyField, cells: list[str], others: Iterable[str]) -> Mark:
        """In plans and offers, a comma before three digits separates thousands."""
        fields = self.request.fields
        if self._separator == ";" and any(map(has_doubtful_point, cells[:_TRIAL_ROWS])):
            return shown_mark(cells, others, self._separator) or assumed_point(cells)
        if (is_about_plans(fields) or is_about_offers(fields)) and self._separator != ";":
            return shown_mark(cells, others, self._separator) or assumed_point(cells)
        return usual_mark(cells, others, self._separator)

    def _can_run_at_all(
        self, records: Records, customs: Customs, sample: Chunk, options: ColumnOptions
    ) -> bool:
        """With the look-alikes, or without them."""
        with in_silence():
            gates = (_Gates(self.request, options, records, sample, g) for g in (False, True))
            return any(self._can_run(records, gate.columns, customs, sample) for gate in gates)

    def _can_run(
        self, records: Records, columns: ColumnMap, customs: Customs, chunk: Chunk
    ) -> bool:
        known = {*self._given, *columns.places}
        if "base_year" in known and not known & {"birth_year", "valuation_date"}:
            return False  # In release 1.2.0, no year of birth followed from today's date.
        try:
            valuer = self.request.valuer(records, columns, customs)
            later = range(_TRIAL_ROWS, len(chunk.lines))
            if not chunk.lines:
                return True
            return bool(valuer.valued(chunk, valuer.columns.read(chunk), later, goes_on=True)[0])
        except ZinsfussError:
            return False


def _amounts_in_cell(field: AnyField, cell: str) -> object:
    """Zeros after a mark are decimals, even the three of 1,000."""
    whole = re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell)
    if whole != cell and amount_of(cell).is_open:
        warn(f"in the column {field.name}, {cell} is read as {whole}; --strict would ask")
    value = field.parse(whole)
    return settled({"cell": value}, lambda given: guessed_mark(given, is_report=True))["cell"]


def _overruling(request: FileRequest) -> set[str]:
    """These options win over their columns. Segment rates do so only in a total."""
    names, is_totalled = set(request.scenarios[0]), request.totals.total
    if "rate" in names:
        names.add("curve")
    if request.curve and (is_totalled or not request.curve.jumps):
        names.add("rate")
    if is_about_plans(request.fields) and is_totalled and request.options.keys() & DESTINATIONS:
        names.update(DESTINATIONS)
    return names


class _Gates:
    """Which columns are read. `guesses` takes the look-alikes, but never in place of an option."""

    def __init__(
        self,
        request: FileRequest,
        options: ColumnOptions,
        records: Records,
        sample: Chunk,
        guesses: bool,
    ) -> None:
        self._request, self._options, self._sample = request, options, sample.columns
        self._given, self._overruling = request.question.given(), _overruling(request)
        self._mapped = set(self._options.mapped.values())
        self._asked = self._mapped | self._given.keys()
        self.columns = ColumnMap(records.name, records.header, self._options, {})
        self._places, self._left = self.columns.places, self.columns.look_alikes
        self._take_named()
        self._is_priced = self._speaks_of_pricing()
        self._gate_amounts_and_count(self._options.takes_look_alikes or guesses)
        self._find_look_alikes()
        if not self._speaks_of_curves():
            self._set_aside(_OF_INTEREST)
        self._gate_pricing()
        self.could_guess = any(not like.objection for like in self._left.values())
        for place, (name, objection, *_) in list(self._left.items()):
            is_guessed = guesses and name not in self._given
            if not objection and (self._options.takes_look_alikes or is_guessed):
                self._places[name] = place
                del self._left[place]
        self._set_aside_lonely()

    def newly_read(self) -> list[int]:
        is_new_call = self._asked & {*_BEFORE_START, *_OF_PRICING, "amount", "count"}
        if is_new_call or self._request.finds == "reserve":
            return []
        return [self._places[name] for name in _COPIED_BY_1_1_0 if name in self._places]

    def _take_named(self) -> None:
        columns = self.columns
        twice = {key for key in ("count", *AMOUNTS) if columns.keys.count(key) > 1}
        unread = {_ON_REQUEST, *self._mapped, *twice}
        self._places |= named_places(columns.file, columns.header, self._options, unread)
        check_units(columns.header, self._options)

    def _gate_amounts_and_count(self, takes_look_alikes: bool) -> None:
        """A program for release 1.1.0 may multiply its results by such columns itself.

        But nobody could have wanted a total that leaves out the amounts.
        """
        is_new_call = (
            self._options.selecting
            or self._is_priced
            or self._given.keys() & {"amount", "count", *_BEFORE_START}
            or self._places.keys() & _BEFORE_START
            or self._mapped & {"count", *AMOUNTS}
        )
        found = {self._places[name] for name in AMOUNTS if name in self._places}
        others = [
            h for n, h in enumerate(self.columns.header) if takes_look_alikes or n not in found
        ]
        has_other = Likeness("amount") in (case_headers.likeness(h, ["amount"]) for h in others)
        lacks_amounts = self._request.totals.total and not (has_other or "amount" in self._places)
        if is_new_call or (found and lacks_amounts):
            self.columns.join_amounts()
            return
        for name in "count", *AMOUNTS:
            self._places.pop(name, None)

    def _find_look_alikes(self) -> None:
        for place in set(range(len(self._sample))) - set(self._places.values()):
            like = self._likeness(place)
            if like:
                self._left[place] = like
        if "status" in self._places and not self._fits("status", self._places["status"]):
            self._left[self._places.pop("status")] = Likeness("status")
        for name in self._places.keys() & self._overruling:
            self._left[self._places.pop(name)] = Likeness(name)
        sure = [like.name for like in self._left.values() if not like.objection]
        for place, (name, objection, *_) in self._left.items():
            if name in self._places:
                objection = f"{self.columns.shown(self._places[name])} gives that"
            elif name in self._overruling:
                objection = "here the options give that"
            elif not (objection or self._fits(name, place)):
                objection = "its cells are something else"
            elif sure.count(name) > 1:
                objection = "so is another"
            self._left[place] = Likeness(
                name, objection, name in {*self._places, *self._overruling}
            )

    def _likeness(self, place: int) -> Likeness | None:
        header, keys, options = self.columns.header[place], self.columns.keys, self._options
        key = keys[place]
        if (
            key in options.passed
            or is_renamed_result(key, keys)
            or case_headers.is_identifier(header)
        ):
            return None
        names = [name for name in options.names if name != "count"]  # It is taken only when named.
        like = case_headers.likeness(header, names)
        if like is None and key in options.fields.keys() - {"count", "currency"}:
            return Likeness(f"--{key.replace('_', '-')}", "it is one for all rows")
        return like or case_headers.misspelling(header, names)

    def _fits(self, name: str, place: int) -> bool:
        """Of a column of words, some cell must be one of them."""
        field, cells = self._options.fields.get(name), self._sample[place]
        if not (field and field.parser.choices and any(map(str.strip, cells))) or "sex" in name:
            return True
        return any(cell.strip().lower() in field.parser.choices for cell in set(cells))

    def _speaks_of_curves(self) -> bool:
        """The options or the rates do, other than by naming a file; or only a curve can serve."""
        given, likes = self._given, {like.name for like in self._left.values()}
        if any(name.startswith(("curve_", "spread", "compounding")) for name in given):
            return True
        if "curve" in given and not is_path(given["curve"]):
            return True
        has_rate = "rate" in {*given, *self._overruling, *self._places, *likes}
        if not (has_rate or "curve" in given or "value" in self._options.fields):
            return True
        rates = self._sample[self._places["rate"]] if "rate" in self._places else []
        return any(cell.count("/") == 2 for cell in set(rates))

    def _speaks_of_pricing(self) -> bool:
        """The options or the cells do; or release 1.1.0 had no such command for a file."""
        finds = self._request.finds
        if "expense" not in self._options.fields:
            return False
        if finds == "reserve" or self._lacks_value() or "amount" in self._given:
            return True
        if self._asked & {*_OF_PRICING, "policies"}:
            return True
        telling = _SCHEDULE_CELLS | _PREMIUM_CELLS if finds == "premium" else _SCHEDULE_CELLS
        return any(
            re.search(telling[name], cell, re.IGNORECASE)
            for name in telling.keys() & self._places.keys()
            for cell in set(self._sample[self._places[name]])
        )

    def _lacks_value(self) -> bool:
        """A rate is sought, and only a premium can be what lies behind it."""
        likes = (case_headers.likeness(header, ["value"]) for header in self.columns.header)
        has_value = "value" in (*self._places, *self._given) or Likeness("value") in likes
        return "value" in self._options.fields and not has_value

    def _gate_pricing(self) -> None:
        """A premium changes what a value means, so most commands take that only when named."""
        finds = self._request.finds
        self._set_aside(() if self._is_priced else _OF_PRICING, (*_OF_PRICING, "policies"))
        if not (finds == "reserve" or self._lacks_value() or "premium" in self._given):
            self._set_aside(["premium"])
        if "expense" not in self._options.fields:
            return
        known = {*self._places, *self._given}
        idle = set() if "percentile" in known else {"policies"}
        if finds == "value":
            idle.add("preliminary_term")
            idle.update(() if "premium" in known else _OF_PREMIUMS)
        for name in idle:
            self._places.pop(name, None)
        for place in [place for place, like in self._left.items() if like.name in idle]:
            del self._left[place]

    def _set_aside(self, names: Collection[str], look_alikes_of: Collection[str] = ()) -> None:
        """These are then taken only when they are named, and so are their look-alikes."""
        for name in names:
            if name in self._places and name not in self._mapped:
                self._left[self._places.pop(name)] = Likeness(name)
        for place, like in self._left.items():
            if like.name in (*names, *look_alikes_of) and not like.objection:
                self._left[place] = like._replace(objection="it is taken only when named")

    def _set_aside_lonely(self) -> None:
        for name, others in _ONLY_BESIDE.items():
            if name == "birth_date" and is_about_offers(self._options.fields):
                continue  # There the date is today's, unless another is given.
            if name in self._places and not {*self._places, *self._given}.intersection(others):
                lacking = "--valuation-date" if name.endswith("date") else others[0]
                like = Likeness(name, f"it needs {lacking}", needs=lacking)
                self._left[self._places.pop(name)] = like
