"""Testing a theory against its goals and against gold files.

`verify` reads the files, finds the cells of each entry, tries them, and fills in a `Verdict`.
"""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from katr.arguments import strings
from katr.compiler.collection import without_garbage_collection
from katr.errors import UsageError
from katr.runtime.lexemes import first_row
from katr.syntax.queries import path_text, query_text
from katr.tables.codec import path_cell
from katr.tables.frames import AnyTable
from katr.testing.cases import GoldCase, Obstacle, cases_of
from katr.testing.causes import findings_of
from katr.testing.gold import GoldEntry, GoldFormat, GoldGroup, GoldReader, ListedForms
from katr.testing.judging import CaseJudge, CaseOutcome
from katr.testing.lemmas import FoundLemmas
from katr.testing.names import TheoryNames, advice_on_ambiguous
from katr.testing.verdict import Finding, JunitCase, Mismatch, Verdict, expected_and_got, forms_text
from katr.text.display import printable
from katr.text.encodings import EncodingChoice
from katr.text.wording import counted, plural, some_of
from katr.theory import Theory
from katr.traces import Survey

_REASONS: dict[Obstacle, str] = {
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
    names = TheoryNames(theory, citation, tags, ignore_tags, show)
    reader = GoldReader(names, gold_format, atoms=atoms)
    entries = reader.read(gold, encoding)
    if not entries and not theory.goals:
        message = f"there is nothing to test: {theory.name} has no goals"
        raise UsageError(message, "name a gold file")
    cases, found = cases_of(entries, names)
    known = [case for case in cases if not case.obstacle]
    goals = list(_goals(theory))
    outcomes = CaseJudge(theory, atoms=True, exact=exact, empty_atom="''").outcomes(goals)
    outcomes += CaseJudge(theory, atoms=atoms, exact=exact).outcomes(known)
    verdict = Verdict(warnings=reader.warnings)
    _note_outcomes(verdict, theory, outcomes)
    _note_untested(verdict, names, cases)
    _note_guesses(verdict, names, known, found)
    return verdict


def _goals(theory: Theory) -> Iterator[GoldCase]:
    """The theory's goals, which are its sentences with a single `=`, as test cases."""
    for number, (node, path, value, file, line) in enumerate(theory.goals):
        text = " ".join(atom or "''" for atom in value)
        listings, group = (ListedForms((text,), text),), GoldGroup(number=number)
        entry = GoldEntry(node, path_cell(path), False, listings, (), file, line, group)
        yield GoldCase(entry, {node: [path]})


def _note_outcomes(verdict: Verdict, theory: Theory, outcomes: list[CaseOutcome]) -> None:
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
    verdict.findings = findings_of(theory, verdict.failures, failed, passed, surveys)
    finding_of = {id(one): finding for finding in verdict.findings for one in finding.failures}
    failures = iter(verdict.failures)
    for outcome in outcomes:
        if outcome.fault:
            failure = next(failures)
            verdict._cases.append(_failed_case(outcome, failure, finding_of[id(failure)]))
        else:
            verdict._cases.append(JunitCase(outcome.entry, "passed"))


def _failed_case(outcome: CaseOutcome, failure: Mismatch, finding: Finding) -> JunitCase:
    expected, got = expected_and_got(failure)
    message = f"{failure.query}: expected {expected}, got {got}"
    details = [message, failure.error, *_odd_forms(outcome)]
    if finding.cause != "single":
        count = len(finding.failures)
        details.append(f"one of {count:,} from one {finding.cause}: {finding.subject}")
    return JunitCase(outcome.entry, "failed", message, "\n".join(filter(None, details)))


def _odd_forms(outcome: CaseOutcome) -> list[str]:
    kinds = {"not listed": outcome.not_listed, "not generated": outcome.not_generated}
    return [
        f"{kind}: {forms_text(forms)}"
        for kind, forms in kinds.items()
        if forms and outcome.is_inexact
    ]


def _mismatch(theory: Theory, outcome: CaseOutcome) -> Mismatch:
    entry, query = outcome.entry, query_text(*outcome.queries[0], theory.dialect)
    expected = outcome.accepted + tuple(f"~{form}" for form in entry.refused)
    forms = outcome.forms
    actual = forms_text(forms) if len(forms) > 1 else forms[0] if forms else None
    return Mismatch(query, expected, actual, outcome.error, entry.file, entry.line)


def _survey(theory: Theory, outcomes: list[CaseOutcome]) -> Survey:
    return theory.survey(queries=[query for outcome in outcomes for query in outcome.queries])


def _note_coverage(verdict: Verdict, theory: Theory, one: Survey, other: Survey) -> None:
    image = theory.engine.image
    # The rules of the theory's text come first, and then those that the cells of lexicons gave.
    first_cell = image.get("nodes", "rule_places", first_row(image) - 1)
    rules, cells = range(first_cell), range(first_cell, image.count("rule_places"))
    used = one.used_rules | other.used_rules
    verdict.rules_used, verdict.rules = len(used.intersection(rules)), len(rules)
    verdict.lexicon_cells_used, verdict.lexicon_cells = len(used.intersection(cells)), len(cells)
    verdict.rewrites_used = len(one.used_rewrites | other.used_rewrites)
    verdict.rewrites = len(theory.rewrites)


def _note_untested(verdict: Verdict, names: TheoryNames, cases: list[GoldCase]) -> None:
    for obstacle, reason in _REASONS.items():
        members = [case for case in cases if case.obstacle == obstacle]
        texts = [_unknown_text(case) for case in members]
        counts = verdict.unknown_lemmas if obstacle == "lemma" else verdict.unknown_tags
        for case, text in zip(members, texts, strict=True):
            counts[text] = counts.get(text, 0) + 1
            verdict._cases.append(JunitCase(case.entry, "untested", f"{reason} {text}"))
        if members:
            option = "--citation" if obstacle == "lemma" else "--tags"
            message = f"{reason} {some_of(list(dict.fromkeys(texts)))} (see {option})"
            lines = [f"{counted(len(members), 'cell')} not tested: {message}"]
            if hint := _hint(names, members, cases):
                lines.append(f"  {hint}")
            verdict._untested_lines += map(printable, lines)


def _unknown_text(case: GoldCase) -> str:
    entry = case.entry
    if case.obstacle == "lemma":
        return entry.lexeme
    return entry.cell.removeprefix("+") if entry.is_analysis else entry.cell


def _hint(names: TheoryNames, members: list[GoldCase], cases: list[GoldCase]) -> str:
    """Advice for the `members` of all `cases`, which have the same obstacle."""
    first = members[0]
    if first.near is not None:
        return f"for {_unknown_text(first)}, there is {path_text(first.near, names.dialect)}"
    if first.obstacle == "class":
        return f"the theory tags {first.entry.lexeme} as {first.word_class}"
    if first.obstacle == "lemma":
        lemmas = {case.entry.lexeme for case in cases if case.entry.is_tagged}
        cell = names.lemmas.better_cell(lemmas, lemmas - {case.entry.lexeme for case in members})
        text = "" if cell is None else path_text(cell, names.dialect)
        return text and f"--citation {shlex.quote(text)} would find more of the lemmas"
    texts = dict.fromkeys(_unknown_text(case) for case in members if case.entry.is_tagged)
    if atoms := list(dict.fromkeys(chain.from_iterable(map(names.undeclared_atoms, texts)))):
        return advice_on_ambiguous(atoms)
    strange = list(dict.fromkeys(tag for text in texts for tag in names.unknown_tags(text)))
    if not strange:
        return ""
    if first.entry.group.line:
        return f"the theory does not know {some_of(strange, 8)}; put % before a heading of notes"
    return f"the theory does not know {some_of(strange, 8)} (see also --ignore-tags)"


def _note_guesses(
    verdict: Verdict, names: TheoryNames, cases: list[GoldCase], found: FoundLemmas
) -> None:
    if cells := [path_text(path, names.dialect) for path in found.guessed]:
        where = f"the {plural('cell', len(cells))} {some_of(cells)}"
        verdict.assumptions.append(f"the lemmas were guessed to be in {where} (see --citation)")
    if partial := [case.left_out for case in cases if case.left_out]:
        atoms = [atom for atom, _ in Counter(chain.from_iterable(partial)).most_common()]
        verdict.assumptions.append(
            f"{counted(len(partial), 'test')} matched by leaving out "
            f"{some_of(atoms, _MOST_ATOMS)} (see --tags)"
        )
