"""Filling the gaps in a table."""

import json
import os
import random
import subprocess
import sys
from itertools import product
from unicodedata import normalize

import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import katr
from katr import charts
from katr.cli import main
from katr.errors import InputError
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.sounds import Sounds
from tests.charts.invented import harmonic, harmonic_stems, stems, table, templatic

NOUNS = "noun,sg,pl\nTag,Tag,Tage\nHund,Hund,Hunde\nZeitung,Zeitung,Zeitungen\n"
NOUNS += "Wohnung,Wohnung,Wohnungen\nBerg,Berg,Berge\n"


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(text, name="t.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return name

    save(NOUNS, "nouns.csv")
    return save


def run(*arguments):
    return CliRunner().invoke(main, ["chart", "complete", *arguments])


def guesses(examples, gaps, **options):
    return {(g.lexeme, g.cell): g.form for g in charts.complete(examples, gaps, **options).guesses}


def assert_learns(inflect, words, new):
    gaps = table(new, lambda word: dict.fromkeys(inflect(word)))
    wanted = {(word, cell): form for word in new for cell, form in inflect(word).items()}
    assert guesses(table(words, inflect), gaps) == wanted


@pytest.mark.parametrize(
    ("before", "after", "word", "result"),
    [
        ("Fuß", "Füße", "Gruß", "Grüße"),
        ("aprobar", "apruebo", "provocar", "provueco"),
        ("kataba", "yaktubu", "darasa", "yadrusu"),
        ("machen", "gemacht", "lachen", "gelacht"),
        ("amar", "amo", "vivir", None),
        ("x" * 200 + "a", "x" * 200 + "e", "y" * 300 + "a", "y" * 300 + "e"),
    ],
)
def test_analogy(before, after, word, result):
    shape = Sounds([before, after, word]).shape
    found = Analogy(before, after).apply(word, shape(word), shape(before))
    assert (found and found[0]) == result


TEXT = st.text("abá ש\u0301", max_size=140)


@settings(deadline=None)
@given(TEXT, TEXT, TEXT)
def test_a_model_gives_its_own_form_and_any_word_is_safe(before, after, word):
    analogy = Analogy(before, after)
    assert analogy.apply(before, before, before)[0] == after
    for apply in (analogy.apply, analogy.apply_to_start, analogy.apply_to_end):
        found = apply(word, word, before)
        assert found is None or set(found[0]) <= set(word + after)


def test_vowels_are_found_in_a_script_whose_letters_have_other_names():
    greek = str.maketrans("abdefhilmnoprsu", "αβδεφχιλμνοπρσυ")
    sounds = Sounds(word.translate(greek) for word in stems(100))
    assert sounds.shape("βάλε μ.") == "CVCV C."


def test_harmony():
    assert_learns(harmonic, harmonic_stems(30), ["kazot", "cevöt"])


def test_roots_and_patterns():
    assert_learns(templatic, ["ktb", "drs", "qtl", "skn"], ["xrj", "ʕbr"])


def test_the_start_and_the_end_of_a_word_may_have_different_models():
    def inflect(word):
        start = word[0] + "h" if word[0] in "bc" else word[0]
        return {"nom": word, "gen": start + word[1:] + ("e" if word.endswith("óg") else "a")}

    words = [
        stem + ("am" if stem[0] == "b" or n % 12 else "óg") for n, stem in enumerate(stems(80))
    ]
    assert_learns(inflect, words, ["bemalóg"])


def test_known_forms_show_the_class():
    words = stems(40)
    examples = table(words[:20], lambda w: {"gen": w + "i", "pl": w + "os"})
    examples += table(words[20:], lambda w: {"gen": w + "is", "pl": w + "es"})
    gaps = [{"lemma": "kot", "gen": "koti", "pl": ""}, {"lemma": "gat", "gen": "gatis", "pl": ""}]
    found = charts.complete(examples, gaps).guesses
    assert [(guess.form, guess.confidence > 0.9) for guess in found] == [
        ("kotos", True),
        ("gates", True),
    ]
    [doubtful] = charts.complete(examples, [{"lemma": "kot", "pl": ""}]).guesses
    assert {doubtful.form, *doubtful.runners_up} == {"kotos", "kotes"}
    assert doubtful.certainty != "sure"


def test_a_large_table_finds_the_few_words_that_end_alike():
    def inflect(word):
        return {"sg": word, "pl": word[:-2] + "ices" if word.endswith("ex") else word + "i"}

    assert_learns(inflect, [*stems(1500, syllables=3), "codex", "vortex", "index"], ["apex"])


def test_a_cell_with_no_example_is_reached_through_its_features():
    cells = {
        f"N;{number};{case}": plural + ending
        for (number, plural), (case, ending) in product(
            [("SG", ""), ("PL", "lar")], [("NOM", "um"), ("DAT", "ga"), ("ABL", "dis")]
        )
    }
    examples = table(stems(9), lambda w: {c: w + e for c, e in cells.items() if c != "N;PL;ABL"})
    gaps = [{"lemma": "kot", "N;PL;ABL": ""}]
    assert guesses(examples, gaps) == {("kot", "N;PL;ABL"): "kotlardis"}


def test_cells_that_no_word_has_together_are_bridged():
    rows = [{"lemma": "1", "a": "bako", "b": "baki"}, {"lemma": "2", "b": "lumi", "c": "lumen"}]
    assert guesses([*rows, {"lemma": "3", "a": "tiro"}], None)["3", "c"] == "tiren"


def test_a_table_fills_itself_from_scattered_cells():
    chance, whole = random.Random(1), table(harmonic_stems(60), harmonic)
    holes = [
        {c: f if c == "lemma" or chance.random() < 0.4 else "" for c, f in r.items()} for r in whole
    ]
    found = guesses(holes, None)
    assert len(found) > 300
    assert all(harmonic(word)[cell] == form for (word, cell), form in found.items())


def test_a_gloss_is_no_form():
    examples = [
        {"lemma": n, "sg": w, "pl": w + "i"} for n, w in zip("ABCDEF", stems(6), strict=True)
    ]
    done = charts.complete(examples, [{"lemma": "A", "sg": "kot", "pl": ""}, {"lemma": "G"}])
    assert [guess.form for guess in done.guesses] == ["koti"]
    assert done.unfilled == [("G", "sg"), ("G", "pl")]


def test_a_word_in_both_tables_is_filled_from_the_examples():
    examples = table(["cat", "dog", "ox"], lambda w: {"pl": "oxen" if w == "ox" else w + "s"})
    assert guesses(examples, [{"lemma": "ox", "pl": ""}]) == {("ox", "pl"): "oxen"}


def test_cells_may_be_spelled_otherwise():
    examples = table(stems(5), lambda word: {"N;NOM;PL": word + "i", "N;GEN;SG": word + "s"})
    assert guesses(examples, [{"lemma": "kot", "pl.nom": ""}]) == {("kot", "pl.nom"): "koti"}


def test_checking_finds_a_typing_error_and_an_irregular_word():
    rows = table(stems(20), lambda w: {"sg": w, "pl": w + "i", "dat": w + "im", "acc": w + "i"})
    rows[3]["dat"] = rows[3]["sg"] + "mi"
    rows[7] |= {"pl": "zuzu", "acc": "zuzu"}
    found = charts.complete(rows, check=True).surprises
    assert {s.guess.line for s in found} == {5, 9}
    assert {(s.guess.line, s.guess.cell, s.form) for s in found} >= {
        (5, "dat", rows[3]["dat"]),
        (9, "pl", "zuzu"),
        (9, "acc", "zuzu"),
    }


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "t.csv",
            '\ufeffNouns\r\n\r\nnoun;gloss;sg;pl\r\nMeinung;"a;\r\n""b""";[Meinung];[Meinungen]\r\n',
        ),
        ("t.csv", "noun,pl,sg\nRechnung,[Rechnungen],-\nU\u0308bung,Übungen,[Übung]"),
        ("t.tsv", 'Mei"nung\t[Mei"nungen]\tpl\nMei"nung\tMei"nung\tsg\nAhnung\t[Ahnungen]\tpl\n'),
        ("t.csv", "cell,lemma,form,notes\npl,Meinung,[Meinungen],x\n"),
        ("t.csv", "sg,pl\n[Meinung],Meinungen\n"),
        ("t.csv", "lemma,sg,pl\nMeinung[,Meinung,Meinungen]\n"),
        ("t.jsonl", '{"lemma": "Meinung", "cell": "pl", "form": "[Meinungen]", "n": 1}\n'),
    ],
)
def test_a_file_keeps_all_but_its_gaps(saved, name, text):
    """What is in brackets is left out, and must come back."""
    parts = text.replace("]", "[").split("[")
    assert charts.complete("nouns.csv", saved("".join(parts[::2]), name)).to_text() == "".join(
        parts
    )


def test_a_guess_is_no_formula(saved):
    done = charts.complete("nouns.csv", saved("noun,sg,pl\n'=ung,'=ung,\n"))
    assert done.to_text().endswith(",'=ungen\n")


def test_utf_16(saved):
    done = charts.complete("nouns.csv", saved("noun\tpl\nÜbung\t\n", "t.txt", "utf-16"))
    assert done.to_text().lstrip("\ufeff") == "noun\tpl\nÜbung\tÜbungen\n"


def test_the_output_may_have_another_format(saved, tmp_path):
    gaps = saved('noun;gloss;pl\nMeinung;"a\nview";\nAhnung;;\n')
    assert run("nouns.csv", gaps, "-o", "a.xlsx").exit_code == 0
    sheet = openpyxl.load_workbook("a.xlsx").active
    assert [cell.value for cell in sheet["C"]] == ["pl", "Meinungen", "Ahnungen"]
    assert [bool(cell.fill.patternType) for cell in sheet["C"]] == [False, True, True]
    run("nouns.csv", "a.xlsx", "-o", "b.tsv")
    assert (tmp_path / "b.tsv").read_text("utf-8").endswith("\tMeinungen\nAhnung\t\tAhnungen\n")


def test_a_chart_serves_as_examples(saved):
    saved(charts.induce("nouns.csv").text, "nouns.txt")
    assert run("nouns.txt", saved("noun,pl\nAhnung,\n")).stdout == "noun,pl\nAhnung,Ahnungen\n"


def test_reports(saved):
    gaps = saved("noun,sg,pl\nMeinung,,\nLösung,Lösung,Lösunge\n")
    data = json.loads(run("nouns.csv", gaps, "--explain", "--check", "-f", "json").stdout)
    assert [guess["form"] for guess in data["guesses"]] == ["Meinung", "Meinungen"]
    assert set(data["guesses"][1]["models"]) == {"Zeitung", "Wohnung"}
    assert [(s["form"], s["guess"]["form"]) for s in data["surprises"]] == [("Lösunge", "Lösungen")]
    result = run("nouns.csv", gaps, "--check", "-o", "out.csv")
    assert result.stdout.splitlines()[1].startswith("3\tLösung\tpl\tLösunge\tLösungen\t0.")
    assert "filled 2 cells" in result.stderr


def test_a_cell_that_no_example_has_is_left_with_a_hint(saved):
    result = run("nouns.csv", saved("noun,pl,dual\nAhnung,,\n"))
    assert (result.exit_code, result.stdout) == (0, "noun,pl,dual\nAhnung,Ahnungen,\n")
    assert "t.csv:2: warning: no example has the cell 'dual', so it is left empty" in result.stderr
    result = run("nouns.csv", saved("noun,pl.gen\nAhnung,\n"), "--explain")
    assert "\tAhnungen\t0.000\tunsure" in result.stdout
    assert "'pl.gen', so it is guessed from like cells" in result.stderr


@pytest.mark.parametrize(
    ("examples", "gaps", "fault"),
    [
        (charts.load("latin"), None, "name a table"),
        (charts.parse("IC a\nx y"), [{"lemma": "a", "a": ""}], "no LEXEME lines"),
        ([{"lemma": "cat", "pl": ""}], None, "no word to learn from"),
        ([{"lemma": "cat", "pl": ""}], [{"lemma": "a", "pl": ""}], "no word forms"),
    ],
)
def test_nothing_to_go_on(examples, gaps, fault):
    with pytest.raises(InputError, match=fault):
        charts.complete(examples, gaps)


def test_the_output_does_not_replace_an_input(saved):
    assert "is an input" in run("nouns.csv", "-o", "nouns.csv").stderr


def test_the_answers_do_not_depend_on_the_hash_seed(saved):
    chance, whole = random.Random(2), table(harmonic_stems(40), harmonic)
    lines = (
        ",".join(f if c == "lemma" or chance.random() < 0.5 else "" for c, f in row.items())
        for row in whole
    )
    name = saved("\n".join([",".join(whole[0]), *lines]))

    def output(seed, *arguments):
        command = [sys.executable, "-m", "katr", "chart", *arguments, name]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        return subprocess.run(command, env=environment, capture_output=True, check=True).stdout

    for arguments in (["complete", "--explain"], ["induce"]):
        assert output("1", *arguments) == output("2", *arguments)


def test_a_form_that_the_examples_mark_as_absent_is_not_invented(saved):
    saved(NOUNS + "Milch,Milch,-\n", "nouns.csv")
    saved(charts.induce("nouns.csv").text, "nouns.chart")
    for examples in ("nouns.csv", "nouns.chart"):
        assert guesses(examples, [{"noun": "Milch", "pl": ""}]) == {("Milch", "pl"): "-"}


def test_a_column_of_genders_is_not_filled_unless_the_user_says_so():
    rows = table(stems(8), lambda w: {"sg": w, "pl": w + "i", "gender": "mf"[w < "k"]})
    rows[0] |= {"pl": "", "gender": ""}
    for read in (charts.complete, charts.induce):
        with pytest.raises(InputError, match="'gender' are unlike"):
            read(rows)
    assert [guess.cell for guess in charts.complete(rows, ignore="gender").guesses] == ["pl"]
    assert len(charts.complete(rows, layout="wide").guesses) == 2


def test_an_affix_may_be_part_of_a_hangul_syllable():
    def inflect(word):
        stem = word[:-1]
        return {
            "past": normalize("NFC", stem + "\u11bb다"),
            "polite": normalize("NFC", stem + "\u11b8니다"),
        }

    words = ["가다", "사다", "타다", "만나다"]
    assert_learns(inflect, words, ["자다"])
    chart = charts.induce(table(words, inflect))
    assert len(chart.classes) == 1
    assert charts.identify(chart, {"past": "잤다"})[0].forms["polite"] == ["잡니다"]
    assert "갔다" in {r.form for r in katr.compile(charts.theory_text(chart)).generate()}


def test_guesses_are_decomposed_if_the_file_is(saved):
    done = charts.complete("nouns.csv", saved("noun,pl\nU\u0308bung,\n"))
    assert done.to_text() == "noun,pl\nU\u0308bung,U\u0308bungen\n"


def test_no_file_is_named_for_a_format_that_it_does_not_have(saved, tmp_path):
    assert "cannot be written as .ods" in run("nouns.csv", "-o", "a.ods").stderr
    assert not (tmp_path / "a.ods").exists()


def test_a_bare_list_of_words_is_told_which_columns_to_add(saved):
    with pytest.raises(katr.InputError, match="add a heading and empty columns") as caught:
        charts.complete("nouns.csv", saved("Übung\nLösung\n"))
    header = caught.value.diagnostics[0].hint.rpartition(": ")[2]
    done = charts.complete("nouns.csv", saved(f"{header}\nÜbung{',' * header.count(',')}\n"))
    assert "Übungen" in done.to_text()
