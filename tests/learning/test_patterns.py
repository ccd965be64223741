"""What induction finds: split stems, rules, and gaps; and what identify makes of a chart."""

import pickle
import random
from itertools import product

import pytest

import katr
from katr import charts
from katr.errors import InputError
from tests.charts.invented import hard_before_e, harmonic, harmonic_stems, stems, table, templatic

VERBS = """verb inf 1sg 3sg 1pl
amar amar amo ama amamos
montar montar monto monta montamos
pesar pesar peso pesa pesamos
pensar pensar pienso piensa pensamos
cerrar cerrar cierro cierra cerramos
contar contar cuento cuenta contamos"""


def rows(text):
    """`_` is a space, and `.` an empty cell."""
    header, *lines = (line.split() for line in text.splitlines())
    cells = ([cell.replace("_", " ").strip(".") for cell in line] for line in lines)
    return [dict(zip(header, line, strict=True)) for line in cells]


def induced(table_rows, **options):
    """The chart, once it and its theory have given the table back."""
    chart = charts.induce(table_rows, **options)
    given = [
        (next(iter(row.values())), cell, form)
        for row in table_rows
        for cell, form in list(row.items())[1:]
        if form not in ("", "-")
    ]
    assert list(charts.forms(chart)) == given
    theory = katr.compile(charts.theory_text(chart, feature_paths=False))
    assert not theory.warnings
    assert [result.form for result in theory.generate()] == [form for _, _, form in given]
    return chart


def stems_of(chart):
    return {lexeme.name: "-".join(lexeme.stems.values()) for lexeme in chart.lexemes}


def classes_of(chart):
    return {lexeme.name: lexeme.inflection_class for lexeme in chart.lexemes}


def best(chart, **known):
    return {cell: forms[0] for cell, forms in charts.identify(chart, known)[0].forms.items()}


def test_a_changing_vowel_belongs_to_the_class():
    chart = induced(rows(VERBS))
    assert list(stems_of(chart).values()) == ["am", "mont", "pes", "p-ns", "c-rr", "c-nt"]
    assert [row.frequency for row in chart.classes.values()] == [3, 2, 1]


def test_the_analysis_sees_that_the_infinitive_hides_the_change():
    data = charts.analyze(induced(rows(VERBS))).data
    assert data["static"] == [["1sg"]]
    assert data["conditional_entropy"]["inf"]["1sg"] == pytest.approx(1.459, abs=0.001)


@pytest.mark.parametrize("letters", ["ktbdrsqlhm", "كتبدرسقلحم"])
def test_roots_and_patterns(letters):
    marks = str.maketrans({"a": "\u064e", "u": "\u064f", "i": "\u0650", "ā": "\u064eا"})
    marks = {} if letters.isascii() else marks | str.maketrans("ym", "يم")

    def inflect(root):
        return {cell: form.translate(marks) for cell, form in templatic(root).items()}

    chance = random.Random(1)
    roots = list(dict.fromkeys("".join(chance.sample(letters, 3)) for _ in range(30)))
    chart = induced(table(roots[1:], inflect))
    assert len(chart.classes) == 1
    assert stems_of(chart) == {root: "-".join(root) for root in roots[1:]}
    assert best(chart, past=inflect(roots[0])["past"]) == inflect(roots[0])


def test_suppletion_is_a_listed_stem():
    text = "verb base s ing past\nwalk walk walks walking walked\ngo go goes going went"
    assert stems_of(induced(rows(text))) == {"walk": "walk", "go": "go-went"}


def test_a_particle_that_moves_is_a_stem():
    text = "verb inf 1sg pp\nzusagen zusagen sage_zu zugesagt\nabholen abholen hole_ab abgeholt"
    chart = induced(rows(text))
    assert (len(chart.classes), stems_of(chart)) == (1, {"zusagen": "sag-zu", "abholen": "hol-ab"})


def test_harmony_is_stated_once_and_serves_new_words():
    words = [*harmonic_stems(40), "bahyl", "fedyn", "dolyr", "hösym"]
    chart = induced(table(words, harmonic))
    assert len(chart.classes) == 1
    assert "HARMONY Ⓐ => a after a o u ; e after e i ö\n" in chart.text
    for word in ("kazyt", "cevöt"):
        assert best(chart, pl=harmonic(word)["pl"]) == harmonic(word)
    assert charts.identify(chart, {"pl": "kazler"}) == []
    assert len(induced(table(words, harmonic), rules=False).classes) == 2


def test_a_word_that_disobeys_harmony_keeps_its_letters():
    odd = {"lemma": "gol", **{c: f.replace("bel", "gol") for c, f in harmonic("bel").items()}}
    longer = [word + "ta"[n % 2 :][:1] for n, word in enumerate(stems(12, 2, "aou"))]
    chart = induced([*table(harmonic_stems(40) + longer, harmonic), odd])
    assert list(classes_of(chart).values()).count(classes_of(chart)["gol"]) < 25


def test_a_few_words_get_no_rule():
    chart = induced(table(["kal", "yol", "ev", "el"], harmonic))
    assert (len(chart.classes), "HARMONY" in chart.text) == (2, False)


def test_a_spelling_rule_is_stated_once():
    words = [*stems(10), "sac", "toc", "busc"]
    chart = induced(table([w + "ar" for w in words], lambda word: hard_before_e(word[:-2])))
    assert (len(chart.classes), stems_of(chart)["sacar"]) == (1, "sac")
    assert "SANDHI c + e => q u e\n" in chart.text
    assert best(chart, c6="cerque") == hard_before_e("cerc")


def test_no_spelling_rule_is_stated_that_a_word_would_break():
    regular = {"lemma": "hacar", **{c: "hac" + f[1:] for c, f in hard_before_e("t").items()}}
    words = [w + "ar" for w in (*stems(10), "sac", "toc", "busc")]
    chart = induced([*table(words, lambda word: hard_before_e(word[:-2])), regular])
    assert (len(chart.classes), "SANDHI" in chart.text) == (2, False)


def test_many_cells():
    suffixes = [["lA", "mAn", "sAr", "kA", "tAz", "nAm"]] * 3
    endings = {f"c{n}": "".join(parts) for n, parts in enumerate(product(*suffixes))}

    def inflect(stem):
        return {c: stem + e.replace("A", "a" if "a" in stem else "e") for c, e in endings.items()}

    chart = induced(table(stems(8, vowels="a") + stems(8, vowels="e"), inflect))
    assert (len(chart.classes), max(len(lexeme.stems) for lexeme in chart.lexemes)) == (1, 1)


SPARSE = "verb base past ing\nwalk walk walked .\njump jump jumped .\ntalk talk . talking"


def test_a_gap_makes_no_class():
    chart = induced(rows(SPARSE))
    assert len(chart.classes) == 1
    assert "3 gaps" in chart.warnings[0].message
    assert best(chart, base="kick", past="kicked")["ing"] == "kicking"


def test_gaps_are_filled_on_request():
    forms = [row.form for row in charts.forms(charts.induce(rows(SPARSE), fill_gaps=True))]
    assert forms == [stem + e for stem in ("walk", "jump", "talk") for e in ("", "ed", "ing")]


@pytest.mark.parametrize(("mark", "classes"), [("-", 2), ("#DEF#", 2), ("#MISSING#", 1)])
def test_a_marked_cell_is_defective(mark, classes):
    text = f"noun sg pl\ncat cat cats\nmud mud {mark}"
    chart = charts.induce(rows(text), fill_gaps=True)
    assert len(chart.classes) == classes
    assert (("mud", "pl", "muds") in charts.forms(chart)) == (classes == 1)


def test_a_word_with_a_gap_joins_the_class_of_words_like_it():
    text = """noun sg pl\nTag Tag Tage\nHund Hund Hunde\nBerg Berg Berge
    Zeitung Zeitung Zeitungen\nWohnung Wohnung Wohnungen\nRechnung Rechnung ."""
    classes = classes_of(induced(rows(text)))
    assert classes["Rechnung"] == classes["Wohnung"] != classes["Tag"]


def test_a_noun_lacks_the_cells_of_a_verb():
    text = "word sg pl base past\ncat cat cats . .\ndog dog dogs . .\nwalk . . walk walked"
    assert len(list(charts.forms(charts.induce(rows(text), fill_gaps=True)))) == 6


def test_a_first_column_of_forms_is_a_cell():
    chart = charts.induce(rows("sg pl\ncat cats\ndog dogs"))
    assert list(charts.forms(chart))[:2] == [("cat", "sg", "cat"), ("cat", "pl", "cats")]


def test_identify_goes_by_like_words_and_not_by_the_size_of_a_class():
    words = {"Tag": "e", "Hund": "e", "Tisch": "e", "Berg": "e", "Zeitung": "en", "Wohnung": "en"}
    chart = induced(table(words, lambda word: {"sg": word, "pl": word + words[word]}))
    assert best(chart, sg="Rechnung")["pl"] == "Rechnungen"
    assert best(chart, sg="Fisch")["pl"] == "Fische"
    assert best(chart, ANY="Rechnungen")["sg"] == "Rechnung"


def test_identify_predicts_every_cell():
    latin = charts.load("latin")
    for match in charts.identify(latin, {"infinitive": "amāre"})[:3]:
        assert {"perf.ind.act.1sg", "supine"} <= match.forms.keys()


def test_a_chart_that_has_been_used_can_be_pickled():
    chart = induced(rows(VERBS))
    matches = charts.identify(chart, {"inf": "soltar"})
    assert charts.identify(pickle.loads(pickle.dumps(chart)), {"inf": "soltar"}) == matches


HEAD = "IC a b\nTEMPLATE 1S1C 1S1C\nx ∅ Ⓐ\nLEXEME w x 1:bol\n"


def test_a_class_may_still_be_named_like_the_newer_lines():
    chart = charts.parse("IC a b\nHARMONY x y\nGAPS z y")
    assert list(chart.classes) == ["HARMONY", "GAPS"]


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("HARMONY Ⓐ => a", "expected HARMONY"),
        ("HARMONY Ⓐ => a after o ; e after o", "'o' calls for two letters"),
        ("HARMONY Ⓐ => ∅ after o", "needs a letter"),
        ("GAPS v => a", "no lexeme 'v'"),
        ("GAPS w => c", "no column 'c'"),
    ],
)
def test_bad_lines(line, fault):
    with pytest.raises(InputError, match=f":5:.*{fault}"):
        charts.parse(HEAD + line)


def test_one_lexeme_for_each_class_is_too_few_to_rank_by():
    match = charts.identify(charts.load("latin"), {"ANY": "amāmus"})[0]
    assert (match.inflection_class, match.forms["infinitive"]) == ("cIa", ["amāre"])


def test_two_rows_with_one_name_get_a_note():
    chart = charts.induce(rows("verb past\nring rang\nring ringed"))
    assert (chart.warnings[0].line, "several rows" in chart.warnings[0].message) == (3, True)
