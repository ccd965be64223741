import pytest

import katr
from katr.formats import Analyzer


def finds(typed, form, **matching):
    analyzer = Analyzer(katr.compile(f"#show <a>. Word: <a> == {form} ."))
    found = bool(analyzer.analyze(typed, **matching))
    line = typed.encode()
    assert analyzer.lookup(line, echo=False, **matching) == (b"Word+a\n\n" if found else b"+?\n\n")
    assert analyzer.analyze_tsv(line, **matching)[1] == (not found)
    return found


@pytest.mark.parametrize(
    ("typed", "form"),
    [
        ("λογω", "λόγῳ"),
        ("ΛΟΓΟΣ", "λόγος"),
        ("αδης", "ᾍδης"),
        *((f"м{apostrophe}яч", "м'яч") for apostrophe in "’ʼ‘`´′"),
        ("o'zbek", "oʻzbek"),
        ("l'eau", "l’eau"),
        ("میروم", "می\u200cروم"),
        ("كـتـب", "كَتَبَ"),
        ("שלום", "שָׁלוֹם"),
        ("जरा", "ज़रा"),
        ("हंसी", "हँसी"),
        ("अग्निम्", "अ॒ग्निम्"),
        ("葛", "葛\U000e0100"),
        ("ISIK", "ışık"),
        ("istanbul", "İstanbul"),
    ],
)
def test_loose_matching_finds(typed, form):
    assert finds(typed, form, loose=True)
    assert not finds(typed, form)


@pytest.mark.parametrize(
    ("typed", "form"),
    [
        ("λογωι", "λόγῳ"),
        ("мяч", "м'яч"),
        ("कल", "कुल"),
        ("कूल", "कुल"),
        ("करम", "कर्म"),
        ("हस", "हंस"),
        ("পল", "পুল"),
        ("கல", "கல்"),
        ("కె", "కై"),
        ("ด", "ดู"),
        ("ཆ", "ཆུ"),
    ],
)
def test_loose_matching_keeps_apart(typed, form):
    assert not finds(typed, form, loose=True)


@pytest.mark.parametrize(
    ("typed", "form", "is_found"),
    [
        ("ROSĀ", "rosā", True),
        ("Rosa", "rosā", False),
        ("ΛΌΓΟΣ", "λόγος", True),
        ("STRASSE", "straße", True),
        ("Ice", "ice", True),
        ("IŞIK", "ışık", True),
        ("İyi", "iyi", True),
        ("kir", "kır", False),
        ("м’яч", "м'яч", False),
    ],
)
def test_case_alone(typed, form, is_found):
    assert finds(typed, form, ignore_case=True) == is_found


def test_forms_of_one_cell_that_fold_alike_are_one_answer():
    analyzer = Analyzer(katr.compile("#show <a>. Word: <a> == {sólo | solo}."))
    assert analyzer.lookup(b"SOLO", loose=True) == b"SOLO\tWord+a\n\n"
    assert [each.form for each in analyzer.analyze("SOLO", loose=True)] == ["sólo", "solo"]
    down = analyzer.lookup(b"word+A", inverse=True, echo=False, ignore_case=True)
    assert down.decode() == "sólo\nsolo\n\n"
