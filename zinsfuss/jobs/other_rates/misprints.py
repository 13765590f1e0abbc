"""Signs and units that a report leaves to its table's heading, and so are lost in typing."""

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.evidence.bounds import DEFAULT_HORIZON
from zinsfuss.interest.rates import percent
from zinsfuss.numerics.arrays import Flags, first_where, require
from zinsfuss.request.estimate_groups import TypedFigures

_SHORTEST_DURATION = 0.05  # Changes in thousands beside a value in units imply less than this.


def check_signs_and_units(known: TypedFigures, is_liability: bool) -> None:
    if not known.change or len(known.known) != 1:
        return
    ((rate, (value, _)),) = known.known
    gross, style = value + (known.assets[0] if known.assets else 0), known.money
    shifts = [shift for shift, *_ in known.change]
    changes = [np.where(share, size * np.abs(value), size) for _, (size, _), share in known.change]
    is_amount = np.logical_not([share.all() for *_, share in known.change]).all()
    pairs = list(zip(shifts, changes, strict=True))
    for shift in shifts:
        require(shift != 0, shift, lambda _: "a change needs a shift other than 0", "change")

    if (wrong := _all([gross < 0, *(shift * change > 0 for shift, change in pairs)])).any():
        raise ZinsfussError(
            "the obligation is typed as a negative, and its changes likewise; turn every sign, "
            f"so that the value is {style.text(-first_where(wrong, value))}",
            "change",
        )
    are_values = (np.abs(change - value) < 0.4 * value for change in changes)
    have_order = (shift * (change - value) < 0 for shift, change in pairs)
    if is_amount and not known.assets and (wrong := _all([*are_values, *have_order])).any():
        firsts = ((first_where(wrong, rate + by), first_where(wrong, to)) for by, to in pairs)
        options = " ".join(f"--known {percent(at)}={style.typed(to)}" for at, to in firsts)
        raise ZinsfussError(
            f"these look like the values after the shift, and not like changes; if so, give "
            f"{options} in their place",
            "change",
        )
    for shift, change in pairs:
        require(
            shift * change <= 0,
            shift,
            lambda bad: (
                f"a value falls as the rate rises, so the change for {percent(bad)} needs the "
                "other sign"
            ),
            "change",
        )
        with np.errstate(all="ignore"):
            years = np.abs(change / gross / shift)
        is_tiny = (years > 0) & (years < _SHORTEST_DURATION) & is_liability
        is_huge = (np.abs(change) > gross) & (years > 10 * DEFAULT_HORIZON) & (gross > 0)
        if (wrong := np.asarray(is_tiny | is_huge)).any():
            size, whole, implied = (first_where(wrong, a) for a in (np.abs(change), value, years))
            question = "are both in the same unit, and has a percentage its sign %"
            if style.power and 1 < implied * 10**style.power < DEFAULT_HORIZON:
                question = f"was {style.text(size * 10**style.power)} meant"
            raise ZinsfussError(
                f"a change of {size:,.10g} in a value of {whole:,.15g} implies a "
                f"duration of {implied:.2g} years; {question}?",
                "change",
            )


def _all(conditions: list[Flags]) -> Flags:
    return np.asarray(np.all(np.broadcast_arrays(*conditions), axis=0))
