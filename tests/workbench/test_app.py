import pytest

import katr
from katr.errors import InputError
from katr.formats import FORMATS
from katr.workbench.server import create_app
from katr.workbench.state import Workbench

HEADERS = {"Host": "127.0.0.1:8123", "X-Katr-Token": "secret"}


@pytest.fixture
def post(nouns):
    workbench = Workbench(str(nouns), {"limits": katr.Limits(steps=100_000)}, 60)
    client = create_app(workbench, port=8123, token="secret").test_client()
    yield lambda route, **body: client.post(f"/api/{route}", json=body, headers=HEADERS)
    workbench.close()


def compiled(post, text, document="(file)"):
    return post("compile", document=document, text=text).json


def forms(paradigm):
    lines = [line for table in paradigm["tables"] for line in table["body"]]
    return sorted(box["form"] for line in lines for box in line if "form" in box)


def test_every_route_needs_the_token(nouns):
    app = create_app(Workbench(str(nouns), {}, 60), port=8123, token="secret")
    for rule in app.url_map.iter_rules():
        if rule.endpoint != "static":
            method = "POST" if "POST" in rule.methods else "GET"
            response = app.test_client().open(
                rule.rule, method=method, base_url="http://127.0.0.1:8123"
            )
            assert (response.status_code, "new at each start" in response.text) == (403, True)


def test_a_link_to_itself_is_a_missing_file(post, nouns):
    (nouns.parent / "loop.katr").symlink_to("loop.katr")
    answer = compiled(post, "#load loop.katr .")
    assert [problem["code"] for problem in answer["problems"]] == ["missing-file"]
    included = post("included", document="(file)", file=str(nouns.parent / "loop.katr"))
    assert included.status_code < 500


def test_directives_stay_in_the_folder(post, nouns):
    outside = nouns.parent.parent / "theory-private.katr"
    outside.write_text("Secret: <> == x .")
    (nouns.parent / "link.katr").symlink_to(outside)
    for name in ("../theory-private.katr", outside, "link.katr"):
        for directive in ("#load", "#lexicon"):
            answer = compiled(post, f"{directive} {name} .")
            assert [problem["code"] for problem in answer["problems"]] == ["forbidden-file"]
        assert post("included", document="(file)", file=str(nouns.parent / name)).status_code == 403
    assert compiled(post, f"#load {nouns} .", "(pasted)")["problems"][0]["code"] == "forbidden-file"
    (nouns.parent / "more.katr").write_text("More: <> == x .")
    assert compiled(post, "#load more.katr .")["lexemes"] == ["More"]


def test_a_loop_is_reported_and_the_next_edit_works(post, nouns):
    answer = compiled(post, "#show <a> .\nWord: <> == <a a> .")
    assert answer["paradigm"]["tables"] == []
    assert "Word:<a>" in answer["paradigm"]["remarks"][0]["message"]
    steps = post("explain", revision=answer["revision"], node="Word:<a>").json
    assert steps["form"] is None
    assert 0 < len(steps["steps"]) <= 1000
    assert forms(compiled(post, nouns.read_text())["paradigm"]) == ["cat", "cat's", "cats", "cats'"]


def test_a_derivation_has_fallbacks_and_sandhi(post):
    text = "Word:\n<a> == Other\n<> == x y .\nOther: <b> == z .\n#sandhi x y => w ."
    answer = post("explain", revision=compiled(post, text)["revision"], node="Word a").json
    assert [(step["depth"], step["line"], step["value"]) for step in answer["steps"]] == [
        (0, 2, "failed, so the next rule is tried"),
        (1, 4, "fails: no rule matches"),
        (0, 3, "x y"),
    ]
    assert [(change["line"], change["value"]) for change in answer["changes"]] == [(5, "w")]


def test_every_format_downloads(post, nouns):
    revision = compiled(post, nouns.read_text())["revision"]
    for name, output_format in FORMATS.items():
        response = post("export", revision=revision, format=name)
        assert response.status_code == 200, response.text
        assert response.headers["X-Katr-Suffix"] == output_format.suffixes[0]
        assert b"dogs" in response.data or response.data.startswith((b"PK", b"PAR1"))
    assert post("export", revision=revision, format="pdf").status_code == 422


def test_malformed_requests_get_a_message(post):
    assert post("compile", document="(file)", text=7).status_code == 400
    assert "line 2" in post("save", text="a\n\ud800").text
    assert "not open" in post("open", document="../other").text
    assert "edit the text" in post("tables", revision="old", lexeme="Cat").text


def test_a_compiled_theory_gets_a_clear_message(nouns):
    target = nouns.with_suffix(".bin")
    katr.load(nouns).save(target)
    with pytest.raises(InputError, match="no text to edit"):
        Workbench(str(target), {}, 60)


def test_an_error_in_a_pasted_chart_is_placed_in_the_editor(post):
    (problem,) = compiled(post, "IC sg pl\nfirst a ae\nsecond us\n", "(pasted)")["problems"]
    assert (problem["file"], problem["line"]) == ("", 3)


@pytest.mark.parametrize("gap", ["\t", ",", "; "])
def test_a_pasted_table_has_a_header(post, gap):
    text = "class,past tense,sg\nfirst,a,ae\nsecond,,i\n".replace(",", gap)
    answer = compiled(post, text, "(pasted)")
    assert (answer["problems"], answer["mayInduce"]) == ([], False)
    assert "past tense" in answer["report"]


@pytest.mark.parametrize(
    "text", ["noun\tsg\tpl\ndog\tdog\tdogs\n", "dog\tdog\tN;SG\nox\tox\tN;SG\nox\toxen\tN;PL\n"]
)
def test_pasted_word_forms_can_become_a_chart(post, text):
    assert compiled(post, text, "(pasted)")["mayInduce"]
    assert "LEXEME dog" in post("induce", text=text).json["text"]


@pytest.mark.parametrize("text", ["% a, b\n% c, d\n", "#vars\t$a:\tb.\n#vars\t$c:\td.\n"])
def test_the_start_of_a_theory_is_not_a_table(post, text):
    assert "revision" in compiled(post, text, "(pasted)")


def test_the_tools_use_lemmas_tags_and_real_words(post, verbs):
    text = verbs.read_text() + "#alternative se => ze .\n"
    answer = compiled(post, text)
    revision = answer["revision"]
    assert answer["lemmas"] == ["amar", "sacar"]
    assert post("tables", revision=revision, lexeme="sacar").json["lexeme"] == "Second"
    explained = post("explain", revision=revision, node="sacar then sg 1").json
    assert explained["forms"][0] == "sacara"
    explained = post("explain", revision=revision, node="First then sg 1", form="amaze").json
    assert (explained["form"], explained["forms"]) == ("amase (ze)", ["amara", "amase (ze)"])
    rows = post("export", revision=revision, format="unimorph").text.splitlines()
    assert "amar\tamaze\tV;PST;SBJV;SG;1" in rows
    (found,) = post("analyze", revision=revision, form="amaze", loose=False).json["found"]
    assert found["query"] == "First:<then sg 1>"


@pytest.mark.parametrize("document", ["(file)", "(pasted)"])
def test_a_theory_may_build_on_a_bundled_grammar(post, document):
    answer = compiled(post, "#load turkish .\nMasa: <> == noun  <root> == masa .", document)
    assert answer["problems"] == []
    problems = post("check", revision=answer["revision"]).json["problems"]
    (missed,) = (problem for problem in problems if problem["code"] == "missed-node")
    assert (missed["file"], missed["line"], "'Noun'" in missed["message"]) == ("", 2, True)
    for file in katr.load("turkish").files:
        assert post("included", document=document, file=file).json["text"]


def test_a_read_only_file_is_not_saved(post, nouns):
    opened = post("open", document="(file)").json
    nouns.chmod(0o444)
    refusal = post("save", text="% mine", stamp=opened["stamp"])
    assert (refusal.status_code, "read-only" in refusal.text) == (422, True)
    assert nouns.read_text("utf-8") == opened["text"]
