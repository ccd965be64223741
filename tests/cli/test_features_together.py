"""Theories that use the language's features in combination, through every command."""

import json
from itertools import combinations
from pathlib import Path
from random import Random
from typing import NamedTuple

import pytest
from click.testing import CliRunner

import katr
from katr.cli import COMMANDS, main
from katr.formats import FORMATS
from katr.workbench.server import create_app
from katr.workbench.state import Workbench
from tests.searches import scaled

FEATURES = ("uses", "load", "#lexicon", "--lexicon", "--lexeme", "rewrites", "conditions")
FEATURES += ("sound rules", "declarations")
EVERY_SET = [
    set(some) for size in range(len(FEATURES) + 1) for some in combinations(FEATURES, size)
]
# Each two features meet in these, and each is also tried without each other one.
MOST = [set(FEATURES), *(set(FEATURES) - {one} for one in FEATURES)]
both_dialects = pytest.mark.parametrize("suffix", [".katr", ".dtr"])


class Case(NamedTuple):
    file: str
    settings: dict
    rows: list[tuple[str, str, str]]

    @property
    def flags(self):
        given = [(f"--{key[:-1]}", each) for key, all_ in self.settings.items() for each in all_]
        return [word for pair in given for word in pair]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_case(features, suffix):
    """Write the theory's files, and work out the forms that it must give."""
    ending = "Ending: <> == Last:<a s .>." if "uses" in features else "Ending: <> == s."
    lines = [
        "#vars $number: sg pl. #show <$number>. #hideInternal.",
        'Noun: <sg> == "<root>" <pl> == "<root>" Ending <dual> == "<root>" o <kind> == single.',
        "Fox: <> == Noun <root> == fox <kind> == paired.",
        "#load part." if "load" in features else ending,
    ]
    Path(f"part{suffix}").write_text(ending, "utf-8")
    Path("own.csv").write_text("name,parent,root\nЁж,Noun,ёж\n", "utf-8")
    Path("more.tsv").write_text("name\tparent\troot (text)\nRed\tFox\tred fox\n", "utf-8")
    roots, settings = {"Fox": "fox"}, {}
    if "uses" in features:
        lines.append("#uses Last.")
    if "rewrites" in features:
        lines.append("#sandhi x s $ => xes .")
    if "sound rules" in features:
        lines.append("#rewrite ∅ => ы / ж _ s # .")
    if "declarations" in features:
        lines.append("#citation <sg>. #tags Noun=N. #label <pl> many title Nouns.")
    if "conditions" in features:
        lines.append("#showif <kind> == paired #then <dual>.")
    if "#lexicon" in features:
        lines.append("#lexicon own.csv.")
        roots["Ёж"] = "ёж"
    if "--lexicon" in features:
        settings["lexicons"], roots["Red"] = ["more.tsv"], "red fox"
    if "--lexeme" in features:
        settings["lexemes"], roots["ax"] = ["Noun root=ax"], "ax"
    if "conditions" not in features:
        lines[2] = lines[2].replace(" <kind> == paired", "")
    Path(f"main{suffix}").write_text("\n".join(lines) + "\n", "utf-8")
    rows = []
    for node, root in roots.items():
        plural = root + ("es" if "rewrites" in features and root.endswith("x") else "s")
        plural = plural.replace("жs", "жыs") if "sound rules" in features else plural
        rows += [(node, "sg", root), (node, "pl", plural)]
        if "conditions" in features and root.endswith("fox"):
            rows.append((node, "dual", f"{root}o"))
    return Case(f"main{suffix}", settings, rows)


@both_dialects
def test_every_combination_gives_its_forms(suffix):
    # At the length that CI sets, these are all the sets.
    for features in Random(0).sample(EVERY_SET, len(EVERY_SET))[: scaled(len(EVERY_SET) // 4)]:
        case = write_case(features, suffix)
        source = katr.load(case.file, **case.settings)
        source.save("main.katrc")
        katr.load(case.file).save("bare.katrc")
        for theory in (source, katr.load("main.katrc"), katr.load("bare.katrc", **case.settings)):
            rows = [(each.node, *each.path, each.form) for each in theory.generate()]
            assert (rows, theory.warnings) == (case.rows, ()), features


@both_dialects
@pytest.mark.parametrize("features", MOST, ids=["all", *(f"no {one}" for one in FEATURES)])
def test_every_command(features, suffix):
    case = write_case(features, suffix)
    tsv = "".join("\t".join(row) + "\n" for row in case.rows)
    Path("gold.tsv").write_text(tsv, "utf-8")
    new = "".join(f"New{node}\t{cell}\tb{form}\n" for node, cell, form in case.rows)
    Path("new.tsv").write_text(new, "utf-8")
    nodes = list(dict.fromkeys(node for node, _, _ in case.rows))
    node, cell, form = case.rows[-1]
    tried = set()

    def run(*words, stdin=None):
        tried.add(words[0])
        done = CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)
        assert (done.exit_code, "error" in done.output) == (0, False), (words, done.output)
        return done.stdout

    run("compile", case.file, *case.flags, "-o", "main.katrc", "--warnings-as-errors")
    run("compile", case.file, "-o", "bare.katrc")
    for theory in ([case.file, *case.flags], ["main.katrc"], ["bare.katrc", *case.flags]):
        theory = [*theory, "--warnings-as-errors"]
        assert run("generate", *theory, *nodes) == tsv
        for name in FORMATS:
            run("generate", *theory, *nodes, "-f", name, "-o", f"out{FORMATS[name].suffixes[0]}")
        assert run("query", *theory, node, cell, "-f", "tsv") == f"{node}\t{cell}\t{form}\n"
        assert run("analyze", *theory, form) == f"{form}\t{node}\t{cell}\t{form}\n"
        text = run("analyze", *theory, "--text", "-f", "conllu", stdin=f"«{form.capitalize()}»")
        assert f"Analyses={node}:" in text.split("\n")[4]
        guessed = "boxes" if "rewrites" in features else "boxs"
        assert f"\t?Noun\tpl\t{guessed}\tguess\t" in run("analyze", *theory, "--guess", guessed)
        assert run("lookup", *theory, stdin=f"{form}\n") == f"{form}\t{node}+{cell}\n\n"
        assert run("explain", *theory, node, cell).endswith(f"= {form}\n")
        mistyped = CliRunner().invoke(main, ["query", *theory, node, cell.upper()])
        assert f"no rule names '{cell.upper()}', did you mean '{cell}'?" in mistyped.stderr
        spelled, segmented, gloss = run("gloss", *theory, form, "-f", "tsv").strip().split("\t")
        assert (spelled, segmented.replace("-", ""), gloss[-2:]) == (form, form, cell[:2].upper())
        assert segmented in run("generate", *theory, node, "--segmented")
        assert "warning" not in run("check", *theory)
        assert "(100.0%)" in run("test", *theory, "gold.tsv").split("\n")[0]
        run("fit", *theory, "new.tsv", "-o", "fitted.csv")
        assert (
            run("generate", *theory, "--lexicon", "fitted.csv", *map("New{}".format, nodes)) == new
        )
        assert run("diff", theory[0], *theory) == ""
        boxes = json.loads(run("graph", *theory, "-f", "json"))["boxes"]
        assert node in {name for box in boxes for name in box["nodes"]}
        assert f"node {node}:" in run("disasm", *theory)
        lines = f"{node} {cell}\n:explain\n{node}\n:rules {node}\n:lexemes\n:check\n:reload\n"
        assert f"{node}:<{cell}> = {form}" in run("repl", *theory, stdin=lines)
        lines = f":analyze {form}\n:text {form}.\n"
        assert run("repl", *theory, stdin=lines).count(f"{node}:<{cell}>") == 2
    run("fmt", case.file, f"part{suffix}")
    assert run("generate", case.file, *case.flags, *nodes) == tsv
    run("chart", "induce", "gold.tsv", "-o", "induced.chart")
    assert sorted(run("chart", "forms", "induced.chart").splitlines()) == sorted(tsv.splitlines())
    gold = Path("gold.tsv").read_text("utf-8")
    Path("gaps.tsv").write_text(gold.partition("\n")[0].rpartition("\t")[0] + "\t\n", "utf-8")
    for examples in ("gold.tsv", "induced.chart"):
        filled = run("chart", "complete", examples, "gaps.tsv", "--layout", "katr")
        assert filled == gold.partition("\n")[0] + "\n"
    for flags in ([], ["--cell-names"], ["--lexicon", "induced.csv"]):
        run("chart", "theory", "induced.chart", "-o", "induced.katr", *flags)
        assert "(100.0%)" in run("test", "induced.katr", "gold.tsv", "--exact").split("\n")[0]
    # The first takes no theory, and the second is the workbench, which is tried below.
    assert tried | {"list", "serve"} == {name for names in COMMANDS.values() for name in names}


@both_dialects
def test_the_workbench(suffix):
    case = write_case(set(FEATURES), suffix)
    workbench = Workbench(case.file, {"limits": katr.Limits(), **case.settings}, 60)
    client = create_app(workbench, port=8123, token="secret").test_client()

    def post(route, **body):
        headers = {"Host": "127.0.0.1:8123", "X-Katr-Token": "secret"}
        response = client.post(f"/api/{route}", json=body, headers=headers)
        assert response.status_code == 200, response.text
        return response

    try:
        text = post("open", document="(file)").json["text"]
        compiled = post("compile", document="(file)", text=text).json
        assert (compiled["lexemes"], compiled["problems"]) == (["Fox", "Ёж", "Red", "ax"], [])
        revision = compiled["revision"]
        assert post("tables", revision=revision, lexeme="Red").json["remarks"] == []
        assert post("explain", revision=revision, node="ax", path=["pl"]).json["form"] == "axes"
        assert post("analyze", revision=revision, form="red foxo", loose=False).json["total"] == 1
        analyzed = post("text", revision=revision, text="Red\nfoxo, ёжыs", loose=False).json
        assert analyzed["summary"].startswith("2 of 2 words")
        guesses = post("guess", revision=revision, form="boxes").json["guesses"]
        assert ("Noun root=box", "many") in [(each["word"], each["label"]) for each in guesses]
        table = {"name": "pasted", "text": "lemma,sg,pl\nbox,box,boxes", "exceptions": False}
        assert post("fit", revision=revision, **table).json["csv"].endswith("\nbox,Noun,box\n")
        word = {"name": "", "parent": "Noun", "values": {"root": "box"}, "top": []}
        sentence = post("try", revision=revision, **word).json["sentence"]
        edited = post("compile", document="(file)", text=f"{text}\n{sentence}").json["revision"]
        assert post("explain", revision=edited, node="Box", path=["pl"]).json["form"] == "boxes"
        changed = post("impact", baseline=revision, revision=edited).json["words"]
        assert [node for node, _, _ in changed] == ["Box"]
        lexicon = {"document": "(file)", "lexicon": compiled["lexicons"][0]["file"]}
        drafts = {lexicon["lexicon"]: post("open", **lexicon).json["text"]}
        drafted = post("compile", document="(file)", text=text, drafts=drafts).json
        assert drafted["revision"] == revision
        problems = post("check", revision=revision).json["problems"]
        assert {problem["severity"] for problem in problems} <= {"note"}
        assert post("graph", revision=revision, lookups=True).json["edges"]
        assert post("export", revision=revision, format="tsv").text.count("\n") == len(case.rows)
    finally:
        workbench.close()


@pytest.mark.parametrize("theory", ["main.katr", "main.katrc"])
def test_a_cell_with_several_forms_in_every_command(theory):
    Path("main.katr").write_text(
        '#show <sg> <pl>. #citation <sg>. Noun: <sg> == "<root>" <pl> == "<root>" {s | en}.\n'
        "#rewrite ∅ => e / x _ s .\n",
        "utf-8",
    )
    Path("words.csv").write_text("name,parent,root\nOx,Noun,{ox | ok}\n", "utf-8")
    katr.load("main.katr").save("main.katrc")
    plurals = ["oxes", "oxen", "oks", "oken"]

    def run(command, *words, stdin=None):
        arguments = [command, theory, *words, "--lexicon", "words.csv"]
        done = CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.stdout

    def has_all(text):
        return [form for form in plurals if form in text] == plurals

    assert run("query", "ok", "pl", "-f", "tsv") == "".join(f"Ox\tpl\t{f}\n" for f in plurals)
    for name in FORMATS.keys() - {"xlsx", "parquet", "paralex"}:
        assert has_all(run("generate", "ox", "-f", name)), name
    for name in ("xlsx", "parquet", "paralex", "tsv"):
        run("generate", "-f", name, "-o", file := f"out{FORMATS[name].suffixes[0]}")
        assert run("test", file, "--exact").startswith("2 of 2 passed")
    assert has_all(run("explain", "ox", "pl"))
    assert has_all(run("repl", stdin="ox pl\n"))
    assert has_all(run("lookup", "-i", stdin="Ox+pl\n"))
    assert run("analyze", "oken") == "oken\tOx\tpl\token\n"
    assert run("analyze", "--text", stdin=" ".join(plurals)).count("\tknown\t") == len(plurals)
    assert "warning" not in run("check")
    assert "CHOICE" in run("disasm")
