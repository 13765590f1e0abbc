"""Lists of tables and methods, and one table as it was understood."""

import re

from zinsfuss.base.errors import in_silence, note
from zinsfuss.estimation import registry
from zinsfuss.files.tables import catalogue
from zinsfuss.files.tables.soa import SoaEntry, soa_entries
from zinsfuss.lives.table import LifeTable, listed_qx
from zinsfuss.request.basis import Basis
from zinsfuss.results.answers import Results, Title, words
from zinsfuss.results.columns import AGE, METHOD, Columns, factor, text
from zinsfuss.text.words import folded


def bundled_tables(in_full: bool) -> Results:
    with in_silence():
        tables = [Basis(table=name).load() for name in catalogue.bundled()]
    columns = {
        "table": list(catalogue.bundled()),
        "ages": [f"{table.first_age}-{table.last_age}" for table in tables],
        "source": [table.source for table in tables],
        "caveats": [" ".join(table.remarks) for table in tables],
    }
    if not in_full:  # People are shown one row for a pair.
        ages, titles = dict[str, str](), dict[str, str]()
        for name, span, table in zip(catalogue.bundled(), columns["ages"], tables, strict=True):
            title = re.sub(r"(fe)?males$", "by sex", table.source.partition(".")[0])
            ages.setdefault(catalogue.pair_name(name), span)
            titles[catalogue.pair_name(name)] = title
        columns = {"table": [*ages], "ages": [*ages.values()], "what it is": [*titles.values()]}
    heading = "Bundled tables; `zinsfuss tables NAME` shows one, with its source and caveats"
    return Results([heading], _texts(columns), keys=[text("table")])


def found_tables(search: str) -> Results:
    wanted, every = folded(search).lower().split(), _told_apart(list(soa_entries()))
    texts = {entry: folded(" ".join(entry[:4])).lower() for entry in every}
    entries = [entry for entry, said in texts.items() if all(word in said for word in wanted)]
    # Whole words come first, as IRS is also in "first", and male in "female".
    whole = [re.compile(rf"(?<![a-z])(?<!non-){re.escape(word)}") for word in wanted]
    entries.sort(key=lambda entry: sum(not word.search(texts[entry]) for word in whole))
    if not entries:
        note(f"no table of the Society of Actuaries matches {search!r}")
    columns = {name: [getattr(e, name) for e in entries] for name in ("table", "name", "content")}
    return Results(
        [f"Society of Actuaries tables matching {search!r}"], _texts(columns), keys=[text("table")]
    )


def _told_apart(entries: list[SoaEntry]) -> list[SoaEntry]:
    """A name that several tables share gets the words in which their descriptions differ."""
    by_name: dict[str, list[SoaEntry]] = {}
    for entry in entries:
        by_name.setdefault(entry.name, []).append(entry)
    for name, alike in by_name.items():
        by_part = len({entry.description for entry in alike}) < len(alike)
        texts = [
            re.findall(r"\w[^,.:;–]*", e.first_part if by_part else e.description) for e in alike
        ]
        shared = set.intersection(*map(set, texts))
        by_name[name] = [
            entry._replace(name=f"{name} ({more})")
            if (more := _own_words(text, shared, name))
            else entry
            for entry, text in zip(alike, texts, strict=True)
        ]
    return [by_name[entry.name].pop(0) for entry in entries]


def _own_words(phrases: list[str], shared: set[str], name: str) -> str:
    own = (phrase.removeprefix(name).strip(" -") for phrase in phrases if phrase not in shared)
    return ", ".join(filter(None, own))


def one_table(table: LifeTable) -> Results:
    count = len(listed_qx(table))
    columns = {
        AGE: table.ages[:count],
        factor("qx"): table.qx[:count],
        factor("lx"): table.lx[:count],
    }
    ending = f"Whoever reaches {table.last_age} dies within that year." if table.open_ended else ""
    heading = [f"{table.name}, ages {table.first_age} to {int(table.ages[count - 1])}"]
    lines = [table.source and f"Source: {table.source}", *table.remarks, ending]
    return Results(heading, columns, basis=list(filter(None, lines)))


def methods(names: list[str]) -> Results:
    chosen = registry.FAMILIES if "all" in names else list(map(registry.find, names))
    columns = {
        "source": [entry.source for entry in chosen],
        "needs": [entry.needs.words for entry in chosen],
        "suits": [entry.suits.words for entry in chosen],
        "aliases": [", ".join(a for a in e.aliases if a != e.name) for e in chosen],
        "explanation": [entry.explanation for entry in chosen],
    }
    return Results([], {METHOD: words(entry.family for entry in chosen), **_texts(columns)})


def methods_by_needs() -> Results:
    needs = list(dict.fromkeys(entry.needs.words for entry in registry.FAMILIES))
    ranked = sorted(registry.FAMILIES, key=lambda entry: needs.index(entry.needs.words))
    by_row = [entry.needs.words for entry in ranked]
    return Results(
        ["Methods; `zinsfuss methods NAME` explains one, and says what it suits"],
        {
            METHOD: words(f"  {e.family}" for e in ranked),
            text("source"): words(e.source for e in ranked),
        },
        titles=[Title(by_row.index(need), f"Given {need}", is_major=False) for need in needs],
    )


def _texts(columns: dict[str, list[str]]) -> Columns:
    return {text(name): words(cells) for name, cells in columns.items()}
