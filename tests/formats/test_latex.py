"""The LaTeX export, through the real xelatex and pdftotext."""

import os
import re
import shutil
import subprocess
from collections import Counter
from html import unescape
from itertools import product
from unicodedata import normalize

import pytest

import katr
from katr.formats import export
from katr.formats.latex import PAGE_HEIGHT, broken
from katr.text.tex import typeset

# In points: the margin, and how far a letter's box may reach into it.
MARGIN, OVERHANG = 56.7, 6
WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')


def run_xelatex(theory, folder, **options):
    if not (shutil.which("xelatex") and shutil.which("pdftotext")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs xelatex, pdftotext")
    export(theory, folder / "t.tex", **options)
    command = ["xelatex", "-interaction=nonstopmode", "t.tex"]
    return subprocess.run(command, cwd=folder, capture_output=True, errors="replace")


def printed_words(theory, folder, **options):
    """The words in the PDF. All but the pages' heads and numbers must lie within the margins."""
    done = run_xelatex(theory, folder, **options)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    boxes = subprocess.check_output(["pdftotext", "-bbox", folder / "t.pdf", "-"], encoding="utf-8")
    words = []
    for number, page in enumerate(boxes.split("<page ")[1:], 1):
        width, height = map(float, re.match(r'width="(.*?)" height="(.*?)"', page).groups())
        outside = []
        for *box, word in WORD.findall(page):
            left, top, right, bottom = map(float, box)
            is_inside = min(left, top, width - right, height - bottom) >= MARGIN - OVERHANG
            if bottom < MARGIN - OVERHANG:
                continue
            (words if is_inside else outside).append(normalize("NFC", unescape(word)))
        assert outside == [str(number)]
    return words


def variables(**sizes):
    members = {name: [f"{name}{n}" for n in range(size)] for name, size in sizes.items()}
    lines = [f"#vars ${name}: {' '.join(atoms)} ." for name, atoms in members.items()]
    path = " ".join(f"${name}" for name in sizes)
    return "\n".join([*lines, f"#show <{path}> .", f"Word: <{path}> == zz {path} ."])


LAYOUTS = {
    "long": (variables(a=2, b=15, c=6), {}),
    "one long group": (variables(a=130), {}),
    "wide": (variables(a=3, b=30), {"columns": ["b"]}),
    "long and wide": (variables(a=2, b=9, c=60), {"columns": ["a", "b"]}),
    "many tables": (variables(a=70, b=2, c=2, d=2), {}),
    "many row headings": (
        variables(**{f"category{letter}abcdefgh": 1 + (letter < "e") for letter in "abcdefghi"}),
        {"rows": [f"category{letter}abcdefgh" for letter in "abcdefghi"]},
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_form_is_on_a_page(name, tmp_path):
    source, options = LAYOUTS[name]
    # Long names would make forms that are broken.
    theory = katr.compile(source + "\n#sandhi category => .\n#sandhi abcdefgh => .")
    forms = [word for word in printed_words(theory, tmp_path, **options) if word.startswith("zz")]
    assert sorted(forms) == sorted(result.form for result in theory.generate())


@pytest.mark.parametrize(
    ("name", "node"), [("swahili", "Read"), ("latin", "Praise"), ("sanskrit", "Fire")]
)
def test_the_bundled_grammars(name, node, tmp_path):
    theory = katr.load(name)
    expected = Counter(word for result in theory.generate(node) for word in result.form.split())
    assert expected <= Counter(printed_words(theory, tmp_path, nodes=node))


def test_each_part_of_a_form_with_many_columns_is_on_a_page(tmp_path):
    parts = [f"zz{n}" for n in range(70)]
    theory = katr.compile(f"#show <a> <b> . Word: <> == {' | '.join(parts)} .")
    found = [word for word in printed_words(theory, tmp_path) if word.startswith("zz")]
    assert sorted(found) == sorted(parts * 2)


@pytest.mark.parametrize("letters", ["qz", "WM", "日本た", "שמר", "жλ", "كتب"])
def test_texts_longer_than_a_line_or_a_page_lose_no_letter(letters, tmp_path):
    short, long, huge = ("\\" + letters * times for times in (2, 150, 2500))
    theory = katr.compile(f"""
        #vars $a: a0 a1 a2 . #vars $b: b0 b1 . #show <$a $b> .
        Noun: <> == {short} <a1 b0> == {long} <a2 b1> == {huge} <a0 b1> == {f"{short} , " * 60} .
    """)
    printed = Counter("".join(printed_words(theory, tmp_path)))
    expected = Counter("".join(result.form for result in theory.generate()))
    assert [printed[letter] for letter in letters] == [expected[letter] for letter in letters]


@pytest.mark.parametrize("size", [120, 4000])
def test_long_names_and_labels_leave_room_for_the_forms(size, tmp_path):
    title, row, column = (letter * size for letter in "qwx")
    theory = katr.compile(f"""
        #vars $a: {column} a1 . #vars $b: {row} b1 . #show <{title} $a $b> .
        {"K" * size}: <{title} {column} {row}> == zz0 <{title} {column} b1> == zz1
            <{title} a1 {row}> == zz2 <{title} a1 b1> == zz3 .
    """)
    words = printed_words(theory, tmp_path)
    assert sorted(word for word in words if "z" in word) == ["zz0", "zz1", "zz2", "zz3"]
    letters = Counter("".join(words))
    assert min(letters[letter] for letter in "Kqwx") >= size


def test_long_declarations_and_many_variants_are_on_a_page(tmp_path):
    forms = [f"zz{n}" for n in range(60)]
    title, label, gloss = (f"{word} " * 700 for word in ("title", "label", "gloss"))
    theory = katr.compile(f"""
        #vars $a: a0 a1 . #show <$a> . #label title "{title}" <a0> "{label}" gloss <g> .
        N: <a0> == {{{" | ".join(forms)}}} <a1> == x <g> == x , {gloss.replace(" ", " , ")} x .
    """)
    expected = Counter([*forms, *f"{title}{label}{gloss}".split()])
    assert expected <= Counter(printed_words(theory, tmp_path))


def test_markup_and_mixed_scripts_are_printed_as_text(tmp_path):
    forms = ["#$%&_{}", "\\x^~", "[a]*", "a--b", "x→y", "λόγῳ", "ᓀᐦᐃᔭᐤ", "食べるta"]
    atoms = ("".join(f"\\{letter}" for letter in form) for form in forms)
    rules = " ".join(f"<c{n}> == {atom}" for n, atom in enumerate(atoms))
    shown = " ".join(f"<c{n}>" for n in range(len(forms)))
    text = "".join(printed_words(katr.compile(f"#show {shown} . N: {rules} ."), tmp_path))
    assert [form for form in forms if form not in text] == []


def test_a_letter_that_no_font_has_stops_xelatex(tmp_path):
    done = run_xelatex(katr.compile("#show <a> . N: <a> == x\U0010fffd ."), tmp_path)
    assert done.returncode != 0
    assert "Missing character" in done.stdout


def test_a_page_that_goes_on_with_a_lexeme_has_its_name(tmp_path):
    theory = katr.compile(variables(a=8 * PAGE_HEIGHT) + "\nOther_one: <> == Word .")
    assert run_xelatex(theory, tmp_path, nodes=["Word", "Other_one"]).returncode == 0
    text = subprocess.check_output(["pdftotext", tmp_path / "t.pdf", "-"], encoding="utf-8")
    names = [re.findall("Word|Other.one", page) for page in text.split("\f")[:-1]]
    half = len(names) // 2
    assert half > 1
    assert names == [["Word"]] * half + [["Other_one"]] * half


def test_each_piece_of_a_long_table_has_its_headings(tmp_path):
    export(katr.compile(variables(a=2, b=2, c=PAGE_HEIGHT)), tmp_path / "t.tex")
    pieces = (tmp_path / "t.tex").read_text("utf-8").split("\\toprule\n")[1:]
    assert len(pieces) == 4
    for piece, (b, c) in zip(pieces, product((0, 1), (0, PAGE_HEIGHT - 1)), strict=True):
        head, _, first = piece.splitlines()[:3]
        assert head == r" &  & \textit{a0} & \textit{a1} \\"
        assert first.startswith(rf"\textit{{b{b}}} & \textit{{c{c}}} & zza0b{b}c{c}")


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("ab cd efg", ["ab cd", "efg"]),
        ("abcdefghijk", ["abcde", "fghij", "k"]),
        ("abcdq\u0301f", ["abcdq\u0301", "f"]),
        ("abcdकाx", ["abcdका", "x"]),
        ("日本語です", ["日本", "語で", "す"]),
    ],
)
def test_where_a_text_is_broken(text, lines):
    assert broken(text, 5) == lines


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a---b_", r"a-\kern0pt-\kern0pt-b\_"),
        ("देव\u200cः x", "\\script{Devanagari}{देव\u200cः} x"),
        ("한국", r"\script{CJK KR}{한국}"),
        ("אב (ג)", r"\rtl{\script{Hebrew}{אב} \mbox{)}\script{Hebrew}{ג}\mbox{{(}}}"),
        ("אב ג (to be)", r"\rtl{\script{Hebrew}{אב} \script{Hebrew}{ג}} {(}to be)"),
    ],
)
def test_fonts_and_direction(text, latex):
    assert typeset([text]) == [latex]
