"""What the options of one run replace in a basis."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.wording import option
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.schemes.basis import COPY, Place, SchemeBasis, about, check_level, meaning_of
from zinsfuss.jobs.schemes.settings import Setting, displaced_by, setting_of, without
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.files import CaseFile
from zinsfuss.request.schemes import BasisChoice
from zinsfuss.text.words import column_key


def with_settings(basis: SchemeBasis, settings: Mapping[str, Setting]) -> SchemeBasis:
    """Each replaces its like wherever the basis has one, or else is set for the whole file."""
    levels = dict(basis.settings)
    for name in sorted(settings, key=lambda name: name not in ("rate", "curve")):
        replaced = displaced_by(name, settings[name].value)
        places = [place for place, level in levels.items() if level.keys() & replaced]
        for place in places or [Place()]:
            with about(option("set", name)):
                check_level(name, place)
            levels[place] = without(levels[place], *replaced) | {name: settings[name]}
    return replace(basis, settings=levels)


def settings_given(choice: BasisChoice, curve: CurveSource) -> dict[str, Setting]:
    """A name may come twice, as for the tables of two sexes."""
    values: dict[str, list[Any]] = {}
    for name, value in choice.set:
        values.setdefault(column_key(name), []).append(value)
    settings = {name: Setting(str(value), value) for name, value in curve.given().items()}
    if choice.rate is not None:
        curve.refuse(f"does not go with {option('rate')}", CurveSource.curve)
        with about(option("rate")):
            settings["rate"] = setting_of(
                "rate", ",".join(map(percent, np.ravel(choice.rate))), None
            )
    for name, given in values.items():
        with about(option("set", name)):
            if settings.keys() & (("rate", "curve") if name in ("rate", "curve") else [name]):
                raise ZinsfussError("another option gives it too")
            settings[name] = setting_of(name, given if len(given) > 1 else given[0], None)
    return settings


def with_columns(basis: SchemeBasis, file: CaseFile) -> SchemeBasis:
    columns = basis.columns | dict.fromkeys(file.pass_through, COPY)
    for header, _, name in (text.rpartition("=") for text in file.map):
        with about(option("map", f"{header}={name}")):
            columns[header] = meaning_of(header, name)
    # Of two spellings of a header, the later holds.
    latest = {column_key(header): (header, meaning) for header, meaning in columns.items()}
    return replace(basis, columns=dict(latest.values()))
