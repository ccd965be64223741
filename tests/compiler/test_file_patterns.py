"""#load and #lexicon with the environment, wildcards and bundled names."""

import pytest

import katr
from katr.bundled import theories


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name in ("in/parts/b.dtr", "in/parts/a.dtr", "in/$ODD[1].dtr", "out/secret.dtr"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"'{name}': <> == x .", "utf-8")
    monkeypatch.setenv("PARTS", str(tmp_path / "in/parts"))
    monkeypatch.delenv("UNSET", raising=False)
    return tmp_path / "in"


def compiled(folder, text, is_trusted=True):
    may_read = None if is_trusted else lambda path: path.is_relative_to(folder)
    (folder / "main.dtr").write_text(text, "utf-8")
    return katr.compile(text, path=folder / "main.dtr", may_read=may_read)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("#load '$PARTS/b'.", ["in/parts/b.dtr"]),
        ("#include '${PARTS}/?.dtr'.", ["in/parts/a.dtr", "in/parts/b.dtr"]),
        ("#load '*/[b-z].dtr' parts/a.", ["in/parts/b.dtr", "in/parts/a.dtr"]),
        ("#load '*.dtr'.", ["in/$ODD[1].dtr"]),
        ("#load '$ODD[1]'.", ["in/$ODD[1].dtr"]),
    ],
)
def test_the_files_that_a_name_stands_for(folder, text, nodes):
    theory = compiled(folder, text)
    assert (list(theory.nodes), theory.warnings) == (nodes, ())


def test_no_match_gets_a_note_in_datr_and_an_unset_variable_an_error(folder):
    (note,) = compiled(folder, "#load 'none*'.").warnings
    assert (note.severity, note.message) == ("note", "no file matches 'none*'")
    with pytest.raises(katr.InputError, match=r"main.dtr:1:\d+: .* \$UNSET is not set"):
        compiled(folder, "#load '$UNSET/a'.")


@pytest.mark.parametrize(
    "name", ["$PARTS/a", "$UNSET", "../out/*", "../none/*", "../*/secret.dtr", "p*/../../out/s*"]
)
def test_untrusted_text_gets_no_environment_and_stays_in_its_folder(folder, name):
    with pytest.raises(katr.InputError) as caught:
        compiled(folder, f"#load '{name}'.", is_trusted=False)
    assert [finding.code for finding in caught.value.diagnostics] == ["forbidden-file"]
    assert str(folder / "parts") not in str(caught.value)


def test_untrusted_text_may_use_wildcards_but_not_follow_a_link_out(folder):
    assert len(compiled(folder, "#load 'parts/*'.", is_trusted=False).nodes) == 2
    (folder / "parts/c.dtr").symlink_to(folder.parent / "out/secret.dtr")
    with pytest.raises(katr.InputError, match="outside the folder"):
        compiled(folder, "#load 'parts/*'.", is_trusted=False)


@pytest.mark.parametrize(("later", "codes"), [("<a>", ["node-in-two-files"]), ("<>", [])])
def test_a_node_that_keeps_rules_of_an_earlier_file_gets_a_warning(folder, later, codes):
    theory = compiled(folder, f"#load parts/a.\n'in/parts/a.dtr': {later} == y .")
    assert [
        finding.code for finding in theory.warnings if finding.code != "duplicate-rule"
    ] == codes


def test_a_variable_in_braces_needs_no_quotes(folder):
    theory = katr.compile("#load ${PARTS}/a.dtr .", path=folder / "main.katr")
    assert theory.nodes == ("in/parts/a.dtr",)


@pytest.mark.parametrize(
    ("main", "text"),
    [
        ("main.katr", '#load "wrods/*.katr" .'),
        ("main.katr", '#include "parts/?.dtr" "wrods/*.katr" .'),
        ("main.katr", '#lexicon "wrods/*.csv" .'),
        ("main.dtr", "#lexicon 'wrods/*.csv' ."),
    ],
)
def test_a_pattern_that_matches_nothing_is_an_error(folder, main, text):
    with pytest.raises(katr.InputError, match=r"1:\d+: error: no file matches 'wrods/"):
        katr.compile(text, path=folder / main)


def test_lexicon_takes_a_pattern(folder):
    for name in ("ox", "cat"):
        (folder / f"parts/{name}.csv").write_text(f"name,parent,root\n{name},Noun,{name}\n")
    text = '#lexicon "parts/*.csv" .  Noun: <> == "<root>" .'
    assert katr.compile(text, path=folder / "main.katr").lexemes[-2:] == ("cat", "ox")


@pytest.mark.parametrize("name", theories())
def test_a_bundled_grammar_is_loaded_by_its_name(folder, name):
    theory = katr.compile(f"#load {name} .", path=folder / "main.katr", may_read=lambda _: False)
    assert b"".join(theory.generate_tsv()) == b"".join(katr.load(name).generate_tsv())


def test_a_file_beside_the_theory_comes_before_a_bundled_one_unless_it_is_the_theory(folder):
    (folder / "turkish.katr").write_text("Own: <> == x .")
    assert katr.compile("#load turkish .", path=folder / "main.katr").nodes == ("Own",)
    (folder / "turkish.katr").write_text("#load turkish .")
    assert katr.load(folder / "turkish.katr").nodes == katr.load(theories()["turkish"]).nodes


def test_a_katr_grammar_is_not_run_as_datr(folder):
    with pytest.raises(katr.InputError, match="#dialect katr"):
        compiled(folder, "#load latin.")
