"""The keys under which forms meet that differ only in case, or in what people do not type.

*Folding* makes a key of a form. The index and the word that is sought are folded alike.
"""

from __future__ import annotations

from functools import cache
from unicodedata import category, combining, name, normalize

from katr.analysis._lines import fold
from katr.text.characters import in_nfc

_APOSTROPHES = (
    "\u00b4\u02b9\u02bb\u02bc\u02bd\u055a\u05f3\u1fbd\u1fbf\u2018\u2019\u2032\ua78c\uff07"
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


def loosened(lines: bytes) -> bytes:
    """The lines without case, diacritics and invisible characters, and with one apostrophe."""
    return fold(lines.replace(b"`", b"'"), _loose_letter)


@cache
def _loose_letter(letter: bytes) -> bytes:
    # Marks go first, as folding would make a letter of the iota subscript.
    parts = normalize("NFD", letter.decode(errors="replace"))
    folded = "".join(filter(_is_typed, parts)).casefold()
    return "".join(_TYPED_AS.get(part, part) for part in folded).encode()


def _is_typed(character: str) -> bool:
    kind = category(character)
    if kind != "Mn":
        return kind != "Cf"
    is_selector = "VARIATION SELECTOR" in name(character, "")
    return combining(character) in _CLASSES_OF_LETTERS and not is_selector


def caseless(lines: bytes, *, has_dotless_i: bool) -> bytes:
    """The lines without case. In an alphabet that has a dotless i, `I` is the capital of that."""
    if lines.isascii() and not has_dotless_i:
        return lines.lower()
    text = _with_small_i(lines.decode(errors="replace"), has_dotless_i)
    return in_nfc(text.casefold()).encode()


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
