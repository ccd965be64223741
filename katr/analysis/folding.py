"""The keys under which forms meet that differ only in case, or in what people do not type.

*Folding* makes a key of a form, a letter at a time. The parts of the forms and the word that is
sought are folded alike.
"""

from __future__ import annotations

from enum import Enum, auto
from unicodedata import category, combining, name, normalize

from katr.text.characters import in_nfc

_APOSTROPHES = (
    "`\u00b4\u02b9\u02bb\u02bc\u02bd\u055a\u05f3\u1fbd\u1fbf\u2018\u2019\u2032\ua78c\uff07"
)
_TYPED_AS = {
    # Unicode does not decompose letters with a stroke, but people type them without it.
    **dict(zip("øłđħŧı", "oldhti", strict=True)),
    **dict.fromkeys(_APOSTROPHES, "'"),
    "\N{ARABIC TATWEEL}": "",
    "\N{COMBINING GRAPHEME JOINER}": "",
    "\N{DEVANAGARI SIGN CANDRABINDU}": "\N{DEVANAGARI SIGN ANUSVARA}",
}
# The combining classes of marks that do a letter's work. Most vowel signs have none, nor has the
# anusvara; then come the virama, and the vowel signs of Telugu, Thai, Lao and Tibetan.
_CLASSES_OF_LETTERS = {0, 9, 84, 91, 103, 118, 129, 130, 132}


class Matching(Enum):
    """Which differences between a word and a form do not count."""

    EXACT = auto()
    CASELESS = auto()
    LOOSE = auto()

    @classmethod
    def chosen(cls, loose: bool, ignore_case: bool) -> Matching:
        return cls.LOOSE if loose else cls.CASELESS if ignore_case else cls.EXACT

    def key_of(self, letter: str, *, has_dotless_i: bool) -> str:
        """In an alphabet that has a dotless i, `I` is the capital of that."""
        if self is Matching.LOOSE:
            return _loosened(letter)
        if self is Matching.CASELESS:
            # A small letter may be composed where its capital is not.
            return normalize("NFD", _with_small_i(letter, has_dotless_i).casefold())
        return letter


def _loosened(letter: str) -> str:
    """A letter without case and diacritics; nothing if it is invisible."""
    # Marks go first, as folding would make a letter of the iota subscript.
    folded = "".join(filter(_is_typed, normalize("NFD", letter))).casefold()
    return "".join(_TYPED_AS.get(part, part) for part in folded)


def _is_typed(character: str) -> bool:
    kind = category(character)
    if kind != "Mn":
        return kind != "Cf"
    is_selector = "VARIATION SELECTOR" in name(character, "")
    return combining(character) in _CLASSES_OF_LETTERS and not is_selector


def uncapitalised(word: str, *, has_dotless_i: bool) -> list[str]:
    """What a word may stand for, itself first: `ROMA` also for `Roma` and `roma`."""
    small = _with_small_i(word, has_dotless_i).lower()
    if word[1:] == small[1:]:
        return [word] if (small := in_nfc(small)) == word else [word, small]
    spellings = word, word[0] + small[1:], small[0] + word[1:], small
    return list(dict.fromkeys(map(in_nfc, spellings)))


def _with_small_i(text: str, has_dotless_i: bool) -> str:
    text = text.replace("İ", "i")
    return text.replace("I", "ı") if has_dotless_i else text
