"""Warnings where Sussex DATR, ZDATR or Finkel's KATR would read a theory in another way.

docs/migrating.md lists them. Each is given only where the values could differ.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from katr.compiler.names import Names
from katr.compiler.reading import Document, Reading
from katr.syntax import tree
from katr.syntax.locate import locate
from katr.syntax.terms import calls_in
from katr.text.wording import counted, place

Where = tuple[Document, int]
# The offset of each rule, and its right side.
RightSides = list[tuple[int, tuple[tree.Term, ...] | None]]


class RankedLeft(NamedTuple):
    left: tree.Left
    rank: tuple[int, int]
    where: Where


# The rules of one sentence.
Rules = list[RankedLeft]

# A file's rules are searched for brackets and quotes only if it has one of these.
_BRACKET_OR_QUOTE = r"""=\s*\(|[^\s<>'"]'[^'\s]*'"""
_INNER_QUOTES = r"([^']+)('[^']*')(.*)"
_MOST_PAIRS = 100_000


def report_differences(reading: Reading, names: Names) -> None:
    for name, sentences in _split_nodes(reading):
        if reading.dialect == "datr":
            _report_replaced_node(reading, name, sentences)
        else:
            _report_outranked_sentence(reading, name, sentences)
    _report_second_declarations(reading)
    for document in reading.documents:
        if document.dialect == "datr" and document.source:
            _report_dotted_atoms(reading, document, names.dotted_atoms)
            if re.search(_BRACKET_OR_QUOTE, document.source.text):
                rules = reading.sentences.right_sides(document.number)
                _report_brackets(reading, document, rules)
                _report_inner_quotes(reading, document, rules, names)


def _split_nodes(reading: Reading) -> Iterator[tuple[str, list[Rules]]]:
    for node in reading.sentences.split_nodes(only_across_documents=reading.dialect == "datr"):
        sentences = [
            [RankedLeft(left, rank, (reading.documents[document], at)) for left, rank, at in rules]
            for document, rules in reading.sentences.lefts_by_sentence(node)
        ]
        yield reading.sentences.name(node), list(filter(None, sentences))


def _place(where: Where) -> str:
    document, offset = where
    return place(document.name, document.place(offset) - document.first_place)


def _report_replaced_node(reading: Reading, name: str, sentences: list[Rules]) -> None:
    rules = [rule for sentence in sentences for rule in sentence]
    last = [rule for rule in rules if rule.where[0] is rules[-1].where[0]]
    repeated = {rule.left for rule in last}
    if kept := [rule.where for rule in rules if rule.left not in repeated]:
        message = (
            f"node '{name}' keeps its rules from {_place(kept[0])}; "
            "in Sussex DATR a later file replaces a node"
        )
        hint = "define the node in one file, or give this one another name and inherit"
        reading.report("warning", "node-in-two-files", message, last[0].where, hint=hint)


def _report_outranked_sentence(reading: Reading, name: str, sentences: list[Rules]) -> None:
    earlier: Rules = []
    pairs = 0
    for sentence in sentences:
        for left, rank, where in sentence:
            pairs += len(earlier)
            if pairs > _MOST_PAIRS or not reading.has_room_for("node-in-two-sentences"):
                return
            for other, other_rank, other_where in earlier:
                if (
                    rank > other_rank
                    and where[0] is other_where[0]
                    and _may_both_match(left, other)
                ):
                    message = (
                        f"this rule of '{name}' beats the one at {_place(other_where)}; "
                        "Finkel's KATR tries all of an earlier sentence first"
                    )
                    hint = "put the node's rules in one sentence"
                    reading.report("warning", "node-in-two-sentences", message, where, hint=hint)
                    return
        earlier += sentence


def _may_both_match(one: tree.Left, other: tree.Left) -> bool:
    if one.is_set or other.is_set:
        needed, absent = (
            {each.item for each in one.elements + other.elements if each.negated == negated}
            for negated in (False, True)
        )
        return not needed & absent
    for first, second in zip(one.elements, other.elements, strict=False):
        if not (isinstance(first.item, str) and isinstance(second.item, str)):
            break
        if first.item != second.item:
            return False
    return True


def _report_second_declarations(reading: Reading) -> None:
    first: dict[str, tuple[tree.Vars, Where]] = {}
    for document, statement in reading.statements:
        if type(statement) is tree.Vars and document.dialect == "datr":
            where = document, statement.offset
            for name in statement.names:
                earlier, earlier_where = first.setdefault(name, (statement, where))
                if earlier.terms not in (None, statement.terms):
                    message = (
                        f"this adds members to '${name}' of {_place(earlier_where)}; "
                        "Sussex DATR ignores a second declaration"
                    )
                    hint = "list all the members in one #vars, or name this class otherwise"
                    reading.report("warning", "second-vars", message, where, f"${name}", hint)


def _report_dotted_atoms(reading: Reading, document: Document, atoms: list[str]) -> None:
    assert document.source is not None
    for atom in atoms:
        if not reading.has_room_for("dotted-atom"):
            return
        offset, _ = locate(document.source, "datr", 0, atom.rstrip("."))
        if document.source.text.startswith(atom.rstrip("."), offset):
            message = f"'{atom}' looks like a node, but none has that name, so it is an atom"
            hint = f"define or #load the node; for the atom, write '{atom}' in quotes"
            where = document, offset
            reading.report("warning", "dotted-atom", message, where, atom.rstrip("."), hint)


def _and_more(found: int, what: str) -> str:
    return f" (and {counted(found - 1, f'more {what}')} in this file)" if found > 1 else ""


def _report_brackets(reading: Reading, document: Document, rules: RightSides) -> None:
    def is_bracketed(right: tuple[tree.Term, ...] | None) -> bool:
        text = "".join(term if isinstance(term, str) else "x" for term in right or ())
        depths = list(accumulate((letter == "(") - (letter == ")") for letter in text))
        return text[:1] == "(" and depths[-1] == 0 and all(depths[:-1])

    if found := [offset for offset, right in rules if is_bracketed(right)]:
        message = (
            f"the round brackets around this right side are letters{_and_more(len(found), 'rule')};"
            " in DATR before 2002 they only grouped it"
        )
        hint = "leave them out; for the letters, write '(' and ')' in quotes"
        reading.report("warning", "round-brackets", message, (document, found[0]), hint=hint)


def _report_inner_quotes(
    reading: Reading, document: Document, rules: RightSides, names: Names
) -> None:
    found = [
        (offset, parts)
        for offset, right in rules
        for terms in (right, *(call.path for call in calls_in(right)))
        for term in terms or ()
        if isinstance(term, str) and "'" in term and not names.is_defined(term)
        if (parts := re.fullmatch(_INNER_QUOTES, term))
    ]
    if found:
        offset, parts = found[0]
        message = (
            f"{parts[0]} is one word{_and_more(len(found), 'word')}; "
            "in ZDATR a quote ends a name and starts an atom"
        )
        escaped = parts[0].replace("'", "\\'")
        hint = f"write {' '.join(parts.groups()).strip()} for that, or {escaped} for one atom"
        reading.report("warning", "quote-in-name", message, (document, offset), parts[0], hint)
