"""Imports run one way, between packages and between files, however they are spelt."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import zinsfuss
from tests.released.record import parameters_of
from zinsfuss.cli.main import cli

ROOT = Path(__file__).parent.parent
LAYERS = [
    *("base", "interest", "lives", "text", "contracts", "estimation", "files", "request"),
    *("results", "steps", "cases", "jobs", "output", "api", "papers", "cli", "__main__"),
]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "zinsfuss").rglob("*.py")
}
# The only two that import by name, and what they can reach that way.
BY_NAME = {
    "zinsfuss": {"zinsfuss.base.errors", "zinsfuss.papers.reproduce"}
    | {n for n in FILES if ".api." in n},
    "zinsfuss.cli.main": {name for name in FILES if ".commands." in name},
}


@cache
def imported(module):
    """At any depth, so inside functions and under TYPE_CHECKING too."""
    text = FILES[module].read_text(encoding="utf-8")
    assert module in BY_NAME or not ("import_module" in text or "__import__" in text)
    names = set(BY_NAME.get(module, ()))
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {name if name in FILES else node.module for name in inner}
    return names


def layer(module):
    return LAYERS.index(module.split(".")[1])


def test_no_file_is_in_an_import_circle():
    TopologicalSorter({module: imported(module) & FILES.keys() for module in FILES}).prepare()


def test_a_folder_imports_only_those_before_it():
    for module in FILES.keys() - {"zinsfuss"}:
        check_imports(module)


def check_imports(module):
    used = imported(module)
    assert all(layer(other) <= layer(module) for other in used & FILES.keys()), module
    for library, package in ("click", "zinsfuss.cli"), ("rich", "zinsfuss.output"):
        assert module.startswith(package) or library not in {name.split(".")[0] for name in used}


def test_only_the_choice_of_rule_knows_the_released_readings():
    knowing = {module for module in FILES if "zinsfuss.cases.legacy" in imported(module)}
    assert knowing == {"zinsfuss.cases.rules"}


def test_no_job_imports_another():
    for module in (module for module in FILES if module.startswith("zinsfuss.jobs.")):
        used = {
            name.split(".")[2] for name in imported(module) if name.startswith("zinsfuss.jobs.")
        }
        assert used <= {module.split(".")[2]}, module


@pytest.mark.parametrize(
    "command, functions",
    [
        ("annuity", "annuity move value_on_curve"),
        ("insurance", "insurance move value_on_curve"),
        ("premium", "premium move value_on_curve"),
        ("interpolate", "interpolate move"),
        *(
            (name, name.replace("-", "_"))
            for name in ("reserve", "rider", "commutation", "k-table", "survival", "cashflow")
        ),
        ("compare", "compare"),
        ("curve", "curve"),
        ("liability", "liability"),
        ("pension", "pension"),
    ],
)
def test_each_option_has_its_python_keyword(command, functions):
    keywords = set()
    for name in [*functions.split(), "load_table"]:
        keywords.update(*parameters_of(getattr(zinsfuss, name)).values())
    sections = cli.get_command(None, command).sections
    about_files = ("Output", "Many cases")
    options = {p.name for title in sections if title not in about_files for p in sections[title]}
    # Python has `CashFlow` for payments that are certain, and takes numbers with no decimal mark.
    assert options - keywords <= {"certain", "input_decimal"}
