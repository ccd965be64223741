from functools import cache

import pandas
import pytest
from click.testing import CliRunner

import katr
from katr.authoring import fit, verify
from katr.cli import main
from katr.fitting.results import Difference, FittedEntry, Fitting, Misfit, Nearness
from katr.tables.reader import table_from_text

NOUNS = """#vars $number: sg pl. #vars $case: nom acc. #show <$number $case>.
#citation <sg nom>. #tags Noun=N. #hideInternal.
Noun: <sg nom> == "<root.>"  <sg acc> == "<root.>" m  <pl> == "<plural.>" "<ending>"
    <plural> == "<root.>"  <ending nom> == i  <ending acc> == os.
Neuter: <> == Noun  <sg acc> == "<sg nom>"  <ending> == a.
Cat: <> == Noun <root> == kat.
Dog: <> == Noun <root> == hund <plural> == hynd.
Egg: <> == Neuter <root> == ov.
"""
CELLS = ["N;SG;NOM", "N;SG;ACC", "N;PL;NOM", "N;PL;ACC"]

bundled = cache(katr.load)


def triples(*lines):
    return [dict(zip(("lemma", "form", "features"), line.split(), strict=True)) for line in lines]


def nouns(*paradigms):
    return [
        {"lemma": forms[0], "form": form, "features": cell}
        for forms in paradigms
        for form, cell in zip(forms, CELLS, strict=True)
    ]


def entries(fitting):
    return [(each.parent, each.values) for each in fitting.entries]


def with_lexicon(theory, fitting):
    extended = theory.extended(lexicons=table_from_text("lexicon.csv", fitting.to_csv()))
    assert extended.warnings == theory.warnings
    return extended


def test_a_further_stem_or_feature_is_given_only_where_it_is_needed():
    table = triples(
        "saltō saltās V;IND;PRS;2;SG",
        "saltō saltāvī V;IND;PST;PFV;1;SG",
        "pingō pingis V;IND;PRS;2;SG",
        "pingō pīnxī V;IND;PST;PFV;1;SG",
        "lucror lucrāris V;IND;PRS;2;SG",
        "subeō subīs V;IND;PRS;2;SG",
    )
    assert fit(bundled("latin"), table).to_csv().splitlines() == [
        "name,parent,root,stem perfect,voices,prefix",
        "saltō,VerbA,salt,,,",
        "pingō,VerbC,ping,pīnx,,",
        "lucror,VerbA,lucr,,deponent,",
        "subeō,VerbIre,,,,sub",
    ]


def test_a_word_with_an_error_keeps_its_best_entry():
    table = nouns(["lup", "lupm", "lupi", "lupos"], ["urs", "ursem", "ursi", "ursos"])
    fitting = fit(katr.compile(NOUNS), table)
    assert entries(fitting) == [("Noun", {"root": "lup"}), ("Noun", {"root": "urs"})]
    (misfit,) = fitting.misfits
    assert misfit.nearest == [("Noun", 1), ("Neuter", 3)]
    assert misfit.differences == [(("sg", "acc"), ("ursem",), ("ursm",))]
    assert (fitting.right, fitting.cells) == (7, 8)
    assert fitting.to_text().splitlines()[:3] == [
        "No class fits:",
        "  urs: Noun root=urs: 1 of 4 cells wrong; then Neuter 3",
        "    <sg acc> is ursem, not ursm",
    ]


def test_exceptions_give_the_table_exactly():
    theory = katr.compile(NOUNS + "#sandhi em $ => im .")
    table = nouns(["urs", "ursem", "ursi", "!"], ["bel", "bel", "bela", "bela"])
    table += triples("bel belæ N;PL;NOM")
    fitting = fit(theory, table, exceptions=True)
    assert (fitting.misfits, len(fitting.excepted)) == ([], 2)
    assert fitting.entries[1].values == {"root": "bel", "pl nom": "{bela|belæ}"}
    verdict = verify(with_lexicon(theory, fitting), table, exact=True)
    assert (verdict.passed, verdict.failures) == (8, [])


def test_a_cell_that_follows_an_exception_is_not_listed():
    text = NOUNS.replace("<plural> == hynd", "").replace("== a.", '== a <pl acc> == "<pl nom>".')
    fitting = fit(katr.compile(text), nouns(["os", "os", "ora", "ora"]), exceptions=True)
    assert entries(fitting) == [("Neuter", {"root": "os", "pl nom": "ora"})]


def test_the_cell_that_would_tell_classes_apart():
    fitting = fit(katr.compile(NOUNS), triples("lup lup N;SG;NOM", "bel bela N;PL;NOM"))
    (ambiguity,) = fitting.ambiguous
    assert (ambiguity.lemma, ambiguity.path) == ("lup", ("sg", "acc"))
    assert [(each.parent, each.forms) for each in ambiguity.options] == [
        ("Noun", ("lupm",)),
        ("Neuter", ("lup",)),
    ]
    assert (fitting.misfits, fitting.entries[0].parent) == ([], "Noun")


def test_a_rare_class_that_fits_by_chance_is_reported_with_a_common_one():
    table = triples("cōnsulō cōnsulere V;NFIN", "cōnsulō cōnsuluī V;IND;PST;PFV;1;SG")
    (ambiguity,) = fit(bundled("latin"), table).ambiguous
    assert ("VerbC", {"root": "cōnsul", "stem perfect": "cōnsulu"}) in [
        each[:2] for each in ambiguity.options
    ]


def test_a_row_always_has_the_lemma_of_the_table():
    theory = katr.compile(NOUNS.replace("<plural> == hynd", ""))
    fitting = fit(theory, nouns(["rex", "regm", "regi", "regos"]))
    assert entries(fitting) == [("Noun", {"root": "reg", "sg nom": "rex"})]
    assert [each.lemma for each in fitting.misfits] == ["rex"]


@pytest.mark.parametrize("lemmas", [("Wolf", "Bear"), ("Lup", "Urs"), ("lupere", "ursere")])
def test_lemmas_that_are_no_citation_forms_are_only_names(lemmas):
    table = triples(
        *(f"{lemma} {stem}m N;SG;ACC" for lemma, stem in zip(lemmas, ("lup", "urs"), strict=True))
    )
    fitting = fit(katr.compile(NOUNS), table)
    assert entries(fitting) == [("Noun", {"root": "lup"}), ("Noun", {"root": "urs"})]
    assert "only names" in fitting.to_text()


def test_names_clash_with_nothing():
    theory = katr.compile(NOUNS + "Hen: <> == Noun <root> == hen <x> == Later Ä.")
    lemmas = ["Cat", "Cat2", "kat", "Noun", "Later", "Ä", "Idem", "=a", "-b", "total", "name"]
    table = nouns(*([lemma, f"{lemma}m", f"{lemma}i", f"{lemma}os"] for lemma in lemmas))
    fitting = fit(theory, table)
    names = ["Cat3", "Cat2", "kat2", "Noun2", "Later2", "Ä2", "Idem2", "=a", "-b", "total", "name"]
    assert [each.name for each in fitting.entries] == names
    assert "\n'=a,Noun,'=a\n" in fitting.to_csv()
    extended = with_lexicon(theory, fitting)
    assert [extended.query(name, "sg nom").form for name in names] == lemmas


@pytest.mark.parametrize("dialect", ["katr", "datr"])
def test_a_word_with_a_space(dialect):
    theory = katr.compile(NOUNS, dialect=dialect)
    fitting = fit(theory, nouns(["ice cream", "ice creamm", "ice creami", "ice creamos"]))
    assert entries(fitting) == [("Noun", {"root (text)": "ice cream"})]
    assert with_lexicon(theory, fitting).query("ice cream", "pl nom").form == "ice creami"


def test_a_lemma_of_two_word_classes_gets_two_rows():
    table = triples("fish fishes N;PL", "fish fished V;V.PTCP;PST", "fish fishing V;V.PTCP;PRS")
    fitting = fit(bundled("english"), table)
    assert [each[:3] for each in fitting.entries] == [
        ("fish", "fish", "Noun"),
        ("fish2", "fish", "Verb"),
    ]


def test_cells_that_the_theory_lacks_are_counted_and_left_out():
    table = triples("lup lupi N;PL;NOM", "lup lupe N;SG;VOC", "go went V;PST")
    fitting = fit(katr.compile(NOUNS), table)
    assert entries(fitting) == [("Noun", {"root": "lup"})]
    assert fitting.unknown_tags == {"N;SG;VOC": 1, "V;PST": 1}
    assert [(each.lemma, each.entry) for each in fitting.misfits] == [("go", None)]
    with pytest.raises(katr.UsageError, match="nothing to fit: no shown cell has the tags V;PST"):
        fit(katr.compile(NOUNS), table[2:])


def test_a_cell_that_only_another_class_shows_is_wrong():
    text = NOUNS + "#showif <kind> == pair #then <dual>. Pair: <> == Neuter <kind> == pair"
    text += ' <dual> == "<root.>" e. Eye: <> == Pair <root> == ok.'
    table = nouns(["lup", "lupm", "lupi", "lupos"]) + triples("lup lupe N;DU")
    (misfit,) = fit(katr.compile(text), table).misfits
    assert misfit.differences == [(("dual",), ("lupe",), ())]


def test_a_theory_that_has_only_classes():
    text = "\n".join(NOUNS.splitlines()[:-3])
    table = nouns(["lup", "lupm", "lupi", "lupos"], ["bel", "bel", "bela", "bela"])
    assert entries(fit(katr.compile(text), table)) == [
        ("Noun", {"root": "lup"}),
        ("Neuter", {"root": "bel"}),
    ]


def test_a_class_that_no_lexeme_has():
    text = NOUNS + "Weak: <> == Noun <ending> == en."
    fitting = fit(katr.compile(text), nouns(["oks", "oksm", "oksen", "oksen"]))
    assert entries(fitting) == [("Weak", {"root": "oks"})]


ROOTS = """#vars $C: k t b w d l s r. #show <past> <present> <agent>.
Verb: <> == Pattern:<"<root.>">.
Pattern: <$C#1 $C#2 $C#3 past> == $C#1 a $C#2 a $C#3
    <$C#1 $C#2 $C#3 present> == y a $C#1 $C#2 u $C#3
    <$C#1 $C#2 $C#3 agent> == m u $C#1 $C#2 i $C#3.
Write: <> == Verb <root> == k t b.
#rewrite w => ∅ .
"""
OTHER_SCRIPT = "".join(
    f"#rewrite {a} => {b} .\n" for a, b in zip("ktbdlsr", "κτβδλσρ", strict=True)
)


def cells(node, *forms):
    paths = ("past", "present", "agent")
    return [{"node": node, "path": p, "form": f} for p, f in zip(paths, forms, strict=True)]


def test_a_root_letter_that_shows_in_no_form():
    table = cells("Arrive", "asal", "yasul", "musil") + cells("Turn", "daar", "yadur", "mudir")
    assert entries(fit(katr.compile(ROOTS), table)) == [
        ("Verb", {"root": "wsl"}),
        ("Verb", {"root": "dwr"}),
    ]


def test_a_doubled_root_letter_that_shows_once():
    text = """#vars $C: k t b d l s r. #show <past> <present> <agent>.
    Verb: <> == Pattern:<"<root.>">. Turn: <> == Verb <root> == s b b.
    Pattern: <$C#1 $C#2 $C#2> == Frame:<$C#1 $C#2>.
    Frame: <$C#1 $C#2 past> == $C#1 a $C#2  <$C#1 $C#2> == y a $C#1 o $C#2."""
    fitting = fit(katr.compile(text), cells("Ease", "kal", "yakol", "yakol"))
    assert entries(fitting) == [("Verb", {"root": "kll"})]


def test_roots_in_another_script_than_the_forms():
    table = cells("Study", "δaρaσ", "yaδρuσ", "muδρiσ")
    assert entries(fit(katr.compile(ROOTS + OTHER_SCRIPT), table)) == [("Verb", {"root": "drs"})]


def test_parents_with_paths_and_stems_in_sets():
    text = """#show <sg> <pl>. #vars $kind: weak strong mixed.
    Noun: {sg} == "<stem.>"  {pl weak} == "<stem.>" s  {pl strong} == "<stem.>" en
        {pl mixed} == "<stem.>" ens.
    Cat: {} == Noun:<weak> {stem} == kat.  Ox: {} == Noun:<strong> {stem} == oks."""
    table = [
        {"word": "Hen", "sg": "hen", "pl": "henen"},
        {"word": "Kid", "sg": "kid", "pl": "kidens"},
    ]
    assert fit(katr.compile(text), table).to_csv().splitlines() == [
        "name,parent,{stem}",
        "Hen,Noun:<strong>,hen",
        "Kid,Noun:<mixed>,kid",
    ]


def test_lexemes_from_a_table_in_a_compiled_theory(tmp_path):
    text = "\n".join(NOUNS.splitlines()[:-3])
    rows = [{"name": "a", "parent": "Noun", "root": "kat", "plural": "ket", "gloss": "cat"}]
    katr.compile(text, lexicons=rows).save(tmp_path / "t.katrc")
    frame = pandas.DataFrame(nouns(["fot", "fotm", "feti", "fetos"]))
    calls = []
    fitting = fit(katr.load(tmp_path / "t.katrc"), frame, progress=lambda *pair: calls.append(pair))
    assert (entries(fitting), calls) == ([("Noun", {"plural": "fet", "root": "fot"})], [(1, 1)])


def test_tags_citation_and_show_are_as_in_a_test():
    text = "\n".join(line for line in NOUNS.splitlines() if not line.startswith("#cit"))
    table = triples("lup lupos MANY;ACC;v1")
    options = {"tags": {"pl": "MANY"}, "ignore_tags": "v1", "show": "<pl $case>"}
    fitting = fit(katr.compile(text), table, citation="sg nom", **options)
    assert (entries(fitting), fitting.ambiguous) == ([("Noun", {"root": "lup"})], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [("A: <sg> == a.", "has no #show"), ("#show <sg>. A: <pl> == a.", "no lexeme .* has a form")],
)
def test_a_theory_that_cannot_serve(text, message):
    with pytest.raises(katr.UsageError, match=message):
        fit(katr.compile(text), triples("a a N;SG"))


PLURALS = """#vars $case: nom dat. #show <sg nom> <pl $case>. #citation <sg nom>.
Noun: <> == "<root>"  <pl> == "<stem>" "<suffix>"  <pl dat> == "<pl nom>" n
    <stem> == "<root>"  <suffix> == e.
Day: <> == Noun <root> == tag.
Guest: <> == Noun <root> == gast <stem> == gäst.
Child: <> == Noun <root> == kind <suffix> == er.
"""


def wide(*forms):
    return [dict(zip(("lemma", "sg nom", "pl nom", "pl dat"), (forms[0], *forms), strict=True))]


def test_a_lemma_is_listed_for_one_cell_only():
    fitting = fit(bundled("latin"), triples("ācer ācris ADJ;GEN;SG;MASC"))
    assert fitting.entries[0].values == {"root": "ācr", "positive masculine nominative sg": "ācer"}
    assert not fitting.misfits


def test_a_common_class_wins_a_tie_though_none_of_its_words_ends_so():
    table = triples("doktor doktorlar N;NOM;PL", "duvar duvarda N;LOC;SG")
    assert [each.parent for each in fit(bundled("turkish"), table).entries] == ["Noun", "Noun"]


def test_the_cell_that_would_tell_is_new_and_parts_the_options():
    table = triples("portus portum N;ACC;SG", "lapis lapidis N;GEN;SG", "lapis lapidēs N;NOM;PL")
    ambiguous = fit(bundled("latin"), table).ambiguous
    assert [each.lemma for each in ambiguous] == ["portus", "lapis"]
    for _, path, (first, second, *_) in ambiguous:
        assert path not in [("genitive", "sg"), ("nominative", "sg")]
        assert set(first.forms).isdisjoint(second.forms)


def test_entries_that_share_a_form_in_every_cell_are_no_rivals():
    theory = katr.compile("""#show <sg> <pl>. #citation <sg>.
        One: <sg> == "<root>"  <pl> == "<root>" s.
        Two: <sg> == "<root>"  <pl> == "<root>" { s | en }.
        Cat: <> == One <root> == cat.  Ox: <> == Two <root> == ox.""")
    fitting = fit(theory, [{"lemma": "dog", "sg": "dog"}])
    assert (fitting.right, fitting.ambiguous) == (1, [])


def test_two_values_are_found_that_no_lexeme_has_together():
    fitting = fit(katr.compile(PLURALS), wide("mann", "männer", "männern"))
    assert entries(fitting) == [("Noun", {"root": "mann", "stem": "männ", "suffix": "er"})]


@pytest.mark.parametrize(
    ("listed", "given", "words"),
    [
        ("a", "ab", "is only a, not also b"),
        ("ab", "a", "is also b, not only a"),
        ("a", "", "is a, but the class gives no form"),
        ("", "a", "has no form, but the class gives a"),
    ],
)
def test_a_difference_is_worded_by_its_kind(listed, given, words):
    differences = [Difference(("pl",), tuple(listed), tuple(given))]
    misfit = Misfit("x", FittedEntry("x", "x", "Noun", {}), 1, [Nearness("Noun", 1)], differences)
    assert f"    <pl> {words}" in Fitting(excepted=[misfit]).to_text().splitlines()


@pytest.mark.parametrize("hiding", ["", "#hide Noun."])
def test_a_lemma_wins_over_the_name_of_a_class_in_a_test(hiding):
    theory, table = katr.compile(PLURALS + hiding), wide("Noun", "Noune", "Nounen")
    fitting = fit(theory, table, exceptions=True)
    assert fitting.entries[0].name == "Noun2"
    assert verify(with_lexicon(theory, fitting), table).passed == 3


VARIANTS = """#show <sg> <pl>. #citation <sg>. #hideInternal.
Either: <sg> == "<root>" <pl> == "<root>" {s | en}.
Weak: <sg> == "<root>" <pl> == "<root>" en.
Cow: <> == Either <root> == cow.
Fox: <> == Either <root> == fox.
Ox: <> == Weak <root> == ox.
"""


def test_the_class_that_gives_just_the_listed_forms_is_preferred():
    fitting = fit(katr.compile(VARIANTS), triples("box boxen PL", "box box SG"))
    assert (entries(fitting), fitting.misfits) == ([("Weak", {"root": "box"})], [])


def test_a_word_fits_only_if_no_listed_form_is_lost():
    theory = katr.compile(VARIANTS)
    assert fit(theory, triples("bit bits PL")).misfits == []
    table = triples("bit bits PL", "bit biten PL", "bit bitz PL")
    (misfit,) = fit(theory, table).misfits
    assert misfit.differences == [Difference(("pl",), ("bits", "biten", "bitz"), ("bits", "biten"))]
    assert fit(theory, table, exceptions=True).misfits == []


def test_a_row_that_is_left_out_fails_the_command(tmp_path):
    (tmp_path / "t.katr").write_text(VARIANTS)
    (tmp_path / "f.tsv").write_text("box\tbox\tN;SG\nbox\tboxen\tN;PL\nbox\tboxu\tN;DU\n")
    line = ["fit", str(tmp_path / "t.katr"), str(tmp_path / "f.tsv")]
    statuses = [
        CliRunner().invoke(main, line + more).exit_code for more in ([], ["--skip-unknown"])
    ]
    assert statuses == [1, 0]
