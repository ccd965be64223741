import sys
from unicodedata import bidirectional

import pytest
from wcwidth import wcswidth

from katr.text.display import display_width, is_right_to_left

WIDTHS = {
    "rosa": 4,
    "rosa\u0304": 4,
    "ro\xadsa": 4,
    "стол": 4,
    "किताब": 5,
    "தமிழ்": 4,
    "日本語": 6,
    "한글": 4,
    "\u1112\u1161\u11ab": 2,
    "שָׁלוֹם": 4,
    "\u200eكَتَبَ\u200e": 3,
    "∅—…": 3,
}


@pytest.mark.parametrize(("text", "width"), WIDTHS.items())
def test_width(text, width):
    assert display_width(text) == width


def test_letters_that_go_without_the_library_have_its_width():
    letters = filter(str.isprintable, map(chr, range(0x2600)))
    assert [one for one in letters if display_width(one) != wcswidth(f"a{one}") - 1] == []


def test_every_right_to_left_letter_is_known():
    letters = map(chr, range(sys.maxunicode + 1))
    assert all(is_right_to_left(one) for one in letters if bidirectional(one) in ("R", "AL"))
    assert not is_right_to_left("ā ١٢ \u05b4")
