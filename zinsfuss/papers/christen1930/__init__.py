"""Christen 1930."""

from zinsfuss.api.exact import load_table
from zinsfuss.lives.table import LifeTable, check_ages
from zinsfuss.papers.christen1930.parabolas import parabolas
from zinsfuss.papers.christen1930.survey import fontaine, survey
from zinsfuss.papers.printed import Computed, PrintedTable

BASIS = "Recomputed on the bundled tables; hm-textbook is a reconstruction"


def recompute(tables: dict[str, PrintedTable], table: LifeTable | None) -> dict[str, Computed]:
    book = table or load_table("hm-textbook")
    check_ages(book, [10, 80])
    rows = survey(book) | parabolas(book, tables)
    return fontaine(book, tables["fontaine"]) | {
        name: {label: row(label) for label in tables[name].rows} for name, row in rows.items()
    }
