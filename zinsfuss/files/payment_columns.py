"""Which columns of a file of payments hold the time and the amount."""

import re
from collections.abc import Mapping
from itertools import product

import numpy as np

from zinsfuss.base.errors import UsageError, ZinsfussError
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.wording import choice_of, one_of, option
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS, read_numbers
from zinsfuss.files.rows.records import Records
from zinsfuss.files.timelines import are_calendar_years
from zinsfuss.text import vocabulary
from zinsfuss.text.dates import is_date, is_month
from zinsfuss.text.numbers import is_number, readings_of
from zinsfuss.text.terms import unit_of_time
from zinsfuss.text.vocabulary import TIME
from zinsfuss.text.words import column_key, words_of

_UNIT = r"(_?\(.*\))?"
_TIME = TIME + _UNIT
_AMOUNT = f"({vocabulary.PAYMENT}){_UNIT}"
_ROLES = "amount", "time", "date", "year", "quarter", "month", "week", "day"
_MOST_OFFERED = 12


def is_known(header: str) -> bool:
    return is_headed(header, f"{_TIME}|{vocabulary.PAYMENT_DATE}|{_AMOUNT}")


def meanings_of(records: Records, mapped: Mapping[str, str]) -> list[str]:
    """A column that --map names stands in for all those whose headers say the same."""
    for key in mapped.keys() - set(map(column_key, records.header)):
        raise UsageError(
            f"{records.name} has no column {key}, but {', '.join(records.header)}", "map"
        )
    are_amounts = [name == "amount" for name in mapped.values()]
    if not set(mapped.values()) <= set(_ROLES) or len(set(are_amounts)) < len(are_amounts):
        wanted = f"one HEADER=amount, and one HEADER={one_of(_ROLES[1:])}"
        raise UsageError(f"{option('map')} takes {wanted}", "map")
    meanings = []
    for header in records.header:
        name = mapped.get(column_key(header))
        if name == "time":
            meanings.append(f"time ({unit_of_time(header) or 'years'})")
        elif name:
            meanings.append(name)
        else:
            is_replaced = is_headed(header, _AMOUNT) in are_amounts
            meanings.append("" if is_replaced else header)
    return meanings


def places_of(records: Records, meanings: list[str]) -> list[int]:
    """There are none if the headers leave it open."""
    times, dates, figures = _headed(meanings)
    if len(figures) == 1 and len(times or dates) == 1:
        return [*times, *dates[: len(dates) == 1], *figures]
    if len(records.header) == 2 and [*times, *dates] != [1] and figures != [0]:
        if any(is_number(name.strip()) or is_date(name) for name in records.header):
            records.without_header()
            records.header = ["1", "2"]
        return [0, 1]
    return []


def places_by_year(records: Records, columns: list[list[str]]) -> list[int]:
    """`scheme --payments` writes each year, its amount, and their mean time within that year."""
    if records.header != ["year", "amount", "time"]:
        return []
    mark = "," if records.separator == ";" else "."
    years, times = (read_numbers(columns[place], mark)[0] for place in (0, 2))
    is_within = (years - 1 - 1e-9 <= times) & (times <= years + 1e-9)
    is_total = np.isnan(years) & np.isnan(times)
    return [2, 1] if (is_within | is_total).all() else []


def which_columns(records: Records, meanings: list[str], columns: list[list[str]]) -> ZinsfussError:
    """Each pair that could serve is offered, and no other."""
    times, dates, amounts = _headed(meanings)
    samples = [[cell for cell in cells[:SAMPLE_ROWS] if cell.strip()] for cells in columns]
    # Only a row of totals may lack its time.
    filled = [n for n, cells in enumerate(samples) if len(cells) >= max(map(len, samples)) - 1]
    for_time = [*times, *dates] or [
        n for n in filled if _could_be_times(samples[n][:-1] or samples[n])
    ]
    for_amount = amounts or [n for n in filled if all(map(readings_of, samples[n]))]
    choices = []
    for time, amount in product(for_time, for_amount):
        if time != amount and amount not in (*times, *dates) and time not in amounts:
            named = [(time, "time")] if len(times or dates) != 1 else []
            if len(amounts) != 1:
                named.append((amount, "amount"))
            choices.append(choice_of(*(("map", f"{records.header[n]}={as_}") for n, as_ in named)))
    return ZinsfussError(
        f"{records.name} needs one column each headed time (or month, year or date) and amount, "
        f"and has {', '.join(records.header)}",
        "map",
        advice="say which they are with" if choices else "",
        choices=choices[:_MOST_OFFERED],
    )


def _could_be_times(cells: list[str]) -> bool:
    if all(is_date(cell) or is_month(cell) for cell in cells):
        return True
    times = read_numbers(cells, ".")[0]
    is_in_range = are_calendar_years(times) or 0 <= times.min() <= times.max() <= MAX_YEARS
    return bool(is_in_range and (np.diff(times) >= 0).all())


def _headed(meanings: list[str]) -> tuple[list[int], list[int], list[int]]:
    """The columns that are headed as times, as dates and as amounts."""
    times, dates, figures = (
        [place for place, header in enumerate(meanings) if is_headed(header, pattern)]
        for pattern in (_TIME, vocabulary.PAYMENT_DATE, _AMOUNT)
    )
    if not (times or dates):
        times = [place for place, header in enumerate(meanings) if counts_time(header)]
    return times, dates, figures


def is_headed(header: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, column_key(header)))


def counts_time(header: str) -> bool:
    """Such as `month`, `policy month` or `time in days`."""
    words = re.sub(vocabulary.BESIDE_A_UNIT_OF_TIME, "", words_of(header))
    return len(words.split()) == 1 and unit_of_time(words) is not None
