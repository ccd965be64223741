"""Files as each released format version wrote them. They are never compiled again."""

import pickle
from pathlib import Path

import pytest

import katr

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize("name", ["1/sets.katr", "1/paths.dtr", "3/rows.katr", "3/choices.katr"])
def test_a_released_file_opens_whole(name):
    stored = katr.load((RELEASED / name).with_suffix(".katrc"))
    source = katr.load(RELEASED / name)
    forms = (RELEASED / name).with_suffix(".tsv").read_bytes()
    assert b"".join(stored.generate_tsv()) == b"".join(source.generate_tsv()) == forms

    def contents(theory):
        rules = [(rule.node, rule.text, rule.line) for rule in theory.rules()]
        rewrites = [rewrite.text for rewrite in theory.rewrites]
        declared = vars(theory.engine.declarations)
        return rules, rewrites, declared, theory.variables, [goal[:3] for goal in theory.goals]

    assert contents(stored) == contents(source)


def test_a_file_of_version_3_takes_more_lexemes():
    theory = katr.load(RELEASED / "3/rows.katrc").extended("Strong root=shpin name=Late")
    assert theory.query("Late", "past").value == ("sh", "p", "a", "n")
    assert (theory.lexemes, theory.warnings) == (("Walk", "sing", "wash"), ())


@pytest.mark.parametrize("name", ["1/sets", "3/choices"])
def test_a_released_file_can_be_saved_in_the_present_format(name, tmp_path):
    katr.load(RELEASED / f"{name}.katrc").save(tmp_path / "again.katrc")
    rows = b"".join(katr.load(tmp_path / "again.katrc").generate_tsv())
    assert rows == (RELEASED / f"{name}.tsv").read_bytes()
    files = tmp_path / "again.katrc", RELEASED / f"{name}.katrc", RELEASED / "3/rows.katrc"
    again, released, other = (katr.load(file).fingerprint for file in files)
    assert again == released != other


def test_a_theory_that_a_release_has_pickled_opens():
    theory = pickle.loads((RELEASED / "3/choices.pickle").read_bytes())
    assert b"".join(theory.generate_tsv()) == (RELEASED / "3/choices.tsv").read_bytes()
