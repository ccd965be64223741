import pytest

import katr
from katr import authoring

NOUN = '#show <sg> <pl>.\nNoun: <sg> == "<root>" <pl> == "<root>" s.\n'
DOG = "Dog: <> == Noun <root> == dog.\n"


def formless(theory, *nodes, **options):
    """The warnings of `generate`, which `generate_tsv` gives too."""
    calls = []
    for method in (theory.generate, theory.generate_tsv):
        list(method(nodes or None, on_formless=calls.append, on_error=str, **options))
    first, second = calls
    assert first == second
    return first


def test_a_lexeme_is_named_with_its_line_and_the_reason():
    theory = katr.compile(f"{NOUN}{DOG}Cat: <> == Noun <rot> == cat.", path="t.katr")
    (warning,) = formless(theory)
    assert str(warning) == (
        "t.katr:4: warning: the lexeme 'Cat' has no form at all\n"
        "  Cat:<sg> has no value: no rule matches Noun:<root>"
    )
    assert warning in authoring.check(theory)
    assert formless(theory, "Dog") == []
    assert formless(theory, shard=(1, 2)) == []


def test_a_row_is_named_with_its_table_also_after_compiling(tmp_path):
    (tmp_path / "l.csv").write_text("name,parent,root\ndog,Noun,dog\ncat,Noun,\n")
    theory = katr.compile(NOUN, path=tmp_path / "t.katr", lexicons=[tmp_path / "l.csv"])
    theory.save(tmp_path / "t.katrc")
    (warning,) = formless(katr.load(tmp_path / "t.katrc"))
    assert (warning.code, warning.file, warning.line) == ("no-forms", "l.csv", 3)


@pytest.mark.parametrize("jobs", [1, 3])
def test_many_take_a_few_lines(jobs):
    lexemes = "".join(f"W{n}: <> == Noun <r{n % 20}> == w{n}.\n" for n in range(10_000))
    found = formless(katr.compile(NOUN + DOG + lexemes, path="t.katr"), jobs=jobs)
    assert found[0].message == (
        "500 lexemes have no form at all: "
        "W0 (t.katr:4), W20 (t.katr:24), W40 (t.katr:44) and 497 more"
    )
    assert [warning.message.split()[0] for warning in found] == ["500"] * 4 + ["8,000"]


def test_one_form_among_very_many_cells_is_enough():
    digits = "#vars $a $b $c $d $e: 0 1 2 3 4 5 6. #show <$a $b $c $d $e>.\n"
    theory = katr.compile(digits + "A: <0 0 0 0 0> == a. B: <6 6 6 6 6> == b. C: <7> == c.")
    assert [warning.message for warning in formless(theory)] == [
        "the lexeme 'C' has no form at all"
    ]


def test_a_lexeme_that_no_condition_shows():
    text = "#showif <kind> == noun #then <sg>. A: <kind> == noun <sg> == a. B: <kind> == nuon."
    (warning,) = formless(katr.compile(text))
    assert ("'B'" in warning.message, "no condition" in warning.hint) == (True, True)


def test_classes_are_not_lexemes_unless_they_are_asked_for():
    for theory in (katr.compile(NOUN + DOG), katr.compile(NOUN + DOG, dialect="datr")):
        assert formless(theory) == formless(theory, all_nodes=True) == []
        assert "'Noun'" in formless(theory, "Noun")[0].message


def test_a_lexeme_does_not_become_a_class_by_naming_itself():
    assert len(formless(katr.compile(f"{NOUN}{DOG}Ox: <> == Noun <pl> == Ox:<root> en."))) == 1


def test_a_loop_or_a_single_query_accounts_for_a_node():
    text = "#show <a>. Ring: <> == <>. Asked: <b> == b. Whole: <a> == a. Asked:<b>? Whole:<c>?"
    assert formless(katr.compile(text, dialect="datr")) == []


def test_a_row_is_named_though_another_inherits_from_it():
    rows = [{"name": "hen", "parent": "Noun"}, {"name": "chick", "parent": "hen", "root": "chick"}]
    (warning,) = formless(katr.compile(NOUN, lexicons=rows))
    assert warning.message == "the lexeme 'hen' has no form at all"


def test_paths_in_place_of_show_get_one_warning_that_blames_no_lexeme():
    theory = katr.compile(f"{NOUN}{DOG}Cat: <> == Noun <root> == cat <x> == y.", path="t.katr")
    assert [warning.message for warning in formless(theory, show="<dual>")] == [
        "2 lexemes have no form in the cells asked for: Dog (t.katr:3), Cat (t.katr:4)"
    ]


def test_a_lexeme_that_is_in_no_file_is_in_no_folder(tmp_path):
    rows = [{"name": "hen", "parent": "Noun"}]
    theory = katr.compile(NOUN, path=tmp_path / "t.katr", lexicons=rows, lexemes="Noun name=ox")
    theory.save(tmp_path / "t.katrc")
    for each in (theory, katr.load(tmp_path / "t.katrc")):
        assert [warning.file for warning in formless(each)] == ["<rows>", "--lexeme"]


@pytest.mark.parametrize(
    ("name", "parent", "root"),
    [("hebrew", "Qal", "שמ"), ("turkish", "Noun", "xyz"), ("sanskrit", "IOrUStem", "foo")],
)
def test_a_root_that_its_class_refuses(name, parent, root):
    theory = katr.load(name, lexemes=f"{parent} root={root}")
    (warning,) = formless(theory, root)
    cause, _, error = warning.hint.partition("\n")
    refused, _, examples = cause.partition("; it does take ")
    assert refused == f"its class {parent} does not take the <root> '{root}'"
    assert (len(examples.split(", ")), "no rule matches" in error) == (3, True)


def test_a_path_that_lacks_its_quotes():
    (warning,) = formless(katr.compile(NOUN.replace('"', "") + DOG, path="t.katr"))
    assert warning.hint.splitlines()[0] == (
        "only a path in quotes asks the lexeme for its <root>; see Noun: <sg> == <root> (t.katr:2)"
    )


def test_lexemes_that_fail_for_different_features_get_a_warning_each():
    words = "".join(f"W{n}: <> == Noun <root> == r{n} <class> == c{n % 3} .\n" for n in range(30))
    rules = 'Noun: <sg> == "<root>" End:<"<class>"> . End: <c0> == s . #show <sg> .\n'
    found = []
    list(katr.compile(rules + words).generate(on_formless=found.extend))
    assert [warning.message[:14] for warning in found] == ["10 lexemes hav"] * 2
    assert ["c1" in found[0].hint, "c2" in found[1].hint] == [True, True]


def test_a_refused_word_is_lost_whatever_cells_are_asked_for():
    theory = katr.load("latin", lexemes="VerbA root=amō")
    found = []
    list(theory.generate(["amō", "Praise", "Rose"], show="<dative pl>", on_formless=found.extend))
    assert [(each.code, each.message.split("'")[1]) for each in found] == [
        ("no-forms", "amō"),
        ("no-forms-asked-for", "Praise"),
    ]
    with pytest.warns(UserWarning, match="'amō' has no form at all"):
        assert list(theory.generate(["amō"])) == []
