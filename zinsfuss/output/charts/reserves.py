"""The reserve by year, with a line for each rate."""

from typing import TYPE_CHECKING

import numpy as np

from zinsfuss.numerics.arrays import groups
from zinsfuss.numerics.per_row import PerRow
from zinsfuss.output.charts.canvas import ROW, case_label, money_ticks, panels_for, row_key
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE, METHOD, OF_VALUES, PERCENTILE, RATE, SPREAD, VALUE, YEAR

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_reserves(figure: "Figure", question: Question[Answer], answer: Answer) -> None:
    """Several ages, spreads or methods have their own lines too. Other figures are dotted."""
    columns = answer._replace(keys=answer.keys | row_key(question)).with_keys()
    keys = (key for key in (AGE, RATE, SPREAD, ROW, METHOD) if key in columns)
    codes = {key: PerRow.of(columns[key]).which for key in keys}
    named = {key: columns[key] for key, which in codes.items() if which.any() or key is RATE}
    beside = [column for column in (OF_VALUES.exact, PERCENTILE) if column in columns]
    with panels_for(figure, answer.heading()[0]) as (panel,):
        for rows in groups(*reversed(codes.values())):
            rows = rows[np.unique(columns[YEAR][rows], return_index=True)[1]]
            label = case_label(named, rows[0])
            years, marker = columns[YEAR][rows], "." * (len(rows) < 42)
            (line,) = panel.plot(years, columns[VALUE][rows], marker=marker, label=label or None)
            for column in beside:
                panel.plot(years, columns[column][rows], ":", color=line.get_color())
        for column in beside:
            panel.plot([], [], "k:", label=column.title)
        panel.axhline(0, color="black", linewidth=0.7)
        panel.set(xlabel="years since issue", ylabel="reserve")
        panel.locator_params(axis="x", integer=True)
        if answer.currency:
            money_ticks(panel, answer.currency)
