"""What holds under --strict for every field that a row can set, alone and in random company."""

import csv
import io
import random

import pytest
from pytest import approx

from tests.cases.samples import CELLS, COMMANDS, typed
from zinsfuss.cli.main import cli
from zinsfuss.request.fields import FieldGroup
from zinsfuss.request.policies import PolicyTerms

RESULTS = {"value", "rate", "spread", "survival", "percentile", "name"}
# These do nothing by themselves, and so are drawn with the fields that they need.
NEEDS = {
    "also_table": ["also_age"],
    "asset_duration": ["plan_assets"],
    "assume": ["other"],
    "bridge": ["bridge_until"],
    "cola_before_start": ["start_age"],
    "cola_from": ["cola"],
    "decreasing": ["term"],
    "growth_before_start": ["defer"],
    "kind": ["term"],
    "lump_sum_tax": ["cash"],
    "other": ["assume"],
    "paid": ["years"],
    "policies": ["percentile"],
    "reversion": ["also_age"],
    "status": ["also_age"],
    "surrender_value": ["lapse"],
    "survivor": ["spouse_age"],
    "table_before_start": ["start_age"],
    "years": ["paid"],
}


def groups(kind=FieldGroup):
    return [kind, *(group for child in kind.__subclasses__() for group in groups(child))]


def columns_of(command):
    options = {option.name for option in cli.get_command(None, command).params}
    fields = (field for group in groups() for field in group.fields.values())
    return sorted(options & {field.name for field in fields if field.column})


def as_file(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def with_file(run, command, rows, more=""):
    options = {name: x for name, x in COMMANDS[command].items() if name not in rows[0]}
    return run(f"{command} {typed(options)} --input - --strict {more}", as_file(rows))


def with_options(run, command, row):
    return run(f"{command} {typed(COMMANDS[command] | row)}")


def figures(rows):
    """The results, without the columns that only repeat an option."""
    return [
        {name: x for name, x in row.items() if name in RESULTS or name not in CELLS} for row in rows
    ]


def rows_to_try(command):
    """Each field with what it needs, and then random sets of fields."""
    names, draw = columns_of(command), random.Random(command)
    for chosen in [[name] for name in names] + [draw.sample(names, 3) for _ in range(8)]:
        needed = [other for name in chosen for other in NEEDS.get(name, []) if other in names]
        yield {name: CELLS[name].split()[0] for name in [*chosen, *needed]}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_row_is_refused_or_each_field_counts_as_its_option_does(run, command):
    counted = set()
    for row in rows_to_try(command):
        found = with_file(run, command, [row])
        if found.code:
            assert found.out == "" and "Error" in found.err
            continue
        alone = with_options(run, command, row)
        assert alone.code == 0, (row, alone.err)
        check_alike(found.rows, alone.rows, row)
        for name in row:
            other_cell = row | {name: CELLS[name].split()[1]}
            without = {other: cell for other, cell in row.items() if other != name}
            again = (with_options(run, command, other) for other in (other_cell, without))
            assert any(one.code or figures(one.rows) != figures(alone.rows) for one in again), row
            counted.add(name)
    assert len(counted) >= len(columns_of(command)) / 4
    if command == "premium":  # A benefit that no part pays would be refused as idle, and not seen.
        assert counted >= PolicyTerms.fields.keys() & columns_of(command)


def check_alike(from_file, from_options, row):
    for ours, theirs in zip(from_file, from_options, strict=True):
        shared = ours.keys() & theirs.keys() & RESULTS - row.keys()
        assert shared
        for name in shared:
            assert float(ours[name] or 0) == approx(float(theirs[name] or 0), rel=1e-9), row


@pytest.mark.parametrize("start, command", list(enumerate(["annuity", "insurance", "premium"])))
def test_a_total_is_the_sum_of_its_groups_and_of_its_rows(run, start, command):
    """These commands total in one way, so each takes a third of the fields."""
    draw, compared = random.Random(command), 0
    for row in list(rows_to_try(command))[start::3]:
        rows = [
            {name: draw.choice(CELLS[name].split()) for name in [*row, "age", "amount", "count"]}
            | {"team": team}
            for team in "ABAB"
        ]
        each = with_file(run, command, rows, "--pass-through team")
        total = with_file(run, command, rows, "--pass-through team --total")
        by_team = with_file(run, command, rows, "--total --by team")
        assert total.code == by_team.code, row
        if each.code or total.code:
            continue
        assert total.number() == approx(sum(by_team.numbers("value")), rel=1e-12), row
        assert total.number() == approx(sum(each.numbers("value")), rel=1e-10), row
        compared += 1
    assert compared >= 7
