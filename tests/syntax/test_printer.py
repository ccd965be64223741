"""What is printed reads back as the same thing."""

from itertools import product

import pytest

from katr.syntax.parser import parse
from katr.syntax.printer import rewrite_text, rule_text
from katr.syntax.queries import atom_text, parse_query, query_text
from katr.syntax.source import Source
from katr.syntax.tree import Call, Element, Left, PatternPart, Quoted, Rewrite, Rule

MARKS = "aAΣ1 \n.:<>{}\"“'%\\$#=+!/*?-,\u200e"
AWKWARD = [*MARKS, *map("".join, product(MARKS, repeat=2)), "=+=", "#show", "$v#1", "a:b", "a=>b"]


def read(text, dialect="katr"):
    parsed = parse(Source("t", text), dialect)
    return None if parsed.diagnostics or len(parsed.statements) != 1 else parsed.statements[0]


def unquoted(term):
    if isinstance(term, Call):
        return term._replace(path=tuple(map(unquoted, term.path)))
    return term.text if isinstance(term, Quoted) else term


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("katr", '<a $v#1* $$ +2> == b $v#1 M "M" <> M:<c "<d .>">'),
        ("katr", "{a/b !c !$v ++} =+= !"),
        ("katr", r"<\+ a\ b> = \A \Σ \!"),
        ("datr", r"<+ {> == \'a '' !"),
    ],
)
def test_a_rule_prints_as_it_is_written(dialect, text):
    assert rule_text(read(f"N: {text} .", dialect).rules[0], dialect) == text


@pytest.mark.parametrize(
    ("dialect", "operator", "is_set"),
    [("datr", "==", False), ("katr", "==", False), ("katr", "=+=", True)],
)
def test_any_atom_reads_back_in_a_rule(dialect, operator, is_set):
    def survives(atom):
        left = Left((Element(atom),), is_set)
        right = (Quoted(atom), Call(None, (Quoted(atom),)), Quoted(atom))
        sentence = read(f"N: {rule_text(Rule(left, operator, right), dialect)}.", dialect)
        found = sentence and [(r.left, [*map(unquoted, r.right)]) for r in sentence.rules]
        return found == [(left, [*map(unquoted, right)])]

    assert [atom for atom in AWKWARD if not survives(atom)] == []


@pytest.mark.parametrize("dialect", ["katr", "datr"])
def test_any_atom_reads_back_in_a_query(dialect):
    for atom in AWKWARD:
        assert parse_query(query_text("N", [atom, atom], dialect), dialect) == ("N", (atom, atom))


def test_ordinary_atoms_are_not_escaped():
    atoms = ["3rd-person", "e58.1", "I+", "(t)", "#", "a:", "ā", "d'or"]
    assert [atom_text(atom, "katr") for atom in atoms] == atoms


def test_any_literal_reads_back_in_a_rewrite():
    def survives(text):
        literal = PatternPart("literal", text)
        # No pattern has a digit straight after a class: it would be part of the name.
        variable = PatternPart("repeat" if text[0].isdigit() else "class", "v")
        pattern = (literal, variable, literal, PatternPart("capture", "1"), literal)
        rewrite = Rewrite(False, pattern, (literal, PatternPart("capture", "1"), literal))
        return read(rewrite_text(rewrite)) == rewrite

    assert [text for text in AWKWARD if not {*text} & {*"\n\u200e"} and not survives(text)] == []
