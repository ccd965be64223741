"""The server listens on this computer's own address, and answers only to its own page.

Its checks keep out other sites, and other users of the computer.
"""

import json
import logging
import os
import secrets
import socket
from functools import partial

from flask import Flask, Response, abort, request
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from katr.errors import KatrError, Option, UsageError
from katr.workbench.documents import MAX_REQUEST_SIZE, SaveConflict
from katr.workbench.messages import for_page
from katr.workbench.routes import ROUTES, answer
from katr.workbench.state import Workbench

ADDRESS = "127.0.0.1"
# Browsers keep drafts by port, so the same one is used from day to day when it is free.
USUAL_PORTS = range(8527, 8547)

_HEADERS = {
    # The editor and the chart report bring their own <style> elements.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class WorkbenchServer:
    """A server that is listening at `url` once made, and answers while `run` runs."""

    def __init__(self, workbench: Workbench, port: int | None) -> None:
        listener = _listen(port)
        port = listener.getsockname()[1]
        token = secrets.token_urlsafe(24)
        self.url = f"http://{ADDRESS}:{port}/?token={token}"
        # A page that loads its scripts at once makes a queue, which is no cause for a warning.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self.run = create_server(
            create_app(workbench, port=port, token=token),
            sockets=[listener],
            threads=16,
            max_request_body_size=MAX_REQUEST_SIZE,
        ).run


def _listen(port: int | None) -> socket.socket:
    for number in [*USUAL_PORTS, 0] if port is None else [port]:
        try:
            return socket.create_server((ADDRESS, number))
        except OSError as error:
            cause = os.strerror(error.errno or 0)
    raise UsageError(
        f"cannot listen on port {port}: {cause}", option=Option("--port", "try another --port")
    )


class _WorkbenchApp(Flask):
    def send_static_file(self, filename: str) -> Response:
        response = super().send_static_file(filename)
        if filename.endswith(".js"):
            # The Windows registry may say text/plain, which browsers refuse for a module.
            response.mimetype = "text/javascript"
        return response


def create_app(workbench: Workbench, *, port: int, token: str) -> Flask:
    app = _WorkbenchApp(__name__)
    guard(app, port=port, token=token)
    app.add_url_rule("/", "page", lambda: app.send_static_file("index.html"))
    for name, route in ROUTES.items():
        app.add_url_rule(f"/api/{name}", name, partial(answer, workbench, route), methods=["POST"])
    for kind in (KatrError, OSError, HTTPException):
        app.register_error_handler(kind, _error_response)
    return app


def guard(app: Flask, *, port: int, token: str) -> None:
    """Make `app` answer only to its own page, opened with `token`."""
    # Browsers leave out the default port.
    suffix = "" if port == 80 else f":{port}"
    hosts = {ADDRESS + suffix, "localhost" + suffix}
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_SIZE

    @app.before_request
    def check() -> None:
        host = request.headers.get("Host", "").lower()
        if host not in hosts:
            abort(403, f"The workbench answers only at {ADDRESS}:{port}.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "The workbench answers only to its own page.")
        if request.endpoint == "static":
            # Scripts and styles are the same for everyone, and an import cannot send a header.
            return
        # Not a cookie, which the browser would also send to every other port of this computer.
        given = request.headers.get("X-Katr-Token") or request.args.get("token", "")
        if not secrets.compare_digest(given.encode(), token.encode()):
            abort(403, "Open the address that `katr serve` printed: it is new at each start.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response


def _error_response(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(error.description, error.code, mimetype="text/plain")
    status = 409 if isinstance(error, SaveConflict) else 422
    return Response(json.dumps(for_page(error)), status, mimetype="application/json")
