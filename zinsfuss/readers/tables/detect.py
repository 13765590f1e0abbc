"""The one tolerant path: bytes → cells → blocks → candidates → a life table."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

import numpy as np

from zinsfuss.errors import TableError
from zinsfuss.mortality.adjustments import ImprovementScale
from zinsfuss.mortality.select_rates import selected
from zinsfuss.mortality.table import LifeTable
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.files.cells import Row, Sheet
from zinsfuss.readers.files.sheets import sheets_of
from zinsfuss.readers.files.source import Source
from zinsfuss.readers.tables import durations, picking
from zinsfuss.readers.tables.blocks import Block, find_blocks
from zinsfuss.readers.tables.candidates import Candidate, candidates_of, joined
from zinsfuss.readers.tables.entries import check_consecutive, read_rates
from zinsfuss.readers.tables.headers import layout_of
from zinsfuss.readers.tables.hints import Pick
from zinsfuss.readers.tables.measures import life_table

_MORTALITY = re.compile(r"mortality|cso|life table|group life", re.IGNORECASE)
_MISFILED = re.compile(r"(adjustment|factoring out) factors|remarriage table", re.IGNORECASE)
_FILE_FACTS = ("table name", "table identity", "provider name", "content type")


def read_life_table(source: Source, pick: Pick, selected_at: int | None) -> LifeTable:
    tables = _tables(source, pick)
    _check_content(tables[0][0].block.facts, source.name)
    offered = joined(durations.with_select_rates(tables))
    candidate = picking.only_one(picking.matching(offered, pick, source.name), pick, source.name)
    table = life_table(candidate, pick, durations.ultimate_offset(candidate, pick))
    facts = candidate.block.facts
    labels = dict.fromkeys(candidate.labels.get(key) for key in ("sheet", "year", "sex"))
    table.name = facts.get("table name") or ", ".join(filter(None, [source.name, *labels]))
    table.source = facts.get("provider name") or next(iter(candidate.block.titles), "")
    if "table" in candidate.labels:
        table.name += f" ({candidate.title or 'table ' + candidate.labels['table']})"
    if candidate.select:
        period = len(candidate.select[0])
        table.remarks = [*table.remarks, f"Select period in years: {period}; see --selected-at."]
    if selected_at is None:
        return table
    if not candidate.select:
        raise TableError(f"{source.name} has no select rates", "selected_at")
    return selected(table, durations.select_rates(candidate, pick), selected_at)


def is_mortality(content: str, table_name: str) -> bool:
    """By the Society of Actuaries' content type, which a few names show to be wrong."""
    return bool(_MORTALITY.search(content)) and not _MISFILED.search(table_name)


def _check_content(facts: dict[str, str], name: str) -> None:
    content, table_name = facts.get("content type"), facts.get("table name", "")
    if content and not is_mortality(content, table_name):
        holds = table_name if _MORTALITY.search(content) else content
        use = "; use it with --improvement" if "projection" in content.lower() else ""
        raise TableError(f"{name} is not a life table: it holds {holds}{use}")


def read_scale(source: Source, pick: Pick) -> ImprovementScale:
    """Rates by age, or by age and calendar year."""
    offered = joined([candidate for table in _tables(source, pick) for candidate in table])
    content = offered[0].block.facts.get("content type")
    if content and "projection" not in content.lower():
        raise TableError(f"{source.name} is not an improvement scale: it holds {content}")
    sexed = any("sex" in candidate.labels for candidate in offered)
    offered = picking.matching(offered, pick if sexed else Pick(), source.name)
    years = [candidate.labels.get("year", "") for candidate in offered]
    by_year = len(years) > 1 and len(set(years)) == len(years) and all(map(str.isdigit, years))
    if by_year:
        offered.sort(key=lambda candidate: candidate.labels["year"])
        if int(max(years)) - int(min(years)) >= len(years):
            raise TableError(f"{source.name} lacks years between {min(years)} and {max(years)}")
    else:
        offered = [picking.only_one(offered, pick, source.name)]
    columns = [_by_age(candidate, pick) for candidate in offered]
    if len({(first, len(rates)) for first, rates in columns}) > 1:
        raise TableError(f"{source.name}: its years do not all cover the same ages")
    rates = np.column_stack([rates for _, rates in columns])
    if rates.max() >= 0.5:
        raise TableError(
            f"{source.name}: an improvement of {rates.max():g} a year is not credible; "
            "write fractions, or put % in the header"
        )
    return ImprovementScale(columns[0][0], int(min(years)) if by_year else None, rates)


def read_rates_by_age(source: Source, pick: Pick) -> tuple[int, list[float]]:
    """The first age and the rates of one column that is not about death."""
    offered = joined([candidate for table in _tables(source, pick) for candidate in table])
    offered = picking.matching(offered, pick, source.name)
    return _by_age(picking.only_one(offered, pick, source.name), pick)


def _by_age(candidate: Candidate, pick: Pick) -> tuple[int, list[float]]:
    entries, rates = read_rates(candidate, pick)
    check_consecutive(candidate, entries)
    return entries[0].age.years, rates.tolist()


def _tables(source: Source, pick: Pick) -> list[list[Candidate]]:
    tables: list[list[Candidate]] = []
    for sheet in sheets_of(source, pick.sheet):
        where = f"{source.name}, sheet {sheet.name}" if sheet.name else source.name
        blocks = _blocks(sheet, where, pick)
        for block in blocks:
            block.facts.update({k: v for k, v in blocks[0].facts.items() if k in _FILE_FACTS})
            if not block.complete:
                raise picking.too_many(block, where)
            if block.rows and (layout := layout_of(block, where)) and layout.figures:
                tables += candidates_of(block, layout, sheet, where)
    # Stray figures in a preamble or a sheet of notes are no rival to a table with a header.
    sound = [t for t in tables if _has_named_ages(t[0].block) or len(t[0].ages()) > 4] or tables
    if not sound:
        picked = ", ".join(f"{key}={value}" for key, value in (pick.where))
        raise TableError(
            f"{source.name} has no rows with {picked}"
            if picked
            else f"{source.name} holds no table: it needs a column of ages, and one of q_x or l_x"
        )
    return sound


def _has_named_ages(block: Block) -> bool:
    return any(vocabulary.names_age(cell) for row in block.header for cell in row.cells)


def _blocks(sheet: Sheet, where: str, pick: Pick) -> list[Block]:
    """A table whose ages run across the page is turned on its side first."""
    across: list[Row] = []

    def watched() -> Iterator[Row]:
        for row in sheet.rows:
            if row.line < 50 and len(row.cells) > 8 and (across or _lists_ages(row)):
                across.append(row)
            yield row

    blocks = list(find_blocks(watched(), where, partial(picking.row_filter, pick)))
    if len(across) > 1 and all(
        vocabulary.measure(r.cell(0)) or vocabulary.sex(r.cell(0)) for r in across[1:]
    ):
        turned = zip_longest(*(row.cells for row in across), fillvalue="")
        return list(
            find_blocks((Row(across[1].line, list(c)) for c in turned), where, lambda *_: None)
        )
    return blocks


def _lists_ages(row: Row) -> bool:
    return vocabulary.names_age(row.cell(0)) and row.cell(1).isdigit()
