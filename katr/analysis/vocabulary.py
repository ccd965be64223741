"""An index as running text meets it: with capitals, and with a printer's apostrophes and spaces."""

from __future__ import annotations

import re
from itertools import accumulate

from unicode_segmentation_rs import split_word_bounds

from katr.analysis._tokens import AS_TYPED, letters_of
from katr.analysis.folding import uncapitalised
from katr.analysis.index import Index, Matching
from katr.text.characters import BIDI, in_nfc

# These guide the layout, and are no part of a word's spelling.
_UNSEEN = f"{BIDI}\N{SOFT HYPHEN}\N{WORD JOINER}"
_BLANKS = "".join(map(chr, [*range(10), *range(11, 32), *range(127, 160), 0x200B]))
_CLEANED = str.maketrans(dict.fromkeys(_UNSEEN, "") | dict.fromkeys(_BLANKS, " "))


def cleaned(text: str) -> str:
    """`text` without invisible marks, and with spaces for control characters."""
    return text if text.isprintable() else in_nfc(text.translate(_CLEANED))


class Vocabulary:
    """`rows_of` gives the rows of a key. `beginnings` are keys that longer forms start with."""

    def __init__(self, index: Index, matching: Matching) -> None:
        self._index, self._matching = index, matching
        self.is_exact = matching is Matching.EXACT
        forms = index.forms.decode(errors="replace")
        is_plain = _are_plain(forms)
        if not is_plain:
            lines = cleaned(forms).translate(AS_TYPED).split("\n")
            forms = "\n".join(" ".join(line.split()) for line in lines)
        if is_plain and self.is_exact:
            self.rows_of = index.row_table(matching).get
        else:
            keys = index.folded(forms.encode(), matching)
            self.rows_of, forms = index.rows_by(keys).get, keys.decode()
        if matching is Matching.LOOSE:
            # Some of the signs that stand for an apostrophe end a word, as this one does.
            forms = forms.replace("'", "`")
            starts = {each.replace("`", "'") for each in _beginnings(forms)}
        else:
            starts = _beginnings(forms)
        self.beginnings = frozenset(map(str.encode, starts))

    def keys_of(self, text: str) -> list[bytes]:
        if not self.is_exact:
            key = self._index.folded(text.encode(), self._matching)
            return [key] if key else []
        return list(map(str.encode, uncapitalised(text, has_dotless_i=self._index.has_dotless_i)))


def _are_plain(forms: str) -> bool:
    """Whether they are spelled as the words of a text are looked up."""
    letters = letters_of(forms)
    if letters.translate(_CLEANED | AS_TYPED) != letters or re.search(r"[^\S ]", letters):
        return False
    return not (forms.startswith(" ") or any(each in forms for each in ("  ", " \n", "\n ")))


def _beginnings(forms: str) -> set[str]:
    """The first token, the first two and so on, of each form that a text would have in several."""
    inner = "".join(each for each in letters_of(forms) if len(split_word_bounds(f"a{each}")) == 1)
    lines = re.findall(rf"\n[a{re.escape(inner)}]*+[^\n]+", "\n" + forms)
    # A text is cut at its spaces first. A mark would join a space, but joins no line feed.
    pieces = (split_word_bounds(line[1:].replace(" ", "\n"))[:-1] for line in lines)
    return {start.replace("\n", " ") for each in pieces for start in accumulate(each)}
