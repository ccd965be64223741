"""The folder `released` has these grammars as they were before they grew."""

from functools import cache
from pathlib import Path

import pytest

import katr

FILES = {"latin": "latin.katr", "english": "english.dtr"}
NEW_WORDS = {
    "latin": """
        VerbA root=salt; VerbA root=son stem perfect=sonu stem supine=sonit; VerbE root=deb
        VerbC root=addūc stem perfect=addūx stem supine=adduct; VerbI root=vest voices=intransitive
        VerbC root=repet stem perfect=repeti stem supine=repetīt; VerbA root=min voices=deponent
        VerbIO root=fod stem perfect=fōd stem supine=foss; VerbEsse prefix=inter
        VerbIre prefix=sub; VerbFerre prefix=per; VerbDare prefix=vēnum; VerbFacere prefix=cale
        Noun1 root=stell; Noun2 root=hort; Noun2R root=gener; Noun2Neuter root=vēl
        Noun2R root=capr nominative sg=caper; Noun3 root=augur; Noun3 root=Solōn
        Noun3 root=hiem ending nominative sg=s; Noun3Neuter root=marmor; Noun3I root=aur
        Noun3INeuter root=ovīl; Noun4 root=port; Noun4Neuter root=ver; Noun5 root=fid
        Adjective12 root=firm; Adjective12R root=prosper; Adjective3 root=moll
    """,
    "english": """
        Verb root=talk; Verb root=enter; Verb root=stay; VerbInE root=mov; VerbInY root=dr
        VerbWithEn root=fall past=fell; Noun root=cat; Noun root=piano; Noun root=ox pl=oxen
    """,
}


@cache
def old_and_new(name):
    entries = filter(str.strip, NEW_WORDS[name].replace("\n", ";").split(";"))
    lexemes = [f"{entry} name=New{number}" for number, entry in enumerate(entries)]
    released = Path(__file__).parent / "released" / FILES[name]
    return katr.load(released, lexemes=lexemes), katr.load(name, lexemes=lexemes)


@pytest.mark.parametrize("name", FILES)
def test_every_node_and_lexeme_remains(name):
    old, new = old_and_new(name)
    assert set(old.nodes) <= set(new.nodes)
    assert set(old.lexemes) <= set(new.lexemes)


@pytest.mark.parametrize("name", FILES)
def test_every_cell_is_still_shown_with_the_same_first_form(name):
    old, new = old_and_new(name)
    before = {(each.node, each.path): each.form for each in old.generate()}
    after = {(each.node, each.path): each.form for each in reversed([*new.generate(old.lexemes)])}
    assert {cell: after.get(cell) for cell in before} == before
    assert {path for _, path in after.keys() - before.keys()} <= {("infinitive",)}


@pytest.mark.parametrize("name", FILES)
def test_every_path_that_a_rule_named_still_answers(name):
    old, new = old_and_new(name)
    lefts = ([element.item for element in rule.syntax.left.elements] for rule in old.rules())
    paths = {tuple(left) for left in lefts if left and all(isinstance(a, str) for a in left)}
    # An ending that no cell of the word used, such as puer's -us, is no form of it.
    paths = {path for path in paths if path[0] != "ending"}
    show = " ".join(f"<{' '.join(path)}>" for path in sorted(paths))
    before = {(each.node, each.path): each.form for each in old.generate(show=show)}
    assert {cell: new.query(*cell).form for cell in before} == before


def test_a_users_names_for_words_stay_free():
    theory = katr.load("latin", lexemes=["Noun1 name=aqua root=aqu", "Noun1 name=Water root=aqu"])
    assert theory.query("aqua", "genitive pl").form == "aquārum"
