import pytest
from flask import Flask, request

from katr.workbench.documents import MAX_REQUEST_SIZE
from katr.workbench.server import guard

OWN = {"Host": "127.0.0.1:8123", "X-Katr-Token": "secret"}


@pytest.fixture
def client():
    app = Flask(__name__)
    app.add_url_rule("/", "echo", lambda: request.get_data(), methods=["GET", "POST"])
    guard(app, port=8123, token="secret")
    return app.test_client()


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"Origin": "http://127.0.0.1:8123"},
        {"Host": "localhost:8123", "Origin": "http://localhost:8123"},
    ],
)
def test_the_page_itself_is_answered(client, headers):
    response = client.post("/", data=b"hello", headers=OWN | headers)
    assert response.data == b"hello"
    assert "script-src 'self';" in response.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example:8123"},
        {"Host": "127.0.0.1.other.example:8123"},
        {"Host": "127.0.0.1:8124"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:8124"},
        {"Origin": "null"},
        {"X-Katr-Token": ""},
        {"X-Katr-Token": "secre"},
        {"X-Katr-Token": "sécret"},
    ],
)
def test_all_others_are_refused(client, headers):
    assert client.post("/", data=b"hello", headers=OWN | headers).status_code == 403


def test_the_token_may_be_in_the_address(client):
    assert client.get("/?token=secret", headers={"Host": OWN["Host"]}).status_code == 200


def test_an_oversized_request_is_refused(client):
    assert client.post("/", data=bytes(MAX_REQUEST_SIZE + 1), headers=OWN).status_code == 413
