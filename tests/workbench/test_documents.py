import pytest

from katr.errors import UsageError
from katr.workbench.documents import PageDocument, SaveConflict

TEXT = "Café:\n  <> == a\n\n  <b> == c .\n"


def edit(path, old, new, encoding=None):
    document = PageDocument(path, encoding, savable=True)
    text, stamp = document.read()
    assert old in text
    assert document.save(text.replace(old, new), stamp) == document.stamp()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        ("", "utf-8"),
        ("\ufeff", "utf-8"),
        ("\ufeff", "utf-16-be"),
        ("", "utf-16-le"),
        ("", "cp1252"),
    ],
)
def test_saving_keeps_the_encoding_and_line_ends(nouns, mark, encoding, end):
    nouns.write_bytes((mark + TEXT).replace("\n", end).encode(encoding))
    edit(nouns, "== a", "== é\n  <x> == y", None if mark else encoding)
    expected = mark + TEXT.replace("== a", "== é\n  <x> == y")
    assert nouns.read_bytes() == expected.replace("\n", end).encode(encoding)


def test_unedited_lines_keep_their_bytes(nouns):
    dagesh_first = "A: <> == \u05d1\u05bc\u05b8 .\r\n"
    nouns.write_bytes(f"{dagesh_first}\nB: <> == b .\n".encode())
    edit(nouns, "== b", "== c")
    assert nouns.read_bytes() == f"{dagesh_first}\nB: <> == c .\n".encode()


def test_a_named_encoding_is_never_changed(nouns):
    nouns.write_bytes(TEXT.encode("latin-1"))
    with pytest.raises(UsageError, match="iso8859-1 has no 'ā'"):
        edit(nouns, "== a", "== ā", "latin-1")
    assert nouns.read_bytes() == TEXT.encode("latin-1")


def test_a_change_on_disk_is_not_overwritten(nouns):
    document = PageDocument(nouns, savable=True)
    _, stamp = document.read()
    nouns.write_text("% theirs")
    with pytest.raises(SaveConflict):
        document.save("% mine", stamp)
    assert nouns.read_text() == "% theirs"
    assert list(nouns.parent.iterdir()) == [nouns]


def test_a_deleted_file_is_made_again_only_on_request(nouns):
    document = PageDocument(nouns, savable=True)
    _, stamp = document.read()
    nouns.unlink()
    with pytest.raises(SaveConflict):
        document.save("% mine", stamp)
    document.save("% mine", None)
    assert nouns.read_text() == "% mine"


def test_a_bundled_file_is_not_saved(nouns):
    with pytest.raises(UsageError, match="download it"):
        PageDocument(nouns).save("", PageDocument(nouns).stamp())
