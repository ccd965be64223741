import unicodedata

import pytest

from katr.errors import InputError
from katr.files import read_bytes
from katr.limits import Limits
from katr.syntax.source import Source
from katr.text.decoding import decode

TEXT = "Noun:\n  <> == café.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_however_it_was_saved(encoding, line_end):
    data = TEXT.replace("\n", line_end).replace("é", "e\u0301").encode(encoding)
    assert decode(data, "t", warn=pytest.fail) == TEXT


def test_windows_1252_is_a_guess_that_warns():
    warnings = []
    assert decode(TEXT.encode("cp1252"), "t", warn=warnings.append) == TEXT
    assert [(warning.code, warning.line) for warning in warnings] == [("encoding", 2)]


def test_a_named_encoding_is_used():
    assert decode("дом".encode("koi8-r"), "t", encoding="koi8-r", warn=pytest.fail) == "дом"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("āēī\n".encode() + b"\xe9", None, "t:2: error: this line is not valid UTF-8"),
        (b"\xe9", "ascii", "not valid ascii"),
        (b"a", "runes", "not a known text encoding"),
    ],
)
def test_text_that_cannot_be_decoded(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(data, "t", encoding=encoding, warn=pytest.fail)


@pytest.mark.parametrize(
    ("name", "message"), [("absent", "cannot read"), (".", "folder"), ("big", "limit of 3 bytes")]
)
def test_files_that_cannot_be_read(tmp_path, name, message):
    (tmp_path / "big").write_text("four")
    with pytest.raises(InputError, match=message):
        read_bytes(tmp_path / name, limits=Limits(source_size=3))


def test_a_diagnostic_has_its_line_and_column():
    found = Source("t", TEXT).diagnostic("error", "syntax", "no", TEXT.index("café"), 4)
    assert (found.line, found.column, found.source_line) == (2, 9, "  <> == café.")


def test_a_long_run_of_combining_marks_is_normalised():
    text = ("é" + "\u0301\u0323\u0f73\u0344\u0300" * 150 + " a\u0301 ") * 2
    assert Source("t", text).text == unicodedata.normalize("NFC", text)
