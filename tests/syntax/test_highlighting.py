import json
import re

import pytest
from pygments.token import Comment, Keyword, Name, Operator, String, Text

from katr.bundled import FOLDER
from katr.syntax.highlighting import DatrLexer, KatrLexer

THEORY = "#vars $v: a.\nNoun: <$v> == \\% aB e5.A Σ:<a> % note\n#sandhi A => b .\nNext: <> == 'q'."
KINDS = [
    ("#vars", Keyword, "keyword.control"),
    ("$v", Name.Variable, "variable"),
    ("Noun", Name.Class, "entity.name"),
    ("Σ", Name.Class, "entity.name"),
    ("==", Operator, "keyword.operator"),
    ("\\%", Text, "meta.atom"),
    ("aB", Text, "meta.atom"),
    ("e5.A", Text, "meta.atom"),
    ("% note", Comment, "comment"),
    ("Next", Name.Class, "entity.name"),
]


@pytest.mark.parametrize(("lexer", "quoted"), [(KatrLexer, Text), (DatrLexer, String)])
def test_pygments(lexer, quoted):
    tokens = list(lexer().get_tokens(THEORY))
    assert "".join(text for _, text in tokens) == THEORY + "\n"
    assert {(kind, text) for text, kind, _ in KINDS} | {(String, "A"), (quoted, "'q'")} <= {*tokens}


def test_pygments_knows_choices_sound_rules_and_labels():
    text = 'A: {a | b} == {ra|Se} x|y.\n#rewrite A => $1 // $C* _ # .\n#label title "a. B" .\nB: .'
    tokens = list(KatrLexer().get_tokens(text))
    assert "".join(part for _, part in tokens) == text + "\n"
    assert [kind for kind, part in tokens if "|" in part] == [Text, Operator, Text]
    assert {
        (Name.Class, "Se"),
        (Name.Variable, "$C*"),
        *((Operator, sign) for sign in ("=>", "//", "_", "#")),
        (Keyword, "title"),
        (String, '"a. B"'),
        (Name.Class, "B"),
    } <= {*tokens}


@pytest.mark.parametrize("dialect", ["katr", "datr"])
def test_textmate(dialect):
    grammar = json.loads((FOLDER / f"{dialect}.tmLanguage.json").read_bytes())
    rules = [rule for rule in grammar["patterns"] if "match" in rule]
    scanner = "|".join(f"({rule['match']})" for rule in rules)
    scopes = {m[0]: rules[m.lastindex - 1]["name"] for m in re.finditer(scanner, THEORY)}
    assert [text for text, _, scope in KINDS if not scopes[text].startswith(scope)] == []
