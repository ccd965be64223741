"""#sandhi rules that miss a form only because of atom boundaries or composed letters.

The machine runs the theory a second time, with each such rule as a #rewrite, and the forms are
compared.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from unicodedata import normalize

from katr.authoring.comparison import Change, diff
from katr.compiler.respelling import Respeller
from katr.errors import Diagnostic, QueryError
from katr.syntax import tree
from katr.syntax.queries import atom_text, query_text
from katr.text.characters import is_jamo, is_mark
from katr.theory import Theory
from katr.traces import Derivation, RewriteStep

# Of the forms that differ for some other reason, only so many are looked into.
_MOST_UNEXPLAINED = 50


def missed_sandhi(theory: Theory, show: str | None) -> Iterator[Diagnostic]:
    respeller = Respeller(theory.engine.image)
    rules = {
        rewrite.number: rule
        for rewrite in theory.rewrites
        if rewrite.syntax and _may_miss(rewrite.syntax, respeller)
        if (rule := respeller.sound_rule(rewrite.syntax))
    }

    def running(chosen: dict[int, tree.SoundRule]) -> Theory:
        image = respeller.program(chosen)
        return Theory.of(theory.engine.twin(image=image, strict=False, memo=True))

    original, nodes, unexplained = theory.configured(strict=False), list(theory.lexemes), 0
    while rules and nodes:
        respelt = running(rules)
        for change in diff(original, respelt, nodes, show=show):
            query = change.node, change.path
            number, step = _first_difference(original.trace(*query), respelt.trace(*query))
            if number in rules:
                break
            unexplained += 1
            if unexplained == _MOST_UNEXPLAINED:
                return
        else:
            return
        nodes = nodes[nodes.index(change.node) :]
        rule = rules.pop(number)
        # `$` is the end of the whole form, but `#` is that of any of its words.
        if step is None or (rule.right and re.search(r"[,|\s]", "".join(step.before))):
            continue
        if form := _new_form(original, running({number: rule}), change):
            yield _finding(theory, number, rule, step, change, form)


def _may_miss(sandhi: tree.Rewrite, respeller: Respeller) -> bool:
    """Whether a rule can miss a form. Plain letters with white space between them cannot."""
    kinds = [kind for kind, _ in sandhi.pattern if kind != "end"]
    texts = [text for kind, text in sandhi.pattern if kind == "literal"]
    for kind, name in sandhi.pattern:
        texts += respeller.class_of(name).listed if kind in ("class", "repeat") else ()
    letters = [normalize("NFD", text) for text in texts if text]
    is_plain = all(len(text) == 1 and not (is_mark(text) or is_jamo(text)) for text in letters)
    return not sandhi.is_alternative and not (is_plain and set(kinds[1::2]) <= {"space"})


def _first_difference(one: Derivation, other: Derivation) -> tuple[int, RewriteStep | None]:
    """The first rewrite after which two derivations differ, and its step if `one` has none."""
    for first, second in zip([one, *one.variants], [other, *other.variants], strict=False):
        steps = [{step.rewrite.number: step for step in side.rewrites} for side in (first, second)]
        letters = [_letters(first.call.value or ())] * 2
        for number in sorted(steps[0].keys() | steps[1].keys()):
            for at in (0, 1):
                if number in steps[at]:
                    letters[at] = _letters(steps[at][number].after)
            if letters[0] != letters[1]:
                return number, None if number in steps[0] else steps[1][number]
    return -1, None


def _letters(atoms: tuple[str, ...]) -> str:
    return normalize("NFC", "".join(atoms).replace("∅", ""))


def _new_form(original: Theory, respelt: Theory, change: Change) -> str | None:
    try:
        old, new = (
            [result.form for result in theory.query_all(change.node, change.path)]
            for theory in (original, respelt)
        )
    except QueryError:
        return None
    return next((form for form in new if form not in old), None)


def _finding(
    theory: Theory, number: int, rule: tree.SoundRule, step: RewriteStep, change: Change, form: str
) -> Diagnostic:
    sandhi = theory.rewrites[number]
    query = query_text(change.node, change.path, theory.dialect)
    atoms = " ".join(atom_text(atom, theory.dialect) for atom in step.before)
    message = (
        f"{sandhi.text.removesuffix(' .')} misses {query}, {atoms}, "
        "only because of atom boundaries or composed letters"
    )
    hint = f"if {form} is meant, write {rule.text}"
    return Diagnostic("warning", "missed-sandhi", message, sandhi.file, sandhi.line, hint=hint)
