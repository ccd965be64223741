"""Matching a left side against a path, and the rank of a rule."""

from typing import NamedTuple

from katr.syntax.tree import Variable


class Match(NamedTuple):
    """`bindings` maps each variable to its span of atoms, in written order."""

    bindings: dict
    remainder: tuple


def rank(left, dialect):
    length = len(left.elements) + left.at_end + left.bonus
    variables = sum(isinstance(element.item, Variable) for element in left.elements)
    return (length, length - variables if dialect == "katr" else 0)


def match(rule, path, class_of):
    """The `Match` of a rule's left side, or None."""
    left = rule.left
    ways = set_ways if left.is_set else path_ways
    for bindings, rest in ways(left.elements, path, class_of):
        if left.at_end and rest:
            continue
        if rule.operator == "=+=":
            kept = [e.replacement or e.item for e in left.elements if not e.negated]
            spans = [span_of(i, bindings) if isinstance(i, Variable) else (i,) for i in kept]
            rest = (*(atom for span in spans for atom in span), *rest)
        return Match(bindings, rest)
    return None


def span_of(variable, bindings):
    """What a variable stands for on a right side, or None if the left side does not bind it."""
    if variable in bindings:
        return bindings[variable]
    for bound, span in bindings.items():
        if (bound.name, bound.tag) == (variable.name, variable.tag):
            return span
    for bound, span in bindings.items():
        if not variable.tag and bound.name + bound.tag == variable.name:
            return span
    return None


def path_ways(elements, path, class_of):
    """Every way for the elements to match a prefix, the greediest first."""

    def ways(elements, path, bindings):
        if not elements:
            yield bindings, path
            return
        item = elements[0].item
        if not isinstance(item, Variable):
            if path[:1] == (item,):
                yield from ways(elements[1:], path[1:], bindings)
            return
        longest = len(path) if item.quantifier in ("*", "+") else min(1, len(path))
        shortest = 0 if item.quantifier in ("*", "?") else 1
        for length in range(longest, shortest - 1, -1):
            span = path[:length]
            in_class = all(atom in class_of(item.name) for atom in span)
            if in_class and bindings.get(item, span) == span:
                yield from ways(elements[1:], path[length:], {**bindings, item: span})

    return ways(elements, path, {})


def set_ways(elements, path, class_of):
    """Every way for the elements to match a sub-multiset, in order of preference."""

    def present(item, atoms):
        if isinstance(item, Variable):
            return class_of(item.name).among(atoms)
        return [item] if item in atoms else []

    def ways(items, rest, bindings):
        if not items:
            yield bindings, rest
            return
        item = items[0]
        for atom in present(item, rest):
            if bindings.get(item, (atom,)) == (atom,):
                place = rest.index(atom)
                bound = {**bindings, item: (atom,)} if isinstance(item, Variable) else bindings
                yield from ways(items[1:], rest[:place] + rest[place + 1 :], bound)

    if any(element.negated and present(element.item, path) for element in elements):
        return ()
    wanted = [element.item for element in elements if not element.negated]
    atoms_first = sorted(wanted, key=lambda item: isinstance(item, Variable))
    return ways(atoms_first, path, {})
