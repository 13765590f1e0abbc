"""A sheet of plans is read as if it had the columns rate0, value0, shift1, change1 and so on."""

import re
from collections.abc import Collection, Iterator

from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.cases.column_names import ColumnOptions, is_about_plans
from zinsfuss.cases.wide_plans import PlanSheet, WideSheet
from zinsfuss.files.rows.number_columns import under_header
from zinsfuss.files.rows.records import CHUNK_CHARACTERS, BadRow, Chunk, Knows, Records
from zinsfuss.steps.typed_figures import WHY_ASSETS
from zinsfuss.text import vocabulary
from zinsfuss.text.numbers import is_number
from zinsfuss.text.plan_headers import heading_of, names_a_date
from zinsfuss.text.words import column_key

Cells = tuple[str, ...]


class LongSheet(PlanSheet):
    is_rearranged = True

    def __init__(self, sheet: WideSheet, options: ColumnOptions) -> None:
        super().__init__(sheet)
        named = sheet.places_of("plan")
        if not named:
            raise UsageError(
                f"{self.name} has one value to a row. If a plan has several rows, head its name "
                "Plan; or head the changes with their shifts, such as +0.5%",
                "input",
            )
        keys = [column_key(header) for header in sheet.header]
        names = [options.mapped.get(key, "" if key in options.passed else key) for key in keys]
        rate, value = names.index("rate0"), names.index("value0")
        others = [place for place in range(len(keys)) if place not in (rate, value)]
        self._lines: dict[int, list[int]] = {}  # A plan is known by the first of its lines.
        self._sheet = sheet
        self._bad: list[BadRow] = []
        # A plan may be listed for several years.
        plans = self._plans(sheet, [named[0], *(p for p in others if names_a_date(keys[p]))])
        self.header, self._columns = [], list[list[str]]()
        for place in others:
            counts = names[place] in options.names and names[place] != "shift"
            self._add_if_shared(plans, place, counts)
        for n in range(max(map(len, plans), default=1)):
            rates, values = (
                [p[n][at] if n < len(p) else "" for p in plans] for at in (rate, value)
            )
            self._add(f"rate{n}", under_header(rates, sheet.header[rate]))
            self._add(f"value{n}", values)
        for key in options.mapped.keys() - set(map(column_key, self.header)):
            del options.mapped[key]
        note(
            f"{self.name}: the rows of each {sheet.header[named[0]]} are taken together, with "
            f"{sheet.header[sheet.value]} known at {sheet.header[rate]}"
        )

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        yield Chunk(list(self._lines), self._columns, None, self._bad)

    def cell(self, line: int, place: int) -> str:
        found = re.fullmatch(r"(rate|value)(\d+)", self.header[place])
        if not found:
            return super().cell(line, place)
        column = self._sheet.rate if found[1] == "rate" else self._sheet.value
        return self._sheet.cell(self._lines[line][: int(found[2]) + 1][-1], column)

    def _add(self, header: str, cells: list[str]) -> None:
        self.header.append(header)
        self._columns.append(cells)

    def _add_if_shared(self, plans: list[list[Cells]], place: int, counts: bool) -> None:
        """A column that differs within a plan, such as the name of the scenario, is left out."""
        header = self._sheet.header[place]
        distinct = [{row[place] for row in plan} - {""} for plan in plans]
        if all(len(cells) < 2 for cells in distinct):
            self._add(header, ["".join(cells) for cells in distinct])
        elif counts:
            raise ZinsfussError(f"{self.name}: {header} differs within a plan")
        elif not re.search(vocabulary.SCENARIO, column_key(header)):
            warn(
                f"{self.name}: {header} differs within a plan, and is left out; its rows are taken "
                "for one liability at several rates. If they are different plans, give each a name "
                f"of its own in {self._sheet.header[self._sheet.places_of('plan')[0]]}"
            )

    def _plans(self, sheet: WideSheet, keys: list[int]) -> list[list[Cells]]:
        """A row with no name belongs to the plan above it."""
        plans: dict[Cells, list[Cells]] = {}
        lines: dict[Cells, list[int]] = {}
        key = ("",) * len(keys)
        for chunk in sheet.chunks():
            self._bad += chunk.bad
            for line, cells in zip(chunk.lines, zip(*chunk.columns, strict=True), strict=True):
                key = tuple(cells[p].strip() or above for p, above in zip(keys, key, strict=True))
                lines.setdefault(key, []).append(line)
                plans.setdefault(key, []).append(cells)
        self._lines = {of_plan[0]: of_plan for of_plan in lines.values()}
        return list(plans.values())


def knows_of_plans(options: ColumnOptions) -> Knows:
    def knows(header: str) -> bool:
        if header in ("assumption", "flat_rate"):  # These show a scheme's sheet of sensitivities.
            return True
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
        message = f"{net}, which cannot be moved without a column of assets: {WHY_ASSETS}"
        raise ZinsfussError(message, "assets")
    is_wide = sheet.has_sensitivities or sheet.has_more_figures_for_each_plan()
    if is_wide or {"change", "duration", "expected"} & {*given}:
        return sheet
    return LongSheet(sheet, options)
