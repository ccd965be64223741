"""Guessing the words that would have a form: patterns propose them, and the machine confirms."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from math import inf
from operator import attrgetter
from typing import NamedTuple

from katr.analysis.guessing.entries import Paradigm, Values, WordEntry, cells_by_heading
from katr.analysis.guessing.models import ParentStanding, WordModel, WordModels
from katr.analysis.guessing.proposals import StemProposer
from katr.analysis.guessing.trials import Task, TrialRequest
from katr.analysis.results import Guess
from katr.compiler.collection import without_garbage_collection
from katr.grouping import grouped
from katr.results import Path
from katr.text.characters import in_nfc, without_marks
from katr.theory import Theory

_FORMS_AT_A_TIME = 500
# No word is this long, and the ways to cut one grow fast.
_LONGEST_FORM = 200
# Most proposals are right, so this many for each guess that is wanted will often do.
_PROPOSALS_FOR_A_GUESS = 4
# With a limit, a guess that is this much less likely than the first is not worth looking for.
_MOST_EXTRA_COST = 25
# A stem is rare if fewer words give it than this share of those that give the commonest.
_RARE_SHARE = 0.1
_NOT_TEXT = re.compile(r"[\0\ud800-\udfff]")


class _GuessProposal(NamedTuple):
    model: WordModel
    stems: Values
    cell: Path
    cost: float


class FormGuesser:
    """Guesses for one theory. Threads may share it.

    `show` and `citation` replace the theory's #show and #citation.
    """

    @without_garbage_collection()
    def __init__(
        self, theory: Theory, *, show: str | None = None, citation: Sequence[str] = ()
    ) -> None:
        self._variables = theory.variables
        self._models = WordModels(theory, show, citation)
        models = [model for model in self._models.all if model.standing < ParentStanding.ABSTRACT]
        self._proposer = StemProposer(self._models, models or self._models.all)
        fields = self._models.fields
        counts = {field: len(fields.hosts[field]) for field in fields.stems}
        least = _RARE_SHARE * max(counts.values(), default=0)
        self._rare_stems = {field for field in counts if counts[field] < least}
        # A model's root is the commonest of the stems that its words usually give.
        self._roots = {
            model: max(dict(model.base_stems), key=counts.__getitem__, default=None)
            for model in self._models.all
        }

    def guess(self, form: str, limit: int | None = 10) -> list[Guess]:
        """The guesses for a form, the likeliest first. With no `limit`, all that are found."""
        return self.guess_all([form], limit)[0]

    @without_garbage_collection()
    def guess_all(self, forms: Iterable[str], limit: int | None = 10) -> list[list[Guess]]:
        """The guesses for each form. This is quicker than asking for one at a time."""
        forms = list(map(in_nfc, forms))
        distinct = list(dict.fromkeys(forms))
        found: dict[str, list[Guess]] = {}
        for start in range(0, len(distinct), _FORMS_AT_A_TIME):
            part = distinct[start : start + _FORMS_AT_A_TIME]
            tasks = (self._guesses(form, limit) for form in part)
            found |= zip(part, self._models.trials.finish_all(tasks), strict=True)
        return [list(found[form]) for form in forms]

    def _proposals(self, form: str) -> list[_GuessProposal]:
        if len(form) > _LONGEST_FORM or not form.strip() or _NOT_TEXT.search(form):
            return []
        cost_of, seen = self._models.likelihood.cost, frozenset(self._models.script.read(form))
        proposals = []
        for stems, uses in self._proposer.for_any_cell(form):
            costs: dict[str, float] = {}
            is_makeshift = self._is_makeshift(stems, form)
            fields = dict(stems)
            for model, cell in uses:
                if is_makeshift and self._roots[model] not in fields:
                    continue
                if (parent := model.base.parent) not in costs:
                    costs[parent] = cost_of(parent, stems, seen)
                proposals.append(_GuessProposal(model, stems, cell, model.cost + costs[parent]))
        return sorted(proposals, key=attrgetter("cost"))

    def _is_makeshift(self, stems: Values, form: str) -> bool:
        """Whether stems only list the form, or are all of rare kinds. Any form can be had so."""
        # Rules may drop a mark, so a stem can list a form and yet differ from it by one.
        texts = (without_marks(self._models.letters.text(value)) for _, value in stems)
        is_rare = bool(stems) and all(field in self._rare_stems for field, _ in stems)
        return is_rare or without_marks(form) in texts

    def _guesses(self, form: str, limit: int | None) -> Task[list[Guess]]:
        proposals = self._proposals(form)
        guesses: dict[object, Guess] = {}
        start, step = 0, len(proposals) if limit is None else _PROPOSALS_FOR_A_GUESS * limit
        most = inf
        while limit is None or len(guesses) < limit:
            part = [
                proposal for proposal in proposals[start : start + step] if proposal.cost <= most
            ]
            if not part:
                break
            paradigms = yield from self._tried(part)
            for (model, stems, cell, cost), paradigm in zip(part, paradigms, strict=True):
                if form not in paradigm.get(cell, ()) or cost > most:
                    continue
                most = most if limit is None else min(most, cost + _MOST_EXTRA_COST)
                lemmas = paradigm.get(model.citation, ()) if model.citation is not None else ()
                lemma = next(filter(None, lemmas), None)
                # Features and ways of spelling that change nothing make no new guess.
                texts = tuple((field, self._models.letters.text(value)) for field, value in stems)
                if (key := (model.parent, texts, lemma, cell)) not in guesses:
                    guesses[key] = self._guess(model.entry(stems), lemma, cell, form)
            start, step = start + step, 2 * step
        return list(guesses.values())[:limit]

    def _tried(self, proposals: list[_GuessProposal]) -> Task[list[Paradigm]]:
        groups = list(grouped(proposals, lambda proposal: (proposal.model, proposal.stems)))
        requests = []
        for group in groups:
            model, stems, *_ = group[0]
            cells = list(dict.fromkeys(proposal.cell for proposal in group))
            cells += [] if model.citation is None or model.citation in cells else [model.citation]
            requests.append(TrialRequest([model.entry(stems)], tuple(cells)))
        answers = yield requests
        found = {p: answer[0] for group, answer in zip(groups, answers, strict=True) for p in group}
        return [found[proposal] for proposal in proposals]

    def _guess(self, entry: WordEntry, lemma: str | None, cell: Path, form: str) -> Guess:
        values = cells_by_heading(entry.values, self._variables)
        return Guess(entry.parent, values, lemma, cell, form)
