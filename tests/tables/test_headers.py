"""Which row is the header, and which columns have forms."""

import pandas as pd
import pytest

import katr
from katr import InputError, authoring, charts

THEORY = """
#show <sg> <pl>. #citation <sg>.
Noun: <sg> == "<root>" <pl> == "<root>" s.
Cat: <root> == cat <> == Noun.  Dog: <root> == dog <> == Noun.
Fox: <root> == fox <pl> == foxes <> == Noun.
"""
BODY = "cat,cat,cats\ndog,dog,dogs\nfox,fox,foxes\n"


def lexemes(path, **options):
    chart = charts.induce(path, **options)
    return list(chart.columns), sorted(lexeme.name for lexeme in chart.lexemes)


@pytest.mark.parametrize(
    "top",
    [
        ",sg,pl\n",
        ",sg,pl,\n",
        "noun,sg,pl\n\n",
        "Language,English,draft\n,,\nnoun,sg,pl\n",
        "Language,English,draft\nnoun,sg,pl\n",
        "Language,English,draft\nDate,2020,final\n,sg,pl\n",
        "Nouns\nLanguage,English\nlemma,sg,pl\n",
        "# Source: Smith, 1990, page 3\nlemma,sg,pl\n",
        "Details,Values,\nlemma,sg,pl\n",
    ],
)
def test_the_header_is_the_row_that_names_the_cells(saved, top):
    assert lexemes(saved(top + BODY)) == (["sg", "pl"], ["cat", "dog", "fox"])
    verdict = authoring.verify(katr.compile(THEORY), saved(top + BODY))
    assert (verdict.passed, verdict.tested, verdict.untested) == (6, 6, 0)


@pytest.mark.parametrize(
    "header",
    [
        "Wort,Einzahl,Mehrzahl",
        "слово,ед.им,мн.им",
        "词,单数,复数",
        "x,form1,form2",
        ",A,B",
        "Nominativ,Genitiv,Dativ",
    ],
)
@pytest.mark.parametrize("title", ["", "Titel\n", "Sprache,Englisch\n\n"])
def test_or_else_the_first_as_wide_as_the_table(saved, title, header):
    path = saved(f"{title}{header}\n{BODY}")
    assert lexemes(path) == (header.split(",")[1:], ["cat", "dog", "fox"])
    assert charts.induce(path).header.endswith(f"(row {1 + title.count(chr(10))})")


@pytest.mark.parametrize(
    "top",
    [
        "Sprache,Englisch,Entwurf\n\nWort,Eins,Viele\n",
        "Wort,Eins,\nI,me,us\n",
        "Language,French,draft\nnom,un,deux\n",
    ],
)
def test_two_rows_that_could_be_the_header_are_refused(saved, top):
    with pytest.raises(InputError, match=r":1: error: either this row or row \d could be"):
        charts.induce(saved(top + BODY))


@pytest.mark.parametrize(
    "text",
    [
        "sing,sang,sung\nring,rang,rung\nwalk,walked,walked\n",
        "go,went,gone\nwalk,walked,walked\n",
        "good,better,best\ntall,taller,tallest\nnew,newer,newest\n",
        "mtoto,watoto\nmtu,watu\nkitabu,vitabu\n",
        "dog,Hund,Hunde\nday,Tag,Tage\nhill,Berg,Berge\n",
        "look up,looked up,looking up\nwalk,walked,walking\n",
        "perfect,more perfect,most perfect\nnew,newer,newest\n",
        "lemma,lemmas,lemma's\ncat,cats,cat's\n",
        "Verbs\n\nsing,sang,sung\nring,rang,rung\nverb,past,ptcp\nwalk,walked,walked\n",
    ],
)
@pytest.mark.parametrize("read", [charts.induce, charts.complete])
def test_a_table_with_no_header_is_refused(saved, read, text):
    with pytest.raises(InputError, match=r"(?s)no header.*like the other rows.*--layout"):
        read(saved(text))


def test_a_gold_table_with_no_header_is_refused(saved):
    with pytest.raises(InputError, match=r"(?s)no header.*--gold-format wide"):
        authoring.verify(katr.compile(THEORY), saved(BODY))


def test_the_user_may_say_that_such_a_row_is_the_header(saved):
    assert lexemes(saved("form,forma,formb\n" + BODY), layout="wide")[0] == ["forma", "formb"]


def test_a_table_of_classes_with_no_header_is_refused(saved):
    with pytest.raises(InputError, match="no header"):
        charts.load(saved("first,a,ae\nsecond,us,i\nthird,a,i\n"))


@pytest.mark.parametrize("read", [charts.induce, charts.load])
@pytest.mark.parametrize("header", [",sg,pl,", "lemma,sg,pl"])
def test_a_column_with_no_heading_is_refused(saved, read, header):
    with pytest.raises(InputError, match=r":2: error: column D has 'rare', but no heading"):
        read(saved(f"{header}\nox,ox,oxen,rare\n{BODY}"))


@pytest.mark.parametrize(
    ("top", "cells"),
    [
        (",sg,,pl,\n,nom,gen,nom,gen\n", ["sg nom", "sg gen", "pl nom", "pl gen"]),
        ("Wort,Ez,,Mz,\n,Wer,Wes,Wer,Wes\n", ["Ez Wer", "Ez Wes", "Mz Wer", "Mz Wes"]),
        ("lemma,sg,sg,pl,pl\n,nom,gen,nom,gen\n", ["sg nom", "sg gen", "pl nom", "pl gen"]),
        (",sg,,pl,\nnoun,1sg,2sg,1pl,2pl\n", ["1sg", "2sg", "1pl", "2pl"]),
    ],
)
def test_a_header_of_two_rows_in_csv(saved, top, cells):
    body = "mensa,mensa,mensae,mensae,mensarum\nara,ara,arae,arae,ararum\n"
    assert lexemes(saved(top + body)) == (cells, ["ara", "mensa"])


@pytest.mark.parametrize(
    "text",
    [
        "ID,Language_ID,Parameter_ID,Form,Cell\n1,eng,ox,ox,x\n2,eng,ox,oxen,y\n",
        "nr,word,case,shape\n1,ox,nom,ox\n2,cat,gen,cat's\n3,dog,nom,dog\n",
        "lemma,cell\nox,sg\nox,pl\n",
        "word,number,shape\nox,sg,ox\ncat,pl,cats\ndog,pl,dogs\n",
        "№,слово,число,вид\n1,дом,ед,дом\n2,дом,мн,дома\n3,кот,ед,кот\n4,кот,мн,коты\n",
        "слово,падеж,вид\nдом,им,дом\nдом,род,дома\nдом,дат,дому\n",
    ],
)
def test_a_long_table_with_other_headings_is_not_read_as_a_wide_one(saved, text):
    with pytest.raises(InputError, match="a form on each row, but its columns are not clear"):
        charts.induce(saved(text))


@pytest.mark.parametrize("heading", ["source", "id", "class", "total", "meaning", "Remarks"])
def test_no_other_word_makes_a_column_one_of_notes(saved, heading):
    assert lexemes(saved(f"lemma,sg,{heading}\n{BODY}"))[0] == ["sg", heading]


@pytest.mark.parametrize("heading", ["gloss", "Note", "notes", "comment", "Comments", "% old"])
def test_the_headings_of_notes(saved, heading):
    assert lexemes(saved(f"lemma,sg,{heading}\n{BODY}"))[0] == ["sg"]


@pytest.mark.parametrize("cell", ["source", "comment", "note", "gloss"])
@pytest.mark.parametrize("show", ["#show <goal> <{}>.", "#show <goal>."])
def test_a_column_that_the_theory_shows_or_reads_is_tested(saved, cell, show):
    theory = katr.compile(f"{show.format(cell)} Talo: <goal> == taloon <{cell}> == wrong.")
    verdict = authoring.verify(theory, saved(f"lemma,goal,{cell}\nTalo,taloon,talosta\n"))
    assert [failure.actual for failure in verdict.failures] == ["wrong"]


def test_a_first_column_that_the_theory_shows_is_tested(saved):
    theory = katr.compile("#show <verb> <noun>. Act: <verb> == wrong <noun> == action.")
    assert authoring.verify(theory, saved("verb,noun\nAct,action\n")).tested == 2


def test_a_column_of_numbers_is_refused_until_the_user_says_what_it_is(saved):
    path = saved("lemma,freq,sg,pl\ncat,12,cat,cats\ndog,7,dog,dogs\n")
    with pytest.raises(InputError, match=r"(?s)column B \(freq\).*--ignore it"):
        charts.induce(path)
    assert lexemes(path, ignore="freq")[0] == ["sg", "pl"]
    assert lexemes(path, layout="wide")[0] == ["freq", "sg", "pl"]


@pytest.mark.parametrize("index", ["numbers", "named", "words"])
@pytest.mark.parametrize("kind", ["parquet", "csv"])
def test_the_index_that_pandas_saves(tmp_path, kind, index):
    frame = pd.DataFrame([line.split(",") for line in f"hen,hen,hens\n{BODY}".split()])
    frame.columns = ["lexeme", "sg", "pl"]
    frame = frame.iloc[[0, 1, 3]]
    if index != "numbers":
        frame = frame.set_index("lexeme").rename_axis("word" if index == "named" else None)
    getattr(frame, f"to_{kind}")(tmp_path / "t")
    assert lexemes(tmp_path / "t") == (["sg", "pl"], ["cat", "fox", "hen"])


def test_a_class_with_one_exponent_twice_is_no_part_of_the_header(saved):
    assert list(charts.load(saved(",ед,мн\nA,a,a\nB,us,i\n")).classes) == ["A", "B"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"lemma,sg,pl\n{BODY}lemma,pl,sg\nhen,hens,hen\n", ":5: .*like a header"),
        (f"lemma,sg,pl\n{BODY}\nverb,prs,pst\ngo,go,went\n", ":6: .*like a header"),
        ("lemma,cell,form\ncat,pl,cats\nlemma,form,cell\ndog,dogs,pl\n", ":3: .*like a header"),
        (f"lemma,sg,pl\n{BODY}ox;ox;oxes\n", ":5: .*another sign"),
        ("ox oxes N;PL\ncat\tcats\tN;PL\ndog\tdogs\tN;PL\n", ":1: .*another sign"),
        ("lemma,cell,form,form\ncat,sg,cat,\ncat,pl,cats,catz\n", "column D .*may have forms"),
        ("lemma,pos,cell,form\ncat,ADV,pl,cats\n", "column B .*forms or features"),
        ("lemma,cell,form,x\ncat,pl,cats,a\ncat,pl,no cats,b\n", "column D .*forms or features"),
    ],
)
def test_what_would_be_misread_is_refused(saved, text, message):
    for read in (charts.induce, lambda path: authoring.verify(katr.compile(THEORY), path)):
        with pytest.raises(InputError, match=message):
            read(saved(text))


def test_a_markdown_table(saved):
    text = "| noun | sg | pl |\n|:---|---|---:|\n" + BODY.replace(",", " | ").replace("\n", " |\n|")
    assert lexemes(saved(text.replace("|\ncat", "|\n|cat"))) == (
        ["sg", "pl"],
        ["cat", "dog", "fox"],
    )


def test_a_key_that_the_first_json_object_lacks(saved):
    text = '{"name": "Hen", "parent": "Noun"}\n{"name": "Ox", "parent": "Noun", "pl": "oxen"}'
    assert katr.compile(THEORY, lexicons=saved(text)).query("Ox", "pl").form == "oxen"


def test_a_lexicon_tells_a_word_with_a_percent_sign_from_a_row_that_is_taken_out(saved):
    theory = katr.compile(THEORY, lexicons=saved("name,parent,root\n%age,Noun,%age\n%Ox,Noun,ox\n"))
    assert theory.lexemes == ("Cat", "Dog", "Fox", "%age")
    assert [(each.severity, each.line) for each in theory.warnings] == [("note", 3)]


def test_a_lexicon_with_the_numbers_of_its_rows(saved):
    theory = katr.compile(THEORY, lexicons=saved(",name,parent,root\n0,Hen,Noun,hen\n"))
    assert theory.query("Hen", "pl").form == "hens"


def test_rows_that_sorting_has_put_above_the_header_are_not_lost(saved):
    with pytest.raises(InputError, match=r":1: error: .*above the header, row 2"):
        katr.compile(THEORY, lexicons=saved("Hen,Noun,hen\nname,parent,root\nOwl,Noun,owl\n"))
    with pytest.raises(InputError, match=r":1: error: .*above the header, row 2"):
        charts.induce(saved("hen,pl,hens\nlemma,cell,form\nowl,pl,owls\n"))
