"""Rows and data frames, in each place that takes a table's file."""

import csv
import io

import pandas
import pytest

import katr
from katr import authoring, charts

THEORY = '#show <sg> <pl>. Noun: <sg> == "<root>" <pl> == "<root>" s.'
LEXICON = "name,parent,root,pl\nCat,Noun,cat,\nMouse,Noun,mouse,mice\n7,Noun,7,\n"
FORMS = "lexeme,sg,pl\nCat,cat,cats\nMouse,mouse,mice\n"
CLASSES = "class,sg,pl,freq\nfirst,a,ae,12\nsecond,us,ī,3\n"


class RowIterating:
    """What katr uses of a Polars frame."""

    def __init__(self, text):
        self.columns, *self._rows = csv.reader(io.StringIO(text))

    def iter_rows(self):
        return iter(self._rows)


def frame(text, **options):
    return pandas.read_csv(io.StringIO(text), **options)


MAKERS = {
    "reader": lambda text: csv.DictReader(io.StringIO(text)),
    "records": lambda text: frame(text).to_dict("records"),
    "sparse": lambda text: [
        {key: cell for key, cell in row.items() if cell}
        for row in csv.DictReader(io.StringIO(text))
    ],
    "frame": frame,
    "nullable": lambda text: frame(text).convert_dtypes(),
    "indexed": lambda text: frame(text, index_col=0),
    "unnamed index": lambda text: frame(text, index_col=0).rename_axis(None),
    "renumbered": lambda text: frame(text).rename(index=lambda number: 5 * number + 1),
    "no header": lambda text: frame(text, header=None),
    "polars": RowIterating,
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_a_table_in_memory_is_read_as_its_file_is(make, tmp_path):
    def file(text):
        (tmp_path / "table.csv").write_text(text, "utf-8")
        return tmp_path / "table.csv"

    for lexicons in (make(LEXICON), [make(LEXICON)]):
        theory = katr.compile(THEORY, lexicons=lexicons)
        assert [r.form for r in theory.generate()] == ["cat", "cats", "mouse", "mice", "7", "7s"]
    verdict = authoring.verify(theory, make(FORMS))
    assert (verdict.passed, verdict.tested) == (4, 4)
    assert charts.induce(make(FORMS)).classes == charts.induce(file(FORMS)).classes
    assert charts.load(make(CLASSES)).classes == charts.load(file(CLASSES)).classes


def test_tables_of_all_kinds_together(tmp_path):
    (tmp_path / "l.csv").write_text(LEXICON)
    rows = [{"name": "Ox", "parent": "Cat", "root (text)": "musk ox"}]
    theory = katr.compile(THEORY, lexicons=[tmp_path / "l.csv", rows, frame("name,parent\nB,Ox")])
    assert theory.query("B", "pl").form == "musk oxs"
    assert theory.position("B") == ("<rows 3>", 2)


def test_the_bytes_do_not_depend_on_the_folder(tmp_path):
    here, there = (
        katr.compile(THEORY, path=folder / "t.katr", lexicons=frame(LEXICON))
        for folder in (tmp_path, tmp_path / "a" / "b")
    )
    assert here.to_bytes() == there.to_bytes()


def test_columns_of_several_levels():
    columns = pandas.MultiIndex.from_product([["sg", "pl"], ["nom"]])
    table = pandas.DataFrame([["cat", "cats"], ["ox", "oxen"]], ["Cat", "Ox"], columns)
    assert [each.cell for each in charts.forms(charts.induce(table))][:2] == ["sg nom", "pl nom"]


@pytest.mark.parametrize(
    ("cells", "error", "message"),
    [
        ({"parent": "Nuon"}, katr.InputError, r"<rows>:2: error: row 2, column B \(parent\)"),
        ({"root": "#N/A"}, katr.InputError, "#N/A"),
        ({"root": "\ud800"}, katr.InputError, "<rows>:2: error: a cell is not valid Unicode"),
        ({"root": ["c", "at"]}, katr.InputError, "<rows>:2: .* 'root' has the type list"),
        ({"root": b"cat"}, katr.InputError, "has the type bytes"),
    ],
)
def test_bad_cells(cells, error, message):
    with pytest.raises(error, match=message):
        katr.compile(THEORY, lexicons=[{"name": "Cat", "parent": "Noun", "root": "cat"} | cells])


def test_a_compiled_theory_takes_a_frame(tmp_path):
    katr.compile(THEORY).save(tmp_path / "t.katrc")
    stored = katr.load(tmp_path / "t.katrc", lexicons=frame(LEXICON))
    assert stored.to_bytes() != katr.compile(THEORY).to_bytes()
    assert list(stored.generate()) == list(katr.compile(THEORY, lexicons=frame(LEXICON)).generate())
