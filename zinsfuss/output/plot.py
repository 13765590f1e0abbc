"""`--plot`: error curves, an estimate within its bounds, and k_n by age and rate."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from zinsfuss.errors import UsageError, missing_extra
from zinsfuss.jobs.answers import LIKELY, Answer, Columns
from zinsfuss.jobs.question import Question
from zinsfuss.numerics.arrays import Flags, Floats
from zinsfuss.output import streams
from zinsfuss.output.drafts import replaced

_POINTS = 161
_MOST_LABELS = 16
_NO_ERROR, _WIDEST_SPREAD = 1e-10, 20
_BANDS = (("lower", "upper"), "0.88", "guaranteed bounds"), (LIKELY, "0.68", "likely range")


@contextmanager
def _panels(path: str, title: str, count: int) -> Iterator[list[Any]]:
    form = Path(path).suffix.lower()[1:]
    if form not in ("png", "svg", "pdf"):
        raise UsageError("--plot needs a file ending in .png, .svg or .pdf")
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("plot", "--plot") from None
    figure = Figure(figsize=(2 + 4.5 * count, 4), layout="constrained")
    # Matplotlib's own wrapping would take dollar signs for mathematics.
    figure.suptitle(textwrap.fill(streams.printable(title), 20 + 48 * count), parse_math=False)
    panels = list(figure.subplots(1, count, squeeze=False)[0])
    yield panels
    for panel in panels:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
        if 0 < len(panel.get_legend_handles_labels()[0]) <= _MOST_LABELS:
            panel.legend(frameon=False, fontsize="small")
    with replaced(path) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a table's name may hold letters that the font lacks
        figure.savefig(file, format=form, dpi=110)


def plot_values(path: str, question: Question[Answer], answer: Answer) -> None:
    """Drawn for the first age, on a fine grid that spans the known and the wanted rates."""
    if "rate" not in answer.keys:
        raise UsageError("--plot needs --rate")
    known, ages, title = answer.known_rates, answer.keys.get("age"), answer.heading()[0]
    ends = [*known, *answer.keys["rate"]]
    margin = 0.01 * (min(ends) == max(ends))
    rates = np.linspace(max(min(ends) - margin, min(ends) / 2 - 0.5), max(ends) + margin, _POINTS)
    if ages is not None and ages.ndim:
        ages, title = ages[0], f"{title}, age {ages[0]:g}"
    rates = np.unique([*rates, *known])
    methods = question.changed(age=ages, rate=rates).answer().methods
    with _panels(path, title, 1 + ("error" in methods[0])) as panels:
        _draw_values(panels[0], 100 * rates, methods, np.isin(rates, known))
        for panel in panels[1:]:
            _draw_errors(panel, 100 * rates, methods)
        for panel in panels:
            panel.set(xlabel="rate (%)")


def _draw_values(panel: Any, rates: Floats, methods: list[Columns], is_known: Flags) -> None:
    for ends, shade, label in _BANDS:
        for own in [own for own in methods if np.isfinite(own.get(ends[0], np.nan)).any()][:1]:
            panel.fill_between(rates, *(own[end] for end in ends), color=shade, lw=0, label=label)
    for own in methods:
        panel.plot(rates, own["value"], label=own["method"][0] if "method" in own else None)
    truth = methods[0]["exact" if "exact" in methods[0] else "value"]
    if "exact" in methods[0]:
        panel.plot(rates, truth, "k:", label="exact")
    if is_known.any():
        panel.plot(rates[is_known], truth[is_known], "ko", label="known")
    panel.set(ylabel="value")


def _draw_errors(panel: Any, rates: Floats, methods: list[Columns]) -> None:
    """With their signs, unless the smallest could then not be seen."""
    with np.errstate(all="ignore"):
        shares = [100 * np.abs(own["error"] / own["exact"]) for own in methods]
    worst = [own[np.isfinite(own)].max(initial=0) for own in shares]
    seen = [own for own in worst if own > _NO_ERROR]
    is_wide = bool(seen) and max(seen) > _WIDEST_SPREAD * min(seen)
    for own, share in zip(methods, shares, strict=True):
        panel.plot(rates, share if is_wide else own["error"], label=own["method"][0])
    if is_wide:
        panel.set(
            yscale="log", ylabel="error, as a share of the value", ylim=(min(seen) / 300, None)
        )
        panel.yaxis.set_major_formatter(lambda share, _: f"{share:g}%")
    else:
        panel.set(ylabel="value − exact")
        panel.axhline(0, color="black", linewidth=0.7)


def plot_k(path: str, title: str, columns: Columns, figure: str) -> None:
    orders = np.unique(columns["order"])[:4]
    degrees = columns.get("degree", 0 * columns["order"])
    with _panels(path, title, len(orders)) as panels:
        for panel, order in zip(panels, orders, strict=True):
            chosen = (columns["order"] == order) & (degrees == degrees.max())
            by_age = len(set(columns["age"])) > 1
            along, across = ("age", "rate") if by_age else ("rate", "age")
            for level in np.unique(columns[across]):
                rows = chosen & (columns[across] == level)
                label = f"{100 * level:g}%" if by_age else f"age {level:g}"
                places = columns[along][rows] * (1 if by_age else 100)
                panel.plot(places, columns[figure][rows], marker=".", label=label)
            panel.set(xlabel="age" if by_age else "rate (%)", ylabel=f"${figure}_{{{order:g}}}$")
