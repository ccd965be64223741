"""The analysis against a literal, exhaustive version of each definition."""

from itertools import combinations, count
from math import log2
from random import Random
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from katr import charts
from katr.charts import analysis as analysis_module
from katr.charts import principal_parts
from katr.charts._search import Differences
from katr.charts.essence import numbered
from katr.charts.principal_parts import group
from katr.errors import InputError
from tests.searches import scaled


def subsets(items, largest):
    return [s for size in range(largest + 1) for s in combinations(items, size)]


def smallest(sets):
    return [s for s in sets if len(s) == len(sets[0])]


@settings(max_examples=scaled(38))
@given(
    st.lists(st.tuples(*[st.sampled_from("abc")] * 5), min_size=1, max_size=9), st.integers(1, 4)
)
def test_agrees_with_brute_force(table, m):
    text = "\n".join(f"c{n} {' '.join(row)}" for n, row in enumerate(table))
    data = charts.analyze(charts.parse(f"IC 0 1 2 3 4\n{text}"), m=m).data
    rows = list(dict.fromkeys(table))
    splits = [[column.index(value) for value in column] for column in zip(*rows, strict=True)]
    kept = [d for d in range(5) if splits.index(splits[d]) == d]
    every, few = subsets(kept, 5), subsets(kept, m)

    def like(c, known):
        return [row for row in rows if all(row[d] == c[d] for d in known)]

    def predicts(c, known, d):
        return all(row[d] == c[d] for row in like(c, known))

    def weight(c, known):
        return sum(map(table.count, like(c, known)))

    def entropy(d, known):
        return fmean(log2(weight(c, known) / weight(c, (*known, d))) for c in table)

    def depth(group):
        ways = [[[r for r in group if r[d] == v] for v in {r[d] for r in group}] for d in kept]
        return min((1 + max(map(depth, way)) for way in ways if len(way) > 1), default=0)

    def cost(c, parts):
        return fmean(min(len(s) for s in subsets(parts, 5) if predicts(c, s, d)) for d in kept)

    def names(sets):
        return [[str(d) for d in s] for s in sets]

    dynamic = {c: smallest([s for s in every if like(c, s) == [c]]) for c in rows}
    static = smallest([s for s in every if all(like(c, s) == [c] for c in rows)])
    pairs = [(c, d) for c in rows for d in kept]
    assert data["static"] == names(static)
    assert list(data["dynamic"].values()) == [names(sets) for sets in dynamic.values()]
    assert data["adaptive"]["depth"] == depth(rows)
    assert not data["unproven"]
    assert data["measures"] == pytest.approx(
        {
            "dynamic_number": fmean(len(sets[0]) for sets in dynamic.values()),
            "cell_predictor_number": fmean(min(cost(c, s) for s in dynamic[c]) for c in rows),
            "predictiveness": fmean(
                fmean([predicts(c, [d], e) for e in kept if e != d] or [0]) for c, d in pairs
            ),
            "class_predictability": fmean(like(c, s) == [c] for c in rows for s in few[1:]),
            "cell_predictability": fmean(
                predicts(c, s, d) for c, d in pairs for s in few if d not in s
            ),
            "entropy": fmean(entropy(d, s) for d in kept for s in few if d not in s),
        }
    )


def test_without_time_the_answer_is_valid_and_marked():
    chart = charts.parse("IC a b c\np x x x\nq y x x\nr x y x\ns x x y")
    analysis = charts.analyze(chart, time_limit=0)
    assert analysis.data["static"] == [["a", "b", "c"]]
    assert "Not proven (static)" in analysis.to_text()


def random_rows(height, width, values):
    random = Random(height)
    columns = [numbered(random.choices(range(values), k=height)) for _ in range(width)]
    return list(zip(*columns, strict=True))


def chart_of(rows):
    lines = (f"c{n} " + " ".join(f"x{value}" for value in row) for n, row in enumerate(rows))
    return charts.parse("\n".join(lines))


def test_a_large_chart_stops_when_the_clock_says_and_its_answers_are_valid(monkeypatch):
    ticks = count()
    monkeypatch.setattr(analysis_module, "monotonic", lambda: next(ticks))
    rows = random_rows(300, 130, 3)
    data = charts.analyze(chart_of(rows), time_limit=40).data
    assert next(ticks) < 40 + 2 * len(rows)
    assert set(data["unproven"]) >= {"static", "dynamic", "adaptive", "predictability"}

    def seen(columns):
        return [tuple(row[int(name) - 1] for name in columns) for row in rows]

    assert len(set(seen(data["static"][0]))) == len(rows)
    for place, sets in enumerate(data["dynamic"].values()):
        assert seen(sets[0]).count(seen(sets[0])[place]) == 1


def test_the_dynamic_sets_of_all_classes_are_bounded(monkeypatch):
    monkeypatch.setattr(principal_parts, "MAX_SETS_OF_ALL_CLASSES", 1000)
    monkeypatch.setattr(principal_parts, "SETS_FOR_ANY_CLASS", 20)
    rows = [tuple(int(row == column // 30) for column in range(90)) for row in range(4)]
    differences = Differences(rows[3:] + rows[:3])
    sizes = [len(found.sets) for found in principal_parts.dynamic_parts(differences, lambda: None)]
    assert sizes == [1000, 20, 20, 20]


@pytest.mark.parametrize(("height", "width", "values"), [(30, 4, 3), (25, 70, 2), (20, 300, 12)])
def test_grouping_agrees_with_its_definition(height, width, values):
    rows = random_rows(height, width, values)
    groups = {n: [{value} for value in row] for n, row in enumerate(rows)}

    def distance(one, other):
        pairs = zip(groups[one], groups[other], strict=True)
        return sum(bool(a - b and b - a) for a, b in pairs)

    joins = group(Differences(rows))
    assert len(joins) == height - 1
    for number, (left, right, apart) in enumerate(joins, height):
        assert (apart, left, right) == min((distance(*p), *p) for p in combinations(groups, 2))
        groups[number] = [a | b for a, b in zip(groups.pop(left), groups.pop(right), strict=True)]


def test_markup_stays_text():
    page = charts.analyze(charts.parse("IC <i> b\n<q> <s> x\nr y x")).to_html()
    assert "&lt;q&gt;" in page
    assert not any(tag in page for tag in ("<i>", "<q>", "<s>"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("q x", "1 cells for 2 columns"),
        ("IC a", "named twice"),
        ("LEXEME go z 1:g", "no class 'z'"),
        ("LEXEME go p 1:g", "no stem 2"),
        ("REFER p 1 -> 2", "not lower"),
    ],
)
def test_a_fault_has_its_line_and_cause(line, cause):
    with pytest.raises(InputError, match=f"<text>:4:.*{cause}"):
        charts.parse(f"IC a b\nTEMPLATE 1S1C 2S1C\np x y\n{line}")


def test_more_columns_than_a_machine_word():
    rows = [f"c{n} " + " ".join("xy"[d == n] for d in range(70)) for n in range(71)]
    data = charts.analyze(charts.parse("\n".join(rows)), m=1).data
    assert [len(parts) for parts in data["static"]] == [70]
    assert data["dynamic"]["c69"] == [["70"]]


def test_grouping_joins_the_nearest_and_counts_a_subset_as_near():
    data = charts.analyze(charts.parse("p a a a\nq b b b\nr a a b\ns a c b")).data
    assert [tuple(join.values()) for join in data["grouping"]] == [(0, 2, 1), (3, 4, 1), (1, 5, 2)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("IC a b\np x y", True), ("p x y\nq y y", True), ("IC: <> == a.", False), ("", False)],
)
def test_looks_like_chart(text, expected):
    assert charts.looks_like_chart(text) == expected


def test_the_text_report_keeps_its_columns_in_order_for_hebrew():
    text = charts.analyze(charts.parse("IC sg pl\nסוס ∅ ים\nסוסה ה ות\n")).to_text()
    assert "\u200eסוס\u200e " in text
