"""Listening on this computer's own address."""

import logging
import os
import secrets
import socket

from waitress.server import create_server

from katr.errors import UsageError
from katr.workbench.app import create_app
from katr.workbench.guards import ADDRESS, MAX_REQUEST_SIZE
from katr.workbench.state import Workbench

# Browsers keep drafts by port, so the same one is used from day to day when it is free.
USUAL_PORTS = range(8527, 8547)


class Server:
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
    for each in [*USUAL_PORTS, 0] if port is None else [port]:
        try:
            return socket.create_server((ADDRESS, each))
        except OSError as error:
            cause = os.strerror(error.errno or 0)
    raise UsageError(f"cannot listen on port {port}: {cause}; try another --port")
