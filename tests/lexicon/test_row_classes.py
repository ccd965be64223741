"""Rows hide the classes that they inherit from, and never a word."""

import random
from functools import partial

import pytest

import katr
from katr import bundled

NOUN = '#show <sg> <pl>. Noun: <sg> == "<root>" <pl> == "<root>" s.\n'
GLOSSED = (
    '#show <sg>. #label gloss <gloss>. Verb: <sg> == "<root>" <prefix> == .\n'
    'Have: <> == Verb <root> == "<prefix>" have.\n'
    "Be: <> == Verb <root> == be.\n"
)


def as_table(rows):
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    lines = [headings, *([row.get(heading, "") for heading in headings] for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines)


def as_specs(rows):
    def spec(parent, **values):
        return " ".join([parent, *(f"{path}={value}" for path, value in values.items())])

    return [spec(**row) for row in rows]


def with_rows(folder, way, text, rows):
    (folder / "rows.csv").write_text(as_table(rows), "utf-8")
    compiled = partial(katr.compile, path=folder / "theory.katr")
    if way == "directive":
        return compiled(f"{text}\n#lexicon rows.csv .")
    if way == "lexicon":
        return compiled(text, lexicons=[folder / "rows.csv"])
    if way == "lexemes":
        return compiled(text, lexemes=as_specs(rows))
    if way == "extended":
        return compiled(text).extended(as_specs(rows))
    compiled(text).save(folder / "theory.katrc")
    return katr.load(folder / "theory.katrc", lexicons=[folder / "rows.csv"])


@pytest.fixture(params=["directive", "lexicon", "lexemes", "extended", "stored"])
def add(request, tmp_path):
    return partial(with_rows, tmp_path, request.param)


def forms(theory, nodes=None):
    found = theory.generate(nodes, on_error=lambda _: None)
    return {(result.node, result.path, result.form) for result in found}


def row(parent, name="New", **values):
    return {"name": name, "parent": parent, **values}


def test_a_deponent_may_inherit_from_a_word():
    latin = katr.load("latin")
    added = [row("Praise", "Boast", voices="deponent")]
    for theory in (katr.load("latin", lexicons=added), latin.extended(as_specs(added))):
        assert forms(theory, ["laudō"]) == forms(latin, ["Praise"])
        assert theory.lexemes == (*latin.lexemes, "Boast")
        assert theory.query("Boast", "active infinitive present").form == "laudārī"


@pytest.mark.parametrize(
    "text",
    [
        NOUN,
        NOUN.replace("#show <sg> <pl>.", ""),
        '#show <sg> <pl>. Noun: <> == "<root>".',
        '#show <sg> <pl>. Noun: <> == Word <kind> == noun. Word: <sg> == "<root>".',
    ],
    ids=["plain", "no show", "loop", "with a value"],
)
def test_a_class_is_hidden(add, text):
    theory = add(text, [row("Noun", root="cat")])
    assert (theory.lexemes, theory.warnings) == (("New",), ())


@pytest.mark.parametrize("show", ["#show <sg> <pl>.", ""])
@pytest.mark.parametrize(
    "word",
    [
        "<> == Noun <root> == ox",
        "<> == Noun <root> == ox <pl> == !",
        "<sg> == ox <pl> == oxen",
        '<> == Noun <root> == "<stem>" <stem> == ox',
        "<> == ox",
    ],
)
def test_a_word_stays(add, word, show):
    text = NOUN.replace("#show <sg> <pl>.", show) + f"Ox: {word}."
    assert add(text, [row("Ox", pl="oxes")]).lexemes[-2:] == ("Ox", "New")


def test_a_word_stays_whose_root_is_a_rows(tmp_path):
    text = NOUN + 'Bull: <> == Noun <root> == "Ox:<root>".'
    rows = [row("Noun", "Ox", root="ox"), row("Bull", pl="oxen")]
    assert with_rows(tmp_path, "directive", text, rows).lexemes == ("Bull", "Ox", "New")


def test_a_word_stays_that_needs_higher_limits(add):
    doubling = " ".join(f"<n{at}> == <n{at + 1}.> <n{at + 1}.>" for at in range(30))
    text = f"#show <n0>. Long: {doubling} <n30> == a."
    assert add(text, [row("Long", n0="b")]).lexemes == ("Long", "New")


@pytest.mark.parametrize(
    ("added", "hidden"),
    [
        (row("Have", gloss="act", prefix="be"), {"Have"}),
        (row("Be", gloss="exist"), {"Be"}),
        (row("Be", gloss="stay", sg="bide"), set()),
    ],
)
def test_only_the_theorys_own_table_hides_a_model(tmp_path, added, hidden):
    own, given = (with_rows(tmp_path, way, GLOSSED, [added]) for way in ("directive", "lexicon"))
    assert given.lexemes == ("Have", "Be", "New")
    assert set(given.lexemes) - set(own.lexemes) == hidden


def test_a_node_with_a_gloss_is_no_model(tmp_path):
    text = GLOSSED + "Be: <gloss> == exist."
    assert "Be" in with_rows(tmp_path, "directive", text, [row("Be", gloss="live")]).lexemes


def random_rows(rng, parents, paths):
    rows = []
    for number in range(rng.randint(1, 4)):
        values = {path: rng.choice(["ta", "kol"]) for path in rng.sample(paths, rng.randint(0, 2))}
        parent = rng.choice([*parents, *(row["name"] for row in rows)])
        rows.append(row(parent, f"Row{number}", **values))
    return rows


@pytest.mark.parametrize("seed", range(25))
def test_rows_take_no_form_away_and_leave_no_class_shown(add, seed):
    rng = random.Random(seed)
    paths, nodes, text = ["sg", "pl", "root", "stem"], [], "#show <sg> <pl>.\n"
    for number in range(5):
        rules = [f"<> == {rng.choice(nodes)}"] if nodes and rng.random() < 0.7 else []
        for path in rng.sample(paths, rng.randint(1, 2)):
            right = rng.choice(["a", "b c", '"<root>"', '"<stem>" s', "!"])
            rules.append(f"<{path}> == {right}")
        nodes.append(f"Node{number}")
        text += f"Node{number}: {' '.join(rules)} .\n"
    before, rows = katr.compile(text), random_rows(rng, nodes, paths)
    after = add(text, rows)
    shown = forms(before)
    assert shown <= forms(after)
    classes = {row["parent"] for row in rows} & set(nodes) - {node for node, _, _ in shown}
    assert not classes & set(after.lexemes)


@pytest.mark.parametrize("way", ["directive", "lexicon"])
@pytest.mark.parametrize("name", bundled.theories())
def test_rows_take_no_word_from_a_bundled_grammar(tmp_path, name, way):
    source, rng = bundled.theories()[name], random.Random(name)
    for table in bundled.FOLDER.glob(f"{name}.csv"):
        (tmp_path / table.name).write_bytes(table.read_bytes())
    text = "#dialect datr.\n" * (source.suffix == ".dtr") + source.read_text("utf-8")
    before = katr.load(name)
    rows = [
        row(
            parent, f"Row{number}", **dict.fromkeys(rng.sample(["root", "gloss"], number % 3), "ta")
        )
        for number, parent in enumerate(before.nodes)
    ]
    assert set(before.lexemes) <= set(with_rows(tmp_path, way, text, rows).lexemes)
