"""The plan's assets beside its liability: the funded status, and the funded ratio."""

import numpy as np

from zinsfuss.base.arrays import Floats, require
from zinsfuss.base.errors import UsageError, warn
from zinsfuss.base.wording import option
from zinsfuss.jobs.liabilities.revaluation import Revaluation, Revalued
from zinsfuss.request.liabilities import Reported
from zinsfuss.results.columns import FUNDED_RATIO, FUNDED_STATUS, Columns

_LEAST_FUNDED, _MOST_FUNDED = 0.005, 20  # Other ratios come from a slip in the unit.
_LONGEST_DURATION = 100


def funding_of(plan: Revaluation, found: Revalued) -> Columns:
    """Assets that are NaN are not known, and give empty results."""
    known = plan.known
    if known.plan_assets is None:
        known.refuse(f"needs {option('plan_assets')}", Reported.asset_duration)
        return {}
    if known.assets:
        raise UsageError(
            f"{option('assets')} says that the values are net, and {option('plan_assets')} that "
            "they are not; give one of them",
            "plan_assets",
        )
    assets, years = known.plan_assets[0], _duration(known)
    is_sum = ~((assets < 0) | np.isinf(assets))
    require(is_sum, assets, lambda bad: f"a plan's assets cannot be {bad:g}", "plan_assets")
    ratio = assets / plan.start
    if ((ratio > _MOST_FUNDED) | ((ratio > 0) & (ratio < _LEAST_FUNDED))).any():
        warn(f"{option('plan_assets')} is far from the value in size; are both in the same unit?")
    moved = assets * np.exp(-years * (found.rate - plan.start_rate))
    return {FUNDED_STATUS: moved - found.value, FUNDED_RATIO: moved / found.value}


def _duration(known: Reported) -> Floats:
    years = known.asset_duration[0] if known.asset_duration else np.zeros(())
    why = "the assets cannot have a duration of {:g} years"
    require(np.abs(years) <= _LONGEST_DURATION, years, why.format, "asset_duration")
    return years
