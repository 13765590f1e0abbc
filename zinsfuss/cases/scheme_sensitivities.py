"""`scheme --sensitivity` gives a row for each shift. `liability` reads them all as one plan."""

from collections.abc import Collection, Iterator

import numpy as np

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.files.rows.number_columns import read_numbers, read_rates
from zinsfuss.files.rows.records import CHUNK_CHARACTERS, Chunk, Records
from zinsfuss.interest.rates import percent
from zinsfuss.text.sensitivities import SHIFTED_IN_YEARS

HEADER = ["assumption", "shift", "value", "change", "flat_rate"]
_ROUNDING = 2  # Figures that were written with --digits may be off by so much.


class SensitivityTable(Records):
    is_rearranged = True

    def __init__(self, records: Records, assumed: Collection[str]) -> None:
        """Besides the rows of the rate, it takes those of the assumptions that are `assumed`."""
        self.name = records.name
        chunk = next(records.chunks(), None)
        if chunk is None or chunk.bad or not {"rate"} < set(chunk.columns[0]):
            raise ZinsfussError(f"{self.name} is no whole table of a scheme's sensitivities")
        self._line, (names, *figures, flat_rates) = chunk.lines[0], chunk.columns
        mark = "," if records.separator == ";" else "."
        shifts, values, changes = (read_numbers(cells, mark)[0] for cells in figures)
        rates, unshifted = read_rates(flat_rates)[0], values - changes
        # The rows of other assumptions have the rate at which nothing is shifted.
        own_rates = rates[np.not_equal(names, "rate")]
        is_one_value = np.ptp(unshifted) <= max(_ROUNDING, 1e-9 * unshifted[0])
        if not (is_one_value and np.ptp(own_rates) == 0 and np.isfinite(shifts + rates).all()):
            raise ZinsfussError(f"{self.name}: its rows do not start from one value at one rate")
        self._cells = {"rate0": percent(own_rates[0]), "value0": _as_money(unshifted[0])}
        others = []
        for name, shift, change, rate in zip(names, shifts, changes, rates, strict=True):
            if name == "rate":
                number = len(self._cells) // 2
                self._cells[f"shift{number}"] = percent(rate - own_rates[0])
                self._cells[f"change{number}"] = _as_money(change)
            elif name.replace("_", " ") in assumed:
                size = f"{shift:+g} years" if name in SHIFTED_IN_YEARS else f"{100 * shift:+.10g}%"
                others.append(f"{name}:{size}={change:+.2f}")
        if others:
            self._cells["other"] = ";".join(others)
        self.header = list(self._cells)

    def without_header(self) -> None:
        raise ZinsfussError(f"{self.name} needs a header")

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        yield Chunk([self._line], [[cell] for cell in self._cells.values()], None, [])


def _as_money(figure: float) -> str:
    """One that was rounded to a unit must not seem to have cents."""
    return f"{figure:.2f}".removesuffix(".00")
