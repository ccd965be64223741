"""Failures by cause, coverage and JUnit XML."""

import json
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import katr
from katr import authoring
from katr.cli import main
from katr.errors import Option

CLASSES = """#vars $p: 1 2 3. #vars $n: sg pl. #vars $t: prs pst.
#show <$t $n $p>.
Verb: <$t> == "<root>" "<theme>" Tense:<$t> Ending:<>.
Tense: <prs> ==  <pst> == b.
Ending: <sg 1> == m  <sg 2> == s  <sg 3> == t
    <pl 1> == mus
    <pl 2> == tis  <pl 3> == nt.
First: <> == Verb  <theme> == a.
Second: <> == Verb  <theme> == e.
"""
ROOTS = ["am", "cant", "port", "voc", "mon", "doc", "vid", "ten"]
LEXICON = [
    {"name": root, "parent": "First" if at < 4 else "Second", "root": root}
    for at, root in enumerate(ROOTS)
]
THEORY = katr.compile(CLASSES, lexicons=LEXICON)
GOLD = [
    {"node": result.node, "path": " ".join(result.path), "form": result.form}
    for result in THEORY.generate()
]


def findings(verdict):
    return [(each.cause, each.subject, len(each.failures)) for each in verdict.findings]


def edited(edit):
    return [row | {"form": edit(row["node"], row["path"], row["form"])} for row in GOLD]


@pytest.mark.parametrize("mistake", [{"parent": "Second"}, {"root": "pert"}])
def test_one_wrong_row_of_the_lexicon_is_one_finding(mistake):
    lexicon = [row | mistake if row["name"] == "port" else row for row in LEXICON]
    verdict = authoring.verify(katr.compile(CLASSES, lexicons=lexicon), GOLD)
    assert findings(verdict) == [("lexeme", "port (<rows>:4)", 12)]
    short = verdict.to_text(most=40)
    assert short.startswith("12 failures from one lexeme: port")
    assert (short.count("port:<p"), verdict.to_text().count("port:<p")) == (5, 12)


def test_causes_come_largest_first():
    theory = katr.compile(CLASSES.replace("mus", "mos"), lexicons=LEXICON)
    gold = edited(lambda node, path, form: "x" if (node, path) == ("am", "prs sg 1") else form)
    gold = [row | {"form": "z" + row["form"]} if row["node"] == "ten" else row for row in gold]
    verdict = authoring.verify(theory, gold)
    assert findings(verdict) == [
        ("rule", "Ending:<pl 1> == mos (<text>:6)", 14),
        ("lexeme", "ten (<rows>:9)", 12),
        ("single", "'amam' stands for 'x'", 1),
    ]
    assert "1 other failure:" in verdict.to_text()
    assert "… and 13 more; --all shows them\n\n69 of 96" in verdict.to_text(most=5)
    places = [at for each in verdict.to_dict()["findings"] for at in each["failures"]]
    assert sorted(places) == list(range(27))


def test_a_lexeme_that_fails_in_most_cells_is_one_finding():
    def edit(node, path, form):
        if node == "am" and path != "prs sg 1":
            return form.replace("mus", "mos") if "mus" in form else form + "x"
        return form.replace("mus", "mos")

    found = findings(authoring.verify(THEORY, edited(edit)))
    assert [(cause, count) for cause, _, count in found] == [("rule", 14), ("lexeme", 11)]


def test_faults_in_most_cells_of_all_lexemes_are_not_the_lexemes():
    gold = edited(lambda node, path, form: form.replace("b", "v").replace("mus", "mos"))
    assert "lexeme" not in {cause for cause, _, _ in findings(authoring.verify(THEORY, gold))}


def test_the_totals_count_what_was_not_tested():
    rows = [{"lemma": lemma, "features": "PRS;SG;1", "form": "amam"} for lemma in ("am", "x")]
    assert "1 of 1 passed (100.0%), 1 not tested\n" in authoring.verify(THEORY, rows).to_text()


def test_differences_in_the_same_few_lexemes_are_one_finding():
    def edit(node, path, form):
        if node in ("am", "cant", "port"):
            form = form.replace("mus", "mos")
        return form.replace("tis", "tes") if node in ("am", "cant") else form

    (finding,) = authoring.verify(THEORY, edited(edit)).findings
    assert (finding.cause, len(finding.failures)) == ("difference", 10)
    assert finding.notes[1].startswith("in 2 of them, also 'i' stands for 'e'")


def test_one_cell():
    gold = edited(lambda node, path, form: node + "ī" if path == "pst sg 1" else form)
    assert findings(authoring.verify(THEORY, gold)) == [("cell", "<pst sg 1>", 8)]


def test_one_kind_of_difference():
    gold = edited(lambda node, path, form: form.replace("bs", "ps").replace("bt", "pt"))
    verdict = authoring.verify(THEORY, gold)
    assert findings(verdict) == [("difference", "'b' stands for 'p'", 24)]


def test_a_missing_mark_is_shown_on_a_circle():
    gold = edited(lambda node, path, form: form.replace("bs", "bs\u0329").replace("bt", "bt\u0329"))
    assert findings(authoring.verify(THEORY, gold)) == [("difference", "'◌\u0329' is missing", 24)]


def test_a_wrong_sandhi_rule():
    theory = katr.compile(CLASSES + "#sandhi b m => mm .", lexicons=LEXICON)
    ((cause, subject, count),) = findings(authoring.verify(theory, GOLD))
    assert (cause, subject.startswith("#sandhi b m"), count) == ("rule", True, 16)


def test_coverage_counts_the_lexicon_apart(tmp_path):
    theory = THEORY.extended("First root=laud")
    theory.save(tmp_path / "t.katrc")
    for each in (theory, katr.load(tmp_path / "t.katrc")):
        verdict = authoring.verify(each, GOLD[:12])
        assert (verdict.rules_used, verdict.rules) == (11, 13)
        assert (verdict.lexicon_cells_used, verdict.lexicon_cells) == (2, 18)
        assert verdict.to_text().endswith("11 of 13 rules (84.6%), 2 of 18 lexicon cells")


@pytest.mark.parametrize(
    ("flags", "untested"), [([], "error"), (["--skip-unknown"], "skipped")], ids=["error", "skip"]
)
def test_junit(gold_file, tmp_path, flags, untested):
    theory = gold_file("#show <sg> <pl>. Dog: <sg> == dog <pl> == dogs.", "t.katr")
    gold = gold_file(
        'Tests:\n  a & b:\n    dog+Sg: dog\n    dog+Pl: "<dogs>\\x01"\n  c:\n    cat+Sg: cat\n',
        "g.yaml",
    )
    report = tmp_path / "report.xml"
    done = CliRunner().invoke(main, ["test", str(theory), str(gold), "-o", str(report), *flags])
    root = ElementTree.parse(report).getroot()
    assert (done.exit_code, root.get("tests"), root.get("failures")) == (1, "3", "1")
    assert [suite.get("name") for suite in root] == [f"{gold}: a & b", f"{gold}: c"]
    cases = [
        (case.get("name"), case.get("line"), [child.tag for child in case])
        for case in root.iter("testcase")
    ]
    assert cases == [("dog+Sg", "3", []), ("dog+Pl", "4", ["failure"]), ("cat+Sg", "6", [untested])]
    assert root.find(".//failure").get("message") == "Dog:<pl>: expected <dogs>\ufffd, got dogs"


def test_the_flags_reach_the_verdict(gold_file):
    theory = gold_file("#show <pl>. Dog: <pl> == dogs.", "t.katr")
    gold = gold_file("Tests: {a: {dog+v1+Pl: [dogs, dogz]}}", "g.yaml")
    line = ["test", str(theory), str(gold), "--ignore-tags", "v1", "-f", "json"]
    lenient, exact = (CliRunner().invoke(main, line + more) for more in (["--no-exact"], []))
    assert (lenient.exit_code, json.loads(lenient.output)["not_generated"]) == (0, 1)
    assert (exact.exit_code, json.loads(exact.output)["passed"]) == (1, 0)


def test_a_warning_in_json_has_all_its_advice_in_its_hint():
    option = Option("--tags", "give --tags")
    warning = katr.Diagnostic("note", "table", "odd", hint="rename it", option=option)
    (record,) = authoring.Verdict(warnings=[warning]).to_dict()["warnings"]
    assert (record["hint"], "option" in record) == ("rename it, or give --tags", False)
