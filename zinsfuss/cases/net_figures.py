"""`assets` makes the known values net, though a value of about their size is more often gross."""

from contextlib import suppress

import numpy as np

from zinsfuss.base.errors import ZinsfussError, in_silence, warn
from zinsfuss.base.wording import option
from zinsfuss.cases.column_names import is_about_plans
from zinsfuss.interest.rates import percent
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import RATE, VALUE
from zinsfuss.text.money import MoneyStyle

_LONGEST_DURATION = 30  # Changes that imply a longer one are those of a larger liability.


def warn_if_gross(question: Question[Answer], file: str = "") -> None:
    """With both readings, for the first case of a flat question that may well be gross."""
    given = question.given()
    if not (given.get("assets") and given.get("known")):
        return
    (assets, _), (rate, (value, _)) = given["assets"], given["known"][0]
    moves = [(other - rate, figure - value) for other, (figure, _) in given["known"][1:]]
    for shift, (change, _), is_share in given.get("change", ()):
        moves.append((shift, np.where(is_share, change * value, change)))
    may_be_gross = (assets > 0) & (value > assets / 2)
    for shift, change in moves:
        may_be_gross = may_be_gross & (np.abs(change) < _LONGEST_DURATION * np.abs(shift) * value)
    rows, is_of_plans = np.flatnonzero(may_be_gross)[:1], is_about_plans(question.fields())
    if not len(rows):
        return
    if file:
        advice = option("pass_through", "assets")
        if is_of_plans:
            advice = option("map", "assets=plan_assets")
        warn(
            f"{file}: the column assets makes value0 net of assets. "
            f"{_readings(question.rows(rows))}: give {advice}. If it is net, "
            f"{option('map', 'assets=assets')} confirms that"
        )
    elif is_of_plans:
        warn(
            f"{option('assets')} makes the value net of assets. {_readings(question.rows(rows))}: "
            f"give {option('plan_assets')} in its place"
        )


def _readings(case: Question[Answer]) -> str:
    given = case.given()
    money = given.get("typed_money") or MoneyStyle()
    with in_silence(), suppress(ZinsfussError):
        if "value" not in given:  # Otherwise a rate is sought.
            net, gross = (one.answer().with_keys() for one in (case, case.without("assets")))
            typed = money.text(given["known"][0][1][0].item(0))
            as_net, as_gross = (money.roughly(x[VALUE][0]) for x in (net, gross))
            return (
                f"So {typed} becomes {as_net} at {percent(round(net[RATE][0], 5))}. If it is the "
                f"whole liability, it becomes {as_gross}"
            )
    return "If it is the whole liability, the result is wrong"
