"""Tables of forms, which `katr test` and `katr chart induce` must read alike."""

import shutil

import pytest

import katr
from katr import InputError, authoring, charts
from katr.formats import export
from katr.tables.asides import is_error_value

THEORY = katr.compile("""
#vars $n: sg pl. #show <$n>.
Noun: <sg> == "<root>" <pl> == "<root>" s.
Dog: <root> == dog <> == Noun.
Ox: <root> == ox <pl> == oxen <> == Noun.
""")
FORMS = ["dog", "dogs", "ox", "oxen"]
ROWS = [("dog", "SG", "dog"), ("dog", "PL", "dogs"), ("ox", "SG", "ox"), ("ox", "PL", "oxen")]
AWKWARD = katr.compile(
    r"""
    #show <a> <b> <c> <d> <e> <F> <g.h>.
    N: <a> == \"q\"  <b> == '-ed  <c> == \!  <d> == -s  <e> == \"  <F> == \=x  <g.h> == \#.
    """
)


def lines(pattern):
    return "".join(pattern.format(w=w, c=c, f=f, low=c.lower(), W=w.title()) for w, c, f in ROWS)


def induced(path, **options):
    return [row.form for row in charts.forms(charts.induce(path, **options))]


def score(path, theory=THEORY, **options):
    verdict = authoring.verify(theory, path, **options)
    return verdict.passed, len(verdict.failures) + verdict.untested


@pytest.mark.parametrize(
    "text",
    [
        lines("{w}\t{f}\tN;{c}\n"),
        lines("{w}\tN;{c}\t{f}\n"),
        lines("{w}\t{f}\tN;{c}\t{w}|x\n"),
        lines("{w}\t{f}\t{c}\n"),
        lines("{w}\t{f}\t{low}\n"),
        lines("{w}\t{low}\t{f}\n"),
        lines("{W}\t{low}\t{f}\n"),
        lines('"{W}"\t"{low}"\t"{f}"\n'),
        "```csv\n" + lines("{w},{f},N;{c}\n") + "```\n",
        "sg,pl,noun\ndog,dogs,dog\nox,oxen,ox\n",
        "Nouns\n\n" + lines(",,{w},{f},N;{c}\n"),
        "Wort,Beleg,Merkmale\n" + lines("{w},{f},N;{c}\n"),
        "id,form,msd,lemma\n" + lines("7,{f},{c},{w}\n") + "Total,4\n\nChecked in May.\n",
        "form_id,lexeme,cell,orth_form\n" + lines("f,{w},n.{low},{f}\n"),
        "Noun,sg,pl,Notes\ndog,dog,dogs,#N/A\nox,ox,oxen,rare\n",
        ",lemma,N;SG,N;PL\n,dog,dog,dogs\n,lemma,N;SG,N;PL\n,ox,ox,oxen\n,Total,2,2\n",
        lines('{{"node": "{W}", "path": ["{low}"], "form": "{f}"}}\n'),
    ],
)
def test_each_layout_is_read_by_both(saved, text):
    assert induced(saved(text)) == FORMS
    assert score(saved(text)) == (4, 0)
    assert score(saved(text.replace("oxen", "oxes"))) == (3, 1)


EXPORTS = ["t.tsv", "t.csv", "t.jsonl", "t.xlsx", "t.zip", "t.unimorph", "t", "t.dump", "t.lexc"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", EXPORTS)
def test_what_katr_writes_comes_back(tmp_path, name):
    for theory in (THEORY, AWKWARD):
        path = tmp_path / f"{len(theory.nodes)}{name}"
        export(theory, path, format="paralex" if name == "t" else None)
        forms = [result.form for result in theory.generate()]
        assert score(path, theory) == (len(forms), 0)
        assert induced(path, layout={"t.tsv": "katr", "t.unimorph": "unimorph"}.get(name)) == forms


@pytest.mark.parametrize("name", [*EXPORTS, "t.parquet"])
@pytest.mark.parametrize(("value", "form"), [("∅", ""), (r"\#N/A", "#N/A")])
def test_a_form_that_looks_like_none_comes_back(tmp_path, name, value, form):
    text = "#show <sg> <pl>. Dog: <sg> == dog <pl> == dogs. Nil: <sg> == {} <pl> == nils."
    theory, path = katr.compile(text.format(value)), tmp_path / name
    export(theory, path, format="paralex" if name == "t" else None)
    assert score(path, theory, exact=True) == (4, 0)
    assert score(path, katr.compile(text.format("!"))) == (3, 1)
    layout = None
    if form and name not in ("t.dump", "t.lexc"):
        with pytest.raises(InputError, match="error value"):
            induced(path)
        layout = "unimorph" if name == "t.unimorph" else "katr"
    assert induced(path, layout=layout) == ["dog", "dogs", form, "nils"]


def test_an_empty_field_of_a_unimorph_task_is_no_form(saved):
    path = saved("dog\tdog\tN;SG\ndog\tdogs\tN;PL\nox\tox\tN;SG\nox\t\tN;PL\n", "t.tsv")
    assert induced(path) == ["dog", "dogs", "ox"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "text",
    [
        "% ok\nDog:<sg> = dog. Dog: <pl> = dog s.  % regular\nOx:<sg> = ox.\nOx:<pl> =\n ox en.",
        "! ok\nLEXICON Root\ndog+N+Sg:dog # ; dog+N+Pl:dog0s #;\nox+Sg:ox # ;\nox+Pl:oxen # ; !",
    ],
)
def test_theorems_and_lexc_as_people_edit_them(saved, text, line_end):
    text = text.replace("\n", line_end)
    assert (induced(saved(text, "t")), score(saved(text, "t"))) == (FORMS, (4, 0))
    assert induced(saved(text, "t", "utf-16")) == FORMS
    assert score(saved(text.replace("ox en", "ox").replace("oxen", "ox"), "t")) == (3, 1)


@pytest.mark.parametrize("theorem", ["Dog:<pl> = dog z.  % dogs", "Dog:<pl> = dog s.  % dogz"])
def test_both_the_value_of_a_theorem_and_its_comment_count(saved, theorem):
    verdict = authoring.verify(THEORY, saved(theorem, "t.dump"))
    assert [failure.expected for failure in verdict.failures] == [("dogz",)]
    assert "comment is not the form" in verdict.warnings[0].message


def test_the_atoms_of_a_theorem_count_only_if_they_are_asked_for(saved):
    path = saved("Dog:<pl> = d o g s.  % dogs", "t.dump")
    assert (score(path), score(path, atoms=True)) == ((1, 0), (0, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Dog:<sg> = dog.\n\nDog:<pl> == dogs.\n", ":3: error: expected a theorem"),
        ("LEXICON Root\ndog:dog Noun ;\nLEXICON Noun\n+Pl:s # ;\n", ":2: error: expected an entry"),
        ("LEXICON Root\ndog+Sg:dog # ;\ndog+Pl:do", ":3: error: expected an entry"),
    ],
)
def test_rules_and_cut_files_are_no_lists_of_forms(saved, text, message):
    with pytest.raises(InputError, match=message):
        score(saved(text, "t"))


@pytest.mark.parametrize("name", ["t.tsv", "t.csv", "t.jsonl"])
def test_padding_and_tabs_in_a_form_pass_only_if_they_are_there(tmp_path, saved, name):
    theory = katr.compile("#show <a> <b>. N: <a> == ' x'  <b> == 'x\ty'.", dialect="datr")
    export(theory, tmp_path / name)
    assert score(tmp_path / name, theory) == (2, 0)
    assert score(saved("N\ta\tx\n", "g.tsv"), theory) == (0, 1)


def test_quotes_that_a_spreadsheet_added_to_tsv_are_undone(saved):
    assert score(saved('N\ta\t"""q"""\nN\td\t-s\n', "g.tsv"), AWKWARD) == (2, 0)


def test_nodes_named_by_lemma_with_forms_that_are_atoms(saved):
    theory = katr.compile("#show <sg> <pl>. cat: <sg> == cat <pl> == cats <gender> == sg.")
    for tags in (("N;SG", "N;PL"), ("SG", "PL"), ("singular", "plural")):
        assert score(saved("cat\tcat\t{}\ncat\tcats\t{}\n".format(*tags)), theory) == (2, 0)
    assert score(saved("cat\tgender\tsg\n"), theory) == (1, 0)


def test_forms_that_look_like_tags_beside_a_theory_s_own_cells(saved):
    theory = katr.compile(r"#show <sg> <pl>. Cat: <sg> == \A;B <pl> == \A;C.")
    assert score(saved("Cat\tsg\tA;B\nCat\tpl\tA;C\n"), theory) == (2, 0)


def test_an_open_quote_does_not_make_commas_the_delimiter(saved):
    theory = katr.compile(r"#show <a> <b,1> <b,2>. N: <a> == \"x <b,1> == y <b,2> == z.")
    assert score(saved('N\ta\t"x\nN\tb,1\ty\nN\tb,2\tz\n'), theory) == (3, 0)


def test_a_combining_mark_after_an_escape_in_json(saved):
    assert induced(saved('{"node": "N", "path": ["a"], "form": "x\\n\u0301"}\n')) == ["x\n\u0301"]


def test_an_empty_path_has_no_features(saved):
    theory = katr.compile("#show <> <pl>. Dog: <> == dog <pl> == dogs.")
    assert score(saved("dog\tdog\t\ndog\tdogs\tPL\n", "t.unimorph"), theory) == (2, 0)


def test_a_package_of_other_origin_in_a_zipped_folder(tmp_path, saved):
    (tmp_path / "p").mkdir()
    saved("lexeme,cell,phon_form\nx1,c1,d o g s\nx1,c2,#DEF#\nx1,c3,#MISSING#\n", "p/forms.csv")
    saved("lexeme_id,label\nx1,dog\n", "p/lexemes.csv")
    saved("cell_id,unimorph\nc1,N;PL\nc2,N;SG;PL\n", "p/cells.csv")
    listed = (f'{{"name": "{n}", "path": "{n}.csv"}}' for n in ("forms", "lexemes", "cells"))
    saved(f'{{"resources": [{",".join(listed)}]}}', "p/p.package.json")
    archive = shutil.make_archive(tmp_path / "p", "zip", tmp_path, "p")
    assert (score(archive), induced(archive)) == ((2, 0), ["dogs"])


def test_a_package_reads_nothing_outside_its_folder(tmp_path, saved):
    (tmp_path / "p").mkdir()
    saved(lines("{w}\t{f}\tN;{c}\n"))
    saved('{"resources": [{"name": "forms", "path": "../t.csv"}]}', "p/p.package.json")
    with pytest.raises(InputError, match="not in the package's folder"):
        induced(tmp_path / "p")


@pytest.mark.parametrize(
    ("text", "layout", "forms"),
    [
        ("ab\tcd\tef\nab\tgh\tij\n", "katr", ["ef", "ij"]),
        ("ab\tcd\tef\nab\tgh\tij\n", "unimorph", ["cd", "gh"]),
        ("wort,fall,beleg\na,x,ax\na,y,ay\nb,x,bx\nb,y,by\n", "wide", None),
        ("dog,dog,one,x\nox,oxen,two,y\ndog,dogs,two,x\n", "unimorph", ["dog", "dogs", "oxen"]),
    ],
)
def test_a_doubtful_layout_is_refused_until_it_is_named(saved, text, layout, forms):
    with pytest.raises(InputError, match=r"(?s)(not clear|no header).*--layout"):
        induced(saved(text))
    assert induced(saved(text), layout=layout) == (
        forms or ["x", "y", "ax", "ay", "x", "y", "bx", "by"]
    )


@pytest.mark.parametrize("read", [induced, score])
@pytest.mark.parametrize("header", ["", "node,path,form\n"])
def test_a_text_after_the_form_is_not_dropped(saved, read, header):
    with pytest.raises(InputError, match=r"could be another form|4 cells for 3 columns"):
        read(saved(header + lines("{W},{low},{f}\n").replace("oxen", "oxen,oxes")))


def test_a_doubtful_gold_file_names_its_own_flag(saved):
    with pytest.raises(InputError, match="--gold-format"):
        score(saved("ab\tcd\tef\nab\tgh\tij\n"))


@pytest.mark.parametrize("read", [induced, score])
@pytest.mark.parametrize("text", ["dog,dogs,N;PL\nox,#N/A,N;PL\n", "lemma,sg,pl\nox,#WERT!,oxen\n"])
def test_error_values_in_csv(saved, read, text):
    with pytest.raises(InputError, match=r":2: error: row 2, column B.*error value"):
        read(saved(text))


def test_an_error_value_may_be_named_as_the_mark_of_a_missing_form(saved):
    assert induced(saved("lemma,sg,pl\nox,#N/A,oxen\n"), missing=["#N/A"]) == ["oxen"]


def test_error_values_in_the_languages_of_spreadsheets():
    errors = [
        "#N/A",
        "#NAME?",
        "#DIV/0!",
        "#¡VALOR!",
        "#¿NOMBRE?",
        "#ЗНАЧ!",
        "#Н/Д",
        "#NV",
        "#BEZUG!",
        "Err:502",
    ]
    assert all(map(is_error_value, errors))
    assert not any(map(is_error_value, ["#DEF#", "#", "#a/b", "#stop!", "#V", "N/A", "#1"]))


@pytest.mark.parametrize("read", [induced, score])
@pytest.mark.parametrize(
    "text",
    [
        lines("N;{c}\t{f}\t{w}\n"),
        lines("{f}\t{low}\t{W}\n"),
        "case,dog,ox\nsg,dog,ox\npl,dogs,oxen\n",
    ],
)
def test_a_first_column_of_cells_or_forms_is_not_taken_for_lexemes(saved, read, text):
    with pytest.raises(InputError, match="not clear where the lexemes are"):
        read(saved(text))


def test_a_quoted_tab_stays_in_its_cell(saved):
    assert induced(saved('ox\t"o\tx"\tN;SG\nox\toxen\tN;PL\n')) == ["o\tx", "oxen"]


def test_classes_in_any_column_with_frequencies_as_people_write_them(saved):
    chart = charts.load(saved("pl;class;freq\nae;A;1\xa0500\ni;B;１２\n"))
    assert {name: each.frequency for name, each in chart.classes.items()} == {"A": 1500, "B": 12}


def test_the_extension_says_that_forms_which_could_be_paths_are_forms(saved):
    theory = katr.compile("#show <sg> <pl>. Cat: <> == cat <pl> == cats <cat> == x <cats> == y.")
    assert score(saved("Cat\tcat\tsg\nCat\tcats\tpl\n", "t.unimorph"), theory) == (2, 0)


@pytest.mark.parametrize("read", [induced, score])
def test_a_table_with_no_column_of_forms(saved, read):
    with pytest.raises(InputError, match=r":1: .*no column of forms"):
        read(saved("lemma,features\ndog,N;SG\ndog,N;PL\nox,N;PL\n"))
