"""A scheme's expected payments by year, with a colour for each group."""

from typing import TYPE_CHECKING

import numpy as np

from zinsfuss.output import streams
from zinsfuss.output.charts.canvas import literal, money_ticks, panels_for
from zinsfuss.request.question import Question

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from zinsfuss.jobs.schemes.scheme import Scheme

_LEAST_SHOWN = 0.002  # Later years, with less than this share of the peak, would be invisible.


def plot_payments(figure: "Figure", _: Question["Scheme"], scheme: "Scheme") -> None:
    by_group = scheme.valuation.payments[0]
    totals = by_group.sum(axis=0)
    count = np.flatnonzero(totals >= _LEAST_SHOWN * totals.max())[-1] + 1
    years, below = np.arange(1, count + 1), np.zeros(count)
    with panels_for(figure, f"Expected payments to the members of {scheme.members.name}") as (
        panel,
    ):
        for group, amounts in zip(scheme.basis.groups, by_group[:, :count], strict=True):
            if amounts.any():
                label = literal(streams.printable(group))
                panel.bar(years, amounts, bottom=below, width=0.9, label=f" {label}")
                below = below + amounts
        money_ticks(panel, scheme.members.currency)
        panel.set(xlabel="year", ylabel="expected payments in the year", xlim=(0, count + 1))
        panel.set_axisbelow(True)
