"""What human mortality can be. docs/tables.md says on which tables the limits were tried."""

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.lives.laws import Makeham
from zinsfuss.lives.table import LifeTable, listed_qx

_LIGHTEST = Makeham(0, 0.0012 / 1.1**65, 1.1)  # It leaves 41 years to live at 65.
_USUAL = Makeham(0.0005, 0.018 / 1.1**65, 1.1)  # It leaves 16 years.
_HEAVIEST = Makeham(0.15, 0.0003, 1.1)  # It leaves 3 years.
_USUAL_AGE, _WINDOW = 65, 20
_FEWEST_AGES = 5
_ADULT_AGE, _OLD_AGE, _OLD_AGES = 15, 90, 15
UNUSUAL = 2.8  # Few real tables have a `level` above this, or below its inverse.
_JUMP, _NOISE = 3, 0.002  # The raw rates of a small people may differ by so much.


def expectancy(table: LifeTable) -> tuple[int, float]:
    """At 65 or else at the first age: that age, and the complete expectation of life."""
    age = _USUAL_AGE if table.first_age <= _USUAL_AGE < table.last_age else table.first_age
    return age, float(np.cumprod(1 - table.qx[age - table.first_age :]).sum() + 0.5)


def absurdity(table: LifeTable, strict: bool = False) -> str | None:
    """Why no people can die like this. A short table may be for teaching, unless `strict`."""
    qx = listed_qx(table)
    qx = np.trim_zeros(qx[qx < 1], "f")
    first = table.last_age - len(qx)
    if not len(qx):
        return "holds only 0 and 1" if len(table.qx) > 2 or strict else None
    if len(qx) > 2 and np.ptp(qx) <= 1e-9 * qx[0]:
        return f"has the same q, {qx[0]:.4g}, at every age"
    start = max(min(_USUAL_AGE, first + len(qx) - _WINDOW), first)
    lost = _years_lost(qx[start - first :])
    least, most = (
        _years_lost(-np.expm1(-law.hazard(np.arange(start, first + len(qx)), 1)))
        for law in (_LIGHTEST, _HEAVIEST)
    )
    too_light = lost < least and (strict or len(qx) >= _FEWEST_AGES)
    if too_light or (lost > most and (strict or len(qx) >= _WINDOW)):
        years = np.cumprod(1 - qx[start - first :]).sum() + 0.5
        up_to = f" up to age {table.last_age}" if table.open_ended else ""
        return f"gives a life expectancy of {years:.1f} at {start}{up_to}"
    adult = qx[max(55 - first, 0) :]
    if len(adult) >= (2 if strict else 35):
        third = max(len(adult) // 3, 1)
        if np.median(adult[-third:]) <= np.median(adult[:third]):
            return "has mortality that does not rise in old age"
    return None


def strangeness(table: LifeTable) -> float:
    """How many powers of e its mortality lies from the usual, at the median age."""
    usual = -np.expm1(-_USUAL.hazard(table.ages, 1))
    return float(np.median(np.abs(np.log(np.maximum(table.qx, 1e-9) / usual))))


def level(table: LifeTable) -> float:
    """Its mortality over the usual, at its last ages up to 90. NaN if it has too few of those.

    In youth, real tables differ a hundredfold. In old age they come close together.
    """
    is_counted = (table.ages <= _OLD_AGE) & (table.qx > 0) & (table.qx < 1)
    ages, qx = table.ages[is_counted][-_OLD_AGES:], table.qx[is_counted][-_OLD_AGES:]
    if len(ages) < _OLD_AGES or ages[-1] < _USUAL_AGE:
        return np.nan
    return float(np.median(-np.log1p(-qx) / _USUAL.hazard(ages, 1)))


def jumps(table: LifeTable) -> list[int]:
    """The adult ages at which q is several times that on both sides, or a small part of it."""
    qx = np.pad(table.qx[:-1], 1, constant_values=np.nan)
    if len(qx) < _WINDOW:
        return []
    own, low, high = qx[1:-1], np.fmin(qx[:-2], qx[2:]), np.fmax(qx[:-2], qx[2:])
    is_far = (own > _JUMP * high + _NOISE) | (own < low / _JUMP - _NOISE)
    return [int(age) for age in table.ages[:-1][is_far] if _ADULT_AGE <= age <= _OLD_AGE]


def deaths_only_fall(table: LifeTable) -> bool:
    """Most people die old. A sum such as T_x, taken for the living, loses most at the start."""
    deaths = -np.diff(table.lx)
    return (
        table.first_age <= _USUAL_AGE
        and len(deaths) >= _WINDOW
        and bool((np.diff(deaths) < 0).mean() > 0.95)
    )


def _years_lost(qx: Floats) -> float:
    return float((1 - np.cumprod(1 - qx)).sum())
