"""Sussex DATR, ZDATR and Finkel's KATR read some theories in another way, which gets a warning.

docs/migrating.md lists them. Each is given only where the values could differ.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import NamedTuple

from katr.compiler.compilation import Compilation, TheoryDocument, Where
from katr.compiler.nodes import TheoryNodes
from katr.syntax import tree
from katr.syntax.source import locate
from katr.syntax.terms import calls_in
from katr.text.wording import counted, place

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


def report_differences(compilation: Compilation, names: TheoryNodes) -> None:
    for name, sentences in _split_nodes(compilation):
        if compilation.dialect == "datr":
            _report_replaced_node(compilation, name, sentences)
        else:
            _report_outranked_sentence(compilation, name, sentences)
    _report_second_declarations(compilation)
    for document in compilation.documents:
        if document.dialect == "datr" and document.source:
            _report_dotted_atoms(compilation, document, names.dotted_atoms)
            if re.search(_BRACKET_OR_QUOTE, document.source.text):
                rules = compilation.sentences.right_sides(document.number)
                _report_brackets(compilation, document, rules)
                _report_inner_quotes(compilation, document, rules, names)


def _split_nodes(compilation: Compilation) -> Iterator[tuple[str, list[Rules]]]:
    for node in compilation.sentences.split_nodes(
        only_across_documents=compilation.dialect == "datr"
    ):
        sentences = [
            [
                RankedLeft(left, rank, (compilation.documents[document], at))
                for left, rank, at in rules
            ]
            for document, rules in compilation.sentences.lefts_by_sentence(node)
        ]
        yield compilation.sentences.name(node), list(filter(None, sentences))


def _place(where: Where) -> str:
    document, offset = where
    return place(document.name, document.place(offset) - document.first_place)


def _report_replaced_node(compilation: Compilation, name: str, sentences: list[Rules]) -> None:
    rules = [rule for sentence in sentences for rule in sentence]
    last = [rule for rule in rules if rule.where[0] is rules[-1].where[0]]
    repeated = {rule.left for rule in last}
    if kept := [rule.where for rule in rules if rule.left not in repeated]:
        message = (
            f"node '{name}' keeps its rules from {_place(kept[0])}; "
            "in Sussex DATR a later file replaces a node"
        )
        hint = "define the node in one file, or give this one another name and inherit"
        compilation.report("warning", "node-in-two-files", message, last[0].where, hint=hint)


def _report_outranked_sentence(compilation: Compilation, name: str, sentences: list[Rules]) -> None:
    earlier: Rules = []
    pairs = 0
    for sentence in sentences:
        for left, rank, where in sentence:
            pairs += len(earlier)
            if pairs > _MOST_PAIRS or not compilation.has_room_for("node-in-two-sentences"):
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
                    compilation.report(
                        "warning", "node-in-two-sentences", message, where, hint=hint
                    )
                    return
        earlier += sentence


def _may_both_match(one: tree.Left, other: tree.Left) -> bool:
    if one.is_set or other.is_set:
        needed, absent = (
            {item for item, is_negated, _ in one.elements + other.elements if is_negated == negated}
            for negated in (False, True)
        )
        return not needed & absent
    for first, second in zip(one.elements, other.elements, strict=False):
        if not (isinstance(first.item, str) and isinstance(second.item, str)):
            break
        if first.item != second.item:
            return False
    return True


def _report_second_declarations(compilation: Compilation) -> None:
    first: dict[str, tuple[tree.Vars, Where]] = {}
    for statement, where in compilation.statements_of(tree.Vars):
        if where[0].dialect == "datr":
            for name in statement.names:
                earlier, earlier_where = first.setdefault(name, (statement, where))
                if earlier.terms not in (None, statement.terms):
                    message = (
                        f"this adds members to '${name}' of {_place(earlier_where)}; "
                        "Sussex DATR ignores a second declaration"
                    )
                    hint = "list all the members in one #vars, or name this class otherwise"
                    compilation.report("warning", "second-vars", message, where, f"${name}", hint)


def _report_dotted_atoms(
    compilation: Compilation, document: TheoryDocument, atoms: list[str]
) -> None:
    assert document.source is not None
    for atom in atoms:
        if not compilation.has_room_for("dotted-atom"):
            return
        offset, _ = locate(document.source, "datr", 0, atom.rstrip("."))
        if document.source.text.startswith(atom.rstrip("."), offset):
            message = f"'{atom}' looks like a node, but none has that name, so it is an atom"
            hint = f"define or #load the node; for the atom, write '{atom}' in quotes"
            where = document, offset
            compilation.report("warning", "dotted-atom", message, where, atom.rstrip("."), hint)


def _and_more(found: int, what: str) -> str:
    return f" (and {counted(found - 1, f'more {what}')} in this file)" if found > 1 else ""


def _report_brackets(compilation: Compilation, document: TheoryDocument, rules: RightSides) -> None:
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
        compilation.report("warning", "round-brackets", message, (document, found[0]), hint=hint)


def _report_inner_quotes(
    compilation: Compilation, document: TheoryDocument, rules: RightSides, names: TheoryNodes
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
        compilation.report("warning", "quote-in-name", message, (document, offset), parts[0], hint)


# In Finkel's KATR, a #sandhi pattern is a regular expression of Perl.


PERL_HINT = "#rewrite has contexts, {a | b} and $v?, as in #rewrite {t | d} => c / _ i ."
_PATTERN = r"#\s*+\w++(.*?)=>"
_SIGNS = (
    r"\$[\w-]+(?:#\w+)?\*?(?:\\\w)?|(?P<escape>\\[bdswBDSW])|\\."
    r"|(?P<sign>[\[(.]|\{(?=[0-9])|\A\^|(?<=\S)[?+*|])"
)


def perl_signs(text: str, offset: int = 0) -> Iterator[str]:
    """What would have a meaning of its own in Perl, in the rewrite that starts at `offset`."""
    pattern = re.compile(_PATTERN).match(text, offset)
    matches = re.finditer(_SIGNS, pattern[1].strip() if pattern else "")
    return filter(None, (match["escape"] or match["sign"] for match in matches))


def perl_message(sign: str) -> str:
    if len(sign) > 1:
        return f"'{sign}' is the letter {sign[1]} here, and not what it is in Perl"
    return f"this pattern matches no form: '{sign}' is a letter here, and not what it is in Perl"


def report_perl_patterns(compilation: Compilation, is_in_an_atom: Callable[[str], bool]) -> None:
    """Warn of patterns with a sign that no form has. `katr check` finds others by running them."""
    written = ""  # by the rules so far
    for rewrite, (document, _) in compilation.statements_of(tree.Rewrite):
        if document.source:
            for sign in perl_signs(document.source.text, rewrite.offset):
                if len(sign) > 1 or not (sign in written or is_in_an_atom(sign)):
                    message, where = perl_message(sign), (document, rewrite.offset)
                    compilation.report("warning", "perl-pattern", message, where, hint=PERL_HINT)
                    break
            written += "".join(part.text for part in rewrite.replacement)
            written += "()" * rewrite.is_alternative
