"""A command or an option that does not exist is refused with the one that may have been meant."""

from collections.abc import Collection, Sequence

import click

from zinsfuss.base.wording import did_you_mean, one_of

# People know these commands by other names, which are not spelt alike.
_OTHER_NAMES = {
    "assurance": "insurance",
    "endowment": "insurance",
    "irr": "cashflow",
    "npv": "cashflow",
    "dbo": "liability",
    "obligation": "liability",
    "lump-sum": "pension",
    "expectancy": "survival",
    "life-expectancy": "survival",
    "help": "--help",
    "version": "--version",
}


def no_such_command(ctx: click.Context, typed: str, commands: Sequence[str]) -> click.UsageError:
    other_name = _OTHER_NAMES.get(typed.lower())
    advice = f"; did you mean {other_name}?" if other_name else did_you_mean(typed, commands)
    return click.UsageError(f"there is no command {typed!r}{advice or '.'}", ctx)


def no_such_option(ctx: click.Context, typed: str) -> click.UsageError:
    options = _options_of(ctx.command)
    advice = _as_value(ctx.command, typed) or _by_meaning(typed, options) or _elsewhere(ctx, typed)
    advice = advice or did_you_mean(typed, ["--help", *options])
    return click.UsageError(f"{ctx.info_name} has no option {typed}{advice or '.'}", ctx)


def _options_of(command: click.Command | None) -> list[str]:
    parameters = command.params if command else []
    return [name for one in parameters for name in one.opts if name.startswith("--")]


def _as_value(command: click.Command, typed: str) -> str:
    """It may be a word that some option takes, as --timing takes due."""
    from zinsfuss.request.parsers import FREQUENCY_WORDS

    word = typed.lstrip("-")
    for option in command.params:
        words = getattr(
            option.type, "choices", FREQUENCY_WORDS if option.name == "frequency" else ()
        )
        if word in words and isinstance(option, click.Option):
            return f"; did you mean {option.opts[0]} {word}?"
    return ""


def _by_meaning(typed: str, options: Collection[str]) -> str:
    """The words that stand for a column of a file, such as gender, stand for its option too."""
    from zinsfuss.text.case_headers import likeness

    by_name = {option[2:].replace("-", "_"): option for option in options}
    meant = likeness(typed, by_name)
    return f"; did you mean {by_name[meant.name]}?" if meant else ""


def _elsewhere(ctx: click.Context, typed: str) -> str:
    """An option that is spelt rightly may belong to another command."""
    group = ctx.parent and ctx.parent.command
    if not isinstance(group, click.Group):
        return ""
    owners = [
        n for n in group.list_commands(ctx) if typed in _options_of(group.get_command(ctx, n))
    ]
    return f"; it goes with {one_of(owners)}." if owners else ""
