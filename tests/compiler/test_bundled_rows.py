"""A user's word may have the name of one that a later release bundles."""

import katr


def test_a_users_row_replaces_a_bundled_one():
    bundled = katr.load("sanskrit")
    row = {"name": "Deva", "parent": "IOrUStem", "root": "kav", "vowel": "i"}
    spec = "IOrUStem name=Deva root=kav vowel=i"
    assert bundled.query("Deva", "instrumental du").form == "devābhyām"
    for added in ({"lexicons": [row]}, {"lexemes": spec}):
        theory = katr.load("sanskrit", **added)
        assert theory.query("Deva", "instrumental du").form == "kavibhyām"
        assert sorted(theory.lexemes) == sorted(bundled.lexemes)
