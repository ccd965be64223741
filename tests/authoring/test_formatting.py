import pytest
from click.testing import CliRunner

from katr.authoring import format_source
from katr.cli import main

UNTIDY, TIDY = "A:<a>==é", "A:\n    <a> == é.\n"


@pytest.mark.parametrize(
    ("path", "text", "expected"),
    [
        ("t", " \n", ""),
        ("t.dtr", "A: < { a } > == b", "A:\n    <{ a }> == b.\n"),
        ("t", UNTIDY, TIDY),
        ("t", "A : { a  !b }=+= B : < c “ <d> ” . >x", 'A:\n    {a !b} =+= B:<c "<d>".> x.\n'),
        ("t", "A: <>=={ a|B:<{c|}> }d {|e}.", "A:\n    <> == {a | B:<{c | }>} d { | e}.\n"),
        ("t", "#rewrite a  =>  b / #  _ .", "#rewrite a => b / # _ .\n"),
        ("t", '#label  <a>  "b  % c." .', '#label <a> "b  % c." .\n'),
        ("t", "A: #trace <>==a  #count .", "A: #trace\n    <> == a #count.\n"),
        ("t.dtr", "A?  ? #eof.\n  a   <b", "A?\n?\n#eof.\n  a   <b\n"),
        ("t", "A: <>==. B: .", "A:\n    <> == .\n\nB: .\n"),
        ("t", "A: <> == a\nb\n\n\n<c> == d.", "A:\n    <> == a\n        b\n\n    <c> == d.\n"),
        ("t", "A: <> == a. % x \n% y\nB: .", "A:\n    <> == a.  % x\n\n% y\nB: .\n"),
        ("t", "A: <a % x\nb> == /* y */ c", "A:\n    <a % x\n        b> ==  /* y */ c.\n"),
        (
            "t",
            "# vars $v:  a\nb. #trace. #show < $v > .",
            "#vars $v: a\n    b.\n#trace.\n#show <$v>.\n",
        ),
        (
            "t",
            "#show #if <a> == b #then\n<c>\n#else\n<d>\n#endif\n<e>.",
            "#show #if <a> == b #then\n        <c>\n    #else\n        <d>\n    #endif\n    <e>.\n",
        ),
        ("t", '#sandhi a  =>  \\  % x\n#load "a  b".', '#sandhi a => \\   % x\n#load "a  b".\n'),
        ("t.dtr", "A: <'a  b'> == 'c \n d'. A:<>?", "A:\n    <'a  b'> == 'c \n d'.\n\nA:<>?\n"),
    ],
)
def test_the_layout_is_reached_in_one_step(path, text, expected):
    assert format_source(text, path=path) == expected
    assert format_source(expected, path=path) == expected


def fmt(*arguments, **options):
    return CliRunner().invoke(main, ["fmt", *map(str, arguments)], **options)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_check_reports_what_fmt_then_rewrites(tmp_path, line_end):
    file = tmp_path / "a.katr"
    file.write_bytes((UNTIDY + line_end).encode())
    assert [fmt(*flags, file).exit_code for flags in (["--check"], ["--check"], [])] == [1, 1, 0]
    assert file.read_bytes() == TIDY.replace("\n", line_end).encode()
    assert fmt("--check", file).exit_code == 0


@pytest.mark.parametrize(("data", "cause"), [(b"A: <a ==", "closed"), (b"A:<>==\xe9", "UTF-8")])
def test_a_bad_file_is_left_and_the_others_are_done(tmp_path, data, cause):
    bad, good = tmp_path / "bad.katr", tmp_path / "good.katr"
    bad.write_bytes(data)
    good.write_bytes(UNTIDY.encode())
    result = fmt(bad, good)
    assert (result.exit_code, bad.read_bytes(), good.read_bytes()) == (2, data, TIDY.encode())
    assert cause in result.stderr


def test_stdin_goes_to_stdout():
    assert fmt("-", input=UNTIDY).stdout == TIDY


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        ("", "cp1252"),
        ("", "utf-8"),
        ("\ufeff", "utf-8"),
        ("\ufeff", "utf-16-be"),
        ("", "utf-16-le"),
    ],
)
def test_the_encoding_and_line_ends_are_kept(tmp_path, mark, encoding, end):
    file = tmp_path / "a.katr"
    named = "cp1252" if mark else encoding
    file.write_bytes(f"{mark}N:<>==café.{end}".encode(encoding))
    assert fmt("--encoding", named, file).stdout == f"reformatted {file}\n"
    assert fmt("--encoding", named, file).stdout == ""
    assert file.read_bytes() == f"{mark}N:{end}    <> == café.{end}".encode(encoding)


def test_a_comment_between_a_node_and_its_path():
    tidy = "A:\n    <> == B: % why\n            <x>.\n"
    assert format_source("A: <> == B: % why\n  <x>.") == format_source(tidy) == tidy
