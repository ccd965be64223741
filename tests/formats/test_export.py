"""Each format keeps awkward forms as text, judged by a reader of that format where there is one."""

import csv
import io
import json
import os
import shutil
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser

import openpyxl
import pytest

import katr
from katr.errors import InputError, UsageError
from katr.formats import FORMATS, Analyzer, export
from katr.tables.reader import read_tables
from katr.tables.tags import read_tags

FORMS = ["=1+1", "-ne", "007", "<b>&%;:!#", "\\x{_^~$*", "ẹ̀bọ́", "שָׁמַר", "LEXICON", "a b"]
ODD = katr.compile(
    f"#vars $n: {' '.join(f'c{n}' for n in range(len(FORMS)))}. #show <$n>.\nOdd: "
    + " ".join(
        f"<c{n}> == " + " ".join("," if c == " " else f"\\{c}" for c in form)
        for n, form in enumerate(FORMS)
    )
    + " ."
)
NOUN = katr.compile("#show <n sg> <n pl>. Ox: <n sg> == ox <n pl> == oxen <root> == ox-.")


def written(name, theory=ODD, **options):
    stream = io.BytesIO()
    export(theory, stream, format=name, on_warning=lambda _: None, **options)
    return stream.getvalue()


@pytest.mark.parametrize("name", FORMATS)
def test_an_error_leaves_the_old_file(name, tmp_path):
    target = tmp_path / f"old{FORMATS[name].suffixes[0]}"
    target.write_text("old")
    with pytest.raises(katr.LoopError):
        export(katr.compile("#show <a>. N: <> == <>.", strict=True), target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and named pipes")
@pytest.mark.parametrize("name", FORMATS)
def test_a_device_or_a_pipe_takes_every_format(name, tmp_path):
    device, pipe = (tmp_path / f"{stem}{FORMATS[name].suffixes[0]}" for stem in ("null", "pipe"))
    device.symlink_to(os.devnull)
    export(katr.load("latin"), device)
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as threads:
        piped = threads.submit(pipe.read_bytes)
        export(NOUN, pipe, on_warning=lambda _: None)
    if piped.result().startswith(b"PK"):
        assert zipfile.ZipFile(io.BytesIO(piped.result())).testzip() is None
    else:
        assert piped.result() == written(name, NOUN)


def test_html_shows_markup_as_text():
    texts = []
    parser = HTMLParser()
    parser.handle_data = texts.append
    parser.feed(written("html").decode())
    assert [text for text in texts if text in FORMS] == FORMS


def test_markdown_and_latex_escape_their_markup():
    assert r"| c3  | \<b\>\&%;\:!\# " in written("markdown").decode()
    latex = written("latex").decode()
    assert r"\textbackslash{}x\{\_\textasciicircum{}\textasciitilde{}\${*} \\" in latex
    assert r"\rtl{\script{Hebrew}{שָׁמַר}}" in latex


def test_every_cell_of_a_workbook_is_text():
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx")))
    assert [cell.value for cell in book["Forms"]["C"]] == ["form", *FORMS]
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}


def test_csv_guards_formulas_and_reads_back(tmp_path):
    export(ODD, tmp_path / "f.csv")
    assert "Odd,c0,'=1+1\n" in (tmp_path / "f.csv").read_text("utf-8")
    assert [row.cells[2] for row in read_tables(tmp_path / "f.csv")[0].rows] == [
        "form",
        *FORMS,
    ]


def test_unimorph():
    assert [row.split("\t")[1] for row in written("unimorph").decode().splitlines()] == FORMS
    tags = read_tags(["n=N sg=", "pl=N;PL"])
    assert written("unimorph", NOUN, citation="n sg", tags=tags) == b"ox\tox\tN\nox\toxen\tN;PL\n"
    assert written("unimorph", NOUN, citation="<root>").startswith(b"ox-\tox\tn;SG\n")
    with pytest.raises(UsageError, match="citation cell 'x'"):
        written("unimorph", NOUN, citation="x")


def test_a_table_of_tags(tmp_path):
    table = tmp_path / "tags.csv"
    table.write_text("sg;SG\r\npl;PL\r\n", "utf-16")
    assert read_tags([str(table)]) == {"sg": "SG", "pl": "PL"}
    table.write_text("Tag,note,Atom\nSG,,sg\n")
    assert read_tags([str(table)]) == {"sg": "SG"}
    table.write_text("sg,SG\nsg,PL\n")
    with pytest.raises(InputError, match=":2: error: 'sg' already has another tag"):
        read_tags([str(table)])


def test_paralex_as_a_folder_and_a_zip(tmp_path):
    for _ in range(2):
        export(ODD, tmp_path / "p", format="paralex", language="lat")
    files = {path.name: path.read_bytes() for path in (tmp_path / "p").iterdir()}
    archive = zipfile.ZipFile(io.BytesIO(written("paralex", language="lat")))
    assert files == {name: archive.read(name) for name in archive.namelist()}
    package = json.loads(files.pop("text.package.json"))
    assert {resource["path"] for resource in package["resources"]} == set(files)
    rows = csv.DictReader(files["forms.csv"].decode().splitlines())
    assert [row["orth_form"] for row in rows] == FORMS
    with pytest.raises(UsageError, match="has other files"):
        export(ODD, tmp_path, format="paralex")


def test_paralex_keeps_cells_apart_that_differ_in_case_or_stops():
    theory = katr.compile("#show <a.b> <a b> <a_B>. N: <> == x.")
    cells = zipfile.ZipFile(io.BytesIO(written("paralex", theory))).read("cells.csv").decode()
    assert [line.split(",")[0] for line in cells.splitlines()[1:]] == ["a_b", "a.b", "a_b_2"]


def run(*command, stdin=b""):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    return subprocess.run(command, input=stdin, capture_output=True, check=True).stdout


CELLS = "".join(f"Odd+c{n}\n" for n in range(len(FORMS) + 1)).encode()


def test_foma_answers_as_lookup_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export(ODD, "o.lexc")
    run("foma", "-e", "read lexc o.lexc", "-e", "save stack o.bin", "-s")
    analyzer, forms = Analyzer(ODD), "\n".join([*FORMS, "unknown", ""]).encode()
    assert run("flookup", "-i", "o.bin", stdin=CELLS) == analyzer.lookup(CELLS, inverse=True)
    assert run("flookup", "o.bin", stdin=forms) == analyzer.lookup(forms)


def test_hfst_gives_the_same_forms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export(ODD, "o.lexc")
    run("hfst-lexc", "o.lexc", "-o", "o.hfst")
    lines = run("hfst-lookup", "-q", "o.hfst", stdin=CELLS).decode().splitlines()
    assert [line.split("\t")[1] for line in lines if line][:-1] == FORMS


def test_foma_and_hfst_take_lemmas_and_tags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export(katr.load("english"), "e.lexc", lemmas=True)
    run("foma", "-e", "read lexc e.lexc", "-e", "save stack e.bin", "-s")
    assert run("flookup", "e.bin", stdin=b"dogs\n").split() == [b"dogs", b"dog+N+Pl"]
    run("hfst-lexc", "e.lexc", "-o", "e.hfst")
    assert run("hfst-lookup", "-q", "e.hfst", stdin=b"be+V+Prt+Sg+1\n").split()[1] == b"was"


def test_hfst_tokenise_finds_a_letter_with_a_mark_when_given_m(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export(katr.compile("#show <sg>. Word: <sg> == да̄м."), "w.lexc")
    run("hfst-invert", "-o", "w.hfst", stdin=run("hfst-lexc", "-q", "w.lexc"))
    run("hfst-pmatch2fst", "-o", "w.pm", stdin=b'Define TOP @bin"w.hfst" EndTag(w);')
    assert b"Word+sg" in run("hfst-tokenise", "-m", "-x", "w.pm", stdin="да̄м\n".encode())


class Trickle(io.RawIOBase):
    """A raw stream that takes three bytes of each write."""

    taken = b""

    def writable(self):
        return True

    def write(self, data):
        self.taken += bytes(data[:3])
        return len(data[:3])


@pytest.mark.parametrize("name", ["tsv", "html", "xlsx", "parquet"])
def test_a_raw_stream_gets_every_byte_and_stays_open(name):
    theory, whole, raw = katr.compile("#show <a>. N: <a> == x."), io.BytesIO(), Trickle()
    export(theory, whole, format=name)
    export(theory, raw, format=name)
    assert (raw.taken, raw.closed) == (whole.getvalue(), False)
