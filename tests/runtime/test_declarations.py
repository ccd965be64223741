"""#citation, #tags and #label, and what runs can be asked for besides their forms."""

import io

import pytest
from click.testing import CliRunner

import katr
from katr import authoring
from katr.cli import main
from katr.formats import export
from katr.runtime.selection import Extras, Selection
from katr.theory import Theory
from katr.vm._machine import Results, Style

WORDS = """
#showif <kind> == noun #then <sg> <pl> .
#showif <kind> == verb #then <inf> <pl> .
#citation <inf> <sg> .
#tags Noun=N Verb = V Mass=N;MASS, pl=PL inf= sg=NOM(3,SG) .
#label <pl> = "many, 100% \\"of\\" them." <inf>“to do” title Words language eng gloss <gloss> .
Noun: <kind> == noun  <> == "<root>"  <pl> == "<root>" s .
Mass: <> == Noun  <pl> == ! .
Verb: <kind> == verb  <inf> == to , "<root>"  <pl> == "<root>" .
Ring: <> == Noun  <root> == ring .
Ring2: <> == Noun  <root> == ring  <pl> == ringen .
Rice: <> == Mass  <root> == rice .
Run: <> == Verb  <root> == run .
Odd: <> == Noun  <root> == Ring:<root> let .
"""


@pytest.fixture(params=["katr", "datr", "katrc"])
def words(request, tmp_path):
    if request.param == "datr":
        return katr.compile(
            WORDS.replace("== !", "== Fail").replace(" , ", " ' ' "), dialect="datr"
        )
    katr.compile(WORDS + "#hide Noun Mass Verb .").save(tmp_path / "t.katrc")
    if request.param == "katrc":
        return katr.load(tmp_path / "t.katrc")
    return katr.compile(WORDS + "#hide Noun Mass Verb .")


def test_the_declarations_are_kept(words):
    declared = words.engine.declarations
    assert declared.citations == (("inf",), ("sg",))
    assert declared.tags == {"pl": "PL", "inf": "", "sg": "NOM(3,SG)"}
    assert declared.labels == {("pl",): 'many, 100% "of" them.', ("inf",): "to do"}
    assert (declared.title, declared.language, declared.gloss) == ("Words", "eng", ("gloss",))


def test_a_lexeme_has_the_nearest_word_class_that_it_inherits_from(words):
    words = words.extended(["Rice root=tea", "Verb root=go"])
    classes = {node: words.engine.word_classes().of(node) for node in ("Odd", "tea", "go", "x")}
    assert classes == {"Odd": "N", "tea": "N;MASS", "go": "V", "x": ""}


def test_a_lemma_is_taken_for_its_lexeme(words):
    assert words.query("ringlet:<pl>") == words.query("Odd:<pl>")
    assert words.query("to run", "pl").node == "Run"
    assert words.query_tsv(b"rice sg\nrice sg\n") == b"Rice\tsg\trice\n" * 2
    assert words.trace("rice:<sg>").result.node == "Rice"
    assert words.rules("rice") == words.rules("Rice")
    assert "rice" not in words


def test_homographs_are_all_generated_but_a_query_must_choose(words):
    assert [result.form for result in words.generate("ring")] == ["ring", "rings", "ring", "ringen"]
    with pytest.raises(katr.UsageError, match=r"several lexemes; name one: Ring.*Ring2"):
        words.query("ring:<pl>")


@pytest.mark.parametrize(
    "text",
    [
        WORDS,
        "#citation <a> <b>. A: <a> == <a>  <b> == x. B: <a> ==  <b> == {y | z}. C: <c> == c.",
        "A: <> == x.",
    ],
)
def test_one_run_gives_the_lemmas_that_each_lexeme_has(text):
    theory = katr.compile(text)
    headwords = theory.engine.headwords()
    each = [(node, found) for node in theory.lexemes if (found := headwords.lemmas(node))]
    assert list(headwords.all_lemmas().items()) == each


def test_a_lemma_that_is_nearly_right_is_offered(words):
    with pytest.raises(katr.UsageError, match="did you mean 'ringlet'"):
        list(words.generate("ringlett"))


def test_each_form_of_the_citation_cell_is_a_lemma_and_a_name_comes_first():
    theory = katr.compile(
        "#citation <>. A: <> == {x | y | b} ise . bise: <> == z .\n#alternative ise => ize ."
    )
    assert [theory.query(name, "").node for name in ("xise", "yize", "bise")] == ["A", "A", "bise"]


def test_new_directives_stay_atoms_inside_a_line():
    assert katr.compile("A: <> == #label #tags .").query("A:<>").form == "#label#tags"


def rows(theory, citations=(), **extras):
    blocks = theory.engine.row_blocks(
        Selection(), Style.VALUES, Results, citations, Extras(**extras)
    )
    return [(node, *path, form) for block in blocks for node, path, _, form in block]


def test_a_run_can_mark_gaps_and_name_word_classes():
    theory = katr.compile(WORDS + "#hide Noun Mass Verb Ring Ring2 Odd .")
    classes = theory.engine.word_classes().extras().word_classes
    assert rows(theory, [("pl",), ("sg",)], gap="-", word_classes=classes) == [
        ("Rice", "N;MASS", "sg", "rice"),
        ("Rice", "N;MASS", "pl", "-"),
        ("Run", "V", "inf", "to run"),
        ("Run", "V", "pl", "run"),
    ]


def test_a_run_can_give_a_cell_once_whichever_branches_name_it():
    theory = katr.compile(
        "#showif <k> == y #then <a> <a> . #show <b> <a> <b> . A: <> == y . B: <> == n ."
    )
    assert [row[:2] for row in rows(theory, distinct=True)] == [
        ("A", "a"),
        ("A", "b"),
        ("B", "b"),
        ("B", "a"),
    ]


def test_real_words_take_each_alternative_wholly_or_not_at_all():
    text = "#show <>. A: <> == colour , our ise .\n#alternative our => or .\n#alternative s => z ."
    theory = katr.compile(text)
    forms = ["colour ourise", "colour ourize", "color orise", "color orize"]
    assert [
        result.form for result in Theory.of(theory.engine.with_real_words()).generate()
    ] == forms
    assert theory.statistics.forms == 4
    assert theory.query("A:<>").form == "colour (or) our (or)is (z)e"
    with pytest.raises(katr.LimitError, match="--max-ways"):
        theory.engine.twin(limits=katr.Limits(ways=3)).with_real_words().query("A", "")


def test_columns_for_the_lemma_and_the_gloss_are_read_and_a_gloss_is_plain_text():
    rows = [{"name": "W", "parent": "Noun", "root": "x", "lemma": "y", "gloss": "to see"}]
    text = '#show <sg>. #citation <lemma>. #label gloss <gloss>. Noun: <sg> == "<root>".'
    theory = katr.compile(text, lexicons=rows)
    assert (theory.warnings, theory.query("y:<gloss>").form) == ((), "to see")
    assert authoring.check(theory) == []


def test_a_citation_that_gives_no_lemma_is_reported():
    theory = katr.compile("#show <sg>. #citation <sng>. A: <sg> == a.")
    heard = []
    export(theory, io.BytesIO(), format="unimorph", on_warning=heard.append)
    assert [each.code for each in (*authoring.check(theory), *heard)] == ["empty-declared-cell"] * 2


@pytest.mark.parametrize("command", ["query", "explain"])
def test_a_lemma_of_several_words_is_one_argument(command, tmp_path):
    (tmp_path / "t.katr").write_text(WORDS + "#hide Verb .", "utf-8")
    done = CliRunner().invoke(main, [command, str(tmp_path / "t.katr"), "to run", "pl"])
    assert (done.exit_code, done.stdout.splitlines()[-1].startswith("Run:<pl> = run")) == (0, True)
