"""Results as a Python object shows them."""

from zinsfuss.display import Display, rows_shown
from zinsfuss.output.figures import formatted
from zinsfuss.output.ranges import with_ranges
from zinsfuss.output.streams import printable
from zinsfuss.results.answers import Results


def display_of(results: Results, is_summary: bool = False) -> Display:
    """A summary is laid out as on a terminal. Otherwise the columns have their own names."""
    count = max(map(len, results.columns.values()))
    rows = rows_shown(count)
    results = results._replace(columns={c: x[rows] for c, x in results.columns.items()})
    if is_summary and results.estimates:
        results = with_ranges(results, results.estimates, None, spells_out_unit=True)
    cells = {
        column.title if is_summary else column.name: formatted(column, results, None)
        for column in results.columns
    }
    heading = [printable(line) for line in (*results.heading, *results.basis)]
    return Display(heading, cells, count, list(filter(None, results.remarks)))
