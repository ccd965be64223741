import pytest

import katr
from katr.formats import Analysis, Analyzer
from katr.runtime import inflection

THEORY = katr.compile("#show <sg> <pl a>. Rose: <> == rosā. Boat: <sg> == łódź.")


def cells(analyses):
    return [analysis[:3] for analysis in analyses]


def test_every_cell_is_found_in_order():
    analyzer = Analyzer(THEORY)
    roses = [("Rose", ("sg",), "rosā"), ("Rose", ("pl", "a"), "rosā")]
    assert cells(analyzer.analyze("rosa\u0304")) == roses
    assert cells(analyzer.analyze(" ROSA\n", loose=True)) == roses
    assert analyzer.analyze("rosa") == []
    assert cells(analyzer.analyze("Lodz", loose=True)) == [("Boat", ("sg",), "łódź")]


def test_an_analysis_has_its_lemma_and_tags_as_that_of_a_token_does():
    text = "#show <sg> <pl>. #citation <sg>. #tags Noun=N. #hide Noun. Noun: <pl> == <sg> s."
    analyzer = Analyzer(katr.compile(f"{text} Dog: <> == Noun <sg> == dog <pl> == <sg> s."))
    dogs = Analysis("Dog", ("pl",), "dogs", "dog", ("N", "PL"))
    assert analyzer.analyze("dogs") == [dogs]
    assert next(analyzer.analyze_text("dogs")).tokens[0].analyses == (dogs,)


def test_each_real_word_of_a_cell_is_found_once():
    text = "#show <a> <a>. Word: <a> == {realise | name} d.\n#alternative ise => ize ."
    analyzer = Analyzer(katr.compile(text))
    for form in ("realised", "realized", "named"):
        assert cells(analyzer.analyze(form)) == [("Word", ("a",), form)]
    assert analyzer.analyze("realise (ize)d") == []


def test_lookup_matches_in_nfc_and_echoes_what_it_is_given():
    sent = "ło\u0301dz\u0301".encode()
    assert Analyzer(THEORY).lookup(sent) == sent + b"\tBoat+sg\n\n"


def test_an_atom_with_a_space_stays_one_atom_and_adds_no_column():
    analyzer = Analyzer(katr.compile("#show <a\\ b>. Word: <> == x."))
    assert cells(analyzer.analyze("x")) == [("Word", ("a b",), "x")]
    assert next(analyzer.analyze_text("x")).tokens[0].analyses[0].path == ("a b",)
    assert analyzer.analyze_tsv(b"x") == (b"x\tWord\ta b\tx\n", 0)


def test_a_tab_is_escaped_in_a_row_and_is_itself_in_python():
    analyzer = Analyzer(katr.compile("#show <'a\\tb'>. Word: <> == 'x\\ty'.", dialect="datr"))
    assert cells(analyzer.analyze("x\ty")) == [("Word", ("a\tb",), "x\ty")]
    assert analyzer.lookup(b"x\ty", echo=False) == b"Word+a\\tb\n\n"


def test_a_very_long_form_is_found():
    rules = f'#show <a> <b>. #hide N. N: <a> == "<r>" {"e" * 70}  <b> == "<r>" {"e" * 63}.'
    analyzer = Analyzer(katr.compile(f"{rules} A: <> == N <r> == a. B: <> == N <r> == b."))
    assert [len(analyzer.analyze("b" + "e" * size)) for size in (62, 63, 64, 70)] == [0, 1, 0, 1]


def with_compounds(monkeypatch, compounds, others):
    """Both parts of a compound inflect, so it has a stem for each of its hundred cells."""
    monkeypatch.setattr(inflection, "MOST_STEMS", 20_000)
    monkeypatch.setattr("katr.runtime.schedule.CELLS_IN_A_UNIT", 100)
    rules = """#vars $a $b: 0 1 2 3 4 5 6 7 8 9. #show <$a $b>. #hide Simple Compound.
        Simple: <$a $b> == "<root.>" $a $b .  Compound: <$a $b> == "<root.>" $a $b "<root.>" ."""
    parents = ["Compound"] * compounds + ["Simple"] * others
    words = (f"\nW{n}: <> == {name} <root> == w o r d {n} ." for n, name in enumerate(parents))
    return katr.compile(rules + "".join(words))


def test_tables_that_would_pass_the_limit_are_refused_early(monkeypatch):
    theory = with_compounds(monkeypatch, 1000, 0)
    with pytest.raises(katr.UsageError, match="1,000 lexemes with 100 cells each"):
        Analyzer(theory)
    assert theory.statistics.queries < 3000


def test_a_few_large_lexemes_at_the_start_do_not_stand_for_the_rest(monkeypatch):
    analyzer = Analyzer(with_compounds(monkeypatch, 50, 1000))
    assert cells(analyzer.analyze("word712word7")) == [("W7", ("1", "2"), "word712word7")]
