"""The fields of a theory's words, sorted into stems and features.

A *stem* is a field whose letters show in forms, and a *feature* is one whose value only picks
rules. A word that gives a field is a *host* of it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from katr.analysis.guessing.entries import Paradigm, WordEntry
from katr.analysis.guessing.letters import StemLetters, StemScript, decomposed
from katr.analysis.guessing.trials import EntryTrials, Task, TrialRequest, WholeParadigms
from katr.grouping import spread
from katr.lexicon.writing import NO_FORM, Value

_MOST_HOSTS = 3
_NEW_LETTERS = 6
_MOST_FEATURE_VALUES = 40
# A stem with no more values than this, such as a theme vowel, is tried with each of them.
_MOST_LISTED_VALUES = 8
_CELLS_FOR_SCRIPT = 12
_WORDS_FOR_SCRIPT = 60


class WordFields:
    """Sorts the fields by running the theory. One that changes no form, as a gloss, is neither."""

    def __init__(
        self,
        trials: EntryTrials,
        letters: StemLetters,
        words: dict[WordEntry, Paradigm],
        paradigms: WholeParadigms,
    ) -> None:
        self._trials, self._letters, self._words = trials, letters, words
        self._paradigms = paradigms
        self._cells = dict(zip(words, paradigms.cells(list(words)), strict=True))
        self.hosts: dict[str, list[WordEntry]] = {}
        """The words that give each field."""
        for word in words:
            for field in word.fields:
                self.hosts.setdefault(field, []).append(word)
        self.values = {
            field: Counter(dict(host.values)[field] for host in hosts)
            for field, hosts in self.hosts.items()
        }
        are_stems = trials.finish_all(map(self._is_stem, self.hosts))
        self.stems = [field for field, yes in zip(self.hosts, are_stems, strict=True) if yes]
        self.features = self._features()

    def listed(self, field: str) -> list[Value]:
        """The values of a stem that are worth trying though no form suggests them."""
        values = self.values[field]
        if len(values) <= _MOST_LISTED_VALUES:
            return list(values)
        common = (value for value, count in values.most_common(_MOST_LISTED_VALUES) if count > 2)
        return list(dict.fromkeys([*common, *[NO_FORM] * (NO_FORM in values)]))

    def samples(self, field: str) -> list[Value]:
        """Values of a stem that show in forms, the commonest first."""
        values = [value for value, _ in self.values[field].most_common() if value != NO_FORM]
        shown = [value for value in values if self._letters.text(value)]
        return shown or self._letters.spellings("".join(self._letters.alphabet[:3]))[:1]

    def changed(self, value: Value, places: Sequence[int], letters: Sequence[str]) -> list[Value]:
        texts = self._letters.substitutions(self._letters.text(value), places, letters)
        return list(filter(None, (self._letters.like(text, value) for text in texts)))

    def _is_stem(self, field: str) -> Task[bool]:
        """Whether new letters in a field change the forms. A feature's new values are alike."""
        values = [value for value in self.values[field] if value != NO_FORM]
        if values and all(map(self._is_name, values)):
            return False
        letters = self._letters.alphabet[: _NEW_LETTERS + len(values[:_MOST_FEATURE_VALUES])]
        known = set(map(self._letters.text, values))
        requests = []
        # The first hosts may all be irregular words, whose class takes no other stem.
        for host in spread(self.hosts[field], _MOST_HOSTS):
            own = dict(host.values)[field]
            has_letters = own != NO_FORM and self._letters.text(own)
            new: list[Value] = []
            for value in [own] if has_letters else self.samples(field)[:1]:
                text = self._letters.text(value)
                longer = (self._letters.like(text + letter, value) for letter in letters[:3])
                new = [*self.changed(value, (0, -1), letters), *filter(None, longer)]
            new = [value for value in new if self._letters.text(value) not in known]
            entries = [host.with_values([(field, value)]) for value in new]
            requests.append(TrialRequest(entries, self._cells[host]))
        answers = yield requests
        return any(paradigm != paradigms[0] for paradigms in answers for paradigm in paradigms)

    def _is_name(self, value: Value) -> bool:
        """Whether a value is a word that rules look for, such as `feminine`."""
        atoms = (value,) if isinstance(value, str) else value
        is_long = len(self._letters.text(value)) > 2 and len(atoms) == 1
        return is_long and self._trials.interpreter.knows(atoms)

    def _features(self) -> list[str]:
        """The fields that are no stems, but matter to some word."""
        others = [field for field in self.hosts if field not in self.stems]
        pairs = [(f, host) for f in others for host in self._a_few_hosts_of_each_value(f)]
        bare = [host.without(field) for field, host in pairs]
        matter = {
            field
            for (field, host), paradigm in zip(pairs, self._paradigms.of(bare), strict=True)
            if paradigm != self._words[host]
        }
        return [field for field in others if field in matter]

    def _a_few_hosts_of_each_value(self, field: str) -> Iterator[WordEntry]:
        seen: Counter[Value] = Counter()
        for host in self.hosts[field]:
            seen[value := dict(host.values)[field]] += 1
            if seen[value] <= _MOST_HOSTS and len(seen) <= _MOST_FEATURE_VALUES:
                yield host

    def script(self) -> StemScript:
        """How forms write the letters of stems, learned from the stem that most words give."""
        pairs: list[tuple[str, str]] = []
        contrasts: list[dict[str, str]] = []
        if self.stems:
            field = max(self.stems, key=lambda field: len(self.hosts[field]))
            hosts = [host for host in self.hosts[field] if dict(host.values)[field] != NO_FORM]
            hosts = spread(hosts, _WORDS_FOR_SCRIPT)
            for host in hosts:
                stem = self._letters.text(dict(host.values)[field])
                pairs += [(stem, decomposed(forms[0])) for forms in self._words[host].values()]
            tasks = (self._contrasts(host, field) for host in spread(hosts, _MOST_HOSTS))
            contrasts = [contrast for found in self._trials.finish_all(tasks) for contrast in found]
        return StemScript(self._letters, pairs, contrasts)

    def _contrasts(self, host: WordEntry, field: str) -> Task[list[dict[str, str]]]:
        value, alphabet = dict(host.values)[field], self._letters.alphabet
        old = self._letters.of_value(value)
        shown = list(self._words[host])
        cells = tuple(spread(shown, _CELLS_FOR_SCRIPT))
        requests = []
        for at in sorted({0, len(old) // 2, len(old) - 1}) if old else ():
            texts = ("".join((*old[:at], letter, *old[at + 1 :])) for letter in alphabet)
            values = (self._letters.like(text, value) or value for text in texts)
            requests.append(
                TrialRequest([host.with_values([(field, new)]) for new in values], cells)
            )
        answers = yield requests
        return [
            {
                letter: decomposed(paradigm[cell][0])
                for letter, paradigm in zip(alphabet, paradigms, strict=True)
                if cell in paradigm
            }
            for paradigms in answers
            for cell in cells
        ]
