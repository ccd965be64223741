"""Lexemes that behave alike share a table. Work is judged by counters, not clocks."""

import io
from itertools import groupby, product

import pytest

import katr
from katr.formats import export
from katr.runtime.schedule import Schedule
from katr.runtime.selection import Selection
from tests.reference import lines
from tests.reference.comparison import forms_in, with_caches

ROOTS = ["".join(letters) for letters in product("ptk", "aie", "mnl", "aie", "gdsn")]
HEAD = "#vars $case: nom acc gen . #vars $vowel: a e i . #vars $any . #show <$case> .\n"
SUFFIXES = "Case: <nom> == s  <acc> == e m  <gen> == i s .\n"


def theory_of(rules, roots=ROOTS, own=lambda root: ""):
    words = (f"W{root}: <> == Word <root> == {' '.join(root)} {own(root)} .\n" for root in roots)
    return katr.compile(rules + "\n" + "".join(words))


def tables_of(theory):
    """They must stand for just the rows that the plain routes give."""
    tables = theory.engine.tabulate(Selection())
    plain = theory.configured(memo=False).generate()
    assert forms_in(tables, theory.lexemes) == [(row.node, row.path, row.form) for row in plain]
    return tables


def table_count(tables):
    return len({lexeme.table for lexeme in tables.lexemes()})


def spelling(tables, theory, node):
    """The prefix, the stem and the endings of each of a lexeme's groups."""
    _, table, stems = list(tables.lexemes())[theory.lexemes.index(node)]
    return [
        (prefix, stems[stem], [ending.text for ending in tables.endings(endings)])
        for _, prefix, stem, endings in tables.groups(table)
    ]


def test_a_stem_gives_back_just_the_letters_that_a_rewrite_needs():
    theory = theory_of(HEAD + SUFFIXES + 'Word: <> == "<root.>" Case . #sandhi g s => x .')
    tables = tables_of(theory)
    assert spelling(tables, theory, "Wpamag") == [("", "pama", ["x", "gem", "gis"])]
    assert spelling(tables, theory, "Wpaman") == [("", "paman", ["s", "em", "is"])]
    assert table_count(tables) == 2
    counts = theory.engine.pool.counts()
    assert (counts["schemes"], counts["copied_forms"]) == (1, 3 * len(ROOTS))


def test_harmony_gives_a_table_for_each_vowel_and_takes_no_letter_back():
    harmony = "#vars $c: $any - $vowel . #rewrite V => $vowel#1 // $vowel#1 $c* _ . #atom V .\n"
    theory = theory_of(HEAD + harmony + 'Word: <> == "<root.>" l V r  <nom> == "<root.>" .')
    tables = tables_of(theory)
    assert spelling(tables, theory, "Wkanid") == [("", "kanid", ["", "lir", "lir"])]
    assert table_count(tables) == 3


def test_a_long_right_context_does_not_split_the_tables():
    rule = "#vars $c: $any - $vowel . #rewrite $vowel => á / _ $c* $vowel $c* ‿ .\n"
    tables = tables_of(theory_of(HEAD + SUFFIXES + rule + 'Word: <> == "<root.>" Case .'))
    assert table_count(tables) == 1


def test_prefixes_stay_apart_from_the_stems():
    rules = 'Word: <nom> == "<root.>"  <acc> == g e "<root.>" t  <gen> == "<past.>" e .'
    theory = theory_of(HEAD + rules, own=lambda root: f"<past> == o {' '.join(root)}")
    tables = tables_of(theory)
    expected = [("", "tilas", [""]), ("ge", "tilas", ["t"]), ("", "otilas", ["e"])]
    assert spelling(tables, theory, "Wtilas") == expected
    assert (table_count(tables), next(tables.lexemes()).stems) == (1, ("pamag", "opamag"))


def test_a_prefix_that_clashes_becomes_a_part_of_the_stem():
    theory = theory_of(HEAD + 'Word: <> == i n "<root.>" . #sandhi n p => m p .')
    tables = tables_of(theory)
    assert spelling(tables, theory, "Wpamag") == [("", "impamag", ["", "", ""])]
    assert spelling(tables, theory, "Wtamag") == [("in", "tamag", ["", "", ""])]


def test_a_root_and_a_pattern_share_a_scheme():
    rules = """C1: <$any> == $any .  C2: <$any#1 $any#2> == $any#2 .  C3: <$any> == C2:<> .
        Word: <nom> == C1:<"<root.>".> a C2:<"<root.>".> a C3:<"<root.>".>
              <> == y a C1:<"<root.>".> C2:<"<root.>".> u C3:<"<root.>".> u ."""
    theory = theory_of(HEAD + rules, list(map("".join, product("ptk", "mnl", "gds"))))
    tables = tables_of(theory)
    assert spelling(tables, theory, "Wkls") == [("", "kalas", [""]), ("ya", "klus", ["u", "u"])]
    assert theory.engine.pool.counts()["schemes"] == 1


def test_variants_that_are_written_alike_are_one_ending():
    theory = theory_of(HEAD + 'Word: <> == "<root.>" {s | z} . #sandhi n s => n z .')
    tables = tables_of(theory)
    assert spelling(tables, theory, "Wpaman") == [("", "pama", ["nz"] * 3)]
    assert spelling(tables, theory, "Wpamad") == [("", "pamad", ["s", "z"] * 3)]


def test_many_variants_that_begin_alike_may_leave_one_line():
    choices = " ".join(["{s | z}"] * 8)
    theory = theory_of(
        f'#show <> . Word: <> == "<root.>" a {choices} . #sandhi z => s .', ROOTS[:2]
    )
    rows = b"".join(theory.generate_tsv()).decode()
    assert rows == "".join(f"W{root}\t\t{root}assssssss\n" for root in ROOTS[:2])
    assert theory.engine.pool.counts()["branching_tails"] > 0


def test_variants_with_different_stems_are_copied_and_those_written_alike_are_one():
    rules = 'Word: <> == {"<root.>" | "<past.>" | i "<past.>"} Case . #sandhi g s => x .'
    rules += " #sandhi k s => x . #sandhi i p => p ."
    theory = theory_of(
        HEAD + SUFFIXES + rules, own=lambda root: f"<past> == {' '.join(root[:4])} k"
    )
    tables_of(theory)
    counts = theory.engine.pool.counts()
    assert counts["copied_forms"] == counts["forms"]
    forms = [row.form for row in theory.generate(nodes=["Wpamag", "Wtaman"]) if "nom" in row.path]
    assert forms == ["pamax", "tamans", "tamax", "itamax"]


def test_a_stem_is_written_once_for_all_the_groups_that_have_it():
    rules = 'Word: <> == "<root.>" Case  <acc> == "<past.>" .'
    theory = theory_of(HEAD + SUFFIXES + rules, own=lambda root: f"<past> == o {' '.join(root)}")
    tables_of(theory)
    assert theory.engine.pool.counts()["reused_stems"] == len(ROOTS) - 1


def test_an_affix_inside_a_compound_gives_back_the_letter_that_the_second_root_needs():
    rules = 'Word: <> == "<root.>" Case "<head.>" Case . #sandhi m t => n t . #sandhi g s => x .'
    theory = theory_of(HEAD + SUFFIXES + rules, own=lambda root: f"<head> == {root[0]} o g")
    tables = tables_of(theory)
    assert spelling(tables, theory, "Wpamag")[1] == ("", "pamagempog", ["em"])
    assert spelling(tables, theory, "Wtamag")[:2] == [
        ("", "tamaxto", ["x"]),
        ("", "tamagentog", ["em"]),
    ]
    assert theory.engine.pool.counts()["split_runs"] > 0


@pytest.mark.parametrize("value", ["fem", "a a a", "unnamed"])
def test_a_feature_in_a_slot_is_read_once_for_a_lexeme(value):
    rules = 'Word: <> == "<root.>" Case:<"<kind.>"> . Case: <> == o  <fem> == a  <a a a> == u .'
    theory = theory_of(HEAD + rules, own=lambda root: f"<kind> == {value if 'a' in root else 'm'}")
    assert table_count(tables_of(theory)) == (1 if value == "unnamed" else 2)
    assert theory.engine.pool.counts()["scans"] < 30


def deep_theory(slots):
    names = [f"s{slot}" for slot in range(slots)]
    classes = (f"#vars ${name}: {name}a {name}b {name}c {name}d ." for name in names)
    rules = (f"<{name}{end}> == {name}{end} <>" for name in names for end in "abcd")
    show = f"#show <{' '.join(f'${name}' for name in names)}> ."
    word = 'Word: <> == "<root.>" Chain:<> . #sandhi g s => x .'
    return theory_of(
        f"{' '.join(classes)} {show} Chain: <> == {' '.join(rules)} . {word}", ROOTS[:4]
    )


def test_a_deep_paradigm_is_a_graph_even_for_a_lexeme_that_is_like_no_other():
    lone = {"name": "Lone", "parent": "Word", "root": "lone", "s0a s1a": "odd"}
    tables = tables_of(deep_theory(7).extended(lexicons=[[lone]]))
    assert len(tables.columns["lexeme stems"]) < 20
    assert len(tables.columns["ending cells"]) < len(tables.cells) / 10


def test_the_deep_lexemes_of_a_shape_are_run_together_and_keep_their_order():
    rows = [
        {"name": f"N{n}", "parent": "Word", "root": f"w{n}", f"x{n % 3}": "y"} for n in range(9)
    ]
    theory = deep_theory(7).extended(lexicons=[rows])
    names, shapes = [row["name"] for row in rows], theory.engine.image.column("nodes", "shape")
    schedule = Schedule(theory.engine.catalogue, theory.limits, names, None)
    schedule.keep_lexemes_whole()
    assert len(list(groupby(shapes[node] for unit in schedule for node in unit.nodes))) == 3
    lexemes = list(theory.engine.tabulate(Selection(names)).lexemes())
    assert [theory.engine.image.name("nodes", lexeme.node) for lexeme in lexemes] == names
    assert [lexeme.stems for lexeme in lexemes] == [(row["root"],) for row in rows]


def test_the_endings_of_a_deep_paradigm_grow_with_its_slots_and_not_its_cells():
    tables = tables_of(deep_theory(7))
    assert len(tables.cells) == 4**7
    endings = len(tables.columns["ending cells"])
    assert (table_count(tables), endings < 150) == (2, True)


def test_schemes_outlast_the_templates_that_they_were_made_from():
    theory = with_caches(deep_theory(6), {"cache_bytes": 200_000})
    tables_of(theory)
    counts = theory.engine.pool.counts()
    assert (counts["traces"], counts["schemes"], counts["forgettings"]) == (4**6, 1, 0)
    assert counts["forgotten_cells"] > 1


def test_cells_of_other_word_classes_are_not_visited():
    shows = "#vars $n $m: 1 2 3 4 5 6 7 8 9 . #show <verb $n $m> .\n"
    theory = theory_of(HEAD + SUFFIXES + shows + 'Word: <$case> == "<root.>" Case:<$case> .')
    tables_of(theory)
    assert theory.engine.pool.counts()["traces"] == 3


def test_a_cell_that_loops_leaves_the_others_in_the_table():
    theory = theory_of(HEAD + SUFFIXES + 'Word: <> == "<root.>" Case  <acc> == <acc> .', ROOTS[:5])
    errors = []
    tables = theory.engine.tabulate(Selection(on_error=errors.append))
    assert [(error.node, error.path) for error in errors] == [(w, ("acc",)) for w in theory.lexemes]
    assert spelling(tables, theory, "Wpamag") == [("", "pamag", ["s"]), ("", "pamag", ["is"])]


def test_tables_take_the_extras_of_the_formats():
    rules = '#show <nom> . #tags Word=N . Word: <> == "<root.>"  <gen> == ! .'
    theory = theory_of(HEAD + rules, ROOTS[:2])
    tables = theory.engine.tabulate(
        Selection(), extras=theory.engine.word_classes().extras()._replace(gap="-")
    )
    found = [row[1:] for row in forms_in(tables, theory.lexemes)[:3]]
    assert found == [(("N", "nom"), "pamag"), (("N", "acc"), "pamag"), (("N", "gen"), "-")]
    assert len(forms_in(tables, theory.lexemes)) == 6


@pytest.mark.parametrize("part", ["prefix", "stem", "ending"])
@pytest.mark.parametrize("text", ["", "\\=", "-", '\\"', "\\.", "A\\:", "\\\\", "\\\u2028", "$"])
def test_a_letter_is_escaped_by_the_whole_form_in_whichever_part_it_is(part, text):
    given = {"prefix": "", "stem": "", "ending": ""} | {part: text}
    rules = f'Word: <nom> == {given["prefix"]} "<root.>" {given["ending"]}  <> == <nom> n .'
    stems = [given["stem"], f"{given['stem']} a", f"b {given['stem']}"]
    words = "".join(f"W{at}: <> == Word <root> == {stem} .\n" for at, stem in enumerate(stems))
    theory = katr.compile(f"{HEAD}{rules}\n{words}")
    results = list(theory.configured(memo=False).generate())
    expected = {"tsv": lines.tsv(results), "jsonl": lines.jsonl(results)}
    expected |= {"theorem": lines.theorem(results, "katr"), "csv": lines.spreadsheet(results)}
    for name, wanted in expected.items():
        export(theory, stream := io.BytesIO(), format=name)
        assert stream.getvalue().decode() == wanted
    assert theory.engine.pool.counts()["copied_forms"] >= len(expected) * 6


@pytest.mark.parametrize("text", ["a", "\\=", '\\"', "\\\\", "\\\u2028", "\u2026", ""])
def test_one_stem_among_many_is_escaped(text):
    rules = """#vars $n: 1 2 3 4 5 6 . #show <$n> .
        Word: <$n> == "<root.>" $n "<head.>"  <3> == "<odd.>" ."""
    words = (f"W{n}: <> == Word <root> == r{n} <head> == h{n} <odd> == {text} ." for n in range(3))
    theory = katr.compile("\n".join([rules, *words]))
    results = list(theory.configured(memo=False).generate())
    expected = {"tsv": lines.tsv(results), "jsonl": lines.jsonl(results)}
    for name, wanted in (expected | {"csv": lines.spreadsheet(results)}).items():
        export(theory, stream := io.BytesIO(), format=name)
        assert stream.getvalue().decode() == wanted


def test_a_call_that_doubles_at_each_step_is_traced_at_once():
    steps = "".join(f"N{at}: <> == Drop:<N{at + 1} N{at + 1}> .\n" for at in range(60))
    rules = 'N60: <> == Test:<"<root.>"> . Test: <$any> == . Word: <> == "<root.>" N0 .'
    theory = theory_of(HEAD + steps + "Drop: <> == .\n" + rules, ROOTS[:3])
    assert [row.form for row in theory.generate()][::3] == ROOTS[:3]
    assert theory.engine.pool.counts()["copied_forms"] == 9
