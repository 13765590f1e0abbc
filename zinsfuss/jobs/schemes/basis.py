"""A scheme's basis, and the TOML file that stores it. docs/schemes.md describes the format."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import tomli

from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.limits import MAX_BASIS_BYTES, MAX_BENEFITS, MAX_GROUPS
from zinsfuss.base.wording import all_of, did_you_mean, one_of, speaking
from zinsfuss.cases.column_names import AMOUNTS
from zinsfuss.files.source import opened
from zinsfuss.jobs.schemes.settings import (
    FIELDS,
    OF_MEMBER_FILE,
    BasisVoice,
    Case,
    Setting,
    as_toml,
    overlaid,
    setting_of,
)
from zinsfuss.request.schemes import BenefitKind, Leaving, Spouse
from zinsfuss.text.words import column_key

FORMAT, COPY, TOTAL = 1, "copy", "total"
Settings = dict[str, Setting]
Conditions = dict[str, list[str]]  # For each header, a row must have one of these cells.
OF_A_BENEFIT = *BenefitKind.fields, "pension", "lump_sum"
_OF_THE_FILE = "valuation_date", *OF_MEMBER_FILE
_OF_A_SPOUSE = *Spouse.fields, "reversion", "death_before_start", "also_table", "also_sex"


class Place(NamedTuple):
    """Where a setting stands: in the file at large, in a group, or in one of its benefits."""

    group: str | None = None
    benefit: int | None = None  # They count from 1.

    def __str__(self) -> str:
        words = f"group {self.group}" if self.group else ""
        return f"{words}, benefit {self.benefit}" if self.benefit else words

    def levels(self) -> list["Place"]:
        """The places whose settings reach it, from the widest."""
        return list(dict.fromkeys([Place(), Place(self.group), self]))


@dataclass(frozen=True)
class SchemeBasis:
    name: str
    columns: dict[str, str]  # Each header has the field that it gives, or `COPY`.
    groups: dict[str, Conditions]
    settings: dict[Place, Settings]

    def holding(self, place: Place) -> Case:
        case: Case = {}
        for level in place.levels():
            case = overlaid(case, {name: x.value for name, x in self.settings[level].items()})
        return case

    def benefits(self, group: str | None = None) -> list[Place]:
        return [place for place in self.settings if place.benefit and group in (None, place.group)]

    def is_active(self, group: str) -> bool:
        return any("on" in self.settings[place] for place in self.benefits(group))

    def amount_columns(self, group: str | None = None) -> list[str]:
        named = (self.holding(place).get("amount_column") for place in self.benefits(group))
        return list(dict.fromkeys(filter(None, named)))

    def where(self, place: Place, key: str | None = None) -> str:
        """The file, and the level that has the key, if any has."""
        levels = [level for level in place.levels() if key in self.settings.get(level, ())]
        return ", ".join(filter(None, [self.name, str(levels[-1] if levels else place), key]))


@contextmanager
def about(where: str | Callable[[str | None], str]) -> Iterator[None]:
    """A refusal speaks as a basis does, and says where its cause stands, perhaps by its field."""
    with speaking(BasisVoice()):
        try:
            yield
        except ZinsfussError as error:
            place = where if isinstance(where, str) else where(error.field)
            raise ZinsfussError(f"{place}: {error}", error.field) from None


def read_basis(location: str) -> SchemeBasis:
    with opened(location) as source:
        if source.name.lower().endswith((".csv", ".xlsx")):
            raise ZinsfussError(f"{source.name} is no basis, which is a TOML file; see --init")
        text = source.whole_text(MAX_BASIS_BYTES).read()
    try:
        document = tomli.loads(text)
    except (ValueError, RecursionError) as error:
        advice = 'all but plain numbers and dates need quotes, as in rate = "4%"'
        raise ZinsfussError(f"{source.name} is not valid TOML: {error}; {advice}") from None
    _warn_of_guesses(text, source.name)
    return basis_of(document, source.name, Path(location).parent)


def _warn_of_guesses(text: str, name: str) -> None:
    """A first basis marks each of its guesses."""
    lines = [str(n) for n, line in enumerate(text.split("\n"), 1) if re.search(r"# CHECK\b", line)]
    if lines:
        where = f"lines {all_of(lines)}" if len(lines) > 1 else f"line {lines[0]}"
        warn(f"{name} still says CHECK on {where}; review each guess, and then delete that word")


def basis_of(document: Mapping[str, Any], name: str, folder: Path | None = None) -> SchemeBasis:
    keys, basis = dict(document), SchemeBasis(name, {}, {}, {})
    with about(name):
        _check_format(keys.pop("format", None))
        groups = _list_of(keys.pop("group", [{"name": "members"}]), "group", MAX_GROUPS)
        columns = _table_of(keys.pop("columns", {}), "columns")
    for header, meaning in columns.items():
        with about(f"{name}, [columns], {header}"):
            basis.columns[header] = meaning_of(header, meaning)
    _add(basis, Place(), keys, folder)
    for number, keys in enumerate(groups, 1):
        with about(f"{name}, group {number}"):
            group = _name_of(keys.pop("name", None), basis)
            basis.groups[group] = _conditions_of(keys.pop("rows", {}))
            benefits = _list_of(keys.pop("benefit", [{}]), "group.benefit", MAX_BENEFITS)
        _add(basis, Place(group), keys, folder)
        for place, benefit in enumerate(benefits, 1):
            _add(basis, Place(group, place), benefit, folder)
    return basis


def check_level(name: str, place: Place) -> None:
    if name in _OF_THE_FILE and place.group:
        raise ZinsfussError("it is one for the whole scheme; move it to the top of the file")
    if name in OF_A_BENEFIT and not place.benefit:
        raise ZinsfussError("it describes a benefit; write it below a line [[group.benefit]]")
    if name in (*Leaving.fields, "count", "service", "also_age", "sex") and place.benefit:
        raise ZinsfussError("it is one for the group; move it above the first [[group.benefit]]")


def _add(basis: SchemeBasis, place: Place, keys: dict[str, Any], folder: Path | None) -> None:
    with about(basis.where(place)):
        for name, given in _table_of(keys.pop("spouse", {}), "spouse").items():
            if name in keys or name not in _OF_A_SPOUSE:
                advice = did_you_mean(name, _OF_A_SPOUSE) or "; move it above [spouse]"
                fault = "is set outside it too" if name in keys else f"is none of its keys{advice}"
                raise ZinsfussError(f"{name} stands in [spouse], but {fault}")
            keys[name] = given
        if "rate" in keys and "curve" in keys:
            raise ZinsfussError("rate does not go with curve; keep one of them")
    settings = basis.settings[place] = {}
    for name, given in keys.items():
        with about(f"{basis.where(place)}, {name}"):
            settings[name] = setting_of(name, given, folder)
            check_level(name, place)


def _check_format(version: object) -> None:
    if version is None:
        raise ZinsfussError(f"format is missing; write format = {FORMAT} as the first line")
    if version != FORMAT or isinstance(version, bool):
        raise ZinsfussError(
            f"format is {as_toml(version)}, and this release reads only format = {FORMAT}"
        )


def _table_of(given: object, key: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise ZinsfussError(f"{key} must be a section, which begins with a line [{key}]")
    return dict(given)


def _list_of(given: object, key: str, most: int) -> list[dict[str, Any]]:
    if not (isinstance(given, list) and given and all(isinstance(x, Mapping) for x in given)):
        raise ZinsfussError(f"begin each {key} with a line [[{key}]], in double brackets")
    if len(given) > most:
        raise ZinsfussError(f"{len(given):,} of [[{key}]] are past the limit of {most}")
    return list(map(dict, given))


def meaning_of(header: str, given: object) -> str:
    names = [COPY, *AMOUNTS, *(name for name, field in FIELDS.items() if field.column)]
    meaning = column_key(str(given))
    if meaning in names:
        return meaning
    advice = did_you_mean(meaning, names)
    if not advice and header in FIELDS:
        advice = f"; if {header} is a setting, move it above [columns]"
    usual = one_of([as_toml(name) for name in (COPY, "age", "birth_date", "amount", "salary")])
    raise ZinsfussError(f"no column can be {as_toml(given)}{advice or f'; write {usual}, say'}")


def _name_of(given: object, basis: SchemeBasis) -> str:
    if not (isinstance(given, str) and given.strip()):
        raise ZinsfussError('it needs a name; write name = "pensioners", say')
    if given in basis.groups or given.strip().lower() == TOTAL:
        raise ZinsfussError(f"the name {given} is taken; give each group its own")
    return given


def _conditions_of(given: object) -> Conditions:
    conditions, advice = {}, 'write rows as in rows = { Category = ["P", "Pensioner"] }'
    if not isinstance(given, Mapping):
        raise ZinsfussError(advice)
    for header, cells in given.items():
        listed = cells if isinstance(cells, list) else [cells]
        if not listed or any(isinstance(cell, list | Mapping) for cell in listed):
            raise ZinsfussError(advice)
        conditions[header] = list(map(str, listed))
    return conditions
