"""Comparing a theory with its goals and with gold files."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from katr.arguments import strings
from katr.compiler.collection import without_garbage_collection
from katr.errors import UsageError
from katr.syntax.queries import path_text, query_text
from katr.tables.codec import path_cell
from katr.tables.frames import AnyTable, table_sources
from katr.testing.cases import Case, Unknown, cases_of
from katr.testing.causes import causes_of
from katr.testing.coverage import rules_and_cells
from katr.testing.entries import Entry, Group, Listing
from katr.testing.files import GoldFormat, read_gold
from katr.testing.judging import Judge, Outcome
from katr.testing.junit import Record
from katr.testing.lemmas import Found
from katr.testing.names import TheoryNames, advice_on_ambiguous
from katr.testing.verdict import Finding, Mismatch, Untested, expected_and_got, listed
from katr.testing.verdict import Verdict as Verdict
from katr.text.encodings import EncodingChoice, Encodings
from katr.text.wording import counted, plural, some_of
from katr.theory import Theory
from katr.traces import Survey

_REASONS: dict[Unknown, str] = {
    "lemma": "no lexeme has the lemma",
    "tags": "no shown cell has the tags",
    "order": "the shown cells have another order of the tags",
    "features": "only cells with more features have the tags",
    "class": "the lemma has another word class than",
}
_MOST_ATOMS = 12


@without_garbage_collection()
def verify(
    theory: Theory,
    gold: AnyTable | Iterable[AnyTable] = (),
    *,
    gold_format: GoldFormat | None = None,
    citation: str | Sequence[str] = (),
    tags: Mapping[str, str] | None = None,
    ignore_tags: str | Sequence[str] = (),
    exact: bool = True,
    show: str | None = None,
    atoms: bool = False,
    encoding: EncodingChoice = None,
) -> Verdict:
    """Test the theory's goals, and compare it with expected forms.

    Args:
        theory: From `katr.load` or `katr.compile`.
        gold: Expected forms: a file's name, a list of rows as mappings, a DataFrame, or several of
            these.
        gold_format: "tsv", "unimorph", "wide" or "giellalt". By default, it is recognised.
        citation: The path of the cell that gives the lemma, or one for each word class. By default,
            the theory's #citation.
        tags: UniMorph tags by atom, such as `{"plural": "PL"}`. They override the theory's #tags.
        ignore_tags: Tags of `gold` to pass over, such as "v1" or "Sem/*".
        exact: Whether a cell must have all the listed forms and no others. If not, one will do.
        show: Paths to match the tags to, in place of the theory's #show.
        atoms: Whether `gold` gives the values' atoms in place of forms.
        encoding: The name of the one table's encoding, or a mapping from files to such names.
    """
    citation, ignore_tags = strings(citation), strings(ignore_tags)
    verdict = Verdict()
    names = TheoryNames(theory, citation, tags, ignore_tags, show)
    files = table_sources(gold)
    encodings, warn = Encodings.given(encoding).settled(files), verdict.warnings.append
    entries = [
        entry
        for file in files
        for entry in read_gold(file, names, gold_format, atoms, encodings.of(file), warn)
    ]
    if not entries and not theory.goals:
        raise UsageError(
            f"there is nothing to test: {theory.name} has no goals", "name a gold file"
        )
    cases, found = cases_of(entries, names)
    known = [case for case in cases if not case.unknown]
    outcomes = Judge(theory, atoms=True, exact=exact, empty_atom="''").outcomes(
        list(_goals(theory))
    )
    outcomes += Judge(theory, atoms=atoms, exact=exact).outcomes(known)
    _note_outcomes(verdict, theory, outcomes)
    _note_untested(verdict, names, cases)
    _note_guesses(verdict, names, known, found)
    return verdict


def _goals(theory: Theory) -> Iterator[Case]:
    for number, (node, path, value, file, line) in enumerate(theory.goals):
        text = " ".join(atom or "''" for atom in value)
        listings, group = (Listing((text,), text),), Group(number=number)
        entry = Entry(node, path_cell(path), False, listings, (), file, line, group)
        yield Case(entry, {node: [path]})


def _note_outcomes(verdict: Verdict, theory: Theory, outcomes: list[Outcome]) -> None:
    failed = [outcome for outcome in outcomes if outcome.fault]
    passed = [outcome for outcome in outcomes if not outcome.fault]
    verdict.passed = len(passed)
    inexact = [outcome for outcome in failed if outcome.is_inexact]
    verdict.inexact = len(inexact)
    verdict.not_generated = sum(len(outcome.not_generated) for outcome in passed + inexact)
    verdict.not_listed = sum(len(outcome.not_listed) for outcome in passed + inexact)
    verdict.failures = [_mismatch(theory, outcome) for outcome in failed]
    surveys = _survey(theory, failed), _survey(theory, passed)
    _note_coverage(verdict, theory, *surveys)
    records: dict[int, Record] = {}
    for kind, subject, notes, places in causes_of(theory, failed, passed, surveys):
        failures = [verdict.failures[at] for at in places]
        verdict.findings.append(Finding(kind, subject, notes, failures))
        cause = "" if kind == "single" else f"one of {len(places):,} from one {kind}: {subject}"
        for at, failure in zip(places, failures, strict=True):
            expected, got = expected_and_got(failure)
            message = f"{failure.query}: expected {expected}, got {got}"
            details = "\n".join(
                filter(None, (message, failure.error, *_odd_forms(failed[at]), cause))
            )
            records[id(failed[at])] = Record(failed[at].entry, "failed", message, details)
    verdict._records += [records.get(id(each)) or Record(each.entry, "passed") for each in outcomes]


def _odd_forms(outcome: Outcome) -> list[str]:
    kinds = {"not listed": outcome.not_listed, "not generated": outcome.not_generated}
    return [
        f"{kind}: {listed(forms)}" for kind, forms in kinds.items() if forms and outcome.is_inexact
    ]


def _mismatch(theory: Theory, outcome: Outcome) -> Mismatch:
    entry, query = outcome.entry, query_text(*outcome.queries[0], theory.dialect)
    expected = outcome.accepted + tuple(f"~{form}" for form in entry.refused)
    forms = outcome.forms
    actual = listed(forms) if len(forms) > 1 else forms[0] if forms else None
    return Mismatch(query, expected, actual, outcome.error, entry.file, entry.line)


def _survey(theory: Theory, outcomes: list[Outcome]) -> Survey:
    return theory.survey(queries=[query for outcome in outcomes for query in outcome.queries])


def _note_coverage(verdict: Verdict, theory: Theory, one: Survey, other: Survey) -> None:
    rules, cells = rules_and_cells(theory)
    used = one.used_rules | other.used_rules
    verdict.rules_used, verdict.rules = len(used & rules), len(rules)
    verdict.lexicon_cells_used, verdict.lexicon_cells = len(used & cells), len(cells)
    verdict.rewrites_used = len(one.used_rewrites | other.used_rewrites)
    verdict.rewrites = len(theory.rewrites)


def _note_untested(verdict: Verdict, names: TheoryNames, cases: list[Case]) -> None:
    for unknown, reason in _REASONS.items():
        members = [case for case in cases if case.unknown == unknown]
        texts = [_unknown_text(case) for case in members]
        counts = verdict.unknown_lemmas if unknown == "lemma" else verdict.unknown_tags
        for case, text in zip(members, texts, strict=True):
            counts[text] = counts.get(text, 0) + 1
            verdict._records.append(Record(case.entry, "untested", f"{reason} {text}"))
        if members:
            option = "--citation" if unknown == "lemma" else "--tags"
            message = f"{reason} {some_of(list(dict.fromkeys(texts)))} (see {option})"
            verdict._untested.append(Untested(len(members), message, _hint(names, members, cases)))


def _unknown_text(case: Case) -> str:
    entry = case.entry
    if case.unknown == "lemma":
        return entry.lexeme
    return entry.cell.removeprefix("+") if entry.is_analysis else entry.cell


def _hint(names: TheoryNames, members: list[Case], cases: list[Case]) -> str:
    """For the `members` of all `cases` that cannot be tried for one reason."""
    first = members[0]
    if first.near is not None:
        return f"for {_unknown_text(first)}, there is {path_text(first.near, names.dialect)}"
    if first.unknown == "class":
        return f"the theory tags {first.entry.lexeme} as {first.word_class}"
    if first.unknown == "lemma":
        lemmas = {case.entry.lexeme for case in cases if case.entry.is_tagged}
        cell = names.lemmas.better_cell(lemmas, lemmas - {case.entry.lexeme for case in members})
        text = "" if cell is None else path_text(cell, names.dialect)
        return text and f"--citation {shlex.quote(text)} would find more of the lemmas"
    texts = dict.fromkeys(_unknown_text(case) for case in members if case.entry.is_tagged)
    if atoms := list(dict.fromkeys(a for text in texts for a in names.undeclared_atoms(text))):
        return advice_on_ambiguous(atoms)
    strange = list(dict.fromkeys(tag for text in texts for tag in names.unknown_tags(text)))
    if not strange:
        return ""
    if first.entry.group.line:
        return f"the theory does not know {some_of(strange, 8)}; put % before a heading of notes"
    return f"the theory does not know {some_of(strange, 8)} (see also --ignore-tags)"


def _note_guesses(verdict: Verdict, names: TheoryNames, cases: list[Case], found: Found) -> None:
    if cells := [path_text(path, names.dialect) for path in found.guessed]:
        where = f"the {plural('cell', len(cells))} {some_of(cells)}"
        verdict.assumptions.append(f"the lemmas were guessed to be in {where} (see --citation)")
    if partial := [case.left_out for case in cases if case.left_out]:
        atoms = [atom for atom, _ in Counter(chain.from_iterable(partial)).most_common()]
        verdict.assumptions.append(
            f"{counted(len(partial), 'test')} matched by leaving out "
            f"{some_of(atoms, _MOST_ATOMS)} (see --tags)"
        )
