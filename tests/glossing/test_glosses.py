import io
import os
import shutil
import subprocess

import pytest
from click.testing import CliRunner

import katr
from katr import formats
from katr.cli import main
from katr.errors import QueryError, UsageError

LATIN = katr.load("latin")
NOUNS = """
#vars $number: singular plural . #show <$number> .
Noun:  <singular> == "<root>" <plural> == "<root>" s .
Dog:   <> == Noun <root> == dog .
Sheep: <> == Noun <root> == sheep <plural> == <root> .
Cow:   <> == Noun <root> == cow <plural> == {Noun | kine} .
"""


def lines(theory, text, **options):
    theory = katr.compile(theory) if isinstance(theory, str) else theory
    words = formats.gloss(theory, text, **options).words
    return " ".join(word.segmented for word in words), " ".join(word.gloss for word in words)


def run(*words):
    return CliRunner().invoke(main, words, catch_exceptions=False)


@pytest.mark.parametrize(
    ("grammar", "text", "segmented", "gloss"),
    [
        ("latin", "laudābāmus", "laud-ā-bā-mus", "praise-STEM-IND.IPFV.PST-ACT.1PL"),
        ("latin", "rosam", "ros-am", "rose-ACC.SG"),
        ("turkish", "kapılarımızın", "kapı-lar-ımız-ın", "door-PL-1PL.POSS-GEN"),
        ("swahili", "utajibu", "u-ta-jibu", "2SG-IND.FUT-answer"),
        ("english", "Go:<past sg 3>", "went", "go.PST[3SG]"),
    ],
)
def test_bundled_grammars_need_no_help(grammar, text, segmented, gloss):
    assert lines(katr.load(grammar), text) == (segmented, gloss)


@pytest.mark.parametrize(
    ("rules", "root", "segmented", "gloss"),
    [
        ('<pl> == ge "<root>" t', "mach", "ge-mach-t", "PL-come_out-PL"),
        ('<pl> == "<root>" - "<root>"', "burung", "burung~burung", "come_out~PL"),
        ('<pl> == "<root>" "<root>"', "burung", "burung~burung", "come_out~PL"),
        ('<pl> == um^ "<root>" .\n#rewrite um^s => sum', "sulat", "s<um>ulat", "<PL>come_out"),
        (
            '<> == <x "<root .>"> <x $a $b $c pl> == $a u $b i $c a',
            "k t b",
            "kutiba",
            "come_out\\PL",
        ),
        ('<pl> == "<root>" s', "t-shirt", "t\u2011shirt-s", "come_out-PL"),
        ('<pl> == "<root>" -s', "dog", "dog-s", "come_out-PL"),
        ('<pl> == di , "<root>"', "dog", "di dog", "PL come_out"),
        ('<> == "<root .>" N . N: <pl> ==', "dog", "dog", "come_out[PL]"),
        ('<> == "<root .>" N . N: <pl> == s .\n#rewrite s => ∅', "dog", "dog", "come_out.PL"),
        (
            '<pl> == "<root>" LinkVowel s . LinkVowel: <> == e',
            "x",
            "x-e-s",
            "come_out-LINK_VOWEL-PL",
        ),
        ('<pl> == "<root>" N:<> . N: <> == s', "dog", "dog-s", "come_out-PL"),
        ('<$a> == "<root>" $a', "dog", "dog-pl", "come_out-PL"),
        ("<pl> ==", "dog", "∅", "come_out[PL]"),
    ],
)
def test_the_leipzig_conventions(rules, root, segmented, gloss):
    text = f"#vars $a $b $c . ComeOut: <> == C <root> == {root} . C: {rules} ."
    assert lines(text, "ComeOut:<pl>") == (segmented, gloss)


def test_declared_and_given_tags_and_glosses_are_used():
    text = f"""{NOUNS} #tags plural=MANY . #label gloss <gloss> . Dog: <gloss> == hound \\; cur ."""
    assert lines(text, "dogs")[1] == "hound-MANY"
    assert lines(text, "dogs", tags={"plural": "PAUC"})[1] == "hound-PAUC"
    assert lines(LATIN, "laudābāmus", tags={"stem": "TH"})[1].startswith("praise-TH-")


def test_a_sentence_keeps_its_capitals_and_punctuation_and_tells_its_doubts():
    example = formats.gloss(katr.compile(NOUNS), "Dogs, (Cow:<plural>) and 3 sheep; kine !")
    assert [(word.form, word.segmented, word.gloss) for word in example.words] == [
        ("Dogs,", "Dog-s,", "dog-PL"),
        ("(cows)", "(cow-s)", "cow-PL"),
        ("and", "and", "?"),
        ("3", "3", "3"),
        ("sheep;", "sheep;", "sheep.SG"),
        ("kine!", "kine!", "cow.PL"),
    ]
    assert [warning.message for warning in example.warnings] == [
        "no lexeme has the form 'and', so its gloss is ?",
        "'sheep' is glossed as Sheep:<singular>, but may be Sheep:<plural>",
    ]


def test_an_alternative_gives_real_words():
    assert lines(f"{NOUNS}\n#alternative g s => gz .", "dogz dogs") == (
        "dog-z dog-s",
        "dog-PL dog-PL",
    )


def test_bad_input_is_refused():
    theory = katr.compile(NOUNS)
    with pytest.raises(QueryError, match="did you mean 'Dog'"):
        formats.gloss(theory, "Dogg:<plural>")
    for text in ("Dog:<plural", "", " ! "):
        with pytest.raises(UsageError):
            formats.gloss(theory, text)
    with pytest.raises(UsageError, match="gb4e or expex"):
        formats.gloss(theory, "dogs").to_latex("linguex")


def test_text_is_aligned_and_wraps():
    example = formats.gloss(LATIN, "rosam laudat", translation="She praises the rose.")
    assert example.to_text().splitlines() == [
        "ros-am       laud-a-t",
        "rose-ACC.SG  praise-IND.PRS-ACT.3SG",
        "‘She praises the rose.’",
    ]
    assert example.to_text(width=30).startswith("ros-am\nrose-ACC.SG\n\nlaud-a-t\n")


def test_a_notebook_shows_text_as_text():
    theory = katr.compile("W: <> == \\<b\\> .")
    html = formats.gloss(theory, "W:<x>", translation="<i>&")._repr_html_()
    assert "<b>" not in html
    assert "‘<bdi>&lt;i&gt;&amp;</bdi>’" in html


@pytest.mark.parametrize("package", ["gb4e", "expex"])
def test_latex_compiles_with_any_text(package, tmp_path):
    if not (shutil.which("xelatex") and shutil.which("pdftotext")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs xelatex, pdftotext")
    roots = ["\\%\\$_^#&\\{x", "\\\\relax", "@", "+", "[", "a//b", "שמר", "слов", "ẹ̀bọ́"]
    words = "".join(f"W_{n}: <> == C <root> == {root} .\n" for n, root in enumerate(roots))
    (tmp_path / "t.katr").write_text(f'C: <мн> == "<root>" <pl> == "<root>" s .\n{words}', "utf-8")
    queries = [f"W_{n}:<pl>" for n in range(len(roots))]
    words = [str(tmp_path / "t.katr"), *queries, "W_2:<мн>", "-t", "50% // \\bye {"]
    assert run("gloss", *words, "-f", package, "-o", tmp_path / "t.tex").exit_code == 0
    command = ["xelatex", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout
    printed = subprocess.check_output(["pdftotext", tmp_path / "t.pdf", "-"], encoding="utf-8")
    for text in ("%$_^#&{x-s", "\\relax-s", "@s", "a//b-s", "слов-s", "МН", "50% // \\bye {"):
        assert text in printed
    assert printed.count("PL") == len(roots)


def test_the_command_glosses_a_paradigm_with_each_form_of_a_cell(tmp_path):
    (tmp_path / "t.katr").write_text(NOUNS)
    done = run("gloss", str(tmp_path / "t.katr"), "--paradigm", "Cow", "-f", "tsv")
    assert done.stdout == "cow\tcow\tcow.SG\ncows\tcow-s\tcow-PL\nkine\tkine\tcow.PL\n"
    assert run("gloss", str(tmp_path / "t.katr")).exit_code == 2


@pytest.mark.parametrize("name", ["grid", "html", "markdown", "latex"])
def test_tables_have_segmented_forms(name):
    stream = io.BytesIO()
    formats.export(katr.compile(NOUNS), stream, format=name, segmented=True)
    assert "cow-s / kine" in stream.getvalue().decode()


def test_a_segmented_paradigm_keeps_its_columns():
    theory = katr.compile('#show <a> . C: <a> == "<root>" s | x | . W: <> == C <root> == w .')
    assert formats.paradigm(theory, "W", segmented=True).grids[0].cells[0][0].form == "w-s|x|"


def test_a_form_that_is_too_long_to_trace_is_left_whole_and_reported():
    theory = katr.compile(NOUNS, limits=katr.Limits(steps=70))
    errors = []
    assert "dogs" in str(formats.paradigm(theory, "Dog", segmented=True, on_error=errors.append))
    assert [error.limit for error in errors] == ["steps"]


def test_only_tables_are_segmented():
    with pytest.raises(
        UsageError, match="'segmented' does not apply to the format unimorph; it is"
    ):
        formats.export(LATIN, io.BytesIO(), format="unimorph", segmented=True)
    assert "laud-ā-bā-mus" in run("generate", "latin", "Praise", "--segmented").stdout


def test_each_real_word_has_the_pieces_of_its_own_choice():
    text = f"{NOUNS}\n#alternative in => yn ."
    assert lines(text, "kyne cows") == ("kyne cow-s", "cow.PL cow-PL")


STYLES = {
    "a long suffix of the lexeme's own": (
        'C: <pl> == "<form>" "<suffix>" . W: <> == C <form> == ei <suffix> == eren .',
        ("ei-eren", "w-PL"),
    ),
    "onset, peak and coda": (
        'C: <> == "<onset>" "<peak>" "<coda>" . W: <> == Sing <onset> == spr . #hide C . '
        "Sing: <> == C <onset> == s <peak> == i <peak pl> == a <coda> == ng .",
        ("sprang", "w\\PL"),
    ),
    "a path for each radical": (
        'C: <> == "<c1>" u "<c2>" u "<c3>" E . E: <pl> == un . '
        "W: <> == C <c1> == k <c2> == t <c3> == b .",
        ("kutub-un", "w-PL"),
    ),
    "a derived root": (
        'C: <pl> == "<root>" s . Teach: <root> == teach . W: <> == C <root> == Teach er .',
        ("teacher-s", "w-PL"),
    ),
    "a stem from the class": (
        'C: <> == "<stem .>" E . E: <pl> == en . W: <> == D <prefix> == des . '
        'D: <> == C <onset> == "<prefix .>" h <stem> == <onset> ar .',
        ("deshar-en", "w-PL"),
    ),
    "a copy of the start": (
        '#vars $c $v . C: <pl> == R:<"<root .>" .> "<root .>" . R: <$c $v> == $c $v . '
        "W: <> == C <root> == s u l a t .",
        ("su~sulat", "PL~w"),
    ),
    "an infix from a node": (
        '#vars $c $x . C: <pl> == I:<"<root .>" .> . I: <$c $x*> == $c u m $x* . '
        "W: <> == C <root> == s u l a t .",
        ("s<um>ulat", "<PL>w"),
    ),
    "a spelling rule at a marked boundary": (
        '#vars $x . C: <> == S:<"<root .>" + E .> . E: <pl> == e d . '
        "W: <> == C <root> == s t o p . "
        "S: <> == <$x> == $x <> <p \\+ e> == p p e <> .",
        ("stopp-ed", "w-PL"),
    ),
    "an infix that is written with hyphens": (
        '#vars $c $x . C: <pl> == I:<"<root .>" .> . I: <$c $x*> == $c -um- $x* . '
        "W: <> == C <root> == s u l a t .",
        ("s<um>ulat", "<PL>w"),
    ),
    "a clitic": ('C: <pl> == "<root>" \\= o . W: <> == C <root> == n .', ("n=o", "w=PL")),
}


@pytest.mark.parametrize(("text", "expected"), STYLES.values(), ids=STYLES)
def test_the_stem_is_found_in_each_style(text, expected):
    assert lines(text, "W:<pl>") == expected


def test_a_zero_affix_keeps_its_features_from_its_neighbours():
    text = """#vars $p $n $q $m .
    C: <subject $p $n object $q $m> == S:<$p $n> O:<$q $m> "<root>" .
    S: <3 sg> == ∅ <1 sg> == ni .  O: <3 pl> == kin .  See: <> == C <root> == itta ."""
    assert lines(text, "See:<subject 3 sg object 3 pl>")[1] == "OBJ.3PL-see[SBJ.3SG]"
    assert lines(text, "See:<subject 1 sg object 3 pl>")[1] == "SBJ.1SG-OBJ.3PL-see"
    both = "W: <> == w E . E: {subject 3 sg object 3 sg} == x ."
    assert lines(both, "W:<subject 3 sg object 3 sg>")[1] == "w-SBJ.3SG.OBJ.3SG"


def test_an_auxiliary_has_its_own_stem_and_features():
    query = "Praise:<passive indicative perfective present sg 3>"
    assert lines(LATIN, query) == ("laud-āt-us es-t", "praise-PASS.PRF-SG be.IND.PRS-3SG")


def test_a_word_without_its_accents_gets_a_hint():
    (warning,) = formats.gloss(LATIN, "laudabamus").warnings
    assert warning.hint == "did you mean 'laudābāmus'?"
