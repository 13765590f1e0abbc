"""A curve's spot and forward rates, Poukka's numbers, and the chances of survival."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from zinsfuss.base.arrays import groups
from zinsfuss.interest.rates import percent
from zinsfuss.output.charts.canvas import (
    POINTS,
    asked_again,
    axis_label,
    case_label,
    key_label,
    on_axis,
    panels_for,
    row_key,
)
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer, Results
from zinsfuss.results.columns import AGE, RATE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DOTS, _MOST_ORDERS = 30, 4


def plot_curve(figure: "Figure", question: Question[Results], results: Results) -> None:
    """Over the span of the terms, at the first spread. Dots mark the curve's own terms."""
    from zinsfuss.jobs.curves import FORWARD, SPOT, TERM

    given, ends = question.given(), results.columns[TERM]
    spread = np.ravel(given["spread"])[0] if "spread" in given else None
    question = question.changed(spread=spread)
    own = asked_again(question.without("term"))
    first, last = 0 if "term" not in given or len(ends) < 2 else ends.min(), ends.max() or 1
    is_shown = (own.columns[TERM] >= first) & (own.columns[TERM] <= last)
    terms = np.union1d(np.linspace(first, last, 8 * POINTS), own.columns[TERM][is_shown])
    lines = asked_again(question.changed(term=terms)).columns
    curve = next(group for group in question.groups if isinstance(group, CurveSource)).load()
    title, end = own.basis[0].replace(curve.name, Path(curve.name).name), curve.end
    if spread is not None:
        title += f", plus {percent(float(spread))}"
    is_shown &= own.columns[TERM] <= end
    with panels_for(figure, title) as (panel,):
        panel.plot(terms, 100 * lines[SPOT], label="spot", zorder=3)
        forward = "forward, for the year that ends at the term"
        panel.plot(terms, 100 * lines[FORWARD], label=forward, linewidth=1)
        if is_shown.sum() < _MOST_DOTS:
            panel.plot(own.columns[TERM][is_shown], 100 * own.columns[SPOT][is_shown], "C0.")
        if first <= end <= last:
            panel.axvline(end, color="grey", linestyle=":", label="end of the quotes")
        panel.set(xlabel="term (years)", ylabel="yearly effective rate (%)")


def plot_k(figure: "Figure", _: Question[Results], results: Results) -> None:
    from zinsfuss.jobs.k_numbers import DEGREE, ORDER

    columns, shown = results.columns, results.main
    assert shown
    orders = np.unique(columns[ORDER])[:_MOST_ORDERS]
    degrees = columns.get(DEGREE, 0 * columns[ORDER])
    along, across = (AGE, RATE) if len(set(columns[AGE])) > 1 else (RATE, AGE)
    with panels_for(figure, results.heading[0], len(orders)) as panels:
        for panel, order in zip(panels, orders, strict=True):
            chosen = (columns[ORDER] == order) & (degrees == degrees.max())
            for level in np.unique(columns[across]):
                rows = chosen & (columns[across] == level)
                label = key_label(across, level)
                places = on_axis(along, columns[along][rows])
                panel.plot(places, columns[shown][rows], marker=".", label=label)
            panel.set(xlabel=axis_label(along), ylabel=f"${shown.name}_{{{order:g}}}$")


def plot_survival(figure: "Figure", question: Question[Answer], answer: Answer) -> None:
    """By term, or by age if there is but one. With no term, it draws the expectation of life."""
    from zinsfuss.jobs.lifetimes import EXPECTANCY, SURVIVAL, TERM

    columns = answer.with_keys()
    terms = np.nan_to_num(columns[TERM], nan=-1)
    along, across = (TERM, AGE) if len(set(terms)) > 1 else (AGE, TERM)
    shown = SURVIVAL if (terms >= 0).any() else EXPECTANCY
    of_rows = row_key(question, "term")
    named = ({across: columns[across]} if shown is SURVIVAL else {}) | of_rows
    with panels_for(figure, answer.heading()[0]) as (panel,):
        for rows in groups(*of_rows.values(), terms if across is TERM else columns[AGE]):
            rows = rows[np.argsort(columns[along][rows])]
            label = case_label(named, rows[0])
            panel.plot(columns[along][rows], columns[shown][rows], marker=".", label=label)
        panel.set(xlabel=axis_label(along), ylabel=shown.name.replace("_", " "))
