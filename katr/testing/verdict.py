"""The result of testing a theory, and its reports as text, HTML, JSON and JUnit XML."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from katr.errors import Diagnostic, record_of
from katr.testing.gold import GoldEntry
from katr.text.columns import table_lines
from katr.text.display import printable
from katr.text.wording import counted, place

CauseKind = Literal["lexeme", "rule", "cell", "difference", "single"]

_MOST_EXAMPLES = 5
_MOST_ERRORS = 3
_MOST_GROUPS = 20
_MOST_OPEN = 3
_HEADER = ("where", "query", "expected", "got")
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Mismatch(NamedTuple):
    """A test that failed. `actual` is None if the query has no value; `error` then says why.

    If it has several forms, `actual` has them all, with slashes between.
    """

    query: str
    expected: tuple[str, ...]
    actual: str | None
    error: str | None
    file: str
    line: int


class Finding(NamedTuple):
    """Failures with one likely `cause`, which `subject` names. `notes` say what else they share."""

    cause: CauseKind
    subject: str
    notes: list[str]
    failures: list[Mismatch]


class JunitCase(NamedTuple):
    """What became of one test. `details` are further lines about a failure."""

    entry: GoldEntry
    status: Literal["passed", "failed", "untested"]
    message: str = ""
    details: str = ""


@dataclass(repr=False)
class Verdict:
    """What `verify` found. The `unknown_…` fields count the entries that could not be tried.

    Where the theory gives one of a cell's listed forms, `not_generated` counts those that it lacks,
    and `not_listed` the forms that it has besides. `inexact` counts the tests that fail for that
    alone. `assumptions` say what was guessed or left out to match lemmas and tags.
    """

    passed: int = 0
    failures: list[Mismatch] = field(default_factory=list)
    unknown_lemmas: dict[str, int] = field(default_factory=dict)
    unknown_tags: dict[str, int] = field(default_factory=dict)
    rules_used: int = 0
    rules: int = 0
    rewrites_used: int = 0
    rewrites: int = 0
    warnings: list[Diagnostic] = field(default_factory=list)
    lexicon_cells_used: int = 0
    lexicon_cells: int = 0
    not_generated: int = 0
    not_listed: int = 0
    findings: list[Finding] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    inexact: int = 0
    _untested_lines: list[str] = field(default_factory=list)
    _cases: list[JunitCase] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Verdict: {next(self._totals())}>"

    def _repr_html_(self) -> str:
        from katr.text.notebooks import asides, fragment, headline, more, section

        passed, *totals = self._totals()
        groups, singles = self._grouped()
        is_good = self.passed > 0 and not self.untested
        parts = [headline(passed, "bad" if self.failures else "good" if is_good else "plain")]
        for at, group in enumerate(groups[:_MOST_GROUPS]):
            listing = asides(group.notes), _html_table(group.failures)
            parts.append(section(_title(group), *listing, is_open=at < _MOST_OPEN))
        parts.append(more(len(groups) - _MOST_GROUPS, ".findings"))
        kind = "other failure" if groups else "failure"
        parts.append(section(counted(len(singles), kind), _html_table(singles)))
        return fragment(
            [*parts, asides([*self._untested_lines, *map(str, self.warnings), *totals])]
        )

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
        """Data for JSON. A finding gives its failures as places in the list of them all."""
        totals = {"tested": self.tested, "untested": self.untested, "accuracy": self.accuracy}
        fields = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        places = {id(failure): at for at, failure in enumerate(self.failures)}
        lists = {
            "failures": [failure._asdict() for failure in self.failures],
            "warnings": list(map(record_of, self.warnings)),
            "findings": [
                finding._asdict() | {"failures": [places[id(one)] for one in finding.failures]}
                for finding in self.findings
            ],
        }
        return totals | fields | lists

    def to_text(self, *, most: int | None = None) -> str:
        """The failures, grouped by their likely cause, and then the totals.

        Args:
            most: How many failures to list, with only a few for each cause. By default, all.
        """
        return "\n".join([*self._failure_lines(most), *self._untested_lines, *self._totals()])

    def to_junit(self, *, skip_unknown: bool = False) -> str:
        """JUnit XML, with a suite for each file or group and a case for each test.

        Args:
            skip_unknown: Whether a test with an unknown lemma or tag is skipped, and not an error.
        """
        return _junit_xml(self._cases, skip_unknown)

    def _grouped(self) -> tuple[list[Finding], list[Mismatch]]:
        """The findings that have a shared cause, and the failures that stand alone."""
        groups = [finding for finding in self.findings if finding.cause != "single"]
        grouped = {id(failure) for finding in groups for failure in finding.failures}
        return groups, [failure for failure in self.failures if id(failure) not in grouped]

    def _failure_lines(self, most: int | None) -> Iterator[str]:
        groups, singles = self._grouped()
        room = len(self.failures) if most is None else most
        unseen = len(self.failures)
        for group in groups:
            _, _, notes, failures = group
            if room <= 0:
                break
            shown = failures if most is None else failures[: min(room, _MOST_EXAMPLES)]
            room, unseen = room - len(shown), unseen - len(failures)
            yield printable(_title(group))
            lines = [*map(printable, notes), *_table(shown, len(failures) - len(shown))]
            yield from (f"  {line}" for line in lines)
            yield ""
        if shown := singles[: max(room, 0)]:
            if groups:
                yield f"{counted(len(singles), 'other failure')}:"
            lines = _table(shown, unseen - len(shown))
            yield from (f"  {line}" for line in lines) if groups else lines
            yield ""
        elif unseen:
            yield from (_more(unseen), "")

    def _totals(self) -> Iterator[str]:
        share = _percent(self.passed, self.tested)
        untested = f", {self.untested:,} not tested" if self.untested else ""
        yield f"{self.passed:,} of {self.tested:,} passed ({share}){untested}"
        yield from map(printable, self.assumptions)
        odd_forms = [
            f"{counted(count, f'{kind} form')} not {lack}"
            for count, kind, lack in (
                (self.not_generated, "listed", "generated"),
                (self.not_listed, "generated", "listed"),
            )
            if count
        ]
        if self.inexact:
            failures = counted(self.inexact, "failure")
            yield f"{failures} with a right form too: {', '.join(odd_forms)} (see --no-exact)"
        else:
            yield from odd_forms
        share = _percent(self.rules_used, self.rules)
        coverage = f"coverage: {self.rules_used:,} of {counted(self.rules, 'rule')} ({share})"
        if self.rewrites:
            coverage += f", {self.rewrites_used:,} of {counted(self.rewrites, 'sandhi rule')}"
        if self.lexicon_cells:
            cells = counted(self.lexicon_cells, "lexicon cell")
            coverage += f", {self.lexicon_cells_used:,} of {cells}"
        yield coverage


def forms_text(forms: Sequence[str]) -> str:
    return " / ".join(form or "(empty)" for form in forms) or "(none)"


def expected_and_got(failure: Mismatch) -> tuple[str, str]:
    got = [] if failure.actual is None else [failure.actual]
    return forms_text(failure.expected), forms_text(got)


def _title(group: Finding) -> str:
    return f"{len(group.failures):,} failures from one {group.cause}: {group.subject}"


def _row(failure: Mismatch) -> tuple[str, ...]:
    return place(failure.file, failure.line), failure.query, *expected_and_got(failure)


def _html_table(failures: Sequence[Mismatch]) -> str:
    from katr.text.notebooks import table

    rows = ((*_row(failure), failure.error or "") for failure in failures)
    return table((*_HEADER, "error"), rows, len(failures), ".failures")


def _table(failures: Sequence[Mismatch], more: int) -> list[str]:
    rows = list(map(_row, failures))
    errors = [printable(failure.error) for failure in failures if failure.error]
    lines = table_lines(rows, header=_HEADER)
    return [*lines, *([_more(more)] if more else []), *errors[:_MOST_ERRORS]]


def _more(count: int) -> str:
    return f"… and {count:,} more; --all shows them"


def _percent(part: int, whole: int) -> str:
    # Rounded down, so that 100.0% means all.
    return f"{1000 * part // max(whole, 1) / 10:.1f}%"


def _junit_xml(cases: Iterable[JunitCase], skip_unknown: bool) -> str:
    """The cases as JUnit XML, which CI services show."""
    from xml.etree import ElementTree

    suites: dict[str, list[JunitCase]] = {}
    for test in cases:
        name = ": ".join(filter(None, (test.entry.file, test.entry.group.name)))
        suites.setdefault(name, []).append(test)
    elements = {"failed": "failure", "untested": "skipped" if skip_unknown else "error"}
    root = ElementTree.Element("testsuites", name="katr test")
    for name, members in suites.items():
        suite = ElementTree.SubElement(root, "testsuite", name=name)
        names: Counter[str] = Counter()
        for entry, status, message, details in members:
            title = _case_name(entry)
            names[title] += 1
            # A service takes cases with one name for runs of one test.
            title += f" ({names[title]})" if names[title] > 1 else ""
            where = {"file": entry.file, "line": str(entry.line)}
            case = ElementTree.SubElement(suite, "testcase", where, classname=name, name=title)
            if status in elements:
                ElementTree.SubElement(case, elements[status], message=message).text = details
    totals = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for parent in (root, *root):
        for total, element in totals.items():
            parent.set(total, str(sum(1 for _ in parent.iter(element))))
    ElementTree.indent(root)
    text = _NOT_IN_XML.sub("\ufffd", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'


def _case_name(entry: GoldEntry) -> str:
    if entry.is_analysis:
        return entry.lexeme + entry.cell
    return f"{entry.lexeme} {entry.cell}" if entry.is_tagged else f"{entry.lexeme}:<{entry.cell}>"
