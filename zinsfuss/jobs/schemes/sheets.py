"""The sheets of a scheme's workbook, with grand totals, and with the basis as it was understood."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.limits import MAX_ROWS
from zinsfuss.contracts.contract import Annuity
from zinsfuss.jobs.schemes.basis import COPY, TOTAL, Place, SchemeBasis
from zinsfuss.jobs.schemes.basis_checks import fitting_fields
from zinsfuss.jobs.schemes.scheme import AMOUNT, GROUP, SERVICE_COST, Scheme
from zinsfuss.jobs.schemes.sensitivities import sensitivities
from zinsfuss.jobs.schemes.settings import FIELDS, as_toml
from zinsfuss.results import columns as c
from zinsfuss.results.answers import Results, words
from zinsfuss.results.columns import Column

Sheets = dict[str, Iterable[Results]]  # Each sheet's rows come in parts.
_DEFAULTS_SHOWN = (
    *("timing", "frequency", "fractional", "growth", "married"),
    *("exits", "salary_growth", "attribution", "per_year_of_service"),
)


def sheets_of(scheme: Scheme, vary: Sequence[tuple[str, Any]]) -> Sheets:
    if len(scheme.members.lines) > MAX_ROWS:
        raise ZinsfussError(f"a workbook holds at most {MAX_ROWS:,} members; write CSV")
    return {
        "Totals": [scheme.totals()],
        "Sensitivities": [sensitivities(scheme, vary)],
        "Payments": _with_total([scheme.payments()], c.YEAR, AMOUNT),
        "Members": _with_total(scheme.by_member(), GROUP, c.VALUE, SERVICE_COST),
        "Basis": [understood(scheme)],
    }


def _with_total(parts: Iterable[Results], label: Column, *added: Column) -> Iterator[Results]:
    sums = np.zeros(len(added))
    for part in parts:
        sums += [part.columns[column].sum() for column in added]
        yield part
    row = {column: words([None]) for column in part.columns} | {label: words([TOTAL])}
    yield part._replace(columns=row | dict(zip(added, sums[:, None], strict=True)))


def understood(scheme: Scheme) -> Results:
    """For each benefit, every setting that holds for it, and where that was set."""
    basis, headers = scheme.basis, scheme.members.columns
    rows = [("columns", header, name, "") for name, header in headers.items() if name in FIELDS]
    rows += [("columns", header, COPY, "") for header in scheme.members.copied.headers]
    for group, conditions in basis.groups.items():
        taken = as_toml(conditions) if conditions else "all"
        rows.append((str(Place(group)), "rows", taken, "group"))
        for place in basis.benefits(group):
            for name, written, source in _settings_at(basis, place):
                if name in scheme.replaced:
                    source = "option"
                if name in headers:
                    source += f", where {headers[name]} is empty"
                rows.append((str(place), name, written.strip('"'), source))
    titles = map(c.text, ("applies_to", "key", "value", "set_by"))
    columns = map(words, zip(*rows, strict=True))
    return scheme.results("Basis for", dict(zip(titles, columns, strict=True)))


def _settings_at(basis: SchemeBasis, place: Place) -> Iterator[tuple[str, str, str]]:
    case = basis.holding(place)
    fitting = fitting_fields(case)
    for name in (name for name in case if name in fitting):
        levels = zip(place.levels(), ("file", "group", "benefit"), strict=True)
        level, source = [pair for pair in levels if name in basis.settings[pair[0]]][-1]
        yield name, basis.settings[level][name].written, source
    for name in _DEFAULTS_SHOWN:
        if name in fitting and name not in case:
            default = getattr(Annuity, name, FIELDS[name].default)
            yield name, as_toml(np.asarray(default).item()), "default"
