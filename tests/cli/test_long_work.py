"""Large requests take memory in step with their rows, and say that they are long."""

import itertools
import tracemalloc

import pytest

from zinsfuss.base import progress


@pytest.mark.parametrize(
    "line, rows",
    [
        ("annuity --table sult --age 20:100:0.01 --rate 3%", 8001),
        ("invert-rate --table sult --age 20:100:0.01 --value 1.5", 8001),
        ("survival --table sult --age 20:100:0.01 --term 10", 8001),
        ("annuity --certain --term 1000 --frequency 52 --rate 3% --from 4%", 1),
    ],
)
def test_memory_does_not_grow_with_the_square(run, line, rows):
    """A matrix of the rows by themselves, or of the dates by the years, would take over 400 MB."""
    tracemalloc.start()
    try:
        assert len(run(line).rows) == rows and tracemalloc.get_traced_memory()[1] < 60e6
    finally:
        tracemalloc.stop()


class Log(list):
    def advance(self, share, seconds):
        self.append(share)

    def finish(self):
        self.append("end")


def test_an_inner_loop_fills_its_part_of_the_outer():
    with progress.watched_by(log := Log()):
        pairs = [(a, b) for a in progress.tracked("xy") for b in progress.tracked("12")]
    assert len(pairs) == 4 and log[:7] == [0, 0, 0.25, 0.5, 0.5, 0.75, "end"]


@pytest.mark.parametrize("options, notes", [("", 1), ("--quiet", 0)])
def test_long_work_says_once_how_long_it_is(run, monkeypatch, options, notes):
    clock = itertools.count()
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    found = run(f"rider --table sult --age 20:59 --rate 3% --term 5 --incidence 0.01 {options}")
    assert len(found.rows) == 40 and found.err.count("long work, about") == notes


def test_a_large_comparison_says_so_at_the_start(run):
    found = run("compare --table none --age 20:100:0.01 --rate 0%:10%:0.1% --from 4%")
    assert found.err.startswith("Note: each method is to be run on up to 808,101 cases")
