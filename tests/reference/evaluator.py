"""Evaluating queries straight from the syntax tree, with no index and no memo."""

from functools import cache
from itertools import product
from typing import NamedTuple

from katr.syntax import tree
from katr.syntax.terms import choices_in
from tests.reference.classes import declared_class
from tests.reference.library import FUNCTIONS
from tests.reference.matching import match, rank, span_of
from tests.reference.rewriting import atoms_of, form_of, joined, pattern_of, rewritten
from tests.reference.sound_rules import SoundRule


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
    query: tuple  # its node and path

    def global_call(self, node, path):
        return Context(node, path, node, path, self.query)


class Site(NamedTuple):
    """Where a right side is evaluated: the call, what its rule matched, and the calls above."""

    context: Context
    found: object
    callers: tuple


def asked(call, context, path):
    if call.is_global:
        return context.global_call(call.node or context.global_node, path)
    return context._replace(node=call.node or context.node, path=path)


def beats(one, other):
    """Whether a way differs from another only where that fell back, and does so less itself."""
    pairs = [(one[key], other[key]) for key in one.keys() & other.keys()]
    agrees = all(mine == theirs for mine, theirs in pairs if not theirs[1])
    return agrees and any(theirs[1] and not mine[1] for mine, theirs in pairs)


class Answer(NamedTuple):
    value: tuple
    form: str


class Evaluator:
    """A theory, given as the statements of one file.

    For each way, a step yields its value or None, and the choices taken so far: for each, the
    alternative and whether its rule has fallen back.
    """

    def __init__(self, statements, dialect, *, strict=False, calls=10**6, depth=200, size=10**4):
        self.statements, self.dialect, self.strict = statements, dialect, strict
        self.max_calls, self.max_depth, self.max_size = calls, depth, size
        self.class_of = cache(lambda name: declared_class(name, self.all(tree.Vars)))
        self.atoms, self.declared_nodes = self.listed("atom"), self.listed("node")
        self.library = self.listed("uses")
        self.rewrites = [
            rule if isinstance(rule, tree.Rewrite) else SoundRule(rule, dialect, self.listed_class)
            for rule in self.all(tree.Rewrite | tree.SoundRule)
        ]
        self.rewrites.sort(key=lambda rewrite: getattr(rewrite, "is_alternative", False))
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
        if word in self.declared_nodes or ("A" <= word[0] <= "Z" and word[-1] != "."):
            return True
        initials = word[0] + word.rstrip(".").rpartition(".")[2][:1]
        return initials != initials.lower() and word in self.rules

    def listed_class(self, name):
        """As `class_of`, but a plain list keeps its repeats."""
        own = [
            declaration.terms for declaration in self.all(tree.Vars) if name in declaration.names
        ]
        match own:
            case [[[tree.ClassOperation("+", atoms)]]] if all(type(a) is str for a in atoms):
                return atoms, False
        return self.class_of(name).atoms, self.class_of(name).is_open

    def evaluate(self, node, path):
        """The value in each way that has one. Afterwards `calls` lists the calls, in order."""
        self.calls, self.has_chosen = [], False
        query = Context(node, path, node, path, (node, path))
        ways = [way for way in self.call(query, (), {}) if way[0] is not None]
        kept = [value for value, taken in ways if not any(beats(rival, taken) for _, rival in ways)]
        return kept or [value for value, _ in ways[-1:]]

    def query(self, node, path):
        """The first `Answer`, or None."""
        return next(iter(self.query_all(node, path)), None)

    def query_all(self, node, path, real_words=False):
        answers = {}
        for value in self.evaluate(node, path):
            for atoms in self.rewrite(value, real_words):
                form = form_of(atoms, self.dialect)
                answers.setdefault(form, Answer(atoms, form))
        return list(answers.values())

    def rewrite(self, value, real_words=False):
        texts = [joined(value)]
        for rule in self.rewrites:
            self.check_size("".join(texts))
            if isinstance(rule, SoundRule):
                texts = [rule.rewritten(text) for text in texts]
            elif real_words and rule.is_alternative:
                plain = rule._replace(is_alternative=False)
                pairs = [(text, rewritten(text, plain, self.class_of)) for text in texts]
                texts = list(dict.fromkeys(text for pair in pairs for text in pair))
            else:
                texts = [rewritten(text, rule, self.class_of) for text in texts]
        keeps_empty_atoms = self.dialect == "datr" and not any(
            self.matches(rule, joined(value)) for rule in self.rewrites
        )
        return [value] if keeps_empty_atoms else list(map(atoms_of, texts))

    def matches(self, rule, text):
        if isinstance(rule, SoundRule):
            return rule.has_match(text)
        return pattern_of(rule, self.class_of).search(text)

    def call(self, context, callers, taken):
        if context in callers:
            raise Loop
        self.calls.append(context)
        if len(self.calls) > self.max_calls or len(callers) > self.max_depth:
            raise TooLong
        if context.node not in self.library or context.node in self.rules:
            yield from self.try_rules(context, (*callers, context), taken)
        elif not isinstance(answer := self.library_answer(context), Context):
            yield answer, taken
        elif answer.node in self.known_nodes():
            yield from self.call(answer, (*callers, context), taken)
        else:
            yield None, taken

    def known_nodes(self):
        """Those that are defined or used: the machine has no call for any other."""
        rules = [rule for rules in self.rules.values() for rule in rules]
        named = {node for rule in rules for node in self.named_nodes(rule.right or (), True)}
        return {*self.rules, *self.library, *self.listed("hide"), *named}

    def library_answer(self, context):
        """A value, None for a failure, or the call that gives the value."""
        match context.node, context.path:
            case "GlobalNode", _:
                return (context.global_node,)
            case "GlobalPath", _:
                return context.global_path
            case "QueryNode", _:
                return context.query[:1]
            case "QueryPath", _:
                return context.query[1]
            case "Gpath", path:
                return context.global_call(context.global_node, path)
            case "Qpath", path:
                return context.global_call(context.query[0], path)
            case "Gnode", (node, *_):
                return context.global_call(node, context.global_path)
            case "Qnode", (node, *_):
                return context.global_call(node, context.query[1])
            case "Local", (node, *path):
                return context._replace(node=node, path=tuple(path))
            case "Global" | "Query", (node, *path):
                return context.global_call(node, tuple(path))
            case "System", ("query", node, *path):
                return context._replace(query=(node, tuple(path))).global_call(node, tuple(path))
            case "System", ("exists", node, *path):
                exists = node in self.library or node in self.rules
                if path and node in self.rules:
                    exists = self.matching_rules(node, tuple(path))
                return (node if exists else "**fail**",)
            case "System", ("query" | "exists",):
                return None
            case "Implode", () if self.dialect == "katr":
                return ()
        return FUNCTIONS[context.node](context.path) if context.node in FUNCTIONS else None

    def matching_rules(self, node, path):
        """The rules that match, with their `Match`, best first."""
        rules = self.rules.get(node, [])
        preferred = rules if self.dialect == "katr" else rules[::-1]
        pairs = [(rule, found) for rule in preferred if (found := match(rule, path, self.class_of))]
        return sorted(pairs, key=lambda pair: rank(pair[0].left, self.dialect), reverse=True)

    def try_rules(self, context, callers, taken, first=0):
        matching = self.matching_rules(context.node, context.path)
        ranks = [rank(rule.left, self.dialect) for rule, _ in matching]
        if self.strict and first < len(matching) and ranks.count(ranks[first]) > 1:
            raise Tie
        if first == len(matching) or matching[first][0].right is None:
            yield None, taken
            return
        rule, found = matching[first]
        for value, so_far in self.sequence(rule.right, Site(context, found, callers), taken):
            if value is not None or self.dialect == "datr" or first + 1 == len(matching):
                yield value, so_far
                continue
            own = {(context.node, id(choice)) for choice in choices_in(rule.right)}
            spoilt = {key: (so_far[key][0], True) for key in own & so_far.keys()}
            yield from self.try_rules(context, callers, so_far | spoilt, first + 1)

    def sequence(self, terms, site, taken, value=()):
        self.check_size(joined(value))
        if not terms:
            yield value, taken
            return
        for part, so_far in self.term(terms[0], site, taken):
            if part is None:
                yield None, so_far
            else:
                yield from self.sequence(terms[1:], site, so_far, value + part)

    def check_size(self, text):
        if len(text) > self.max_size:
            raise TooLong

    def term(self, term, site, taken):
        match term:
            case tree.Quoted(text):
                yield (text,), taken
            case tree.Variable():
                yield span_of(term, site.found.bindings), taken
            case tree.Choice():
                yield from self.choose(term, site, taken)
            case str() if self.is_node(term):
                yield from self.call(site.context._replace(node=term), site.callers, taken)
            case str():
                yield (term,), taken
            case tree.Call():
                for path, so_far in self.paths_of(term, site, taken):
                    if path is None:
                        yield None, so_far
                        continue
                    self.check_size(joined(path))
                    yield from self.call(asked(term, site.context, path), site.callers, so_far)

    def choose(self, choice, site, taken):
        self.has_chosen = True
        key = site.context.node, id(choice)
        for number, terms in enumerate(choice.alternatives):
            if taken.get(key, (number,))[0] == number:
                self.calls.append(site.context)  # so that the budget bounds the ways
                if len(self.calls) > self.max_calls:
                    raise TooLong
                yield from self.sequence(terms, site, {key: (number, False)} | taken)

    def paths_of(self, call, site, taken):
        if call.path is None:
            yield site.context.global_path if call.is_global else site.context.path, taken
            return
        for path, so_far in self.sequence(call.path, site, taken):
            yield path if path is None or call.cut else path + site.found.remainder, so_far

    def lexemes(self):
        """The nodes that are not hidden, as first defined."""
        hidden = self.listed("hide")
        directives = {names.directive for names in self.all(tree.Names)}
        if "hideInternal" in directives or (self.dialect == "katr" and "hide" not in directives):
            for node, rules in self.rules.items():
                for rule in rules:
                    hidden |= set(self.named_nodes(rule.right or (), False)) - {node}
        return [node for node in self.rules if node not in hidden - self.listed("ask")]

    def named_nodes(self, terms, with_quoted):
        for term in terms:
            if isinstance(term, tree.Call):
                if term.node and (with_quoted or not term.is_global):
                    yield term.node
                yield from self.named_nodes(term.path or (), with_quoted)
            elif isinstance(term, tree.Choice):
                yield from self.named_nodes(sum(term.alternatives, ()), with_quoted)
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
        return any(
            joined(condition.value) in (joined(value), joined(self.rewrite(value)[0]))
            for value in self.evaluate(node, condition.path)
        )

    def multiply_out(self, items):
        variables = list(dict.fromkeys(i for i in items if isinstance(i, tree.Variable)))
        for atoms in product(*(self.class_of(variable.name).atoms for variable in variables)):
            chosen = dict(zip(variables, atoms, strict=True))
            yield tuple(chosen.get(item, item) for item in items)
