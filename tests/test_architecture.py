"""Imports run one way, between packages and between files, however they are spelt."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import zinsfuss
from tests.released.record import parameters_of
from zinsfuss.cli.main import cli

ROOT = Path(__file__).parent.parent
LAYERS = [
    *("backports", "errors", "limits", "spelling", "display", "numerics", "interest", "mortality"),
    "readers.files",
    *("readers", "readers.tables", "readers.cases", "readers.curves", "contracts"),
    *("evidence", "methods"),
    *("request.groups", "request.estimate_groups", "request.policy_groups", "results", "request"),
    *("jobs", "output", "api", "papers"),
    *("output.reproductions", "cli", "__main__"),
]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "zinsfuss").rglob("*.py")
}
# The only two that import by name, and what they can reach that way.
BY_NAME = {
    "zinsfuss": {"zinsfuss.errors", "zinsfuss.papers.reproduce"}
    | {n for n in FILES if ".api." in n},
    "zinsfuss.cli.main": {name for name in FILES if ".commands." in name},
}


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
    name = f"{module}.".removeprefix("zinsfuss.")
    return LAYERS.index(max((layer for layer in LAYERS if name.startswith(f"{layer}.")), key=len))


def test_no_file_is_in_an_import_circle():
    TopologicalSorter({module: imported(module) & FILES.keys() for module in FILES}).prepare()


@pytest.mark.parametrize("module", sorted(FILES.keys() - {"zinsfuss"}))
def test_a_package_imports_only_those_below_it(module):
    used = imported(module)
    assert all(layer(other) <= layer(module) for other in used & FILES.keys() - {"zinsfuss"})
    for library, package in ("click", "zinsfuss.cli"), ("rich", "zinsfuss.output"):
        assert module.startswith(package) or library not in {name.split(".")[0] for name in used}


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
