"""The lemmas and tags of unimorph and lexc, and the warnings about them."""

import io

import pytest
from click.testing import CliRunner

import katr
from katr.cli import main
from katr.errors import UsageError
from katr.formats import export

DOG = """#vars $number: singular plural. #show <$number>.
Noun: <singular> == "<root>"  <plural> == "<root>" s.
Dog: <> == Noun  <root> == dog.
"""


def exported(source, name, **options):
    """The lines and the messages of the warnings."""
    stream, warnings = io.BytesIO(), []
    export(katr.compile(source), stream, format=name, on_warning=warnings.append, **options)
    lines = stream.getvalue().decode().rpartition("LEXICON Root\n")[2].splitlines()
    return [line.removesuffix(" # ;") for line in lines], [warning.message for warning in warnings]


def test_unimorph_has_the_usual_abbreviations():
    assert exported(DOG, "unimorph") == (["Dog\tdog\tSG", "Dog\tdogs\tPL"], [])


def test_a_feature_may_come_twice():
    source = "#show <1 sg 3 sg> <1 sg 1 sg>. See: <> == x."
    assert exported(source, "unimorph")[0] == ["See\tx\t1;SG;3;SG", "See\tx\t1;SG;1;SG"]
    tags = {"1": "V;NOM(1,SG)", "3": "V;ACC(3;SG)", "sg": ""}
    assert exported(source, "unimorph", tags=tags)[0][0] == "See\tx\tV;NOM(1,SG);ACC(3;SG)"


@pytest.mark.parametrize("name", ["unimorph", "lexc"])
def test_one_warning_lists_the_written_atoms_without_a_tag(name):
    source = "#show <aorist sg> <weak;x pl> <odd sg> <unused>. N: <> == x <unused> == !."
    _, warnings = exported(source, name, tags={"odd": "ODD"})
    assert warnings == ["no tag is known for the atoms 'aorist', 'weak;x'"]


def test_the_warning_is_pythons_by_default():
    with pytest.warns(UserWarning, match="no tag is known for the atom 'odd'"):
        export(katr.compile("#show <odd>. N: <> == x."), io.BytesIO(), format="unimorph")


def test_a_warning_can_stop_the_file_from_being_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.katr").write_text("#show <odd sg>. N: <> == x.")
    for name in ("unimorph", "paralex"):
        arguments = ["generate", "t.katr", "-f", name, "-o", "out", "--warnings-as-errors"]
        done = CliRunner().invoke(main, arguments)
        assert done.exit_code and "warning: no tag is known for the atom 'odd'" in done.stderr
        assert not (tmp_path / "out").exists()


def test_cells_that_come_out_alike_are_warned_of():
    _, warnings = exported("#show <PST;PL> <past plural>. N: <> == x.", "unimorph")
    assert warnings == ["the cells <PST;PL> and <past plural> are both written as 'PST;PL'"]
    merged = exported("#show <pl> <pl rare>. N: <> == x.", "unimorph", tags={"rare": ""})
    assert merged == (["N\tx\tPL"] * 2, [])


def test_an_atom_with_a_plus_is_warned_of_in_lexc():
    warning = "a + starts a tag in lexc, so it cuts up the atom 'a+b'"
    assert exported("#show <a+b>. N: <> == x.", "lexc") == (["N+a+b:x"], [warning])


@pytest.mark.parametrize(
    ("options", "entry"),
    [
        ({}, "Dog+plural:dogs"),
        ({"lemmas": True}, "Dog+Pl:dogs"),
        ({"citation": "singular"}, "dog+Pl:dogs"),
        ({"citation": "root", "tags": {"plural": "N+MANY"}}, "dog+N+MANY:dogs"),
    ],
)
def test_lexc_with_lemmas(options, entry):
    lines, warnings = exported(DOG, "lexc", **options)
    assert (lines[1], warnings) == (entry, [])


def test_lemmas_are_only_for_lexc():
    with pytest.raises(UsageError, match="apply to the format tsv; it is for lexc"):
        exported(DOG, "tsv", lemmas=True)


DECLARED = """#show <inf> <pst> <inf>.
#citation <none> <inf>.
#tags Verb=V pst=PST;PFV .
#alternative ise => ize .
Verb: <inf> == "<root>"  <pst> == "<root>" {d | t}.
Weak: <> == Verb.
Realise: <> == Weak  <root> == realise.
#hideInternal
"""


def test_unimorph_has_each_real_word_once_with_the_declared_lemma_and_tags():
    lines, warnings = exported(DECLARED, "unimorph")
    assert warnings == []
    assert [line.split("\t") for line in lines] == [
        *(["realise", form, "V;NFIN"] for form in ("realise", "realize")),
        *(["realise", f"reali{s}e{d}", "V;PST;PFV"] for d in "dt" for s in "sz"),
    ]


def test_lexc_has_each_real_word_once_and_lemmas_only_if_asked():
    plain, _ = exported(DECLARED, "lexc")
    assert (len(plain), plain[-1]) == (6, "Realise+pst:realizet")
    tagged, _ = exported(DECLARED, "lexc", lemmas=True)
    assert (len(tagged), tagged[-1]) == (6, "realise+V+Prt+Pfv:realizet")


def test_other_formats_keep_the_text_of_an_alternative_and_the_repeated_cell():
    lines, _ = exported(DECLARED, "csv")
    assert lines[1] == lines[-1] == "Realise,inf,realise (ize)"


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({"citation": "pst"}, "realised\trealizet\tV;PST;PFV"),
        ({"tags": {"pst": "PST"}}, "realise\trealizet\tV;PST"),
        ({"tags": {"Verb": "AUX"}}, "realise\trealizet\tAUX;PST;PFV"),
        ({"tags": {"Weak": "V;LGSPEC1"}}, "realise\trealizet\tV;LGSPEC1;PST;PFV"),
        ({"tags": {"Verb": ""}}, "realise\trealizet\tPST;PFV"),
    ],
)
def test_keywords_override_declarations(options, line):
    assert exported(DECLARED, "unimorph", **options)[0][-1] == line


def test_a_given_word_class_does_not_stay_with_the_theory():
    theory, streams = katr.compile(DOG), [io.BytesIO(), io.BytesIO()]
    export(theory, streams[0], format="lexc", citation="singular", tags={"Noun": "NOUN"})
    export(theory, streams[1], format="lexc", lemmas=True)
    assert b"dog+NOUN+Pl:dogs" in streams[0].getvalue()
    assert b"Dog+Pl:dogs" in streams[1].getvalue()


def test_a_lexeme_without_the_declared_citation_keeps_its_name():
    rows, warnings = exported("#show <pl>. #citation <sg>. N: <pl> == x.", "unimorph")
    assert rows == ["N\tx\tPL"]
    assert warnings == ["no lexeme has a form for a cell of #citation, so names stand for lemmas"]


def test_the_atom_n_is_not_the_word_class():
    source = "#show <m sg> <n sg>. #tags Noun=N . Noun: <m sg> == us <n sg> == um. X: <> == Noun."
    rows, warnings = exported(source, "unimorph")
    assert rows[-1] == "X\tum\tN;n;SG"
    assert warnings == ["no tag is known for the atoms 'm', 'n'"]
