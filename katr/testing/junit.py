"""Test results as JUnit XML, which CI services show."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from katr.testing.entries import Entry

_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Record(NamedTuple):
    """What became of one test. `details` are further lines about a failure."""

    entry: Entry
    status: Literal["passed", "failed", "untested"]
    message: str = ""
    details: str = ""


def junit_xml(records: Iterable[Record], skip_unknown: bool) -> str:
    from xml.etree import ElementTree

    suites: dict[str, list[Record]] = {}
    for record in records:
        name = ": ".join(filter(None, (record.entry.file, record.entry.group.name)))
        suites.setdefault(name, []).append(record)
    elements = {"failed": "failure", "untested": "skipped" if skip_unknown else "error"}
    root = ElementTree.Element("testsuites", name="katr test")
    for name, members in suites.items():
        suite = ElementTree.SubElement(root, "testsuite", name=name)
        names: Counter[str] = Counter()
        for entry, status, message, details in members:
            title = _title(entry)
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


def _title(entry: Entry) -> str:
    if entry.is_analysis:
        return entry.lexeme + entry.cell
    return f"{entry.lexeme} {entry.cell}" if entry.is_tagged else f"{entry.lexeme}:<{entry.cell}>"
