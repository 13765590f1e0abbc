"""`--plot`: error curves, an estimate within its bounds, and k_n by age and rate."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from zinsfuss.errors import UsageError, missing_extra
from zinsfuss.interest.rates import nominal, percent
from zinsfuss.numerics.arrays import Flags, Floats
from zinsfuss.output import streams
from zinsfuss.output.drafts import replaced
from zinsfuss.readers.files.money import MoneyStyle
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE, METHOD, OF_VALUES, RATE, VALUE, Column, Columns, Kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from zinsfuss.jobs.lookups.curves import CurveTerms
    from zinsfuss.request.groups import CurveSource

_POINTS = 161
_MOST_LABELS = 16
_NO_ERROR, _WIDEST_SPREAD = 1e-10, 20
_BANDS = (OF_VALUES.bounds, "0.88", "guaranteed bounds"), (OF_VALUES.likely, "0.68", "likely range")
_EXACT, _ERROR = OF_VALUES.exact, OF_VALUES.error


@contextmanager
def panels_for(
    path: str, title: str, count: int = 1, height_ratios: tuple[int, ...] = (1,)
) -> Iterator[list["Axes"]]:
    """So many stand side by side, or else one above another with these heights."""
    ending = Path(path).suffix.lower()[1:]
    if ending not in ("png", "svg", "pdf"):
        raise UsageError("--plot needs a file ending in .png, .svg or .pdf")
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("plot", "--plot") from None
    rows = len(height_ratios)
    figure = Figure(
        figsize=(2 + 4.5 * count + 1.5 * (rows > 1), 2.8 + 1.2 * rows), layout="constrained"
    )
    # Matplotlib's own wrapping would take dollar signs for mathematics.
    figure.suptitle(textwrap.fill(streams.printable(title), 20 + 48 * count), parse_math=False)
    heights = {"height_ratios": height_ratios}
    panels = [*figure.subplots(rows, count, sharex="col", squeeze=False, gridspec_kw=heights).flat]
    yield panels
    for panel in panels:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
        if 0 < len(panel.get_legend_handles_labels()[0]) <= _MOST_LABELS:
            panel.legend(frameon=False, fontsize="small")
    with replaced(path) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A table's name may hold letters that the font lacks.
        figure.savefig(file, format=ending, dpi=110 if rows == 1 else 160)


def money_ticks(panel: "Axes", money: MoneyStyle) -> None:
    """A long figure in plain units gets a scale."""

    def tick(figure: float, _: object) -> str:
        figure, style = float(f"{figure:.10g}"), money
        for power, scale in ((6, "m"), (9, "bn")) if not money.power else ():
            if abs(figure) >= 10**power:
                style = replace(money, after=scale + money.after, power=power)
        return literal(style.text(figure))

    panel.yaxis.set_major_formatter(tick)


def literal(text: str) -> str:
    """Matplotlib takes dollar signs for mathematics."""
    return text.replace("$", r"\$")


def plot_values(path: str, question: Question[Answer], answer: Answer) -> None:
    """Draws the first age, on a fine grid that spans the known and the wanted rates."""
    if RATE not in answer.keys:
        raise UsageError("--plot needs a flat --rate; `zinsfuss curve --plot` draws a curve")
    known, ages, title = np.array(answer.known_rates), answer.keys.get(AGE), answer.heading()[0]
    ends = [*known, *answer.keys[RATE]]
    margin = 0.01 * (min(ends) == max(ends))
    rates = np.linspace(max(min(ends) - margin, min(ends) / 2 - 0.5), max(ends) + margin, _POINTS)
    if ages is not None and ages.ndim:
        ages, title = ages[0], f"{title}, age {ages[0]:g}"
    rates = np.unique([*rates, *known])
    typed = nominal(rates, question.given().get("compounding", 1))
    methods = question.without("spread").changed(age=ages, rate=typed).answer().methods
    with panels_for(path, title, 1 + (_ERROR in methods[0])) as panels:
        _draw_values(panels[0], _on_axis(RATE, rates), methods, np.isin(rates, known))
        for panel in panels[1:]:
            _draw_errors(panel, _on_axis(RATE, rates), methods)
        for panel in panels:
            panel.set(xlabel=_axis_label(RATE))


def _on_axis(column: Column, values: Floats) -> Floats:
    return values * (100 if column.kind is Kind.RATE else 1)


def _axis_label(column: Column) -> str:
    return column.title + " (%)" * (column.kind is Kind.RATE)


def _draw_values(panel: "Axes", rates: Floats, methods: list[Columns], is_known: Flags) -> None:
    for (low, high), shade, label in _BANDS:
        for found in [m for m in methods if np.isfinite(m.get(low, np.nan)).any()][:1]:
            panel.fill_between(rates, found[low], found[high], color=shade, lw=0, label=label)
    for found in methods:
        panel.plot(rates, found[VALUE], label=found[METHOD][0] if METHOD in found else None)
    truth = methods[0].get(_EXACT, methods[0][VALUE])
    if _EXACT in methods[0]:
        panel.plot(rates, truth, "k:", label=_EXACT.title)
    if is_known.any():
        panel.plot(rates[is_known], truth[is_known], "ko", label="known")
    panel.set(ylabel=_axis_label(VALUE))


def _draw_errors(panel: "Axes", rates: Floats, methods: list[Columns]) -> None:
    """Errors keep their signs, unless the smallest could then not be seen."""
    with np.errstate(all="ignore"):
        shares = [100 * np.abs(found[_ERROR] / found[_EXACT]) for found in methods]
    worst = [share[np.isfinite(share)].max(initial=0) for share in shares]
    seen = [share for share in worst if share > _NO_ERROR]
    is_wide = bool(seen) and max(seen) > _WIDEST_SPREAD * min(seen)
    for found, share in zip(methods, shares, strict=True):
        panel.plot(rates, share if is_wide else found[_ERROR], label=found[METHOD][0])
    if is_wide:
        panel.set(
            yscale="log", ylabel="error, as a share of the value", ylim=(min(seen) / 300, None)
        )
        panel.yaxis.set_major_formatter(lambda share, _: f"{share:g}%")
    else:
        panel.set(ylabel="value − exact")
        panel.axhline(0, color="black", linewidth=0.7)


def plot_curve(path: str, asked: "CurveTerms", source: "CurveSource") -> None:
    """Over the span of the terms, at the first spread. Dots mark the curve's own terms."""
    from zinsfuss.jobs.lookups.curves import FORWARD, SPOT, TERM, listing

    asked = asked.changed(spread=None if asked.spread is None else asked.spread[0])
    own, ends = listing(asked.holding({"term": None}), source), listing(asked, source).columns[TERM]
    first, last = 0 if asked.term is None or len(ends) < 2 else ends.min(), ends.max() or 1
    is_shown = (own.columns[TERM] >= first) & (own.columns[TERM] <= last)
    terms = np.union1d(np.linspace(first, last, 8 * _POINTS), own.columns[TERM][is_shown])
    lines = listing(asked.changed(term=terms), source).columns
    title = own.basis[0] + (
        "" if asked.spread is None else f", plus {percent(float(asked.spread))}"
    )
    with panels_for(path, title, 1) as (panel,):
        panel.plot(terms, 100 * lines[SPOT], label="spot", zorder=3)
        panel.plot(
            terms,
            100 * lines[FORWARD],
            label="forward, for the year that ends at the term",
            linewidth=1,
        )
        if is_shown.sum() < 30:
            panel.plot(own.columns[TERM][is_shown], 100 * own.columns[SPOT][is_shown], "C0.")
        panel.set(xlabel="term (years)", ylabel="yearly effective rate (%)")


def plot_k(path: str, title: str, columns: Columns, figure: Column) -> None:
    from zinsfuss.jobs.lookups.k_numbers import DEGREE, ORDER

    orders, degrees = np.unique(columns[ORDER])[:4], columns.get(DEGREE, 0 * columns[ORDER])
    along, across = (AGE, RATE) if len(set(columns[AGE])) > 1 else (RATE, AGE)
    with panels_for(path, title, len(orders)) as panels:
        for panel, order in zip(panels, orders, strict=True):
            chosen = (columns[ORDER] == order) & (degrees == degrees.max())
            for level in np.unique(columns[across]):
                rows = chosen & (columns[across] == level)
                label = f"{100 * level:g}%" if across is RATE else f"age {level:g}"
                places = _on_axis(along, columns[along][rows])
                panel.plot(places, columns[figure][rows], marker=".", label=label)
            panel.set(xlabel=_axis_label(along), ylabel=f"${figure.name}_{{{order:g}}}$")
