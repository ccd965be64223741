"""Taking lexemes out of a theory's text, to see whether `fit` finds them again.

A lexeme is *usual* if the others have its parent and its kinds of rule, so that a row can be it.
"""

import csv
import re
from pathlib import Path
from random import Random
from typing import NamedTuple

import katr
from katr.authoring import fit
from katr.syntax import tree
from katr.syntax.parser import dialect_of, parse
from katr.syntax.source import Source
from katr.syntax.terms import calls_in
from katr.theory import Theory
from tests.reference.random_lexicons import random_lexicon

_LEXICON = re.compile(r"(?m)^#lexicon (\S+\.csv) ?\.")


def paradigms(theory, nodes):
    found = {node: {} for node in nodes}
    for node, path, _, form in Theory.of(theory.engine.with_real_words()).generate(
        nodes, on_error=lambda _: None
    ):
        found[node].setdefault(path, set()).add(form)
    return found


def removable(theory):
    """The lexemes that have forms, and that no rule names."""
    named = {call.node for rule in theory.rules() for call in calls_in(rule.syntax.right)}
    nodes = [node for node in theory.lexemes if node not in named]
    found = paradigms(theory, nodes) if nodes else {}
    return [
        node for node in found if found[node] and all(map(_can_be_listed, found[node].values()))
    ]


def _can_be_listed(forms):
    return all(form == form.strip() and form not in ("∅", "!") for form in forms)


def without(text, dialect, nodes):
    source = Source("theory", text)
    statements = parse(source, dialect).statements
    starts = [*(statement.offset for statement in statements), len(source.text)]
    kept = source.text[: starts[0]]
    for statement, end in zip(statements, starts[1:], strict=True):
        if not (isinstance(statement, tree.Sentence) and statement.node in nodes):
            kept += source.text[statement.offset : end]
    return kept


def source_of(file):
    """A theory's text without #lexicon, its dialect, and the rows of those tables."""
    text, rows = Path(file).read_text("utf-8"), []
    for name in _LEXICON.findall(text):
        lines = Path(file).with_name(name).read_text("utf-8-sig").splitlines()
        rows += csv.DictReader(line for line in lines if not line.startswith("%"))
    return _LEXICON.sub("", text), dialect_of(str(file)), rows


def theory_without(nodes, text, dialect, rows=()):
    kept = [row for row in rows if row["name"] not in nodes]
    return katr.compile(without(text, dialect, nodes), dialect=dialect, lexicons=kept)


def table_of(wanted):
    return [
        {"node": node, "path": " ".join(path), "form": form}
        for node, forms in wanted.items()
        for path in forms
        for form in sorted(forms[path])
    ]


def paradigms_from(fitting, rest):
    """The paradigm of each lemma. The lexicon is loaded anew, so that `fit` is not trusted."""
    entries = fitting.entries
    rows = [{"name": entry.name, "parent": entry.parent, **entry.values} for entry in entries]
    given = paradigms(rest.extended(lexicons=rows), [entry.name for entry in entries])
    return {entry.lemma: given[entry.name] for entry in entries}


def refitted(theory, rest, nodes):
    """The fitting in `rest` of the nodes' forms in `theory`, and the nodes that it gets wrong."""
    wanted = paradigms(theory, nodes)
    fitting = fit(rest, table_of(wanted))
    given = paradigms_from(fitting, rest)
    wrong = [
        node
        for node, forms in wanted.items()
        if node not in given
        or not all(forms[path] & given[node].get(path, set()) for path in forms)
    ]
    return fitting, wrong


def inexact_with_exceptions(theory, nodes):
    """The nodes that do not get just their own forms back, though `fit` may list exceptions."""
    assert nodes
    rest = theory_without(nodes, *source_of(theory.files[0]))
    wanted = paradigms(theory, nodes)
    fitting = fit(rest, table_of(wanted), exceptions=True)
    assert fitting.misfits == []
    given = paradigms_from(fitting, rest)
    return [
        node
        for node, forms in wanted.items()
        if {path: given[node].get(path) for path in forms} != forms
    ]


def _default(rules):
    return [rule.right for rule in rules if not rule.left.elements]


def is_usual(theory, node, theirs):
    """Whether a row could be this lexeme, with a parent and with columns that `theirs` have."""
    own = [rule.syntax for rule in theory.rules(node)]
    given = [rule for rule in own if rule.left.elements]
    return (
        len(_default(own)) == 1
        and _default(own)[0] in _default(theirs)
        and not any(any(calls_in(rule.right)) for rule in given)
        and {rule.left for rule in given} <= {rule.left for rule in theirs}
    )


class Recovery(NamedTuple):
    removed: list
    usual: list
    lost: dict

    @property
    def usual_but_lost(self):
        return {node: self.lost[node] for node in self.usual if node in self.lost}

    def __str__(self):
        return (
            f"lost {len(self.lost)} of {len(self.removed)} lexemes, "
            f"and {len(self.usual_but_lost)} of the {len(self.usual)} usual ones"
        )


def recovery(text, dialect, rows=(), *, parts):
    """Each of so many parts of the lexemes is taken out in turn."""
    theory = theory_without((), text, dialect, rows)
    found = Recovery(removable(theory), [], {})
    for part in filter(None, (found.removed[at::parts] for at in range(parts))):
        rest = theory_without(part, text, dialect, rows)
        assert not any(node in rest for node in part)
        others = [
            r.syntax for node in theory.lexemes if node not in part for r in theory.rules(node)
        ]
        found.usual.extend(node for node in part if is_usual(theory, node, others))
        fitting, wrong = refitted(theory, rest, part)
        misfits = {misfit.lemma: misfit for misfit in fitting.misfits}
        assert set(wrong) <= set(misfits) or fitting.unknown_tags, "a loss must be reported"
        found.lost.update((node, misfits.get(node)) for node in wrong)
    return found


def recovery_of_random_lexicon(seed):
    """Its rules may destroy a root, and a root may be empty, so some lexemes cannot come back."""
    case = random_lexicon(Random(seed))
    return recovery(case.text_with_table, case.dialect, parts=3)
