import io

import pytest

import katr
from katr.formats import export


@pytest.mark.parametrize(
    ("name", "lemma", "form", "features"),
    [
        ("latin", "laudō", "laudāveram", "V;ACT;IND;PRF;PST;SG;1"),
        ("latin", "sequor", "sequī", "V;ACT;NFIN;PRS"),
        ("latin", "rēx", "rēgum", "N;GEN;PL"),
        ("latin", "bonus", "bonārum", "ADJ;FEM;GEN;PL"),
        ("hebrew", "כָּתַב", "יִכְתֹּב", "V;FUT;3;MASC;SG"),
        ("swahili", "soma", "kisisome", "V;NEG;SBJV;BANTU7"),
        ("sanskrit", "bhānu", "bhānave", "N;DAT;SG"),
        ("sanskrit", "śuci", "śucyā", "ADJ;FEM;INS;SG"),
        ("english", "be", "been", "V;V.PTCP;PST"),
        ("english", "child", "children", "N;PL"),
    ],
)
def test_a_lemma_names_its_word(name, lemma, form, features):
    stream = io.BytesIO()
    export(katr.load(name), stream, lemma, format="unimorph")
    assert f"{lemma}\t{form}\t{features}" in stream.getvalue().decode().splitlines()


@pytest.mark.parametrize("name", ["latin", "hebrew", "swahili", "sanskrit", "english"])
def test_every_word_has_a_lemma_and_a_class_and_every_atom_a_tag(name):
    theory, stream = katr.load(name), io.BytesIO()
    export(theory, stream, format="unimorph", on_warning=pytest.fail)
    rows = [line.split("\t") for line in stream.getvalue().decode().splitlines()]
    assert not {lemma for lemma, _, _ in rows} & set(theory.lexemes)
    assert {features.split(";")[0] for _, _, features in rows} <= {"V", "N", "ADJ"}
