"""A sheet of plans is read as if it had the columns rate0, value0, shift1, change1 and so on."""

import re
from collections.abc import Collection

from zinsfuss.errors import ZinsfussError
from zinsfuss.readers.cases.naming import ColumnOptions, is_about_plans
from zinsfuss.readers.cases.plans.headers import heading_of, names_a_date
from zinsfuss.readers.cases.plans.long import LongSheet
from zinsfuss.readers.cases.plans.wide import WideSheet
from zinsfuss.readers.cases.records import Knows, Records, column_key
from zinsfuss.readers.files.numbers import is_number


def knows_of_plans(options: ColumnOptions) -> Knows:
    def knows(header: str) -> bool:
        # A bare percentage may head a column, but is more often a cell.
        return options.knows(header) or (not is_number(header) and bool(heading_of(header).role))

    return knows


def _has_own_layout(header: list[str], options: ColumnOptions, given: Collection[str]) -> bool:
    keys, mapped = set(map(column_key, header)) - options.passed, set(options.mapped.values())
    numbered = {n for n in keys | mapped if re.fullmatch(r"(value|shift|change)_?\d\d?", n)}
    if numbered - {"value0"} or "value0" in keys:
        return True
    # Release 1.1.0 of `interpolate` took one mapped value with a second figure, row by row.
    named = {*mapped, *given, *(heading_of(name).role for name in header)}
    has_second = named & {"change", "duration", "modified_duration"}
    return bool(numbered and has_second) and not is_about_plans(options.fields)


def _were_derived(header: list[str], options: ColumnOptions) -> set[str]:
    """The numbered columns that an earlier run added to a sheet. They are worked out afresh."""
    keys = [column_key(name) for name in header]
    if "likely_lower" not in keys and "method" not in keys:
        return set()
    numbered = [key for key in keys if re.fullmatch(r"(rate|value|shift|change)\d\d?(_\d+)?", key)]
    partners = {"rate": "value", "value": "rate", "shift": "change", "change": "shift"}
    names = {*numbered, *options.mapped.values()}
    is_whole = all(
        re.sub("[a-z]+", lambda word: partners[word[0]], key) in names for key in numbered
    )
    has_value = any(heading_of(name).role == "value" and name != "value" for name in header)
    if is_whole and ("value0" in names or not has_value):
        return set()
    return set(numbered)


def as_plans(records: Records, options: ColumnOptions, given: Collection[str]) -> Records:
    """It adds to what `options` maps and passes. A sheet that has those columns stays as it is."""
    keys, mapped = set(map(column_key, records.header)), set(options.mapped.values())
    if is_about_plans(options.fields):  # A report's year and its flows do not ask to roll forward.
        options.passed |= set(filter(names_a_date, keys))
        options.passed |= set() if "years" in {*keys, *mapped, *given} else {"paid", "service_cost"}
    derived = _were_derived(records.header, options)
    options.passed |= derived
    keys -= derived
    if not any(name.startswith("shift") for name in keys | mapped):  # The headers have the shifts.
        shifted = {column_key(h) for h in records.header if heading_of(h).role == "shifted"}
        for key in (key for key in shifted if options.mapped.get(key, "").startswith("change")):
            del options.mapped[key]
    if _has_own_layout(records.header, options, given):
        return records
    sheet = WideSheet(records, options)
    if sheet.lacks_assets and "assets" not in given:
        net = f"{records.name}: {sheet.header[sheet.value]} is a net figure"
        raise ZinsfussError(f"{net}, which cannot be moved without a column of assets", "assets")
    is_wide = sheet.has_sensitivities or sheet.has_a_duration_for_each_plan()
    return sheet if is_wide or {"change", "duration"} & {*given} else LongSheet(sheet, options)
