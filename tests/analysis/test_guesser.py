from functools import cache

import pytest

import katr
from katr.analysis.guessing.guesser import FormGuesser
from katr.analysis.results import Guess
from katr.cli.progress import Progress
from katr.stages import watched_by
from katr.theory import Theory
from tests.deep import DEEP


@cache
def guesser(name):
    return FormGuesser(katr.load(name))


def test_the_likeliest_guess_comes_first():
    path = ("active", "indicative", "imperfective", "past", "pl", "3")
    first, *others = guesser("latin").guess("blogābant", 3)
    assert first == Guess("VerbA", {"root": "blog"}, "blogō", path, "blogābant")
    assert len(others) == 2


@pytest.mark.parametrize(
    ("name", "form", "parent", "values", "lemma"),
    [
        ("latin", "blogāvit", "VerbA", {"root": "blog"}, "blogō"),
        ("latin", "blogātur", "VerbA", {"root": "blog", "voices": "deponent"}, "blogor"),
        ("hebrew", "יִגְנֹב", "Qal", {"root": "גנב"}, "גָּנַב"),
        ("hebrew", "הִשְׁתַּלְּבוּ", "Hitpael", {"root": "שׁלב"}, "הִשְׁתַּלֵּב"),
        ("sanskrit", "kavaye", "IOrUStem", {"root": "kav", "vowel": "i"}, "kavi"),
        ("swahili", "hatukucheza", "VerbA", {"root": "chez"}, "cheza"),
        ("english", "spied", "VerbInY", {"root": "sp"}, "spy"),
    ],
)
def test_stems_are_found_behind_affixes_patterns_and_sandhi(name, form, parent, values, lemma):
    assert (parent, values, lemma) in [each[:3] for each in guesser(name).guess(form)]


@pytest.mark.parametrize("name", ["latin", "hebrew", "sanskrit", "swahili", "english"])
def test_a_row_made_of_a_guess_gives_the_form(name):
    theory = katr.load(name)
    forms = [each.form for each in theory.generate()][::37][:40]
    found = guesser(name).guess_all(forms, 5)
    # No class takes a root for a form that its word has to list, such as fēlīx.
    assert sum(map(bool, found)) >= 0.95 * len(found)
    guesses = [guess for each in found for guess in each]
    rows = [{"name": f"G{at}", "parent": g.parent, **g.values} for at, g in enumerate(guesses)]
    # A stem with a space has a heading that is marked as text, so it needs a table of its own.
    extended = Theory.of(theory.extended(lexicons=[[row] for row in rows]).engine.with_real_words())
    for at, guess in enumerate(guesses):
        assert guess.form in [each.form for each in extended.query_all(f"G{at}", guess.path)]


def test_a_batch_gives_what_single_forms_do():
    forms = ["blogat", "xyz", "blogat", "bloga\u0304s", "", "a\0", "\ud800", "a" * 5000]
    assert guesser("latin").guess_all(forms) == [guesser("latin").guess(form) for form in forms]
    assert guesser("latin").guess("bloga\u0304s")[0].form == "blogās"


def test_a_stem_with_a_space_has_a_heading_that_keeps_it():
    assert guesser("english").guess("ice creams", 1)[0].values == {"root (text)": "ice cream"}


def test_a_guess_does_not_just_list_the_form_or_a_rare_stem():
    for guesses in guesser("latin").guess_all(["cōnsul", "Arma"], None):
        assert guesses
        assert not [
            g for g in guesses if set(g.values) in ({"nominative sg"}, {"stem superlative"})
        ]
    assert guesser("latin").guess("pīnxērunt", 1)[0].values == {"stem perfect": "pīnx"}


def test_the_study_of_the_classes_shows_at_a_terminal_and_is_cleared(capsys, monkeypatch):
    theory = katr.load("english")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("katr.cli.progress._DELAY", 0)
    with watched_by(Progress().study):
        FormGuesser(theory)
        shown = capsys.readouterr().err
    assert shown.startswith("\rstudying the classes: 0%")
    assert shown.endswith(" \r")


def test_a_paradigm_too_large_to_learn_is_refused_unless_fewer_cells_are_named():
    theory = katr.compile(DEEP)
    with pytest.raises(katr.UsageError, match="a word has 10,010 cells, over the limit"):
        FormGuesser(theory)
    assert FormGuesser(theory, show="<$a>").guess("kola3")[0].values == {"root": "kol"}
