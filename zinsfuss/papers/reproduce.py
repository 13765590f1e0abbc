"""Recomputes a paper."""

from __future__ import annotations

import warnings
from importlib import import_module
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import Note, ZinsfussError
from zinsfuss.mortality.table import LifeTable
from zinsfuss.papers.printed import Cell, PrintedTable, printed_tables

PAPERS = ("christen1930", "jecklin", "lah1951", "lah1952", "lah1953")


class Reproduction(NamedTuple):
    paper: str
    citation: str
    basis: str
    tables: list[tuple[PrintedTable, list[Cell]]]

    @property
    def cells(self) -> list[Cell]:
        return [cell for _, cells in self.tables for cell in cells]


def reproduce(paper: str, only: str | None = None, table: LifeTable | None = None) -> Reproduction:
    """`table` stands in for the paper's own life table."""
    citation, tables = printed_tables(paper)
    chosen = [t for t in tables.values() if only is None or t.name.lower() == only.lower()]
    if not chosen:
        raise ZinsfussError(f"{paper} has no table {only!r}; it has {', '.join(tables)}")
    module = import_module(f"zinsfuss.papers.{paper}")
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", Note)
        computed = module.recompute(tables, table)
    basis = f"Recomputed on {table.name}" if table else module.BASIS
    judged = [(own, own.judge(computed.get(own.name, {}), table is not None)) for own in chosen]
    return Reproduction(paper, citation, basis, judged)
