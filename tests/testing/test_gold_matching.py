"""Which lexeme and cell a gold row means, and when it passes."""

from itertools import product

import pytest

import katr
from katr import authoring
from katr.formats import export

NOUNS = """
#vars $n: sg pl. #show <$n>.
Noun: <sg> == "<root>" <pl> == "<root>" s.
Dog: <root> == dog <> == Noun.
Info: <root> == info <pl> == ! <> == Noun.
Cactus: <root> == cactus <pl> == {cacti | cactuses} <> == Noun.
"""
AGREEMENT = """
#vars $s $o: 1 3. #vars $sn $on: sg pl. #show <$s $sn $o $on>.
See: <$s $sn $o $on> == Subject:<$s $sn> Object:<$o $on> ona.
Subject: <1 sg> == ni <1 pl> == tu <3 sg> == a <3 pl> == wa.
Object: <1 sg> == ni <1 pl> == tu <3 sg> == m <3 pl> == wa.
"""
RINGS = """
#show <inf> <pst> <ptcp>.
Verb: <inf> == "<root>" <pst> == "<root>" ed <ptcp> == "<root>" ed.
Weak: <root> == ring <> == Verb.
Strong: <root> == ring <pst> == rang <ptcp> == rung <> == Verb.
"""


@pytest.fixture
def verify(gold_file):
    """Lines such as `dog+Pl: dogs` are a group of GiellaLT tests, and any others are TSV."""

    def run(theory, *lines, **options):
        if ": " in lines[0]:
            text = "Tests:\n  group:\n" + "".join(f"    {line}\n" for line in lines)
            file = gold_file(text.replace("    next:", "  next:"), "gold.yaml")
        else:
            file = gold_file("".join("\t".join(line.split(" ")) + "\n" for line in lines))
        return authoring.verify(katr.compile(theory), file, **options)

    return run


def score(verdict):
    return verdict.passed, len(verdict.failures), verdict.untested


PASSES, FAILS, UNTESTED = (1, 0, 0), (0, 1, 0), (0, 0, 1)


@pytest.mark.parametrize(
    ("tags", "right", "wrong"),
    [
        ("V;1;SG;3;PL", "niwaona", "waniona"),
        ("V;3;PL;1;SG", "waniona", "niwaona"),
        ("V;Sg1;Pl3", "niwaona", "tumona"),
        ("V;1;SG;1;SG", "niniona", "nituona"),
        ("V;1;PL;1;SG", "tuniona", "nituona"),
        ("V;NOM(1,SG);ACC(3,PL)", "niwaona", "waniona"),
        ("V;ACC(PL;3);NOM(SG;1)", "niwaona", "waniona"),
    ],
)
def test_order_decides_among_cells_with_the_same_tags(verify, tags, right, wrong):
    assert score(verify(AGREEMENT, f"see {right} {tags}")) == PASSES
    assert score(verify(AGREEMENT, f"see {wrong} {tags}")) == FAILS


def test_a_tag_counts_as_often_as_it_comes(verify):
    assert score(verify(AGREEMENT, "see niniona V;1;SG")) == UNTESTED
    assert score(verify(NOUNS, "dog dogs N;PL;PL")) == UNTESTED


def test_order_decides_where_the_theory_has_a_feature_more(verify):
    theory = "#show <act 1 3> <act 3 1>. See: <act 1 3> == a <act 3 1> == b."
    assert score(verify(theory, "see b V;3;1")) == PASSES
    assert score(verify(theory, "see a V;3;1")) == FAILS


def test_tags_that_fit_cells_with_different_forms_pass_on_neither(verify):
    theory = "#show <short pl> <long pl>. Dog: <short> == dogs <long> == doggies."
    tags = {"short": "", "long": ""}
    (failure,) = verify(theory, "dog dogs N;PL", tags=tags).failures
    assert "fit cells with different forms: Dog:<short pl>, Dog:<long pl>" in failure.error
    assert score(verify(theory, "dog dogs N;PL", "dog doggies N;PL", tags=tags)) == PASSES
    assert score(verify(theory.replace("doggies", "dogs"), "dog dogs N;PL", tags=tags)) == PASSES
    assert score(verify(theory, "dog+N+Pl: ~doggies", tags=tags)) == FAILS


@pytest.mark.parametrize(
    ("show", "tags", "features"),
    [
        ("prs 3 sg", None, "V;PRS;NOM(3,SG)"),
        ("prs nom 3 sg", None, "V;PRS;NOM(3,SG)"),
        ("prs s", {"s": "NOM(SG,3)"}, "V;PRS;NOM(3;SG)"),
        ("prs s", {"s": "NOM(3,SG)"}, "V;PRS;3;SG"),
        ("p n o", {"p": "NOM(3)", "n": "NOM(SG)", "o": "ACC(1,SG)"}, "V;ACC(1,SG);NOM(3,SG)"),
        ("pl pss 1 sg acc", None, "N;ACC(PL;PSS(1,SG))"),
    ],
)
def test_brackets(verify, show, tags, features):
    theory = f"#show <{show}> <other>. Go: <{show}> == right <> == wrong."
    assert score(verify(theory, f"go right {features}", tags=tags)) == PASSES


def test_a_bracket_keeps_its_features_to_its_role(verify):
    theory = "#show <nom 1 acc 3> <nom 3 acc 1>. See: <nom 1> == a <nom 3> == b."
    assert score(verify(theory, "see b V;ACC(1);NOM(3)")) == PASSES
    tags = {"pl": "NOM(3,PL)"}
    assert score(verify(NOUNS, "dog dogs N;ACC(3,PL)", tags=tags)) == UNTESTED
    assert score(verify(NOUNS, "dog dogs N;ACC(PL)")) == UNTESTED


@pytest.mark.parametrize("gold_format", [None, "unimorph"])
@pytest.mark.parametrize("tags", ["N;PL", "PL", "plural"])
def test_features_may_come_before_the_form(verify, tags, gold_format):
    assert score(verify(NOUNS, f"dog {tags} dogs", gold_format=gold_format)) == PASSES


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("dog+N+Plu: ~dogs", UNTESTED),
        ("dog+N+Sgl: []", UNTESTED),
        ("~dog+N+Plu: dogs", UNTESTED),
        ("dog+N: ~dogs", UNTESTED),
        ("cat+N+Pl: []", UNTESTED),
        ("Dog plurl !", UNTESTED),
        ("dog+N+Sg+Pl: []", PASSES),
        ("info+N+Pl: []", PASSES),
        ("~dog+N+Pl: dogz", PASSES),
        ("~dog+N+Pl: [dogz, dogs]", FAILS),
        ("cactus+N+Pl: [cacti, ~cactuses]", FAILS),
        ("info #DEF# N;PL", PASSES),
        ("dog #DEF# N;PL", FAILS),
    ],
)
def test_negative_tests(verify, line, result):
    assert score(verify(NOUNS, line, gold_format="tsv" if "!" in line else None)) == result


def test_a_negative_test_with_an_unknown_tag_and_no_show(verify):
    assert score(verify("Go: <past> == went.", "go+V+Psat: ~went", "go+V+Prt: ~goed")) == (1, 0, 1)


def test_groups_and_negated_keys_are_tests_of_their_own(verify):
    verdict = verify(NOUNS, "dog+N+Pl: dogs", "~dog+N+Pl: dogs", "next:", "dog+N+Pl: dogz")
    assert (verdict.passed, [failure.line for failure in verdict.failures]) == (1, [4, 6])


@pytest.mark.parametrize(
    ("line", "not_generated", "not_listed"),
    [
        ("cactus+Pl: [cactuses, cacti]", 0, 0),
        ("cactus+Pl: cactuses", 0, 1),
        ("dog+Pl: [dogs, dogz, doge]", 2, 0),
    ],
)
def test_a_cell_must_have_just_the_listed_forms(verify, line, not_generated, not_listed):
    strict, lenient = verify(NOUNS, line), verify(NOUNS, line, exact=False)
    differs = bool(not_generated or not_listed)
    assert (score(strict), score(lenient)) == (FAILS if differs else PASSES, PASSES)
    assert (strict.to_dict()["inexact"], lenient.inexact) == (differs, 0)
    assert ("--no-exact" in strict.to_text()) == differs
    assert ("not listed: cacti" in strict.to_junit()) == bool(not_listed)
    for verdict in (strict, lenient):
        assert (verdict.not_generated, verdict.not_listed) == (not_generated, not_listed)


def test_rows_with_other_tags_for_the_same_cell_list_its_forms_too(verify):
    rows = "cactus cacti N;PL", "cactus cactuses N;PL;LGSPEC1"
    assert score(verify(NOUNS, *rows, exact=True, ignore_tags="LGSPEC*")) == (2, 0, 0)


@pytest.mark.parametrize(
    ("cell", "not_generated"),
    [("cacti / cactuses", 0), ('"cacti, cactuses"', 0), ("{cactuses | cacti | cactu}", 1)],
)
def test_variants_in_a_wide_table(gold_file, cell, not_generated):
    file = gold_file(f"lemma,n.sg,N+Pl\ncactus,cactus,{cell}\ninfo,,–\n", "gold.csv")
    verdict = authoring.verify(katr.compile(NOUNS), file, exact=False)
    assert (verdict.passed, verdict.not_listed, verdict.not_generated) == (3, 0, not_generated)


def test_a_wide_cell_may_be_one_form_with_a_slash_or_an_empty_one(gold_file):
    theory = katr.compile("#show <sg> <pl>. Or: <sg> == and/or <pl> == ∅.")
    verdict = authoring.verify(theory, gold_file("lemma,sg,pl\nOr,and/or,∅\n"), exact=True)
    assert score(verdict) == (2, 0, 0)


def test_an_alternative_gives_real_words(verify):
    theory = "#show <pst>. Realise: <pst> == realise d.\n#alternative ise => ize ."
    assert score(verify(theory, "realise+Prt: [realized, realised]", exact=True)) == PASSES
    assert score(verify(theory, "realise+Prt: ~realized")) == FAILS
    rows = [{"node": "Realise", "path": "pst", "form": "realise (ize)d"}]
    assert score(authoring.verify(katr.compile(theory), rows, exact=True)) == PASSES


def test_one_homograph_gives_all_the_rows(verify):
    verdict = verify(RINGS, "ring ring V;NFIN", "ring rang V;PST", "ring ringed V.PTCP")
    assert score(verdict) == (2, 1, 0)
    assert "would pass, but one lexeme has to give all" in verdict.failures[0].error
    assert score(verify(RINGS, "ring rang V;PST", "ring rung V.PTCP", exact=True)) == (2, 0, 0)


def test_a_gap_is_not_filled_from_a_homograph(verify):
    theory = RINGS.replace("<pst> == rang", "<pst> == !")
    rows = "ring ring V;NFIN", "ring ringed V;PST", "ring rung V;V.PTCP"
    assert score(verify(theory, *rows)) == (2, 1, 0)
    assert score(verify(theory, *rows[1:])) == (1, 1, 0)


def test_homographs_may_share_a_cell_with_several_forms(verify):
    rows = "ring ring V;NFIN", "ring rang V;PST", "ring ringed V;PST", "ring rung V;V.PTCP"
    assert score(verify(RINGS, *rows, exact=True)) == (3, 0, 0)


def test_groups_and_marks_part_homographs(verify):
    rows = "ring+V+Prt: rang", "next:", "ring+V+Prc: ringed"
    assert score(verify(RINGS, *rows)) == (2, 0, 0)
    rows = "ring+Hom1+V+Prt: rang", "ring+Hom2+V+Prt: ringed", "ring+Hom2+V+Prc: ringed"
    assert score(verify(RINGS, *rows, ignore_tags="Hom*", exact=True)) == (3, 0, 0)
    rows = *rows, "ring+Hom1+V+Prc: ringed"
    assert score(verify(RINGS, *rows, ignore_tags="Hom*")) == (3, 1, 0)


def test_a_noun_and_a_verb_with_one_lemma(verify):
    theory = """#show #if <is> == noun #then <sg> <pl> #else <inf> <pst> #endif.
        Band: <is> == noun <sg> == ring <pl> == rings.
        Sound: <is> == verb <inf> == ring <pst> == rang."""
    assert score(verify(theory, "ring rings PL", "ring rang PST", exact=True)) == (2, 0, 0)
    assert score(verify(theory, "ring+Pl: rings", "ring+Prt: ~rang")) == (1, 1, 0)


def test_paralex_lexemes_with_one_label_are_tested_apart(tmp_path):
    export(katr.compile(RINGS), tmp_path / "p.zip", citation="inf")
    renamed = RINGS.replace("Weak", "One").replace("Strong", "Two")
    assert score(authoring.verify(katr.compile(renamed), tmp_path / "p.zip")) == (6, 0, 0)
    without_rung = katr.compile(renamed.replace("<ptcp> == rung", ""))
    assert score(authoring.verify(without_rung, tmp_path / "p.zip")) == (5, 1, 0)


@pytest.mark.parametrize(
    "key", ["PV/e+nipa+V+Cnj", "IC+PV/e+nipa+v1+Sem/Act+V+Cnj", "PV/e+nipa+Cnj", "PV/e+Nipa+V+Cnj"]
)
def test_tags_before_the_lemma_and_ignored_ones(verify, key):
    theory = "#show <ind> <cnj>. Nipa: <ind> == ninipan <cnj> == e-nipayan."
    options = {"tags": {"cnj": "PV/e;Cnj"}, "ignore_tags": ["v1, ic", "Sem/*"]}
    assert score(verify(theory, f"{key}: e-nipayan", **options)) == PASSES
    assert score(verify(theory, f"{key}: ninipan", **options)) == FAILS


def test_what_is_unknown_in_an_analysis_is_named(verify):
    verdict = verify(NOUNS, "RdplW+PV/e+cat+v1+N+Pl: x", "IC+dog+v1+N+Pl: dogs")
    assert (verdict.unknown_lemmas, verdict.unknown_tags) == ({"cat": 1}, {"IC+v1+N+Pl": 1})
    assert "does not know IC, v1 (see also --ignore-tags)" in verdict.to_text()


DECLARED = """
#citation <inf> <sg>.
#tags imperfect=PST;IPFV Verb=V Noun=N .
#show <inf> <imperfect> <sg>.
Verb: <inf> == "<root>" ar <imperfect> == "<root>" aba <sg> == "<root>" a.
Noun: <sg> == "<root>" ar.
Sing: <root> == cant <> == Verb.
Song: <root> == cant <> == Noun.
"""


@pytest.mark.parametrize(
    ("row", "options", "result"),
    [
        ("cantar cantaba V;PST;IPFV", {}, PASSES),
        ("cantar cantaba IPFV;PST", {}, PASSES),
        ("cantar cantaba V;imperfect", {}, PASSES),
        ("cantar cantar N;SG", {}, PASSES),
        ("cantar cantar V;SG", {}, FAILS),
        ("cantar canta N;SG", {}, FAILS),
        ("cantar cantar ADJ;SG", {}, UNTESTED),
        ("cantar cantaba V;IMPF", {"tags": {"imperfect": "IMPF"}}, PASSES),
        ("cantar cantaba V;PST;IPFV", {"tags": {"imperfect": "IMPF"}}, UNTESTED),
        ("cantar cantar V;NFIN", {"citation": "imperfect"}, UNTESTED),
        ("cantaba cantar V;NFIN", {}, UNTESTED),
        ("canta cantar V;NFIN", {}, UNTESTED),
        ("cantar imperfect cantaba", {"gold_format": "tsv"}, PASSES),
    ],
)
def test_declarations_are_the_defaults(verify, row, options, result):
    assert score(verify(DECLARED, row, **options)) == result


@pytest.mark.parametrize(
    ("show", "tags", "result"),
    [
        ("1 sg 3 pl", "V;NOM(3,SG);ACC(1,PL)", UNTESTED),
        ("1 sg 3 pl", "V;3;PL;1;SG", UNTESTED),
        ("1 sg 3 pl", "V;1;PL;3;SG", UNTESTED),
        ("1 sg 3 pl", "V;3;PL;ACC(1,SG)", UNTESTED),
        ("1 sg 3 pl", "V;XYZ(1,SG);FOO(3,PL)", UNTESTED),
        ("1 sg 3 pl", "V;SG;1;PL;3", PASSES),
        ("1 sg 3 pl", "V;DAT(3,PL);ACC(1,SG)", PASSES),
        ("3 sg 3 pl", "V;NOM(3,PL);ACC(3,SG)", UNTESTED),
        ("masc fem", "V;FEM;MASC", UNTESTED),
        ("ki vi pst", "V;PST;VI;KI", UNTESTED),
        ("ki vi pst", "V;PST;KI;VI", PASSES),
        ("3sg 1pl", "V;SG;3;PL;1", PASSES),
        ("ind 1 3", "V;3;1", UNTESTED),
        ("obj 3 pl ag 1 sg", "V;AG(1,SG);OBJ(3,PL)", PASSES),
        ("obj 3 pl ag 1 sg", "V;AG(3,PL);OBJ(1,SG)", UNTESTED),
        ("pl 1 sg", "N;PSS(1,PL);SG", UNTESTED),
        ("sg pl 1", "N;PSS(1,PL);SG", PASSES),
    ],
)
def test_order_must_agree_even_with_one_cell(verify, show, tags, result):
    theory = f"#vars $class: ki vi. #vars $agr: 3sg 1pl. #show <{show}>. See: <> == x."
    assert score(verify(theory, f"see x {tags}")) == result


def test_another_order_is_named_and_passes_no_negative_test(verify):
    verdict = verify("#show <1 3>. See: <> == x.", "see+V+3+1: []")
    assert score(verdict) == UNTESTED
    assert "another order of the tags V+3+1 (see --tags)\n  for V+3+1, there is <1 3>" in (
        verdict.to_text()
    )


def test_without_show_the_subject_is_asked_first(verify):
    theory = "See: <1 3> == a <3 1> == b."
    assert score(verify(theory, "See a V;ACC(3);NOM(1)", gold_format="unimorph")) == PASSES


@pytest.mark.parametrize("tags", ["N;PSS(1,PL);SG", "N;SG;PSS(1,PL)"])
def test_the_features_of_a_bracket_are_neighbours(verify, tags):
    theory = "#show <sg 1 pl> <pl 1 sg>. Ev: <sg 1 pl> == evimiz <pl 1 sg> == evlerim."
    assert score(verify(theory, f"ev evimiz {tags}")) == PASSES
    assert score(verify(theory, f"ev evlerim {tags}")) == FAILS
    assert score(verify(theory, "ev evimiz N;PSS(1,SG);PL")) == FAILS


def test_a_bracket_that_fits_two_cells_names_them(verify):
    theory = "#show <sg 1 sg> <1 sg sg>. Ev: <sg> == a <1> == b."
    (failure,) = verify(theory, "ev a N;PSS(1,SG);SG").failures
    assert "different forms: Ev:<sg 1 sg>, Ev:<1 sg sg>" in failure.error


@pytest.mark.parametrize("extra", ["neg", "passive", "subj", "fut", "pl", "1", "fem", "aorist"])
def test_a_marked_cell_does_not_stand_in(verify, extra):
    verdict = verify(f"#show <prf {extra}>. Walk: <> == x.", "walk x V;PRF")
    assert score(verdict) == UNTESTED
    assert f"for V;PRF, there is <prf {extra}>" in verdict.to_text()


def test_the_unmarked_cell_is_taken_and_the_summary_says_so(verify):
    theory = "#vars $v: active passive. #show <$v pst>. Walk: <active> == a <passive> == b."
    verdict = verify(theory, "walk a V;PST", "walk b V;PST;PASS")
    assert verdict.assumptions == ["1 test matched by leaving out active (see --tags)"]
    assert verdict.assumptions[0] in verdict.to_text()
    assert score(verdict) == (2, 0, 0)
    assert score(verify(theory, "walk b V;PST")) == FAILS


@pytest.mark.parametrize(
    "show", ["#show <pst sg> <pst pl>.", "#vars $n: one pl. #show <pst $n> <ptcp pst>."]
)
def test_tags_may_leave_a_category_open(verify, show):
    theory = f"{show} Be: <pst> == was <ptcp> == been "
    assert score(verify(theory + ".", "be was V;PST")) == PASSES
    for plural in ("were", "!"):
        (failure,) = verify(f"{theory} <pst pl> == {plural}.", "be was V;PST").failures
        assert "fit cells with different forms" in failure.error


def test_the_atom_n_is_not_the_noun_tag(verify):
    theory = "#show <m sg> <n sg>. X: <m sg> == us <n sg> == um."
    assert score(verify(theory, "X um N;SG")) == UNTESTED
    assert score(verify(theory, "X um SG;n;N")) == PASSES
    assert score(verify(theory, "X us SG;M;N")) == PASSES
    assert score(verify(theory, "X um N;NEUT;SG", tags={"n": "NEUT"})) == PASSES
    assert score(verify(theory, "X um SG;N", tags={"n": "N"})) == PASSES
    assert score(verify("#show <a sg>. X: <> == um.", "X um ADJ;SG")) == UNTESTED


def test_a_first_column_of_forms_is_tested(gold_file):
    theory = katr.compile("#show <sg> <pl>. Dog: <sg> == dogzz <pl> == dogs.")
    assert score(authoring.verify(theory, gold_file("sg,pl\ndog,dogs\n", "g.csv"))) == (1, 1, 0)


MIXED = """
#show <inf> <pst> <ptcp>. #citation <inf>.
Verb: <inf> == "<root>" <pst> == "<root>" ed <ptcp> == "<root>" ed.
One: <root> == ring <ptcp> == rung <> == Verb.
Two: <root> == ring <pst> == rang <> == Verb.
"""


@pytest.mark.parametrize(
    "rows", [("ring rang V;PST", "ring rung V;V.PTCP"), ("ring+Prt: rang", "ring+Prc: rung")]
)
def test_a_repeated_row_is_not_another_homograph(verify, rows):
    assert score(verify(MIXED, *rows, *rows)) == (1, 1, 0)


@pytest.mark.parametrize(
    ("rows", "result"),
    [
        ("ring,rang,rung\nring,ringed,ringed", (2, 2, 0)),
        ("ring,rang / rong,rung", (1, 1, 0)),
        ("ring,rang,ringed\nring,ringed,rung", (4, 0, 0)),
    ],
)
def test_one_lexeme_gives_a_row_of_a_wide_table(gold_file, rows, result):
    file = gold_file(f"lemma,pst,ptcp\n{rows}\n", "g.csv")
    assert score(authoring.verify(katr.compile(MIXED), file)) == result


def test_a_negative_test_holds_for_every_homograph(verify):
    (failure,) = verify(MIXED, "ring+V+Prt: ~rang").failures
    assert (failure.query, failure.actual) == ("Two:<pst>", "rang")
    assert score(verify(MIXED, "ring+V+Prt: [ringed, ~rang]")) == FAILS
    assert score(verify(MIXED.replace("== rang", "== !"), "ring+V+Prt: []")) == FAILS
    marked = "ring+Hom1+V+Prt: ~rang", "ring+Hom1+V+Prc: rung"
    assert score(verify(MIXED, *marked, ignore_tags="Hom*")) == (2, 0, 0)
    assert score(verify(MIXED, marked[0], ignore_tags="Hom*")) == FAILS


def test_lemmas_are_guessed_only_without_a_citation_cell(verify):
    theory = "#show <sg> <pl>. Dog: <sg> == dog <pl> == dogs."
    guessed = verify(theory, "dogs dog N;SG")
    assert score(guessed) == PASSES
    assert "guessed to be in the cell <pl>" in guessed.to_text()
    declared = verify(f"#citation <sg>. {theory}", "dogs dog N;SG")
    assert score(declared) == UNTESTED
    assert "--citation '<pl>' would find more" in declared.to_text()


CLASSES = "N PROPN V ADJ ADV PRO DET NUM ADP CONJ PART INTJ AUX ART COMP CLF SCONJ IDEO"


@pytest.mark.parametrize("show", ["#show <sg>.", ""])
def test_a_row_passes_only_with_the_word_class_of_its_lexeme(verify, show):
    for own, named in product(CLASSES.split(), repeat=2):
        theory = f"{show} #tags Word={own}. Word: <sg> == so. So: <> == Word."
        verdict = verify(theory, f"So so {named};SG", gold_format="unimorph")
        assert verdict.passed == (own == named), (own, named)


def test_another_word_class_is_named(verify):
    text = verify("#show <sg>. #tags Up=ADP. Up: <sg> == up.", "up up ADV;SG").to_text()
    assert "another word class than ADV;SG" in text
    assert "the theory tags up as ADP" in text


def test_a_feature_of_all_of_a_node_s_words_is_no_word_class(verify):
    assert score(verify("#show <sg>. #tags Cow=FEM. Cow: <sg> == cow.", "cow cow N;SG")) == PASSES


@pytest.mark.parametrize(
    ("atom", "tag"),
    [
        ("imp", "IMP"),
        ("subj", "SBJV"),
        ("Subj", "SBJV"),
        ("pos", "POS"),
        ("ind", "IND"),
        ("comp", "CMPR"),
        ("prt", "PST"),
    ],
)
@pytest.mark.parametrize("is_shown", [True, False])
def test_an_abbreviation_with_two_meanings_needs_its_tag(verify, atom, tag, is_shown):
    theory = f"#show <{atom} sg>." * is_shown + f" Go: <{atom} sg> == go."
    verdict = verify(theory, f"Go go V;{tag};SG")
    assert score(verdict) == (0, 0, 1)
    assert f"#tags {atom}={tag} ." in verdict.to_text()
    assert score(verify(f"#tags {atom}={tag}. {theory}", f"Go go V;{tag};SG")) == PASSES
    assert score(verify(theory, f"Go+V+{atom}+Sg: go")) == PASSES


def test_a_lemma_comes_from_a_citation_cell_that_the_lexeme_shows():
    theory = katr.compile(
        """#citation <inf> <sg>. #hideInternal.
        #show #if <kind> == verb #then <inf> <past> #else <sg> <pl> #endif.
        Word: <> == "<root>" <inf> == "<root>" en.
        Noun: <> == Word <kind> == noun <pl> == "<root>" s.
        Hound: <> == Noun <root> == dog."""
    )
    verdict = authoring.verify(theory, [{"lemma": "dog", "form": "dogs", "features": "N;PL"}])
    assert (verdict.passed, verdict.untested) == (1, 0)
