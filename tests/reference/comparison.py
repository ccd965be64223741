"""Asking the product a case's queries in every way, and comparing with the reference."""

import csv
from collections import Counter
from functools import partial
from typing import NamedTuple

import katr
from katr.errors import LimitError, LoopError, QueryError, QueryFailed, TieError
from katr.runtime.selection import Selection
from katr.syntax.parser import parse
from katr.syntax.queries import query_text
from katr.syntax.source import Source
from katr.theory import Theory
from tests.reference.evaluator import Answer, Evaluator, Loop, Tie, TooLong
from tests.reference.library import Unsupported

# The reference gives up long before the machine does, so what it finishes must not meet a limit.
BUDGET = {"calls": 300, "depth": 40, "size": 100}
LIMITS = katr.Limits(depth=150, path_length=300, value_length=20_000)
# Caches in which a small theory meets every bound. Each has only some made small, because the
# first bound that is met hides the others.
SMALL_CACHES = [
    {"cache_bytes": 6000, "memo_words": 60},
    {"chunk_atoms": 4, "segment_letters": 3, "partial_matches": 2},
    {"credit": 3, "feature_values": 1, "flat_tails": 2, "uses_before_joining": 2},
    {"pending_atoms": 1, "feature_values": 0, "schemes": 0},
    {"uses_before_joining": 1, "rivals": 2},
    {"flat_tails": 1, "section_cells": 11, "cache_bytes": 40_000},
    {"template_guards": 1, "cache_bytes": 0},
]
ERRORS = {QueryFailed: "failure", LoopError: "error", LimitError: "error", TieError: "tie"}
ERRORS[QueryError] = "error"
STOPS = {Loop: "error", Unsupported: "error", Tie: "tie", TooLong: "unknown"}
TSV_ESCAPES = str.maketrans({"\t": r"\t", "\n": r"\n", "\r": r"\r"})


class Disagreement(AssertionError):
    pass


class Expected(NamedTuple):
    """`outcome` is a list of `Answer`s, "failure", "error", "tie", or "unknown" past the budget.

    `calls` is None if a choice was met, as the machine then starts again for each way.
    """

    node: str
    path: tuple
    outcome: object
    calls: list


def reference_for(case, *, strict=False):
    statements = parse(Source("random", case.text_with_table), case.dialect).statements
    return Evaluator(statements, case.dialect, strict=strict, **BUDGET)


def expect(reference, node, path, real_words=False):
    try:
        outcome = reference.query_all(node, path, real_words) or "failure"
    except tuple(STOPS) as stop:
        outcome = STOPS[type(stop)]
    return Expected(node, path, outcome, None if reference.has_chosen else reference.calls)


def same(what, got, expected):
    if got != expected:
        raise Disagreement(f"{what}:\n  the machine:   {got!r}\n  the reference: {expected!r}")


def compile_case(case, folder, limits):
    tables = [folder / "random.csv"] * bool(case.table)
    for table in tables:
        with table.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, case.table[0])
            writer.writeheader()
            writer.writerows(case.table)
    return katr.compile(case.text, dialect=case.dialect, lexicons=tables, limits=limits)


def with_caches(theory, sizes):
    theory = theory.configured()
    vars(theory.engine.pool.sizes).update(sizes)
    return theory


def compare(case, folder):
    """Raise a `Disagreement` if the product and the reference differ on `case`.

    Returns the sums of the machines' counters.
    """
    counts = Counter()
    theory = compile_case(case, folder, LIMITS)
    (folder / "random.katrc").write_bytes(theory.to_bytes())
    loaded = katr.load(folder / "random.katrc", limits=LIMITS)
    for strict in (False, True):
        reference = reference_for(case, strict=strict)
        same("nodes", list(theory.nodes), list(reference.rules))
        same("lexemes", list(theory.lexemes), reference.lexemes())
        queries = [expect(reference, *query) for query in case.queries]
        paradigms = expected_paradigms(reference)
        modes = {"memo": theory, "no memo": theory.configured(memo=False), ".katrc": loaded}
        modes = {mode: variant.configured(strict=strict) for mode, variant in modes.items()}
        for sizes in () if strict else SMALL_CACHES:
            modes[str(sizes)] = with_caches(theory, sizes)
        for mode, variant in modes.items():
            checks = [
                partial(compare_queries, variant, queries),
                partial(compare_batch, variant, queries),
                partial(compare_generation, variant, paradigms),
            ]
            if mode == ".katrc":
                # What one kind of request leaves in the memo must not mislead the next.
                checks = [*reversed(checks), partial(compare_traces, variant, queries)]
            try:
                for check in checks:
                    check()
            except Disagreement as error:
                raise Disagreement(f"{mode}, {strict=}: {error}") from None
            counts += variant.engine.pool.counts()
    if theory.engine.with_real_words() is not theory.engine:
        queries = [expect(reference, *query, real_words=True) for query in case.queries]
        paradigms = expected_paradigms(reference, real_words=True)
        for twin in (modes["memo"], modes["no memo"]):
            compare_queries(Theory.of(twin.engine.with_real_words()), queries)
            compare_batch(Theory.of(twin.engine.with_real_words()), queries)
            compare_generation(Theory.of(twin.engine.with_real_words()), paradigms)
    return counts


def answers_in(results):
    return [Answer(result.value, result.form) for result in results]


def expected_paradigms(reference, real_words=False):
    """The cells of each node for which the reference can decide them all."""
    paradigms = {}
    for node in reference.rules:
        try:
            paths = reference.shown_cells(node)
            cells = [expect(reference, node, path, real_words) for path in paths]
        except tuple(STOPS):
            continue
        if all(cell.outcome != "unknown" for cell in cells):
            paradigms[node] = cells
    return paradigms


def compare_queries(theory, queries):
    for node, path, expected, _ in queries:
        try:
            outcome = answers_in(theory.query_all(node, path))
            same(
                f"first form of {node} {path}", answers_in([theory.query(node, path)]), outcome[:1]
            )
        except tuple(ERRORS) as error:
            outcome = ERRORS[type(error)]
        if expected != "unknown":
            same(f"query {node} {path}", outcome, expected)


def compare_traces(theory, queries):
    for node, path, expected, calls in queries:
        derivation = theory.trace(node, path)
        if expected != "unknown":
            results, error = (
                (d.result for d in [derivation, *derivation.variants]),
                derivation.error,
            )
            outcome = ERRORS[type(error)] if error else answers_in(results)
            same(f"trace {node} {path}", outcome, expected)
        if expected not in ("unknown", "error") and calls is not None:
            same(
                f"calls of {node} {path}",
                calls_under(derivation.call),
                [call[:4] for call in calls],
            )


def calls_under(call):
    inner = [c for attempt in call.attempts for child in attempt.calls for c in calls_under(child)]
    return [(call.node, call.path, call.global_node, call.global_path), *inner]


def compare_batch(theory, queries):
    # A batch has a query on each line, so an atom with a line break cannot be asked.
    queries = [q for q in queries if q.outcome != "unknown" and "\n" not in "".join(q.path)]
    lines = "".join(query_text(q.node, q.path, theory.dialect) + "\n" for q in queries).encode()
    unanswered = {n: q.outcome for n, q in enumerate(queries, 1) if isinstance(q.outcome, str)}
    for atoms in (False, True):
        errors = {}
        rows = theory.query_tsv(lines, atoms=atoms, on_error=errors.__setitem__)
        same("query_tsv", rows.decode(), tsv(queries, atoms))
        same("errors of query_tsv", {n: ERRORS[type(e)] for n, e in errors.items()}, unanswered)


def compare_generation(theory, paradigms):
    if not paradigms:
        return
    cells = [cell for paradigm in paradigms.values() for cell in paradigm]
    results = [(node, path, *answer) for node, path, answer in rows_of(cells)]
    first_errors = {}
    for cell in cells:
        if cell.outcome in ("error", "tie"):
            first_errors.setdefault(cell.node, (cell.node, cell.path, cell.outcome))
    for jobs, shards in [(1, [None]), (2, [None]), (1, [(1, 3), (2, 3), (3, 3)])]:
        errors, generated, rows = [], [], b""
        options = {"nodes": list(paradigms), "jobs": jobs, "on_error": errors.append}
        for shard in shards:
            generated += map(tuple, theory.generate(shard=shard, **options))
        for shard in shards:
            rows += b"".join(theory.generate_tsv(shard=shard, atoms=jobs == 2, **options))
        what = f"generate with {jobs=}, {shards=}"
        same(what, generated, results)
        same(f"TSV of {what}", rows.decode(), tsv(cells, atoms=jobs == 2))
        reported = [(error.node, error.path, ERRORS[type(error)]) for error in errors]
        same(f"errors of {what}", reported, 2 * list(first_errors.values()))
    tables = theory.engine.tabulate(Selection(list(paradigms), on_error=lambda _: None))
    same("tables", forms_in(tables, paradigms), [(*row[:2], row[3]) for row in results])


def forms_in(tables, names):
    """The node, path and form of each row that inflection tables stand for."""

    def spelt(endings, cell, head):
        for offset, text, following in tables.endings(endings):
            if following is None:
                yield tables.cells[cell + offset], head + text
            else:
                yield from spelt(following, cell + offset, head + text)

    return [
        (name, *row)
        for name, (_, table, stems) in zip(names, tables.lexemes(), strict=True)
        for cell, prefix, stem, endings in tables.groups(table)
        for row in spelt(endings, cell, prefix + stems[stem])
    ]


def rows_of(cells):
    answered = [cell for cell in cells if isinstance(cell.outcome, list)]
    return [(cell.node, cell.path, answer) for cell in answered for answer in cell.outcome]


def tsv(cells, atoms):
    rows = [
        (node, " ".join(path), " ".join(answer.value) if atoms else answer.form)
        for node, path, answer in rows_of(cells)
    ]
    return "".join("\t".join(text.translate(TSV_ESCAPES) for text in row) + "\n" for row in rows)


def minimal(case, folder):
    """A case on which the two disagree, less all the lines and queries that it can spare."""

    def disagrees(smaller):
        try:
            compare(smaller, folder)
        except (Disagreement, katr.KatrError) as error:
            return isinstance(error, Disagreement)
        return False

    for size in (64, 16, 5, 4, 3, 2, 1, 3, 2, 1):
        for field in ("queries", "lines"):
            for start in reversed(range(0, len(getattr(case, field)), size if size > 5 else 1)):
                items = getattr(case, field)
                smaller = case._replace(**{field: items[:start] + items[start + size :]})
                case = smaller if disagrees(smaller) else case
    return case
