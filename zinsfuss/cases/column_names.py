"""Which column of a file of cases is named like which field, and what the user says of the rest."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from zinsfuss.base.errors import UsageError, ZinsfussError, warn
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS
from zinsfuss.files.rows.records import Chunk
from zinsfuss.request.fields import AnyField
from zinsfuss.request.files import CaseFile
from zinsfuss.text import case_headers, vocabulary
from zinsfuss.text.case_headers import Likeness
from zinsfuss.text.numbers import is_number
from zinsfuss.text.words import column_key, words_of

Declared = Mapping[str, AnyField]
Places = dict[str, int]  # Each column that is read has its place, under the name it is read by.

AMOUNTS = "yearly_amount", "annual_amount", "monthly_amount"  # Each of these gives `amount`.
_AUTO = "auto"
_NUMBERED = r"(rate|value|shift|change)_?\d\d?"  # These go in pairs, and give `known` or `change`.
# Each of these gives the payments of a run of years, such as expected_6_10 or expected_11+.
EXPECTED = re.compile(r"expected_(\d+(?:_\d*|\+)?)")
_RESULTS = {"value", "change", "duration", "modified_duration", "convexity", "variance"}
_RESULTS |= {"percentile", "expense_part", "funded_status", "funded_ratio"}
# A title may well have one of these words, so they do not show which line is the header.
_VAGUE = {"expense", "lapse", "premium", "return_premiums", "preliminary_term", "percentile"}
_VAGUE |= {"policies"}


def is_about_plans(fields: Declared) -> bool:
    """The question is that of `liability`, whose rows are pension plans."""
    return "entry_age" in fields


def is_about_offers(fields: Declared) -> bool:
    """The question is that of `pension`, whose rows are offers in money."""
    return "lump_sum" in fields


def field_name(key: str) -> str:
    """The field that a column of this name gives, alone or with others."""
    numbered = re.fullmatch(_NUMBERED, key)
    if numbered:
        return "known" if numbered[1] in ("rate", "value") else "change"
    if EXPECTED.fullmatch(key):
        return "expected"
    return "amount" if key in AMOUNTS else key


def column_reader(key: str, fields: Declared) -> str | None:
    """How a column of this name is read, if these fields have a use for it."""
    numbered = re.fullmatch(_NUMBERED, key)
    if numbered and "known" in fields:
        return numbered[1] if numbered[1] in ("rate", "shift") else "typed"
    if EXPECTED.fullmatch(key) and "expected" in fields:
        return "typed"
    declared = fields.get(field_name(key))
    return declared.parser.cells if declared and declared.column else None


class ColumnOptions:
    """What the user has said about a file's columns. Those `selecting` pick or group its rows."""

    def __init__(
        self, fields: Declared, file: CaseFile, selecting: Sequence[str], finds: str
    ) -> None:
        self.fields, self.finds, maps = fields, finds, file.map
        self.fractions = set(map(column_key, file.input_fractions))
        self.passed, self.selecting = (
            set(map(column_key, file.pass_through)),
            set(map(column_key, selecting)),
        )
        self.takes_look_alikes = _AUTO in map(str.lower, maps)
        self.mapped = dict(self._mapping(text) for text in maps if text.lower() != _AUTO)

    @property
    def names(self) -> list[str]:
        """The fields that a column may give."""
        return [name for name, field in self.fields.items() if field.column and field.parser.cells]

    def knows(self, header: str) -> bool:
        """A line with many such cells is the header."""
        key, vague = column_key(header), _VAGUE
        if self.finds == "value":
            vague = vague | {"premium_term", "premium_frequency"}
        if key in self.mapped or (key not in vague and column_reader(key, self.fields)):
            return True
        return case_headers.likeness(header, set(self.names) - vague) is not None

    def _mapping(self, text: str) -> tuple[str, str]:
        header, equals, name = text.rpartition("=")
        name = column_key(name.strip().lstrip("-"))
        if not (equals and column_reader(name, self.fields)):
            names = sorted(n for n in (*self.fields, *AMOUNTS) if column_reader(n, self.fields))
            raise UsageError(
                f"--map takes auto, or HEADER=NAME with one of {', '.join(names)}", "map"
            )
        return column_key(header), name


def earlier_results(header: Sequence[str], fields: Declared, sample: Chunk | None) -> set[str]:
    """Some results are named like fields. In our own output, they follow the column `value`."""
    keys = [column_key(name) for name in header]
    names = [re.sub(r"_\d+$", "", key) for key in keys]
    for place, name in enumerate(names):
        later = names[place + 1 :]
        is_of_liability = later[:2] == ["change", "likely_lower"]
        has_percentile = "percentile" in fields and "percentile" in later and set(later) <= _RESULTS
        if has_percentile:  # A chance that was typed may have a sign, but no result has.
            cells = sample.columns[names.index("percentile", place)] if sample else []
            has_percentile = bool(cells) and "%" not in "".join(cells)
        if name == "value" and (is_of_liability or has_percentile):
            return {keys[n] for n in range(place, len(keys)) if names[n] in _RESULTS}
    return set()


def is_renamed_result(key: str, keys: Sequence[str]) -> bool:
    """rate_2 is an earlier command's result, unless it continues rate_0 or rate_1."""
    numbered = re.fullmatch(r"(rate|value)_[2-9]", key)
    return numbered is not None and f"{numbered[1]}_1" not in keys


def named_places(
    file: str, header: Sequence[str], options: ColumnOptions, unread: Collection[str] = ()
) -> Places:
    """The columns that --map names, and those that have a field's name and are not `unread`."""
    keys, places = [column_key(name) for name in header], Places()
    for key in (options.mapped.keys() | options.fractions) - set(keys):
        raise UsageError(f"{file} has no column {key}, but {', '.join(header)}", "map")
    for place, key in enumerate(keys):
        if key not in options.mapped:
            is_left = key in options.passed or key in unread or is_renamed_result(key, keys)
            if is_left or not column_reader(key, options.fields):
                continue
        name = options.mapped.get(key, key)
        if places.setdefault(name, place) != place:
            raise ZinsfussError(f"{file} has two columns named {name}")
    return places


def check_units(header: Sequence[str], options: ColumnOptions) -> None:
    for name in header:
        mapped = options.mapped.get(column_key(name))
        if mapped is None or mapped in ("frequency", *case_headers.BY_THE_MONTH):
            continue
        if case_headers.has_other_unit(name) and not mapped[-1].isdigit():
            warn(f"{_on_one_line(name)} is taken as it is, but {mapped} goes by the year")


@dataclass
class ColumnMap:
    """Which columns are read. The `look_alikes` are not, though they look like fields."""

    file: str
    header: list[str]
    options: ColumnOptions
    places: Places
    look_alikes: dict[int, Likeness] = field(default_factory=dict)
    is_monthly: bool = False  # If so, the column that gives `amount` holds a twelfth of it.

    def __post_init__(self) -> None:
        self.keys = [column_key(name) for name in self.header]

    def join_amounts(self) -> None:
        """One column becomes `amount`. Beside it may stand a monthly one, for other rows."""
        found = {name: self.places.pop(name) for name in AMOUNTS if name in self.places}
        for name, place in found.items():
            key = name if name == "monthly_amount" and "amount" in self.places else "amount"
            if self.places.setdefault(key, place) != place:
                raise ZinsfussError(f"{self.file} has two columns for the amount of a year")
            self.is_monthly = (name, key) == ("monthly_amount", "amount")

    def unread(self) -> dict[int, Likeness | None]:
        """The columns that nobody has accounted for, each with the field that it looks like."""
        return {
            place: self.look_alikes.get(place)
            for place, key in enumerate(self.keys)
            if key not in self.options.passed and place not in self.places.values()
        }

    def is_selecting(self, place: int) -> bool:
        return self.keys[place] in self.options.selecting

    def is_plain(self, sample: Chunk) -> bool:
        """No column is read by a guess, and none of the others has figures or is like a field."""
        for name, place in self.places.items():
            if self.keys[place] not in (name, *AMOUNTS, *self.options.mapped):
                return False
        for place, like in self.unread().items():
            has_figures = any(map(is_number, sample.columns[place][:SAMPLE_ROWS]))
            if like or (has_figures and not case_headers.is_identifier(self.header[place])):
                return False
        return True

    @property
    def has_amounts_of_all_lives(self) -> bool:
        """A count would then take each life's amount several times."""
        if "amount" in self.places:
            return case_headers.is_of_all_lives(self.header[self.places["amount"]])
        of_money = (name for name in self.header if re.search(vocabulary.MONEY, words_of(name)))
        return any(map(case_headers.is_of_all_lives, of_money))

    def shown(self, place: int) -> str:
        return _on_one_line(self.header[place])

    def words(self) -> str:
        unread = self.unread()
        # A sure look-alike is still named as unused, though it picks the rows.
        picking = [
            n for n, like in unread.items() if self.is_selecting(n) and (not like or like.objection)
        ]
        unused = {n: like for n, like in self.look_alikes.items() if n not in picking}
        others = [
            self.header[n][:40] for n, like in unread.items() if not like and n not in picking
        ]
        sentences = [f"the columns used are {', '.join(self._used()) or 'none'}"]
        if picking:
            sentences.append(f"Rows are picked or grouped by {', '.join(map(self.shown, picking))}")
        if unused:
            sentences.append(self._unused(unused))
        if any(others):
            sentences.append(f"Only passed through: {', '.join(list(filter(None, others))[:30])}")
        return ". ".join(sentences)

    def _used(self) -> list[str]:
        used = []
        for name, place in sorted(self.places.items(), key=lambda pair: pair[1]):
            if self.is_monthly and name == "amount":
                name = "monthly_amount"
            is_own_name = self.keys[place] == name
            used.append(self.shown(place) if is_own_name else f"{self.shown(place)} as {name}")
        return used

    def _unused(self, unused: Mapping[int, Likeness]) -> str:
        likes = []
        for place, like in unused.items():
            objection = f"; {like.objection}" if like.objection else ""
            likes.append(f"{self.shown(place)} (like {like.name}{objection})")
        how = "--map HEADER=NAME"
        if not all(like.objection for like in self.look_alikes.values()):
            how = f"--map auto or {how}"
        return f"Not used: {', '.join(likes)}; see {how}"


def _on_one_line(header: str) -> str:
    return " ".join(header.split())
