"""The TextMate grammars, read as an editor reads them: a line at a time, with a stack of rules."""

import json
import re

import pytest

from katr.bundled import FOLDER


def scoped(dialect, text):
    """Each piece of `text` that gets a scope, with the scope's first two names."""
    grammar = json.loads((FOLDER / f"{dialect}.tmLanguage.json").read_bytes())

    def rules_of(holder):
        for rule in holder.get("patterns", ()):
            yield from rules_of(grammar) if rule.get("include") == "$self" else [rule]

    stack, pieces = [grammar], []
    for line in text.split("\n"):
        at = 0
        while True:
            tried = [("end", stack[-1])] if len(stack) > 1 else []
            tried += [("match" if "match" in r else "begin", r) for r in rules_of(stack[-1])]
            found = [(re.compile(rule[key]).search(line, at), key, rule) for key, rule in tried]
            if not any(match for match, _, _ in found):
                break
            match, key, rule = min(
                (candidate for candidate in found if candidate[0]), key=lambda x: x[0].start()
            )
            at, captures = match.end(), rule.get(f"{key}Captures", rule.get("captures", {}))
            if match[0] and (name := captures.get("0", rule).get("name")):
                pieces.append((match[0], ".".join(name.split(".")[:2])))
            stack = {"begin": [*stack, rule], "end": stack[:-1]}.get(key, stack)
    assert stack == [grammar]
    return pieces


def having(pieces, scope):
    return [text for text, name in pieces if name.startswith(scope)]


@pytest.mark.parametrize("dialect", ["katr", "datr"])
def test_a_sound_rule(dialect):
    pieces = scoped(
        dialect, "#rewrite ∅ => $V#1 // # $C* {a | \\_} _ #a . % why\nNoun: <> == a/b ."
    )
    assert having(pieces, "keyword.control") == ["#rewrite"]
    assert having(pieces, "keyword.operator") == ["=>", "//", "|", "_", "=="]
    assert having(pieces, "constant.language") == ["∅", "#", "#"]
    assert having(pieces, "variable") == ["$V#1", "$C*"]
    assert (having(pieces, "comment"), having(pieces, "entity")) == (["% why"], ["Noun"])


@pytest.mark.parametrize("dialect", ["katr", "datr"])
def test_declarations(dialect):
    pieces = scoped(
        dialect,
        "#citation <inf> .\n#tags past=PST;IPFV act= % none\n  Verb=V.PTCP .\n"
        '#label <1 title> Yo <b> "50%. Or more" title Verbs gloss <en> .\nNoun: <> == title .',
    )
    assert having(pieces, "keyword.control") == ["#citation", "#tags", "#label"]
    assert having(pieces, "keyword.other") == ["title", "gloss"]
    assert having(pieces, "string") == ["PST;IPFV", "V.PTCP", "Yo", '"50%. Or more"', "Verbs"]
    assert (having(pieces, "comment"), having(pieces, "entity")) == (["% none"], ["Verb", "Noun"])


def test_choices_are_only_in_katr():
    text = "Verb: {a b} == x | {ra|Stem:<{c | $v}>|} ."
    pieces = scoped("katr", text)
    assert having(pieces, "keyword.operator") == ["==", "|", "|", "|"]
    assert having(pieces, "meta.atom") == ["a", "b", "x", "|", "ra", "c"]
    assert (having(pieces, "entity"), having(pieces, "variable")) == (["Verb", "Stem"], ["$v"])
    assert having(scoped("datr", text), "keyword.operator") == ["=="]
