"""A stem as what all of a lexeme's forms share, in order: `c` and `nt`, or `k`, `t` and `b`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby
from os.path import commonprefix

from katr.charts.model import Slot, Template
from katr.charts.templates import Stems, merged
from katr.learning.analogy._analogy import Analogy
from katr.learning.analogy.sounds import Sounds
from katr.text.characters import is_mark

Pieces = list[str]

_CUT = "\0"  # no table has it
_LONGEST_INFIX = 5
_LONG_PIECE = 3
"""A piece of this many letters is no accident, however far it is from the others."""
_VOWEL_WORTH, _PIECE_COST = 0.7, 0.6


def segmented(forms: Sequence[str], sounds: Sounds) -> tuple[dict[str, Template], Stems] | None:
    """Each form's recipe, and the stems. None if the forms share nothing."""
    particle = _particle(forms)
    rests = {form: _without(form, particle) for form in forms}
    if not (pieces := shared_pieces(list(rests.values()), sounds)):
        return None
    stems = dict(enumerate([*pieces, *filter(None, [particle])], 1))
    return {form: _recipe(rest, pieces) for form, rest in rests.items()}, stems


def shared_pieces(forms: Sequence[str], sounds: Sounds) -> Pieces:
    forms = sorted(forms, key=len)
    common = set(forms[0]).intersection(*forms) - {_CUT}
    consonants = {letter for letter in common if not sounds.is_vowel(letter)}

    def worth(pieces: Pieces) -> float:
        letters = (1 if letter in consonants else _VOWEL_WORTH for letter in "".join(pieces))
        return sum(letters) - _PIECE_COST * len(pieces)

    def chains(letters: set[str]) -> Iterator[Pieces]:
        runs = ["".join(run) for kept, run in groupby(forms[0], letters.__contains__) if kept]
        return _chains(_grown(_narrowed(runs, forms), forms), forms, consonants)

    # Vowels are so common that they can lead the alignment astray, so it is tried without them too.
    options = list(chains(common))
    if len(options) != 1 or len(options[0]) > 1 or len(options[0][0]) < _LONG_PIECE:
        options += chains(consonants)
    return max(options, key=worth, default=[])


def _narrowed(pieces: Pieces, forms: Sequence[str]) -> Pieces:
    for form in forms:
        if pieces and _end_of(pieces, form, 0) < 0:
            pieces = Analogy(_CUT.join(pieces), form.replace(_CUT, "\1")).kept()
    return pieces


def _grown(pieces: Pieces, forms: Sequence[str]) -> Pieces:
    """With the letters that stand beside a piece in every form, and pieces that touch joined."""
    if not pieces:
        return []
    between = list(zip(*(_around(form, pieces) for form in forms), strict=True))
    grown = [""]
    for at, texts in enumerate(between):
        if 0 < at < len(pieces) and len(set(texts)) == 1 and _CUT not in texts[0]:
            grown[-1] += texts[0] + pieces[at]
            continue
        start = _common_start(texts) if at else ""
        grown[-1] += start
        if at < len(pieces):
            end = _common_start([text[len(start) :][::-1] for text in texts])[::-1]
            grown.append(end + pieces[at])
    return grown[1:]


def _common_start(texts: Sequence[str]) -> str:
    return commonprefix(texts).partition(_CUT)[0]  # noqa: RUF071


def _chains(pieces: Pieces, forms: Sequence[str], consonants: set[str]) -> Iterator[Pieces]:
    """The runs of pieces that belong together. A vowel or a letter far off is part of an affix."""

    def is_solid(piece: str) -> bool:
        return any(letter in consonants and not is_mark(letter) for letter in piece)

    # A mark that starts a later piece stands on a letter of the class.
    pieces = [*pieces[:1], *("".join(dropwhile(is_mark, piece)) for piece in pieces[1:])]
    pieces = [piece.strip() for piece in pieces if piece.strip()]
    pieces = [piece for piece in pieces if is_solid(piece) or len(piece) >= _LONG_PIECE] or (
        [max(pieces, key=len)] if pieces else []
    )
    if not pieces:
        return
    between = list(zip(*(_around(form, pieces) for form in forms), strict=True))
    chain = [pieces[0]]
    for piece, texts in zip(pieces[1:], between[1:], strict=False):
        is_near = max(map(len, texts)) <= _LONGEST_INFIX and not any(" " in t for t in texts)
        if not is_near and min(len(piece), len(chain[-1])) < _LONG_PIECE:
            yield chain
            chain = []
        chain.append(piece)
    yield chain


def _end_of(pieces: Pieces, form: str, start: int) -> int:
    """Where the pieces end if each comes as early as it can; -1 if the form lacks them."""
    for piece in pieces:
        if (start := form.find(piece, start)) < 0:
            return -1
        start += len(piece)
    return start


def _around(form: str, pieces: Pieces) -> list[str]:
    """The texts before, between and after the pieces, where those are closest together."""
    best, start = (len(form) + 1, 0), form.find(pieces[0])
    while start >= 0 and (end := _end_of(pieces, form, start)) >= 0:
        best, start = min(best, (end - start, start)), form.find(pieces[0], start + 1)
    texts, done = [], 0
    for piece in pieces:
        at = form.find(piece, max(done, best[1]))
        texts.append(form[done:at])
        done = at + len(piece)
    return [*texts, form[done:]]


def _recipe(form: str, pieces: Pieces) -> Template:
    parts: list[str | Slot] = []
    for number, text in enumerate(_around(form, pieces), 1):
        before, particle, after = text.partition(_CUT)
        parts += [before, Slot("S", len(pieces) + 1), after] if particle else [text]
        parts += [Slot("S", number)] if number <= len(pieces) else []
    return merged(parts)


def _particle(forms: Sequence[str]) -> str:
    """A word that ends some forms and starts all the others, as a separable prefix does."""
    last_word = next((form.rpartition(" ")[2] for form in forms if " " in form), "")
    others = [form for form in forms if not form.endswith(f" {last_word}")]
    is_particle = others and all(
        form.startswith(last_word) and form != last_word for form in others
    )
    return last_word if is_particle else ""


def _without(form: str, particle: str) -> str:
    if not particle:
        return form
    if form.endswith(f" {particle}"):
        return form.removesuffix(particle) + _CUT
    return _CUT + form.removeprefix(particle)
