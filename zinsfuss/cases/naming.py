"""Which column of a file of cases gives which field, and a note that says so."""

import re
from collections.abc import Collection, Mapping, Sequence

from zinsfuss.base.errors import UsageError, ZinsfussError, warn
from zinsfuss.base.wording import option
from zinsfuss.request.fields import AnyField
from zinsfuss.text import case_headers
from zinsfuss.text.case_headers import Likeness
from zinsfuss.text.notation import is_path
from zinsfuss.text.words import column_key

# Release 1.1.0 passed these through, and gave net values that a program may rely on.
OF_PRICING = "expense", "lapse", "premium", "return_premiums", "preliminary_term", "percentile"
OF_PREMIUMS = "premium_term", "premium_frequency", "return_premiums"  # These need a premium.
# No file that was written for that release has such a cell in such a column.
_TELLING_CELLS = {
    **dict.fromkeys(["amount", "expense", "lapse"], r"(\d-?|first|renewal|claim|maturity) *="),
    "kind": r"^ *annuity *$",
    "premium_frequency": "continuous",
    "return_premiums": "",
    "preliminary_term": "",
}
Declared = Mapping[str, AnyField]
AUTO = "auto"
_ON_REQUEST = {"complete"}  # Files use this everyday word for other things.
_OTHER_LIFE = ("also_age", "also_birth_date", "also")
# Release 1.1.0 passed these through. So they are read unasked only in a call that it refused.
_OF_INTEREST = "curve", "spread", "compounding"
# It passed `count` and these through too. Each gives the amount.
_AMOUNTS = "yearly_amount", "annual_amount", "monthly_amount"
_BEFORE_START = "growth_before_start", "table_before_start", "death_before_start"
_ARE_RESULTS = {"value", "change", "duration", "modified_duration", "convexity", "variance"}
_ARE_RESULTS |= {"percentile", "expense_part"}
# A column is read only beside one of these columns or options.
_ONLY_BESIDE = {
    "birth_date": ("valuation_date",),
    "also_birth_date": ("valuation_date",),
    "status": _OTHER_LIFE[:2],
    **dict.fromkeys(["paid", "service_cost"], ("years",)),
    "death_before_start": _OTHER_LIFE,
    **dict.fromkeys(["reversion", "also_sex", "also_table", "also_birth_year"], _OTHER_LIFE),
}


def speaks_of_pricing(
    cells: Mapping[str, Sequence[str]], asked: Collection[str], is_about_premiums: bool
) -> bool:
    """`cells` has the first ones of each field, and `asked` the options and the mapped names."""
    names = _TELLING_CELLS.keys() if is_about_premiums else {"amount", "expense", "lapse"}
    return any(name in asked for name in (*OF_PRICING, "policies")) or any(
        re.search(_TELLING_CELLS[name], cell, re.IGNORECASE)
        for name in names & cells.keys()
        for cell in set(cells[name])
    )


def is_about_plans(fields: Declared) -> bool:
    """The question is that of `liability`, whose rows are pension plans."""
    return "entry_age" in fields


def is_about_offers(fields: Declared) -> bool:
    """The question is that of `pension`, whose rows are offers in money."""
    return "lump_sum" in fields


def column_reader(key: str, fields: Declared) -> str | None:
    """How a column of this name is read, if these fields have a use for it."""
    if "known" in fields and (known := re.fullmatch(r"(rate|value|shift|change)_?\d\d?", key)):
        return known[1] if known[1] in ("rate", "shift") else "typed"
    field = fields.get("amount" if key in _AMOUNTS else key)
    return field.parser.cells if field and field.column else None


class ColumnOptions:
    """What the user has said about a file's columns. Those `selecting` pick or group its rows."""

    def __init__(
        self,
        fields: Declared,
        maps: Sequence[str],
        passed: Sequence[str],
        fixed: Sequence[str],
        selecting: Sequence[str] = (),
        is_totalled: bool = False,
        finds: str = "value",
    ) -> None:
        self.finds = finds  # The question is about a "value", a "premium" or a "reserve".
        self.selecting, self.is_totalled = set(map(column_key, selecting)), is_totalled
        self.fields, self.passed, self.fixed = fields, set(map(column_key, passed)), fixed
        self.names = [key for key in fields if column_reader(key, fields)]
        self.takes_all = AUTO in map(str.lower, maps)
        self.mapped: dict[str, str] = {}
        for text in (text for text in maps if text.lower() != AUTO):
            header, equals, name = text.rpartition("=")
            name = column_key(name.strip().lstrip("-"))
            if not (equals and column_reader(name, fields)):
                names = ", ".join(
                    sorted(n for n in (*fields, *_AMOUNTS) if column_reader(n, fields))
                )
                raise UsageError(f"--map takes auto, or HEADER=NAME with one of {names}", "map")
            self.mapped[column_key(header)] = name

    def pass_earlier_results(self, header: Sequence[str]) -> None:
        """Some results are named like fields. In our own output they follow the column `value`."""
        keys = [column_key(name) for name in header]
        names = [re.sub(r"_\d+$", "", key) for key in keys]
        for place, name in enumerate(names):
            later = names[place + 1 :]
            is_liability = later[:2] == ["change", "likely_lower"]
            if name == "value" and (
                is_liability or ("percentile" in later and set(later) <= _ARE_RESULTS)
            ):
                results = zip(keys[place:], names[place:], strict=True)
                self.passed |= {key for key, name in results if name in _ARE_RESULTS}
                return

    def knows(self, header: str) -> bool:
        """A title may well have a word such as "policies", so those of pricing do not count."""
        key, vague = column_key(header), {*OF_PRICING, "policies"}
        vague |= set(OF_PREMIUMS * (self.finds == "value"))
        is_named = key in self.mapped or (key not in vague and column_reader(key, self.fields))
        return bool(is_named or case_headers.likeness(header, set(self.names) - vague))


class ColumnMap:
    """`guesses` takes the look-alikes although nobody asked, but never in place of an option."""

    def __init__(
        self,
        file: str,
        header: list[str],
        sample: list[list[str]],
        options: ColumnOptions,
        given: Mapping[str, object],
        guesses: bool = False,
    ) -> None:
        self.file, self.header, self._options, self._given = file, header, options, given
        self._keys = [column_key(name) for name in header]
        self.places: dict[str, int] = {}
        self._left: dict[int, Likeness] = {}
        self._take_named()
        self.is_monthly = False  # If so, the column that gives `amount` holds a twelfth of it.
        self._is_priced = self._speaks_of_pricing(sample)
        self._settle_holding(takes_look_alikes=options.takes_all or guesses)
        for place in range(len(header)):
            if place not in self.places.values() and (like := self._likeness(place)):
                self._left[place] = like
        self._set_aside_unfit(sample)
        if not self._speaks_of_curves(sample):
            self._set_aside(_OF_INTEREST)
        self._settle_pricing()
        self.could_guess = any(not like.doubt for like in self._left.values())
        for place, (name, doubt, _) in list(self._left.items()):
            if not doubt and (options.takes_all or (guesses and name not in given)):
                self.places[name] = place
                del self._left[place]
        self._set_aside_lonely()

    def newly_read(self) -> list[str]:
        """The headers that release 1.1.0 only copied, and 1.2.0 reads though nobody asked."""
        asked = {*self._given, *self._options.mapped.values()}
        if asked & {*_BEFORE_START, *OF_PRICING, "amount", "count"} or self.may_solve:
            return []
        names = {*_BEFORE_START[:2], "preliminary_term", "return_premiums"} & self.places.keys()
        return [self.header[self.places[name]] for name in sorted(names)]

    def unread(self) -> dict[int, Likeness | None]:
        """The columns that nobody has accounted for, each with the field that it looks like."""
        keys, passed = enumerate(self._keys), self._options.passed
        places = (n for n, key in keys if key not in passed and n not in self.places.values())
        return {place: self._left.get(place) for place in places}

    def is_selecting(self, place: int) -> bool:
        return self._keys[place] in self._options.selecting

    @property
    def is_plain(self) -> bool:
        """Each column is named like its field, or only says who the row is."""
        unread = self.unread().items()
        return all(self._keys[place] == name for name, place in self.places.items()) and all(
            not like and case_headers.is_identifier(self.header[place]) for place, like in unread
        )

    def words(self) -> str:
        used = {place: name for name, place in sorted(self.places.items(), key=lambda p: p[1])}
        unread = self.unread().items()
        # A sure look-alike is still named as unused, though it picks the rows.
        picking = [p for p, like in unread if self.is_selecting(p) and (not like or like.doubt)]
        others = [self.header[place] for place, like in unread if not like and place not in picking]
        if self.is_monthly:
            used[self.places["amount"]] = "monthly_amount"
        taken = (self._shown(p) + f" as {n}" * (self._keys[p] != n) for p, n in used.items())
        parts = [f"the columns used are {', '.join(taken) or 'none'}"]
        if picking:
            parts.append(f"Rows are picked or grouped by {', '.join(map(self._shown, picking))}")
        if unused := [place for place in self._left if place not in picking]:
            parts.append(self._unused(unused))
        if others := list(filter(None, others)):
            parts.append(f"Only passed through: {', '.join(header[:40] for header in others[:30])}")
        return ". ".join(parts)

    def _unused(self, places: Sequence[int]) -> str:
        likes = [
            f"{self._shown(place)} ({'; '.join(filter(None, [f'like {name}', doubt]))})"
            for place, (name, doubt, _) in self._left.items()
            if place in places
        ]
        how = "--map auto or " * any(not like.doubt for like in self._left.values())
        return f"Not used: {', '.join(likes)}; see {how}--map HEADER=NAME"

    def _shown(self, place: int) -> str:
        return " ".join(self.header[place].split())

    def _take_named(self) -> None:
        options, keys = self._options, self._keys
        for key in options.mapped.keys() - set(keys):
            raise UsageError(
                f"{self.file} has no column {key}, but {', '.join(self.header)}", "map"
            )
        for place, key in enumerate(keys):
            name = options.mapped.get(key, key)
            if key in options.mapped:
                is_yearly = name not in ("frequency", *case_headers.BY_THE_MONTH)
                goes_by_year = is_yearly and not name[-1].isdigit()
                if case_headers.has_other_unit(self.header[place]) and goes_by_year:
                    warn(f"{self._shown(place)} is taken as it is, but {name} goes by the year")
            elif not self._names_a_field(key) or (
                key in ("count", *_AMOUNTS) and keys.count(key) > 1
            ):
                continue
            if self.places.setdefault(name, place) != place:
                raise ZinsfussError(f"{self.file} has two columns named {name}")

    def _settle_holding(self, takes_look_alikes: bool) -> None:
        """A program for release 1.1.0 may multiply its results by such columns itself.

        So they are read unasked only beside something that it lacked. But nobody could have wanted
        a total that leaves out the amounts.
        """
        options, mapped = self._options, set(self._options.mapped.values())
        is_new = bool(
            options.selecting
            or self._is_priced
            or self._given.keys() & {"amount", "count", *_BEFORE_START}
            or self.places.keys() & set(_BEFORE_START)
            or mapped & {"count", *_AMOUNTS}
        )
        found = {name: self.places.pop(name) for name in _AMOUNTS if name in self.places}
        others = (
            h for n, h in enumerate(self.header) if takes_look_alikes or n not in found.values()
        )
        has_other = Likeness("amount") in [case_headers.likeness(h, ["amount"]) for h in others]
        lacks_amounts = options.is_totalled and not (has_other or "amount" in self.places)
        if not (is_new or (found and lacks_amounts)):
            self.places.pop("count", None)
            return
        for name, place in found.items():  # Each row may fill either of two columns.
            key = name if name == "monthly_amount" and "amount" in self.places else "amount"
            if self.places.setdefault(key, place) != place:
                raise ZinsfussError(f"{self.file} has two columns for the amount of a year")
            self.is_monthly = (name, key) == ("monthly_amount", "amount")

    def _names_a_field(self, key: str) -> bool:
        options = self._options
        if key in options.passed or key in _ON_REQUEST or key in options.mapped.values():
            return False
        return bool(column_reader(key, options.fields)) and not _is_result(key, self._keys)

    def _likeness(self, place: int) -> Likeness | None:
        header, key, options = self.header[place], self._keys[place], self._options
        if (
            key in options.passed
            or _is_result(key, self._keys)
            or case_headers.is_identifier(header)
        ):
            return None
        names = [name for name in options.names if name != "count"]  # It is taken only when named.
        like = case_headers.likeness(header, names)
        if like is None and key in options.fields.keys() - {"count", "currency"}:
            return Likeness(option(options.fields[key].name), "it is one for all rows")
        return like or case_headers.misspelling(header, names)

    def _set_aside_unfit(self, sample: list[list[str]]) -> None:
        if (place := self.places.get("status")) is not None and not self._fits(
            "status", sample[place]
        ):
            self._left[self.places.pop("status")] = Likeness("status")
        for name in self.places.keys() & self._options.fixed:
            self._left[self.places.pop(name)] = Likeness(name)
        sure = [like.name for like in self._left.values() if not like.doubt]
        for place, (name, doubt, _) in self._left.items():
            has_rival = name in self.places or name in self._options.fixed
            if name in self.places:
                doubt = f"{self._shown(self.places[name])} gives that"
            elif name in self._options.fixed:
                doubt = "here the options give that"
            elif not (doubt or self._fits(name, sample[place])):
                doubt = "its cells are something else"
            elif sure.count(name) > 1:
                doubt = "so is another"
            self._left[place] = Likeness(name, doubt, has_rival)

    def _speaks_of_curves(self, sample: list[list[str]]) -> bool:
        """The options or the rates do, other than by naming a file; or only a curve can serve."""
        given, fixed = self._given, self._options.fixed
        likes = {like.name for like in self._left.values()}
        has_rate = "value" in self._options.fields or "rate" in {
            *given,
            *fixed,
            *self.places,
            *likes,
        }
        rates = sample[self.places["rate"]] if "rate" in self.places else []
        return (
            any(name.startswith(("curve_", "spread", "compounding")) for name in given)
            or ("curve" in given and not is_path(given["curve"]))
            or not (has_rate or "curve" in given)
            or any(cell.count("/") == 2 for cell in set(rates))
        )

    def _speaks_of_pricing(self, sample: list[list[str]]) -> bool:
        """The options or the cells do; or release 1.1.0 had no such command for a file."""
        fields, asked = self._options.fields, {*self._given, *self._options.mapped.values()}
        cells = {name: sample[place] for name, place in self.places.items()}
        return "expense" in fields and (
            self.may_solve
            or self._lacks_value
            or "amount" in self._given
            or speaks_of_pricing(cells, asked, self._options.finds == "premium")
        )

    @property
    def may_solve(self) -> bool:
        """A row may have its premium, or else leave it to be solved for."""
        return self._options.finds == "reserve"

    @property
    def _lacks_value(self) -> bool:
        """A rate is sought, and only a premium can be what lies behind it."""
        likes = (case_headers.likeness(header, ["value"]) for header in self.header)
        has_value = "value" in (*self.places, *self._given) or Likeness("value") in likes
        return "value" in self._options.fields and not has_value

    def _settle_pricing(self) -> None:
        """A premium changes what a value means, so most commands take that only when named."""
        fields, likes = self._options.fields, (*OF_PRICING, "policies")
        self._set_aside(() if self._is_priced else OF_PRICING, look_alikes_of=likes)
        if not (self.may_solve or self._lacks_value or "premium" in self._given):
            self._set_aside(["premium"])
        known = {*self.places, *self._given}
        idle = [*["policies"] * ("percentile" not in known)]
        if self._options.finds not in ("premium", "reserve"):
            idle += ["preliminary_term", *OF_PREMIUMS * ("premium" not in known)]
        for name in idle if "expense" in fields else ():
            self.places.pop(name, None)
            self._left = {place: like for place, like in self._left.items() if like.name != name}

    def _set_aside(self, names: Sequence[str], look_alikes_of: Sequence[str] = ()) -> None:
        """These are then taken only when they are named, and so are their look-alikes."""
        asked = self._options.mapped.values()
        for name in (name for name in names if name in self.places and name not in asked):
            self._left[self.places.pop(name)] = Likeness(name)
        for place, like in self._left.items():
            if like.name in (*names, *look_alikes_of) and not like.doubt:
                self._left[place] = like._replace(doubt="it is taken only when named")

    def _fits(self, name: str, cells: list[str]) -> bool:
        """Of a column of words, some cell must be one of them."""
        field = self._options.fields.get(name)
        if not (field and field.parser.choices and any(map(str.strip, cells))) or "sex" in name:
            return True
        return any(cell.strip().lower() in field.parser.choices for cell in set(cells))

    def _set_aside_lonely(self) -> None:
        for name, others in _ONLY_BESIDE.items():
            if name in self.places and not any(
                o in self.places or o in self._given for o in others
            ):
                lacking = "--valuation-date" if name.endswith("date") else others[0]
                self._left[self.places.pop(name)] = Likeness(name, f"it needs {lacking}")


def _is_result(key: str, keys: list[str]) -> bool:
    """rate_2 is an earlier command's result, unless it continues rate_0 or rate_1."""
    numbered = re.fullmatch(r"(rate|value)_[2-9]", key)
    return numbered is not None and f"{numbered[1]}_1" not in keys
