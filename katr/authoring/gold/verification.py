"""Comparing a theory with its goals and with gold files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from katr.arguments import INTEGER, TEXT, TEXT_MAP, strings
from katr.authoring.gold.entries import Entry
from katr.authoring.gold.files import GoldFormat, read_gold
from katr.authoring.gold.tagging import CellFinder, TheoryNames, nodes_by_lemma
from katr.errors import Diagnostic, QueryError, QueryFailed, UsageError, input_error
from katr.results import Path
from katr.syntax.queries import query_text
from katr.tables.codec import tsv_cell
from katr.tables.frames import AnyTable, table_sources
from katr.text.columns import draw_table
from katr.text.display import printable
from katr.text.wording import counted, place, some_of
from katr.theory import Theory, check_theory

Query = tuple[str, Path]


class Mismatch(NamedTuple):
    """A test that failed. `actual` is None if the query has no value; `error` then says why."""

    query: str
    expected: tuple[str, ...]
    actual: str | None
    error: str | None
    file: str
    line: int


@dataclass
class Verdict:
    """Made by `verify`. The `unknown_…` fields count the entries that could not be tried."""

    passed: int = 0
    failures: list[Mismatch] = field(default_factory=list)
    unknown_lemmas: dict[str, int] = field(default_factory=dict)
    unknown_tags: dict[str, int] = field(default_factory=dict)
    rules_used: int = 0
    rules: int = 0
    rewrites_used: int = 0
    rewrites: int = 0
    warnings: list[Diagnostic] = field(default_factory=list)

    @property
    def tested(self) -> int:
        return self.passed + len(self.failures)

    @property
    def untested(self) -> int:
        return sum(self.unknown_lemmas.values()) + sum(self.unknown_tags.values())

    @property
    def accuracy(self) -> float:
        """The share of the tested cells that passed; 0 if there were none."""
        return self.passed / max(self.tested, 1)

    def to_dict(self) -> dict[str, Any]:
        """Data for JSON."""
        totals = {"tested": self.tested, "untested": self.untested, "accuracy": self.accuracy}
        lists = {name: [each._asdict() for each in getattr(self, name)] for name in _LISTS}
        return totals | vars(self) | lists

    def to_text(self, *, most: int | None = None) -> str:
        """The failures side by side, then the totals.

        Args:
            most: How many failures to list. By default, all.
        """
        INTEGER.check_optional(most=most)
        shown, lines = self.failures[:most], []
        if shown:
            rows = [
                (place(file, line), query, " / ".join(expected) or "(none)", _got(actual))
                for query, expected, actual, _, file, line in shown
            ]
            lines.append(draw_table(rows, header=("where", "query", "expected", "got")))
            if len(shown) < len(self.failures):
                lines.append(f"… and {len(self.failures) - len(shown):,} more; --all shows them")
            lines += [printable(each.error) for each in shown if each.error][:3]
            lines.append("")
        for unknown, reason, option in (
            (self.unknown_lemmas, "no lexeme has the lemma", "--citation"),
            (self.unknown_tags, "no shown cell has the tags", "--tags"),
        ):
            if unknown:
                count, names = counted(sum(unknown.values()), "cell"), some_of(list(unknown))
                lines.append(printable(f"{count} not tested: {reason} {names} (see {option})"))
        share = _percent(self.passed, self.tested)
        lines.append(f"{self.passed:,} of {self.tested:,} passed ({share})")
        share = _percent(self.rules_used, self.rules)
        coverage = f"coverage: {self.rules_used:,} of {counted(self.rules, 'rule')} ({share})"
        if self.rewrites:
            coverage += f", {self.rewrites_used:,} of {counted(self.rewrites, 'sandhi rule')}"
        return "\n".join([*lines, coverage])


_LISTS = ("failures", "warnings")


def _got(actual: str | None) -> str:
    return "(none)" if actual is None else actual or "(empty)"


def _percent(part: int, whole: int) -> str:
    # Rounded down, so that 100.0% means all.
    return f"{1000 * part // max(whole, 1) / 10:.1f}%"


def verify(
    theory: Theory,
    gold: AnyTable | Iterable[AnyTable] = (),
    *,
    gold_format: GoldFormat | None = None,
    citation: str | Sequence[str] = (),
    tags: Mapping[str, str] | None = None,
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
        citation: The path of the cell that gives the lemma, or one for each word class.
        tags: UniMorph tags by atom, such as `{"plural": "PL"}`.
        show: Paths to match the tags to, in place of the theory's #show.
        atoms: Whether `gold` gives the values' atoms in place of forms.
        encoding: The encoding of files that are not UTF-8 or UTF-16.
    """
    check_theory(theory=theory)
    TEXT.check_optional(gold_format=gold_format, show=show, encoding=encoding)
    TEXT_MAP.check_optional(tags=tags)
    citations = strings("citation", citation)
    verdict = Verdict()
    names = TheoryNames(theory, tags, show)
    entries = [
        entry
        for file in table_sources("gold", gold)
        for entry in read_gold(file, names, gold_format, atoms, encoding, verdict.warnings.append)
    ]
    if not entries and not theory.goals:
        raise UsageError(f"there is nothing to test: {theory.name} has no goals; name a gold file")
    asked = []
    for node, path, value, file, line in theory.goals:
        entry = Entry(node, "", False, (" ".join(value),), (), file, line)
        asked.append(_judge(theory, entry, [(node, path)], True, verdict))
    for entry, queries in _resolved(names, entries, citations, tags, show, verdict):
        asked.append(_judge(theory, entry, queries, atoms, verdict))
    survey = theory.survey(queries=asked)
    verdict.rules_used, verdict.rules = len(survey.used_rules), len(theory.rules())
    verdict.rewrites_used, verdict.rewrites = len(survey.used_rewrites), len(theory.rewrites)
    return verdict


def _resolved(
    names: TheoryNames,
    entries: list[Entry],
    citation: Sequence[str],
    tags: Mapping[str, str] | None,
    show: str | None,
    verdict: Verdict,
) -> Iterator[tuple[Entry, list[Query]]]:
    """Each entry with the queries that it may mean: homographs give more than one."""
    theory = names.theory
    lemmas = {entry.lexeme for entry in entries if entry.is_tagged}
    nodes = nodes_by_lemma(theory, lemmas, citation, show) if lemmas else {}
    finder = CellFinder(theory, tags, show)
    for entry in entries:
        lexeme, cell = entry.lexeme, entry.cell
        if not entry.is_tagged:
            try:
                yield entry, [(lexeme, names.path(cell))]
            except UsageError as error:
                raise input_error("bad-gold", str(error), entry.file, entry.line) from None
        elif lexeme not in nodes:
            verdict.unknown_lemmas[lexeme] = verdict.unknown_lemmas.get(lexeme, 0) + 1
        elif queries := [(n, path) for n in nodes[lexeme] for path in finder.paths(n, cell)]:
            yield entry, queries
        elif entry.accepted:
            verdict.unknown_tags[cell] = verdict.unknown_tags.get(cell, 0) + 1
        else:
            verdict.passed += 1  # it must have no form, and the theory shows no such cell


def _judge(
    theory: Theory, entry: Entry, queries: list[Query], atoms: bool, verdict: Verdict
) -> Query:
    """Record a pass if one of the queries gives what the entry expects, and return that query."""
    answers: list[tuple[str | None, str | None]] = []
    for query in queries:
        actual = problem = None
        try:
            result = theory.query(*query)
            actual = " ".join(result.value) if atoms else result.form
            passes = actual in entry.accepted if entry.accepted else bool(entry.refused)
            passes = passes or actual in entry.written or tsv_cell(actual) in entry.written
            passes = passes and actual not in entry.refused
        except QueryError as error:
            problem = str(error)
            passes = isinstance(error, QueryFailed) and not entry.accepted and query[0] in theory
        if passes:
            verdict.passed += 1
            return query
        answers.append((actual, problem))
    at = next((at for at, (actual, _) in enumerate(answers) if actual is not None), 0)
    expected = entry.accepted + tuple(f"~{form}" for form in entry.refused)
    text = query_text(*queries[at], theory.dialect)
    verdict.failures.append(Mismatch(text, expected, *answers[at], entry.file, entry.line))
    return queries[at]
