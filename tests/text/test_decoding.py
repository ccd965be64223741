import unicodedata

import pytest

import katr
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
        ("a\nb\n".encode("utf-16") + b"\x00\xd8a\x00", None, "t:3: .*not valid UTF-16"),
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


WORDS = ["café", "столы", "घर", "ബസ്", "家", "בית", "λόγος", "nhà", "ਘਰ", "𐌰𐌱", "ā"]


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("named", ["cp1251", "cp1252", "gbk", "utf-16"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_named_encoding_does_not_touch_unicode(word, named, encoding):
    text = f"{word * 40}\n"
    assert decode(text.encode(encoding), "t", encoding=named, warn=pytest.fail) == text


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("named", [None, "cp1252"])
def test_a_stray_byte_is_refused_at_its_line(word, named):
    data = f"W: <> == {word} .\r\n\r\n".encode() + b"% caf\xe9\n"
    with pytest.raises(InputError, match=r"t:3: error: this line is not valid UTF-8: .* 0xE9"):
        decode(data, "t", encoding=named, warn=pytest.fail)


def test_a_file_cut_within_a_letter_is_refused():
    with pytest.raises(InputError, match=r"t:1: .*not valid UTF-8"):
        decode("столами".encode()[:-1], "t", warn=pytest.fail)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "„Fuß“"),
        ("cp1252", "«\xa0été\xa0»"),
        ("cp866", "сани рак стол там"),
        ("cp1251", "Він Її стіл"),
        ("gbk", "学 房子 学生 语言"),
        ("gbk", "学校 小说 猫 联通"),
        ("euc-kr", "책 치 집"),
        ("shift_jis", "食べる 行く"),
        ("iso2022_jp", "食べる"),
        ("tis-620", "บ้าน แมว"),
        ("utf-32-le", "дом"),
    ],
)
def test_legacy_text_that_is_partly_valid_utf8(encoding, text):
    assert decode(text.encode(encoding), "t", encoding=encoding, warn=pytest.fail) == text


@pytest.mark.parametrize(("word", "others"), [("bär", "café thé"), ("столы", "дом сад")])
def test_a_word_of_utf8_in_a_legacy_file_gets_a_warning(word, others):
    encoding, warnings = "cp1252" if "é" in others else "cp1251", []
    data = f"{others}\n".encode(encoding) + f"{word}\n".encode()
    decode(data, "t", encoding=encoding, warn=warnings.append)
    assert [(each.line, word in each.message) for each in warnings] == [(2, True)]


def test_a_theory_and_its_lexicon_may_differ_in_encoding(tmp_path):
    (tmp_path / "t.katr").write_bytes('#show <pl>. Noun: <pl> == "<root>" ы.'.encode())
    (tmp_path / "l.csv").write_bytes("name,parent,root\nДуб,Noun,дуб\n".encode("cp1251"))
    theory = katr.load(tmp_path / "t.katr", lexicons=[tmp_path / "l.csv"], encoding="cp1251")
    assert theory.query("Дуб", "pl").form == "дубы"


def test_legacy_text_with_some_utf8_by_chance_needs_its_name():
    with pytest.raises(InputError, match="name its encoding with --encoding"):
        decode("сани рак стол там".encode("cp866"), "t", warn=pytest.fail)
