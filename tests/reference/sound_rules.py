"""#rewrite, by trying every way in which a rule could match at every place of a whole value."""

import re
import unicodedata
from itertools import groupby
from typing import NamedTuple
from unicodedata import normalize

from katr.syntax.tree import Variable
from tests.reference.rewriting import BOUNDARY, joined

EDGE = "edge"
DIACRITIC = re.compile("[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f]")


class Symbol(NamedTuple):
    letter: str
    is_attached: bool = False

    @property
    def is_edge(self):
        return self.letter in (EDGE, " ", "|", "\t", "\n")


def symbols(text):
    inner = {part for whole in normalize("NFC", text) for part in normalize("NFD", whole)[1:]}
    ordered = []
    for _, run in groupby(normalize("NFD", text), lambda c: unicodedata.combining(c) > 0):
        ordered += sorted(run, key=lambda c: (c not in "\u05c1\u05c2", c not in "\u05bc\u0651"))

    def is_attached(c):
        return c in inner or unicodedata.combining(c) in (7, 8) or bool(DIACRITIC.match(c))

    return [Symbol(c, is_attached(c)) for c in ordered]


def letters(sequence):
    return [symbol.letter for symbol in sequence]


def goes_on(letter, dialect):
    is_mark = unicodedata.category(letter)[0] == "M" or "\u1161" <= letter <= "\u11c2"
    return is_mark or (letter == "∅" and dialect == "katr")


def clusters_of(text, dialect):
    """Pairs of source text, with the boundaries before and in it, and its symbols."""
    gaps = ", ∅" if dialect == "katr" else ""
    sources = []
    for letter in re.findall(f"(?s){BOUNDARY}?.", text):
        in_gap = sources and sources[-1].lstrip(BOUNDARY)[0] in gaps
        if sources and (letter[-1] in gaps if in_gap else goes_on(letter[-1], dialect)):
            sources[-1] += letter
        else:
            sources.append(letter)
    clusters = []
    for source in sources:
        plain = source.replace(BOUNDARY, "")
        shown = " " if plain[0] in gaps else plain.replace("∅", "") if gaps else plain
        clusters.append((source, symbols(shown)))
    leading = clusters.pop(0)[0] if gaps and clusters and letters(clusters[0][1]) == [" "] else ""
    trailing = clusters.pop()[0] if gaps and clusters and letters(clusters[-1][1]) == [" "] else ""
    return leading, [*clusters, (trailing, [Symbol(EDGE)])]


class SoundRule:
    """`listed(name)` gives a class's atoms with their repeats, and whether it is open."""

    def __init__(self, rule, dialect, listed):
        self.rule, self.dialect, self.listed = rule, dialect, listed
        # Each sound with its place: on the left they count down from -1.
        self.left = [(-1 - at, sound) for at, sound in enumerate(reversed(rule.left))]
        rest = list(enumerate(rule.target + rule.right))
        self.target, self.right = rest[: len(rule.target)], rest[len(rule.target) :]
        self.places = {}
        for place, sound in self.left + rest:
            variable = None if sound.is_braced else sound.options[0]
            if isinstance(variable, Variable):
                self.places.setdefault(variable if variable.tag else place, (place, variable))
        self.sources = {sound: self.source_of(sound) for sound in rule.replacement}
        self.used = {source and source[0] for source in self.sources.values()}
        self.used |= {
            self.first_place(*placed) for placed in self.left + rest if self.repeats(*placed)
        }

    def first_place(self, place, sound):
        return self.places.get(sound.options[0], (place,))[0] if not sound.is_braced else place

    def repeats(self, place, sound):
        return self.first_place(place, sound) != place

    def source_of(self, sound):
        """Only for rules that name their variables in ways that leave no doubt."""
        found = list(self.places.values())
        in_target = [placed for placed in found if 0 <= placed[0] < len(self.target)]
        item = sound.options[0] if sound.options else in_target[sound.number - 1][1]
        if not isinstance(item, Variable):
            return None
        if item.tag:
            return next(placed for placed in found if placed[1].tag == item.tag)
        named = [other.options[0] for other in self.rule.replacement if other.options]
        changed = [placed for placed in in_target if placed[1] not in named]
        alike = [placed for placed in found if placed[1] == item]
        closed = [placed for placed in found if not self.members(placed[1].name)[1]]
        return ([placed for placed in alike if placed in in_target] or changed or alike or closed)[
            0
        ]

    def members(self, name):
        atoms, is_open = self.listed(name)
        if self.dialect == "katr":
            atoms = [atom.replace("∅", "").replace(",", " ") for atom in atoms]
        return ["" if atom == "∅" else atom for atom in atoms], is_open

    def one(self, sound, text, position, step):
        """Each (position after it, what it matched, member), going right or left by `step`."""
        listed, excluded = [], None
        for option in sound.options:
            if isinstance(option, Variable) and self.members(option.name)[1]:
                named = set(self.members(option.name)[0])
                excluded = named if excluded is None else excluded & named
            else:
                listed += self.members(option.name)[0] if isinstance(option, Variable) else [option]
        if excluded is not None:
            yield from self.any_letter(text, position, step, excluded - set(listed))
            return
        texts = sorted(filter(lambda t: t is not None, listed), key=lambda t: -len(symbols(t)))
        for member in dict.fromkeys(texts):
            end = position + step * len(symbols(member))
            taken = text[max(min(position, end), 0) : max(position, end)]
            if letters(taken) == letters(symbols(member)):
                yield end, taken, member
        at = min(position, position + step)
        if None in listed and 0 <= at < len(text) and text[at].is_edge:
            yield position + step, [text[at]], None

    def any_letter(self, text, position, step, excluded):
        for size in reversed(range(1, len(text) + 1)):
            start = min(position, position + step * size)
            taken = text[start : start + size] if start >= 0 else []
            if len(taken) < size or taken[0].is_attached or taken[0].is_edge:
                continue
            is_excluded = normalize("NFC", "".join(letters(taken))) in excluded
            if all(symbol.is_attached for symbol in taken[1:]) and not is_excluded:
                yield position + step * size, taken, False

    def run(self, sound, quantifier, text, position, step, is_lazy):
        """Each (position, list of what was matched) for a sound with a quantifier."""
        may_stop = quantifier in ("?", "*")
        if may_stop and is_lazy:
            yield position, []
        for end, *found in self.one(sound, text, position, step):
            if quantifier in ("", "?"):
                yield end, [found]
            elif end != position:
                for last, more in self.run(sound, "*", text, end, step, is_lazy):
                    yield last, [found, *more] if step > 0 else [*more, found]
        if may_stop and not is_lazy:
            yield position, []

    def matches(self, sounds, text, position, step, found):
        if not sounds:
            yield position, found
            return
        (place, sound), *rest = sounds
        if self.repeats(place, sound):
            wanted = [s for taken, _ in found[self.first_place(place, sound)] for s in taken]
            end = position + step * len(wanted)
            taken = text[max(min(position, end), 0) : max(position, end)]
            ways = [(end, [(taken, False)])] * (letters(taken) == letters(wanted))
        else:
            is_lazy = step < 0 and place not in self.used
            ways = self.run(sound, sound.quantifier, text, position, step, is_lazy)
        for end, parts in ways:
            yield from self.matches(rest, text, end, step, found | {place: parts})

    def longest(self, left, text, start):
        best = None
        for _, before in self.matches(self.left, left, len(left), -1, {}):
            for end, so_far in self.matches(self.target, text, start, 1, before):
                for last, found in self.matches(self.right, text, end, 1, so_far):
                    if (best is None or end > best[0]) and self.may_end(text, last, found):
                        best = end, found
        return best

    def may_end(self, text, last, found):
        parts = [part for place in found if place >= 0 for part in found[place] if part[0]]
        if last == len(text) or not text[last].is_attached:
            return True
        member = parts[-1][1] if parts else False
        if not member:
            return member is None
        is_jamo = "\u1100" <= member[-1] <= "\u11ff"
        return is_jamo or all(unicodedata.category(c)[0] == "M" for c in member)

    def replacement(self, found):
        new = []
        for sound in self.rule.replacement:
            source = self.sources[sound]
            item = sound.options[0] if sound.options else source[1]
            if source is None:
                new += symbols(item)
                continue
            for taken, member in found[source[0]]:
                if source[1].name == item.name:
                    new += taken
                else:
                    place = self.members(source[1].name)[0].index(member)
                    new += symbols(self.members(item.name)[0][place])
        return new

    def has_match(self, value):
        text = [symbol for _, cluster in clusters_of(value, self.dialect)[1] for symbol in cluster]
        return any(self.longest([Symbol(EDGE), *text[:at]], text, at) for at in range(len(text)))

    def rewritten(self, value):
        leading, clusters = clusters_of(value, self.dialect)
        text = [symbol for _, cluster in clusters for symbol in cluster]
        owners = [number for number, (_, cluster) in enumerate(clusters) for _ in cluster]
        left, at = [Symbol(EDGE)], 0
        output = [(leading, False)]  # texts, and whether they are changed
        while at < len(text):
            first, new, inserted, is_changed = at, [], [], False
            while at == first or (at < len(text) and owners[at] == owners[at - 1]):
                end, found = self.longest(left, text, at) or (at, None)
                replacement = [] if found is None else self.replacement(found)
                (inserted if end == first else new).extend(replacement)
                is_changed |= found is not None and end != first
                left += replacement if self.rule.reads_output else text[at:end]
                if end == at:
                    new.append(text[at])
                    left.append(text[at])
                at = max(end, at + 1)
            source = clusters[owners[first]][0]
            edge = BOUNDARY if source.startswith(BOUNDARY) else ""
            output.append((self.spelt(inserted), True))
            output.append((edge + self.spelt(new), True) if is_changed else (source, False))
        return self.composed(output)

    def spelt(self, new):
        text = "".join(letters(new))
        return text.replace(" ", ",") if self.dialect == "katr" else text

    def composed(self, output):
        flagged = [(letter, is_changed) for text, is_changed in output for letter in text]
        numbers, number = [], 0
        for at in range(len(flagged)):
            following = next((c for c, _ in flagged[at:] if c != BOUNDARY), "a")
            is_first = at == 0 or flagged[at - 1][0] != BOUNDARY
            number += is_first and not goes_on(following, self.dialect)
            numbers.append(number)
        result = ""
        for _, group in groupby(zip(numbers, flagged, strict=True), lambda pair: pair[0]):
            cluster = [flagged_letter for _, flagged_letter in group]
            text = "".join(letter for letter, _ in cluster)
            if any(is_changed and letter != BOUNDARY for letter, is_changed in cluster):
                plain = text.replace(BOUNDARY, "")
                plain = plain.replace("∅", "") if self.dialect == "katr" else plain
                text = BOUNDARY * text.startswith(BOUNDARY) + normalize("NFC", plain)
            result += text
        return joined(result.split(BOUNDARY))
