"""The parser makes trees of tokens, with PLY. grammar/katr.ebnf describes the same language."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ply import yacc

from katr.errors import Diagnostic, UsageError
from katr.limits import MAX_NESTING
from katr.syntax import tree
from katr.syntax.lexer import TOKENS, Action, ReadRepeats, Token, TooManyErrors, lexer_class
from katr.syntax.source import Source
from katr.syntax.words import AS_KATR, BLANK, GAP

Production = Any
_QUOTES_HINT = 'write "Node", "<path>" or "Node:<path>"'
_BRACKETS = {"OPEN": ("<", ">"), "QUOTE": ('"', '"'), "CHOICE": ("{", "}")}
_UNCLOSED = re.compile(r"[<{][^<>{}]*+(?![>}])")
_NO_COLON = re.compile(r"[A-Z][^\s<>{}:]*+\s++[<{][^<>{}]*+[>}]\s*+=")


class Parsed(NamedTuple):
    dialect: tree.Dialect
    statements: list[tree.Statement]
    diagnostics: list[Diagnostic]


class _Abandon(Exception):
    """The statement in hand has an error; parsing starts again after it."""


def productions(*lines: str) -> Callable[[Action], Action]:
    """PLY reads them from the docstring, but `python -OO` would drop one that is written there."""

    def attach(action: Action) -> Action:
        action.__doc__ = "\n".join(lines)
        return action

    return attach


class Parser:
    tokens = TOKENS
    start = "theory"

    def __init__(self, dialect: tree.Dialect) -> None:
        self.lexer = lexer_class(dialect)()
        self.statements: list[tree.Statement] = []
        self.ply = yacc.yacc(
            module=self, write_tables=False, debug=False, errorlog=yacc.NullLogger()
        )

    def parse(self, source: Source, read_repeats: ReadRepeats | None) -> Parsed:
        lexer = self.lexer
        lexer.start(source, read_repeats)
        statements = self.statements = []
        if (nul := source.text.find("\0")) >= 0:
            lexer.report("error", "syntax", "this is not text: it holds a NUL character", nul)
        while nul < 0:
            try:
                self.ply.parse(lexer=lexer.ply)
                break
            except _Abandon:
                lexer.forget_brackets()
            except TooManyErrors:
                break
        findings, self.statements = lexer.findings, []
        lexer.start(Source("", ""))
        return Parsed(lexer.dialect, statements, findings)

    @productions("theory :", "| theory sentence", "| theory show")
    def p_theory(self, p: Production) -> None:
        pass

    @productions("theory : theory STATEMENT")
    def p_theory_statement(self, p: Production) -> None:
        if p[2]:  # None for a directive that changes nothing
            self.statements.append(p[2])

    @productions("sentence : HEAD traces rules STOP")
    def p_sentence(self, p: Production) -> None:
        node, rules = p[1], p[3]
        if self.lexer.dialect == "datr" and any(rule.right == ("??",) for rule in rules):
            for rule in [rule for rule in rules if rule.right == ("??",) and rule.operator == "="]:
                rules.remove(rule)
                path = self._atoms([element.item for element in rule.left.elements], rule.offset)
                self.statements.append(tree.Query(node, path, rule.offset))
            if not rules:
                return
        self.statements.append(tree.Sentence(node, tuple(rules), p.lexpos(1)))

    @productions("traces :", "| traces TRACE", "terms : terms TRACE")
    def p_traces(self, p: Production) -> None:
        p[0] = p[1] if len(p) > 1 else None

    @productions("rules :", "paths :")
    def p_rules_none(self, p: Production) -> None:
        p[0] = []

    @productions("rules : rules LEFT terms")
    def p_rules(self, p: Production) -> None:
        _, rules, head, terms = p.slice
        left, operator = head.value
        right = (
            None if terms.value == ["!"] and self.lexer.dialect == "katr" else tuple(terms.value)
        )
        rules.value.append(tree.Rule(left, operator, right, head.lexpos))
        p[0] = rules.value

    @productions("terms :")
    def p_terms_none(self, p: Production) -> None:
        p[0] = []

    @productions("terms : terms WORDS", "| terms call")
    def p_terms(self, p: Production) -> None:
        result, terms, more = p.slice
        terms.value += more.value
        result.value = terms.value

    @productions("call : CHOICE alternatives CHOSEN")
    def p_call_choice(self, p: Production) -> None:
        if len(p[2]) == 1:
            hint = "a choice is written {a | b}; is == missing after a set?"
            self.lexer.report("error", "syntax", "these braces hold no '|'", p.lexpos(1), 1, hint)
        if ("!",) in p[2]:
            message, hint = "'!' cannot be an alternative", "leave it out; for the atom, write \\!"
            self.lexer.report("error", "syntax", message, p.lexpos(1), 1, hint)
        p[0] = (tree.Choice(tuple(p[2])),)

    @productions("alternatives : terms", "| alternatives BAR terms")
    def p_alternatives(self, p: Production) -> None:
        p[0] = [] if len(p) == 2 else p[1]
        p[0].append(tuple(p[len(p) - 1]))

    @productions("call : reference")
    def p_call_local(self, p: Production) -> None:
        p[0] = (p[1],)

    @productions("call : QUOTE reference QUOTE")
    def p_call_global(self, p: Production) -> None:
        p[0] = (p[2]._replace(is_global=True),)

    @productions("call : QUOTE WORDS QUOTE")
    def p_call_global_node(self, p: Production) -> None:
        node = p[2][0].text if isinstance(p[2][0], tree.Quoted) else p[2][0]
        if len(p[2]) > 1 or not isinstance(node, str):
            self.lexer.report(
                "error", "syntax", "quotes hold one node or path", p.lexpos(1), 1, _QUOTES_HINT
            )
        p[0] = (tree.Call(str(node), None, True),)

    @productions("reference : OPEN terms CLOSE")
    def p_reference(self, p: Production) -> None:
        p[0] = tree.Call(None, tuple(p[2]), False, p[3])

    @productions("reference : NODE OPEN terms CLOSE")
    def p_reference_node(self, p: Production) -> None:
        p[0] = tree.Call(p[1], tuple(p[3]), False, p[4])

    @productions("show : SHOW parts STOP")
    def p_show(self, p: Production) -> None:
        self.statements += [tree.Show(tuple(part), p.lexpos(1)) for part in p[2]]

    @productions("show : SHOWIF branch STOP")
    def p_show_if(self, p: Production) -> None:
        self.statements.append(tree.Show((p[2],), p.lexpos(1)))

    @productions("parts : paths")
    def p_parts_first(self, p: Production) -> None:
        p[0] = [[tree.ShowBranch(None, tuple(p[1]))]] if p[1] else []

    @productions("parts : parts IF branches otherwise ENDIF paths")
    def p_parts(self, p: Production) -> None:
        p[0] = [*p[1], p[3] + p[4]] + ([[tree.ShowBranch(None, tuple(p[6]))]] if p[6] else [])

    @productions("branches : branch", "| branches ELSIF branch")
    def p_branches(self, p: Production) -> None:
        p[0] = [p[1]] if len(p) == 2 else [*p[1], p[3]]

    @productions("otherwise :", "| ELSE paths")
    def p_otherwise(self, p: Production) -> None:
        p[0] = [tree.ShowBranch(None, tuple(p[2]))] if len(p) > 1 else []

    @productions("branch : TEST terms THEN paths")
    def p_branch(self, p: Production) -> None:
        condition = tree.Condition(*(self._atoms(part, p.lexpos(1)) for part in (p[1].items, p[2])))
        p[0] = tree.ShowBranch(condition, tuple(p[4]))

    @productions("paths : paths PATH")
    def p_paths(self, p: Production) -> None:
        p[1].append(p[2])
        p[0] = p[1]

    def _atoms(self, items: Any, offset: int) -> tuple[str, ...]:
        atoms = tuple(item.text if isinstance(item, tree.Quoted) else item for item in items)
        if not all(isinstance(atom, str) for atom in atoms):
            self.lexer.report("error", "syntax", "only atoms can stand here, not variables", offset)
        return atoms

    def p_error(self, token: Token) -> None:
        lexer = self.lexer
        offset = token.lexpos if token else len(lexer.source.text)
        if lexer.dialect == "datr" and lexer.source.text.startswith("/*", offset):
            message, hint = "'/*' is not part of DATR", "start a comment with %"
            lexer.report("error", "syntax", message, offset, 2, hint, AS_KATR)
        else:
            lexer.report("error", "syntax", *self._explain(token, offset))
        if token and token.type != "STOP":
            lexer.ply.lexpos = token.lexpos
            lexer.skip_statement()
        raise _Abandon

    def _explain(self, token: Token, offset: int) -> tuple[str, int, int, str]:
        """The message about an unexpected token, the offset and length to mark, and a hint."""
        lexer, stack = self.lexer, self.ply.symstack
        # A finished statement stays on the stack until a token that can follow it is read.
        seen = [] if stack[-1].type == "STOP" else [symbol.type for symbol in stack]
        text = "".join(lexer.source.text[offset : offset + 40].split()[:1])
        if lexer.nesting() > MAX_NESTING:
            what = "choices" if lexer.open_choices else "paths"
            return f"{what} are nested deeper than the limit of {MAX_NESTING}", offset, 1, ""
        opened = [symbol for symbol in stack if symbol.type in _BRACKETS]
        if stack[-1].type == "QUOTE" and token.type == "QUOTE":
            return "quotes hold one node or path", stack[-1].lexpos, 1, _QUOTES_HINT
        if opened and (text[:1] not in ("{", "}") or token.type in ("LEFT", "CHOSEN")):
            mark, closer = _BRACKETS[opened[-1].type]
            return f"this '{mark}' is not closed", opened[-1].lexpos, 1, f"end it with {closer}"
        if {"HEAD", "SHOW", "SHOWIF"} & set(seen) and _UNCLOSED.match(lexer.source.text, offset):
            closer = ">" if text[0] == "<" else "}"
            return f"this '{text[0]}' is not closed", offset, 1, f"end it with {closer}"
        if "SHOW" in seen or "SHOWIF" in seen:
            hint = "write #show <a b>. or #show #if <a> == b #then <c> #endif."
            return f"unexpected '{text or 'end'}' in #show", offset, len(text), hint
        if "HEAD" not in seen and _NO_COLON.match(lexer.source.text, offset):
            return f"a colon is missing after '{text}'", offset, len(text), f"write {text}:"
        if lexer.source.text.startswith("=>", offset - 1):
            return "a rule is written with '==', not '=>'", offset - 1, 2, "=> is for #sandhi"
        if "HEAD" not in seen:
            hint = (
                "a sentence starts with a node's name and a colon; is a full stop above too early?"
            )
            return f"expected a node or a directive, not '{text}'", offset, len(text), hint
        if text[:1] == "=":
            hint = "a left side is a path of atoms and variables; for the atom, write \\="
            return f"this '{text}' has no left side", offset, len(text), hint
        if "LEFT" not in seen:
            hint = "a rule is a left side, ==, and a right side, as in <a b> == c"
            return f"expected a rule, not '{text}'", offset, len(text), hint
        hint = f"is a bracket or == missing? For the atom, write \\{text[:1]}"
        return f"unexpected '{text[:1]}'", offset, 1, hint


# A parser serves one text at a time, and a text's outlines are parsed while it is.
_idle_parsers: dict[tree.Dialect, list[Parser]] = {"datr": [], "katr": []}


def check_dialect(dialect: tree.Dialect | None) -> None:
    """Refuse a dialect that a program has named, unless it exists."""
    if dialect not in (None, "datr", "katr"):
        raise UsageError(f"the dialect must be 'datr' or 'katr', not {dialect!r}")


def dialect_of(file_name: str) -> tree.Dialect:
    return "datr" if file_name.lower().endswith((".dtr", ".datr")) else "katr"


def declared_dialect(source: Source) -> tree.Dialect | None:
    found: Any = re.match(rf"{GAP['katr']}#{BLANK}*dialect\s+(datr|katr)\b", source.text)
    return found[1] if found else None


def parse(
    source: Source,
    default: tree.Dialect,
    override: tree.Dialect | None = None,
    read_repeats: ReadRepeats | None = None,
) -> Parsed:
    dialect = override or declared_dialect(source) or default
    try:
        parser = _idle_parsers[dialect].pop()
    except IndexError:
        parser = Parser(dialect)
    parsed = parser.parse(source, read_repeats)
    _idle_parsers[dialect].append(parser)
    return parsed
