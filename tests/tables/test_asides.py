"""No row is left out for its words, and rows that cannot be data change nothing."""

import pytest

import katr
from katr import InputError, authoring, charts

THEORY = '#show <sg> <pl>. #citation <sg>. Noun: <sg> == "<root>" <pl> == "<root>" s.\n'
EXAMPLE = "Cat: <root> == cat <> == Noun."
WORDS = [
    "note: well",
    "source: open",
    "call off",
    "#hashtag",
    "Total",
    "итого",
    "It is so.",
    "km/h",
]


def fitted(path):
    fitting = authoring.fit(katr.compile(THEORY + EXAMPLE), path)
    assert not fitting.misfits
    return {entry.lemma: next(iter(entry.values.values())) for entry in fitting.entries}


@pytest.mark.parametrize("word", [*WORDS, "%age"])
@pytest.mark.parametrize(
    "text",
    [
        "lemma,sg,pl\ndog,dog,dogs\nhen,hen,hens\n\n{0},{0},{0}s\n",
        "dog\tdog\tN;SG\ndog\tdogs\tN;PL\n\n{0}\t{0}\tN;SG\n{0}\t{0}s\tN;PL\n",
        "{0}\t{0}\tN;SG\n{0}\t{0}s\tN;PL\ndog\tdog\tN;SG\ndog\tdogs\tN;PL\n",
    ],
)
def test_any_word_is_induced_fitted_and_tested(saved, text, word):
    path = saved(text.format(word))
    assert f"{word}s" in [row.form for row in charts.forms(charts.induce(path))]
    assert fitted(path)[word] == word
    assert authoring.verify(katr.compile(THEORY + EXAMPLE), path).unknown_lemmas[word] == 2


@pytest.mark.parametrize("word", [*WORDS, "%age"])
def test_any_word_is_completed(saved, word):
    done = charts.complete(saved(f"lemma,sg,pl\ndog,dog,dogs\nhen,hen,hens\n\n{word},,\n"))
    assert [guess.form for guess in done.guesses] == [word, f"{word}s"]


@pytest.mark.parametrize("word", WORDS)
def test_any_word_is_in_a_lexicon(saved, word):
    path = saved(f"name,parent,root\nDog,Noun,dog\n\n{word},Noun,x\n")
    assert katr.compile(THEORY, lexicons=path).query(word, "pl").form == "xs"


def test_a_comma_that_no_form_can_have_is_a_misfit(saved):
    table = saved('lemma,sg,pl\nice age,ice age,ice ages\n"1,000","1,000","1,000s"\n')
    fitting = authoring.fit(katr.compile(THEORY + EXAMPLE), table)
    assert [misfit.lemma for misfit in fitting.misfits] == ["1,000"]


def test_a_word_with_no_form_is_not_lost_in_fitting(saved):
    fitting = authoring.fit(
        katr.compile(THEORY + EXAMPLE), saved("lemma,sg,pl\nox,ox,oxs\nhen,,\n")
    )
    assert [misfit.lemma for misfit in fitting.misfits] == ["hen"]


@pytest.mark.parametrize(
    "end",
    [
        "Total,,,42",
        "Kaikki,2,2,42",
        ",,,42",
        "Σ,,,42\n\nSource: a grammar",
        "% checked, twice, by hand, today",
        "# checked twice",
        "```",
        "\nThese are all.\nSee: page 3",
    ],
)
def test_what_cannot_be_data_is_left_out(saved, end):
    chart = charts.load(saved(f"class,sg,pl,freq\nA,a,ae,12\nB,us,i,30\n{end}\n"))
    assert {name: each.frequency for name, each in chart.classes.items()} == {"A": 12, "B": 30}
    lexicon = saved(f"name,parent,root,% uses\nDog,Noun,dog,12\nHen,Noun,hen,30\n{end}\n")
    assert len(list(katr.compile(THEORY, lexicons=lexicon).generate())) == 4


def test_numbers_that_are_not_the_sums_are_data(saved):
    chart = charts.load(saved("class,sg,pl,freq\nA,a,ae,12\nB,us,i,30\nTotal,,,5\n"))
    assert list(chart.classes) == ["A", "B", "Total"]
    numerals = charts.induce(saved("lemma,sg,pl\none,1,1\ntwo,2,2\nthree,3,3\n"))
    assert len(numerals.lexemes) == 3


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (charts.load, "class,sg,pl\nA,a,ae\n\nchecked twice,,\n"),
        (charts.induce, "ox\tox\tN;SG\nox\toxen\tN;PL\n\ndog dogs N;PL\n"),
        (lambda path: katr.compile(THEORY, lexicons=path), "name,parent\nA,Noun\n\ncall off\n"),
    ],
)
def test_a_row_that_could_be_either_is_refused(saved, read, text):
    with pytest.raises(InputError, match=r"(?s):4: error: .*put % and a space"):
        read(saved(text))


@pytest.mark.parametrize(
    ("row", "forms"),
    [
        ("ox,ox,oxen / oxes", ["oxen", "oxes"]),
        ("ox,ox,oxen/oxes", ["oxen", "oxes"]),
        ('ox,ox,"oxen, oxes; oxs"', ["oxen", "oxes", "oxs"]),
        ("ox,ox,{oxen | oxes}", ["oxen", "oxes"]),
        ("ox,ox/oks,oxen/oksen", ["oxen", "oksen"]),
        ("km/h,km/h,km/hs", ["km/hs"]),
        ("km/h,km/h,km/hs ~ km/hes", ["km/hs", "km/hes"]),
        ("speed,km/h,km/hs", ["km/hs"]),
        ('"1,000","1,000","1,000s"', ["1,000s"]),
    ],
)
def test_a_sign_that_is_a_letter_of_the_word_separates_nothing(saved, row, forms):
    lemma = row.rsplit('","', 2)[0][1:] if row[0] == '"' else row.split(",")[0]
    theory = katr.compile(THEORY, lexicons=[{"name": lemma, "parent": "Noun", "root": "q"}])
    verdict = authoring.verify(theory, saved(f"lemma,sg,pl\n{row}\n"))
    assert list(verdict.failures[-1].expected) == forms


def test_variants_with_spaces_are_induced_as_they_are_tested(saved):
    chart = charts.induce(saved("lemma,sg,pl\nox,ox,oxen / oxes\nkm/h,km/h,km/hs\n"))
    forms = [row.form for row in charts.forms(chart)]
    assert forms == ["ox", "oxen", "oxes", "km/h", "km/hs"]
