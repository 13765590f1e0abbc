"""Recomputes a paper."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np

from zinsfuss.api.docstrings import documented
from zinsfuss.api.frames import Frame, as_frame
from zinsfuss.base.errors import Incomplete, Note, UsageError, ZinsfussError
from zinsfuss.files.choices import Table
from zinsfuss.lives.table import LifeTable
from zinsfuss.papers import christen1930, jecklin, lah1951, lah1952, lah1953
from zinsfuss.papers.printed import Cell, PrintedTable, printed_tables
from zinsfuss.request import parsers
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import Field, FieldGroup, MaybeText
from zinsfuss.results.answers import Results, words
from zinsfuss.results.columns import factor, text

_MODULES = christen1930, jecklin, lah1951, lah1952, lah1953
PAPERS = {module.__name__.rpartition(".")[2]: module for module in _MODULES}


class Papers(FieldGroup):
    paper: MaybeText = Field(parsers.choice(*PAPERS, "all"), "Name of the paper to recompute.")
    name: MaybeText = Field(parsers.TEXT, "Recompute only this table of the paper.")


class Reproduction(NamedTuple):
    paper: str
    citation: str
    basis: str
    tables: list[tuple[PrintedTable, list[Cell]]]

    @property
    def cells(self) -> list[Cell]:
        return [cell for _, cells in self.tables for cell in cells]


@documented(Papers, table="Life table to use in place of the paper's own.")
def reproduce(paper: str, name: str | None = None, *, table: Table | None = None) -> Frame:
    """A paper's printed figures beside the computed ones.

    >>> print(reproduce("lah1952", "1")["status"][0])
    match
    """
    results = as_results(recomputed(Papers(paper=paper, name=name), Basis(table=table)))
    return as_frame(results.columns, lambda: results)


def recomputed(asked: Papers, basis: Basis) -> list[Reproduction]:
    paper = asked.need(Papers.paper)
    if paper == "all" and (asked.name or basis.table):
        raise UsageError("a table's name and --table go with one paper, not with all", "paper")
    if basis.table is None:
        basis.refuse("needs --table")
    table = basis.load() if basis.table else None
    return [_one(name, asked.name, table) for name in (PAPERS if paper == "all" else [paper])]


def as_results(papers: list[Reproduction]) -> Results:
    cells = [
        cell._replace(table=f"{paper.paper} {cell.table}") if len(papers) > 1 else cell
        for paper in papers
        for cell in paper.cells
    ]
    cells_of = {name: words(getattr(cell, name) for cell in cells) for name in Cell._fields[:-1]}
    cells_of["printed"] = words(cell.printed or None for cell in cells)
    cells_of["computed"] = cells_of["computed"].astype(float)
    columns = {(factor if n == "computed" else text)(n): x for n, x in cells_of.items()}
    return Results([], columns, basis=[f"{paper.paper}: {paper.basis}" for paper in papers])


def check_statuses(papers: list[Reproduction]) -> None:
    changed = [
        f"{paper.paper} {c.table}, row {c.row}, column {c.column}: {c.recorded} is now {c.status}"
        for paper in papers
        for c in paper.cells
        if c.status != c.recorded
    ]
    if changed:
        raise Incomplete("\n".join(["the status of some cells has changed:", *changed]))


def _one(paper: str, only: str | None, table: LifeTable | None) -> Reproduction:
    citation, tables = printed_tables(paper)
    chosen = [t for t in tables.values() if only is None or t.name.lower() == only.lower()]
    if not chosen:
        raise ZinsfussError(f"{paper} has no table {only!r}; it has {', '.join(tables)}")
    module = PAPERS[paper]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", Note)
        computed = module.recompute(tables, table)
    basis = f"Recomputed on {table.name}" if table else module.BASIS
    judged = [
        (printed, printed.judge(computed.get(printed.name, {}), table is not None))
        for printed in chosen
    ]
    return Reproduction(paper, citation, basis, judged)
