"""Each style of theory takes its quick route. Work is judged by counters and limits, not clocks."""

from itertools import islice, product

import pytest

import katr

ROOTS = ["".join(letters) for letters in product("ptk", "aiu", "mnl", "aiu", "gdsn")]
HEAD = """
#vars $letter: a i u p t k m n l g d s x .
#vars $stop: p t k . #vars $number: sg pl . #vars $case: nom acc .
#show <$number $case> .
#uses Explode Reverse .
Ending: {nom sg} == s  {acc sg} == m  {nom pl} == i  {acc pl} == u s .
"""
STYLES = {
    "rewrites": (
        'Word: <> == "<root>" Ending .\n#sandhi g s => x .\n#sandhi n m => m .\n',
        lambda root, ending: (root + ending).replace("gs", "x").replace("nm", "m"),
    ),
    "a scanning node": (
        """Word: <> == Sandhi:<"<root>" Ending end> .
           Sandhi: <$letter> == $letter <>  <end> ==  <g s> == x <>  <n/m m> =+= <> .""",
        lambda root, ending: (root + ending).replace("gs", "x").replace("nm", "mm"),
    ),
    "nodes as states": (
        """Word: <> == Front:<"<root>" Ending> .
           Front: <$letter> == $letter <>  <u> == u Back:<>  <> == .
           Back: <$letter> == $letter <>  <i> == u <>  <> == .""",
        lambda root, ending: "u".join(
            part.replace("i", "u") if at else part
            for at, part in enumerate((root + ending).split("u", 1))
        ),
    ),
    "from right to left": (
        """Word: <> == Back:<Final:<Reverse:<"<root>" Ending .> .> .> .
           Final: <s d> == s Copy:<>  <> == Copy .
           Copy: <$letter> == $letter <>  <> == .
           Back: <$letter> == <> $letter  <> == .""",
        lambda root, ending: (
            (root + ending).removesuffix("ds") + "s"
            if (root + ending).endswith("ds")
            else root + ending
        ),
    ),
    "a root that picks rules": (
        """Word: <> == Class:<Kind:<"<root>">> .
           Kind: <p> == labial  <> == other .
           Class: {labial pl} == m "<root>"  {} == "<root>" Ending .""",
        lambda root, ending: (
            "m" + root if root[0] == "p" and ending in ("i", "us") else root + ending
        ),
    ),
}


def lexicon(count):
    return "".join(
        f"\nW{root}: <> == Word <root> == {' '.join(root)} ." for root in islice(ROOTS, count)
    )


def forms_and_counts(text, **options):
    theory = katr.compile(text, **options)
    forms = [result.form for result in theory.generate(jobs=1)]
    return forms, theory.engine.pool.counts()


@pytest.mark.parametrize("style", STYLES)
def test_most_forms_need_no_call_and_no_rewriting(style):
    rules, form_of = STYLES[style]
    forms, counts = forms_and_counts(HEAD + rules + lexicon(len(ROOTS)))
    assert forms == [form_of(root, ending) for root in ROOTS for ending in ("s", "m", "i", "us")]
    assert counts["calls"] < len(forms) / 4
    assert counts["passages"] < len(forms) / 4
    assert counts["plain_residuals"] + counts["plain_rewrites"] < 10


def test_a_call_that_reads_only_the_root_is_made_once_for_all_cells():
    _, counts = forms_and_counts(HEAD + STYLES["a root that picks rules"][0] + lexicon(len(ROOTS)))
    assert counts["residual_calls"] <= len(ROOTS) + 4


def test_a_cell_that_fails_for_a_shape_is_asked_once():
    rules = 'Word: {pl} == !  {} == "<root>" Ending .'
    forms, counts = forms_and_counts(HEAD + rules + lexicon(100))
    assert (len(forms), counts["dead_cells"], counts["traces"]) == (200, 2, 4)


@pytest.mark.parametrize(
    "rules",
    [
        'Noun: {pl} == s  {} == "<stem>" .',
        'Noun: <> == "<stem>" .',
        'Noun: {$a $a#2 stem} =+= Other:<x>  {} == "<stem>" . Other: {!y} == "Noun" .',
        "Noun: <> == Mark Other:<b> . Mark: {$a} == m  {} == . Other: <> == Noun:<a> .",
    ],
)
def test_endless_recursion_is_found_early(rules):
    lexemes = "".join(f"Word{n}: <> == Noun <root> == r <own{n}> == x .\n" for n in range(10))
    text = "#vars $a $b: 0 1 2 3 4 5 6 7 8 9 . #show <$a $b> . #hide Noun Other Mark .\n"
    theory, errors = katr.compile(text + rules + "\n" + lexemes), []
    assert list(theory.generate(on_error=errors.append)) == []
    assert theory.statistics.calls < 1000 * 1000
    for found in (errors, theory.survey().errors):
        assert [error.node for error in found] == [f"Word{n}" for n in range(10)]
        assert all("never ends" in str(error) or "loops" in str(error) for error in found)
        assert not any("--max" in str(error) for error in found)


@pytest.mark.parametrize(
    ("rules", "path"),
    [
        ("N: {a} == <b b>  {} == done .", "a " * 500),
        ("N: <> == <a>  <" + "a " * 300 + "> == done .", ""),
        ("N: {} == <a>  {" + "a " * 300 + "} == done .", ""),
        (
            "#uses Length . #vars $n. N: <> == Test:<Length> . Test: <$n> == N:<a> <300> == done .",
            "",
        ),
    ],
    ids=["using up a set", "a long path", "a long set", "counting"],
)
def test_recursion_that_grows_for_long_and_then_ends_gives_its_value(rules, path):
    assert katr.compile(rules).query("N", path).form == "done"


@pytest.mark.parametrize(
    "pattern", ["$a* $b* $c* $d* x$", "$a* x$", "$a $b $c $d $a $b $c $d $a $b $c $d x$"]
)
def test_a_rewrite_takes_linear_time(pattern):
    length = 20_000
    text = f"#vars $a $b $c $d: a aa .\nN: <> == {'a' * length} y x y .\n#sandhi {pattern} => y .\n"
    limits = katr.Limits(steps=150 * length)
    assert katr.compile(text, limits=limits).query("N", "").form == "a" * length + "yxy"


@pytest.mark.parametrize(
    "left", ["{{w{0}}}", "{{x w{0} $case}}", "{{r{1} c{2} !y}}", "{{$word v{0}}}"]
)
def test_a_large_node_of_set_rules_is_asked_in_a_few_steps(left):
    count, side = 4900, 70
    rules = (left.format(n, *divmod(n, side)) + f" == is{n}\n" for n in range(count))
    words = " ".join(f"w{n}" for n in range(count))
    text = f"#vars $case: nom acc . #vars $word: {words} .\nN: {''.join(rules)} ."
    theory = katr.compile(text, limits=katr.Limits(steps=200))
    for n in (0, 2345, count - 1):
        path = f"acc x w{n} v{n} r{n // side} c{n % side}"
        assert theory.query("N", path).form == f"is{n}"


def test_a_low_limit_holds_inside_a_scanning_node():
    text = HEAD + STYLES["a scanning node"][0] + lexicon(20)
    theory, errors = katr.compile(text, limits=katr.Limits(depth=7)), []
    assert list(theory.generate(on_error=errors.append)) == []
    assert {error.limit for error in errors} == {"depth"}
