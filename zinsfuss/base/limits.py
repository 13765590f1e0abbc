"""Sizes past which input is refused. docs/tables.md lists them."""

import math

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.wording import option

MAX_FILE_BYTES = 512 * 2**20
MAX_DOCUMENT_BYTES = 64 * 2**20  # XML and workbooks are held in memory whole.
MAX_TOML_BYTES = 4 * 2**20
MAX_BASIS_BYTES = 2**20
MAX_GROUPS = 200  # A scheme's basis may have so many,
MAX_BENEFITS = 20  # and each group so many benefits.
MAX_MARKUP = 400_000  # This counts the tags and attributes of XML.
MAX_SHEET_CELLS = 7_500_000  # These count from A1 to the farthest cell, as calamine lays all out.
MAX_LINE_CHARACTERS = 2**20
MAX_CELLS = 1_500_000  # So many are kept from one file, after picking.
MAX_CURVE_CELLS = 4_000_000  # A history of curves is held whole.
MAX_COLUMNS = 2000
MAX_TEXT_ROWS = 200_000
MAX_AGE = 200
MAX_YEARS = 1000  # This limits a term, a deferral, a horizon and the run of a law.
MAX_FREQUENCY = 366
MAX_ORDER = 40
MAX_KNOWN = 1000
MAX_REPEATS = 1000  # This limits the combinations of repeated options.
MAX_ROWS = 1_000_000


def check_row_count(*lengths: int) -> None:
    if math.prod(lengths) > MAX_ROWS:
        raise ZinsfussError(
            f"{math.prod(lengths):,} result rows are past the limit of {MAX_ROWS:,}; use "
            f"{option('input')}"
        )
