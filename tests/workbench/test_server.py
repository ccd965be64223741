import json
import socket
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from urllib.parse import urlsplit

from click.testing import CliRunner

from katr.cli import main


def post(url, route, headers=(), **body):
    address = urlsplit(url)
    connection = HTTPConnection(address.netloc)
    headers = {"Content-Type": "application/json", **dict(headers)}
    connection.request("POST", f"/api/{route}?{address.query}", json.dumps(body), headers)
    with connection.getresponse() as response:
        answer = response.status, response.read().decode()
    connection.close()
    return answer


def test_each_start_has_its_own_token_and_guards(serve):
    first, second = serve(), serve()
    assert urlsplit(first).hostname == "127.0.0.1"
    assert post(first, "start")[0] == 200
    assert post(f"{first.partition('?')[0]}?{urlsplit(second).query}", "start")[0] == 403
    assert post(first, "start", {"Host": "other.example"})[0] == 403
    assert post(first, "start", {"Origin": "http://other.example"})[0] == 403


def test_endless_work_is_stopped_while_other_requests_are_answered(serve):
    url = serve("--time-limit", 4, "--max-steps", 2**31 - 1)
    atoms = " ".join(f"a{number}" for number in range(200))
    # Each of 40,000 cells backtracks through every way to cut a long path in five.
    slow = f"""#vars $p $q: {atoms} . #vars $a $b $c $d $e: x .
        #show <$p $q> . Word: <> == Cut:<{"x " * 400}> .
        Cut: <$a* $b* $c* $d* $e* $a $p y> == z ."""
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(post, url, "compile", document="(pasted)", text=slow)
        assert post(url, "start")[0] == 200
        assert not answer.done()
        assert "stopped after 4 seconds" in answer.result()[1]
    good = post(url, "compile", document="(pasted)", text="#show <a> . Word: <a> == mended .")
    assert "mended" in good[1]


def test_a_port_in_use_gets_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = CliRunner().invoke(main, ["serve", "--port", str(taken.getsockname()[1])])
    assert result.exit_code == 2
    assert "try another --port" in result.stderr


def test_a_mistyped_grammar_gets_a_hint():
    result = CliRunner().invoke(main, ["serve", "latn"])
    assert (result.exit_code, "did you mean 'latin'?" in result.stderr) == (2, True)
