"""Records what the installed release answers: python -I tests/released/record.py

Run it with the release itself installed. It writes only the parts that the record still lacks.
"""

import builtins
import inspect
import json
import os
import runpy
import shlex
import warnings
from pathlib import Path
from typing import get_args

import numpy as np
from click.testing import CliRunner

import zinsfuss
from zinsfuss.cli.main import COMMANDS, cli

HERE = Path(__file__).resolve().parent
EXPORTS = {
    "figures": "tafel.csv --sex female",
    "makeham": "sult",
    "adjusted": "hm --loading 120% --age-shift 2",
    "select": "select.csv --selected-at 51",
}


def asked(line):
    """What follows ` <<< ` goes to standard input."""
    line, _, file = line.partition(" <<< ")
    result = CliRunner().invoke(cli, shlex.split(line), file, catch_exceptions=False)
    said = [line for line in result.stderr.splitlines() if line.startswith("Warning: ")]
    return {"code": result.exit_code, "out": result.stdout, "warnings": said}


def answer_to(line):
    """The wording of a warning may change, so only the fact is kept."""
    answer = asked(line)
    return {"code": answer["code"], "out": answer["out"], "warned": bool(answer["warnings"])}


def called(expression):
    try:
        value = eval(expression, {name: getattr(zinsfuss, name) for name in zinsfuss.__all__})
    except (TypeError, ValueError) as error:
        names = (kind.__name__ for kind in type(error).__mro__)
        return {"raises": next(n for n in names if n in zinsfuss.__all__ or hasattr(builtins, n))}
    if isinstance(value, dict):
        return {"columns": {name: column.tolist() for name, column in value.items()}}
    return {"value": np.asarray(value).tolist()}


def parameters_of(function):
    """The names that may be given by position, in order, and those that may be keywords only."""
    parameters = inspect.signature(function, eval_str=True).parameters.values()
    keywords = [p.name for p in parameters if p.kind == p.KEYWORD_ONLY]
    for group in (p.annotation for p in parameters if p.kind == p.VAR_KEYWORD):
        keywords += get_args(group)[0].__annotations__
    return {
        "positional": [p.name for p in parameters if p.kind == p.POSITIONAL_OR_KEYWORD],
        "keywords": keywords,
    }


def options_of(command):
    """Each option, with its choices, or whether it takes a value."""
    return {
        option.opts[0]: list(getattr(option.type, "choices", ())) or not option.is_flag
        for option in cli.get_command(None, command).params
        if option.opts[0].startswith("--")
    }


def main():
    warnings.simplefilter("ignore", zinsfuss.Note)
    os.chdir(HERE / "files")
    folder = HERE / zinsfuss.__version__
    folder.mkdir(exist_ok=True)
    for name, table in EXPORTS.items():
        write_once(folder / f"{name}.toml", asked(f"tables {table} --format toml")["out"])
    (folder / "basis").mkdir(exist_ok=True)
    write_once(folder / "basis" / "first.toml", asked("scheme --init --input staff.csv")["out"])
    member_files = runpy.run_path(HERE / "member_files.py")["questions"]()
    tables = {path.name: zinsfuss.load_table(path) for path in sorted(folder.glob("*.toml"))}
    lines, calls = ((HERE / f"{n}.txt").read_text().splitlines() for n in ("questions", "calls"))
    functions = inspect.getmembers(zinsfuss, inspect.isfunction)
    record = {
        "names": dict.fromkeys(zinsfuss.__all__),
        "parameters": {name: parameters_of(function) for name, function in functions},
        "options": {command: options_of(command) for command in COMMANDS},
        "commands": {line: answer_to(line) for line in lines},
        "warnings": {line: answer_to(line)["warned"] for line in lines},
        "member_files": {line: answer_to(line) for line in map(" <<< ".join, member_files)},
        "calls": {call: called(call) for call in calls},
        "tables": {
            name: [t.name, t.source, t.first_age, t.lx[0], t.qx.tolist()]
            for name, t in tables.items()
        },
    }
    for part, entries in record.items():
        rows = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        write_once(folder / f"{part}.json", "{\n" + ",\n".join(rows) + "\n}\n")


def write_once(path, text):
    if not path.exists():
        path.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
