"""The same sheets, saved as xlsx, ods and xls."""

import datetime
import io
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt

import katr
from katr import InputError, authoring, charts
from katr.tables.reader import read_tables

pytestmark = pytest.mark.filterwarnings("error::DeprecationWarning:katr")

SAVED = Path(__file__).parent / "libreoffice"
THEORY = '#show <sg> <pl>. Noun: <sg> == "<root>" <pl> == "<root>" s.'
ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0">'
    '<office:body><office:spreadsheet><table:table table:name="Words">{}</table:table>'
    "</office:spreadsheet></office:body></office:document-content>"
)


def write_xlsx(path, rows, merges=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell or None for cell in row])
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def write_xls(path, rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Words", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell == "#DIV/0!":
                sheet.row(number).set_cell_error(column, cell)
            elif cell:
                sheet.write(number, column, cell)
    book.save(path)


def write_ods(path, rows, merges=()):
    spans = {
        (top, left): f' table:number-rows-spanned="{bottom - top + 1}"'
        f' table:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in merges
    }

    def cell(row, column, text):
        if text.startswith("="):
            return f'<table:table-cell table:formula="of:{text}"/>'
        start = f'<table:table-cell office:value-type="string"{spans.get((row, column), "")}>'
        return (
            f"{start}<text:p>{text}</text:p></table:table-cell>" if text else "<table:table-cell/>"
        )

    lines = (
        "".join(cell(r, c, t) for c, t in enumerate(row or [""])) for r, row in enumerate(rows)
    )
    pack_ods(path, "".join(f"<table:table-row>{line}</table:table-row>" for line in lines))


def pack_ods(path, rows):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS.format(rows))


WRITERS = {"xlsx": write_xlsx, "ods": write_ods, "xls": write_xls}


@pytest.fixture(params=WRITERS)
def book(request, tmp_path):
    def save(text, *merges):
        path = tmp_path / f"book.{request.param}"
        WRITERS[request.param](path, [line.split(",") for line in text.split("\n")], merges)
        return path

    return save


def plurals(lexicon):
    results = katr.compile(THEORY, lexicons=[lexicon]).generate()
    return [result.form for result in results if result.path == ("pl",)]


def edited(path, old, new):
    """Change the XML of an xlsx file's sheet."""
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as source, zipfile.ZipFile(path, "w") as to:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            to.writestr(name, source.read(name).replace(old, new))
    return path


def test_a_lexicon_away_from_a1_with_a_merged_title_and_parent(book):
    text = ",My words\n\n,name,parent,root,pl\n,Dog,Noun,dog\n,Ox,,ox,oxen"
    assert plurals(book(text, (0, 1, 0, 4), (3, 2, 4, 2))) == ["dogs", "oxen"]


def test_an_error_value_is_refused_with_its_place(book):
    with pytest.raises(InputError, match=r":3: error: row 3, column D \(pl\): #DIV/0! is"):
        plurals(book("name,parent,root,pl\nDog,Noun,dog\nOx,Noun,ox,#DIV/0!"))


def test_an_error_value_among_notes_does_no_harm(book):
    assert plurals(book("name,parent,root,% share\nDog,Noun,dog,#DIV/0!")) == ["dogs"]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_formula_without_a_result_is_refused(tmp_path, kind):
    WRITERS[kind](tmp_path / "b", [["name", "parent", "root", "pl"], ["Ox", "Noun", "ox", "=C2"]])
    with pytest.raises(InputError, match=r"row 2, column D \(pl\): this formula has no saved"):
        plurals(tmp_path / "b")


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (b'<c r="B1" t="str"><f>A1</f><v>oxen</v>', "oxen"),
        (b'<c r="B1" t="str"><f>A1</f><v></v>', ""),
        (b'<c r="B1"><f>A1</f><v>2</v>', "2"),
        (b'<c r="B1"><f>A1</f><v>0</v>', "#NO-RESULT!"),
        (b'<c t="e"><f>A1</f><v>#REF!</v>', "#REF!"),
    ],
)
def test_the_results_of_formulas(tmp_path, cell, text):
    write_xlsx(tmp_path / "b", [["a", "=A1"]])
    path = edited(tmp_path / "b", b'<c r="B1"><f>A1</f><v />', cell)
    assert read_tables(path)[0].rows[0].cell(1) == text


def test_forms_in_merged_cells_under_a_header_of_two_rows(book):
    text = "Nouns\nnoun,sg,,pl\n,nom,gen,nom,gen\nTag,Tag,Tages,Tage"
    merges = (0, 0, 0, 4), (1, 0, 2, 0), (1, 1, 1, 2), (1, 3, 1, 4), (3, 3, 3, 4)
    assert [form[1:] for form in charts.forms(charts.induce(book(text, *merges)))] == [
        ("sg nom", "Tag"),
        ("sg gen", "Tages"),
        ("pl nom", "Tage"),
        ("pl gen", "Tage"),
    ]


def test_labels_above_a_whole_header_are_a_title(book):
    text = ",singular,,plural\nverb,1sg,2sg,1pl,2pl\nir,voy,vas,vamos,vais"
    chart = charts.induce(book(text, (0, 1, 0, 2), (0, 3, 0, 4)))
    assert list(chart.columns) == ["1sg", "2sg", "1pl", "2pl"]


def test_a_table_of_classes_away_from_a1(book):
    chart = charts.load(book("\n,class,sg,pl\n,A,a,ae\n,B,us"))
    assert (list(chart.columns), list(chart.classes)) == (["sg", "pl"], ["A", "B"])


def sheets(tmp_path, **texts):
    book = openpyxl.Workbook()
    book.active.append(["Collected in May"])
    for title, text in texts.items():
        sheet = book.create_sheet(title)
        for line in text.split("\n"):
            sheet.append(line.split(","))
    book.save(tmp_path / "b.xlsx")
    return tmp_path / "b.xlsx"


def test_every_sheet_of_forms_is_tested_and_induced(tmp_path):
    path = sheets(tmp_path, One="lemma,sg,pl\nDog,dog,dogs", Two="lemma,sg,pl\nDog,dog,dogz")
    verdict = authoring.verify(katr.compile(THEORY, lexemes="Noun name=Dog root=dog"), path)
    assert verdict.passed == 3
    assert [(each.file, each.line) for each in verdict.failures] == [(f"{path}[Two]", 2)]
    assert [row.form for row in charts.forms(charts.induce(path))] == ["dog", "dogs", "dogz"]


@pytest.mark.parametrize("other", ["Author,Maria\nDate,2019", "pl\ndogz"])
def test_a_gold_sheet_that_cannot_be_tested_is_refused(tmp_path, other):
    path = sheets(tmp_path, One="lemma,sg,pl\nDog,dog,dogs", Two=other)
    with pytest.raises(InputError, match=r"b.xlsx\[Two\]"):
        authoring.verify(katr.compile(THEORY, lexemes="Noun name=Dog root=dog"), path)


def test_every_sheet_of_a_lexicon_is_read(tmp_path):
    words = {"A": "name,parent,root\nDog,Noun,dog", "B": "parent,root,name\nNoun,hen,Hen"}
    assert plurals(sheets(tmp_path, **words, About="made by,me")) == ["dogs", "hens"]
    with pytest.raises(InputError, match=r"b.xlsx\[C\]: error: this sheet seems to have words"):
        plurals(sheets(tmp_path, **words, C="Owl,Noun,owl"))


@pytest.mark.parametrize("read", [charts.induce, charts.complete, charts.load])
def test_a_sheet_that_may_be_data_is_refused_until_it_is_marked(tmp_path, read):
    table, about = "lemma,sg,pl\ndog,dog,dogs\nhen,hen,hens", "made by,me\nin,May"
    with pytest.raises(InputError, match=r"(?s)b.xlsx\[About\]: error: .*put % before"):
        read(sheets(tmp_path, Words=table, About=about))
    assert not any(
        "sheet" in w.message for w in read(sheets(tmp_path, Words=table, **{"%": about})).warnings
    )


def test_a_date_is_refused_unless_its_column_is_one_of_notes(tmp_path):
    rows = [["name", "parent", "root", "% seen"], ["Mar", "Noun", "mar", datetime.date(2020, 3, 1)]]
    write_xlsx(tmp_path / "b", rows)
    assert plurals(tmp_path / "b") == ["mars"]
    write_xlsx(tmp_path / "b", [[*rows[0][:3], "pl"], rows[1]])
    with pytest.raises(InputError, match=r"row 2, column D \(pl\): .*date or time 2020-03-01"):
        plurals(tmp_path / "b")


def test_a_text_box_is_no_part_of_its_cell(tmp_path):
    drawing = "urn:oasis:names:tc:opendocument:xmlns:drawing:1.0"
    box = f'<d:frame xmlns:d="{drawing}"><d:text-box><text:p>see</text:p></d:text-box></d:frame>'
    word = "<text:p>ice<text:s/><text:span>cream</text:span></text:p>"
    cells = f'<table:table-cell office:value-type="string">{word}{box}</table:table-cell>'
    cells += f"<table:table-cell>{box}</table:table-cell>" + cells.replace(box, "")
    pack_ods(tmp_path / "b", f"<table:table-row>{cells}</table:table-row>")
    assert read_tables(tmp_path / "b")[0].rows[0].cells == ("ice cream", "", "ice cream")


def test_a_stray_cell_far_away_does_not_take_all_memory(tmp_path):
    write_xlsx(tmp_path / "b", [["a", "b"]])
    with pytest.raises(InputError, match="reaches XFD1048576"):
        read_tables(edited(tmp_path / "b", b'r="B1"', b'r="XFD1048576"'))[0]


def test_repeated_cells_do_not_take_all_memory(tmp_path):
    pack_ods(
        tmp_path / "b",
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="1000"><text:p>a</text:p></table:table-cell></table:table-row>',
    )
    with pytest.raises(InputError, match="unpacks to more than"):
        read_tables(tmp_path / "b")[0]


def test_a_workbook_that_is_cut_short_is_an_error(book):
    path = book("a,b\nc,d")
    path.write_bytes(path.read_bytes()[:700])
    with pytest.raises(InputError, match="not a readable xlsx, ods or xls"):
        read_tables(path)[0]


def test_a_false_count_of_strings_does_not_take_all_memory(tmp_path):
    write_xlsx(tmp_path / "b", [["a", "b"]])
    with zipfile.ZipFile(tmp_path / "b") as source, zipfile.ZipFile(tmp_path / "c", "w") as target:
        for name in set(source.namelist()) - {"xl/sharedStrings.xml"}:
            target.writestr(name, source.read(name))
        target.writestr("xl/sharedStrings.xml", '<sst uniqueCount="99999999999"/>')
    assert read_tables(tmp_path / "c")[0].rows[0].cells == ("a", "b")


def test_xls_values_become_text(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("Hidden").visibility = 1
    book.get_sheet(0).write(0, 0, "x")
    sheet = book.add_sheet("Words")
    for column, value in enumerate([3, 1.5, True]):
        sheet.write(0, column, value)
    sheet.write(0, 3, datetime.date(2020, 3, 1), xlwt.easyxf(num_format_str="D-MMM"))
    book.save(tmp_path / "b")
    table = read_tables(tmp_path / "b")[0]
    assert table.rows[0].cells == ("3", "1.5", "true", "2020-03-01")
    assert table.dates == [(1, 3)]


@pytest.mark.parametrize("kind", WRITERS)
def test_a_sheet_as_libreoffice_calculates_and_saves_it(kind):
    rows = read_tables(SAVED / f"words.{kind}")[0].rows
    assert [row.cells for row in rows[:6]] == [
        ("", "Title", "", "", ""),
        ("", "name", "parent", "root", "pl"),
        ("", "a", "Noun", "a", "#N/A"),
        ("", "b", "Noun", "b", "#DIV/0!"),
        ("", "c", "Noun", "c  d", "c  ds"),
        ("", "d", "Noun", "2020-03-01", ""),
    ]


def test_an_xls_file_whose_sectors_go_round_is_an_error(tmp_path):
    data = bytearray((SAVED / "words.xls").read_bytes())
    (table_of_short_sectors,) = struct.unpack_from("<i", data, 60)
    struct.pack_into("<i", data, 512 * (table_of_short_sectors + 1) + 4, 0)
    (tmp_path / "b").write_bytes(data)
    with pytest.raises(InputError, match="not a readable"):
        read_tables(tmp_path / "b")[0]
