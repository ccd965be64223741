"""Evaluating queries straight from the syntax tree, with no index and no memo."""

from functools import cache
from itertools import product
from typing import NamedTuple
from unicodedata import normalize

from katr.syntax import tree
from tests.reference.classes import declared_class
from tests.reference.matching import match, rank, span_of
from tests.reference.rewriting import atoms_of, form_of, joined, rewritten

LIBRARY = {
    "Idem": lambda path: path,
    "Implode": lambda path: (normalize("NFC", "".join(path)),) if path else (),
    "Explode": lambda path: tuple("".join(path)),
    "Reverse": lambda path: path[::-1],
    "First": lambda path: path[:1] if path else None,
    "Rest": lambda path: path[1:] if path else None,
    "Last": lambda path: path[-1:] if path else None,
    "Length": lambda path: (str(len(path)),),
    "Fail": lambda path: None,
    "UNDEF": lambda path: None,
}


class Loop(Exception):
    """A call needs its own value."""


class Tie(Exception):
    """Two rules of equal rank match, in a strict evaluation."""


class TooLong(Exception):
    """The evaluation outgrew the evaluator's budget. It may or may not be endless."""


class Context(NamedTuple):
    node: str
    path: tuple
    global_node: str
    global_path: tuple


class Answer(NamedTuple):
    value: tuple
    form: str


class Evaluator:
    """A theory, given as the statements of one file. A failure is None throughout."""

    def __init__(self, statements, dialect, *, strict=False, calls=10**6, depth=200, size=10**4):
        self.statements, self.dialect, self.strict = statements, dialect, strict
        self.max_calls, self.max_depth, self.max_size = calls, depth, size
        self.class_of = cache(lambda name: declared_class(name, self.all(tree.Vars)))
        self.atoms, self.declared_nodes = self.listed("atom"), self.listed("node")
        self.library = self.listed("uses")
        self.rewrites = sorted(self.all(tree.Rewrite), key=lambda rewrite: rewrite.is_alternative)
        self.rules = {}
        for sentence in self.all(tree.Sentence):
            self.rules.setdefault(sentence.node, []).extend(sentence.rules)
        for rules in self.rules.values():
            if dialect == "datr" and any(rule.operator == "==" for rule in rules):
                rules[:] = [rule for rule in rules if rule.operator == "=="]

    def all(self, kind):
        return [statement for statement in self.statements if isinstance(statement, kind)]

    def listed(self, directive):
        lists = [names.names for names in self.all(tree.Names) if names.directive == directive]
        return {name for names in lists for name in names}

    def is_node(self, word):
        if word in self.atoms:
            return False
        if word in self.declared_nodes or "A" <= word[0] <= "Z":
            return True
        initials = word[0] + word.rpartition(".")[2][:1]
        return initials != initials.lower() and word in self.rules

    def evaluate(self, node, path):
        """The value before rewriting, or None. Afterwards `calls` lists the calls, in order."""
        self.calls, self.stack = [], []
        return self.call(Context(node, path, node, path))

    def query(self, node, path):
        """The `Answer`, or None."""
        value = self.evaluate(node, path)
        if value is None:
            return None
        value = self.rewrite(value)
        return Answer(value, form_of(value, self.dialect))

    def rewrite(self, value):
        text = joined(value)
        for rewrite in self.rewrites:
            self.check_size(text)
            text = rewritten(text, rewrite, self.class_of)
        return atoms_of(text)

    def call(self, context):
        if context in self.stack:
            raise Loop
        self.calls.append(context)
        if len(self.calls) > self.max_calls or len(self.stack) > self.max_depth:
            raise TooLong
        if context.node in self.library and context.node not in self.rules:
            return LIBRARY[context.node](context.path)
        self.stack.append(context)
        value = self.try_rules(context)
        self.stack.pop()
        return value

    def matching_rules(self, node, path):
        """The rules that match, with their `Match`, best first."""
        rules = self.rules.get(node, [])
        preferred = rules if self.dialect == "katr" else rules[::-1]
        pairs = [(rule, found) for rule in preferred if (found := match(rule, path, self.class_of))]
        return sorted(pairs, key=lambda pair: rank(pair[0].left, self.dialect), reverse=True)

    def try_rules(self, context):
        matching = self.matching_rules(context.node, context.path)
        ranks = [rank(rule.left, self.dialect) for rule, _ in matching]
        for (rule, found), own_rank in zip(matching, ranks, strict=True):
            if self.strict and ranks.count(own_rank) > 1:
                raise Tie
            if rule.right is None:
                return None
            value = self.sequence(rule.right, context, found)
            if value is not None or self.dialect == "datr":
                return value
        return None

    def sequence(self, terms, context, found):
        value = ()
        for term in terms:
            part = self.term(term, context, found)
            if part is None:
                return None
            value += part
            self.check_size(joined(value))
        return value

    def check_size(self, text):
        if len(text) > self.max_size:
            raise TooLong

    def term(self, term, context, found):
        match term:
            case tree.Quoted(text):
                return (text,)
            case tree.Variable():
                return span_of(term, found.bindings)
            case str() if self.is_node(term):
                return self.call(context._replace(node=term))
            case str():
                return (term,)
        if term.path is None:
            path = context.global_path if term.is_global else context.path
        else:
            path = self.sequence(term.path, context, found)
            if path is None:
                return None
            path += () if term.cut else found.remainder
        self.check_size(joined(path))
        if term.is_global:
            node = term.node or context.global_node
            return self.call(Context(node, path, node, path))
        return self.call(context._replace(node=term.node or context.node, path=path))

    def lexemes(self):
        """The nodes that are not hidden, as first defined."""
        hidden = self.listed("hide")
        directives = {names.directive for names in self.all(tree.Names)}
        if "hideInternal" in directives or (self.dialect == "katr" and "hide" not in directives):
            for node, rules in self.rules.items():
                for rule in rules:
                    hidden |= set(self.unquoted_nodes(rule.right or ())) - {node}
        return [node for node in self.rules if node not in hidden]

    def unquoted_nodes(self, terms):
        for term in terms:
            if isinstance(term, tree.Call):
                if term.node and not term.is_global:
                    yield term.node
                yield from self.unquoted_nodes(term.path or ())
            elif isinstance(term, str) and self.is_node(term):
                yield term

    def shown_cells(self, node):
        """The paths that the #show directives give a node, in order."""
        for show in self.all(tree.Show):
            branches = (branch for branch in show.branches if self.holds(branch.condition, node))
            for shown in next((branch.paths for branch in branches), ()):
                yield from self.multiply_out(shown.items)

    def holds(self, condition, node):
        if condition is None:
            return True
        value = self.evaluate(node, condition.path)
        if value is None:
            return False
        return joined(condition.value) in (joined(value), joined(self.rewrite(value)))

    def multiply_out(self, items):
        variables = list(dict.fromkeys(i for i in items if isinstance(i, tree.Variable)))
        for atoms in product(*(self.class_of(variable.name).atoms for variable in variables)):
            chosen = dict(zip(variables, atoms, strict=True))
            yield tuple(chosen.get(item, item) for item in items)
