import shutil
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def scheme(run, tmp_path):
    """Values one of the cases. Each pair of `edits` replaces some text in its basis or members."""
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)

    def scheme(name, options="", *edits):
        for old, new in edits:
            paths = [tmp_path / f"{name}.{kind}" for kind in ("toml", "csv")]
            path = next(path for path in paths if old in path.read_text())
            path.write_text(path.read_text().replace(old, new, 1))
        return run(f"scheme {name}.toml --input {name}.csv {options}")

    return scheme
