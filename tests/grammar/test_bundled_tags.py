import io

import pytest

import katr
from katr import bundled
from katr.authoring import verify
from katr.formats import export


@pytest.mark.parametrize(
    ("name", "lemma", "form", "features"),
    [
        ("latin", "laudō", "laudāveram", "V;ACT;IND;PRF;PST;SG;1"),
        ("latin", "laudō", "laudāvī", "V;ACT;IND;PST;PFV;SG;1"),
        ("latin", "sequor", "sequī", "V;ACT;NFIN"),
        ("latin", "rēx", "rēgum", "N;GEN;PL"),
        ("latin", "bonus", "bonārum", "ADJ;FEM;GEN;PL"),
        ("hebrew", "כָּתַב", "יִכְתֹּב", "V;FUT;3;MASC;SG"),
        ("swahili", "soma", "kisisome", "V;NEG;FIN;SBJV;BANTU7"),
        ("sanskrit", "bhānu", "bhānave", "N;DAT;SG"),
        ("sanskrit", "śuci", "śucyā", "ADJ;FEM;INS;SG"),
        ("english", "be", "been", "V;V.PTCP;PST"),
        ("english", "child", "children", "N;PL"),
        ("spanish", "hablar", "hablaba", "V;IND;PST;IPFV;SG;1"),
        ("turkish", "ev", "evimde", "N;LOC;SG;PSS1S"),
    ],
)
def test_a_lemma_names_its_word(name, lemma, form, features):
    stream = io.BytesIO()
    export(katr.load(name), stream, lemma, format="unimorph")
    assert f"{lemma}\t{form}\t{features}" in stream.getvalue().decode().splitlines()


@pytest.mark.parametrize("name", bundled.theories())
def test_every_word_has_a_lemma_and_a_class_and_every_atom_a_tag(name):
    theory, stream = katr.load(name), io.BytesIO()
    export(theory, stream, format="unimorph", on_warning=pytest.fail)
    rows = [line.split("\t") for line in stream.getvalue().decode().splitlines()]
    assert not {lemma for lemma, _, _ in rows} & set(theory.lexemes)
    assert {features.split(";")[0] for _, _, features in rows} <= {"V", "N", "ADJ"}


@pytest.mark.parametrize(
    ("name", "lemma", "form", "features"),
    [
        ("latin", "laudō", "laudō", "V;IND;PRS;1;SG"),
        ("latin", "laudō", "laudāvī", "V;IND;PST;1;SG;PFV"),
        ("latin", "laudō", "laudāverō laudārō", "V;IND;FUT;1;SG;PRF"),
        ("latin", "laudō", "laudāveram laudāram", "V;active;indicative;past;perfective;1;sg"),
        ("latin", "laudō", "laudāre", "V;NFIN"),
        ("latin", "laudō", "laudā", "V;ACT;IMP;PRS;SG"),
        ("hebrew", "כָּתַב", "כָּתַבְתִּי", "V;1;SG;PST"),
        ("swahili", "soma", "ninasoma", "V;DEF;FIN;IND;SG;1;PRS"),
        ("swahili", "soma", "ninasoma", "V;PRS;1;SG"),
        ("swahili", "soma", "nimesoma", "V;PRF;FIN;IND;SG;1;PST"),
        ("english", "sing", "sang", "V;PST"),
        ("english", "sing", "sings", "V;PRS;NOM(3,SG)"),
    ],
)
def test_the_usual_tags_find_their_cell(name, lemma, form, features):
    rows = [{"lemma": lemma, "form": variant, "features": features} for variant in form.split()]
    assert verify(katr.load(name), rows, exact=True).passed == 1
