"""What a column is comes from its declaration. These names all suggest something else."""

import io

import numpy as np
from pytest import approx

from zinsfuss.cases.totals import Totals
from zinsfuss.files.encodings import Dialect
from zinsfuss.files.rows.records import Chunk
from zinsfuss.output.figures import formatted
from zinsfuss.output.writers import Writer
from zinsfuss.results.answers import Answer, Results
from zinsfuss.results.columns import VALUE, Column, Kind

SHARE, RATE_BY_NAME = Column("lower", Kind.RATE), Column("rate", Kind.FACTOR)
CEILING, SUM = Column("lower_", outwards=1), Column("duration", Kind.MONEY, adds_up=True)


def test_a_terminal_shows_percentages_by_kind():
    results = Results([], {SHARE: np.array([0.0425]), RATE_BY_NAME: np.array([0.0425])}, keys=[])
    assert [formatted(column, results, 2) for column in results.columns] == [["4.25%"], ["0.04"]]


def test_csv_rounds_outwards_only_where_that_is_declared():
    writer, figures = Writer(io.StringIO(), [], 1, Dialect(), True), np.array([0.21, 0.29])
    assert writer.cells(CEILING, figures) == ["0.3", "0.3"]
    assert writer.cells(SHARE, figures) == ["0.2", "0.3"]


def test_a_total_adds_up_what_is_declared_to_and_averages_other_factors():
    figures, totals = np.array([10.0, 20]), Totals([{"rate": 0.03}], payments=None)
    columns = {VALUE: np.array([1.0, 3]), SUM: figures, CEILING: figures}
    totals.add(Answer([columns], {}), Chunk([2, 3], [], None, []), np.arange(2))
    found = totals.results("file", {}, None).columns
    assert (found[VALUE], found[SUM], found[CEILING]) == approx((4, 30, 17.5))
