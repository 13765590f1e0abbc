import click

from zinsfuss.cli import options as shared
from zinsfuss.cli import params, streams
from zinsfuss.cli.options import Options, command_with
from zinsfuss.cli.report import Report, emit, format_of
from zinsfuss.methods import registry


@command_with(
    ("Options", [click.Argument(["name"], type=params.METHODS, required=False)]), shared.OUTPUT
)
def command(options: Options) -> None:
    """List the methods, or explain one.

    \b
    Examples:
      zinsfuss methods
      zinsfuss methods palmqvist
    """
    names = options["name"] or ["all"]
    if "exact" in names:
        click.echo("exact: the sum of the expected payments, each discounted at the wanted rate.")
        return
    chosen = registry.families() if "all" in names else list(map(registry.find, names))
    columns = {
        "method": [entry.family for entry in chosen],
        "source": [entry.source for entry in chosen],
        "needs": [entry.needs.words for entry in chosen],
        "suits": [entry.suits.words for entry in chosen],
    }
    on_screen = format_of(options) == "table"
    if not on_screen or "all" not in names:
        columns["aliases"] = [", ".join(a for a in e.aliases if a != e.name) for e in chosen]
        columns["explanation"] = [entry.explanation for entry in chosen]
    if not on_screen or "all" in names:
        emit(Report(["Methods; `zinsfuss methods NAME` explains one"], columns), options)
        return
    from zinsfuss.cli.terminal import console_on, say

    with streams.destination(options["output"], for_people=True) as file:
        console = console_on(file)
        for name, *facts, explanation in zip(*columns.values(), strict=True):
            say(console, name, "bold")
            say(console, f"{explanation}\n")
            for label, fact in zip(("Source", "Needs", "Suits", "Also"), facts, strict=True):
                if fact:
                    say(console, f"{label}: {fact}")
