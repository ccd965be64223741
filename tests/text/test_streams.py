import pytest

from katr import InputError
from katr.text.streams import line_blocks, normal_lines


def read(*chunks, encoding=None):
    return normal_lines("".join(line_blocks(chunks, "in", encoding)))


@pytest.mark.parametrize(
    ("encoding", "named"), [("utf-8", None), ("utf-8-sig", None), ("utf-16", None), ("gbk", "gbk")]
)
@pytest.mark.parametrize("end", ["", "\r", "\r\n"])
def test_lines_survive_any_cut_between_reads(encoding, named, end):
    data = f"ab\r\nc\r\rд\ne{end}".encode(encoding)
    for cut in range(len(data)):
        assert read(data[:cut], data[cut:], encoding=named) == "ab\nc\n\nд\ne\n"


@pytest.mark.parametrize("line", ["\n", "a\n", "ab\n"])
def test_a_short_first_line_is_not_held_back(line):
    chunks = iter([line.encode(), b"next\n"])
    assert next(line_blocks(chunks, "in", None)) == line
    assert list(chunks) == [b"next\n"]


def test_a_bad_byte_is_refused_at_its_line():
    with pytest.raises(InputError, match=r"in:4: .*not valid UTF-8"):
        read("a\nघर\n".encode(), b"b\ncaf\xe9\n")


def test_broken_utf16_is_refused():
    with pytest.raises(InputError, match=r"in:2: .*not valid UTF-16"):
        read("a\nb".encode("utf-16")[:-1])
