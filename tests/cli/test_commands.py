"""compile, disasm, query, generate, analyze and lookup, run in this process."""

import json
import unicodedata
from pathlib import Path

import pytest
from click.testing import CliRunner

from katr.cli import COMMANDS, main

NOUNS = """
#vars $number: sg pl.
#show <$number>.
Noun: <sg> == "<root>" <pl> == "<root>" s.
Cat: <root> == cat <> == Noun.
Café: <root> == café <> == Noun.
"""
CAT, CAFE = "Cat\tsg\tcat\nCat\tpl\tcats\n", "Café\tsg\tcafé\nCafé\tpl\tcafés\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("n.katr").write_text(NOUNS, "utf-8")
    Path("loop.katr").write_text(NOUNS + "Ring: <> == <>.", "utf-8")


def katr(line, *more, stdin=None):
    return CliRunner().invoke(main, [*line.split(), *more], input=stdin, catch_exceptions=False)


@pytest.mark.parametrize("name", [name for names in COMMANDS.values() for name in names])
def test_every_command_has_help_and_is_in_the_manual(name):
    assert katr(f"{name} --help").stdout.startswith(f"Usage: katr {name}")
    assert f"| `{name}` |" in (Path(__file__).parents[2] / "docs/cli.md").read_text("utf-8")


def test_a_mistyped_command_gets_a_hint():
    assert "did you mean 'generate'?" in katr("genrate").stderr
    assert "katr generate n.katr" in katr("n.katr").stderr


def test_a_compiled_theory_gives_the_same_forms():
    assert katr("compile n.katr").stderr == "wrote n.katrc\n"
    assert katr("generate n.katrc").stdout == CAT + CAFE
    assert "Café" in katr("disasm n.katrc").stdout


@pytest.mark.parametrize("command", ["compile", "generate", "disasm", "query"])
def test_a_bad_theory_or_a_slip_in_the_output_loses_nothing(command):
    Path("bad.katr").write_text("A: <a == b.")
    Path("old").write_text("old")
    done = katr(f"{command} bad.katr -o old")
    assert (done.exit_code, Path("old").read_text()) == (2, "old")
    assert done.stderr.startswith("bad.katr:1:")
    assert katr(f"{command} n.katr -o n.katr").exit_code == 2
    assert Path("n.katr").read_text("utf-8") == NOUNS


def test_an_output_that_cannot_be_written_is_named():
    done = katr("generate n.katr -o absent/forms.tsv")
    assert done.exit_code == 2
    assert done.stderr.startswith("absent/forms.tsv: error: ")


def test_warnings_are_capped_and_not_repeated_for_a_compiled_theory():
    Path("w.katr").write_text(NOUNS + "".join(f"N{n}: <> == n <x> == No{n}.\n" for n in range(9)))
    messages = katr("compile w.katr").stderr
    assert messages.count("warning:") == 5
    assert "4 more warnings" in messages
    assert katr("generate w.katrc").stderr == katr("generate -q w.katr").stderr == ""


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("Cat pl", "Cat:<pl> = cat s.  % cats\n"),
        ("Cat:<sg> Cat:<pl> -f tsv", CAT),
        ("Cat pl --atoms", "Cat\tpl\tcat s\n"),
        ("Cat sg -f jsonl", '{"node": "Cat", "path": ["sg"], "value": ["cat"], "form": "cat"}\n'),
    ],
)
def test_query(arguments, expected):
    assert katr(f"query n.katr {arguments}").stdout == expected


@pytest.mark.parametrize("name", ["tsv", "theorem"])
def test_a_failed_query_lets_the_others_run(name):
    done = katr(f"query n.katr -f {name}", stdin="% note\n\nCta:<sg>\nCat pl")
    assert (done.exit_code, done.stdout.count("\n")) == (1, 1)
    assert done.stderr.startswith("<stdin>:3: error: ")
    assert katr(f"query n.katr -f {name} Cat:<sg").exit_code == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_queries_as_people_save_them(encoding, end):
    text = f"Café:<sg>{end}Café pl{end}"
    text = text if encoding == "cp1252" else unicodedata.normalize("NFD", text)
    flag = "" if encoding in ("utf-8-sig", "utf-16") else f"--encoding {encoding}"
    assert katr(f"query n.katr -f tsv {flag}", stdin=text.encode(encoding)).stdout == CAFE


def test_generate_selects():
    assert katr("generate n.katr Café").stdout == CAFE
    assert katr("generate n.katr Cat --show <root>").stdout == "Cat\troot\tcat\n"
    assert katr("generate n.katr --lexeme", "Noun root=ox").stdout == "ox\tsg\tox\nox\tpl\toxs\n"
    shards = [katr(f"generate n.katr -j 2 --shard {n}/2").stdout for n in (1, 2)]
    assert shards == [CAT, CAFE]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--shard 3/2", "I from 1 to N"),
        ("Cats", "did you mean 'Cat'"),
        ("--rows case", "they have: number"),
        ("-f tsv --rows number", "does not apply to the format tsv"),
        ("-f paralex", "name the output with -o"),
        ("--encoding klingon", "not a known text encoding"),
        ("--max-cells 1", "--max-cells"),
    ],
)
def test_generate_refuses(arguments, message):
    done = katr(f"generate n.katr {arguments}")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_loop_is_one_error_and_strict_writes_no_file():
    done = katr("generate loop.katr Ring Cat")
    assert (done.exit_code, done.stdout, done.stderr.count("error:")) == (1, CAT, 1)
    assert katr("generate loop.katr Ring Cat --strict").exit_code == 1
    assert katr("generate loop.katr Ring Cat --strict -o out.tsv").exit_code == 1
    assert not Path("out.tsv").exists()


def test_a_lexeme_without_a_form_is_named_by_generate_and_check():
    Path("l.csv").write_text("name,parent,root\nOx,Noun,\n")
    message = "l.csv:2: warning: the lexeme 'Ox' has no form at all\n"
    for name in ("tsv", "grid", "unimorph"):
        done = katr(f"generate n.katr --lexicon l.csv -f {name}")
        assert (done.exit_code, done.stderr.startswith(message)) == (1, True)
    done = katr("check n.katr --lexicon l.csv")
    assert (done.exit_code, done.stdout.startswith(message)) == (1, True)


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("generate typo.katr -o out.lexc", "'Nuon' is not defined"),
        ("generate typo.katr -q -o out.tsv", "'Nuon' is not defined"),
        ("generate typo.katrc Cat -o out.tsv", "'Nuon' is not defined"),
        ("generate loop.katr Cat Ring -o out.xlsx", "Ring:<sg> loops"),
        ("generate n.katr --lexicon blank.csv -o out.html", "'Ox' has no form"),
        ("generate n.katr --lexicon blank.csv -f paralex -o out", "'Ox' has no form"),
        ("generate none.katr -o out.tsv", "no cell has a value"),
        ("generate n.katr -o out.dat", "no format has this extension"),
        ("compile typo.katr -o out.katrc", "'Nuon' is not defined"),
        ("query typo.katr -o out.tsv", "'Nuon' is not defined"),
        ("analyze loop.katr cat --index out.index", "Ring:<sg> loops"),
        ("graph typo.katr -o out.dot", "'Nuon' is not defined"),
        ("test typo.katr gold.tsv", "'Nuon' is not defined"),
        ("diff loop.katr n.katr Ring", "Ring:<sg> loops"),
        ("repl typo.katr", "'Nuon' is not defined"),
        ("serve typo.katr --no-browser", "'Nuon' is not defined"),
        ("chart induce formless.csv -o out.chart", "for want of any form"),
        ("chart analyze latin --time-limit 0 -o out.html", "not proven"),
    ],
)
def test_warnings_as_errors(line, warning):
    Path("typo.katr").write_text(NOUNS + "Ox: <> == Nuon.", "utf-8")
    Path("none.katr").write_text("#show <sg>.")
    Path("blank.csv").write_text("name,parent,root\nOx,Noun,\n")
    Path("gold.tsv").write_text(CAT)
    Path("formless.csv").write_text("lemma,sg,pl\ncat,cat,cats\nox,-,-\n")
    katr("compile typo.katr")
    before = set(Path().iterdir())
    done = katr(f"{line} --warnings-as-errors", stdin="Café:<sg>\n".encode())
    assert (done.exit_code, warning in done.stderr) == (1, True)
    assert done.stderr.endswith("error: stopped, because of --warnings-as-errors\n")
    assert set(Path().iterdir()) == before


def test_a_note_is_no_warning_even_when_it_is_stored():
    Path("l.csv").write_text("name,parent,root\nOx,Noun,ox\nSource: my own notes\n")
    done = katr("compile n.katr --lexicon l.csv --warnings-as-errors")
    assert (done.exit_code, done.stderr.startswith("l.csv:3: note: ")) == (0, True)
    assert katr("generate n.katrc --warnings-as-errors").exit_code == 0
    assert katr("check n.katrc").exit_code == 0


def test_stats_and_the_format_of_an_extension():
    assert katr("generate n.katr --stats -o out.md").stderr.startswith("4 forms from 4 queries")
    assert Path("out.md").read_text("utf-8").startswith("## Cat\n")
    assert "so tsv is written" in katr("generate n.katr -o out.dat").stderr


def test_analyze():
    done = katr("analyze n.katr", stdin=" cats \r\n\r\ncafes\r\n")
    assert (done.exit_code, done.stdout) == (1, "cats\tCat\tpl\tcats\ncafes\t\t\t\n")
    assert katr("analyze n.katr -l CAFES").stdout == "CAFES\tCafé\tpl\tcafés\n"
    assert "--loose finds cafés" in katr("analyze n.katr cafes -f text").stdout
    assert json.loads(katr("analyze n.katr cat -f jsonl").stdout)["analyses"][0]["path"] == ["sg"]


DECLARED = """
#citation <pl>.
#tags Noun=N.
#label <pl> "more than one"  gloss <gloss>.
Cat: <gloss> == small , feline.
"""


def test_analyze_shows_what_the_theory_declares():
    Path("d.katr").write_text(NOUNS + DECLARED, "utf-8")
    assert katr("analyze d.katr cats café -f text").stdout.splitlines() == [
        "cats  Cat:<pl>  cats  more than one  ‘small feline’",
        "café  Café:<sg>  cafés",
    ]
    plain = {"node": "Cat", "path": ["sg"], "form": "cat"}
    for arguments, more in [
        ("n.katr", {}),
        ("d.katr", {"lemma": "cats", "tags": ["N", "SG"], "gloss": "small feline"}),
        ("n.katr --citation sg --tags Noun=PROPN", {"lemma": "cat", "tags": ["PROPN", "SG"]}),
    ]:
        done = katr(f"analyze {arguments} cat -f jsonl")
        assert json.loads(done.stdout)["analyses"] == [plain | more]


def test_analyze_has_a_fifth_column_only_if_asked():
    Path("d.katr").write_text(NOUNS + DECLARED, "utf-8")
    assert katr("analyze d.katr cat").stdout == "cat\tCat\tsg\tcat\n"
    done = katr("analyze d.katr cat x --lemmas")
    assert done.stdout == "cat\tCat\tsg\tcat\tcats+N+Sg\nx\t\t\t\t\n"
    assert "citation cell 'du'" in katr("analyze d.katr cat --citation du").stderr


def test_lookup():
    assert katr("lookup n.katr -b", stdin="cats\nx\n").stdout == "cats\tCat+pl\n\nx\t+?\n\n"
    assert katr("lookup n.katr -i -x -w", "", stdin="Cat+pl\n").stdout == "cats\n"


def test_completion_offers_nodes():
    words = {"_KATR_COMPLETE": "bash_complete", "COMP_WORDS": "katr query n.katr No"}
    done = CliRunner().invoke(main, env={**words, "COMP_CWORD": "3"})
    assert done.stdout == "plain,Noun\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_repl_reads_a_script_as_people_save_it(encoding):
    assert (
        "= cafés"
        in katr("repl n.katr --encoding cp1252", stdin="Café pl\r\n".encode(encoding)).stdout
    )


@pytest.mark.parametrize("command", ["analyze", "lookup"])
def test_analysis_names_a_lexeme_that_has_no_form(command):
    Path("l.csv").write_text("name,parent,root\nHen,Noun,\nOx,Noun,ox\n")
    done = katr(f"{command} n.katr --lexicon l.csv", stdin="ox\n")
    assert (done.exit_code, "Ox" in done.stdout, "'Hen' has no form" in done.stderr) == (
        1,
        True,
        True,
    )
