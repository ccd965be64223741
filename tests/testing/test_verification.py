import pytest

import katr
from katr import authoring
from katr.bundled import theories
from katr.errors import InputError, UsageError
from katr.formats import export

THEORY = katr.compile("""
#vars $n: singular plural. #show <$n>.
Noun: <singular> == "<root>" <plural> == "<root>" s.
Hound: <root> == dog <> == Noun.
Refusal: <root> == no <plural> == ! <> == Noun.
Rodent: <root> == mouse <plural> == mice <> == Noun.
Device: <root> == mouse <> == Noun.
""")


@pytest.fixture
def verify(gold_file):
    def run(text, name="gold.tsv", theory=THEORY, **options):
        return authoring.verify(theory, gold_file(text, name), **options)

    return run


def failures(verdict):
    return [(each.line, each.query, each.expected, each.actual) for each in verdict.failures]


def test_goals():
    theory = katr.compile("A: <x> == a b <y> == c.\nA: <x> = a b\n<y> = d.", dialect="datr")
    verdict = authoring.verify(theory)
    assert (verdict.passed, failures(verdict)) == (1, [(3, "A:<y>", ("d",), "c")])
    with pytest.raises(UsageError, match="nothing to test"):
        authoring.verify(THEORY)


def test_rows_of_node_path_and_form(verify):
    verdict = verify(
        "Hound\tplural\tdogz\nHound\tplural\tdogs\nRefusal\tplural\t!\n"
        "Rodent\tplural\tmouses\nNobody\tplural\t!\n",
        exact=False,
    )
    assert failures(verdict) == [
        (4, "Rodent:<plural>", ("mouses",), "mice"),
        (5, "Nobody:<plural>", (), None),
    ]
    assert (verdict.accuracy, verdict.rules_used, verdict.rules) == (0.5, 5, 12)


@pytest.mark.parametrize("citation", [(), "singular"])
def test_lemmas_and_tags_find_their_cells(verify, citation):
    verdict = verify(
        "dog\tdogs\tN;PL\nmouse\tmice\tPL;N\nmouse\tmouses\tN;PL\ndog\tdoge\tN;SG\n"
        "cat\tcats\tN;PL\ndog\tdogs\tN;GEN;PL\n",
        citation=citation,
    )
    assert (verdict.passed, failures(verdict)) == (3, [(4, "Hound:<singular>", ("doge",), "dog")])
    assert (verdict.unknown_lemmas, verdict.unknown_tags) == ({"cat": 1}, {"N;GEN;PL": 1})


def test_a_spreadsheet_with_a_title_and_its_own_order_and_tags(verify):
    text = "Nouns\r\n\r\nForm,Tags,Lemma\r\ndogs,MANY,dog\r\n".encode("utf-16")
    assert verify(text, "gold.csv", tags={"plural": "MANY"}).passed == 1


def test_a_title_above_rows_without_a_header(verify):
    assert verify("Nouns\n\ndog\tdogs\tN;PL\nmouse\tmice\tN;PL\n").passed == 2


def test_giellalt(verify):
    verdict = verify(
        "Config: {}\nTests:\n  Nouns:\n    no+N+Sg: no\n    no+N+Pl: []\n    dog+N+Du: []\n"
        "    dog+N+Pl: [dogz, dogs]\n    dog+N+Sg: []\n    Rodent+Pl: ~mice\n",
        "gold.yaml",
    )
    assert (verdict.passed, [each.line for each in verdict.failures]) == (2, [7, 8, 9])
    assert verdict.unknown_tags == {"N+Du": 1}


def test_without_show_the_tags_are_asked_as_written(verify):
    theory = katr.compile("Go: <past sg 1> == went <> == go.")
    assert verify("Tests: {a: {go+V+Prt+Sg1: went}}", "gold.yml", theory).passed == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.yaml", "Tests:\n  a: [b\n", "not valid YAML"),
        ("g.yaml", "Tests:\n  a:\n    b+N: {c: d}\n", "g.yaml:3: error: a test needs a form"),
        ("g.yaml", "Other: 1\n", "no 'Tests:' section"),
        pytest.param("g.yaml", "[" * 2000, "nested too deeply", id="deep"),
        ("g.tsv", "", "no forms"),
        ("g.tsv", "dog\tdogs\tN;PL\ndog\tdog\n", "g.tsv:2: error: a row needs a lemma"),
    ],
)
def test_a_bad_file_is_named(verify, name, text, message):
    with pytest.raises(InputError, match=message):
        verify(text, name)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", theories())
@pytest.mark.parametrize("format", ["tsv", "csv", "unimorph", "theorem", "lexc", "paralex"])
def test_an_export_passes(tmp_path, name, format):
    theory = katr.load(name)
    export(theory, tmp_path / "gold", theory.lexemes[:3], format=format)
    verdict = authoring.verify(theory, tmp_path / "gold", exact=True)
    assert (verdict.accuracy, verdict.untested) == (1, 0)
