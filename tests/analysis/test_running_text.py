import io
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from unicode_segmentation_rs import split_word_bounds, unicode_sentences

import katr
from katr.analysis import running_text
from katr.analysis.folding import Matching
from katr.errors import UsageError
from katr.formats import Analyzer, Reading, Token
from tests.searches import scaled


def analyzer_of(*forms):
    rows = [
        {"name": f"W{n}", "parent": "Word", "root (text)": form} for n, form in enumerate(forms)
    ]
    theory = katr.compile('#show <a>. #hide Word. Word: <a> == "<root>".', lexicons=[rows])
    return Analyzer(theory)


def marked(analyzer, text, **options):
    """Sentences with `/` between them and tokens with `|`. A known token has its forms."""

    def mark(token):
        forms = ",".join(each.form for each in token.analyses)
        return f"{token.text}={forms}" if forms else token.text

    sentences = analyzer.analyze_text(text, **options)
    return " / ".join("|".join(map(mark, sentence.tokens)) for sentence in sentences)


@pytest.mark.parametrize(
    ("forms", "text", "expected"),
    [
        (["rosa"], "«Rosa», 3.5 €!", "«|Rosa=rosa|»|,|3.5|€|!"),
        (["Rosa", "rosa"], "rosa Rosa ROSA", "rosa=rosa|Rosa=Rosa,rosa|ROSA=Rosa,rosa"),
        (["Roma"], "roma", "roma"),
        (["bin Kind"], "Bin Kind", "Bin Kind=bin Kind"),
        (["ışık", "iş", "ış"], "Işık İş Iş İŞ", "Işık=ışık|İş=iş|Iş=ış|İŞ=iş"),
        (["it"], "It IT", "It=it|IT=it"),
        (["λόγος", "ǆep", "ǰa"], "ΛΌΓΟΣ ǅep J̌a", "ΛΌΓΟΣ=λόγος|ǅep=ǆep|J̌a=ǰa"),
        (["a", "b", "a b", "a b c d"], "a b c a \n\tb", "a b=a b|c|a b=a b"),
        (["a", "a b"], "a\n \nb a, b", "a=a / b|a=a|,|b"),
        (["ex-wife", "ex"], "Ex\u2011wife ex-man", "Ex\u2011wife=ex-wife|ex=ex|-|man"),
        (["dog's", "dogs'", "'tis"], "dog’s dogs’ ’Tis", "dog’s=dog's|dogs’=dogs'|’Tis='tis"),
        (["м’яч"], "м'яч мʼяч", "м'яч=м’яч|мʼяч=м’яч"),
        (["l'", "eau", "don"], "L’eau l'or don't", "L’=l'|eau=eau|l'or|don't"),
        (["rosa"], "_rosa_ rosa:rosa", "_|rosa=rosa|_|rosa=rosa|:|rosa=rosa"),
        (["rosā"], "\ufeffro\u00adsa\u0304\u200e\0rosā\x1a", "rosā=rosā|rosā=rosā"),
        (["שָׁלוֹם", "हिन्दी", "ọ̀rọ̀"], "שָׁלוֹם־हिन्दी। Ọ̀rọ̀", "שָׁלוֹם=שָׁלוֹם|־|हिन्दी=हिन्दी|। / Ọ̀rọ̀=ọ̀rọ̀"),
        (["می\u200cروم"], "می\u200cروم؟", "می\u200cروم=می\u200cروم|؟"),
        (["食べた", "กิน"], "魚肉食べた。ฉันกินข้าว", "魚肉|食べた=食べた|。 / ฉัน|กิน=กิน|ข้าว"),
        (["a \u0301b"], "a \u0301b", "a \u0301b=a \u0301b"),
        (["-", "3", "!gâi"], "- 3 !gâi", "-|3=3|!gâi=!gâi"),
        (["Dr.", "St. John"], "Dr. Who? St. John. X", "Dr.=Dr.|Who|? / St. John=St. John|. / X"),
        (["rosa"], "rosa. rosa etc. rosa", "rosa=rosa|. / rosa=rosa|etc|.|rosa=rosa"),
        (["a"], '... "X?" ... Y\n\n* * *', '.|.|. / "|X|?|"|.|.|. / Y / *|*|*'),
        (["a"], " \n\u200f\n", ""),
    ],
)
def test_tokens_and_sentences(forms, text, expected):
    assert marked(analyzer_of(*forms), text) == expected


def test_any_space_matches_any_other():
    analyzer = Analyzer(katr.compile("#show <a> <b>. W: <a> == a\\\u00a0b <b> == c\\ \\ d."))
    assert marked(analyzer, "a b c\u202fd") == "a b=a\u00a0b|c d=c d"


def test_loose_and_caseless_matching():
    analyzer = analyzer_of("laudātus sum", "Straße")
    text = "LAUDATUS\nSUM strasse"
    assert marked(analyzer, text) == "LAUDATUS|SUM|strasse"
    assert marked(analyzer, text, ignore_case=True) == "LAUDATUS|SUM|strasse=Straße"
    assert marked(analyzer, text, loose=True) == "LAUDATUS SUM=laudātus sum|strasse=Straße"
    assert marked(analyzer_of("î`a", "b'c"), "i`a b´c", loose=True) == "i`a=î`a|b´c=b'c"


@pytest.mark.parametrize("theory", ["latin", "hebrew", "sanskrit", "swahili", "english"])
@pytest.mark.parametrize("loose", [False, True])
def test_each_form_of_a_theory_is_found_in_a_text(theory, loose):
    theory = katr.load(theory)
    results = [each for each in theory.generate() if each.form]
    text = ",\n".join(each.form[0].upper() + each.form[1:] for each in results)
    sentences = Analyzer(theory).analyze_text(text, loose=loose)
    words = [token for each in sentences for token in each.tokens if token.text != ","]
    for result, word in zip(results, words, strict=True):
        assert (result.node, result.path, result.form) in [each[:3] for each in word.analyses]


LINES = st.lists(st.text("aB1 .?\"',-語", max_size=12), max_size=12)
NO_WORDS = analyzer_of("z")
SOME_WORDS = analyzer_of("a", "a B", "a-a", "B.", "a. a a")


@given(st.text('aB1  .?!"),;。', max_size=30))
@settings(max_examples=scaled(125))
def test_without_the_theory_the_cuts_are_unicodes(text):
    text = " ".join(f"B{text}".split())
    sentences = list(NO_WORDS.analyze_text(text))
    tokens = [token.text for each in sentences for token in each.tokens]
    assert tokens == [piece for piece in split_word_bounds(text) if piece != " "]
    for sentence, theirs in zip(sentences, unicode_sentences(text), strict=True):
        assert sentence.text.startswith(theirs.strip())


@given(LINES)
@settings(max_examples=scaled(125))
def test_no_letter_is_lost_and_blocks_make_no_difference(lines):
    whole = list(SOME_WORDS.analyze_text(lines))
    assert "".join(each.text for each in whole).replace(" ", "") == "".join(lines).replace(" ", "")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running_text, "_BLOCK", 0)
        patch.setattr(running_text, "_MOST_KEPT", 2)
        assert list(SOME_WORDS.analyze_text(lines)) == whole


def test_an_endless_text_with_no_full_stop_is_streamed():
    sentences = SOME_WORDS.analyze_text(f"w{number} a" for number in count())
    first, second = islice(sentences, 2)
    assert (len(first.tokens), second.tokens[0].text) == (running_text.MOST_TOKENS, "w500")


def test_a_token_has_lemma_and_tags():
    (sentence,) = Analyzer(katr.load("latin")).analyze_text("Rosam.")
    reading = Reading("Rose", ("accusative", "sg"), "rosam", "rosa", ("N", "ACC", "SG"))
    word, stop = Token("Rosam", "known", False, (reading,)), Token(".", "punctuation", True, ())
    assert sentence == ("Rosam.", [word, stop])


def test_coverage_counts_words_alone():
    coverage = SOME_WORDS.export_text("Zed, a B 12. Et et a!\n\nET", io.BytesIO())
    assert coverage == (3, 6, 2, [("et", 3), ("Zed", 1)], 0)
    assert str(coverage).startswith("2 of 6 words known (33.3%) in 3 sentences\n")
    assert "(99.9%)" in str(SOME_WORDS.export_text("a, " * 9999 + "x", io.BytesIO()))
    assert str(SOME_WORDS.export_text("", io.BytesIO())) == "the text has no words"


def test_export_names_its_format_by_the_file_and_spares_its_input(tmp_path):
    SOME_WORDS.export_text("a", file := tmp_path / "out.tsv")
    with open(file, encoding="utf-8") as lines, pytest.raises(UsageError, match="being read"):
        SOME_WORDS.export_text(lines, file)
    with pytest.raises(UsageError, match="not 'xml'"):
        SOME_WORDS.export_text("a", file, format="xml")
    assert file.read_text("utf-8") == "a\tW0\ta\ta\tknown\t1\t1\n"


def test_a_pickled_analyzer_needs_no_file_and_generates_nothing(tmp_path):
    index = tmp_path / "index"
    analyzer = Analyzer(katr.load("latin"), index=index, tags={"sg": "One"})
    expected = list(analyzer.analyze_text("Rosam amat.")), analyzer.lookup(b"ROSAM", loose=True)
    data = pickle.dumps(analyzer)
    index.unlink()
    copy = pickle.loads(data)
    assert copy.lookup(b"ROSAM", loose=True) == expected[1] == b"ROSAM\trosa+N+Acc+One\n\n"
    assert copy._finder.theory.statistics.queries == 0
    assert list(copy.analyze_text("Rosam amat.")) == expected[0]
    assert not index.exists()


def test_an_analyzer_works_in_other_processes():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.map(SOME_WORDS.analyze, ["a B", "x"])
    assert found == [[("W1", ("a",), "a B", "W1", ("a",))], []]


def test_threads_may_share_an_analyzer():
    def sentences(analyzer):
        return list(analyzer.analyze_text("Walked, and blorfed. " * 200, guesses=2))

    shared, own = (Analyzer(katr.load("english")) for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(sentences, [shared] * 4)) == [sentences(own)] * 4


def test_a_word_that_loose_matching_drops_is_no_part_of_a_form():
    analyzer = analyzer_of("a", "a b", "'tis")
    assert marked(analyzer, "a ـ b a ـ ـ", loose=True) == "a=a|ـ|b|a=a|ـ|ـ"
    vocabulary = analyzer._finder.vocabulary(Matching.LOOSE)
    assert [vocabulary.find(f"a{' ـ' * n}".encode())[1] for n in range(3)] == [True, True, False]
