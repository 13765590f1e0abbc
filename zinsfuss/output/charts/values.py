"""Values by rate or by age. Estimates lie within their bounds, with their errors beside them."""

from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, groups
from zinsfuss.base.errors import UsageError, note
from zinsfuss.base.per_row import PerRow
from zinsfuss.interest.rates import nominal
from zinsfuss.output.charts.canvas import (
    MOST_LABELS,
    POINTS,
    ROW,
    asked_again,
    axis_label,
    case_label,
    first_alike,
    key_label,
    money_ticks,
    on_axis,
    panels_for,
    row_key,
)
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import (
    AGE,
    METHOD,
    OF_VALUES,
    PERCENTILE,
    RATE,
    SPREAD,
    VALUE,
    YEAR,
    Columns,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_NO_ERROR, _WIDEST_SPREAD = 1e-10, 20
_FEW_AGES, _MOST_LINES = 8, 200
_BANDS = (OF_VALUES.bounds, 0.12, "guaranteed bounds"), (OF_VALUES.likely, 0.25, "likely range")
_DASHES = "-", "--", "-.", (0, (7, 2, 1, 2, 1, 2)), (0, (10, 4))
_EXACT, _ERROR = OF_VALUES.exact, OF_VALUES.error


class Case(NamedTuple):
    """The methods' results for one age, at every rate of the chart."""

    methods: list[Columns]
    styles: list[dict[str, Any]]  # Each method's line is drawn so.
    colour: Any = "black"


def plot_values(figure: "Figure", question: Question[Answer], answer: Answer) -> None:
    """Exact values run along the ages if those are many, or if there is but one rate."""
    if VALUE not in answer.methods[0]:
        raise UsageError("a chart shows values at a flat --rate, and not the rate behind a value")
    question = question.flat()
    keys = {c: np.broadcast_to(x, question.shape()) for c, x in answer.keys.items()}
    ages, rates = (len(np.unique(keys.get(column, 0))) for column in (AGE, RATE))
    if METHOD not in answer.methods[0] and ages > (1 if rates == 1 else max(rates, _FEW_AGES)):
        _plot_by_age(figure, question, answer, keys)
    elif RATE in keys:
        _plot_by_rate(figure, question, answer, keys)
    else:
        raise UsageError(
            "a chart needs a flat --rate or several ages; `zinsfuss curve --plot` draws a curve"
        )


def _plot_by_age(
    figure: "Figure", question: Question[Answer], answer: Answer, keys: Columns
) -> None:
    lines = _alike_but_for(question, "age", "birth_date")
    key = RATE if RATE in keys else SPREAD
    named = {c: cells for c, cells in keys.items() if c is key} | row_key(question)
    with panels_for(figure, answer.heading()[0]) as (panel,):
        for rows, colour in zip(lines, _colours(len(lines)), strict=True):
            rows = rows[np.argsort(keys[AGE][rows])]
            label = case_label(named, rows[0]) or None
            values, marker = answer.methods[0][VALUE][rows], _marker(len(rows))
            panel.plot(keys[AGE][rows], values, color=colour, marker=marker, label=label)
        panel.set(xlabel=axis_label(AGE), ylabel=axis_label(VALUE))
        if answer.currency:
            money_ticks(panel, answer.currency)


def _plot_by_rate(
    figure: "Figure", question: Question[Answer], answer: Answer, keys: Columns
) -> None:
    """On a fine grid that spans the known and the wanted rates."""
    known = np.unique(np.hstack([[], *map(np.ravel, answer.known_rates)]))
    low, high = (end([*known, end(keys[RATE])]) for end in (np.min, np.max))
    margin = 0.01 * (low == high)
    rates = np.union1d(np.linspace(max(low - margin, low / 2 - 0.5), high + margin, POINTS), known)
    typed = nominal(rates, question.given().get("compounding", 1))
    firsts = [rows[0] for rows in _alike_but_for(question, "rate", "spread")]
    found = [
        asked_again(question.without("spread").rows(row).changed(rate=typed)).methods
        for row in firsts
    ]
    is_by_age = AGE in keys and len(set(keys[AGE][firsts])) == len(firsts)
    names = [key_label(AGE, keys[AGE][row]) if is_by_age else key_label(ROW, row) for row in firsts]
    cases, places = _styled(found), on_axis(RATE, rates)
    with panels_for(figure, answer.heading()[0], 1 + (_ERROR in found[0][0])) as panels:
        for case in cases:
            _draw_values(panels[0], places, case, np.isin(rates, known), case is cases[0])
        for panel in panels[1:]:
            _draw_errors(panel, places, cases)
        if len(cases) > 1:
            _name_cases(figure, panels, cases, names)
        for panel in panels:
            panel.set(xlabel=axis_label(RATE))
        if answer.currency:
            money_ticks(panels[0], answer.currency)


def _alike_but_for(question: Question[Answer], *names: str) -> list[Ints]:
    """The rows that make each line, in the order in which they were asked."""
    lines = list(groups(first_alike(question, *names)))
    if len(lines) <= _MOST_LINES:
        return lines
    note(f"the chart has room for {_MOST_LINES} of the {len(lines):,} lines, taken evenly")
    return [lines[n] for n in np.linspace(0, len(lines) - 1, _MOST_LINES).round().astype(int)]


def _colours(count: int) -> list[Any]:
    from matplotlib import colormaps

    if count <= _FEW_AGES:
        return [f"C{place}" for place in range(count)]
    return list(colormaps["viridis"](np.linspace(0, 0.9, count)))


def _styled(found: list[list[Columns]]) -> list[Case]:
    """Colours tell the methods apart. With several ages they tell those, and dashes the methods."""
    if len(found) == 1:
        return [Case(found[0], [{"label": _name(one)} for one in found[0]])]
    dashes = dict(zip(map(_name, found[0]), cycle(_DASHES)))
    return [
        Case(methods, [{"color": colour, "ls": dashes.get(_name(m), "-")} for m in methods], colour)
        for methods, colour in zip(found, _colours(len(found)), strict=True)
    ]


def _name(found: Columns) -> str:
    return str(found[METHOD][0]) if METHOD in found else ""


def _name_cases(
    figure: "Figure", panels: list["Axes"], cases: list[Case], names: list[str]
) -> None:
    """The ages get a legend beside the panels or, if they are many, a scale of colours."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize
    from matplotlib.lines import Line2D

    for found, style in zip(cases[0].methods, cases[0].styles, strict=True):
        panels[-1].plot([], [], color="black", ls=style["ls"], label=_name(found))
    if len(cases) <= MOST_LABELS:
        handles = [Line2D([], [], color=case.colour) for case in cases]
        figure.legend(handles, names, loc="outside right center", frameon=False, fontsize="small")
        return
    colours = ListedColormap([case.colour for case in cases])
    scale = figure.colorbar(ScalarMappable(Normalize(-0.5, len(cases) - 0.5), colours), ax=panels)
    ticks = np.arange(0, len(cases), -(-len(cases) // 10))
    scale.set_ticks(ticks.tolist(), labels=[names[tick] for tick in ticks])


def _draw_values(
    panel: "Axes", rates: Floats, case: Case, is_known: Flags, is_labelled: bool
) -> None:
    methods, colour = case.methods, case.colour
    for (low, high), shade, label in _BANDS:
        for found in [m for m in methods if np.isfinite(m.get(low, np.nan)).any()][:1]:
            band = {"color": colour, "alpha": shade, "lw": 0, "label": label * is_labelled}
            panel.fill_between(rates, found[low], found[high], **band)
    for found, style in zip(methods, case.styles, strict=True):
        panel.plot(rates, found[VALUE], **style)
    truth = methods[0].get(_EXACT, methods[0][VALUE])
    if _EXACT in methods[0]:
        panel.plot(rates, truth, "k:", label=_EXACT.title * is_labelled)
    if is_known.any():
        panel.plot(
            rates[is_known], truth[is_known], "ko", ms=4, label="known" if is_labelled else ""
        )
    panel.set(ylabel=axis_label(VALUE))


def _draw_errors(panel: "Axes", rates: Floats, cases: list[Case]) -> None:
    """Errors keep their signs, unless the smallest could then not be seen."""
    lines = [pair for case in cases for pair in zip(case.methods, case.styles, strict=True)]
    with np.errstate(all="ignore"):
        shares = [100 * np.abs(found[_ERROR] / found[_EXACT]) for found, _ in lines]
    worst = [share[np.isfinite(share)].max(initial=0) for share in shares]
    seen = [share for share in worst if share > _NO_ERROR]
    is_wide = bool(seen) and max(seen) > _WIDEST_SPREAD * min(seen)
    for (found, style), share in zip(lines, shares, strict=True):
        panel.plot(rates, share if is_wide else found[_ERROR], **style)
    if is_wide:
        panel.set(
            yscale="log", ylabel="error, as a share of the value", ylim=(min(seen) / 300, None)
        )
        panel.yaxis.set_major_formatter(
            lambda share, _: f"{np.format_float_positional(share, 12, trim='-')}%"
        )
    else:
        panel.set(ylabel="value − exact")
        panel.axhline(0, color="black", linewidth=0.7)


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
            years, marker = columns[YEAR][rows], _marker(len(rows))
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


def _marker(count: int) -> str:
    """Dots would hide a line of many points."""
    return "." if count < 42 else ""
