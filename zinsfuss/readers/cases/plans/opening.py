"""A sheet of plans is read as if it had the columns rate0, value0, shift1, change1 and so on."""

from collections.abc import Collection

from zinsfuss.readers.cases.naming import ColumnOptions
from zinsfuss.readers.cases.plans.headers import heading_of, names_a_date
from zinsfuss.readers.cases.plans.long import LongSheet
from zinsfuss.readers.cases.plans.wide import WideSheet
from zinsfuss.readers.cases.records import Knows, Records, column_key


def knows_of_plans(options: ColumnOptions) -> Knows:
    return lambda header: options.knows(header) or heading_of(header).role not in ("", "plan")


def as_plans(records: Records, options: ColumnOptions, given: Collection[str]) -> Records:
    """It adds to what `options` maps and passes. A sheet that has those columns stays as it is."""
    keys, mapped = set(map(column_key, records.header)), set(options.mapped.values())
    if "years" in options.fields:  # A report's year and its flows do not ask to roll forward.
        options.passed |= set(filter(names_a_date, keys))
        options.passed |= set() if "years" in {*keys, *mapped, *given} else {"paid", "service_cost"}
    if keys & {"value0", "value_0", "value1", "value_1"} or mapped & {"value1", "shift0", "shift1"}:
        return records
    sheet = WideSheet(records, options)
    is_wide = sheet.has_sensitivities or sheet.has_a_duration_for_each_plan()
    return sheet if is_wide or {"change", "duration"} & {*given} else LongSheet(sheet, options)
