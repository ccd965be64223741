import unicodedata

import pytest

from katr.errors import InputError
from katr.files import read_bytes
from katr.limits import Limits
from katr.syntax.source import Source
from katr.text.decoding import decode

TEXT = "Noun:\n  <> == café.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("named", [None, "cp1251"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_mark_is_obeyed(encoding, named, line_end):
    text = "\ufeff" + TEXT.replace("\n", line_end).replace("é", "e\u0301")
    assert decode(text.encode(encoding), "t", named) == TEXT


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("gbk", "学"),  # Its bytes are valid UTF-8 too.
        ("cp1251", "стол"),
        ("latin-1", "\x80é"),
        ("cp437", "café"),
        ("mac-roman", "café"),
        ("utf-8-sig", "café"),
        ("iso2022_jp", "食べる"),
        ("utf-16-be", "дом\n"),
    ],
)
def test_a_named_encoding_is_obeyed(encoding, text):
    assert decode(text.encode(encoding), "t", encoding) == text


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("a\r\nb\rстол".encode("cp1251"), None, "t:3: .*not valid UTF-8: .*0xF1\n.*--encoding t="),
        ("столами".encode()[:-1], None, "t:1: .*not valid UTF-8"),
        (b"\xef\xbb\xbfa\n\xe9", "cp1252", "t:2: .*not valid UTF-8.*\n.*mark says UTF-8"),
        (b"a\n\x98", "cp1251", "t:2: .*not valid CP1251"),
        ("学\n".encode("gbk") + b"\xd1", "gbk", "t:2: .*not valid GBK"),
        ("a\nb\n".encode("utf-16") + b"\x00\xd8a\x00", None, "t:3: .*not valid UTF-16"),
        ("дом\n".encode("utf-16-be"), None, "t:1: .*UTF-16 without a byte-order mark"),
        ("a\n".encode("utf-16-le"), "cp1252", "t:1: .*NUL"),
        ("a\n".encode("utf-32"), None, "t:1: .*UTF-32.*\n.*save it as UTF-8"),
    ],
)
def test_text_that_cannot_be_decoded(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(data, "t", encoding)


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
