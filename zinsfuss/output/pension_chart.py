"""`pension --plot`: what each choice has paid by age, above the chance of being alive."""

import numpy as np

from zinsfuss.jobs.pensions.appraisal import BREAK_EVEN_AGE, CHANCE
from zinsfuss.jobs.pensions.wording import LUMP_SUM
from zinsfuss.jobs.pensions.working import ALIVE
from zinsfuss.output.plot import money_ticks, panels_for
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE


def plot_pension(path: str, _: Question[Answer], answer: Answer) -> None:
    """It draws the first case."""
    assert answer.series and answer.currency
    series = answer.series()
    sums = dict(series.columns)
    ages, alive = sums.pop(AGE), sums.pop(ALIVE)
    with panels_for(path, series.heading[0], height_ratios=(3, 1)) as (main, strip):
        for column in [column for column in sums if column.name == LUMP_SUM]:
            main.plot(ages, sums.pop(column), "--", color="0.3", lw=1.2, label=column.name)
        strip.fill_between(ages, 100 * alive, color="#dde5ee", lw=0)
        strip.plot(ages, 100 * alive, color="#1f4e79", lw=1)
        for place, ((column, paid), found) in enumerate(
            zip(sums.items(), answer.methods, strict=True)
        ):
            age, chance, colour = found[BREAK_EVEN_AGE][0], found[CHANCE][0], f"C{place}"
            crossing = f": crosses at {age:.1f}, which {chance:.0%} live to" * bool(
                np.isfinite(age)
            )
            main.plot(ages, paid, color=colour, lw=1.6, label=column.name + crossing)
            if crossing:
                main.plot(age, np.interp(age, ages, paid), "o", color=colour, zorder=4)
                strip.plot(age, 100 * chance, "o", color=colour, markersize=4)
                for panel in main, strip:
                    panel.axvline(age, color=colour, lw=0.7, ls=":")
        money_ticks(main, answer.currency)
        main.set(ylabel="paid to you so far, without interest", ylim=(0, None))
        strip.set(xlabel="your age", ylabel="chance of\nbeing alive", ylim=(0, 105))
        strip.yaxis.set_major_formatter(lambda chance, _: f"{chance:g}%")
        strip.set_xmargin(0)
        main.set_xmargin(0)
