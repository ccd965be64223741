"""The HTTP routes. They are private to the page, and change with it."""

import json
import os
from pathlib import Path

from flask import Flask, Response, abort
from werkzeug.exceptions import HTTPException

from katr.errors import Diagnostic, KatrError
from katr.formats.registry import FORMATS
from katr.theory import Theory
from katr.workbench import (
    analyses,
    fields,
    fitting,
    form_tables,
    impact,
    new_words,
    sheets,
    steps,
    views,
    welcome,
)
from katr.workbench.documents import Conflict, Document
from katr.workbench.guards import guard
from katr.workbench.messages import for_page
from katr.workbench.state import Workbench
from katr.workbench.views import Json

# Those about a download travel in a header, whose size a browser limits.
_MOST_REMARKS, _LONGEST_REMARK = 10, 1500


class _App(Flask):
    def send_static_file(self, filename: str) -> Response:
        response = super().send_static_file(filename)
        if filename.endswith(".js"):
            # The Windows registry may say text/plain, which browsers refuse for a module.
            response.mimetype = "text/javascript"
        return response


def create_app(workbench: Workbench, *, port: int, token: str) -> Flask:
    app = _App(__name__)
    guard(app, port=port, token=token)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    _add_document_routes(app, workbench)
    _add_theory_routes(app, workbench)
    _add_analysis_routes(app, workbench)
    for kind in (KatrError, OSError, HTTPException):
        app.register_error_handler(kind, _error_response)
    return app


def _add_document_routes(app: Flask, workbench: Workbench) -> None:
    @app.post("/api/start")
    def start() -> Json:
        documents = [welcome.choice(*each) for each in workbench.documents.items()]
        return {"documents": documents, "first": workbench.first, "formats": list(FORMATS)}

    def own_file() -> Document:
        """The theory's, unless the request names a lexicon."""
        if (lexicon := fields.maybe("lexicon")) is None:
            return workbench.document("(file)")
        return workbench.lexicons(fields.text("document")).document(lexicon)

    @app.post("/api/open")
    def open_document() -> Json:
        name, lexicon = fields.text("document"), fields.maybe("lexicon")
        if lexicon is not None:
            return workbench.lexicons(name).open(lexicon)
        document = workbench.document(name)
        return document.described(*document.read())

    @app.post("/api/rows")
    def rows() -> Json:
        lexicons = workbench.lexicons(fields.text("document"))
        return lexicons.rows(fields.text("lexicon"), fields.maybe("text"))

    @app.post("/api/stamp")
    def stamp() -> Json:
        return {"stamp": own_file().stamp()}

    @app.post("/api/save")
    def save() -> Json:
        document, text = own_file(), fields.text("text")
        if fields.maybe("lexicon") is not None and document.savable:
            workbench.asking.run(sheets.check_header, document.name, text)
        with workbench.saving:
            return {"stamp": document.save(text, fields.maybe("stamp"))}

    @app.post("/api/included")
    def included() -> Json:
        file = fields.text("file")
        # The command line's own lexicons may lie anywhere.
        named = file in map(os.fspath, workbench.settings.get("lexicons", ()))
        document = workbench.document(fields.text("document"))
        if "\0" in file or not (named or document.may_read(Path(file))):
            abort(403, f"{file} is outside the theory's folder.")
        encoding = workbench.encodings.of_source(file)
        return {"text": workbench.asking.run(views.included_text, Path(file), encoding)}


def _add_theory_routes(app: Flask, workbench: Workbench) -> None:
    def theory() -> Theory:
        return workbench.theory(fields.text("revision"))

    @app.post("/api/compile")
    def compile_text() -> Json:
        workbench.keep(fields.maybe("baseline"))
        name, text = fields.text("document"), fields.text("text")
        return workbench.compile(name, text, fields.maybe("lexeme"), fields.texts_by_name("drafts"))

    @app.post("/api/induce")
    def induce() -> Json:
        return workbench.listing.run(form_tables.induced_chart, fields.text("text"))

    @app.post("/api/complete")
    def complete() -> Json:
        return workbench.fitting.run(form_tables.completed, fields.text("text"))

    @app.post("/api/loaded")
    def loaded() -> Json:
        return {"changed": workbench.loaded_files_changed(fields.text("document"))}

    @app.post("/api/tables")
    def tables() -> Json:
        return workbench.asking.run(views.tables, theory(), fields.text("lexeme"))

    @app.post("/api/old-tables")
    def old_tables() -> Json:
        return workbench.asking.run(impact.old_tables, theory(), fields.text("lexeme"))

    @app.post("/api/impact")
    def changed_words() -> Json:
        return workbench.changed_words(fields.text("baseline"), fields.text("revision"))

    @app.post("/api/explain")
    def explain() -> Json:
        path = fields.field("path", list | None)
        if path and not all(isinstance(atom, str) for atom in path):
            abort(400, "A path is a list of atoms.")
        wanted = fields.field("variant", int | None), fields.maybe("form")
        answer = workbench.asking.run(steps.explain, theory(), fields.text("node"), path, *wanted)
        return answer | {"remarks": list(map(for_page, answer["remarks"]))}

    @app.post("/api/check")
    def check() -> Json:
        current = theory()
        try:
            return {"problems": workbench.checking.run(views.findings, current)}
        except KatrError as error:
            note = Diagnostic("warning", "unchecked", f"the check did not finish: {error}")
            return {"problems": views.problems(current.name, [*current.warnings, note])}

    @app.post("/api/graph")
    def graph() -> Json:
        lookups = fields.field("lookups", bool)
        return workbench.listing.run(views.graph, theory(), fields.maybe("lexeme"), lookups)

    @app.post("/api/export")
    def export() -> Response:
        name = fields.text("format")
        data, remarks = workbench.listing.run(views.export, theory(), name)
        remarks = [remark[:_LONGEST_REMARK] for remark in remarks[:_MOST_REMARKS]]
        headers = {"X-Katr-Suffix": FORMATS[name].suffixes[0], "X-Katr-Notes": json.dumps(remarks)}
        return Response(data, headers=headers, mimetype="application/octet-stream")


def _add_analysis_routes(app: Flask, workbench: Workbench) -> None:
    encoding = workbench.upload_encoding

    def request_for(name: str) -> tuple[Theory, str, bool]:
        return (
            workbench.theory(fields.text("revision")),
            fields.text(name),
            fields.field("loose", bool),
        )

    @app.post("/api/analyze")
    def analyze() -> Json:
        return workbench.listing.run(analyses.of_form, *request_for("form"))

    @app.post("/api/guess")
    def guess() -> Json:
        theory = workbench.theory(fields.text("revision"))
        return workbench.listing.run(analyses.guesses, theory, fields.text("form"))

    @app.post("/api/classes")
    def classes() -> Json:
        return workbench.fitting.run(new_words.classes, workbench.theory(fields.text("revision")))

    @app.post("/api/try")
    def try_word() -> Json:
        theory = workbench.theory(fields.text("revision"))
        word = fields.text("name"), fields.text("parent"), fields.texts_by_name("values")
        return workbench.asking.run(new_words.trial, theory, *word, fields.rows("top"))

    @app.post("/api/fit")
    def fit() -> Json:
        theory, exceptions = (
            workbench.theory(fields.text("revision")),
            fields.field("exceptions", bool),
        )
        table = fields.data("data") if fields.maybe("text") is None else fields.text("text")
        return workbench.fitting.run(
            fitting.fit, theory, fields.text("name"), table, exceptions, encoding
        )

    @app.post("/api/text")
    def analyze_text() -> Json:
        return workbench.listing.run(analyses.of_text, *request_for("text"))

    @app.post("/api/conllu")
    def conllu() -> Response:
        data = workbench.listing.run(analyses.conllu, *request_for("text"))
        return Response(data, mimetype="application/octet-stream")

    @app.post("/api/decode")
    def decode() -> Json:
        return workbench.asking.run(
            analyses.opened_text, fields.text("name"), fields.data("data"), encoding
        )


def _error_response(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(error.description, error.code, mimetype="text/plain")
    status = 409 if isinstance(error, Conflict) else 422
    return Response(for_page(error), status, mimetype="text/plain")
