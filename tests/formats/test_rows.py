"""The machine writes each row format as the plain writers do, and katr reads it back."""

import csv
import io
import sys
import zipfile
from random import Random
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

import katr
from katr.authoring import verify
from katr.cli import main
from katr.formats import FORMATS, export
from katr.formats.records import json_line, theorem_line
from katr.formats.registry import write
from katr.formats.request import ExportRequest
from katr.runtime import schedule
from katr.runtime.selection import Selection
from katr.syntax.queries import path_text, query_text
from katr.tables.forms import FormReader
from katr.tables.layouts import Clues
from katr.vm._machine import LineWriter
from tests.reference import lines
from tests.searches import scaled

PARTS = [
    *"abtnrAZ07 \t\n\\\"',;:.=+-@$#!%*/{}<>|_\x01\x7f\x85\xa0\u2003\u200e\ufeff“”∅ēẹשक😀",
    *"\u0301\u0323\u0308\u05b8\u1dc4\u20d7\ufe20\u093f\u1100\u1161",
    *("LEXICON", "Lexicon", "END", "Definitions", "EN", "\\t", "''", "long" * 12, "word" * 40),
]


def escaped(text):
    return "".join("\\" + letter for letter in text)


def random_theory(random):
    """Lexemes that share a shape, so that both the quick routes and the plain ones are taken."""
    parts = random.sample(PARTS, random.choice([3, 8, 30]))

    def text():
        return "".join(random.choices(parts, k=random.choice([1, 1, 2, 3, 5])))

    def atoms(*counts):
        return " ".join(escaped(text()) for _ in range(random.choice(counts)))

    def ending():
        return random.choice([atoms(0, 1, 2), f"{{ {atoms(0, 1)} | {atoms(1)} }}"][: 1 + is_katr])

    is_katr = random.random() < 0.5
    paths = list(dict.fromkeys(f"<{atoms(1, 1, 2)}>" for _ in range(5)))
    rules = [f'{path} == {atoms(0, 1)} "<root>" {ending()}' for path in paths[:-1]]
    source = f"#show {' '.join(paths)} <bare> .\nClass: {' '.join(rules)} <bare> == .\n"
    source += "#hide Class .\n"
    for number in range(6):
        name = f"N{escaped(text())}{number}"
        source += f"{name}: <> == Class <root> == {atoms(0, 1, 1, 3)} .\n"
    return katr.compile(source, dialect="katr" if is_katr else "datr")


def random_theories(count):
    random, found = Random(1), 0
    for _ in range(3 * count):
        try:
            yield random, random_theory(random)
        except katr.InputError:
            continue  # as when NFC makes two paths alike
        if (found := found + 1) == count:
            return
    pytest.fail("too few of the theories compile")


def written(theory, name, jobs=1, nodes=None, **options):
    stream = io.BytesIO()
    write(ExportRequest(theory, Selection(nodes, jobs=jobs), **options), name, stream)
    return stream.getvalue()


def check_formats(theory, jobs=1, citations=(), tags=None, nodes=None):
    results = list(theory.configured(memo=False).generate(nodes, jobs=1))
    citation = [path_text(path, theory.dialect) for path in citations]

    def text(name, **options):
        return written(theory, name, jobs, nodes, **options).decode()

    assert list(theory.generate(nodes, jobs=jobs)) == results
    assert text("tsv") == lines.tsv(results)
    assert text("csv") == lines.spreadsheet(results)
    assert text("csv", atoms=True) == lines.spreadsheet(results, atoms=True)
    assert text("jsonl") == lines.jsonl(results)
    assert text("theorem") == lines.theorem(results, theory.dialect)
    assert text("lexc") == lines.lexc(results)
    expected = lines.unimorph(theory, results, citations, tags)
    assert text("unimorph", citation=citation, tags=tags) == expected
    package = written(theory, "paralex", jobs, nodes, citation=citation)
    assert package == written(theory, "paralex", 1, nodes, citation=citation)
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        forms, lemmas = lines.paralex(theory, results, citations)
        assert archive.read("forms.csv").decode() == forms
        lexemes = csv.reader(io.StringIO(archive.read("lexemes.csv").decode(), newline=""))
        assert [tuple(row[:2]) for row in lexemes][1:] == list(lemmas.items())
    rows = [{"node": r.node, "path": lines.spaced(r.path), "form": r.form} for r in results]
    assert theory.to_arrow(nodes, jobs=jobs).to_pylist() == rows
    return results


def test_awkward_text_is_written_as_the_plain_writers_do(monkeypatch):
    for random, theory in random_theories(scaled(63)):
        monkeypatch.setattr(schedule, "CELLS_IN_A_UNIT", random.choice([2, 13, 8192]))
        cells = [cell for path in theory.shown_paths() for cell in path.cells()]
        choices = [*cells, ("root",), ("none",)]
        citations = [*random.sample(choices, 2), *cells] * random.randrange(2)
        if not any(result.form for result in theory.generate()):
            citations = []
        tags = {cells[0][0]: "X\\t;\tY"} if random.random() < 0.5 else None
        nodes = random.choices(theory.lexemes, k=8) if random.random() < 0.3 else None
        check_formats(theory, random.choice([1, 3]), [] if nodes else citations, tags, nodes)


def test_queries_are_written_as_the_plain_writers_do():
    for random, theory in random_theories(scaled(25)):
        results = list(theory.generate())
        asked = [r for r in random.choices(results, k=60) if "\n" not in "".join((r.node, *r.path))]
        # `query_text` leaves most colons in a name bare, and a query's name ends at the first.
        asked = [result for result in asked if ":" not in result.node]
        texts = [query_text(r.node, r.path, theory.dialect) for r in asked]
        answers = [result for text in texts for result in theory.query_all(text)]
        asked = list(map(theory.query, texts))
        for line, expected in (
            (json_line(), lines.jsonl(answers)),
            (theorem_line(theory.dialect), lines.theorem(answers, theory.dialect)),
        ):
            stream, writer = io.BytesIO(), LineWriter(line)
            for some in (texts[:5], texts[5:]):
                block = "".join(text + "\n" for text in some).encode()
                theory.engine.answers.write(
                    block, writer, stream.write, lambda _, why: pytest.fail(str(why))
                )
            assert stream.getvalue().decode() == expected
            single = (theory.engine.answers.line(text, writer) for text in texts)
            assert b"".join(single).decode() == expected
        for result, text in zip(asked, texts, strict=True):
            path = path_text(result.path, theory.dialect)
            ways = [(text,), (result.node, path), (result.node, list(result.path)), result[:2]]
            assert [theory.query(*way) for way in ways] == [result] * len(ways)


@pytest.mark.parametrize("dialect", ["datr", "katr"])
def test_every_space_and_sign_is_escaped_as_in_a_query(dialect):
    """A carriage return cannot be in source, so here the letters come from the path."""
    theory = katr.compile("#vars $x.\nEcho: <$x> == $x <> <> == .", dialect=dialect)
    letters = [c for c in map(chr, range(1, sys.maxunicode)) if c < "\u2100" or c.isspace()]
    atoms = [*letters, *(f"A{c}b" for c in letters[:127]), *(f"${c}" for c in letters[:127])]
    query = query_text("Echo", atoms, dialect)
    for line, expected in (
        (json_line(), lines.jsonl([theory.query(query)])),
        (theorem_line(dialect), lines.theorem([theory.query(query)], dialect)),
    ):
        assert theory.engine.answers.line(query, LineWriter(line)).decode() == expected


@pytest.mark.parametrize("name", ["latin", "hebrew", "swahili"])
def test_bundled_theories(name):
    theory = katr.load(name)
    check_formats(theory, jobs=2, citations=[next(theory.generate()).path])


def test_single_queries_have_rows_and_one_lemma():
    nodes = "A: <x> == ax <y> == ay <z> == az. B: <x> == bx <y> == by."
    theory = katr.compile(f"#show <x>. {nodes}\nA:<y>? A:<z>? B:<y>?", dialect="datr")
    assert len(check_formats(theory, citations=[("w",), ("z",), ("x",)])) == 5


def test_a_loop_in_a_citation_is_an_error():
    theory = katr.compile("#show <a>. N: <a> == x <b> == <b>.")
    with pytest.raises(katr.LoopError, match="N:<b> loops"):
        written(theory, "unimorph", citation=["b"])


def test_answers_and_errors_keep_their_order(tmp_path):
    (tmp_path / "t.katr").write_text("N: <a> == x.")
    done = CliRunner().invoke(
        main, ["query", str(tmp_path / "t.katr")], input="N:<a>\nN:<b>\n% no\nN a\nN:<\nN:<a>\n"
    )
    starts = [line.split(" ")[0] for line in done.output.splitlines()]
    assert starts == ["N:<a>", "<stdin>:2:", "N:<a>", "<stdin>:5:", "N:<a>"]


ALIKE_IN_TSV = ["a\tb", "a\\tb", "a\nb", "a\\nb", "a\\\tb", "a\\\\tb"]
EXACT_FORMATS = ["csv", "jsonl", "unimorph", "paralex", "parquet"]


@pytest.mark.parametrize("name", [*EXACT_FORMATS, "theorem", "lexc"])
def test_a_control_and_its_escape_do_not_come_out_alike(name):
    theories = [katr.compile(f"#show <a>. W: <a> == {escaped(form)} .") for form in ALIKE_IN_TSV]
    assert len({written(theory, name) for theory in theories}) == len(theories)


@pytest.mark.parametrize(
    "forms",
    [ALIKE_IN_TSV, ["a\tb", "c\td"], ["a\rb", "a\\rb", "a\r\nb"], ["'=\t1", 'a"\r"b', "\\x"]],
)
@pytest.mark.parametrize("name", EXACT_FORMATS)
def test_forms_are_read_back(name, forms, tmp_path):
    theory = katr.compile("#vars $x. Echo: <n $x> == $x.")
    show = "".join(path_text(["n", form], "katr") for form in forms)
    tags = {"n": "N;SG"} | dict.fromkeys(forms, "") if name == "unimorph" else None
    file = tmp_path / f"forms{FORMATS[name].suffixes[0]}"
    export(theory, file, show=show, tags=tags, on_warning=lambda _: None)
    (read,) = FormReader(Clues("", ""), None, katr.Limits(), pytest.fail).read(file)
    assert [row.form for row in read.rows] == forms


@pytest.mark.parametrize("name", ["csv", "jsonl", "paralex", "parquet"])
def test_paths_are_read_back(name, tmp_path):
    paths = ["<a b>", r"<a\ b>", r"<a\\ b>", "<a\\\tb>", r"<a\\tb>"]
    rules = " ".join(f"{path} == f{number}" for number, path in enumerate(paths))
    theory = katr.compile(f"#show {' '.join(paths)}. Word: {rules}.")
    file = tmp_path / f"forms{FORMATS[name].suffixes[0]}"
    export(theory, file, on_warning=lambda _: None)
    verdict = verify(theory, file)
    assert (verdict.passed, verdict.failures) == (len(paths), [])


def test_theorems_are_read_back_as_goals():
    source = "#show <a>. " + "".join(
        f"W{n}: <a> == {escaped(form)} x .\n" for n, form in enumerate(ALIKE_IN_TSV[:4])
    )
    theory = katr.compile(source, dialect="datr")
    goals = katr.compile(source + written(theory, "theorem").decode(), dialect="datr").goals
    assert [goal[:3] for goal in goals] == [result[:3] for result in theory.generate()]


def test_a_stream_may_keep_what_it_is_given(monkeypatch):
    monkeypatch.setattr(schedule, "CELLS_IN_A_UNIT", 10)
    theory, blocks = katr.load("latin"), []
    export(theory, SimpleNamespace(write=blocks.append), format="jsonl")
    assert "".join(block.decode() for block in blocks) == lines.jsonl(theory.generate())
    writer = LineWriter(json_line())
    views = list(ExportRequest(theory, Selection(jobs=1)).blocks(writer.style, writer.write))
    assert b"".join(views) == b"".join(blocks)
