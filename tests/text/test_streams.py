import pytest

from katr import InputError
from katr.text.streams import line_blocks


def read(*chunks, **options):
    return b"".join(line_blocks(filter(None, chunks), "in", **options)).decode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_lines_survive_any_cut_between_reads(encoding):
    data = "ab\r\nc\r\rд\ne".encode(encoding)
    for cut in range(len(data)):
        assert read(data[:cut], data[cut:], warn=pytest.fail) == "ab\nc\n\nд\ne\n"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_one_short_line_of_utf16_is_enough(encoding):
    assert read("дом\n".encode(encoding), warn=pytest.fail) == "дом\n"


def test_a_bad_byte_after_utf8_is_refused_at_its_line():
    with pytest.raises(InputError, match=r"in:4: .*not valid UTF-8"):
        read("a\nघर\n".encode(), b"b\ncaf\xe9\n", warn=pytest.fail)


def test_a_guess_is_made_and_reported_once():
    warnings = []
    assert read(b"abc\n", b"\xe9\n", b"\xe8\n", warn=warnings.append) == "abc\né\nè\n"
    assert [warning.line for warning in warnings] == [2]


def test_broken_utf16_is_refused():
    with pytest.raises(InputError, match=r"in:2: .*not valid UTF-16"):
        read("a\nb".encode("utf-16")[:-1], warn=pytest.fail)


def test_a_guess_does_not_garble_later_utf8():
    assert read(b"caf\xe9\n", "घर\n".encode(), b"\xe8\n", warn=lambda _: None) == "café\nघर\nè\n"
