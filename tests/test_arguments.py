"""Every public function, found by looking, against its docstring and against wrong types."""

import inspect
import io
import re
import subprocess
import sys

import pytest

import katr
from katr import authoring, charts, formats

TEXT = """#vars $number: sg pl. #show <$number>.
Noun: <sg> == "<root>" <pl> == "<root>" s. Cat: <> == Noun <root> == cat."""
CHART = "IC sg pl\nTEMPLATE 1S1C 1S1C\none a i\ntwo o e"
FORMS = [{"lexeme": "Cat", "cell": "sg", "form": "cat"}]
THEORY = katr.compile(TEXT)
OBJECTS = [
    THEORY,
    authoring.explain(THEORY, "Cat:<sg>"),
    authoring.graph(THEORY),
    authoring.verify(THEORY, FORMS),
    authoring.fit(THEORY, FORMS),
    formats.Analyzer(THEORY),
    charts.analyze(charts.parse(CHART)),
]
FUNCTIONS = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (katr, authoring, formats, charts)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name)) or name == "Analyzer"
} | {
    f"{type(each).__name__}.{name}": getattr(each, name)
    for each in OBJECTS
    for name, member in vars(type(each)).items()
    if inspect.isfunction(member) and not name.startswith("_")
}
# A good value for each parameter that has no default.
GOOD = {
    **dict.fromkeys(["theory", "old", "new"], THEORY),
    "chart": charts.parse(CHART),
    "known": {"sg": "ta"},
    "examples": FORMS,
    "form": "cat",
    "format": "svg",
    "lines": b"",
    "node": "Cat",
    "path": "latin",
    "table": FORMS,
    "target": io.BytesIO(),
    "text": TEXT,
}


def parameters(function):
    return inspect.signature(function).parameters.values()


@pytest.mark.parametrize("name", [*FUNCTIONS, "katr.Limits"])
def test_each_parameter_is_documented(name):
    function = FUNCTIONS.get(name, katr.Limits)
    listed = (inspect.getdoc(function) or "").partition("\nArgs:")[2]
    assert re.findall(r"(?m)^    (\w+): ", listed) == [each.name for each in parameters(function)]


@pytest.mark.parametrize("wrong", [object(), [object()]], ids=["object", "list"])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_type_is_named_with_what_is_wanted(name, wrong, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = FUNCTIONS[name]
    good = {p.name: GOOD[p.name] for p in parameters(function) if p.default is p.empty}
    for parameter in parameters(function):
        # As everywhere in Python, anything is true or false.
        if parameter.annotation not in (bool, bool | None, "bool", "bool | None"):
            with pytest.raises(TypeError, match=rf"\b{parameter.name} must be .+, not \w+$"):
                function(**good | {parameter.name: wrong})


def test_one_string_is_not_taken_letter_by_letter(tmp_path):
    (tmp_path / "l.csv").write_text("name,parent,root\nOx,Noun,ox\n")
    theory = katr.compile(TEXT, lexicons=str(tmp_path / "l.csv"), lexemes="Noun root=dog")
    assert theory.lexemes == ("Cat", "Ox", "dog")
    assert [result.form for result in theory.generate("Ox")] == ["ox", "oxs"]
    assert [change.new for change in authoring.diff(THEORY, theory, "Ox")] == ["ox", "oxs"]
    assert [box.nodes for box in authoring.graph(theory, "Ox").boxes] == [("Ox",), ("Noun",)]
    rows = [
        {"word": "ox", "sg": "ox", "pl": "NA", "en": "bull"},
        {"word": "a", "sg": "A", "pl": "N"},
    ]
    induced = charts.induce(rows, missing="NA", ignore="en")
    assert [each.form for each in charts.forms(induced)] == ["ox", "A", "N"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: THEORY.query("Cat", ["sg", 1]), "each item of path must be a string, not int"),
        (lambda: THEORY.query("Cat", b"sg"), "path must be a string or a list of strings"),
        (lambda: THEORY.query_tsv("Cat:<sg>"), "lines must be bytes, not str"),
        (lambda: THEORY.survey(queries=["ab"]), "a pair of a node and a path, not str"),
        (lambda: THEORY.generate(shard="1/2"), "shard must be a pair of integers"),
        (lambda: katr.compile(TEXT.encode()), "text must be a string, not bytes"),
        (lambda: katr.compile(TEXT, lexemes=[{"root": "a"}]), "lexemes must be a string, not dict"),
        (lambda: katr.compile(TEXT, lexicons={"name": ["a"]}), "rows as mappings, .* not dict"),
        (lambda: katr.load("latin", limits=katr.Limits("9")), "Limits of numbers"),
        (lambda: charts.identify(GOOD["chart"], ("sg", "ta")), "a cell and a form, not str"),
        (lambda: charts.identify(GOOD["chart"], {"sg": 1}), "form of known must be a string"),
        (lambda: formats.export(THEORY, io.StringIO()), "binary stream, not StringIO"),
    ],
)
def test_likely_slips(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def test_none_is_an_empty_list():
    stream = io.BytesIO()
    formats.export(katr.compile(TEXT, lexemes=None), stream, rows=None, citation=None)
    assert stream.getvalue() == b"Cat\tsg\tcat\nCat\tpl\tcats\n"


def test_a_path_may_be_any_iterable():
    assert THEORY.query("Cat", iter(["pl"])).form == "cats"


def test_opening_a_compiled_theory_imports_no_checks(tmp_path):
    THEORY.save(tmp_path / "t.katrc")
    script = "import katr, sys; katr.load(sys.argv[1]).query('Cat', ['pl']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, tmp_path / "t.katrc"]).split()
    assert b"katr.theory" in modules
    assert not [each for each in modules if re.match(rb"katr\.(arguments|tables|compiler)", each)]
