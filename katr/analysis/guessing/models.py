"""All that is learned of a theory's words, but for the patterns of their forms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from math import log

from katr.analysis.guessing.entries import NO_FORM, Entry, Paradigm, Value, sorted_values
from katr.analysis.guessing.examples import Example, Hierarchy
from katr.analysis.guessing.fields import Fields
from katr.analysis.guessing.letters import Letters
from katr.analysis.guessing.likelihood import Likelihood
from katr.analysis.guessing.model import Model, Standing
from katr.analysis.guessing.paradigms import Paradigms
from katr.analysis.guessing.trials import Trials
from katr.analysis.guessing.unseen import with_other_features, with_other_parents, with_other_paths
from katr.errors import Option, UsageError
from katr.runtime.shows import no_show_error
from katr.syntax.queries import parse_path
from katr.theory import Theory

_MOST_MADE_UP_WORDS = 200
_USUAL_STEM_LENGTH = 4


class Models:
    """`show` and `citation` replace the theory's #show and #citation."""

    def __init__(self, theory: Theory, show: str | None, citation: Sequence[str]) -> None:
        if not theory.shown_paths(show=show):
            raise no_show_error(theory.name)
        given = [parse_path(text, theory.dialect) for text in citation]
        self.citations = tuple(given) or theory.engine.declarations.citations
        self.trials = Trials(theory)
        self._paradigms = paradigms = Paradigms(self.trials, show, self.citations)
        self._hierarchy = hierarchy = Hierarchy(theory, self.trials.interpreter)
        values = [value for each in hierarchy.examples for _, value in each.entry.values]
        self.letters = Letters(theory, values, hierarchy.rules)
        examples, words = self._words(self._likely_words())
        if not any(each.entry.values for each in examples) or not words:
            made_up, more = self._words(list(self._made_up_words()))
            examples, words = examples + made_up, words | more
        if not words:
            raise UsageError(
                f"no lexeme of {theory.name} has a form, so nothing shows what a word gives",
                option=Option("--lexeme", "add one, as with --lexeme 'Noun root=cat'"),
            )
        paradigms.limit_steps(words)
        self.fields = Fields(self.trials, self.letters, words, paradigms)
        stems = self.fields.stems
        self.letters.rank(value for field in stems for value in self.fields.values[field])
        self.script = self.fields.script()
        self.likelihood = Likelihood(examples, stems, self.letters, self.script)
        used = self._completed(self._used(examples))
        unused = self._completed(
            with_other_parents(used, examples, hierarchy, paradigms)
            + with_other_paths(used, theory.variables, paradigms)
        )
        classes = used + [model for model in unused if model.standing == Standing.UNUSED]
        self.all = used + unused + self._completed(with_other_features(classes))
        total = sum(model.weight for model in self.all)
        for model in self.all:
            model.cost = log(total / model.weight)

    def _likely_words(self) -> list[Example]:
        """A hidden node may be a word, and a class or a table of endings may not be hidden."""
        examples, called = self._hierarchy.examples, self._hierarchy.called
        counts = Counter(f for each in examples if not each.is_hidden for f in each.entry.fields)
        usual = {name for name, count in counts.items() if 2 * count > max(counts.values())}
        return [
            each
            for each in examples
            if not (each.is_hidden or each.node in called)
            or (each.entry.parent != each.node and not usual.isdisjoint(each.entry.fields))
        ]

    def _words(self, examples: list[Example]) -> tuple[list[Example], dict[Entry, Paradigm]]:
        """Those that have forms, in plain text where that gives the same ones."""
        exact = [self._writable(each.entry, in_atoms=True) for each in examples]
        plain = [self._writable(each.entry, in_atoms=False) for each in examples]
        paradigms = self._paradigms.of(exact + plain)
        words, found = [], {}
        for at, example in enumerate(examples):
            if paradigm := paradigms[at]:
                is_plain = paradigm == paradigms[len(exact) + at]
                self.letters.is_plain &= is_plain
                words.append(example._replace(entry=plain[at] if is_plain else exact[at]))
                found[words[-1].entry] = paradigm
        return words, found

    def _writable(self, entry: Entry, *, in_atoms: bool) -> Entry:
        values: dict[str, Value] = {}
        for name, value in entry.values:
            text = self.letters.text(value)
            is_one_atom = len(value) == 1 and text.strip()
            if isinstance(value, str) or (in_atoms and text and not is_one_atom):
                values[name] = value
            elif spellings := self.letters.all_spellings(text):
                values[name] = spellings[0]
        return Entry(entry.parent, sorted_values(values))

    def _made_up_words(self) -> Iterator[Example]:
        """For a theory that has only classes so far."""
        hierarchy = self._hierarchy
        parts = hierarchy.called - set(hierarchy.parents.values())
        stems = dict.fromkeys(hierarchy.unanswered_fields(), self.letters.made_up_stem())
        for node in self.trials.theory.nodes[:_MOST_MADE_UP_WORDS] if stems else ():
            if node not in parts:
                yield Example("", Entry(node, sorted_values(stems)), 1, True)

    def _used(self, examples: list[Example]) -> list[Model]:
        models: dict[Entry, Model] = {}
        for node, (parent, values), weight, *_ in examples:
            features = tuple(each for each in values if each[0] in self.fields.features)
            stems = tuple((f, v) for f, v in values if f in self.fields.stems and v != NO_FORM)
            key = Entry(parent, features)
            standing = Standing.WORD if parent == node else Standing.USED
            model = models.setdefault(key, Model(key, features, standing, 0))
            model.weight += weight
            model.words.append(model.entry(stems))
        for model in models.values():
            model.base = self._most_usual(model.words)
        return list(models.values())

    def _most_usual(self, words: list[Entry]) -> Entry:
        kinds = Counter(word.fields for word in words)

        def oddness(word: Entry) -> tuple[int, ...]:
            sizes = (len(self.letters.of_value(value)) for _, value in word.values)
            length = sum(abs(size - _USUAL_STEM_LENGTH) for size in sizes)
            return -kinds[word.fields], len(word.values), length

        return min(words, key=oddness)

    def _completed(self, models: list[Model]) -> list[Model]:
        """Those that give any form, with their cells."""
        bases = [model.base for model in models]
        found = zip(models, self._paradigms.shown(bases), self._paradigms.of(bases), strict=True)
        kept = []
        for model, shown, paradigm in found:
            cited = [path for path in self.citations if any(paradigm.get(path, ()))]
            model.shown = shown
            model.citation = min(cited, key=lambda path: path not in shown, default=None)
            if shown and paradigm:
                kept.append(model)
        return kept
