"""Writes docs/reference.md from the fields' declarations: python .ci/write_reference.py

A test fails while the page is stale.
"""

import re
import textwrap
from collections import Counter
from pathlib import Path

import click

from zinsfuss.cli.main import COMMANDS, cli

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
HEAD = """# Reference

This page lists every option, first those of one command and then those that several share.
`zinsfuss COMMAND --help-all` shows which of them a command has. In a file, in a scheme's basis
and in Python, write the name without `--`, and with `_` for `-`.

`.ci/write_reference.py` writes this page from the fields' declarations.
"""


def item(option, commands=()):
    # What is typed stands as code, so that Markdown leaves its signs alone.
    sentence = re.sub(r"(?<![`\w-])(--[\w-]+|\*(?= ))", r"`\1`", option.help)
    where = f" (on {', '.join(commands)})" if commands else ""
    line = f"- `{option.opts[0]}`{where}: {sentence}"
    return textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False)


def options():
    """Each distinct option, with its section of --help-all and the commands that have it."""
    found = {}
    for name in sorted(COMMANDS, key=lambda name: name != "annuity"):  # Its sections are the usual.
        for title, members in cli.get_command(None, name).sections.items():
            for option in members:
                if isinstance(option, click.Option) and option.name != "help_all":
                    found.setdefault(item(option), (option, title, []))[2].append(name)
    return list(found.values())


def text():
    every, pieces, topics = options(), [HEAD, "## Commands\n"], {}
    for name in COMMANDS:
        pieces.append(f"### `{name}`\n\n{cli.get_command(None, name).get_short_help_str(100)}\n")
        own = [item(option) for option, _, commands in every if commands == [name]]
        if own:
            pieces.append("\n".join(own) + "\n")
    shared = [entry for entry in every if len(entry[2]) > 1]
    meanings = Counter(option.name for option, _, _ in shared)
    for option, title, commands in shared:
        line = item(option, commands if meanings[option.name] > 1 else ())
        topics.setdefault("The case" if title == "Options" else title, []).append(line)
    pieces.append("## Shared options\n")
    pieces += (f"### {title}\n\n" + "\n".join(lines) + "\n" for title, lines in topics.items())
    return "\n".join(pieces)


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
