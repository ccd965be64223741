"""The row formats, written plainly from results. The machine must give the same bytes."""

import csv
import io
import json
import re
from itertools import groupby

from katr import QueryFailed, Result
from katr.features.tagging import Tagging
from katr.formats.paralex import ParalexCellNames
from katr.runtime.faults import FAILURES
from katr.syntax.queries import atom_text, query_text
from katr.vm._machine import Status

LEXC_SPECIAL = re.compile(r"[^A-Za-z1-9+\x80-\U0010ffff]|(?=LEXICON|Lexicon|END|Definitions).")
LEXC_CLUSTER = re.compile(".[\u0300-\u036f\u1ab0-\u1abe\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2d]+")
GAP = "#DEF#"
ESCAPES = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r"})


def guard_cell(text):
    return "'" + text if text.lstrip("'").startswith(tuple("=+-@\t\r")) else text


def spaced(path):
    return " ".join(re.sub(r"[\\ ]", r"\\\g<0>", atom) for atom in path)


def csv_text(rows, ending):
    def line(row):
        stream = io.StringIO()
        csv.writer(stream).writerow(row)
        return stream.getvalue().removesuffix("\r\n") + ending

    return "".join(map(line, rows))


def tsv(results):
    rows = ((node, " ".join(path), form) for node, path, _, form in results)
    return "".join("\t".join(text.translate(ESCAPES) for text in row) + "\n" for row in rows)


def spreadsheet(results, atoms=False):
    rows = [
        map(guard_cell, (node, spaced(path), " ".join(value) if atoms else form))
        for node, path, value, form in results
    ]
    return "\ufeff" + csv_text([("node", "path", "value" if atoms else "form"), *rows], "\r\n")


def jsonl(results):
    return "".join(json.dumps(result._asdict(), ensure_ascii=False) + "\n" for result in results)


def theorem(results, dialect):
    def line(node, path, value, form):
        atoms = " ".join(atom_text(atom, dialect) for atom in value)
        comment = "  % " + re.sub("[\n\r]", " ", form) if form else ""
        return f"{query_text(node, path, dialect)} = {atoms}.{comment}\n"

    return "".join(line(*result) for result in results)


def with_lemmas(theory, results, citations):
    def asked(node, path):
        try:
            return theory.query(node, path).form
        except QueryFailed:
            return ""

    citations = citations or theory.engine.declarations.citations
    for node, group in groupby(results, lambda result: result.node):
        own = list(group)
        shown = {r.path: r.form for r in reversed(own) if r.form not in ("", GAP)}
        lemmas = [*map(shown.get, citations), *(asked(node, path) for path in citations), node]
        yield from ((next(filter(None, lemmas)), result) for result in own)


def unimorph(theory, results, citations=(), tags=None):
    def cell(text):
        return re.sub(r"\\(?=[tnr\\\t\n\r])", r"\\\\", text).translate(ESCAPES)

    def features(result):
        return ";".join(tagging.unimorph(result.path, theory.engine.word_classes().of(result.node)))

    declared = theory.engine.declarations
    tagging = Tagging(declared.tags, tags)
    return "".join(
        "\t".join(map(cell, (lemma, result.form, features(result)))) + "\n"
        for lemma, result in with_lemmas(theory, results, citations)
    )


def lexc(results):
    symbols, entries = [], []

    def escaped(text):
        return LEXC_SPECIAL.sub(r"%\g<0>", text)

    for node, path, _, form in results:
        tags = [f"+{atom}" for atom in path if atom]
        symbols += LEXC_CLUSTER.findall(node)
        symbols += [tag for tag in tags if "0" not in tag]
        symbols += LEXC_CLUSTER.findall("".join(tags)) + LEXC_CLUSTER.findall(form)
        entries.append(f"{escaped(node)}{escaped(''.join(tags))}:{escaped(form) or '0'} # ;\n")
    declared = "".join(escaped(symbol) + "\n" for symbol in dict.fromkeys(symbols))
    return f"Multichar_Symbols\n{declared}\n" * bool(symbols) + "LEXICON Root\n" + "".join(entries)


def with_gaps(theory, results):
    """Each lexeme's results, among which are the shown cells that `!` blocks."""
    blocked = FAILURES[Status.BLOCKED].replace("{}", "").strip()

    def is_blocked(node, path):
        try:
            theory.query(node, path)
        except QueryFailed as failure:
            return blocked in str(failure)

    for node, group in groupby(results, lambda result: result.node):
        cells = [cell for path in theory.shown_paths(node) for cell in path.cells()]
        gaps = [Result(node, cell, (), GAP) for cell in cells if is_blocked(node, cell)]
        own = [*group, *gaps]
        yield from sorted(own, key=lambda r: cells.index(r.path)) if gaps else own


def paralex(theory, results, citations=()):
    """The table of forms, and the lemma of each lexeme."""
    cells, lemmas, forms = ParalexCellNames(Tagging({})), {}, []
    for lemma, (node, path, _, form) in with_lemmas(theory, with_gaps(theory, results), citations):
        lemmas.setdefault(node, lemma)
        forms.append((f"f{len(forms) + 1}", node, cells.name(path), form))
    return csv_text([("form_id", "lexeme", "cell", "orth_form"), *forms], "\n"), lemmas
