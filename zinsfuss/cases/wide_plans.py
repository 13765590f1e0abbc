"""Rates and shifts that stand only in headers become columns, so the output shows them as taken."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import chain

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.base.wording import choice_of, option
from zinsfuss.cases.column_names import ColumnOptions, field_name, is_about_plans
from zinsfuss.files.rows import number_columns
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS
from zinsfuss.files.rows.records import CHUNK_CHARACTERS, Chunk, Records, free_name
from zinsfuss.files.rows.sheet_records import as_shown
from zinsfuss.interest.rates import percent
from zinsfuss.text import vocabulary
from zinsfuss.text.numbers import Amount, amount_of, with_shown_zeros
from zinsfuss.text.plan_headers import SCALES, Heading, heading_of, names_a_liability
from zinsfuss.text.sensitivities import Shift
from zinsfuss.text.words import column_key

Derived = Callable[[Chunk], list[str]]
_HIGHEST_RATE = 20  # It may be in percent.
_LARGEST_SHIFT = 0.02
_DURATIONS = "duration", "modified_duration"


class PlanSheet(Records):
    """It shows other records with other columns."""

    def __init__(self, records: Records) -> None:
        self.inner, self.name, self.header = records, records.name, list(records.header)
        self.separator, self.titles = records.separator, records.titles
        self.is_sheet, self.day_zero = records.is_sheet, records.day_zero

    def without_header(self) -> None:
        raise ZinsfussError(f"{self.name} needs a header")

    def share_read(self) -> float | None:
        return self.inner.share_read()


class WideSheet(PlanSheet):
    """Its changes or its shifted values stand side by side. It adds to what `options` maps."""

    def __init__(self, records: Records, options: ColumnOptions) -> None:
        super().__init__(records)
        self._options, self._derived, self._chunks = options, list[Derived](), records.chunks()
        self._sample = next(self._chunks, Chunk([], [[] for _ in self.header], None, []))
        if records.is_sheet and not self._sample.lines:
            raise ZinsfussError(f"{self.name}: the sheet has no rows below its header")
        self.header = list(map(as_shown, self.header))
        self._headings = list(map(self._heading, range(len(self.header))))
        self._restore_plus_signs()
        shifted, at_rates = self.places_of("shifted"), self._values_at_stated_rates()
        self.value = (
            at_rates[len(at_rates) // 2] if at_rates else self._only("value", "the liability")
        )
        self.rate = len(self.header) if at_rates else self._only("rate", "its discount rate")
        others, assets = [place for place in at_rates if place != self.value], self._assets()
        beside = self.places_of("plan_assets")
        units = {self._headings[place].unit for place in (*shifted, *others, *assets, *beside)}
        self._warn_about_rivals()
        self._scale = self._headings[self.value].unit
        self._has_several_scales = bool(units - {"", "%", self._scale})
        for number, place in enumerate([self.value, *others]):
            if at_rates:
                self._add(f"rate{number}", self._beside(percent(self._headings[place].rate), place))
            self._take(place, f"value{number}")
        if not at_rates:
            self._map(self.rate, "rate0")
        for place in assets:
            self._take(place, "assets")
        for place in beside:
            self._take(place, "plan_assets")
        for role in _DURATIONS:
            for place in self.places_of(role)[:1]:
                self._map(place, role)
        self.has_sensitivities = self._take_shifted(shifted, len(others) + 1) or bool(others)

    def places_of(self, role: str) -> list[int]:
        return [place for place, heading in enumerate(self._headings) if heading.role == role]

    def has_more_figures_for_each_plan(self) -> bool:
        """A duration or expected payments make one value enough."""
        plans = [cell for p in self.places_of("plan")[:1] for cell in self._sample.columns[p]]
        is_one_row_each = all(plans) and len(set(plans)) == len(plans)
        names = {*map(column_key, self.header), *self._options.mapped.values()}
        has_payments = "expected" in map(field_name, names)
        return is_one_row_each and (has_payments or any(map(self.places_of, _DURATIONS)))

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        for chunk in chain([self._sample], self._chunks):
            widened = chunk._replace(columns=list(chunk.columns), text=None)
            for cells in self._derived:
                widened.columns.append(cells(widened))
            yield widened

    def cell(self, line: int, place: int) -> str:
        return (self.inner.cell if place < len(self.inner.header) else super().cell)(line, place)

    def check_merges(self, used: Mapping[str, int]) -> None:
        self.inner.check_merges({n: p for n, p in used.items() if p < len(self.inner.header)})

    def _heading(self, place: int) -> Heading:
        heading, key = heading_of(self.header[place]), column_key(self.header[place])
        mapped, cells = self._options.mapped, self._sample.columns[place][:SAMPLE_ROWS]
        if key in mapped:
            roles = {"value0": "value", "rate0": "rate"} | {n: n for n in ("assets", "plan_assets")}
            return heading._replace(role=roles.get(mapped[key], ""))
        if heading.role == "value" and "rate" in key and "%" in "".join(cells):
            heading = Heading("rate")  # GASB heads the value so, but others the rate.
        is_taken = key in self._options.passed or f"{heading.role}0" in mapped.values()
        return Heading("") if is_taken else heading

    def _restore_plus_signs(self) -> None:
        """A spreadsheet turns the header +0.5% into 0.5%. Beside a plain value, it is no rate."""
        stated = {place: self._headings[place].rate for place in self.places_of("value")}
        if any(map(math.isnan, stated.values())):
            for place in (place for place, rate in stated.items() if 0 < rate <= _LARGEST_SHIFT):
                shift = Shift(stated[place])
                self._headings[place] = self._headings[place]._replace(role="shifted", shift=shift)

    def _values_at_stated_rates(self) -> list[int]:
        """In the order of their rates. A column of rates overrules a header's."""
        places = [p for p in self.places_of("value") if self._headings[p].rate > -1]
        has_column = any(column_key(self.header[p]) != "rate" for p in self.places_of("rate"))
        if has_column and len(places) < 2:
            return []
        return sorted(places, key=lambda p: self._headings[p].rate)

    def _only(self, role: str, what: str) -> int:
        places = self.places_of(role)
        # Beside `Discount rate`, a column that is just `rate` is the one that is wanted.
        named = [place for place in places if column_key(self.header[place]) != role]
        places = named or places
        if len(places) == 1:
            return places[0]
        found = "several columns that may be" if places else "no column that is plainly"
        choices = [
            choice_of(("map", f"{self.header[place]}={role}0"))
            for place in places or self._could_be(role)
        ]
        advice = "name it with" if choices else ""
        raise ZinsfussError(f"{self.name} has {found} {what}", advice=advice, choices=choices)

    def _could_be(self, role: str) -> Iterator[int]:
        """The columns of figures that --map can name. A rate must have a rate's size."""
        keys = list(map(column_key, self.header))
        for place in self.places_of(""):
            if keys.count(keys[place]) > 1 or keys[place] in ("", *self._options.mapped):
                continue
            cells = list(filter(None, self._sample.columns[place][:SAMPLE_ROWS]))
            amounts = [amount for amount in map(amount_of, cells) if amount.readings]
            if role == "rate":
                fitting = [one for one in amounts if _least(one) < _HIGHEST_RATE]
            else:
                fitting = [one for one in amounts if not one.is_share]
            if len(fitting) > len(cells) / 2:
                yield place

    def _warn_about_rivals(self) -> None:
        """Another column may hold the liability too, at another date or on another basis."""
        options, taken = self._options, self.header[self.value]
        if column_key(taken) in options.mapped:
            return
        for place in self.places_of(""):
            header, cells = self.header[place], self._sample.columns[place][:SAMPLE_ROWS]
            is_settled = column_key(header) in {*options.passed, *options.mapped}
            if names_a_liability(header) and re.search(r"\d", "".join(cells)) and not is_settled:
                warn(
                    f"{self.name}: {taken} is taken as the liability, and not {header}; for that, "
                    f"give {option('map', f'{header}=value0')}"
                )

    def _assets(self) -> list[int]:
        """They are added to a net liability, but must not be added to a gross one."""
        places, is_net = self.places_of("assets")[:1], self._headings[self.value].is_net
        value = self.header[self.value]
        self.lacks_assets = bool(is_net and not places)
        for place in places:
            key, header = column_key(self.header[place]), self.header[place]
            if is_net or key in self._options.mapped:
                return places
            self._options.passed.add(key)
            said = (
                f"{self.name}: {value} is taken to be before assets, so {header} is not used; if "
                f"it is net of them, give {option('map', f'{header}=assets')}"
            )
            if is_about_plans(self._options.fields):
                said += f". For the funded status, give {option('map', f'{header}=plan_assets')}"
            (note if is_net is False else warn)(said)
        return []

    def _take_shifted(self, places: list[int], first_number: int) -> bool:
        """And says whether there were any."""
        keys = list(map(column_key, self.header))
        if not places and {"shift", "change"} <= set(keys):
            self._map(keys.index("shift"), "shift1")
            self._map(keys.index("change"), "change1")
            return True
        are_levels = bool(places) and self._are_levels(places)
        for number, place in enumerate(places, first_number):
            shift = self._headings[place].shift
            if are_levels:
                self._add(f"rate{number}", self._shifted_rates(shift.size, place))
            else:
                text = percent(shift.size)
                if shift.is_both_ways:
                    text = f"±{text}"
                self._add(f"shift{number}", self._beside(text, place))
            self._take(place, f"{'value' if are_levels else 'change'}{number}")
        return bool(places)

    def _are_levels(self, places: list[int]) -> bool:
        """Values after a shift lie around the known one, as changes lie around 0."""
        headings, base = [self._headings[place] for place in places], self._numbers(self.value)
        if any(heading.unit == "%" or heading.shift.is_both_ways for heading in headings):
            return False
        shifts = floats([[heading.shift.size] for heading in headings])
        figures = floats([self._numbers(place) for place in places])
        if "assets" not in {*self._options.mapped.values(), *self.header}:
            return bool(np.nansum(np.abs(figures - base)) < np.nansum(np.abs(figures)))
        # A net value may well be smaller than its changes, so only their order can tell.
        levels, changes = (np.count_nonzero(shifts * x < 0) for x in (figures - base, figures))
        are_named = any(re.search(vocabulary.HOLDS_CHANGES, self.header[p]) for p in places)
        return bool(levels > changes or (levels == changes and not are_named))

    def _numbers(self, place: int) -> Floats:
        cells, mark = self._sample.columns[place][:SAMPLE_ROWS], ".,"[self.separator == ";"]
        scale = SCALES.get(self._headings[place].unit or self._scale, 1)
        return number_columns.read_numbers(cells, mark, money=True)[0] * scale

    def _shifted_rates(self, shift: float, of_values: int) -> Derived:
        def cells(chunk: Chunk) -> list[str]:
            typed = number_columns.under_header(chunk.columns[self.rate], self.header[self.rate])
            rates = number_columns.read_rates(typed)[0].tolist()
            pairs = zip(rates, chunk.columns[of_values], strict=True)
            return [percent(r + shift) * (r == r and bool(value.strip())) for r, value in pairs]

        return cells

    def _beside(self, text: str, place: int) -> Derived:
        return lambda chunk: [text * bool(cell.strip()) for cell in chunk.columns[place]]

    def _take(self, place: int, name: str) -> None:
        """Where the headers have different units, the cells are repeated with theirs."""
        unit = self._headings[place].unit or self._scale
        if unit != "%" and not (self._has_several_scales and unit):
            self._map(place, name)
            return
        key = column_key(self.header[place])
        self._options.passed.add(key)
        self._options.mapped.pop(key, None)
        self._add(name, lambda chunk: [_with_unit(cell, unit) for cell in chunk.columns[place]])

    def _map(self, place: int, name: str) -> None:
        self._options.mapped[column_key(self.header[place])] = name

    def _add(self, name: str, cells: Derived) -> None:
        header = free_name(name, self.header)  # An earlier run may have added such a column too.
        if header != name or name in self._options.fields:
            self._options.mapped[header] = name
        self.header.append(header)
        self._derived.append(cells)


def _least(amount: Amount) -> float:
    return min(abs(reading.value) for reading in amount.readings.values())


def _with_unit(cell: str, unit: str) -> str:
    """A cell that has a unit of its own keeps it."""
    bare = with_shown_zeros(cell).strip()
    return bare + unit if bare.rstrip(")")[-1:].isdigit() else cell
