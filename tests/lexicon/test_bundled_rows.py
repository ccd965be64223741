"""A user's word may have the name of one that a later release bundles."""

import pytest

import katr


def forms(theory, node):
    return [(result.path, result.form) for result in theory.generate([node])]


@pytest.mark.parametrize(
    "added",
    [
        {"lexicons": [{"name": "Deva", "parent": "IOrUStem", "root": "kav", "vowel": "i"}]},
        {"lexemes": "IOrUStem name=Deva root=kav vowel=i"},
    ],
)
def test_a_bundled_word_gives_up_its_name_and_stays(added):
    bundled, theory = katr.load("sanskrit"), katr.load("sanskrit", **added)
    assert theory.query("Deva", "instrumental du").form == "kavibhyām"
    assert forms(theory, "Deva2") == forms(theory, "deva") == forms(bundled, "Deva")
    assert sorted(theory.lexemes) == sorted([*bundled.lexemes, "Deva2"])


def test_its_new_name_is_a_free_one():
    theory = katr.load("latin", lexemes=["VerbA name=Love root=adam", "VerbA name=Love2 root=red"])
    assert forms(theory, "Love3") == forms(katr.load("latin"), "Love")


def test_a_row_with_its_name_and_its_lemma_corrects_it():
    theory = katr.load("latin", lexemes="VerbA name=Love root=am stem supine=amit")
    assert theory.query("amō", "passive participle perfect").form == "amitus"
    assert sorted(theory.lexemes) == sorted(katr.load("latin").lexemes)
