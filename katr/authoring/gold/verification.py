"""Comparing a theory with its goals and with gold files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from katr.arguments import TEXT, TEXT_MAP, strings
from katr.authoring.gold.cases import Case, cases_of
from katr.authoring.gold.causes import causes_of
from katr.authoring.gold.coverage import rules_and_cells
from katr.authoring.gold.entries import Entry, Group, Listing
from katr.authoring.gold.files import GoldFormat, read_gold
from katr.authoring.gold.judging import Judge, Outcome
from katr.authoring.gold.junit import Record
from katr.authoring.gold.names import TheoryNames
from katr.authoring.gold.verdict import Finding, Mismatch, expected_and_got, listed
from katr.authoring.gold.verdict import Verdict as Verdict
from katr.compiler.collection import without_garbage_collection
from katr.errors import UsageError
from katr.syntax.queries import query_text
from katr.tables.codec import path_cell
from katr.tables.frames import AnyTable, table_sources
from katr.theory import Theory, check_theory
from katr.traces import Survey


@without_garbage_collection()
def verify(
    theory: Theory,
    gold: AnyTable | Iterable[AnyTable] = (),
    *,
    gold_format: GoldFormat | None = None,
    citation: str | Sequence[str] = (),
    tags: Mapping[str, str] | None = None,
    ignore_tags: str | Sequence[str] = (),
    exact: bool = False,
    show: str | None = None,
    atoms: bool = False,
    encoding: str | None = None,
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
        exact: Whether a cell must have all the listed forms and no others. By default, one will do.
        show: Paths to match the tags to, in place of the theory's #show.
        atoms: Whether `gold` gives the values' atoms in place of forms.
        encoding: The encoding of files that are not UTF-8 or UTF-16.
    """
    check_theory(theory=theory)
    TEXT.check_optional(gold_format=gold_format, show=show, encoding=encoding)
    TEXT_MAP.check_optional(tags=tags)
    citation, ignore_tags = strings("citation", citation), strings("ignore_tags", ignore_tags)
    verdict = Verdict()
    names = TheoryNames(theory, citation, tags, ignore_tags, show)
    entries = [
        entry
        for file in table_sources("gold", gold)
        for entry in read_gold(file, names, gold_format, atoms, encoding, verdict.warnings.append)
    ]
    if not entries and not theory.goals:
        raise UsageError(f"there is nothing to test: {theory.name} has no goals; name a gold file")
    cases = list(cases_of(entries, names))
    known = [case for case in cases if not case.unknown]
    outcomes = Judge(theory, atoms=True, exact=exact, empty_atom="''").outcomes(
        list(_goals(theory))
    )
    outcomes += Judge(theory, atoms=atoms, exact=exact).outcomes(known)
    _note_outcomes(verdict, theory, outcomes)
    _note_untested(verdict, names, [case for case in cases if case.unknown])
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
    verdict.not_generated = sum(len(outcome.not_generated) for outcome in passed)
    verdict.not_listed = sum(len(outcome.not_listed) for outcome in passed)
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
            details = "\n".join(filter(None, (message, failure.error, cause)))
            records[id(failed[at])] = Record(failed[at].entry, "failed", message, details)
    verdict._records += [records.get(id(each)) or Record(each.entry, "passed") for each in outcomes]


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
    tagged: dict[str, None] = {}
    for entry, _, unknown, _ in cases:
        if unknown == "lemma":
            counts, text, reason = verdict.unknown_lemmas, entry.lexeme, "no lexeme has the lemma"
        else:
            counts, reason = verdict.unknown_tags, "no shown cell has the tags"
            text = entry.cell.removeprefix("+") if entry.is_analysis else entry.cell
            tagged |= {text: None} if entry.is_tagged else {}
        counts[text] = counts.get(text, 0) + 1
        verdict._records.append(Record(entry, "untested", f"{reason} {text}"))
    strange = (tag for text in tagged for tag in names.unknown_tags(text))
    verdict._strange_tags = list(dict.fromkeys(strange))
