"""The command line's words for a field: an option, or the whole command to paste."""

from collections.abc import Sequence

from zinsfuss.base.wording import Choice, Voice, quoted

# Python cannot have `from` and `or` as keywords, and a repeated option is a list.
_OTHER_NAMES = {"old_rates": "from", "old_rate": "from", "alternatives": "or", "tables": "table"}
_ADD_UP = "map", "pass_through", "where", "improvement_where"  # Another of these replaces none.


def option_of(field: str) -> str:
    return f"--{_OTHER_NAMES.get(field, field).replace('_', '-')}"


class CommandLine(Voice):
    def __init__(self, arguments: Sequence[str]) -> None:
        self._arguments = list(arguments)

    def name(self, field: str) -> str:
        return option_of(field)

    def setting(self, field: str, value: str) -> str:
        return f"{option_of(field)} {quoted(value)}"

    def choice(self, choice: Choice) -> str:
        if choice.table:
            command = ["tables", choice.table, "--output", "one.toml"]
        else:
            command = self._without({field for field, _ in choice.settings if field not in _ADD_UP})
        settings = (self.setting(*setting) for setting in choice.settings)
        return " ".join([*map(quoted, ["zinsfuss", *command]), *settings])

    def how_to_pick(self) -> str:
        return (
            "Options pick within --table only. Write that table out by `zinsfuss tables`, with "
            "them and --output one.toml, and name one.toml here"
        )

    def _without(self, fields: set[str]) -> list[str]:
        """The user's own arguments, less these options and their values."""
        options = set(map(option_of, fields))
        pairs = zip(["", *self._arguments], self._arguments, strict=False)
        return [now for before, now in pairs if not {before, now.partition("=")[0]} & options]
