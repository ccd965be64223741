"""The theories that are written from charts."""

import io
import re
from unicodedata import normalize

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import katr
from katr import authoring, charts, formats
from katr.charts.notation import escape
from katr.charts.theories import writing
from katr.charts.theories.covering import Covering, applied
from katr.charts.theories.hierarchy import PLANS
from tests.searches import scaled

CELLS = ["V;NFIN"] + [
    f"V;{kind};{person};{number}"
    for kind in ("IND;PRS", "SBJV;PRS", "NEG;IMP")
    for number in ("SG", "PL")
    for person in "123"
]
PRESENT, SUBJUNCTIVE = ["o", "as", "a", "amos", "áis", "an"], ["e", "es", "e", "emos", "éis", "en"]
IS_STRESSED = [True, True, True, False, False, True]


def verb_class(name, weak="∅", strong="∅", hard="", soft=""):
    vowels = [strong if is_stressed else weak for is_stressed in IS_STRESSED]
    present = [f"{v}-{hard}{ending}" for v, ending in zip(vowels, PRESENT, strict=True)]
    subjunctive = [f"{v}-{soft}{ending}" for v, ending in zip(vowels, SUBJUNCTIVE, strict=True)]
    return " ".join([name, f"{weak}-{hard}ar", *present, *subjunctive, *subjunctive])


VERBS = charts.parse(
    "\n".join(
        [
            "IC " + " ".join(CELLS),
            "TEMPLATE " + "1S1C2S2C " * 13 + "no\\ 1S1C2S2C " * 6,
            verb_class("contar", "o", "ue"),
            verb_class("pensar", "e", "ie"),
            verb_class("jugar", "u", "ue"),
            verb_class("errar", "e", "ye"),
            verb_class("buscar", hard="c", soft="qu"),
            verb_class("hablar"),
            "KEYS hablar FREQ=9",
            "KEYS contar FREQ=2",
            "LEXEME contar contar 1:c 2:nt",
            "LEXEME pensar pensar 1:p 2:ns",
            "LEXEME jugar jugar 1:j 2:g",
            "LEXEME errar errar 1:∅ 2:rr",
            "LEXEME buscar buscar 1:bu 2:s",
            "LEXEME hablar hablar 1:ha 2:bl",
        ]
    )
)


def rules_of(text, node):
    sentence = re.search(rf"(?ms)^{node}:\n(.*?)\.$", re.sub(" *%.*", "", text))[1]
    return [line.strip() for line in sentence.splitlines() if line.strip()]


def triples(theory):
    stream = io.BytesIO()
    formats.export(theory, stream, format="unimorph", on_warning=pytest.fail)
    return sorted(tuple(line.split("\t")) for line in stream.getvalue().decode().splitlines())


def chart_triples(chart):
    return sorted((lexeme, form, cell) for lexeme, cell, form in charts.forms(chart))


def with_features(chart):
    return katr.compile(charts.theory_text(chart), strict=True)


def one_class(cells):
    names = " ".join(cell.replace(" ", "\\ ") for cell in cells)
    endings = " ".join(f"e{'x' * place}" for place in range(len(cells)))
    return charts.parse(f"IC {names}\nTEMPLATE {'1S1C ' * len(cells)}\nc {endings}\nLEXEME w c 1:w")


def test_the_commonest_class_is_the_default():
    text = charts.theory_text(VERBS)
    assert rules_of(text, "Class_hablar") == ["<> == Verb"]
    assert "<ending ind prs 1 pl> == amos  % hablamos" in text
    assert "#show <nfin> <$mood prs $person $number> <neg imp $person $number> ." in text


def test_without_freq_the_class_with_most_members_is_the_default():
    chart = charts.parse("IC a\nTEMPLATE 1S1C\nx i\ny o\nLEXEME p y 1:p\nLEXEME q y 1:q")
    assert rules_of(charts.theory_text(chart), "Class_y") == ["<> == Paradigm"]


def test_an_alternation_is_stated_once_and_apart_from_the_endings():
    text = charts.theory_text(VERBS)
    assert rules_of(text, "Class_pensar") == [
        "<> == Verb",
        "<base> == Alternation_contar:<>",
        '<grade 1> == "<stem 1>" ie "<stem 2>"',
        '<grade 2> == "<stem 1>" e "<stem 2>"',
    ]


def test_a_change_at_the_stems_edge_leaves_the_endings_alone():
    assert rules_of(charts.theory_text(VERBS), "Class_buscar") == [
        "<> == Verb",
        '<base> == "<stem 1>" "<stem 2>" c',
        '<base sbjv> == "<stem 1>" "<stem 2>" qu',
    ]


def test_a_periphrasis_is_a_referral():
    text = charts.theory_text(VERBS)
    assert '<neg imp> == no , "<sbjv prs>"' in rules_of(text, "Verb")


def test_the_theory_passes_its_table_and_gives_it_back():
    theory = with_features(VERBS)
    assert theory.query("contar", "neg imp 2 sg").form == "no cuentes"
    assert triples(theory) == chart_triples(VERBS)
    verdict = authoring.verify(theory, [row._asdict() for row in charts.forms(VERBS)], exact=True)
    assert (verdict.passed, verdict.untested) == (6 * len(CELLS), 0)
    assert not theory.warnings


def test_by_default_a_path_is_its_cells_name_and_other_paths_fail():
    named = katr.compile(charts.theory_text(VERBS, feature_paths=False))
    assert named.query("contar", ["V;IND;PRS;1;SG"]).form == "cuento"
    for theory, path in (named, ["ind", "prs"]), (with_features(VERBS), ["V;IND;PRS;1;SG"]):
        with pytest.raises(katr.QueryError):
            theory.query("contar", path)


@pytest.mark.parametrize(
    ("cells", "paths"),
    [
        ("V;PST V.PTCP;PST V;NFIN", "nfin, pst, ptcp pst"),
        ("V;1;PRS;IND V;2;PRS;IND V;1;SBJV;PST", "1 prs ind, 1 pst sbjv, 2 prs ind"),
        ("N;SG PSS1P", "n sg, pss1p"),
        ("N;SG V;PST", "n sg, v pst"),
        ("N;IN+ESS;SG N;NOM(3,SG) N;SG/PL N;SG+PL", "in-ess sg, nom-3-sg, sg-pl, sg-pl_2"),
        ("V;1;SG;3;PL V;3;PL;1;SG V;3;SG;1;PL", "1 sg 3 pl, 3 pl 1 sg, 3 sg 1 pl"),
        ("V;1;SG V;SG;1 V", "v, v 1 sg, v sg 1"),
        ("N;SG N;SG;PSS1S N;ENDING", "ending, sg, sg pss1s"),
    ],
)
def test_tags_become_features_and_come_back(cells, paths):
    chart = one_class(cells.split())
    theory = with_features(chart)
    assert ", ".join(sorted(" ".join(r.path) for r in theory.generate())) == paths
    assert triples(theory) == chart_triples(chart)


@pytest.mark.parametrize(
    ("cells", "paths"),
    [
        (["pres.ind.1sg", "Nom Sg"], ["pres ind 1 sg", "nom sg"]),
        (["nom.sg", "gen.sg", "pl.gen"], ["nom sg", "gen sg", "gen pl"]),
        (["a.b", "A.b", "c.d"], ["a.b", "A.b", "c d"]),
    ],
)
def test_other_names_are_split_in_one_order_and_stay_apart(cells, paths):
    chart = one_class(cells)
    theory = with_features(chart)
    forms = [row.form for row in charts.forms(chart)]
    assert [theory.query("w", path.split()).form for path in paths] == forms
    verdict = authoring.verify(theory, [row._asdict() for row in charts.forms(chart)])
    assert verdict.passed == len(cells)


@pytest.mark.parametrize("sandhi", ["", "SANDHI b e => b a"])
def test_a_lemma_that_is_no_cells_form_comes_back(sandhi):
    chart = charts.parse(
        "IC V;NFIN V;PST\nTEMPLATE 1S 1S1C\nc ∅ ed\nLEXEME walk c 1:walk\n"
        f"LEXEME log\\ in c 1:log\\ in\nLEXEME be c 1:is\nLEXEME give\\ up c 1:yield\n{sandhi}"
    )
    assert triples(with_features(chart)) == chart_triples(chart)


def test_each_word_class_has_its_own_default():
    chart = charts.parse(
        "IC N;SG N;PL V;NFIN V;PST\nTEMPLATE 1S1C 1S1C 1S1C 1S1C\nn ∅ s !∅ !∅\nv !∅ !∅ ∅ ed\n"
        "LEXEME cat n 1:cat\nLEXEME walk v 1:walk"
    )
    text = charts.theory_text(chart)
    assert rules_of(text, "Class_n") + rules_of(text, "Class_v") == ["<> == Noun", "<> == Verb"]
    assert triples(katr.compile(text)) == chart_triples(chart)


@pytest.mark.parametrize("name", ["verbs.csv", "my words (1) 5%.tsv"])
def test_the_lexemes_go_to_a_table(tmp_path, name):
    (tmp_path / "words").mkdir()
    table = tmp_path / "words" / name
    charts.write_theory(VERBS, tmp_path / "verbs.katr", lexicon=table)
    assert "\ncontar:" not in (tmp_path / "verbs.katr").read_text("utf-8")
    assert "contar,Class_contar,c,nt" in table.read_text("utf-8").replace("\t", ",")
    theory = katr.load(tmp_path / "verbs.katr", lexemes="Class_contar name=x stem 1=m stem 2=str")
    assert theory.query("x", "ind prs 1 sg").form == "muestro"
    assert triples(katr.load(tmp_path / "verbs.katr")) == chart_triples(VERBS)


def test_a_lexeme_that_a_table_would_change_stays_in_the_theory(tmp_path):
    chart = charts.parse(
        "IC N;SG\nTEMPLATE 1S1C\nc s\nLEXEME a c 1:=1\nLEXEME b c 1:ox\nLEXEME c c 1:cat\n"
        "CLASS hiss s z\nSANDHI ox [:hiss:] => oxen"
    )
    charts.write_theory(chart, tmp_path / "t.katr", lexicon=tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8").splitlines()[2:] == ["c,Class_c,cat"]
    assert triples(katr.load(tmp_path / "t.katr")) == chart_triples(chart)


@pytest.mark.parametrize(
    ("theory", "lexicon"),
    [("t.csv", "t.csv"), ("t.katr", "t.xlsx"), ("t.katr", "no/t.csv"), ("no/t.katr", "t.csv")],
)
def test_neither_file_is_written_unless_both_can_be(tmp_path, theory, lexicon):
    with pytest.raises((katr.UsageError, OSError)):
        charts.write_theory(VERBS, tmp_path / theory, lexicon=tmp_path / lexicon)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("head", "start"), [("V", ()), ("ADJ", ()), ("A", ("a",)), ("ADP", ("adp",))]
)
def test_which_first_tags_are_left_out_of_paths(head, start):
    theory = with_features(one_class([f"{head};SG", f"{head};PL"]))
    assert [result.path for result in theory.generate()] == [(*start, "sg"), (*start, "pl")]


def test_the_text_and_the_file_of_a_theory_are_the_same(tmp_path):
    charts.write_theory(VERBS, tmp_path / "verbs.katr")
    assert (tmp_path / "verbs.katr").read_text(encoding="utf-8") == charts.theory_text(VERBS)


def test_a_theory_with_other_forms_is_refused(monkeypatch):
    monkeypatch.setattr(writing, "realize", lambda chart, lexemes: [(0, 0, "other")])
    with pytest.raises(katr.KatrError, match=r"would not match.*w:<a> is \['we'\]"):
        charts.theory_text(one_class(["a"]))


PATHS = st.lists(st.sampled_from("abcd"), min_size=1, max_size=4).map(tuple)


@pytest.mark.parametrize("has_sets", [True, False])
@given(st.dictionaries(PATHS, st.tuples(*[st.sampled_from(["x", "y", None])] * 2), min_size=1))
def test_rules_give_what_is_wanted_without_ties(has_sets, cells):
    wanted, inherited = zip(*cells.values(), strict=True)
    rules = Covering(list(cells), has_sets=has_sets).rules(wanted, inherited)
    assert all(w in (None, got) for w, got in zip(wanted, applied(rules, inherited), strict=True))
    for at, (left, _) in enumerate(rules):
        rivals = [other for other, _ in rules[:at] if len(other.atoms) == len(left.atoms)]
        assert not any(other.cells & left.cells for other in rivals)


def random_chart(random):
    """Its classes are variations on each other, and some of its columns are alike."""
    cells = [f"V;{a};{b}{c}" for a in ("PRS", "PST", "FUT") for b in "123" for c in ("", ";PL")]
    values = ["∅", "a-x", "a-ky", "a-kz", "a-kx", "b-y", "b-z", "∅-∅-p", "!∅", "!∅", "!w", "!2Sq"]
    rows = [random.choices(values[:8], k=12)]
    for _ in range(random.randint(1, 12)):
        rows.append(
            [random.choice(values) if random.random() < 0.3 else v for v in random.choice(rows)]
        )
    future = random.choice(["3C1S1C2S2C ", "will\\ 3C1S1C2S2C "])
    lines = [f"IC {' '.join(cells)} V;PRS;1~2", f"TEMPLATE {'3C1S1C2S2C ' * 12}{future * 6}1S1C"]
    for n, row in enumerate(rows):
        again = [random.choice(values) if random.random() < 0.15 else v for v in row[:6]]
        lines.append(f"c{n} {' '.join(row + again)} {random.choice(['!∅', '!∅', 'v'])}")
        stems = random.choice(["1:s 2:t", f"1:s\nREFER c{n} 2 -> 1"])
        lines.append(f"LEXEME w{n} c{n} {stems}")
        if random.random() < 0.3:
            lines.append(f"GAPS w{n} => {' '.join(random.sample(cells, 5))}")
    return charts.parse("\n".join(lines))


@settings(max_examples=scaled(15))
@given(st.randoms(use_true_random=True))
def test_without_sandhi_the_first_plan_always_gives_the_forms(random):
    chart = random_chart(random)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writing, "PLANS", PLANS[:1])
        theory = with_features(chart)
    assert theory.dialect == "katr"
    assert triples(theory) == sorted(set(chart_triples(chart)))


def test_plain_datr_says_why_and_still_states_a_base_once():
    cells = [f"V;{p};{n};{t}" for t in ("PRS", "PST") for p in "123" for n in ("SG", "PL")]
    row = " ".join(f"{vowel}-{ending}" for vowel in "ia" for ending in "bcdefg")
    chart = charts.parse(
        f"IC {' '.join(cells)}\nTEMPLATE {'1S1C2S2C ' * 12}\nc {row}\n"
        f"d {row.replace('a-', 'u-')}\nLEXEME sing c 1:s 2:ng\nLEXEME odd d 1:x,y 2:z"
    )
    text = charts.theory_text(chart)
    assert "a form of odd, which has a comma" in text
    assert rules_of(text, "Class_d") == ["<> == Verb", '<base pst> == "<stem 1>" u "<stem 2>"']
    assert triples(katr.compile(text)) == chart_triples(chart)


def test_a_class_has_the_alternation_of_one_class_and_the_endings_of_another(monkeypatch):
    def with_other_endings(line):
        return re.sub(r"-\S+", r"\g<0>x", line)

    plain, mixed = map(with_other_endings, (verb_class("comer"), verb_class("mover", "o", "ue")))
    chart = charts.parse(
        f"{VERBS.text}\n{plain}\n{mixed}\nLEXEME m mover 1:m 2:v\nKEYS comer FREQ=2"
    )
    monkeypatch.setattr(writing, "PLANS", PLANS[:1])
    monkeypatch.setattr("katr.charts.theories.hierarchy._LEAST_SAVING", 0)
    text = charts.theory_text(chart)
    assert len(rules_of(text, "Class_mover")) <= 4
    assert triples(katr.compile(text)) == chart_triples(chart)


AWKWARD = st.text("abSÄ1 ,∅-!%/*\\'\"|{}~:.<>#$=;+()\u0301\u200e\xa0ש", min_size=1, max_size=4)
RESERVED = st.sampled_from(["Verb", "Idem", "Fail", "stem", "base", "ending", "lemma", "Total"])
TEXTS = (AWKWARD | RESERVED).map(lambda text: normalize("NFC", text))
NAMES = st.lists(st.sampled_from(["V", "N", "1", "SG", "PST"]) | TEXTS, min_size=1, max_size=4)


@given(
    st.lists(st.tuples(st.sampled_from(";. "), NAMES), min_size=1, max_size=4),
    st.dictionaries(TEXTS, TEXTS, min_size=1, max_size=3),
)
def test_awkward_names_and_stems_keep_their_forms(tmp_path_factory, names, stems):
    cells = dict.fromkeys(normalize("NFC", sign.join(parts)) for sign, parts in names)
    lines = ["IC " + " ".join(map(escape, cells)), "TEMPLATE" + " 1S1C" * len(cells)]
    lines.append("c " + " ".join(f"e{place}" for place in range(len(cells))))
    lines += [f"LEXEME {escape(name, ':')} c 1:{escape(stem)}" for name, stem in stems.items()]
    chart, folder = charts.parse("\n".join(lines)), tmp_path_factory.mktemp("theory")
    charts.write_theory(chart, folder / "t.katr", lexicon=folder / "t.csv")
    forms = [result.form for result in katr.load(folder / "t.katr").generate()]
    assert sorted(forms) == sorted(row.form for row in charts.forms(chart))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("stem", [" ", "\xa0", "\u200e", "\u0301", ","])
def test_a_stem_that_a_table_cannot_hold_gives_no_warning(stem, tmp_path):
    chart = charts.parse(f"IC a\nTEMPLATE 1S1C\nc e\nLEXEME x c 1:b\nLEXEME y c 1:{escape(stem)}")
    charts.write_theory(chart, tmp_path / "t.katr", lexicon=tmp_path / "t.csv")
    forms = [result.form for result in katr.load(tmp_path / "t.katr").generate()]
    assert sorted(forms) == sorted(row.form for row in charts.forms(chart))


@pytest.mark.parametrize("feature_paths", [True, False])
@pytest.mark.parametrize("cell", ["V.::", "a::b", "::", "a:::b", "A::b"])
def test_colons_in_a_cell_are_not_dimension_marks(cell, feature_paths):
    chart = charts.parse(f"IC {escape(cell)}\nTEMPLATE 1S1C\nc e\nLEXEME w c 1:st")
    theory = katr.compile(charts.theory_text(chart, feature_paths=feature_paths))
    assert [(result.path, result.form) for result in theory.generate()] == [((cell,), "ste")]


def test_lexemes_with_gaps_inherit_from_their_class_and_state_only_the_gaps():
    gaps = "GAPS buscar hablar => " + " ".join(cell for cell in CELLS if "NEG" in cell)
    chart = charts.parse(f"{VERBS.text}\n{gaps}")
    text = charts.theory_text(chart)
    assert rules_of(text, "Class_buscar_with_gaps") == ["<> == Class_buscar", "<neg> == !"]
    assert "% 1 lexeme: buscar\nClass_buscar:" in text
    assert "qu  % busque" in text
    assert triples(katr.compile(text)) == chart_triples(chart)


def test_a_class_with_a_cell_that_needs_no_stem_is_no_word_beside_its_table(tmp_path):
    text = "IC a b\nTEMPLATE 1S1C 1S1C\nwalk ∅ ed\ngo ∅ !went\n"
    chart = charts.parse(text + "LEXEME walk walk 1:walk\nLEXEME go go 1:go\n")
    charts.write_theory(chart, tmp_path / "t.katr", lexicon=tmp_path / "t.csv")
    forms = [row.form for row in katr.load(tmp_path / "t.katr").generate()]
    assert forms == ["walk", "walked", "go", "went"]
