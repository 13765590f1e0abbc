"""A refusal is a value with its field and its choices. Each way in puts it into its own words."""

import ast
import pickle
import re
from pathlib import Path

import pytest

import zinsfuss as z

TWO_SEXES = "age,male,female\n60,0.2,0.1\n61,0.4,0.2\n62,1,1\n"
SOURCE = sorted(Path(z.__file__).parent.rglob("*.py"))


def test_one_refusal_in_two_voices(run, save):
    path = save(TWO_SEXES)
    with pytest.raises(z.TableError) as refusal:
        z.load_table(path)
    error = pickle.loads(pickle.dumps(refusal.value))
    assert [choice.settings for choice in error.choices] == [
        (("sex", "male"),),
        (("sex", "female"),),
    ]
    assert str(error).endswith('\n  sex="male"\n  sex="female"')
    assert run("tables table.csv").err.endswith("\n  zinsfuss tables table.csv --sex female\n")


def test_a_users_own_words_are_not_taken_for_options(save):
    with pytest.raises(z.TableError, match=r"--rate\.csv holds 2 tables"):
        z.annuity(save(TWO_SEXES, "--rate.csv"), 60, 0.04)


def test_a_scale_and_a_second_table_have_their_own_choices(run, save):
    save("age,a,b\n60,0.01,0.02\n61,0.01,0.02\n", "scale.csv")
    with pytest.raises(z.TableError, match='improvement_column="a"'):
        z.load_table("hm", improvement="scale.csv", base_year=2000, birth_year=1960)
    save(TWO_SEXES)
    refused = run("annuity --table hm --age 60 --rate 4% --also 60:table.csv")
    assert "\n  zinsfuss tables table.csv --output one.toml --sex male\n" in refused.err
    with pytest.raises(z.TableError, match=re.escape('load_table("table.csv", sex="male")')):
        z.annuity("hm", 60, 0.04, also=[("table.csv", 60)])


def test_a_note_names_its_field_in_pythons_words(save):
    short = "age,qx\n" + "".join(f"{age},{0.01 * 1.1 ** (age - 60):.5f}\n" for age in range(60, 85))
    with pytest.warns(z.Note, match='tail="gompertz" extends it'):
        z.annuity(save(short), 65, 0.04)
    with pytest.warns(z.Note, match="the sex picks nothing") as notes:
        z.load_table("sult", sex="male")
    assert notes[0].message.field == "sex"


def test_nothing_searches_or_rewrites_the_text_of_an_error():
    def is_text_of_error(node):
        return re.fullmatch(
            r"str\((error|fault|refusal|\S*outcome)\)|\w+\.message", ast.unparse(node)
        )

    for path in SOURCE:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            inspected = []
            if isinstance(node, ast.Compare):
                inspected = node.comparators
            elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
                is_regex = getattr(node.func.value, "id", "") == "re"
                inspected = node.args if is_regex else [node.func.value]
            assert not any(map(is_text_of_error, inspected)), f"{path}, line {node.lineno}"
