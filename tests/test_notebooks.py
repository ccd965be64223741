"""What Jupyter shows for the tools' results, as IPython's own formatter gets it."""

import re
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from IPython.core.formatters import DisplayFormatter

import katr
from katr import authoring, charts
from katr.text.notebooks import STYLE

ODD = "<script>&amp;"
WRITTEN = r"\<script\>&amp;"
THEORY = katr.compile(
    f'#show <sg> <pl>. Noun: <sg> == "<root>" <pl> == "<root>" Ending <{WRITTEN}> == x.\n'
    "Ending: <> == s. Cat: <> == Noun <root> == cat.",
    lexicons=[{"name": ODD, "parent": "Noun", "root": "odd"}],
)
NOUNS = [
    {"lemma": stem, "sg": stem, "pl": stem + ending}
    for stem, ending in [("cat", "s"), ("dog", "s"), ("hen", "s"), (f"ox{ODD}", "en")]
]
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
RESULTS = {
    "graph": lambda: authoring.graph(THEORY),
    "verdict": lambda: authoring.verify(THEORY, [{"node": "Cat", "path": "pl", "form": ODD}]),
    "fitting": lambda: authoring.fit(THEORY, NOUNS),
    "findings": lambda: authoring.check(THEORY),
    "analysis": lambda: charts.analyze(charts.induce(NOUNS)),
    "completion": lambda: charts.complete(NOUNS, [{"lemma": ODD, "sg": ODD, "pl": ""}]),
}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, text):
        if self.tags[-1] != "style":
            self.texts.append(text)


def shown(result):
    bundle, _ = DisplayFormatter().format(result)
    return bundle


@pytest.mark.parametrize("kind", RESULTS)
def test_each_is_html_in_which_text_stays_text(kind):
    bundle = shown(RESULTS[kind]())
    page = Page(bundle["text/html"])
    assert not {"script", "html", "body"} & set(page.tags)
    assert ODD in "".join(page.texts).replace("\\", "")
    assert kind == "findings" or re.fullmatch(
        rf"<{kind.title()}\b.{{10,90}}>", bundle["text/plain"]
    )


def test_no_style_reaches_the_notebook():
    rules = STYLE.splitlines()
    selectors = [selector for rule in rules for selector in rule.partition("{")[0].split(",")]
    assert {selector.split()[0] for selector in selectors} == {".katr-report"}


@needs_graphviz
def test_a_graph_is_a_picture():
    bundle = shown(authoring.graph(THEORY))
    labels = [
        label.text
        for label in ElementTree.fromstring(bundle["image/svg+xml"]).findall(".//{*}text")
    ]
    assert sorted(labels) == [ODD, "Cat", "Ending", "Noun"]
    assert bundle["image/svg+xml"] in bundle["text/html"]


def test_without_graphviz_a_graph_is_a_table(monkeypatch):
    monkeypatch.setenv("PATH", "")
    bundle = shown(authoring.graph(THEORY))
    advice, *cells = Page(bundle["text/html"]).texts
    assert ("image/svg+xml" in bundle, "install Graphviz" in advice) == (False, True)
    assert cells[3:] == ["Noun", "Ending", "Ending", f"Cat, {ODD}", "Noun"]


def test_a_verdict_shows_the_totals_and_only_some_of_many_failures():
    def texts(forms):
        rows = [{"node": f"W{n}", "path": "pl", "form": form} for n, form in enumerate(forms)]
        return Page(shown(authoring.verify(theory, rows))["text/html"]).texts

    theory = THEORY.extended([f"Cat name=W{n} root=w" for n in range(300)])
    assert texts(["ws"])[0] == "1 of 1 passed (100.0%)"
    many = texts(["wen"] * 300)
    assert (many[0], many.count("wen")) == ("0 of 300 passed (0.0%)", 50)
    assert "… and 250 more, in .failures" in many


def test_findings_are_still_a_list():
    found = authoring.check(katr.compile("#show <a>. A: <a> == b."))
    assert (found, Page(shown(found)["text/html"]).texts) == ([], ["no problems found"])
