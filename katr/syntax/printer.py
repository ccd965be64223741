"""The printer turns a tree into text that the parser reads back as the same tree."""

from __future__ import annotations

import re

from katr.syntax import tree
from katr.syntax.queries import atom_text
from katr.syntax.tree import Dialect


def variable_text(variable: tree.Variable) -> str:
    return f"${variable.name}{'#' if variable.tag else ''}{variable.tag}{variable.quantifier}"


def rule_text(rule: tree.Rule, dialect: Dialect) -> str:
    right = ["!"] if rule.right is None else [term_text(term, dialect) for term in rule.right]
    return " ".join([_left_text(rule, dialect), rule.operator, *right])


def alternative_text(terms: tuple[tree.Term, ...], dialect: Dialect) -> str:
    return " ".join(term_text(term, dialect, in_choice=True) for term in terms)


def _left_text(rule: tree.Rule, dialect: Dialect) -> str:
    def item(written: str | tree.Variable) -> str:
        if isinstance(written, tree.Variable):
            return variable_text(written)
        text = atom_text(written, dialect)
        if rule.operator == "=+=":
            text = text.replace("/", "\\/")
        return f"\\{text}" if dialect == "katr" and text[0] in "!+" else text

    left = rule.left
    words = [
        "!" * negated + item(old) + ("" if new is None else f"/{item(new)}")
        for old, negated, new in left.elements
    ]
    words += ["$$"] * left.at_end
    words += ["++" if left.bonus == 100 else f"+{left.bonus}"] * (left.bonus > 0)
    return ("{%s}" if left.is_set else "<%s>") % " ".join(words)


def term_text(term: tree.Term, dialect: Dialect, in_choice: bool = False) -> str:
    def name(atom: str) -> str:
        text = atom_text(atom, dialect)
        return text.replace("|", "\\|") if in_choice else text

    if isinstance(term, str):
        return re.sub(r"\.\Z", r"\\.", term) if dialect == "datr" else term
    if isinstance(term, tree.Choice):
        return f"{{{' | '.join(alternative_text(way, dialect) for way in term.alternatives)}}}"
    if isinstance(term, tree.Variable):
        return variable_text(term)
    if isinstance(term, tree.Quoted):
        text = name(term.text)
        return f"\\{text}" if text[0].isupper() else text
    text = name(term.node) if term.node else ""
    if term.path is not None:
        words = [term_text(inner, dialect, in_choice) for inner in term.path] + ["."] * term.cut
        text += f"{':' if text else ''}<{' '.join(words)}>"
    return f'"{text}"' if term.is_global else text


def rewrite_text(rewrite: tree.Rewrite) -> str:
    def side(parts: tuple[tree.PatternPart, ...], capture: str) -> str:
        forms = {"space": " ", "class": "${}", "repeat": "${}*", "capture": capture, "end": "$"}
        name_goes_on = {"class": r"[\w#-]|[^ -~]"} | (
            {"capture": "[0-9]"} if "$" in capture else {}
        )
        text, previous = "", ""
        for kind, content in parts:
            if kind == "literal":
                written = re.sub(r"[\s\\$%*]|\.\Z|=(?=>)", r"\\\g<0>", content)
                runs_on = previous in name_goes_on and re.match(name_goes_on[previous], written)
                text += f"\\{written}" if runs_on else written
            else:
                text += forms[kind].format(content)
            previous = kind
        return text

    name = "#alternative" if rewrite.is_alternative else "#sandhi"
    sides = side(rewrite.pattern, "\\{}"), "=>", side(rewrite.replacement, "${}")
    return " ".join(filter(None, (name, *sides, ".")))
