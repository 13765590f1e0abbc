"""From an old basis to the present one, an assumption at a time, on the same members."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import floats
from zinsfuss.base.errors import ZinsfussError, in_silence, note
from zinsfuss.base.progress import tracked
from zinsfuss.jobs.schemes.basis import COPY, Place, SchemeBasis, about
from zinsfuss.jobs.schemes.basis_checks import check_complete
from zinsfuss.jobs.schemes.benefits import VALUE
from zinsfuss.jobs.schemes.overrides import with_settings
from zinsfuss.jobs.schemes.scheme import Scheme
from zinsfuss.jobs.schemes.settings import OF_INTEREST, OF_MEMBER_FILE, Setting, without
from zinsfuss.jobs.schemes.valuation import SchemeValuation
from zinsfuss.request.basis import TableOptions
from zinsfuss.results import columns as c
from zinsfuss.results.answers import Results, words

_STEP = c.text("step")


def movements(scheme: Scheme, old: SchemeBasis) -> Results:
    """The file is read as the present basis reads it, whatever the old one says of its columns."""
    new, members = scheme.basis, scheme.members
    copied = dict.fromkeys([*members.copied.headers, *new.amount_columns()], COPY)
    old = replace(old, columns=copied | new.columns)
    today = {name: x for name, x in new.settings[Place()].items() if name == "valuation_date"}
    is_regrouped = not _has_same_layout(old, new)
    if is_regrouped:
        with in_silence(), about(f"on {old.name}"):
            if members.name == "standard input":
                raise ZinsfussError("its groups differ, so the members must be in a file")
            members = scheme.read(with_settings(old, today), is_present=False)
            if members.skipped != scheme.members.skipped:
                raise ZinsfussError(f"its groups do not take the same rows of {members.name}")

    def value_on(basis: SchemeBasis) -> float:
        with in_silence():
            check_complete(basis, members.columns)
            valuation = SchemeValuation(basis, members, scheme.valuation.files)
            return float(valuation.figures[VALUE].sum())

    try:
        values = {"old basis": value_on(old)}
    except ZinsfussError:  # Some members may have joined since.
        old = with_settings(old, today)
        values = {"old basis": value_on(old)}
        note(f"the members cannot be valued at the date of {old.name}, so it takes the new one")
    steps, waiting = list(_steps_between(old, new)), []
    *earlier, (last, _) = [*steps, ("group", new)] if is_regrouped or not steps else steps
    for name, basis in tracked(earlier):
        waiting.append(name)
        with suppress(ZinsfussError):  # A step that makes no sense alone joins the next.
            values[" and ".join(waiting)] = value_on(basis)
            waiting = []
    if steps or is_regrouped:
        values[" and ".join([*waiting, last])] = scheme.value
    else:
        note(f"{old.name} has the same settings as {new.name}")
    figures = floats(list(values.values()))
    columns = {_STEP: words(values), c.VALUE: figures, c.CHANGE: np.diff(figures, prepend=np.nan)}
    return scheme.results(f"From {old.name} to the value of", columns, _STEP)


def _steps_between(old: SchemeBasis, new: SchemeBasis) -> Iterator[tuple[str, SchemeBasis]]:
    """Each key that differs, with the basis once it has changed. The groups stay the old ones."""
    shared = [place for place in new.settings if _is_shared(place, old, new)]
    differing = [
        name
        for place in shared
        for name in (*new.settings[place], *old.settings[place])
        if _plain(old.settings[place].get(name)) != _plain(new.settings[place].get(name))
    ]
    families: dict[str, list[str]] = {}
    for name in sorted(differing, key=lambda name: name != "valuation_date"):
        if name not in OF_MEMBER_FILE:
            families.setdefault(_family_of(name), []).append(name)
    levels = dict(old.settings)
    for names in families.values():
        for place in shared:
            taken = {name: x for name, x in new.settings[place].items() if name in names}
            levels[place] = without(levels[place], *names) | taken
        yield names[0], replace(old, settings=dict(levels))


def _has_same_layout(old: SchemeBasis, new: SchemeBasis) -> bool:
    places = *old.settings, *new.settings
    return old.groups == new.groups and all(_is_shared(place, old, new) for place in places)


def _is_shared(place: Place, old: SchemeBasis, new: SchemeBasis) -> bool:
    """Benefits are known by their order, so a group's must all be of the same kinds in both."""

    def kinds(basis: SchemeBasis) -> list[object]:
        cases = (basis.holding(benefit) for benefit in basis.benefits(place.group))
        return [
            (case.get("amount_column"), case.keys() & {"pension", "lump_sum"}) for case in cases
        ]

    is_in_both = place in old.settings and place in new.settings
    return is_in_both and (not place.benefit or kinds(old) == kinds(new))


def _family_of(name: str) -> str:
    """A table changes together with what picks it within its file, and so on."""
    if name in OF_INTEREST:
        return "rate"
    if name.startswith("improvement") or name == "base_year":
        return "improvement"
    return "table" if name in TableOptions.fields else name


def _plain(setting: Setting | None) -> object:
    value = setting and setting.value
    return value.tolist() if isinstance(value, np.ndarray) else value
