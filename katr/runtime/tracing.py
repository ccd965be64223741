"""Derivations and surveys, built from what an observed machine reports."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from itertools import compress, count
from typing import Any

from katr.errors import QueryError
from katr.limits import Limits
from katr.results import Path, Result
from katr.runtime.catalogue import Catalogue
from katr.runtime.faults import exception
from katr.runtime.formless import Formless
from katr.runtime.pool import key_of
from katr.runtime.rulebook import Rulebook
from katr.runtime.schedule import WorkUnit
from katr.runtime.threads import PerThread, ordered_map
from katr.traces import Attempt, Call, Derivation, RewriteStep, RulePair, Survey
from katr.vm._machine import Batch, Event, Fault, Machine, Observer, Status, Style
from katr.vm.sizes import CacheSizes


def trace(
    catalogue: Catalogue, rulebook: Rulebook, limits: Limits, strict: bool, node: int, path: Path
) -> Derivation:
    image = catalogue.image
    name = image.name("nodes", node)
    observer = Observer(image.program, True)
    machine = Machine(image.program, limits, CacheSizes(), strict, False, observer)
    answer = machine.query(name, node, path, key_of(path))
    ways = _ways(catalogue, rulebook, observer) or [Call(name, path, name, path)]
    steps: dict[int, list[RewriteStep]] = defaultdict(list)
    for value, number, before, after in observer.rewrites:
        steps[value].append(RewriteStep(rulebook.rewrites[number], before, after))
    dropped = {fields[0] for event, *fields in observer.log if event == Event.DROPPED}
    valued = enumerate(way for way in ways if way.value is not None)
    with_value = [way for number, way in valued if number not in dropped]
    if isinstance(answer, Fault):
        error = exception(catalogue, limits, answer)
        if observer.value < len(with_value) and ways[-1].outcome != "error":
            return Derivation(with_value[observer.value], steps[observer.value], None, error)
        return Derivation(ways[-1], [], None, error)
    by_form: dict[str, Derivation] = {}
    for value, result in enumerate([answer] if isinstance(answer, Result) else answer):
        by_form.setdefault(result.form, Derivation(with_value[value], steps[value], result, None))
    first, *others = by_form.values()
    first.variants = others
    return first


def _ways(catalogue: Catalogue, rulebook: Rulebook, observer: Observer) -> list[Call]:
    """The query's own call, once for each way of taking its choices."""
    name = partial(catalogue.image.name, "nodes")
    ways: list[Call] = []
    calls: list[Call] = []
    for event, *fields in observer.log:
        if event == Event.ENTER:
            asked, path, context, context_path = fields
            call = Call(name(asked), path, name(context), context_path)
            if calls and not calls[-1].attempts:
                calls[-1].attempts.append(Attempt(rulebook.of_library(calls[-1].node), ()))
            (calls[-1].attempts[-1].calls if calls else ways).append(call)
            calls.append(call)
        elif event == Event.MATCH:
            calls[-1].matches.append(rulebook.numbered(fields[0]))
        elif event == Event.ATTEMPT:
            calls[-1].attempts.append(Attempt(rulebook.numbered(fields[0]), fields[1]))
        elif event == Event.CHOSE:
            attempt = calls[-1].attempts[-1]
            attempt.choices.append(rulebook.alternative(attempt.rule, *fields))
            attempt.alternatives.append(fields[1])
        elif event == Event.BOUND:
            start, length = fields
            calls[-1].attempts[-1].bindings.append(range(start, start + length))
        elif event == Event.LEAVE:
            _finish(calls.pop(), *fields)
    return ways


def _finish(call: Call, status: Any, value: Path) -> None:
    if status == Status.VALUE:
        call.outcome, call.value = "value", value
    elif status == Status.UNKNOWN_NAME and not call.attempts:
        call.outcome = "failed"
    elif not call.attempts:
        call.outcome = "undefined" if status == Status.UNDEFINED else "no rule"
    else:
        call.outcome = "blocked" if call.attempts[-1].rule.syntax.right is None else "failed"


def survey(
    catalogue: Catalogue,
    rulebook: Rulebook,
    limits: Limits,
    units: Iterable[WorkUnit],
    formless: Formless | None = None,
    jobs: int = 1,
    memo: bool = True,
) -> Survey:
    image = catalogue.image

    def new_watcher() -> tuple[Observer, Batch]:
        observer = Observer(image.program, False)
        return observer, Batch(Machine(image.program, limits, CacheSizes(), False, memo, observer))

    watchers = PerThread(new_watcher)

    def work(unit: WorkUnit) -> tuple[WorkUnit, list[Fault], list[int], list[tuple[Any, ...]]]:
        observer, batch = watchers.own()
        batch.generate(unit.cells.plan, unit.nodes, unit.first, unit.end, Style.NOTHING)
        events = observer.log.copy()
        observer.log.clear()
        return unit, batch.faults, batch.formless_nodes(), events

    errors: dict[int, QueryError] = {}
    pairs: dict[int, dict[tuple[int, int], RulePair]] = {Event.TIED: {}, Event.FELL_BACK: {}}
    for unit, faults, without_form, events in ordered_map(work, units, jobs):
        for fault in faults:
            if fault.node not in errors:
                errors[fault.node] = exception(catalogue, limits, fault)
        if formless:
            formless.note(unit, without_form, (fault.node for fault in faults))
        for event, one, other, node, path in events:
            first, second = rulebook.numbered(one), rulebook.numbered(other)
            pair = RulePair(first, second, image.name("nodes", node), path)
            pairs[event].setdefault((one, other), pair)
    rules: set[int] = set()
    rewrites: set[int] = set()
    for observer, _ in watchers.values():
        for numbers, used in zip((rules, rewrites), observer.used(), strict=True):
            numbers.update(compress(count(), used))
    ties, fallbacks = (list(found.values()) for found in pairs.values())
    return Survey(rules, rewrites, ties, fallbacks, list(errors.values()))
