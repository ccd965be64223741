"""The checks that keep other sites, and other users of the computer, out of the server."""

from secrets import compare_digest

from flask import Flask, Response, abort, request

ADDRESS = "127.0.0.1"
MAX_REQUEST_SIZE = 32_000_000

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
        if not compare_digest(given.encode(), token.encode()):
            abort(403, "Open the address that `katr serve` printed: it is new at each start.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
