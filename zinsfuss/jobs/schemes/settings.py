"""The keys of a basis. Each is a field, and its value is typed as on the command line."""

import datetime
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from zinsfuss.base.errors import ZinsfussError, in_silence
from zinsfuss.base.wording import Choice, Voice, did_you_mean
from zinsfuss.cases.strict import strictly_settled
from zinsfuss.files.tables import catalogue
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.fields import AnyField
from zinsfuss.request.files import CaseFile
from zinsfuss.request.parsers import FLAG, BySex
from zinsfuss.request.policies import PolicyTerms
from zinsfuss.request.schemes import BenefitKind, EarlyStart, Formula, Leaving, Spouse
from zinsfuss.request.terms import AnnuityTerms, AtAnyRates, Multipliers
from zinsfuss.text import notation
from zinsfuss.text.numbers import TwoReadings
from zinsfuss.text.service_terms import are_bands

# These are the values that hold for some members, by the names of their fields. One that differs
# from member to member is an array or a `PerRow`.
Case = dict[str, Any]

OF_MEMBER_FILE = "input_sheet", "hidden_rows", "encoding", "input_decimal", "date_order", "keep"
OF_INTEREST = "rate", "curve", *(field.name for field in OF_CURVES)
_GROUPS = AtAnyRates, CurveSource, Basis, AnnuityTerms, Multipliers
_OWN_GROUPS = Spouse, Leaving, Formula, EarlyStart, BenefitKind
FIELDS = {name: CaseFile.fields[name] for name in OF_MEMBER_FILE} | {
    name: field
    for group in (*_GROUPS, *_OWN_GROUPS)
    for name, field in group.fields.items()
    if field.is_option and name != "also"
}
_ONLY_COLUMNS = "age", "birth_date", "also_birth_date", "hire_date", "monthly_salary"


class Setting(NamedTuple):
    written: str  # This is the value as TOML has it.
    value: Any


class BasisVoice(Voice):
    """Messages name a field as a basis does."""

    def setting(self, field: str, value: str) -> str:
        return f"{field} = {as_toml(value)}"

    def choice(self, choice: Choice) -> str:
        settings = ", ".join(self.setting(*setting) for setting in choice.settings)
        return f"{settings}, within {choice.table}" if choice.table else settings

    def how_to_pick(self) -> str:
        return "Keys pick within table only. Save the one that you mean as a file of its own"


def setting_of(name: str, given: object, folder: Path | None) -> Setting:
    """The paths in it count from the `folder`."""
    field = _field_named(name)
    values = [_parsed(field, item) for item in _items_of(given)]
    value: Any
    if field.parser.many:
        value = [one for many in values for one in many]
    elif field.parser.gather:
        with in_silence() as notes:
            value = field.parser.gather(values)
        if notes:  # One of them would be lost.
            raise ZinsfussError('give one, or one for each sex: ["male=NAME", "female=NAME"]')
    else:
        value = _only(values)
    if name in AtAnyRates.fields and field.parser.many:
        value = _only(value)
    if name != "rate" or not isinstance(value, str):  # Segment rates stay text.
        value = field.check(value)
    if folder and (field.parser.name == "table" or name == "curve"):
        value = _from_folder(value, folder)
    return Setting(as_toml(given), value)


def without(case: Case, *names: str) -> Case:
    return {name: value for name, value in case.items() if name not in names}


def displaced_by(name: str, value: object) -> tuple[str, ...]:
    """A curve takes the place of a rate. A rate takes that of a curve, and of how that is read."""
    if name == "rate" or (name == "curve" and notation.are_segments(str(value))):
        return OF_INTEREST
    return ("rate", "curve") if name == "curve" else (name,)


def overlaid(under: Case, over: Case) -> Case:
    for name in over.keys() & {"rate", "curve"}:
        under = without(under, *displaced_by(name, over[name]))
    return under | over


def as_toml(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float | datetime.date):
        return str(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{as_toml(k)} = {as_toml(v)}' for k, v in value.items())} }}"
    text = re.sub(r'["\\]', r"\\\g<0>", str(value))
    return '"' + re.sub(r"[\x00-\x1f\x7f]", lambda found: f"\\u{ord(found[0]):04x}", text) + '"'


def _field_named(name: str) -> AnyField:
    if name in _ONLY_COLUMNS:
        raise ZinsfussError("each member has their own, so it must be a column of the member file")
    if name in FIELDS:
        return FIELDS[name]
    if name == "also":
        raise ZinsfussError("a spouse is given by a column also_age, or is assumed by [spouse]")
    if name in PolicyTerms.fields:
        raise ZinsfussError("it is for policies, and a scheme values only benefits; take it out")
    if name in ("benefit", "name", "rows"):
        raise ZinsfussError("it belongs to a group; write it below a line [[group]]")
    names = [*FIELDS, "columns", "spouse", "group", "benefit", "name", "rows"]
    advice = did_you_mean(name, set(names) - {name})
    raise ZinsfussError(f"there is no such key here{advice or '; docs/schemes.md lists them'}")


def _items_of(given: object) -> Sequence[object]:
    """A list is like a repeated option. Rates by age or by term are one value in several items."""
    items: Sequence[object] = given if isinstance(given, list | tuple) else [given]
    if isinstance(given, Mapping):
        items = [f"{key}={value}" for key, value in given.items()]
    if all(isinstance(item, str) and re.match(r"\d[^=]*=", item) for item in items):
        return [";".join(map(str, items))]
    return items


def _parsed(field: AnyField, item: object) -> Any:
    if field.parser is FLAG:
        return _parsed(AnnuityTerms.complete, item)  # This flag may be a word, as in a cell.
    if isinstance(item, int | float) and field.parser.has_thousands:
        return item  # A number of TOML has only one reading.
    if isinstance(item, datetime.datetime):
        item = item.date()
    if not isinstance(item, str | int | float | datetime.date | os.PathLike):
        if field.parser.name in ("table", "path"):  # Python may give a `LifeTable` or a `Curve`.
            return field.check(item)
        raise ZinsfussError(f"write {field.parser.wants}, and not {as_toml(item):.60}")
    text = as_toml(item) if isinstance(item, bool) else str(item).strip()
    if not text:
        raise ZinsfussError(f"it is empty; fill it in, or take it out. {field.help}")
    try:
        return strictly_settled({field.name: field.parse(text)}, None)[field.name]
    except TwoReadings:
        raise ZinsfussError(
            f"{text} has two readings; write a plain number, with no quotes"
        ) from None


def _only(values: list[Any]) -> Any:
    if len(values) != 1:
        raise ZinsfussError(f"it takes one value, and has {len(values)}")
    return values[0]


def _from_folder(value: Any, folder: Path) -> Any:
    if isinstance(value, BySex):
        return BySex(*(_from_folder(table, folder) for table in value))
    if not isinstance(value, str):
        return value
    if (folder / value[:255]).is_file() and not catalogue.bundled_name(value):
        return str(folder / value)
    is_bundled = catalogue.bundled_name(value, "male")
    is_typed = re.match(r"[a-zA-Z-]{2,}:", value) or are_bands(value) or not notation.is_path(value)
    return value if is_bundled or is_typed else str(folder / value)
