"""What each choice of pension has paid by age, above the chance of being alive."""

from typing import TYPE_CHECKING

import numpy as np

from zinsfuss.base.arrays import groups
from zinsfuss.base.errors import note
from zinsfuss.jobs.pensions.appraisal import BREAK_EVEN_AGE, CHANCE, MONTHLY
from zinsfuss.jobs.pensions.wording import LUMP_SUM
from zinsfuss.jobs.pensions.working import ALIVE
from zinsfuss.output.charts.canvas import (
    asked_again,
    case_label,
    literal,
    money_ticks,
    panels_for,
    row_key,
)
from zinsfuss.output.streams import printable
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ABREAST, _MOST_CASES = 3, 12


def plot_pension(figure: "Figure", question: Question[Answer], answer: Answer) -> None:
    """Each case has its own panels, but a rate only if an amount depends on it."""
    question, count = question.flat(), len(answer.methods[0][CHANCE])
    keys = {c: x for c, x in answer.keys.items() if c.name == AGE.name or answer.main is MONTHLY}
    keys |= row_key(question)
    rows = sorted(int(rows[0]) for rows in groups(np.zeros(count), *keys.values()))
    if len(rows) > _MOST_CASES:
        note(f"the chart has room for the first {_MOST_CASES} of the {len(rows):,} cases")
    rows, abreast = rows[:_MOST_CASES], min(len(rows), _ABREAST)
    heights = (3, 1) * -(-len(rows) // abreast)
    with panels_for(figure, answer.heading()[0], abreast, heights) as panels:
        pairs = np.array(panels).reshape(-1, 2, abreast).transpose(0, 2, 1).reshape(-1, 2)
        for row, (main, strip) in zip(rows, pairs, strict=False):
            case = asked_again(question.rows(np.array([row]))) if count > 1 else answer
            _draw_case(main, strip, case)
            main.set_title(case_label(keys, row))
        for unused in pairs[len(rows) :].flat:
            unused.set_visible(False)


def _draw_case(main: "Axes", strip: "Axes", answer: Answer) -> None:
    assert answer.series and answer.currency
    sums = dict(answer.series())
    ages, alive = sums.pop(AGE), sums.pop(ALIVE)
    for column in [column for column in sums if column.name == LUMP_SUM]:
        main.plot(ages, sums.pop(column), "--", color="0.3", lw=1.2, label=column.name)
    strip.fill_between(ages, 100 * alive, color="#dde5ee", lw=0)
    strip.plot(ages, 100 * alive, color="#1f4e79", lw=1)
    for place, ((column, paid), found) in enumerate(zip(sums.items(), answer.methods, strict=True)):
        age, chance, colour = found[BREAK_EVEN_AGE][0], found[CHANCE][0], f"C{place}"
        crossing = f": crosses at {age:.1f}, which {chance:.0%} live to" if np.isfinite(age) else ""
        name = literal(printable(column.name))
        if name.startswith("_"):  # A legend would leave it out.
            name = f" {name}"
        main.plot(ages, paid, color=colour, lw=1.6, label=name + crossing)
        if crossing:
            main.plot(age, np.interp(age, ages, paid), "o", color=colour, zorder=4)
            strip.plot(age, 100 * chance, "o", color=colour, markersize=4)
            for panel in main, strip:
                panel.axvline(age, color=colour, lw=0.7, ls=":")
    money_ticks(main, answer.currency)
    main.set(ylabel="paid to you so far, without interest", ylim=(0, None))
    strip.set(xlabel="your age", ylabel="chance of\nbeing alive", ylim=(0, 105))
    strip.yaxis.set_major_formatter(lambda chance, _: f"{chance:g}%")
    strip.tick_params(labelbottom=True)
    strip.set_xmargin(0)
    main.set_xmargin(0)
