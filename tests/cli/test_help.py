"""Help fits on a screen, and a mistyped name is answered with the nearest."""

import re

import click
import numpy as np
import pytest

from zinsfuss.base.wording import nearest
from zinsfuss.cli.main import COMMANDS, cli

VALUE = "annuity --age 65 --rate 4%"


def options_in(text):
    return re.findall(r"(?m)^  (--[a-z\d-]+)", text)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_three_examples_and_a_dozen_options_on_one_screen(run, command):
    text = run(f"{command} --help").out
    assert len(text.splitlines()) <= 40 and max(map(len, text.splitlines())) <= 80
    assert len(re.findall(rf"(?m)^    zinsfuss {command}\b", text)) == 3
    assert 2 <= len(options_in(text)) <= 12 and "\n--help-all explains" in text


@pytest.mark.parametrize("command", COMMANDS)
def test_help_all_has_every_option_explained(run, command):
    options = [p for p in cli.get_command(None, command).params if isinstance(p, click.Option)]
    text = run(f"{command} --help-all").out
    assert set(options_in(text)) == {option.opts[0] for option in options} - {"--help-all"}
    assert max(map(len, text.splitlines())) <= 80
    for option in options:
        assert re.fullmatch(r"(?!Or )[A-Z]\S*( \S+){3,}\.", option.help), option.opts


def test_the_first_page_groups_all_commands_by_what_is_in_hand(run):
    text = run("--help").out
    assert len(text.splitlines()) <= 40 and max(map(len, text.splitlines())) <= 80
    groups = re.findall(r"(?m)^With .*:\n((?:  .*\n)+)", text)
    assert [line.split()[0] for group in groups for line in group.splitlines()] == COMMANDS
    assert len(groups) == 5 and "..." not in "".join(groups) and run("--help-all").out == text


@pytest.mark.parametrize(
    "line, code, advice",
    [
        ("anuity", 2, "did you mean annuity?"),
        ("Pension", 2, "did you mean pension?"),
        ("invert_rate", 2, "did you mean invert-rate?"),
        ("irr", 2, "did you mean cashflow?"),
        ("annuity --tabel sult", 2, "did you mean --table?"),
        ("annuity --interest=4%", 2, "did you mean --rate?"),
        ("annuity --monthly", 2, "did you mean --frequency monthly?"),
        ("annuity --due", 2, "did you mean --timing due?"),
        ("annuity --lump-sum 5", 2, "it goes with pension."),
        ("pension --gender male", 2, "did you mean --sex?"),
        ("pension --age 65 --or --explian", 2, "did you mean --explain?"),
        ("premium --kind endowmnt", 2, "did you mean endowment?"),
        ("annuity --timing early", 2, "due (in advance)"),
        ("methods pouka", 2, "did you mean poukka?"),
        (f"{VALUE} --from 3% --method atuo", 2, "did you mean auto?"),
        (VALUE, 2, "--table is missing. Life table"),
        (f"{VALUE} --table sutl", 1, "did you mean sult?"),
        (f"{VALUE} --table IAM2012", 1, "did you mean iam-2012?"),
        (f"{VALUE} --table 2360", 1, "did you mean soa:2360?"),
        (f"{VALUE} --table mortalty.csv", 1, "did you mean mortality.csv?"),
        (f"{VALUE} --table AM92", 1, "zinsfuss tables --search AM92"),
    ],
)
def test_a_mistyped_name_gets_the_nearest(run, save, line, code, advice):
    save("age,qx\n", "mortality.csv")
    found = run(line)
    assert found.code == code and advice in found.err


@pytest.mark.parametrize("line", ["xyzzy", "annuity --xyzzy", f"{VALUE} --table xyzzy"])
def test_nothing_is_suggested_for_a_name_that_is_like_none(run, line):
    found = run(line)
    assert found.code and "xyzzy" in found.err and "did you mean" not in found.err


def test_one_slip_of_the_finger_is_nearly_always_traced():
    random = np.random.default_rng(22)
    names = [p.opts[0] for p in cli.get_command(None, "annuity").params if len(p.opts[0]) > 6]
    traced = []
    for name in names * 3:
        at = random.integers(2, len(name) - 1)
        dropped, doubled = name[:at] + name[at + 1 :], name[: at + 1] + name[at:]
        swapped = name[:at] + name[at + 1] + name[at] + name[at + 2 :]
        traced += [name in nearest(slip, names) for slip in (dropped, doubled, swapped)]
    assert np.mean(traced) > 0.99


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("zinsfuss pe", "pension"),
        ("zinsfuss annuity --wi", "--wide"),
        ("zinsfuss annuity --table su", "sult"),
        ("zinsfuss pension --monthly 900 --or --sur", "--survivor"),
    ],
)
def test_the_shell_completes(monkeypatch, capsys, typed, offered):
    for name, value in [("_ZINSFUSS_COMPLETE", "bash_complete"), ("COMP_WORDS", typed)]:
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("COMP_CWORD", str(typed.count(" ")))
    with pytest.raises(SystemExit):
        cli.main([], "zinsfuss")
    assert capsys.readouterr().out.split() == [f"plain,{offered}"]
