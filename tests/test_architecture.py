"""Imports run one way."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "zinsfuss"
BELOW_API = {"mortality", "readers", "contracts", "methods"}
MAY_IMPORT = {
    "mortality": set(),
    "readers": {"mortality"},
    "contracts": {"mortality"},
    "methods": {"mortality", "contracts"},
    "api": BELOW_API,
    "papers": {*BELOW_API, "api"},
    "cli": {*BELOW_API, "api", "papers", "click", "rich"},
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                yield f"{start}{alias.name}".removeprefix("zinsfuss.").split(".")[0]


@pytest.mark.parametrize(
    "part", sorted(path.stem for path in PACKAGE.glob("[a-z]*") if path.suffix != ".typed")
)
def test_imports_run_one_way(part):
    files = [*(PACKAGE / part).rglob("*.py")] or [PACKAGE / f"{part}.py"]
    used = {name for path in files for name in imported(path)} & {*MAY_IMPORT, "click", "rich"}
    assert used - {part} <= MAY_IMPORT.get(part, set())
