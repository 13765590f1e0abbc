"""A liability's value by rate, in money, with a strip that magnifies its range."""

from typing import TYPE_CHECKING

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.interest.rates import nominal, percent
from zinsfuss.output.charts.canvas import POINTS, asked_again, literal, money_ticks, panels_for
from zinsfuss.output.ranges import with_ranges
from zinsfuss.request.curves import OF_CURVES
from zinsfuss.request.liabilities import Adjustments, check_one_plan
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import OF_VALUES, RATE, VALUE, Columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 5
_LINE, _WANTED = "#1f4e79", "#c0392b"
_BANDS = (
    (OF_VALUES.bounds, "#dde5ee", "bounds, for any positive payments"),
    (OF_VALUES.likely, "#93b3d3", "likely range (9 in 10)"),
)


def plot_liability(figure: "Figure", question: Question[Answer], answer: Answer) -> None:
    assert answer.evidence and answer.evidence.known and answer.money
    check_one_plan(question, "plot")
    known, (wanted,), money = answer.evidence.known, answer.methods, answer.money
    ends = np.concatenate([known.rates, wanted[RATE]])
    margin = max(0.08 * np.ptp(ends), 0.002, 0.005 - np.ptp(ends) / 2)
    rates = np.linspace(max(ends.min() - margin, ends.min() / 2 - 0.5), ends.max() + margin, POINTS)
    flat = question.without("curve", "spread", "shift", *(field.name for field in OF_CURVES))
    flat = flat.changed(rate=nominal(rates, question.given().get("compounding", 1)))
    (line,) = asked_again(flat).methods
    with panels_for(figure, answer.heading()[0], height_ratios=(3, 1)) as (main, strip):
        for panel, centre in (main, 0), (strip, line[VALUE]):
            _draw_bands(panel, 100 * rates, line, centre, is_labelled=panel is main)
            panel.plot(
                100 * rates, line[VALUE] - centre, color=_LINE, lw=1.6 if panel is main else 1
            )
            money_ticks(panel, money)
            panel.set_xlim(100 * rates[0], 100 * rates[-1])
        main.lines[0].set_label("estimate")
        if question.given().keys() & Adjustments.fields.keys():
            (reported,) = asked_again(flat.without(*Adjustments.fields)).methods
            main.plot(100 * rates, reported[VALUE], "--", color="0.5", lw=1, label="as reported")
        _mark_known(main, known, float(answer.assets))
        _mark_wanted(main, answer, is_curve=RATE not in answer.keys)
        # On a curve, the range is not that of the flat rate.
        reach = [wanted[end] - wanted[VALUE] for end in OF_VALUES.likely]
        strip.vlines(100 * wanted[RATE], reach[0], reach[1], color=_WANTED)
        bottom, top = strip.get_ylim()
        strip.set_ylim(min(bottom, 1.2 * reach[0].min()), max(top, 1.2 * reach[1].max()))
        strip.xaxis.set_major_formatter(lambda rate, _: f"{rate:g}%")
        main.set_ylabel("liability")
        strip.set(xlabel="discount rate", ylabel="range about\nthe estimate")


def _draw_bands(
    panel: "Axes", rates: Floats, line: Columns, centre: Floats | float, is_labelled: bool
) -> None:
    for columns, colour, label in _BANDS:
        ends = [line[column] - centre for column in columns]
        if np.isfinite(ends).any():
            panel.fill_between(
                rates, ends[0], ends[1], color=colour, lw=0, label=label * is_labelled
            )
    # Far-fetched payments can make the bounds so wide that all else would be lost.
    low, high = (line[end] - centre for end in OF_VALUES.likely)
    room = (high.max() - low.min()) * (0.12 if is_labelled else 1)
    bottom, top = panel.get_ylim()
    if is_labelled:
        panel.set_ymargin(0.08)
    if top - bottom > high.max() - low.min() + 3 * room:
        panel.set_ylim(max(bottom, low.min() - room), min(top, high.max() + room))


def _mark_known(panel: "Axes", known: KnownValues, assets: float) -> None:
    points = 100 * known.values.rates, known.values.figures - assets
    panel.plot(*points, "o", color="black", markersize=5, label="from the report", zorder=4)


def _mark_wanted(panel: "Axes", answer: Answer, is_curve: bool) -> None:
    (wanted,), results = answer.methods, answer.results()
    label = "on the curve, at the flat rate of equal value" if is_curve else "wanted"
    panel.plot(100 * wanted[RATE], wanted[VALUE], "D", color=_WANTED, label=label, zorder=5)
    texts = with_ranges(results, OF_VALUES, None, spells_out_unit=True).columns[VALUE]
    middle = np.mean(panel.get_xlim())
    for rate, value, text in zip(wanted[RATE], wanted[VALUE], texts, strict=True):
        if len(texts) <= _MOST_LABELS:
            side = 1 if 100 * rate < middle else -1  # Its side of the falling line has room.
            panel.annotate(
                literal(f"{text.strip()} at {percent(round(rate, 5))}"),
                (100 * rate, value),
                (9 * side, 4 * side),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="bottom" if side > 0 else "top",
                color=_WANTED,
                fontweight="bold",
            )
