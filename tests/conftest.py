import csv
import gc
import io
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import zinsfuss
from zinsfuss.cli.main import cli

ROOT = Path(__file__).parent.parent


def pytest_collection_finish():
    """The collector would otherwise search the large libraries again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True, scope="session")
def nothing_is_written_into_the_checkout():
    def files():
        return {path for path in ROOT.iterdir() if path.is_file()}

    before = files()
    yield
    assert files() <= before


class Outcome:
    def __init__(self, result):
        if result.exception and not isinstance(result.exception, SystemExit):
            raise result.exception
        self.code, self.out, self.err = result.exit_code, result.stdout, result.stderr
        self.suggestions = re.findall(r"^  zinsfuss (.*?)(?:  # .*)?$", self.err, re.MULTILINE)

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out, newline="")))

    def numbers(self, column):
        return [float(row[column]) for row in self.rows]

    def number(self, column="value"):
        (number,) = self.numbers(column)
        return number


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and then each command that its error suggests."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def run(line, stdin=None, follow=True):
        found = invoke(line, stdin)
        # Following must not write the files that a test is about to look at.
        if not follow or re.search("--output|--payments|--plot", line):
            return found
        for suggestion in found.suggestions:
            followed = invoke(suggestion, stdin)
            asks_more = followed.suggestions or re.search("(give|needs) --", followed.err)
            assert followed.code == 0 or asks_more, f"{suggestion} leads to {followed.err}"
            assert suggestion not in followed.suggestions and followed.err != found.err
        return found

    return run


def invoke(line, stdin):
    return Outcome(CliRunner().invoke(cli, shlex.split(line), stdin))


@pytest.fixture
def save(tmp_path):
    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def load(save):
    return lambda content, **options: zinsfuss.load_table(save(content), **options)


@pytest.fixture
def real_files():
    folder = ROOT.parent / "shared" / "real-files"
    if not folder.is_dir():
        pytest.skip("publishers' files may not be passed on, and are not beside this checkout")
    return folder
