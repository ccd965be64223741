"""Paralex packages, judged by the standard's own tools."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

import katr
from katr.authoring import verify
from katr.formats import export

NOUNS = """
#vars $number: sg pl. #show <$number> <sg>.
Noun: <sg> == "<root>"  <pl> == "<root>" s.
Dog:  <root> == dog  <> == Noun.
Info: <root> == info  <pl> == !  <> == Noun.
Nil:  <root> == z  <sg> == ∅  <> == Noun.
"""
AWKWARD = r"""
#show <V;PST> <V PST> <ед nom> <no.b x> <nom\ pl>.
Odd: <V;PST> == a\,b  <V PST> == \"c\"  <ед nom> == дом  <no.b x> == \=1  <nom\ pl> == \NA.
"""


def exported(theory, folder, **options):
    """The package's descriptor and the warnings."""
    warnings = []
    export(theory, folder, format="paralex", on_warning=warnings.append, **options)
    (descriptor,) = folder.glob("*.package.json")
    return descriptor, warnings


def table(descriptor, name):
    with open(descriptor.with_name(f"{name}.csv"), encoding="utf-8", newline="") as file:
        return [tuple(row) for row in csv.reader(file)]


def tool(name, *arguments):
    command = [Path(sys.executable).with_name(name), *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def failed_musts(descriptor):
    """`paralex validate` ends with status 0 whatever it finds, so its report has to be read."""
    report = tool("paralex", "validate", descriptor).stdout
    musts = report.partition("Checking MUSTs")[2].partition("Looking for potential")[0]
    assert "Pass frictionless validation" in musts
    return [line for line in musts.splitlines() if "❌" in line]


@pytest.mark.parametrize(
    ("source", "options"),
    [(NOUNS, {}), (AWKWARD, {"tags": {"ед": "SG"}}), ("latin", {})],
    ids=["gaps", "awkward", "latin"],
)
def test_both_validators_accept_the_package(source, options, tmp_path):
    theory = katr.load(source) if source == "latin" else katr.compile(source)
    descriptor, _ = exported(theory, tmp_path, **options)
    report = json.loads(tool("frictionless", "validate", "--json", descriptor).stdout)
    assert (report["valid"], report["stats"]["tasks"]) == (True, 5)
    assert failed_musts(descriptor) == []


def test_a_name_that_the_validator_refuses_is_warned_of(tmp_path):
    descriptor, warnings = exported(katr.compile("#show <ед> <pl>. N: <> == x."), tmp_path)
    assert [warning.code for warning in warnings] == ["untagged", "cell-name"]
    assert "'ед'" in warnings[1].message
    (failure,) = failed_musts(descriptor)
    assert "Cell format is incorrect in: ед" in failure


def test_an_empty_form_is_not_a_missing_one(tmp_path):
    from frictionless import Package

    theory = katr.compile(NOUNS)
    descriptor, _ = exported(theory, tmp_path)
    rows = Package(descriptor).get_resource("forms").read_rows()
    forms = {(row["lexeme"], row["cell"]): row["orth_form"] for row in rows}
    assert forms["Nil", "sg"] == ""
    assert not verify(theory, descriptor).failures
    assert len(verify(katr.compile(NOUNS.replace("∅", "z")), descriptor).failures) >= 1


def test_tags_name_a_cell_whose_atoms_cannot(tmp_path):
    theory = katr.compile(AWKWARD)
    descriptor, _ = exported(theory, tmp_path, tags={"ед": "SG"})
    assert table(descriptor, "cells")[1:] == [
        ("v.pst", "V;PST", "V;PST"),
        ("v.pst.cell2", "V PST", "V;PST"),
        ("sg.nom", "ед nom", "SG;NOM"),
        ("no_b.x", "no.b x", "no.b;x"),
        ("nom_pl", "nom\\ pl", "nom pl"),
    ]
    verdict = verify(theory, descriptor)
    assert (verdict.passed, verdict.failures) == (5, [])


def test_cells_have_no_unimorph_if_no_atom_has_a_tag(tmp_path):
    descriptor, warnings = exported(katr.compile("#show <odd>. N: <> == x."), tmp_path)
    assert (table(descriptor, "cells"), warnings) == ([("cell_id", "label"), ("odd", "odd")], [])


def test_a_blocked_cell_is_defective_and_a_cell_comes_once(tmp_path):
    source = NOUNS + "Half: <sg> == {half | halve}."
    descriptor, _ = exported(katr.compile(source), tmp_path)
    assert [row[1:] for row in table(descriptor, "forms")[3:]] == [
        ("Info", "sg", "info"),
        ("Info", "pl", "#DEF#"),
        ("Nil", "sg", ""),
        ("Nil", "pl", "zs"),
        ("Half", "sg", "half"),
        ("Half", "sg", "halve"),
    ]


DECLARED = """#vars $number: sg pl. #show <nom $number>.
#citation <nom sg>.
#tags Noun=N Adjective=ADJ .
#label title "Some words" language eng .
#alternative our => or .
Noun: <nom sg> == "<root>"  <nom pl> == "<root>" s.
Adjective: <nom sg> == "<root>".
Colour: <> == Noun  <root> == colour.
Red: <> == Adjective  <root> == red.
Other: <nom sg> == other.
#hideInternal
"""


def test_declarations_fill_the_package(tmp_path):
    descriptor, warnings = exported(katr.compile(DECLARED), tmp_path)
    package = json.loads(descriptor.read_text("utf-8"))
    assert (package["title"], package["languages_iso639"]) == ("Some words", ["eng"])
    assert (package["pos"], warnings) == (["adjective", "noun"], [])
    assert [row[3] for row in table(descriptor, "forms")[1:3]] == ["colour", "color"]
    assert table(descriptor, "lexemes")[1:] == [
        ("Colour", "colour", "noun"),
        ("Red", "red", "adjective"),
        ("Other", "other", ""),
    ]
    assert [row[-1] for row in table(descriptor, "cells")] == ["unimorph", "NOM;SG", "N;NOM;PL"]
    assert table(descriptor, "features-values")[2] == ("sg", "sg", "number", "SG")


@pytest.mark.parametrize(
    ("declared", "given", "written", "codes"),
    [("eng", "sco", "sco", []), ("eng-GB", None, "eng", []), ("en", None, "und", ["language"])],
)
def test_the_language(declared, given, written, codes, tmp_path):
    theory = katr.compile(DECLARED.replace("eng", declared))
    descriptor, warnings = exported(theory, tmp_path, language=given)
    assert json.loads(descriptor.read_text("utf-8"))["languages_iso639"] == [written]
    assert [warning.code for warning in warnings] == codes


LABELLED = r"""#show <pres 1 sg> <pres 1 pl> <Sg> <sg>.
#label <pres> present  <1 sg> yo  <Sg> sg  gloss <gloss>.
#sandhi k => c .
Speak: <pres 1> == hablo  <Sg> == a  <sg> == b  <gloss> == {speak | talk}.
Mute:  <sg> == k.
"""


def test_labels_and_glosses(tmp_path):
    theory = katr.compile(LABELLED)
    descriptor, _ = exported(theory, tmp_path)
    assert table(descriptor, "lexemes") == [
        ("lexeme_id", "label", "gloss"),
        ("Speak", "Speak", "speak, talk"),
        ("Mute", "Mute", ""),
    ]
    assert table(descriptor, "cells")[:3] == [
        ("cell_id", "label", "unimorph", "path"),
        ("pres.1.sg", "present yo", "PRS;1;SG", "pres 1 sg"),
        ("pres.1.pl", "present 1 pl", "PRS;1;PL", "pres 1 pl"),
    ]
    assert table(descriptor, "features-values")[1][:2] == ("pres", "present")
    verdict = verify(theory, descriptor)
    assert (verdict.passed, verdict.failures) == (5, [])
    assert failed_musts(descriptor) == []
