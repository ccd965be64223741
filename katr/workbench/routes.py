"""The routes are the requests that the page can make. They are private, and change with it.

A route answers POST /api/NAME. It gets the workbench, and then those fields of the request's
JSON that its parameters name, checked against their types. A `revision` is the fingerprint of a
theory that was compiled earlier, and a `document` is a key of `Workbench.documents`.
"""

import json
import os
from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import TypeVar

import msgspec
from flask import Response, abort, request

from katr.errors import Diagnostic, KatrError, UsageError
from katr.formats.registry import FORMATS
from katr.workbench import analyses, derivations, form_tables, lexicons, new_words, views
from katr.workbench.documents import PageDocument, choice
from katr.workbench.state import OWN_FILE, Workbench
from katr.workbench.views import Json, problems

Route = Callable[..., Json | Response]
R = TypeVar("R", bound=Route)

ROUTES: dict[str, Route] = {}

# The remarks about a download travel in a header, whose size a browser limits.
_MOST_REMARKS, _LONGEST_REMARK = 10, 1000


def _route(name: str) -> Callable[[R], R]:
    def register(route: R) -> R:
        ROUTES[name] = route
        return route

    return register


def answer(workbench: Workbench, route: Route) -> Json | Response:
    """Call a route with the fields of the current request. A field that is left out is None."""
    body = request.get_json()
    if not isinstance(body, dict):
        abort(400, "The request is not a JSON object.")
    _, *parameters = signature(route).parameters.values()
    fields = {}
    for parameter in parameters:
        value = body.get(parameter.name)
        _check_unicode(value)
        try:
            fields[parameter.name] = msgspec.convert(value, parameter.annotation)
        except msgspec.ValidationError:
            abort(400, f"The request has no valid {parameter.name!r}.")
    return route(workbench, **fields)


def _check_unicode(value: object) -> None:
    """Refuse half of a surrogate pair, which a browser's text may hold and no file can."""
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for item in value:
            _check_unicode(item)
    elif isinstance(value, str):
        try:
            value.encode()
        except UnicodeEncodeError as error:
            line = value.count("\n", 0, error.start) + 1
            raise UsageError(f"line {line} is not valid Unicode text") from None


# Opening and saving files.


@_route("start")
def start(workbench: Workbench) -> Json:
    documents = [choice(name, document) for name, document in workbench.documents.items()]
    return {"documents": documents, "first": workbench.first, "formats": list(FORMATS)}


@_route("open")
def open_document(workbench: Workbench, document: str, lexicon: str | None) -> Json:
    if lexicon is not None:
        return workbench.lexicons(document).open(lexicon)
    theory = workbench.document(document)
    return theory.described(*theory.read())


@_route("rows")
def rows(workbench: Workbench, document: str, lexicon: str, text: str | None) -> Json:
    return workbench.lexicons(document).rows(lexicon, text)


@_route("stamp")
def current_stamp(workbench: Workbench, document: str | None, lexicon: str | None) -> Json:
    return {"stamp": _own_file(workbench, document, lexicon).stamp()}


@_route("save")
def save(
    workbench: Workbench, document: str | None, lexicon: str | None, text: str, stamp: str | None
) -> Json:
    file = _own_file(workbench, document, lexicon)
    if lexicon is not None and file.savable:
        workbench.asking.run(lexicons.check_header, file.name, text)
    with workbench.saving:
        return {"stamp": file.save(text, stamp)}


def _own_file(workbench: Workbench, document: str | None, lexicon: str | None) -> PageDocument:
    """The theory's file, unless the request names a lexicon."""
    if lexicon is None:
        return workbench.document(OWN_FILE)
    return workbench.lexicons(document or "").document(lexicon)


@_route("included")
def included(workbench: Workbench, document: str, file: str) -> Json:
    theory = workbench.document(document)
    # The command line's own lexicons may lie anywhere.
    is_named = file in map(os.fspath, workbench.settings.get("lexicons", ()))
    if "\0" in file or not (is_named or theory.may_read(Path(file))):
        abort(403, f"{file} is outside the theory's folder.")
    encoding = workbench.encodings.of_source(file)
    return {"text": workbench.asking.run(views.included_text, Path(file), encoding)}


@_route("loaded")
def loaded(workbench: Workbench, document: str) -> Json:
    return {"changed": workbench.loaded_files_changed(document)}


@_route("decode")
def decode(workbench: Workbench, name: str, data: bytes) -> Json:
    return workbench.asking.run(analyses.opened_text, name, data, workbench.upload_encoding)


# Compiling the editor's text, and showing what it gives.


@_route("compile")
def compile_text(
    workbench: Workbench,
    document: str,
    text: str,
    lexeme: str | None,
    cell: list[str] | None,
    drafts: dict[str, str] | None,
    baseline: str | None,
) -> Json:
    workbench.keep(baseline)
    return workbench.compile(document, text, lexeme, drafts or {}, cell)


@_route("tables")
def tables(workbench: Workbench, revision: str, lexeme: str, cell: list[str] | None) -> Json:
    return workbench.asking.run(views.tables, workbench.theory(revision), lexeme, cell)


@_route("old-tables")
def old_tables(
    workbench: Workbench, revision: str, lexeme: str, cells: list[list[str]] | None
) -> Json:
    return workbench.asking.run(views.old_tables, workbench.theory(revision), lexeme, cells)


@_route("impact")
def changed_words(workbench: Workbench, baseline: str, revision: str) -> Json:
    return workbench.changed_words(baseline, revision)


@_route("explain")
def explain(
    workbench: Workbench,
    revision: str,
    node: str,
    path: list[str] | None,
    variant: int | None,
    form: str | None,
) -> Json:
    theory = workbench.theory(revision)
    return workbench.asking.run(derivations.explain, theory, node, path, variant, form)


@_route("check")
def check(workbench: Workbench, revision: str) -> Json:
    theory = workbench.theory(revision)
    try:
        return {"problems": workbench.checking.run(views.findings, theory)}
    except KatrError as error:
        message = f"the check did not finish: {error.message}"
        note = Diagnostic("warning", "unchecked", message, hint=error.hint)
        return {"problems": problems(theory.name, [*theory.warnings, note])}


@_route("graph")
def graph(workbench: Workbench, revision: str, lexeme: str | None, lookups: bool) -> Json:
    return workbench.listing.run(views.graph, workbench.theory(revision), lexeme, lookups)


@_route("export")
def export(workbench: Workbench, revision: str, format: str) -> Response:
    theory = workbench.theory(revision)
    data, remarks = workbench.listing.run(views.export, theory, format, workbench.seconds)
    remarks = [
        {field: text[:_LONGEST_REMARK] for field, text in remark.items()}
        for remark in remarks[:_MOST_REMARKS]
    ]
    headers = {"X-Katr-Suffix": FORMATS[format].suffixes[0], "X-Katr-Notes": json.dumps(remarks)}
    return Response(data, headers=headers, mimetype="application/octet-stream")


# Analyzing a form or a text.


@_route("analyze")
def analyze(workbench: Workbench, revision: str, form: str, loose: bool) -> Json:
    return workbench.listing.run(analyses.of_form, workbench.theory(revision), form, loose)


@_route("guess")
def guess(workbench: Workbench, revision: str, form: str) -> Json:
    return workbench.listing.run(analyses.guesses, workbench.theory(revision), form)


@_route("text")
def analyze_text(workbench: Workbench, revision: str, text: str, loose: bool) -> Json:
    return workbench.listing.run(analyses.of_text, workbench.theory(revision), text, loose)


@_route("conllu")
def conllu(workbench: Workbench, revision: str, text: str, loose: bool) -> Response:
    data = workbench.listing.run(analyses.conllu, workbench.theory(revision), text, loose)
    return Response(data, mimetype="application/octet-stream")


# New words, and tables of forms.


@_route("classes")
def classes(workbench: Workbench, revision: str) -> Json:
    return workbench.fitting.run(new_words.classes, workbench.theory(revision))


@_route("try")
def try_word(
    workbench: Workbench,
    revision: str,
    name: str,
    parent: str,
    values: dict[str, str] | None,
    top: list[list[str]],
    cell: list[str] | None,
) -> Json:
    theory = workbench.theory(revision)
    return workbench.asking.run(new_words.trial, theory, name, parent, values or {}, top, cell)


@_route("fit")
def fit(
    workbench: Workbench,
    revision: str,
    name: str,
    text: str | None,
    data: bytes | None,
    exceptions: bool,
) -> Json:
    theory, encoding = workbench.theory(revision), workbench.upload_encoding
    if (table := data if text is None else text) is None:
        abort(400, "The request has no table.")
    return workbench.fitting.run(form_tables.fitted, theory, name, table, exceptions, encoding)


@_route("induce")
def induce(workbench: Workbench, text: str) -> Json:
    return workbench.listing.run(form_tables.induced_chart, text)


@_route("complete")
def complete(workbench: Workbench, text: str) -> Json:
    return workbench.fitting.run(form_tables.completed, text)
