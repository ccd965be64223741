import pytest
from click.testing import CliRunner

import katr
from katr import bundled
from katr.analysis.guessing.trials import EntryTrials
from katr.cli.commands.list import list_command
from katr.errors import UsageError
from tests.deep import DEEP

THEORY = """
#show <sg> <pl> .
#citation <sg> .
#label gloss <gloss> .
Noun: <sg> == "<root>"  <pl> == "<root>" s .
Mutating: <sg> == "<root>"  <pl> == "<stem>" .
Cat: <> == Noun  <root> == cat  <gloss> == felis .
Ox: <> == Noun  <root> == ox  <pl> == oxen .
Foot: <> == Mutating  <root> == foot  <stem> == feet .
"""


def listed(*arguments):
    return (
        CliRunner().invoke(list_command, list(map(str, arguments)), catch_exceptions=False).output
    )


def test_each_class_has_what_its_words_give_and_the_words(tmp_path):
    (tmp_path / "nouns.katr").write_text(THEORY)
    assert listed(tmp_path / "nouns.katr").splitlines() == [
        "Noun",
        "  must give  root, as in cat, ox",
        "  may give   pl, as in oxen",
        "  words      cat ‘felis’, ox",
        "",
        "Mutating",
        "  must give  root, as in foot",
        "  must give  stem, as in feet",
        "  words      foot",
    ]


def test_a_stem_that_only_deponents_lack_is_needed():
    blocks = {block.split()[0]: block for block in listed("latin").split("\n\n")}
    assert "must give  stem perfect" in blocks["VerbC"]
    assert "may give   stem perfect" in blocks["VerbA"]


@pytest.mark.parametrize("name", bundled.theories())
def test_every_bundled_theory_has_classes_with_words(name):
    blocks = listed(name).split("\n\n")
    assert {block.split()[0] for block in blocks} <= set(katr.load(name).nodes)
    assert all("\n  words " in block for block in blocks)


def test_the_paths_of_one_theory_include_its_lexicon():
    files = [str(bundled.FOLDER / file) for file in ("latin.katr", "latin.csv")]
    assert listed("latin", "--paths").splitlines() == files


def test_a_theory_without_classes_is_an_error(tmp_path):
    (tmp_path / "flat.katr").write_text("Cat: <sg> == cat.")
    with pytest.raises(UsageError, match="has no classes"):
        listed(tmp_path / "flat.katr")


def test_a_sample_of_a_large_paradigm_shows_what_is_needed(tmp_path, monkeypatch):
    asked, run = [], EntryTrials.run
    monkeypatch.setattr(EntryTrials, "run", lambda self, new: asked.extend(new) or run(self, new))
    text = DEEP.replace(
        '<> == "<root>" Chain', '<$a $b $c d1> == "<root>" <$a $b $c d7> == "<stem>"'
    )
    (tmp_path / "deep.katr").write_text(text.replace("== ev", "== ev  <stem> == iv"))
    assert "must give  stem, as in iv" in listed(tmp_path / "deep.katr")
    assert max(len(request.cells) for request in asked) < 300
