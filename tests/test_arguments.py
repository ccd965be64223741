"""Each public function documents its parameters, and takes no string for a list of letters."""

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
    f"{type(instance).__name__}.{name}": getattr(instance, name)
    for instance in OBJECTS
    for name, member in vars(type(instance)).items()
    if inspect.isfunction(member) and not name.startswith("_")
}


def parameters(function):
    return inspect.signature(function).parameters.values()


@pytest.mark.parametrize("name", [*FUNCTIONS, "katr.Limits"])
def test_each_parameter_is_documented(name):
    function = FUNCTIONS.get(name, katr.Limits)
    listed = (inspect.getdoc(function) or "").partition("\nArgs:")[2]
    assert re.findall(r"(?m)^    (\w+): ", listed) == [
        parameter.name for parameter in parameters(function)
    ]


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
    assert [row.form for row in charts.forms(induced)] == ["ox", "A", "N"]


def test_a_string_of_two_letters_is_no_pair():
    with pytest.raises(TypeError, match="one item is the string 'ab'"):
        THEORY.survey(queries=["ab"])
    with pytest.raises(TypeError, match="one item is the string 'sg'"):
        charts.identify(charts.parse(CHART), ("sg", "ta"))


def test_none_is_an_empty_list():
    stream = io.BytesIO()
    formats.export(katr.compile(TEXT, lexemes=None), stream, rows=None, citation=None)
    assert stream.getvalue() == b"Cat\tsg\tcat\nCat\tpl\tcats\n"


def test_a_path_may_be_any_iterable():
    assert THEORY.query("Cat", iter(["pl"])).form == "cats"


def test_opening_a_compiled_theory_imports_no_compiler(tmp_path):
    THEORY.save(tmp_path / "t.katrc")
    script = "import katr, sys; katr.load(sys.argv[1]).query('Cat', ['pl']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, tmp_path / "t.katrc"]).split()
    assert b"katr.theory" in modules
    assert not [module for module in modules if re.match(rb"katr\.(tables|compiler)", module)]


@pytest.mark.parametrize("package", [authoring, charts, formats])
def test_a_package_lists_its_public_names_for_completion(package):
    assert {*package.__all__, "__name__"} <= set(dir(package))


def test_an_error_needs_no_message():
    assert str(katr.UsageError()) == ""


@pytest.mark.parametrize("run", [authoring.verify, authoring.fit])
def test_a_faulty_path_in_a_gold_file_keeps_its_hint_apart(monkeypatch, tmp_path, run):
    def refuse(*_):
        raise katr.UsageError("wrong", "mend it")

    monkeypatch.setattr("katr.testing.names.TheoryNames.path", refuse)
    (tmp_path / "gold.tsv").write_text("Cat\tsg\tcat\n")
    theory = katr.compile('#show <sg>. N: <sg> == "<root>". Cat: <> == N <root> == cat.')
    with pytest.raises(katr.InputError) as caught:
        run(theory, tmp_path / "gold.tsv")
    assert [(one.message, one.hint) for one in caught.value.diagnostics] == [("wrong", "mend it")]
