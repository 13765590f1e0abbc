"""The manual's examples run, and say what the product says."""

import doctest
import importlib
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import pytest

import zinsfuss
from zinsfuss.base import calendar
from zinsfuss.cli.main import COMMANDS, cli

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("benchmarks/*.md")])


@pytest.fixture(autouse=True)
def the_day_of_the_examples(monkeypatch):
    """What an improvement changes depends on the year in which one asks."""
    monkeypatch.setattr(calendar, "date", SimpleNamespace(today=lambda: "2027-01-02"))


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [block for page in PAGES for block in pattern.findall(text_of(page))]


EXAMPLES = [
    example.partition("\n")[::2]
    for block in blocks("console")
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]
]


def in_a_shell(line):
    script = f'zinsfuss() {{ "{sys.executable}" -m zinsfuss "$@"; }}; {line}'
    environment = os.environ | {"COLUMNS": "80", "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    done = subprocess.run(
        ["bash", "-c", script],
        cwd=ROOT / "docs" / "examples",
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )
    return done.stderr + done.stdout


@pytest.mark.parametrize("line, shown", EXAMPLES, ids=[line[9:50] for line, _ in EXAMPLES])
def test_console_examples(run, monkeypatch, line, shown):
    if not re.search("--format|--heading", line) and line.startswith("zinsfuss"):
        line += " --format table"
    if line.startswith("zinsfuss") and not re.search("[|<>&;#]", line):
        monkeypatch.chdir(ROOT / "docs" / "examples")
        found = run(line.removeprefix("zinsfuss"))
        assert (found.err + found.out).split() == shown.split()
    else:
        assert in_a_shell(line).split() == shown.split()


@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples(run, tmp_path, command):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    for line in re.findall(
        r"  zinsfuss (.*)", cli.get_command(None, command).help.replace("\\\n", "")
    ):
        found = run(line)
        written = re.search(r"--output (\S+)", line)
        assert found.code == 0 and (Path(written[1]).stat().st_size if written else found.out), line
    assert f"`{command}`" in text_of("commands.md") or f"`{command} " in text_of("commands.md")


def test_python_examples():
    matplotlib.use("agg")
    modules = {"zinsfuss", *(getattr(zinsfuss, name).__module__ for name in zinsfuss.__all__)}
    results = [doctest.testmod(importlib.import_module(name)) for name in modules]
    for page in (page for page in PAGES if "```pycon" in text_of(page)):
        results.append(doctest.testfile(str(page), module_relative=False, encoding="utf-8"))
    assert all(result.attempted and not result.failed for result in results)


def test_the_reference_is_that_of_the_fields():
    assert runpy.run_path(ROOT / ".ci" / "write_reference.py")["text"]() == text_of("reference.md")


def test_the_manual_names_only_options_that_exist():
    commands = (cli.get_command(None, name) for name in COMMANDS)
    options = {name for command in commands for p in command.params for name in p.opts}
    for page in (page for page in PAGES if page.name != "CHANGELOG.md"):
        named = set(re.findall(r"`[^`]*?(--[a-z\d-]*[a-z\d])", re.sub("```.*", "", text_of(page))))
        assert named <= options | {"--help"}, page.name


def test_toml_examples(load):
    *bases, figures, law = blocks("toml")
    assert bases == [(ROOT / "docs" / "examples" / "basis.toml").read_text(encoding="utf-8")]
    figures, law = load(figures), load(law)
    assert figures.last_age == 100 and list(law.qx) == list(zinsfuss.load_table("sult").qx)


def test_the_manual_names_every_public_name():
    assert all(
        f"`{name}" in text_of("api.md") and getattr(zinsfuss, name) for name in zinsfuss.__all__
    )


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", text_of(page))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!https)([^)#]*)#?([^)]*)\)", text_of(page)):
            target = page.parent / file if file else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                file,
                anchor,
            )
