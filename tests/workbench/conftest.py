import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from functools import cache

import pytest

NOUNS = """\
#vars $number: sg pl .
#vars $case: nom gen .
#show <$case $number> .

Noun:
    <$case $number> == "<root>" <ending $case $number>
    <ending> ==
    <ending nom pl> == s
    <ending gen sg> == ' s
    <ending gen pl> == s ' .

Cat:
    <> == Noun
    <root> == cat .

Dog:
    <> == Noun
    <root> == dog .
"""

VERBS = """\
#vars $tense: now then .
#vars $person: 1 2 .
#show <$tense sg $person> .
#citation <inf> .
#tags Verb=V now=PRS then=PST;SBJV .
#label title "Some verbs"  language spa  gloss <gloss>  <1 sg> yo  <then> "past subjunctive" .

Verb:
    <inf> == "<root>" ar
    <now sg 1> == "<root>" o
    <now sg 2> == "<root>" as
    <then sg> == "<root>" a {ra | se} <end>
    <end 1> ==
    <end 2> == s .

First: <> == Verb  <root> == am  <gloss> == love .
Second: <> == Verb  <root> == sac  <gloss> == take .

#rewrite c => k / # $letter* _ {o | #} .
#vars $letter: a s .
"""

QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def module_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workbench")


@pytest.fixture
def nouns(module_folder):
    """A theory alone in its folder. Its path stays the same, so that a server can be shared."""
    shutil.rmtree(module_folder)
    path = module_folder / "theory" / "nouns.katr"
    path.parent.mkdir(parents=True)
    path.write_bytes(NOUNS.encode())
    return path


@pytest.fixture
def verbs(nouns):
    nouns.write_bytes(VERBS.encode())
    return nouns


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = os.environ.get("KATR_TEST_BROWSER") or next(
        filter(None, map(shutil.which, names)), ""
    )
    if not program:
        reason = "the page's tests need Chromium: put it on PATH, or set KATR_TEST_BROWSER"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET_BROWSER)


@contextmanager
def running_server(*arguments):
    """Starts the real command, and gives the address that it prints."""
    command = [sys.executable, "-m", "katr", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen([*command, *map(str, arguments)], stdout=subprocess.PIPE) as process:
        try:
            yield process.stdout.readline().decode().strip()
        finally:
            process.terminate()


@pytest.fixture
def serve():
    """Starts a server for this test alone."""
    with ExitStack() as servers:
        yield lambda *arguments: servers.enter_context(running_server(*arguments))


@pytest.fixture(scope="module")
def shared_server():
    """Gives the module's one server for a theory. Starting its workers is most of a test's cost.

    Tests stay independent: the server reads its files anew, and drafts are kept in the browser.
    """
    with ExitStack() as servers:
        yield cache(lambda *theory: servers.enter_context(running_server(*theory)))


@pytest.fixture
def visit(browser, serve, shared_server):
    """Opens the page in a browser with no history. With flags, the test gets its own server.

    A script error or an outside request fails the test.
    """
    from playwright.sync_api import expect

    expect.set_options(timeout=20_000)
    context = browser.new_context()
    faults = []

    def open_page(*arguments):
        url = serve(*arguments) if arguments[1:] else shared_server(*arguments)
        own = (url.partition("?")[0], "blob:", "data:")
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(url)
        return page

    yield open_page
    context.close()
    assert not faults
