"""An option that holds one value may be repeated. The command is then run for each of them."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import click

from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.limits import MAX_REPEATS
from zinsfuss.base.progress import tracked
from zinsfuss.cli.voice import option_of
from zinsfuss.output.destination import Output
from zinsfuss.request import parsers
from zinsfuss.request.fields import AnyField, FieldGroup
from zinsfuss.results.answers import Results, one_below_another
from zinsfuss.results.columns import Column, Kind
from zinsfuss.text import notation

Repeated = Mapping[AnyField, Sequence[Any]]
_TWO_WAYS = r"\s*(\d+),(\d+)\s*(:\D.*)?"


class Several(tuple[Any, ...]):
    """The values that were typed for an option that holds one."""


def parsed(field: AnyField, text: str) -> object:
    """Where a comma may be a decimal mark or part a list, it says which was taken."""
    is_time = field.parser.cells == "years" or field.name.endswith(("age", "also"))
    try:
        value = field.parse(text)
    except ZinsfussError:
        if field.parser in (parsers.YEARS, parsers.NUMBERS, parsers.AGES) and re.search(
            "[,;:]", text
        ):
            return Several(notation.parse_periods(text))
        raise
    found = re.fullmatch(_TWO_WAYS, text) if "," in text else None
    if not found or (field.parser.has_thousands and field.parser not in parsers.OF_AMOUNTS):
        return value
    whole, rest, option = found[1], found[2], option_of(field.name)
    if field.parser.many and field.name != "also":
        if is_time and int(rest) <= int(whole):
            note(f"{option} {whole},{rest} is read as a list; for one figure, write {whole}.{rest}")
    elif (is_time or (isinstance(value, float) and int(whole))) and rest[0] != "0":
        each = "--also-age" if field.parser.many else option
        warn(
            f"{option} {whole},{rest} is read as {whole}.{rest}, and not as a list; "
            f"for a row each, give {each} {whole} {each} {rest}"
        )
    return value


def gathered(given: Sequence[Any]) -> object:
    values = [one for item in given for one in (item if isinstance(item, Several) else [item])]
    distinct = list({repr(value): value for value in reversed(values)}.values())[::-1]
    return Several(distinct) if len(distinct) > 1 else next(iter(distinct), None)


def segment_rates(given: Mapping[str, Any]) -> dict[str, object]:
    """They are a curve. In a list with them, each flat rate becomes one too."""
    rates = given.get("rate") or ()
    if not any(isinstance(rate, str) for rate in rates):
        return {}
    if given.get("curve"):
        raise click.UsageError("--rate does not go with --curve.")
    return {
        "rate": None,
        "curve": gathered([r if isinstance(r, str) else f"{100 * r:.15g}%" for r in rates]),
    }


def run_each(
    function: Callable[..., None], groups: Sequence[FieldGroup], repeated: Repeated, output: Output
) -> None:
    """The groups hold the last of each option's values, which is all that some commands can use."""
    given = {name: value for group in groups for name, value in group.given().items()}
    varied = {}
    for field, values in repeated.items():
        if _has_room_for_rows(given, repeated, output) and _gives_rows(field, values[0]):
            varied[field] = values
        elif given.get("strict"):
            raise UsageError(f"{option_of(field.name)} takes only one value here", field.name)
        else:
            warn(f"{option_of(field.name)} has several values, and only the last is used here")
    if not varied:
        function(*groups)
        return
    count = math.prod(map(len, varied.values()))
    if count > MAX_REPEATS:
        raise UsageError(
            f"{count:,} combinations are past the limit of {MAX_REPEATS:,}; use --input"
        )
    combinations, names = list(product(*varied.values())), [field.name for field in varied]
    with output.held_back() as parts:
        for values in tracked(combinations):
            changes = dict(zip(names, values, strict=True))
            function(*(g if g is output else g.changed(**changes) for g in groups))
    if parts:  # A command may have shown each run in its own way.
        _write(parts, varied, combinations, output)


def _has_room_for_rows(given: Mapping[str, object], repeated: Repeated, output: Output) -> bool:
    if given.keys() & {"plot", "explain"} or output.chosen_format == "toml":
        return False
    if "input" not in given:
        return True
    from pathlib import Path

    # A file can be read again for its total on each set of segment rates.
    is_total = "total" in given and "payments" not in given and Path(str(given["input"])).is_file()
    return is_total and [field.name for field in repeated] == ["curve"]


def _write(
    parts: list[Results], varied: Repeated, combinations: Sequence[Sequence[Any]], output: Output
) -> None:
    on_screen = output.chosen_format == "table"
    columns = [_column(field, values) for field, values in varied.items()]
    if on_screen and not output.wide and any(part.has_own_layout for part in parts):
        for part, values in zip(parts, combinations, strict=True):
            said = ", ".join(
                f"{option_of(f.name)} {value}" for f, value in zip(varied, values, strict=True)
            )
            part.heading.append(f"With {said}")
        output.show(*parts)
    else:
        output.write(one_below_another(parts, columns, combinations, first=on_screen))


def _gives_rows(field: AnyField, value: object) -> bool:
    if field.name in Output.fields or field.parser in parsers.OF_AMOUNTS:
        return False
    if field.name == "curve":  # Of several files, release 1.1.0 took the last.
        return not notation.is_path(value)
    return isinstance(value, int | float) or (field.column and not isinstance(value, tuple))


def _column(field: AnyField, values: Sequence[object]) -> Column:
    if not all(isinstance(x, int | float) for x in values) or field.parser is parsers.K_NUMBERS:
        return Column(field.name, Kind.TEXT)
    is_share = field.parser.cells in ("rate", "share") or field.parser.name in ("rate", "share")
    return Column(field.name, Kind.RATE if is_share else Kind.AGE)
