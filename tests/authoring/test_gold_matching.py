"""Which lexeme and cell a gold row means, and when it passes."""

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
    theory = "#show <prs 1 3> <prs 3 1>. See: <prs 1 3> == a <prs 3 1> == b."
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
def test_one_listed_form_will_do_unless_it_is_exact(verify, line, not_generated, not_listed):
    verdict = verify(NOUNS, line)
    assert score(verdict) == PASSES
    assert (verdict.not_generated, verdict.not_listed) == (not_generated, not_listed)
    assert ("--exact" in verdict.to_text()) == bool(not_generated or not_listed)
    exact = score(verify(NOUNS, line, exact=True))
    assert exact == (FAILS if not_generated or not_listed else PASSES)


def test_rows_with_other_tags_for_the_same_cell_list_its_forms_too(verify):
    rows = "cactus cacti N;PL", "cactus cactuses N;PL;LGSPEC1"
    assert score(verify(NOUNS, *rows, exact=True, ignore_tags="LGSPEC*")) == (2, 0, 0)


@pytest.mark.parametrize(
    ("cell", "not_generated"),
    [("cacti / cactuses", 0), ('"cacti, cactuses"', 0), ("{cactuses | cacti | cactu}", 1)],
)
def test_variants_in_a_wide_table(gold_file, cell, not_generated):
    file = gold_file(f"lemma,n.sg,N+Pl\ncactus,cactus,{cell}\ninfo,,–\n", "gold.csv")
    verdict = authoring.verify(katr.compile(NOUNS), file)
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
        ("cantaba cantar V;NFIN", {}, PASSES),
        ("cantar imperfect cantaba", {"gold_format": "tsv"}, PASSES),
    ],
)
def test_declarations_are_the_defaults(verify, row, options, result):
    assert score(verify(DECLARED, row, **options)) == result
