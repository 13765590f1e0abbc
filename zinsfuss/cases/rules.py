"""The choice between the strict rule and the released readings. Only this file knows the latter.

Each is imported when it is needed, so that a command with no file starts quickly.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from zinsfuss.text.money import settled
from zinsfuss.text.notation import is_path

if TYPE_CHECKING:
    from zinsfuss.cases.rows import FileRequest, Rule


def rule_for(request: "FileRequest") -> "Rule":
    if request.file.strict:
        from zinsfuss.cases.strict import StrictRule

        return StrictRule(request)

    from zinsfuss.cases.legacy import ReleasedRule

    return ReleasedRule(request)


def typed_figures(
    given: Mapping[str, object], is_strict: bool, is_report: bool, mark: str | None = None
) -> dict[str, object]:
    """The values, with each typed amount as a figure and its rounding."""
    if is_strict:
        from zinsfuss.cases.strict import strictly_settled

        return strictly_settled(given, mark)

    def guess(figures: Mapping[str, object]) -> str | None:
        from zinsfuss.cases.legacy import guessed_mark

        # Beside a file, the mark that was told is that file's.
        is_of_a_file = any(map(is_path, map(given.get, ("input", "curve", "payments"))))
        return mark if mark and not is_of_a_file else guessed_mark(figures, is_report)

    return settled(given, guess)
