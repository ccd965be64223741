"""Forms in pieces, as `explain` gives them."""

import pytest

import katr
from katr import authoring

SCANNER = """
#vars $long: ā ē ō . #vars $stop: t n . #vars $letter .
Verb:    <> == Sandhi:<"<root .>" Tense Person end .> .
Tense:   {past} == ā b ā  {} == ā .
Person:  {1} == ō  {2} == I s  {3} == t .
Sandhi:  <end> ==
         <$letter> == $letter <>
         <ā ō> == <ō>
         <$long I> == <$long>
         <$long $stop end> == <Short:<$long .> $stop end> .
Short:   <ā> == a .
Love:    <> == Verb  <root> == a m .
"""


def explained(text, query, dialect=None):
    return authoring.explain(katr.compile(text, path="t", dialect=dialect), query).to_dict()


def pieces(data):
    return [(piece["text"], piece["node"], " ".join(piece["asks_for"])) for piece in data["pieces"]]


def changes(data):
    return [(change["before"], change["after"]) for change in data["sound_changes"]]


def test_each_piece_has_its_rule_and_what_that_asked_for():
    query = "Praise active indicative imperfective past pl 1"
    data = authoring.explain(katr.load("latin"), query).to_dict()
    assert data["segmented"] == "laud-ā-bā-mus"
    assert pieces(data) == [
        ("laud", "Praise", "root"),
        ("ā", "VerbA", "stem present"),
        ("bā", "Verb", "stem past"),
        ("mus", "Ending", "active pl 1"),
    ]


@pytest.mark.parametrize(
    ("cell", "segmented", "changed"),
    [
        ("past 3", "am-āba-t", [("ā", "a")]),
        ("present 1", "am-ō", [("ā", "")]),
        ("present 2", "am-ā-s", [("I", "")]),
    ],
)
def test_pieces_are_followed_through_a_scanning_node(cell, segmented, changed):
    data = explained(
        SCANNER.replace("#vars $letter .", "#vars $letter . #atom I ."), f"Love {cell}"
    )
    assert (data["segmented"], changes(data)) == (segmented, changed)
    assert {node for _, node, _ in pieces(data)} <= {"Love", "Tense", "Person"}


@pytest.mark.parametrize(
    ("stem", "suffix", "rule", "segmented"),
    [
        ("fox", "s", "#sandhi x s => xes .", "fox-es"),
        ("fox", "s", "#rewrite ∅ => e / x _ s .", "fox-es"),
        ("bake", "ed", "#sandhi e e => e .", "bak-ed"),
        ("stop", "ed", "#rewrite p => pp / _ ed .", "stopp-ed"),
        ("kol", "lArdAn", "#rewrite A => a .", "kol-lardan"),
        ("Hut", "¨e", "#rewrite ut¨ => üt .", "Hüt-e"),
        ("deva", "iti", "#rewrite ai => e .", "dev-eti"),
        ("put", "t", "#rewrite tt => t .", "put"),
        ("e", "\u0301t", "", "é-t"),
        ("하", "\u11ab다", "", "한-다"),
        ("a , b", "c ∅", "", "a b-c"),
        ("a", "| c", "", "a|c"),
        ("a", "-c", "", "a-c"),
        ("a", "?", "", "a?"),
    ],
)
def test_pieces_are_followed_through_rewrites_and_spelling(stem, suffix, rule, segmented):
    text = f'#atom Hut . {rule}\nC: <a> == "<root>" {suffix} . W: <> == C <root> == {stem} .'
    assert explained(text, "W a")["segmented"] == segmented


def test_a_letter_that_moves_keeps_its_piece():
    text = '#rewrite ts => st .\nC: <a> == hit "<root>" . W: <> == C <root> == sader .'
    data = explained(text, "W a")
    assert [piece[:2] for piece in pieces(data)] == [
        ("hi", "C"),
        ("s", "W"),
        ("t", "C"),
        ("ader", "W"),
    ]
    assert changes(data) == [("hit-sader", "hi-s-t-ader")]


@pytest.mark.parametrize("dialect", ["katr", "datr"])
def test_a_table_of_sounds_changes_a_piece_but_a_lookup_adds_one(dialect):
    text = """
    #uses Last Explode Reverse Implode .
    Long: <i> == ī .  Plural: <x> == es <> == s .  Theme: <first> == a .
    Noun: <long> == "<root .>" Long:<"<vowel .>"> n
          <pl> == "<root .>" Plural:<Last:<Explode:<"<root .>">>>
          <theme> == "<root .>" Theme:<"<class .>">
          <back> == Implode:<Reverse:<"<root .>" "<vowel .>">> .
    Fox: <> == Noun <root> == fox <vowel> == i <class> == first .
    """
    long, plural, theme, back = (
        explained(text, f"Fox {cell}", dialect) for cell in ("long", "pl", "theme", "back")
    )
    assert (pieces(long)[1], changes(long)) == (("ī", "Fox", "vowel"), [("i", "ī")])
    assert (pieces(plural)[1], changes(plural)) == (("es", "Plural", "x"), [])
    assert pieces(theme)[1] == ("a", "Theme", "first")
    assert pieces(back) == [("i", "Fox", "vowel"), ("fox", "Fox", "root")]


def test_variables_carry_the_very_atoms_that_they_took():
    text = """
    #vars $c: t . #vars $any .
    Swap: <$c* a $any*> == $any* $c* .
    W: <> == Swap:<<one .> <two .> a <three .>> <one> == t <two> == t <three> == t .
    """
    assert [asked for _, _, asked in pieces(explained(text, "W:<>"))] == ["three", "one", "two"]


def test_a_fallback_and_a_choice_credit_the_rule_that_won():
    text = 'C: <a +1> == x "<odd>" <a> == "<root>" {y | <b> z} <b> == q . W: <> == C <root> == w .'
    data = explained(text, "W a")
    assert [data["segmented"], data["variants"][0]["segmented"]] == ["w-y", "w-q-z"]


def test_a_vowel_point_is_a_piece_but_is_not_cut_from_its_letter():
    data = authoring.explain(katr.load("hebrew"), "Guard perfect 1 masculine pl").to_dict()
    assert [text for text, node, _ in pieces(data) if node == "Guard"] == ["ש\u05c1", "מ", "ר"]
    assert data["segmented"].split("-") == ["ש\u05b8\u05c1", "מ\u05b7", "ר\u05b0", "נו\u05bc"]


def test_a_long_scan_needs_no_recursion():
    text = "#vars $x . Copy: <> == <$x> == $x <> . W: <> == Copy:<<a> <b>> <b> == z <a> == "
    text += "x " * 1100 + "."
    assert explained(text, "W:<>")["segmented"] == "x" * 1100 + "-z"


def test_a_query_without_a_value_has_no_pieces():
    data = explained("W: <a> == x .", "W b")
    assert (data["segmented"], data["pieces"]) == (None, [])


def test_the_variant_of_an_alternative_stays_with_its_piece():
    text = '#alternative ise => ize .\nC: <a> == <b> d <b> == "<root>" ise . '
    text += "W: <> == C <root> == real ."
    assert explained(text, "W a")["segmented"] == "real-ise (ize)-d"
